//! Puts a syntax error into the user's words.

use super::repair::Repair;
use super::trial::Lookahead;
use super::{Kind, Lexicon, Machine, habits};
use crate::source::{Diagnostics, Problem, Source, Span, printable_ascii};

const BRACKETS: [(&str, &str); 5] = [("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end"), ("repeat", "until")];

/// Reports the error at token `at`, which `repair` gets past.
pub fn report<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize, repair: &Repair, out: &mut Diagnostics) {
    let lexicon = parser.syntax.lexicon;
    let previous = at.checked_sub(1).map(|index| parser.tokens[index]);
    let gap = previous.map_or(Span::default(), |token| token.span.after());
    let quoted = |span| format!("`{}`", printable_ascii(source.slice(span)));
    let (span, found) = match parser.tokens.get(at) {
        Some(token) => (token.span, quoted(token.span)),
        None => (gap, "the end of the file".to_owned()),
    };

    match (repair, previous) {
        (Repair::Close(kinds), Some(previous)) => {
            if let Some(optional) = &parser.syntax.optional_semicolon
                && optional.between == (previous.kind, parser.kind_at(at))
                && let Some(closed) = parser.after(&parser.here(), kinds[0])
                && parser.after(&closed, optional.could_precede).is_some()
            {
                return;
            }
            for (index, &kind) in kinds.iter().enumerate() {
                let spelling = lexicon.spelling(kind);
                let problem = match spelling {
                    ";" => Problem::MissingSemicolon,
                    ")" => Problem::MissingParenthesis,
                    _ => Problem::MissingBracket,
                };
                let error = out.error(problem, gap, format!("expected `{spelling}` after {}", quoted(previous.span)));
                if let Some(opener) =
                    unclosed_opener(parser, at, kind, kinds[..index].iter().filter(|&&earlier| earlier == kind).count())
                {
                    error.related(opener, "to close this");
                }
            }
        }
        (&Repair::RespellPrevious(kind), Some(previous)) => {
            out.error(
                Problem::Syntax,
                previous.span,
                format!("{} cannot be followed by {found}", quoted(previous.span)),
            )
            .suggest(Some(lexicon.spelling(kind)));
        }
        _ => {
            let error = out.error(Problem::Syntax, span, format!("expected {}, found {found}", expected(parser)));
            if let Some(advice) = habits::advice(lexicon, source.text(), span) {
                error.help(advice);
                return;
            }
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
                Repair::Delete if lexicon.spelling(parser.kind_at(at)) == "else" => {
                    error.help("no `if` is open here: look for a stray `;` or for several statements in one branch");
                }
                Repair::Delete => {
                    error.help(format!("remove {found}"));
                }
                _ if at == parser.tokens.len() => {
                    error.help("something above is not finished: check that each block is closed");
                }
                _ if lexicon.spelling(parser.kind_at(at)) == "IDENT" && expected(parser).starts_with("an operator") => {
                    error.help(format!("put an operator before {found}, or end the statement there"));
                }
                _ => {}
            }
        }
    }
}

fn describe(lexicon: &Lexicon, kind: Kind) -> String {
    match lexicon.spelling(kind) {
        _ if kind == Kind::END => "the end of the file".to_owned(),
        "IDENT" => "a name".to_owned(),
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
    const FURTHEST_SEARCH: usize = 20_000;
    let mut depth = 1 + earlier as i32;
    let opener = parser.tokens[..at].iter().rev().take(FURTHEST_SEARCH).find(|token| {
        let spelling = lexicon.spelling(token.kind);
        depth += i32::from(spelling == close) - i32::from(spelling == open);
        depth == 0
    });
    opener.map(|token| token.span)
}
