//! Loop unrolling, of small innermost loops whose number of rounds is known when they start.
//!
//! ```text
//! do body while ++i != n   =>   while i != n - (n - i) % 4 { body; body; body; body };  the old loop for the rest
//! ```
//!
//! A loop with few rounds, all told, is replaced by that many copies. The program's size limits both.

use super::analysis::{Limit, Origins};
use crate::ir::{BinaryOp, BlockId, Edge, Exit, Function, Loop, Loops, Module, Op, Operand, Relation, Test};
use crate::target::Description;

/// A loop is replaced by its copies if it has at most this many rounds, and they come to at most that many instructions.
const MOST_ROUNDS: usize = 16;
const LARGEST_RESULT: usize = 200;
/// The largest loops that get four copies of their body, and two. In a larger one the test hardly counts.
const LARGEST_FOR_FOUR: usize = 28;
const LARGEST_FOR_TWO: usize = 44;
/// Even a program that is past the target's comfortable size may grow by this many instructions.
const LEAST_GROWTH: usize = 600;

/// How many instructions unrolling may add to a function for each that it has, in percent.
#[derive(Clone, Copy)]
pub struct Growth(usize);

impl Growth {
    pub fn allowed_in(module: &Module, target: &Description) -> Growth {
        let size: usize = module.functions.values().map(Function::size).sum();
        let instructions = target.comfortable_size.saturating_sub(size).max(LEAST_GROWTH);
        Growth(instructions * 100 / size.max(1))
    }

    fn room_in(self, function: &Function) -> usize {
        function.size() * self.0 / 100
    }
}

/// Innermost loops that count by one to a bound, the most deeply nested first.
fn candidates<'l>(function: &Function, loops: &'l Loops) -> Vec<(&'l Loop, Limit)> {
    let origins = Origins::new(function, loops);
    let innermost = loops.inner_first().filter(|each| each.height == 0 && !each.has_calls(function));
    let mut found: Vec<_> = innermost.filter_map(|each| Some((each, origins.limit(function, each)?))).collect();
    found.retain(|(_, limit)| limit.relation == Relation::Ne && limit.step.unsigned_abs() == 1);
    found.sort_by_key(|(each, _)| std::cmp::Reverse(each.depth));
    found
}

fn constant_rounds(limit: &Limit) -> Option<usize> {
    let distance = limit.bound.bits()?.wrapping_sub(limit.counter.first.bits()?);
    // The step is 1 or -1. A counter that starts at its bound goes all the way round.
    let rounds = distance.wrapping_mul(limit.step) as u32;
    (rounds > 0).then_some(rounds as usize)
}

/// Returns whether any loop was unrolled.
pub fn completely(function: &mut Function, growth: Growth) -> bool {
    let loops = Loops::normalised(function);
    let mut room = growth.room_in(function);
    let count = function.blocks.len();
    for (each, limit) in candidates(function, &loops) {
        let Some(rounds) = constant_rounds(&limit).filter(|&rounds| rounds <= MOST_ROUNDS) else { continue };
        let size = rounds * each.size(function);
        if size <= LARGEST_RESULT.min(room) {
            room -= size;
            let (first, last) = chain(function, each, &limit, rounds);
            function.blocks[last].exit.settle(limit.back_edge == 1);
            function.blocks[each.preheader].exit.edges_mut()[0].target = first;
        }
    }
    let changed = function.blocks.len() > count;
    if changed {
        super::ssa::repair(function);
    }
    changed
}

pub fn partly(function: &mut Function, growth: Growth) {
    let loops = Loops::normalised(function);
    let mut room = growth.room_in(function);
    let count = function.blocks.len();
    for (each, limit) in candidates(function, &loops) {
        let size = each.size(function);
        let factor = if size <= LARGEST_FOR_FOUR { 4 } else { 2 };
        let fits = size <= LARGEST_FOR_TWO && factor * size <= room;
        // Input and output take far longer than the test that would be saved.
        let uses_console = each.insts(function).any(|inst| matches!(inst.op, Op::Service(..)));
        let is_short = constant_rounds(&limit).is_some_and(|rounds| rounds < 2 * factor);
        if fits && !uses_console && !is_short {
            room -= factor * size;
            add_unrolled_loop(function, each, &limit, factor);
        }
    }
    if function.blocks.len() > count {
        super::ssa::repair(function);
    }
}

/// Makes copies of a loop's body that run one after another. Returns the first header and the last latch.
fn chain(function: &mut Function, of: &Loop, limit: &Limit, copies: usize) -> (BlockId, BlockId) {
    let latch_index = of.blocks.iter().position(|&block| block == of.latch).expect("a loop has its latch");
    let mut ends = Vec::new();
    for _ in 0..copies {
        let copy = function.copy_blocks(&of.blocks);
        ends.push((copy[0], copy[latch_index]));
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

/// Puts an unrolled loop in front of the original, which is left with the last few rounds.
fn add_unrolled_loop(function: &mut Function, of: &Loop, limit: &Limit, factor: usize) {
    let (start, bound) = (limit.counter.first, limit.bound);
    let (from, to, back_off) =
        if limit.step == 1 { (start, bound, BinaryOp::Sub) } else { (bound, start, BinaryOp::Add) };
    let rounds = function.append(of.preheader, BinaryOp::Sub, to, from);
    // The factor is a power of two. `middle` is where the counter is when the unrolled loop ends.
    let left_over = function.append(of.preheader, BinaryOp::And, rounds, Operand::Int(factor as i32 - 1));
    let middle = function.append(of.preheader, back_off, bound, left_over);

    let (first, last) = chain(function, of, limit, factor);
    // After the unrolled loop, the original's own test decides whether any rounds are left.
    let rest = function.new_block(function.blocks[of.latch].exit.clone(), function.blocks[of.latch].exit_line);
    function.blocks[rest].exit.for_each_operand_mut(|operand| {
        if *operand == limit.counter.next.into() {
            *operand = middle;
        }
    });
    let again = Edge { target: first, ..function.blocks[last].exit.edges()[limit.back_edge].clone() };
    function.blocks[last].exit =
        Exit::Branch(Test::new(Relation::Ne, limit.counter.next.into(), middle), [again, Edge::to(rest)]);
    // With too few rounds, the unrolled loop is skipped.
    let enter = function.blocks[of.preheader].exit.edges()[0].clone();
    function.blocks[of.preheader].exit =
        Exit::Branch(Test::new(Relation::Ne, start, middle), [Edge { target: first, ..enter.clone() }, enter]);
}
