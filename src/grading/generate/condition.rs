//! Random conditions. They have no parentheses, which SysY allows only around arithmetic.

use super::Generator;
use super::rules::{Chars, Family};
use super::scope::{Role, Scalar, Variable};
use super::value::{LARGEST, Precedence, Value};

impl Generator {
    /// With `may_act`, it may call functions that have effects: `&&` and `||` fix their order.
    pub(super) fn condition(&mut self, depth: usize, may_act: bool) -> String {
        let mut text = self.test(depth, may_act);
        for _ in 0..2 * depth {
            if self.is_plain_pl0() || self.chance(60) {
                break;
            }
            let joiner = self.pick(&["&&", "||"]);
            let next = self.test(depth - 1, may_act);
            text += &format!(" {} {next}", self.operator(joiner));
        }
        text
    }

    pub(super) fn relation(&mut self) -> &'static str {
        let relation = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        self.operator(relation)
    }

    /// One operand of `&&` or `||`.
    fn test(&mut self, depth: usize, may_act: bool) -> String {
        if may_act
            && self.chance(30)
            && let Some(call) = self.acting_call()
        {
            let other = self.beside_effects(0, self.widest());
            return format!("{} {} {}", call.text, self.relation(), other.text);
        }
        let left = self.any_expression(depth);
        let is_like_c = !self.rules.is_like_pascal();
        match self.random.below(20) {
            0..3 if self.rules.family == Family::Pl0 => format!("odd {}", left.text),
            0..2 if is_like_c => self.negation(&left),
            2 if is_like_c => left.text,
            3..5 if is_like_c => self.chain_of_relations(&left),
            5..7 => {
                let divisor = self.pick(&[2, 3, 8]);
                format!("{} {} 0", self.remainder(&left, &self.number(divisor)).text, self.operator("=="))
            }
            7 if !self.is_plain_pl0() => self.guarded_division(),
            8 | 9 => self.near_miss(&left),
            10..13 if self.rules.has_floats => self.float_comparison(),
            10..12 if self.rules.chars == Chars::Apart => {
                format!("{} {} {}", self.char_value(), self.relation(), self.char_value())
            }
            13 if self.is_lax && self.rules.family == Family::Pl0 => format!("not {} < 0", left.text),
            _ => format!("{} {} {}", left.text, self.relation(), self.any_expression(0).text),
        }
    }

    fn negation(&mut self, value: &Value) -> String {
        let operand = value.operand(Precedence::Unary);
        match self.random.below(6) {
            0 => format!("!{operand} {} {}", self.relation(), self.random.below(2)),
            1 => format!("-!{operand}"),
            // Beihang's tests never double a unary operator.
            2 if !self.rules.is_beihang() => format!("!!{operand}"),
            _ => format!("!{operand}"),
        }
    }

    /// As `a < b == c`, where the first comparison is an operand of the second.
    fn chain_of_relations(&mut self, first: &Value) -> String {
        let (second, third) = (self.any_expression(0), self.expression(0, 1));
        let chain = format!("{} {} {} {} {}", first.text, self.relation(), second.text, self.relation(), third.text);
        if self.chance(25) { format!("{chain} {} {}", self.relation(), self.any_expression(0).text) } else { chain }
    }

    /// Two random values are seldom equal, and only equal ones tell `<` from `<=`.
    fn near_miss(&mut self, value: &Value) -> String {
        match self.readable(|each| each.role == Role::Counter) {
            Some(counter) => self.test_of_counter(&counter),
            None => format!("{} {} {}", self.fit(value.clone(), 2).text, self.relation(), self.random.below(2)),
        }
    }

    pub(super) fn test_of_counter(&mut self, counter: &Variable) -> String {
        format!("{} {} {}", counter.name, self.relation(), self.random.between(0, counter.bound))
    }

    /// Without a short circuit, this divides by zero.
    fn guarded_division(&mut self) -> String {
        let (divisor, dividend) = (self.expression(0, 3), self.expression(0, LARGEST));
        let quotient = dividend.product("/", &divisor, dividend.bound);
        let other = match self.readable(|each| each.is_scalar(Scalar::Int)) {
            Some(variable) => variable.name,
            None => "1".to_owned(),
        };
        let guard = format!("{} != 0 {}", divisor.text, self.operator("&&"));
        format!("{guard} {} {} {other}", quotient.text, self.relation())
    }
}
