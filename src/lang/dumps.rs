//! The dumps of the scanner and the parser: the token table, the parse tree, and the list of reductions.

use serde_json::json;

use super::frontend::{FrontView, Frontend};
use crate::limits::deeper;
use crate::source::Source;
use crate::syntax::{Event, Node, ParseTree, Syntax, Token};
use crate::view::{Table, Tree, View};

pub fn token_table<F: Frontend + ?Sized>(frontend: &F, source: &Source, tokens: &[Token]) -> Table {
    let mut table = Table::with_course_line(&["class", "text", "line", "column"], frontend.token_line());
    let mut by_lines = String::new();
    // The line and the column are those of the offset `counted`.
    let (mut line, mut column, mut counted) = (1, 1, 0);
    for token in tokens {
        let previous_line = line;
        for character in source.text()[counted..token.span.start as usize].chars() {
            if character == '\n' {
                line += 1;
                column = 1;
            } else {
                column += 1;
            }
        }
        counted = token.span.start as usize;
        let class = frontend.token_class(token.kind);
        let text = source.slice(token.span).lines().next();
        table.push([json!(class), json!(text), json!(line), json!(column)]);
        if frontend.keeps_tokens_on_their_lines() {
            if !by_lines.is_empty() {
                by_lines.push(if line == previous_line { ' ' } else { '\n' });
            }
            let row = [class.to_owned(), text.unwrap_or_default().to_owned()];
            by_lines += &frontend.token_line()(&row);
        }
    }
    if by_lines.is_empty() { table } else { table.with_text(by_lines + "\n") }
}

pub fn show_parse<F: Frontend + ?Sized>(
    frontend: &F,
    source: &Source,
    mut events: &[Event],
    mut is_whole: bool,
    view: FrontView,
) -> View {
    // Lists stop at the first error. A tree takes in the `;`, `)` and `]` that were missing, if that made it whole.
    let stops_at_error = !is_whole || view != FrontView::Tree;
    if stops_at_error && let Some(first_error) = events.iter().position(|event| matches!(event, Event::Error)) {
        events = &events[..first_error];
        is_whole = false;
    }
    let syntax = frontend.syntax();
    let tree =
        ParseTree::new(events, is_whole, syntax.productions, &|name, parent| frontend.nonterminal_name(name, parent));
    if view == FrontView::Tree {
        let mut picture = Tree::default();
        draw(syntax, source, &tree, tree.root, &mut picture);
        View::Tree(picture)
    } else {
        View::Table(list_nodes(frontend, source, &tree, is_whole, view))
    }
}

/// The nodes in postorder, which is the order in which a bottom-up parser shifts and reduces.
fn list_nodes<F: Frontend + ?Sized>(
    frontend: &F,
    source: &Source,
    tree: &ParseTree,
    is_whole: bool,
    view: FrontView,
) -> Table {
    let mut nodes = tree.postorder();
    if !is_whole {
        // The root of an unfinished tree is no reduction.
        nodes.pop();
    }
    let mut table = Table::with_course_line(&["text"], |row| row[0].clone());
    // A rule belongs to the line of the last token before it.
    let mut line = 1;
    for node in nodes {
        if let Node::Leaf(token) = node {
            line = source.line_of(token.span.start);
        }
        let row = match (node, view) {
            (Node::Leaf(token), FrontView::Syntax) => {
                [frontend.token_class(token.kind), token_text(frontend.syntax(), source, token)].join(" ")
            }
            (Node::Branch { name, .. }, FrontView::Syntax) => format!("<{name}>"),
            (Node::Branch { name, children }, _) if children.is_empty() => format!("{name} -> ε"),
            (Node::Branch { name, children }, _) => {
                let right: Vec<_> =
                    children.iter().map(|&child| frontend.rule_symbol(&tree.nodes[child], name)).collect();
                format!("{name} -> {}", right.join(" "))
            }
            (Node::Leaf(_), _) => continue,
        };
        table.push_at(line, [row.into()]);
    }
    table
}

/// A branch has no line of its own, which the picture writes as 0.
fn draw(syntax: &Syntax, source: &Source, tree: &ParseTree, node: usize, picture: &mut Tree) {
    match &tree.nodes[node] {
        Node::Leaf(token) => picture.leaf(token_text(syntax, source, token), source.line_of(token.span.start)),
        Node::Branch { name, children } => {
            picture.open(*name, 0);
            for &child in children {
                deeper(|| draw(syntax, source, tree, child, picture));
            }
            picture.close();
        }
    }
}

/// A token that the parser supplied has no text in the source.
fn token_text<'a>(syntax: &Syntax, source: &'a Source, token: &Token) -> &'a str {
    if token.span.is_empty() { syntax.lexicon.spelling(token.kind) } else { source.slice(token.span) }
}
