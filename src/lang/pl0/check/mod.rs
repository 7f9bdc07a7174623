//! Semantic analysis of PL/0: resolves its names and builds HIR. This file has the declarations.
//!
//! Each check reports its error and then carries on with a harmless stand-in, so one run finds every error.

mod expr;
mod returns;
mod stmt;

use rustc_hash::FxHashSet;

use self::returns::Returns;
use super::ast::{Ast, BlockId, Bounds, Declaration, ExprId, Head, StmtKind};
use crate::hir::{self, FuncId, Program, TypeId, VarId};
use crate::lang::builder::{Builder, Depth, Descend};
use crate::lang::scopes::{Scopes, redeclared};
use crate::source::{Diagnostics, Problem, Source, Span};

const INTEGER: TypeId = TypeId::INT;

#[derive(Clone, Copy)]
pub enum Meaning {
    Constant(i32),
    Variable(VarId),
    Array { variable: VarId, low: i32, high: i32 },
    Procedure(Procedure),
}

#[derive(Clone, Copy)]
pub struct Procedure {
    function: FuncId,
    parameters: usize,
    returns: Returns,
    pub is_function: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Scope {
    pub number: usize,
    pub parent: Option<usize>,
    pub level: usize,
    pub procedure: Option<FuncId>,
}

pub struct Symbol<'s> {
    pub name: &'s str,
    pub line: u32,
    pub meaning: Meaning,
    pub scope: Scope,
}

pub fn check<'s>(source: &'s Source, ast: &'s Ast, diagnostics: &mut Diagnostics) -> (Program, Vec<Symbol<'s>>) {
    // An index 0 moves the start of an array declared from 1, also for the code before it. A first pass finds those.
    let mut from_zero = FxHashSet::default();
    Checker::run(source, ast, &mut Diagnostics::default(), &mut from_zero);
    Checker::run(source, ast, diagnostics, &mut from_zero)
}

struct Checker<'s, 'b> {
    source: &'s Source,
    ast: &'s Ast,
    hir: Builder<'b>,
    scopes: Scopes<'s, Meaning>,
    symbols: Vec<Symbol<'s>>,
    scope: Scope,
    scope_count: usize,
    /// How the current procedure hands back a value.
    returns: Returns,
    /// The declarations of the arrays that start at 0 although they say 1.
    from_zero: &'b mut FxHashSet<Span>,
    /// In a program that uses `writeln`: whether a `write` has come since the last one.
    has_written: Option<VarId>,
}

impl<'b> Descend<'b> for Checker<'_, 'b> {
    fn builder(&mut self) -> &mut Builder<'b> {
        &mut self.hir
    }
}

