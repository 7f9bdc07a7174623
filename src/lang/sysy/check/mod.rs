//! Semantic analysis of SysY: resolves names, checks types and builds HIR.
//!
//! Each check reports its error and then carries on with a value of unknown type, so one run finds every error.

mod call;
mod expr;
mod format;
mod function;
mod initialiser;
mod library;
mod literal;
mod stmt;
mod types;
mod variable;

use rustc_hash::FxHashMap;

use self::function::Signature;
pub use self::library::WithLibrary;
use self::stmt::Body;
use self::types::Ty;
use super::ast::{Ast, Item};
use super::dialect::{Dialect, Family, Provided};
use crate::hir::{FuncId, Program, VarId};
use crate::lang::builder::{Builder, Descend};
use crate::lang::scopes::{Scopes, redeclared};
use crate::lang::sysy::ast::Scalar;
use crate::source::{Diagnostics, Problem, Source, Span};

/// What a name stands for.
#[derive(Clone)]
enum Entity {
    Variable {
        variable: VarId,
        ty: Ty,
        is_const: bool,
    },
    /// A `const` whose value is known, and which needs no storage.
    Constant(i32, Scalar),
    /// An index into `Checker::functions`.
    Function(usize),
    Provided(Provided),
}

/// A row of the symbol table.
pub struct Symbol {
    pub name: String,
    pub line: u32,
    /// Scopes are numbered from 1 as they are entered.
    pub scope: usize,
    /// As the SysY course writes it: `ConstIntArray`.
    pub course_kind: String,
    /// As C writes it: `const int[3]`.
    pub ty: String,
    pub variable: Option<VarId>,
    pub function: Option<FuncId>,
}

/// The file that is being checked: the user's, or for a moment the library.
struct Unit<'s> {
    source: &'s Source,
    ast: &'s Ast,
    dialect: &'s Dialect,
    scopes: Scopes<'s, Entity>,
    /// The numbers of the open scopes, and how many there have been.
    scope_numbers: Vec<usize>,
    scope_count: usize,
    /// `None` unless they are wanted.
    symbols: Option<Vec<Symbol>>,
    body: Body,
}

impl<'s> Unit<'s> {
    fn new(source: &'s Source, ast: &'s Ast, dialect: &'s Dialect) -> Unit<'s> {
        Unit {
            source,
            ast,
            dialect,
            scopes: Scopes::default(),
            scope_numbers: vec![1],
            scope_count: 1,
            symbols: None,
            body: Body::default(),
        }
    }
}

struct Checker<'s> {
    unit: Unit<'s>,
    hir: Builder<'s>,
    functions: Vec<Signature>,
    /// The definitions of the library that have been checked so far.
    from_library: FxHashMap<&'s str, Entity>,
}

impl<'s> Descend<'s> for Checker<'s> {
    fn builder(&mut self) -> &mut Builder<'s> {
        &mut self.hir
    }
}

pub fn check(
    source: &Source,
    ast: &Ast,
    dialect: &Dialect,
    diagnostics: &mut Diagnostics,
    with_symbols: bool,
) -> (Program, Vec<Symbol>) {
    let unit = Unit { symbols: with_symbols.then(Vec::new), ..Unit::new(source, ast, dialect) };
    let mut checker = Checker {
        unit,
        hir: Builder::new(source, diagnostics),
        functions: Vec::new(),
        from_library: FxHashMap::default(),
    };
    checker.hir.program.streams_input = dialect.family == Family::Contest;
    // HIR spells out addresses and conversions, so it has more nodes. With room for all, they are never copied.
    checker.hir.program.exprs.reserve(2 * ast.exprs.len());
    for &item in &ast.items {
        checker.item(item);
    }
    checker.check_order();
    checker.find_main();
    (checker.hir.program, checker.unit.symbols.unwrap_or_default())
}

impl<'s> Checker<'s> {
    fn item(&mut self, item: Item) {
        match item {
            Item::Declaration(declaration) => self.declaration(declaration, &mut Vec::new()),
            Item::Function(function) => self.definition(function),
        }
    }

    /// CompUnit = Decl* FuncDef* MainFuncDef
    fn check_order(&mut self) {
        if self.unit.dialect.family != Family::Course {
            return;
        }
        let ast = self.unit.ast;
        let mut previous_rank = 0;
        for &item in &ast.items {
            let (rank, span) = match item {
                Item::Declaration(declaration) => (0, ast.declarations[declaration].ty.span),
                Item::Function(function) => {
                    let name = ast.declarators[ast.functions[function].declarator].name;
                    if self.text(name) == "main" { (2, name) } else { (1, name) }
                }
            };
            if rank < previous_rank {
                self.not_in_edition(span, "this order: it has declarations, then functions, then `main`");
                return;
            }
            previous_rank = rank;
        }
    }

    fn text(&self, span: Span) -> &'s str {
        self.unit.source.slice(span)
    }

    /// For what plainly means the same as in C.
    fn not_in_edition(&mut self, span: Span, what: &str) {
        if self.hir.source.is_some() {
            let message = format!("the grammar of {} does not have {what}", self.unit.dialect.title);
            self.hir.diagnostics.warning(Problem::NotInEdition, span, message).help("coursec reads it as C does");
        }
    }

    /// Runs `check` in a new scope.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.unit.scopes.enter();
        self.unit.scope_count += 1;
        self.unit.scope_numbers.push(self.unit.scope_count);
        let result = check(self);
        self.unit.scope_numbers.pop();
        self.unit.scopes.leave();
        result
    }

    /// Returns whether the name was free in this scope.
    fn declare(&mut self, span: Span, entity: Entity) -> bool {
        let name = self.text(span);
        let outcome = self.unit.scopes.declare(name, span, entity);
        if let Err(first) = outcome {
            redeclared(name, span, first, self.hir.diagnostics);
        }
        outcome.is_ok()
    }

    /// `describe` gives the course's kind and the C type.
    fn list_symbol(&mut self, name: Span, variable: Option<VarId>, describe: impl FnOnce() -> (String, String)) {
        let line = self.hir.source.map_or(0, |source| source.line_of(name.start));
        let name = self.text(name);
        let scope = *self.unit.scope_numbers.last().expect("the outermost scope is never left");
        if let Some(symbols) = &mut self.unit.symbols {
            let (course_kind, ty) = describe();
            symbols.push(Symbol {
                name: name.to_owned(),
                line,
                scope,
                course_kind,
                ty,
                variable,
                function: self.hir.function,
            });
        }
    }

    /// What a name means here, and where it was declared if the program did that.
    fn resolve(&mut self, span: Span) -> Option<(Option<Span>, Entity)> {
        let name = self.text(span);
        if let Some((declared, entity)) = self.unit.scopes.get(name) {
            return Some((Some(declared), entity.clone()));
        }
        if let Some(entity) = self.provided(name) {
            return Some((None, entity));
        }
        let library = self.unit.dialect.library.iter().map(|(name, _)| *name);
        self.unit.scopes.undeclared(name, span, library.chain(["while", "return"]), self.hir.diagnostics);
        None
    }

    fn misuse(&mut self, problem: Problem, name: Span, declared: Option<Span>, complaint: &str) {
        self.hir.misuse(problem, name, self.text(name), declared, complaint);
    }
}

/// `Int` for the course's `IntArray` and `IntFunc`.
fn course_word(scalar: Option<Scalar>) -> &'static str {
    match scalar {
        Some(Scalar::Int) => "Int",
        Some(Scalar::Byte) => "Char",
        Some(Scalar::Float) => "Float",
        None => "Void",
    }
}
