//! Reads a `.pcode` file: one that coursec wrote, or one typed from a textbook.

use super::listing::{FORMAT, HEADING};
use super::operations::Operation;
use super::{Code, Instruction, MNEMONICS, Mnemonic};
use crate::limits;
use crate::machine::source_line_in;
use crate::source::{Diagnostics, Source, Span, closest, non_ascii_hint, printable_ascii, unquote, words};

type Word<'a> = (&'a str, Span);
type Mistake = (Span, String);

pub fn load(source: &Source, diagnostics: &mut Diagnostics) -> Option<Code> {
    let mut code = Code::default();
    let (mut source_line, mut operand_spans) = (0, Vec::new());
    let mut report = |(span, message): Mistake| {
        diagnostics.error("bad-pcode", span, message).help = non_ascii_hint(source.slice(span));
    };
    for (line, span) in source.lines() {
        let (mut words, comment) = words(source, span, ';', ":()");
        words.retain(|(word, _)| !matches!(*word, ":" | "(" | ")"));
        let outcome = match words[..] {
            [] => read_comment(comment.trim(), span, &mut code, &mut source_line),
            [(".string", _), ..] => read_string(&words, span, &mut code),
            [(".data", _), ..] => read_data(&words, span, &mut code),
            _ => {
                let instruction = read_instruction(&words, span, code.instructions.len());
                // A stand-in keeps the later addresses right.
                code.instructions.push(*instruction.as_ref().unwrap_or(&Instruction {
                    mnemonic: Mnemonic::Lit,
                    level: 0,
                    operand: 0,
                }));
                code.lines.push((source_line, line));
                operand_spans.push(words[words.len() - 1].1);
                instruction.map(drop)
            }
        };
        outcome.unwrap_or_else(&mut report);
    }
    for (instruction, span) in code.instructions.iter().zip(operand_spans) {
        check_operand(instruction, &code).unwrap_or_else(|message| report((span, message)));
    }
    if code.instructions.is_empty() {
        report((Span::default(), "the file has no instructions".to_owned()));
    }
    (!diagnostics.has_errors()).then_some(code)
}

fn read_comment(comment: &str, span: Span, code: &mut Code, source_line: &mut u32) -> Result<(), Mistake> {
    if let Some(name) = comment.strip_prefix("procedure ") {
        code.procedures.push((code.instructions.len(), printable_ascii(name)));
        *source_line = 0;
    } else if let Some(line) = source_line_in(comment) {
        *source_line = line;
    } else if comment
        .strip_prefix(HEADING)
        .is_some_and(|format| format.parse().is_ok_and(|format: u32| format > FORMAT))
    {
        return Err((span, "this file was written by a later version of coursec".to_owned()));
    }
    Ok(())
}

fn number((word, span): Word) -> Result<i32, Mistake> {
    word.parse().map_err(|_| (span, format!("expected a 32-bit integer, found `{}`", printable_ascii(word))))
}

fn read_string(words: &[Word], line: Span, code: &mut Code) -> Result<(), Mistake> {
    let expected = code.strings.len();
    let bytes = match *words {
        [_, (number, _), (text, _)] if number.parse() == Ok(expected) => unquote(text, '"'),
        _ => None,
    };
    code.strings.push(bytes.clone().unwrap_or_default());
    bytes.map(drop).ok_or((line, format!("expected `.string {expected} \"text\"`")))
}

fn read_data(words: &[Word], line: Span, code: &mut Code) -> Result<(), Mistake> {
    let numbers = words[1..].iter().copied().map(number).collect::<Result<Vec<_>, _>>()?;
    match numbers.split_first() {
        Some((&first, values)) if first >= 0 && (first as u64 + values.len() as u64) <= limits::DATA_BYTES / 4 + 3 => {
            code.data.extend((first as u32..).zip(values.iter().copied()));
            Ok(())
        }
        _ => Err((line, "expected `.data cell value …`, with cells inside the limit of 1 GiB of data".to_owned())),
    }
}

fn read_instruction(words: &[Word], line: Span, address: usize) -> Result<Instruction, Mistake> {
    let words = match words[0] {
        (first, span) if first.starts_with(|first: char| first.is_ascii_digit()) => {
            if first.trim_end_matches('.').parse() != Ok(address) {
                return Err((span, format!("this instruction's address is {address}: addresses count up from 0")));
            }
            &words[1..]
        }
        _ => words,
    };
    let [(name, span), level, operand] = *words else {
        return Err((line, "expected `mnemonic level operand`, such as `lit 0 5`".to_owned()));
    };
    let Some(&(mnemonic, _)) = MNEMONICS.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)) else {
        let meant = closest(name, MNEMONICS.map(|(_, known)| known)).map(|meant| format!("; did you mean `{meant}`?"));
        return Err((span, format!("`{}` is not an instruction{}", printable_ascii(name), meant.unwrap_or_default())));
    };
    let instruction = Instruction { mnemonic, level: number(level)?, operand: number(operand)? };
    match (mnemonic, instruction.level) {
        (Mnemonic::Chk, _) | (_, 0) => Ok(instruction),
        (Mnemonic::Lod | Mnemonic::Sto | Mnemonic::Lda | Mnemonic::Cal, 1..) => Ok(instruction),
        _ => Err((level.1, format!("`{name}` cannot have the level {}", level.0))),
    }
}

fn check_operand(&Instruction { mnemonic, operand, .. }: &Instruction, code: &Code) -> Result<(), String> {
    let is_below = |count: usize| usize::try_from(operand).is_ok_and(|operand| operand < count);
    match mnemonic {
        Mnemonic::Jmp | Mnemonic::Jpc | Mnemonic::Cal if !is_below(code.instructions.len()) => {
            Err(format!("there is no instruction at address {operand}"))
        }
        Mnemonic::Opr if Operation::numbered(operand).is_none() => Err(format!("there is no operation {operand}")),
        Mnemonic::Prs if !is_below(code.strings.len()) => Err(format!("there is no string {operand}")),
        Mnemonic::Clr | Mnemonic::Ret | Mnemonic::Rtv if operand < 0 => Err("this count cannot be negative".to_owned()),
        _ => Ok(()),
    }
}
