//! Lays out the data segment.

use rustc_hash::FxHashMap;

use super::assemble::{Assembler, Part, Patch};
use super::dialect::Simulator::{Mars, Spim};
use super::isa::{Op, Trouble};
use super::operand::{Address, Operand};
use super::scan::Word;
use super::{DATA_START, DataLabel, Mistake, address_of, literal};
use crate::limits;
use crate::source::Span;

/// Where both simulators start `.data`. What lies below is for `.extern`.
const FIRST_ADDRESS: u32 = 0x1001_0000;
const DATA_LIMIT: u32 = DATA_START + limits::DATA_BYTES as u32 + (4 << 20);
const MOST_INITIALISED_BYTES: usize = 256 << 20;

/// The directives that store a list, and the bytes that each item is aligned to.
pub const LISTS: [(&str, u32); 7] =
    [(".word", 4), (".half", 2), (".byte", 1), (".float", 4), (".double", 8), (".ascii", 1), (".asciiz", 1)];

pub struct DataSegment {
    pub address: u32,
    pub extern_address: u32,
    /// Labels of data that has not come yet. They move if it has to be aligned.
    pub waiting_labels: Vec<String>,
    pub aligns_itself: bool,
    /// The last of [`LISTS`]. MARS lets it go on over further lines.
    open_list: (&'static str, u32),
    initialised_bytes: usize,
    /// The directive of each list that follows a label, by its address.
    directives: FxHashMap<u32, &'static str>,
}

impl Default for DataSegment {
    fn default() -> DataSegment {
        DataSegment {
            address: FIRST_ADDRESS,
            extern_address: DATA_START,
            waiting_labels: Vec::new(),
            aligns_itself: true,
            open_list: LISTS[0],
            initialised_bytes: 0,
            directives: FxHashMap::default(),
        }
    }
}

impl Assembler<'_> {
    /// Keeps the labels of the data, for the debugger.
    pub fn keep_data_labels(&mut self) {
        let end = self.image.data_end.max(self.data.extern_address);
        let mut labels: Vec<_> = self.labels.iter().map(|(name, &address)| (address, name)).collect();
        labels.retain(|(address, _)| (DATA_START..end).contains(address));
        labels.sort_unstable();
        for (index, &(start, name)) in labels.iter().enumerate() {
            let mut next = labels.get(index + 1).map_or(end, |&(next, _)| next);
            if start < self.data.extern_address {
                next = next.min(self.data.extern_address);
            }
            let directive = self.data.directives.get(&start).copied();
            self.image.data_labels.push(DataLabel { name: name.clone(), extent: start..next, directive });
        }
    }

    pub fn continue_list(&mut self, words: &[Word]) -> Result<(), Mistake> {
        self.dialect.not_in(Spim, words[0].span, "a list that goes on over lines", "repeat its directive")?;
        self.list(self.data.open_list, words[0].span, words)
    }

