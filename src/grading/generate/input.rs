//! The statements that read, and the input for them.
//!
//! They stand at the start of the main program, where each is sure to run. A line of the input has one number, as
//! MARS needs, and a character or a string comes last, where it does not matter who takes the end of a line.

use super::Generator;
use super::rules::{Chars, Family};
use super::scope::{Scalar, Variable};

impl Generator {
    pub(super) fn reads(&mut self) -> String {
        let (first, second) = (self.writable_integer(), self.writable_integer());
        let mut text = self.read_integer(&first, &first.name);
        if second.name != first.name {
            text += &self.read_integer(&second, &second.name);
        }
        if self.rules.family == Family::Pl0 && self.chance(50) {
            // One statement may read both.
            text = text.replace(");\nread(", ", ");
        }
        if self.chance(30)
            && let Some(array) = self.writable(|each| each.ty == Scalar::Int && each.is_array())
        {
            let element = self.place_in(&array, 0);
            text += &self.read_integer(&array, &element);
        }
        if self.rules.family == Family::National {
            text += &self.reads_of_the_contest();
        }
        if self.rules.chars != Chars::Absent && self.chance(50) {
            text += &self.read_text();
        }
        text
    }

    fn supply(&mut self, line: impl ToString) {
        self.input += &line.to_string();
        self.input += "\n";
    }

    fn read_integer(&mut self, variable: &Variable, place: &str) -> String {
        let value = self.any_number(variable.settable - 1);
        self.supply(value);
        // From 2025 reading is a call like any other.
        let rest = self.pick(&["", "", " + 1"]);
        match self.rules.family {
            Family::Beihang(2026) => format!("{place} = get_int(){rest};\n"),
            Family::Beihang(2025) | Family::National => format!("{place} = getint(){rest};\n"),
            Family::Beihang(_) => format!("{place} = getint();\n"),
            Family::C => format!("scanf(\"%d\", &{place});\n"),
            Family::Pl0 => format!("read({place});\n"),
            Family::A => format!("get({place});\n"),
        }
    }

    fn supply_float(&mut self) {
        let value = self.pick(&["1.5", "-0.375", "0x1.4p+3", "100", "2.71828"]);
        self.supply(value);
    }

    fn reads_of_the_contest(&mut self) -> String {
        let mut text = String::new();
        if self.chance(30)
            && let Some(variable) = self.writable(|each| each.is_scalar(Scalar::Float))
        {
            self.supply_float();
            text += &format!("{} = getfloat();\n", variable.name);
        }
        if self.chance(40)
            && let Some(array) = self.writable(|each| each.lengths.len() == 1)
        {
            let count = self.random.between(1, array.lengths[0]);
            self.supply(count);
            for _ in 0..count {
                if array.ty == Scalar::Float {
                    self.supply_float();
                } else {
                    let value = self.any_number(array.settable);
                    self.supply(value);
                }
            }
            let get = if array.ty == Scalar::Float { "getfarray" } else { "getarray" };
            text += &format!("{} = {get}({});\n", self.writable_integer().name, array.name);
        }
        if self.chance(15) {
            // It gets the end of the last number's line.
            text += &format!("{} = getch();\n", self.writable_integer().name);
        }
        text
    }

    fn read_text(&mut self) -> String {
        let word = self.pick(&["seed", "Q", "x+y", "compiler"]);
        self.supply(word);
        if self.rules.chars == Chars::Apart && self.chance(50) {
            let (name, size) = (self.fresh("s"), self.random.between(2, 12));
            return format!("char {name}[{size}];\nget_string({name}, {size});\nprintf(\"%s|\\n\", {name});\n");
        }
        let variable = self.new_scalar(Scalar::Char);
        let get = if self.rules.chars == Chars::Apart { "get_char" } else { "getchar" };
        let text = format!("char {0};\n{0} = {get}();\n", variable.name);
        self.variables.push(variable);
        text
    }
}
