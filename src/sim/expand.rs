//! Turns an instruction as written into machine instructions.
//!
//! A pseudo-instruction takes as many as it does in MARS, which is not always as few as it could.

use super::assemble::{Assembler, Part, Patch};
use super::float::FloatOp;
use super::isa::{AT, DIVISION_BY_ZERO, Op, RA};
use super::operand::Address;
use super::operand::Operand::{self, FloatRegister as F, Integer as I, Real, Register as R};

/// The family of an instruction, which decides the operands that it takes.
#[derive(Clone, Copy)]
enum Form {
    /// With the form that takes a small constant, if there is one.
    Arithmetic(Op, Option<Op>),
    /// An instruction written with an `i`: its own form, and the one for a large constant.
    Immediate(Option<Op>, Op),
    Shift(Op, Op),
    Rotate {
        left: bool,
    },
    /// `d = s op $zero`, or `$zero op s` for a negation.
    OneOperand(Op),
    HiLo(Op),
    /// A multiplication or a division that gives its result in a register.
    Through(Op, Op),
    MoveHiLo(Op),
    /// `s < t`, or if `swapped` `t < s`, or with `negated` the opposite of that.
    Set(Order),
    SetEqual {
        negated: bool,
    },
    BranchOrder(Order),
    BranchEqual(Op),
    BranchOnOne(Op),
    Jump(Op),
    Memory(Op),
    FloatMemory(Op),
    Float(FloatOp),
    /// Handled by its name.
    Special,
}

#[derive(Clone, Copy)]
struct Order {
    unsigned: bool,
    swapped: bool,
    negated: bool,
}

fn order(name: &str) -> Option<Order> {
    let (relation, unsigned) = match name.strip_suffix('u') {
        Some(relation) => (relation, true),
        None => (name, false),
    };
    let (swapped, negated) = match relation {
        "lt" => (false, false),
        "gt" => (true, false),
        "ge" => (false, true),
        "le" => (true, true),
        _ => return None,
    };
    Some(Order { unsigned, swapped, negated })
}

#[rustfmt::skip]
fn form(name: &str) -> Option<Form> {
    use {Form::*, Op::*};
    Some(match name {
        "add" => Arithmetic(Add, Some(Addi)), "addu" => Arithmetic(Addu, None),
        "sub" => Arithmetic(Sub, None), "subu" => Arithmetic(Subu, None),
        "and" => Arithmetic(And, Some(Andi)), "or" => Arithmetic(Or, Some(Ori)), "xor" => Arithmetic(Xor, Some(Xori)),
        "nor" => Arithmetic(Nor, None), "mul" => Arithmetic(Mul, None),
        "slt" => Arithmetic(Slt, Some(Slti)), "sltu" => Arithmetic(Sltu, Some(Sltiu)),
        "movn" => Arithmetic(Movn, None), "movz" => Arithmetic(Movz, None),
        "addi" => Immediate(Some(Addi), Add), "addiu" => Immediate(Some(Addiu), Addu),
        "subi" => Immediate(None, Sub), "subiu" => Immediate(None, Subu),
        "andi" => Immediate(Some(Andi), And), "ori" => Immediate(Some(Ori), Or), "xori" => Immediate(Some(Xori), Xor),
        "slti" => Immediate(Some(Slti), Slt), "sltiu" => Immediate(Some(Sltiu), Sltu),
        "sll" | "sllv" => Shift(Sll, Sllv), "srl" | "srlv" => Shift(Srl, Srlv), "sra" | "srav" => Shift(Sra, Srav),
        "rol" => Rotate { left: true }, "ror" => Rotate { left: false },
        "move" => OneOperand(Addu), "not" => OneOperand(Nor), "neg" => OneOperand(Sub), "negu" => OneOperand(Subu),
        "clz" => OneOperand(Clz), "clo" => OneOperand(Clo),
        "mult" => HiLo(Mult), "multu" => HiLo(Multu), "madd" => HiLo(Madd), "maddu" => HiLo(Maddu),
        "msub" => HiLo(Msub), "msubu" => HiLo(Msubu),
        "div" => Through(Div, Mflo), "divu" => Through(Divu, Mflo), "rem" => Through(Div, Mfhi),
        "remu" => Through(Divu, Mfhi), "mulu" => Through(Multu, Mflo),
        "mfhi" => MoveHiLo(Mfhi), "mflo" => MoveHiLo(Mflo), "mthi" => MoveHiLo(Mthi), "mtlo" => MoveHiLo(Mtlo),
        "seq" => SetEqual { negated: false }, "sne" => SetEqual { negated: true },
        "beq" => BranchEqual(Beq), "bne" => BranchEqual(Bne), "beqz" => BranchOnOne(Beq), "bnez" => BranchOnOne(Bne),
        "bgez" => BranchOnOne(Bgez), "bgtz" => BranchOnOne(Bgtz), "blez" => BranchOnOne(Blez), "bltz" => BranchOnOne(Bltz),
        "bgezal" => BranchOnOne(Bgezal), "bltzal" => BranchOnOne(Bltzal),
        "j" | "b" => Jump(J), "jal" | "bal" => Jump(Jal), "bc1t" => Jump(Bc1t), "bc1f" => Jump(Bc1f),
        "lw" => Memory(Lw), "lh" => Memory(Lh), "lhu" => Memory(Lhu), "lb" => Memory(Lb), "lbu" => Memory(Lbu),
        "sw" => Memory(Sw), "sh" => Memory(Sh), "sb" => Memory(Sb),
        "lwc1" | "l.s" => FloatMemory(Lw), "swc1" | "s.s" => FloatMemory(Sw),
        "ldc1" | "l.d" => FloatMemory(Ldc1), "sdc1" | "s.d" => FloatMemory(Sdc1),
        "li" | "la" | "lui" | "abs" | "jr" | "jalr" | "nop" | "syscall" | "break" | "mfc1" | "mtc1" | "li.s" | "li.d" => Special,
        _ => {
            let set = || name.strip_prefix('s').and_then(order).map(Set);
            let branch = || name.strip_prefix('b').and_then(order).map(BranchOrder);
            return FloatOp::named(name).map(Form::Float).or_else(set).or_else(branch);
        }
    })
}

