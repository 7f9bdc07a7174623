//! Linear-function test replacement: ends a loop on one of its pointers, when that leaves its counter with nothing
//! to do.
//!
//! ```text
//! p := p + 4;  i := i + 1;  IF i != n GOTO L   =>   p := p + 4;  IF p != end GOTO L
//! ```
//!
//! If `n` is far away, `end` wraps around, and the pointer meets it early. So either the ranges show that it is near,
//! or the loop is certain to run all its rounds. It then uses every address up to `end`, which so must exist.

use super::analysis::{Context, Limit, Origins, Ranges, all_cycles_end};
use crate::ir::BinaryOp::{Add, Mul, Sub};
use crate::ir::{Function, Loop, Loops, Operand, Relation};

pub fn run(function: &mut Function, context: Context) {
    let loops = Loops::normalised(function);
    let (origins, uses) = (Origins::new(function, &loops), function.use_counts());
    // Only a loop that may end early needs them.
    let mut ranges = None;
    for each in loops.inner_first() {
        let Some(limit @ Limit { counter, step, relation: Relation::Ne, bound, .. }) = origins.limit(function, each)
        else {
            continue;
        };
        // The increment uses the counter, and the test and the edge back use the increment.
        if (uses[counter.current], uses[counter.next]) != (1, 2) {
            continue;
        }
        let every_round = each.blocks.iter().filter(|&&block| loops.runs_every_round(each, block));
        let bases: Vec<Operand> = every_round
            .flat_map(|&block| &function.blocks[block].insts)
            .filter_map(|inst| Some(inst.op.address()?.base))
            .collect();
        let pointer = origins.counters(function, each).into_iter().find_map(|other| {
            let stride = other.step.bits().filter(|&stride| stride != 0 && stride.checked_rem(step) == Some(0))?;
            bases.contains(&other.current.into()).then_some((other, stride / step))
        });
        let Some((pointer, scale)) = pointer else { continue };
        let find_ranges = || Ranges::new(function, &loops.cfg, &loops.dominators);
        if runs_all_rounds(function, context, &origins, each)
            || end_is_near(ranges.get_or_insert_with(find_ranges), &limit, scale)
        {
            let distance = function.append(each.preheader, Sub, bound, counter.first);
            let bytes = function.append(each.preheader, Mul, distance, Operand::Int(scale));
            let end = function.append(each.preheader, Add, pointer.first, bytes);
            limit.replace(function, each, pointer.next, end);
        }
    }
}

/// Whether the counter meets its bound before a pointer that moves `scale` times as fast has gone all the way round.
fn end_is_near(ranges: &Ranges, limit: &Limit, scale: i32) -> bool {
    let (first, bound) = (ranges.of(limit.counter.first), ranges.of(limit.bound));
    let (from, to) = if limit.step > 0 { (first, bound) } else { (bound, first) };
    let (shortest, longest) = (to.low - from.high, to.high - from.low);
    limit.step.unsigned_abs() == 1
        && shortest > 0
        && longest.saturating_mul(scale.unsigned_abs().into()) <= u32::MAX.into()
}

/// Whether the test at the latch is the only thing that can end the loop, and no round is endless.
fn runs_all_rounds(function: &Function, context: Context, origins: &Origins, of: &Loop) -> bool {
    let loops = origins.loops;
    let inside: Vec<_> = of.blocks.iter().copied().filter(|&block| block != of.latch).collect();
    loops.exits(function, of).len() == 1
        && !of.insts(function).any(|inst| context.may_stop(&inst.op))
        && all_cycles_end(function, origins, &inside)
}
