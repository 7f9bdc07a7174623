//! Parts each value that outlives a call from the fixed register in which it arrives or is passed.
//!
//! Such a value needs a copy in any case. Left to itself, the allocator may put that copy inside a loop, and
//! move the value back and forth in every round.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::ir::{BlockId, Function, Inst, Loops, Op, Operand, Value};

/// A value that is live in more blocks than this is taken to outlive a call.
const LONGEST_SEARCH: usize = 200;

/// A block, and a position in it. The exit comes after the instructions.
type Place = (BlockId, usize);

pub fn run(function: &mut Function) {
    if function.calls().next().is_none() {
        return;
    }
    let loops = Loops::new(function);
    let outlives = outliving_values(function, &loops);
    for id in function.blocks.keys() {
        let mut code = Vec::new();
        for mut inst in std::mem::take(&mut function.blocks[id].insts) {
            let (line, mut after) = (inst.line, None);
            if let Op::Call(call) = &mut inst.op {
                for argument in &mut call.arguments {
                    if let Some(value) = argument.value.value().filter(|&value| outlives[value]) {
                        let passed = function.new_version(value);
                        code.push(Inst { result: Some(passed), op: Op::Copy(value.into()), line });
                        argument.value = passed.into();
                    }
                }
                if let Some(result) = inst.result.filter(|&result| outlives[result]) {
                    let returned = *inst.result.insert(function.new_version(result));
                    after = Some(Inst { result: Some(result), op: Op::Copy(returned.into()), line });
                }
            }
            code.extend([inst].into_iter().chain(after));
        }
        function.blocks[id].insts = code;
    }
    copy_parameters(function, &loops, &outlives);
}

/// The copies come as late as they can outside a loop, so that a path without calls saves no registers.
fn copy_parameters(function: &mut Function, loops: &Loops, outlives: &SecondaryMap<Value, bool>) {
    let dominators = &loops.dominators;
    let calling = function.blocks.iter().filter(|(_, block)| block.insts.iter().any(|inst| inst.op.call().is_some()));
    let calling: Vec<_> = calling.map(|(id, _)| id).collect();
    let mut above = std::iter::successors(calling.first().copied(), |&block| dominators.parent(block));
    let home = above
        .find(|&block| loops.depth(block) == 0 && calling.iter().rev().all(|&each| dominators.dominates(block, each)));
    let home = home.unwrap_or(function.entry());
    for parameter in function.parameters().to_vec().into_iter().filter(|&parameter| outlives[parameter]) {
        let kept = function.new_version(parameter);
        for (_, block) in function.blocks.iter_mut().filter(|(id, _)| dominators.dominates(home, *id)) {
            block.for_each_operand_mut(|operand| {
                *operand = if *operand == parameter.into() { kept.into() } else { *operand }
            });
        }
        let line = function.blocks[home].insts.first().map_or(function.line, |first| first.line);
        function.blocks[home].insts.insert(0, Inst { result: Some(kept), op: Op::Copy(parameter.into()), line });
    }
}

/// Of the parameters and of the arguments and results of calls, those that are live across a call.
fn outliving_values(function: &Function, loops: &Loops) -> SecondaryMap<Value, bool> {
    let mut uses = SecondaryMap::<Value, Vec<Place>>::new();
    let mut definitions = SecondaryMap::<Value, Option<Place>>::new();
    let mut calls = SecondaryMap::<BlockId, Vec<usize>>::new();
    let mut fixed: FxHashSet<Value> = function.parameters().iter().copied().collect();
    for (id, block) in function.blocks.iter() {
        let mut note =
            |operand: Operand, index| operand.value().into_iter().for_each(|value| uses[value].push((id, index)));
        block.parameters.iter().for_each(|&parameter| definitions[parameter] = Some((id, 0)));
        for (index, inst) in block.insts.iter().enumerate() {
            inst.op.for_each_operand(|operand| note(operand, index));
            inst.result.into_iter().for_each(|result| definitions[result] = Some((id, index + 1)));
            if let Op::Call(call) = &inst.op {
                calls[id].push(index);
                fixed.extend(call.arguments.iter().filter_map(|argument| argument.value.value()).chain(inst.result));
            }
        }
        block.exit.for_each_operand(|operand| note(operand, block.insts.len()));
    }
    // Walks back from the uses to the definition.
    let meets_a_call = |value: Value| {
        let (mut pending, mut seen) = (uses[value].clone(), FxHashSet::default());
        while let Some((block, end)) = pending.pop() {
            let defined_at = definitions[value].filter(|&(home, _)| home == block).map(|(_, index)| index);
            let next_call = calls[block].get(calls[block].partition_point(|&call| call < defined_at.unwrap_or(0)));
            if next_call.is_some_and(|&call| call < end) || seen.len() > LONGEST_SEARCH {
                return true;
            } else if defined_at.is_none() {
                pending.extend(
                    loops
                        .cfg
                        .predecessors(block)
                        .filter(|&source| seen.insert(source))
                        .map(|source| (source, usize::MAX)),
                );
            }
        }
        false
    };
    let mut outlives = SecondaryMap::new();
    fixed.into_iter().for_each(|value| outlives[value] = meets_a_call(value));
    outlives
}
