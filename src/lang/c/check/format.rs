//! Takes apart the format of a `printf` or a `scanf`, if it is a string literal.
//!
//! Each conversion then becomes a call of its own, so a program carries only those that it uses.

use super::Checker;
use super::convert::{Purpose, Value};
use crate::lang::builder::counted;
use crate::lang::c::ast::ExprId;
use crate::lang::c::types::Ty;
use crate::source::{Problem, Span, printable_ascii};

/// Flag number n has the value 256 << n, as in `printf.c`. The bits below are for the letter.
const FLAGS: &[u8] = b"-+ #0";
const FIRST_FLAG: i32 = 256;

pub enum Piece {
    Text(Vec<u8>),
    Conversion(Conversion),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Amount {
    Missing,
    Given(i32),
    /// `*`. In `scanf` that means that nothing is stored.
    Star,
}

pub struct Conversion {
    /// As it is written.
    pub text: String,
    pub flags: i32,
    pub width: Amount,
    pub precision: Amount,
    /// The size of an integer, in bytes.
    pub bytes: u32,
    /// Whether it has `l` or `L`.
    pub is_long: bool,
    pub letter: u8,
    /// For `scanf`.
    pub is_stored: bool,
    /// What follows the `[` of `%[a-z]`, with the `]`.
    pub set: Vec<u8>,
}

impl Conversion {
    pub fn is_real(&self) -> bool {
        b"aefg".contains(&self.letter.to_ascii_lowercase())
    }
}

/// The format of a call.
pub enum Format {
    Pieces(Vec<Piece>),
    /// The library has to read it at run time.
    Computed(Value),
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take(&mut self, wanted: &[u8]) -> bool {
        self.0.strip_prefix(wanted).inspect(|rest| self.0 = rest).is_some()
    }

    fn amount(&mut self) -> Amount {
        let mut amount = if self.take(b"*") { return Amount::Star } else { Amount::Missing };
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0 {
            let before = if let Amount::Given(before) = amount { before } else { 0 };
            amount = Amount::Given(before.saturating_mul(10).saturating_add((digit - b'0').into()));
            self.0 = rest;
        }
        amount
    }

    /// What follows a `%`. `None` if it is no conversion.
    fn conversion(&mut self, reads: bool) -> Option<Conversion> {
        let start = self.0;
        let is_stored = !(reads && self.take(b"*"));
        let mut flags = 0;
        while let Some(number) = FLAGS.iter().position(|flag| !reads && self.0.first() == Some(flag)) {
            flags |= FIRST_FLAG << number;
            self.0 = &self.0[1..];
        }
        let width = self.amount();
        let precision = match !reads && self.take(b".") {
            true => Some(self.amount()).filter(|&given| given != Amount::Missing).unwrap_or(Amount::Given(0)),
            false => Amount::Missing,
        };
        // `I64` is how Windows spells `ll`.
        const SIZES: [(&str, u32); 9] =
            [("hh", 1), ("h", 2), ("ll", 8), ("l", 4), ("L", 8), ("j", 8), ("z", 4), ("t", 4), ("I64", 8)];
        let (size, bytes) = SIZES.into_iter().find(|(size, _)| self.take(size.as_bytes())).unwrap_or(("", 4));
        let (&letter, rest) = self.0.split_first()?;
        let mut set_length = 0;
        if reads && letter == b'[' {
            // A `]` that comes first is a member.
            let first = usize::from(rest.first() == Some(&b'^')) + 1;
            set_length = first + rest.get(first..)?.iter().position(|&byte| byte == b']')? + 1;
        } else if !b"diuoxXcspnaAeEfFgG%".contains(&letter) || reads && width == Amount::Star {
            return None;
        }
        let set = rest[..set_length].to_vec();
        self.0 = &rest[set_length..];
        let text = printable_ascii(&format!("%{}", String::from_utf8_lossy(&start[..start.len() - self.0.len()])));
        let is_long = size.starts_with(['l', 'L']);
        Some(Conversion { text, flags, width, precision, bytes, is_long, letter, is_stored, set })
    }
}

impl Checker<'_> {
    /// `reads` says that it is for `scanf`.
    pub(super) fn format(&mut self, name: Span, expr: ExprId, number: usize, reads: bool) -> Option<Format> {
        let span = self.unit.ast.exprs[expr].span;
        let value = match self.string_bytes(expr) {
            Some(bytes) => {
                let pieces = self.pieces(&bytes, span, reads);
                // Only the library's own loop counts characters as it goes.
                if !pieces.iter().any(|piece| matches!(piece, Piece::Conversion(Conversion { letter: b'n', .. }))) {
                    return Some(Format::Pieces(pieces));
                }
                let string = self.string(bytes, span);
                self.pointer_into(string, Ty::CHAR)
            }
            None => self.value(expr)?,
        };
        if self.types.target(value.ty).is_none() {
            let place = if number == 1 { "its first argument" } else { "its format" };
            let error =
                self.misuse(Problem::FormatString, name, &format!("needs a string in double quotes as {place}"));
            return error.help("only in C0 does it take bare values: `--lang c0` chooses that").none();
        }
        let text = self.text_type();
        self.converted_for(Purpose::Argument(name, number, text), value, text).map(Format::Computed)
    }

    /// `const char *`
    pub(super) fn text_type(&mut self) -> Ty {
        let mut character = Ty::CHAR;
        character.is_const = true;
        self.pointer_to(character)
    }

    fn pieces(&mut self, format: &[u8], span: Span, reads: bool) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut text = Vec::new();
        // As any C string, it ends at its first zero.
        let mut rest = format.split(|&byte| byte == 0).next().unwrap_or_default();
        while let Some((&first, after)) = rest.split_first() {
            rest = after;
            if first != b'%' {
                text.push(first);
                continue;
            }
            let mut reader = Reader(after);
            let Some(conversion) = reader.conversion(reads) else {
                let warning = self.warning(Problem::FormatConversion, span, "this has a `%` that starts no conversion");
                let is_precision = reads && reader.0.starts_with(b".");
                warning.help(if is_precision { "`scanf` takes no precision" } else { "`%%` stands for a `%`" });
                // The C library prints nothing for one at the very end.
                text.extend((!after.is_empty()).then_some(b'%'));
                continue;
            };
            rest = reader.0;
            if conversion.letter == b'%' {
                // To `scanf` that is white space, if any, and then a `%`.
                text.extend(if reads { &b" %"[..] } else { b"%" });
            } else {
                pieces.push(Piece::Text(std::mem::take(&mut text)));
                pieces.push(Piece::Conversion(conversion));
            }
        }
        pieces.push(Piece::Text(text));
        pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
        pieces
    }

    pub(super) fn check_count(&mut self, name: Span, wanted: usize, given: usize) -> Option<()> {
        let message = format!("the format asks for {}, but is given {given}", counted(wanted, "value"));
        if given < wanted {
            return self.error(Problem::FormatCount, name, message).none();
        }
        if given > wanted {
            self.warning(Problem::FormatCount, name, message);
        }
        Some(())
    }

    /// The conversion that suits a number of this type. `scanf` needs to know its size exactly.
    pub(super) fn conversion_for(&self, ty: Ty, reads: bool) -> Option<&'static str> {
        Some(match (self.types.is_real(ty), self.bytes(ty)) {
            _ if !self.types.is_number(ty) => return None,
            (true, 8) if reads => "%lf",
            (true, _) => "%f",
            (false, 8) => "%lld",
            (false, 2) if reads => "%hd",
            (false, 1) if reads => "%c",
            (false, _) => "%d",
        })
    }
}
