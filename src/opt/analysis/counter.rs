//! Basic induction variables: recognises a loop's counters, and the test on one of them that ends the loop.

use cranelift_entity::SecondaryMap;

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
    /// Makes the loop go on while `next != bound`.
    pub fn replace(&self, function: &mut Function, of: &Loop, next: Value, bound: Operand) {
        if let Exit::Branch(test, _) = &mut function.blocks[of.latch].exit {
            let relation = if self.back_edge == 0 { Relation::Ne } else { Relation::Eq };
            *test = Test::new(relation, next.into(), bound);
        }
    }
}
