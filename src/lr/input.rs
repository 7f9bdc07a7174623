//! Turns the text that is to be parsed into terminals.

use regex::Regex;

use super::grammar::{END, Grammar, Symbol};
use crate::source::{Diagnostics, Problem, Source, Span, closest, printable_ascii};

/// Terminals, each with its place in the text.
pub struct Input(pub Vec<(Symbol, Span)>);

/// A scanner given at run time: on each line, a terminal's name and a regular expression.
pub struct TokenRules(Vec<(String, Regex)>);

impl TokenRules {
    pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<TokenRules> {
        let mut rules = Vec::new();
        for (_, span) in source.lines() {
            match source.slice(span).trim().split_once(char::is_whitespace) {
                _ if source.slice(span).trim().is_empty() || source.slice(span).trim().starts_with("//") => {}
                None => {
                    _ = diagnostics.error(Problem::BadTokenRule, span, "expected a name and then a regular expression")
                }
                Some((name, pattern)) => {
                    match Regex::new(pattern.trim()).and_then(|_| Regex::new(&format!("^(?:{})", pattern.trim()))) {
                        Ok(regex) => rules.push((name.to_owned(), regex)),
                        Err(error) => {
                            let cause = error
                                .to_string()
                                .lines()
                                .last()
                                .unwrap_or_default()
                                .trim_start_matches("error: ")
                                .to_owned();
                            diagnostics.error(
                                Problem::BadTokenRule,
                                span,
                                format!("this is not a regular expression: {cause}"),
                            );
                        }
                    }
                }
            }
        }
        (!diagnostics.has_errors()).then_some(TokenRules(rules))
    }
}

/// `'+'` and `+` name the same terminal.
fn terminal_named(grammar: &Grammar, name: &str) -> Option<Symbol> {
    let find = |wanted: &str| grammar.names[..grammar.end()].iter().position(|own| own == wanted);
    find(name).or_else(|| find(super::read::unquoted(name)?)).or_else(|| find(&format!("'{name}'")))
}

impl Input {
    /// Names of terminals, parted by white space. The end marker may follow them.
    pub fn from_words(grammar: &Grammar, source: &Source, diagnostics: &mut Diagnostics) -> Option<Input> {
        let mut words = crate::source::split_white_space(source, Span::new(0, source.text().len())).peekable();
        let mut terminals = Vec::new();
        while let Some((word, span)) = words.next().filter(|_| !diagnostics.is_past_shown()) {
            match terminal_named(grammar, word) {
                Some(terminal) => terminals.push((terminal, span)),
                None if [END, "$"].contains(&word) && words.peek().is_none() => {}
                None => {
                    let meant = closest(word, grammar.names[..grammar.end()].iter().map(String::as_str));
                    let error = diagnostics.error(
                        Problem::BadInput,
                        span,
                        format!("`{}` is not a terminal of the grammar", printable_ascii(word)),
                    );
                    if meant.is_some() {
                        error.suggest(meant)
                    } else {
                        error.help("part the terminals by spaces, or give token rules")
                    };
                }
            }
        }
        (!diagnostics.has_errors()).then_some(Input(terminals))
    }

    /// The longest match wins. On a tie, a terminal that has no rule and is spelt as its name comes first, and then
    /// the earlier rule. White space is dropped, and so is what matches a rule whose name is no terminal.
    pub fn scanned(
        grammar: &Grammar,
        rules: &TokenRules,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Option<Input> {
        let named: Vec<_> = rules.0.iter().map(|(name, regex)| (terminal_named(grammar, name), regex)).collect();
        let literals: Vec<Symbol> =
            (0..grammar.end()).filter(|&terminal| named.iter().all(|(own, _)| *own != Some(terminal))).collect();
        let (mut rest, mut terminals) = (source.text(), Vec::new());
        while let Some(first) = rest.chars().next() {
            let spelt = literals.iter().filter(|&&terminal| rest.starts_with(&grammar.names[terminal]));
            let spelt = spelt.map(|&terminal| (grammar.names[terminal].len(), Some(terminal)));
            let matched = named.iter().filter_map(|(terminal, regex)| Some((regex.find(rest)?.end(), *terminal)));
            let space = first.is_whitespace().then(|| (first.len_utf8(), None));
            let start = source.text().len() - rest.len();
            let Some((length @ 1.., terminal)) =
                spelt.chain(matched).chain(space).min_by_key(|&(length, _)| std::cmp::Reverse(length))
            else {
                diagnostics.error(
                    Problem::BadInput,
                    Span::new(start, start + first.len_utf8()),
                    "no token rule matches here",
                );
                return None;
            };
            terminals.extend(terminal.map(|terminal| (terminal, Span::new(start, start + length))));
            rest = &rest[length..];
        }
        Some(Input(terminals))
    }
}
