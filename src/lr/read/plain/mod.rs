//! Grammars without declarations, as students and textbooks write them.
//!
//! No two courses write them alike. Each step here settles one question of notation, once, from the whole file, and
//! a note says so wherever the answer is a guess.

mod ebnf;
mod ebnf_signs;
mod empty;
mod habits;
mod heads;
mod lines;
mod listing;
mod pieces;
mod spacing;
mod start;
mod symbols;
mod text;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::empty::is_empty_word;
use self::symbols::Symbol;
use self::text::Tidied;
use super::{Draft, GrammarOptions, Name, Notation, Rule, unquoted};
use crate::source::{Diagnostics, Problem, Source, closest};

/// A rule as it is written: a left side, and all its alternatives with the bars between them.
struct Entry {
    left: Name,
    right: Vec<Symbol>,
}

/// The names that have rules.
type Lefts = FxHashSet<String>;

fn note(diagnostics: &mut Diagnostics, message: impl Into<String>) {
    diagnostics.note(Problem::GuessedNotation, message);
}

pub fn read(source: &Source, options: &GrammarOptions, diagnostics: &mut Diagnostics) -> Draft {
    let mut draft = if listing::is_listing(source) {
        listing::read(source, options, diagnostics)
    } else {
        let tidied = Tidied::new(source, options, diagnostics);
        let mut own_diagnostics = Diagnostics::default();
        let mut draft = read_rules(&tidied.source, options, &mut own_diagnostics);
        tidied.restore_spans(&mut draft, &mut own_diagnostics);
        diagnostics.absorb(own_diagnostics);
        draft
    };
    let lefts: Lefts = draft.rules.iter().map(|rule| rule.left.text.clone()).collect();
    unify_quotes(&mut draft.rules, &lefts);
    if draft.start.is_none() && options.start.is_none() {
        draft.start = start::guess(&draft.rules, diagnostics);
    }
    check_terminals(&draft.rules, &lefts, diagnostics);
    draft
}

fn read_rules(source: &Source, options: &GrammarOptions, diagnostics: &mut Diagnostics) -> Draft {
    let layout = lines::read(source, diagnostics);
    if diagnostics.has_errors() {
        return Draft::default();
    }
    let lefts: Lefts = layout.rules.iter().map(|rule| rule.left.text.clone()).collect();
    let mut entries = symbols::read(source, &layout, &lefts, options, diagnostics);
    if options.notation != Some(Notation::Words) {
        habits::drop_terminators(&mut entries, layout.has_plain_arrow, diagnostics);
        habits::drop_commas(&mut entries, diagnostics);
        habits::drop_leading_bars(&mut entries, diagnostics);
        habits::drop_action_symbols(&mut entries, &lefts, diagnostics);
        habits::add_optional_rules(&mut entries, &lefts, diagnostics);
        habits::fill_ranges(&mut entries, &lefts, diagnostics);
    }
    ebnf_signs::mark_operators(&mut entries, &lefts, options, diagnostics);
    let mut rules = ebnf::expand(entries, &lefts, diagnostics);
    empty::drop_markers(&mut rules, options, diagnostics);
    Draft { rules, start: layout.start, ..Draft::default() }
}

/// `'+'`, `"+"` and `+` are one terminal, which keeps the first of its spellings.
fn unify_quotes(rules: &mut [Rule], lefts: &Lefts) {
    let mut first_spellings = FxHashMap::default();
    for name in rules.iter_mut().flat_map(|rule| &mut rule.right) {
        if !lefts.contains(&name.text) {
            let bare = unquoted(&name.text).unwrap_or(&name.text).to_owned();
            name.text = first_spellings.entry(bare).or_insert_with(|| name.text.clone()).clone();
        }
    }
}

/// Whatever has no rule is a terminal, and so is a slip of the pen. This reports those that look like slips.
fn check_terminals(rules: &[Rule], lefts: &Lefts, diagnostics: &mut Diagnostics) {
    /// Looking for a similar name compares it with all the others.
    const MOST_COMPARISONS: usize = 100_000;
    let has_angles = lefts.iter().any(|left| is_in_angles(left));
    let has_capitals = lefts.iter().any(|left| left.starts_with(char::is_uppercase));
    let mut warned = FxHashSet::default();
    for Name { text, span } in rules.iter().flat_map(|rule| &rule.right) {
        let hides_nonterminal = lefts.contains(text.trim_matches(|each: char| each.is_ascii_punctuation()));
        let looks_like_one = if is_in_angles(text) { has_angles } else { has_capitals && looks_like_nonterminal(text) };
        let is_doubtful = looks_like_one || hides_nonterminal;
        if unquoted(text).is_some_and(|inside| is_in_angles(inside) && lefts.contains(inside)) && warned.insert(text) {
            diagnostics.warning(Problem::GuessedNotation, *span, "this is in quotes, so it is taken for a terminal");
        }
        if lefts.contains(text) || unquoted(text).is_some() || !is_doubtful || !warned.insert(text) {
            continue;
        }
        let message = format!("`{text}` has no rule, so it is taken for a terminal");
        let warning = diagnostics.warning(Problem::UndefinedSymbol, *span, message);
        let candidates = lefts.iter().map(String::as_str);
        match if warned.len() * lefts.len() <= MOST_COMPARISONS { closest(text, candidates) } else { None } {
            Some(meant) => warning.suggest(Some(meant)),
            None => warning.help("put it in quotes if that is meant"),
        };
    }
}

/// `A`, `E'`, `Expr` and `<expr>` do. `ID` does not.
fn looks_like_nonterminal(name: &str) -> bool {
    let letters = name.trim_end_matches('\'');
    let is_capitalised = letters.starts_with(char::is_uppercase)
        && (letters.chars().count() == 1 || letters.contains(char::is_lowercase));
    is_capitalised || is_in_angles(name)
}

fn is_in_angles(name: &str) -> bool {
    name.starts_with('<') && name.ends_with('>') && name.contains(char::is_alphanumeric)
}
