//! Semantic analysis of mini-Java: resolves its names and builds HIR. This file has the declarations.

mod expr;
mod stmt;

use serde_json::json;

use super::ast::{Ast, Declarator, ExprId, Function, Item, StmtKind};
use crate::hir::{self, Constant, FuncId, Place, Program, StmtKind as Hir, TypeId, VarId};
use crate::lang::builder::{Builder, Descend};
use crate::lang::scopes::{Scopes, redeclared};
use crate::source::{Diagnostics, Problem, Source, Span};
use crate::view::Table;

const INT: TypeId = TypeId::INT;

#[derive(Clone, Copy)]
enum Meaning {
    Constant(i32),
    Variable {
        variable: VarId,
        is_final: bool,
    },
    /// With its length.
    Array(VarId, i32),
    /// With the number of its parameters.
    Function(FuncId, usize),
}

struct Checker<'s> {
    source: &'s Source,
    ast: &'s Ast,
    hir: Builder<'s>,
    scopes: Scopes<'s, Meaning>,
    symbols: Table,
    /// The words that the globals take, or inside a function the locals in scope.
    words: i64,
}

impl<'s> Descend<'s> for Checker<'s> {
    fn builder(&mut self) -> &mut Builder<'s> {
        &mut self.hir
    }
}

pub fn check(source: &Source, ast: &Ast, diagnostics: &mut Diagnostics) -> (Program, Table) {
    let symbols = Table::new(&["name", "type", "size", "offset", "function", "level", "value"]);
    let mut checker =
        Checker { source, ast, hir: Builder::new(source, diagnostics), scopes: Scopes::default(), symbols, words: 0 };
    checker.hir.program.checked = true;
    // As in Java, a function can be called from above its definition.
    let mut ids = Vec::with_capacity(ast.items.len());
    for item in &ast.items {
        match item {
            Item::Declaration(_) => ids.push(None),
            Item::Function(function) => ids.push(Some(checker.heading(function))),
        }
    }
    for (item, id) in ast.items.iter().zip(ids) {
        match item {
            Item::Declaration(declaration) => {
                checker.statement(*declaration);
            }
            Item::Function(function) => checker.function(function, id),
        }
    }
    checker.find_main();
    (checker.hir.program, checker.symbols)
}

