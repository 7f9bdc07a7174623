//! Cuts a right side as finely as could be meant: into words, single marks, and names in quotes or angles.

use std::sync::LazyLock;

use regex::Regex;

use super::lines::{WrittenRule, after_repeated_arrow};
use super::symbols::{Kind, Symbol, is_letter_name};
use super::{Lefts, is_in_angles};
use crate::lr::read::Name;
use crate::source::{Source, Span};

pub struct Cutter<'a> {
    source: &'a Source,
    lefts: &'a Lefts,
    has_primes: bool,
    has_angles: bool,
    has_letter_names: bool,
}

impl<'a> Cutter<'a> {
    pub fn new(source: &'a Source, lefts: &'a Lefts) -> Cutter<'a> {
        Cutter {
            source,
            lefts,
            has_primes: lefts.iter().any(|left| left.ends_with('\'')),
            has_angles: lefts.iter().any(|left| is_in_angles(left)),
            has_letter_names: lefts.iter().all(|left| is_letter_name(left)),
        }
    }

    pub fn right_side(&self, rule: &WrittenRule, has_line_alternatives: bool) -> Vec<Symbol> {
        let mut pieces = Vec::new();
        for (index, &line) in rule.body.iter().enumerate() {
            let after_arrow = after_repeated_arrow(self.source.slice(line), rule.arrow).filter(|_| index > 0);
            if after_arrow.is_some() || (has_line_alternatives && !pieces.is_empty()) {
                pieces.push(Symbol::bar(Span { start: line.start, end: line.start }));
            }
            let mut start = after_arrow.map_or(line.start as usize, |rest| line.end as usize - rest.len());
            loop {
                let spaced = &self.source.text()[start..line.end as usize];
                let rest = spaced.trim_start();
                if rest.is_empty() {
                    break;
                }
                let is_after_space = start == line.start as usize || rest.len() < spaced.len();
                start = line.end as usize - rest.len();
                let (length, mut kind) = self.piece(rest, is_after_space);
                if has_line_alternatives && kind == Kind::Bar {
                    kind = Kind::Mark;
                }
                let name = Name { text: rest[..length].to_owned(), span: Span::new(start, start + length) };
                pieces.push(Symbol { name, kind });
                start += length;
            }
        }
        pieces
    }

    /// The length and the kind of the piece that `text` starts with.
    fn piece(&self, text: &str, is_after_space: bool) -> (usize, Kind) {
        static WORD: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\w+(-\w+)*"));
        static PREFIXED: LazyLock<Regex> =
            LazyLock::new(|| pattern(r"^([#@%$\\][A-Za-z_]\w+|\[\^?(\w-\w)+\w*\]|\[\w+(\w-\w)+\w*\])"));
        static LONG_NAME: LazyLock<Regex> = LazyLock::new(|| pattern(r"^<[\p{L}_][\w -]*\w>"));
        static SHORT_NAME: LazyLock<Regex> = LazyLock::new(|| pattern(r"^<([^<>\s|]*\w[^<>\s|]*|[^<>\s|]{1,2})>"));
        static ANY_NAME: LazyLock<Regex> = LazyLock::new(|| pattern(r"^<[^<>]+>'*"));
        /// A longer word is cut into several pieces, which keeps the search for a name short.
        const LONGEST_NAME: usize = 200;
        let length_of = |regex: &Regex| regex.find(text).map(|found| found.end());

        if let Some(length) = self.quoted(text) {
            return (length, Kind::Quoted);
        }
        if text.starts_with('|') {
            let length = text.len() - text.trim_start_matches('|').len();
            return (length, if length == 1 { Kind::Bar } else { Kind::Mark });
        }
        let in_angles = length_of(&ANY_NAME).filter(|&length| self.lefts.contains(&text[..length]));
        let in_angles = in_angles.or(length_of(&LONG_NAME).filter(|_| self.has_angles || is_after_space));
        if let Some(length) = in_angles.or(length_of(&SHORT_NAME).filter(|_| self.has_angles)) {
            return (length, Kind::InAngles);
        }
        // A name with a rule may have any characters, as `$accept` and `list*` do.
        let near = &text[..text.floor_char_boundary(LONGEST_NAME)];
        let whole = near.split(|each: char| each.is_whitespace() || each == '|').next().unwrap_or_default();
        if self.lefts.contains(whole) {
            return (whole.len(), Kind::Word);
        }
        // `%empty`, `#push` and a class such as `[a-z]`.
        if let Some(length) = length_of(&PREFIXED).filter(|_| is_after_space || text.starts_with(['[', '%'])) {
            return (length, Kind::Word);
        }
        let Some(mut length) = WORD.find(near).map(|found| found.end()) else {
            return (text.chars().next().map_or(0, char::len_utf8), Kind::Mark);
        };
        // `E-T` is a difference, and `if-stmt` a name.
        let word = &text[..length];
        if !self.lefts.contains(word) && self.is_difference(word) {
            length = word.find('-').unwrap_or(length);
        }
        if self.has_primes || self.quoted(&text[length..]).is_none() {
            length = text.len() - text[length..].trim_start_matches('\'').len();
        }
        (length, Kind::Word)
    }

    fn is_difference(&self, word: &str) -> bool {
        let is_short = |part: &str| part.chars().count() == 1 || part.contains(char::is_uppercase);
        word.split('-').all(|part| self.lefts.contains(part))
            || (self.has_letter_names && word.split('-').any(is_short))
    }

    fn quoted(&self, text: &str) -> Option<usize> {
        static TIGHT: LazyLock<Regex> =
            LazyLock::new(|| pattern(r#"^('\\''|'{3}|'[^'\s]*'|' '|"([^"\s]*\\")+[^"\s]*"|"{3}|"[^"]*")"#));
        static SPACED: LazyLock<Regex> = LazyLock::new(|| pattern(r"^'\w[\w ]*\w'"));
        let found = TIGHT.find(text).or_else(|| SPACED.find(text).filter(|_| !self.has_primes))?;
        Some(found.end())
    }
}

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}
