//! Puts a syntax error into the user's words.

use super::habits::Mark;
use super::repair::Repair;
use super::trial::Lookahead;
use super::{Kind, Lexicon, Machine, habits};
use crate::source::{Diagnostics, Problem, Source, Span, printable_ascii};

const BRACKETS: [(&str, &str); 5] = [("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end"), ("repeat", "until")];
/// The search for an opening bracket goes back this many tokens, so that many errors do not each read the whole file.
const FURTHEST_SEARCH: usize = 20_000;

/// Reports the error at token `at`, which `repair` gets past.
pub fn report<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize, repair: &Repair, out: &mut Diagnostics) {
    match *repair {
        Repair::Close(ref kinds) if at > 0 => report_missing_closers(parser, source, at, kinds, out),
        Repair::RespellPrevious(kind) if at > 0 => {
            let previous = parser.tokens[at - 1].span;
            let message = format!("{} cannot be followed by {}", quoted(source, previous), found(parser, source, at));
            out.error(Problem::Syntax, previous, message).suggest(Some(parser.syntax.lexicon.spelling(kind)));
        }
        _ => report_unexpected(parser, source, at, repair, out),
    }
}

/// One error for each of the `;`, `)` and `]` that are missing before token `at`.
fn report_missing_closers<M: Machine>(
    parser: &Lookahead<M>,
    source: &Source,
    at: usize,
    kinds: &[Kind],
    out: &mut Diagnostics,
) {
    let previous = parser.tokens[at - 1];
    // Where the language lets the `;` be left out, there is nothing to report.
    if let Some(optional) = &parser.syntax.optional_semicolon
        && optional.between == (previous.kind, parser.kind_at(at))
        && let Some(closed) = parser.after(&parser.here(), kinds[0])
        && parser.after(&closed, optional.could_precede).is_some()
    {
        return;
    }
    for (index, &kind) in kinds.iter().enumerate() {
        let spelling = parser.syntax.lexicon.spelling(kind);
        let problem = match spelling {
            ";" => Problem::MissingSemicolon,
            ")" => Problem::MissingParenthesis,
            _ => Problem::MissingBracket,
        };
        let message = format!("expected `{spelling}` after {}", quoted(source, previous.span));
        let error = out.error(problem, previous.span.after(), message);
        if let Some(advice) = habits::advice(parser.syntax.lexicon, source.text(), Mark::Missing, previous.span.after())
        {
            error.help(advice);
        }
        let earlier = kinds[..index].iter().filter(|&&each| each == kind).count();
        if let Some(opener) = unclosed_opener(parser, at, kind, earlier) {
            error.related(opener, "to close this");
        }
    }
}

/// "expected this, found that", with advice where a known habit or the repair gives any.
fn report_unexpected<M: Machine>(
    parser: &Lookahead<M>,
    source: &Source,
    at: usize,
    repair: &Repair,
    out: &mut Diagnostics,
) {
    let lexicon = parser.syntax.lexicon;
    let span = match parser.tokens.get(at) {
        Some(token) => token.span,
        None => parser.gap_before(at),
    };
    let expected = expected(parser);
    let found = found(parser, source, at);
    let error = out.error(Problem::Syntax, span, format!("expected {expected}, found {found}"));
    if let Some(advice) = habits::advice(lexicon, source.text(), Mark::Wrong, span) {
        error.help(advice);
        return;
    }
    let spelling = lexicon.spelling(parser.kind_at(at));
    match *repair {
        Repair::Insert { kind, certain: true } => {
            error.help(format!("put {} before {found}", describe(lexicon, kind)));
            if let Some(opener) = unclosed_opener(parser, at, kind, 0) {
                error.related(opener, "this is never closed");
            }
        }
        Repair::Replace { kind, certain: true } => {
            error.help(format!("change {found} to {}", describe(lexicon, kind)));
        }
        Repair::Delete if spelling == "else" => {
            error.help("no `if` is open here: look for a stray `;` or for several statements in one branch");
        }
        Repair::Delete => {
            error.help(format!("remove {found}"));
        }
        _ if at == parser.tokens.len() => {
            error.help("something above is not finished: check that each block is closed");
        }
        _ if spelling == "IDENT" && expected.starts_with("an operator") => {
            error.help(format!("put an operator before {found}, or end the statement there"));
        }
        _ => {}
    }
}

fn quoted(source: &Source, span: Span) -> String {
    format!("`{}`", printable_ascii(source.slice(span)))
}

/// Token `at`, as a message calls it.
fn found<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize) -> String {
    match parser.tokens.get(at) {
        Some(token) => quoted(source, token.span),
        None => "the end of the file".to_owned(),
    }
}

fn describe(lexicon: &Lexicon, kind: Kind) -> String {
    match lexicon.spelling(kind) {
        _ if kind == Kind::END => "the end of the file".to_owned(),
        "IDENT" => "a name".to_owned(),
        "TYPE_NAME" => "a type".to_owned(),
        "INT" | "FLOAT" => "a number".to_owned(),
        "STRING" => "a string".to_owned(),
        "CHAR" => "a character".to_owned(),
        // A second reading is named by its word and a remark.
        spelling => format!("`{}`", spelling.split(' ').next().unwrap_or(spelling)),
    }
}

/// What could have come next, such as "an operator, `,` or `)`".
fn expected<M: Machine>(parser: &Lookahead<M>) -> String {
    let lexicon = parser.syntax.lexicon;
    let mut kinds: Vec<Kind> = lexicon.kinds().chain([Kind::END]).collect();
    kinds.retain(|&kind| parser.after(&parser.here(), kind).is_some());
    let mut phrases = Vec::new();
    for (phrase, members) in parser.syntax.phrases {
        if kinds.iter().any(|&kind| lexicon.spelling(kind) == members[0]) {
            kinds.retain(|&kind| !members.contains(&lexicon.spelling(kind)));
            phrases.push((*phrase).to_owned());
        }
    }
    for phrase in kinds.into_iter().map(|kind| describe(lexicon, kind)) {
        if !phrases.contains(&phrase) {
            phrases.push(phrase);
        }
    }
    let last = phrases.pop().unwrap_or_default();
    if phrases.is_empty() { last } else { format!("{} or {last}", phrases.join(", ")) }
}

/// The bracket that a `closer` before token `at` would close, after `earlier` others like it.
fn unclosed_opener<M: Machine>(parser: &Lookahead<M>, at: usize, closer: Kind, earlier: usize) -> Option<Span> {
    let lexicon = parser.syntax.lexicon;
    let (open, close) = BRACKETS.into_iter().find(|(_, close)| *close == lexicon.spelling(closer))?;
    let mut depth = 1 + earlier;
    for token in parser.tokens[..at].iter().rev().take(FURTHEST_SEARCH) {
        let spelling = lexicon.spelling(token.kind);
        if spelling == close {
            depth += 1;
        } else if spelling == open {
            depth -= 1;
        }
        if depth == 0 {
            return Some(token.span);
        }
    }
    None
}
