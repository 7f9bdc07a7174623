//! Statements that print.

use super::Generator;
use super::rules::{Chars, Family};
use super::scope::{Role, Scalar, Variable};

/// A statement that runs more often than this seldom prints, which keeps the output short.
const MOST_REPEATS_TO_SHOW: i64 = 20;
const VALUES_A_LINE: usize = 5;

/// Formats in which every edition of Beihang's allows each character.
const LABELS: [&str; 8] = ["", "", "", "got ", "[d] ", "(n): ", "// ", "/* ok! */ "];

impl Generator {
    /// Prints integers. `label` goes before them, if the language has strings.
    pub(super) fn print(&mut self, label: &str, values: &[String]) -> String {
        let (mut text, family) = (String::new(), self.rules.family);
        match family {
            Family::Beihang(2026) if values.len() == 1 && self.chance(15) => {
                text = format!("put_int({});\nput_char('\\n');\n", values[0]);
            }
            Family::Beihang(_) | Family::C => {
                let format = vec!["%d"; values.len()].join(self.pick(&[" ", ", "]));
                text = format!("printf(\"{label}{format}\\n\", {});\n", values.join(", "));
            }
            Family::Pl0 => text = format!("write({});\n", values.join(", ")),
            Family::National => {
                for value in values {
                    text += &format!("putint({value});\nputch(10);\n");
                }
            }
            Family::A => {
                for value in values {
                    text += &format!("put_line({value});\n");
                }
            }
        }
        text
    }

    pub(super) fn print_one(&mut self, value: &str) -> String {
        let label = self.pick(&LABELS);
        self.print(label, &[value.to_owned()])
    }

    /// Prints a value of any type as a number.
    pub(super) fn show(&mut self, variable: &Variable, place: &str) -> String {
        let label = format!("{} = ", variable.name);
        match variable.ty {
            Scalar::Float if self.rules.family == Family::National => format!("putfloat({place});\nputch(10);\n"),
            Scalar::Char if self.rules.chars == Chars::Apart => self.print(&label, &[format!("(int){place}")]),
            _ => self.print(&label, &[place.to_owned()]),
        }
    }

    /// Often prints what was just stored, so that a wrong value shows near its cause.
    pub(super) fn perhaps_show(&mut self, variable: &Variable, place: &str) -> String {
        // Printing a float is as much work as a whole loop.
        let most_repeats = if variable.ty == Scalar::Float { 1 } else { MOST_REPEATS_TO_SHOW };
        // A print is a call, and the optimiser also needs stretches without one.
        let percent = if self.is_lax { 10 } else { 55 };
        if self.is_pure() || self.position.repeats > most_repeats || !self.chance(percent) {
            return String::new();
        }
        self.show(variable, place)
    }

    pub(super) fn print_statement(&mut self) -> String {
        let has_formats = self.rules.is_beihang() || self.rules.family == Family::C;
        match self.random.below(12) {
            0 if has_formats => format!("printf(\"{}line {}\\n\");\n", self.pick(&LABELS), self.random.below(100)),
            1..3 if self.rules.chars != Chars::Absent => {
                let (character, number) = (self.printable_char(), self.any_expression(1));
                format!("printf(\"%c%d\\n\", {character}, {});\n", number.text)
            }
            3 if self.rules.family == Family::Beihang(2024) => {
                // In 2024 a `%` that starts no conversion stands for itself.
                let percent = if self.is_for_gcc { "%%" } else { "%" };
                format!("printf(\"%d{percent} of #1\\n\", {});\n", self.any_expression(1).text)
            }
            4..6 if self.rules.family != Family::National => {
                let mut values = Vec::new();
                for _ in 0..self.random.between(2, 5) {
                    values.push(self.any_expression(1).text);
                }
                self.print("", &values)
            }
            _ => {
                let value = self.any_expression(3);
                self.print_one(&value.text)
            }
        }
    }

    /// A weighted sum, which is cheaper to print than each float.
    fn total_of_diagonal(&self, variable: &Variable) -> String {
        let mut terms = Vec::new();
        for index in 0..variable.lengths.first().copied().unwrap_or(1) {
            let element = self.element(variable, &vec![index.to_string(); variable.lengths.len()]);
            terms.push(format!("{element} * {}", 2 * index + 1));
        }
        terms.join(" + ")
    }

    /// Prints each variable in sight.
    pub(super) fn print_variables(&mut self) -> String {
        let (mut text, mut integers) = (String::new(), Vec::new());
        for variable in self.variables.clone() {
            if variable.is_shadowed || variable.role != Role::Plain {
                continue;
            }
            if variable.is_scalar(Scalar::Int) {
                integers.push(variable.name);
            } else if self.rules.family == Family::National && variable.lengths.len() == 1 {
                let put = if variable.ty == Scalar::Float { "putfarray" } else { "putarray" };
                text += &format!("{put}({}, {});\n", variable.lengths[0], variable.name);
            } else if variable.ty == Scalar::Float && (self.is_lax || self.rules.family == Family::A) {
                let total = self.total_of_diagonal(&variable);
                text += &self.show(&variable, &total);
            } else {
                text += &self.for_each_element(&variable, &mut |this, element| this.show(&variable, element));
            }
        }
        for line in integers.chunks(VALUES_A_LINE) {
            text += &self.print("", line);
        }
        text
    }
}
