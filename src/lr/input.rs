//! Turns the text that is to be parsed into terminals: word by word, or with a longest-match scanner.

use regex_automata::meta::Regex;
use regex_automata::{Anchored, MatchKind};

use super::grammar::{END, Grammar, Symbol};
use super::read::unquoted;
use crate::source::{Diagnostics, Problem, Source, Span, closest, printable_ascii, split_white_space};

/// Terminals, each with its place in the text.
pub struct Input(pub Vec<(Symbol, Span)>);

/// A scanner given at run time: on each line, a terminal's name and a regular expression.
pub struct TokenRules(Vec<(String, Regex)>);

impl TokenRules {
    pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<TokenRules> {
        let mut rules = Vec::new();
        for (_, span) in source.lines() {
            let line = source.slice(span).trim();
            if line.is_empty() || line.starts_with("//") {
                continue;
            }
            match read_rule(line) {
                Ok(rule) => rules.push(rule),
                Err(message) => {
                    diagnostics.error(Problem::BadTokenRule, span, message);
                }
            }
        }
        if diagnostics.has_errors() { None } else { Some(TokenRules(rules)) }
    }
}

/// `num [0-9]+`
fn read_rule(line: &str) -> Result<(String, Regex), String> {
    let Some((name, pattern)) = line.split_once(char::is_whitespace) else {
        return Err("expected a name and then a regular expression".to_owned());
    };
    let pattern = pattern.trim();
    // As in Flex, `<|<=` takes the longer. Only a lazy repetition such as `.*?` asks for less.
    let is_lazy = ["*?", "+?", "??", "}?"].iter().any(|lazy| pattern.contains(lazy));
    let config = Regex::config().match_kind(if is_lazy { MatchKind::LeftmostFirst } else { MatchKind::All });
    match Regex::builder().configure(config).build(pattern) {
        Ok(regex) => Ok((name.to_owned(), regex)),
        Err(error) => {
            // The lines before the last only repeat the pattern.
            let report = error.syntax_error().map_or("it is too large".to_owned(), ToString::to_string);
            let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Err(format!("this is not a regular expression: {cause}"))
        }
    }
}

/// `'+'` and `+` name the same terminal.
fn terminal_named(grammar: &Grammar, name: &str) -> Option<Symbol> {
    let find = |wanted: &str| grammar.names[..grammar.end()].iter().position(|own| own == wanted);
    find(name).or_else(|| find(unquoted(name)?)).or_else(|| find(&format!("'{name}'")))
}

impl Input {
    /// Names of terminals, parted by white space. The end marker may follow them.
    pub fn from_words(grammar: &Grammar, source: &Source, diagnostics: &mut Diagnostics) -> Option<Input> {
        let mut words = split_white_space(source, Span::new(0, source.text().len())).peekable();
        let mut terminals = Vec::new();
        while let Some((word, span)) = words.next() {
            if diagnostics.is_past_shown() {
                break;
            }
            let is_last = words.peek().is_none();
            match terminal_named(grammar, word) {
                Some(terminal) => terminals.push((terminal, span)),
                None if is_last && (word == END || word == "$") => {}
                None => report_unknown(grammar, word, span, diagnostics),
            }
        }
        if diagnostics.has_errors() { None } else { Some(Input(terminals)) }
    }

    /// White space is dropped, and so is what matches a rule whose name is no terminal.
    pub fn scanned(
        grammar: &Grammar,
        rules: &TokenRules,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Option<Input> {
        let scanner = Scanner::new(grammar, rules);
        let mut terminals = Vec::new();
        let mut start = 0;
        while let Some(first) = source.text()[start..].chars().next() {
            let Match { length, terminal } = scanner.longest_match(&source.text()[start..]);
            if length == 0 {
                let span = Span::new(start, start + first.len_utf8());
                diagnostics.error(Problem::BadInput, span, "no token rule matches here");
                return None;
            }
            if let Some(terminal) = terminal {
                terminals.push((terminal, Span::new(start, start + length)));
            }
            start += length;
        }
        Some(Input(terminals))
    }
}

fn report_unknown(grammar: &Grammar, word: &str, span: Span, diagnostics: &mut Diagnostics) {
    let meant = closest(word, grammar.names[..grammar.end()].iter().map(String::as_str));
    let message = format!("`{}` is not a terminal of the grammar", printable_ascii(word));
    let error = diagnostics.error(Problem::BadInput, span, message);
    if meant.is_some() {
        error.suggest(meant);
    } else {
        error.help("part the terminals by spaces, or give token rules");
    }
}

/// Token rules, applied to one grammar.
struct Scanner<'a> {
    grammar: &'a Grammar,
    /// The terminals that have no rule. Each is spelt as its name.
    literals: Vec<Symbol>,
    rules: Vec<(Option<Symbol>, &'a Regex)>,
}

struct Match {
    length: usize,
    /// `None` for text that is dropped.
    terminal: Option<Symbol>,
}

impl<'a> Scanner<'a> {
    fn new(grammar: &'a Grammar, rules: &'a TokenRules) -> Scanner<'a> {
        let rules: Vec<_> = rules.0.iter().map(|(name, regex)| (terminal_named(grammar, name), regex)).collect();
        let has_rule = |terminal| rules.iter().any(|&(own, _)| own == Some(terminal));
        let literals = (0..grammar.end()).filter(|&terminal| !has_rule(terminal)).collect();
        Scanner { grammar, literals, rules }
    }

    /// On a tie a literal wins, and then the earlier rule. The length is 0 if nothing matches.
    fn longest_match(&self, text: &str) -> Match {
        let mut longest = Match { length: 0, terminal: None };
        let mut offer = |length, terminal| {
            if length > longest.length {
                longest = Match { length, terminal };
            }
        };
        for &terminal in &self.literals {
            let name = &self.grammar.names[terminal];
            if text.starts_with(name) {
                offer(name.len(), Some(terminal));
            }
        }
        for &(terminal, regex) in &self.rules {
            if let Some(found) = regex.find(regex_automata::Input::new(text).anchored(Anchored::Yes)) {
                offer(found.end(), terminal);
            }
        }
        if let Some(first) = text.chars().next()
            && first.is_whitespace()
        {
            offer(first.len_utf8(), None);
        }
        longest
    }
}
