//! Arithmetic on 64-bit integers, in pairs of words. The passes then see only words, and optimise these like any other.

use cranelift_entity::EntityRef;

use super::{Held, Lowering};
use crate::hir::Operator;
use crate::ir::BinaryOp::*;
use crate::ir::Operand::Int;
use crate::ir::{
    Address, Argument, Call, Callee, Class, Fault, FuncId, Function, Module, Op, Operand, Relation, Slot, Test, text,
};

#[derive(Clone, Copy)]
pub struct Long {
    pub low: Operand,
    pub high: Operand,
}

impl Long {
    pub fn constant(value: i64) -> Long {
        Long { low: Int(value as i32), high: Int((value >> 32) as i32) }
    }
}

/// Division is too long to write out each time. Its routine comes after the program's own functions.
pub fn add_division_if_called(module: &mut Module) {
    let routine = module.functions.next_key();
    if module.functions.values().flat_map(Function::calls).any(|call| call.direct() == Some(routine)) {
        text::read_into(module, include_str!("divide_long.ir")).expect("the routine is well-formed");
    }
}

impl Lowering<'_> {
    pub(super) fn long_arithmetic(&mut self, op: Operator, is_signed: bool, left: Long, right: Long) -> Held {
        Held::Long(match op {
            Operator::Add => self.add_long(left, right),
            Operator::Sub => self.subtract_long(left, right),
            Operator::Mul => self.multiply_long(left, right),
            Operator::Div | Operator::Rem => self.divide_long(op, is_signed, left, right),
            Operator::Shl => self.shift_long_left(left, right.low),
            Operator::Shr => self.shift_long_right(left, right.low, is_signed),
            Operator::And | Operator::Or | Operator::Xor => self.word_by_word(op, left, right),
            Operator::Compare(relation) => return Held::One(self.compare_long(relation, is_signed, left, right)),
        })
    }

    fn word_by_word(&mut self, op: Operator, left: Long, right: Long) -> Long {
        let op = op.on_integers(false);
        Long { low: self.compute(op, left.low, right.low), high: self.compute(op, left.high, right.high) }
    }

    pub(super) fn add_long(&mut self, left: Long, right: Long) -> Long {
        let Long { low, high } = self.word_by_word(Operator::Add, left, right);
        // A sum that has wrapped is less than what was added.
        let carry = self.binary(CompareUnsigned(Relation::Lt), low, right.low);
        Long { low, high: self.compute(Add, high, carry) }
    }

    pub(super) fn subtract_long(&mut self, left: Long, right: Long) -> Long {
        let Long { low, high } = self.word_by_word(Operator::Sub, left, right);
        let borrow = self.binary(CompareUnsigned(Relation::Lt), left.low, right.low);
        Long { low, high: self.compute(Sub, high, borrow) }
    }

    /// As by hand, with two digits. The product of the high words lies wholly beyond 64 bits.
    fn multiply_long(&mut self, left: Long, right: Long) -> Long {
        let low = self.compute(Mul, left.low, right.low);
        let carry = self.binary(MulHighUnsigned, left.low, right.low);
        let first = self.compute(Mul, left.low, right.high);
        let second = self.compute(Mul, left.high, right.low);
        let crossed = self.compute(Add, first, second);
        Long { low, high: self.compute(Add, carry, crossed) }
    }

    /// The high words decide, unless they are equal. The low ones have no sign.
    fn compare_long(&mut self, relation: Relation, is_signed: bool, left: Long, right: Long) -> Operand {
        let strictly = match relation {
            Relation::Lt | Relation::Le => Relation::Lt,
            Relation::Gt | Relation::Ge => Relation::Gt,
            Relation::Eq | Relation::Ne => {
                let Long { low, high } = self.word_by_word(Operator::Xor, left, right);
                let differences = self.binary(Or, low, high);
                return self.binary(Compare(relation), differences, Int(0));
            }
        };
        let by_high = self.binary(Operator::Compare(strictly).on_integers(is_signed), left.high, right.high);
        let is_undecided = self.binary(Compare(Relation::Eq), left.high, right.high);
        let by_low = self.binary(CompareUnsigned(relation), left.low, right.low);
        let otherwise = self.binary(And, is_undecided, by_low);
        self.binary(Or, by_high, otherwise)
    }

    pub(super) fn shift_long_left(&mut self, value: Long, count: Operand) -> Long {
        let low = self.binary(Shl, value.low, count);
        let high = self.binary(Shl, value.high, count);
        let crossing = self.crossing_bits(ShrUnsigned, value.low, count);
        let high = self.binary(Or, high, crossing);
        self.by_count(count, Long { low, high }, Long { low: Int(0), high: low })
    }

    fn shift_long_right(&mut self, value: Long, count: Operand, is_signed: bool) -> Long {
        let high = self.binary(Operator::Shr.on_integers(is_signed), value.high, count);
        let low = self.binary(ShrUnsigned, value.low, count);
        let crossing = self.crossing_bits(Shl, value.high, count);
        let low = self.binary(Or, low, crossing);
        let filling = if is_signed { self.binary(Shr, value.high, Int(31)) } else { Int(0) };
        self.by_count(count, Long { low, high }, Long { low: high, high: filling })
    }

    /// What a shift takes from one word into the other: that word shifted the other way by `32 - count`. A shift by 32
    /// would do nothing, so it is made by 1 and then by `31 - count`.
    fn crossing_bits(&mut self, other_way: crate::ir::BinaryOp, word: Operand, count: Operand) -> Operand {
        let once = self.binary(other_way, word, Int(1));
        let rest = self.binary(Xor, count, Int(31));
        self.binary(other_way, once, rest)
    }

    /// A word is shifted by the count modulo 32. Bit 5 of the count then says whether the words change places too.
    fn by_count(&mut self, count: Operand, below_32: Long, from_32: Long) -> Long {
        let at_top = self.binary(Shl, count, Int(31 - 5));
        let is_far = self.binary(Shr, at_top, Int(31));
        let is_near = self.binary(Xor, is_far, Int(-1));
        let near = self.word_by_word(Operator::And, below_32, Long { low: is_near, high: is_near });
        let far = self.word_by_word(Operator::And, from_32, Long { low: is_far, high: is_far });
        self.word_by_word(Operator::Or, near, far)
    }

    /// `sign` is -1 to negate, and 0 to change nothing.
    fn with_sign(&mut self, value: Long, sign: Operand) -> Long {
        let sign = Long { low: sign, high: sign };
        let flipped = self.word_by_word(Operator::Xor, value, sign);
        self.subtract_long(flipped, sign)
    }

    /// A quotient is negative if the signs differ, and a remainder has the dividend's sign.
    fn divide_long(&mut self, op: Operator, is_signed: bool, dividend: Long, divisor: Long) -> Long {
        if self.whole.checked {
            let any_bit = self.binary(Or, divisor.low, divisor.high);
            self.guard(Test::new(Relation::Ne, any_bit, Int(0)), Fault::DivisionByZero);
        }
        if !is_signed {
            return self.call_division(op, dividend, divisor);
        }
        let dividend_sign = self.binary(Shr, dividend.high, Int(31));
        let divisor_sign = self.binary(Shr, divisor.high, Int(31));
        let dividend = self.with_sign(dividend, dividend_sign);
        let divisor = self.with_sign(divisor, divisor_sign);
        let magnitude = self.call_division(op, dividend, divisor);
        let sign = if op == Operator::Div { self.binary(Xor, dividend_sign, divisor_sign) } else { dividend_sign };
        self.with_sign(magnitude, sign)
    }

    fn call_division(&mut self, op: Operator, dividend: Long, divisor: Long) -> Long {
        let results = self.function.slots.push(Slot { bytes: 16, alignment: 4, variable: None });
        let arguments = [Operand::Slot(results), dividend.low, dividend.high, divisor.low, divisor.high];
        let routine = Callee::Direct(FuncId::new(self.program.functions.len()));
        self.emit(Op::Call(Call { callee: routine, arguments: arguments.map(Argument::from).into() }));
        let offsets = if op == Operator::Div { [0, 4] } else { [8, 12] };
        let [low, high] = offsets
            .map(|offset| self.define(Op::Load(Address::in_slot(results, offset, Class::Int)), Class::Int).into());
        Long { low, high }
    }
}
