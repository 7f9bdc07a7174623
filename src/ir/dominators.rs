//! Dominators: A dominates B if every path from the entry to B goes through A.
//!
//! This is the iteration of Cooper, Harvey and Kennedy, which also copes with the irreducible graphs of `goto`.

use cranelift_entity::SecondaryMap;

use super::{BlockId, Cfg, Exit, Function, Test};

pub struct Dominators {
    parent: SecondaryMap<BlockId, Option<BlockId>>,
    /// The tree in preorder. It also has each block after the sources of its forward edges.
    pub preorder: Vec<BlockId>,
    /// The part of `preorder` that each block dominates.
    span: SecondaryMap<BlockId, (u32, u32)>,
}

/// Stands for a dominator that has not been found yet.
const UNKNOWN: usize = usize::MAX;

/// Each block's immediate dominator. Blocks go by their rank here, so a dominator always has the smaller number.
fn immediate_dominators(cfg: &Cfg) -> Vec<usize> {
    let mut parents = vec![UNKNOWN; cfg.order.len()];
    parents[0] = 0;
    // The number of the search that last climbed through each block.
    let mut climbed_in = vec![0_usize; parents.len()];
    let mut search = 0;
    let mut changed = true;
    while changed {
        changed = false;
        for (rank, &block) in cfg.order.iter().enumerate().skip(1) {
            search += 1;
            // The nearest block that dominates all the predecessors.
            let mut common = UNKNOWN;
            for source in cfg.predecessors(block).rev() {
                let mut other = cfg.rank[source] as usize;
                if parents[other] == UNKNOWN {
                    continue;
                }
                if common == UNKNOWN {
                    common = other;
                }
                while common != other {
                    if common > other {
                        common = parents[common];
                    } else if climbed_in[other] == search {
                        // `common` is above it already. Stopping here keeps the join of a long chain of tests linear.
                        break;
                    } else {
                        climbed_in[other] = search;
                        other = parents[other];
                    }
                }
            }
            if parents[rank] != common {
                parents[rank] = common;
                changed = true;
            }
        }
    }
    parents
}

impl Dominators {
    pub fn new(cfg: &Cfg) -> Dominators {
        let parents = immediate_dominators(cfg);
        let mut subtree_sizes = vec![1; parents.len()];
        for rank in (1..parents.len()).rev() {
            subtree_sizes[parents[rank]] += subtree_sizes[rank];
        }

        // Each block takes the next free stretch of its parent's part of the preorder.
        let mut parent = SecondaryMap::with_capacity(parents.len());
        let mut span = SecondaryMap::with_capacity(parents.len());
        let mut preorder = cfg.order.clone();
        let mut next_free = vec![0; parents.len()];
        for (rank, &block) in cfg.order.iter().enumerate() {
            let start = next_free[parents[rank]];
            next_free[parents[rank]] += subtree_sizes[rank];
            next_free[rank] = start + 1;
            preorder[start as usize] = block;
            span[block] = (start, start + subtree_sizes[rank]);
            if rank > 0 {
                parent[block] = Some(cfg.order[parents[rank]]);
            }
        }
        Dominators { parent, preorder, span }
    }

    /// The block, its immediate dominator, and so on up to the entry.
    pub fn upwards_from(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(block), |&each| self.parent[each])
    }

    /// The immediate dominator.
    pub fn parent(&self, block: BlockId) -> Option<BlockId> {
        self.parent[block]
    }

    /// A block dominates itself.
    pub fn dominates(&self, first: BlockId, second: BlockId) -> bool {
        (self.span[first].0..self.span[first].1).contains(&self.span[second].0)
    }
}

impl Function {
    /// The test that must have held for control to be in `block`, if a single branch leads there.
    pub fn entry_test(&self, cfg: &Cfg, block: BlockId) -> Option<Test> {
        let &[(source, index)] = cfg.incoming(block) else { return None };
        let Exit::Branch(test, _) = self.blocks[source].exit else { return None };
        test.when(index == 0)
    }
}
