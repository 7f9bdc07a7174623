//! Loop canonicalisation: makes a loop that counts by one end on equality.
//!
//! ```text
//! i < n on entry;  L: …;  i := i + 1;  IF i < n GOTO L   =>   …;  IF i != n GOTO L
//! ```
//!
//! A branch can test that by itself, and it makes the number of rounds exactly `n - i`, which unrolling and test
//! replacement rely on. It assumes that a loop which would hang without doing anything that shows may as well end.

use super::analysis::{Limit, Origins, Range, Ranges};
use crate::ir::{BinaryOp, Function, Loop, Loops, Op, Operand, Relation, Test};

/// How many blocks above a loop are searched for the test that guards it, which keeps the pass linear.
const FURTHEST_SEARCH: usize = 64;

pub fn run(function: &mut Function) {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let limits: Vec<_> = loops.inner_first().filter_map(|each| Some((each, origins.limit(function, each)?))).collect();
    if limits.is_empty() {
        return;
    }
    let ranges = Ranges::new(function, &loops.cfg, &loops.dominators);
    for (each, limit) in limits {
        let Limit { counter, step, relation, bound, .. } = limit;
        // How far beyond the bound the counter is when the loop ends.
        let overshoot = match (step, relation) {
            (1, Relation::Lt) | (-1, Relation::Gt) => 0,
            (1, Relation::Le) | (-1, Relation::Ge) => step,
            _ => continue,
        };
        // A counter that starts beyond its bound would have to go all the way round to meet it.
        if !holds_on_entry(function, &loops, &ranges, each, Test::new(relation, counter.first, bound)) {
            continue;
        }
        if overshoot != 0 && can_reach_last_integer(function, &ranges, each, step) && !is_silent(function, &loops, each)
        {
            continue;
        }
        let end = function.append(each.preheader, BinaryOp::Add, bound, Operand::Int(overshoot));
        limit.replace(function, each, counter.next, end);
    }
}

fn holds_on_entry(function: &Function, loops: &Loops, ranges: &Ranges, of: &Loop, wanted: Test) -> bool {
    if Range::decide(wanted.op, [ranges.of(wanted.left), ranges.of(wanted.right)]) == Some(true) {
        return true;
    }
    let above = loops.dominators.upwards_from(of.preheader).take(FURTHEST_SEARCH);
    let mut known = above.filter_map(|block| function.entry_test(&loops.cfg, block));
    known.any(|test| test == wanted || test.mirrored() == wanted)
}

/// `i <= n` never fails if `n` is the largest integer.
fn can_reach_last_integer(function: &Function, ranges: &Ranges, of: &Loop, step: i32) -> bool {
    let last = if step > 0 { i32::MAX } else { i32::MIN };
    let compared = ranges.at(of.latch, function.blocks[of.latch].insts.len());
    compared.iter().all(|range| range.contains(last))
}

fn is_silent(function: &Function, loops: &Loops, of: &Loop) -> bool {
    loops.exits(function, of).len() == 1
        && !of.insts(function).any(|inst| matches!(inst.op, Op::Call(_) | Op::Service(..) | Op::Guard(..)))
}
