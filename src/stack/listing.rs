//! The text of a `.stack` file.

use super::{CAPACITY, Code, Instruction, OPCODES, Opcode};
use crate::machine::listing::{FileKind, Mistake, Notes, Word, after_address, mnemonic, number};
use crate::source::{Diagnostics, Problem, Source, Span};

pub const FILE: FileKind = FileKind { name: "stack code", format: 1, problem: Problem::BadStackCode };

pub fn listing(code: &Code, source: &Source) -> String {
    code.notes.write(&FILE, FILE.format, source, "", |index| {
        (code.instructions[index].address, code.instructions[index].to_string(), None)
    })
}

pub fn load(source: &Source, diagnostics: &mut Diagnostics) -> Option<Code> {
    let mut code = Code::default();
    let mut operand_spans = Vec::new();
    // Instructions differ in length, so after a mistake the addresses are unknown, and are not checked.
    let mut knows_addresses = true;
    code.notes = Notes::read(&FILE, source, diagnostics, |words, line| {
        let (first_word, _) = words[0];
        let address = match first_word.parse() {
            Ok(claimed) if !knows_addresses => claimed,
            _ => code.end(),
        };
        match read_instruction(words, line, address) {
            Ok(instruction) => {
                let (_, operand_span) = words[words.len() - 1];
                code.instructions.push(instruction);
                operand_spans.push(operand_span);
                Ok(())
            }
            Err(mistake) => {
                knows_addresses = false;
                Err(mistake)
            }
        }
    });
    if knows_addresses {
        for (instruction, span) in code.instructions.iter().zip(operand_spans) {
            if let Err(message) = check_operand(instruction, &code) {
                FILE.report(source, (span, message), diagnostics);
            }
        }
    }
    if diagnostics.has_errors() { None } else { Some(code) }
}

fn read_instruction(words: &[Word], line: Span, address: usize) -> Result<Instruction, Mistake> {
    let Some((&name, operands)) = after_address(words, address)?.split_first() else {
        return Err((line, "expected a mnemonic".to_owned()));
    };
    let opcode = mnemonic(name, OPCODES)?;
    let operand = match (opcode.has_operand(), operands) {
        (false, []) => 0,
        (true, &[operand]) => {
            u16::try_from(number(operand)?).map_err(|_| (operand.1, "an operand lies from 0 to 65535".to_owned()))?
        }
        (false, _) => return Err((line, format!("`{}` takes no operand", name.0))),
        (true, _) => return Err((line, format!("`{}` takes one operand", name.0))),
    };
    if address.saturating_add(opcode.bytes()) > CAPACITY {
        return Err((line, "this is past the limit of 64 KiB of code".to_owned()));
    }
    Ok(Instruction { address, opcode, operand: operand.into() })
}

fn check_operand(&Instruction { opcode, operand, .. }: &Instruction, code: &Code) -> Result<(), String> {
    if opcode.is_jump() && code.index_of(operand).is_none() {
        return Err(format!("no instruction starts at address {operand}"));
    }
    if opcode == Opcode::Sprint && operand >= code.notes.strings.len() {
        return Err(format!("there is no string {operand}"));
    }
    Ok(())
}
