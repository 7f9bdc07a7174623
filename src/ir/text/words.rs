//! Splits a line into words, and reads those that stand for themselves.

use crate::hir::bits;
use crate::ir::notation::{ELEMENTS, named_in};
use crate::ir::{Element, Operand};

/// Brackets and commas only part words. A text in quotes is one word, and `//` starts a comment.
pub fn split(line: &str) -> Vec<&str> {
    let is_gap = |character: char| character.is_whitespace() || "(),".contains(character);
    let mut words = Vec::new();
    let mut rest = line.trim_start_matches(is_gap);
    while !rest.is_empty() && !rest.starts_with("//") {
        let length = if rest.starts_with('"') { quoted_length(rest) } else { rest.find(is_gap).unwrap_or(rest.len()) };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start_matches(is_gap);
    }
    words
}

fn quoted_length(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((index, character)) = characters.next() {
        match character {
            '"' => return index + 1,
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    text.len()
}

/// The bytes of a text in quotes, with the escapes that `escape_ascii` writes.
pub fn unquoted(word: &str) -> Option<Vec<u8>> {
    let mut rest = word.strip_prefix('"')?.strip_suffix('"')?.as_bytes();
    let mut bytes = Vec::new();
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', b'x', high, low, ..] => (u8::from_str_radix(str::from_utf8(&[high, low]).ok()?, 16).ok()?, 4),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', escaped, ..] => (escaped, 2),
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    Some(bytes)
}

pub fn number(word: &str) -> Result<Operand, String> {
    let digits = word.strip_prefix('#').unwrap_or_default();
    let parsed = match (digits.parse(), digits.strip_suffix('d')) {
        (Ok(integer), _) => Ok(Operand::Int(integer)),
        (_, Some(digits)) => digits.parse().map(Operand::double),
        (_, None) => digits.parse().map(|value| Operand::Float(bits(value))),
    };
    parsed.map_err(|_| format!("`{word}` is not a number"))
}

pub fn integer(word: &str) -> Result<i32, String> {
    word.strip_prefix('#').unwrap_or(word).parse().map_err(|_| format!("`{word}` is not an integer"))
}

pub fn size(word: &str) -> Result<u32, String> {
    word.parse().map_err(|_| format!("`{word}` is not a size"))
}

pub fn element(word: &str) -> Result<Element, String> {
    named_in(&ELEMENTS, word).ok_or_else(|| format!("`{word}` is not a type"))
}
