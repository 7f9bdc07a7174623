//! Loop deletion: removes a loop that ends, has no effect, and computes nothing that is used.
//!
//! ```text
//! L: s := s + *p;  i := i + 1;  IF i < n GOTO L;  RETURN 0   =>   RETURN 0
//! ```
//!
//! Outer loops are tried first. A loop that may be endless stays: see `analysis/termination.rs`.

use cranelift_entity::SecondaryMap;

use super::analysis::{Context, Origins, all_cycles_end};
use crate::ir::{Edge, Exit, Function, Loop, LoopId, Loops};

/// Returns whether any loop went.
pub fn run(function: &mut Function, context: Context) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let is_used = loops_with_used_values(function, &origins);
    let mut changed = false;
    for each in loops.inner_first().rev().filter(|each| !is_used[each.id]) {
        if is_idle(function, context, &origins, each)
            && let Some(onward) = only_way_on(function, &origins, each)
        {
            function.blocks[each.preheader].exit = Exit::Jump(onward);
            changed = true;
        }
    }
    function.remove_unreachable_blocks();
    changed
}

/// Whether a loop ends, and matters only for the values that it computes.
pub(super) fn is_idle(function: &Function, context: Context, origins: &Origins, of: &Loop) -> bool {
    of.insts(function).all(|inst| context.is_removable(&inst.op)) && all_cycles_end(function, origins, &of.blocks)
}

/// For each loop, whether a block outside uses a value from inside.
fn loops_with_used_values(function: &Function, origins: &Origins) -> SecondaryMap<LoopId, bool> {
    let loops = origins.loops;
    let mut is_used = SecondaryMap::new();
    for (id, block) in function.blocks.iter() {
        block.for_each_value(|value| {
            let Some(home) = origins.block_of(value.into()) else { return };
            let known = loops.around(home).take_while(|each| !each.blocks.is_empty());
            for left in known.take_while(|each| !loops.contains(each, id)) {
                is_used[left.id] = true;
            }
        });
    }
    is_used
}

/// The edge by which a loop is left, if all its ways out come to the same and take nothing from inside.
fn only_way_on(function: &Function, origins: &Origins, of: &Loop) -> Option<Edge> {
    let exits = origins.loops.exits(function, of);
    let mut edges = exits.iter().map(|&(source, index)| &function.blocks[source].exit.edges()[index]);
    let first = edges.next()?;
    let takes_nothing = first.arguments.iter().all(|&argument| origins.is_invariant(argument, of));
    (takes_nothing && edges.all(|edge| edge == first)).then(|| first.clone())
}
