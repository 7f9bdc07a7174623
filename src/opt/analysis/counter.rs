//! Basic induction variables: recognises a loop's counters, and the test on one of them that ends the loop.

use cranelift_entity::SecondaryMap;

use super::Relations;
use crate::ir::{BinaryOp, BlockId, Exit, Function, Loop, Loops, Operand, Relation, Test, Value};

/// Where each value comes from, in a function whose loops are normalised.
pub struct Origins<'a> {
    pub loops: &'a Loops,
    blocks: SecondaryMap<Value, Option<BlockId>>,
    binary: SecondaryMap<Value, Option<(BinaryOp, Operand, Operand)>>,
}

/// A parameter of a loop's header that grows by the same amount in each round.
#[derive(Clone, Copy)]
pub struct Counter {
    pub current: Value,
    /// `current + step`, which is handed to the next round.
    pub next: Value,
    pub first: Operand,
    pub step: Operand,
}

/// The loop goes on while `counter.next relation bound`, tested at its latch.
#[derive(Clone, Copy)]
pub struct Limit {
    pub counter: Counter,
    pub step: i32,
    pub relation: Relation,
    pub bound: Operand,
    /// Which of the latch's two edges leads back.
    pub back_edge: usize,
}

impl<'a> Origins<'a> {
    pub fn new(function: &Function, loops: &'a Loops) -> Origins<'a> {
        Origins { loops, blocks: function.defining_blocks(), binary: function.binary_definitions() }
    }

    /// A value that was made since counts as varying.
    pub fn is_invariant(&self, operand: Operand, of: &Loop) -> bool {
        operand.value().is_none_or(|value| self.blocks[value].is_some_and(|block| !self.loops.contains(of, block)))
    }

    /// The operator and the operands, if a binary operation defines it.
    pub fn definition(&self, operand: Operand) -> Option<(BinaryOp, Operand, Operand)> {
        self.binary[operand.value()?]
    }

    pub fn block_of(&self, operand: Operand) -> Option<BlockId> {
        self.blocks[operand.value()?]
    }

    pub fn counters(&self, function: &Function, of: &Loop) -> Vec<Counter> {
        let arguments = |from: BlockId| {
            function.blocks[from].exit.edges().iter().find(|edge| edge.target == of.header).map(|edge| &edge.arguments)
        };
        let (Some(entering), Some(returning)) = (arguments(of.preheader), arguments(of.latch)) else {
            return Vec::new();
        };
        let mut counters = Vec::new();
        for (index, &current) in function.blocks[of.header].parameters.iter().enumerate() {
            let Operand::Value(next) = returning[index] else { continue };
            let step = match self.binary[next] {
                Some((BinaryOp::Add, own, step) | (BinaryOp::Add, step, own)) if own == current.into() => step,
                _ => continue,
            };
            if self.is_invariant(step, of) {
                counters.push(Counter { current, next, first: entering[index], step });
            }
        }
        counters
    }

    pub fn limit(&self, function: &Function, of: &Loop) -> Option<Limit> {
        let Exit::Branch(test, edges) = &function.blocks[of.latch].exit else { return None };
        let back_edge = edges.iter().position(|edge| edge.target == of.header)?;
        if self.loops.contains(of, edges[1 - back_edge].target) {
            return None;
        }
        let goes_on = test.when(back_edge == 0)?;
        for counter in self.counters(function, of) {
            let test = if goes_on.left == counter.next.into() { goes_on } else { goes_on.mirrored() };
            if let (BinaryOp::Compare(relation), Operand::Int(step)) = (test.op, counter.step)
                && test.left == counter.next.into()
                && self.is_invariant(test.right, of)
            {
                return Some(Limit { counter, step, relation, bound: test.right, back_edge });
            }
        }
        None
    }
}

impl Limit {
    /// Whether the counter heads for its bound, and the loop ends once it has passed that.
    pub fn is_ordering(&self) -> bool {
        match self.relation {
            Relation::Lt | Relation::Le => self.step > 0,
            Relation::Gt | Relation::Ge => self.step < 0,
            Relation::Eq | Relation::Ne => false,
        }
    }

    /// The number of rounds, if both ends are constants and the counter does not wrap.
    pub fn constant_rounds(&self) -> Option<usize> {
        let (first, step) = (i64::from(self.counter.first.bits()?), i64::from(self.step));
        let distance = (i64::from(self.bound.bits()?) - first) * step.signum();
        let rounds = match self.relation {
            Relation::Ne if distance > 0 && distance % step == 0 => distance / step.abs(),
            _ if !self.is_ordering() => return None,
            Relation::Lt | Relation::Gt => (distance + step.abs() - 1) / step.abs(),
            _ => distance / step.abs() + 1,
        };
        // The test comes after the first round.
        let rounds = rounds.max(1);
        i32::try_from(first + rounds * step).ok()?;
        usize::try_from(rounds).ok()
    }

    /// Whether the counter may be taken to pass its bound without wrapping. If the ranges do not show that, it is
    /// assumed of a loop that would otherwise hang without doing anything that shows.
    pub fn passes_bound(&self, function: &Function, origins: &Origins, relations: &Relations, of: &Loop) -> bool {
        let is_strict = matches!(self.relation, Relation::Lt | Relation::Gt);
        let overshoot = i64::from(self.step) - if is_strict { i64::from(self.step.signum()) } else { 0 };
        let bounds = relations.ranges.of(self.bound);
        let has_room = i32::try_from(overshoot + if self.step > 0 { bounds.high } else { bounds.low }).is_ok();
        has_room
            || !relations.may_wrap(self.counter.next.into())
            || self.bound.value().is_some()
                && origins.loops.exits(function, of).len() == 1
                && of.insts(function).all(|inst| inst.op.is_quiet())
    }

    /// Whether the bound can be brought nearer by all but one of so many rounds, without wrapping.
    pub fn can_stop_early(&self, function: &Function, relations: &Relations, of: &Loop, rounds: usize) -> bool {
        let reach = i64::from(self.step) * (rounds as i64 - 1);
        let Ok(reach) = i32::try_from(reach) else { return false };
        let has_room = match self.step {
            1.. => Test::new(Relation::Ge, self.bound, Operand::Int(i32::MIN + reach)),
            _ => Test::new(Relation::Le, self.bound, Operand::Int(i32::MAX + reach)),
        };
        self.is_ordering() && relations.holds_on_entry(function, of, has_room)
    }

    /// Makes a block that decides, as the latch does, whether the loop goes on with the counter at `next`. A loop that
    /// was put in front of this one ends there.
    pub fn copy_test(&self, function: &mut Function, of: &Loop, next: Operand) -> BlockId {
        let mut exit = function.blocks[of.latch].exit.clone();
        exit.for_each_operand_mut(|operand| {
            if *operand == self.counter.next.into() {
                *operand = next;
            }
        });
        function.new_block(exit, function.blocks[of.latch].exit_line)
    }

    /// Makes the loop go on while `next != bound`.
    pub fn replace(&self, function: &mut Function, of: &Loop, next: Value, bound: Operand) {
        if let Exit::Branch(test, _) = &mut function.blocks[of.latch].exit {
            let relation = if self.back_edge == 0 { Relation::Ne } else { Relation::Eq };
            *test = Test::new(relation, next.into(), bound);
        }
    }
}
