//! `printf`. The format is taken apart here, so no program carries an interpreter for it.

use super::Checker;
use super::types::{Ty, Value};
use crate::hir::{self, ExprKind as Hir, Service, TypeId};
use crate::lang::builder::{Depth, counted};
use crate::lang::sysy::ast::{ExprId, Scalar};
use crate::source::{Problem, Span};

enum Piece {
    Text(Vec<u8>),
    /// With its letter.
    Conversion(u8),
}

impl Checker<'_> {
    /// The format's pieces, and the arguments after it.
    fn format<'a>(&mut self, name: Span, arguments: &'a [ExprId]) -> Option<(Vec<Piece>, &'a [ExprId])> {
        let Some(bytes) = arguments.first().and_then(|&first| self.string_bytes(first)) else {
            self.misuse(Problem::FormatString, name, None, "needs a string in double quotes as its first argument");
            return None;
        };
        let span = self.unit.ast.exprs[arguments[0]].span;
        if self.unit.dialect.restricts_formats {
            self.check_format_characters(span);
        }
        let pieces = self.pieces(&bytes)?;
        Some((pieces, &arguments[1..]))
    }

    /// Splits a format into its conversions and the texts between them.
    fn pieces(&mut self, format: &[u8]) -> Option<Vec<Piece>> {
        let mut pieces = Vec::new();
        let mut text = Vec::new();
        // As any C string, it ends at its first zero.
        let mut rest = format.split(|&byte| byte == 0).next()?;
        while let Some((&first, after)) = rest.split_first() {
            rest = after;
            if first != b'%' {
                text.push(first);
                continue;
            }
            match after.first() {
                Some(&letter) if self.unit.dialect.conversions.as_bytes().contains(&letter) => {
                    rest = &after[1..];
                    if letter == b'%' {
                        text.push(letter);
                    } else {
                        pieces.push(Piece::Text(text));
                        text = Vec::new();
                        pieces.push(Piece::Conversion(letter));
                    }
                }
                _ => text.push(b'%'),
            }
        }
        pieces.push(Piece::Text(text));
        pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
        Some(pieces)
    }

    fn check_format_characters(&mut self, span: Span) {
        let quoted = self.text(span);
        let plain = quoted[1..quoted.len() - 1].replace("\\n", " ").replace("%d", " ");
        if let Some(forbidden) = plain.chars().find(|&each| !matches!(each, ' ' | '!' | '('..='[' | ']'..='~')) {
            let message = format!("{} does not allow `{forbidden}` here in a format string", self.unit.dialect.title);
            let error = self.hir.diagnostics.error(Problem::FormatCharacter, span, message);
            error.help("it allows `%d`, `\\n`, and printable ASCII other than \" # $ % & ' \\");
        }
    }

    fn check_count(&mut self, name: Span, pieces: &[Piece], given: usize) -> Option<()> {
        let wanted = pieces.iter().filter(|piece| matches!(piece, Piece::Conversion(_))).count();
        if wanted == given {
            return Some(());
        }
        let message = format!("the format asks for {}, but is given {given}", counted(wanted, "value"));
        self.hir.diagnostics.error(Problem::FormatCount, name, message);
        None
    }

    pub(super) fn printf(&mut self, name: Span, arguments: &[ExprId]) -> Option<(hir::ExprId, Ty)> {
        let (pieces, arguments) = self.format(name, arguments)?;
        let mut values: Vec<Value> =
            arguments.iter().map(|&argument| self.operand(Depth::Expression, argument)).collect();
        self.check_count(name, &pieces, values.len())?;
        self.hir.at(name);

        // Every argument is evaluated before any text is printed. That only shows if one can print, change or fault.
        let shows = |kind: &Hir| match kind {
            Hir::Binary(op, ..) => op.is_division(),
            _ => matches!(kind, Hir::Call(..) | Hir::Service(..) | Hir::Assign(..) | Hir::Update { .. }),
        };
        let is_one_leading_value = values.len() == 1 && matches!(pieces.first(), Some(Piece::Conversion(_)));
        let mut steps = Vec::new();
        if !is_one_leading_value && values.iter().any(|value| self.hir.program.contains(value.id, shows)) {
            for value in &mut values {
                let (saving, saved) = self.hir.save(value.id);
                steps.push(saving);
                value.id = self.hir.load(saved);
            }
        }
        let mut values = values.iter();
        for piece in pieces {
            steps.push(match piece {
                Piece::Text(text) => self.hir.print_text(&text),
                Piece::Conversion(letter) => self.print_value(letter, values.next()?),
            });
        }
        Some((self.hir.sequence(steps), Ty::Void))
    }

    fn print_value(&mut self, letter: u8, value: &Value) -> hir::ExprId {
        let id = match (letter, &value.ty) {
            (b's', Ty::Unknown) => value.id,
            (b's', Ty::Array(Scalar::Byte, lengths)) if lengths.len() == 1 => value.id,
            (b's', other) => {
                let message = format!("`%s` prints a string, but this is `{other}`");
                self.hir.diagnostics.error(Problem::TypeMismatch, value.span, message);
                value.id
            }
            (b'c', Ty::Scalar(Scalar::Int)) if self.mixes(Scalar::Int, Scalar::Byte) => value.id,
            (b'c', _) => {
                let character = self.convert(value, Scalar::Byte);
                self.hir.convert(character, TypeId::INT)
            }
            (b'f', _) => self.convert(value, Scalar::Float),
            _ => self.convert(value, Scalar::Int),
        };
        match letter {
            b'c' => self.hir.service(Service::PrintChar, vec![id]),
            b's' => self.hir.service(Service::PrintString, vec![id]),
            b'f' => self.call_library("print_decimal", vec![id]),
            _ => self.hir.service(Service::PrintInt, vec![id]),
        }
    }
}
