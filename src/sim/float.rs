//! The floating-point unit. A single is computed as a double and rounded, which gives the same result.

use std::cmp::Ordering;

use super::dialect::Simulator::{self, Mars, Spim};
use super::exception::Exception;
use super::isa::{F0, Instruction};
use super::operand::Operand::{self, FloatRegister as F, Integer as I, Register as R};
use crate::machine::Class;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Single,
    Double,
    Word,
}

#[derive(Clone, Copy)]
enum Does {
    Binary(fn(f64, f64) -> f64),
    Unary(fn(f64) -> f64),
    /// Copies the bits, so that an integer or a NaN comes through whole.
    Move,
    /// Moves if a flag has this value.
    MoveOnFlag(bool),
    /// Moves if an integer register is zero, or if it is not.
    MoveOnZero(bool),
    /// With the outcomes for which it holds, and whether it minds a NaN.
    Compare(u8),
    Convert(Format, fn(f64) -> f64),
}

// The bits of a comparison's condition.
const UNORDERED: u8 = 1;
const EQUAL: u8 = 2;
const LESS: u8 = 4;
const SIGNALS: u8 = 8;

const OPERATIONS: [(&str, Does); 35] = [
    ("add", Does::Binary(|a, b| a + b)),
    ("sub", Does::Binary(|a, b| a - b)),
    ("mul", Does::Binary(|a, b| a * b)),
    ("div", Does::Binary(|a, b| a / b)),
    ("neg", Does::Unary(|a| -a)),
    ("abs", Does::Unary(f64::abs)),
    ("sqrt", Does::Unary(f64::sqrt)),
    ("mov", Does::Move),
    ("movf", Does::MoveOnFlag(false)),
    ("movt", Does::MoveOnFlag(true)),
    ("movz", Does::MoveOnZero(true)),
    ("movn", Does::MoveOnZero(false)),
    ("c.f", Does::Compare(0)),
    ("c.un", Does::Compare(UNORDERED)),
    ("c.eq", Does::Compare(EQUAL)),
    ("c.ueq", Does::Compare(EQUAL | UNORDERED)),
    ("c.olt", Does::Compare(LESS)),
    ("c.ult", Does::Compare(LESS | UNORDERED)),
    ("c.ole", Does::Compare(LESS | EQUAL)),
    ("c.ule", Does::Compare(LESS | EQUAL | UNORDERED)),
    ("c.sf", Does::Compare(SIGNALS)),
    ("c.ngle", Does::Compare(SIGNALS | UNORDERED)),
    ("c.seq", Does::Compare(SIGNALS | EQUAL)),
    ("c.ngl", Does::Compare(SIGNALS | EQUAL | UNORDERED)),
    ("c.lt", Does::Compare(SIGNALS | LESS)),
    ("c.nge", Does::Compare(SIGNALS | LESS | UNORDERED)),
    ("c.le", Does::Compare(SIGNALS | LESS | EQUAL)),
    ("c.ngt", Does::Compare(SIGNALS | LESS | EQUAL | UNORDERED)),
    ("cvt.s", Does::Convert(Format::Single, |a| a)),
    ("cvt.d", Does::Convert(Format::Double, |a| a)),
    ("cvt.w", Does::Convert(Format::Word, f64::trunc)),
    ("trunc.w", Does::Convert(Format::Word, f64::trunc)),
    ("round.w", Does::Convert(Format::Word, f64::round_ties_even)),
    ("floor.w", Does::Convert(Format::Word, f64::floor)),
    ("ceil.w", Does::Convert(Format::Word, f64::ceil)),
];
const FORMATS: [(&str, Format); 3] = [("s", Format::Single), ("d", Format::Double), ("w", Format::Word)];

/// An operation and the format of its operands, as indexes into the two tables.
#[derive(Clone, Copy)]
pub struct FloatOp {
    operation: usize,
    format: usize,
}

impl FloatOp {
    pub fn named(name: &str) -> Option<FloatOp> {
        let (operation, format) = name.rsplit_once('.')?;
        let operation = OPERATIONS.iter().position(|&(known, _)| known == operation)?;
        let format = FORMATS.iter().position(|&(known, _)| known == format)?;
        let op = FloatOp { operation, format };
        // A conversion must change the format, and nothing else works on words.
        let exists = match op.meaning() {
            (Does::Convert(to, _), from) => to != from,
            (_, from) => from != Format::Word,
        };
        if exists { Some(op) } else { None }
    }

    /// Both indexes in one number, with the format in the low two bits.
    pub fn number(self) -> i32 {
        (self.operation * 4 + self.format) as i32
    }

    pub fn from_number(number: i32) -> FloatOp {
        FloatOp { operation: number as usize / 4, format: number as usize % 4 }
    }

    pub fn class(self) -> Class {
        match (OPERATIONS[self.operation].0, FORMATS[self.format].1) {
            ("div", Format::Single) => Class::Div,
            ("mul", Format::Single) => Class::Mul,
            _ => Class::Other,
        }
    }