fn fits(op: Op, value: i32) -> bool {
    if matches!(op, Op::Andi | Op::Ori | Op::Xori) {
        u16::try_from(value).is_ok()
    } else {
        i16::try_from(value).is_ok()
    }
}

impl Assembler {
    pub fn knows(name: &str) -> bool {
        form(name).is_some()
    }

    /// `None` if there is no such instruction with such operands.
    pub fn instruction(&mut self, name: &str, operands: &[Operand]) -> Option<()> {
        use Form::*;
        match (form(name)?, operands) {
            (Arithmetic(op, _), &[R(d), R(s), R(t)]) => self.emit(op, d, s, t, 0),
            (Arithmetic(op, small) | Immediate(small, op), &[R(d), R(s), I(value)]) => {
                self.with_constant(op, small, d, s, value)
            }
            (Arithmetic(..) | Immediate(..), &[R(d), last]) => self.instruction(name, &[R(d), R(d), last])?,
            (Shift(op, _), &[R(d), R(s), I(count @ 0..32)]) => self.emit(op, d, s, 0, count),
            (Shift(_, op), &[R(d), R(s), R(t)]) => self.emit(op, d, s, t, 0),
            (Rotate { left }, &[R(d), R(s), count]) => self.rotate(left, d, s, count)?,
            (OneOperand(op @ (Op::Sub | Op::Subu)), &[R(d), R(s)]) => self.emit(op, d, 0, s, 0),
            (OneOperand(op), &[R(d), R(s)]) => self.emit(op, d, s, 0, 0),
            (HiLo(op), &[R(s), R(t)]) => self.emit(op, 0, s, t, 0),
            (Through(op, _), &[R(s), R(t)]) if name.starts_with("div") => self.emit(op, 0, s, t, 0),
            (Through(op, fetch), &[R(d), R(s), last]) => self.through_hi_lo(op, fetch, d, s, last)?,
            (MoveHiLo(op), &[R(register)]) => self.emit(op, register, register, 0, 0),
            (Set(order), &[R(d), R(s), last]) => self.set_on_order(order, d, s, last)?,
            (SetEqual { negated }, &[R(d), R(s), last]) => self.set_on_equal(negated, d, s, last)?,
            (BranchOrder(order), &[R(s), second, target]) => self.branch_on_order(order, s, second, target)?,
            (BranchEqual(op), &[R(s), second, target]) => {
                let t = self.in_register(second)?;
                self.jump(op, s, t, target)?;
            }
            (BranchOnOne(op), &[R(s), target]) => self.jump(op, s, 0, target)?,
            (Jump(op @ (Op::J | Op::Jal)), &[R(s)]) => {
                self.emit(if op == Op::J { Op::Jr } else { Op::Jalr }, RA, s, 0, 0)
            }
            (Jump(op), &[target]) => self.jump(op, 0, 0, target)?,
            (Jump(op @ (Op::Bc1t | Op::Bc1f)), &[I(flag @ 0..8), target]) => self.jump(op, 0, flag as u8, target)?,
            (Memory(op), &[R(register), place]) => self.access(op, register, place)?,
            (FloatMemory(op), &[F(register), place]) if register % 2 == 0 || matches!(op, Op::Lw | Op::Sw) => {
                self.access(op, register, place)?
            }
            (Float(op), _) => {
                let (d, s, t) = op.registers(operands)?;
                self.emit(Op::Float, d, s, t, op.number());
            }
            (Special, _) => self.special(name, operands)?,
            _ => return None,
        }
        Some(())
    }

