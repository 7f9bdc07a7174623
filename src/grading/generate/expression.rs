//! Random integer expressions. They have no side effects, so the order of evaluation does not matter.
//!
//! Each is made to fit a limit, which an operator shares out among its operands: if the left factor of a product
//! under 1,000 turns out to stay under 20, the right one gets the limit 50.

use super::Generator;
use super::rules::{Chars, Family};
use super::scope::{Role, Scalar, Variable};
use super::value::{LARGEST, Precedence, Value, WRAPPING};

/// Compilers have special cases for powers of two, and for other constants they multiply.
const DIVISORS: [i64; 24] = [
    2,
    3,
    4,
    5,
    7,
    8,
    10,
    13,
    16,
    32,
    97,
    100,
    256,
    641,
    1000,
    1024,
    10_007,
    32_768,
    65_536,
    100_000,
    1_000_003,
    16_777_216,
    1_073_741_824,
    LARGEST,
];
/// Under this limit there is nothing to share out.
const LEAST_TO_SHARE: i64 = 8;
/// A value that is too large by more than this factor is cut by a remainder, as a quotient would mostly be 0.
const MOST_TO_DIVIDE_AWAY: i64 = 8;
/// In a lax program that checks its indexes and divisors, one in so many may be bad.
const FAULT_ODDS: i64 = 150;

impl Generator {
    /// Its magnitude is at most `limit`.
    pub(super) fn expression(&mut self, depth: usize, limit: i64) -> Value {
        if depth == 0 || limit < LEAST_TO_SHARE {
            return self.leaf(limit);
        }
        let is_c = self.rules.family == Family::C;
        match self.random.below(if is_c { 24 } else { 20 }) {
            0..7 => self.sum(depth, limit),
            7..10 => self.product(depth, limit),
            10..12 => self.quotient(depth, limit),
            12..14 => {
                let dividend = self.expression(depth - 1, self.widest());
                self.any_remainder(&dividend, limit)
            }
            14 => {
                let operand = self.expression(depth - 1, limit);
                self.with_signs(operand)
            }
            15..18 => match self.pure_call(depth) {
                Some(call) => self.fit(call, limit),
                None => self.element_or_leaf(depth, limit),
            },
            18..20 => self.element_or_leaf(depth, limit),
            _ => self.operator_of_c(depth, limit),
        }
    }

    pub(super) fn any_expression(&mut self, depth: usize) -> Value {
        self.expression(depth, self.widest())
    }

    fn leaf(&mut self, limit: i64) -> Value {
        self.cost += self.position.repeats;
        if limit == 0 || self.chance(22) {
            return self.literal(limit);
        }
        // One that fits as it is reads better than one that is cut down.
        let wanted = if self.chance(85) { limit } else { WRAPPING };
        let is_whole = |each: &Variable| each.ty != Scalar::Float;
        let wants_array = self.chance(50);
        let fitting = self.readable(|each| is_whole(each) && each.bound <= wanted && (wants_array || !each.is_array()));
        match fitting.or_else(|| self.readable(is_whole)) {
            Some(variable) => {
                let value = self.value_of(&variable, 0);
                self.fit(value, limit)
            }
            None => self.literal(limit),
        }
    }

    fn element_or_leaf(&mut self, depth: usize, limit: i64) -> Value {
        let Some(array) = self.readable(|each| each.is_array() && each.ty != Scalar::Float) else {
            return self.leaf(limit);
        };
        let element = self.value_of(&array, depth - 1);
        self.fit(element, limit)
    }

    /// The variable or one of its elements, as an integer.
    fn value_of(&mut self, variable: &Variable, depth: usize) -> Value {
        let place = self.place_in(variable, depth);
        if variable.ty == Scalar::Char && self.rules.chars == Chars::Apart {
            return self.integer_from_char(&place);
        }
        Value::atom(place, variable.bound)
    }

    /// What is left of `limit` for the second operand. Where it may wrap, that is everything.
    fn rest(limit: i64, rest: i64) -> i64 {
        if limit == WRAPPING { WRAPPING } else { rest }
    }

