//! Spots the rare function that would take minutes to optimise. Its program is compiled at `-O0`.
//!
//! SSA form and register allocation take time for each block that each value lives through, and the allocator
//! also for each pair of blocks that use one value.

use cranelift_entity::SecondaryMap;

use crate::ir::{FuncId, Function, Module, Value};

/// In steps of one value through one block. This many take about ten seconds.
const MOST_WORK: u64 = 50_000_000;
/// A pair of blocks takes about a hundredth of the time of a step.
const PAIRS_FOR_ONE_STEP: u64 = 100;
/// A function with no more blocks than this is not looked at.
const FEW_BLOCKS: usize = 1_000;

pub fn too_large_to_optimise(module: &Module) -> Option<FuncId> {
    let is_too_large = |function: &Function| function.blocks.len() > FEW_BLOCKS && work(function) > MOST_WORK;
    module.functions.iter().find(|(_, function)| is_too_large(function)).map(|(id, _)| id)
}

/// The numbers of the first and the last block that mention a value, and how many blocks do.
#[derive(Clone, Copy)]
struct Mentions {
    first: u64,
    last: u64,
    count: u64,
}

fn work(function: &Function) -> u64 {
    let mut all = SecondaryMap::<Value, Option<Mentions>>::new();
    for (number, block) in (0..).zip(function.blocks.values()) {
        let mut note = |value: Value| {
            let mentions = all[value].get_or_insert(Mentions { first: number, last: number, count: 1 });
            if mentions.last != number {
                mentions.last = number;
                mentions.count += 1;
            }
        };
        for value in block.defined_values() {
            note(value);
        }
        block.for_each_value(note);
    }
    let steps = |&Mentions { first, last, count }: &Mentions| last - first + count * count / PAIRS_FOR_ONE_STEP;
    all.values().flatten().map(steps).sum()
}