    fn meaning(self) -> (Does, Format) {
        (OPERATIONS[self.operation].1, FORMATS[self.format].1)
    }

    /// The fields `d`, `s` and `t`. A comparison has its flag, plus one, in `d`.
    pub fn registers(self, operands: &[Operand]) -> Option<(u8, u8, u8)> {
        let (does, from) = self.meaning();
        let (to, (d, s, t)) = match (does, operands) {
            (Does::Binary(_), &[F(d), F(s), F(t)]) => (from, (d, s, t)),
            (Does::Unary(_) | Does::Move, &[F(d), F(s)]) => (from, (d, s, s)),
            (Does::MoveOnFlag(_), &[F(d), F(s)]) => (from, (d, s, 0)),
            (Does::MoveOnFlag(_), &[F(d), F(s), I(flag @ 0..8)]) => (from, (d, s, flag as u8)),
            (Does::MoveOnZero(_), &[F(d), F(s), R(t)]) => (from, (d, s, t)),
            (Does::Convert(to, _), &[F(d), F(s)]) => (to, (d, s, s)),
            (Does::Compare(_), &[F(s), F(t)]) => (Format::Word, (1, s, t)),
            (Does::Compare(_), &[I(flag @ 0..8), F(s), F(t)]) => (Format::Word, (flag as u8 + 1, s, t)),
            _ => return None,
        };
        // A double takes a pair of registers, which starts at an even one.
        for (format, number) in [(to, d), (from, s), (from, t)] {
            if format == Format::Double && number >= F0 && number % 2 != 0 {
                return None;
            }
        }
        Some((d, s, t))
    }
}

pub fn read_double(registers: &[i32; 256], number: u8) -> f64 {
    let low = u64::from(registers[usize::from(number)] as u32);
    let high = u64::from(registers[usize::from(number + 1)] as u32);
    f64::from_bits(high << 32 | low)
}

pub fn write_double(registers: &mut [i32; 256], number: u8, value: f64) {
    registers[usize::from(number)] = value.to_bits() as i32;
    registers[usize::from(number) + 1] = (value.to_bits() >> 32) as i32;
}

pub fn execute(
    Instruction { d, s, t, imm, .. }: Instruction,
    registers: &mut [i32; 256],
    flags: &mut u8,
    like: Option<Simulator>,
) -> Result<(), Exception> {
    let op = FloatOp::from_number(imm);
    let (does, from) = op.meaning();
    let [first, second] = [s, t].map(|number| match from {
        Format::Single => f32::from_bits(registers[usize::from(number)] as u32).into(),
        Format::Double => read_double(registers, number),
        Format::Word => registers[usize::from(number)].into(),
    });
    let (to, value) = match does {
        // Java has only one NaN.
        Does::Binary(compute) if like == Some(Mars) && compute(first, second).is_nan() => (from, f64::NAN),
        Does::Binary(compute) => (from, compute(first, second)),
        Does::Unary(compute) if like == Some(Mars) && first < 0.0 && compute(first).is_nan() => (from, f64::NAN),
        Does::Unary(compute) => (from, compute(first)),
        Does::Convert(Format::Word, round) => {
            registers[usize::from(d)] = to_word(OPERATIONS[op.operation].0, first, round, like);
            return Ok(());
        }
        Does::Convert(to, _) => (to, first),
        Does::Compare(condition) => {
            let outcome = match first.partial_cmp(&second) {
                None if condition & SIGNALS != 0 && like == Some(Spim) => return Err(Exception::Unordered),
                None => UNORDERED,
                Some(Ordering::Less) => LESS,
                Some(Ordering::Equal) => EQUAL,
                Some(Ordering::Greater) => 0,
            };
            let flag = 1 << (d - 1);
            *flags = if condition & outcome != 0 { *flags | flag } else { *flags & !flag };
            return Ok(());
        }
        Does::MoveOnFlag(wanted) if (*flags >> t & 1 == 1) != wanted => return Ok(()),
        Does::MoveOnZero(wanted) if (registers[usize::from(t)] == 0) != wanted => return Ok(()),
        Does::Move | Does::MoveOnFlag(_) | Does::MoveOnZero(_) => {
            let count = if from == Format::Double { 2 } else { 1 };
            registers.copy_within(usize::from(s)..usize::from(s) + count, d.into());
            return Ok(());
        }
    };
    if to == Format::Double {
        write_double(registers, d, value);
    } else {
        registers[usize::from(d)] = (value as f32).to_bits() as i32;
    }
    Ok(())
}

/// The simulators differ in what they give for a number that does not fit.
fn to_word(name: &str, value: f64, round: fn(f64) -> f64, like: Option<Simulator>) -> i32 {
    let fits = |value: f64| (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&value);
    match like {
        Some(Mars) if name != "cvt.w" && !fits(value) => i32::MAX,
        Some(Spim) => {
            // spim adds a half and truncates, which is wrong below zero.
            let rounded = if name == "round.w" { (value + 0.5).trunc() } else { round(value) };
            if fits(rounded) { rounded as i32 } else { i32::MIN }
        }
        _ => round(value) as i32,
    }
}
