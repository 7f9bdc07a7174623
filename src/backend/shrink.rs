//! Tail duplication for shrink-wrapping: the paths that make no call get their own copy of a function's last blocks.
//!
//! ```text
//! IF c GOTO E;  CALL f;  E: *p := x;  RETURN   =>   IF c GOTO F;  CALL f;  *p := x;  RETURN;  F: *p := x;  RETURN
//! ```
//!
//! Such a path then never joins one that has a frame to close, so it need not open one.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Cfg, Function};

/// In instructions. Opening and closing a frame takes about as many.
const LARGEST_TAIL: usize = 16;

pub fn run(function: &mut Function) {
    let cfg = Cfg::new(function);
    let calling = function.blocks_with_calls();
    let leads_to_call = reached(&calling, |block| cfg.predecessors(block).collect());
    let follows_call = reached(&calling, |block| function.blocks[block].exit.targets().collect());

    // The edges by which a path that has made no call joins one that has, with no more calls to come.
    let joins = cfg.order.iter().filter(|&&block| follows_call[block] && !leads_to_call[block]);
    let mut edges: Vec<_> = joins.flat_map(|&join| cfg.incoming(join)).copied().collect();
    edges.retain(|&(source, _)| !follows_call[source]);
    let starts: Vec<_> =
        edges.iter().map(|&(source, index)| function.blocks[source].exit.edges()[index].target).collect();
    let is_in_tail = reached(&starts, |block| function.blocks[block].exit.targets().collect());
    let tail: Vec<_> = function.blocks.keys().filter(|&block| is_in_tail[block]).collect();
    let size: usize = tail.iter().map(|&block| function.blocks[block].insts.len() + 1).sum();
    if tail.is_empty() || size > LARGEST_TAIL {
        return;
    }

    let copies = function.copy_blocks(&tail);
    for ((source, index), start) in edges.into_iter().zip(starts) {
        let position = tail.binary_search(&start).expect("the tail has its starts");
        function.blocks[source].exit.edges_mut()[index].target = copies[position];
    }
    crate::opt::repair_ssa(function);
}

/// The blocks to which `next` leads from `starts`, and those themselves.
fn reached(starts: &[BlockId], next: impl Fn(BlockId) -> Vec<BlockId>) -> SecondaryMap<BlockId, bool> {
    let mut is_reached = SecondaryMap::<BlockId, bool>::new();
    let mut pending = starts.to_vec();
    while let Some(block) = pending.pop() {
        if !is_reached[block] {
            is_reached[block] = true;
            pending.extend(next(block));
        }
    }
    is_reached
}
