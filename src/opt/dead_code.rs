//! Dead-code elimination: removes what no effect depends on, be it instructions, block parameters or slots.
//!
//! ```text
//! a := x * y;  b := a + 1;  WRITE x   =>   WRITE x
//! ```
//!
//! Marking starts from the instructions that have effects, so values that only feed each other around a loop
//! go too. It assumes that a load has no effect, even from a bad address. The cost is linear.

use cranelift_entity::SecondaryMap;

use super::analysis::Context;
use crate::ir::{BlockId, Cfg, Function, Operand, SlotId, Value};

/// Where a value is defined: the block, and the index there.
#[derive(Clone, Copy, Default)]
enum Origin {
    /// By an instruction that stays in any case.
    #[default]
    Effect,
    Parameter(BlockId, u32),
    Inst(BlockId, u32),
}

pub fn run(function: &mut Function, context: Context) {
    let is_needed = mark(function, context);
    for block in function.blocks.values_mut() {
        block
            .insts
            .retain(|inst| inst.result.is_some_and(|result| is_needed[result]) || !context.is_removable(&inst.op));
    }
    function.retain_parameters(|parameter| is_needed[parameter]);
    empty_unused_slots(function);
}

fn mark(function: &Function, context: Context) -> SecondaryMap<Value, bool> {
    let mut origins = SecondaryMap::<Value, Origin>::with_capacity(function.values.len());
    // What effects and exits use is needed.
    let mut pending = Vec::new();
    for (id, block) in function.blocks.iter() {
        for (index, &parameter) in (0..).zip(&block.parameters) {
            origins[parameter] = Origin::Parameter(id, index);
        }
        for (index, inst) in (0..).zip(&block.insts) {
            if !context.is_removable(&inst.op) {
                inst.op.for_each_value(|value| pending.push(value));
            } else if let Some(result) = inst.result {
                origins[result] = Origin::Inst(id, index);
            }
        }
        pending.extend(block.exit.own_operands().filter_map(Operand::value));
    }

    // So is whatever a needed value is made from.
    let cfg = Cfg::new(function);
    let mut is_needed = SecondaryMap::<Value, bool>::with_capacity(function.values.len());
    while let Some(value) = pending.pop() {
        if is_needed[value] {
            continue;
        }
        is_needed[value] = true;
        match origins[value] {
            Origin::Inst(block, index) => {
                function.blocks[block].insts[index as usize].op.for_each_value(|operand| pending.push(operand));
            }
            Origin::Parameter(block, index) => {
                for &edge in cfg.incoming(block) {
                    pending.extend(function.arguments_on(edge)[index as usize].value());
                }
            }
            Origin::Effect => {}
        }
    }
    is_needed
}

/// Slots keep their numbers, which the facts about other functions refer to.
fn empty_unused_slots(function: &mut Function) {
    if function.slots.is_empty() {
        return;
    }
    let mut is_used = SecondaryMap::<SlotId, bool>::new();
    for block in function.blocks.values() {
        block.for_each_operand(|operand| {
            if let Operand::Slot(slot) = operand {
                is_used[slot] = true;
            }
        });
    }
    for (id, slot) in function.slots.iter_mut() {
        if !is_used[id] {
            slot.bytes = 0;
        }
    }
}
