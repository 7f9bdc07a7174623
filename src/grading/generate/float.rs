//! Random floats. A variable stays small, so that it has no NaN to print and can become an integer.

use super::Generator;
use super::rules::Family;
use super::scope::Scalar;
use super::value::Precedence;

const FLOAT_BOUND: i64 = 1_000_000;

impl Generator {
    /// It is not zero.
    pub(super) fn float_constant(&mut self) -> String {
        if self.rules.family == Family::National && self.chance(30) {
            return self.pick(&[".5", "3.", "1e3", "2.5E-2", "0x1.8p1", "0x.AP-3", "03.25"]).to_owned();
        }
        self.pick(&["1.0", "0.1", "2.5", "(-0.75)", "3.14159", "0.000001", "(-4097.3)", "65536.0"]).to_owned()
    }

    fn float_operand(&mut self) -> String {
        self.cost += self.position.repeats;
        match self.readable(|each| each.ty == Scalar::Float) {
            Some(variable) if self.chance(75) => self.place_in(&variable, 0),
            _ if self.chance(10) => "0.0".to_owned(),
            _ => self.float_constant(),
        }
    }

    /// In a lax program it may be infinite, or a NaN. In a strict one, a depth of 2 is too little to get there.
    fn float_expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.float_operand();
        }
        let left = self.float_expression(depth - 1);
        let operator = self.pick(&["+", "-", "*", "/"]);
        match self.random.below(10) {
            _ if operator == "/" && !self.is_lax => format!("({left} / {})", self.float_constant()),
            0 => format!("(-{left})"),
            1..3 => format!("({} {operator} {left})", self.any_expression(1).operand(Precedence::Atom)),
            _ => format!("({left} {operator} {})", self.float_expression(depth - 1)),
        }
    }

    /// A value that is as small as a variable's.
    pub(super) fn small_float(&mut self) -> String {
        match self.random.below(10) {
            0..2 if self.rules.family == Family::National => self.expression(1, FLOAT_BOUND).text,
            0..5 => self.float_operand(),
            _ => format!("{} * {}", self.float_operand(), self.pick(&["0.5", "0.9", "(-0.3)"])),
        }
    }

    pub(super) fn float_comparison(&mut self) -> String {
        if self.rules.family == Family::National && self.chance(20) {
            return format!("{}{}", self.pick(&["", "!"]), self.float_operand());
        }
        format!("{} {} {}", self.float_expression(1), self.relation(), self.float_expression(1))
    }

    pub(super) fn float_statement(&mut self) -> String {
        if self.rules.family == Family::National
            && self.chance(25)
            && let Some(integer) = self.writable(|each| each.is_scalar(Scalar::Int) && each.settable >= FLOAT_BOUND)
        {
            let value = self.float_operand();
            return self.assign(&integer.name, &value) + &self.perhaps_show(&integer, &integer.name);
        }
        let Some(variable) = self.writable(|each| each.ty == Scalar::Float) else {
            return self.assignment();
        };
        // The index has no call, so the new value cannot change which element is meant.
        let (place, value) = (self.place_in(&variable, 0), self.float_expression(2));
        let is_wild = if self.is_lax {
            let (not, and) = (self.operator("!"), self.operator("&&"));
            format!("{not}({place} > -{FLOAT_BOUND}.0 {and} {place} < {FLOAT_BOUND}.0)")
        } else {
            format!("{place} < -{FLOAT_BOUND}.0 {} {place} > {FLOAT_BOUND}.0", self.operator("||"))
        };
        let tame = self.when(&is_wild, &self.assign(&place, "0.5"), None);
        self.assign(&place, &value) + &tame + &self.perhaps_show(&variable, &place)
    }
}
