//! The values and the types of numbers, characters and strings.

use super::types::{Integer, Real};
use crate::lang::literals;
use crate::source::{Diagnostics, Problem, Span};

pub enum Number {
    /// One of 64 bits without a sign travels as its bits.
    Integer(i64, Integer),
    Real(f64, Real),
}

pub fn number(text: &str, span: Span, diagnostics: &mut Diagnostics) -> Option<Number> {
    let lower = text.to_ascii_lowercase();
    let (radix, rest) = match lower.as_bytes() {
        [b'0', b'x', _, ..] => (16, &lower[2..]),
        [b'0', b'b', b'0' | b'1', ..] => (2, &lower[2..]),
        _ => (10, &lower[..]),
    };
    let digits_end = rest.find(|each: char| !each.is_digit(radix.max(10))).unwrap_or(rest.len());
    let (digits, after) = rest.split_at(digits_end);
    if after.starts_with(['.', if radix == 16 { 'p' } else { 'e' }]) {
        let found = real(rest, radix);
        if found.is_none() {
            let error = diagnostics.error(Problem::BadLiteral, span, format!("`{text}` is not a number"));
            error.help("a number with a fraction is written as `1.5`, `1.5f` or `15e-1`");
        }
        return found;
    }

    let radix = if radix == 10 && digits.starts_with('0') { 8 } else { radix };
    let suffix = &text[text.len() - after.len()..];
    let types = types_for(suffix, radix);
    let stray = digits.chars().find(|digit| !digit.is_digit(radix));
    if let Some(stray) = stray.or(suffix.chars().next_back().filter(|_| types.is_empty() || digits.is_empty())) {
        let stray = suffix.chars().find(|each| !"uUlL".contains(*each) && !stray.is_ascii_digit()).unwrap_or(stray);
        let error = diagnostics.error(Problem::BadLiteral, span, format!("`{stray}` cannot be part of this number"));
        error.help(match stray {
            '8' | '9' if radix == 8 => "a number that starts with 0 is octal",
            'f' | 'F' if suffix.len() == 1 => "a `float` needs a point, as in `1.0f`",
            'u' | 'U' | 'l' | 'L' | '0'..='9' => "an integer may end in `u`, and in `l` or `ll`",
            _ => "a name cannot start with a digit",
        });
        return None;
    }
    let Ok(value) = u64::from_str_radix(digits, radix) else {
        let error = diagnostics.error(Problem::NumberTooLarge, span, "this number does not fit in 64 bits");
        return error.help(format!("the largest integer is {}", u64::MAX)).none();
    };
    let ty = types.into_iter().find(|ty| value <= ty.largest()).unwrap_or(Integer::UnsignedLongLong);
    Some(Number::Integer(value as i64, ty))
}

/// An integer has the first of these that can hold it. There are none for a wrong suffix.
fn types_for(suffix: &str, radix: u32) -> Vec<Integer> {
    use Integer::*;
    let longs = suffix.strip_prefix(['u', 'U']).or(suffix.strip_suffix(['u', 'U'])).unwrap_or(suffix);
    let mut types = match longs {
        "" => vec![Int, Unsigned, LongLong, UnsignedLongLong],
        "l" | "L" => vec![Long, UnsignedLong, LongLong, UnsignedLongLong],
        "ll" | "LL" => vec![LongLong, UnsignedLongLong],
        _ => Vec::new(),
    };
    if longs != suffix {
        types.retain(|ty| !ty.is_signed());
    } else if radix == 10 {
        types.retain(|ty| ty.is_signed());
    }
    types
}

/// `text` is in lower case, and has no `0x`.
fn real(text: &str, radix: u32) -> Option<Number> {
    let (text, ty) = match text.split_at(text.len() - 1) {
        (digits, "f") => (digits, Real::Float),
        (digits, "l") => (digits, Real::LongDouble),
        _ => (text, Real::Double),
    };
    let value = match (radix, ty) {
        // Rounding to a double first could round twice.
        (10, Real::Float) => text.parse::<f32>().ok()?.into(),
        (10, _) => text.parse().ok()?,
        (16, _) if !is_hexadecimal_real(text) => return None,
        (16, Real::Float) => literals::hexadecimal_float(text).into(),
        (16, _) => literals::hexadecimal_double(text),
        _ => return None,
    };
    Some(Number::Real(value, ty))
}

fn is_hexadecimal_real(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once('p') else { return false };
    let digits = mantissa.replacen('.', "", 1);
    !digits.is_empty() && digits.chars().all(|digit| digit.is_ascii_hexdigit()) && exponent.parse::<i64>().is_ok()
}

/// The bytes between the quotes of a string or a character constant.
pub fn bytes(quoted: &str, span: Span, diagnostics: &mut Diagnostics) -> Vec<u8> {
    let quoted = quoted.strip_prefix("u8").unwrap_or(quoted);
    let (bytes, strays) = literals::unescape(&with_plain_escapes(&quoted[1..quoted.len() - 1]));
    if strays > 0 {
        diagnostics.warning(Problem::UnknownEscape, span, "this has a `\\` that starts no escape");
    }
    bytes
}

/// Deals with what SysY lacks: a line that goes on after a `\`, `\u4e2d` for a character, and gcc's `\e`.
fn with_plain_escapes(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        let Some(letter) = after.chars().next() else { return plain + "\\" };
        rest = &after[letter.len_utf8()..];
        let wanted = if letter == 'u' { 4 } else { 8 };
        let (code, length) = literals::number(rest.as_bytes(), 16, wanted);
        match (letter, char::from_u32(code)) {
            ('\n', _) => {}
            ('e', _) => plain.push('\x1b'),
            ('u' | 'U', Some(character)) if length == wanted && character != '\\' => {
                plain.push(character);
                rest = &rest[length..];
            }
            _ => plain.extend(['\\', letter]),
        }
    }
    plain + rest
}

/// A character constant is an `int`. As in gcc, one of several characters has them as its bytes.
pub fn character(quoted: &str, span: Span, diagnostics: &mut Diagnostics) -> Option<i32> {
    match bytes(quoted, span, diagnostics)[..] {
        [] => diagnostics.error(Problem::BadLiteral, span, "a character constant needs a character").none(),
        [only] => Some((only as i8).into()),
        ref several => {
            let warning =
                diagnostics.warning(Problem::BadLiteral, span, "this is more than one byte, so it is no `char`");
            warning.help("a string is written in double quotes");
            Some(several.iter().fold(0, |value, &byte| value << 8 | i32::from(byte)))
        }
    }
}
