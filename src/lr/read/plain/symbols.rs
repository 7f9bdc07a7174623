//! Turns right sides into symbols. `pieces.rs` cuts them finely, and `spacing.rs` joins what belongs together.

use super::heads::PLAIN_ARROWS;
use super::lines::{Layout, WrittenRule};
use super::pieces::Cutter;
use super::spacing::{Cut, Style};
use super::{Entry, Lefts, note};
use crate::lr::read::{GrammarOptions, Name};
use crate::source::{Diagnostics, Problem, Source, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Letters and digits, or a name that has a rule.
    Word,
    /// Punctuation.
    Mark,
    Quoted,
    /// `<name>`
    InAngles,
    /// The `|` between alternatives.
    Bar,
    /// A mark that has turned out to be EBNF.
    Operator,
}

#[derive(Clone)]
pub struct Symbol {
    pub name: Name,
    pub kind: Kind,
}

impl Symbol {
    pub fn text(&self) -> &str {
        &self.name.text
    }

    pub fn is_mark(&self, text: &str) -> bool {
        self.kind == Kind::Mark && self.text() == text
    }

    pub fn touches(&self, next: &Symbol) -> bool {
        self.name.span.end == next.name.span.start
    }

    pub fn is_word_or_mark(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Mark)
    }

    pub fn bar(span: Span) -> Symbol {
        Symbol { name: Name { text: "|".to_owned(), span }, kind: Kind::Bar }
    }
}

pub fn read(
    source: &Source,
    layout: &Layout,
    lefts: &Lefts,
    options: &GrammarOptions,
    diagnostics: &mut Diagnostics,
) -> Vec<Entry> {
    let cutter = Cutter::new(source, lefts);
    let has_line_alternatives = has_line_alternatives(source, &layout.rules);
    if has_line_alternatives {
        note(diagnostics, "there are no bars, so each line under a left side is read as one alternative");
    }
    let mut entries = Vec::new();
    for rule in &layout.rules {
        entries.push(Entry { left: rule.left.clone(), right: cutter.right_side(rule, has_line_alternatives) });
    }

    let style = Style::of(&entries, lefts, options);
    let mut example = None;
    for (entry, rule) in entries.iter_mut().zip(&layout.rules) {
        let mut symbols = Vec::new();
        for cluster in clusters(&entry.right) {
            let parts = style.symbols(cluster);
            let is_doubtful = parts.len() > 1 && (style.cut == Cut::Letters || !style.has_delimited_symbols);
            if is_doubtful && example.is_none() {
                let words: Vec<&str> = parts.iter().map(Symbol::text).collect();
                example = Some((joined(cluster).name.text, words.join(" ")));
            }
            symbols.extend(parts);
        }
        if let Some(second) = symbols.iter().find(|symbol| is_second_arrow(symbol, rule)) {
            let error = diagnostics.error(Problem::BadGrammar, second.name.span, "a line holds one rule");
            error.help("put this in quotes if it is a terminal");
        }
        entry.right = symbols;
    }
    match example {
        _ if options.notation.is_some() => {}
        Some(_) if style.cut == Cut::Letters => {
            let message = "the rules have no spaces, so each character is a symbol, except `id` and `num`";
            diagnostics.note(Problem::RunTogether, message);
        }
        Some((written, read)) => {
            let message =
                format!("`{written}` is read as `{read}`, and others likewise; --notation words keeps them whole");
            diagnostics.note(Problem::RunTogether, message);
        }
        None => {}
    }
    entries
}

/// C's `->` is a terminal in a file that has `::=`.
fn is_second_arrow(symbol: &Symbol, rule: &WrittenRule) -> bool {
    symbol.is_mark(rule.arrow) && PLAIN_ARROWS.contains(&rule.arrow)
}

/// The C standard's way: nothing after the arrow, and no bars.
fn has_line_alternatives(source: &Source, rules: &[WrittenRule]) -> bool {
    let is_listed = |rule: &WrittenRule| rule.body.len() > 2 && source.slice(rule.body[0]).trim().is_empty();
    let has_outer_bar =
        |&line: &Span| source.slice(line).trim().starts_with("| ") || source.slice(line).trim().ends_with(" |");
    let is_closed = |rule: &WrittenRule| source.slice(rule.body[rule.body.len() - 1]).trim_end().ends_with([';', '.']);
    rules.iter().any(is_listed)
        && !rules.iter().flat_map(|rule| &rule.body).any(has_outer_bar)
        && !rules.iter().all(is_closed)
}

/// `E`, `E'` or `E1`, or `@` for an added start symbol.
pub fn is_letter_name(name: &str) -> bool {
    matches!(name.trim_end_matches('\'').as_bytes(), [b'A'..=b'Z' | b'@'] | [b'A'..=b'Z', b'0'..=b'9'])
}

/// Whether some alternative has a space within it.
pub fn has_space(right: &[Symbol]) -> bool {
    right.windows(2).any(|pair| !pair[0].touches(&pair[1]) && pair.iter().all(|own| own.kind != Kind::Bar))
}

/// The runs of words and marks that touch. Anything else is alone.
pub fn clusters(pieces: &[Symbol]) -> impl Iterator<Item = &[Symbol]> {
    pieces.chunk_by(|last, next| last.touches(next) && last.is_word_or_mark() && next.is_word_or_mark())
}

pub fn joined(pieces: &[Symbol]) -> Symbol {
    let (first, last) = (&pieces[0], &pieces[pieces.len() - 1]);
    let name = Name { text: pieces.iter().map(Symbol::text).collect(), span: first.name.span.to(last.name.span) };
    let has_word = pieces.iter().any(|piece| piece.kind == Kind::Word);
    Symbol { name, kind: if has_word { Kind::Word } else { first.kind } }
}
