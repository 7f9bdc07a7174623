//! Turns a function's call of itself, when that is the last thing it does, into a jump to its start.
//!
//! ```text
//! f(n): IF n == 0 RETURN 1;  RETURN n * f(n - 1)   =>   a := 1;  L: IF n == 0 RETURN a;  a := a * n;  n := n - 1;  GOTO L
//! ```
//!
//! A sum or a product that is still due is collected in an accumulator, which wrapping arithmetic allows.

use super::analysis::Context;
use crate::ir::{BinaryOp, BlockId, Call, Class, Edge, Exit, FuncId, Function, Inst, Op, Operand, Region};

/// A call at `index` in a block, whose result the block returns after applying `pending` to it.
struct TailCall {
    block: BlockId,
    index: usize,
    pending: Option<(BinaryOp, Operand)>,
}

pub fn run(function: &mut Function, Context { id, .. }: Context) {
    // The callee could be given a local array, which a jump would reuse while it is still needed.
    if function.slots.values().any(|slot| slot.bytes > 0) {
        return;
    }
    let mut calls: Vec<TailCall> = function.blocks.keys().filter_map(|block| tail_call(function, id, block)).collect();
    let op = calls.iter().find_map(|call| Some(call.pending?.0));
    calls.retain(|call| call.pending.is_none_or(|(own, _)| Some(own) == op));
    if calls.is_empty() {
        return;
    }

    let (entry, old_entry) = (function.entry(), function.blocks[function.entry()].clone());
    let accumulator = op.map(|op| (op, function.new_value(Class::Int)));
    let mut moves_arrays = false;
    for TailCall { block, index, pending } in calls {
        let mut rest = function.blocks[block].insts.split_off(index);
        let Op::Call(Call { arguments, .. }) = rest.remove(0).op else { unreachable!("`tail_call` found a call here") };
        moves_arrays |= (0..)
            .zip(&arguments)
            .any(|(number, argument)| argument.region.is_some_and(|region| region != Region::Parameter(number)));
        rest.truncate(rest.len() - usize::from(pending.is_some()));
        function.blocks[block].insts.append(&mut rest);
        let mut arguments: Vec<Operand> = arguments.iter().map(|argument| argument.value).collect();
        if let Some((op, so_far)) = accumulator {
            arguments
                .push(pending.map_or(so_far.into(), |(_, operand)| function.append(block, op, so_far.into(), operand)));
        }
        function.blocks[block].exit = Exit::Jump(Edge { target: function.blocks.next_key(), arguments });
    }
    for block in function.blocks.keys() {
        if let (Some((op, so_far)), &Exit::Return(Some(value))) = (accumulator, &function.blocks[block].exit) {
            function.blocks[block].exit = Exit::Return(Some(function.append(block, op, so_far.into(), value)));
        }
    }

    let start = function.add_block(function.blocks[entry].clone());
    function.blocks[start].parameters.extend(accumulator.map(|(_, so_far)| so_far));
    let parameters: Vec<_> = old_entry.parameters.iter().map(|&parameter| function.new_version(parameter)).collect();
    let neutral = op.map(|op| Operand::Int((op == BinaryOp::Mul).into()));
    let arguments = parameters.iter().copied().map(Operand::Value).chain(neutral).collect();
    let block = &mut function.blocks[entry];
    (block.parameters, block.insts, block.exit) =
        (parameters, Vec::new(), Exit::Jump(Edge { target: start, arguments }));
    if moves_arrays {
        let forget =
            |region: &mut Region| *region = if let Region::Parameter(_) = region { Region::Unknown } else { *region };
        function
            .blocks
            .values_mut()
            .flat_map(|block| &mut block.insts)
            .for_each(|inst| inst.op.for_each_region_mut(forget));
    }
}

fn tail_call(function: &Function, id: FuncId, block: BlockId) -> Option<TailCall> {
    let Exit::Return(returned) = function.blocks[block].exit else { return None };
    let insts = &function.blocks[block].insts;
    let index = insts.iter().rposition(|inst| !inst.op.is_arithmetic())?;
    insts[index].op.call().filter(|call| call.callee == id)?;
    let (result, after) = (insts[index].result.map(Operand::Value), &insts[index + 1..]);
    let is_independent = |inst: &Inst| inst.op.all_operands(|operand| Some(operand) != result);
    if returned == result {
        return after.iter().all(is_independent).then_some(TailCall { block, index, pending: None });
    }
    let (last, others) = after.split_last()?;
    let Op::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), left, right) = last.op else { return None };
    let (_, other) =
        [(left, right), (right, left)].into_iter().find(|&(own, other)| Some(own) == result && own != other)?;
    (returned == last.result.map(Operand::Value) && others.iter().all(is_independent)).then_some(TailCall {
        block,
        index,
        pending: Some((op, other)),
    })
}