    /// `op` leaves its result in HI or LO, and `fetch` takes it from there.
    fn through_hi_lo(&mut self, op: Op, fetch: Op, d: u8, s: u8, last: Operand) -> Option<()> {
        let t = self.in_register(last)?;
        // A divisor in a register is checked: the branch skips the `break` unless it is zero.
        if matches!(last, R(_)) && op != Op::Multu {
            self.emit(Op::Bne, 0, t, 0, self.image.instructions.len() as i32 + 2);
            self.emit(Op::Break, 0, 0, 0, DIVISION_BY_ZERO);
        }
        self.emit(op, 0, s, t, 0);
        self.emit(fetch, d, 0, 0, 0);
        Some(())
    }

    fn set_on_order(&mut self, order: Order, d: u8, s: u8, last: Operand) -> Option<()> {
        let t = self.in_register(last)?;
        self.compare(order, d, s, t);
        if order.negated {
            // d = 1 - d
            self.emit(Op::Ori, AT, 0, 0, 1);
            self.emit(Op::Subu, d, AT, d, 0);
        }
        Some(())
    }

    /// Without a sign, the difference of unequal numbers is above 0, and that of equal ones is below 1.
    fn set_on_equal(&mut self, negated: bool, d: u8, s: u8, last: Operand) -> Option<()> {
        let t = self.in_register(last)?;
        self.emit(Op::Subu, d, s, t, 0);
        if negated {
            self.emit(Op::Sltu, d, 0, d, 0);
        } else {
            self.emit(Op::Ori, AT, 0, 0, 1);
            self.emit(Op::Sltu, d, d, AT, 0);
        }
        Some(())
    }

    /// The comparison goes to `$at`, and the branch tests that.
    fn branch_on_order(&mut self, order: Order, s: u8, second: Operand, target: Operand) -> Option<()> {
        match second {
            I(value) if !order.swapped && fits(Op::Slti, value) => {
                self.emit(if order.unsigned { Op::Sltiu } else { Op::Slti }, AT, s, 0, value);
            }
            _ => {
                let t = self.in_register(second)?;
                self.compare(order, AT, s, t);
            }
        }
        self.jump(if order.negated { Op::Beq } else { Op::Bne }, AT, 0, target)
    }

    fn special(&mut self, name: &str, operands: &[Operand]) -> Option<()> {
        match (name, operands) {
            ("li" | "la", &[R(d), I(value)]) if fits(Op::Addiu, value) => self.emit(Op::Addiu, d, 0, 0, value),
            ("li" | "la", &[R(d), I(value)]) if fits(Op::Ori, value) => self.emit(Op::Ori, d, 0, 0, value),
            ("li" | "la", &[R(d), I(value)]) => self.load_wide(d, Address { label: None, offset: value, base: None }),
            ("la", &[R(d), Operand::Address(address)]) => match address {
                Address { base: None, .. } => self.load_wide(d, address),
                Address { base: Some(base), label: None, offset: 0 } => self.emit(Op::Addiu, d, base, 0, 0),
                Address { base: Some(base), label, offset } => {
                    if label.is_none() && fits(Op::Ori, offset) {
                        self.emit(Op::Ori, AT, 0, 0, offset)
                    } else {
                        self.load_wide(AT, address)
                    }
                    self.emit(Op::Addu, d, base, AT, 0);
                }
            },
            ("lui", &[R(d), I(value @ 0..=0xffff)]) => self.emit(Op::Lui, d, 0, 0, value),
            ("abs", &[R(d), R(s)]) => {
                self.emit(Op::Sra, AT, s, 0, 31);
                self.emit(Op::Xor, d, AT, s, 0);
                self.emit(Op::Subu, d, d, AT, 0);
            }
            ("jr", &[R(s)]) => self.emit(Op::Jr, 0, s, 0, 0),
            ("jalr", &[R(s)]) => self.emit(Op::Jalr, RA, s, 0, 0),
            ("jalr", &[R(d), R(s)]) => self.emit(Op::Jalr, d, s, 0, 0),
            ("nop", []) => self.emit(Op::Sll, 0, 0, 0, 0),
            ("syscall", []) => self.emit(Op::Syscall, 0, 0, 0, 0),
            ("break", [] | [I(_)]) => self.emit(Op::Break, 0, 0, 0, 0),
            ("mfc1", &[R(d), F(s)]) | ("mtc1", &[R(s), F(d)]) => self.emit(Op::Addu, d, s, 0, 0),
            ("li.s" | "li.d", &[F(d), I(value)]) => self.special(name, &[F(d), Real(value.into())])?,
            ("li.s", &[F(d), Real(value)]) => self.load_bits(d, (value as f32).to_bits()),
            ("li.d", &[F(d), Real(value)]) if d % 2 == 0 => {
                self.load_bits(d, value.to_bits() as u32);
                self.load_bits(d + 1, (value.to_bits() >> 32) as u32);
            }
            _ => return None,
        }
        Some(())
    }

