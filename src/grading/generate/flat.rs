//! Whole programs in C and SysY, whose functions do not nest, and the main statements of every language.

use super::Generator;
use super::declaration::Storage;
use super::faults::marked;
use super::function::{LAX_FACTOR, MAIN_BUDGET};
use super::rules::Family;
use super::scope::{Scalar, Variable};
use super::spelling::{braced, line_count};

/// A program with fewer lines than this has at most one global, and no function but `main`.
pub const TINY: usize = 25;
/// The main program aims at a third of the lines, but at no more than this.
const LONGEST_MAIN: usize = 150;
/// About what the main program needs to call a function, and to print an array.
const LINES_A_CALL: usize = 2;
const LINES_A_DIMENSION: usize = 4;

impl Generator {
    pub(super) fn flat_program(&mut self) -> String {
        let family = self.rules.family;
        let mut text = match family {
            Family::C => "#include <stdio.h>\n\n".to_owned(),
            Family::Beihang(2026) if self.chance(30) => "#include \"libsysy.h\"\n\n".to_owned(),
            _ => String::new(),
        };
        text += &self.globals();
        let mut written = line_count(&text);
        while let Some(lines) = self.lines_for_a_function(written) {
            let mut function = "\n".to_owned() + &self.flat_function(lines);
            // The contest takes declarations and functions in any order.
            if self.rules.family == Family::National && self.variables.len() < 16 && self.chance(25) {
                function = function + "\n" + &self.scalar_declaration(Storage::Global, Scalar::Int, 1);
            }
            if self.is_faulty && self.chance(10) {
                function = function + "\n" + &self.redeclared_at_top_level();
            }
            written += line_count(&function);
            text += &function;
        }

        let outer = self.enter_block();
        self.position.function_start = self.variables.len();
        self.cost = 0;
        let mut body = String::new();
        if self.variables.is_empty() {
            body += &self.scalar_declaration(Storage::Local, Scalar::Int, 1);
        }
        body = body + &self.reads() + &self.locals();
        body += &self.main_statements(written + line_count(&body) + 4);
        // Only the contest looks at the exit status.
        let status = if self.rules.family == Family::National { self.below(256, 1).text } else { "0".to_owned() };
        body += &format!("return {status};\n");
        let block = self.function_block(&body, true);
        self.leave_block(outer);
        let parameters = if self.rules.family == Family::C { "void" } else { "" };
        format!("{text}\nint main({parameters}) {block}").trim_start().to_owned()
    }

    /// In a faulty program it now and then ends in the wrong way.
    fn function_block(&mut self, body: &str, has_result: bool) -> String {
        if !self.is_faulty || self.chance(85) {
            braced(body)
        } else if has_result {
            self.block_without_return(body)
        } else {
            braced(&marked(&format!("{body}return 0;"), 'f'))
        }
    }

    fn globals(&mut self) -> String {
        if self.lines < TINY {
            return if self.chance(50) {
                self.scalar_declaration(Storage::Global, Scalar::Int, 1)
            } else {
                String::new()
            };
        }
        let mut text = String::new();
        for _ in 0..self.random.between(1, 2) {
            text += &self.any_declaration(Storage::Constant);
        }
        text += &self.scalar_declaration(Storage::Global, Scalar::Int, 2);
        if let Some(&other) = self.rules.scalar_types().get(1) {
            text += &self.scalar_declaration(Storage::Global, other, 1);
        }
        for _ in 0..(1 + self.lines / 80).min(4) {
            let array = self.any_new_array();
            text += &self.array_declaration(Storage::Global, array);
        }
        text
    }

    /// What the end of the main program takes to call each function and print each variable.
    fn lines_owed(&self) -> usize {
        let dimensions: usize = self.variables.iter().map(|each| each.lengths.len()).sum();
        // These have no statement that prints several values.
        let prints_singly = matches!(self.rules.family, Family::National | Family::A);
        let for_scalars = if prints_singly { 3 * self.variables.len() / 2 } else { 1 };
        LINES_A_CALL * self.functions.len() + LINES_A_DIMENSION * dimensions + for_scalars
    }

    /// The size of the next function's statements, if there is room for it after the lines that are `written`.
    pub(super) fn lines_for_a_function(&mut self, written: usize) -> Option<usize> {
        let for_main = (self.lines / 3).min(LONGEST_MAIN) + self.lines_owed();
        let room = self.lines.saturating_sub(written + for_main);
        if self.lines < TINY || room < 4 && !self.functions.is_empty() {
            return None;
        }
        let longest = if self.is_lax { 30 } else { (self.lines / 8).min(30) };
        Some(if self.chance(30) { 1 } else { self.random.index(longest).min(room) + 1 })
    }

    /// Random statements, with a call of each function among them. At the end they print every variable.
    pub(super) fn main_statements(&mut self, written: usize) -> String {
        self.position.budget = MAIN_BUDGET * if self.is_lax { LAX_FACTOR } else { 1 };
        let lines = self.lines.saturating_sub(written + self.lines_owed());
        let mut text = self.statements(lines / 2);
        let first_half = line_count(&text);
        for function in self.functions.clone() {
            text += &self.use_of(&function);
        }
        text += &self.statements(lines.saturating_sub(first_half));
        text + &self.print_variables()
    }

    fn locals(&mut self) -> String {
        let mut text = String::new();
        // Now and then there are more than there are registers.
        if self.lines >= 3 * TINY && self.chance(if self.is_lax { 20 } else { 10 }) {
            for _ in 0..if self.is_lax { 7 } else { 5 } {
                let ty = if self.is_lax { self.scalar_type() } else { Scalar::Int };
                text += &self.scalar_declaration(Storage::Local, ty, 4);
            }
        }
        text + &self.local_declaration()
    }

    fn parameter(&mut self, parameter: &Variable) -> String {
        let mut text = format!("{} {}", self.type_name(parameter.ty), parameter.name);
        if let Some((_, inner)) = parameter.lengths.split_first() {
            text += "[]";
            for &length in inner {
                text += &format!("[{}]", self.constant_equal_to(length));
            }
        }
        text
    }

    fn flat_function(&mut self, lines: usize) -> String {
        let (function, outer) = self.open_function();
        let mut parameters = Vec::new();
        for parameter in &function.parameters {
            parameters.push(self.parameter(parameter));
        }
        if parameters.is_empty() && self.rules.family == Family::C {
            parameters.push("void".to_owned());
        }
        let mut body = self.trace_of_call();
        if lines > 1 {
            body += &self.locals();
        }
        body = body + &self.statements(lines) + &self.end_of_function();
        let block = self.function_block(&body, function.result.is_some());
        self.close_function(outer);
        let result = function.result.map_or("void", |result| self.type_name(result.ty));
        format!("{result} {}({}) {block}", function.name, parameters.join(", "))
    }
}
