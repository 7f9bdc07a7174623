//! What the files of the two stack machines have in common: a heading, strings, and comments that tie each
//! instruction to its source.

use std::fmt::Write;

use super::{Location, source_line_in};
use crate::source::{Diagnostics, Problem, Source, Span, closest, non_ascii_hint, printable_ascii, unquote, words};

pub type Word<'a> = (&'a str, Span);
/// What is wrong with a line, and where.
pub type Mistake = (Span, String);

/// The first line of a file is `; coursec NAME, format NUMBER`. A number from the future is refused.
pub struct FileKind {
    pub name: &'static str,
    /// The latest.
    pub format: u32,
    /// The code of its errors.
    pub problem: Problem,
}

impl FileKind {
    pub fn heading(&self) -> String {
        format!("; coursec {}, format ", self.name)
    }

    /// Whether `line` is a heading with a format from the future.
    fn is_later_heading(&self, line: &str) -> bool {
        let Some(format) = line.strip_prefix(&self.heading()) else { return false };
        format.trim().parse::<u32>().is_ok_and(|format| format > self.format)
    }

    pub fn report(&self, source: &Source, (span, message): Mistake, diagnostics: &mut Diagnostics) {
        diagnostics.error(self.problem, span, message).help = non_ascii_hint(source.slice(span));
    }
}

/// All of a program but its instructions, which are counted from 0.
#[derive(Default)]
pub struct Notes {
    pub strings: Vec<Vec<u8>>,
    /// For each instruction, its line in the source and in the file that it was loaded from. 0 is unknown.
    pub lines: Vec<(u32, u32)>,
    /// Where each procedure starts, in ascending order.
    pub procedures: Vec<(usize, String)>,
    /// The name behind an instruction, in ascending order.
    pub names: Vec<(usize, String)>,
}

impl Notes {
    pub fn start_procedure(&mut self, name: &str) {
        self.procedures.push((self.lines.len(), name.to_owned()));
    }

    /// Names the instruction that comes next.
    pub fn name_next(&mut self, name: &str) {
        let name = if name.is_empty() { "temporary" } else { name };
        self.names.push((self.lines.len(), name.to_owned()));
    }

    pub fn locate(&self, index: usize) -> Location {
        // A program that has run past its end is put at its last instruction.
        let (source_line, code_line) = self.lines.get(index).or(self.lines.last()).copied().unwrap_or_default();
        let started = self.procedures.partition_point(|(start, _)| *start <= index);
        let function = self.procedures[..started].last().map(|(_, name)| name.clone());
        Location { source_line, code_line, function }
    }

    /// The text of a file. `instruction` gives each one's address, its text, and a remark for when it has no name.
    pub fn write(
        &self,
        kind: &FileKind,
        format: u32,
        source: &Source,
        directives: &str,
        instruction: impl Fn(usize) -> (usize, String, Option<&'static str>),
    ) -> String {
        let mut text = format!("{}{format}\n", kind.heading());
        for (number, string) in self.strings.iter().enumerate() {
            _ = writeln!(text, ".string {number} \"{}\"", string.escape_ascii());
        }
        text.push_str(directives);

        let mut procedures = self.procedures.iter().peekable();
        let mut names = self.names.iter().peekable();
        let mut previous_line = 0;
        for (index, &(line, _)) in self.lines.iter().enumerate() {
            if let Some((_, name)) = procedures.next_if(|(start, _)| *start == index) {
                _ = writeln!(text, "\n; procedure {name}");
                previous_line = 0;
            }
            if line != previous_line && line != 0 {
                _ = writeln!(text, "; line {line}: {}", source.excerpt(line));
            }
            previous_line = line;

            let (address, code, remark) = instruction(index);
            let name = names.next_if(|(named, _)| *named == index).map(|(_, name)| name.as_str());
            if let Some(comment) = name.or(remark) {
                _ = writeln!(text, "{address:>4} {code:<16} ; {}", printable_ascii(comment));
            } else {
                _ = writeln!(text, "{address:>4} {code}");
            }
        }
        text
    }

    /// Reads a file. `other_line` gets the words of each line that is no comment or string. Such a line is an
    /// instruction unless it starts with a dot.
    pub fn read(
        kind: &FileKind,
        source: &Source,
        diagnostics: &mut Diagnostics,
        mut other_line: impl FnMut(&[Word], Span) -> Result<(), Mistake>,
    ) -> Notes {
        let mut notes = Notes::default();
        let mut source_line = 0;
        for (line, span) in source.lines() {
            let (mut words, comment) = words(source, span, ';', ":()");
            // A textbook may write `12: (LIT, 0, 5)`.
            words.retain(|(word, _)| !matches!(*word, ":" | "(" | ")"));
            let outcome = match words[..] {
                [] if kind.is_later_heading(source.slice(span)) => {
                    Err((span, "this file was written by a later version of coursec".to_owned()))
                }
                [] => {
                    if let Some(name) = comment.trim().strip_prefix("procedure ") {
                        notes.start_procedure(&printable_ascii(name));
                        source_line = 0;
                    }
                    if let Some(named) = source_line_in(comment) {
                        source_line = named;
                    }
                    Ok(())
                }
                [(".string", _), ..] => notes.read_string(&words, span),
                [(first, _), ..] => {
                    if !first.starts_with('.') {
                        notes.lines.push((source_line, line));
                    }
                    other_line(&words, span)
                }
            };
            if let Err(mistake) = outcome {
                kind.report(source, mistake, diagnostics);
            }
        }
        if notes.lines.is_empty() {
            kind.report(source, (Span::default(), "the file has no instructions".to_owned()), diagnostics);
        }
        notes
    }

    /// `.string 0 "total: "`
    fn read_string(&mut self, words: &[Word], line: Span) -> Result<(), Mistake> {
        let expected = self.strings.len();
        if let [_, (number, _), (text, _)] = *words
            && number.parse() == Ok(expected)
            && let Some(bytes) = unquote(text, '"')
        {
            self.strings.push(bytes);
            return Ok(());
        }
        // A stand-in keeps the later numbers right.
        self.strings.push(Vec::new());
        Err((line, format!("expected `.string {expected} \"text\"`")))
    }
}

pub fn number((word, span): Word) -> Result<i32, Mistake> {
    word.parse().map_err(|_| (span, format!("expected a 32-bit integer, found `{}`", printable_ascii(word))))
}

/// The words of an instruction after its address, which may be left out but must otherwise be right.
pub fn after_address<'a, 'w>(words: &'a [Word<'w>], address: usize) -> Result<&'a [Word<'w>], Mistake> {
    let (first, span) = words[0];
    if !first.starts_with(|character: char| character.is_ascii_digit()) {
        return Ok(words);
    }
    if first.trim_end_matches('.').parse() != Ok(address) {
        return Err((span, format!("this instruction's address is {address}: addresses count up from 0")));
    }
    Ok(&words[1..])
}

/// Looks a mnemonic up in any letter case.
pub fn mnemonic<T: Copy>((name, span): Word, table: &[(T, &'static str)]) -> Result<T, Mistake> {
    if let Some(&(found, _)) = table.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)) {
        return Ok(found);
    }
    let mut message = format!("`{}` is not an instruction", printable_ascii(name));
    if let Some(meant) = closest(name, table.iter().map(|&(_, known)| known)) {
        message += &format!("; did you mean `{meant}`?");
    }
    Err((span, message))
}
