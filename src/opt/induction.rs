//! Strength reduction of induction variables: an address that grows steadily gets a counter of its own.
//!
//! ```text
//! L: p := a + i * 4;  x := *p;  i := i + 1   =>   p := a + i * 4;  L: x := *p;  p := p + 4;  i := i + 1
//! ```
//!
//! Sums and constant multiples of counters are counters too, so one sweep over a loop finds the first value and
//! the step of each. Those worth a register become parameters of the header. It assumes only that arithmetic wraps.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Context, Origins};
use crate::ir::BinaryOp::{self, Add, Mul, Sub};
use crate::ir::{BlockId, Class, Function, Inst, Loop, Loops, Op, Operand, Value};
use crate::target::Share;

/// Hoisting has had its share before.
const REGISTERS: Share = Share { of_all: 42, of_saved: 25 };
/// A counter costs one addition in every round, and saves about two instructions each time that it is used. So this
/// many uses in a round pay for it, or in a loop with calls, where it also takes a saved register, that many.
const LEAST_USES: f32 = 0.5;
const LEAST_USES_WITH_CALLS: f32 = 1.0;
/// Each new candidate is compared with those before it, so their number is bounded.
const MOST_CANDIDATES: usize = 64;
/// How many instructions of a block are searched for a use of its parameter as an address.
const LONGEST_SEARCH: usize = 32;

const ZERO: Operand = Operand::Int(0);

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

/// In what part of its loop's rounds each block runs.
type Frequencies = SecondaryMap<BlockId, f32>;

/// Returns whether any loop changed.
pub fn run(function: &mut Function, context: Context) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let mut frequencies = Frequencies::new();
    let mut changed = false;
    for each in loops.inner_first() {
        let mut candidates = candidates(function, &origins, each);
        estimate_frequencies(function, &loops, each, &mut frequencies);
        let has_calls = each.has_calls(function);
        let least_uses = if has_calls { LEAST_USES_WITH_CALLS } else { LEAST_USES };
        candidates.retain(|sites| sites.iter().map(|site| frequencies[site.block]).sum::<f32>() >= least_uses);
        candidates.truncate(context.target.registers_for(REGISTERS, has_calls));
        for sites in &candidates {
            add_counter(function, each, sites);
            changed = true;
        }
    }
    changed
}

/// Gives a loop a new counter, from which each of the sites then takes its value.
fn add_counter(function: &mut Function, of: &Loop, sites: &[Site]) {
    let counter = function.new_value(Class::Int);
    let Progression { first, offset, step } = sites[0].progression;
    for site in sites {
        let ahead = Operand::Int(site.progression.offset.wrapping_sub(offset));
        function.blocks[site.block].insts[site.index].op = Op::Binary(Add, counter.into(), ahead);
    }
    let first = function.append(of.preheader, Add, first, Operand::Int(offset));
    let next = function.append(of.latch, Add, counter.into(), step);
    function.blocks[of.header].parameters.push(counter);
    for (source, argument) in [(of.preheader, first), (of.latch, next)] {
        for edge in function.blocks[source].exit.edges_mut() {
            if edge.target == of.header {
                edge.arguments.push(argument);
            }
        }
    }
}

impl Progression {
    fn starting_at(first: Operand, step: Operand, origins: &Origins) -> Progression {
        match (first, origins.definition(first)) {
            (Operand::Int(offset), _) => Progression { first: ZERO, offset, step },
            (_, Some((Add, first, Operand::Int(offset)))) => Progression { first, offset, step },
            _ => Progression { first, offset: 0, step },
        }
    }

    /// `None` for a product of two that both change. `compute` does arithmetic in the preheader.
    fn combine(
        self,
        op: BinaryOp,
        other: Progression,
        mut compute: impl FnMut(BinaryOp, Operand, Operand) -> Operand,
    ) -> Option<Progression> {
        if op != Mul {
            let first = compute(op, self.first, other.first);
            let step = compute(op, self.step, other.step);
            return Some(Progression { first, offset: op.apply(self.offset, other.offset)?, step });
        }
        let (scaled, factor) = if other.step == ZERO { (self, other) } else { (other, self) };
        if factor.step != ZERO {
            return None;
        }
        let factor = compute(Add, factor.first, Operand::Int(factor.offset));
        // The offset can stay apart only if its product is a constant too.
        let (first, offset) = match factor {
            Operand::Int(factor) => (scaled.first, scaled.offset.wrapping_mul(factor)),
            _ => (compute(Add, scaled.first, Operand::Int(scaled.offset)), 0),
        };
        Some(Progression { first: compute(Mul, first, factor), offset, step: compute(Mul, scaled.step, factor) })
    }
}

