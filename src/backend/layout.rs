//! Block layout: orders blocks so that each loop is in one piece and most edges need no jump.

use std::collections::BinaryHeap;

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Exit, Function, Loops, Op};

/// Each block follows all its forward predecessors, which is what the register allocator does best with.
pub fn order_blocks(function: &mut Function) {
    let order = topological_order(function, &Loops::new(function));
    function.reorder(&order);
}

/// The same, but for where breaking that rule saves a jump.
pub fn order_for_emission(function: &mut Function) {
    let loops = Loops::new(function);
    let mut order = topological_order(function, &loops);
    move_latches_up(function, &loops, &mut order);
    order.sort_by_key(|&block| only_skips_loop(function, &loops, block));
    function.reorder(&order);
}

/// Of the blocks that are ready, the one in the deepest loop goes first, and among those the one that the last block
/// leads to.
fn topological_order(function: &Function, loops: &Loops) -> Vec<BlockId> {
    let cfg = &loops.cfg;
    let mut waiting_for = SecondaryMap::<BlockId, usize>::new();
    for &block in &cfg.order {
        waiting_for[block] = cfg.predecessors(block).filter(|&source| !cfg.is_backward(source, block)).count();
    }
    let mut order = Vec::new();
    // By depth, and then by the time at which they became ready.
    let mut ready = BinaryHeap::from([(0, 0, function.entry())]);
    let mut clock = 0;
    while let Some((_, _, block)) = ready.pop() {
        order.push(block);
        for target in function.blocks[block].exit.targets().rev().filter(|&target| !cfg.is_backward(block, target)) {
            waiting_for[target] -= 1;
            clock += 1;
            if waiting_for[target] == 0 {
                ready.push((loops.depth(target), clock, target));
            }
        }
    }
    order
}

/// A latch that only jumps back, after a branch has chosen it, goes in front of its header and falls into it.
fn move_latches_up(function: &Function, loops: &Loops, order: &mut [BlockId]) {
    let mut position = SecondaryMap::<BlockId, usize>::new();
    for (index, &block) in order.iter().enumerate() {
        position[block] = index;
    }
    for each in loops.inner_first() {
        let first = position[each.header];
        let last = first + each.blocks.len() - 1;
        if last == first || last >= order.len() {
            continue;
        }
        let latch = order[last];
        let before = &function.blocks[order[last - 1]].exit;
        let is_chosen_over_leaving = before.targets().any(|target| target == latch)
            && before.targets().any(|target| !loops.contains(each, target));
        let only_jumps_back = matches!(&function.blocks[latch].exit, Exit::Jump(edge) if edge.target == each.header);
        if only_jumps_back && is_chosen_over_leaving {
            order[first..=last].rotate_right(1);
            for index in first..=last {
                position[order[index]] = index;
            }
        }
    }
}

/// Whether a block is the way round a loop that has no rounds to run. That is rare, so the block goes to the end, where
/// the way out of the loop need not jump over it.
fn only_skips_loop(function: &Function, loops: &Loops, block: BlockId) -> bool {
    let (&[(guard, index)], Exit::Jump(onward)) = (loops.cfg.incoming(block), &function.blocks[block].exit) else {
        return false;
    };
    let Exit::Branch(_, edges) = &function.blocks[guard].exit else { return false };
    let other = edges[1 - index].target;
    let is_deeper = |each| loops.depth(each) > loops.depth(guard);
    let enters_loop = |each: BlockId| is_deeper(each) || function.blocks[each].exit.targets().any(is_deeper);
    let only_copies = function.blocks[block].insts.iter().all(|inst| matches!(inst.op, Op::Copy(_)));
    only_copies && enters_loop(other) && !enters_loop(block) && !loops.cfg.is_backward(block, onward.target)
}
