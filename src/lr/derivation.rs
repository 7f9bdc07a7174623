//! The two derivations of a counterexample: built from the moves of the search, and written as text or as trees.

use std::collections::VecDeque;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::ambiguity::Move;
use super::automaton::Item;
use super::grammar::{EMPTY, Grammar, Symbol};
use crate::limits::deeper;
use crate::view::Tree;

const DOT: &str = "·";
const BRANCH: &str = "└ ";

struct Node {
    /// `None` for the dot.
    symbol: Option<Symbol>,
    /// `None` for a leaf.
    children: Option<Vec<usize>>,
}

/// A parse tree whose leaves are a sentential form.
pub struct Derivation<'g> {
    grammar: &'g Grammar,
    nodes: Vec<Node>,
    root: usize,
}

/// Makes the moves again, this time keeping the trees.
pub fn replay<'g>(grammar: &'g Grammar, items: [Item; 2], moves: &[Move]) -> [Derivation<'g>; 2] {
    [0, 1].map(|own_side| {
        let mut tree = Derivation { grammar, nodes: Vec::new(), root: 0 };
        let Item { production, dot } = items[own_side];
        let mut children = tree.leaves(production);
        // The leaves to the right of what has been matched.
        let mut rest: VecDeque<usize> = children[dot..].iter().copied().collect();
        children.insert(dot, tree.add(None, None));
        tree.root = tree.add(Some(grammar.productions[production].left), Some(children));

        for &step in moves {
            match step {
                Move::Match => _ = rest.pop_front(),
                Move::Expand { side, production } if side == own_side => {
                    let leaf = rest.pop_front().expect("the search expanded a leaf");
                    let children = tree.leaves(production);
                    for &child in children.iter().rev() {
                        rest.push_front(child);
                    }
                    tree.nodes[leaf].children = Some(children);
                }
                Move::Climb { side, .. } if side != own_side => {}
                Move::Climb { parent, .. } | Move::ClimbBoth { parent } => {
                    let mut children = tree.leaves(parent.production);
                    children[parent.dot] = tree.root;
                    rest.extend(&children[parent.dot + 1..]);
                    tree.root = tree.add(Some(grammar.productions[parent.production].left), Some(children));
                }
                // A tree has the symbols to its left already.
                Move::Expand { .. } | Move::StepBack => {}
            }
        }
        tree
    })
}

/// Lines of text with their left edges aligned.
struct Block {
    lines: Vec<String>,
    width: usize,
}

impl Derivation<'_> {
    fn add(&mut self, symbol: Option<Symbol>, children: Option<Vec<usize>>) -> usize {
        self.nodes.push(Node { symbol, children });
        self.nodes.len() - 1
    }

    fn leaves(&mut self, production: usize) -> Vec<usize> {
        self.grammar.productions[production].right.iter().map(|&symbol| self.add(Some(symbol), None)).collect()
    }

    fn name(&self, node: usize) -> &str {
        self.nodes[node].symbol.map_or(DOT, |symbol| &self.grammar.names[symbol])
    }

    pub fn root_name(&self) -> &str {
        self.name(self.root)
    }

    /// The leaves, with the dot.
    pub fn form(&self) -> String {
        let mut words = Vec::new();
        let mut pending = vec![self.root];
        while let Some(node) = pending.pop() {
            match &self.nodes[node].children {
                Some(children) => pending.extend(children.iter().rev()),
                None => words.push(self.name(node)),
            }
        }
        words.join(" ")
    }

    /// Each nonterminal has its right side below it:
    ///
    /// ```text
    /// S
    /// └ if S        else S
    ///      └ if S ·
    /// ```
    pub fn lines(&self) -> Vec<String> {
        self.block(self.root).lines
    }

    fn block(&self, node: usize) -> Block {
        let name = self.name(node);
        let Some(children) = &self.nodes[node].children else {
            return Block { lines: vec![name.to_owned()], width: name.width() };
        };
        let mut below = vec![if children.is_empty() { format!("{BRANCH}{EMPTY}") } else { BRANCH.to_owned() }];
        let mut column = BRANCH.width();
        for &child in children {
            let block = deeper(|| self.block(child));
            below.resize(below.len().max(block.lines.len()), String::new());
            for (line, part) in below.iter_mut().zip(block.lines) {
                *line += &" ".repeat(column - line.width());
                *line += &part;
            }
            column += block.width + 1;
        }
        below.insert(0, name.to_owned());
        Block { width: below.iter().map(|line| line.width()).max().unwrap_or(0), lines: below }
    }

    /// A leaf is its name. Any other node is an array of its name and its children.
    pub fn json(&self) -> Value {
        self.json_of(self.root)
    }

    fn json_of(&self, node: usize) -> Value {
        let Some(children) = &self.nodes[node].children else { return json!(self.name(node)) };
        let children = children.iter().map(|&child| deeper(|| self.json_of(child)));
        std::iter::once(json!(self.name(node))).chain(children).collect()
    }

    pub fn add_to(&self, tree: &mut Tree) {
        self.add_node_to(self.root, tree);
    }

    fn add_node_to(&self, node: usize, tree: &mut Tree) {
        const NO_SOURCE_LINE: u32 = 0;
        tree.open(self.name(node), NO_SOURCE_LINE);
        if let Some(children) = &self.nodes[node].children {
            if children.is_empty() {
                tree.leaf(EMPTY, NO_SOURCE_LINE);
            }
            for &child in children {
                deeper(|| self.add_node_to(child, tree));
            }
        }
        tree.close();
    }
}
