//! An integer expression as text, with a bound on its magnitude. It gets only the parentheses that it needs.

/// The widest bound of a strict program. It leaves out the smallest integer, so any value can be negated.
pub const LARGEST: i64 = i32::MAX as i64;
/// The bound of a value that may have wrapped around, which only a lax program has.
pub const WRAPPING: i64 = LARGEST + 1;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    Sum,
    Product,
    Unary,
    Atom,
}

#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub precedence: Precedence,
    /// The value lies from `-bound` to `bound`.
    pub bound: i64,
}

impl Value {
    pub fn atom(text: impl Into<String>, bound: i64) -> Value {
        Value { text: text.into(), precedence: Precedence::Atom, bound }
    }

    /// Its text, for a place that binds as tightly as `needed`.
    pub fn operand(&self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text.clone() }
    }

    /// `operator` is `+` or `-`.
    pub fn sum(&self, operator: &str, right: &Value) -> Value {
        let text = format!("{} {operator} {}", self.text, right.operand(Precedence::Product));
        Value { text, precedence: Precedence::Sum, bound: WRAPPING.min(self.bound + right.bound) }
    }

    /// `operator` binds as `*` does.
    pub fn product(&self, operator: &str, right: &Value, bound: i64) -> Value {
        let text = format!("{} {operator} {}", self.operand(Precedence::Product), right.operand(Precedence::Unary));
        Value { text, precedence: Precedence::Product, bound: WRAPPING.min(bound) }
    }

    pub fn times(&self, right: &Value) -> Value {
        self.product("*", right, self.bound * right.bound)
    }

    pub fn plus(&self, number: i64) -> Value {
        if number == 0 {
            return self.clone();
        }
        let operator = if number < 0 { "-" } else { "+" };
        self.sum(operator, &Value::atom(number.abs().to_string(), number.abs()))
    }
}
