//! Value-range propagation: drops the tests, guards and masks that cannot matter.
//!
//! ```text
//! i in 0..9:  CHECK i <u 10;  r := i % 16   =>   r := i
//! ```
//!
//! This is what removes most checks of bounds. The cost is that of the range analysis: a few walks.

use super::analysis::{Range, Ranges};
use crate::ir::{BinaryOp, Cfg, Dominators, Exit, Function, Op, Operand};

pub fn run(function: &mut Function) {
    let cfg = Cfg::new(function);
    let ranges = Ranges::new(function, &cfg, &Dominators::new(&cfg));
    for (id, block) in function.blocks.iter_mut() {
        if let Exit::Branch(test, _) = block.exit
            && let Some(outcome) = Range::decide(test.op, ranges.at(id, block.insts.len()))
        {
            block.exit.settle(outcome);
        }
        let mut kept = Vec::with_capacity(block.insts.len());
        for (index, mut inst) in block.insts.drain(..).enumerate() {
            let operands = ranges.at(id, index);
            if let Op::Guard(test, _) = inst.op
                && Range::decide(test.op, operands) == Some(true)
            {
                continue;
            }
            if let Op::Binary(op, left, right) = inst.op
                && let Some(same) = simpler(op, left, right, operands)
            {
                inst.op = Op::Copy(same);
            }
            kept.push(inst);
        }
        block.insts = kept;
    }
    function.remove_unreachable_blocks();
}

fn simpler(op: BinaryOp, left: Operand, right: Operand, ranges: [Range; 2]) -> Option<Operand> {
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
