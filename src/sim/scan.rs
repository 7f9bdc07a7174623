//! Cuts a line of assembly into words.

use std::borrow::Cow;

use crate::source::{Span, quoted_length};

#[derive(Clone)]
pub struct Word<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
    /// Whether neither a space nor a comma comes before it. `x-4` is one operand, and `x -4` two.
    pub is_glued: bool,
}

/// Each of these is a word of its own, but for the sign of a number.
const PUNCTUATION: &str = "():=;+-*/";

fn is_gap(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | '\u{feff}')
}

/// The words of a line that starts at the offset `start`, and its comment without the `#`.
pub fn words(line: &str, start: usize) -> (Vec<Word<'_>>, &str) {
    let mut words = Vec::new();
    let mut rest = line;
    loop {
        let is_glued = !rest.starts_with(is_gap);
        rest = rest.trim_start_matches(is_gap);
        let length = match rest.as_bytes() {
            [] => return (words, ""),
            [b'#', ..] => return (words, &rest[1..]),
            [quote @ (b'"' | b'\''), ..] => quoted_length(rest, char::from(*quote)),
            [b'+' | b'-', b'0'..=b'9', ..] | [b'+' | b'-', b'.', b'0'..=b'9', ..] => 1 + plain_length(&rest[1..]),
            [first, ..] if PUNCTUATION.as_bytes().contains(first) => 1,
            _ => plain_length(rest),
        };
        let offset = start + line.len() - rest.len();
        words.push(Word { text: rest[..length].into(), span: Span::new(offset, offset + length), is_glued });
        rest = &rest[length..];
    }
}

/// Of a name or a number.
fn plain_length(text: &str) -> usize {
    let ends_word = |each: char| is_gap(each) || matches!(each, '#' | '"' | '\'') || PUNCTUATION.contains(each);
    let length = text.find(ends_word).unwrap_or(text.len());
    // The sign in `1.5e-3` belongs to the number.
    let is_decimal = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
    let awaits_exponent = text[..length].strip_suffix(['e', 'E']).is_some_and(is_decimal);
    match text.as_bytes()[length..] {
        [b'+' | b'-', b'0'..=b'9', ..] if awaits_exponent => {
            let digits = &text[length + 1..];
            length + 1 + digits.find(ends_word).unwrap_or(digits.len())
        }
        _ => length,
    }
}

/// How many of a line's words are labels with their colons. The colon in `.data:` is a common slip, and makes no label.
pub fn label_words(words: &[Word]) -> usize {
    let is_label = |pair: &&[Word]| {
        let name = &*pair[0].text;
        pair[1].text == ":"
            && !matches!(name, ".data" | ".text")
            && !name.starts_with(|first: char| first.is_ascii_digit())
    };
    words.chunks_exact(2).take_while(is_label).count() * 2
}
