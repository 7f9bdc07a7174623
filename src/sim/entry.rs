//! Where a program starts, and where its functions do.
//!
//! MARS starts at the top, and spim calls `main`. A file that does not tell which it was written for starts at the top
//! if the code there is start-up code, and not a function that happens to come first.

use rustc_hash::FxHashSet;

use super::assemble::{Assembler, Part};
use super::dialect::Simulator::{Mars, Spim};
use super::isa::{Instruction, Op, RA, V0};
use super::syscall::{EXIT, EXIT_WITH_CODE};
use crate::source::Span;

impl Assembler<'_> {
    pub fn choose_entry(&mut self) {
        // A program for spim without its start-up code has that code's label.
        let address = self.labels.get("main").or(self.labels.get("__start"));
        let index = address.map(|&address| Part::Target.of(address as i32) as usize);
        let main = index.filter(|&index| index + 1 < self.image.instructions.len());
        if main.is_none()
            && !self.starts_at_top
            && let Err(mistake) = self.dialect.not_in(Spim, Span::default(), "a program without the label `main`", "")
        {
            self.report(mistake);
        }
        if self.diagnostics.has_errors() {
            return;
        }
        let is_global = self.globals.iter().any(|(name, _)| name == "main" || name == "__start");
        self.image.main = main.filter(|&main| match self.dialect.like {
            Some(Mars) => false,
            Some(Spim) => !self.starts_at_top,
            None => means_main(&self.image.instructions, main, is_global),
        });
        self.find_functions(main);
    }

    /// A comment in generated code has said that a function starts here.
    pub fn announce_function(&mut self, name: &str) {
        self.image.functions.push((self.image.instructions.len(), name.to_owned()));
    }

    /// A function starts at `main` and at each label that is called.
    fn find_functions(&mut self, main: Option<usize>) {
        let calls = self.image.instructions.iter().filter(|each| is_call(each.op));
        let mut starts: FxHashSet<usize> = calls.map(|call| call.imm as usize).chain(main).collect();
        // A person's comment may look like an announcement, so those count only if `main` has one too.
        if self.image.functions.iter().any(|(_, name)| name == "main" || name == "program") && main == Some(0) {
            self.image.functions.insert(0, (0, "start".to_owned()));
            return;
        }
        starts.insert(0);
        let labels = self.labels.iter().map(|(name, &address)| (Part::Target.of(address as i32) as usize, name));
        let mut functions: Vec<_> = labels.filter(|(index, _)| starts.contains(index)).collect();
        functions.sort_by_key(|&(index, name)| (index, name != "main", name));
        functions.dedup_by_key(|(index, _)| *index);
        self.image.functions = functions.into_iter().map(|(index, name)| (index, name.clone())).collect();
        self.image.functions.insert(0, (0, "start".to_owned()));
    }
}

fn is_call(op: Op) -> bool {
    matches!(op, Op::Jal | Op::Bgezal | Op::Bltzal)
}

fn means_main(code: &[Instruction], main: usize, is_global: bool) -> bool {
    if main == 0 || code.iter().any(|each| is_call(each.op) && each.imm == 0) {
        return true;
    }
    let from_top = reachable_from_top(code, main);
    let reached = || from_top.iter().map(|&index| code[index]);
    if from_top.contains(&main) || reached().any(|each| is_call(each.op) && each.imm as usize == main) {
        return false;
    }
    let returns = reached().any(|each| each.op == Op::Jr && each.s == RA);
    let is_jumped_to =
        |(index, each): (usize, &Instruction)| each.op.has_target() && each.imm == 0 && !from_top.contains(&index);
    is_global || returns || code.iter().enumerate().any(is_jumped_to)
}

/// Without going into calls, or on from `main`.
fn reachable_from_top(code: &[Instruction], main: usize) -> FxHashSet<usize> {
    let mut reached = FxHashSet::default();
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        if !reached.insert(index) || index == main {
            continue;
        }
        let Instruction { op, s, imm, .. } = code[index];
        if op.has_target() && !is_call(op) {
            pending.push(imm as usize);
        }
        let always_jumps = matches!(op, Op::J | Op::Jr) || op == Op::Bgez && s == 0;
        if !always_jumps && op != Op::End && !exits(code, index) {
            pending.push(index + 1);
        }
    }
    reached
}

/// Whether an instruction is the system call that ends the program.
fn exits(code: &[Instruction], index: usize) -> bool {
    // The number is set just before the call, or before its argument.
    const FURTHEST_BACK: usize = 4;
    let setting = code[..index].iter().rev().take(FURTHEST_BACK).find(|each| each.d == V0);
    code[index].op == Op::Syscall
        && setting.is_some_and(|each| each.s == 0 && matches!(each.imm, EXIT | EXIT_WITH_CODE))
}
