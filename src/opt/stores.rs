//! Removes a store that nothing can read: one that its block overwrites, or one to a local array that is never read.
//!
//! ```text
//! g := 1;  g := 2   =>   g := 2
//! ```
//!
//! Each block is swept once, backwards, with a short list of the places that are about to be overwritten.

use super::analysis::{Context, readable_slots};
use crate::ir::{Address, Function, Op, Region};

const MOST_REMEMBERED: usize = 24;

pub fn run(function: &mut Function, context: Context) {
    let read_slots = readable_slots(function);
    for block in function.blocks.values_mut() {
        let mut overwritten: Vec<Address> = Vec::new();
        let mut is_dead = vec![false; block.insts.len()];
        for (inst, is_dead) in block.insts.iter().zip(&mut is_dead).rev() {
            match inst.op {
                Op::Store(place, _) => {
                    *is_dead =
                        overwritten.contains(&place) || matches!(place.region, Region::Slot(slot) if !read_slots[slot]);
                    if !*is_dead && overwritten.len() < MOST_REMEMBERED {
                        overwritten.push(place);
                    }
                }
                ref other => overwritten.retain(|place| !context.may_read(other, place)),
            }
        }
        let mut is_dead = is_dead.into_iter();
        block.insts.retain(|_| is_dead.next() != Some(true));
    }
}
