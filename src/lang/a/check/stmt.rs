//! Statements.

use super::types::Base;
use super::{Checker, Entity, Role};
use crate::hir::{self, Label, Loop, Operator, Place, StmtKind as Hir};
use crate::lang::a::ast::{ExprId, Range, Scheme, Stmt, StmtId, StmtKind};
use crate::lang::builder::{Depth, Descend};
use crate::source::{Problem, Span};

impl Checker<'_> {
    pub(super) fn statements(&mut self, all: &[StmtId]) -> Vec<hir::StmtId> {
        all.iter().filter_map(|&stmt| self.statement(stmt)).collect()
    }

    fn block(&mut self, all: &[StmtId], span: Span) -> hir::StmtId {
        let checked = self.descend(Depth::Statement, span, |checker| checker.statements(all));
        self.hir.at(span).block(checked.unwrap_or_default())
    }

    /// `None` if there is nothing to do, or after an error.
    fn statement(&mut self, stmt: StmtId) -> Option<hir::StmtId> {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        let checked = match *kind {
            StmtKind::Null => return None,
            StmtKind::Assign(target, adds, value) => Hir::Eval(self.assignment(target, adds, value, span)?),
            StmtKind::Call(call) => Hir::Eval(self.call_statement(call)?),
            StmtKind::Return(value) => self.return_statement(value, span),
            StmtKind::If(ref branches, ref otherwise) => {
                return self.if_statement(branches, otherwise.as_deref(), span);
            }
            StmtKind::Loop(Some(Scheme::For { name, is_reversed, range }), ref body) => {
                self.counting_loop(name, is_reversed, range, body)
            }
            StmtKind::Loop(scheme, ref body) => {
                let test = if let Some(Scheme::While(test)) = scheme { Some(self.condition(test)) } else { None };
                let (body, (next, exit)) = self.loop_body(body, span);
                Hir::Loop(Loop { test, tests_first: true, body, step: None, next, exit })
            }
            StmtKind::Exit(test) | StmtKind::Continue(test) => {
                let test = test.map(|test| self.condition(test));
                let Some((next, exit)) = self.around.innermost_loop else {
                    self.misuse(Problem::OutsideLoop, span, None, "is not inside a loop");
                    return None;
                };
                let jump = Hir::Goto(if let StmtKind::Exit(_) = kind { exit } else { next });
                match test {
                    Some(test) => Hir::If(test, self.hir.at(span).stmt(jump), None),
                    None => jump,
                }
            }
        };
        Some(self.hir.at(span).stmt(checked))
    }

    fn if_statement(
        &mut self,
        branches: &[(ExprId, Vec<StmtId>)],
        otherwise: Option<&[StmtId]>,
        span: Span,
    ) -> Option<hir::StmtId> {
        let mut checked = Vec::with_capacity(branches.len());
        for (test, body) in branches {
            let test = self.condition(*test);
            checked.push((test, self.block(body, span)));
        }
        // Each `elsif` becomes an `if` in the `else` of the branch before it, so the last is built first.
        let mut rest = otherwise.map(|body| self.block(body, span));
        for (test, yes) in checked.into_iter().rev() {
            rest = Some(self.hir.at(span).stmt(Hir::If(test, yes, rest)));
        }
        rest
    }

    fn assignment(&mut self, target: ExprId, adds: bool, value: ExprId, span: Span) -> Option<hir::ExprId> {
        let target = self.target(target);
        let value = self.expression(value);
        let (place, base) = target?;
        if adds && base == Base::Boolean {
            return self.hir.diagnostics.error(Problem::TypeMismatch, span, "`+=` needs a number on its left").none();
        }
        let value = self.convert(&value, base);
        if !adds {
            return Some(self.hir.at(span).assign(place, value));
        }
        Some(self.hir.at(span).update(place, Operator::Add, value, false))
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) -> Hir {
        self.around.has_returned = true;
        let value = value.map(|value| self.expression(value));
        match (self.around.result, value) {
            (Some(result), Some(value)) => return Hir::Return(Some(self.convert(&value, result))),
            (None, Some(_)) => {
                self.hir.diagnostics.error(Problem::ReturnValue, span, "a procedure cannot return a value");
            }
            (Some(_), None) => {
                self.hir.diagnostics.error(Problem::ReturnNothing, span, "this function must return a value");
            }
            (None, None) => {}
        }
        Hir::Return(None)
    }

    /// Also gives the labels that `continue` and `exit` go to.
    fn loop_body(&mut self, body: &[StmtId], span: Span) -> (hir::StmtId, (Label, Label)) {
        let labels = (self.hir.label(), self.hir.label());
        let outer = self.around.innermost_loop;
        self.around.innermost_loop = Some(labels);
        let body = self.block(body, span);
        self.around.innermost_loop = outer;
        (body, labels)
    }

    /// "for" name "in" ["reverse"] low ".." high "loop" body
    fn counting_loop(&mut self, name: Span, is_reversed: bool, (low, high): Range, body: &[StmtId]) -> Hir {
        let mut start = Vec::new();
        let low = self.loop_bound(low, &mut start);
        let high = self.loop_bound(high, &mut start);
        let (first, last) = if is_reversed { (high, low) } else { (low, high) };
        let ty = super::Ty::from(Base::Integer);
        let variable = self.hir.local(self.source.slice(name), name, hir::TypeId::INT);
        let (body, labels) = self.scoped(format!("Loop over \"{}\"", self.source.slice(name)), |checker| {
            checker.declare(name, Role::Constant, &ty, Entity::Object { variable, ty: ty.clone(), is_variable: false });
            checker.loop_body(body, name)
        });
        start.push(self.hir.at(name).assign(Place::Variable(variable), first));
        let start = self.hir.sequence(start);
        let start = self.hir.eval(start);
        let repeated = self.hir.count_to(Place::Variable(variable), last, !is_reversed, body, labels);
        Hir::Block(vec![start, repeated])
    }

    /// A bound is worked out once, by code that goes into `start`.
    fn loop_bound(&mut self, bound: ExprId, start: &mut Vec<hir::ExprId>) -> hir::ExprId {
        let value = self.expression(bound);
        let id = self.convert(&value, Base::Integer);
        self.hir.evaluated_once(id, start)
    }
}
