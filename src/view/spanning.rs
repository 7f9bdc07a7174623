//! Lays a graph out along a breadth-first spanning tree, from left to right. It takes linear time, and the arrows of
//! the tree never cross.

use std::collections::VecDeque;

use super::svg::Point;

pub struct SpanningTree {
    /// For each node, the node that it was first reached from, and by which of that node's arrows.
    pub parents: Vec<Option<(usize, usize)>>,
    /// A parent comes before its children.
    order: Vec<usize>,
}

/// Where a node stands beside its children.
#[derive(Clone, Copy, PartialEq)]
pub enum Alignment {
    Middle,
    /// A large picture then starts with its root, in the corner where a viewer opens it.
    Top,
}

impl SpanningTree {
    /// `targets` has the ends of each node's arrows. A node that no earlier one leads to is a root.
    pub fn of(targets: &[Vec<usize>]) -> SpanningTree {
        let count = targets.len();
        let mut tree = SpanningTree { parents: vec![None; count], order: Vec::new() };
        let mut is_reached = vec![false; count];
        for root in 0..count {
            if is_reached[root] {
                continue;
            }
            is_reached[root] = true;
            let mut queue = VecDeque::from([root]);
            while let Some(node) = queue.pop_front() {
                tree.order.push(node);
                for (arrow, &target) in targets[node].iter().enumerate() {
                    if !is_reached[target] {
                        is_reached[target] = true;
                        tree.parents[target] = Some((node, arrow));
                        queue.push_back(target);
                    }
                }
            }
        }
        tree
    }

    /// The centre of each node. A subtree gets a strip as high as its children's strips or its root, whichever is
    /// higher. `gaps` has the room that each node needs before it, for the label of its arrow.
    pub fn centres(&self, sizes: &[Point], gaps: &[f64], alignment: Alignment) -> Vec<Point> {
        let count = sizes.len();
        let mut children_heights = vec![0.0; count];
        let mut heights = vec![0.0; count];
        for &node in self.order.iter().rev() {
            heights[node] = f64::max(children_heights[node], sizes[node].1);
            if let Some((parent, _)) = self.parents[node] {
                children_heights[parent] += heights[node];
            }
        }

        // The children of one node start at the same distance from it.
        let mut gap_after = vec![0.0; count];
        for (node, parent) in self.parents.iter().enumerate() {
            if let Some((parent, _)) = *parent {
                gap_after[parent] = f64::max(gap_after[parent], gaps[node]);
            }
        }

        let mut centres: Vec<Point> = vec![(0.0, 0.0); count];
        // Where the strip of each node's next child starts, and that of the next root.
        let mut next_top = vec![0.0; count];
        let mut next_root_top = 0.0;
        for &node in &self.order {
            let (left, top) = match self.parents[node] {
                Some((parent, _)) => {
                    (centres[parent].0 + sizes[parent].0 / 2.0 + gap_after[parent], &mut next_top[parent])
                }
                None => (0.0, &mut next_root_top),
            };
            let strip_top = *top;
            *top += heights[node];
            let top_for = |height: f64| match alignment {
                Alignment::Middle => strip_top + (heights[node] - height) / 2.0,
                Alignment::Top => strip_top,
            };
            centres[node] = (left + sizes[node].0 / 2.0, top_for(sizes[node].1) + sizes[node].1 / 2.0);
            next_top[node] = top_for(children_heights[node]);
        }
        centres
    }
}
