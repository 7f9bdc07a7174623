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

impl Dominators {
    pub fn new(cfg: &Cfg) -> Dominators {
        // Blocks go by their rank here, so that a dominator always has the smaller number.
        const UNKNOWN: usize = usize::MAX;
        let mut parents = vec![UNKNOWN; cfg.order.len()];
        parents[0] = 0;
        let (mut changed, mut visited, mut visit) = (true, vec![0; parents.len()], 0_usize);
        while std::mem::take(&mut changed) {
            for (rank, &block) in cfg.order.iter().enumerate().skip(1) {
                // No block is climbed through twice, so a join of a long chain of tests takes linear time.
                visit += 1;
                let sources = cfg.predecessors(block).rev().map(|source| cfg.rank[source] as usize);
                let common = sources.filter(|&source| parents[source] != UNKNOWN).reduce(|mut first, mut second| {
                    while first != second {
                        if first > second {
                            first = parents[first];
                        } else if std::mem::replace(&mut visited[second], visit) == visit {
                            break;
                        } else {
                            second = parents[second];
                        }
                    }
                    first
                });
                let common = common.unwrap_or(UNKNOWN);
                changed |= std::mem::replace(&mut parents[rank], common) != common;
            }
        }

        let mut sizes = vec![1; parents.len()];
        (1..parents.len()).rev().for_each(|rank| sizes[parents[rank]] += sizes[rank]);
        let (mut parent, mut span) =
            (SecondaryMap::with_capacity(parents.len()), SecondaryMap::with_capacity(parents.len()));
        let (mut preorder, mut next_child) = (cfg.order.clone(), vec![0; parents.len()]);
        for (rank, &block) in cfg.order.iter().enumerate() {
            let start = next_child[parents[rank]];
            next_child[parents[rank]] += sizes[rank];
            next_child[rank] = start + 1;
            preorder[start as usize] = block;
            (parent[block], span[block]) = ((rank > 0).then(|| cfg.order[parents[rank]]), (start, start + sizes[rank]));
        }
        Dominators { parent, preorder, span }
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
