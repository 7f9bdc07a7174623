//! Settles what pieces that touch are: one symbol, as `-1` is, or several, as `(E)` and `aSb` are.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::empty::may_mean_empty;
use super::pieces::pattern;
use super::symbols::{Kind, Symbol, clusters, has_space, is_letter_name, joined};
use super::{Entry, Lefts};
use crate::lr::read::{GrammarOptions, Name, Notation};
use crate::source::Span;

/// No longer symbol is made of these.
const SINGLE_MARKS: &str = "()[]{};,";

#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// At spaces alone.
    Words,
    /// Also around nonterminals and brackets: `f(Expr);`.
    Pieces,
    /// Also within words that are run together, in a file that has spaces elsewhere: `aSb | c D`.
    SomeLetters,
    Letters,
}

pub struct Style<'a> {
    pub cut: Cut,
    lefts: &'a Lefts,
    empty: Option<&'a str>,
    /// Whether the file has quotes or angles, or is said to be EBNF. It then needs no spaces to part its symbols.
    pub has_delimited_symbols: bool,
    /// The letters and digits that are terminals by themselves somewhere.
    letters: FxHashSet<char>,
}

impl<'a> Style<'a> {
    pub fn of(entries: &[Entry], lefts: &'a Lefts, options: &'a GrammarOptions) -> Style<'a> {
        let pieces = || entries.iter().flat_map(|entry| &entry.right);
        let has_delimited_symbols = options.notation == Some(Notation::Ebnf)
            || pieces().any(|piece| matches!(piece.kind, Kind::Quoted | Kind::InAngles) && piece.text().len() > 2);
        let empty = options.empty.as_deref();
        let mut style = Style { cut: Cut::Pieces, lefts, empty, has_delimited_symbols, letters: FxHashSet::default() };

        let hides_nonterminal = |cluster: &[Symbol]| {
            let whole = joined(cluster);
            whole.kind == Kind::Word
                && style.is_divisible(&whole)
                && whole.text().chars().any(|each| style.starts_left(each))
        };
        let is_textbook = lefts.iter().all(|left| is_letter_name(left));
        style.cut = match options.notation {
            Some(Notation::Words) => Cut::Words,
            Some(Notation::Letters) => Cut::Letters,
            Some(Notation::Ebnf) => Cut::Pieces,
            None if !is_textbook => Cut::Pieces,
            None if entries.iter().any(|entry| has_space(&entry.right)) => Cut::SomeLetters,
            None if entries.iter().flat_map(|entry| clusters(&entry.right)).any(hides_nonterminal) => Cut::Letters,
            None => Cut::Pieces,
        };

        if style.cut == Cut::SomeLetters {
            let run_together: Vec<&Symbol> = pieces().filter(|piece| style.is_run_together(piece)).collect();
            if run_together.is_empty() {
                style.cut = Cut::Pieces;
            }
            let single = pieces().filter(|piece| piece.text().len() == 1);
            style.letters = single.chain(run_together).flat_map(|piece| piece.text().chars()).collect();
        }
        style
    }

    fn starts_left(&self, letter: char) -> bool {
        letter.is_ascii_uppercase() && self.lefts.iter().any(|left| left.starts_with(letter))
    }

    fn is_divisible(&self, symbol: &Symbol) -> bool {
        let text = symbol.text();
        !self.lefts.contains(text) && !may_mean_empty(text) && Some(text) != self.empty
    }

    /// `aSb` and `AB` are. `THEN` and `Expr` are not, even if `E` has a rule.
    fn is_run_together(&self, piece: &Symbol) -> bool {
        /// This many small letters in a row are a word.
        const WORD_LENGTH: usize = 3;
        let text = piece.text();
        let has_word = text.split(|each: char| !each.is_lowercase() && each != '_').any(|run| run.len() >= WORD_LENGTH);
        piece.kind == Kind::Word
            && self.is_divisible(piece)
            && text.contains(char::is_uppercase)
            && !has_word
            && !text.contains('_')
            && self
                .letters_of(piece)
                .iter()
                .all(|own| !own.text().starts_with(char::is_uppercase) || self.lefts.contains(own.text()))
    }

    pub fn symbols(&self, cluster: &[Symbol]) -> Vec<Symbol> {
        let whole = joined(cluster);
        if self.cut == Cut::Words || !whole.is_word_or_mark() || !self.is_divisible(&whole) {
            return vec![whole];
        }
        if self.cut == Cut::Letters {
            return self.letters_of(&whole);
        }
        let mut pieces = Vec::new();
        for piece in cluster {
            let is_of_letters =
                piece.kind == Kind::Word && piece.text().chars().all(|each| self.letters.contains(&each));
            let is_word = matches!(piece.text(), "id" | "if" | "do" | "num") || !self.is_divisible(piece);
            if self.cut == Cut::SomeLetters && !is_word && (is_of_letters || self.is_run_together(piece)) {
                pieces.extend(self.letters_of(piece));
            } else {
                pieces.push(piece.clone());
            }
        }

        let is_single = |piece: &Symbol| piece.kind == Kind::Mark && SINGLE_MARKS.contains(piece.text());
        let has_nonterminal = pieces.iter().any(|piece| self.lefts.contains(piece.text()));
        let has_single = pieces.iter().any(is_single) && (whole.kind == Kind::Word || self.has_delimited_symbols);
        let has_postfix =
            self.has_delimited_symbols && whole.kind == Kind::Word && whole.text().ends_with(['*', '+', '?']);
        if !has_nonterminal && !has_single && !has_postfix && pieces.len() == cluster.len() {
            return vec![whole];
        }
        // The characters of `:=` and `<=` stay together.
        let is_operator = |piece: &Symbol| piece.kind == Kind::Mark && !is_single(piece);
        pieces.chunk_by(|last, next| is_operator(last) && is_operator(next)).map(joined).collect()
    }

    /// `+TE'` becomes `+ T E'`.
    fn letters_of(&self, symbol: &Symbol) -> Vec<Symbol> {
        static LETTER: LazyLock<Regex> = LazyLock::new(|| pattern("^(?:[A-Z]'*|id|num|.)"));
        static NUMBERED: LazyLock<Regex> = LazyLock::new(|| pattern("^[A-Z][0-9]'*"));
        let mut letters = Vec::new();
        let mut rest = symbol.text();
        while let Some(letter) = LETTER.find(rest) {
            let text = NUMBERED.find(rest).filter(|name| self.lefts.contains(name.as_str())).unwrap_or(letter).as_str();
            let start = symbol.name.span.end as usize - rest.len();
            let kind = if text.starts_with(char::is_alphanumeric) { Kind::Word } else { Kind::Mark };
            letters.push(Symbol {
                name: Name { text: text.to_owned(), span: Span::new(start, start + text.len()) },
                kind,
            });
            rest = &rest[text.len()..];
        }
        letters
    }
}
