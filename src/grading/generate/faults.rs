//! Errors of meaning, planted while a program is written. Each is a statement or a function of its own.
//!
//! A faulty line gets a mark with its letter, which `damage.rs` turns into a line number. As in the course's tests,
//! an error never leads to another: a name that is declared twice means the same both times, for example.

use super::Generator;
use super::rules::{Chars, Family};
use super::scope::{Role, Scalar, Variable};
use super::spelling::{braced, indented};

/// It stands between a line's text and its letter. No program has this character.
pub const MARK: char = '\u{1}';

/// Puts the letter on the last line of `text`.
pub fn marked(text: &str, letter: char) -> String {
    format!("{}{MARK}{letter}\n", text.trim_end())
}

impl Generator {
    /// Statements with one error, if the one that was picked can stand here.
    pub(super) fn faulty_statement(&mut self) -> Option<String> {
        match self.random.below(16) {
            0 | 1 => Some(self.redeclared_variable()),
            2 | 3 => Some(self.undeclared_name()),
            4 | 5 => self.wrong_argument_count(),
            6..9 => self.wrong_argument_kind(),
            9 | 10 => self.wrong_return(),
            11 => Some(self.assignment_to_constant()),
            12 => Some(self.wrong_format_count()),
            13 => self.jump_outside_loop(),
            14 if self.rules.has_switch => Some(self.repeated_case()),
            15 if self.rules.chars == Chars::Apart => Some(self.type_mismatch()),
            _ => None,
        }
    }

    fn redeclared_variable(&mut self) -> String {
        let own = &self.variables[self.position.block_start..];
        let earlier = own.iter().find(|each| each.is_scalar(Scalar::Int) && each.role == Role::Plain);
        let (first, name) = match earlier {
            Some(variable) => (String::new(), variable.name.clone()),
            None => {
                let name = self.fresh("twice");
                (format!("int {name};\n"), name)
            }
        };
        first + &marked(&format!("int {name} = {};", self.random.below(100)), 'b')
    }

    /// Something at the top level whose name is taken, or a function with two parameters of one name.
    pub(super) fn redeclared_at_top_level(&mut self) -> String {
        let (name, body) = (self.fresh("twice"), indented("return 0;\n"));
        // Only since 2022 does the course say that a repeated parameter is this error.
        if self.rules.family != Family::Beihang(2021) && self.chance(50) {
            return marked(&format!("int {name}(int same, int same) {{"), 'b') + &body + "}\n";
        }
        let head = format!("int {name}() {{");
        format!("{head}\n{body}}}\n\n{}{body}}}\n", marked(&head, 'b'))
    }

    fn undeclared_name(&mut self) -> String {
        let (name, value) = (self.fresh("unknown"), self.any_expression(1));
        let text = match self.random.below(5) {
            0 => format!("{name} = {};", value.text),
            1 => format!("{name}({});", value.text),
            2 => format!("{} = {} + {name};", self.writable_integer().name, value.text),
            3 => format!("printf(\"%d\\n\", {name}[0]);"),
            // It is gone with its block.
            _ => braced(&format!("int {name} = {};\n", value.text)) + &format!("{name} = 1;"),
        };
        marked(&text, 'c')
    }

    fn wrong_argument_count(&mut self) -> Option<String> {
        let mut callee = self.any_function(|_| true)?;
        if callee.parameters.is_empty() || self.chance(50) {
            callee.parameters.push(Variable::integer("extra", Role::Plain, 100));
        } else {
            callee.parameters.pop();
        }
        Some(marked(&format!("{};", self.call_with(&callee, None)), 'd'))
    }

    fn wrong_argument_kind(&mut self) -> Option<String> {
        let callee = self.any_function(|each| !each.parameters.is_empty())?;
        let position = self.random.index(callee.parameters.len());
        let (declaration, argument) = self.unfit_for(&callee.parameters[position]);
        let call = self.call_with(&callee, Some((position, argument)));
        Some(declaration + &marked(&format!("{call};"), 'e'))
    }

