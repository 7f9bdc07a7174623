//! Statements become blocks and the edges between them.

use super::Lowering;
use crate::hir::{self, ExprId, Label, StmtId, StmtKind};
use crate::ir::*;
use crate::limits::deeper;

impl Lowering<'_> {
    pub(super) fn statement(&mut self, stmt: StmtId) {
        let stmt = &self.program.stmts[stmt];
        self.line = stmt.line;
        deeper(|| match stmt.kind {
            StmtKind::Eval(expr) => self.effect(expr),
            StmtKind::Block(ref all) => self.statements(all),
            StmtKind::If(test, yes, no) => {
                self.choose(test, |this| this.statement(yes), |this| this.statements(no.as_slice()));
            }
            StmtKind::Loop(repeated) => self.repeat(repeated, stmt.line),
            StmtKind::Switch { value, ref cases, default } => {
                let value = self.evaluate(value).one();
                let default = self.block_of(default);
                self.dispatch(value, cases, default);
            }
            StmtKind::Label(label) => {
                let block = self.block_of(label);
                self.start(block);
            }
            StmtKind::Goto(label) => {
                let block = self.block_of(label);
                self.jump(block);
            }
            StmtKind::Return(value) => {
                let value = value.map(|value| self.evaluate(value));
                self.leave(value);
            }
            StmtKind::Clear(variable) => self.clear(variable),
        });
    }

    fn statements(&mut self, all: &[StmtId]) {
        for &stmt in all {
            self.statement(stmt);
        }
    }

    fn block_of(&mut self, label: Label) -> BlockId {
        *self.labels.entry(label).or_insert_with(|| self.function.new_block(Exit::Return(None), self.line))
    }

    pub(super) fn choose(&mut self, test: ExprId, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let [when_true, when_false, end] = [(); 3].map(|()| self.new_block());
        self.condition(test, when_true, when_false);
        self.start(when_true);
        yes(self);
        self.jump(end);
        self.start(when_false);
        no(self);
        self.start(end);
    }

    fn repeat(&mut self, hir::Loop { test, tests_first, body, step, next, exit }: hir::Loop, line: u32) {
        let top = self.new_block();
        let next = self.block_of(next);
        let exit = self.block_of(exit);
        self.start(top);
        if tests_first && let Some(test) = test {
            let inside = self.new_block();
            self.condition(test, inside, exit);
            self.start(inside);
        }
        self.statement(body);
        self.start(next);
        if let Some(step) = step {
            self.effect(step);
        }
        self.line = line;
        match test {
            Some(test) if !tests_first => self.condition(test, top, exit),
            _ => self.jump(top),
        }
        self.start(exit);
    }

    /// A binary search through the sorted cases, down to a few that are tried in turn.
    fn dispatch(&mut self, value: Operand, cases: &[(i32, Label)], default: BlockId) {
        const MOST_IN_TURN: usize = 4;
        if cases.len() > MOST_IN_TURN {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let [below, above] = [(); 2].map(|()| self.new_block());
            let (middle, _) = upper[0];
            self.branch(Test::new(Relation::Lt, value, Operand::Int(middle)), below, above);
            for (block, half) in [(below, lower), (above, upper)] {
                self.start(block);
                self.dispatch(value, half, default);
            }
            return;
        }
        for &(case, label) in cases {
            let found = self.block_of(label);
            let other = self.new_block();
            self.branch(Test::new(Relation::Eq, value, Operand::Int(case)), found, other);
            self.start(other);
        }
        self.jump(default);
    }
}
