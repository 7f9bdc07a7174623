//! Orders blocks so that each loop is in one piece and most edges need no jump.

use std::collections::BinaryHeap;

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Exit, Function, Loops};

/// A block follows all its forward predecessors. Of the blocks that are ready, the one in the deepest loop goes
/// first, and among those the one that the last block leads to. With `is_final`, that rule is broken to save jumps.
pub fn order_blocks(function: &mut Function, is_final: bool) {
    let loops = Loops::new(function);
    let cfg = &loops.cfg;
    let mut waiting = SecondaryMap::<BlockId, usize>::new();
    cfg.order.iter().for_each(|&block| {
        waiting[block] = cfg.predecessors(block).filter(|&source| !cfg.is_backward(source, block)).count()
    });
    let (mut order, mut ready, mut clock) = (Vec::new(), BinaryHeap::from([(0, 0, function.entry())]), 0);
    while let Some((_, _, block)) = ready.pop() {
        order.push(block);
        for target in function.blocks[block].exit.targets().rev().filter(|&target| !cfg.is_backward(block, target)) {
            waiting[target] -= 1;
            clock += 1;
            ready.extend((waiting[target] == 0).then(|| (loops.depth(target), clock, target)));
        }
    }
    if is_final {
        move_latches_up(function, &loops, &mut order);
    }
    function.reorder(&order);
}

/// A latch that only jumps back, after a branch has chosen it, goes in front of its header and falls into it.
fn move_latches_up(function: &Function, loops: &Loops, order: &mut [BlockId]) {
    let mut position = SecondaryMap::<BlockId, usize>::new();
    order.iter().enumerate().for_each(|(index, &block)| position[block] = index);
    for each in loops.inner_first() {
        let (first, last) = (position[each.header], position[each.header] + each.blocks.len() - 1);
        let Some(&latch) = order.get(last).filter(|_| last > first) else { continue };
        let before = &function.blocks[order[last - 1]].exit;
        let is_chosen_over_leaving = before.targets().any(|target| target == latch)
            && before.targets().any(|target| !loops.contains(each, target));
        if matches!(&function.blocks[latch].exit, Exit::Jump(edge) if edge.target == each.header)
            && is_chosen_over_leaving
        {
            order[first..=last].rotate_right(1);
            (first..=last).for_each(|index| position[order[index]] = index);
        }
    }
}
