//! The two notations without declarations: rules with arrows, and `productions.txt`.
//!
//! ```text
//! E -> E + T | T        E
//!    | ε                    E + T
//!                           $
//!                       #
//! ```

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::{Draft, Name, Rule, unquoted};
use crate::source::{Diagnostics, Problem, Source, Span, non_ascii_hint, split_white_space};

const ARROWS: [&str; 5] = ["::=", "-->", "->", "→", "⟶"];
const EMPTY_WORDS: [&str; 6] = ["ε", "ϵ", "λ", "eps", "epsilon", "%empty"];

fn name((text, span): (&str, Span)) -> Name {
    Name { text: text.to_owned(), span }
}

fn is_empty_word(word: &Name) -> bool {
    EMPTY_WORDS.contains(&word.text.as_str())
}

fn is_quoted(word: &Name) -> bool {
    unquoted(&word.text).is_some()
}

fn is_indented(source: &Source, line: Span) -> bool {
    source.slice(line).starts_with(char::is_whitespace)
}

/// The first arrow in a line.
fn arrow(source: &Source, line: Span) -> Option<Span> {
    let text = source.slice(line);
    let (offset, length) = ARROWS.iter().filter_map(|arrow| Some((text.find(arrow)?, arrow.len()))).min()?;
    let start = line.start as usize + offset;
    Some(Span::new(start, start + length))
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Draft {
    let is_remark = |text: &str| text.is_empty() || text.starts_with("//");
    let lines: Vec<Span> =
        source.lines().map(|(_, span)| span).filter(|&span| !is_remark(source.slice(span).trim())).collect();
    let is_listing = is_listing(source, &lines);
    let mut rules =
        if is_listing { listed_rules(source, &lines, diagnostics) } else { arrow_rules(source, &lines, diagnostics) };

    let lefts: FxHashSet<String> = rules.iter().map(|rule| rule.left.text.clone()).collect();
    if !is_listing && is_run_together(&rules, &lefts) {
        split_run_together(&mut rules);
        let message = "the rules have no spaces, so each character is a symbol, except `id` and `num`";
        diagnostics.note(Problem::RunTogether, message);
    }
    check_terminals(&rules, &lefts, diagnostics);
    Draft { rules, ..Draft::default() }
}

/// A `productions.txt` starts with one word alone, and then an indented line.
fn is_listing(source: &Source, lines: &[Span]) -> bool {
    let &[first, second, ..] = lines else { return false };
    arrow(source, first).is_none() && split_white_space(source, first).count() == 1 && is_indented(source, second)
}

/// Whatever has no rule is a terminal, and so is a slip of the pen. This reports those that look like slips.
fn check_terminals(rules: &[Rule], lefts: &FxHashSet<String>, diagnostics: &mut Diagnostics) {
    let mut warned = FxHashSet::default();
    for Name { text, span } in rules.iter().flat_map(|rule| &rule.right) {
        if lefts.contains(text) {
            continue;
        }
        if unquoted(text).is_none()
            && let Some(hint) = non_ascii_hint(text)
        {
            diagnostics.error(Problem::IllegalCharacter, *span, hint);
            continue;
        }
        // `(E)` was probably meant as `( E )`.
        let inner = text.trim_matches(|each: char| each.is_ascii_punctuation() && each != '\'');
        let help = if lefts.contains(inner) {
            "part symbols by spaces"
        } else if looks_like_nonterminal(text) {
            "put it in quotes if that is meant"
        } else {
            continue;
        };
        if warned.insert(text) {
            let message = format!("`{text}` has no rule, so it is taken for a terminal");
            diagnostics.warning(Problem::UndefinedSymbol, *span, message).help(help);
        }
    }
}

/// `A`, `E'`, `Expr` and `<expr>` do. `ID` does not.
fn looks_like_nonterminal(name: &str) -> bool {
    let letters = name.trim_end_matches('\'');
    let is_capitalised = letters.starts_with(char::is_uppercase)
        && (letters.chars().count() == 1 || letters.contains(char::is_lowercase));
    let is_in_angles = name.starts_with('<') && name.ends_with('>') && name.contains(char::is_alphabetic);
    is_capitalised || is_in_angles
}

/// In a `productions.txt`, a left side whose alternatives are being read.
struct Heading {
    left: Name,
    has_alternative: bool,
}

fn listed_rules(source: &Source, lines: &[Span], diagnostics: &mut Diagnostics) -> Vec<Rule> {
    let mut rules = Vec::new();
    let mut heading: Option<Heading> = None;
    for &line in lines {
        let mut words: Vec<Name> = split_white_space(source, line).map(name).collect();
        let is_indented = is_indented(source, line);
        if words.len() == 1 && words[0].text == "#" {
            close_heading(heading, diagnostics);
            heading = None;
        } else if words.len() == 1 && !is_indented {
            close_heading(heading, diagnostics);
            heading = Some(Heading { left: words.remove(0), has_alternative: false });
        } else if is_indented && let Some(heading) = &mut heading {
            // In this notation, `$` is the empty string too.
            words.retain(|word| word.text != "$" && !is_empty_word(word));
            rules.push(Rule::new(heading.left.clone(), words));
            heading.has_alternative = true;
        } else {
            let message = "expected a left side alone on its line, or an indented alternative after one";
            diagnostics.error(Problem::BadGrammar, line, message);
        }
    }
    close_heading(heading, diagnostics);
    rules
}

fn close_heading(heading: Option<Heading>, diagnostics: &mut Diagnostics) {
    if let Some(Heading { left, has_alternative: false }) = heading {
        let message = format!("`{}` needs an indented line for each alternative", left.text);
        diagnostics.error(Problem::BadGrammar, left.span, message);
    }
}

fn arrow_rules(source: &Source, lines: &[Span], diagnostics: &mut Diagnostics) -> Vec<Rule> {
    let mut rules = Vec::new();
    let mut left = None;
    for &line in lines {
        let text = source.slice(line).trim_start();
        if text.starts_with('#') {
            continue;
        }
        let right_side = if let Some(after_bar) = text.strip_prefix('|')
            && left.is_some()
        {
            Span::new(line.end as usize - after_bar.len(), line.end as usize)
        } else if let Some(arrow) = arrow(source, line) {
            match left_side(source, Span { start: line.start, end: arrow.start }) {
                Some(name) => left = Some(name),
                None => {
                    diagnostics.error(Problem::BadGrammar, line, "a rule has exactly one nonterminal before its arrow");
                }
            }
            Span { start: arrow.end, end: line.end }
        } else {
            let error =
                diagnostics.error(Problem::BadGrammar, line, "this line has no arrow, and does not go on with `|`");
            error.help(non_ascii_hint(text).unwrap_or("a rule looks like `E -> E + T | T`".to_owned()));
            continue;
        };

        let all = symbols(source, right_side);
        if let Some(second) = all.iter().find(|symbol| ARROWS.contains(&symbol.text.as_str())) {
            diagnostics
                .error(Problem::BadGrammar, second.span, "a line holds one rule")
                .help("put this in quotes if it is a terminal");
        }
        let Some(left) = &left else { continue };
        for alternative in all.split(|symbol| symbol.text == "|") {
            let right = alternative.iter().filter(|symbol| !is_empty_word(symbol)).cloned().collect();
            rules.push(Rule::new(left.clone(), right));
        }
    }
    rules
}

/// The one nonterminal before an arrow. Rules are often copied with their numbers, as in `(1) E -> T`.
fn left_side(source: &Source, before_arrow: Span) -> Option<Name> {
    let is_number = |word: &Name| word.text.trim_matches(['(', ')', '.', ':']).parse::<u32>().is_ok();
    let words = symbols(source, before_arrow);
    let left = match &words[..] {
        [left] => left,
        [number, left] if is_number(number) => left,
        _ => return None,
    };
    if is_quoted(left) || is_empty_word(left) { None } else { Some(left.clone()) }
}

/// A single `|` stands alone even without spaces. A quoted terminal and a `<long name>` may hold anything.
fn symbols(source: &Source, part: Span) -> Vec<Name> {
    static SYMBOL: LazyLock<Regex> = LazyLock::new(|| {
        let quoted = r#"'[^'\s]+'|"[^"]+""#;
        let long_name = r"<[\p{L}_][\w -]*\w>";
        let bars = r"\|\|+|\|";
        let other = r"[^\s|]+";
        Regex::new(&format!("{quoted}|{long_name}|{bars}|{other}")).expect("a valid pattern")
    });
    let start = part.start as usize;
    SYMBOL
        .find_iter(source.slice(part))
        .map(|found| name((found.as_str(), Span::new(start + found.start(), start + found.end()))))
        .collect()
}

/// Textbooks write `S->aSb` and `F->(E)|id`. That is assumed where nonterminals are single capitals, no alternative
/// has a space, and some alternative has a nonterminal among other characters.
fn is_run_together(rules: &[Rule], lefts: &FxHashSet<String>) -> bool {
    let is_capital = |name: &String| matches!(name.trim_end_matches('\'').as_bytes(), [b'A'..=b'Z']);
    let hides_nonterminal = |word: &Name| {
        !lefts.contains(&word.text)
            && !is_quoted(word)
            && word.text.chars().any(|each| lefts.contains(&each.to_string()))
    };
    lefts.iter().all(is_capital)
        && rules.iter().all(|rule| rule.right.len() <= 1)
        && rules.iter().flat_map(|rule| &rule.right).any(hides_nonterminal)
}

/// `+TE'` becomes `+ T E'`.
fn split_run_together(rules: &mut [Rule]) {
    let piece = Regex::new("[A-Z]'*|id|num|.").expect("a valid pattern");
    for rule in rules {
        if let [word] = &rule.right[..]
            && !is_quoted(word)
        {
            rule.right = piece.find_iter(&word.text).map(|found| name((found.as_str(), word.span))).collect();
        }
    }
}
