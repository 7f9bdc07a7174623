//! A labelled tree. It is kept flat, in preorder, so that printing it needs no recursion.

use std::fmt::Write;

use serde_json::json;

use super::{dot_escaped, json_array};

struct Node {
    label: String,
    line: u32,
    depth: usize,
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    depth: usize,
}

impl Tree {
    /// Adds a node that stands for something on source line `line`. What follows are its children, until `close`.
    pub fn open(&mut self, label: impl Into<String>, line: u32) {
        self.leaf(label, line);
        self.depth += 1;
    }

    pub fn close(&mut self) {
        self.depth -= 1;
    }

    pub fn leaf(&mut self, label: impl Into<String>, line: u32) {
        self.nodes.push(Node { label: label.into(), line, depth: self.depth });
    }

    /// Each node with its number and its parent's.
    fn numbered(&self) -> impl Iterator<Item = (usize, Option<usize>, &Node)> {
        let mut path = Vec::new();
        self.nodes.iter().enumerate().map(move |(number, node)| {
            path.truncate(node.depth);
            let parent = path.last().copied();
            path.push(number);
            (number, parent, node)
        })
    }

    pub(super) fn text(&self) -> String {
        // Past this, depth is written as a number: a long chain of operators would need quadratic space.
        const DEEPEST_INDENT: usize = 60;
        let mut text = String::new();
        for Node { label, depth, .. } in &self.nodes {
            text.extend(std::iter::repeat_n("  ", DEEPEST_INDENT.min(*depth)));
            if *depth > DEEPEST_INDENT {
                _ = write!(text, "[{depth}] ");
            }
            _ = writeln!(text, "{label}");
        }
        text
    }

    pub(super) fn json(&self) -> String {
        json_array(
            self.numbered()
                .map(|(id, parent, node)| json!({"id": id, "parent": parent, "label": node.label, "line": node.line})),
        )
    }

    pub(super) fn dot(&self) -> String {
        let mut text = String::from("digraph tree {\n  ordering=out;\n  node [shape=box, style=rounded];\n");
        for (number, parent, node) in self.numbered() {
            _ = writeln!(text, "  n{number} [label=\"{}\"];", dot_escaped(&node.label));
            if let Some(parent) = parent {
                _ = writeln!(text, "  n{parent} -> n{number};");
            }
        }
        text + "}\n"
    }
}
