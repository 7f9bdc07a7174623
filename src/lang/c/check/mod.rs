//! Semantic analysis of C: resolves names, checks types and builds HIR.
//!
//! A check that finds an error reports it and gives `None`, which its callers pass on without a word. So one mistake
//! gives one message, and one run finds every mistake.

mod assign;
mod bit_field;
mod call;
mod convert;
mod declaration;
mod declarator;
mod expr;
mod format;
mod function;
mod habits;
mod initialiser;
mod library;
mod link;
mod object;
mod operator;
mod printf;
mod record;
mod scanf;
mod specifier;
mod stmt;
mod store;
mod switch;
mod symbols;
mod variable_length;

use rustc_hash::FxHashMap;

use self::library::FromLibrary;
use self::link::{Function, Global, LateCall, Linked};
use self::record::Tag;
use self::stmt::Body;
use self::symbols::Symbol;
use super::Dialect;
use super::ast::{Ast, FunctionId, Item};
use super::library::{LIBRARY, left_out};
use super::types::{Kind, Ty, Types};
use crate::hir::{self, Program, TypeId, VarId};
use crate::lang::builder::{Builder, Descend};
use crate::lang::scopes::{Scopes, redeclared};
use crate::source::{Diagnostic, Diagnostics, Problem, Source, Span};
use crate::view::Table;

/// What a name stands for.
#[derive(Clone, Copy)]
enum Entity {
    /// A variable without linkage. One of variable length holds the address of its elements.
    Variable(VarId, Ty),
    /// Indexes into `Checker::globals` and `Checker::functions`.
    Global(usize),
    Function(usize),
    Enumerator(i32),
    Type(Ty),
    /// A parameter in a prototype, which a later parameter's length may name.
    Parameter(Ty),
    /// A name of the library, which adds nothing to the program until it is used.
    Provided(&'static str),
    /// Its declaration had an error.
    Faulty,
}

/// The file that is being checked: the user's, or for a moment the library.
struct Unit<'s> {
    source: &'s Source,
    ast: &'s Ast,
    scopes: Scopes<'s, Entity>,
    /// The tags of structures, unions and enumerations are names apart.
    tags: Scopes<'s, Tag>,
    /// What has linkage is the same thing wherever it is declared.
    linked: FxHashMap<&'s str, Linked>,
    body: Body<'s>,
    /// Whether the expression at hand never runs, as in `sizeof`.
    is_unevaluated: bool,
    /// The assignments that work out the lengths in the types so far, and have not found their statement yet.
    pending_lengths: Vec<hir::ExprId>,
}

impl<'s> Unit<'s> {
    fn new(source: &'s Source, ast: &'s Ast) -> Unit<'s> {
        Unit {
            source,
            ast,
            scopes: Scopes::default(),
            tags: Scopes::default(),
            linked: FxHashMap::default(),
            body: Body::returning(None),
            is_unevaluated: false,
            pending_lengths: Vec::new(),
        }
    }
}

struct Checker<'s> {
    dialect: Dialect,
    unit: Unit<'s>,
    hir: Builder<'s>,
    types: Types,
    globals: Vec<Global>,
    functions: Vec<Function>,
    /// The program's own definitions, which take the place of the library's even before they are reached.
    definitions: FxHashMap<&'s str, FunctionId>,
    late_calls: Vec<LateCall>,
    library: FromLibrary,
    /// Equal strings are one array.
    strings: FxHashMap<Vec<u8>, VarId>,
    enum_count: usize,
    /// `None` unless they are wanted.
    symbols: Option<Vec<Symbol>>,
}

impl<'s> Descend<'s> for Checker<'s> {
    fn builder(&mut self) -> &mut Builder<'s> {
        &mut self.hir
    }
}

pub fn check(
    source: &Source,
    ast: &Ast,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
    with_symbols: bool,
) -> (Program, Option<Table>) {
    let mut checker = Checker::new(source, ast, dialect, diagnostics);
    checker.symbols = with_symbols.then(Vec::new);
    for &item in &ast.items {
        match item {
            Item::Declaration(declaration) => checker.declaration(declaration, &mut Vec::new()),
            Item::Function(function) => _ = checker.definition(function),
        }
    }
    checker.link();
    let table = checker.symbols.take().map(|symbols| symbols::table(&checker.hir.program, symbols));
    (checker.hir.program, table)
}

impl<'s> Checker<'s> {
    fn new(source: &'s Source, ast: &'s Ast, dialect: Dialect, diagnostics: &'s mut Diagnostics) -> Checker<'s> {
        let mut hir = Builder::new(source, diagnostics);
        let name_of = |id: FunctionId| source.slice(ast.declarators[ast.functions[id].declarator].name);
        let mut unit = Unit::new(source, ast);
        if dialect == Dialect::C0 {
            unit.scopes = Scopes::ignoring_case();
        }
        Checker {
            dialect,
            unit,
            types: Types::new(&mut hir.program.types),
            hir,
            globals: Vec::new(),
            functions: Vec::new(),
            definitions: ast.functions.keys().map(|id| (name_of(id), id)).collect(),
            late_calls: Vec::new(),
            library: FromLibrary::default(),
            strings: FxHashMap::default(),
            enum_count: 0,
            symbols: None,
        }
    }

    fn text(&self, span: Span) -> &'s str {
        self.unit.source.slice(span)
    }

