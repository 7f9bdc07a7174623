//! Numbers, characters and strings.

use super::Checker;
use super::types::{INT, Ty};
use crate::hir::{self, Constant, TypeId};
use crate::lang::cfamily::ast::{self, ExprId, Scalar};
use crate::lang::cfamily::dialect::{Chars, Family};
use crate::source::{Problem, Span};

impl Checker<'_> {
    pub(super) fn integer_literal(&mut self, span: Span) -> (hir::ExprId, Ty) {
        let text = self.text(span);
        // 2147483648 is allowed for the sake of -2147483648.
        let (digits, radix, most) = match text.as_bytes() {
            [b'0', b'x' | b'X', _, ..] => (&text[2..], 16, u32::MAX),
            [b'0', _, ..] => (&text[1..], 8, u32::MAX),
            _ => (text, 10, 1 << 31),
        };
        if let Some(stray) = digits.chars().find(|digit| !digit.is_digit(radix)) {
            let message = format!("`{stray}` cannot be part of this number");
            let error = self.hir.diagnostics.error(Problem::BadLiteral, span, message);
            error.help(if stray.is_ascii_digit() {
                "a number that starts with 0 is octal"
            } else {
                "a name cannot start with a digit"
            });
            return (self.hir.int(1), Ty::Unknown);
        }
        if radix != 10 && self.unit.dialect.family == Family::Course {
            self.not_in_edition(span, "octal or hexadecimal numbers");
        }
        let value = self.hir.number(digits, radix, most, span);
        (self.hir.int(value), INT)
    }

    pub(super) fn float_literal(&mut self, span: Span) -> (hir::ExprId, Ty) {
        if !self.unit.dialect.has_floats {
            let message = format!("{} has no floats", self.unit.dialect.title);
            self.hir.diagnostics.error(Problem::Unsupported, span, message);
            return (self.hir.int(1), Ty::Unknown);
        }
        let text = self.text(span).to_ascii_lowercase();
        let value = match text.strip_prefix("0x") {
            Some(digits) => hexadecimal_float(digits),
            None => text.parse().unwrap_or_default(),
        };
        (self.hir.constant(hir::bits(value), TypeId::FLOAT), Ty::Scalar(Scalar::Float))
    }

    pub(super) fn character_literal(&mut self, span: Span) -> (hir::ExprId, Ty) {
        let [byte] = self.unescape(span)[..] else {
            let message = "a character constant holds exactly one ASCII character";
            self.hir.diagnostics.error(Problem::BadLiteral, span, message);
            return (self.hir.int(1), Ty::Unknown);
        };
        if self.unit.dialect.chars == Chars::Absent {
            self.not_in_edition(span, "character constants");
        }
        match self.unit.dialect.family {
            Family::C => (self.hir.int((byte as i8).into()), INT),
            _ => (self.hir.constant(byte.into(), TypeId::BYTE), Ty::Scalar(Scalar::Byte)),
        }
    }

    /// The bytes of an expression that is a string literal.
    pub(super) fn string_bytes(&mut self, expr: ExprId) -> Option<Vec<u8>> {
        let ast::Expr { kind, span } = &self.unit.ast.exprs[self.unit.ast.without_parentheses(expr)];
        match kind {
            ast::ExprKind::Text => Some(self.unescape(*span)),
            ast::ExprKind::Texts(all) => Some(all.iter().flat_map(|&span| self.unescape(span)).collect()),
            _ => None,
        }
    }

    /// A string as a value is a constant array that ends in a zero.
    pub(super) fn string_literal(&mut self, expr: ExprId, span: Span) -> (hir::ExprId, Ty) {
        let bytes = self.string_bytes(expr).unwrap_or_default();
        let length = bytes.len() as u32 + 1;
        let ty = self.hir.program.types.array_of(TypeId::BYTE, &[length]);
        let array = self.hir.global("string", span, ty);
        self.hir.program.variables[array].is_constant = true;
        for (offset, byte) in (0..).zip(bytes) {
            self.hir.initialise(array, offset, TypeId::BYTE, Constant::Number(byte.into()));
        }
        (self.hir.value_of(array), Ty::Array(Scalar::Byte, [length].into_iter().collect()))
    }

    /// What stands between the quotes, with C's escapes worked out.
    fn unescape(&mut self, span: Span) -> Vec<u8> {
        let quoted = self.text(span).as_bytes();
        let mut rest = &quoted[1..quoted.len() - 1];
        let mut bytes = Vec::new();
        while let Some((&first, after)) = rest.split_first() {
            // The byte that is meant, and how many more than `first` it takes to write it.
            let (byte, length) = match (first, after) {
                (b'\\', [b'0'..=b'7', ..]) => numeric_escape(after, 8, 3),
                (b'\\', [b'x', digit, ..]) if digit.is_ascii_hexdigit() => {
                    let (byte, length) = numeric_escape(&after[1..], 16, usize::MAX);
                    (byte, length + 1)
                }
                (b'\\', &[letter, ..]) => (self.letter_escape(letter, span), 1),
                _ => (first, 0),
            };
            bytes.push(byte);
            rest = &after[length..];
        }
        bytes
    }

    fn letter_escape(&mut self, letter: u8, span: Span) -> u8 {
        match letter {
            b'a' => 0x07,
            b'b' => 0x08,
            b't' => b'\t',
            b'n' => b'\n',
            b'v' => 0x0b,
            b'f' => 0x0c,
            b'r' => b'\r',
            b'"' | b'\'' | b'\\' | b'?' => letter,
            _ => {
                if !self.unit.dialect.restricts_formats {
                    self.hir.diagnostics.warning(Problem::UnknownEscape, span, "this has a `\\` that starts no escape");
                }
                letter
            }
        }
    }
}

/// The low byte of the number that `text` starts with, and how many digits it has, which is at most `longest`.
fn numeric_escape(text: &[u8], radix: u32, longest: usize) -> (u8, usize) {
    let mut value = 0;
    let mut length = 0;
    for &byte in text.iter().take(longest) {
        let Some(digit) = char::from(byte).to_digit(radix) else { break };
        value = (value * radix + digit) & 255;
        length += 1;
    }
    (value as u8, length)
}

/// Below this a mantissa takes another hexadecimal digit and is still exact as a double.
const FULL_MANTISSA: u64 = 1 << 44;
/// Far outside a float's range, but inside a double's.
const LARGEST_EXPONENT: f64 = 500.0;

/// `text` is what follows `0x`, in lower case.
fn hexadecimal_float(text: &str) -> f32 {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let fraction_digits = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let mut exponent = exponent.parse::<f64>().unwrap_or_default() - 4.0 * fraction_digits as f64;
    let mut mantissa = 0_u64;
    for digit in digits.chars().filter_map(|digit| digit.to_digit(16)) {
        if mantissa < FULL_MANTISSA {
            mantissa = mantissa << 4 | u64::from(digit);
        } else {
            // Digits that do not fit only break ties, so the double below is rounded once.
            if digit != 0 {
                mantissa |= 1;
            }
            exponent += 4.0;
        }
    }
    let scale = 2_f64.powi(exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT) as i32);
    (mantissa as f64 * scale) as f32
}
