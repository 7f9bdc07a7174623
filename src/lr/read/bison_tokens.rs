//! The scanner for Bison's `.y` files. It leaves out what matters only to the actions.

use std::sync::LazyLock;

use regex::Regex;

use super::{Mistake, Name};
use crate::automata::character_literal;
use crate::source::{Source, Span, non_ascii_hint, printable_ascii};

const COMMENT: &str = r"/\*(?s:.*?)\*/|//(?:\\\n|[^\n])*";
const UNCLOSED_COMMENT: &str = r"/\*(?s:.*)";
const LITERAL: &str = r#"'(?:[^'\\\n]|\\.)+'|"(?:[^"\\\n]|\\(?s:.))*""#;

/// The next token outside code. The first group is something to skip, and the second an alias in `_( )`.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let reference = r"\[\s*[\w.-]+\s*\]";
    let skipped = format!(r#"\s+|,|{COMMENT}|{reference}|#line \d+[^\n]*"#);
    let translated = format!(r"_\(({LITERAL})\)");
    let word = r"%?[A-Za-z_.][\w.-]*";
    let number = r"\d\w*";
    let opener = r"%\{|%\?\s*\{|[{<]";
    let pattern = format!(r"^(?:({skipped})|{translated}|%%|{opener}|{word}|{number}|{LITERAL}|[:;|=])");
    Regex::new(&pattern).expect("a valid pattern")
});
/// What matters inside code: what closes it, and what may hide that.
static IN_CODE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(&format!("{COMMENT}|{UNCLOSED_COMMENT}|{LITERAL}|<<|<%|%[>}}]|[{{}}]")).expect("a valid pattern")
});

/// The tokens up to the second `%%`. A piece of code in braces is the one token `{`.
pub fn tokens(source: &Source) -> Result<Vec<Name>, Mistake> {
    let mut tokens = Vec::new();
    let mut position = 0;
    let mut separators = 0;
    while separators < 2 {
        let rest = &source.text()[position..];
        let Some(first) = rest.chars().next() else { break };
        let here = |length| Span::new(position, position + length);
        let Some(found) = TOKEN.captures(rest) else {
            return Err((here(first.len_utf8()), why_no_token(rest, first)));
        };
        let whole = &found[0];
        let (text, length) = match whole {
            _ if found.get(1).is_some() => (None, Some(whole.len())),
            "%{" => (None, length_of_prologue(rest)),
            "<" => (None, length_of_type(rest)),
            // An action, or a predicate `%?{ }`.
            _ if whole.ends_with('{') => (Some("{".to_owned()), length_of_code(rest)),
            _ => (Some(canonical(found.get(2).map_or(whole, |alias| alias.as_str()))), Some(whole.len())),
        };
        if let Some(text) = text {
            tokens.push(Name { text, span: here(whole.len()) });
        }
        if whole == "%%" {
            separators += 1;
        }
        position += length.ok_or_else(|| (here(whole.len()), format!("this `{whole}` is never closed")))?;
    }
    Ok(tokens)
}

/// `'\012'` and `'\n'` are the same token.
fn canonical(token: &str) -> String {
    character_literal(token).map_or(token.to_owned(), spelling_of_character)
}

/// How a grammar writes the token for one character.
pub fn spelling_of_character(character: char) -> String {
    match character {
        '"' => "'\"'".to_owned(),
        ' '..='~' | '\n' | '\t' | '\r' => format!("'{}'", character.escape_default()),
        _ => format!("'\\{:o}'", character as u32),
    }
}

fn why_no_token(rest: &str, first: char) -> String {
    if let Some(opener) = ["/*", "'", "\""].into_iter().find(|opener| rest.starts_with(opener)) {
        return format!("this `{opener}` is never closed");
    }
    let shown = first.to_string();
    non_ascii_hint(&shown).unwrap_or(format!("`{}` has no meaning here", printable_ascii(&shown)))
}

/// `%{ C code %}`
fn length_of_prologue(text: &str) -> Option<usize> {
    IN_CODE.find_iter(text).find(|piece| piece.as_str() == "%}").map(|piece| piece.end())
}

/// `<std::vector<int>>`. The `>` of `->` closes nothing.
fn length_of_type(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (index, bracket) in text.match_indices(['<', '>']) {
        if bracket == "<" {
            depth += 1;
        } else if !text[..index].ends_with('-') {
            depth -= 1;
        }
        if depth == 0 {
            return Some(index + 1);
        }
    }
    None
}

/// From the first `{` to the `}` that matches it. `<%` and `%>` are C's other spellings of braces.
fn length_of_code(text: &str) -> Option<usize> {
    let mut depth = 0;
    for piece in IN_CODE.find_iter(text) {
        match piece.as_str() {
            "{" | "<%" => depth += 1,
            "}" | "%}" | "%>" => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(piece.end());
        }
    }
    None
}
