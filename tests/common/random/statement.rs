//! Random statements.

use super::{Function, Generator, LENGTH, Language};

/// The most work that one call of a function may do, in operators.
const BUDGET: u32 = 6_000;

impl Generator {
    pub(super) fn statements(&mut self, depth: usize, most: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.statement(depth)).collect()
    }

    pub(super) fn print(&self, value: &str) -> String {
        match self.language {
            Language::C => format!("printf(\"%d\\n\", {value});\n"),
            Language::Sysy => format!("putint({value}); putch(10);\n"),
            Language::Pl0 => format!("write({value});\n"),
        }
    }

    fn assign(&self, place: &str, value: &str) -> String {
        format!("{place} {} {value};\n", if self.language == Language::Pl0 { ":=" } else { "=" })
    }

    fn when(&self, test: &str, yes: &str, no: Option<String>) -> String {
        match (self.language, no) {
            (Language::Pl0, None) => format!("if {test} then begin\n{yes}end;\n"),
            (Language::Pl0, Some(no)) => format!("if {test} then begin\n{yes}end else begin\n{no}end;\n"),
            (_, None) => format!("if ({test}) {{\n{yes}}}\n"),
            (_, Some(no)) => format!("if ({test}) {{\n{yes}}} else {{\n{no}}}\n"),
        }
    }

    fn statement(&mut self, depth: usize) -> String {
        let may_nest = depth > 0 && self.cost < BUDGET;
        match self.random.u32(..20) {
            0..3 if may_nest => {
                let (test, yes) = (self.condition(2), self.statements(depth - 1, 3));
                let no = self.chance(50).then(|| self.statements(depth - 1, 2));
                self.when(&test, &yes, no)
            }
            3..7 if may_nest && self.repeats < 200 => self.counting_loop(depth),
            7 if may_nest && self.language == Language::C => self.switch_or_goto(depth),
            8..11 => self.call(),
            11 => {
                let value = self.expression(2);
                self.print(&value)
            }
            12 if self.scope.in_loop && self.language != Language::Pl0 => {
                let (test, jump) = (self.condition(1), self.pick(&["break;\n", "continue;\n"]));
                self.when(&test, jump, None)
            }
            13 if self.scope.may_return => {
                let (test, value) = (self.condition(1), self.expression(1));
                self.when(&test, &format!("return {value};\n"), None)
            }
            14..16 => {
                let (place, value) = (self.place(1), self.expression(2));
                self.assign(&place, &format!("{place} + {value}"))
            }
            _ => {
                let (place, value) = (self.place(2), self.expression(3));
                self.assign(&place, &value)
            }
        }
    }

    fn arguments(&mut self, callee: &Function, depth: String) -> String {
        let mut all = Vec::new();
        for _ in 0..callee.arrays {
            let (array, rank) = self.pick(&self.scope.arrays.clone());
            all.push(if rank == 2 { format!("{array}[{}]", self.random.i32(0..LENGTH)) } else { array });
        }
        all.push(depth);
        all.extend((1..callee.scalars).map(|_| self.expression(1)));
        format!("{}({})", callee.name, all.join(", "))
    }

    fn call(&mut self) -> String {
        let is_affordable =
            |callee: &&Function| callee.cost.saturating_mul(self.repeats).saturating_add(self.cost) < 8 * BUDGET;
        let affordable: Vec<_> = self.scope.functions.iter().filter(is_affordable).cloned().collect();
        if affordable.is_empty() {
            return String::new();
        }
        let (callee, depth) = (self.pick(&affordable), format!("{} % 4", self.expression(1)));
        self.cost += callee.cost * self.repeats;
        let (call, result) = (self.arguments(&callee, depth), self.pick(&self.scope.scalars.clone()));
        let language = self.language;
        match language {
            Language::Pl0 => format!("call {call};\n"),
            // SysY evaluates from left to right, so a call may stand among other operands.
            Language::Sysy if self.chance(50) => {
                format!("{} = {} - {call} * {result};\n", self.place(1), self.expression(1))
            }
            _ if self.chance(20) => format!("{call};\n"),
            _ => self.assign(&result, &call),
        }
    }

    /// The end of a function, where it may call itself.
    pub(super) fn result(&mut self) -> String {
        let value = self.expression(2);
        let Some((own, depth)) = self.scope.recursion.clone() else { return format!("return {value};\n") };
        let [first, second] = [1, 2].map(|less| self.arguments(&own, format!("{depth} - {less}")));
        let after = self.pick(&self.scope.scalars.clone());
        let recursion = match (self.language, self.random.u32(..4)) {
            (Language::Pl0, 0) => format!("call {first};\n"),
            (Language::Pl0, _) => format!("call {first};\n{}call {second};\n", self.print(&after)),
            (_, 0) => format!("return {first};\n"),
            (_, 1) => format!("return {depth} {} {first};\n", self.pick(&["+", "*", "-"])),
            (_, 2) => format!("int r = {first};\nreturn r + {second};\n"),
            _ => format!("{after} = {first};\n{}", self.print(&after)),
        };
        self.when(&format!("{depth} > 0"), &recursion, None)
            + &if self.language == Language::Pl0 { String::new() } else { format!("return {value};\n") }
    }

    fn counting_loop(&mut self, depth: usize) -> String {
        const LAST: i32 = LENGTH - 3;
        let counter = self.fresh("i");
        let bound = match self.random.u32(..3) {
            0 => self.random.i32(0..=LAST).to_string(),
            1 if !self.scope.counters.is_empty() => self.pick(&self.scope.counters.clone()),
            _ => format!("{} % {}", self.expression(1), LAST + 1),
        };
        let (limit, step, near) = (self.fresh("n"), self.pick(&[1, 1, 1, 2]), self.random.i32(0..3));
        let (first, test, step) = match self.random.u32(..4) {
            0 => (limit.clone(), format!("{counter} {} {near}", self.pick(&[">", ">="])), -step),
            1 => (near.to_string(), format!("{limit} >= {counter}"), step),
            _ => (near.to_string(), format!("{counter} < {limit}"), step),
        };
        let (outer, repeats) = (self.scope.clone(), self.repeats);
        self.scope.counters.push(counter.clone());
        // SysY's `while` has its step at the end of the body, which `continue` would skip.
        (self.scope.in_loop, self.repeats) = (self.language == Language::C, repeats * LAST as u32);
        let mut body = self.statements(depth - 1, 3);
        if self.language == Language::Sysy && self.chance(20) {
            let test = self.condition(1);
            body += &self.when(&test, "break;\n", None);
        }
        (self.scope, self.repeats) = (outer, repeats);

        let advance = self.assign(&counter, &format!("{counter} + ({step})"));
        match self.language {
            Language::C => {
                format!("for (int {limit} = {bound}, {counter} = {first}; {test}; {counter} += {step}) {{\n{body}}}\n")
            }
            Language::Sysy => {
                format!("int {limit} = {bound}, {counter} = {first};\nwhile ({test}) {{\n{body}{advance}}}\n")
            }
            Language::Pl0 => {
                self.loop_variables.extend([counter.clone(), limit.clone()]);
                format!("{limit} := {bound}; {counter} := {first};\nwhile {test} do begin\n{body}{advance}end;\n")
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
