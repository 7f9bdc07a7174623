//! Finds what a file writes for the empty string. `ε` is hard to type, so most write something else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{is_in_angles, note};
use crate::lr::read::{GrammarOptions, Rule, unquoted};
use crate::source::Diagnostics;

/// These are never anything else.
const CERTAIN: [&str; 8] = ["ε", "ϵ", "λ", "eps", "epsilon", "%empty", "''", "\"\""];
/// These are the empty string where they always stand alone, in angles or not, and whatever their case.
const LIKELY: [&str; 19] = [
    "$",
    "@",
    "empty",
    "epsilon",
    "eps",
    "lambda",
    "空",
    "kong",
    "ɛ",
    "є",
    "ξ",
    "∈",
    "€",
    "\\epsilon",
    "vazio",
    "vacio",
    "vacío",
    "vide",
    "rien",
];
/// These are terminals just as often. One is the empty string only in a file that has no other way to write it.
const POSSIBLE: [&str; 12] = ["#", "null", "nil", "none", "^", "~", "`", "&", "?", "!", "%", "e"];

pub fn is_empty_word(word: &str) -> bool {
    CERTAIN.contains(&word)
}

pub fn may_mean_empty(word: &str) -> bool {
    is_empty_word(word) || is_listed(word, &LIKELY) || (word.len() > 1 && is_listed(word, &POSSIBLE))
}

fn is_listed(word: &str, table: &[&str]) -> bool {
    let bare = if is_in_angles(word) { &word[1..word.len() - 1] } else { word };
    is_empty_word(bare) || table.contains(&bare.to_lowercase().as_str())
}

pub fn drop_markers(rules: &mut [Rule], options: &GrammarOptions, diagnostics: &mut Diagnostics) {
    let lefts: FxHashSet<String> = rules.iter().map(|rule| rule.left.text.clone()).collect();
    let is_written = rules.iter().flat_map(|rule| &rule.right).any(|name| is_empty_word(&name.text));
    let markers = match &options.empty {
        Some(given) => vec![given.clone()],
        None => guess(rules, &lefts, is_written, diagnostics),
    };
    for rule in rules {
        rule.right.retain(|name| !is_empty_word(&name.text) && !markers.contains(&name.text));
    }
}

fn guess(rules: &[Rule], lefts: &FxHashSet<String>, is_written: bool, diagnostics: &mut Diagnostics) -> Vec<String> {
    let uses = Uses::of(rules, lefts);
    // A lone `E` is a nonterminal whose rules were forgotten, unless those are all in angles.
    let has_only_angles = lefts.iter().all(|left| is_in_angles(left));
    let candidates = |table: &[&str]| -> Vec<&str> {
        let is_candidate = |word: &&str| is_listed(word, table) && !is_empty_word(word);
        uses.alone.iter().copied().filter(is_candidate).filter(|&word| word != "E" || has_only_angles).collect()
    };

    let mut markers = Vec::new();
    for word in candidates(&LIKELY) {
        // A textbook's `<empty> ;` is just the `;`.
        let is_unmistakable = word.starts_with('<') || is_empty_word(&word.to_lowercase());
        if uses.beside_others.contains(word) && !is_unmistakable {
            note(
                diagnostics,
                format!("`{word}` is read as a terminal, since it also stands beside others; --empty says otherwise"),
            );
        } else if uses.is_among_operators(word) {
            note(
                diagnostics,
                format!("`{word}` is read as a terminal; if it is the empty string, say so with --empty"),
            );
        } else {
            markers.push(word);
        }
    }
    if markers.is_empty() && !is_written {
        let mut possible = candidates(&POSSIBLE);
        possible.sort_by_key(|word| POSSIBLE.iter().position(|own| own.eq_ignore_ascii_case(word)));
        markers.extend(possible.iter().find(|word| !uses.beside_others.contains(*word) && uses.looks_empty(word)));
        let doubtful = possible.iter().find(|word| !uses.beside_others.contains(*word) || **word == "#");
        let doubtful = doubtful.or_else(|| uses.alone.iter().find(|word| uses.only_ends_lists(word)));
        if let Some(word) = doubtful.filter(|_| markers.is_empty()) {
            note(
                diagnostics,
                format!("`{word}` is read as a terminal; if it is the empty string, say so with --empty"),
            );
        }
    }
    for word in &markers {
        note(diagnostics, format!("`{word}` is read as the empty string; with `--empty ε` it is a terminal"));
    }
    markers.into_iter().map(str::to_owned).collect()
}

