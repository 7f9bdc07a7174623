//! Numbers, characters and strings, as each simulator reads them.

use super::Mistake;
use super::dialect::Dialect;
use super::dialect::Simulator::{Mars, Spim};
use super::scan::Word;
use crate::source::unquote;

/// `None` if the word is no integer and no character.
pub fn integer(word: &Word, dialect: &Dialect) -> Option<i32> {
    if word.text.starts_with('\'') {
        return character(&word.text);
    }
    let digits = word.text.strip_prefix(['+', '-']).unwrap_or(&word.text);
    let magnitude = if let Some(digits) = digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        u32::from_str_radix(digits, 16).ok()?
    } else if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    } else if digits.len() > 1 && digits.starts_with('0') && dialect.reader_of_ambiguous_literal() == Some(Mars) {
        u32::from_str_radix(digits, 8).or(digits.parse()).ok()?
    } else {
        // Both let a number that is too long wrap around.
        digits.bytes().fold(0_u32, |value, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()))
    };
    Some(if word.text.starts_with('-') { magnitude.wrapping_neg() } else { magnitude } as i32)
}

fn character(text: &str) -> Option<i32> {
    let inner = text.strip_prefix('\'')?.strip_suffix('\'')?;
    let Some(escape) = inner.strip_prefix('\\') else { return inner.parse::<char>().ok().map(|only| only as i32) };
    let code = match escape.as_bytes() {
        [b'x', _, _] => u8::from_str_radix(&escape[1..], 16).ok()?,
        [_, _, _] => u8::from_str_radix(escape, 8).ok()?,
        &[letter] => escape_of_mars(letter.into()) as u8,
        _ => return None,
    };
    Some(code.into())
}

pub fn real(word: &Word, dialect: &Dialect) -> Result<Option<f64>, Mistake> {
    let digits = word.text.strip_prefix(['+', '-']).unwrap_or(&word.text);
    // Rust would also parse `inf`. Java, and so MARS, lets a letter give the type.
    let is_numeral = digits.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    let bare = word.text.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(&word.text);
    let Some(value) = bare.parse().ok().filter(|_| is_numeral) else { return Ok(None) };
    if digits.starts_with('.') || !digits.contains('.') || digits.contains(['E', 'f', 'F', 'd', 'D']) {
        dialect.not_in(Spim, word.span, "a float in this form", "write it as `3.0` or `1.0e10`")?;
    }
    Ok(Some(value))
}

pub fn string(word: &Word, dialect: &Dialect) -> Result<Vec<u8>, Mistake> {
    let Some(plain) = unquote(&word.text, '"') else {
        return Err((word.span, "expected a string in double quotes".to_owned()));
    };
    let inner = &word.text[1..word.text.len() - 1];
    let is_common = |after: &str| after.starts_with(['n', 't', '"']);
    if dialect.like.is_none() && inner.split('\\').skip(1).all(is_common) {
        return Ok(plain);
    }
    let in_spim = string_of_spim(inner);
    if in_spim.is_none() {
        dialect.not_in(Spim, word.span, "this escape in a string", "give the byte with `.byte`")?;
    }
    Ok(match dialect.reader_of_ambiguous_literal() {
        Some(Mars) if dialect.like.is_some() || inner.is_ascii() => string_of_mars(inner),
        Some(Spim) => in_spim.unwrap_or(plain),
        _ => plain,
    })
}

fn escape_of_mars(letter: char) -> char {
    match letter {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'b' => '\x08',
        'f' => '\x0c',
        '0' => '\0',
        other => other,
    }
}

/// MARS keeps only the low byte of each character.
fn string_of_mars(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut units = text.encode_utf16();
    while let Some(unit) = units.next() {
        let escaped = if unit == u16::from(b'\\') { units.next() } else { None };
        bytes.push(escaped.map_or(unit as u8, |letter| escape_of_mars((letter as u8).into()) as u8));
    }
    bytes
}

/// spim keeps a backslash that it does not know. `None` if it objects to one.
fn string_of_spim(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = text.as_bytes();
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', letter @ (b'n' | b't' | b'"'), ..] => (escape_of_mars(letter.into()) as u8, 2),
            // Of three octal digits, it drops the first.
            [b'\\', b'0'..=b'3', second @ b'0'..=b'7', third @ b'0'..=b'7', ..] => {
                (8 * (second - b'0') + (third - b'0'), 4)
            }
            [b'\\', b'X', high, low, ..] => (u8::from_str_radix(str::from_utf8(&[high, low]).ok()?, 16).ok()?, 4),
            [b'\\', b'0'..=b'3' | b'X', ..] => return None,
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    Some(bytes)
}
