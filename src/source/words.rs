//! Splits a line of a code file (P-code, assembly) into words.

use super::{Source, Span};

/// The words of a line, and its comment without the `comment` character.
///
/// White space and commas part words. A quoted string is one word, and each of `alone` is a word of its own.
pub fn words<'a>(source: &'a Source, line: Span, comment: char, alone: &str) -> (Vec<(&'a str, Span)>, &'a str) {
    let is_gap = |each: char| each.is_whitespace() || matches!(each, ',' | '\u{feff}');
    let mut words = Vec::new();
    let mut rest = source.slice(line);
    loop {
        rest = rest.trim_start_matches(is_gap);
        let length = match rest.chars().next() {
            None => return (words, ""),
            Some(first) if first == comment => return (words, &rest[1..]),
            Some(first) if alone.contains(first) => 1,
            Some(quote @ ('"' | '\'')) => quoted_length(rest, quote),
            Some(_) => rest
                .find(|each| is_gap(each) || each == comment || each == '"' || alone.contains(each))
                .unwrap_or(rest.len()),
        };
        let start = line.end as usize - rest.len();
        words.push((&rest[..length], Span::new(start, start + length)));
        rest = &rest[length..];
    }
}

/// The length of the string that `text` starts with, with its quotes. One that is not closed takes all of `text`.
pub fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (index, character) in text.char_indices().skip(1) {
        if is_escaped {
            is_escaped = false;
        } else if character == '\\' {
            is_escaped = true;
        } else if character == quote {
            return index + 1;
        }
    }
    text.len()
}

/// The bytes of a word in `quote`s, which may have the escapes `\n \t \r \0 \\ \" \'` and `\xHH`.
pub fn unquote(word: &str, quote: char) -> Option<Vec<u8>> {
    let mut rest = word.strip_prefix(quote)?.strip_suffix(quote)?.bytes();
    let mut bytes = Vec::new();
    while let Some(byte) = rest.next() {
        if byte != b'\\' {
            bytes.push(byte);
            continue;
        }
        let escaped = match rest.next()? {
            b'n' => b'\n',
            b't' => b'\t',
            b'r' => b'\r',
            b'0' => 0,
            b'x' => {
                let high = char::from(rest.next()?).to_digit(16)?;
                let low = char::from(rest.next()?).to_digit(16)?;
                (high * 16 + low) as u8
            }
            other => other,
        };
        bytes.push(escaped);
    }
    Some(bytes)
}

/// Names a character in `word` that a word processor put in place of an ASCII one.
pub fn non_ascii_hint(word: &str) -> Option<String> {
    let (found, twin) = word.chars().find_map(|each| Some((each, super::ascii_twin(each)?)))?;
    Some(format!("`{found}` (U+{:04X}) is not the ASCII `{twin}`", found as u32))
}

/// The runs of characters other than white space in a part of the source.
pub fn split_white_space(source: &Source, part: Span) -> impl Iterator<Item = (&str, Span)> {
    let mut start = part.start as usize;
    let pieces = source.slice(part).split_inclusive(char::is_whitespace).map(move |piece| {
        let word = piece.trim_end();
        let span = Span::new(start, start + word.len());
        start += piece.len();
        (word, span)
    });
    pieces.filter(|(word, _)| !word.is_empty())
}