/// Where the terminals of a grammar stand.
#[derive(Default)]
struct Uses<'a> {
    /// Those that are a whole alternative, in the order of the file.
    alone: Vec<&'a str>,
    beside_others: FxHashSet<&'a str>,
    /// For each nonterminal.
    alternatives: FxHashMap<&'a str, Vec<Vec<&'a str>>>,
    /// For each terminal, of how many right-recursive nonterminals it is a whole alternative.
    lists_ended: FxHashMap<&'a str, usize>,
}

impl<'a> Uses<'a> {
    fn of(rules: &'a [Rule], lefts: &FxHashSet<String>) -> Uses<'a> {
        let mut uses = Uses::default();
        let mut seen = FxHashSet::default();
        for rule in rules {
            let right: Vec<&str> = rule.right.iter().map(|name| name.text.as_str()).collect();
            match right[..] {
                [only] if !lefts.contains(only) && seen.insert(only) => uses.alone.push(only),
                [_] => {}
                _ => uses.beside_others.extend(&right),
            }
            uses.alternatives.entry(&rule.left.text).or_default().push(right);
        }
        for (left, alternatives) in &uses.alternatives {
            if alternatives.iter().any(|right| right.last() == Some(left)) {
                for right in alternatives.iter().filter(|right| right.len() == 1) {
                    *uses.lists_ended.entry(right[0]).or_default() += 1;
                }
            }
        }
        uses
    }

    fn has_terminal(&self, word: &str) -> bool {
        self.alone.contains(&word) || self.beside_others.contains(word)
    }

    /// The alternatives of each nonterminal that has `word` for one.
    fn owners(&self, word: &str) -> Vec<&Vec<Vec<&'a str>>> {
        self.alternatives.values().filter(|own| own.iter().any(|right| right[..] == [word])).collect()
    }

    /// As `r` does in `E' -> + T E' | r` and `T' -> * F T' | r`.
    fn only_ends_lists(&self, word: &str) -> bool {
        !self.beside_others.contains(word) && self.lists_ended.get(word).is_some_and(|&count| count > 1)
    }

    /// `Op -> + | - | = | @` lists signs. `Sign -> + | - | $` has an optional one.
    fn is_among_operators(&self, word: &str) -> bool {
        const FEWEST_OPERATORS: usize = 4;
        let is_sign =
            |right: &&Vec<&str>| matches!(right[..], [only] if only.chars().all(|each| each.is_ascii_punctuation()));
        is_sign(&&vec![word])
            && self.owners(word).iter().all(|own| own.iter().filter(is_sign).count() >= FEWEST_OPERATORS)
    }

    /// Whether the other alternatives make it look like the empty string, for some nonterminal that has it.
    fn looks_empty(&self, word: &str) -> bool {
        let owners = self.owners(word);
        // Among the terminals `c`, `d` and `f`, one `e` is just another.
        if word.eq_ignore_ascii_case("e") {
            let neighbours = if word == "e" { ["d", "f"] } else { ["D", "F"] };
            let has_neighbours = neighbours.iter().any(|neighbour| self.has_terminal(neighbour));
            return owners.iter().all(|own| own.len() > 1) && (owners.len() > 1 || !has_neighbours);
        }
        owners.iter().any(|alternatives| {
            let lone = alternatives.iter().filter(|right| right.len() == 1 && right[0] != word);
            let mut siblings = lone.map(|right| unquoted(right[0]).unwrap_or(right[0]));
            match word {
                // PL/0 has `= | # | <`.
                "#" => !siblings.any(|sibling| matches!(sibling, "<" | "=")),
                _ if word.starts_with(char::is_alphabetic) => !siblings.any(is_literal),
                // `Op -> + | ^` and `Not -> !` have operators.
                _ => alternatives.len() > 1 && !siblings.any(|sibling| !sibling.contains(char::is_alphanumeric)),
            }
        })
    }
}

/// Whether `null` would be a constant beside this.
fn is_literal(word: &str) -> bool {
    let lower = word.to_lowercase();
    ["true", "const", "literal", "string", "this"].iter().any(|part| lower.contains(part))
}
