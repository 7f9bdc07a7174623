//! The text of a `.pcode` file: one that coursec wrote, or one typed from a textbook.

use super::operations::Operation;
use super::typed::Typed;
use super::{Code, Instruction, MNEMONICS, MOST_GLOBAL_CELLS, Mnemonic};
use crate::machine::listing::{FileKind, Mistake, Notes, Word, after_address, mnemonic, number};
use crate::source::{Diagnostics, Problem, Source, Span};

pub const FILE: FileKind = FileKind { name: "P-code", format: 2, problem: Problem::BadPcode };

/// Takes the place of an instruction that has a mistake, which keeps the later addresses right.
const STAND_IN: Instruction = Instruction { mnemonic: Mnemonic::Lit, level: 0, operand: 0 };

/// It has the oldest format that can hold the code, so that as many releases as possible can run it.
pub fn listing(code: &Code, source: &Source) -> String {
    let format = code.instructions.iter().map(|instruction| instruction.format()).max().unwrap_or(1);
    code.notes.write(&FILE, format, source, &data_directives(code), |address| {
        let instruction = code.instructions[address];
        (address, instruction.to_string(), instruction.operation().map(Operation::name))
    })
}

/// `.data 3 7 0 -1` gives the values of the cells from 3 on.
fn data_directives(code: &Code) -> String {
    const VALUES_IN_A_LINE: usize = 16;
    let mut text = String::new();
    for neighbours in code.data.chunk_by(|&(cell, _), &(next, _)| cell + 1 == next) {
        for line in neighbours.chunks(VALUES_IN_A_LINE) {
            let (first_cell, _) = line[0];
            let values: String = line.iter().map(|(_, value)| format!(" {value}")).collect();
            text += &format!(".data {first_cell}{values}\n");
        }
    }
    text
}

pub fn load(source: &Source, diagnostics: &mut Diagnostics) -> Option<Code> {
    let mut instructions = Vec::new();
    let mut data = Vec::new();
    let mut operand_spans = Vec::new();
    let notes = Notes::read(&FILE, source, diagnostics, |words, line| {
        let (first_word, _) = words[0];
        if first_word.starts_with('.') {
            return read_data(words, line, &mut data);
        }
        let (_, operand_span) = words[words.len() - 1];
        operand_spans.push(operand_span);
        match read_instruction(words, line, instructions.len()) {
            Ok(instruction) => {
                instructions.push(instruction);
                Ok(())
            }
            Err(mistake) => {
                instructions.push(STAND_IN);
                Err(mistake)
            }
        }
    });
    // A jump may lead forwards, so operands are checked when the whole file has been read.
    let code = Code { instructions, data, notes };
    for (instruction, span) in code.instructions.iter().zip(operand_spans) {
        if let Err(message) = check_operand(instruction, &code) {
            FILE.report(source, (span, message), diagnostics);
        }
    }
    if diagnostics.has_errors() { None } else { Some(code) }
}

fn read_data(words: &[Word], line: Span, data: &mut Vec<(u32, i32)>) -> Result<(), Mistake> {
    let (directive, _) = words[0];
    let numbers = words[1..].iter().copied().map(number).collect::<Result<Vec<_>, _>>()?;
    if directive == ".data"
        && let Some((&first, values)) = numbers.split_first()
        && first >= 0
        && first as usize + values.len() <= MOST_GLOBAL_CELLS
    {
        data.extend((first as u32..).zip(values.iter().copied()));
        return Ok(());
    }
    Err((line, "expected `.data cell value …`, with cells inside the limit of 1 GiB of data".to_owned()))
}

fn read_instruction(words: &[Word], line: Span, address: usize) -> Result<Instruction, Mistake> {
    let [name, level, operand] = *after_address(words, address)? else {
        return Err((line, "expected `mnemonic level operand`, such as `lit 0 5`".to_owned()));
    };
    let instruction =
        Instruction { mnemonic: mnemonic(name, &MNEMONICS)?, level: number(level)?, operand: number(operand)? };
    let is_level_allowed = match instruction.mnemonic {
        // Its level is the lower bound.
        Mnemonic::Chk => true,
        Mnemonic::Lod | Mnemonic::Sto | Mnemonic::Lda | Mnemonic::Cal => instruction.level >= 0,
        Mnemonic::Lba | Mnemonic::Opt | Mnemonic::Cvt | Mnemonic::Rtm => instruction.level >= 0,
        Mnemonic::Ldb => instruction.level == 0 || instruction.level == 1 && matches!(instruction.operand, 1 | 2),
        Mnemonic::Stb => matches!(instruction.level, 0 | 1),
        _ => instruction.level == 0,
    };
    if !is_level_allowed {
        return Err((level.1, format!("`{}` cannot have the level {}", name.0, level.0)));
    }
    Ok(instruction)
}

fn check_operand(&instruction: &Instruction, code: &Code) -> Result<(), String> {
    use Mnemonic::*;
    let Instruction { mnemonic, level, operand } = instruction;
    let is_below = |count: usize| usize::try_from(operand).is_ok_and(|operand| operand < count);
    match mnemonic {
        Jmp | Jpc | Cal if !is_below(code.instructions.len()) => {
            Err(format!("there is no instruction at address {operand}"))
        }
        Opr if Operation::numbered(operand).is_none() => Err(format!("there is no operation {operand}")),
        Prs if !is_below(code.notes.strings.len()) => Err(format!("there is no string {operand}")),
        Opt if Typed::of(instruction).is_none() => Err(format!("there is no operation {operand} on a type {level}")),
        Cvt if Typed::of(instruction).is_none() => Err(format!("there is no conversion from {level} to {operand}")),
        Clr | Ret | Rtv | Rtm | Ldb | Stb | Cai if operand < 0 => Err("this count cannot be negative".to_owned()),
        _ => Ok(()),
    }
}
