//! The two notations with a rule on each line: `name regex`, and the three columns of the files in `grammar/`.

use super::columns::columns;
use super::expression::Reader;
use super::{Mistake, report};
use crate::automata::rules::{Notation, Returned, Rule, Rules};
use crate::source::{Diagnostics, Problem, Source, Span};

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<Rules> {
    let has_columns = source.text().lines().any(|line| matches!(columns(line.trim()), ["-", "skip", _]));
    let (notation, remark) = if has_columns { (Notation::Columns, "#") } else { (Notation::Named, "//") };
    let mut rules = Rules::new(notation);
    for (number, line) in source.lines() {
        let text = source.slice(line).trim();
        if text.is_empty() || text.starts_with(remark) {
            continue;
        }
        let start = line.end as usize - source.slice(line).trim_start().len();
        let span = Span::new(start, start + text.len());
        let rule = if has_columns { rule_in_columns(text, span, number) } else { named_rule(text, span, number) };
        match rule {
            Ok(rule) => rules.rules.extend(rule),
            Err(mistake) => report(mistake, diagnostics),
        }
    }
    if rules.rules.is_empty() && !diagnostics.has_errors() {
        let error = diagnostics.error(Problem::BadTokenRule, Span::default(), "there are no rules");
        error.help("a rule looks like `number [0-9]+`");
    }
    // White space is dropped, unless a rule matches it.
    if notation == Notation::Named {
        let space = Reader::new(r"[ \t\n]", Span::default(), notation).read().expect("a valid pattern");
        rules.rules.push(Rule::new(space, "white space", Span::default(), 0));
    }
    if diagnostics.has_errors() { None } else { Some(rules) }
}

/// The span of `tail`, with which a line ends.
fn span_of_tail(line: Span, tail: &str) -> Span {
    Span::new(line.end as usize - tail.len(), line.end as usize)
}

/// `number [0-9]+`
fn named_rule(line: &str, span: Span, number: u32) -> Result<Option<Rule>, Mistake> {
    let Some((name, text)) = line.split_once(char::is_whitespace) else {
        return Err((span, "expected a name and then a regular expression".to_owned()));
    };
    let text = text.trim_start();
    let span = span_of_tail(span, text);
    let mut rule = Rule::new(Reader::new(text, span, Notation::Named).read()?, text, span, number);
    rule.action.token = Some(Returned::Named(name.to_owned()));
    Ok(Some(rule))
}

/// `build/token_rules.rs` explains the columns. A token that is never scanned has no rule.
fn rule_in_columns(line: &str, span: Span, number: u32) -> Result<Option<Rule>, Mistake> {
    let [name, terminal, text] = columns(line);
    let mut rule = match (terminal, text) {
        ("", _) => return Err((span, "expected a name and then a terminal".to_owned())),
        (_, "-") => return Ok(None),
        (_, "") => {
            let escaped = regex_syntax::escape(terminal.trim_matches('"'));
            Rule::new(Reader::new(&escaped, span, Notation::Columns).read()?, terminal, span, number)
        }
        _ => {
            let span = span_of_tail(span, text);
            Rule::new(Reader::new(text, span, Notation::Columns).read()?, text, span, number)
        }
    };
    rule.action.token = match (name, terminal) {
        ("-", "skip") => None,
        ("-", what) => Some(Returned::Named(format!("unclosed {what}"))),
        _ => Some(Returned::Named(name.to_owned())),
    };
    Ok(Some(rule))
}
