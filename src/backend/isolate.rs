//! Live-range splitting: parts each value that outlives a call from the fixed register in which it arrives or is passed.
//!
//! ```text
//! ARG n;  CALL f;  WRITE n   =>   n.1 := n;  ARG n.1;  CALL f;  WRITE n
//! ```
//!
//! Such a value needs a copy in any case. Left to itself, the allocator may put that copy inside a loop, and
//! move the value back and forth in every round.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::ir::{BlockId, Cfg, Exit, Function, Inst, Loops, Op, Value};

/// A value that is live in more blocks than this is taken to outlive a call.
const LONGEST_SEARCH: usize = 200;

/// A block, and a position in it. The exit comes after the instructions.
type Place = (BlockId, usize);

pub fn run(function: &mut Function) {
    let loops = Loops::new(function);
    part_from_inner_loops(function, &loops);
    if function.calls().next().is_none() {
        return;
    }
    let home = above_all_calls(function, &loops);
    let mut kept = function.parameters().to_vec();
    // What a path without calls computes too must not start out in a saved register either.
    let returns = |block: BlockId| matches!(function.blocks[block].exit, Exit::Return(_));
    if function.blocks.keys().any(|block| returns(block) && !loops.dominators.dominates(home, block)) {
        kept = loops
            .dominators
            .upwards_from(home)
            .skip(1)
            .flat_map(|block| function.blocks[block].defined_values())
            .collect();
    }
    let outlives = outliving_values(function, &loops.cfg, &kept);
    kept.retain(|&value| outlives[value]);
    for id in function.blocks.keys() {
        let mut code = Vec::new();
        for inst in std::mem::take(&mut function.blocks[id].insts) {
            push_with_copies(function, inst, &outlives, &mut code);
        }
        function.blocks[id].insts = code;
    }
    copy_before_calls(function, &loops, home, &kept);
}

/// The same for a variable of a loop that is passed somewhere outside it. It would take the fixed register with it
/// into the loop, and have to leave that whenever something else needs it.
fn part_from_inner_loops(function: &mut Function, loops: &Loops) {
    let depths = deepest_loops(function, loops);
    for id in function.blocks.keys() {
        let mut code = Vec::new();
        for mut inst in std::mem::take(&mut function.blocks[id].insts) {
            if matches!(inst.op, Op::Call(_) | Op::Service(..)) {
                inst.op.for_each_operand_mut(|operand| {
                    if let Some(value) = operand.value().filter(|&value| depths[value] > loops.depth(id)) {
                        let passed = function.new_version(value);
                        code.push(Inst::copy(passed, *operand, inst.line));
                        *operand = passed.into();
                    }
                });
            }
            code.push(inst);
        }
        function.blocks[id].insts = code;
    }
}

/// For each value, the depth of the deepest loop in which it, or one that is handed on to it, is made.
fn deepest_loops(function: &Function, loops: &Loops) -> SecondaryMap<Value, u32> {
    let mut depths = SecondaryMap::<Value, u32>::new();
    for &id in &loops.cfg.order {
        let block = &function.blocks[id];
        for value in block.defined_values() {
            depths[value] = depths[value].max(loops.depth(id));
        }
        for edge in block.exit.edges() {
            for (argument, &parameter) in edge.arguments.iter().zip(&function.blocks[edge.target].parameters) {
                argument.if_value(|value| depths[parameter] = depths[parameter].max(depths[value]));
            }
        }
    }
    depths
}

fn push_with_copies(
    function: &mut Function,
    mut inst: Inst,
    outlives: &SecondaryMap<Value, bool>,
    code: &mut Vec<Inst>,
) {
    let line = inst.line;
    let Op::Call(call) = &mut inst.op else { return code.push(inst) };
    for argument in &mut call.arguments {
        if let Some(value) = argument.value.value()
            && outlives[value]
        {
            let passed = function.new_version(value);
            code.push(Inst::copy(passed, value.into(), line));
            argument.value = passed.into();
        }
    }
    match inst.result {
        Some(result) if outlives[result] => {
            let returned = function.new_version(result);
            code.push(Inst { result: Some(returned), ..inst });
            code.push(Inst::copy(result, returned.into(), line));
        }
        _ => code.push(inst),
    }
}