impl<'s: 'b, 'b> Checker<'s, 'b> {
    fn run(
        source: &'s Source,
        ast: &'s Ast,
        diagnostics: &'b mut Diagnostics,
        from_zero: &'b mut FxHashSet<Span>,
    ) -> (Program, Vec<Symbol<'s>>) {
        let mut checker = Checker {
            source,
            ast,
            hir: Builder::new(source, diagnostics),
            scopes: Scopes::ignoring_case(),
            symbols: Vec::new(),
            scope: Scope::default(),
            scope_count: 1,
            returns: Returns::Never,
            from_zero,
            has_written: None,
        };
        if let Some(block) = ast.program {
            checker.program(block);
        }
        (checker.hir.program, checker.symbols)
    }

    /// program = block "."
    fn program(&mut self, block: BlockId) {
        let body = self.ast.blocks[block].body;
        if body.is_none() && !self.ast.has_final_dot {
            let end = self.source.text().trim_end().len();
            let error =
                self.hir.diagnostics.error(Problem::Syntax, Span::new(end, end), "the program has no statement");
            error.help("a program ends with `begin`, its statements, and `end.`");
        }
        if self.ast.stmts.values().any(|stmt| matches!(stmt.kind, StmtKind::WriteLine(_))) {
            self.has_written = Some(self.hir.global("has.written", Span::default(), INTEGER));
        }
        self.declarations(block);

        self.returns = if returns::ever_gives_value(self.ast, body) { Returns::Always } else { Returns::Never };
        self.hir.at(body.map_or(Span::default(), |body| self.ast.stmts[body].span));
        let entry = self.hir.add_function("program", self.returns.result());
        self.hir.program.functions[entry].is_program_block = true;
        self.hir.function = Some(entry);
        self.hir.program.entry = Some(entry);
        self.hir.program.checked = true;
        let mut statements = Vec::new();
        if let Some(call) = self.implied_call_of_main(block) {
            statements.push(call);
        }
        statements.push(self.maybe(body));
        self.hir.finish_function(statements, false);
    }

    /// The report runs `procedure main` where nothing calls it and the program itself does nothing.
    fn implied_call_of_main(&mut self, block: BlockId) -> Option<hir::StmtId> {
        let (_, Meaning::Procedure(main)) = self.find("main")? else { return None };
        let mut others = self.hir.program.functions.iter().filter(|&(id, _)| id != main.function);
        let is_called = others.any(|(_, other)| other.callees.contains(&main.function));
        if is_called || main.parameters > 0 || !returns::does_nothing(self.ast, self.ast.blocks[block].body) {
            return None;
        }
        let call = self.hir.call(main.function, Vec::new());
        Some(self.hir.eval(call))
    }

    fn declarations(&mut self, block: BlockId) {
        for declaration in &self.ast.blocks[block].declarations {
            match *declaration {
                Declaration::Constant(name, value) => {
                    let value = self.constant(value).unwrap_or(1);
                    self.declare(name, Meaning::Constant(value));
                }
                Declaration::Variable(name, None) => {
                    let variable = self.hir.local(self.source.slice(name), name, INTEGER);
                    self.declare(name, Meaning::Variable(variable));
                }
                Declaration::Variable(name, Some(bounds)) => self.array(name, bounds),
                Declaration::Procedure(ref head, block) => {
                    self.descend(Depth::Statement, head.name, |checker| checker.procedure(head, block));
                }
            }
        }
    }

    /// item = name "(" bound ":" bound ")"
    fn array(&mut self, name: Span, bounds: Bounds) {
        let (low, high, last) = match bounds {
            Bounds::Range(low, high) => (self.constant(low), self.constant(high), high),
            Bounds::Length(length) => {
                let high = self.constant(length).map(|length| length.saturating_sub(1));
                (Some(0), high, length)
            }
        };
        let (low, high, length) = match (low, high) {
            (Some(1), Some(high)) if high >= 1 && self.from_zero.contains(&name) => (0, high, i64::from(high) + 1),
            (Some(low), Some(high)) if low <= high => (low, high, i64::from(high) - i64::from(low) + 1),
            (low, high) => {
                if let (Some(low), Some(high)) = (low, high) {
                    let message = format!("the upper bound {high} is below the lower bound {low}");
                    self.hir.diagnostics.error(Problem::BadBounds, self.ast.exprs[last].span, message);
                }
                // After an error every index is within the bounds, so that no further message follows.
                (i32::MIN, i32::MAX, 1)
            }
        };
        let ty = self.hir.program.types.array_of(INTEGER, &[u32::try_from(length).unwrap_or(u32::MAX)]);
        let variable = self.hir.local(self.source.slice(name), name, ty);
        self.declare(name, Meaning::Array { variable, low, high });
    }

    fn constant(&mut self, expr: ExprId) -> Option<i32> {
        let errors = self.hir.diagnostics.error_count();
        let checked = self.expression(expr);
        if self.hir.diagnostics.error_count() > errors {
            return None;
        }
        let value = self.hir.program.constant(checked);
        if value.is_none() {
            let message = "a bound must be a number or a constant";
            self.hir.diagnostics.error(Problem::NotConstant, self.ast.exprs[expr].span, message);
        }
        value
    }

    /// ("procedure" | "function") name ["(" parameters ")"] ";" block ";"
    fn procedure(&mut self, head: &Head, block: BlockId) {
        let name = self.source.slice(head.name);
        let body = self.ast.blocks[block].body;
        let returns = if head.is_function { Returns::Always } else { self.how_it_returns(name, head.name, body) };
        let function = self.hir.at(head.name).add_function(name, returns.result());
        let procedure =
            Procedure { function, parameters: head.parameters.len(), returns, is_function: head.is_function };
        self.declare(head.name, Meaning::Procedure(procedure));

        let outer_scope = self.scope;
        let outer_function = self.hir.function;
        let outer_returns = self.returns;
        self.scope = Scope {
            number: self.scope_count,
            parent: Some(self.scope.number),
            level: self.scope.level + 1,
            procedure: Some(function),
        };
        self.scope_count += 1;
        self.hir.function = Some(function);
        self.returns = returns;

        self.scopes.enter();
        for &name in &head.parameters {
            let parameter = self.hir.parameter(self.source.slice(name), name, INTEGER);
            self.declare(name, Meaning::Variable(parameter));
        }
        self.declarations(block);
        let body = self.maybe(body);
        self.hir.finish_function(vec![body], true);
        self.scopes.leave();

        self.scope = outer_scope;
        self.hir.function = outer_function;
        self.returns = outer_returns;
    }

    fn declare(&mut self, span: Span, meaning: Meaning) {
        let name = self.source.slice(span);
        if let Err(first) = self.scopes.declare(name, span, meaning) {
            redeclared(name, span, first, self.hir.diagnostics);
            return;
        }
        self.symbols.push(Symbol { name, line: self.source.line_of(span.start), meaning, scope: self.scope });
    }

    fn find(&self, name: &str) -> Option<(Span, Meaning)> {
        self.scopes.get(name).map(|(declared, meaning)| (declared, *meaning))
    }

    fn resolve(&mut self, span: Span) -> Option<(Span, Meaning)> {
        let name = self.source.slice(span);
        let found = self.find(name);
        if found.is_none() {
            self.scopes.undeclared(name, span, [], self.hir.diagnostics);
        }
        found
    }

    fn misuse(&mut self, problem: Problem, name: Span, declared: Span, complaint: &str) {
        self.hir.misuse(problem, name, self.source.slice(name), Some(declared), complaint);
    }
}
