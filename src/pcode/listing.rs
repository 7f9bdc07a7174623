//! The text of a `.pcode` file: one that coursec wrote, or one typed from a textbook.

use super::operations::Operation;
use super::{Code, Instruction, MNEMONICS, Mnemonic};
use crate::limits;
use crate::machine::listing::{FileKind, Mistake, Notes, Word, after_address, mnemonic, number};
use crate::source::{Diagnostics, Problem, Source, Span};

pub const FILE: FileKind = FileKind { name: "P-code", format: 1, problem: Problem::BadPcode };

pub fn listing(code: &Code, source: &Source) -> String {
    let runs = code.data.chunk_by(|first, second| first.0 + 1 == second.0).flat_map(|run| run.chunks(16));
    let data = runs.map(|run| {
        format!(".data {}{}\n", run[0].0, run.iter().map(|(_, value)| format!(" {value}")).collect::<String>())
    });
    code.notes.write(&FILE, source, &data.collect::<String>(), |address| {
        let instruction = code.instructions[address];
        let operation = Operation::numbered(instruction.operand).filter(|_| instruction.mnemonic == Mnemonic::Opr);
        (address, instruction.to_string(), operation.map(|(_, name)| name))
    })
}

pub fn load(source: &Source, diagnostics: &mut Diagnostics) -> Option<Code> {
    let (mut instructions, mut data, mut operand_spans) = (Vec::new(), Vec::new(), Vec::new());
    let notes = Notes::read(&FILE, source, diagnostics, |words, line| {
        if words[0].0.starts_with('.') {
            return read_data(words, line, &mut data);
        }
        let instruction = read_instruction(words, line, instructions.len());
        // A stand-in keeps the later addresses right.
        instructions.push(*instruction.as_ref().unwrap_or(&Instruction {
            mnemonic: Mnemonic::Lit,
            level: 0,
            operand: 0,
        }));
        operand_spans.push(words[words.len() - 1].1);
        instruction.map(drop)
    });
    let code = Code { instructions, data, notes };
    for (instruction, span) in code.instructions.iter().zip(operand_spans) {
        check_operand(instruction, &code).unwrap_or_else(|message| FILE.report(source, (span, message), diagnostics));
    }
    (!diagnostics.has_errors()).then_some(code)
}

fn read_data(words: &[Word], line: Span, data: &mut Vec<(u32, i32)>) -> Result<(), Mistake> {
    let numbers = words[1..].iter().copied().map(number).collect::<Result<Vec<_>, _>>()?;
    match numbers.split_first().filter(|_| words[0].0 == ".data") {
        Some((&first, values)) if first >= 0 && (first as u64 + values.len() as u64) <= limits::DATA_BYTES / 4 + 3 => {
            data.extend((first as u32..).zip(values.iter().copied()));
            Ok(())
        }
        _ => Err((line, "expected `.data cell value …`, with cells inside the limit of 1 GiB of data".to_owned())),
    }
}

fn read_instruction(words: &[Word], line: Span, address: usize) -> Result<Instruction, Mistake> {
    let [name, level, operand] = *after_address(words, address)? else {
        return Err((line, "expected `mnemonic level operand`, such as `lit 0 5`".to_owned()));
    };
    let instruction =
        Instruction { mnemonic: mnemonic(name, &MNEMONICS)?, level: number(level)?, operand: number(operand)? };
    match (instruction.mnemonic, instruction.level) {
        (Mnemonic::Chk, _) | (_, 0) | (Mnemonic::Lod | Mnemonic::Sto | Mnemonic::Lda | Mnemonic::Cal, 1..) => {
            Ok(instruction)
        }
        _ => Err((level.1, format!("`{}` cannot have the level {}", name.0, level.0))),
    }
}

fn check_operand(&Instruction { mnemonic, operand, .. }: &Instruction, code: &Code) -> Result<(), String> {
    let is_below = |count: usize| usize::try_from(operand).is_ok_and(|operand| operand < count);
    match mnemonic {
        Mnemonic::Jmp | Mnemonic::Jpc | Mnemonic::Cal if !is_below(code.instructions.len()) => {
            Err(format!("there is no instruction at address {operand}"))
        }
        Mnemonic::Opr if Operation::numbered(operand).is_none() => Err(format!("there is no operation {operand}")),
        Mnemonic::Prs if !is_below(code.notes.strings.len()) => Err(format!("there is no string {operand}")),
        Mnemonic::Clr | Mnemonic::Ret | Mnemonic::Rtv if operand < 0 => Err("this count cannot be negative".to_owned()),
        _ => Ok(()),
    }
}
