//! The parse tree as the reducer needs it: only where each part is in the text, and what it is made of.
//!
//! A chain such as `Exp`, `AddExp`, `MulExp` over one operand is one part. A left-recursive list such as `a + b + c` is
//! one part with all its members and separators side by side.

use std::ops::Range;

use crate::syntax::{Event, Production};

pub struct Part {
    pub range: Range<usize>,
    /// Indexes into [`Parts::all`]. A token has none.
    pub children: Vec<usize>,
    /// Whether it is a nonterminal too. So a name that is a whole expression is, and a keyword mostly is not.
    pub is_reduced: bool,
}

#[derive(Default)]
pub struct Parts {
    pub all: Vec<Part>,
    /// What the parser had on its stack at the end, which after a whole parse is one part.
    roots: Vec<usize>,
    pub tokens: Vec<Range<usize>>,
}

/// A symbol on the parser's stack.
struct Symbol {
    /// `None` if it has no text of its own.
    part: Option<usize>,
    name: &'static str,
}

impl Parts {
    pub fn new(events: &[Event], productions: &[Production]) -> Parts {
        let mut parts = Parts::default();
        let mut stack: Vec<Symbol> = Vec::new();
        for event in events {
            match *event {
                Event::Error => {}
                Event::Shift(token) => stack.push(Symbol { part: parts.add_token(token.span.range()), name: "" }),
                Event::Reduce(number) => {
                    let Production { left, right, .. } = productions[number];
                    let Some(first) = stack.len().checked_sub(right.len()) else { break };
                    let part = parts.add_branch(left, &stack.split_off(first));
                    stack.push(Symbol { part, name: left });
                }
            }
        }
        parts.roots = stack.iter().filter_map(|symbol| symbol.part).collect();
        parts
    }

    /// A token that the parser put in has no text, and those that one of C's macros gives all have that of its name.
    fn add_token(&mut self, range: Range<usize>) -> Option<usize> {
        if range.is_empty() || self.tokens.last().is_some_and(|last| range.start < last.end) {
            return None;
        }
        self.tokens.push(range.clone());
        self.all.push(Part { range, children: Vec::new(), is_reduced: false });
        Some(self.all.len() - 1)
    }

    fn add_branch(&mut self, name: &'static str, symbols: &[Symbol]) -> Option<usize> {
        let present: Vec<&Symbol> = symbols.iter().filter(|symbol| symbol.part.is_some()).collect();
        if let [only] = present[..] {
            self.all[only.part?].is_reduced = true;
            // A list of one is still a list, whose member must not be taken apart by a longer one.
            if !is_repetition(name) && !name.starts_with("List") {
                return only.part;
            }
        }
        let mut children = Vec::new();
        for (position, symbol) in present.iter().enumerate() {
            let part = symbol.part?;
            let continues_list = position == 0 && symbol.name == name || is_repetition(symbol.name);
            if continues_list && !self.all[part].children.is_empty() {
                let mut members = std::mem::take(&mut self.all[part].children);
                if children.is_empty() {
                    children = members;
                } else {
                    children.append(&mut members);
                }
            } else {
                children.push(part);
            }
        }
        let range = self.all[*children.first()?].range.start..self.all[*children.last()?].range.end;
        self.all.push(Part { range, children, is_reduced: true });
        Some(self.all.len() - 1)
    }

    /// Each part before those in it, and later ones before earlier ones: so uses come before declarations.
    pub fn last_first(&self) -> Vec<&Part> {
        let mut order = Vec::new();
        let mut pending = self.roots.clone();
        while let Some(index) = pending.pop() {
            order.push(&self.all[index]);
            pending.extend(&self.all[index].children);
        }
        order
    }

    pub fn children_of(&self, part: &Part) -> Vec<&Part> {
        part.children.iter().map(|&child| &self.all[child]).collect()
    }

    /// The parts down to `depth` levels below one, outer ones first.
    pub fn below(&self, part: &Part, depth: usize) -> Vec<&Part> {
        let mut found = self.children_of(part);
        let mut level = 0..found.len();
        for _ in 1..depth {
            for index in level.clone() {
                found.extend(self.children_of(found[index]));
            }
            level = level.end..found.len();
        }
        found
    }

    /// The tokens in a stretch of the text.
    pub fn tokens_in(&self, range: &Range<usize>) -> &[Range<usize>] {
        let first = self.tokens.partition_point(|token| token.start < range.start);
        let end = self.tokens.partition_point(|token| token.start < range.end);
        &self.tokens[first..end]
    }
}

/// What LALRPOP makes of `X+`, `X*` or `X?`.
fn is_repetition(name: &str) -> bool {
    name.ends_with(['+', '*', '?'])
}
