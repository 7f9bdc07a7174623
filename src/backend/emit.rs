//! Walks a function's blocks in order and has the target write them: which edges need a jump is decided here.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::writer::{Label, Writer};
use super::{Target, Unit};
use crate::ir::{BlockId, Exit, Fault, FuncId, Function, Inst, Op, Operand, Test};
use crate::opt::Level;

/// Writes one target's instructions. Operands are registers, or constants that the target said it can encode.
pub trait Emitter<'a> {
    fn out(&mut self) -> &mut Writer<'a>;
    fn start_function(&mut self);
    fn open_frame(&mut self);
    /// Any instruction but a guard.
    fn instruction(&mut self, inst: &Inst);
    /// Goes to `target` if the test comes out as `outcome`.
    fn branch(&mut self, test: Test, outcome: bool, target: Label);
    /// Copies a register if the test comes out as `outcome`. Returns whether the machine can, without a branch.
    fn copy_if(&mut self, _test: Test, _outcome: bool, _to: Operand, _from: Operand) -> bool {
        false
    }
    fn jump(&mut self, target: Label);
    fn leave(&mut self, result: Option<Operand>, closes_frame: bool);
    fn fault(&mut self, fault: Fault, line: u32);
}

/// A jump to a block of no more instructions than this is replaced with a copy of the block: tail duplication.
const LARGEST_TAIL: usize = 5;
/// The guards of one line lie close together, so only the last few are searched for a report that can be shared.
const RECENT_FAULTS: usize = 8;

struct Walk<'f, E> {
    emitter: E,
    function: &'f Function,
    frame: &'f Frame,
    copies_tails: bool,
    /// Where guards go when they fail, in order of first use.
    faults: Vec<((Fault, u32), Label)>,
    /// Where each label lies and each conditional branch starts, in instructions.
    places: FxHashMap<Label, usize>,
    branches: Vec<(usize, Label)>,
    /// For each conditional branch in order, whether it is too far from its target.
    is_far: Vec<bool>,
}

/// Returns the text and its number of instructions.
pub fn function<T: Target>(unit: &Unit<T>, id: FuncId, function: &Function, frame: &Frame) -> (String, usize) {
    let write = |is_far| {
        let mut walk = Walk {
            emitter: unit.target.emitter(Writer::new(unit.request.source, unit.data, id, function), frame),
            function,
            frame,
            copies_tails: unit.request.level == Level::O2,
            faults: Vec::new(),
            places: FxHashMap::default(),
            branches: Vec::new(),
            is_far,
        };
        walk.run();
        walk
    };
    let mut walk = write(Vec::new());
    // Branch relaxation. Lengthening branches can at most double a distance, so one more try is enough.
    let reach = unit.request.target.branch_reach;
    if walk.emitter.out().instructions >= reach {
        let is_far = walk.branches.iter().map(|(start, target)| start.abs_diff(walk.places[target]) >= reach / 2);
        walk = write(is_far.collect());
    }
    let out = walk.emitter.out();
    (std::mem::take(&mut out.text), out.instructions)
}

/// The block that is written after this one.
fn following(block: BlockId) -> BlockId {
    BlockId::new(block.index() + 1)
}

