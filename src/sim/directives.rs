//! The assembler's directives, most of which lay out data.

use super::assemble::{Assembler, Part, Patch};
use super::operand::{Address, Operand, operand};
use super::reader::Word;
use super::{DATA_START, Mistake};
use crate::limits;
use crate::source::{Span, printable_ascii, unquote};

const DATA_LIMIT: u32 = DATA_START + limits::DATA_BYTES as u32 + (4 << 20);
const MOST_INITIALISED_BYTES: usize = 256 << 20;

/// The directives that store a list of numbers, and the bytes that each number takes.
const LISTS: [(&str, u32); 5] = [(".byte", 1), (".half", 2), (".word", 4), (".float", 4), (".double", 8)];

/// The one operand of the directive `name`.
fn number(name: &str, span: Span, mut words: &[Word]) -> Result<u32, Mistake> {
    if !words.is_empty()
        && let Ok(Operand::Integer(value @ 0..)) = operand(&mut words)
        && words.is_empty()
    {
        return Ok(value as u32);
    }
    Err((span, format!("`{name}` takes one number, which is not negative")))
}

/// Reads the `: count` after a value off the front of `words`. Without one, the count is 1.
fn repetitions(words: &mut &[Word]) -> Result<usize, Mistake> {
    let [colon, rest @ ..] = *words else { return Ok(1) };
    if colon.text != ":" || rest.is_empty() {
        return Ok(1);
    }
    *words = rest;
    match operand(words)? {
        Operand::Integer(count @ 0..) => Ok(count as usize),
        _ => Err((colon.span, "expected a count after this".to_owned())),
    }
}

impl Assembler {
    pub fn directive(&mut self, name: &str, span: Span, words: &[Word]) -> Result<(), Mistake> {
        let list = LISTS.iter().find(|(list, _)| *list == name);
        self.open_list = list.map(|(list, _)| *list);
        if !self.in_data && (list.is_some() || matches!(name, ".ascii" | ".asciiz" | ".space")) {
            return Err((span, format!("`{name}` is in `.text`: put `.data` before it")));
        }
        match name {
            ".text" => self.in_data = false,
            ".data" | ".rdata" | ".sdata" => {
                self.in_data = true;
                self.aligns_itself = true;
                self.waiting_labels.clear();
                if !words.is_empty() {
                    self.data_address = number(name, span, words)?;
                }
                // This checks the address.
                self.advance(0, span)?;
            }
            ".globl" | ".global" => {
                if words.iter().any(|word| word.text == "main") {
                    self.main_is_global = true;
                }
            }
            ".set" | ".ent" | ".end" | ".frame" | ".mask" | ".fmask" | ".file" | ".type" | ".size" => {}
            ".align" if self.in_data => {
                let power = number(name, span, words)?.min(24);
                self.aligns_itself = power > 0;
                self.align(1 << power, span)?;
            }
            ".align" => {}
            ".space" => self.advance(number(name, span, words)?, span)?,
            ".ascii" | ".asciiz" => {
                for word in words {
                    let mut bytes =
                        unquote(&word.text, '"').ok_or((word.span, "expected a string in double quotes".to_owned()))?;
                    if name == ".asciiz" {
                        bytes.push(0);
                    }
                    self.store(&bytes, span)?;
                }
            }
            _ => {
                let Some(&(_, size)) = list else {
                    let shown = printable_ascii(name);
                    return Err((span, format!("`{shown}` is not a directive that the simulator knows")));
                };
                self.align(if self.aligns_itself { size } else { 1 }, span)?;
                self.list(name, size as usize, words)?;
            }
        }
        Ok(())
    }

    /// Values, each of which may be followed by `: count`.
    fn list(&mut self, name: &str, size: usize, mut words: &[Word]) -> Result<(), Mistake> {
        while let Some(&Word { span, .. }) = words.first() {
            let value = operand(&mut words)?;
            let count = repetitions(&mut words)?;
            let real = |real: f64| if size == 8 { real.to_bits() } else { (real as f32).to_bits().into() };
            let (bits, label) = match (name, value) {
                (".float" | ".double", Operand::Integer(value)) => (real(value.into()), None),
                (".float" | ".double", Operand::Real(value)) => (real(value), None),
                (_, Operand::Integer(value)) => (value as u64, None),
                (".word", Operand::Address(Address { label: Some(label), offset, base: None })) if count == 1 => {
                    (0, Some((label, offset)))
                }
                _ => return Err((span, format!("`{name}` cannot hold this"))),
            };
            // Memory starts as zeros, so those need no storing.
            if bits == 0 && label.is_none() {
                self.advance(u32::try_from(count * size).unwrap_or(u32::MAX), span)?;
                continue;
            }
            if count * size > MOST_INITIALISED_BYTES {
                return Err((span, "this is past the limit of 256 MiB for one repeated value".to_owned()));
            }
            self.store(&bits.to_le_bytes()[..size].repeat(count), span)?;
            if let Some(((label, span), addend)) = label {
                let index = self.image.data.len() - 1;
                let part = Part::Word(self.image.data[index].1.len() - 4);
                self.patches.push(Patch { index, part, label: label.to_owned(), span, addend });
            }
        }
        Ok(())
    }

    /// Pads the data to a multiple of `size`. The labels that wait for data move along.
    fn align(&mut self, size: u32, span: Span) -> Result<(), Mistake> {
        // They are set aside, since `advance` would forget them.
        let waiting = std::mem::take(&mut self.waiting_labels);
        let padding = self.data_address.wrapping_neg() % size;
        self.advance(padding, span)?;
        for label in &waiting {
            self.labels.insert(label.clone(), self.data_address);
        }
        self.waiting_labels = waiting;
        Ok(())
    }

    fn advance(&mut self, bytes: u32, span: Span) -> Result<(), Mistake> {
        let end = self.data_address.saturating_add(bytes);
        if self.data_address < DATA_START || end > DATA_LIMIT {
            self.data_address = self.data_address.clamp(DATA_START, DATA_LIMIT);
            return Err((span, "data must lie from 0x10000000 on, within the limit of 1 GiB".to_owned()));
        }
        self.waiting_labels.clear();
        self.data_address = end;
        self.image.data_end = self.image.data_end.max(end);
        Ok(())
    }

    fn store(&mut self, bytes: &[u8], span: Span) -> Result<(), Mistake> {
        let address = self.data_address;
        self.advance(bytes.len() as u32, span)?;
        match self.image.data.last_mut() {
            Some((start, piece)) if *start + piece.len() as u32 == address => piece.extend(bytes),
            _ => self.image.data.push((address, bytes.to_vec())),
        }
        Ok(())
    }
}
