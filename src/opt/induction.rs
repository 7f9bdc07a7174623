//! Strength reduction: an address that grows steadily gets a counter of its own.
//!
//! ```text
//! L: p := a + i * 4;  x := *p;  i := i + 1   =>   p := a + i * 4;  L: x := *p;  p := p + 4;  i := i + 1
//! ```
//!
//! Sums and constant multiples of counters are counters too, so one sweep over a loop finds the first value and
//! the step of each. Those worth a register become parameters of the header.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::analysis::Origins;
use crate::ir::BinaryOp::{self, Add, Mul, Sub};
use crate::ir::{BlockId, Class, Function, Inst, Loop, Loops, Op, Operand, Value};

/// A first value and a step, both available in the preheader.
type Progression = (Operand, Operand);

/// Returns whether any loop changed.
pub fn run(function: &mut Function) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let mut shares = SecondaryMap::new();
    loops.inner_first().filter(|each| reduce(function, &origins, each, &mut shares)).count() > 0
}

fn reduce(function: &mut Function, origins: &Origins, of: &Loop, shares: &mut SecondaryMap<BlockId, f32>) -> bool {
    let counters = origins.counters(function, of);
    let mut progressions: FxHashMap<Value, Progression> =
        counters.iter().map(|each| (each.current, (each.first, each.step))).collect();
    let own_blocks: Vec<BlockId> =
        of.blocks.iter().copied().filter(|&block| origins.loops.innermost[block] == Some(of.id)).collect();
    let mut computed = FxHashMap::default();
    // For each progression in the order of discovery, the instructions that compute it.
    let mut candidates: Vec<(Progression, Vec<(BlockId, usize)>)> = Vec::new();
    let is_base: rustc_hash::FxHashSet<Operand> =
        of.insts(function).filter_map(|inst| Some(inst.op.address()?.base)).collect();

    for &block in &own_blocks {
        for index in 0..function.blocks[block].insts.len() {
            let Inst { result: Some(result), op: Op::Binary(op @ (Add | Sub | Mul), left, right), .. } =
                function.blocks[block].insts[index]
            else {
                continue;
            };
            let progression = |operand: Operand| match origins.is_invariant(operand, of) {
                true => Some((operand, Operand::Int(0))),
                false => progressions.get(&operand.value()?).copied(),
            };
            let (Some(first), Some(second)) = (progression(left), progression(right)) else { continue };
            let mut before_loop = |op: BinaryOp, left, right| {
                *computed.entry((op, left, right)).or_insert_with(|| function.append(of.preheader, op, left, right))
            };
            let step = match (op, first.1, second.1) {
                (Mul, step, Operand::Int(0)) => before_loop(Mul, step, right),
                (Mul, Operand::Int(0), step) => before_loop(Mul, step, left),
                (Mul, ..) => continue,
                (_, first, second) => before_loop(op, first, second),
            };
            let found = (before_loop(op, first.0, second.0), step);
            progressions.insert(result, found);

            let is_real_product = op == Mul && !matches!(right, Operand::Int(factor) if factor.count_ones() == 1);
            let is_one_step_from_a_counter =
                op != Mul && counters.iter().any(|each| [left, right].contains(&each.current.into()));
            if (is_base.contains(&result.into()) && !is_one_step_from_a_counter || is_real_product)
                && step != Operand::Int(0)
            {
                match candidates.iter().position(|(known, _)| *known == found) {
                    Some(position) => candidates[position].1.push((block, index)),
                    None if candidates.len() < 64 => candidates.push((found, vec![(block, index)])),
                    None => {}
                }
            }
        }
    }

    // A counter costs one addition in every round, and saves about two instructions in the rounds that need it.
    estimate_shares(function, origins.loops, of, shares);
    let has_calls = of.has_calls(function);
    candidates.retain(|(_, sites)| {
        sites.iter().map(|&(block, _)| shares[block]).sum::<f32>() >= if has_calls { 1.0 } else { 0.5 }
    });
    candidates.truncate(if has_calls { 2 } else { 10 });
    for &((first, step), ref sites) in &candidates {
        let counter = function.new_value(Class::Int);
        sites.iter().for_each(|&(block, index)| function.blocks[block].insts[index].op = Op::Copy(counter.into()));
        let next = function.append(of.latch, Add, counter.into(), step);
        function.blocks[of.header].parameters.push(counter);
        for (source, argument) in [(of.preheader, first), (of.latch, next)] {
            let edges = function.blocks[source].exit.edges_mut().iter_mut();
            edges.filter(|edge| edge.target == of.header).for_each(|edge| edge.arguments.push(argument));
        }
    }
    !candidates.is_empty()
}

/// In what share of a loop's rounds each of its blocks runs, if each branch inside goes either way equally often.
fn estimate_shares(function: &Function, loops: &Loops, of: &Loop, shares: &mut SecondaryMap<BlockId, f32>) {
    of.blocks.iter().for_each(|&block| shares[block] = 0.0);
    for &block in &of.blocks {
        if loops.runs_every_round(of, block) {
            shares[block] = 1.0;
        }
        let onward = || {
            function.blocks[block]
                .exit
                .targets()
                .filter(|&target| loops.contains(of, target) && !loops.cfg.is_backward(block, target))
        };
        let share = shares[block] / onward().count() as f32;
        onward().for_each(|target| shares[target] += share);
    }
}