impl<'a, E: Emitter<'a>> Walk<'_, E> {
    fn label(&mut self, block: BlockId) -> Label {
        Label(self.emitter.out().id, self.function.blocks[block].label)
    }

    fn place(&mut self, label: Label) {
        let out = self.emitter.out();
        out.place(label);
        self.places.insert(label, out.instructions);
    }

    fn run(&mut self) {
        self.emitter.start_function();
        let is_jumped_to = self.jump_targets();
        let mut blocks = self.function.blocks.iter();
        while let Some((id, block)) = blocks.next() {
            if is_jumped_to[id.index()] {
                let label = self.label(id);
                self.place(label);
            }
            if self.frame.opened_in.contains(&block.label) {
                self.emitter.open_frame();
            }
            self.instructions(id);
            let next = following(id);
            let is_only_way_to_next = is_jumped_to.get(next.index()) == Some(&false);
            if self.copies_tails && is_only_way_to_next && self.absorb(id, next) {
                blocks.next();
            } else {
                self.exit(id, next);
            }
        }
        for ((fault, line), label) in std::mem::take(&mut self.faults) {
            self.place(label);
            self.emitter.fault(fault, line);
        }
    }

    /// For each block, whether it needs a label.
    fn jump_targets(&self) -> Vec<bool> {
        let mut is_jumped_to = vec![false; self.function.blocks.len()];
        for (id, block) in self.function.blocks.iter() {
            for target in block.exit.targets().filter(|&target| target != following(id)) {
                is_jumped_to[target.index()] = true;
                // A copied tail jumps where its original falls through.
                if matches!(block.exit, Exit::Jump(_)) && self.is_copied_tail(target) {
                    for onward in self.function.blocks[target].exit.targets() {
                        is_jumped_to[onward.index()] = true;
                    }
                }
            }
        }
        is_jumped_to
    }

    /// Whether a jump to this block is better replaced with the block itself.
    fn is_copied_tail(&self, id: BlockId) -> bool {
        let block = &self.function.blocks[id];
        self.copies_tails
            && block.insts.len() <= LARGEST_TAIL
            && !matches!(block.exit, Exit::Jump(_))
            && !self.frame.opened_in.contains(&block.label)
            && block.insts.iter().all(|inst| inst.op.is_quiet())
    }

    /// If-conversion: if a block's branch only jumps over one copy in `next`, writes both as a conditional copy.
    fn absorb(&mut self, id: BlockId, next: BlockId) -> bool {
        let (skipped, after) = (&self.function.blocks[next], following(next));
        let Exit::Branch(test, [yes, no]) = &self.function.blocks[id].exit else { return false };
        let [Inst { result: Some(to), op: Op::Copy(from @ (Operand::Value(_) | Operand::Int(0))), .. }] =
            skipped.insts[..]
        else {
            return false;
        };
        self.emitter.out().at_line(self.function.blocks[id].exit_line);
        [[next, after], [after, next]].contains(&[yes.target, no.target])
            && skipped.exit.targets().eq([after])
            && !self.frame.opened_in.contains(&skipped.label)
            && self.emitter.copy_if(*test, yes.target == next, to.into(), from)
    }

    fn instructions(&mut self, id: BlockId) {
        for inst in &self.function.blocks[id].insts {
            self.emitter.out().at_line(inst.line);
            match inst.op {
                Op::Guard(test, fault) => {
                    let label = self.fault_label(fault, inst.line);
                    self.branch(test, false, label);
                }
                _ => self.emitter.instruction(inst),
            }
        }
    }

    fn fault_label(&mut self, fault: Fault, line: u32) -> Label {
        let mut recent = self.faults.iter().rev().take(RECENT_FAULTS);
        if let Some(&(_, label)) = recent.find(|(key, _)| *key == (fault, line)) {
            return label;
        }
        let label = self.emitter.out().new_label();
        self.faults.push(((fault, line), label));
        label
    }

    /// `next` is the block that will be written after this one.
    fn exit(&mut self, id: BlockId, next: BlockId) {
        let block = &self.function.blocks[id];
        match block.exit {
            Exit::Jump(ref edge) if edge.target == next => {}
            Exit::Jump(ref edge) if self.is_copied_tail(edge.target) => {
                self.instructions(edge.target);
                self.exit(edge.target, next);
            }
            Exit::Jump(ref edge) => self.jump(edge.target),
            Exit::Branch(test, [ref yes, ref no]) => {
                self.emitter.out().at_line(block.exit_line);
                // If neither follows, the earlier one is probably the top of a loop, and gets the single branch.
                let outcome = no.target == next || yes.target != next && yes.target <= no.target;
                let (taken, other) = if outcome { (yes.target, no.target) } else { (no.target, yes.target) };
                if taken != other {
                    let label = self.label(taken);
                    self.branch(test, outcome, label);
                }
                if other != next {
                    self.jump(other);
                }
            }
            Exit::Return(result) => {
                self.emitter.out().at_line(block.exit_line);
                self.emitter.leave(result, self.frame.open_in.contains(&block.label));
            }
        }
    }

    fn jump(&mut self, target: BlockId) {
        let label = self.label(target);
        self.emitter.jump(label);
    }

    fn branch(&mut self, test: Test, outcome: bool, target: Label) {
        let is_far = self.is_far.get(self.branches.len()) == Some(&true);
        self.branches.push((self.emitter.out().instructions, target));
        if is_far {
            let beyond = self.emitter.out().new_label();
            self.emitter.branch(test, !outcome, beyond);
            self.emitter.jump(target);
            self.emitter.out().place(beyond);
        } else {
            self.emitter.branch(test, outcome, target);
        }
    }
}
