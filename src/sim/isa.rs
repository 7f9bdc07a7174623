//! The machine instructions that the processor executes, already decoded.

use super::float::FloatOp;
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
pub const V0: u8 = 2;
pub const A0: u8 = 4;
const K0: u8 = 26;
pub const GP: u8 = 28;
pub const SP: u8 = 29;
const FP: u8 = 30;
pub const RA: u8 = 31;
/// Takes what is written to `$zero`, so that the processor need not test for it.
pub const DISCARD: u8 = 63;
/// `$f0`. The floating-point registers follow the others in one file.
pub const F0: u8 = 64;
/// The registers of coprocessor 0 follow those, and then the one that `cfc1` reads. They only hold what is put there.
pub const C0: u8 = 96;
pub const STATUS: u8 = C0 + 12;
pub const EPC: u8 = C0 + 14;
pub const FLOAT_CONTROL: u8 = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Op {
    Add, Addu, Sub, Subu, And, Or, Xor, Nor, Slt, Sltu, Sllv, Srlv, Srav, Movn, Movz, Movf, Movt, Mul,
    Addi, Addiu, Andi, Ori, Xori, Slti, Sltiu, Sll, Srl, Sra, Lui, Clz, Clo,
    Mult, Multu, Madd, Maddu, Msub, Msubu, Div, Divu, Mfhi, Mflo, Mthi, Mtlo,
    Lw, Lh, Lhu, Lb, Lbu, Lwl, Lwr, Sw, Sh, Sb, Sc, Swl, Swr, Ldc1, Sdc1,
    Beq, Bne, Bgez, Bgtz, Blez, Bltz, Bgezal, Bltzal, J, Jal, Jr, Jalr, Bc1t, Bc1f, Eret,
    Teq, Tne, Tge, Tgeu, Tlt, Tltu, Syscall,
    /// `imm` is a [`Break`].
    Break,
    /// `imm` is a [`FloatOp`].
    Float,
    /// Not an instruction: a place where the program cannot go on. `imm` is a [`Trouble`].
    Trouble,
    /// Nor is this: the end of the text, where a program stops.
    End,
}

/// Why there is a `break`.
#[derive(Clone, Copy)]
pub enum Break {
    Written,
    DivisionByZero,
    Overflow,
}

impl Break {
    pub const ALL: [Break; 3] = [Break::Written, Break::DivisionByZero, Break::Overflow];
}

#[derive(Clone, Copy)]
pub enum Trouble {
    PastTheEnd,
    UndefinedLabel,
    FarBranch,
    Data,
}

impl Trouble {
    pub const ALL: [Trouble; 4] = [Trouble::PastTheEnd, Trouble::UndefinedLabel, Trouble::FarBranch, Trouble::Data];
}

impl Op {
    /// Whether `imm` is the index of an instruction.
    pub fn has_target(self) -> bool {
        use Op::*;
        matches!(self, Beq | Bne | Bgez | Bgtz | Blez | Bltz | Bgezal | Bltzal | J | Jal | Bc1t | Bc1f)
    }

    pub fn is_store(self) -> bool {
        matches!(self, Op::Sw | Op::Sh | Op::Sb | Op::Sc | Op::Swl | Op::Swr | Op::Sdc1)
    }
}

impl Instruction {
    /// As the SysY course's MARS counts it, which takes no notice of doubles or of `bc1t`. `None` if it is no
    /// instruction.
    pub fn class(self) -> Option<Class> {
        use Op::*;
        Some(match self.op {
            Div | Divu => Class::Div,
            Mul | Mult | Multu | Madd | Maddu | Msub | Msubu => Class::Mul,
            Beq | Bne | Bgez | Bgtz | Blez | Bltz | Bgezal | Bltzal | J | Jal | Jr | Jalr => Class::Jump,
            Lw | Lh | Lhu | Lb | Lbu | Lwl | Lwr | Sw | Sh | Sb | Sc | Swl | Swr => Class::Memory,
            Float => FloatOp::from_number(self.imm).class(),
            Trouble | End => return None,
            _ => Class::Other,
        })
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
    match name.strip_prefix('f') {
        None if name == "s8" => Some(FP),
        None if name == "kt0" => Some(K0),
        None if name == "kt1" => Some(K0 + 1),
        Some(digits) => numbered(digits).map(|number| F0 + number),
        None => numbered(name),
    }
}

/// With its `$`.
pub fn register_name(number: u8) -> String {
    match REGISTER_NAMES.get(usize::from(number)) {
        Some(name) => format!("${name}"),
        None if number < C0 => format!("$f{}", number.saturating_sub(F0)),
        None => format!("${}", number - C0),
    }
}
