//! Loop unrolling, of small innermost loops that count to a bound.
//!
//! ```text
//! do body while ++i != n   =>   while i != n - (n - i) % 4 { body; body; body; body };  the old loop for the rest
//! ```
//!
//! A loop with few rounds, all told, is replaced by that many copies. The program's size limits both.

use super::analysis::{Limit, Origins, Relations};
use super::room::Room;
use crate::ir::{BinaryOp, BlockId, Edge, Exit, Function, Loop, Loops, Operand, Relation, Test};

/// A loop is replaced by its copies if it has at most this many rounds, of at most that many instructions in all.
const MOST_ROUNDS: usize = 32;
const LARGEST_RESULT: usize = 300;
/// How many copies of its body a loop gets, if it has at most so many instructions. Beyond, the test hardly counts.
const FACTORS: [(usize, usize); 3] = [(8, 14), (4, 44), (2, 88)];

/// The mask for a longer step might not fit in an instruction.
const LONGEST_STEP: u32 = 1 << 12;

/// Copies of a loop's body that run one after another: the first header, and the last latch.
pub(super) type Chain = (BlockId, BlockId);

/// Innermost loops that count to a bound, the most deeply nested first.
fn candidates<'l>(function: &Function, loops: &'l Loops) -> Vec<(&'l Loop, Limit)> {
    let origins = Origins::new(function, loops);
    let innermost = loops.inner_first().filter(|each| each.height == 0 && !each.has_calls(function));
    let mut found: Vec<_> = innermost.filter_map(|each| Some((each, origins.limit(function, each)?))).collect();
    found.sort_by_key(|(each, _)| std::cmp::Reverse(each.depth));
    found
}

/// Returns whether any loop was unrolled.
pub fn completely(function: &mut Function, room: &mut Room) -> bool {
    let loops = Loops::normalised(function);
    let count = function.blocks.len();
    for (each, limit) in candidates(function, &loops) {
        let Some(rounds) = limit.constant_rounds().filter(|&rounds| rounds <= MOST_ROUNDS) else { continue };
        let size = rounds * each.size(function);
        if size <= LARGEST_RESULT && room.take(size) {
            each.way_in(function).target = last_rounds(function, each, &limit, rounds);
        }
    }
    let changed = function.blocks.len() > count;
    if changed {
        super::ssa::repair(function);
    }
    changed
}

/// Returns whether any loop was unrolled.
pub fn partly(function: &mut Function, room: &mut Room) -> bool {
    let loops = Loops::normalised(function);
    let count = function.blocks.len();
    let candidates = candidates(function, &loops);
    if candidates.is_empty() {
        return false;
    }
    let origins = Origins::new(function, &loops);
    let relations = Relations::new(function, &origins);
    let mut plans = Vec::new();
    for (each, limit) in candidates {
        let size = each.size(function);
        let rounds = limit.constant_rounds();
        if is_resumed_search(function, &origins, each, &limit) {
            continue;
        }
        let suits = |&(factor, largest): &(usize, usize)| {
            size <= largest
                && rounds.is_none_or(|rounds| rounds >= 2 * factor)
                && (rounds.is_some() || is_exact(&limit) || limit.can_stop_early(function, &relations, each, factor))
        };
        let left_over = |factor: usize| rounds.map_or(0, |rounds| rounds % factor);
        let mut factors = FACTORS.into_iter().filter(suits).map(|(factor, _)| factor);
        if let Some(factor) = factors.find(|&factor| room.take((factor + left_over(factor)) * size)) {
            plans.push((each, limit, factor));
        }
    }
    for (each, limit, factor) in plans {
        match limit.constant_rounds() {
            Some(rounds) => unroll_constant(function, each, &limit, factor, rounds),
            None if is_exact(&limit) => unroll_exact(function, each, &limit, factor),
            None => {
                let unrolled = chain(function, each, &limit, factor);
                put_in_front(function, each, &limit, factor, unrolled);
            }
        }
    }
    let changed = function.blocks.len() > count;
    if changed {
        super::ssa::repair(function);
    }
    changed
}

/// Whether a loop can be left by the side, and starts where it stopped the time before. Such a search shares its
/// way among all the rounds of the loop around it, so it is too short to pay for working out what is left over.
fn is_resumed_search(function: &Function, origins: &Origins, of: &Loop, limit: &Limit) -> bool {
    let (Some(parent), Operand::Value(first)) = (of.parent, limit.counter.first) else { return false };
    let around = &origins.loops.all[parent];
    let is_carried = origins.block_of(first.into()).is_some_and(|block| {
        origins.loops.contains(around, block) && function.blocks[block].parameters.contains(&first)
    });
    is_carried
        && origins.counters(function, around).iter().all(|counter| counter.current != first)
        && origins.loops.exits(function, of).len() > 1
}