    fn load_bits(&mut self, d: u8, bits: u32) {
        self.load_wide(AT, Address { label: None, offset: bits as i32, base: None });
        self.emit(Op::Addu, d, AT, 0, 0);
    }

    /// Emits an instruction whose immediate is a part of an address.
    fn emit_part(&mut self, op: Op, (d, s, t): (u8, u8, u8), part: Part, address: Address) {
        if let Some((label, span)) = address.label {
            let index = self.image.instructions.len();
            self.patches.push(Patch { index, part, label: label.to_owned(), span, addend: address.offset });
        }
        self.emit(op, d, s, t, part.of(address.offset));
    }

    fn load_wide(&mut self, d: u8, value: Address) {
        self.emit_part(Op::Lui, (AT, 0, 0), Part::High, value);
        self.emit_part(Op::Ori, (d, AT, 0), Part::Low, value);
    }

    /// A constant goes to `$at`.
    fn in_register(&mut self, operand: Operand) -> Option<u8> {
        match operand {
            R(register) => return Some(register),
            I(value) if fits(Op::Addi, value) => self.emit(Op::Addi, AT, 0, 0, value),
            I(offset) => self.load_wide(AT, Address { label: None, offset, base: None }),
            _ => return None,
        }
        Some(AT)
    }

    /// `small` is the form of `op` that holds its constant. Failing that, the constant goes through `$at`.
    fn with_constant(&mut self, op: Op, small: Option<Op>, d: u8, s: u8, value: i32) {
        if let Some(small) = small
            && fits(small, value)
        {
            self.emit(small, d, s, 0, value);
            return;
        }
        // MARS loads a small constant with one instruction only for these two.
        if matches!(op, Op::Sub | Op::Mul) {
            self.in_register(I(value));
        } else {
            self.load_wide(AT, Address { label: None, offset: value, base: None });
        }
        self.emit(op, d, s, AT, 0);
    }

    fn compare(&mut self, order: Order, d: u8, s: u8, t: u8) {
        let (s, t) = if order.swapped { (t, s) } else { (s, t) };
        self.emit(if order.unsigned { Op::Sltu } else { Op::Slt }, d, s, t, 0);
    }

    /// One shift moves the bits that stay, the opposite one brings the others around, and `or` joins them.
    fn rotate(&mut self, left: bool, d: u8, s: u8, count: Operand) -> Option<()> {
        match count {
            I(count @ 0..32) => {
                let (away, around) = if left { (Op::Sll, Op::Srl) } else { (Op::Srl, Op::Sll) };
                self.emit(around, AT, s, 0, (32 - count) % 32);
                self.emit(away, d, s, 0, count);
            }
            R(count) => {
                let (away, around) = if left { (Op::Sllv, Op::Srlv) } else { (Op::Srlv, Op::Sllv) };
                self.emit(Op::Subu, AT, 0, count, 0);
                self.emit(around, AT, s, AT, 0);
                self.emit(away, d, s, count, 0);
            }
            _ => return None,
        }
        self.emit(Op::Or, d, d, AT, 0);
        Some(())
    }

    fn jump(&mut self, op: Op, s: u8, t: u8, target: Operand) -> Option<()> {
        let Operand::Address(address @ Address { label: Some(_), base: None, .. }) = target else { return None };
        self.emit_part(op, (0, s, t), Part::Target, address);
        Some(())
    }

    fn access(&mut self, op: Op, register: u8, place: Operand) -> Option<()> {
        let address = match place {
            Operand::Address(address) => address,
            I(offset) => Address { label: None, offset, base: None },
            _ => return None,
        };
        if address.label.is_none() && fits(op, address.offset) {
            self.emit(op, register, address.base.unwrap_or(0), register, address.offset);
            return Some(());
        }
        self.emit_part(Op::Lui, (AT, 0, 0), Part::HighForOffset, address);
        if let Some(base) = address.base {
            self.emit(Op::Addu, AT, AT, base, 0);
        }
        self.emit_part(op, (register, AT, register), Part::Offset, address);
        Some(())
    }
}
