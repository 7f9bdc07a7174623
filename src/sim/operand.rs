//! The operands of an instruction.

use super::Mistake;
use super::isa::{self, F0};
use super::reader::Word;
use crate::source::{Span, printable_ascii, unquote};

#[derive(Clone, Copy)]
pub enum Operand<'w> {
    Register(u8),
    FloatRegister(u8),
    Integer(i32),
    Real(f64),
    Address(Address<'w>),
}

/// `label+offset(base)`, any part of which may be missing.
#[derive(Clone, Copy)]
pub struct Address<'w> {
    pub label: Option<(&'w str, Span)>,
    pub offset: i32,
    pub base: Option<u8>,
}

fn integer(text: &str) -> Option<i32> {
    if let Some([byte]) = unquote(text, '\'').as_deref() {
        return Some((*byte).into());
    }
    let unsigned = text.trim_start_matches('+');
    let (negative, digits) = match unsigned.strip_prefix('-') {
        Some(digits) => (true, digits),
        None => (false, unsigned),
    };
    let magnitude = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok()?,
        None => digits.parse::<u32>().ok()?,
    };
    let value = if negative { -i64::from(magnitude) } else { magnitude.into() };
    // A number from 2^31 up is taken for its bits.
    if value >= i32::MIN.into() { Some(value as i32) } else { None }
}

fn real(text: &str) -> Option<f64> {
    // Rust would also parse `inf`, and an integer that is too large.
    if text.contains(['.', 'e', 'E']) { text.parse().ok() } else { None }
}

pub fn is_label(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '.' | '$'))
        && text.chars().all(|each| each.is_alphanumeric() || matches!(each, '_' | '.' | '$'))
}

/// Reads one operand off the front of `words`, which is not empty.
pub fn operand<'w>(words: &mut &'w [Word]) -> Result<Operand<'w>, Mistake> {
    let Word { text, span } = &words[0];
    let unknown = || (*span, format!("`{}` is not a register, a 32-bit number or a label", printable_ascii(text)));
    if let Some(number) = text.strip_prefix('$').and_then(isa::register) {
        *words = &words[1..];
        return Ok(if number >= F0 { Operand::FloatRegister(number) } else { Operand::Register(number) });
    }
    let mut address = Address { label: None, offset: 0, base: None };
    if text != "(" {
        *words = &words[1..];
        let (label, sum) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        if let Some(value) = integer(text) {
            address.offset = value;
        } else if is_label(label) {
            address.label = Some((label, *span));
            address.offset = label_offset(sum, words).ok_or_else(unknown)?;
        } else {
            return real(text).map(Operand::Real).ok_or_else(unknown);
        }
    }
    match *words {
        [open, base, close, rest @ ..] if open.text == "(" && close.text == ")" => {
            let number = base.text.strip_prefix('$').and_then(isa::register).filter(|&number| number < F0);
            address.base = Some(number.ok_or((base.span, "expected a register".to_owned()))?);
            *words = rest;
        }
        [open, ..] if open.text == "(" => return Err((open.span, "expected a register and `)` after this".to_owned())),
        _ if address.label.is_none() => return Ok(Operand::Integer(address.offset)),
        _ => {}
    }
    Ok(Operand::Address(address))
}

/// The `+4` after a label. It may have spaces around its sign, and so run on into `words`.
fn label_offset(attached: &str, words: &mut &[Word]) -> Option<i32> {
    let mut sum = attached.to_owned();
    while let Some((next, rest)) = words.split_first() {
        let goes_on = match sum.as_str() {
            "" => next.text.starts_with('+') || next.text == "-",
            "+" | "-" => true,
            _ => false,
        };
        if !goes_on {
            break;
        }
        sum.push_str(&next.text);
        *words = rest;
    }
    if sum.is_empty() { Some(0) } else { integer(&sum) }
}
