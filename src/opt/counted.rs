//! Loop canonicalisation: makes a loop end on equality, where the count at which it ends can be computed cheaply.
//!
//! ```text
//! i < n on entry;  L: …;  i := i + 1;  IF i < n GOTO L   =>   …;  IF i != n GOTO L
//! ```
//!
//! A branch can test that by itself, and it makes the number of rounds exactly `n - i`, which unrolling and test
//! replacement rely on. It assumes that a loop which would hang without doing anything that shows may as well end.
//! Other branches go the same way, by [`equalities`].

use super::analysis::{Limit, Origins, Relations};
use super::equalities;
use crate::ir::BinaryOp::{Add, And, Sub};
use crate::ir::Operand::{self, Int};
use crate::ir::{Exit, Function, Loop, Loops, Relation, Test};

pub fn run(function: &mut Function) {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let mut limits: Vec<_> =
        loops.inner_first().filter_map(|each| Some((each, origins.limit(function, each)?))).collect();
    limits.retain(|(_, limit)| limit.is_ordering());
    if limits.is_empty() {
        return;
    }
    let relations = Relations::new(function, &origins);
    limits.retain(|(each, limit)| {
        // A longer step takes a few instructions in front of the loop, which only an innermost one makes up for.
        let stride = limit.step.unsigned_abs();
        let is_cheap = stride == 1 || stride.is_power_of_two() && each.height == 0;
        // A counter that starts beyond its bound would have to go all the way round to meet it.
        let starts_within = Test::new(limit.relation, limit.counter.first, limit.bound);
        limit.constant_rounds().is_some()
            || is_cheap
                && relations.holds_on_entry(function, each, starts_within)
                && limit.passes_bound(function, &origins, &relations, each)
    });
    // Once the loops end on equality, their counters are no longer known to be in order with anything.
    for (block, simpler) in equalities::find(function, &relations) {
        if let Exit::Branch(test, _) = &mut function.blocks[block].exit {
            *test = simpler;
        }
    }
    for (each, limit) in limits {
        let end = last_count(function, each, &limit);
        limit.replace(function, each, limit.counter.next, end);
    }
}

/// Computes where the counter is when the loop ends.
fn last_count(function: &mut Function, of: &Loop, limit: &Limit) -> Operand {
    let Limit { counter, step, relation, bound, .. } = *limit;
    let mut compute = |op, left, right| function.append(of.preheader, op, left, right);
    if let Some(rounds) = limit.constant_rounds() {
        return compute(Add, counter.first, Int(step.wrapping_mul(rounds as i32)));
    }
    let is_strict = matches!(relation, Relation::Lt | Relation::Gt);
    let first_beyond = compute(Add, bound, Int(if is_strict { 0 } else { step.signum() }));
    if step.unsigned_abs() == 1 {
        return first_beyond;
    }
    // It goes on from there to a whole number of steps from where it started.
    let (from, to, onward) =
        if step > 0 { (first_beyond, counter.first, Add) } else { (counter.first, first_beyond, Sub) };
    let back = compute(Sub, to, from);
    let overshoot = compute(And, back, Int(step.wrapping_abs().wrapping_sub(1)));
    compute(onward, first_beyond, overshoot)
}
