//! Statements, and conditions, which become short-circuit jumping code.

use super::{Generator, Target};
use crate::hir::{BinaryOp, ExprId, ExprKind, Label, Loop, Operator, Relation, StmtId, StmtKind, TypeId};
use crate::limits::deeper;
use crate::pcode::Mnemonic::*;
use crate::pcode::operations::Operation;

impl Generator<'_> {
    pub(super) fn statement(&mut self, stmt: StmtId) {
        let stmt = &self.program.stmts[stmt];
        self.line = stmt.line;
        deeper(|| match stmt.kind {
            StmtKind::Eval(expr) => self.effect(expr),
            StmtKind::Block(ref all) => {
                for &stmt in all {
                    self.statement(stmt);
                }
            }
            StmtKind::If(test, yes, None) => {
                let end = self.new_target();
                self.jump_if(test, false, end);
                self.statement(yes);
                self.place(end);
            }
            StmtKind::If(test, yes, Some(no)) => {
                self.choose(test, |this| this.statement(yes), |this| this.statement(no))
            }
            StmtKind::Loop(repeated) => self.repeat(repeated, stmt.line),
            StmtKind::Switch { value, ref cases, default } => self.switch(value, cases, default),
            StmtKind::Label(label) => self.place_label(label),
            StmtKind::Goto(label) => self.go_to(label),
            StmtKind::Return(value) => self.leave(value),
            StmtKind::Clear(variable) => self.clear(variable),
        });
    }

    fn place_label(&mut self, label: Label) {
        let target = self.target_of(label);
        self.place(target);
    }

    fn go_to(&mut self, label: Label) {
        let target = self.target_of(label);
        self.emit(Jmp, 0, target);
    }

    /// Compares the value with each case in turn. It stays on the stack until one is chosen.
    fn switch(&mut self, value: ExprId, cases: &[(i32, Label)], default: Label) {
        self.value(value);
        for &(case, label) in cases {
            let other = self.new_target();
            self.emit(Dup, 0, 0);
            self.operate_with(BinaryOp::Compare(Relation::Eq), case);
            self.emit(Jpc, 0, other);
            self.drop(1);
            self.go_to(label);
            self.place(other);
        }
        self.drop(1);
        self.go_to(default);
    }

    /// `if test then yes else no`, for statements and for expressions.
    pub(super) fn choose(&mut self, test: ExprId, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let otherwise = self.new_target();
        let end = self.new_target();
        self.jump_if(test, false, otherwise);
        yes(self);
        self.emit(Jmp, 0, end);
        self.place(otherwise);
        no(self);
        self.place(end);
    }

    fn repeat(&mut self, Loop { test, tests_first, body, step, next, exit }: Loop, line: u32) {
        let top = self.new_target();
        let end = self.target_of(exit);
        self.place(top);
        if tests_first && let Some(test) = test {
            self.jump_if(test, false, end);
        }
        self.statement(body);
        self.place_label(next);
        if let Some(step) = step {
            self.effect(step);
        }
        self.line = line;
        match test {
            Some(test) if !tests_first => self.jump_if(test, true, top),
            _ => self.emit(Jmp, 0, top),
        }
        self.place(end);
    }

    /// Jumps to `target` if the condition comes out as `outcome`, and otherwise goes on.
    fn jump_if(&mut self, condition: ExprId, outcome: bool, target: Target) {
        let expr = &self.program.exprs[condition];
        deeper(|| match (&expr.kind, outcome) {
            (&ExprKind::Not(inner), _) => self.jump_if(inner, !outcome, target),
            // `a && b` is false, and `a || b` is true, as soon as either operand is.
            (&ExprKind::And(left, right), false) | (&ExprKind::Or(left, right), true) => {
                self.jump_if(left, outcome, target);
                self.jump_if(right, outcome, target);
            }
            // The other outcome takes both operands, so the left one can only rule the jump out.
            (&(ExprKind::And(left, right) | ExprKind::Or(left, right)), _) => {
                let settled = self.new_target();
                self.jump_if(left, !outcome, settled);
                self.jump_if(right, outcome, target);
                self.place(settled);
            }
            // `jpc` jumps on false, so a jump on true needs the opposite condition.
            (&ExprKind::Binary(Operator::Compare(relation), left, right), true) if self.ty(left) == TypeId::INT => {
                self.value(left);
                self.value(right);
                self.operate(Operation::Binary(BinaryOp::Compare(relation.negated())));
                self.emit(Jpc, 0, target);
            }
            _ => {
                self.value(condition);
                if outcome {
                    self.operate_with(BinaryOp::Compare(Relation::Eq), 0);
                }
                self.emit(Jpc, 0, target);
            }
        });
    }
}
