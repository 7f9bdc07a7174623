//! Dead-store elimination: removes a store that its block overwrites, or one to a local array that is never read.
//!
//! ```text
//! g := 1;  g := 2   =>   g := 2
//! ```
//!
//! Each block is swept once, backwards, with a short list of the places that are about to be overwritten. It assumes
//! that nobody looks at memory once a check has stopped the program.

use rustc_hash::FxHashSet;

use super::analysis::Context;
use crate::ir::{Address, Function, Op, Region};

/// Each instruction is checked against the whole list, so this keeps the cost linear.
const MOST_REMEMBERED: usize = 24;

pub fn run(function: &mut Function, context: Context) {
    let loaded = loaded_regions(function);
    for block in function.blocks.values_mut() {
        let mut overwritten: Vec<Address> = Vec::new();
        let mut kept = Vec::with_capacity(block.insts.len());
        for inst in block.insts.drain(..).rev() {
            if let Op::Store(place, _) = inst.op {
                let is_never_read = matches!(place.region, Region::Slot(_))
                    && !context.escapes(place.region)
                    && !loaded.contains(&place.region);
                if is_never_read || overwritten.contains(&place) {
                    continue;
                }
                if overwritten.len() < MOST_REMEMBERED {
                    overwritten.push(place);
                }
            } else {
                overwritten.retain(|place| !context.may_read(&inst.op, place));
            }
            kept.push(inst);
        }
        kept.reverse();
        block.insts = kept;
    }
}

fn loaded_regions(function: &Function) -> FxHashSet<Region> {
    let mut loaded = FxHashSet::default();
    for inst in function.insts() {
        if let Op::Load(address) = inst.op {
            loaded.insert(address.region);
        }
    }
    loaded
}
