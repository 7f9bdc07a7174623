//! What a dump shows, as data, and the ways to print it.

mod arrange;
pub mod attempts;
mod diagram;
mod graph;
mod outline;
mod spanning;
mod svg;
mod table;
mod tree;

pub use diagram::{Circle, Diagram};
pub use graph::Graph;
pub use table::Table;
pub use tree::Tree;

/// How a dump is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The course's own format, where it has one.
    Text,
    /// One JSON document.
    Json,
    /// A picture in Graphviz's language, for trees and graphs.
    Dot,
    /// A finished picture, for trees and graphs.
    Svg,
    /// For a spreadsheet, for tables.
    Csv,
}

pub enum View {
    Table(Table),
    Tree(Tree),
    Graph(Graph),
    /// It is only ever a picture.
    Diagram(Diagram),
    /// Lines of code.
    Listing(String),
}

#[derive(Debug, thiserror::Error)]
pub enum Unprintable {
    #[error("only `tree`, `ast`, `cfg`, automata and a grammar's `states` and `conflicts` can be drawn as pictures")]
    NoPicture,
    #[error("this is not a table, so it cannot be CSV")]
    NoTable,
    #[error("this is past the limit of {0} for SVG; Graphviz can draw its DOT")]
    TooLarge(&'static str),
}

impl View {
    pub fn print(self, format: Format) -> Result<String, Unprintable> {
        Ok(match (self, format) {
            (View::Table(table), Format::Text) => table.text(),
            (View::Table(table), Format::Json) => table.json(),
            (View::Tree(tree), Format::Text) => tree.text(),
            (View::Tree(tree), Format::Json) => tree.json(),
            (View::Tree(tree), Format::Dot) => tree.dot(),
            (View::Graph(graph), Format::Text) => graph.text(),
            (View::Graph(graph), Format::Json) => graph.json(),
            (View::Graph(graph), Format::Dot) => graph.dot(),
            (View::Listing(text), Format::Text) => text,
            (View::Listing(text), Format::Json) => json_array(text.lines().map(Into::into)),
            (View::Table(table), Format::Csv) => table.csv(),
            (View::Tree(tree), Format::Svg) => tree.svg().ok_or(Unprintable::TooLarge("100,000 nodes"))?,
            (View::Graph(graph), Format::Svg) => graph.svg()?,
            (View::Diagram(diagram), Format::Svg) => diagram.svg()?,
            (View::Diagram(diagram), Format::Dot) => diagram.dot(),
            (View::Table(_) | View::Listing(_), Format::Dot | Format::Svg) => return Err(Unprintable::NoPicture),
            (View::Diagram(_), _) | (_, Format::Csv) => return Err(Unprintable::NoTable),
        })
    }
}

/// A JSON array with one element a line.
fn json_array(elements: impl Iterator<Item = serde_json::Value>) -> String {
    let lines: Vec<String> = elements.map(|element| format!("\n  {element}")).collect();
    format!("[{}\n]\n", lines.join(","))
}

/// Makes `text` stand for itself inside a quoted DOT label.
fn dot_escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '"' | '\\' => escaped.extend(['\\', character]),
            '&' => escaped.push_str("&amp;"),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}