impl Checker<'_> {
    fn find_main(&mut self) {
        match self.scopes.get("main") {
            Some((_, &Meaning::Function(main, 0))) => self.hir.program.entry = Some(main),
            Some((span, _)) => self.misuse(Problem::BadMain, span, None, "must be a function without parameters"),
            None => {
                let end = self.source.text().trim_end().len();
                let message = "the program has no function `main`";
                let error = self.hir.diagnostics.error(Problem::NoMain, Span::new(end, end), message);
                error.help("it starts there: add one, or check the spelling");
            }
        }
    }

    fn heading(&mut self, &Function { gives_value, name, ref parameters, .. }: &Function) -> FuncId {
        let id = self.hir.at(name).add_function(self.source.slice(name), if gives_value { INT } else { TypeId::VOID });
        self.declare(name, Meaning::Function(id, parameters.len()), None);
        id
    }

    fn function(&mut self, Function { parameters, body, .. }: &Function, id: Option<FuncId>) {
        let StmtKind::Block(statements) = &self.ast.stmts[*body].kind else {
            unreachable!("the grammar gives a function a block")
        };
        let global_words = self.words;
        self.words = 0;
        self.hir.function = id;
        self.scopes.enter();
        for &name in parameters {
            let variable = self.hir.parameter(self.source.slice(name), name, INT);
            self.declare(name, Meaning::Variable { variable, is_final: false }, None);
        }
        let statements = self.statements(statements);
        self.hir.finish_function(statements, false);
        self.scopes.leave();
        self.hir.function = None;
        self.words = global_words;
    }

    /// `words` is the room that it takes among the globals or the locals.
    fn declare(&mut self, span: Span, meaning: Meaning, words: Option<i64>) {
        let name = self.source.slice(span);
        if let Err(first) = self.scopes.declare(name, span, meaning) {
            // Functions are declared ahead of their turn, so the first in the table may be the later in the text.
            let (first, second) = if first.start < span.start { (first, span) } else { (span, first) };
            redeclared(name, second, first, self.hir.diagnostics);
        }
        self.list_symbol(span, meaning, words);
        self.words += words.unwrap_or(0);
    }

    /// Adds a row to the symbol table.
    fn list_symbol(&mut self, span: Span, meaning: Meaning, words: Option<i64>) {
        let name = self.source.slice(span);
        let ty = self.type_name(meaning);
        let size = words.map(|words| 4 * words);
        let offset = words.map(|_| self.words);
        let function = self.hir.function.map(|id| &self.hir.program.functions[id].name);
        let level = self.scopes.depth();
        let value = if let Meaning::Constant(value) = meaning { Some(value) } else { None };
        let row = [json!(name), json!(ty), json!(size), json!(offset), json!(function), json!(level), json!(value)];
        self.symbols.push_at(self.source.line_of(span.start), row);
    }

    fn type_name(&self, meaning: Meaning) -> String {
        match meaning {
            Meaning::Constant(_) | Meaning::Variable { is_final: true, .. } => "final int".to_owned(),
            Meaning::Variable { .. } => "int".to_owned(),
            Meaning::Array(_, length) => format!("int[{length}]"),
            Meaning::Function(id, count) => {
                let result = if self.hir.program.functions[id].has_result() { "int" } else { "void" };
                format!("{result}({})", vec!["int"; count].join(", "))
            }
        }
    }

    fn misuse(&mut self, problem: Problem, name: Span, declared: Option<Span>, complaint: &str) {
        self.hir.misuse(problem, name, self.source.slice(name), declared, complaint);
    }

    fn declarator(&mut self, declarator: Declarator, out: &mut Vec<hir::StmtId>) {
        match declarator {
            Declarator::Variable(name, value) => self.variable(name, value, false, out),
            Declarator::Constant(name, value) => self.variable(name, Some(value), true, out),
            Declarator::Array(name, length) => self.array(name, length, out),
        }
    }

    fn array(&mut self, name: Span, length: ExprId, out: &mut Vec<hir::StmtId>) {
        let length = self.constant(length, "the length of an array").unwrap_or(1);
        if length < 1 {
            self.misuse(Problem::BadLength, name, None, &format!("cannot have length {length}"));
        }
        let ty = self.hir.program.types.array_of(INT, &[length.max(1) as u32]);
        let variable = self.hir.at(name).local(self.source.slice(name), name, ty);
        self.declare(name, Meaning::Array(variable, length), Some(length.into()));
        out.push(self.hir.stmt(Hir::Clear(variable)));
    }

    fn variable(&mut self, name: Span, value: Option<ExprId>, is_final: bool, out: &mut Vec<hir::StmtId>) {
        let is_global = self.hir.function.is_none();
        // The code that computes the value, and the value itself if it is known now.
        let (value, known) = match value {
            None => (None, None),
            Some(value) if is_global => (None, Some(self.constant(value, "the value of a global").unwrap_or(1))),
            Some(value) => {
                let id = self.expression(value);
                (Some(id), self.hir.program.constant(id))
            }
        };
        if is_final && let Some(known) = known {
            self.declare(name, Meaning::Constant(known), None);
            return;
        }
        let variable = self.hir.at(name).local(self.source.slice(name), name, INT);
        self.declare(name, Meaning::Variable { variable, is_final }, Some(1));
        if is_global {
            if let Some(known) = known {
                self.hir.initialise(variable, 0, INT, Constant::Number(known.into()));
            }
            return;
        }
        out.push(self.hir.stmt(Hir::Clear(variable)));
        if let Some(value) = value {
            let assignment = self.hir.assign(Place::Variable(variable), value);
            out.push(self.hir.eval(assignment));
        }
    }

    fn constant(&mut self, expr: ExprId, what: &str) -> Option<i32> {
        let errors = self.hir.diagnostics.error_count();
        let id = self.expression(expr);
        if self.hir.diagnostics.error_count() != errors {
            return None;
        }
        let value = self.hir.program.constant(id);
        if value.is_none() {
            let message = format!("{what} must be a constant expression");
            self.hir.diagnostics.error(Problem::NotConstant, self.ast.exprs[expr].span, message);
        }
        value
    }
}
