//! Removes what no effect depends on: instructions, block parameters and slots.
//!
//! ```text
//! a := x * y;  b := a + 1;  WRITE x   =>   WRITE x
//! ```
//!
//! Marking starts from the instructions that have effects, so values that only feed each other around a loop
//! go too. The cost is linear.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::analysis::Context;
use crate::ir::{BlockId, Cfg, Function, Operand, SlotId, Value};

#[derive(Clone, Copy, Default)]
enum Origin {
    #[default]
    Unknown,
    Parameter(BlockId, u32),
    Inst(BlockId, u32),
}

pub fn run(function: &mut Function, context: Context) {
    let mut origins = SecondaryMap::<Value, Origin>::with_capacity(function.values.len());
    let mut pending = Vec::new();
    for (id, block) in function.blocks.iter() {
        (0..).zip(&block.parameters).for_each(|(index, &parameter)| origins[parameter] = Origin::Parameter(id, index));
        for (index, inst) in (0..).zip(&block.insts) {
            match inst.result.filter(|_| context.is_removable(&inst.op)) {
                Some(result) => origins[result] = Origin::Inst(id, index),
                None if context.is_removable(&inst.op) => {}
                None => inst.op.for_each_operand(|operand| pending.extend(operand.value())),
            }
        }
        pending.extend(block.exit.own_operands().filter_map(Operand::value));
    }

    let cfg = Cfg::new(function);
    let mut is_needed = SecondaryMap::<Value, bool>::with_capacity(function.values.len());
    while let Some(value) = pending.pop() {
        match origins[value] {
            _ if std::mem::replace(&mut is_needed[value], true) => {}
            Origin::Inst(block, index) => function.blocks[block].insts[index as usize]
                .op
                .for_each_operand(|operand| pending.extend(operand.value())),
            Origin::Parameter(block, index) => {
                let argument = |&(source, edge): &(BlockId, usize)| {
                    function.blocks[source].exit.edges()[edge].arguments[index as usize].value()
                };
                pending.extend(cfg.incoming(block).iter().filter_map(argument));
            }
            Origin::Unknown => {}
        }
    }

    for block in function.blocks.values_mut() {
        block
            .insts
            .retain(|inst| inst.result.is_some_and(|result| is_needed[result]) || !context.is_removable(&inst.op));
    }
    function.retain_parameters(|parameter| is_needed[parameter]);
    empty_unused_slots(function);
}

/// Slots keep their numbers, which the facts about other functions refer to.
fn empty_unused_slots(function: &mut Function) {
    if function.slots.is_empty() {
        return;
    }
    let mut is_used: PrimaryMap<SlotId, bool> = function.slots.keys().map(|_| false).collect();
    for block in function.blocks.values() {
        block.for_each_operand(|operand| {
            if let Operand::Slot(slot) = operand {
                is_used[slot] = true;
            }
        });
    }
    function.slots.iter_mut().filter(|(slot, _)| !is_used[*slot]).for_each(|(_, slot)| slot.bytes = 0);
}
