//! A labelled tree. It is kept flat, in preorder, so that printing it needs no recursion.

use std::fmt::Write;

use serde_json::json;

use super::svg::{Canvas, box_size};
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

    /// Each subtree gets a strip as wide as its children's strips or its own box, whichever is wider.
    /// `None` if the tree is too large.
    pub(super) fn svg(&self) -> Option<String> {
        const GAP: f64 = 8.0;
        const LEVEL_HEIGHT: f64 = 48.0;
        const MOST_NODES: usize = 100_000;
        if self.nodes.len() > MOST_NODES {
            return None;
        }
        let nodes: Vec<_> = self.numbered().collect();
        let own_size = |node: &Node| box_size(std::iter::once(node.label.as_str()));
        let (mut widths, mut inner_widths) = (vec![0.0; nodes.len()], vec![0.0; nodes.len()]);
        for &(number, parent, node) in nodes.iter().rev() {
            widths[number] = f64::max(inner_widths[number], own_size(node).0 + GAP);
            parent.into_iter().for_each(|parent| inner_widths[parent] += widths[number]);
        }
        // For each node, its centre and where its next child's strip starts.
        let (mut canvas, mut centres, mut next_left) = (Canvas::default(), Vec::<(f64, f64)>::new(), Vec::<f64>::new());
        for &(number, parent, node) in &nodes {
            let left = parent.map_or(0.0, |parent| next_left[parent]);
            let (centre, half_height) =
                ((left + widths[number] / 2.0, node.depth as f64 * LEVEL_HEIGHT), own_size(node).1 / 2.0);
            centres.push(centre);
            next_left.push(centre.0 - inner_widths[number] / 2.0);
            if let Some(parent) = parent {
                next_left[parent] += widths[number];
                let (from, to, middle) =
                    (centres[parent], (centre.0, centre.1 - half_height), centre.1 - LEVEL_HEIGHT / 2.0);
                canvas
                    .curve(&[((from.0, from.1 + half_height), (from.0, middle)), ((to.0, middle), to)], (false, false));
            }
            canvas.text_box(centre, &[&node.label], &[], if inner_widths[number] == 0.0 { "leaf" } else { "" });
        }
        Some(canvas.finish())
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
