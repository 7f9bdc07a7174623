//! The tokens of LLVM IR. Line ends mean nothing, but that they end a comment.

use crate::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// `%x`, `%3` or `%"x y"`.
    Local,
    Global,
    /// With its colon.
    Label,
    Word,
    Integer,
    Real,
    Text,
    /// `!name` or `!3`.
    Metadata,
    /// `#3`
    Attributes,
    /// Punctuation, or a character that means nothing.
    Sign,
    End,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| belongs(byte)).count()
}

fn digits(bytes: &[u8]) -> usize {
    run(bytes, |byte| byte.is_ascii_digit())
}

fn name(bytes: &[u8]) -> usize {
    run(bytes, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'$' | b'-'))
}

/// With its quotes, or 0 if it is never closed. A quote inside is written `\22`.
fn quoted(bytes: &[u8]) -> usize {
    bytes[1..].iter().position(|&byte| byte == b'"').map_or(0, |inside| inside + 2)
}

/// The last token is `End`.
pub fn scan(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let rest = &text.as_bytes()[start..];
        if rest[0] == b';' {
            start += run(rest, |byte| byte != b'\n');
        } else if matches!(rest[0], b' ' | b'\t' | b'\n' | b'\r' | 0) {
            start += 1;
        } else {
            let (kind, length) = token(rest).unwrap_or((Kind::Sign, text.ceil_char_boundary(start + 1) - start));
            tokens.push(Token { kind, span: Span::new(start, start + length) });
            start += length;
        }
    }
    let end = text.trim_end().len();
    tokens.push(Token { kind: Kind::End, span: Span::new(end, end) });
    tokens
}

fn token(rest: &[u8]) -> Option<(Kind, usize)> {
    let label = if rest[0] == b'"' { quoted(rest) } else { name(rest) };
    if label > 0 && rest.get(label) == Some(&b':') {
        return Some((Kind::Label, label + 1));
    }
    let after_sigil = match rest.get(1) {
        _ if !matches!(rest[0], b'%' | b'@' | b'!' | b'#' | b'i') => 0,
        Some(b'"') if rest[0] != b'!' => quoted(&rest[1..]),
        Some(b'0'..=b'9') => digits(&rest[1..]),
        _ => name(&rest[1..]),
    };
    Some(match rest {
        [b'%', ..] if after_sigil > 0 => (Kind::Local, 1 + after_sigil),
        [b'@', ..] if after_sigil > 0 => (Kind::Global, 1 + after_sigil),
        [b'!', ..] if after_sigil > 0 => (Kind::Metadata, 1 + after_sigil),
        [b'#', b'0'..=b'9', ..] => (Kind::Attributes, 1 + after_sigil),
        [b'"', ..] if label > 0 => (Kind::Text, label),
        [b'.', b'.', b'.', ..] => (Kind::Sign, 3),
        [b'0', b'x', ..] => (Kind::Real, 2 + run(&rest[2..], |byte| byte.is_ascii_hexdigit())),
        [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => number(rest)?,
        [b'i', b'0'..=b'9', ..] => (Kind::Word, 1 + after_sigil),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            (Kind::Word, run(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'_'))
        }
        _ => return None,
    })
}

fn number(rest: &[u8]) -> Option<(Kind, usize)> {
    let whole = 1 + digits(&rest[1..]);
    if rest.get(whole) != Some(&b'.') {
        return (rest[0] != b'+').then_some((Kind::Integer, whole));
    }
    let mantissa = whole + 1 + digits(&rest[whole + 1..]);
    let exponent = match rest[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            2 + digits(&rest[mantissa + 2..])
        }
        _ => 0,
    };
    Some((Kind::Real, mantissa + exponent))
}

/// The bytes between quotes, where `\\` is a backslash and `\41` the byte with that hexadecimal number.
pub fn unescaped(quoted: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut rest = &quoted.as_bytes()[1..quoted.len() - 1];
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', high, low, ..] => {
                digit(high).zip(digit(low)).map_or((b'\\', 1), |(high, low)| (16 * high + low, 3))
            }
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}
