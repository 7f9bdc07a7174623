//! The operands of an instruction or a directive, by recursive descent.

use rustc_hash::FxHashMap;

use super::dialect::Dialect;
use super::dialect::Simulator::{Mars, Spim};
use super::isa::{self, AT, F0};
use super::scan::Word;
use super::{Mistake, literal};
use crate::source::{Span, printable_ascii};

#[derive(Clone, Copy)]
pub enum Operand<'w> {
    Register(u8),
    FloatRegister(u8),
    Integer(i32),
    Real(f64),
    Address(Address<'w>),
}

/// `label+offset(base)`, any part of which may be missing.
#[derive(Clone, Copy, Default)]
pub struct Address<'w> {
    pub label: Option<(&'w str, Span)>,
    pub offset: i32,
    /// MARS tells `0($sp)` from `($sp)`.
    pub has_offset: bool,
    pub base: Option<u8>,
}

impl Address<'_> {
    pub fn absolute(offset: i32) -> Self {
        Address { offset, has_offset: true, ..Address::default() }
    }
}

pub fn is_label(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '.' | '$'))
        && text.chars().all(|each| each.is_alphanumeric() || matches!(each, '_' | '.' | '$'))
}

pub fn is_register(word: &Word) -> bool {
    word.text.strip_prefix('$').and_then(isa::register).is_some()
}

/// A label may start with `$`, so `$t10` has been read as one. That explains operands which do not fit.
pub fn unknown_register(operands: &[Operand]) -> Option<Mistake> {
    operands.iter().find_map(|operand| match *operand {
        Operand::Address(Address { label: Some((name, span)), .. }) if name.starts_with('$') => {
            Some((span, format!("`{}` is not a register", printable_ascii(name))))
        }
        _ => None,
    })
}

/// No file means to nest its parentheses deeper.
const DEEPEST_EXPRESSION: usize = 100;

/// The words of a line that are still to be read.
pub struct Operands<'w, 'a> {
    pub words: &'w [Word<'w>],
    pub dialect: &'a Dialect,
    /// What `N = 4` has defined.
    pub constants: &'a FxHashMap<String, i32>,
    /// spim needs `.set noat` first.
    pub may_name_at: bool,
    /// Where to report that something is missing.
    pub last: Span,
}

