//! Boxes of text joined by arrows, in named groups: the flow graphs of a program's functions.

use std::fmt::Write;

use serde_json::json;

use super::{dot_escaped, json_array};

struct Node {
    name: String,
    lines: Vec<String>,
    successors: Vec<String>,
}

#[derive(Default)]
pub struct Graph {
    groups: Vec<(String, Vec<Node>)>,
}

impl Graph {
    pub fn start_group(&mut self, name: &str) {
        self.groups.push((name.to_owned(), Vec::new()));
    }

    /// Adds a node to the latest group. `successors` are names within that group.
    pub fn add(&mut self, name: String, lines: Vec<String>, successors: Vec<String>) {
        if let Some((_, nodes)) = self.groups.last_mut() {
            nodes.push(Node { name, lines, successors });
        }
    }

    pub(super) fn text(&self) -> String {
        let mut text = String::new();
        for (group, nodes) in &self.groups {
            _ = writeln!(text, "{group}:");
            for Node { name, lines, successors } in nodes {
                let arrow = if successors.is_empty() { "" } else { " -> " };
                _ = writeln!(text, "  {name}{arrow}{}", successors.join(", "));
                text.extend(lines.iter().map(|line| format!("    {line}\n")));
            }
        }
        text
    }

    pub(super) fn json(&self) -> String {
        json_array(self.groups.iter().flat_map(|(group, nodes)| {
            nodes.iter().map(move |node| json!({"function": group, "block": node.name, "code": node.lines, "successors": node.successors}))
        }))
    }

    pub(super) fn dot(&self) -> String {
        let mut text = String::from("digraph flow {\n  node [shape=box, fontname=monospace];\n");
        for (number, (group, nodes)) in self.groups.iter().enumerate() {
            let id = |name: &str| format!("\"{number}.{}\"", dot_escaped(name));
            _ = writeln!(text, "  subgraph cluster_{number} {{\n    label=\"{}\";", dot_escaped(group));
            for Node { name, lines, successors } in nodes {
                let label: String = std::iter::once(name).chain(lines).map(|line| dot_escaped(line) + "\\l").collect();
                _ = writeln!(text, "    {} [label=\"{label}\"];", id(name));
                text.extend(successors.iter().map(|next| format!("    {} -> {};\n", id(name), id(next))));
            }
            text.push_str("  }\n");
        }
        text + "}\n"
    }
}
