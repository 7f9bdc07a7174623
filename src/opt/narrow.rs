//! Uses value ranges to drop the tests, guards and masks that cannot matter.
//!
//! ```text
//! i in 0..9:  CHECK i <u 10;  r := i % 16   =>   r := i
//! ```
//!
//! This is what removes most of PL/0's bounds checks. The cost is that of the range analysis: a few walks.

use super::analysis::{Range, Ranges};
use crate::ir::{BinaryOp, Cfg, Dominators, Exit, Function, Op, Operand};

pub fn run(function: &mut Function) {
    let cfg = Cfg::new(function);
    let ranges = Ranges::new(function, &cfg, &Dominators::new(&cfg));
    for (id, block) in function.blocks.iter_mut() {
        let mut positions = 0..;
        let mut next_operands = || ranges.at(id, positions.next().unwrap_or(0));
        block.insts.retain_mut(|inst| {
            let operands = next_operands();
            match inst.op {
                Op::Guard(test, _) => return Range::decide(test.op, operands) != Some(true),
                Op::Binary(op, left, right) => {
                    simpler(op, left, right, operands).into_iter().for_each(|same| inst.op = Op::Copy(same))
                }
                _ => {}
            }
            true
        });
        if let Exit::Branch(test, _) = block.exit {
            Range::decide(test.op, next_operands()).into_iter().for_each(|outcome| block.exit.settle(outcome));
        }
    }
    function.remove_unreachable_blocks();
}

fn simpler(op: BinaryOp, left: Operand, right: Operand, ranges @ [first, second]: [Range; 2]) -> Option<Operand> {
    let is_smaller = !first.is_empty() && !second.is_empty() && first.low.abs().max(first.high.abs()) < second.low;
    match (op, right) {
        (BinaryOp::Rem, _) if is_smaller => Some(left),
        (BinaryOp::Div, _) if is_smaller => Some(Operand::Int(0)),
        (BinaryOp::And, Operand::Int(mask @ 0..))
            if (mask as u32 + 1).is_power_of_two() && first.low >= 0 && first.high <= mask.into() =>
        {
            Some(left)
        }
        _ => Range::decide(op, ranges).map(|outcome| Operand::Int(outcome.into())),
    }
}