/// The last block outside a loop that every path to a call goes through.
fn above_all_calls(function: &Function, loops: &Loops) -> BlockId {
    let dominators = &loops.dominators;
    let calling = function.blocks_with_calls();
    let is_above_all_calls = |block| calling.iter().rev().all(|&each| dominators.dominates(block, each));
    let home = dominators.upwards_from(calling[0]).find(|&block| loops.depth(block) == 0 && is_above_all_calls(block));
    home.expect("the entry is above every block, and in no loop")
}

/// The copies come as late as they can, so that a path without calls saves no registers.
fn copy_before_calls(function: &mut Function, loops: &Loops, home: BlockId, values: &[Value]) {
    let line = function.blocks[home].insts.first().map_or(function.line, |first| first.line);
    let mut versions = SecondaryMap::<Value, Option<Value>>::new();
    let mut copies = Vec::new();
    for &value in values.iter().rev() {
        let kept = function.new_version(value);
        versions[value] = Some(kept);
        copies.push(Inst::copy(kept, value.into(), line));
    }
    for (_, block) in function.blocks.iter_mut().filter(|(id, _)| loops.dominators.dominates(home, *id)) {
        block.for_each_operand_mut(|operand| {
            if let Some(kept) = operand.value().and_then(|value| versions[value]) {
                *operand = kept.into();
            }
        });
    }
    function.blocks[home].insts.splice(..0, copies);
}

/// Where values are defined and used, and where the calls are.
#[derive(Default)]
struct Places {
    /// The position just after the definition.
    definitions: SecondaryMap<Value, Option<Place>>,
    uses: SecondaryMap<Value, Vec<Place>>,
    calls: SecondaryMap<BlockId, Vec<usize>>,
}

/// Of the `early` values and of the arguments and results of calls, those that are live across a call.
fn outliving_values(function: &Function, cfg: &Cfg, early: &[Value]) -> SecondaryMap<Value, bool> {
    let mut places = Places::default();
    let mut fixed: FxHashSet<Value> = early.iter().copied().collect();
    for (id, block) in function.blocks.iter() {
        for &parameter in &block.parameters {
            places.definitions[parameter] = Some((id, 0));
        }
        for (index, inst) in block.insts.iter().enumerate() {
            inst.op.for_each_value(|value| places.uses[value].push((id, index)));
            if let Some(result) = inst.result {
                places.definitions[result] = Some((id, index + 1));
            }
            if let Op::Call(call) = &inst.op {
                places.calls[id].push(index);
                fixed.extend(call.arguments.iter().filter_map(|argument| argument.value.value()));
                fixed.extend(inst.result);
            }
        }
        block.exit.for_each_value(|value| places.uses[value].push((id, block.insts.len())));
    }
    let mut outlives = SecondaryMap::new();
    for value in fixed {
        outlives[value] = places.meets_a_call(value, cfg);
    }
    outlives
}

impl Places {
    /// Walks back from the uses to the definition.
    fn meets_a_call(&self, value: Value, cfg: &Cfg) -> bool {
        let (home, defined_at) = self.definitions[value].expect("in SSA form each value has a definition");
        let mut pending = self.uses[value].clone();
        let mut seen = FxHashSet::default();
        while let Some((block, end)) = pending.pop() {
            let start = if block == home { defined_at } else { 0 };
            let calls = &self.calls[block];
            let next_call = calls.get(calls.partition_point(|&call| call < start));
            if next_call.is_some_and(|&call| call < end) || seen.len() > LONGEST_SEARCH {
                return true;
            }
            if block == home {
                continue;
            }
            for source in cfg.predecessors(block) {
                if seen.insert(source) {
                    pending.push((source, usize::MAX));
                }
            }
        }
        false
    }
}
