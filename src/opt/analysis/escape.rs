//! Escape analysis: where the address of a local array can get to.
//!
//! An address is followed through arithmetic and block parameters, so `&a + 8` gives away `a` as `&a` does.

use cranelift_entity::SecondaryMap;

use crate::ir::{Exit, Function, Op, Operand, SlotId, Value};

/// The slots whose address is loaded from, or escapes: it is stored, passed or returned.
pub fn readable_slots(function: &Function) -> SecondaryMap<SlotId, bool> {
    let mut is_readable = SecondaryMap::new();
    if function.slots.is_empty() {
        return is_readable;
    }
    let mut made_from = SecondaryMap::<Value, Vec<Operand>>::new();
    let mut pending = Vec::new();
    for block in function.blocks.values() {
        for inst in &block.insts {
            match (&inst.op, inst.result) {
                (op, Some(result)) if op.is_arithmetic() => {
                    op.for_each_operand(|operand| made_from[result].push(operand))
                }
                (&Op::Store(_, value), _) => pending.push(value),
                (op, _) => op.for_each_operand(|operand| pending.push(operand)),
            }
        }
        if let Exit::Return(Some(value)) = block.exit {
            pending.push(value);
        }
        for edge in block.exit.edges() {
            for (&parameter, &argument) in function.blocks[edge.target].parameters.iter().zip(&edge.arguments) {
                made_from[parameter].push(argument);
            }
        }
    }
    while let Some(operand) = pending.pop() {
        match operand {
            Operand::Slot(slot) => is_readable[slot] = true,
            Operand::Value(value) => pending.append(&mut made_from[value]),
            _ => {}
        }
    }
    is_readable
}