    pub fn list(&mut self, (name, size): (&'static str, u32), span: Span, mut words: &[Word]) -> Result<(), Mistake> {
        self.data.open_list = (name, size);
        if words.is_empty() {
            return self.dialect.not_in(Spim, span, &format!("`{name}` without a value on its line"), "");
        }
        if self.in_data && self.data.aligns_itself {
            self.align(size, span)?;
        }
        if !self.data.waiting_labels.is_empty() {
            self.data.directives.insert(self.data.address, name);
        }
        let mut is_first = true;
        while let Some(first) = words.first() {
            let is_text = name.starts_with(".ascii");
            let mut unread = self.operands(first.span, if is_text { &words[1..] } else { words });
            let value = if is_text { None } else { Some(unread.operand()?) };
            // A value may be followed by `: count`.
            let mut count = 1;
            if unread.take(":") {
                let colon = unread.last;
                let Operand::Integer(given @ 0..) = unread.operand()? else {
                    return Err((colon, "expected a count after this".to_owned()));
                };
                if is_text || !is_first || !unread.words.is_empty() {
                    self.dialect.not_in(Mars, colon, "a count here", "`value : count` needs a line of its own")?;
                }
                count = given as usize;
            }
            (words, is_first) = (&words[words.len() - unread.words.len()..], false);
            match value {
                Some(value) => self.store_number(name, size as usize, value, count, first)?,
                None => {
                    let mut bytes = literal::string(first, self.dialect)?;
                    bytes.extend((name == ".asciiz").then_some(0));
                    self.store(&bytes, count, first.span)?;
                }
            }
        }
        Ok(())
    }

    fn store_number(
        &mut self,
        name: &str,
        size: usize,
        value: Operand,
        count: usize,
        word: &Word,
    ) -> Result<(), Mistake> {
        let span = word.span;
        let is_real = matches!(name, ".float" | ".double");
        let real = |real: f64| if size == 8 { real.to_bits() } else { (real as f32).to_bits().into() };
        let bits = match value {
            Operand::Integer(value) if is_real => {
                self.dialect.not_in(Spim, span, "a float without a point", "write it as `3.0`")?;
                // The numeral may be too long for an integer.
                real(word.text.parse().unwrap_or(value.into()))
            }
            Operand::Real(value) if is_real => real(value),
            Operand::Integer(value) => value as u64,
            Operand::Address(address @ Address { base: None, .. }) if !is_real && count == 1 => {
                return self.store_label(address, size, span);
            }
            _ => return Err((span, format!("`{name}` cannot hold this"))),
        };
        if self.in_data {
            return self.store(&bits.to_le_bytes()[..size], count, span);
        }
        (0..count).try_for_each(|_| self.store_in_text(bits as i32, span))
    }

    fn store_label(&mut self, address: Address, size: usize, span: Span) -> Result<(), Mistake> {
        if address.has_offset {
            self.dialect.in_neither(span, "an offset from a label in data", "")?;
        }
        let (index, part) = if self.in_data {
            // Not zeros, which would not be stored.
            self.store(&[u8::MAX], size, span)?;
            let index = self.image.data.len() - 1;
            (index, Part::Data { start: self.image.data[index].1.len() - size, size })
        } else {
            self.store_in_text(-1, span)?;
            (self.image.words_in_text.len() - 1, Part::WordInText)
        };
        let label = address.label.map(|(name, _)| name.to_owned()).unwrap_or_default();
        self.patches.push(Patch { index, part, label, span, addend: address.offset });
        Ok(())
    }

    /// The word 0 is a `nop`. Any other can be loaded, but is not decoded.
    pub fn store_in_text(&mut self, value: i32, span: Span) -> Result<(), Mistake> {
        const MOST_WORDS: usize = 1 << 20;
        if self.image.words_in_text.len() == MOST_WORDS {
            return Err((span, "this is past the limit of 4 MiB of data in `.text`".to_owned()));
        }
        self.image.words_in_text.push((address_of(self.image.instructions.len()) as u32, value.to_le_bytes()));
        if value == 0 {
            self.emit(Op::Sll, 0, 0, 0, 0)
        } else {
            self.emit_trouble(Trouble::Data)
        }
        Ok(())
    }

    /// Pads the data to a multiple of `size`. The labels that wait for data move along.
    pub fn align(&mut self, size: u32, span: Span) -> Result<(), Mistake> {
        let padding = self.data.address.wrapping_neg() % size;
        if padding == 0 {
            return Ok(());
        }
        // They are set aside, since `advance` would forget them.
        let waiting = std::mem::take(&mut self.data.waiting_labels);
        self.advance(padding, span)?;
        for label in &waiting {
            self.labels.insert(label.clone(), self.data.address);
        }
        self.data.waiting_labels = waiting;
        Ok(())
    }

    pub fn advance(&mut self, bytes: u32, span: Span) -> Result<(), Mistake> {
        let end = self.data.address.saturating_add(bytes);
        if self.data.address < DATA_START || end > DATA_LIMIT {
            self.data.address = FIRST_ADDRESS;
            return Err((span, "data must lie from 0x10000000 on, within the limit of 1 GiB".to_owned()));
        }
        self.data.waiting_labels.clear();
        self.data.address = end;
        self.image.data_end = self.image.data_end.max(end);
        Ok(())
    }

    fn store(&mut self, bytes: &[u8], count: usize, span: Span) -> Result<(), Mistake> {
        let (address, size) = (self.data.address, bytes.len().saturating_mul(count));
        self.advance(u32::try_from(size).unwrap_or(u32::MAX), span)?;
        if let Some(simulator) = self.dialect.like
            && u64::from(self.data.address - DATA_START) > self.image.limits.first_data
        {
            let room = self.image.limits.first_data.saturating_sub((FIRST_ADDRESS - DATA_START).into());
            return Err((span, format!("this is past the {room} bytes that {} has for `.data`", simulator.name())));
        }
        // Memory starts as zeros, so a run of those needs no storing.
        if count > 1 && bytes.iter().all(|&byte| byte == 0) {
            return Ok(());
        }
        self.data.initialised_bytes += size;
        if self.data.initialised_bytes > MOST_INITIALISED_BYTES {
            return Err((span, "this is past the limit of 256 MiB of data that is not zero".to_owned()));
        }
        match self.image.data.last_mut() {
            Some((start, piece)) if *start + piece.len() as u32 == address => piece.extend(bytes.repeat(count)),
            _ => self.image.data.push((address, bytes.repeat(count))),
        }
        Ok(())
    }
}
