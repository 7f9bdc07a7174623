//! The parse tree, rebuilt from the record of the parser's shifts and reductions.

use super::{Event, Production, Token};

const UNFINISHED: &str = "unfinished";

pub enum Node {
    Leaf(Token),
    Branch { name: &'static str, children: Vec<usize> },
}

/// Children are indexes into `nodes`.
pub struct ParseTree {
    pub nodes: Vec<Node>,
    pub root: usize,
}

/// Gives the course's name for a nonterminal under a parent, or `None` for one that is only a helper.
type Naming<'a> = &'a dyn Fn(&'static str, &'static str) -> Option<&'static str>;

impl ParseTree {
    /// The tree as the course draws it. A helper's children take its place, the arguments of a grammar macro
    /// are dropped, and so is a node that only stands over another of its own name.
    ///
    /// Unless the parse `is_whole`, the root is [`UNFINISHED`], and stands over what was on the parser's stack.
    pub fn new(events: &[Event], is_whole: bool, productions: &[Production], naming: Naming) -> ParseTree {
        let mut nodes = Vec::new();
        let mut stack = Vec::new();
        for event in events {
            let node = match *event {
                Event::Error => continue,
                Event::Shift(token) => Node::Leaf(token),
                Event::Reduce(number) => {
                    let Production { left, right, .. } = productions[number];
                    let mut children = Vec::new();
                    for child in stack.drain(stack.len() - right.len()..) {
                        adopt(&mut nodes, child, plain_name(left), naming, &mut children);
                    }
                    Node::Branch { name: plain_name(left), children }
                }
            };
            stack.push(nodes.len());
            nodes.push(node);
        }
        if !is_whole {
            let mut children = Vec::new();
            for child in stack {
                adopt(&mut nodes, child, UNFINISHED, naming, &mut children);
            }
            nodes.push(Node::Branch { name: UNFINISHED, children });
        }
        ParseTree { root: nodes.len() - 1, nodes }
    }

    /// Leaves and branches in the order in which the parser shifted and reduced them.
    pub fn postorder(&self) -> Vec<&Node> {
        // Visiting each node before its children, from right to left, gives the reverse of that order.
        let mut order = Vec::new();
        let mut pending = vec![self.root];
        while let Some(index) = pending.pop() {
            order.push(&self.nodes[index]);
            if let Node::Branch { children, .. } = &self.nodes[index] {
                pending.extend(children);
            }
        }
        order.reverse();
        order
    }
}

/// `Stmt` for `Stmt<"open">`, and nothing for what LALRPOP made of `X+` or `(X Y)`.
fn plain_name(name: &'static str) -> &'static str {
    if name.ends_with(['+', '*', '?', ')']) { "" } else { name.split('<').next().unwrap_or(name) }
}

/// Adds `child` to `siblings` under the name that the course gives it, or else adds its children in its place.
fn adopt(nodes: &mut [Node], child: usize, parent: &'static str, naming: Naming, siblings: &mut Vec<usize>) {
    let Node::Branch { name, children } = &nodes[child] else {
        siblings.push(child);
        return;
    };
    let shown = if name.is_empty() { None } else { naming(name, parent) };
    let repeats_child = match children[..] {
        [only] => matches!(nodes[only], Node::Branch { name, .. } if Some(name) == shown),
        _ => false,
    };
    let Node::Branch { name, children } = &mut nodes[child] else { return };
    match shown {
        Some(shown) if !repeats_child => {
            *name = shown;
            siblings.push(child);
        }
        // Taking over the vector keeps a long left-recursive list linear.
        _ if siblings.is_empty() => *siblings = std::mem::take(children),
        _ => siblings.append(children),
    }
}
