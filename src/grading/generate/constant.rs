//! Numbers, and the expressions that a compiler has to work out itself: lengths, and the values of globals.

use super::Generator;
use super::rules::{Chars, Family};
use super::scope::{Role, Scalar, Variable};
use super::value::{LARGEST, Value};

/// Where a number stops fitting in a byte, in an instruction or in a word.
const EDGES: [i64; 11] = [127, 128, 255, 256, 32_767, 32_768, 32_769, 65_535, 65_536, 1 << 30, LARGEST];
/// The bound of an operand in a constant expression. A product of four of them still leaves room for a sum.
const OPERAND_BOUND: i64 = 150;

impl Generator {
    /// Its magnitude is at most `limit`.
    pub(super) fn any_number(&mut self, limit: i64) -> i64 {
        let limit = limit.min(LARGEST);
        let edge = self.pick(&EDGES);
        let size = match self.random.below(20) {
            0 => self.random.between(0, limit.min(1)),
            1..4 if edge <= limit => edge,
            4..7 => self.random.between(limit / 8, limit),
            7..11 => self.random.between(limit.min(2), limit.min(999)),
            _ => self.random.between(limit.min(2), limit.min(12)),
        };
        if self.chance(25) { -size } else { size }
    }

    pub(super) fn literal(&mut self, limit: i64) -> Value {
        if self.rules.chars != Chars::Absent && limit >= i64::from(u8::MAX) && self.chance(12) {
            return self.char_as_number();
        }
        let number = self.any_number(limit);
        self.spelt_in_any_base(number)
    }

    fn spelt_in_any_base(&mut self, number: i64) -> Value {
        if number <= 0 || !matches!(self.rules.family, Family::National | Family::C) {
            return self.number(number);
        }
        match self.random.below(20) {
            0 => Value::atom(format!("0{number:o}"), number),
            1 => Value::atom(format!("0x{number:x}"), number),
            2 => Value::atom(format!("0X{number:X}"), number),
            _ => self.number(number),
        }
    }

    /// The number, or a constant expression that comes to it.
    pub(super) fn constant_equal_to(&mut self, wanted: i64) -> String {
        if wanted.abs() > LARGEST / 2 || self.chance(70) {
            return self.spelt_in_any_base(wanted).text;
        }
        let depth = self.random.index(3);
        let (expression, value) = self.constant_expression(depth);
        expression.plus(wanted - value).text
    }

    /// Also gives what it comes to.
    fn constant_expression(&mut self, depth: usize) -> (Value, i64) {
        if depth == 0 {
            return self.constant_operand();
        }
        let (left, first) = self.constant_expression(depth - 1);
        let (right, second) = self.constant_operand();
        match self.random.below(6) {
            0 => (left.times(&right), first * second),
            1 if second != 0 => (left.product("/", &right, left.bound), first / second),
            2 if second != 0 => (self.remainder(&left, &right), first % second),
            3 => (self.signed("-", &left), -first),
            4 => (left.sum("-", &right), first - second),
            _ => (left.sum("+", &right), first + second),
        }
    }

    fn constant_operand(&mut self) -> (Value, i64) {
        // The course of 2024 keeps the elements of constant arrays out of constant expressions.
        let takes_elements = self.rules.family != Family::Beihang(2024);
        let suits = |each: &Variable| {
            let is_small_constant = each.role == Role::Constant && each.bound <= OPERAND_BOUND;
            is_small_constant && each.ty == Scalar::Int && (takes_elements || !each.is_array())
        };
        let constant = if self.chance(70) { self.readable(suits) } else { None };
        let Some(constant) = constant else {
            let value = self.any_number(20);
            return (self.number(value), value);
        };

        let (mut indexes, mut offset) = (Vec::new(), 0);
        for &length in &constant.lengths {
            let index = self.random.below(length);
            indexes.push(index.to_string());
            offset = offset * length + index;
        }
        let value = constant.values[offset as usize];
        // To C, a `const` is no constant.
        if self.is_for_gcc || self.rules.family == Family::C {
            return (self.number(value), value);
        }
        (Value::atom(self.element(&constant, &indexes), value.abs()), value)
    }

    /// A new constant of the variable's type and shape. It is mostly small enough for constant expressions.
    pub(super) fn as_constant(&mut self, variable: Variable) -> Variable {
        let is_small = variable.ty == Scalar::Int && self.chance(75);
        let bound = if is_small { OPERAND_BOUND } else { variable.bound };
        Variable { name: self.fresh("K"), role: Role::Constant, bound, settable: bound, ..variable }
    }
}
