//! Resolves mini-Java's names and builds HIR. This file has the declarations and the statements.

mod expr;

use serde_json::json;

use super::ast::{Ast, Declarator, ExprId, Function, Item, Stmt, StmtId, StmtKind};
use crate::hir::{self, FuncId, Place, Program, Scalar, StmtKind as Hir, Type, VarId};
use crate::lang::builder::{Builder, Depth, Descend};
use crate::lang::scopes::{Scopes, redeclared};
use crate::source::{Diagnostics, Problem, Source, Span};
use crate::view::Table;

const INT: Type = Type::Scalar(Scalar::Int);

#[derive(Clone, Copy)]
enum Meaning {
    Constant(i32),
    Variable { variable: VarId, is_final: bool },
    Array(VarId, i32),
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
    let heading =
        |item: &Item| if let Item::Function(function) = item { Some(checker.heading(function)) } else { None };
    let ids: Vec<_> = ast.items.iter().map(heading).collect();
    for (item, id) in ast.items.iter().zip(ids) {
        match item {
            Item::Declaration(declaration) => _ = checker.statement(*declaration),
            Item::Function(function) => checker.function(function, id),
        }
    }
    match checker.scopes.get("main") {
        Some((_, &Meaning::Function(main, 0))) => checker.hir.program.entry = Some(main),
        Some((span, _)) => checker.misuse(Problem::BadMain, span, None, "must be a function without parameters"),
        None => {
            let end = source.text().trim_end().len();
            checker
                .hir
                .diagnostics
                .error(Problem::NoMain, Span::new(end, end), "the program has no function `main`")
                .help("it starts there: add one, or check the spelling");
        }
    }
    (checker.hir.program, checker.symbols)
}

