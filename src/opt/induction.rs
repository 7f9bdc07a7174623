//! Strength reduction: an address that grows steadily gets a counter of its own.
//!
//! ```text
//! L: p := a + i * 4;  x := *p;  i := i + 1   =>   p := a + i * 4;  L: x := *p;  p := p + 4;  i := i + 1
//! ```
//!
//! Sums and constant multiples of counters are counters too, so one sweep over a loop finds the first value and
//! the step of each. Those worth a register become parameters of the header.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Origins;
use crate::ir::BinaryOp::{self, Add, Mul, Sub};
use crate::ir::{BlockId, Class, Function, Inst, Loop, Loops, Op, Operand, Value};

/// `first + offset` in the first round, and `step` more in each. The operands are available in the preheader.
/// Progressions that differ only in their offsets can share a counter.
#[derive(Clone, Copy)]
struct Progression {
    first: Operand,
    offset: i32,
    step: Operand,
}

/// An instruction that computes a progression.
struct Site {
    block: BlockId,
    index: usize,
    progression: Progression,
}

impl Progression {
    /// `None` for a product of two that both change. `compute` does arithmetic in the preheader.
    fn combine(
        self,
        op: BinaryOp,
        other: Progression,
        mut compute: impl FnMut(BinaryOp, Operand, Operand) -> Operand,
    ) -> Option<Progression> {
        const ZERO: Operand = Operand::Int(0);
        if op != Mul {
            let (first, step) = (compute(op, self.first, other.first), compute(op, self.step, other.step));
            return Some(Progression { first, offset: op.apply(self.offset, other.offset)?, step });
        }
        let (scaled, factor) = [(self, other), (other, self)].into_iter().find(|(_, factor)| factor.step == ZERO)?;
        let factor = compute(Add, factor.first, Operand::Int(factor.offset));
        let (first, offset) = match factor {
            Operand::Int(factor) => (scaled.first, scaled.offset.wrapping_mul(factor)),
            _ => (compute(Add, scaled.first, Operand::Int(scaled.offset)), 0),
        };
        Some(Progression { first: compute(Mul, first, factor), offset, step: compute(Mul, scaled.step, factor) })
    }
}

/// Returns whether any loop changed.
pub fn run(function: &mut Function) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let mut shares = SecondaryMap::new();
    loops.inner_first().filter(|each| reduce(function, &origins, each, &mut shares)).count() > 0
}

fn reduce(function: &mut Function, origins: &Origins, of: &Loop, shares: &mut SecondaryMap<BlockId, f32>) -> bool {
    let mut candidates = candidates(function, origins, of);
    // A counter costs one addition in every round, and saves about two instructions in the rounds that need it.
    estimate_shares(function, origins.loops, of, shares);
    let has_calls = of.has_calls(function);
    candidates
        .retain(|sites| sites.iter().map(|site| shares[site.block]).sum::<f32>() >= if has_calls { 1.0 } else { 0.5 });
    candidates.truncate(if has_calls { 2 } else { 10 });
    for sites in &candidates {
        let (counter, Progression { first, offset, step }) = (function.new_value(Class::Int), sites[0].progression);
        for site in sites {
            let ahead = Operand::Int(site.progression.offset.wrapping_sub(offset));
            function.blocks[site.block].insts[site.index].op = Op::Binary(Add, counter.into(), ahead);
        }
        let first = function.append(of.preheader, Add, first, Operand::Int(offset));
        let next = function.append(of.latch, Add, counter.into(), step);
        function.blocks[of.header].parameters.push(counter);
        for (source, argument) in [(of.preheader, first), (of.latch, next)] {
            let edges = function.blocks[source].exit.edges_mut().iter_mut();
            edges.filter(|edge| edge.target == of.header).for_each(|edge| edge.arguments.push(argument));
        }
    }
    !candidates.is_empty()
}

/// The instructions that a counter could replace, grouped by that counter.
fn candidates(function: &mut Function, origins: &Origins, of: &Loop) -> Vec<Vec<Site>> {
    const MOST: usize = 64;
    let starting = |first: Operand, step| match (first, first.value().and_then(|value| origins.binary[value])) {
        (Operand::Int(offset), _) => Progression { first: Operand::Int(0), offset, step },
        (_, Some((Add, first, Operand::Int(offset)))) => Progression { first, offset, step },
        _ => Progression { first, offset: 0, step },
    };
    let counters = origins.counters(function, of);
    let mut progressions: FxHashMap<Value, _> =
        counters.iter().map(|each| (each.current, starting(each.first, each.step))).collect();
    let (mut computed, mut groups, is_base) = (FxHashMap::default(), Vec::<Vec<Site>>::new(), bases(function, of));
    for &block in of.blocks.iter().filter(|&&block| origins.loops.innermost[block] == Some(of.id)) {
        for index in 0..function.blocks[block].insts.len() {
            let Inst { result: Some(result), op: Op::Binary(op @ (Add | Sub | Mul), left, right), .. } =
                function.blocks[block].insts[index]
            else {
                continue;
            };
            let progression = |operand: Operand| match origins.is_invariant(operand, of) {
                true => Some(starting(operand, Operand::Int(0))),
                false => progressions.get(&operand.value()?).copied(),
            };
            let before_loop = |op: BinaryOp, left, right| {
                *computed.entry((op, left, right)).or_insert_with(|| function.append(of.preheader, op, left, right))
            };
            let Some(progression) = progression(left)
                .zip(progression(right))
                .and_then(|(left, right)| left.combine(op, right, before_loop))
            else {
                continue;
            };
            progressions.insert(result, progression);

            let is_real_product = op == Mul && !matches!(right, Operand::Int(factor) if factor.count_ones() == 1);
            let is_one_step_from_a_counter =
                op != Mul && counters.iter().any(|each| [left, right].contains(&each.current.into()));
            if (is_base.contains(&result.into()) && !is_one_step_from_a_counter || is_real_product)
                && progression.step != Operand::Int(0)
            {
                let site = Site { block, index, progression };
                let key = |site: &Site| (site.progression.first, site.progression.step);
                match groups.iter().position(|sites| key(&sites[0]) == key(&site)) {
                    Some(position) => groups[position].push(site),
                    None if groups.len() < MOST => groups.push(vec![site]),
                    None => {}
                }
            }
        }
    }
    groups
}

/// What a loop uses as an address, or hands to a block that does.
fn bases(function: &Function, of: &Loop) -> FxHashSet<Operand> {
    let mut bases: FxHashSet<Operand> = of.insts(function).filter_map(|inst| Some(inst.op.address()?.base)).collect();
    let inside_or_after = of.blocks.iter().flat_map(|&block| function.blocks[block].exit.edges());
    for edge in inside_or_after.filter(|edge| edge.target != of.header) {
        let target = &function.blocks[edge.target];
        let users = || std::iter::once(target).chain(target.exit.targets().map(|next| &function.blocks[next]));
        let is_base = |parameter: Value| {
            users()
                .flat_map(|block| block.insts.iter().take(32))
                .any(|inst| inst.op.address().is_some_and(|address| address.base == parameter.into()))
        };
        bases.extend(
            edge.arguments
                .iter()
                .zip(&target.parameters)
                .filter(|&(_, &parameter)| is_base(parameter))
                .map(|(&argument, _)| argument),
        );
    }
    bases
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