/// Whether the loop ends on equality, and a mask can tell how far its last few rounds go.
fn is_exact(limit: &Limit) -> bool {
    limit.relation == Relation::Ne
        && limit.step.unsigned_abs().is_power_of_two()
        && limit.step.unsigned_abs() <= LONGEST_STEP
}

fn chain(function: &mut Function, of: &Loop, limit: &Limit, copies: usize) -> Chain {
    let mut ends = Vec::new();
    for _ in 0..copies {
        let copy = function.copy_blocks(&of.blocks);
        ends.push((copy[0], copy[of.index_of(of.latch)]));
    }
    // Each latch but the last goes straight on to the next header.
    for pair in ends.windows(2) {
        let [(_, latch), (next_header, _)] = [pair[0], pair[1]];
        let exit = &mut function.blocks[latch].exit;
        exit.edges_mut()[limit.back_edge].target = next_header;
        exit.settle(limit.back_edge == 0);
    }
    (ends[0].0, ends[copies - 1].1)
}

/// Makes copies that run the loop to its end, and returns the first header.
fn last_rounds(function: &mut Function, of: &Loop, limit: &Limit, rounds: usize) -> BlockId {
    let (first, last) = chain(function, of, limit, rounds);
    function.blocks[last].exit.settle(limit.back_edge == 1);
    first
}

/// Makes a chain a loop, which goes on while the counter stands in `relation` to `middle`, and then takes `onward`.
fn close(function: &mut Function, limit: &Limit, (first, last): Chain, test: (Relation, Operand), onward: Edge) {
    let (relation, middle) = test;
    let again = Edge { target: first, ..function.blocks[last].exit.edges()[limit.back_edge].clone() };
    function.blocks[last].exit = Exit::Branch(Test::new(relation, limit.counter.next.into(), middle), [again, onward]);
}

/// With too few rounds, the unrolled loop is skipped.
fn enter_if(function: &mut Function, of: &Loop, test: Test, unrolled: BlockId) {
    let to_original = of.way_in(function).clone();
    let to_unrolled = Edge { target: unrolled, ..to_original.clone() };
    function.blocks[of.preheader].exit = Exit::Branch(test, [to_unrolled, to_original]);
}

/// With a known number of rounds, those that are left over need no loop.
fn unroll_constant(function: &mut Function, of: &Loop, limit: &Limit, factor: usize, rounds: usize) {
    let left_over = rounds % factor;
    let counted = Operand::Int(limit.step.wrapping_mul((rounds - left_over) as i32));
    let middle = function.append(of.preheader, BinaryOp::Add, limit.counter.first, counted);
    let edges = function.blocks[of.latch].exit.edges().to_vec();
    let onward = match left_over {
        0 => edges[1 - limit.back_edge].clone(),
        _ => Edge { target: last_rounds(function, of, limit, left_over), ..edges[limit.back_edge].clone() },
    };
    let unrolled = chain(function, of, limit, factor);
    close(function, limit, unrolled, (Relation::Ne, middle), onward);
    of.way_in(function).target = unrolled.0;
}

/// The original is left with the last few rounds.
fn unroll_exact(function: &mut Function, of: &Loop, limit: &Limit, factor: usize) {
    let (start, bound) = (limit.counter.first, limit.bound);
    let (from, to, back_off) =
        if limit.step > 0 { (start, bound, BinaryOp::Sub) } else { (bound, start, BinaryOp::Add) };
    let distance = function.append(of.preheader, BinaryOp::Sub, to, from);
    // The factor is a power of two. `middle` is where the counter is when the unrolled loop ends.
    let left_over =
        function.append(of.preheader, BinaryOp::And, distance, Operand::Int(factor as i32 * limit.step.abs() - 1));
    let middle = function.append(of.preheader, back_off, bound, left_over);

    let unrolled = chain(function, of, limit, factor);
    let rest = limit.copy_test(function, of, middle);
    close(function, limit, unrolled, (Relation::Ne, middle), Edge::to(rest));
    enter_if(function, of, Test::new(Relation::Ne, start, middle), unrolled.0);
}

/// For any loop that [`Limit::can_stop_early`]. The chain does `factor` rounds, for as long as so many are left.
pub(super) fn put_in_front(function: &mut Function, of: &Loop, limit: &Limit, factor: usize, unrolled: Chain) {
    let reach = Operand::Int(limit.step * (factor as i32 - 1));
    let early_bound = function.append(of.preheader, BinaryOp::Sub, limit.bound, reach);
    let rest = limit.copy_test(function, of, limit.counter.next.into());
    close(function, limit, unrolled, (limit.relation, early_bound), Edge::to(rest));
    enter_if(function, of, Test::new(limit.relation, limit.counter.first, early_bound), unrolled.0);
}
