//! A one-pass assembler with backpatching: where a label's address is needed, it is filled in at the end.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::data::DataSegment;
use super::dialect::Simulator::{self, Mars, Spim};
use super::dialect::{Dialect, Limits};
use super::isa::{DISCARD, Instruction, Op, Trouble};
use super::operand::{Operand, Operands, is_label, is_register, unknown_register};
use super::scan::{Word, label_words};
use super::{Image, Mistake, TEXT_START, address_of, expand, forms, reader};
use crate::source::{Diagnostics, Problem, Source, Span, closest, non_ascii_hint, printable_ascii};

/// spim puts this many instructions of its own first, which call `main`.
const SPIM_START_UP: usize = 9;
/// A branch in spim reaches only so many instructions.
const SPIM_BRANCH_REACH: usize = 8_191;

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
    /// Data of so many bytes, at this byte of its piece.
    Data {
        start: usize,
        size: usize,
    },
    WordInText,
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
            Part::Data { .. } | Part::WordInText => address,
        }
    }
}

pub struct Patch {
    /// Of the instruction, the piece of data or the word in the text.
    pub index: usize,
    pub part: Part,
    pub label: String,
    pub span: Span,
    pub addend: i32,
}

pub struct Assembler<'a> {
    source: &'a Source,
    pub dialect: &'a Dialect,
    /// The compiler's own code need not be held against the forms that the simulators take.
    is_trusted: bool,
    pub diagnostics: Diagnostics,
    pub image: Image,
    pub patches: Vec<Patch>,
    pub labels: FxHashMap<String, u32>,
    constants: FxHashMap<String, i32>,
    pub globals: Vec<(String, Span)>,
    pub in_data: bool,
    pub data: DataSegment,
    pub may_name_at: bool,
    /// Whether a label in the text still waits for its instruction.
    pub has_open_label: bool,
    /// Whether the text was placed over spim's start-up code.
    pub starts_at_top: bool,
    pub lines: (u32, u32),
}

pub fn assemble(source: &Source, like: Option<Simulator>, diagnostics: &mut Diagnostics) -> Option<Image> {
    let dialect = Dialect::new(like);
    let (mut image, mut complaints) = Assembler::new(source, &dialect, false).finish();
    if let Some(dialect) = dialect.second_reading() {
        (image, complaints) = Assembler::new(source, &dialect, false).finish();
    }
    diagnostics.absorb(complaints);
    if diagnostics.has_errors() { None } else { Some(image) }
}

pub fn assemble_compiled(source: &Source, diagnostics: &mut Diagnostics) -> Option<Image> {
    let (image, complaints) = Assembler::new(source, &Dialect::default(), true).finish();
    diagnostics.absorb(complaints);
    if diagnostics.has_errors() { None } else { Some(image) }
}