    fn sum(&mut self, depth: usize, limit: i64) -> Value {
        let left = self.expression(depth - 1, Self::rest(limit, limit - limit / 4));
        let right_depth = self.random.index(depth);
        let right = self.expression(right_depth, Self::rest(limit, limit - left.bound));
        left.sum(self.pick(&["+", "-"]), &right)
    }

    fn product(&mut self, depth: usize, limit: i64) -> Value {
        let left = self.expression(depth - 1, Self::rest(limit, limit / 4));
        let (right_depth, right_limit) = (self.random.index(depth), Self::rest(limit, limit / left.bound.max(1)));
        let is_tight = right_limit < 100 && self.chance(70);
        let right = if is_tight { self.literal(right_limit) } else { self.expression(right_depth, right_limit) };
        left.times(&right)
    }

    fn quotient(&mut self, depth: usize, limit: i64) -> Value {
        let dividend = self.expression(depth - 1, self.widest().min(limit * MOST_TO_DIVIDE_AWAY));
        if dividend.bound <= limit && self.chance(35) {
            let divisor = self.varying_divisor(dividend.bound, 20);
            return dividend.product("/", &divisor, dividend.bound);
        }
        // The divisor brings it under the limit, and mostly leaves some of it.
        let largest = if self.chance(70) { 16 } else { (dividend.bound / 16).max(16) };
        let suits = |each: &i64| dividend.bound / each <= limit && *each <= largest;
        let divisors: Vec<i64> = DIVISORS.into_iter().filter(suits).collect();
        let size = self.pick(&divisors);
        let divisor = self.with_either_sign(size);
        dividend.product("/", &divisor, dividend.bound / size)
    }

    pub(super) fn with_either_sign(&mut self, size: i64) -> Value {
        if self.chance(25) { self.number(-size) } else { self.number(size) }
    }

    fn any_remainder(&mut self, dividend: &Value, limit: i64) -> Value {
        let divisor = if self.chance(25) {
            self.varying_divisor(dividend.bound, limit.min(200))
        } else {
            let suits = |each: &i64| *each <= limit && *each <= dividend.bound.max(LEAST_TO_SHARE);
            let divisors: Vec<i64> = DIVISORS.into_iter().filter(suits).collect();
            let size = self.pick(&divisors);
            self.with_either_sign(size)
        };
        let remainder = self.remainder(dividend, &divisor);
        self.fit(remainder, limit)
    }

    /// It is never 0, nor -1 under a dividend that may be the smallest integer.
    fn varying_divisor(&mut self, dividend_bound: i64, limit: i64) -> Value {
        if self.is_lax && self.rules.is_like_pascal() && self.random.below(FAULT_ODDS) == 0 {
            // These languages check their divisors, and must fault the same everywhere.
            return self.any_expression(0);
        }
        if self.is_lax && self.chance(60) {
            // A square is 0 or 1 modulo 4, even after it wraps.
            let root = self.any_expression(0);
            let square = root.times(&root);
            return if self.chance(50) { square.plus(1) } else { self.number(-2).sum("-", &square) };
        }
        if self.chance(15) {
            return if dividend_bound <= LARGEST { self.with_either_sign(1) } else { self.number(1) };
        }
        let swing = self.leaf(limit / 2 - 2);
        let distance = swing.bound + 2;
        swing.plus(if self.chance(60) { distance } else { -distance })
    }

    /// Cuts a value down to `limit`, if it may be larger.
    pub(super) fn fit(&mut self, value: Value, limit: i64) -> Value {
        if value.bound <= limit {
            return value;
        }
        if limit >= LEAST_TO_SHARE && value.bound <= limit * MOST_TO_DIVIDE_AWAY && self.chance(60) {
            let divisor = (value.bound + limit - 1) / limit;
            return value.product("/", &self.number(divisor), value.bound / divisor);
        }
        let fitting = DIVISORS.iter().filter(|&&each| each <= limit + 1).count();
        let modulus = if fitting < 4 { limit + 1 } else { DIVISORS[fitting - 1 - self.random.index(3)] };
        self.remainder(&value, &self.number(modulus))
    }

