//! Writes P-code as the text of a `.pcode` file.

use std::fmt::Write;

use super::operations::Operation;
use super::{Code, Mnemonic};
use crate::source::{Source, printable_ascii};

/// The first line of every file. `load` refuses a number that it does not know.
pub(super) const HEADING: &str = "coursec P-code, format ";
pub(super) const FORMAT: u32 = 1;

pub fn listing(code: &Code, source: &Source) -> String {
    let mut text = format!("; {HEADING}{FORMAT}\n");
    for (number, string) in code.strings.iter().enumerate() {
        _ = writeln!(text, ".string {number} \"{}\"", string.escape_ascii());
    }
    for run in code.data.chunk_by(|first, second| first.0 + 1 == second.0).flat_map(|run| run.chunks(16)) {
        _ = write!(text, ".data {}", run[0].0);
        run.iter().for_each(|(_, value)| _ = write!(text, " {value}"));
        text.push('\n');
    }

    let (mut procedures, mut names) = (code.procedures.iter().peekable(), code.names.iter().peekable());
    let mut shown_line = 0;
    for (address, (instruction, &(line, _))) in code.instructions.iter().zip(&code.lines).enumerate() {
        if let Some((_, name)) = procedures.next_if(|(start, _)| *start == address) {
            _ = writeln!(text, "\n; procedure {name}");
            shown_line = 0;
        }
        if line != std::mem::replace(&mut shown_line, line) && line != 0 {
            _ = writeln!(text, "; line {line}: {}", source.excerpt(line));
        }
        let operation = Operation::numbered(instruction.operand).filter(|_| instruction.mnemonic == Mnemonic::Opr);
        let name = names.next_if(|(named, _)| *named == address).map(|(_, name)| name.as_str());
        _ = match name.or(operation.map(|(_, name)| name)) {
            Some(name) => writeln!(text, "{address:>4} {:<16} ; {}", instruction.to_string(), printable_ascii(name)),
            None => writeln!(text, "{address:>4} {instruction}"),
        };
    }
    text
}