/// The instructions that a counter could replace, grouped by that counter.
fn candidates(function: &mut Function, origins: &Origins, of: &Loop) -> Vec<Vec<Site>> {
    let counters = origins.counters(function, of);
    let mut progressions = FxHashMap::<Value, Progression>::default();
    for counter in &counters {
        progressions.insert(counter.current, Progression::starting_at(counter.first, counter.step, origins));
    }
    let bases = bases(function, of);
    let mut in_preheader = FxHashMap::default();
    let mut groups = Vec::new();
    for &block in of.blocks.iter().filter(|&&block| origins.loops.innermost[block] == Some(of.id)) {
        for index in 0..function.blocks[block].insts.len() {
            let Inst { result: Some(result), op: Op::Binary(op @ (Add | Sub | Mul), left, right), .. } =
                function.blocks[block].insts[index]
            else {
                continue;
            };
            let progression_of = |operand: Operand| {
                if origins.is_invariant(operand, of) {
                    return Some(Progression::starting_at(operand, ZERO, origins));
                }
                progressions.get(&operand.value()?).copied()
            };
            let (Some(on_left), Some(on_right)) = (progression_of(left), progression_of(right)) else { continue };
            let compute = |op: BinaryOp, left, right| {
                *in_preheader.entry((op, left, right)).or_insert_with(|| function.append(of.preheader, op, left, right))
            };
            let Some(progression) = on_left.combine(op, on_right, compute) else { continue };
            progressions.insert(result, progression);

            // A counter saves nothing over one shift, or over one addition to a counter that is there already.
            let is_real_product = op == Mul && !matches!(right, Operand::Int(factor) if factor.count_ones() == 1);
            let is_one_addition = op != Mul && counters.iter().any(|each| [left, right].contains(&each.current.into()));
            let is_costly_address = bases.contains(&result.into()) && !is_one_addition;
            if (is_costly_address || is_real_product) && progression.step != ZERO {
                add_to_group(&mut groups, Site { block, index, progression });
            }
        }
    }
    groups
}

fn add_to_group(groups: &mut Vec<Vec<Site>>, site: Site) {
    let key = |site: &Site| (site.progression.first, site.progression.step);
    if let Some(group) = groups.iter_mut().find(|group| key(&group[0]) == key(&site)) {
        group.push(site);
    } else if groups.len() < MOST_CANDIDATES {
        groups.push(vec![site]);
    }
}

/// What a loop uses as an address, or hands to a block that does.
fn bases(function: &Function, of: &Loop) -> FxHashSet<Operand> {
    let mut bases: FxHashSet<Operand> = of.insts(function).filter_map(|inst| Some(inst.op.address()?.base)).collect();
    let edges = of.blocks.iter().flat_map(|&block| function.blocks[block].exit.edges());
    for edge in edges.filter(|edge| edge.target != of.header) {
        for (&argument, &parameter) in edge.arguments.iter().zip(&function.blocks[edge.target].parameters) {
            if is_soon_a_base(function, edge.target, parameter) {
                bases.insert(argument);
            }
        }
    }
    bases
}

/// Whether a block, or one just after it, uses its parameter as an address.
fn is_soon_a_base(function: &Function, block: BlockId, parameter: Value) -> bool {
    let near = std::iter::once(block).chain(function.blocks[block].exit.targets());
    let mut insts = near.flat_map(|each| function.blocks[each].insts.iter().take(LONGEST_SEARCH));
    insts.any(|inst| inst.op.address().is_some_and(|address| address.base == parameter.into()))
}

/// Takes each branch inside the loop to go either way equally often.
fn estimate_frequencies(function: &Function, loops: &Loops, of: &Loop, frequencies: &mut Frequencies) {
    for &block in &of.blocks {
        frequencies[block] = 0.0;
    }
    for &block in &of.blocks {
        if loops.runs_every_round(of, block) {
            frequencies[block] = 1.0;
        }
        let targets = function.blocks[block].exit.targets();
        let onward: smallvec::SmallVec<[BlockId; 2]> =
            targets.filter(|&target| loops.contains(of, target) && !loops.cfg.is_backward(block, target)).collect();
        let each_way = frequencies[block] / onward.len() as f32;
        for target in onward {
            frequencies[target] += each_way;
        }
    }
}
