//! Inlining: replaces calls with the bodies of the functions that they call, and drops those that are left uncalled.
//!
//! ```text
//! sq(x): RETURN x * x;   y := CALL sq(a)   =>   y := a * a
//! ```
//!
//! Callees are finished before their callers. A body is copied if it is small, or is called in a loop and is not
//! large, or is called only once. A small recursive function is also copied into itself. Each caller and the
//! program as a whole have a budget.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::analysis::{Context, Facts};
use super::log::{Log, Passes};
use crate::hir::CallGraph;
use crate::ir::{Block, BlockId, Call, Edge, Exit, FuncId, Function, Inst, Loops, Module, Op, Operand, SlotId, Value};
use crate::target::Description;

// The largest callee for each reason to inline, in instructions.
/// No longer than the call that it replaces.
const TINY: usize = 10;
/// The call is still a good part of its time.
const SMALL: usize = 30;
const IN_A_LOOP: usize = 120;
/// The original goes, so the program does not grow.
const CALLED_ONCE: usize = 500;
/// For all the copies of a function in itself together.
const RECURSIVE: usize = 40;

/// Beyond this size the allocation of registers gets slow, and spills more than the calls did.
const LARGEST_CALLER: usize = 1200;
/// A program may grow by half of its size and this many instructions.
const FREE_GROWTH: usize = 2_000;

/// Slots of up to this many bytes hold a few structures, which inlining is likely to turn into values.
const SMALL_SLOTS: u32 = 64;

/// A call: its block, its index there, and its callee.
type Site = (BlockId, usize, FuncId);

/// Decides which calls are inlined.
struct Budget<'a> {
    graph: &'a CallGraph,
    call_counts: SecondaryMap<FuncId, usize>,
    sizes: SecondaryMap<FuncId, usize>,
    /// How much the program may still grow.
    room: usize,
}

pub fn run(module: &mut Module, target: &Description, log: &Log) {
    log.whole_module(module, "inline", remove_uncalled);
    let graph = module.call_graph();
    let facts = Facts::of(module);
    let mut budget = Budget::new(module, &graph);
    for id in graph.bottom_up().filter(|&id| !graph.callees[id].is_empty()) {
        let mut caller = std::mem::take(&mut module.functions[id]);
        let sites = budget.choose(module, id, &caller);
        let context = Context { data: &module.data, facts: &facts, target, id };
        let mut passes = Passes { log, context, function: &mut caller };
        if !sites.is_empty() {
            passes.run("inline", |caller| expand(caller, sites, |callee| &module.functions[callee]));
            passes.clean();
            passes.replace_aggregates();
        }
        if graph.is_recursive(id) && passes.run("inline", |caller| expand_into_itself(caller, id)) {
            passes.clean();
        }
        budget.note_finished(id, &caller);
        module.functions[id] = caller;
    }
    log.whole_module(module, "inline", remove_uncalled);
}

impl<'a> Budget<'a> {
    fn new(module: &Module, graph: &'a CallGraph) -> Budget<'a> {
        let mut budget = Budget { graph, call_counts: SecondaryMap::new(), sizes: SecondaryMap::new(), room: 0 };
        for (id, function) in module.functions.iter() {
            budget.sizes[id] = function.size();
            for callee in function.calls().filter_map(Call::direct) {
                budget.call_counts[callee] += 1;
            }
        }
        budget.room = FREE_GROWTH + budget.sizes.values().sum::<usize>() / 2;
        budget
    }

    /// The calls in the deepest loops get the room first.
    fn choose(&mut self, module: &Module, id: FuncId, caller: &Function) -> Vec<Site> {
        let loops = Loops::new(caller);
        let is_recursive = self.graph.is_recursive(id);
        let mut sites = call_sites(caller);
        sites.sort_by_key(|&(block, ..)| std::cmp::Reverse(loops.depth(block)));
        let mut chosen = Vec::new();
        for (block, index, callee) in sites {
            let size = self.sizes[callee];
            let is_only_call = self.call_counts[callee] == 1 && !module.functions[callee].has_unseen_callers();
            // A local array would take its room in every copy, and in every active call of the caller.
            let multiplies_arrays = has_large_slots(&module.functions[callee]) && (is_recursive || !is_only_call);
            if multiplies_arrays || self.graph.is_recursive(callee) {
                continue;
            }
            let is_over_budget = self.sizes[id] + size > LARGEST_CALLER || !is_only_call && size > self.room;
            let largest = if is_over_budget {
                TINY
            } else if is_only_call && !is_recursive {
                CALLED_ONCE
            } else if loops.depth(block) > 0 || is_recursive {
                IN_A_LOOP
            } else {
                SMALL
            };
            if size > largest {
                continue;
            }
            self.sizes[id] += size;
            if !is_only_call {
                self.room = self.room.saturating_sub(size);
            }
            chosen.push((block, index, callee));
        }
        chosen
    }

    fn note_finished(&mut self, id: FuncId, function: &Function) {
        self.sizes[id] = function.size();
        // The calls that came in with a body are further calls of their callees.
        for callee in function.calls().filter_map(Call::direct) {
            if self.graph.callees[id].binary_search(&callee).is_err() {
                self.call_counts[callee] += 1;
            }
        }
    }
}

fn has_large_slots(function: &Function) -> bool {
    function.slots.values().map(|slot| slot.bytes).sum::<u32>() > SMALL_SLOTS
}

fn call_sites(function: &Function) -> Vec<Site> {
    let mut sites = Vec::new();
    for (id, block) in function.blocks.iter() {
        for (index, inst) in block.insts.iter().enumerate() {
            if let Some(callee) = inst.op.call().and_then(Call::direct) {
                sites.push((id, index, callee));
            }
        }
    }
    sites
}

/// Returns whether it did.
fn expand_into_itself(function: &mut Function, id: FuncId) -> bool {
    let mut sites = call_sites(function);
    sites.retain(|&(.., callee)| callee == id);
    if sites.is_empty() || function.size() * sites.len() > RECURSIVE || has_large_slots(function) {
        return false;
    }
    let body = function.clone();
    expand(function, sites, |_| &body);
    true
}

fn expand<'a>(caller: &mut Function, mut sites: Vec<Site>, body_of: impl Fn(FuncId) -> &'a Function) {
    // From the back, so that splitting a block does not move the calls that are still to come.
    sites.sort_unstable();
    for (block, index, callee) in sites.into_iter().rev() {
        splice(caller, block, index, body_of(callee));
    }
    caller.remove_unreachable_blocks();
}

