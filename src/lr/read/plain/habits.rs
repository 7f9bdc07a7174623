//! What some files have in their right sides that is no plain symbol of the grammar.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::symbols::{Kind, Symbol};
use super::{Entry, Lefts, note};
use crate::lr::read::{Name, unquoted};
use crate::source::{Diagnostics, Problem};

/// Grammophone ends each rule with `.`, and Yacc and ISO EBNF with `;`.
pub fn drop_terminators(entries: &mut [Entry], has_plain_arrow: bool, diagnostics: &mut Diagnostics) {
    /// One rule in this many may have forgotten it.
    const RULES_FOR_A_SLIP: usize = 10;
    for terminator in [";", "."] {
        let is_ended = |entry: &Entry| {
            entry.right.last().is_some_and(|last| last.kind != Kind::Quoted && last.text().ends_with(terminator))
        };
        let unended = entries.iter().filter(|entry| !is_ended(entry)).count();
        // One rule shows no habit: `S -> id = id ;`.
        let is_habit = entries.len() > 1 || !has_plain_arrow || terminator == ".";
        if entries.is_empty() || unended > entries.len() / RULES_FOR_A_SLIP || !is_habit {
            continue;
        }
        for entry in entries.iter_mut().filter(|entry| is_ended(entry)) {
            let Some(mut last) = entry.right.pop() else { continue };
            last.name.text.pop();
            last.name.span.end -= 1;
            if !last.name.text.is_empty() {
                entry.right.push(last);
            }
        }
        note(
            diagnostics,
            format!("the last `{terminator}` of each rule is read as its end; --notation words keeps it"),
        );
        return;
    }
}

/// ISO EBNF has a comma between any two symbols, and quotes a comma that is a terminal.
pub fn drop_commas(entries: &mut [Entry], diagnostics: &mut Diagnostics) {
    const FEWEST_FOR_A_HABIT: usize = 10;
    let is_operand = |symbol: &Symbol| matches!(symbol.kind, Kind::Word | Kind::Quoted | Kind::InAngles);
    let pairs = || entries.iter().flat_map(|entry| entry.right.windows(2));
    let without_comma = pairs().filter(|pair| pair.iter().all(is_operand)).count();
    let after_quotes = pairs().filter(|pair| pair[0].kind == Kind::Quoted && pair[1].is_mark(",")).count();
    let commas = pairs().filter(|pair| pair[1].is_mark(",")).count();
    let quoted = entries.iter().flat_map(|entry| &entry.right).filter(|symbol| symbol.kind == Kind::Quoted).count();
    let has_only_commas = without_comma == 0 && commas >= FEWEST_FOR_A_HABIT;
    if after_quotes > without_comma || commas.min(quoted) > without_comma + 1 || has_only_commas {
        for entry in entries {
            entry.right.retain(|symbol| !symbol.is_mark(","));
        }
        note(diagnostics, "commas are read as parting the symbols; --notation words keeps them");
    }
}

/// OCaml's way has a bar before the first alternative too. In a few rules only, that is the empty string.
pub fn drop_leading_bars(entries: &mut [Entry], diagnostics: &mut Diagnostics) {
    const FEWEST_RULES: usize = 3;
    let is_bar = |symbol: &Symbol| symbol.kind == Kind::Bar;
    // `A -> | a A` would derive nothing without its empty string.
    let has_needless_bar = |Entry { left, right }: &Entry| {
        let is_recursive = |alternative: &[Symbol]| alternative.iter().any(|symbol| symbol.text() == left.text);
        right.first().is_some_and(is_bar) && !right[1..].split(is_bar).all(is_recursive)
    };
    let with_bars = entries.iter().filter(|entry| entry.right.iter().any(is_bar)).count();
    let with_leading_bars = entries.iter().filter(|entry| has_needless_bar(entry)).count();
    if with_leading_bars < FEWEST_RULES || with_leading_bars * 4 < with_bars * 3 {
        return;
    }
    for entry in entries.iter_mut().filter(|entry| has_needless_bar(entry)) {
        entry.right.remove(0);
    }
    note(
        diagnostics,
        "the bar that starts most rules is left out; with --notation words the empty string is before it",
    );
}

