//! The flow graph of a function: which blocks are reachable, in what order, and from where.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{BlockId, Function};

pub struct Cfg {
    /// The reachable blocks in reverse postorder: each comes before its successors, except around a loop.
    pub order: Vec<BlockId>,
    /// Each block's place in `order`.
    pub rank: SecondaryMap<BlockId, u32>,
    /// The incoming edges of all blocks, and where each block's begin.
    incoming: Vec<(BlockId, usize)>,
    starts: Vec<u32>,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        let order = Cfg::reverse_postorder(function);
        let mut rank = SecondaryMap::with_default(u32::MAX);
        rank.resize(function.blocks.len());
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index as u32;
        }

        // A counting sort of the edges by their targets. First `starts` gets where each block's share ends.
        let mut starts = vec![0; function.blocks.len() + 1];
        for &block in &order {
            for target in function.blocks[block].exit.targets() {
                starts[target.index()] += 1;
            }
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        // Filling each share from its end then brings that down to where it begins.
        let mut incoming = vec![(function.entry(), 0); starts[starts.len() - 1] as usize];
        for &block in order.iter().rev() {
            for (index, target) in function.blocks[block].exit.targets().enumerate() {
                starts[target.index()] -= 1;
                incoming[starts[target.index()] as usize] = (block, index);
            }
        }
        Cfg { order, rank, incoming, starts }
    }

    /// A branch's first target comes before its second, as in the source.
    pub fn reverse_postorder(function: &Function) -> Vec<BlockId> {
        let mut seen = vec![false; function.blocks.len()];
        let mut order = Vec::with_capacity(seen.len());
        // A depth-first search. A block is finished when it has no successor left to visit.
        let mut path = vec![function.entry()];
        while let Some(&block) = path.last() {
            match function.blocks[block].exit.targets().rev().find(|target| !seen[target.index()]) {
                Some(next) => {
                    seen[next.index()] = true;
                    path.push(next);
                }
                None => {
                    order.push(block);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// Each edge into `block` as its source and its index there, with the sources in `order`.
    pub fn incoming(&self, block: BlockId) -> &[(BlockId, usize)] {
        &self.incoming[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
    }

    pub fn predecessors(&self, block: BlockId) -> impl DoubleEndedIterator<Item = BlockId> {
        self.incoming(block).iter().map(|&(source, _)| source)
    }

    /// Whether an edge goes against `order`, and so closes a cycle.
    pub fn is_backward(&self, source: BlockId, target: BlockId) -> bool {
        self.rank[source] >= self.rank[target]
    }
}
