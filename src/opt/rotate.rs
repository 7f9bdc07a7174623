//! Loop rotation: moves a loop's test to its bottom, and leaves a copy in front.
//!
//! ```text
//! L: IF i >= n GOTO E;  body;  GOTO L   =>   IF i >= n GOTO E;  L: body;  IF i < n GOTO L
//! ```
//!
//! Each round then has one branch and no jump, and code can be hoisted to a place that runs only if the body does.

use cranelift_entity::EntityRef;

use crate::ir::{BlockId, Edge, Exit, Function, Loops};

/// In instructions. A longer header is more than a test, and not worth its copy.
const LARGEST_TEST: usize = 24;

pub fn run(function: &mut Function) {
    let loops = Loops::normalised(function);
    let count = function.blocks.len();
    for each in loops.inner_first() {
        // A copy that was made for an inner loop is in no loop that `loops` knows, but going there is not leaving.
        let is_outside = |block: BlockId| block.index() < count && !loops.contains(each, block);
        let leaves = |block| function.blocks[block].exit.targets().any(is_outside);
        if leaves(each.header) && !leaves(each.latch) && function.blocks[each.header].insts.len() <= LARGEST_TEST {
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
