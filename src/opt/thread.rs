//! Jump threading: where the way into a block decides its branch, that way gets a copy without the branch.
//!
//! ```text
//! A: GOTO C;  C: r := PHI(A: 1, B: x);  IF r != 0 GOTO D   =>   A: GOTO D
//! A: IF i >= n GOTO C;  …;  C: IF i < n GOTO D;  E: …      =>   A: IF i >= n GOTO E
//! ```
//!
//! This undoes the 0 or 1 that an inlined predicate or a flag carries, and the test that asks why a loop has ended.
//! Only small blocks are copied.

use super::analysis::{Origins, Relations};
use crate::ir::{BlockId, Exit, Function, Loops};

/// In instructions. That is about what the branch and its flag cost.
const LARGEST_COPY: usize = 4;

/// Returns whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let loops = Loops::normalised(function);
    let joins: Vec<_> =
        loops.cfg.order.iter().copied().filter(|&block| is_worth_copying(function, &loops, block)).collect();
    if joins.is_empty() {
        return false;
    }
    let origins = Origins::new(function, &loops);
    let relations = Relations::new(function, &origins);
    let mut decided = Vec::new();
    for join in joins {
        let Exit::Branch(test, ref edges) = function.blocks[join].exit else { continue };
        for &edge in loops.cfg.incoming(join) {
            // A second way back would hide that a loop counts.
            if let Some(outcome) = relations.decide_on_edge(function, test, edge)
                && !loops.cfg.is_backward(join, edges[usize::from(!outcome)].target)
            {
                decided.push((edge, join, outcome));
            }
        }
    }
    // Going backwards, a block is copied with the short cuts that its own edges have got.
    for &((source, index), join, outcome) in decided.iter().rev() {
        let copy = function.copy_blocks(&[join])[0];
        function.blocks[copy].exit.settle(outcome);
        function.blocks[source].exit.edges_mut()[index].target = copy;
    }
    if !decided.is_empty() {
        super::ssa::repair(function);
    }
    !decided.is_empty()
}

fn is_worth_copying(function: &Function, loops: &Loops, id: BlockId) -> bool {
    let block = &function.blocks[id];
    // A second way into a loop would stop it being one.
    let closes_cycle = loops.cfg.predecessors(id).any(|source| loops.cfg.is_backward(source, id));
    let is_join = loops.cfg.incoming(id).len() > 1 && !closes_cycle;
    is_join && matches!(block.exit, Exit::Branch(..)) && block.insts.len() <= LARGEST_COPY
}
