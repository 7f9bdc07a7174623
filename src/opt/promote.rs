//! Scalar promotion: keeps a global, or a fixed element of an array, in a register while a loop changes it.
//!
//! ```text
//! L: t := sum;  sum := t + x;  IF … GOTO L   =>   s := sum;  L: s := s + x;  IF … GOTO L;  sum := s
//! ```
//!
//! Nothing else in the loop may touch the place, calls included. Outer loops are tried first.
//!
//! The load and the store that this adds run even where the loop's own would not have, so neither may be able to fault.

use super::analysis::{Context, Origins};
use crate::ir::{Address, Function, Inst, Loop, Loops, Op};
use crate::target::Share;

/// Each place is checked against the whole loop, so this keeps the cost linear.
const MOST_TRIED: usize = 24;
/// Hoisting has had its share before.
const REGISTERS: Share = Share { of_all: 34, of_saved: 34 };

pub fn run(function: &mut Function, context: Context) {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    // The stores on the ways out of loops come last, since they need blocks that `loops` does not know.
    let mut final_stores = Vec::new();
    let mut changed = false;
    for each in loops.inner_first().rev() {
        let mut places = fixed_places_stored_to(function, &origins, each);
        places.retain(|place| can_promote(function, context, &loops, each, place));
        places.truncate(context.target.registers_for(REGISTERS, each.has_calls(function)));
        for place in places {
            let store = promote(function, each, place);
            for exit in loops.exits(function, each) {
                final_stores.push((exit, store.clone()));
            }
            changed = true;
        }
    }
    if !changed {
        return;
    }
    final_stores.sort_by_key(|&(exit, _)| exit);
    for on_one_edge in final_stores.chunk_by(|first, second| first.0 == second.0) {
        let (source, index) = on_one_edge[0].0;
        let block = function.split_edge(source, index);
        function.blocks[block].insts = on_one_edge.iter().map(|(_, store)| store.clone()).collect();
    }
    super::ssa::repair(function);
}

fn fixed_places_stored_to(function: &Function, origins: &Origins, of: &Loop) -> Vec<Address> {
    let mut places = Vec::new();
    for inst in of.insts(function) {
        if let Op::Store(place, _) = inst.op
            && places.len() < MOST_TRIED
            && origins.is_invariant(place.base, of)
            && !places.contains(&place)
        {
            places.push(place);
        }
    }
    places
}

fn can_promote(function: &Function, context: Context, loops: &Loops, of: &Loop, place: &Address) -> bool {
    let touches =
        |op: &Op| op.address() != Some(place) && (context.may_read(op, place) || context.may_write(op, place));
    // The load in front of the loop must not be the first to find the address bad.
    let mut first_steps = function.blocks[of.header]
        .insts
        .iter()
        .map(|inst| &inst.op)
        .take_while(|op| op.address().is_some() || op.is_arithmetic());
    let is_safe = context.is_safe(function, place) || first_steps.any(|op| op.address() == Some(place));
    let may_store = context.is_writable(place.region) || is_stored_before_leaving(function, loops, of, place);
    is_safe && may_store && !place.element.is_narrow() && !of.insts(function).any(|inst| touches(&inst.op))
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