/// Cuts a block in two at a call, and puts a copy of the callee between the halves.
fn splice(caller: &mut Function, before: BlockId, index: usize, callee: &Function) {
    let rest = caller.blocks[before].insts.split_off(index + 1);
    let Some(Inst { result, op: Op::Call(call), line }) = caller.blocks[before].insts.pop() else {
        unreachable!("a site is a call")
    };
    let after = caller.new_block(caller.blocks[before].exit.clone(), caller.blocks[before].exit_line);
    caller.blocks[after].parameters = Vec::from_iter(result);
    caller.blocks[after].insts = rest;

    let renaming = Renaming::make_room(caller, callee);
    for original in callee.blocks.values() {
        let mut copy = renaming.block(original, line);
        if let Exit::Return(returned) = copy.exit {
            let arguments = if result.is_some() { Vec::from_iter(returned) } else { Vec::new() };
            copy.exit = Exit::Jump(Edge { target: after, arguments });
        }
        caller.add_block(copy);
    }
    let arguments = call.arguments.iter().map(|argument| argument.value).collect();
    caller.blocks[before].exit = Exit::Jump(Edge { target: BlockId::new(renaming.first_block), arguments });
    caller.blocks[before].exit_line = line;
}

/// What the callee's values, slots and blocks are in the caller.
struct Renaming {
    values: SecondaryMap<Value, Option<Value>>,
    first_slot: usize,
    first_block: usize,
}

impl Renaming {
    fn make_room(caller: &mut Function, callee: &Function) -> Renaming {
        let first_slot = caller.slots.len();
        for slot in callee.slots.values() {
            caller.slots.push(slot.clone());
        }
        let mut values = SecondaryMap::with_capacity(callee.values.len());
        for value in callee.blocks.values().flat_map(Block::defined_values) {
            values[value] = Some(caller.values.push(callee.values[value]));
        }
        Renaming { values, first_slot, first_block: caller.blocks.len() }
    }

    fn value(&self, old: Value) -> Value {
        self.values[old].expect("in SSA form each value has a definition")
    }

    fn slot(&self, old: SlotId) -> SlotId {
        SlotId::new(self.first_slot + old.index())
    }

    fn block(&self, original: &Block, call_line: u32) -> Block {
        let mut copy = original.clone();
        for parameter in &mut copy.parameters {
            *parameter = self.value(*parameter);
        }
        copy.for_each_operand_mut(|operand| match operand {
            Operand::Value(value) => *value = self.value(*value),
            Operand::Slot(slot) => *slot = self.slot(*slot),
            _ => {}
        });
        for inst in &mut copy.insts {
            inst.result = inst.result.map(|result| self.value(result));
            // Library code has no lines of its own, so it is charged to the call.
            if inst.line == 0 {
                inst.line = call_line;
            }
        }
        for edge in copy.exit.edges_mut() {
            edge.target = BlockId::new(self.first_block + edge.target.index());
        }
        copy
    }
}

fn remove_uncalled(module: &mut Module) {
    let mut is_called = SecondaryMap::<FuncId, bool>::new();
    let roots = module.functions.keys().filter(|&id| module.functions[id].has_unseen_callers());
    let mut pending: Vec<FuncId> = roots.chain(module.entry).collect();
    while let Some(id) = pending.pop() {
        if !is_called[id] {
            is_called[id] = true;
            pending.extend(module.functions[id].calls().filter_map(Call::direct));
        }
    }
    for (id, function) in module.functions.iter_mut() {
        if !is_called[id] {
            *function = Function::default();
        }
    }
}
