//! Random statements.

use super::Generator;
use super::rules::Family;
use super::scope::{Role, Scalar, Variable};
use super::spelling::{braced, indented, line_count};
use super::value::Value;

/// The most lines that the statements inside one statement aim at.
const LONGEST_BODY: usize = 14;
/// With less room than this, no statement has others inside it.
const LEAST_TO_NEST: usize = 4;
/// In a loop, the chance that a statement is a `break` or a `continue`, in percent.
const JUMPS: i64 = 20;
/// In a faulty program, the chance that a statement is to have an error of meaning, in percent.
const FAULTY_STATEMENTS: i64 = 25;

/// They hold what a scanner may take for code, or for the end of a comment.
const COMMENTS: [&str; 6] = [
    "// a comment, with /* inside\n",
    "// int unused = \"1;\n",
    "/* a comment, with // inside */\n",
    "/** stars * and / slashes **/\n",
    "/*\n * return 0;\n */\n",
    "/**/\n",
];

impl Generator {
    /// At least one statement, and about so many lines. What they declare stays in scope.
    pub(super) fn statements(&mut self, lines: usize) -> String {
        let (mut text, mut written) = (String::new(), 0);
        while written < lines.max(1) {
            let statement = self.statement(lines.saturating_sub(written));
            written += line_count(&statement);
            text += &statement;
        }
        text
    }

    /// The same in a scope of their own.
    pub(super) fn block(&mut self, lines: usize) -> String {
        let outer = self.enter_block();
        let text = self.statements(lines);
        self.leave_block(outer);
        text
    }

    fn statement(&mut self, room: usize) -> String {
        if self.is_faulty
            && self.chance(FAULTY_STATEMENTS)
            && let Some(statement) = self.faulty_statement()
        {
            return statement;
        }
        if self.position.may_break && self.chance(JUMPS) {
            return self.jump();
        }
        let is_like_c = !self.rules.is_like_pascal();
        if room >= LEAST_TO_NEST && self.chance(55) {
            let lines = (room.min(LONGEST_BODY) - 2).saturating_sub(self.random.index(room.min(LONGEST_BODY) / 2));
            let compound = match self.random.below(26) {
                0..10 => self.any_loop(lines),
                10 if is_like_c => Some(self.bare_block(lines)),
                11 | 12 if self.rules.family != Family::A => Some(self.branches_without_braces()),
                13..16 if self.rules.has_switch => Some(self.switch_or_goto(lines)),
                16..22 => self.trap(),
                _ => None,
            };
            return compound.unwrap_or_else(|| self.branches(lines));
        }
        let special = match self.random.below(40) {
            0..9 => self.call_statement(),
            9..15 if !self.is_pure() => Some(self.print_statement()),
            15..18 if !self.position.open_functions.is_empty() && !self.is_plain_pl0() => {
                let (test, leave) = (self.condition(1, true), self.return_statement());
                Some(self.when(&test, &leave, None))
            }
            18..22 if is_like_c => Some(self.local_declaration()),
            22..27 => self.accumulation(),
            27..32 if self.rules.has_floats => Some(self.float_statement()),
            32 if is_like_c => Some(self.statement_without_effect()),
            33 if is_like_c => Some(self.pick(&COMMENTS).to_owned() + &self.assignment()),
            _ => None,
        };
        special.unwrap_or_else(|| self.assignment())
    }

    /// A variable, and its name or one of its elements.
    fn target(&mut self) -> (Variable, String) {
        let variable = match self.writable(|each| each.ty != Scalar::Float) {
            Some(variable) => variable,
            None => self.writable_integer(),
        };
        let place = self.place_in(&variable, 1);
        (variable, place)
    }

    pub(super) fn assignment(&mut self) -> String {
        let (variable, place) = self.target();
        let value = self.value_for(&variable, 3);
        self.assign(&place, &value) + &self.perhaps_show(&variable, &place)
    }

    /// An assignment that is sure to be one statement on one line.
    pub(super) fn single_assignment(&mut self) -> String {
        let (variable, place) = self.target();
        let value = self.value_for(&variable, 2);
        self.assign(&place, &value)
    }

    /// `x = x + e`, where `e` is so small that all the runs of this statement fit in what `x` has to spare.
    fn accumulation(&mut self) -> Option<String> {
        let is_lax = self.is_lax;
        let index = self.writable_index(|each| each.ty == Scalar::Int && (is_lax || each.spare > 0))?;
        let variable = self.variables[index].clone();
        let runs = if self.is_own(index) { self.position.repeats } else { self.most_runs() };
        // Half is left for later statements.
        let limit = if is_lax { self.widest() } else { variable.spare / 2 / runs };
        if limit == 0 {
            return None;
        }
        let (place, amount) = (self.place_in(&variable, 1), self.expression(2, limit));
        if !is_lax {
            self.variables[index].spare -= runs * amount.bound;
        }
        let operator = self.pick(&["+", "+", "-"]);
        let text = if self.rules.family == Family::C && self.chance(50) {
            format!("{place} {operator}= {};\n", amount.text)
        } else {
            self.assign(&place, &Value::atom(&place, variable.bound).sum(operator, &amount).text)
        };
        Some(text + &self.perhaps_show(&variable, &place))
    }

