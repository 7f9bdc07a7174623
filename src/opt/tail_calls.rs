//! Tail-recursion elimination: a function's call of itself, as the last thing that it does, becomes a jump to its start.
//!
//! ```text
//! f(n): IF n == 0 RETURN 1;  RETURN n * f(n - 1)   =>   a := 1;  L: IF n == 0 RETURN a;  a := a * n;  n := n - 1;  GOTO L
//! ```
//!
//! A sum or a product that is still due is collected in an accumulator, which wrapping arithmetic allows. It assumes
//! that a program does not count on running out of stack.

use super::analysis::Context;
use crate::ir::{BinaryOp, BlockId, Class, Edge, Exit, FuncId, Function, Inst, Op, Operand, Value};

/// A call at `index` in a block, whose result the block returns after applying `pending` to it.
struct TailCall {
    block: BlockId,
    index: usize,
    pending: Option<(BinaryOp, Operand)>,
}

/// What has been added or multiplied so far.
#[derive(Clone, Copy)]
struct Accumulator {
    op: BinaryOp,
    value: Value,
}

pub fn run(function: &mut Function, context: Context) {
    // The callee could be given a local array, which a jump would reuse while it is still needed.
    if function.slots.values().any(|slot| slot.bytes > 0) {
        return;
    }
    let mut calls: Vec<_> = function.blocks.keys().filter_map(|block| tail_call(function, context.id, block)).collect();
    // One accumulator serves only one operator.
    let op = calls.iter().find_map(|call| Some(call.pending?.0));
    calls.retain(|call| call.pending.is_none_or(|(own, _)| Some(own) == op));
    if calls.is_empty() {
        return;
    }

    let accumulator = op.map(|op| Accumulator { op, value: function.new_value(Class::Int) });
    let start = function.blocks.next_key();
    for call in calls {
        replace_with_jump(function, call, accumulator, start);
    }
    if let Some(accumulator) = accumulator {
        apply_before_returns(function, accumulator);
    }
    move_entry_to_new_block(function, accumulator);
}

fn tail_call(function: &Function, id: FuncId, block: BlockId) -> Option<TailCall> {
    let Exit::Return(returned) = function.blocks[block].exit else { return None };
    let insts = &function.blocks[block].insts;
    // Arithmetic may follow the call, since it can as well come first if it does not use the result.
    let index = insts.iter().rposition(|inst| !inst.op.is_arithmetic())?;
    if insts[index].op.call()?.direct()? != id {
        return None;
    }
    let result = insts[index].result.map(Operand::Value);
    let is_independent = |inst: &Inst| result.is_none_or(|result| !inst.op.uses(result));
    let after = &insts[index + 1..];
    if returned == result {
        return after.iter().all(is_independent).then_some(TailCall { block, index, pending: None });
    }

    // return other + f(…)
    let (last, others) = after.split_last()?;
    let Op::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), left, right) = last.op else { return None };
    let other = match (Some(left) == result, Some(right) == result) {
        (true, false) => right,
        (false, true) => left,
        _ => return None,
    };
    let is_returned = returned == last.result.map(Operand::Value);
    (is_returned && others.iter().all(is_independent)).then_some(TailCall { block, index, pending: Some((op, other)) })
}

fn replace_with_jump(function: &mut Function, call: TailCall, accumulator: Option<Accumulator>, start: BlockId) {
    let TailCall { block, index, pending } = call;
    let insts = &mut function.blocks[block].insts;
    let Op::Call(call) = insts.remove(index).op else { unreachable!("`tail_call` found a call here") };
    if pending.is_some() {
        insts.pop();
    }
    let mut arguments: Vec<Operand> = call.arguments.iter().map(|argument| argument.value).collect();
    if let Some(Accumulator { op, value }) = accumulator {
        arguments.push(match pending {
            Some((_, operand)) => function.append(block, op, value.into(), operand),
            None => value.into(),
        });
    }
    function.blocks[block].exit = Exit::Jump(Edge { target: start, arguments });
}

fn apply_before_returns(function: &mut Function, Accumulator { op, value }: Accumulator) {
    for block in function.blocks.keys() {
        if let Exit::Return(Some(returned)) = function.blocks[block].exit {
            function.blocks[block].exit = Exit::Return(Some(function.append(block, op, value.into(), returned)));
        }
    }
}

/// Nothing may jump to the entry, so its code moves to a block that the entry jumps to as well.
fn move_entry_to_new_block(function: &mut Function, accumulator: Option<Accumulator>) {
    let entry = function.entry();
    let start = function.add_block(function.blocks[entry].clone());
    let parameters: Vec<_> = function.parameters().to_vec().into_iter().map(|old| function.new_version(old)).collect();
    let mut arguments: Vec<_> = parameters.iter().copied().map(Operand::Value).collect();
    if let Some(Accumulator { op, value }) = accumulator {
        function.blocks[start].parameters.push(value);
        arguments.push(Operand::Int(if op == BinaryOp::Mul { 1 } else { 0 }));
    }
    let block = &mut function.blocks[entry];
    block.parameters = parameters;
    block.insts.clear();
    block.exit = Exit::Jump(Edge { target: start, arguments });
}
