//! Index-set splitting: a loop that compares its counter with a fixed value becomes two, one for each outcome.
//!
//! ```text
//! for (; i < n; i++) if (i < m) a; else b;   =>   for (; i < min(m, n); i++) a;  for (; i < n; i++) b;
//! ```
//!
//! It works on innermost loops that count up by one. Each loses one test in a run.

use super::analysis::{Limit, Origins, Relations};
use super::room::Room;
use crate::ir::{BinaryOp, BlockId, Class, Edge, Exit, Function, Loop, Loops, Operand, Relation, Test};

/// In instructions. In a larger loop one test hardly counts.
const LARGEST_LOOP: usize = 100;

/// The first count at which a test of the counter fails, as an operand and a constant to add to it.
type End = (Operand, i32);

/// A branch that goes one way until the counter comes to `end`, and the other way from there on.
struct Turn {
    /// Of its block, in the loop.
    index: usize,
    early_outcome: bool,
    end: End,
}

/// Returns whether any loop changed.
pub fn run(function: &mut Function, room: &mut Room) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let is_suitable = |each: &&Loop| {
        each.height == 0 && each.blocks.len() > 1 && each.size(function) <= LARGEST_LOOP && !each.has_calls(function)
    };
    let suitable: Vec<_> = loops.inner_first().filter(is_suitable).collect();
    if suitable.is_empty() {
        return false;
    }
    let relations = Relations::new(function, &origins);
    let mut plans = Vec::new();
    for each in suitable {
        if let Some(limit @ Limit { step: 1, relation, bound, counter, .. }) = origins.limit(function, each)
            && limit.is_ordering()
            && let Some(turn) = find_turn(function, &origins, &relations, each, &limit)
            && relations.holds_on_entry(function, each, Test::new(relation, counter.first, bound))
            && limit.passes_bound(function, &origins, &relations, each)
            && room.take(each.size(function))
        {
            plans.push((each, limit, turn));
        }
    }
    for (each, limit, turn) in &plans {
        split(function, each, limit, turn);
    }
    if !plans.is_empty() {
        super::ssa::repair(function);
    }
    !plans.is_empty()
}

fn end_of(relations: &Relations, relation: Relation, bound: Operand) -> Option<End> {
    match relation {
        Relation::Lt => Some((bound, 0)),
        Relation::Le if !relations.ranges.of(bound).contains(i32::MAX) => Some((bound, 1)),
        _ => None,
    }
}

fn find_turn(function: &Function, origins: &Origins, relations: &Relations, of: &Loop, limit: &Limit) -> Option<Turn> {
    let counter = limit.counter.current.into();
    of.blocks.iter().enumerate().find_map(|(index, &block)| {
        let Exit::Branch(test, _) = function.blocks[block].exit else { return None };
        let test = if test.left == counter { test } else { test.mirrored() };
        let BinaryOp::Compare(relation) = test.op else { return None };
        if test.left != counter || !origins.is_invariant(test.right, of) {
            return None;
        }
        let early_outcome = matches!(relation, Relation::Lt | Relation::Le);
        let end = end_of(relations, if early_outcome { relation } else { relation.negated() }, test.right)?;
        Some(Turn { index, early_outcome, end })
    })
}

/// Puts a copy for the early rounds in front of the original, which is left with the late ones.
fn split(function: &mut Function, of: &Loop, limit: &Limit, turn: &Turn) {
    let early = function.copy_blocks(&of.blocks);
    function.blocks[early[turn.index]].exit.settle(turn.early_outcome);
    function.blocks[of.blocks[turn.index]].exit.settle(!turn.early_outcome);

    let to_late = of.way_in(function).clone();
    let to_early = Edge { target: early[0], ..to_late.clone() };
    let (choice, middle) = end_of_early_rounds(function, of.preheader, limit, turn);
    let has_early_rounds = Test::new(Relation::Lt, limit.counter.first, middle);
    function.blocks[choice].exit = Exit::Branch(has_early_rounds, [to_early, to_late]);

    let early_latch = early[of.index_of(of.latch)];
    let rest = limit.copy_test(function, of, middle);
    let again = function.blocks[early_latch].exit.edges()[limit.back_edge].clone();
    let goes_on = Test::new(Relation::Lt, limit.counter.next.into(), middle);
    function.blocks[early_latch].exit = Exit::Branch(goes_on, [again, Edge::to(rest)]);
}

/// Whichever comes first, the turn or the loop's end. That is the parameter of a new block, to which `block` leads.
fn end_of_early_rounds(function: &mut Function, block: BlockId, limit: &Limit, turn: &Turn) -> (BlockId, Operand) {
    let ends = [turn.end, (limit.bound, (limit.relation == Relation::Le).into())];
    let ends = ends.map(|(bound, more)| function.append(block, BinaryOp::Add, bound, Operand::Int(more)));
    let join = function.new_block(Exit::Return(None), function.blocks[block].exit_line);
    let earlier = function.new_value(Class::Int);
    function.blocks[join].parameters.push(earlier);
    let edges = ends.map(|end| Edge { target: join, arguments: vec![end] });
    function.blocks[block].exit = Exit::Branch(Test::new(limit.relation, ends[0], limit.bound), edges);
    (join, earlier.into())
}
