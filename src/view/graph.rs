//! Boxes of text joined by arrows, in named groups: the flow graphs of functions, or an LR automaton.

use std::fmt::Write;

use serde_json::json;

use super::{dot_escaped, json_array};

pub(super) struct Node {
    pub name: String,
    pub lines: Vec<String>,
    /// The source line behind each of `lines`, or 0.
    pub sources: Vec<u32>,
    /// The name of each arrow's target, and its label.
    pub arrows: Vec<(String, String)>,
}

#[derive(Default)]
pub struct Graph {
    pub(super) groups: Vec<(String, Vec<Node>)>,
}

impl Graph {
    /// A graph that is all one group may leave its name empty.
    pub fn start_group(&mut self, name: &str) {
        self.groups.push((name.to_owned(), Vec::new()));
    }

    /// Adds a node to the latest group. Each arrow is the name of a node in that group, and a label.
    pub fn add(&mut self, name: String, lines: Vec<(String, u32)>, arrows: Vec<(String, String)>) {
        let (lines, sources) = lines.into_iter().unzip();
        let (_, nodes) = self.groups.last_mut().expect("a group is started before its nodes are added");
        nodes.push(Node { name, lines, sources, arrows });
    }

    pub(super) fn text(&self) -> String {
        let mut text = String::new();
        for (group, nodes) in &self.groups {
            let indent = if group.is_empty() { "" } else { "  " };
            if !group.is_empty() {
                _ = writeln!(text, "{group}:");
            }
            for Node { name, lines, arrows, .. } in nodes {
                _ = writeln!(text, "{indent}{name}:");
                for line in lines {
                    _ = writeln!(text, "{indent}  {line}");
                }
                for (target, label) in arrows {
                    let space = if label.is_empty() { "" } else { " " };
                    _ = writeln!(text, "{indent}  {label}{space}=> {target}");
                }
            }
        }
        text
    }

    pub(super) fn json(&self) -> String {
        json_array(self.groups.iter().flat_map(|(group, nodes)| {
            nodes.iter().map(move |Node { name, lines, arrows, .. }| {
                let successors: Vec<_> = arrows.iter().map(|(target, _)| target).collect();
                json!({"function": group, "block": name, "code": lines, "successors": successors})
            })
        }))
    }

    pub(super) fn dot(&self) -> String {
        let mut text = String::from("digraph flow {\n  node [shape=box, fontname=monospace];\n");
        for (number, (group, nodes)) in self.groups.iter().enumerate() {
            let id = |name: &str| format!("\"{number}.{}\"", dot_escaped(name));
            // Graphviz draws a frame around a subgraph whose name starts with `cluster`.
            let kind = if group.is_empty() { "group" } else { "cluster" };
            _ = writeln!(text, "  subgraph {kind}_{number} {{\n    label=\"{}\";", dot_escaped(group));
            for Node { name, lines, arrows, .. } in nodes {
                // `\l` ends a line and aligns it to the left.
                let label: String = std::iter::once(name).chain(lines).map(|line| dot_escaped(line) + "\\l").collect();
                _ = writeln!(text, "    {} [label=\"{label}\"];", id(name));
                for (target, label) in arrows {
                    _ = writeln!(text, "    {} -> {} [label=\"{}\"];", id(name), id(target), dot_escaped(label));
                }
            }
            text.push_str("  }\n");
        }
        text + "}\n"
    }
}
