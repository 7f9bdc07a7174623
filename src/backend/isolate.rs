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

use crate::ir::{BlockId, Cfg, Function, Inst, Loops, Op, Value};

/// A value that is live in more blocks than this is taken to outlive a call.
const LONGEST_SEARCH: usize = 200;

/// A block, and a position in it. The exit comes after the instructions.
type Place = (BlockId, usize);

pub fn run(function: &mut Function) {
    if function.calls().next().is_none() {
        return;
    }
    let loops = Loops::new(function);
    let outlives = outliving_values(function, &loops.cfg);
    for id in function.blocks.keys() {
        let mut code = Vec::new();
        for inst in std::mem::take(&mut function.blocks[id].insts) {
            push_with_copies(function, inst, &outlives, &mut code);
        }
        function.blocks[id].insts = code;
    }
    copy_parameters(function, &loops, &outlives);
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

/// The copies come as late as they can outside a loop, so that a path without calls saves no registers.
fn copy_parameters(function: &mut Function, loops: &Loops, outlives: &SecondaryMap<Value, bool>) {
    let dominators = &loops.dominators;
    let has_call = |&block: &BlockId| function.blocks[block].insts.iter().any(|inst| inst.op.call().is_some());
    let calling: Vec<_> = function.blocks.keys().filter(has_call).collect();
    let is_above_all_calls = |block| calling.iter().rev().all(|&each| dominators.dominates(block, each));
    let home = dominators.upwards_from(calling[0]).find(|&block| loops.depth(block) == 0 && is_above_all_calls(block));
    let home = home.expect("the entry is above every block, and in no loop");

    for parameter in function.parameters().to_vec().into_iter().filter(|&parameter| outlives[parameter]) {
        let kept = function.new_version(parameter);
        for (_, block) in function.blocks.iter_mut().filter(|(id, _)| dominators.dominates(home, *id)) {
            block.for_each_operand_mut(|operand| {
                if *operand == parameter.into() {
                    *operand = kept.into();
                }
            });
        }
        let line = function.blocks[home].insts.first().map_or(function.line, |first| first.line);
        function.blocks[home].insts.insert(0, Inst::copy(kept, parameter.into(), line));
    }
}

/// Where values are defined and used, and where the calls are.
#[derive(Default)]
struct Places {
    /// The position just after the definition.
    definitions: SecondaryMap<Value, Option<Place>>,
    uses: SecondaryMap<Value, Vec<Place>>,
    calls: SecondaryMap<BlockId, Vec<usize>>,
}

/// Of the parameters and of the arguments and results of calls, those that are live across a call.
fn outliving_values(function: &Function, cfg: &Cfg) -> SecondaryMap<Value, bool> {
    let mut places = Places::default();
    let mut fixed: FxHashSet<Value> = function.parameters().iter().copied().collect();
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
