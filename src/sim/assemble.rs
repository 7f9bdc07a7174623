//! A one-pass assembler with backpatching: where a label's address is needed, it is filled in at the end.

use rustc_hash::FxHashMap;

use super::isa::{DISCARD, Instruction, Op};
use super::operand::{is_label, operand};
use super::reader::{self, Statement, label_words};
use super::{Image, Mistake, TEXT_START};
use crate::source::{Diagnostics, Problem, Source, Span, closest, non_ascii_hint, printable_ascii};

/// Where MARS starts `.data`.
const FIRST_DATA_ADDRESS: u32 = 0x1001_0000;

/// Which part of a label's address is wanted.
#[derive(Clone, Copy)]
pub enum Part {
    /// The index of an instruction.
    Target,
    /// For `lui` and `ori`.
    High,
    Low,
    /// For `lui` and a signed offset.
    HighForOffset,
    Offset,
    /// A word of data, at this byte of its piece.
    Word(usize),
}

impl Part {
    pub fn of(self, address: i32) -> i32 {
        match self {
            Part::Target => address.wrapping_sub(TEXT_START as i32) / 4,
            Part::High => (address as u32 >> 16) as i32,
            Part::Low => address & 0xffff,
            // The offset is signed, so a low half from 0x8000 up needs a high half that is one more.
            Part::HighForOffset => Part::High.of(address.wrapping_add(0x8000)),
            Part::Offset => (address as i16).into(),
            Part::Word(_) => address,
        }
    }
}

pub struct Patch {
    /// Of the instruction, or of the piece of data.
    pub index: usize,
    pub part: Part,
    pub label: String,
    pub span: Span,
    pub addend: i32,
}

#[derive(Default)]
pub struct Assembler {
    pub image: Image,
    pub patches: Vec<Patch>,
    pub labels: FxHashMap<String, u32>,
    /// Labels of data that has not come yet. They move if it has to be aligned.
    pub waiting_labels: Vec<String>,
    pub in_data: bool,
    pub data_address: u32,
    pub aligns_itself: bool,
    /// The last directive that stores numbers. MARS lets its list go on over further lines.
    pub open_list: Option<&'static str>,
    pub main_is_global: bool,
    pub lines: (u32, u32),
}

pub fn assemble(source: &Source, diagnostics: &mut Diagnostics) -> Option<Image> {
    let mut assembler = Assembler { data_address: FIRST_DATA_ADDRESS, aligns_itself: true, ..Assembler::default() };
    let report = |diagnostics: &mut Diagnostics, (span, message): Mistake| {
        diagnostics.error(Problem::BadAssembly, span, message).help = non_ascii_hint(source.slice(span));
    };
    reader::read(source, &mut |statement| {
        if diagnostics.is_past_shown() {
            return;
        }
        let outcome = match statement {
            Ok(statement) => assembler.statement(statement),
            Err(mistake) => Err(mistake),
        };
        if let Err(mistake) = outcome {
            report(diagnostics, mistake);
        }
    });
    for patch in std::mem::take(&mut assembler.patches) {
        if diagnostics.is_past_shown() {
            break;
        }
        if let Err(mistake) = assembler.patch(&patch) {
            report(diagnostics, mistake);
        }
    }
    if assembler.image.instructions.is_empty() && !diagnostics.has_errors() {
        report(diagnostics, (Span::default(), "the file has no instructions".to_owned()));
    }
    assembler.emit(Op::End, 0, 0, 0, 0);
    assembler.image.main = assembler.global_main();
    if diagnostics.has_errors() { None } else { Some(assembler.image) }
}

impl Assembler {
    /// The index of the instruction at `main`, if that label is global and is in the text.
    fn global_main(&self) -> Option<usize> {
        if !self.main_is_global {
            return None;
        }
        let address = *self.labels.get("main")?;
        let index = Part::Target.of(address as i32) as usize;
        if index < self.image.instructions.len() { Some(index) } else { None }
    }

    fn statement(&mut self, (words, lines): Statement) -> Result<(), Mistake> {
        self.lines = lines;
        let (labels, words) = words.split_at(label_words(words));
        for label in labels.iter().step_by(2) {
            self.define(&label.text, label.span)?;
        }
        let Some((first, mut rest)) = words.split_first() else { return Ok(()) };
        if first.text.starts_with('.') && !first.text[1..].starts_with(|next: char| next.is_ascii_digit()) {
            return self.directive(&first.text, first.span, rest);
        }
        if self.in_data {
            // The line may go on with the list of numbers before it, unless it names a register.
            let has_register = words.iter().any(|word| word.text.starts_with('$'));
            return match self.open_list {
                Some(list) if !has_register => self.directive(list, first.span, words),
                _ => Err((first.span, "this is in `.data`: put `.text` before the instructions".to_owned())),
            };
        }
        let mut operands = smallvec::SmallVec::<[_; 3]>::new();
        while !rest.is_empty() {
            operands.push(operand(&mut rest)?);
        }
        let name = first.text.to_ascii_lowercase();
        if self.instruction(&name, &operands).is_some() {
            return Ok(());
        }
        let shown = printable_ascii(&first.text);
        if Assembler::knows(&name) {
            Err((first.span, format!("`{shown}` does not take these operands")))
        } else {
            Err((first.span, format!("`{shown}` is not an instruction that the simulator knows")))
        }
    }

    fn define(&mut self, label: &str, span: Span) -> Result<(), Mistake> {
        if !is_label(label) {
            return Err((span, format!("`{}` cannot be a label", printable_ascii(label))));
        }
        let address =
            if self.in_data { self.data_address } else { TEXT_START + 4 * self.image.instructions.len() as u32 };
        if self.labels.insert(label.to_owned(), address).is_some() {
            return Err((span, format!("the label `{}` is defined twice", printable_ascii(label))));
        }
        if self.in_data {
            self.waiting_labels.push(label.to_owned());
        }
        Ok(())
    }

    pub fn emit(&mut self, op: Op, d: u8, s: u8, t: u8, imm: i32) {
        self.image.instructions.push(Instruction { op, d: if d == 0 { DISCARD } else { d }, s, t, imm });
        self.image.lines.push(self.lines);
    }

    fn patch(&mut self, &Patch { index, part, ref label, span, addend }: &Patch) -> Result<(), Mistake> {
        let Some(&address) = self.labels.get(label) else {
            let meant = closest(label, self.labels.keys().map(String::as_str))
                .map(|meant| format!("; did you mean `{meant}`?"));
            let what = if label.starts_with('$') { "a register or a label" } else { "a label" };
            return Err((span, format!("`{}` is not {what}{}", printable_ascii(label), meant.unwrap_or_default())));
        };
        let value = part.of((address as i32).wrapping_add(addend));
        match part {
            Part::Word(byte) => self.image.data[index].1[byte..byte + 4].copy_from_slice(&value.to_le_bytes()),
            Part::Target if value as usize > self.image.instructions.len() => {
                return Err((span, format!("`{}` labels data, so nothing can jump to it", printable_ascii(label))));
            }
            _ => self.image.instructions[index].imm = value,
        }
        Ok(())
    }
}
