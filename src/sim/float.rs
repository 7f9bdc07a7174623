//! The floating-point unit. A single is computed as a double and rounded, which gives the same result.

use super::isa::Instruction;
use super::operand::Operand::{self, FloatRegister as F, Integer as I};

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
    Compare(fn(&f64, &f64) -> bool),
    Convert(Format, fn(f64) -> f64),
}

const OPERATIONS: [(&str, Does); 18] = [
    ("add", Does::Binary(|a, b| a + b)),
    ("sub", Does::Binary(|a, b| a - b)),
    ("mul", Does::Binary(|a, b| a * b)),
    ("div", Does::Binary(|a, b| a / b)),
    ("neg", Does::Unary(|a| -a)),
    ("abs", Does::Unary(f64::abs)),
    ("sqrt", Does::Unary(f64::sqrt)),
    ("mov", Does::Move),
    ("c.eq", Does::Compare(f64::eq)),
    ("c.lt", Does::Compare(f64::lt)),
    ("c.le", Does::Compare(f64::le)),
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

    fn from_number(number: i32) -> FloatOp {
        FloatOp { operation: number as usize / 4, format: number as usize % 4 }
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
            (Does::Convert(to, _), &[F(d), F(s)]) => (to, (d, s, s)),
            (Does::Compare(_), &[F(s), F(t)]) => (Format::Word, (1, s, t)),
            (Does::Compare(_), &[I(flag @ 0..8), F(s), F(t)]) => (Format::Word, (flag as u8 + 1, s, t)),
            _ => return None,
        };
        // A double takes a pair of registers, which starts at an even one.
        for (format, number) in [(to, d), (from, s), (from, t)] {
            if format == Format::Double && number % 2 != 0 {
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

pub fn execute(Instruction { d, s, t, imm, .. }: Instruction, registers: &mut [i32; 256], flags: &mut u8) {
    let (does, from) = FloatOp::from_number(imm).meaning();
    let [first, second] = [s, t].map(|number| match from {
        Format::Single => f32::from_bits(registers[usize::from(number)] as u32).into(),
        Format::Double => read_double(registers, number),
        Format::Word => registers[usize::from(number)].into(),
    });
    let (to, value) = match does {
        Does::Binary(compute) => (from, compute(first, second)),
        Does::Unary(compute) => (from, compute(first)),
        Does::Convert(to, round) => (to, round(first)),
        Does::Compare(holds) => {
            let flag = 1 << (d - 1);
            *flags = if holds(&first, &second) { *flags | flag } else { *flags & !flag };
            return;
        }
        Does::Move => {
            let count = if from == Format::Double { 2 } else { 1 };
            registers.copy_within(usize::from(s)..usize::from(s) + count, d.into());
            return;
        }
    };
    match to {
        Format::Single => registers[usize::from(d)] = (value as f32).to_bits() as i32,
        Format::Double => write_double(registers, d, value),
        Format::Word => registers[usize::from(d)] = value as i32,
    }
}
