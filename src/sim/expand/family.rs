//! Sorts the mnemonics into families, whose members are expanded alike.

use super::compare::Order;
use crate::sim::float::FloatOp;
use crate::sim::isa::Op;

#[derive(Clone, Copy)]
pub enum Family {
    /// With the form that takes a small constant, if there is one.
    Arithmetic(Op, Option<Op>),
    Shift(Op, Op),
    Rotate {
        left: bool,
    },
    /// `d = s op $zero`, or `$zero op s` for a negation.
    OneOperand(Op),
    HiLo(Op),
    /// A multiplication or a division that gives its result in a register.
    Through(Op, Op),
    /// A multiplication that stops the program if it overflows.
    CheckedProduct(Op),
    MoveHiLo(Op),
    Set(Order),
    SetEqual {
        negated: bool,
    },
    BranchOrder(Order),
    BranchEqual(Op),
    BranchOnOne(Op),
    /// The branch of this name without its last letter, which skips the next instruction if it is not taken.
    Likely,
    Jump(Op),
    Trap(Op),
    Memory(Op),
    /// Several accesses, for a pair of words or for a value that is not aligned.
    MemoryInParts,
    FloatMemory(Op),
    Float(FloatOp),
    /// Handled by its name.
    Special,
}

#[rustfmt::skip]
pub fn family(name: &str) -> Option<Family> {
    use {Family::*, Op::*};
    Some(match name {
        "add" | "addi" => Arithmetic(Add, Some(Addi)), "addu" | "addiu" => Arithmetic(Addu, Some(Addiu)),
        "sub" | "subi" => Arithmetic(Sub, None), "subu" | "subiu" => Arithmetic(Subu, None),
        "and" | "andi" => Arithmetic(And, Some(Andi)), "or" | "ori" => Arithmetic(Or, Some(Ori)),
        "xor" | "xori" => Arithmetic(Xor, Some(Xori)), "nor" => Arithmetic(Nor, None), "mul" => Arithmetic(Mul, None),
        "slt" | "slti" => Arithmetic(Slt, Some(Slti)), "sltu" | "sltiu" => Arithmetic(Sltu, Some(Sltiu)),
        "movn" => Arithmetic(Movn, None), "movz" => Arithmetic(Movz, None),
        "sll" | "sllv" => Shift(Sll, Sllv), "srl" | "srlv" => Shift(Srl, Srlv), "sra" | "srav" => Shift(Sra, Srav),
        "rol" => Rotate { left: true }, "ror" => Rotate { left: false },
        "move" => OneOperand(Addu), "not" => OneOperand(Nor), "neg" => OneOperand(Sub), "negu" => OneOperand(Subu),
        "clz" => OneOperand(Clz), "clo" => OneOperand(Clo),
        "mult" => HiLo(Mult), "multu" => HiLo(Multu), "madd" => HiLo(Madd), "maddu" => HiLo(Maddu),
        "msub" => HiLo(Msub), "msubu" => HiLo(Msubu),
        "div" => Through(Div, Mflo), "divu" => Through(Divu, Mflo), "rem" => Through(Div, Mfhi),
        "remu" => Through(Divu, Mfhi), "mulu" => Through(Multu, Mflo),
        "mulo" => CheckedProduct(Mult), "mulou" => CheckedProduct(Multu),
        "mfhi" => MoveHiLo(Mfhi), "mflo" => MoveHiLo(Mflo), "mthi" => MoveHiLo(Mthi), "mtlo" => MoveHiLo(Mtlo),
        "seq" => SetEqual { negated: false }, "sne" => SetEqual { negated: true },
        "beq" => BranchEqual(Beq), "bne" => BranchEqual(Bne), "beqz" => BranchOnOne(Beq), "bnez" => BranchOnOne(Bne),
        "bgez" => BranchOnOne(Bgez), "bgtz" => BranchOnOne(Bgtz), "blez" => BranchOnOne(Blez),
        "bltz" => BranchOnOne(Bltz), "bgezal" => BranchOnOne(Bgezal), "bltzal" => BranchOnOne(Bltzal),
        "beql" | "bnel" | "bgezl" | "bgtzl" | "blezl" | "bltzl" | "bgezall" | "bltzall" | "bc1tl" | "bc1fl" => Likely,
        "j" | "jr" => Jump(J), "jal" | "jalr" => Jump(Jal), "b" => Jump(Bgez), "bal" => Jump(Bgezal),
        "bc1t" => Jump(Bc1t), "bc1f" => Jump(Bc1f),
        "teq" | "teqi" => Trap(Teq), "tne" | "tnei" => Trap(Tne), "tge" | "tgei" => Trap(Tge),
        "tlt" | "tlti" => Trap(Tlt), "tgeu" | "tgeiu" => Trap(Tgeu), "tltu" | "tltiu" => Trap(Tltu),
        "lw" | "ll" => Memory(Lw), "lh" => Memory(Lh), "lhu" => Memory(Lhu), "lb" => Memory(Lb), "lbu" => Memory(Lbu),
        "sw" => Memory(Sw), "sh" => Memory(Sh), "sb" => Memory(Sb), "sc" => Memory(Sc),
        "lwl" => Memory(Lwl), "lwr" => Memory(Lwr), "swl" => Memory(Swl), "swr" => Memory(Swr),
        "ld" | "sd" | "ulw" | "usw" | "ulh" | "ulhu" | "ush" => MemoryInParts,
        "lwc1" | "l.s" => FloatMemory(Lw), "swc1" | "s.s" => FloatMemory(Sw),
        "ldc1" | "l.d" => FloatMemory(Ldc1), "sdc1" | "s.d" => FloatMemory(Sdc1),
        "li" | "la" | "lui" | "abs" | "nop" | "ssnop" | "sync" | "syscall" | "break" | "eret" | "li.s" | "li.d"
        | "mfc1" | "mtc1" | "mfc1.d" | "mtc1.d" | "mfc0" | "mtc0" | "cfc1" | "ctc1" | "movf" | "movt" => Special,
        _ => {
            let set = || name.strip_prefix('s').and_then(Order::named).map(Set);
            let branch = || name.strip_prefix('b').and_then(Order::named).map(BranchOrder);
            return FloatOp::named(name).map(Family::Float).or_else(set).or_else(branch);
        }
    })
}
