//! Decides where a function's values live. This undoes most of the cost of the `alloca` style.
//!
//! A variable whose address is only loaded from and stored to becomes a register. A load of it is then free, if its
//! value is used up before the next store. So is a store, if its value has just been computed and has no other use.

use crate::lli::types::Types;
use crate::lli::{Function, Instruction, Opcode};

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub count: usize,
    /// The index of its last use, if all of them are in the block that defines it.
    pub last_in_block: Option<usize>,
    /// Whether it is an `alloca` that becomes a register.
    pub is_variable: bool,
    /// The variable whose register it shares.
    pub shares: Option<usize>,
}

/// For each local. Only `blocks` count.
pub fn plan(function: &Function, blocks: &[usize], types: &Types) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); function.locals.len()];
    let mut stored_types = vec![None; function.locals.len()];
    for &block in blocks {
        for (index, instruction) in function.blocks[block].instructions.iter().enumerate() {
            let Some(result) = instruction.result else { continue };
            usages[result].last_in_block = (instruction.opcode != Opcode::Phi).then_some(index);
            if let Opcode::Alloca(ty) = instruction.opcode {
                usages[result].is_variable = !types.is_aggregate(ty) && instruction.operands[0].number() == Some(1);
                stored_types[result] = Some(ty);
            }
        }
    }
    for &block in blocks {
        for (index, instruction) in function.blocks[block].instructions.iter().enumerate() {
            for (position, operand) in instruction.operands.iter().enumerate() {
                let Some(local) = operand.local() else { continue };
                let usage = &mut usages[local];
                usage.count += 1;
                let is_at_home = instruction.opcode != Opcode::Phi && function.block_at(operand) == block;
                usage.last_in_block = usage.last_in_block.filter(|_| is_at_home).map(|_| index);
                usage.is_variable &= match (instruction.opcode, position) {
                    (Opcode::Load, 0) => stored_types[local] == Some(instruction.ty),
                    (Opcode::Store, 1) => stored_types[local] == Some(instruction.operands[0].ty),
                    _ => false,
                };
            }
        }
    }
    for usage in usages.iter_mut().filter(|usage| usage.is_variable) {
        usage.last_in_block = None;
    }
    for &block in blocks {
        share_registers(&function.blocks[block].instructions, &mut usages);
    }
    usages
}

fn share_registers(instructions: &[Instruction], usages: &mut [Usage]) {
    let mut next_stores = rustc_hash::FxHashMap::default();
    for (index, instruction) in instructions.iter().enumerate().rev() {
        let variable =
            instruction.operands.last().and_then(|address| address.local()).filter(|&local| usages[local].is_variable);
        match (instruction.opcode, variable, instruction.result) {
            (Opcode::Store, Some(variable), _) => {
                next_stores.insert(variable, index);
                if let Some(value) = instruction.operands[0].local()
                    && index > 0
                    && instructions[index - 1].result == Some(value)
                    && usages[value].count == 1
                    && usages[value].last_in_block.is_some()
                {
                    usages[value].shares = Some(variable);
                }
            }
            (Opcode::Load, Some(variable), Some(value)) => {
                let next_store = next_stores.get(&variable).copied().unwrap_or(usize::MAX);
                if usages[value].last_in_block.is_some_and(|last| last <= next_store) {
                    usages[value].shares = Some(variable);
                }
            }
            _ => {}
        }
    }
}
