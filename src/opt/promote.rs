//! Scalar promotion: keeps a global, or a fixed element of an array, in a register while a loop uses it.
//!
//! ```text
//! L: t := sum;  sum := t + x;  IF … GOTO L   =>   s := sum;  L: s := s + x;  IF … GOTO L;  sum := s
//! ```
//!
//! Nothing else in the loop may touch the place, calls included. Where the loop goes through the same array, dependence
//! analysis has to show that. Outer loops are tried first.
//!
//! The load and the store that this adds run even where the loop's own would not have, so neither may be able to fault.

use std::cell::LazyCell;

use super::analysis::{Context, Dependences, Origins};
use crate::ir::{Address, BlockId, Function, Inst, Loop, Loops, Op};
use crate::target::Share;

/// Each place is checked against the whole loop, so this keeps the cost linear.
const MOST_TRIED: usize = 24;
/// Hoisting has had its share before.
const REGISTERS: Share = Share { of_all: 34, of_saved: 34 };

#[derive(Clone, Copy)]
struct Place {
    address: Address,
    /// One that is not is here because hoisting could not tell it from the rest of its array.
    is_stored_to: bool,
}

/// Returns whether any loop changed.
pub fn run(function: &mut Function, context: Context) -> bool {
    let loops = Loops::normalised(function);
    let chosen = choose(function, context, &loops);
    if chosen.is_empty() {
        return false;
    }
    // The stores on the ways out of loops come last, since they need blocks that `loops` does not know.
    let mut final_stores = Vec::new();
    for (each, place) in chosen {
        let store = promote(function, each, place.address);
        if place.is_stored_to {
            final_stores.extend(loops.exits(function, each).into_iter().map(|exit| (exit, store.clone())));
        }
    }
    final_stores.sort_by_key(|&(exit, _)| exit);
    for on_one_edge in final_stores.chunk_by(|first, second| first.0 == second.0) {
        let (source, index) = on_one_edge[0].0;
        let block = function.split_edge(source, index);
        function.blocks[block].insts = on_one_edge.iter().map(|(_, store)| store.clone()).collect();
    }
    super::ssa::repair(function);
    true
}

fn choose<'l>(function: &Function, context: Context, loops: &'l Loops) -> Vec<(&'l Loop, Place)> {
    let origins = Origins::new(function, loops);
    let dependences = LazyCell::new(|| Dependences::new(function, &origins));
    let mut chosen = Vec::new();
    // What each loop has in registers, with what the loops around it have.
    let mut promoted = cranelift_entity::SecondaryMap::<_, Vec<Address>>::new();
    for each in loops.inner_first().rev() {
        let mut held = each.parent.map_or(Vec::new(), |parent| promoted[parent].clone());
        let mut places = fixed_places(function, &origins, each);
        places.retain(|place| {
            let stays_clear =
                |other: &Address, block| dependences.stays_clear(function, each, &place.address, other, block);
            !held.contains(&place.address)
                && cannot_fault(function, context, loops, each, place)
                && is_left_alone(function, context, each, place, stays_clear)
        });
        places.truncate(context.target.registers_for(REGISTERS, each.has_calls(function)));
        held.extend(places.iter().map(|place| place.address));
        promoted[each.id] = held;
        chosen.extend(places.into_iter().map(|place| (each, place)));
    }
    chosen
}

fn fixed_places(function: &Function, origins: &Origins, of: &Loop) -> Vec<Place> {
    let stored_to =
        || of.insts(function).filter(|inst| matches!(inst.op, Op::Store(..))).filter_map(|inst| inst.op.address());
    let regions: rustc_hash::FxHashSet<_> = stored_to().map(|address| address.region).collect();
    let beside_stores =
        of.insts(function).filter_map(|inst| inst.op.address()).filter(|each| regions.contains(&each.region));
    let mut places: Vec<Place> = Vec::new();
    // With the stores first, a place that is stored to is never taken for one that is not.
    for (&address, is_stored_to) in stored_to().map(|each| (each, true)).chain(beside_stores.map(|each| (each, false)))
    {
        if places.len() < MOST_TRIED
            && origins.is_invariant(address.base, of)
            && !address.element.is_narrow()
            && places.iter().all(|place| place.address != address)
        {
            places.push(Place { address, is_stored_to });
        }
    }
    places
}

fn is_left_alone(
    function: &Function,
    context: Context,
    of: &Loop,
    place: &Place,
    stays_clear: impl Fn(&Address, BlockId) -> bool,
) -> bool {
    let disturbs = |op: &Op, block| {
        let may_touch =
            context.may_write(op, &place.address) || place.is_stored_to && context.may_read(op, &place.address);
        may_touch && op.address().is_none_or(|other| *other != place.address && !stays_clear(other, block))
    };
    of.blocks.iter().all(|&block| function.blocks[block].insts.iter().all(|inst| !disturbs(&inst.op, block)))
}

fn cannot_fault(function: &Function, context: Context, loops: &Loops, of: &Loop, place: &Place) -> bool {
    let Place { address, is_stored_to } = place;
    // The load in front of the loop must not be the first to find the address bad.
    let mut first_steps = function.blocks[of.header].insts.iter().map(|inst| &inst.op).take_while(|op| op.is_quiet());
    let may_load = context.is_safe(function, address) || first_steps.any(|op| op.address() == Some(address));
    may_load
        && (!is_stored_to
            || context.is_writable(address.region)
            || is_stored_before_leaving(function, loops, of, address))
}

/// Whether one of the loop's stores to `place` has run on every way out of it.
fn is_stored_before_leaving(function: &Function, loops: &Loops, of: &Loop, place: &Address) -> bool {
    let exits = loops.exits(function, of);
    of.blocks.iter().any(|&block| {
        let stores =
            function.blocks[block].insts.iter().any(|inst| matches!(&inst.op, Op::Store(to, _) if to == place));
        stores && exits.iter().all(|&(source, _)| loops.dominators.dominates(block, source))
    })
}

/// Returns the store that the exits need.
fn promote(function: &mut Function, of: &Loop, place: Address) -> Inst {
    let variable = function.new_value(place.element.class());
    for &block in &of.blocks {
        for inst in function.blocks[block].insts.iter_mut().filter(|inst| inst.op.address() == Some(&place)) {
            inst.redirect_to(variable);
        }
    }
    let preheader = &mut function.blocks[of.preheader];
    preheader.insts.push(Inst { result: Some(variable), op: Op::Load(place), line: preheader.exit_line });
    Inst { result: None, op: Op::Store(place, variable.into()), line: preheader.exit_line }
}
