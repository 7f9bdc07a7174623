//! The text of a `.stack` file.

use super::{CAPACITY, Code, Instruction, OPCODES, Opcode};
use crate::machine::listing::{FileKind, Mistake, Notes, Word, after_address, mnemonic, number};
use crate::source::{Diagnostics, Problem, Source, Span};

pub const FILE: FileKind = FileKind { name: "stack code", format: 1, problem: Problem::BadStackCode };

pub fn listing(code: &Code, source: &Source) -> String {
    code.notes.write(&FILE, source, "", |index| {
        (code.instructions[index].address, code.instructions[index].to_string(), None)
    })
}

pub fn load(source: &Source, diagnostics: &mut Diagnostics) -> Option<Code> {
    let (mut code, mut spans, mut is_sound) = (Code::default(), Vec::new(), true);
    code.notes = Notes::read(&FILE, source, diagnostics, |words, line| {
        // After a mistake the addresses are unknown, so they are not checked.
        let claimed = words[0].0.parse().ok().filter(|_| !is_sound);
        let instruction =
            read_instruction(words, line, claimed.unwrap_or(code.end())).inspect_err(|_| is_sound = false)?;
        code.instructions.push(instruction);
        spans.push(words[words.len() - 1].1);
        Ok(())
    });
    for (&Instruction { opcode, operand, .. }, span) in code.instructions.iter().zip(spans).filter(|_| is_sound) {
        if opcode.is_jump() && code.index_of(operand).is_none() {
            FILE.report(source, (span, format!("no instruction starts at address {operand}")), diagnostics);
        } else if opcode == Opcode::Sprint && operand >= code.notes.strings.len() {
            FILE.report(source, (span, format!("there is no string {operand}")), diagnostics);
        }
    }
    (!diagnostics.has_errors()).then_some(code)
}

fn read_instruction(words: &[Word], line: Span, address: usize) -> Result<Instruction, Mistake> {
    let (&name, operands) =
        after_address(words, address)?.split_first().ok_or((line, "expected a mnemonic".to_owned()))?;
    let opcode = mnemonic(name, OPCODES)?;
    let operand = match (opcode.bytes(), operands) {
        (1, []) => 0,
        (3, &[operand]) => {
            u16::try_from(number(operand)?).map_err(|_| (operand.1, "an operand lies from 0 to 65535".to_owned()))?
        }
        (bytes, _) => {
            return Err((line, format!("`{}` takes {} operand", name.0, if bytes == 1 { "no" } else { "one" })));
        }
    };
    if address.saturating_add(opcode.bytes()) > CAPACITY {
        return Err((line, "this is past the limit of 64 KiB of code".to_owned()));
    }
    Ok(Instruction { address, opcode, operand: operand.into() })
}
