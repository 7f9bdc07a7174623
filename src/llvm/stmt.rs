//! Statements, and conditions, which become short-circuit jumping code.

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::Generator;
use crate::hir::{ExprId, ExprKind, Label, Loop, StmtId, StmtKind, TypeId, VarId};
use crate::limits::deeper;

fn name_of(label: Label) -> String {
    format!("label{}", label.index())
}

impl Generator<'_> {
    pub(super) fn statement(&mut self, stmt: StmtId) {
        let stmt = &self.program.stmts[stmt];
        self.body.line = stmt.line;
        deeper(|| match stmt.kind {
            StmtKind::Eval(expr) => _ = self.value(expr),
            StmtKind::Block(ref all) => {
                for &stmt in all {
                    self.statement(stmt);
                }
            }
            StmtKind::If(test, yes, no) => self.choose(test, yes, no),
            StmtKind::Loop(repeated) => self.repeat(repeated, stmt.line),
            StmtKind::Switch { value, ref cases, default } => self.switch(value, cases, default),
            StmtKind::Label(label) => self.place(&name_of(label)),
            StmtKind::Goto(label) => self.jump(&name_of(label)),
            StmtKind::Return(value) => {
                let value = value.map(|value| self.value(value));
                self.leave(value);
            }
            StmtKind::Clear(variable) => self.clear(variable),
        });
    }

    fn choose(&mut self, test: ExprId, yes: StmtId, no: Option<StmtId>) {
        let [then, otherwise, end] = ["if.then", "if.else", "if.end"].map(|purpose| self.new_label(purpose));
        self.branch(test, &then, if no.is_some() { &otherwise } else { &end });
        self.place(&then);
        self.statement(yes);
        if let Some(no) = no {
            self.jump(&end);
            self.place(&otherwise);
            self.statement(no);
        }
        self.place(&end);
    }

    fn repeat(&mut self, Loop { test, tests_first, body, step, next, exit }: Loop, line: u32) {
        let [testing, round] = ["loop.test", "loop.body"].map(|purpose| self.new_label(purpose));
        let end = name_of(exit);
        if tests_first && let Some(test) = test {
            self.place(&testing);
            self.branch(test, &round, &end);
        }
        self.place(&round);
        self.statement(body);
        self.place(&name_of(next));
        if let Some(step) = step {
            self.value(step);
        }
        self.body.line = line;
        match test {
            Some(_) if tests_first => self.jump(&testing),
            Some(test) => self.branch(test, &round, &end),
            None => self.jump(&round),
        }
        self.place(&end);
    }

    fn switch(&mut self, value: ExprId, cases: &[(i32, Label)], default: Label) {
        let chosen = self.value(value);
        let chosen = self.convert(chosen, self.program.exprs[value].ty, TypeId::INT);
        let mut text = format!("switch i32 {chosen}, label %{} [", name_of(default));
        for &(case, label) in cases {
            _ = write!(text, "\n    i32 {case}, label %{}", name_of(label));
        }
        self.terminate(text + "\n  ]");
    }

    fn clear(&mut self, variable: VarId) {
        /// LLVM makes one store for each element of a `zeroinitializer`, which takes it long for a large array.
        const MOST_BYTES_IN_ONE_STORE: u64 = 256;
        let ty = self.program.variables[variable].ty;
        let (name, address, bytes) = (self.type_name(ty), self.address_of(variable), self.program.types.bytes(ty));
        if self.program.types.as_integer(ty).is_some() {
            self.emit(format!("store {name} 0, {name}* {address}"));
        } else if bytes <= MOST_BYTES_IN_ONE_STORE {
            self.emit(format!("store {name} zeroinitializer, {name}* {address}"));
        } else {
            let start = self.compute(format!("bitcast {name}* {address} to i8*"));
            self.call_library("llvm.memset.p0i8.i64", &format!("i8* {start}, i8 0, i64 {bytes}, i1 false"));
        }
    }

    /// Goes to `yes` if the condition holds, and otherwise to `no`.
    pub(super) fn branch(&mut self, condition: ExprId, yes: &str, no: &str) {
        deeper(|| match self.program.exprs[condition].kind {
            ExprKind::Not(inner) => self.branch(inner, no, yes),
            ExprKind::And(left, right) => {
                let second = self.new_label("and");
                self.branch(left, &second, no);
                self.place(&second);
                self.branch(right, yes, no);
            }
            ExprKind::Or(left, right) => {
                let second = self.new_label("or");
                self.branch(left, yes, &second);
                self.place(&second);
                self.branch(right, yes, no);
            }
            _ => {
                let holds = self.truth(condition);
                self.terminate(format!("br i1 {holds}, label %{yes}, label %{no}"));
            }
        });
    }
}