    /// An argument that the parameter cannot take, after the declaration that it needs.
    fn unfit_for(&mut self, parameter: &Variable) -> (String, String) {
        let (name, rank) = (self.fresh("unfit"), parameter.lengths.len());
        let (ty, other_type) = if parameter.ty == Scalar::Char { ("char", "int") } else { ("int", "char") };
        let is_before_2024 = self.rules.max_rank > 1;
        let declaration = match self.random.below(3) {
            0 if is_before_2024
                && rank == 0
                && let Some(procedure) = self.any_function(|each| each.result.is_none()) =>
            {
                return (String::new(), self.call_with(&procedure, None));
            }
            0 if is_before_2024 && rank == 1 => format!("int {name}[2][2];\n"),
            0 if rank == 1 && self.rules.chars != Chars::Absent => format!("{other_type} {name}[12];\n"),
            0 if rank == 0 && self.rules.chars == Chars::Apart => format!("{other_type} {name};\n"),
            1 if rank == 1 => return (format!("{ty} {name}[2];\n"), format!("{name}[1]")),
            1 if rank == 2 => format!("int {name}[2];\n"),
            _ if rank == 0 => format!("{ty} {name}[2];\n"),
            _ => format!("{ty} {name};\n"),
        };
        (declaration, name)
    }

    /// A value from a `void` function. In 2026 it is also an error to leave out a value that is due.
    fn wrong_return(&mut self) -> Option<String> {
        let has_result = self.position.open_functions.last()?.result.is_some();
        let statement = if !has_result {
            marked(&format!("return {};", self.any_expression(1).text), 'f')
        } else if self.rules.chars == Chars::Apart {
            marked("return;", 'e')
        } else {
            return None;
        };
        let test = self.condition(1, true);
        Some(self.when(&test, &statement, None))
    }

    /// The block of a function with a result, whose last statement is no longer a `return`.
    ///
    /// The course follows no flow, so a `return` inside that statement does not count.
    pub(super) fn block_without_return(&mut self, body: &str) -> String {
        let (others, last) = body.split_at(body.trim_end().rfind('\n').map_or(0, |end| end + 1));
        let end = match self.random.below(3) {
            0 => self.when("1", last, Some(last)),
            1 => last.to_owned() + &self.single_assignment(),
            _ => self.single_assignment(),
        };
        marked(&braced(&format!("{others}{end}")), 'g')
    }

    fn assignment_to_constant(&mut self) -> String {
        let (declaration, place) = match self.readable(|each| each.role == Role::Constant && each.ty == Scalar::Int) {
            Some(constant) => (String::new(), self.place_in(&constant, 0)),
            None => {
                let name = self.fresh("K");
                (format!("const int {name} = 1;\n"), name)
            }
        };
        let value = self.any_expression(1).text;
        let read = if self.rules.chars == Chars::Apart { "get_int" } else { "getint" };
        let statement = match self.random.below(4) {
            0 => marked(&format!("{place} = {read}();"), 'h'),
            1 if self.rules.has_for => {
                let parts = if self.chance(50) { format!("{place} = 0;;") } else { format!(";; {place} = 0") };
                marked(&format!("for ({parts}) {{"), 'h') + &indented("break;\n") + "}\n"
            }
            _ => marked(&format!("{place} = {value};"), 'h'),
        };
        declaration + &statement
    }

    fn wrong_format_count(&mut self) -> String {
        let (conversions, values) = self.pick(&[(0, 1), (1, 0), (1, 2), (2, 1), (3, 2), (2, 4)]);
        let mut text = format!("printf(\"{}\\n\"", "%d ".repeat(conversions));
        for _ in 0..values {
            text += &format!(", {}", self.any_expression(1).text);
        }
        marked(&(text + ");"), 'l')
    }

    fn jump_outside_loop(&mut self) -> Option<String> {
        if self.position.before_continue.is_some() {
            return None;
        }
        // In a switch only `continue` is wrong.
        let jump = if self.position.may_break || self.chance(50) { "continue;" } else { "break;" };
        let test = self.condition(1, true);
        Some(if self.chance(50) { marked(jump, 'm') } else { self.when(&test, &marked(jump, 'm'), None) })
    }

    fn repeated_case(&mut self) -> String {
        let (value, label) = (self.any_expression(1), self.pick(&["case 1:", "case 7:", "default:"]));
        let body = indented(&(self.single_assignment() + "break;\n"));
        let cases = format!("{label}\n{body}case 2:\n{body}{}{body}", marked(label, 'n'));
        format!("switch ({}) {}", value.text, braced(&cases))
    }

    /// In 2026 an `int` and a `char` never mix.
    fn type_mismatch(&mut self) -> String {
        let (name, character) = (self.writable_integer().name, self.char_literal());
        let text = match self.random.below(5) {
            0 => format!("{name} = {character};"),
            1 => format!("printf(\"%d\\n\", {character});"),
            2 => format!("printf(\"%c\\n\", {name});"),
            3 => format!("{name}[0] = 1;"),
            _ => format!("{name} = (int)({character} + {name});"),
        };
        marked(&text, 'e')
    }
}
