//! Value-range propagation: drops the tests, guards and masks that cannot matter.
//!
//! ```text
//! i in 0..9:  CHECK i <u 10;  r := i % 16   =>   r := i
//! ```
//!
//! This is what removes most checks of bounds. What the numeric ranges leave open, the symbolic ones may decide. The
//! cost is that of the range analysis: a few walks.

use super::analysis::{Origins, Range, Relations};
use crate::ir::{BinaryOp, Exit, Function, Loops, Op, Operand, Test};

pub fn run(function: &mut Function) {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let relations = Relations::new(function, &origins);
    for (id, block) in function.blocks.iter_mut() {
        let decide = |test: Test, index| {
            Range::decide(test.op, relations.ranges.at(id, index)).or_else(|| relations.decide(test, id))
        };
        if let Exit::Branch(test, _) = block.exit
            && let Some(outcome) = decide(test, block.insts.len())
        {
            block.exit.settle(outcome);
        }
        let mut kept = Vec::with_capacity(block.insts.len());
        for (index, mut inst) in block.insts.drain(..).enumerate() {
            if let Op::Guard(test, _) = inst.op
                && decide(test, index) == Some(true)
            {
                continue;
            }
            if let Op::Binary(op, left, right) = inst.op
                && let Some(simpler) = simpler(op, left, right, relations.ranges.at(id, index))
            {
                inst.op = simpler;
            }
            kept.push(inst);
        }
        block.insts = kept;
    }
    function.remove_unreachable_blocks();
}

fn simpler(op: BinaryOp, left: Operand, right: Operand, ranges: [Range; 2]) -> Option<Op> {
    // A divisor that is not -1 needs no care for overflow.
    let is_by_positive = op == BinaryOp::Rem && right.value().is_some() && ranges[1].low > 0;
    let same = same_as(op, left, right, ranges).map(Op::Copy);
    same.or(is_by_positive.then_some(Op::Binary(BinaryOp::RemByPositive, left, right)))
}

fn same_as(op: BinaryOp, left: Operand, right: Operand, ranges: [Range; 2]) -> Option<Operand> {
    let [first, second] = ranges;
    let is_smaller = !first.is_empty() && !second.is_empty() && first.magnitude() < second.low;
    match (op, right) {
        (BinaryOp::Rem, _) if is_smaller => Some(left),
        (BinaryOp::Div, _) if is_smaller => Some(Operand::Int(0)),
        // A mask of low bits leaves alone what has no others.
        (BinaryOp::And, Operand::Int(mask @ 0..))
            if (mask as u32 + 1).is_power_of_two() && first.low >= 0 && first.high <= mask.into() =>
        {
            Some(left)
        }
        _ => Range::decide(op, ranges).map(|outcome| Operand::Int(outcome.into())),
    }
}
