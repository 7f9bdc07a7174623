//! Threaded code: each operation gets a node that refers to the nodes which can run after it.
//!
//! To follow a reference takes no arithmetic and no check of bounds, as an index would. A jump may lead into the middle
//! of a superinstruction's sequence, so the sequences overlap: one starts at each operation.

use std::cell::OnceCell;

use super::handlers::{Handler, Handlers, LONGEST};
use super::{Kind, Op};

pub struct Node<'t> {
    /// The index of its first operation.
    pub index: usize,
    /// The operations from there on. The handler does the first `length` of them.
    pub ops: [Op; LONGEST],
    length: u8,
    pub handler: Handler,
    /// Loops make cycles of these, so they can be set only when all nodes exist.
    onward: OnceCell<&'t Node<'t>>,
    target: OnceCell<&'t Node<'t>>,
}

impl<'t> Node<'t> {
    /// What follows its sequence.
    #[inline(always)]
    pub fn onward(&self) -> &'t Node<'t> {
        self.onward.get().expect("it has been linked")
    }

    /// Where the last operation of its sequence jumps.
    #[inline(always)]
    pub fn target(&self) -> &'t Node<'t> {
        self.target.get().expect("it has been linked")
    }
}

/// One for each operation. They still have to be [`link`]ed.
pub fn nodes<'t>(ops: &[Op]) -> Vec<Node<'t>> {
    let handlers = Handlers::new();
    let mut nodes = Vec::with_capacity(ops.len());
    for index in 0..ops.len() {
        // Near the end, the last operation fills the places that are left over.
        let own = std::array::from_fn(|offset| ops[(index + offset).min(ops.len() - 1)]);
        let (handler, length) = handlers.longest_match(&ops[index..]);
        nodes.push(Node { index, ops: own, length, handler, onward: OnceCell::new(), target: OnceCell::new() });
    }
    nodes
}

pub fn link<'t>(nodes: &'t [Node<'t>]) {
    for node in nodes {
        let length = usize::from(node.length);
        // Control never runs past the last operation, so any node will do there.
        let next = (node.index + length).min(nodes.len() - 1);
        node.onward.get_or_init(|| past_jump(nodes, next));
        let last = node.ops[length - 1];
        if last.kind.has_target() {
            node.target.get_or_init(|| past_jump(nodes, last.d as usize));
        }
    }
}

/// Jump threading: what leads to a jump can lead straight to its target.
fn past_jump<'t>(nodes: &'t [Node<'t>], index: usize) -> &'t Node<'t> {
    match nodes[index].ops[0] {
        Op { kind: Kind::Jump, d, .. } => &nodes[d as usize],
        _ => &nodes[index],
    }
}
