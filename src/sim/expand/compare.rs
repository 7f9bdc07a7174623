//! The pseudo-instructions that compare: `sge`, `ble` and their relatives.

use super::fits;
use crate::sim::assemble::Assembler;
use crate::sim::isa::{AT, Op};
use crate::sim::operand::Address;
use crate::sim::operand::Operand::{self, Integer as I, Register as R};

/// `s < t`, or if `swapped` `t < s`, or with `negated` the opposite of that.
#[derive(Clone, Copy)]
pub struct Order {
    unsigned: bool,
    swapped: bool,
    negated: bool,
}

impl Order {
    pub fn named(name: &str) -> Option<Order> {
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
}

impl Assembler<'_> {
    /// spim compares with `$zero` where the constant is 0.
    pub(super) fn compared_register(&mut self, operand: Operand) -> Option<u8> {
        if matches!(operand, I(0)) && self.is_like_spim() { Some(0) } else { self.in_register(operand) }
    }

    fn compare(&mut self, order: Order, d: u8, s: u8, t: u8) {
        let (s, t) = if order.swapped { (t, s) } else { (s, t) };
        self.emit(if order.unsigned { Op::Sltu } else { Op::Slt }, d, s, t, 0);
    }

    pub(super) fn set_on_order(&mut self, order: Order, d: u8, s: u8, last: Operand) -> Option<()> {
        let t = self.compared_register(last)?;
        if !order.negated {
            self.compare(order, d, s, t);
        } else if self.is_like_spim() {
            // 1 if they are equal, and otherwise the strict comparison.
            self.skip(Op::Bne, s, t, 2);
            self.emit(Op::Ori, d, 0, 0, 1);
            self.skip(Op::Beq, 0, 0, 1);
            self.compare(order, d, t, s);
        } else {
            // d = 1 - d
            self.compare(order, d, s, t);
            self.emit(Op::Ori, AT, 0, 0, 1);
            self.emit(Op::Subu, d, AT, d, 0);
        }
        Some(())
    }

    pub(super) fn set_on_equal(&mut self, negated: bool, d: u8, s: u8, last: Operand) -> Option<()> {
        let t = self.compared_register(last)?;
        if self.is_like_spim() {
            self.skip(Op::Beq, s, t, 2);
            self.emit(Op::Ori, d, 0, 0, negated.into());
            self.skip(Op::Beq, 0, 0, 1);
            self.emit(Op::Ori, d, 0, 0, (!negated).into());
            return Some(());
        }
        // Without a sign, the difference of unequal numbers is above 0, and that of equal ones is below 1.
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
    pub(super) fn branch_on_order(&mut self, order: Order, s: u8, second: Operand, target: Operand) -> Option<()> {
        let Order { unsigned, swapped, negated } = order;
        let (if_holds, if_fails) = if negated { (Op::Beq, Op::Bne) } else { (Op::Bne, Op::Beq) };
        match second {
            I(value) if !swapped && fits(Op::Slti, value) => {
                self.emit(if unsigned { Op::Sltiu } else { Op::Slti }, AT, s, 0, value);
            }
            // `s > n` becomes `s >= n + 1`, which is wrong for the largest integer. Both simulators do so.
            I(value) if swapped && !unsigned && self.is_like_spim() => {
                self.expand("slt", &[R(AT), R(s), I(value.wrapping_add(1))])?;
                return self.jump(if_fails, AT, 0, target);
            }
            I(value) if swapped && !unsigned && self.is_like_mars() && !fits(Op::Slti, value) => {
                self.load_wide(AT, Address::absolute(value.wrapping_add(1)));
                self.emit(Op::Slt, AT, s, AT, 0);
                return self.jump(if_fails, AT, 0, target);
            }
            // MARS makes `s <= n` into `s - 1 < n`, which overflows for the smallest integer.
            I(value) if swapped && negated && !unsigned && self.is_like_mars() => {
                self.emit(Op::Addi, AT, s, 0, -1);
                self.emit(Op::Slti, AT, AT, 0, value);
                return self.jump(Op::Bne, AT, 0, target);
            }
            // spim first tests for equality.
            I(_) if swapped && self.is_like_spim() => {
                self.in_register(second)?;
                if negated {
                    self.jump(Op::Beq, s, AT, target)?
                } else {
                    self.skip(Op::Beq, s, AT, 2)
                }
                self.emit(Op::Sltu, AT, s, AT, 0);
                return self.jump(if_fails, AT, 0, target);
            }
            _ => {
                let t = self.in_register(second)?;
                self.compare(order, AT, s, t);
            }
        }
        self.jump(if_holds, AT, 0, target)
    }
}
