//! Lays out a function's frame, its activation record, and decides where it is opened.
//!
//! From the stack pointer up: the convention's header, arguments for callees, scalars, saved registers, arrays.
//! Above the frame lie the function's own stack arguments. At `-O2`, a path that needs no frame, such as the base case
//! of a recursion, does not open one. That is called shrink-wrapping.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;

use super::legalise::Passing;
use super::{Target, Unit};
use crate::ir::{Block, Cfg, Element, Function, Operand, SlotId};
use crate::opt::Level;
use crate::target::registers::{Register, RegisterSet, Registers, members};

const WORD: u32 = 4;

#[derive(Default)]
pub struct Frame {
    pub bytes: u32,
    pub offsets: SecondaryMap<SlotId, i32>,
    /// With their offsets. The link register is among them if the function calls.
    pub saved: Vec<(Register, i32)>,
    /// What a call of the function may change.
    pub clobbers: RegisterSet,
    /// The labels of the blocks that start by opening the frame, and of all in which it is open.
    pub opened_in: FxHashSet<u32>,
    pub open_in: FxHashSet<u32>,
}

impl Frame {
    /// `function` has its registers. With `runs_once`, the target may say that nothing of the caller's needs saving.
    pub(super) fn plan<T: Target>(function: &mut Function, unit: &Unit<T>, passing: Passing, runs_once: bool) -> Frame {
        let registers = unit.registers();
        let writes: Vec<_> = function.blocks.values().map(|block| written_in(block, function, unit)).collect();
        let all_writes = writes.iter().fold(0, |all, one| all | one);
        let mut preserved = 1 << registers.link;
        if !(runs_once && T::OWNS_START_UP) {
            preserved |= registers.callee_saved;
        }

        let mut frame = Frame::default();
        frame.lay_out(function, registers, passing, all_writes & preserved);
        let result = function.result.map_or(0, |class| 1 << registers.result(class));
        frame.clobbers = (all_writes | result) & registers.caller_saved;
        if frame.bytes == 0 {
            return frame;
        }
        if unit.request.level < Level::O2 {
            frame.opened_in.insert(function.blocks[function.entry()].label);
            frame.open_in.extend(function.blocks.values().map(|block| block.label));
        } else {
            frame.find_open_blocks(function, &writes, preserved);
            frame.find_openings(function);
        }
        frame
    }

    /// Small things come first, so that an instruction's offset reaches them.
    fn lay_out(&mut self, function: &Function, registers: &Registers, passing: Passing, to_save: RegisterSet) {
        let mut top = registers.frame_header;
        let mut reserve = |bytes: u32, alignment: u32| {
            let start = top.next_multiple_of(alignment);
            top = start + bytes;
            start as i32
        };
        self.offsets.resize(function.slots.len());
        self.offsets[passing.outgoing] = reserve(function.slots[passing.outgoing].bytes, WORD);
        let mut slots: Vec<_> = function.slots.iter().filter(|(slot, _)| *slot != passing.outgoing).collect();
        slots.sort_by_key(|(_, slot)| slot.bytes);
        let (scalars, arrays) = slots.split_at(slots.partition_point(|(_, slot)| slot.bytes <= WORD));
        for &(id, slot) in scalars {
            self.offsets[id] = reserve(slot.bytes, slot.alignment);
        }
        for register in members(to_save) {
            let bytes = Element::of_class(registers.class_of(register)).bytes();
            self.saved.push((register, reserve(bytes, bytes)));
        }
        for &(id, slot) in arrays {
            self.offsets[id] = reserve(slot.bytes, slot.alignment);
        }
        if top > registers.frame_header {
            self.bytes = top.next_multiple_of(registers.frame_alignment);
        }
        self.offsets[passing.incoming] = (self.bytes + registers.frame_header) as i32;
    }

    /// The frame is open in each block that needs it, and in all that follow one. `writes` is by block.
    fn find_open_blocks(&mut self, function: &Function, writes: &[RegisterSet], preserved: RegisterSet) {
        let mut pending = Vec::new();
        for (id, block) in function.blocks.iter() {
            let mut uses_slot = false;
            block.for_each_operand(|operand| uses_slot |= matches!(operand, Operand::Slot(_)));
            if uses_slot || writes[id.index()] & preserved != 0 {
                pending.push(id);
            }
        }
        while let Some(id) = pending.pop() {
            if self.open_in.insert(function.blocks[id].label) {
                pending.extend(function.blocks[id].exit.targets());
            }
        }
    }

    /// It is opened on each edge from where it is closed to where it is open.
    fn find_openings(&mut self, function: &mut Function) {
        let cfg = Cfg::new(function);
        for &id in &cfg.order {
            let is_open = |block| self.open_in.contains(&function.blocks[block].label);
            if !is_open(id) {
                continue;
            }
            let closed: Vec<_> = cfg.incoming(id).iter().filter(|&&(source, _)| !is_open(source)).collect();
            if closed.len() == cfg.incoming(id).len() {
                self.opened_in.insert(function.blocks[id].label);
                continue;
            }
            for &(source, index) in closed {
                let opener = function.split_edge(source, index);
                self.opened_in.insert(function.blocks[opener].label);
            }
        }
    }
}

/// The registers that a block and its callees may change.
fn written_in<T: Target>(block: &Block, function: &Function, unit: &Unit<T>) -> RegisterSet {
    let mut written = 0;
    for inst in &block.insts {
        if let Some(result) = inst.result {
            written |= 1 << result.index();
        }
        if let Some(convention) = unit.convention(function, inst) {
            written |= convention.clobbers;
        }
    }
    written
}