    fn statement_without_effect(&mut self) -> String {
        if self.chance(50) { ";\n".to_owned() } else { format!("{};\n", self.any_expression(1).text) }
    }

    fn jump(&mut self) -> String {
        // A test of the counter holds in some rounds, and not in others.
        let test = match self.readable(|each| each.role == Role::Counter) {
            Some(counter) if self.chance(50) => self.test_of_counter(&counter),
            _ => self.condition(1, true),
        };
        let jump = match self.position.before_continue.clone() {
            Some(step) if self.chance(55) => step + "continue;\n",
            _ => self.break_statement().to_owned(),
        };
        self.when(&test, &jump, None)
    }

    fn branches(&mut self, lines: usize) -> String {
        let test = self.condition(2, true);
        if self.chance(45) {
            let yes = self.block(lines);
            return self.when(&test, &yes, None);
        }
        let yes = self.block(lines / 2);
        if !self.rules.is_like_pascal() && lines >= LEAST_TO_NEST && self.chance(30) {
            return format!("if ({test}) {{\n{}}} else {}", indented(&yes), self.branches(lines / 2));
        }
        let no = self.block(lines / 2);
        self.when(&test, &yes, Some(&no))
    }

    fn bare_block(&mut self, lines: usize) -> String {
        if self.chance(15) {
            return braced("");
        }
        let outer = self.enter_block();
        let text = self.local_declaration() + &self.statements(lines - 1);
        self.leave_block(outer);
        braced(&text)
    }

    /// One line that leaves a trace of having run.
    fn single_statement(&mut self) -> String {
        if self.is_pure() || self.chance(40) {
            return self.single_assignment();
        }
        let value = self.any_expression(1).text;
        if self.rules.family == Family::National {
            return format!("putint({value});\n");
        }
        if self.rules.family == Family::Pl0 {
            return format!("write({value});\n");
        }
        format!("printf(\"{}: %d\\n\", {value});\n", self.fresh("branch "))
    }

    /// Often with a dangling `else`, which belongs to the inner `if`.
    fn branches_without_braces(&mut self) -> String {
        let (head, mut yes, no) = (self.head_of_if(), self.single_statement(), self.single_statement());
        if self.rules.family == Family::Pl0 {
            yes = yes.replace(';', "");
        }
        let inner = format!("{head}{}else\n{}", indented(&yes), indented(&no));
        if self.chance(30) { inner } else { self.head_of_if() + &indented(&inner) }
    }

    fn head_of_if(&mut self) -> String {
        let test = self.condition(1, true);
        if self.rules.family == Family::Pl0 { format!("if {test} then\n") } else { format!("if ({test})\n") }
    }

    fn switch_or_goto(&mut self, lines: usize) -> String {
        if self.rules.family == Family::C && self.can_afford_loop(3, lines) && self.chance(40) {
            return self.loop_with_two_entries(lines);
        }
        let count = self.random.between(2, 4);
        let (mut value, mut labels) = (self.below(count + 1, 1), Vec::new());
        let is_on_chars = self.rules.is_beihang() && self.chance(25);
        // SysY's labels have no sign.
        let first = if self.rules.family == Family::C { -2 } else { self.pick(&[0, 0, 40_000]) };
        for case in 0..count {
            let letter = char::from(b'a' + case as u8);
            labels.push(if is_on_chars { format!("case '{letter}'") } else { format!("case {}", first + case) });
        }
        value.text =
            if is_on_chars { format!("(char)({})", value.plus(b'a'.into()).text) } else { value.plus(first).text };
        if self.chance(75) {
            labels.push("default".to_owned());
        }
        let turn = self.random.index(labels.len());
        labels.rotate_left(turn);

        let outer = self.enter_block();
        self.position.may_break = true;
        let mut cases = String::new();
        for (index, label) in labels.iter().enumerate() {
            // A case holds statements, but no declarations.
            let body = match self.random.below(6) {
                0 if index + 1 < labels.len() => String::new(),
                1 | 2 => braced(&self.block(lines / 3)),
                _ => self.single_statement(),
            };
            let end = self.pick(&["break;\n", "break;\n", ""]);
            cases += &format!("{label}:\n{}", indented(&(body + end)));
        }
        self.leave_block(outer);
        format!("switch ({}) {}", value.text, braced(&cases))
    }

    fn loop_with_two_entries(&mut self, lines: usize) -> String {
        let (turns, top, middle) = (self.fresh("k"), self.fresh("top"), self.fresh("middle"));
        let test = self.condition(1, true);
        self.position.repeats *= 3;
        let (first, second) = (braced(&self.block(1)), braced(&self.block(lines / 2)));
        self.position.repeats /= 3;
        let enter = format!("int {turns} = 3;\nif ({test})\n    goto {middle};\n");
        format!("{enter}{top}: {first}{middle}: {second}if (--{turns} > 0)\n    goto {top};\n")
    }
}
