//! Replaces calls with the bodies of the functions that they call, and drops the functions that are left uncalled.
//!
//! ```text
//! sq(x): RETURN x * x;   y := CALL sq(a)   =>   y := a * a
//! ```
//!
//! Callees are finished before their callers. A body is copied if it is small, or is called in a loop and is not
//! large, or is called only once. A small recursive function is also copied into itself. Each caller and the
//! program as a whole have a budget.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::analysis::Facts;
use super::log::Log;
use crate::ir::{
    Block, BlockId, Call, Edge, Exit, FuncId, Function, Loops, Module, Op, Operand, Region, SlotId, Value,
};

/// The largest callee for each reason to inline, in instructions.
const TINY: usize = 10;
const SMALL: usize = 30;
const IN_A_LOOP: usize = 120;
const CALLED_ONCE: usize = 500;
const RECURSIVE: usize = 40;
const LARGEST_CALLER: usize = 1200;

pub fn run(module: &mut Module, log: &Log) {
    log.whole_module(module, "inline", remove_uncalled);
    let (graph, facts) = (module.call_graph(), Facts::of(module));
    let mut call_counts = SecondaryMap::<FuncId, usize>::new();
    module.functions.values().flat_map(Function::calls).for_each(|call| call_counts[call.callee] += 1);
    let mut sizes = SecondaryMap::<FuncId, usize>::new();
    module.functions.iter().for_each(|(id, function)| sizes[id] = function.size());
    let mut program_room = 2_000 + sizes.values().sum::<usize>() / 2;

    for id in graph.bottom_up().filter(|&id| !graph.callees[id].is_empty()) {
        let mut caller = std::mem::take(&mut module.functions[id]);
        let (loops, is_recursive) = (Loops::new(&caller), graph.is_recursive(id));
        let mut sites = call_sites(&caller);
        sites.sort_by_key(|&(block, ..)| std::cmp::Reverse(loops.depth(block)));
        sites.retain(|&(block, _, callee)| {
            let (size, function) = (sizes[callee], &module.functions[callee]);
            let is_only_call = call_counts[callee] == 1 && !function.is_exported;
            let largest = match () {
                // A local array would take its room in every copy, and in every active call of the caller.
                () if graph.is_recursive(callee) || !function.slots.is_empty() && (is_recursive || !is_only_call) => 0,
                () if sizes[id] + size > LARGEST_CALLER || !is_only_call && size > program_room => TINY,
                () if is_only_call && !is_recursive => CALLED_ONCE,
                () if loops.depth(block) > 0 || is_recursive => IN_A_LOOP,
                () => SMALL,
            };
            if size <= largest {
                sizes[id] += size;
                program_room = program_room.saturating_sub(if is_only_call { 0 } else { size });
            }
            size <= largest
        });
        let mut passes = log.passes(&module.data, id, &mut caller);
        if !sites.is_empty() {
            passes.run("inline", |caller| expand(caller, sites, |callee| &module.functions[callee]));
            passes.clean(&facts);
        }
        if is_recursive && passes.run("inline", |caller| expand_into_itself(caller, id)) {
            passes.clean(&facts);
        }
        caller.calls().for_each(|call| {
            call_counts[call.callee] += usize::from(graph.callees[id].binary_search(&call.callee).is_err())
        });
        (sizes[id], module.functions[id]) = (caller.size(), caller);
    }
    log.whole_module(module, "inline", remove_uncalled);
}

type Site = (BlockId, usize, FuncId);

fn call_sites(function: &Function) -> Vec<Site> {
    let in_block = |(id, block): (BlockId, &Block)| -> Vec<Site> {
        block.insts.iter().enumerate().filter_map(|(index, inst)| Some((id, index, inst.op.call()?.callee))).collect()
    };
    function.blocks.iter().flat_map(in_block).collect()
}

