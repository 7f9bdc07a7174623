//! Statements.

use super::Checker;
use crate::hir::{self, StmtKind as Hir};
use crate::lang::builder::{Depth, Descend};
use crate::lang::mjava::ast::{ExprId, Stmt, StmtId, StmtKind};
use crate::source::{Problem, Span};

impl Checker<'_> {
    pub(super) fn statements(&mut self, all: &[StmtId]) -> Vec<hir::StmtId> {
        let mut out = Vec::new();
        for &stmt in all {
            out.extend(self.statement(stmt));
        }
        out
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

    pub(super) fn statement(&mut self, stmt: StmtId) -> Vec<hir::StmtId> {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        let checked = match *kind {
            StmtKind::Declare(ref all) => {
                let mut out = Vec::new();
                for &declarator in all {
                    self.declarator(declarator, &mut out);
                }
                return out;
            }
            StmtKind::Block(ref all) => return vec![self.block(all, Depth::Statement, span)],
            StmtKind::Assign(target, value) => {
                let place = self.target(target);
                let value = self.expression(value);
                let Some(place) = place else { return Vec::new() };
                Hir::Eval(self.hir.at(span).assign(place, value))
            }
            StmtKind::Call(call) => Hir::Eval(self.call(call, false)),
            StmtKind::If(test, yes, no) => self.if_statement(test, yes, no),
            StmtKind::While(test, body) => {
                let test = self.expression(test);
                let body = self.governed(body, Depth::Statement);
                return vec![self.hir.at(span).plain_loop(test, true, body, None)];
            }
            StmtKind::Return(value) => self.return_statement(value, span),
            StmtKind::Print(ref all, ends_line) => {
                let mut steps: Vec<_> = all.iter().map(|&item| self.printing(item)).collect();
                if ends_line {
                    steps.push(self.hir.at(span).print_text(b"\n"));
                }
                Hir::Eval(self.hir.sequence(steps))
            }
        };
        vec![self.hir.at(span).stmt(checked)]
    }

    fn if_statement(&mut self, test: ExprId, yes: StmtId, no: Option<StmtId>) -> Hir {
        let test = self.expression(test);
        let yes = self.governed(yes, Depth::Statement);
        let Some(no) = no else { return Hir::If(test, yes, None) };
        let depth = if let StmtKind::If(..) = self.ast.stmts[no].kind { Depth::Chain } else { Depth::Statement };
        Hir::If(test, yes, Some(self.governed(no, depth)))
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) -> Hir {
        let has_result = self.hir.function.is_some_and(|id| self.hir.program.functions[id].has_result());
        if value.is_some() && !has_result {
            let error = self.hir.diagnostics.error(Problem::ReturnValue, span, "this function has no result");
            error.help("write `int` before its name");
        } else if value.is_none() && has_result {
            self.hir.diagnostics.error(Problem::ReturnNothing, span, "this function must return a value");
        }
        Hir::Return(value.map(|value| self.expression(value)))
    }
}
