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
    pub format: u32,
    /// The code of its errors.
    pub problem: Problem,
}

impl FileKind {
    pub fn heading(&self) -> String {
        format!("; coursec {}, format ", self.name)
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
        self.names.push((self.lines.len(), if name.is_empty() { "temporary" } else { name }.to_owned()));
    }

    pub fn locate(&self, index: usize) -> Location {
        let (source_line, code_line) = self.lines.get(index).or(self.lines.last()).copied().unwrap_or_default();
        let procedure = self.procedures[..self.procedures.partition_point(|(start, _)| *start <= index)].last();
        Location { source_line, code_line, function: procedure.map(|(_, name)| name.clone()) }
    }

    /// The text of a file. `instruction` gives each one's address, its text, and a remark for when it has no name.
    pub fn write(
        &self,
        kind: &FileKind,
        source: &Source,
        directives: &str,
        instruction: impl Fn(usize) -> (usize, String, Option<&'static str>),
    ) -> String {
        let mut text = format!("{}{}\n", kind.heading(), kind.format);
        self.strings
            .iter()
            .enumerate()
            .for_each(|(number, string)| _ = writeln!(text, ".string {number} \"{}\"", string.escape_ascii()));
        text.push_str(directives);
        let (mut procedures, mut names, mut shown_line) =
            (self.procedures.iter().peekable(), self.names.iter().peekable(), 0);
        for (index, &(line, _)) in self.lines.iter().enumerate() {
            if let Some((_, name)) = procedures.next_if(|(start, _)| *start == index) {
                _ = writeln!(text, "\n; procedure {name}");
                shown_line = 0;
            }
            if line != std::mem::replace(&mut shown_line, line) && line != 0 {
                _ = writeln!(text, "; line {line}: {}", source.excerpt(line));
            }
            let (address, code, remark) = instruction(index);
            _ = match names.next_if(|(named, _)| *named == index).map(|(_, name)| name.as_str()).or(remark) {
                Some(name) => writeln!(text, "{address:>4} {code:<16} ; {}", printable_ascii(name)),
                None => writeln!(text, "{address:>4} {code}"),
            };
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
        let (mut notes, mut source_line, heading) = (Notes::default(), 0, kind.heading());
        for (line, span) in source.lines() {
            let (mut words, comment) = words(source, span, ';', ":()");
            words.retain(|(word, _)| !matches!(*word, ":" | "(" | ")"));
            let outcome = match words[..] {
                [] if source
                    .slice(span)
                    .strip_prefix(&heading)
                    .is_some_and(|format| format.trim().parse().is_ok_and(|format: u32| format > kind.format)) =>
                {
                    Err((span, "this file was written by a later version of coursec".to_owned()))
                }
                [] => {
                    if let Some(name) = comment.trim().strip_prefix("procedure ") {
                        notes.start_procedure(&printable_ascii(name));
                        source_line = 0;
                    }
                    source_line = source_line_in(comment).unwrap_or(source_line);
                    Ok(())
                }
                [(".string", _), ..] => notes.read_string(&words, span),
                [(first, _), ..] => {
                    notes.lines.extend((!first.starts_with('.')).then_some((source_line, line)));
                    other_line(&words, span)
                }
            };
            outcome.unwrap_or_else(|mistake| kind.report(source, mistake, diagnostics));
        }
        if notes.lines.is_empty() {
            kind.report(source, (Span::default(), "the file has no instructions".to_owned()), diagnostics);
        }
        notes
    }

    fn read_string(&mut self, words: &[Word], line: Span) -> Result<(), Mistake> {
        let expected = self.strings.len();
        let bytes = match *words {
            [_, (number, _), (text, _)] if number.parse() == Ok(expected) => unquote(text, '"'),
            _ => None,
        };
        self.strings.push(bytes.clone().unwrap_or_default());
        bytes.map(drop).ok_or((line, format!("expected `.string {expected} \"text\"`")))
    }
}

pub fn number((word, span): Word) -> Result<i32, Mistake> {
    word.parse().map_err(|_| (span, format!("expected a 32-bit integer, found `{}`", printable_ascii(word))))
}

/// The words of an instruction after its address, which may be left out but must otherwise be right.
pub fn after_address<'a, 'w>(words: &'a [Word<'w>], address: usize) -> Result<&'a [Word<'w>], Mistake> {
    match words[0] {
        (first, _) if !first.starts_with(|first: char| first.is_ascii_digit()) => Ok(words),
        (first, _) if first.trim_end_matches('.').parse() == Ok(address) => Ok(&words[1..]),
        (_, span) => Err((span, format!("this instruction's address is {address}: addresses count up from 0"))),
    }
}

/// Looks a mnemonic up in any letter case.
pub fn mnemonic<T: Copy>((name, span): Word, table: &[(T, &'static str)]) -> Result<T, Mistake> {
    table.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|&(found, _)| found).ok_or_else(|| {
        let meant =
            closest(name, table.iter().map(|&(_, known)| known)).map(|meant| format!("; did you mean `{meant}`?"));
        (span, format!("`{}` is not an instruction{}", printable_ascii(name), meant.unwrap_or_default()))
    })
}
