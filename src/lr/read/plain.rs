//! The two notations without declarations: rules with arrows, and `productions.txt`.
//!
//! ```text
//! E -> E + T | T        E
//!    | ε                    E + T
//!                           $
//!                       #
//! ```

use rustc_hash::FxHashSet;

use super::{Draft, Name, Rule, unquoted};
use crate::source::{Diagnostics, Problem, Source, Span, non_ascii_hint, split_white_space};

const ARROWS: [&str; 5] = ["::=", "-->", "->", "→", "⟶"];
const EMPTY_WORDS: [&str; 6] = ["ε", "ϵ", "λ", "eps", "epsilon", "%empty"];

fn name((text, span): (&str, Span)) -> Name {
    Name { text: text.to_owned(), span }
}

/// The first arrow in a line.
fn arrow(source: &Source, line: Span) -> Option<Span> {
    let found = ARROWS.iter().filter_map(|arrow| Some((source.slice(line).find(arrow)?, arrow.len()))).min()?;
    Some(Span::new(line.start as usize + found.0, line.start as usize + found.0 + found.1))
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Draft {
    let is_remark = |text: &str| text.is_empty() || text.starts_with("//");
    let lines: Vec<Span> =
        source.lines().map(|(_, span)| span).filter(|&span| !is_remark(source.slice(span).trim())).collect();
    let is_indented = |line: &Span| source.slice(*line).starts_with(char::is_whitespace);
    let is_listing = matches!(lines[..], [first, second, ..] if arrow(source, first).is_none() && is_indented(&second))
        && split_white_space(source, lines[0]).count() == 1;
    let mut draft = Draft {
        rules: if is_listing {
            listed_rules(source, &lines, diagnostics)
        } else {
            arrow_rules(source, &lines, diagnostics)
        },
        ..Draft::default()
    };

    let lefts: FxHashSet<String> = draft.rules.iter().map(|rule| rule.left.text.clone()).collect();
    if !is_listing {
        split_run_together(&mut draft, &lefts, diagnostics);
    }
    let mut warned = FxHashSet::default();
    for Name { text, span } in
        draft.rules.iter().flat_map(|rule| &rule.right).filter(|name| !lefts.contains(&name.text))
    {
        let inner = text.trim_matches(|each: char| each.is_ascii_punctuation() && each != '\'');
        if let Some(hint) = non_ascii_hint(text).filter(|_| unquoted(text).is_none()) {
            diagnostics.error(Problem::IllegalCharacter, *span, hint);
        } else if (looks_like_nonterminal(text) || lefts.contains(inner)) && warned.insert(text) {
            let warning = diagnostics.warning(
                Problem::UndefinedSymbol,
                *span,
                format!("`{text}` has no rule, so it is taken for a terminal"),
            );
            warning.help(if lefts.contains(inner) {
                "part symbols by spaces"
            } else {
                "put it in quotes if that is meant"
            });
        }
    }
    draft
}

/// `A`, `E'`, `Expr` and `<expr>` do. `ID` does not.
fn looks_like_nonterminal(name: &str) -> bool {
    let letters = name.trim_end_matches('\'');
    let is_capitalised = letters.starts_with(char::is_uppercase)
        && (letters.chars().count() == 1 || letters.contains(char::is_lowercase));
    is_capitalised
        || name.len() > 2 && name.starts_with('<') && name.ends_with('>') && name.contains(char::is_alphabetic)
}

fn listed_rules(source: &Source, lines: &[Span], diagnostics: &mut Diagnostics) -> Vec<Rule> {
    let mut rules = Vec::new();
    // With the number of rules before its first.
    let mut left: Option<(Name, usize)> = None;
    let close = |left: Option<(Name, usize)>, count: usize, diagnostics: &mut Diagnostics| {
        if let Some((left, _)) = left.filter(|(_, before)| *before == count) {
            diagnostics.error(
                Problem::BadGrammar,
                left.span,
                format!("`{}` needs an indented line for each alternative", left.text),
            );
        }
    };
    for &line in lines {
        let words: Vec<Name> = split_white_space(source, line).map(name).collect();
        match (&words[..], source.slice(line).starts_with(char::is_whitespace), &left) {
            ([only], ..) if only.text == "#" => close(left.take(), rules.len(), diagnostics),
            (_, true, Some((left, _))) => {
                let right = words
                    .into_iter()
                    .filter(|word| word.text != "$" && !EMPTY_WORDS.contains(&word.text.as_str()))
                    .collect();
                rules.push(Rule { left: left.clone(), right, precedence_of: None });
            }
            ([only], false, _) => close(left.replace((only.clone(), rules.len())), rules.len(), diagnostics),
            _ => {
                _ = diagnostics.error(
                    Problem::BadGrammar,
                    line,
                    "expected a left side alone on its line, or an indented alternative after one",
                )
            }
        }
    }
    close(left, rules.len(), diagnostics);
    rules
}

fn arrow_rules(source: &Source, lines: &[Span], diagnostics: &mut Diagnostics) -> Vec<Rule> {
    let (mut rules, mut left) = (Vec::new(), None);
    for &line in lines {
        let text = source.slice(line).trim_start();
        let right = match arrow(source, line) {
            _ if text.starts_with('#') => continue,
            _ if text.starts_with('|') && left.is_some() => {
                Span::new(line.end as usize - text.len() + 1, line.end as usize)
            }
            Some(arrow) => {
                let mut before = symbols(source, Span { start: line.start, end: arrow.start });
                // Rules are often copied with their numbers.
                if before.len() == 2 && before[0].text.trim_matches(['(', ')', '.', ':']).parse::<u32>().is_ok() {
                    before.remove(0);
                }
                match <[Name; 1]>::try_from(before) {
                    Ok([only]) if unquoted(&only.text).is_none() && !EMPTY_WORDS.contains(&only.text.as_str()) => {
                        left = Some(only)
                    }
                    _ => {
                        _ = diagnostics.error(
                            Problem::BadGrammar,
                            line,
                            "a rule has exactly one nonterminal before its arrow",
                        )
                    }
                }
                Span { start: arrow.end, end: line.end }
            }
            None => {
                let error =
                    diagnostics.error(Problem::BadGrammar, line, "this line has no arrow, and does not go on with `|`");
                error.help(non_ascii_hint(text).unwrap_or("a rule looks like `E -> E + T | T`".to_owned()));
                continue;
            }
        };
        let all = symbols(source, right);
        if let Some(second) = all.iter().find(|symbol| ARROWS.contains(&symbol.text.as_str())) {
            diagnostics
                .error(Problem::BadGrammar, second.span, "a line holds one rule")
                .help("put this in quotes if it is a terminal");
        }
        for (alternative, left) in
            all.split(|symbol| symbol.text == "|").filter_map(|alternative| Some((alternative, left.clone()?)))
        {
            let right =
                alternative.iter().filter(|symbol| !EMPTY_WORDS.contains(&symbol.text.as_str())).cloned().collect();
            rules.push(Rule { left, right, precedence_of: None });
        }
    }
    rules
}

/// A single `|` stands alone even without spaces. A quoted terminal and a `<long name>` may hold anything.
fn symbols(source: &Source, part: Span) -> Vec<Name> {
    static SYMBOL: std::sync::LazyLock<regex::Regex> = std::sync::LazyLock::new(|| {
        regex::Regex::new(r#"'[^'\s]+'|"[^"]+"|<[\p{L}_][\w -]*\w>|\|\|+|\||[^\s|]+"#).expect("a valid pattern")
    });
    let start = part.start as usize;
    SYMBOL
        .find_iter(source.slice(part))
        .map(|found| name((found.as_str(), Span::new(start + found.start(), start + found.end()))))
        .collect()
}

/// Textbooks write `S->aSb` and `F->(E)|id`. That is assumed where nonterminals are single capitals, no alternative
/// has a space, and some alternative has a nonterminal among other characters.
fn split_run_together(draft: &mut Draft, lefts: &FxHashSet<String>, diagnostics: &mut Diagnostics) {
    let is_capital = |name: &String| matches!(name.trim_end_matches('\'').as_bytes(), [b'A'..=b'Z']);
    let hides_nonterminal = |name: &Name| {
        !lefts.contains(&name.text)
            && unquoted(&name.text).is_none()
            && name.text.chars().any(|each| lefts.contains(&each.to_string()))
    };
    if !lefts.iter().all(is_capital)
        || draft.rules.iter().any(|rule| rule.right.len() > 1)
        || !draft.rules.iter().flat_map(|rule| &rule.right).any(hides_nonterminal)
    {
        return;
    }
    let piece = regex::Regex::new("[A-Z]'*|id|num|.").expect("a valid pattern");
    for rule in draft.rules.iter_mut().filter(|rule| rule.right.iter().all(|word| unquoted(&word.text).is_none())) {
        let pieces = |word: &Name| {
            piece.find_iter(&word.text).map(|found| name((found.as_str(), word.span))).collect::<Vec<_>>()
        };
        rule.right = rule.right.iter().flat_map(pieces).collect();
    }
    diagnostics
        .note(Problem::RunTogether, "the rules have no spaces, so each character is a symbol, except `id` and `num`");
}