impl Checker<'_> {
    fn heading(&mut self, &Function { gives_value, name, ref parameters, .. }: &Function) -> FuncId {
        let id = self.hir.at(name).add_function(self.source.slice(name), gives_value.then_some(Scalar::Int));
        self.declare(name, Meaning::Function(id, parameters.len()), None);
        id
    }

    fn function(&mut self, Function { parameters, body, .. }: &Function, id: Option<FuncId>) {
        let StmtKind::Block(statements) = &self.ast.stmts[*body].kind else {
            unreachable!("the grammar gives a function a block")
        };
        let globals = std::mem::take(&mut self.words);
        self.hir.function = id;
        self.scopes.enter();
        for &name in parameters {
            let variable = self.hir.parameter(self.source.slice(name), name, INT);
            self.declare(name, Meaning::Variable { variable, is_final: false }, None);
        }
        let statements = self.statements(statements);
        self.hir.finish_function(statements, false);
        self.scopes.leave();
        (self.hir.function, self.words) = (None, globals);
    }

    /// `words` is the room that it takes among the globals or the locals.
    fn declare(&mut self, span: Span, meaning: Meaning, words: Option<i64>) {
        let name = self.source.slice(span);
        if let Err(first) = self.scopes.declare(name, span, meaning) {
            let (first, second) = if first.start < span.start { (first, span) } else { (span, first) };
            redeclared(name, second, first, self.hir.diagnostics);
        }
        let (ty, value) = match meaning {
            Meaning::Constant(value) => ("final int".to_owned(), Some(value)),
            Meaning::Variable { is_final, .. } => (if is_final { "final int" } else { "int" }.to_owned(), None),
            Meaning::Array(_, length) => (format!("int[{length}]"), None),
            Meaning::Function(id, count) => (
                format!(
                    "{}({})",
                    if self.hir.program.functions[id].result.is_some() { "int" } else { "void" },
                    vec!["int"; count].join(", ")
                ),
                None,
            ),
        };
        let function = self.hir.function.map(|id| &self.hir.program.functions[id].name);
        let (size, offset) = words.map(|words| (4 * words, self.words)).unzip();
        self.symbols.push_at(
            self.source.line_of(span.start),
            [
                json!(name),
                json!(ty),
                json!(size),
                json!(offset),
                json!(function),
                json!(self.scopes.depth()),
                json!(value),
            ],
        );
        self.words += words.unwrap_or(0);
    }

    fn misuse(&mut self, problem: Problem, name: Span, declared: Option<Span>, complaint: &str) {
        self.hir.misuse(problem, name, self.source.slice(name), declared, complaint);
    }

    fn declarator(&mut self, declarator: Declarator, out: &mut Vec<hir::StmtId>) {
        let (name, value, is_final) = match declarator {
            Declarator::Variable(name, value) => (name, value, false),
            Declarator::Constant(name, value) => (name, Some(value), true),
            Declarator::Array(name, length) => {
                let length = self.constant(length, "the length of an array").unwrap_or(1);
                if length < 1 {
                    self.misuse(Problem::BadLength, name, None, &format!("cannot have length {length}"));
                }
                let variable = self.hir.at(name).local(
                    self.source.slice(name),
                    name,
                    Type::Array(Scalar::Int, length.max(1) as u32),
                );
                self.declare(name, Meaning::Array(variable, length), Some(length.into()));
                return out.push(self.hir.stmt(Hir::Clear(variable)));
            }
        };
        let (value, known) = match (value, self.hir.function) {
            (Some(value), None) => (None, Some(self.constant(value, "the value of a global").unwrap_or(1))),
            _ => {
                let id = value.map(|value| self.expression(value));
                (id, id.and_then(|id| self.hir.program.constant(id)))
            }
        };
        if let (true, Some(known)) = (is_final, known) {
            return self.declare(name, Meaning::Constant(known), None);
        }
        let variable = self.hir.at(name).local(self.source.slice(name), name, INT);
        self.declare(name, Meaning::Variable { variable, is_final }, Some(1));
        if self.hir.function.is_none() {
            return self.hir.program.variables[variable]
                .initial
                .extend(known.filter(|&value| value != 0).map(|value| (0, value)));
        }
        out.push(self.hir.stmt(Hir::Clear(variable)));
        if let Some(value) = value {
            let assignment = self.hir.assign(Place::Variable(variable), value);
            out.push(self.hir.eval(assignment));
        }
    }

    fn constant(&mut self, expr: ExprId, what: &str) -> Option<i32> {
        let (errors, id) = (self.hir.diagnostics.error_count(), self.expression(expr));
        let is_sound = self.hir.diagnostics.error_count() == errors;
        let value = self.hir.program.constant(id).filter(|_| is_sound);
        if value.is_none() && is_sound {
            self.hir.diagnostics.error(
                Problem::NotConstant,
                self.ast.exprs[expr].span,
                format!("{what} must be a constant expression"),
            );
        }
        value
    }

    fn statements(&mut self, all: &[StmtId]) -> Vec<hir::StmtId> {
        all.iter().flat_map(|&stmt| self.statement(stmt)).collect()
    }

    /// Statements in a scope of their own.
    fn block(&mut self, all: &[StmtId], depth: Depth, span: Span) -> hir::StmtId {
        let words = self.words;
        self.scopes.enter();
        let checked = self.descend(depth, span, |checker| checker.statements(all));
        self.scopes.leave();
        self.words = words;
        self.hir.at(span).block(checked.unwrap_or_default())
    }

    /// What an `if` or a loop governs is a scope even without braces, since it may not run.
    fn governed(&mut self, stmt: StmtId, depth: Depth) -> hir::StmtId {
        match self.ast.stmts[stmt] {
            Stmt { kind: StmtKind::Block(ref all), span } => self.block(all, Depth::Statement, span),
            Stmt { span, .. } => self.block(&[stmt], depth, span),
        }
    }

    fn statement(&mut self, stmt: StmtId) -> Vec<hir::StmtId> {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        let mut out = Vec::new();
        let checked = match *kind {
            StmtKind::Declare(ref all) => {
                all.iter().for_each(|&declarator| self.declarator(declarator, &mut out));
                return out;
            }
            StmtKind::Block(ref all) => return vec![self.block(all, Depth::Statement, span)],
            StmtKind::Assign(target, value) => match (self.target(target), self.expression(value)) {
                (Some(place), value) => Hir::Eval(self.hir.at(span).assign(place, value)),
                (None, _) => return out,
            },
            StmtKind::Call(call) => Hir::Eval(self.call(call, false)),
            StmtKind::If(test, yes, no) => {
                let is_chain = no.is_some_and(|no| matches!(self.ast.stmts[no].kind, StmtKind::If(..)));
                let (test, yes) = (self.expression(test), self.governed(yes, Depth::Statement));
                Hir::If(
                    test,
                    yes,
                    no.map(|no| self.governed(no, if is_chain { Depth::Chain } else { Depth::Statement })),
                )
            }
            StmtKind::While(test, body) => {
                let (test, body) = (self.expression(test), self.governed(body, Depth::Statement));
                return vec![self.hir.at(span).plain_loop(test, true, body, None)];
            }
            StmtKind::Return(value) => {
                match (self.hir.function.and_then(|id| self.hir.program.functions[id].result), value) {
                    (None, Some(_)) => {
                        _ = self
                            .hir
                            .diagnostics
                            .error(Problem::ReturnValue, span, "this function has no result")
                            .help("write `int` before its name")
                    }
                    (Some(_), None) => {
                        _ = self.hir.diagnostics.error(
                            Problem::ReturnNothing,
                            span,
                            "this function must return a value",
                        )
                    }
                    _ => {}
                }
                Hir::Return(value.map(|value| self.expression(value)))
            }
            StmtKind::Print(ref all, ends_line) => {
                let mut steps: Vec<_> = all.iter().map(|&item| self.printing(item)).collect();
                steps.extend(ends_line.then(|| self.hir.at(span).print_text(b"\n")));
                Hir::Eval(self.hir.sequence(steps))
            }
        };
        vec![self.hir.at(span).stmt(checked)]
    }
}
