//! Turns an AST into a tree to print. Each language adds the methods that walk its own.

use crate::limits::deeper;
use crate::source::{Source, Span};
use crate::view::Tree;

pub struct Outline<'a, Ast> {
    pub source: &'a Source,
    pub ast: &'a Ast,
    tree: Tree,
}

impl<'a, Ast> Outline<'a, Ast> {
    pub fn of(source: &'a Source, ast: &'a Ast, children: impl FnOnce(&mut Self)) -> Tree {
        let mut outline = Outline { source, ast, tree: Tree::default() };
        outline.node("program", Span::default(), children);
        outline.tree
    }

    pub fn node(&mut self, label: &str, span: Span, children: impl FnOnce(&mut Self)) {
        self.tree.open(label, self.source.line_of(span.start));
        deeper(|| children(self));
        self.tree.close();
    }

    /// A node such as `procedure p`.
    pub fn named(&mut self, what: &str, name: Span, children: impl FnOnce(&mut Self)) {
        self.node(&format!("{what} {}", self.source.slice(name)), name, children);
    }
}
