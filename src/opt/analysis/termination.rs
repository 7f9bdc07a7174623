//! Termination analysis: shows that a loop ends, by finding a counter that heads for a bound.
//!
//! It assumes that a loop does not count on its counter overflowing, as `i <= n` does to go on for ever if `n` is the
//! largest integer. A loop that is endless in any other way is never taken to end.

use super::Origins;
use crate::ir::{BinaryOp, BlockId, Exit, Function, Loop, Operand, Relation, Test};

/// Whether control cannot go round for ever among these blocks. The loops need not be normalised.
pub fn all_cycles_end(function: &Function, origins: &Origins, blocks: &[BlockId]) -> bool {
    let loops = origins.loops;
    let closes_finite_loop = |source: BlockId, target: BlockId| {
        loops.around(target).next().is_some_and(|each| {
            each.header == target && each.latch == source && !each.blocks.is_empty() && ends(function, origins, each)
        })
    };
    blocks.iter().all(|&source| {
        let mut backward = function.blocks[source].exit.targets().filter(|&to| loops.cfg.is_backward(source, to));
        backward.all(|target| closes_finite_loop(source, target))
    })
}

/// Whether every round makes a test that must fail in the end.
fn ends(function: &Function, origins: &Origins, of: &Loop) -> bool {
    let loops = origins.loops;
    if function.blocks[of.latch].exit.targets().filter(|&target| target == of.header).count() > 1 {
        return false;
    }
    if origins.limit(function, of).is_some_and(|limit| limit.constant_rounds().is_some()) {
        return true;
    }
    let counters = origins.counters(function, of);
    let must_fail = |Test { op, left, right }: Test| {
        let tested = counters.iter().find(|each| left == each.current.into() || left == each.next.into());
        let Some(Operand::Int(step)) = tested.map(|counter| counter.step) else { return false };
        // A bound at the very end is written only to make a loop endless.
        let heads_for_bound = match op {
            BinaryOp::Compare(Relation::Lt | Relation::Le) => step > 0 && right != Operand::Int(i32::MAX),
            BinaryOp::Compare(Relation::Gt | Relation::Ge) => step < 0 && right != Operand::Int(i32::MIN),
            // An odd step comes to every integer.
            BinaryOp::Compare(Relation::Ne) => step % 2 != 0,
            _ => false,
        };
        heads_for_bound && origins.is_invariant(right, of)
    };
    loops.exits(function, of).into_iter().any(|(block, way_out)| {
        let Exit::Branch(test, _) = function.blocks[block].exit else { return false };
        let goes_on = test.when(way_out != 0);
        loops.runs_every_round(of, block) && goes_on.is_some_and(|test| must_fail(test) || must_fail(test.mirrored()))
    })
}
