//! A labelled tree. It is kept flat, in preorder, so that printing it needs no recursion.

use std::fmt::Write;

use serde_json::json;

use super::svg::{Canvas, Point, box_size};
use super::{dot_escaped, json_array};

/// In a picture, the pixels between two boxes side by side, and from one level to the next.
const GAP: f64 = 8.0;
const LEVEL_HEIGHT: f64 = 48.0;
/// A larger picture could not be read.
const MOST_DRAWN_NODES: usize = 100_000;

struct Node {
    label: String,
    line: u32,
    depth: usize,
    /// In a picture, the room beside its subtree.
    margin: f64,
}

/// The columns of a picture that a subtree takes.
#[derive(Clone, Copy, Default)]
struct Strip {
    width: f64,
    /// Of its children's strips together.
    children_width: f64,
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

    /// Like `open`, for a subtree that a picture keeps well apart from its neighbours.
    pub fn open_apart(&mut self, label: impl Into<String>, line: u32) {
        self.nodes.push(Node { label: label.into(), line, depth: self.depth, margin: LEVEL_HEIGHT });
        self.depth += 1;
    }

    pub fn close(&mut self) {
        self.depth -= 1;
    }

    pub fn leaf(&mut self, label: impl Into<String>, line: u32) {
        self.nodes.push(Node { label: label.into(), line, depth: self.depth, margin: 0.0 });
    }

    /// Each node with its number and its parent's.
    fn numbered(&self) -> impl Iterator<Item = (usize, Option<usize>, &Node)> {
        // The ancestors of the node that comes next.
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
    fn strips(&self) -> Vec<Strip> {
        let nodes: Vec<_> = self.numbered().collect();
        let mut strips = vec![Strip::default(); nodes.len()];
        // Backwards, so that children come before their parent.
        for &(number, parent, node) in nodes.iter().rev() {
            let (box_width, _) = box_size(&[&node.label]);
            let width = f64::max(strips[number].children_width, box_width + GAP) + node.margin;
            strips[number].width = width;
            if let Some(parent) = parent {
                strips[parent].children_width += width;
            }
        }
        strips
    }

    /// Draws each node in the middle of its strip. `None` if the tree is too large.
    pub(super) fn svg(&self) -> Option<String> {
        if self.nodes.len() > MOST_DRAWN_NODES {
            return None;
        }
        let strips = self.strips();
        let mut canvas = Canvas::default();
        // For each node so far, its centre and where its next child's strip starts.
        let mut centres: Vec<Point> = Vec::new();
        let mut next_left: Vec<f64> = Vec::new();
        for (number, parent, node) in self.numbered() {
            // Several trees are drawn one below the other.
            if parent.is_none() && number > 0 {
                canvas.top = canvas.most.1 + LEVEL_HEIGHT;
            }
            let Strip { width, children_width } = strips[number];
            let left = parent.map_or(0.0, |parent| next_left[parent]);
            let centre = (left + width / 2.0, node.depth as f64 * LEVEL_HEIGHT);
            centres.push(centre);
            next_left.push(centre.0 - children_width / 2.0);
            if let Some(parent) = parent {
                next_left[parent] += width;
                let (_, box_height) = box_size(&[&node.label]);
                draw_edge(&mut canvas, centres[parent], centre, box_height);
            }
            let class = if children_width == 0.0 { "leaf" } else { "" };
            canvas.text_box(centre, &[&node.label], &[], class);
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

/// A curve from the bottom of the parent's box to the top of the child's, upright at both ends.
fn draw_edge(canvas: &mut Canvas, parent: Point, child: Point, box_height: f64) {
    let start = (parent.0, parent.1 + box_height / 2.0);
    let end = (child.0, child.1 - box_height / 2.0);
    let halfway = child.1 - LEVEL_HEIGHT / 2.0;
    canvas.curve(&[(start, (start.0, halfway)), ((end.0, halfway), end)], (false, false));
}