/// Some courses mark the places of semantic actions: `Stmt -> #push id = Expr #assign`.
pub fn drop_action_symbols(entries: &mut [Entry], lefts: &Lefts, diagnostics: &mut Diagnostics) {
    const DIRECTIVES: [&str; 7] = ["include", "define", "ifdef", "ifndef", "if", "else", "endif"];
    // An `if` statement's actions have the names of the last three.
    let is_directive = |symbol: &Symbol| matches!(symbol.text(), "#include" | "#define" | "#ifdef");
    let has_directives = entries.iter().flat_map(|entry| &entry.right).any(is_directive);
    let is_action = |symbol: &Symbol| {
        let Some(name) = symbol.text().strip_prefix('#').filter(|_| symbol.kind == Kind::Word) else { return false };
        name.len() > 1 && !(has_directives && DIRECTIVES.contains(&name)) && !lefts.contains(symbol.text())
    };
    let actions: Vec<&str> =
        entries.iter().flat_map(|entry| &entry.right).filter(|own| is_action(own)).map(Symbol::text).collect();
    // Two may be `#true` and `#false`.
    if actions.iter().collect::<FxHashSet<_>>().len() <= 2 {
        return;
    }
    note(
        diagnostics,
        format!("`{}` and its like are read as actions, and left out; --notation words keeps them", actions[0]),
    );
    for entry in entries {
        entry.right.retain(|symbol| !is_action(symbol));
    }
}

/// The C standard's `list_opt`, where the `opt` is a subscript that a copy often runs into the name.
pub fn add_optional_rules(entries: &mut Vec<Entry>, lefts: &Lefts, diagnostics: &mut Diagnostics) {
    let mut seen = FxHashSet::default();
    let mut added = Vec::new();
    for symbol in entries.iter().flat_map(|entry| &entry.right) {
        let Some(stem) = symbol.text().strip_suffix("opt") else { continue };
        let stem = stem.trim_end_matches(['_', '-']);
        if lefts.contains(stem) && !lefts.contains(symbol.text()) && seen.insert(symbol.text()) {
            let present = Symbol { name: Name { text: stem.to_owned(), span: symbol.name.span }, kind: Kind::Word };
            added.push(Entry { left: symbol.name.clone(), right: vec![present, Symbol::bar(symbol.name.span)] });
        }
    }
    if let Some(Entry { left, right }) = added.first() {
        let (name, stem) = (&left.text, right[0].text());
        note(diagnostics, format!("`{name}` is read as an optional `{stem}`; --notation words keeps it a terminal"));
    }
    entries.append(&mut added);
}

/// `0 | 1 | ... | 9` and `"a".."z"`
pub fn fill_ranges(entries: &mut [Entry], lefts: &Lefts, diagnostics: &mut Diagnostics) {
    const MOST_FILLED: usize = 100_000;
    static RANGE: LazyLock<Regex> = LazyLock::new(|| {
        let end = r#"(?:['"]?([[:alnum:]])['"]?)?"#;
        Regex::new(&format!(r"^{end}(?:\.\.|…)[.…]*{end}$")).expect("a valid pattern")
    });
    let mut filled = 0;
    for entry in entries {
        let alternatives: Vec<&[Symbol]> = entry.right.split(|symbol| symbol.kind == Kind::Bar).collect();
        let mut right = Vec::new();
        for (index, &alternative) in alternatives.iter().enumerate() {
            let text: String = alternative.iter().map(Symbol::text).collect();
            let has_nonterminal = alternative.iter().any(|symbol| lefts.contains(symbol.text()));
            let neighbour = |index: usize| lone_character(alternatives.get(index)?);
            let members = RANGE.captures(&text).filter(|_| !has_nonterminal).and_then(|ends| {
                // An end that is not written here is the alternative beside this one, and is not added again.
                let own = |group| ends.get(group)?.as_str().parse::<char>().ok();
                let first = own(1).or_else(|| neighbour(index.checked_sub(1)?))?;
                let last = own(2).or_else(|| neighbour(index + 1))?;
                Some(own(1).into_iter().chain(between(first, last)?).chain(own(2)).collect::<Vec<_>>())
            });
            let Some(members) = members else {
                right.extend_from_slice(alternative);
                right.push(Symbol::bar(entry.left.span));
                continue;
            };
            let span = alternative[0].name.span;
            filled += members.len();
            if filled > MOST_FILLED {
                diagnostics.error(Problem::TooLarge, span, "the ranges have more than the limit of 100,000 members");
                return;
            }
            for member in members {
                right.extend([
                    Symbol { name: Name { text: format!("'{member}'"), span }, kind: Kind::Word },
                    Symbol::bar(span),
                ]);
            }
        }
        right.pop();
        entry.right = right;
    }
    if filled > 0 {
        note(diagnostics, "dots between two letters or digits are read as all those between them");
    }
}

fn lone_character(alternative: &[Symbol]) -> Option<char> {
    let [only] = alternative else { return None };
    unquoted(only.text()).unwrap_or(only.text()).parse().ok()
}

/// From `b` to `X`, the small letters run into the capitals.
fn between(first: char, last: char) -> Option<Vec<char>> {
    let order: Vec<char> = if first.is_ascii_digit() {
        ('0'..='9').collect()
    } else {
        ('a'..='z').chain('A'..='Z').chain('a'..='z').collect()
    };
    let after_first = &order[order.iter().position(|&each| each == first)? + 1..];
    Some(after_first[..after_first.iter().position(|&each| each == last)?].to_vec())
}
