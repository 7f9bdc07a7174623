//! Conversions between the types of numbers and pointers.
//!
//! The machines convert only between a signed word and a float or a double. The others are built from those.

use super::long::Long;
use super::{Held, Lowering};
use crate::hir::{Integer, TypeId};
use crate::ir::BinaryOp::*;
use crate::ir::Operand::{self, Int};
use crate::ir::{Relation, UnaryOp};

/// Any number of 16 bits is a signed word too, so wider ones are converted in digits of that size.
const DIGIT_BITS: i32 = 16;
/// The bits of a 64-bit number that a double may have no room for: it keeps 53.
const DROPPED_BITS: i32 = (1 << 11) - 1;

fn power_of_two(exponent: i32) -> Operand {
    Operand::double(2_f64.powi(exponent))
}

impl Lowering<'_> {
    pub(super) fn convert(&mut self, held: Held, from: TypeId, to: TypeId) -> Held {
        let types = &self.program.types;
        if from == to || types.pointee(from).is_some() && types.pointee(to).is_some() {
            return held;
        }
        let held = if types.pointee(from).is_some() { self.marked(UnaryOp::AddressBits, held) } else { held };
        let converted = match (types.as_integer(from), types.as_integer(to)) {
            (Some(from), Some(to)) => self.resized(held, from, to),
            (Some(from), None) => Held::One(self.integer_to_real(held, from, to)),
            (None, Some(to)) => self.real_to_integer(held.one(), from, to),
            (None, None) if to == TypeId::DOUBLE => Held::One(self.unary(UnaryOp::Widen, held.one())),
            (None, None) => Held::One(self.unary(UnaryOp::Narrow, held.one())),
        };
        if types.pointee(to).is_some() { self.marked(UnaryOp::BitsAddress, converted) } else { converted }
    }

    /// Tells escape analysis where an address and a number meet. A constant, such as null, needs no telling.
    fn marked(&mut self, op: UnaryOp, held: Held) -> Held {
        match held.one() {
            Int(_) => held,
            operand => Held::One(self.unary(op, operand)),
        }
    }

    /// A result in the word of a narrow type, brought back into that type's range.
    pub(super) fn wrapped(&mut self, word: Operand, ty: TypeId) -> Operand {
        match self.program.types.as_integer(ty) {
            Some(integer) => self.cut_to(word, integer),
            None => word,
        }
    }

    fn cut_to(&mut self, word: Operand, integer: Integer) -> Operand {
        let unused_bits = 32 - 8 * integer.bytes as i32;
        if unused_bits <= 0 {
            word
        } else if integer.is_signed {
            let at_top = self.binary(Shl, word, Int(unused_bits));
            self.binary(Shr, at_top, Int(unused_bits))
        } else {
            self.binary(And, word, Int((u32::MAX >> unused_bits) as i32))
        }
    }

    fn resized(&mut self, held: Held, from: Integer, to: Integer) -> Held {
        match held {
            Held::Long(_) if to.bytes == 8 => held,
            Held::Long(long) => Held::One(self.cut_to(long.low, to)),
            _ if to.bytes == 8 => Held::Long(self.extended(held.one(), from.is_signed)),
            _ if to.includes(from) => held,
            _ => Held::One(self.cut_to(held.one(), to)),
        }
    }

    fn extended(&mut self, low: Operand, is_signed: bool) -> Long {
        Long { low, high: if is_signed { self.binary(Shr, low, Int(31)) } else { Int(0) } }
    }

    fn integer_to_real(&mut self, held: Held, from: Integer, to: TypeId) -> Operand {
        if Integer::WORD.includes(from) {
            return self.unary(if to == TypeId::FLOAT { UnaryOp::ToFloat } else { UnaryOp::ToDouble }, held.one());
        }
        let double = match held {
            Held::Long(long) => {
                let low = if to == TypeId::FLOAT { self.with_sticky_bit(long, from.is_signed) } else { long.low };
                let high = if from.is_signed {
                    self.unary(UnaryOp::ToDouble, long.high)
                } else {
                    self.unsigned_to_double(long.high)
                };
                // Both parts are exact, so the sum is rounded just once.
                let upper = self.binary(DoubleMul, high, power_of_two(32));
                let lower = self.unsigned_to_double(low);
                self.binary(DoubleAdd, upper, lower)
            }
            _ => self.unsigned_to_double(held.one()),
        };
        if to == TypeId::FLOAT { self.unary(UnaryOp::Narrow, double) } else { double }
    }

    fn unsigned_to_double(&mut self, word: Operand) -> Operand {
        let upper = self.binary(ShrUnsigned, word, Int(DIGIT_BITS));
        let lower = self.binary(And, word, Int((1 << DIGIT_BITS) - 1));
        let [upper, lower] = [upper, lower].map(|digit| self.unary(UnaryOp::ToDouble, digit));
        let scaled = self.binary(DoubleMul, upper, power_of_two(DIGIT_BITS));
        self.binary(DoubleAdd, scaled, lower)
    }

    /// Rounding to a double and then to a float may round twice. So in a number that is too long for a double, the
    /// last bits are replaced with one that says whether any was set. The double is then exact. Returns the low word.
    fn with_sticky_bit(&mut self, long: Long, is_signed: bool) -> Operand {
        // The high word of 2^53.
        const TOO_LONG: i32 = 1 << 21;
        let bias = if is_signed { TOO_LONG } else { 0 };
        let biased = self.compute(Add, long.high, Int(bias));
        let is_too_long = self.binary(CompareUnsigned(Relation::Ge), biased, Int(TOO_LONG + bias));
        let mask = self.binary(Mul, is_too_long, Int(DROPPED_BITS));
        let dropped = self.binary(And, long.low, mask);
        let kept = self.binary(Xor, long.low, dropped);
        let carried = self.binary(Add, dropped, Int(DROPPED_BITS));
        let sticky = self.binary(And, carried, Int(DROPPED_BITS + 1));
        self.binary(Or, kept, sticky)
    }

    fn real_to_integer(&mut self, real: Operand, from: TypeId, to: Integer) -> Held {
        if Integer::WORD.includes(to) {
            let word = self.unary(if from == TypeId::FLOAT { UnaryOp::ToInt } else { UnaryOp::DoubleToInt }, real);
            return Held::One(self.cut_to(word, to));
        }
        // Long division by powers of two, which is exact. The digits of a negative number are negative.
        let mut rest = if from == TypeId::FLOAT { self.unary(UnaryOp::Widen, real) } else { real };
        let mut whole = Long::constant(0);
        for place in (0..8 * to.bytes as i32).step_by(DIGIT_BITS as usize).rev() {
            let scaled = self.binary(DoubleMul, rest, power_of_two(-place));
            let digit = self.unary(UnaryOp::DoubleToInt, scaled);
            let exact = self.unary(UnaryOp::ToDouble, digit);
            let taken = self.binary(DoubleMul, exact, power_of_two(place));
            rest = self.binary(DoubleSub, rest, taken);
            let digit = self.extended(digit, true);
            let in_place = self.shift_long_left(digit, Int(place));
            whole = self.add_long(whole, in_place);
        }
        if to.bytes == 8 { Held::Long(whole) } else { Held::One(whole.low) }
    }
}
