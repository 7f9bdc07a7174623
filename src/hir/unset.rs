//! Definite assignment: finds the locals that may be read before they are set, in languages whose variables start at zero.
//!
//! Only those need an explicit `x := 0`, so the usual program's P-code is the textbook's. An assignment counts
//! until the end of the branch or loop that holds it. That is sound as long as no jump leads into a statement.

use rustc_hash::FxHashSet;

use super::{ExprId, ExprKind, FuncId, Place, Program, StmtId, StmtKind, VarId};
use crate::limits::deeper;

impl Program {
    /// Arrays and records are always among them.
    pub fn possibly_unset(&self, function: FuncId) -> Vec<VarId> {
        let locals = &self.functions[function].locals;
        let captured = locals.iter().copied().filter(|&local| self.variables[local].is_captured).collect();
        let mut walk =
            Walk { program: self, set: FxHashSet::default(), log: Vec::new(), captured, unset: FxHashSet::default() };
        for &stmt in &self.functions[function].body {
            walk.statement(stmt);
        }
        let is_aggregate = |local| !self.types.is_scalar(self.variables[local].ty);
        locals.iter().copied().filter(|&local| is_aggregate(local) || walk.unset.contains(&local)).collect()
    }
}

struct Walk<'a> {
    program: &'a Program,
    set: FxHashSet<VarId>,
    /// The members of `set` in the order in which they joined it.
    log: Vec<VarId>,
    /// What a call may read.
    captured: Vec<VarId>,
    unset: FxHashSet<VarId>,
}

impl Walk<'_> {
    fn statement(&mut self, stmt: StmtId) {
        deeper(|| match self.program.stmts[stmt].kind {
            StmtKind::Eval(expr) => self.effect(expr),
            StmtKind::Block(ref all) => {
                for &stmt in all {
                    self.statement(stmt);
                }
            }
            StmtKind::If(test, yes, no) => {
                self.expression(test);
                self.branch(yes);
                if let Some(no) = no {
                    self.branch(no);
                }
            }
            StmtKind::Loop(repeated) => {
                for expr in [repeated.test, repeated.step].into_iter().flatten() {
                    self.expression(expr);
                }
                self.branch(repeated.body);
            }
            StmtKind::Switch { value, .. } | StmtKind::Return(Some(value)) => self.expression(value),
            StmtKind::Label(_) | StmtKind::Goto(_) | StmtKind::Return(None) | StmtKind::Clear(_) => {}
        });
    }

    /// A statement that may not run, so that what it sets does not count afterwards.
    fn branch(&mut self, stmt: StmtId) {
        let before = self.log.len();
        self.statement(stmt);
        for variable in self.log.drain(before..) {
            self.set.remove(&variable);
        }
    }

    fn effect(&mut self, expr: ExprId) {
        match self.program.exprs[expr].kind {
            ExprKind::Sequence(ref all) => {
                for &expr in all {
                    self.effect(expr);
                }
            }
            ExprKind::Assign(Place::Variable(variable), value) => {
                self.expression(value);
                if self.set.insert(variable) {
                    self.log.push(variable);
                }
            }
            _ => self.expression(expr),
        }
    }

    fn expression(&mut self, expr: ExprId) {
        let program = self.program;
        match program.exprs[expr].kind {
            ExprKind::Load(Place::Variable(read))
            | ExprKind::Address(read)
            | ExprKind::Update { place: Place::Variable(read), .. }
                if !self.set.contains(&read) =>
            {
                self.unset.insert(read);
            }
            // Those that are found unset here need not be looked at in the next call.
            ExprKind::Call(..) | ExprKind::CallIndirect(..) => {
                self.unset.extend(self.captured.extract_if(.., |each| !self.set.contains(each)))
            }
            _ => {}
        }
        deeper(|| program.for_each_operand(expr, |operand| self.expression(operand)));
    }
}
