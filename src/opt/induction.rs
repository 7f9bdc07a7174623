//! Strength reduction of induction variables: an address that grows steadily gets a counter of its own.
//!
//! ```text
//! L: p := a + i * 4;  x := *p;  i := i + 1   =>   p := a + i * 4;  L: x := *p;  p := p + 4;  i := i + 1
//! ```
//!
//! Those of a loop's progressions that are worth a register become parameters of its header. It assumes only that
//! arithmetic wraps.

use rustc_hash::FxHashSet;

use super::analysis::{Context, Frequencies, Origins};
use super::progression::{Progression, Progressions};
use crate::ir::BinaryOp::{Add, Mul};
use crate::ir::{BlockId, Class, Function, Inst, Loop, Loops, Op, Operand, Value};
use crate::target::Share;

/// Hoisting has had its share before.
const REGISTERS: Share = Share { of_all: 42, of_saved: 25 };
/// A counter costs one addition in every round, and saves about two instructions each time that it is used. So this
/// many uses in a round pay for it, or in a loop with calls, where it also takes a saved register, that many.
const LEAST_USES: f64 = 0.5;
const LEAST_USES_WITH_CALLS: f64 = 1.0;
/// A loop that will be unrolled makes the addition only once in several rounds.
const LEAST_USES_IF_UNROLLED: f64 = 0.125;
/// Each new candidate is compared with those before it, so their number is bounded.
const MOST_CANDIDATES: usize = 64;
/// How many instructions of a block are searched for a use of its parameter as an address.
const LONGEST_SEARCH: usize = 32;

/// An instruction that computes a progression.
struct Site {
    block: BlockId,
    index: usize,
    progression: Progression,
}

/// Returns whether any loop changed.
pub fn run(function: &mut Function, context: Context) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let frequencies = Frequencies::new(function, &loops);
    let mut changed = false;
    for each in loops.inner_first() {
        let mut candidates = candidates(function, &origins, each);
        let has_calls = each.has_calls(function);
        let least_uses = match each.height {
            _ if has_calls => LEAST_USES_WITH_CALLS,
            0 if origins.limit(function, each).is_some() && loops.exits(function, each).len() == 1 => {
                LEAST_USES_IF_UNROLLED
            }
            _ => LEAST_USES,
        };
        let uses_in_a_round = |site: &Site| frequencies.of(site.block) / frequencies.of(each.header);
        candidates.retain(|sites| sites.iter().map(uses_in_a_round).sum::<f64>() >= least_uses);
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
    let progression @ Progression { offset, step, .. } = sites[0].progression;
    for site in sites {
        let ahead = Operand::Int(site.progression.offset.wrapping_sub(offset));
        function.blocks[site.block].insts[site.index].op = Op::Binary(Add, counter.into(), ahead);
    }
    let first = progression.start(function, of);
    let next = function.append(of.latch, Add, counter.into(), step);
    of.carry(function, counter, first, next);
}

/// The instructions that a counter could replace, grouped by that counter.
fn candidates(function: &mut Function, origins: &Origins, of: &Loop) -> Vec<Vec<Site>> {
    let counters = origins.counters(function, of);
    let progressions = Progressions::find(function, origins, of);
    let bases = bases(function, of);
    let (mut groups, mut others) = (Vec::new(), Vec::new());
    for block in origins.loops.own_blocks(of) {
        for (index, inst) in function.blocks[block].insts.iter().enumerate() {
            let &Inst { result: Some(result), op: Op::Binary(op, left, right), .. } = inst else { continue };
            let Some(progression) = progressions.of(result.into()) else { continue };
            // A counter saves nothing over one shift, or over one addition to a counter that is there already.
            let is_real_product = op == Mul && !matches!(right, Operand::Int(factor) if factor.count_ones() == 1);
            let is_one_addition = op != Mul && counters.iter().any(|each| [left, right].contains(&each.current.into()));
            let is_costly_address = bases.contains(&result.into()) && !is_one_addition;
            if (is_costly_address || is_real_product) && progression.step != Operand::Int(0) {
                add_to_group(&mut groups, Site { block, index, progression });
            } else {
                others.push(Site { block, index, progression });
            }
        }
    }
    // What is not worth a counter can still use one.
    for site in others {
        if let Some(group) = group_for(&mut groups, &site) {
            group.push(site);
        }
    }
    groups
}

fn group_for<'g>(groups: &'g mut [Vec<Site>], site: &Site) -> Option<&'g mut Vec<Site>> {
    let key = |site: &Site| (site.progression.first, site.progression.step);
    groups.iter_mut().find(|group| key(&group[0]) == key(site))
}

fn add_to_group(groups: &mut Vec<Vec<Site>>, site: Site) {
    if let Some(group) = group_for(groups, &site) {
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
