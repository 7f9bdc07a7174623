//! Lays out a function's frame, and decides where it is opened.
//!
//! From the stack pointer up: the convention's header, arguments for callees, scalars, saved registers, arrays.
//! Above the frame lie the function's own stack arguments. With optimisation, a path that needs no frame, such
//! as the base case of a recursion, does not open one.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;

use super::legalise::Passing;
use super::{Target, Unit};
use crate::ir::{Block, Cfg, Function, Operand, SlotId};
use crate::opt::Level;
use crate::target::registers::{FIRST_FLOAT, Register, RegisterSet, members};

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
        let registers = T::REGISTERS;
        let written = |block: &Block| {
            let each = block.insts.iter().map(|inst| {
                inst.result.map_or(0, |result| 1 << result.index())
                    | unit.convention(function, inst).map_or(0, |convention| convention.clobbers)
            });
            each.fold(0, |all, one| all | one)
        };
        let writes: Vec<RegisterSet> = function.blocks.values().map(written).collect();
        let all_writes = writes.iter().fold(0, |all, one| all | one);
        let preserved = 1 << registers.link | if runs_once && T::OWNS_START_UP { 0 } else { registers.callee_saved };

        let (mut offsets, mut saved) = (SecondaryMap::with_capacity(function.slots.len()), Vec::new());
        let mut top = registers.frame_header;
        let mut reserve = |bytes: u32, alignment: u32| {
            top = top.next_multiple_of(alignment) + bytes;
            (top - bytes) as i32
        };
        offsets[passing.outgoing] = reserve(function.slots[passing.outgoing].bytes, 4);
        let mut slots: Vec<_> = function.slots.iter().filter(|(slot, _)| *slot != passing.outgoing).collect();
        slots.sort_by_key(|(_, slot)| slot.bytes);
        let (scalars, arrays) = slots.split_at(slots.partition_point(|(_, slot)| slot.bytes <= 4));
        scalars.iter().for_each(|(id, slot)| offsets[*id] = reserve(slot.bytes, 4));
        for register in members(all_writes & preserved) {
            let bytes = if register < FIRST_FLOAT { 4 } else { registers.saved_float_bytes };
            saved.push((register, reserve(bytes, bytes)));
        }
        arrays.iter().for_each(|(id, slot)| offsets[*id] = reserve(slot.bytes, 4));
        let bytes = if top == registers.frame_header { 0 } else { top.next_multiple_of(registers.frame_alignment) };
        offsets[passing.incoming] = (bytes + registers.frame_header) as i32;

        let result = function.result.map_or(0, |class| 1 << registers.results[class as usize]);
        let clobbers = (all_writes | result) & registers.caller_saved;
        let mut frame =
            Frame { bytes, offsets, saved, clobbers, opened_in: FxHashSet::default(), open_in: FxHashSet::default() };
        if bytes > 0 && unit.request.level < Level::O2 {
            frame.opened_in.insert(function.blocks[function.entry()].label);
            frame.open_in.extend(function.blocks.values().map(|block| block.label));
        } else if bytes > 0 {
            frame.open_late(function, writes.into_iter().map(|writes| writes & preserved != 0));
        }
        frame
    }

    /// The frame is open in each block that needs it, and in all that follow one.
    fn open_late(&mut self, function: &mut Function, changes_saved_register: impl Iterator<Item = bool>) {
        let uses_slot = |block: &Block| {
            let mut found = false;
            block.for_each_operand(|operand| found |= matches!(operand, Operand::Slot(_)));
            found
        };
        let in_need = function
            .blocks
            .iter()
            .zip(changes_saved_register)
            .filter(|((_, block), changes)| *changes || uses_slot(block));
        let mut pending: Vec<_> = in_need.map(|((id, _), _)| id).collect();
        while let Some(id) = pending.pop() {
            if self.open_in.insert(function.blocks[id].label) {
                pending.extend(function.blocks[id].exit.targets());
            }
        }
        let cfg = Cfg::new(function);
        for &id in &cfg.order {
            let is_open = |block| self.open_in.contains(&function.blocks[block].label);
            let closed: Vec<_> = cfg.incoming(id).iter().filter(|&&(source, _)| !is_open(source)).collect();
            if is_open(id) && closed.len() == cfg.incoming(id).len() {
                self.opened_in.insert(function.blocks[id].label);
            } else if is_open(id) {
                for &(source, index) in closed {
                    let opener = function.split_edge(source, index);
                    self.opened_in.insert(function.blocks[opener].label);
                }
            }
        }
    }
}
