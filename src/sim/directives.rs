//! The assembler's directives.

use super::assemble::Assembler;
use super::data::LISTS;
use super::dialect::Simulator::{Mars, Spim};
use super::isa::Trouble;
use super::operand::{Operand, is_label, is_register};
use super::scan::Word;
use super::{Mistake, TEXT_START};
use crate::source::{Span, closest, printable_ascii};

/// spim reads these and does nothing. MARS warns of them.
#[rustfmt::skip]
const FOR_DEBUGGERS: [&str; 19] = [
    ".ent", ".end", ".frame", ".mask", ".fmask", ".file", ".loc", ".option", ".alias", ".noalias", ".asm0", ".bgnb",
    ".endb", ".endr", ".livereg", ".verstamp", ".vreg", ".type", ".size",
];
/// What a misspelt directive is compared with, besides the lists.
const USUAL: [&str; 8] = [".data", ".text", ".space", ".align", ".globl", ".extern", ".eqv", ".macro"];

impl Assembler<'_> {
    pub fn directive(&mut self, directive: &Word, words: &[Word]) -> Result<(), Mistake> {
        let (name, span) = (&*directive.text.to_ascii_lowercase(), directive.span);
        if name != directive.text {
            self.dialect.not_in(Spim, span, "a directive in capitals", "")?;
        }
        let is_spims_own = matches!(name, ".rdata" | ".sdata" | ".comm" | ".lcomm" | ".lab");
        if is_spims_own && self.dialect.not_in(Mars, span, name, "").is_err() {
            return self.unknown_directive(directive);
        }
        if let Some(&list) = LISTS.iter().find(|(list, _)| *list == name) {
            self.require_data(name, span)?;
            return self.list(list, span, words);
        }
        match (name, words) {
            (".text", _) => self.start_text(span, words)?,
            (".data" | ".rdata" | ".sdata", _) => {
                self.in_data = true;
                self.data.aligns_itself = true;
                self.data.address = self.segment_address(span, words)?.unwrap_or(self.data.address);
                // This checks the address.
                self.advance(0, span)?;
            }
            (".ktext" | ".kdata", _) => {
                return Err((span, format!("`{name}` is for exception handlers, which the simulator leaves out")));
            }
            (".globl" | ".global", _) => self.declare_globals(name, span, words)?,
            (".align", _) => self.align_directive(span, words)?,
            (".space", _) => {
                self.require_data(name, span)?;
                let bytes = self.number(name, span, words)?;
                if !self.in_data {
                    return (0..bytes.div_ceil(4)).try_for_each(|_| self.store_in_text(0, span));
                }
                self.advance(bytes, span)?;
            }
            (".extern", [label, size @ ..]) => {
                let bytes = self.number(name, span, size)?;
                self.labels.entry(label.text.to_string()).or_insert(self.data.extern_address);
                self.data.extern_address = self.data.extern_address.saturating_add(bytes);
            }
            (".comm" | ".lcomm", [label, size @ ..]) => {
                // gcc adds the alignment.
                let bytes = self.number(name, span, &size[..size.len().min(1)])?;
                self.align(4, span)?;
                self.labels.insert(label.text.to_string(), self.data.address);
                self.advance(bytes, span)?;
            }
            (".lab", [label]) => self.define(label)?,
            (".extern" | ".comm" | ".lcomm", _) => return Err((span, format!("`{name}` takes a label and a size"))),
            (".set", [setting]) if matches!(&*setting.text, "at" | "noat") => self.may_name_at = setting.text == "noat",
            (".set", _) => {}
            (".eqv" | ".macro" | ".end_macro" | ".include", _) => {
                return Err((span, format!("`{name}` is out of place, or lacks its operands")));
            }
            _ if FOR_DEBUGGERS.contains(&name) => {}
            _ => self.unknown_directive(directive)?,
        }
        Ok(())
    }

    /// MARS skips a directive that it does not know. Without `--like` it is skipped too, unless it looks like a slip.
    fn unknown_directive(&mut self, directive: &Word) -> Result<(), Mistake> {
        let shown = printable_ascii(&directive.text);
        let meant = closest(&directive.text, USUAL.into_iter().chain(LISTS.map(|(name, _)| name)));
        if self.dialect.is_like(Mars) || self.dialect.like.is_none() && meant.is_none() {
            self.dialect.not_in(Spim, directive.span, &shown, "")?;
            self.warn(directive.span, format!("`{shown}` is not a directive that MARS knows, so it is skipped"));
            return Ok(());
        }
        let question = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
        Err((directive.span, format!("`{shown}` is not a directive that the simulator knows{question}")))
    }

    /// spim lets words and gaps stand among the instructions.
    fn require_data(&self, name: &str, span: Span) -> Result<(), Mistake> {
        match name {
            _ if self.in_data => Ok(()),
            ".word" | ".space" => {
                self.dialect.not_in(Mars, span, &format!("`{name}` in `.text`"), "put `.data` before it")
            }
            _ => Err((span, format!("`{name}` is in `.text`: put `.data` before it"))),
        }
    }

    /// The one operand of the directive `name`.
    fn number(&self, name: &str, span: Span, words: &[Word]) -> Result<u32, Mistake> {
        let mut unread = self.operands(span, words);
        if !words.is_empty()
            && let Operand::Integer(value @ 0..) = unread.operand()?
            && unread.words.is_empty()
        {
            return Ok(value as u32);
        }
        Err((span, format!("`{name}` takes one number, which is not negative")))
    }

    /// MARS takes no notice of anything else after `.data` or `.text`.
    fn segment_address(&self, span: Span, words: &[Word]) -> Result<Option<u32>, Mistake> {
        let Some(first) = words.first() else { return Ok(None) };
        if let Ok(Operand::Integer(address)) = self.operands(span, words).operand() {
            return Ok(Some(address as u32));
        }
        if first.text != ":" && !self.dialect.is_like(Mars) {
            return Err((first.span, "only an address can follow the name of a segment".to_owned()));
        }
        self.dialect.not_in(Spim, first.span, "a colon after a segment's name", "").map(|()| None)
    }

    fn start_text(&mut self, span: Span, words: &[Word]) -> Result<(), Mistake> {
        self.in_data = false;
        // A program that is not held to a simulator runs wherever its code lies.
        let Some(simulator) = self.dialect.like else { return Ok(()) };
        let Some(address) = self.segment_address(span, words)? else { return Ok(()) };
        let is_empty = self.image.lines.iter().all(|&(_, line)| line == 0);
        if address == TEXT_START && is_empty {
            self.image.instructions.clear();
            self.image.lines.clear();
            self.starts_at_top = true;
        }
        let offset = address.wrapping_sub(TEXT_START) as usize;
        if offset as u64 >= self.image.limits.text || offset < 4 * self.image.instructions.len() {
            let name = simulator.name();
            return Err((
                span,
                format!("in {name}, `.text` starts at 0x00400000, and this address is outside it or in use"),
            ));
        }
        while 4 * self.image.instructions.len() < offset {
            self.emit_trouble(Trouble::PastTheEnd);
        }
        Ok(())
    }

    fn declare_globals(&mut self, name: &str, span: Span, labels: &[Word]) -> Result<(), Mistake> {
        if name == ".global" {
            self.dialect.not_in(Spim, span, "`.global`", "write `.globl`")?;
            if self.dialect.is_like(Mars) {
                return Ok(());
            }
        }
        if labels.is_empty() || labels.iter().any(|label| !is_label(&label.text) || is_register(label)) {
            self.dialect.in_neither(span, "`.globl` with anything but a label", "")?;
        }
        if let Some(second) = labels.get(1) {
            self.dialect.not_in(Spim, second.span, "several labels in one `.globl`", "")?;
        }
        self.globals.extend(labels.iter().map(|label| (label.text.to_string(), label.span)));
        Ok(())
    }

    fn align_directive(&mut self, span: Span, words: &[Word]) -> Result<(), Mistake> {
        const HIGHEST_POWER: u32 = 24;
        if !self.in_data {
            self.dialect.not_in(Mars, span, "`.align` in `.text`", "")?;
            // spim would move the label into the data.
            if self.has_open_label {
                self.dialect.not_in(Spim, span, "`.align` after a label in `.text`", "")?;
            }
            return Ok(());
        }
        let power = self.number(".align", span, words)?.min(HIGHEST_POWER);
        // Only the next `.data` turns this on again.
        self.data.aligns_itself &= power > 0;
        self.align(1 << power, span)
    }
}