impl<'a> Assembler<'a> {
    fn new(source: &'a Source, dialect: &'a Dialect, is_trusted: bool) -> Assembler<'a> {
        Assembler {
            source,
            dialect,
            is_trusted,
            diagnostics: Diagnostics::default(),
            image: Image { like: dialect.like, limits: Limits::of(dialect.like, source.text()), ..Image::default() },
            patches: Vec::new(),
            labels: FxHashMap::default(),
            constants: FxHashMap::default(),
            globals: Vec::new(),
            in_data: false,
            data: DataSegment::default(),
            may_name_at: false,
            has_open_label: false,
            starts_at_top: false,
            lines: (0, 0),
        }
    }

    fn finish(mut self) -> (Image, Diagnostics) {
        if self.dialect.is_like(Spim) {
            self.warn_of_non_ascii();
            (0..SPIM_START_UP).for_each(|_| self.emit(Op::End, 0, 0, 0, 0));
        }
        reader::read(self.source, &mut self);
        if self.image.instructions.iter().all(|each| each.op == Op::End) && !self.diagnostics.has_errors() {
            self.report((Span::default(), "the file has no instructions".to_owned()));
        }
        if self.dialect.is_like(Spim) {
            self.emit_trouble(Trouble::PastTheEnd);
        }
        self.emit(Op::End, 0, 0, 0, 0);
        self.backpatch();
        self.check_globals();
        self.choose_entry();
        self.keep_data_labels();
        self.image.written_for = self.dialect.written_for();
        (self.image, self.diagnostics)
    }

    pub fn report(&mut self, (span, message): Mistake) {
        self.diagnostics.error(Problem::BadAssembly, span, message).help = non_ascii_hint(self.source.slice(span));
    }

    pub fn warn(&mut self, span: Span, message: String) {
        self.diagnostics.warning(Problem::BadAssembly, span, message);
    }

    fn warn_of_non_ascii(&mut self) {
        if let Some((start, found)) = self.source.text().char_indices().find(|(_, each)| !each.is_ascii()) {
            let message = "spim 8 may hang on a character beyond ASCII, even in a comment".to_owned();
            self.warn(Span::new(start, start + found.len_utf8()), message);
        }
    }

    pub fn operands<'w>(&self, last: Span, words: &'w [Word<'w>]) -> Operands<'w, '_> {
        Operands { words, dialect: self.dialect, constants: &self.constants, may_name_at: self.may_name_at, last }
    }

    pub fn statement(&mut self, words: &[Word]) -> Result<(), Mistake> {
        let (labels, words) = words.split_at(label_words(words));
        for label in labels.iter().step_by(2) {
            self.define(label)?;
        }
        if let Some(second) = labels.get(2) {
            self.dialect.in_neither(second.span, "two labels on one line", "")?;
        }
        let Some((first, rest)) = words.split_first() else { return Ok(()) };
        let outcome = if rest.first().is_some_and(|second| second.text == "=") {
            self.define_constant(first, &rest[1..])
        } else if first.text.starts_with('.') && !first.text[1..].starts_with(|next: char| next.is_ascii_digit()) {
            self.directive(first, rest)
        } else if self.in_data {
            self.line_in_data(words)
        } else {
            self.instruction(first, rest)
        };
        self.has_open_label = false;
        outcome
    }

    fn line_in_data(&mut self, words: &[Word]) -> Result<(), Mistake> {
        let advice = "this is in `.data`: put `.text` before the instructions".to_owned();
        let name = words[0].text.to_ascii_lowercase();
        let is_instruction = expand::knows(&name) && !self.labels.contains_key(&*words[0].text);
        if !is_instruction && !words.iter().any(|word| word.text.starts_with('$')) {
            self.continue_list(words)
        } else if self.dialect.is_like(Mars) && is_instruction {
            self.warn(words[0].span, format!("MARS skips this line, since {advice}"));
            Ok(())
        } else {
            Err((words[0].span, advice))
        }
    }

    fn instruction(&mut self, first: &Word, rest: &[Word]) -> Result<(), Mistake> {
        let name = first.text.to_ascii_lowercase();
        if !expand::knows(&name) {
            let shown = printable_ascii(&first.text);
            return Err((first.span, format!("`{shown}` is not an instruction that the simulator knows")));
        }
        let mut operands = SmallVec::<[Operand; 3]>::new();
        let mut unread = self.operands(first.span, rest);
        while !unread.words.is_empty() {
            operands.push(unread.operand()?);
        }
        if name != first.text {
            self.dialect.not_in(Spim, first.span, "an instruction in capitals", "")?;
        }
        for simulator in Simulator::BOTH {
            if !self.is_trusted && !forms::takes(simulator, &name, &operands) {
                let what = if forms::knows(simulator, &name) { " with these operands" } else { "" };
                let advice = forms::advice(simulator, &name);
                let refusal = self.dialect.not_in(simulator, first.span, &format!("`{name}`{what}"), &advice);
                refusal.map_err(|mistake| unknown_register(&operands).unwrap_or(mistake))?;
            }
        }
        let before = self.image.instructions.len();
        if self.expand(&name, &operands).is_none() {
            let mistake = (first.span, format!("`{}` does not take these operands", first.text));
            return Err(unknown_register(&operands).unwrap_or(mistake));
        }
        let room = (self.image.limits.text / 4) as usize;
        if before <= room && self.image.instructions.len() > room {
            let whose = self.dialect.like.map_or("the simulator", Simulator::name);
            return Err((first.span, format!("this is past the {room} instructions that {whose} has room for")));
        }
        Ok(())
    }

    /// `N = 4`
    fn define_constant(&mut self, name: &Word, words: &[Word]) -> Result<(), Mistake> {
        self.dialect.not_in(Mars, name.span, "`=`", "write `.eqv NAME value`")?;
        let mut unread = self.operands(name.span, words);
        let (Operand::Integer(value), []) = (unread.operand()?, unread.words) else {
            return Err((name.span, "this name needs one number after its `=`".to_owned()));
        };
        self.constants.insert(name.text.to_string(), value);
        // A use further up has taken it for a label.
        self.labels.insert(name.text.to_string(), value as u32);
        Ok(())
    }

    pub fn define(&mut self, label: &Word) -> Result<(), Mistake> {
        let Word { text, span, .. } = label;
        if !is_label(text) {
            return Err((*span, format!("`{}` cannot be a label", printable_ascii(text))));
        }
        if is_register(label) {
            self.dialect.in_neither(*span, "a register as a label", "")?;
        }
        let is_taken = forms::knows(Spim, text) || matches!(&**text, "__start" | "__eoth");
        if is_taken || !text.starts_with('$') && text.contains('$') {
            self.dialect.not_in(Spim, *span, &format!("`{}` as a label", printable_ascii(text)), "")?;
        }
        let address = if self.in_data { self.data.address } else { address_of(self.image.instructions.len()) as u32 };
        if self.labels.insert(text.to_string(), address).is_some() {
            return Err((*span, format!("the label `{}` is defined twice", printable_ascii(text))));
        }
        if self.in_data {
            self.data.waiting_labels.push(text.to_string());
        }
        self.has_open_label = !self.in_data;
        Ok(())
    }

    pub fn emit(&mut self, op: Op, d: u8, s: u8, t: u8, imm: i32) {
        self.image.instructions.push(Instruction { op, d: if d == 0 { DISCARD } else { d }, s, t, imm });
        self.image.lines.push(self.lines);
    }

    pub fn emit_trouble(&mut self, trouble: Trouble) {
        self.emit(Op::Trouble, 0, 0, 0, trouble as i32);
    }

    fn backpatch(&mut self) {
        for patch in std::mem::take(&mut self.patches) {
            if self.diagnostics.is_past_shown() {
                return;
            }
            let outcome = match self.labels.get(&patch.label) {
                Some(&address) => self.patch(&patch, address),
                None => self.patch_undefined(&patch),
            };
            if let Err(mistake) = outcome {
                self.report(mistake);
            }
        }
    }

    fn patch_undefined(&mut self, &Patch { index, part, ref label, span, .. }: &Patch) -> Result<(), Mistake> {
        // Looking through all the labels is slow, so only the first few mistakes get a suggestion.
        const MOST_SUGGESTIONS: usize = 100;
        let is_early = self.diagnostics.count(Problem::BadAssembly) < MOST_SUGGESTIONS;
        let meant = if is_early { closest(label, self.labels.keys().map(String::as_str)) } else { None };
        let question = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
        let what = if label.starts_with('$') { "a register or a label" } else { "a label" };
        let message = format!("`{}` is not {what}{question}", printable_ascii(label));
        // spim objects only when such an instruction is reached.
        let is_deferred = match part {
            Part::Data { .. } | Part::WordInText => false,
            Part::Target => !forms::knows(Spim, label),
            _ => !forms::knows(Spim, label) && !label.starts_with('$'),
        };
        if !self.dialect.is_like(Spim) || !is_deferred {
            return Err((span, message));
        }
        let instruction = &mut self.image.instructions[index];
        (instruction.op, instruction.imm) = (Op::Trouble, Trouble::UndefinedLabel as i32);
        if !matches!(part, Part::Low | Part::Offset) {
            self.warn(span, message);
        }
        Ok(())
    }

    fn patch(&mut self, &Patch { index, part, ref label, span, addend }: &Patch, address: u32) -> Result<(), Mistake> {
        let value = part.of((address as i32).wrapping_add(addend));
        match part {
            Part::Data { start, size } => {
                self.image.data[index].1[start..start + size].copy_from_slice(&value.to_le_bytes()[..size]);
            }
            Part::WordInText => self.image.words_in_text[index].1 = value.to_le_bytes(),
            Part::Target if value as usize >= self.image.instructions.len() => {
                return Err((span, format!("`{}` labels data, so nothing can jump to it", printable_ascii(label))));
            }
            Part::Target if self.is_out_of_reach(index, value as usize) => self.divert_far_branch(index),
            _ => self.image.instructions[index].imm = value,
        }
        Ok(())
    }

    fn is_out_of_reach(&self, index: usize, target: usize) -> bool {
        let is_branch = !matches!(self.image.instructions[index].op, Op::J | Op::Jal);
        self.dialect.is_like(Spim) && is_branch && index.abs_diff(target) > SPIM_BRANCH_REACH
    }

    /// spim would go on at a wrong place without a word. Here the branch leads to a fault.
    fn divert_far_branch(&mut self, index: usize) {
        self.image.instructions[index].imm = self.image.instructions.len() as i32;
        self.lines = self.image.lines[index];
        self.emit_trouble(Trouble::FarBranch);
        self.emit(Op::End, 0, 0, 0, 0);
    }

    fn check_globals(&mut self) {
        for (name, span) in self.globals.clone() {
            if !self.labels.contains_key(&name)
                && let Err(mistake) = self.dialect.not_in(Mars, span, "`.globl` for a label that is not defined", "")
            {
                self.report(mistake);
            }
        }
    }
}
