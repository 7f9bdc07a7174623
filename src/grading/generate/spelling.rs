//! How each language writes the same thing.

use super::Generator;
use super::rules::Family;
use super::scope::{Scalar, Variable};
use super::value::{Precedence, Value};

pub fn indented(text: &str) -> String {
    let mut result = String::new();
    for line in text.lines() {
        result += "    ";
        result += line;
        result += "\n";
    }
    result
}

pub fn braced(body: &str) -> String {
    format!("{{\n{}}}\n", indented(body))
}

pub fn line_count(text: &str) -> usize {
    text.lines().count()
}

impl Generator {
    /// Whether it is Wirth's PL/0 with only `else`, arrays, `read` and `write` added.
    pub(super) fn is_plain_pl0(&self) -> bool {
        self.rules.family == Family::Pl0 && !self.is_lax
    }

    pub(super) fn type_name(&self, ty: Scalar) -> &'static str {
        match ty {
            Scalar::Int if self.rules.family == Family::A => "integer",
            Scalar::Int => "int",
            Scalar::Char => "char",
            Scalar::Float => "float",
        }
    }

    /// The `indexes` count from 0.
    pub(super) fn element(&self, array: &Variable, indexes: &[String]) -> String {
        let mut text = array.name.clone();
        for index in indexes {
            let index = match index.parse::<i64>() {
                Ok(number) => (number + array.first_index).to_string(),
                Err(_) => Value::atom(index, 0).plus(array.first_index).text,
            };
            text += &if self.rules.family == Family::Pl0 { format!("({index})") } else { format!("[{index}]") };
        }
        text
    }

    /// The language's word for one of C's operators.
    pub(super) fn operator(&self, in_c: &'static str) -> &'static str {
        match in_c {
            _ if !self.rules.is_like_pascal() => in_c,
            "!=" if self.is_plain_pl0() => "#",
            "%" => "mod",
            "==" => "=",
            "&&" => "and",
            "||" => "or",
            "!" => "not ",
            _ => in_c,
        }
    }

    pub(super) fn number(&self, number: i64) -> Value {
        let digits = Value::atom(number.abs().to_string(), number.abs());
        if number < 0 { self.signed("-", &digits) } else { digits }
    }

    pub(super) fn signed(&self, sign: &str, value: &Value) -> Value {
        // In PL/0 a sign stands only at the start of a sum.
        if self.rules.family == Family::Pl0 {
            let text = format!("{sign}{}", value.operand(Precedence::Product));
            return Value { text, precedence: Precedence::Sum, bound: value.bound };
        }
        let operand = value.operand(Precedence::Unary);
        let text = if !operand.starts_with(sign) {
            format!("{sign}{operand}")
        } else if self.rules.is_beihang() {
            // Beihang's tests never double a unary operator.
            format!("{sign}({operand})")
        } else {
            format!("{sign} {operand}")
        };
        Value { text, precedence: Precedence::Unary, bound: value.bound }
    }

    pub(super) fn remainder(&self, dividend: &Value, divisor: &Value) -> Value {
        // A divisor that may have wrapped says nothing of the remainder.
        let bound = if divisor.bound > i32::MAX.into() { divisor.bound } else { (divisor.bound - 1).max(0) };
        if self.is_plain_pl0() {
            let multiple = dividend.product("/", divisor, dividend.bound).times(divisor);
            return Value { bound, ..dividend.sum("-", &multiple) };
        }
        dividend.product(self.operator("%"), divisor, bound)
    }

    pub(super) fn assign(&self, place: &str, value: &str) -> String {
        format!("{place} {} {value};\n", if self.rules.is_like_pascal() { ":=" } else { "=" })
    }

    pub(super) fn when(&self, test: &str, yes: &str, no: Option<&str>) -> String {
        let yes = indented(yes);
        match (self.rules.family, no.map(indented)) {
            (Family::Pl0, None) => format!("if {test} then begin\n{yes}end;\n"),
            (Family::Pl0, Some(no)) => format!("if {test} then begin\n{yes}end else begin\n{no}end;\n"),
            (Family::A, None) => format!("if {test} then\n{yes}end if;\n"),
            (Family::A, Some(no)) => format!("if {test} then\n{yes}else\n{no}end if;\n"),
            (_, None) => format!("if ({test}) {{\n{yes}}}\n"),
            (_, Some(no)) => format!("if ({test}) {{\n{yes}}} else {{\n{no}}}\n"),
        }
    }

    pub(super) fn while_loop(&self, test: &str, body: &str) -> String {
        match self.rules.family {
            Family::Pl0 => format!("while {test} do begin\n{}end;\n", indented(body)),
            Family::A => format!("while {test} loop\n{}end loop;\n", indented(body)),
            _ => format!("while ({test}) {}", braced(body)),
        }
    }

    pub(super) fn break_statement(&self) -> &'static str {
        if self.rules.family == Family::A { "exit;\n" } else { "break;\n" }
    }

    /// Declares an integer in the middle of a block, and sets it.
    pub(super) fn temporary(&mut self, name: &str, value: &str) -> String {
        if self.rules.is_like_pascal() {
            self.undeclared.push(name.to_owned());
            return self.assign(name, value);
        }
        format!("int {name} = {value};\n")
    }
}
