//! Makes a loop that counts by one end on equality.
//!
//! ```text
//! i < n on entry;  L: …;  i := i + 1;  IF i < n GOTO L   =>   …;  IF i != n GOTO L
//! ```
//!
//! That is one MIPS instruction instead of two, and it makes the number of rounds exactly `n - i`, which
//! unrolling and test replacement rely on.

use super::analysis::{Limit, Origins, Range, Ranges};
use crate::ir::{BinaryOp, Function, Loop, Loops, Op, Operand, Relation, Test};

pub fn run(function: &mut Function) {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let limits: Vec<_> = loops.inner_first().filter_map(|each| Some((each, origins.limit(function, each)?))).collect();
    if limits.is_empty() {
        return;
    }
    let ranges = Ranges::new(function, &loops.cfg, &loops.dominators);
    for (each, limit @ Limit { counter, step, relation, bound, .. }) in limits {
        let (is_strict, furthest) = match (step, relation) {
            (1, Relation::Lt | Relation::Le) => (relation == Relation::Lt, i32::MAX),
            (-1, Relation::Gt | Relation::Ge) => (relation == Relation::Gt, i32::MIN),
            _ => continue,
        };
        // `i <= n` never fails if n is the largest integer. Only a loop that would then hang silently may end.
        let can_be_endless = !is_strict
            && ranges
                .at(each.latch, function.blocks[each.latch].insts.len())
                .iter()
                .all(|range| range.contains(furthest));
        if holds_on_entry(function, &loops, &ranges, each, Test::new(relation, counter.first, bound))
            && (!can_be_endless || is_silent(function, &loops, each))
        {
            let end =
                function.append(each.preheader, BinaryOp::Add, bound, Operand::Int(if is_strict { 0 } else { step }));
            limit.replace(function, each, counter.next, end);
        }
    }
}

fn holds_on_entry(function: &Function, loops: &Loops, ranges: &Ranges, of: &Loop, wanted: Test) -> bool {
    const FURTHEST_SEARCH: usize = 64;
    let dominators =
        std::iter::successors(Some(of.preheader), |&block| loops.dominators.parent(block)).take(FURTHEST_SEARCH);
    let mut known =
        dominators.filter_map(|block| function.entry_test(&loops.cfg, block)).flat_map(|test| [test, test.mirrored()]);
    Range::decide(wanted.op, [ranges.of(wanted.left), ranges.of(wanted.right)]) == Some(true)
        || known.any(|test| test == wanted)
}

fn is_silent(function: &Function, loops: &Loops, of: &Loop) -> bool {
    loops.exits(function, of).len() == 1
        && !of.insts(function).any(|inst| matches!(inst.op, Op::Call(_) | Op::Service(..) | Op::Guard(..)))
}
