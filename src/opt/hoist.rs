//! Loop-invariant code motion: what is the same in every round is computed once, before the loop.
//!
//! ```text
//! L: t := n * 4;  x := x + t;  GOTO L   =>   t := n * 4;  L: x := x + t;  GOTO L
//! ```
//!
//! Inner loops go first, so code can move out through several. What could fault moves only if it was certain to
//! run. Each hoisted value takes a register for the whole loop, so their number is limited.

use cranelift_entity::SecondaryMap;

use super::analysis::Context;
use crate::ir::{BlockId, Function, Inst, Loop, Loops, Op, Value};

/// A load is checked against each write of the loop, so in a loop with more than this it stays.
const MOST_WRITES: usize = 200;

pub fn run(function: &mut Function, context: Context) {
    let loops = Loops::normalised(function);
    if loops.all.is_empty() {
        return;
    }
    let mut homes = function.defining_blocks();
    for each in loops.inner_first() {
        hoist_from(function, context, &loops, each, &mut homes);
    }
}

fn hoist_from(
    function: &mut Function,
    context: Context,
    loops: &Loops,
    of: &Loop,
    homes: &mut SecondaryMap<Value, Option<BlockId>>,
) {
    let writes: Vec<Op> = of
        .insts(function)
        .map(|inst| &inst.op)
        .filter(|op| !context.is_removable(op))
        .take(MOST_WRITES + 1)
        .cloned()
        .collect();
    let has_calls = of.has_calls(function);
    // Across a call, only the few saved registers can hold a value.
    let mut room: i32 = if has_calls { 6 } else { 14 };
    let mut hoisted: Vec<Inst> = Vec::new();
    // Whether the first round is sure to get here, having done nothing that can be seen.
    let mut is_certain = true;
    for &block in &of.blocks {
        let every_round = loops.runs_every_round(of, block);
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain(|inst| {
            let is_invariant = |value: Value| homes[value].is_none_or(|home| !loops.contains(of, home));
            let will_run = is_certain && every_round;
            let moves = room > 0
                && loops.innermost[block] == Some(of.id)
                && inst.op.all_operands(|operand| operand.value().is_none_or(is_invariant))
                && match &inst.op {
                    Op::Binary(op, ..) if op.is_division() => every_round,
                    Op::Copy(_) | Op::Unary(..) | Op::Binary(..) => every_round || !has_calls,
                    Op::Load(address) => {
                        (will_run || context.is_safe(function, address) && (every_round || !has_calls))
                            && writes.len() <= MOST_WRITES
                            && !writes.iter().any(|write| context.may_write(write, address))
                    }
                    Op::Call(call) => will_run && context.is_repeatable(call),
                    Op::Guard(..) => will_run,
                    Op::Store(..) | Op::Service(..) => false,
                };
            if moves {
                // A value that is computed from another hoisted one usually takes over its register.
                let continues_chain = !inst.op.all_operands(|operand| {
                    !hoisted.iter().any(|earlier| earlier.result.is_some_and(|result| operand == result.into()))
                });
                room -= i32::from(!continues_chain || hoisted.len() > 64);
                inst.result.into_iter().for_each(|result| homes[result] = Some(of.preheader));
                hoisted.push(inst.clone());
            } else {
                is_certain &= matches!(inst.op, Op::Store(..)) || context.is_removable(&inst.op);
            }
            !moves
        });
        function.blocks[block].insts = insts;
        is_certain &= function.blocks[block]
            .exit
            .targets()
            .all(|target| loops.innermost[target] == Some(of.id) && !loops.cfg.is_backward(block, target));
    }
    function.blocks[of.preheader].insts.extend(hoisted);
}
