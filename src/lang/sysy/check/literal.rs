//! Numbers, characters and strings.

use super::Checker;
use super::types::{INT, Ty};
use crate::hir::{self, Constant, TypeId};
use crate::lang::literals;
use crate::lang::sysy::ast::{self, ExprId, Scalar};
use crate::lang::sysy::dialect::{Chars, Family};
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
            Some(digits) => literals::hexadecimal_float(digits),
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
        (self.hir.constant(byte.into(), TypeId::BYTE), Ty::Scalar(Scalar::Byte))
    }

    /// The bytes of an expression that is a string literal.
    pub(super) fn string_bytes(&mut self, expr: ExprId) -> Option<Vec<u8>> {
        let ast::Expr { kind, span } = &self.unit.ast.exprs[self.unit.ast.without_parentheses(expr)];
        matches!(kind, ast::ExprKind::Text).then(|| self.unescape(*span))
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
        let quoted = self.text(span);
        let (bytes, strays) = literals::unescape(&quoted[1..quoted.len() - 1]);
        if self.unit.dialect.restricts_formats {
            return bytes;
        }
        for _ in 0..strays {
            self.hir.diagnostics.warning(Problem::UnknownEscape, span, "this has a `\\` that starts no escape");
        }
        bytes
    }
}
