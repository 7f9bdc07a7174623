//! `printf` and `scanf`. The format is taken apart here, so no program carries an interpreter for it.

use super::Checker;
use super::types::{INT, Ty, Value};
use crate::hir::{self, ExprKind as Hir, Operator, Relation, Service, TypeId};
use crate::lang::builder::{Depth, counted};
use crate::lang::cfamily::ast::{Expr, ExprId, ExprKind, Prefix, Scalar};
use crate::source::{Problem, Span};

enum Piece {
    Text(Vec<u8>),
    Conversion(Conversion),
}

#[derive(Clone, Copy)]
struct Conversion {
    letter: u8,
    /// Negative to pad on the right.
    width: i32,
    filler: u8,
}

/// What `scanf` does for one conversion, or for one character of its format.
struct ScanStep {
    /// Gives 1 if the input matches, 0 if it does not, and -1 at its end.
    attempt: hir::ExprId,
    /// What to do if it matches.
    store: Option<hir::ExprId>,
    /// How many values were read before this step.
    values_before: i32,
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
        let pieces = self.pieces(&bytes, span)?;
        Some((pieces, &arguments[1..]))
    }

    /// Splits a format into its conversions and the texts between them.
    fn pieces(&mut self, format: &[u8], span: Span) -> Option<Vec<Piece>> {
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
            let options =
                if self.is_c() { after.iter().take_while(|byte| b"-0123456789".contains(byte)).count() } else { 0 };
            match after.get(options) {
                Some(&letter) if self.unit.dialect.conversions.as_bytes().contains(&letter) => {
                    rest = &after[options + 1..];
                    if letter == b'%' {
                        text.push(letter);
                    } else {
                        pieces.push(Piece::Text(text));
                        text = Vec::new();
                        pieces.push(Piece::Conversion(conversion(&after[..options], letter)));
                    }
                }
                _ if self.is_c() => {
                    let message = "this subset of C lacks a conversion in this format";
                    let error = self.hir.diagnostics.error(Problem::Unsupported, span, message);
                    error.help("it has %d, %i, %u, %o, %x, %X, %c, %s and %%, with a width and the flags `-` and `0`");
                    return None;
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
        if self.is_c() && given > wanted {
            self.hir.diagnostics.warning(Problem::FormatCount, name, message);
            return Some(());
        }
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
                Piece::Conversion(conversion) => self.print_value(conversion, values.next()?),
            });
        }
        Some((self.hir.sequence(steps), Ty::Void))
    }

    fn print_value(&mut self, Conversion { letter, width, filler }: Conversion, value: &Value) -> hir::ExprId {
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
        let (helper, options): (&str, &[i32]) = match (letter, width) {
            (b'd', 0) => return self.hir.service(Service::PrintInt, vec![id]),
            (b'c', 0) => return self.hir.service(Service::PrintChar, vec![id]),
            (b's', 0) => return self.hir.service(Service::PrintString, vec![id]),
            (b'f', _) => ("print_decimal", &[]),
            (b'c', _) => ("print_padded_character", &[width]),
            (b's', _) => ("print_padded_string", &[width]),
            _ => ("print_padded_number", &[letter.into(), width, filler.into()]),
        };
        let mut arguments = vec![id];
        for &option in options {
            arguments.push(self.hir.int(option));
        }
        self.call_library(helper, arguments)
    }

    /// Gives the number of values read, or -1 if the input ended before the first.
    pub(super) fn scanf(&mut self, name: Span, arguments: &[ExprId]) -> Option<(hir::ExprId, Ty)> {
        let (pieces, arguments) = self.format(name, arguments)?;
        let places: Vec<_> = arguments.iter().map(|&argument| self.scanf_target(argument)).collect();
        self.check_count(name, &pieces, places.len())?;
        self.hir.at(name);

        let mut steps = Vec::new();
        let mut count = 0;
        for piece in pieces {
            match piece {
                Piece::Conversion(Conversion { letter: b'd', width: 0, .. }) => {
                    let attempt = self.call_library("scan_number", Vec::new());
                    let value = self.hir.service(Service::ReadInt, Vec::new());
                    let place = places[count as usize]?;
                    let store = self.hir.assign(place, value);
                    steps.push(ScanStep { attempt, store: Some(store), values_before: count });
                    count += 1;
                }
                Piece::Conversion(_) => {
                    let message = "this subset of C lacks any conversion in `scanf` but `%d`";
                    self.hir.diagnostics.error(Problem::Unsupported, name, message);
                    return None;
                }
                Piece::Text(text) => {
                    for byte in text {
                        let attempt = self.scan_byte(byte);
                        steps.push(ScanStep { attempt, store: None, values_before: count });
                    }
                }
            }
        }
        Some((self.chain_steps(steps, count), INT))
    }

    /// White space in a format matches any amount of it, even none. Any other character matches itself.
    fn scan_byte(&mut self, byte: u8) -> hir::ExprId {
        if byte.is_ascii_whitespace() {
            let always = vec![self.call_library("skip_space", Vec::new()), self.hir.int(1)];
            self.hir.sequence(always)
        } else {
            let wanted = self.hir.int(byte.into());
            self.call_library("scan_character", vec![wanted])
        }
    }

    /// Each step becomes `attempt == 1 ? (store, later steps) : values so far`, so the last is built first.
    fn chain_steps(&mut self, steps: Vec<ScanStep>, count: i32) -> hir::ExprId {
        let mut result = self.hir.int(count);
        for ScanStep { attempt, store, values_before } in steps.into_iter().rev() {
            let (outcome, saved) = self.hir.save(attempt);
            let one = self.hir.int(1);
            let matched = self.hir.binary(Operator::Compare(Relation::Eq), outcome, one);
            let go_on = match store {
                Some(store) => self.hir.sequence(vec![store, result]),
                None => self.hir.sequence(vec![result]),
            };
            let stop = if values_before == 0 { self.hir.load(saved) } else { self.hir.int(values_before) };
            result = self.hir.int_expr(Hir::Conditional(matched, go_on, stop));
        }
        result
    }

    fn scanf_target(&mut self, argument: ExprId) -> Option<hir::Place> {
        match self.unit.ast.exprs[self.unit.ast.without_parentheses(argument)] {
            Expr { kind: ExprKind::Prefix(Prefix::AddressOf, target), .. } => {
                self.target(target).map(|(place, _)| place)
            }
            Expr { span, .. } => {
                let message = "`scanf` needs the address of a variable";
                self.hir.diagnostics.error(Problem::ArgumentType, span, message).help("write `&` before it");
                None
            }
        }
    }
}

/// `options` are the flags and the width between `%` and `letter`.
fn conversion(options: &[u8], letter: u8) -> Conversion {
    let flags = options.iter().take_while(|byte| b"-0".contains(byte)).count();
    let mut width: i32 = 0;
    for digit in options[flags..].iter().filter(|byte| byte.is_ascii_digit()) {
        width = width.saturating_mul(10).saturating_add((digit - b'0').into());
    }
    Conversion {
        letter: if letter == b'i' { b'd' } else { letter },
        width: if options.contains(&b'-') { -width } else { width },
        filler: if options[..flags].contains(&b'0') { b'0' } else { b' ' },
    }
}
