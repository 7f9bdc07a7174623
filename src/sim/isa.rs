//! The machine instructions that the processor executes, already decoded.

use crate::machine::Class;

/// `d` is the register that is written, `s` and `t` are read, and `imm` is an immediate, an offset or the index
/// of the instruction to jump to.
#[derive(Clone, Copy)]
pub struct Instruction {
    pub op: Op,
    pub d: u8,
    pub s: u8,
    pub t: u8,
    pub imm: i32,
}

pub const AT: u8 = 1;
pub const GP: u8 = 28;
pub const SP: u8 = 29;
const FP: u8 = 30;
pub const RA: u8 = 31;
/// Takes what is written to `$zero`, so that the processor need not test for it.
pub const DISCARD: u8 = 32;
/// `$f0`. The floating-point registers follow the others in one file.
pub const F0: u8 = 64;
/// The code of the `break` that guards a division.
pub const DIVISION_BY_ZERO: i32 = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Op {
    Add, Addu, Sub, Subu, And, Or, Xor, Nor, Slt, Sltu, Sllv, Srlv, Srav, Movn, Movz, Mul,
    Addi, Addiu, Andi, Ori, Xori, Slti, Sltiu, Sll, Srl, Sra, Lui, Clz, Clo,
    Mult, Multu, Madd, Maddu, Msub, Msubu, Div, Divu, Mfhi, Mflo, Mthi, Mtlo,
    Lw, Lh, Lhu, Lb, Lbu, Sw, Sh, Sb, Ldc1, Sdc1,
    Beq, Bne, Bgez, Bgtz, Blez, Bltz, Bgezal, Bltzal, J, Jal, Jr, Jalr, Bc1t, Bc1f,
    Syscall, Break,
    /// `imm` is a [`super::float::FloatOp`].
    Float,
    /// Not an instruction: the end of the text, where a program stops.
    End,
}

impl Op {
    pub fn class(self) -> Class {
        use Op::*;
        match self {
            Div | Divu => Class::Div,
            Mul | Mult | Multu | Madd | Maddu | Msub | Msubu => Class::Mul,
            Beq | Bne | Bgez | Bgtz | Blez | Bltz | Bgezal | Bltzal | J | Jal | Jr | Jalr | Bc1t | Bc1f => Class::Jump,
            Lw | Lh | Lhu | Lb | Lbu | Sw | Sh | Sb | Ldc1 | Sdc1 => Class::Memory,
            _ => Class::Other,
        }
    }
}

#[rustfmt::skip]
const REGISTER_NAMES: [&str; 32] = [
    "zero", "at", "v0", "v1", "a0", "a1", "a2", "a3", "t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7",
    "s0", "s1", "s2", "s3", "s4", "s5", "s6", "s7", "t8", "t9", "k0", "k1", "gp", "sp", "fp", "ra",
];

/// The number of the register whose name, without its `$`, is `name`.
pub fn register(name: &str) -> Option<u8> {
    let numbered = |digits: &str| digits.parse().ok().filter(|&number: &u8| number < 32);
    if let Some(number) = REGISTER_NAMES.iter().position(|known| *known == name) {
        return Some(number as u8);
    }
    if name == "s8" {
        return Some(FP);
    }
    match name.strip_prefix('f') {
        Some(digits) => numbered(digits).map(|number| F0 + number),
        None => numbered(name),
    }
}