    fn error(&mut self, problem: Problem, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        let message = message.into();
        assert!(!self.is_in_library(), "line {} of the library: {message}", self.unit.source.line_of(span.start));
        self.hir.diagnostics.error(problem, span, message)
    }

    fn warning(&mut self, problem: Problem, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        let message = message.into();
        assert!(!self.is_in_library(), "line {} of the library: {message}", self.unit.source.line_of(span.start));
        self.hir.diagnostics.warning(problem, span, message)
    }

    /// An error that starts with a name.
    fn misuse(&mut self, problem: Problem, name: Span, complaint: &str) -> &mut Diagnostic {
        self.error(problem, name, format!("`{}` {complaint}", self.text(name)))
    }

    fn new_type(&mut self, kind: Kind) -> Ty {
        self.types.add(kind, &mut self.hir.program.types)
    }

    fn pointer_to(&mut self, target: Ty) -> Ty {
        self.new_type(Kind::Pointer(target))
    }

    fn storage(&self, ty: Ty) -> TypeId {
        self.types.storage(ty)
    }

    /// For a type of fixed size.
    fn bytes(&self, ty: Ty) -> u64 {
        self.hir.program.types.bytes(self.storage(ty))
    }

    /// A type as a message has it.
    fn quoted(&self, ty: Ty) -> String {
        format!("`{}`", self.types.spelling(ty))
    }

    /// Runs `check` in a new scope.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.unit.scopes.enter();
        self.unit.tags.enter();
        let result = check(self);
        self.unit.tags.leave();
        self.unit.scopes.leave();
        result
    }

    /// Runs `check` for the sake of its types alone.
    fn unevaluated<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.unit.is_unevaluated, true);
        let result = check(self);
        self.unit.is_unevaluated = outer;
        result
    }

    /// `None` if the name is taken in this scope.
    fn declare(&mut self, span: Span, entity: Entity) -> Option<()> {
        let name = self.text(span);
        match self.unit.scopes.declare(name, span, entity) {
            Ok(()) => Some(()),
            Err(first) => redeclared(name, span, first, self.hir.diagnostics).none(),
        }
    }

    /// What a name means here, if anything.
    fn look_up(&mut self, name: &str) -> Option<Entity> {
        match self.unit.scopes.get(name) {
            Some((_, &entity)) => Some(entity),
            None if self.dialect == Dialect::C0 => {
                self.provided(name).or_else(|| self.provided(&name.to_ascii_lowercase()))
            }
            None => self.provided(name),
        }
    }

    fn resolve(&mut self, span: Span) -> Option<Entity> {
        let found = self.look_up(self.text(span));
        if found.is_none() {
            self.report_undeclared(span);
        }
        found.filter(|entity| !matches!(entity, Entity::Faulty))
    }

    fn report_undeclared(&mut self, span: Span) {
        let name = self.text(span);
        assert!(!self.is_in_library(), "the library lacks `{name}`");
        if let Some(feature) = left_out(name) {
            let error =
                self.error(Problem::Unsupported, span, format!("`{name}` is missing: coursec leaves out {feature}"));
            if feature == "files" {
                error.help("use standard input and output, and redirect them: `coursec run x.c < input.txt`");
            }
            return;
        }
        if name == function::REST_OF_ARGUMENTS {
            self.error(Problem::BadDeclaration, span, "`va_start` needs a function whose parameters end in `...`");
            return;
        }
        let tag = self.unit.tags.get(name).map(|(_, tag)| self.types.spelling(tag.ty));
        let ast = self.unit.ast;
        let defined = self.definitions.get(name).map(|&id| ast.declarators[ast.functions[id].declarator].name);
        // The library has so many short names that one is near almost any word. A slip is seldom in the first letter.
        let starts_alike = |other: &&str| other.as_bytes()[0].eq_ignore_ascii_case(&name.as_bytes()[0]);
        let others = LIBRARY
            .public_names()
            .filter(starts_alike)
            .chain(["while", "return", "switch", "sizeof", "break", "continue"]);
        let error = self.unit.scopes.undeclared(name, span, others, self.hir.diagnostics);
        if let Some(tag) = tag {
            error.help(format!("write `{tag}`, or give that type a name of its own with `typedef`"));
        } else if let Some(defined) = defined.filter(|defined| defined.start > span.start) {
            error
                .related(defined, "it is defined here")
                .help("put a prototype before this use, or move the function up");
        } else if matches!(name, "cin" | "cout" | "endl" | "std" | "string" | "using" | "class" | "nullptr") {
            error.help("this is C++, and coursec compiles C");
        }
    }
}
