//! Writes rules so that they are read back as the same grammar.
//!
//! The reader guesses at a file's notation, so a terminal such as `$` or `{` could be misread. The rules are written
//! without quotes if that reads back right, and otherwise with every terminal in quotes.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::rules::{Alternatives, Rules};
use crate::lr::grammar::{EMPTY, Symbol};
use crate::lr::read::{GrammarOptions, is_empty_word, read, unquoted};
use crate::source::{Diagnostics, Source};

/// A longer rule has each alternative on its own line.
const LONGEST_LINE: usize = 100;

/// How each symbol is written.
pub struct Printer(Vec<String>);

impl Printer {
    pub fn for_rules(rules: &Rules) -> Printer {
        let mut plain = Printer(rules.names.clone());
        // Only a rule of Bison's can have the end marker, under a name of its own.
        let end = rules.spellings.len() - 1;
        plain.0[end] = rules.spellings[end].clone();
        if plain.reads_back(rules) { plain } else { plain.guarded(rules) }
    }

    fn reads_back(&self, rules: &Rules) -> bool {
        let source = Source::from_text("rules", self.text(rules));
        let Some(grammar) = read(&source, &GrammarOptions::default(), &mut Diagnostics::default()) else {
            return false;
        };
        let order = rules.in_order();
        let written = order.iter().flat_map(|&left| rules.alternatives[left].iter().map(move |right| (left, right)));
        let is_same = |own: Symbol, other: Symbol| {
            self.0[own] == grammar.names[other] && rules.is_terminal(own) == grammar.is_terminal(other)
        };
        is_same(rules.start, grammar.start())
            && written.clone().count() == grammar.productions.len() - 1
            && written.zip(&grammar.productions[1..]).all(|((left, right), production)| {
                is_same(left, production.left)
                    && right.len() == production.right.len()
                    && right.iter().zip(&production.right).all(|(&own, &other)| is_same(own, other))
            })
    }

    /// With terminals in quotes, and nonterminals as plain words.
    fn guarded(self, rules: &Rules) -> Printer {
        let mut taken = FxHashSet::default();
        let mut spellings = Vec::new();
        for (symbol, name) in self.0.iter().enumerate() {
            let is_terminal = rules.is_terminal(symbol);
            let mut bare = if is_terminal { unquoted(name).unwrap_or(name).to_owned() } else { as_word(name) };
            // Bison's `'+'` and `"+"` are two terminals.
            while !taken.insert((is_terminal, bare.clone())) {
                bare.push('_');
            }
            spellings.push(if is_terminal { in_quotes(&bare) } else { bare });
        }
        Printer(spellings)
    }

    pub fn text(&self, rules: &Rules) -> String {
        let all: Vec<_> = rules.in_order().into_iter().map(|left| (left, rules.alternatives[left].clone())).collect();
        self.lines(&all).join("\n") + "\n"
    }

    pub fn lines(&self, rules: &[(Symbol, Alternatives)]) -> Vec<String> {
        let mut lines = Vec::new();
        for (left, alternatives) in rules {
            let left = &self.0[*left];
            let rights: Vec<String> = alternatives.iter().map(|right| self.right_side(right)).collect();
            let whole = format!("{left} -> {}", rights.join(" | "));
            if whole.width() <= LONGEST_LINE {
                lines.push(whole);
                continue;
            }
            lines.push(format!("{left} -> {}", rights[0]));
            lines.extend(rights[1..].iter().map(|right| format!("{}  | {right}", " ".repeat(left.width()))));
        }
        lines
    }

    fn right_side(&self, right: &[Symbol]) -> String {
        let words: Vec<&str> = right.iter().map(|&symbol| self.0[symbol].as_str()).collect();
        if words.is_empty() { EMPTY.to_owned() } else { words.join(" ") }
    }
}

fn in_quotes(terminal: &str) -> String {
    if !terminal.contains('"') {
        format!("\"{terminal}\"")
    } else if terminal.contains(|each: char| each == '\'' || each.is_whitespace()) {
        format!("\"{}\"", terminal.replace('"', "''"))
    } else {
        format!("'{terminal}'")
    }
}

/// `Stmt<open>` becomes `Stmt_open`, and `$@1` becomes `N_1`.
fn as_word(name: &str) -> String {
    let stem = name.trim_end_matches(['\'', '>']);
    let primes = name[stem.len()..].replace('>', "");
    let parts: Vec<&str> = stem.split(|each: char| !each.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
    let word = parts.join("_") + &primes;
    if word.starts_with(char::is_alphabetic) && !is_empty_word(&word) { word } else { format!("N_{word}") }
}