    fn with_signs(&mut self, mut value: Value) -> Value {
        for _ in 0..self.pick(&[1, 1, 2, 3]) {
            let has_plus = self.rules.family != Family::A;
            let sign = if has_plus && self.chance(35) { "+" } else { "-" };
            value = self.signed(sign, &value);
        }
        value
    }

    fn operator_of_c(&mut self, depth: usize, limit: i64) -> Value {
        let half = Self::rest(limit, limit / 2);
        let (left, right) = (self.expression(depth - 1, half), self.expression(0, half));
        let (first, second) = (left.operand(Precedence::Product), right.operand(Precedence::Product));
        let wider = left.bound.max(right.bound).max(1);
        let (text, bound) = match self.random.below(7) {
            0..2 => (format!("{first} {} {second}", self.pick(&["&", "|", "^"])), 2 * wider),
            2 if limit == WRAPPING => (format!("{first} {} ({second} & 31)", self.pick(&["<<", ">>"])), WRAPPING),
            // C leaves open what shifting a negative number gives.
            2 if limit >= 255 << 7 => (format!("({first} & 255) << ({second} & 7)"), 255 << 7),
            2 => (format!("({first} & {}) >> ({second} & 3)", limit / 2), limit / 2),
            3 => (format!("{} ? {first} : {second}", self.condition(depth - 1, false)), wider),
            4 => (format!("{}{}", self.pick(&["~", "!"]), left.operand(Precedence::Unary)), wider + 1),
            // A condition may be a bare number of any size.
            _ => (format!("({}) != 0", self.condition(depth - 1, false)), 1),
        };
        Value::atom(format!("({text})"), bound.min(WRAPPING))
    }

    /// An expression that is seldom a constant.
    fn varying(&mut self, depth: usize) -> Value {
        match self.readable(|each| each.ty != Scalar::Float && each.role != Role::Constant) {
            Some(variable) if depth == 0 || self.chance(40) => self.value_of(&variable, 0),
            _ => self.any_expression(depth),
        }
    }

    /// A value that is 0 or more, and below `end`.
    pub(super) fn below(&mut self, end: i64, depth: usize) -> Value {
        // Plain PL/0 writes a dividend twice, so two remainders would be hard to read.
        let value = if end > 2 && self.is_plain_pl0() || end > 4 && self.chance(60) {
            let any = self.varying(depth);
            let swing = self.fit(any, (end - 1) / 2);
            swing.plus(swing.bound)
        } else {
            let (any, modulus) = (self.varying(depth), self.number(end));
            self.remainder(&self.remainder(&any, &modulus).plus(end), &modulus)
        };
        Value { bound: end - 1, ..value }
    }

    pub(super) fn index(&mut self, length: i64, depth: usize) -> String {
        if self.chance(75)
            && let Some(counter) = self.readable(|each| each.role == Role::Counter)
        {
            let count = Value::atom(counter.name, counter.bound);
            let slack = length - 1 - counter.bound;
            return match self.random.below(4) {
                _ if slack < 0 => self.remainder(&count, &self.number(length)).text,
                0 => self.number(length - 1).sum("-", &count).text,
                1 => count.plus(self.random.between(0, slack.min(2))).text,
                _ => count.text,
            };
        }
        if self.is_lax && self.rules.family == Family::Pl0 && self.random.below(FAULT_ODDS) == 0 {
            // PL/0 checks its indexes, and must fault the same everywhere.
            return self.expression(depth, length).text;
        }
        if self.chance(if depth == 0 { 90 } else { 40 }) {
            return self.random.below(length).to_string();
        }
        self.below(length, depth.saturating_sub(1)).text
    }

    /// The variable itself, or one of its elements.
    pub(super) fn place_in(&mut self, variable: &Variable, depth: usize) -> String {
        let mut indexes = Vec::new();
        for &length in &variable.lengths {
            indexes.push(self.index(length, depth));
        }
        self.element(variable, &indexes)
    }

    /// What may be stored in the variable, or in one of its elements.
    pub(super) fn value_for(&mut self, variable: &Variable, depth: usize) -> String {
        match variable.ty {
            Scalar::Int => self.expression(depth, variable.settable).text,
            Scalar::Char => self.char_value(),
            Scalar::Float => self.small_float(),
        }
    }
}
