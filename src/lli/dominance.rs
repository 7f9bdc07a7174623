//! Dominators, by the iterative algorithm of Cooper, Harvey and Kennedy.

use super::Function;

pub struct Dominance {
    /// One for each edge.
    pub predecessors: Vec<Vec<usize>>,
    /// When a walk over the tree of dominators enters and leaves each block. `None` if the block cannot be reached.
    intervals: Vec<Option<(usize, usize)>>,
}

/// The blocks that can be reached from the entry, each after all that a depth-first search reaches from it.
pub fn postorder(function: &Function) -> Vec<usize> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; function.blocks.len()];
    is_seen[0] = true;
    let mut path = vec![(0, function.successors(0))];
    while let Some((block, successors)) = path.last_mut() {
        match successors.find(|&next| !is_seen[next]) {
            Some(next) => {
                is_seen[next] = true;
                path.push((next, function.successors(next)));
            }
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order
}

impl Dominance {
    pub fn of(function: &Function) -> Dominance {
        let count = function.blocks.len();
        let mut predecessors = vec![Vec::new(); count];
        for block in 0..count {
            for successor in function.successors(block) {
                predecessors[successor].push(block);
            }
        }
        let order = postorder(function);
        let parents = immediate_dominators(&order, &predecessors);

        // A block's subtree takes as many numbers as it has blocks. A parent is later in `order` than its children.
        let mut sizes = vec![1; count];
        for &block in order.iter().filter(|&&block| block != 0) {
            sizes[parents[block]] += sizes[block];
        }
        let mut intervals = vec![None; count];
        let mut next_free = vec![0; count];
        for &block in order.iter().rev() {
            let start = next_free[parents[block]];
            next_free[parents[block]] += sizes[block];
            next_free[block] = start + 1;
            intervals[block] = Some((start, start + sizes[block]));
        }
        Dominance { predecessors, intervals }
    }

    pub fn is_reachable(&self, block: usize) -> bool {
        self.intervals[block].is_some()
    }

    /// Whether every path from the entry to `block` goes through `dominator`.
    pub fn dominates(&self, dominator: usize, block: usize) -> bool {
        match (self.intervals[dominator], self.intervals[block]) {
            (Some((start, end)), Some((inner, _))) => (start..end).contains(&inner),
            (_, inner) => inner.is_none(),
        }
    }
}

fn immediate_dominators(postorder: &[usize], predecessors: &[Vec<usize>]) -> Vec<usize> {
    const UNKNOWN: usize = usize::MAX;
    let mut numbers = vec![UNKNOWN; predecessors.len()];
    for (number, &block) in postorder.iter().enumerate() {
        numbers[block] = number;
    }
    let mut parents = vec![UNKNOWN; predecessors.len()];
    parents[0] = 0;
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for &block in postorder.iter().rev().skip(1) {
            let common_ancestor = |mut first: usize, mut second: usize| {
                while first != second {
                    if numbers[first] < numbers[second] { first = parents[first] } else { second = parents[second] }
                }
                first
            };
            // From the last one back, since that keeps the walks short in a long chain of tests.
            let known = predecessors[block].iter().rev().copied().filter(|&each| parents[each] != UNKNOWN);
            let parent = known.reduce(common_ancestor).expect("the search came from one of them");
            has_changed |= parent != parents[block];
            parents[block] = parent;
        }
    }
    parents
}
