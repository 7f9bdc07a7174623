//! Turns an instruction as written into machine instructions.
//!
//! A pseudo-instruction takes as many as it does in MARS, which is not always as few as it could. Where the simulator
//! is to be like spim, it takes as many as it does there.

mod access;
mod compare;
mod family;

use self::family::{Family, family};
use super::assemble::{Assembler, Part, Patch};
use super::dialect::Simulator::{Mars, Spim};
use super::isa::{AT, Break, C0, EPC, F0, FLOAT_CONTROL, Op, RA};
use super::operand::Address;
use super::operand::Operand::{self, FloatRegister as F, Integer as I, Real, Register as R};

pub fn knows(name: &str) -> bool {
    family(name).is_some()
}

fn fits(op: Op, value: i32) -> bool {
    if matches!(op, Op::Andi | Op::Ori | Op::Xori) {
        u16::try_from(value).is_ok()
    } else {
        i16::try_from(value).is_ok()
    }
}

impl Assembler<'_> {
    fn is_like_spim(&self) -> bool {
        self.dialect.is_like(Spim)
    }

    /// `None` if there is no such instruction with such operands.
    pub fn expand(&mut self, name: &str, operands: &[Operand]) -> Option<()> {
        use Family::*;
        match (family(name)?, operands) {
            (Arithmetic(op, _), &[R(d), R(s), R(t)]) if !name.contains('i') => self.emit(op, d, s, t, 0),
            (Arithmetic(..), &[R(_), R(_), R(_)]) => return None,
            // MARS has no short form of `addu` with a constant.
            (Arithmetic(op, _), &[R(d), R(s), last]) if name == "addu" && !self.is_like_spim() => {
                self.with_constant(op, None, d, s, last)?
            }
            (Arithmetic(op, small), &[R(d), R(s), last]) => self.with_constant(op, small, d, s, last)?,
            (Arithmetic(..) | Shift(..), &[R(d), last]) => self.expand(name, &[R(d), R(d), last])?,
            (Shift(op, _), &[R(d), R(s), I(count @ 0..32)]) => self.emit(op, d, s, 0, count),
            (Shift(_, op), &[R(d), R(s), R(t)]) => self.emit(op, d, s, t, 0),
            (Rotate { left }, &[R(d), R(s), count]) => self.rotate(left, d, s, count)?,
            (OneOperand(op @ (Op::Sub | Op::Subu)), &[R(d), R(s)]) => self.emit(op, d, 0, s, 0),
            (OneOperand(op), &[R(d), R(s)]) => self.emit(op, d, s, 0, 0),
            (HiLo(op), &[R(s), R(t)]) => self.emit(op, 0, s, t, 0),
            (Through(op, _), &[R(s), R(t)]) if name.starts_with("div") => self.emit(op, 0, s, t, 0),
            (Through(op, fetch), &[R(d), R(s), last]) => self.through_hi_lo(op, fetch, d, s, last)?,
            (CheckedProduct(op), &[R(d), R(s), last]) => self.checked_product(op, d, s, last)?,
            (MoveHiLo(op), &[R(register)]) => self.emit(op, register, register, 0, 0),
            (Set(order), &[R(d), R(s), last]) => self.set_on_order(order, d, s, last)?,
            (SetEqual { negated }, &[R(d), R(s), last]) => self.set_on_equal(negated, d, s, last)?,
            (BranchOrder(order), &[R(s), second, target]) => self.branch_on_order(order, s, second, target)?,
            (BranchEqual(op), &[R(s), second, target]) => {
                let t = self.compared_register(second)?;
                self.jump(op, s, t, target)?;
            }
            (BranchOnOne(op), &[R(s), target]) => self.jump(op, s, 0, target)?,
            (Likely, _) => {
                self.expand(&name[..name.len() - 1], operands)?;
                self.skip(Op::J, 0, 0, 1);
            }
            (Jump(Op::J | Op::Bgez), &[R(s)] | &[R(_), R(s)]) => self.emit(Op::Jr, 0, s, 0, 0),
            (Jump(Op::Jal | Op::Bgezal), &[R(s)]) => self.emit(Op::Jalr, RA, s, 0, 0),
            (Jump(Op::Jal), &[R(d), R(s)]) => self.emit(Op::Jalr, d, s, 0, 0),
            (Jump(op), &[target]) => self.jump(op, 0, 0, target)?,
            (Jump(op @ (Op::Bc1t | Op::Bc1f)), &[I(flag @ 0..8), target]) => self.jump(op, 0, flag as u8, target)?,
            // The processor compares with the sum of the register and the constant, of which one is 0.
            (Trap(op), &[R(s), R(t)]) => self.emit(op, 0, s, t, 0),
            (Trap(op), &[R(s), I(value)]) => self.emit(op, 0, s, 0, value),
            (Memory(Op::Sc), &[R(register), place]) if self.is_like_spim() => self.access(Op::Sw, register, place)?,
            (Memory(op), &[R(register), place]) => self.access(op, register, place)?,
            (MemoryInParts, &[R(register), place]) => self.access_in_parts(name, register, place)?,
            (FloatMemory(op), &[F(register), place]) => self.access_float(name, op, register, place)?,
            (Float(op), _) => {
                let (d, s, t) = op.registers(operands)?;
                self.emit(Op::Float, d, s, t, op.number());
            }
            (Special, _) => self.special(name, operands)?,
            _ => return None,
        }
        Some(())
    }

    fn special(&mut self, name: &str, operands: &[Operand]) -> Option<()> {
        match (name, operands) {
            ("li" | "la", &[R(d), I(value)]) => self.load_constant(d, value),
            ("li" | "la", &[R(d), Operand::Address(address @ Address { base: None, .. })]) => {
                self.load_wide(d, address)
            }
            ("la", &[R(d), Operand::Address(address)]) => self.load_address(d, address)?,
            ("lui", &[R(d), I(value @ 0..=0xffff)]) => self.emit(Op::Lui, d, 0, 0, value),
            ("abs", &[R(d), R(s)]) => self.absolute(d, s),
            ("nop" | "ssnop" | "sync", []) | ("sync", [I(_)]) => self.emit(Op::Sll, 0, 0, 0, 0),
            ("syscall", []) => self.emit(Op::Syscall, 0, 0, 0, 0),
            ("break", [] | [I(_)]) => self.emit(Op::Break, 0, 0, 0, Break::Written as i32),
            ("eret", []) => self.emit(Op::Eret, 0, EPC, 0, 0),
            ("mfc1" | "mtc1" | "mfc1.d" | "mtc1.d", &[first, R(number)]) => {
                self.special(name, &[first, F(F0 + number)])?
            }
            ("mfc1", &[R(d), F(s)]) | ("mtc1", &[R(s), F(d)]) => self.emit(Op::Addu, d, s, 0, 0),
            ("mfc1.d", &[R(d @ 0..31), F(s)]) | ("mtc1.d", &[R(s @ 0..31), F(d)]) if d.max(s) < F0 + 31 => {
                self.emit(Op::Addu, d, s, 0, 0);
                self.emit(Op::Addu, d + 1, s + 1, 0, 0);
            }
            ("mfc0", &[R(d), R(number)]) => self.emit(Op::Addu, d, C0 + number, 0, 0),
            ("mtc0", &[R(s), R(number)]) => self.emit(Op::Addu, C0 + number, s, 0, 0),
            ("cfc1", &[R(d), R(_) | F(_)]) => self.emit(Op::Addu, d, FLOAT_CONTROL, 0, 0),
            ("ctc1", &[R(s), R(_) | F(_)]) => self.emit(Op::Addu, FLOAT_CONTROL, s, 0, 0),
            ("movf" | "movt", &[d, s]) => self.special(name, &[d, s, I(0)])?,
            ("movf", &[R(d), R(s), I(flag @ 0..8)]) => self.emit(Op::Movf, d, s, flag as u8, 0),
            ("movt", &[R(d), R(s), I(flag @ 0..8)]) => self.emit(Op::Movt, d, s, flag as u8, 0),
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

    /// A branch over the next `count` instructions.
    fn skip(&mut self, op: Op, s: u8, t: u8, count: i32) {
        self.emit(op, 0, s, t, self.image.instructions.len() as i32 + 1 + count);
    }

    /// `op` leaves its result in HI or LO, and `fetch` takes it from there.
    fn through_hi_lo(&mut self, op: Op, fetch: Op, d: u8, s: u8, last: Operand) -> Option<()> {
        let t = self.in_register(last)?;
        // In spim, the result `$zero` asks for the bare instruction.
        let is_bare = d == 0 && self.is_like_spim();
        if matches!(last, R(_)) && op != Op::Multu && !is_bare {
            self.skip(Op::Bne, t, 0, 1);
            self.emit(Op::Break, 0, 0, 0, Break::DivisionByZero as i32);
        }
        self.emit(op, 0, s, t, 0);
        if !is_bare {
            self.emit(fetch, d, 0, 0, 0);
        }
        Some(())
    }

    /// The product fits if HI only extends LO.
    fn checked_product(&mut self, op: Op, d: u8, s: u8, last: Operand) -> Option<()> {
        let t = self.in_register(last)?;
        self.emit(op, 0, s, t, 0);
        self.emit(Op::Mfhi, AT, 0, 0, 0);
        if op == Op::Mult {
            self.emit(Op::Mflo, d, 0, 0, 0);
            self.emit(Op::Sra, d, d, 0, 31);
        }
        self.skip(Op::Beq, AT, if op == Op::Mult { d } else { 0 }, 1);
        self.emit(Op::Break, 0, 0, 0, Break::Overflow as i32);
        self.emit(Op::Mflo, d, 0, 0, 0);
        Some(())
    }

    fn absolute(&mut self, d: u8, s: u8) {
        if self.is_like_spim() {
            if d != s {
                self.emit(Op::Addu, d, s, 0, 0);
            }
            self.skip(Op::Bgez, s, 0, 1);
            self.emit(Op::Sub, d, 0, s, 0);
        } else {
            self.emit(Op::Sra, AT, s, 0, 31);
            self.emit(Op::Xor, d, AT, s, 0);
            self.emit(Op::Subu, d, d, AT, 0);
        }
    }

    fn load_constant(&mut self, d: u8, value: i32) {
        if fits(Op::Ori, value) {
            self.emit(Op::Ori, d, 0, 0, value);
        } else if fits(Op::Addiu, value) && !self.is_like_spim() {
            self.emit(Op::Addiu, d, 0, 0, value);
        } else {
            self.load_wide(d, Address::absolute(value));
        }
    }

    /// `la` with a base register.
    fn load_address(&mut self, d: u8, address: Address) -> Option<()> {
        let base = address.base?;
        // Both simulators use the addition that stops at an overflow.
        let (add, add_small) = if self.dialect.like.is_some() { (Op::Add, Op::Addi) } else { (Op::Addu, Op::Addiu) };
        match address {
            Address { label: None, has_offset: false, .. } => self.emit(add_small, d, base, 0, 0),
            Address { label: None, offset, .. } if self.is_like_spim() && fits(Op::Addi, offset) => {
                self.emit(add_small, d, base, 0, offset)
            }
            Address { label: None, offset, .. } if fits(Op::Ori, offset) => {
                self.emit(Op::Ori, AT, 0, 0, offset);
                self.emit(add, d, base, AT, 0);
            }
            _ => {
                self.load_wide(AT, address);
                self.emit(add, d, base, AT, 0);
            }
        }
        Some(())
    }

    fn load_bits(&mut self, d: u8, bits: u32) {
        self.load_wide(AT, Address::absolute(bits as i32));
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
        // spim leaves out a half that it knows to be zero.
        let start = value.label.map_or(Some(&0), |(label, _)| self.is_like_spim().then(|| self.labels.get(label))?);
        match start.filter(|_| self.is_like_spim()).map(|&start| (start as i32).wrapping_add(value.offset)) {
            Some(known) if Part::Low.of(known) == 0 => self.emit(Op::Lui, d, 0, 0, Part::High.of(known)),
            Some(known) if Part::High.of(known) == 0 => self.emit(Op::Ori, d, 0, 0, known),
            _ => {
                self.emit_part(Op::Lui, (AT, 0, 0), Part::High, value);
                self.emit_part(Op::Ori, (d, AT, 0), Part::Low, value);
            }
        }
    }

    /// A constant goes to `$at`.
    fn in_register(&mut self, operand: Operand) -> Option<u8> {
        match operand {
            R(register) => return Some(register),
            I(value) if fits(Op::Addi, value) && !self.is_like_spim() => self.emit(Op::Addi, AT, 0, 0, value),
            _ => self.load_wide(AT, constant(operand)?),
        }
        Some(AT)
    }

    /// `small` is the form of `op` that holds its constant. Failing that, the constant goes through `$at`.
    fn with_constant(&mut self, op: Op, small: Option<Op>, d: u8, s: u8, last: Operand) -> Option<()> {
        match (op, small, last) {
            (_, Some(small), I(value)) if fits(small, value) => self.emit(small, d, s, 0, value),
            // spim adds the opposite.
            (Op::Sub | Op::Subu, _, I(value)) if self.is_like_spim() => {
                self.expand(if op == Op::Sub { "add" } else { "addu" }, &[R(d), R(s), I(value.wrapping_neg())])?
            }
            // MARS loads a small constant with one instruction only for these two.
            (Op::Sub | Op::Mul, ..) => {
                let t = self.in_register(last)?;
                self.emit(op, d, s, t, 0);
            }
            _ => {
                self.load_wide(AT, constant(last)?);
                self.emit(op, d, s, AT, 0);
            }
        }
        Some(())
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

    fn is_like_mars(&self) -> bool {
        self.dialect.is_like(Mars)
    }
}

/// A number, or a label's address.
fn constant(operand: Operand) -> Option<Address> {
    match operand {
        I(value) => Some(Address::absolute(value)),
        Operand::Address(address @ Address { base: None, .. }) if !address.label?.0.starts_with('$') => Some(address),
        _ => None,
    }
}
