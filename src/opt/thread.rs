//! Jump threading: where the way into a block decides its branch, that way gets a copy without the branch.
//!
//! ```text
//! A: GOTO C;  C: r := PHI(A: 1, B: x);  IF r != 0 GOTO D   =>   A: GOTO D
//! ```
//!
//! This undoes the 0 or 1 that an inlined predicate or a flag carries. Only small blocks are copied.

use crate::ir::{Exit, Function, Loops, Test};

/// In instructions. That is about what the branch and its flag cost.
const LARGEST_COPY: usize = 4;

pub fn run(function: &mut Function) {
    let loops = Loops::new(function);
    let count = function.blocks.len();
    for &id in &loops.cfg.order {
        let Exit::Branch(test, _) = function.blocks[id].exit else { continue };
        // A second way into a loop would stop it being one.
        let closes_cycle = loops.cfg.predecessors(id).any(|source| loops.cfg.is_backward(source, id));
        if closes_cycle || function.blocks[id].insts.len() > LARGEST_COPY {
            continue;
        }
        for &(source, index) in loops.cfg.incoming(id) {
            let passed = |operand| function.blocks[id].substitute(operand, function.arguments_on((source, index)));
            if let Some(outcome) = (Test { left: passed(test.left), right: passed(test.right), ..test }).outcome() {
                let copy = function.copy_blocks(&[id])[0];
                function.blocks[copy].exit.settle(outcome);
                function.blocks[source].exit.edges_mut()[index].target = copy;
            }
        }
    }
    if function.blocks.len() > count {
        super::ssa::repair(function);
    }
}
