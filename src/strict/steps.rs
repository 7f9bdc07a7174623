//! A function's statements as a flat list with jumps, so that a `goto` can lead anywhere. Expressions stay trees.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::hir::{ExprId, FuncId, Label, Loop, Program, StmtId, StmtKind, VarId};
use crate::limits::deeper;

/// A target is the number of a step.
#[derive(Clone)]
pub enum Step {
    Eval(ExprId),
    Jump(usize),
    /// Jumps if the test comes out as `outcome`.
    Branch {
        test: ExprId,
        outcome: bool,
        target: usize,
    },
    /// The cases are in ascending order.
    Switch {
        value: ExprId,
        cases: Vec<(i32, usize)>,
        default: usize,
    },
    Return(Option<ExprId>),
    Clear(VarId),
    /// Makes a variable unset again, for a new round of the loop that declares it.
    Forget(VarId),
}

pub fn of_each_function(program: &Program) -> SecondaryMap<FuncId, Vec<Step>> {
    let loop_locals = program.loop_locals.iter().cloned().collect();
    let mut code = SecondaryMap::new();
    for (id, function) in program.functions.iter() {
        let mut list = List {
            program,
            function: id,
            loop_locals: &loop_locals,
            cleared: FxHashSet::default(),
            steps: Vec::new(),
            labels: FxHashMap::default(),
            marks: Vec::new(),
        };
        for &stmt in &function.body {
            list.statement(stmt);
        }
        list.steps.push(Step::Return(None));
        code[id] = list.backpatched();
    }
    code
}

struct List<'a> {
    program: &'a Program,
    function: FuncId,
    loop_locals: &'a FxHashMap<StmtId, Range<usize>>,
    /// The variables that the statements so far set to zero.
    cleared: FxHashSet<VarId>,
    /// Until the end, their targets are indexes into `marks`.
    steps: Vec<Step>,
    labels: FxHashMap<Label, usize>,
    marks: Vec<usize>,
}

impl List<'_> {
    fn new_mark(&mut self) -> usize {
        self.marks.push(0);
        self.marks.len() - 1
    }

    fn mark_of(&mut self, label: Label) -> usize {
        if let Some(&mark) = self.labels.get(&label) {
            return mark;
        }
        let mark = self.new_mark();
        self.labels.insert(label, mark);
        mark
    }

    fn place(&mut self, mark: usize) {
        self.marks[mark] = self.steps.len();
    }

    fn backpatched(mut self) -> Vec<Step> {
        for step in &mut self.steps {
            match step {
                Step::Jump(target) | Step::Branch { target, .. } => *target = self.marks[*target],
                Step::Switch { cases, default, .. } => {
                    for (_, target) in cases {
                        *target = self.marks[*target];
                    }
                    *default = self.marks[*default];
                }
                _ => {}
            }
        }
        self.steps
    }

    fn statement(&mut self, stmt: StmtId) {
        deeper(|| match self.program.stmts[stmt].kind {
            StmtKind::Eval(expr) => self.steps.push(Step::Eval(expr)),
            StmtKind::Block(ref all) => {
                for &stmt in all {
                    self.statement(stmt);
                }
            }
            StmtKind::If(test, yes, no) => self.choose(test, yes, no),
            StmtKind::Loop(repeated) => self.repeat(repeated),
            StmtKind::Switch { value, ref cases, default } => {
                let cases = cases.iter().map(|&(case, label)| (case, self.mark_of(label))).collect();
                let default = self.mark_of(default);
                self.steps.push(Step::Switch { value, cases, default });
            }
            StmtKind::Label(label) => {
                let mark = self.mark_of(label);
                self.place(mark);
            }
            StmtKind::Goto(label) => {
                let mark = self.mark_of(label);
                self.steps.push(Step::Jump(mark));
            }
            StmtKind::Return(value) => self.steps.push(Step::Return(value)),
            StmtKind::Clear(variable) => {
                self.cleared.insert(variable);
                self.steps.push(Step::Clear(variable));
            }
        });
    }

    fn choose(&mut self, test: ExprId, yes: StmtId, no: Option<StmtId>) {
        let otherwise = self.new_mark();
        self.steps.push(Step::Branch { test, outcome: false, target: otherwise });
        self.statement(yes);
        let Some(no) = no else { return self.place(otherwise) };
        let end = self.new_mark();
        self.steps.push(Step::Jump(end));
        self.place(otherwise);
        self.statement(no);
        self.place(end);
    }

    fn repeat(&mut self, Loop { test, tests_first, body, step, next, exit }: Loop) {
        let (top, next, exit) = (self.new_mark(), self.mark_of(next), self.mark_of(exit));
        if tests_first && let Some(test) = test {
            self.steps.push(Step::Branch { test, outcome: false, target: exit });
        }
        self.place(top);
        self.forget_locals_of(body);
        self.statement(body);
        self.place(next);
        if let Some(step) = step {
            self.steps.push(Step::Eval(step));
        }
        self.steps.push(match test {
            Some(test) => Step::Branch { test, outcome: true, target: top },
            None => Step::Jump(top),
        });
        self.place(exit);
    }

    fn forget_locals_of(&mut self, body: StmtId) {
        let numbers = self.loop_locals.get(&body).cloned().unwrap_or_default();
        for variable in numbers.map(VarId::new) {
            // One that is cleared before the loop is meant to outlast a round, as a variable-length array's pointer is.
            let is_own = self.program.variables[variable].owner == Some(self.function);
            if is_own && !self.cleared.contains(&variable) {
                self.steps.push(Step::Forget(variable));
            }
        }
    }
}
