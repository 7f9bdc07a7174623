//! Numbers, characters and strings.

use super::Checker;
use super::types::{INT, Ty};
use crate::hir::{self, ExprKind, Scalar, Type};
use crate::lang::cfamily::ast::{self, ExprId};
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
            let error = self.hir.diagnostics.error(
                Problem::BadLiteral,
                span,
                format!("`{stray}` cannot be part of this number"),
            );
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
            self.hir.diagnostics.error(
                Problem::Unsupported,
                span,
                format!("{} has no floats", self.unit.dialect.title),
            );
            return (self.hir.int(1), Ty::Unknown);
        }
        let text = self.text(span).to_ascii_lowercase();
        let value = text.strip_prefix("0x").map_or_else(|| text.parse().unwrap_or_default(), hexadecimal_float);
        (self.hir.constant(hir::bits(value), Scalar::Float), Ty::Scalar(Scalar::Float))
    }

    pub(super) fn character_literal(&mut self, span: Span) -> (hir::ExprId, Ty) {
        let [byte] = self.unescape(span)[..] else {
            self.hir.diagnostics.error(
                Problem::BadLiteral,
                span,
                "a character constant holds exactly one ASCII character",
            );
            return (self.hir.int(1), Ty::Unknown);
        };
        if self.unit.dialect.chars == Chars::Absent {
            self.not_in_edition(span, "character constants");
        }
        match self.unit.dialect.family {
            Family::C => (self.hir.int((byte as i8).into()), INT),
            _ => (self.hir.int(byte.into()), Ty::Scalar(Scalar::Byte)),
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
        let array = self.hir.global("string", span, Type::Array(Scalar::Byte, length));
        let variable = &mut self.hir.program.variables[array];
        variable.is_constant = true;
        variable.initial =
            (0..).zip(bytes).filter(|&(_, byte)| byte != 0).map(|(index, byte)| (index, byte.into())).collect();
        (self.hir.int_expr(ExprKind::Address(array)), Ty::Array(Scalar::Byte, [length].into_iter().collect()))
    }

    /// What stands between the quotes, with C's escapes worked out.
    fn unescape(&mut self, span: Span) -> Vec<u8> {
        let quoted = self.text(span).as_bytes();
        let (mut rest, mut bytes) = (&quoted[1..quoted.len() - 1], Vec::new());
        while let Some((&first, after)) = rest.split_first() {
            let number = |digits: &[u8], radix, longest| {
                let digits = digits.iter().take(longest).map_while(|&digit| char::from(digit).to_digit(radix));
                digits.fold((0, 0), |(value, length), digit| ((value * radix + digit) & 255, length + 1))
            };
            let (byte, length) = match (first, after) {
                (b'\\', [b'0'..=b'7', ..]) => number(after, 8, 3),
                (b'\\', [b'x', digit, ..]) if digit.is_ascii_hexdigit() => {
                    let (value, length) = number(&after[1..], 16, usize::MAX);
                    (value, length + 1)
                }
                (b'\\', [letter, ..]) => match b"abtnvfr\"'\\?".iter().position(|known| known == letter) {
                    Some(index) => (b"\x07\x08\t\n\x0b\x0c\r\"'\\?"[index].into(), 1),
                    None => {
                        if !self.unit.dialect.restricts_formats {
                            self.hir.diagnostics.warning(
                                Problem::UnknownEscape,
                                span,
                                "this has a `\\` that starts no escape",
                            );
                        }
                        ((*letter).into(), 1)
                    }
                },
                _ => (first.into(), 0),
            };
            bytes.push(byte as u8);
            rest = &after[length..];
        }
        bytes
    }
}

/// `text` is what follows `0x`, in lower case.
fn hexadecimal_float(text: &str) -> f32 {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let fraction_digits = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let mut exponent = exponent.parse::<f64>().unwrap_or_default() - 4.0 * fraction_digits as f64;
    let mut mantissa = 0_u64;
    for digit in digits.chars().filter_map(|digit| digit.to_digit(16)) {
        if mantissa < 1 << 44 {
            mantissa = mantissa << 4 | u64::from(digit);
        } else {
            // Digits that do not fit only break ties, so the double below is rounded once.
            mantissa |= u64::from(digit != 0);
            exponent += 4.0;
        }
    }
    (mantissa as f64 * 2_f64.powi(exponent.clamp(-500.0, 500.0) as i32)) as f32
}
