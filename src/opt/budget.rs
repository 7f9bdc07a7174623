//! Spots the rare function that would take minutes to optimise. Its program is compiled at `-O0`.
//!
//! SSA form and register allocation take time for each block that each value lives through, and the allocator
//! also for each pair of blocks that use one value.

use cranelift_entity::SecondaryMap;

use crate::ir::{FuncId, Function, Module, Value};

/// About ten seconds.
const MOST_WORK: u64 = 50_000_000;
const PAIRS_FOR_ONE_STEP: u64 = 100;
/// A function with no more blocks than this is not looked at.
const FEW_BLOCKS: usize = 1_000;

pub fn too_large_to_optimise(module: &Module) -> Option<FuncId> {
    let is_too_large = |function: &Function| function.blocks.len() > FEW_BLOCKS && work(function) > MOST_WORK;
    module.functions.iter().find(|(_, function)| is_too_large(function)).map(|(id, _)| id)
}

fn work(function: &Function) -> u64 {
    // The first and the last block that mention each value, and how many do.
    let mut mentions = SecondaryMap::<Value, Option<(u64, u64, u64)>>::new();
    for (number, block) in (0..).zip(function.blocks.values()) {
        let mut note = |value: Value| {
            let (_, last, count) = mentions[value].get_or_insert((number, number, 1));
            *count += u64::from(std::mem::replace(last, number) != number);
        };
        block.defined_values().for_each(&mut note);
        block.for_each_operand(|operand| operand.value().into_iter().for_each(&mut note));
    }
    mentions.values().flatten().map(|(first, last, count)| last - first + count * count / PAIRS_FOR_ONE_STEP).sum()
}
