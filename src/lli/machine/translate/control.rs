//! The instructions that end a block, and the moves that its edges make for `phi`s.

use rustc_hash::FxHashSet;

use super::Translator;
use crate::lli::machine::{Op, Target};
use crate::lli::{Instruction, Opcode, Operand, Predicate};

impl<'m> Translator<'m, '_> {
    /// Whether an instruction is a comparison that only the branch after it uses, and that the branch can make itself.
    pub(super) fn is_part_of_branch(&self, instructions: &[Instruction], index: usize) -> bool {
        let [comparison, branch] = &instructions[index..] else { return false };
        let Opcode::Compare(Predicate(holds_for)) = comparison.opcode else { return false };
        let has_sign = self.module.types.bits(comparison.operands[0].ty).is_some_and(|bits| bits > 1);
        has_sign
            && holds_for & Predicate::UNSIGNED == 0
            && branch.opcode == Opcode::Branch
            && branch.operands[0].local() == comparison.result
            && comparison.result.is_some_and(|local| self.usages[local].count == 1)
    }

    pub(super) fn terminator(&mut self, block: usize) {
        let instructions = &self.function.blocks[block].instructions;
        let terminator = &instructions[instructions.len() - 1];
        let operands = &terminator.operands;
        // Each edge to a block with `phi`s gets a label of its own, and its moves come after the terminator.
        let mut edges = Vec::new();
        let mut edge = |this: &mut Self, label: &Operand| {
            let to = this.function.block_at(label);
            if this.function.blocks[to].instructions[0].opcode != Opcode::Phi {
                return to as Target;
            }
            this.labels.push(0);
            edges.push((this.labels.len() - 1, to));
            this.labels.len() as Target - 1
        };
        let op = match (terminator.opcode, &operands[..]) {
            (Opcode::Branch, [label]) => {
                let to = self.function.block_at(label);
                self.move_for_phis(block, to);
                Op::Jump { to: to as Target }
            }
            (Opcode::Branch, [test, yes, no]) => {
                let (yes, no) = (edge(self, yes), edge(self, no));
                match instructions.len().checked_sub(2).filter(|&index| self.is_part_of_branch(instructions, index)) {
                    Some(index) => self.compare_and_branch(&instructions[index], yes, no),
                    None => Op::IfEqualTo { a: self.source(test, 1), c: 0, yes: no, no: yes },
                }
            }
            (Opcode::Switch, [value, default, cases @ ..]) => {
                let mut table = Vec::new();
                for [case, label] in cases.as_chunks().0 {
                    table.push((case.number().expect("the reader has checked it"), edge(self, label)));
                }
                table.sort_unstable();
                let default = edge(self, default);
                self.code.switches.push((table, default));
                Op::Switch { a: self.source(value, 1), table: self.code.switches.len() as u32 - 1 }
            }
            (Opcode::Return, [value]) => Op::Return { a: self.source(value, 1) },
            // So that a `void @main` exits with 0.
            (Opcode::Return, _) => {
                let d = self.scratch(1);
                self.emit(Op::Constant { d, c: 0 });
                Op::Return { a: d }
            }
            _ => Op::Unreachable,
        };
        self.emit(op);
        for (label, to) in edges {
            self.labels[label] = self.code.ops.len() as Target;
            self.move_for_phis(block, to);
            self.emit(Op::Jump { to: to as Target });
        }
    }

    /// Every signed comparison is `<` or `==`, with its operands or its targets exchanged.
    fn compare_and_branch(&mut self, comparison: &'m Instruction, mut yes: Target, mut no: Target) -> Op {
        let (Opcode::Compare(Predicate(mut holds_for)), [left, right]) = (comparison.opcode, &comparison.operands[..])
        else {
            unreachable!("it is a comparison")
        };
        if holds_for.count_ones() == 2 {
            holds_for ^= Predicate::LESS | Predicate::EQUAL | Predicate::GREATER;
            (yes, no) = (no, yes);
        }
        let a = self.source(left, 1);
        match (holds_for, self.small_constant(right)) {
            (Predicate::EQUAL, Some(c)) => Op::IfEqualTo { a, c, yes, no },
            (Predicate::LESS, Some(c)) => Op::IfLessThan { a, c, yes, no },
            (_, Some(c)) if c < i32::MAX => Op::IfLessThan { a, c: c + 1, yes: no, no: yes },
            (Predicate::EQUAL, _) => Op::IfEqual { a, b: self.source(right, 2), yes, no },
            (Predicate::LESS, _) => Op::IfLess { a, b: self.source(right, 2), yes, no },
            _ => Op::IfLess { a: self.source(right, 2), b: a, yes, no },
        }
    }

    /// The `phi`s of a block take their values all at once.
    fn move_for_phis(&mut self, from: usize, to: usize) {
        let mut moves = Vec::new();
        for phi in self.function.blocks[to].instructions.iter().take_while(|each| each.opcode == Opcode::Phi) {
            let mut entries = phi.operands.as_chunks().0.iter();
            let [value, _] =
                entries.find(|[_, label]| self.function.block_at(label) == from).expect("each edge has an entry");
            moves.push((phi, value));
        }
        let results: FxHashSet<_> = moves.iter().map(|(phi, _)| phi.result).collect();
        let needs_copies = moves.len() > 1 && moves.iter().any(|(_, value)| results.contains(&value.local()));
        for (position, &(phi, value)) in moves.iter().enumerate() {
            let d = if needs_copies { self.numbered(self.frame_size + position) } else { self.destination(phi) };
            self.move_to(d, value);
        }
        for (position, &(phi, _)) in moves.iter().enumerate().filter(|_| needs_copies) {
            let (d, a) = (self.destination(phi), self.numbered(self.frame_size + position));
            self.emit(Op::Move { d, a });
        }
    }

    /// Replaces labels with addresses. A jump to a jump goes straight on, and one to a branch becomes that branch.
    pub(super) fn resolve_labels(&mut self, first_op: usize, first_switch: usize) {
        // An empty loop is a jump to itself.
        const MOST_HOPS: usize = 8;
        let mut addresses = self.labels.clone();
        for address in &mut addresses {
            for _ in 0..MOST_HOPS {
                let Op::Jump { to } = self.code.ops[*address as usize] else { break };
                *address = self.labels[to as usize];
            }
        }
        let resolve = |target: &mut Target| *target = addresses[*target as usize];
        for op in &mut self.code.ops[first_op..] {
            match op {
                Op::Jump { to } => resolve(to),
                Op::IfLess { yes, no, .. }
                | Op::IfEqual { yes, no, .. }
                | Op::IfLessThan { yes, no, .. }
                | Op::IfEqualTo { yes, no, .. } => {
                    resolve(yes);
                    resolve(no);
                }
                _ => {}
            }
        }
        for (cases, default) in &mut self.code.switches[first_switch..] {
            resolve(default);
            for (_, target) in cases {
                resolve(target);
            }
        }
        for index in first_op..self.code.ops.len() {
            let Op::Jump { to } = self.code.ops[index] else { continue };
            let target = self.code.ops[to as usize];
            if matches!(target, Op::IfLess { .. } | Op::IfEqual { .. } | Op::IfLessThan { .. } | Op::IfEqualTo { .. }) {
                self.code.ops[index] = target;
            }
        }
    }
}
