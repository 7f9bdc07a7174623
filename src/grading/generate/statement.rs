//! Random statements.

use super::{BUDGET, Dialect, Generator};

impl Generator {
    pub(super) fn statements(&mut self, depth: usize, most: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: usize) -> String {
        let may_nest = depth > 0 && self.cost < BUDGET;
        match self.random.u32(..23) {
            0..3 if may_nest => {
                let (test, yes) = (self.condition(2), self.statements(depth - 1, 3));
                let no = self.chance(50).then(|| self.statements(depth - 1, 2));
                self.when(&test, &yes, no)
            }
            3..7 if may_nest && self.repeats < 200 => self.any_loop(depth),
            7 if may_nest && self.language == Dialect::C => self.switch_or_goto(depth),
            8..11 => self.call_statement(),
            11 => {
                let value = self.expression(2);
                self.print(&value)
            }
            12 if self.scope.may_break => {
                let jump = if self.scope.may_continue && self.chance(50) { "continue;\n" } else { self.leave_loop() };
                let test = self.condition(1);
                self.when(&test, jump, None)
            }
            13 if !self.scope.open_functions.is_empty() => {
                let (test, leave) = (self.condition(1), self.return_statement());
                self.when(&test, &leave, None)
            }
            14..16 => {
                let (place, value) = (self.place(1), self.expression(2));
                self.assign(&place, &format!("{place} + {value}"))
            }
            16..19 if self.language.has_floats() => self.float_statement(),
            16 if self.language == Dialect::Sysy2024 => format!("printf(\"%c\", 'a' + {});\n", self.below(26, 1)),
            _ => {
                let (place, value) = (self.place(2), self.expression(3));
                self.assign(&place, &value)
            }
        }
    }

    fn switch_or_goto(&mut self, depth: usize) -> String {
        if self.chance(50) {
            let mut text = format!("switch ({} % 7) {{\n", self.expression(1));
            for case in -2..self.random.i32(0..6) {
                let label = if case == 1 { "default".to_owned() } else { format!("case {case}") };
                text += &format!("{label}: ;\n{}{}", self.statements(depth - 1, 1), self.pick(&["", "break;\n"]));
            }
            return text + "}\n";
        }
        // A loop with two ways in.
        let (turns, top, middle, test) = (self.fresh("k"), self.fresh("top"), self.fresh("middle"), self.condition(1));
        self.repeats *= 3;
        let (first, second) = (self.statements(0, 2), self.statements(depth - 1, 2));
        self.repeats /= 3;
        format!(
            "{{ int {turns} = 3;\nif ({test}) goto {middle};\n{top}: ;\n{first}{middle}: ;\n{second}if (--{turns} > 0) goto {top}; }}\n"
        )
    }
}