impl<'w> Operands<'w, '_> {
    fn next(&mut self) -> Result<&'w Word<'w>, Mistake> {
        let (first, rest) =
            self.words.split_first().ok_or((self.last, "something is missing after this".to_owned()))?;
        (self.words, self.last) = (rest, first.span);
        Ok(first)
    }

    /// Reads the next word if it is this one.
    pub fn take(&mut self, text: &str) -> bool {
        self.words.first().is_some_and(|first| first.text == text) && self.next().is_ok()
    }

    pub fn operand(&mut self) -> Result<Operand<'w>, Mistake> {
        if let Some(signed) =
            self.words.first().filter(|first| first.text.starts_with('+') && !first.text.contains('.'))
        {
            self.dialect.not_in(Spim, signed.span, "a `+` before an integer", "")?;
        }
        let mut address = match self.words {
            [first, ..] if is_register(first) => {
                let number = self.register()?;
                return Ok(if number >= F0 { Operand::FloatRegister(number) } else { Operand::Register(number) });
            }
            // What a compiler prints for a value that got no register.
            [dollar, number, ..] if dollar.text == "$" && number.is_glued && number.text.starts_with('-') => {
                return Err((dollar.span, format!("`${}` is not a register", printable_ascii(&number.text))));
            }
            [open, base, ..] if open.text == "(" && base.text.starts_with('$') => Address::default(),
            [first, ..] if literal::integer(first, self.dialect).is_none() => {
                match literal::real(first, self.dialect)? {
                    Some(value) => return self.next().map(|_| Operand::Real(value)),
                    None => self.sum(0)?,
                }
            }
            _ => self.sum(0)?,
        };
        if !self.take("(") {
            return Ok(if address.label.is_none() {
                Operand::Integer(address.offset)
            } else {
                Operand::Address(address)
            });
        }
        let open = self.last;
        address.base = Some(self.register()?).filter(|&number| number < F0);
        if address.base.is_none() || !self.take(")") {
            return Err((open, "expected a register and `)` after this".to_owned()));
        }
        Ok(Operand::Address(address))
    }

    fn register(&mut self) -> Result<u8, Mistake> {
        let Word { text, span, .. } = self.next()?;
        let number = text.strip_prefix('$').and_then(isa::register).ok_or((*span, "expected a register".to_owned()))?;
        if matches!(&**text, "$s8" | "$kt0" | "$kt1") {
            self.dialect.not_in(Mars, *span, "this name of a register", "write `$fp`, `$k0` or `$k1`")?;
        } else if number == AT && !self.may_name_at {
            self.dialect.not_in(Spim, *span, "`$at` without `.set noat`", "it is the assembler's own")?;
        }
        Ok(number)
    }

    /// Terms that are added or subtracted. One may be a label.
    fn sum(&mut self, depth: usize) -> Result<Address<'w>, Mistake> {
        let mut sum = self.product(depth)?;
        while let Some(Word { text, span, is_glued }) = self.words.first() {
            let follows_label = sum.label.is_some() && !sum.has_offset;
            let is_minus = match text.as_bytes() {
                [b'+'] | [b'-'] => self.next()?.text == "-",
                // The scanner has taken the operator for the sign of a number.
                [b'+', ..] if *is_glued || follows_label => false,
                [b'-', ..] if *is_glued && follows_label => {
                    self.dialect.in_neither(*span, "`label-4`", "write `label+-4`")?;
                    false
                }
                [b'-', ..] if *is_glued => false,
                _ => break,
            };
            if is_minus || !follows_label {
                self.dialect.not_in(Mars, *span, "arithmetic, but for `label+4`", "")?;
            }
            let term = self.product(depth)?;
            if term.label.is_some() && (is_minus || sum.label.is_some()) {
                return Err((self.last, "a label can only be added to a number".to_owned()));
            }
            let change = if is_minus { term.offset.wrapping_neg() } else { term.offset };
            sum = Address { label: sum.label.or(term.label), ..Address::absolute(sum.offset.wrapping_add(change)) };
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Address<'w>, Mistake> {
        let mut product = self.factor(depth)?;
        while self.words.first().is_some_and(|next| matches!(&*next.text, "*" | "/")) {
            let operator = self.next()?;
            self.dialect.not_in(Mars, operator.span, "arithmetic, but for `label+4`", "")?;
            let factor = self.factor(depth)?;
            let value = match &*operator.text {
                _ if product.label.is_some() || factor.label.is_some() => None,
                "*" => Some(product.offset.wrapping_mul(factor.offset)),
                _ => product.offset.checked_div(factor.offset),
            };
            product = Address::absolute(value.ok_or((operator.span, "this cannot be worked out".to_owned()))?);
        }
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Result<Address<'w>, Mistake> {
        let word = self.next()?;
        if let Some(value) = literal::integer(word, self.dialect).or_else(|| self.constants.get(&*word.text).copied()) {
            return Ok(Address::absolute(value));
        }
        match &*word.text {
            "(" | "-" | "+" if depth == DEEPEST_EXPRESSION => Err((word.span, "this is nested too deeply".to_owned())),
            "(" => {
                self.dialect.not_in(Mars, word.span, "arithmetic, but for `label+4`", "")?;
                let inner = self.sum(depth + 1)?;
                if self.take(")") { Ok(inner) } else { Err((word.span, "this is never closed".to_owned())) }
            }
            "-" | "+"
                if !self.words.first().is_some_and(|next| next.is_glued && !next.text.starts_with(['+', '-'])) =>
            {
                Err((word.span, "a sign must stand right before its number".to_owned()))
            }
            sign @ ("-" | "+") => match self.factor(depth + 1)? {
                Address { label: None, offset, .. } => {
                    Ok(Address::absolute(if sign == "-" { offset.wrapping_neg() } else { offset }))
                }
                _ => Err((word.span, "a label cannot have a sign".to_owned())),
            },
            name if is_label(name) && !is_register(word) => {
                Ok(Address { label: Some((name, word.span)), ..Address::default() })
            }
            other => {
                Err((word.span, format!("`{}` is not a register, a 32-bit number or a label", printable_ascii(other))))
            }
        }
    }
}
