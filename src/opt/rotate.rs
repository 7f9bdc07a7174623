//! Loop rotation: moves a loop's test to its bottom, and leaves a copy in front.
//!
//! ```text
//! L: IF i >= n GOTO E;  body;  GOTO L   =>   IF i >= n GOTO E;  L: body;  IF i < n GOTO L
//! ```
//!
//! Each round then has one branch and no jump, and code can be hoisted to a place that runs only if the body does.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::analysis::Origins;
use crate::ir::{BlockId, Edge, Exit, Function, Loop};

/// In instructions. A longer header is more than a test, and not worth its copy.
const LARGEST_TEST: usize = 24;

pub fn run(function: &mut Function) {
    let loops = super::flow::with_preheaders(function);
    let origins = Origins::new(function, &loops);
    let counting = loops.inner_first().filter(|each| is_counted_only_at_top(function, &origins, each));
    let counts_at_top: FxHashSet<_> = counting.map(|each| each.id).collect();
    let count = function.blocks.len();
    for each in loops.inner_first() {
        // A copy that was made for an inner loop is in no loop that `loops` knows, but going there is not leaving.
        let is_outside = |block: BlockId| block.index() < count && !loops.contains(each, block);
        let leaves = |block| function.blocks[block].exit.targets().any(is_outside);
        let is_better_at_bottom = !leaves(each.latch) || counts_at_top.contains(&each.id);
        if leaves(each.header) && is_better_at_bottom && function.blocks[each.header].insts.len() <= LARGEST_TEST {
            let copy = function.add_block(function.blocks[each.header].clone());
            if let Exit::Jump(Edge { target, .. }) = &mut function.blocks[each.preheader].exit {
                *target = copy;
            }
        }
    }
    if function.blocks.len() > count {
        super::ssa::repair(function);
    }
}

/// A loop that ends in `if (…) break;` has a test at its bottom already, but later passes need the counter's there.
fn is_counted_only_at_top(function: &Function, origins: &Origins, of: &Loop) -> bool {
    let Exit::Branch(test, _) = function.blocks[of.header].exit else { return false };
    let is_bounded = |counter| {
        [test, test.mirrored()].iter().any(|test| test.left == counter && origins.is_invariant(test.right, of))
    };
    of.header != of.latch
        && origins.limit(function, of).is_none()
        && origins.counters(function, of).iter().any(|counter| is_bounded(counter.current.into()))
}
