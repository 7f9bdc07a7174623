//! Spots the rare function that would take minutes to optimise, and brings its program down to `-O0`.
//!
//! SSA form and register allocation take time for each block that each value lives through, and the allocator
//! also for each pair of blocks that use one value.

use cranelift_entity::SecondaryMap;

use super::Level;
use crate::ir::{Function, Module, Value};

/// About ten seconds.
const MOST_WORK: u64 = 50_000_000;
const PAIRS_FOR_ONE_STEP: u64 = 100;

pub fn affordable(module: &Module, level: Level) -> Level {
    let is_too_large = |function: &Function| function.blocks.len() > 1_000 && work(function) > MOST_WORK;
    if level > Level::O0 && module.functions.values().any(is_too_large) { Level::O0 } else { level }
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
