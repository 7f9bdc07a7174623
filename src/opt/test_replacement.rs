//! Ends a loop on one of its pointers, when that leaves its counter with nothing to do.
//!
//! ```text
//! p := p + 4;  i := i + 1;  IF i != n GOTO L   =>   p := p + 4;  IF p != end GOTO L
//! ```
//!
//! The pointer must be used in every round. It then cannot wrap around and meet `end` early.

use super::analysis::{Limit, Origins};
use crate::ir::BinaryOp::{Add, Mul, Sub};
use crate::ir::{Function, Loops, Operand, Relation};

pub fn run(function: &mut Function) {
    let loops = Loops::normalised(function);
    let (origins, uses) = (Origins::new(function, &loops), function.use_counts());
    for each in loops.inner_first() {
        let Some(limit @ Limit { counter, step, relation: Relation::Ne, bound, .. }) = origins.limit(function, each)
        else {
            continue;
        };
        // The increment uses the counter, and the test and the edge back use the increment.
        if (uses[counter.current], uses[counter.next]) != (1, 2) {
            continue;
        }
        let every_round = each.blocks.iter().filter(|&&block| loops.runs_every_round(each, block));
        let bases: Vec<Operand> = every_round
            .flat_map(|&block| &function.blocks[block].insts)
            .filter_map(|inst| Some(inst.op.address()?.base))
            .collect();
        let pointer = origins.counters(function, each).into_iter().find_map(|other| {
            let stride = other.step.bits().filter(|&stride| stride != 0 && stride.checked_rem(step) == Some(0))?;
            bases.contains(&other.current.into()).then_some((other, stride / step))
        });
        if let Some((pointer, scale)) = pointer {
            let distance = function.append(each.preheader, Sub, bound, counter.first);
            let bytes = function.append(each.preheader, Mul, distance, Operand::Int(scale));
            let end = function.append(each.preheader, Add, pointer.first, bytes);
            limit.replace(function, each, pointer.next, end);
        }
    }
}
