//! Shapes that students' compilers often get wrong, and that chance alone would seldom make.

use super::Generator;
use super::rules::{Chars, Family};
use super::scope::Scalar;
use super::spelling::braced;
use super::value::{LARGEST, Value};

const POWERS_OF_TWO: [i64; 6] = [2, 4, 8, 16, 1024, 65_536];
const OTHER_DIVISORS: [i64; 6] = [3, 5, 6, 7, 10, 641];

impl Generator {
    /// Each of them prints, so a pure function has none.
    pub(super) fn trap(&mut self) -> Option<String> {
        if self.is_pure() || !self.can_afford_loop(5, 6) {
            return None;
        }
        match self.random.below(16) {
            0..3 => Some(self.rotation()),
            3 => self.swap_of_elements(),
            4..7 => Some(self.divisions()),
            7 => Some(self.smallest_integer()),
            8..10 => self.same_expression_twice(),
            10..13 => self.short_circuit(),
            13 => self.local_with_a_functions_name(),
            _ => self.string(),
        }
    }

    /// Variables hand their values on in a loop. In SSA form that is a cycle of copies, which must happen at once.
    fn rotation(&mut self) -> String {
        let (mut text, mut names) = (String::new(), Vec::new());
        for _ in 0..self.random.between(2, 3) {
            let (name, value) = (self.fresh("s"), self.any_expression(1));
            text += &self.temporary(&name, &value.text);
            names.push(name);
        }
        let (spare, rounds) = (self.fresh("t"), self.random.between(2, 5));
        text += &self.repeat(rounds, &mut |this, _| {
            let mut body = this.temporary(&spare, &names[0]);
            for pair in names.windows(2) {
                body += &this.assign(&pair[0], &pair[1]);
            }
            body + &this.assign(&names[names.len() - 1], &spare)
        });
        text + &self.print("", &names)
    }

    /// The two may be the same element.
    fn swap_of_elements(&mut self) -> Option<String> {
        let array = self.writable(|each| each.is_array() && each.ty == Scalar::Int)?;
        let (spare, rounds) = (self.fresh("t"), self.random.between(2, 5));
        Some(self.repeat(rounds, &mut |this, _| {
            let (first, second) = (this.place_in(&array, 0), this.place_in(&array, 0));
            let swap = this.temporary(&spare, &first) + &this.assign(&first, &second) + &this.assign(&second, &spare);
            swap + &this.show(&array, &first)
        }))
    }

    fn constant_divisor(&mut self) -> Value {
        let size = if self.chance(60) { self.pick(&POWERS_OF_TWO) } else { self.pick(&OTHER_DIVISORS) };
        self.with_either_sign(size)
    }

    /// Prints quotients and remainders, one division soon after another.
    fn print_divisions(&mut self, dividend: &Value) -> String {
        let (first, second) = (self.constant_divisor(), self.constant_divisor());
        let quotient = dividend.product("/", &first, dividend.bound / 2);
        let remainder = self.remainder(dividend, &second);
        let both = match self.random.below(3) {
            0 => quotient.product("/", &second, quotient.bound),
            1 => self.remainder(&quotient, &second),
            _ => quotient.sum("+", &remainder),
        };
        self.print("", &[quotient.text, remainder.text, both.text])
    }

    /// A shift rounds a negative dividend the wrong way, and a mask gives its remainder the wrong sign.
    fn divisions(&mut self) -> String {
        let limit = self.pick(&[1_000, 1_000_000, LARGEST / 2]);
        let (name, swing) = (self.fresh("d"), self.expression(1, limit));
        let negative = swing.plus(-swing.bound - 1);
        self.temporary(&name, &negative.text) + &self.print_divisions(&Value::atom(name, negative.bound))
    }

    /// It cannot be negated, and a comparison by subtraction overflows on it.
    fn smallest_integer(&mut self) -> String {
        let (name, above) = (self.fresh("least"), self.below(3, 0));
        let smallest = self.number(-LARGEST).plus(-1);
        let value = if self.chance(50) { smallest } else { smallest.sum("+", &above) };
        let test = format!("{name} {} {}", self.relation(), self.any_expression(0).text);
        let declaration = self.temporary(&name, &value.text);
        let (yes, no) = (self.print_one(&name), self.print_one(&format!("{name} + 1")));
        declaration + &self.print_divisions(&Value::atom(name, LARGEST)) + &self.when(&test, &yes, Some(&no))
    }

    /// What stands between them may change a global, or an array under another name.
    fn same_expression_twice(&mut self) -> Option<String> {
        let call = self.call_statement()?;
        let mut values = Vec::from_iter(self.first_global());
        if let Some(array) = self.writable(|each| each.is_array() && each.ty == Scalar::Int) {
            values.push(self.place_in(&array, 0));
        }
        values.push(self.expression(1, LARGEST).text);
        let print = self.print("", &values);
        Some(format!("{print}{call}{print}"))
    }

    /// Whether the call is made shows in what it prints or changes.
    fn short_circuit(&mut self) -> Option<String> {
        if self.is_plain_pl0() {
            return None;
        }
        let (call, joiner) = (self.acting_call()?, self.pick(&["&&", "||"]));
        let first = self.condition(1, true);
        let test = format!("{first} {} {} {} 0", self.operator(joiner), call.text, self.relation());
        let yes = self.print_statement();
        Some(self.when(&test, &yes, None))
    }

    fn local_with_a_functions_name(&mut self) -> Option<String> {
        if self.rules.is_like_pascal() {
            return None;
        }
        let name = self.functions.last()?.name.clone();
        let value = self.any_expression(0);
        Some(braced(&(self.temporary(&name, &value.text) + &self.print_one(&name))))
    }

    /// A string that is changed and then printed. 2024 has no `%s`.
    fn string(&mut self) -> Option<String> {
        if self.rules.chars == Chars::Absent {
            return None;
        }
        let (name, word) = (self.fresh("s"), self.pick(&["abc", "a b", "x/*y", "parser"]));
        let size = word.len() + 1 + self.random.index(3);
        let mut text = format!("char {name}[{size}] = \"{word}\";\n");
        text += &format!("{name}[{}] = {};\n", self.random.index(word.len()), self.printable_char());
        if self.rules.family == Family::Beihang(2024) {
            text += &format!("printf(\"%c%c%c %d\\n\", {name}[0], {name}[1], {name}[2], {name}[{}]);\n", size - 1);
        } else if self.chance(50) {
            text += &format!("put_string({name});\nput_char('\\n');\n");
        } else {
            text += &format!("printf(\"<%s>\\n\", {name});\n");
        }
        Some(text)
    }
}