fn expand_into_itself(function: &mut Function, id: FuncId) -> bool {
    let mut sites = call_sites(function);
    sites.retain(|&(.., callee)| callee == id);
    let is_worthwhile = !sites.is_empty() && function.size() * sites.len() <= RECURSIVE && function.slots.is_empty();
    if is_worthwhile {
        let body = function.clone();
        expand(function, sites, |_| &body);
    }
    is_worthwhile
}

fn expand<'a>(caller: &mut Function, mut sites: Vec<Site>, body_of: impl Fn(FuncId) -> &'a Function) {
    // From the back, so that splitting a block does not move the calls that are still to come.
    sites.sort_unstable();
    sites.into_iter().rev().for_each(|(block, index, callee)| splice(caller, block, index, body_of(callee)));
    caller.remove_unreachable_blocks();
}

fn splice(caller: &mut Function, block: BlockId, index: usize, callee: &Function) {
    let rest = caller.blocks[block].insts.split_off(index + 1);
    let Some((result, line, Op::Call(Call { arguments, .. }))) =
        caller.blocks[block].insts.pop().map(|inst| (inst.result, inst.line, inst.op))
    else {
        unreachable!("a site is a call")
    };
    let after = caller.new_block(caller.blocks[block].exit.clone(), caller.blocks[block].exit_line);
    (caller.blocks[after].parameters, caller.blocks[after].insts) = (Vec::from_iter(result), rest);

    let (first_block, first_slot) = (caller.blocks.len(), caller.slots.len());
    callee.slots.values().for_each(|slot| _ = caller.slots.push(slot.clone()));
    let mut values = SecondaryMap::<Value, Option<Value>>::with_capacity(callee.values.len());
    for value in callee.blocks.values().flat_map(Block::defined_values) {
        values[value] = Some(caller.values.push(callee.values[value]));
    }
    let (value, slot) = (|old: Value| values[old].unwrap_or(old), |old: SlotId| SlotId::new(first_slot + old.index()));
    for mut copy in callee.blocks.values().cloned() {
        copy.parameters.iter_mut().for_each(|parameter| *parameter = value(*parameter));
        copy.for_each_operand_mut(|operand| match operand {
            Operand::Value(old) => *old = value(*old),
            Operand::Slot(old) => *old = slot(*old),
            _ => {}
        });
        for inst in &mut copy.insts {
            // Library code has no lines of its own, so it is charged to the call.
            (inst.result, inst.line) = (inst.result.map(value), if inst.line == 0 { line } else { inst.line });
            inst.op.for_each_region_mut(|region| match *region {
                Region::Slot(old) => *region = Region::Slot(slot(old)),
                Region::Parameter(number) => *region = arguments[number as usize].region.unwrap_or(Region::Unknown),
                Region::Global(_) | Region::Unknown => {}
            });
        }
        copy.exit.edges_mut().iter_mut().for_each(|edge| edge.target = BlockId::new(first_block + edge.target.index()));
        if let Exit::Return(returned) = copy.exit {
            copy.exit = Exit::Jump(Edge { target: after, arguments: Vec::from_iter(result.and(returned)) });
        }
        caller.add_block(copy);
    }
    let arguments = arguments.iter().map(|argument| argument.value).collect();
    (caller.blocks[block].exit, caller.blocks[block].exit_line) =
        (Exit::Jump(Edge { target: BlockId::new(first_block), arguments }), line);
}

fn remove_uncalled(module: &mut Module) {
    let mut is_called = SecondaryMap::<FuncId, bool>::new();
    let exported = module.functions.iter().filter(|(_, function)| function.is_exported).map(|(id, _)| id);
    let mut pending: Vec<FuncId> = exported.chain(module.entry).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_called[id], true) {
            pending.extend(module.functions[id].calls().map(|call| call.callee));
        }
    }
    module
        .functions
        .iter_mut()
        .filter(|(id, _)| !is_called[*id])
        .for_each(|(_, function)| *function = Function::default());
}
