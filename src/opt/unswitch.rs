//! Loop unswitching: a test that comes out the same in every round chooses between two copies of the loop.
//!
//! ```text
//! while … { if (c) a; else b; }   =>   if (c) while … a;  else while … b;
//! ```
//!
//! Outer loops are tried first, and each nest loses one test in a run. The test is made even where the loop would not
//! have come to it, which is safe since a comparison cannot fault.

use cranelift_entity::SecondaryMap;

use super::analysis::Origins;
use super::room::Room;
use crate::ir::{Edge, Exit, Function, Loop, LoopId, Loops, Test};

/// In instructions. In a larger loop one test hardly counts.
const LARGEST_LOOP: usize = 100;

/// Returns whether any loop changed.
pub fn run(function: &mut Function, room: &mut Room) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let mut is_copied = SecondaryMap::<LoopId, bool>::new();
    for each in loops.inner_first().rev() {
        let size = each.size(function);
        if each.parent.is_some_and(|parent| is_copied[parent]) {
            is_copied[each.id] = true;
        } else if size <= LARGEST_LOOP
            && !each.has_calls(function)
            && let Some((index, test)) = invariant_test(function, &origins, each)
            && room.take(size)
        {
            unswitch(function, each, index, test);
            is_copied[each.id] = true;
        }
    }
    let changed = is_copied.values().any(|&is_copied| is_copied);
    if changed {
        super::ssa::repair(function);
    }
    changed
}

/// With the index of its block in the loop.
fn invariant_test(function: &Function, origins: &Origins, of: &Loop) -> Option<(usize, Test)> {
    of.blocks.iter().enumerate().find_map(|(index, &block)| {
        let Exit::Branch(test, _) = function.blocks[block].exit else { return None };
        (origins.is_invariant(test.left, of) && origins.is_invariant(test.right, of)).then_some((index, test))
    })
}

fn unswitch(function: &mut Function, of: &Loop, index: usize, test: Test) {
    let copy = function.copy_blocks(&of.blocks);
    function.blocks[of.blocks[index]].exit.settle(true);
    function.blocks[copy[index]].exit.settle(false);
    let to_original = of.way_in(function).clone();
    let to_copy = Edge { target: copy[0], ..to_original.clone() };
    function.blocks[of.preheader].exit = Exit::Branch(test, [to_original, to_copy]);
}
