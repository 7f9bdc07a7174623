//! Whole programs in PL/0 and A, whose functions nest and use the variables of those around them.

use super::Generator;
use super::call::FUEL;
use super::flat::TINY;
use super::rules::Family;
use super::scope::{Role, Variable};
use super::spelling::{indented, line_count};

const DEEPEST_NESTING: usize = 3;

impl Generator {
    pub(super) fn nested_program(&mut self) -> String {
        let constants = self.constants();
        let mut start = self.own_variables(if self.lines < TINY { 0 } else { 1 + usize::from(self.is_lax) * 2 });
        start += &self.assign(FUEL, "3");
        self.undeclared.push(FUEL.to_owned());
        let mut undeclared = std::mem::take(&mut self.undeclared);

        let mut functions = String::new();
        let mut written = line_count(&start) + 4;
        while let Some(lines) = self.lines_for_a_function(written) {
            let function = self.nested_function(lines);
            written += line_count(&function);
            functions += &function;
        }
        self.cost = 0;
        if self.rules.family == Family::Pl0 {
            let body = start + &self.reads() + &self.main_statements(written);
            self.undeclared.append(&mut undeclared);
            return format!("{constants}{}{functions}begin\n{}end.\n", self.declarations(), indented(&body));
        }

        self.undeclared = undeclared;
        let globals = self.declarations();
        self.enter_block();
        self.position.function_start = self.variables.len();
        let (set_locals, inner) = self.variables_and_functions();
        let body = start + &set_locals + &self.reads() + &self.main_statements(written + line_count(&inner));
        let declarations = indented(&(self.declarations() + &inner));
        format!("{globals}{functions}procedure main is\n{declarations}begin\n{}end;\n", indented(&body))
    }

    /// Only PL/0 gets any. Wirth's have no sign.
    fn constants(&mut self) -> String {
        if self.rules.family != Family::Pl0 || self.chance(40) {
            return String::new();
        }
        let mut definitions = Vec::new();
        for _ in 0..self.random.between(1, 3) {
            let (name, value) = (self.fresh("k"), self.any_number(100_000).abs());
            definitions.push(format!("{name} = {value}"));
            self.variables.push(Variable::integer(&name, Role::Constant, value));
        }
        format!("const {};\n", definitions.join(", "))
    }

    /// Enters a block's variables into the scope, and gives the statements that set them.
    fn own_variables(&mut self, arrays: usize) -> String {
        // All the names are known first, since a name means the inner variable throughout the block.
        let mut variables = vec![self.new_or_shadowing_integer()];
        for _ in 0..self.random.between(1, 3) {
            let ty = self.scalar_type();
            variables.push(self.new_scalar(ty));
        }
        for _ in 0..arrays {
            variables.push(self.any_new_array());
        }
        let mut text = String::new();
        for variable in variables {
            // coursec starts each variable at 0, but other compilers need not.
            if !self.is_lax || self.chance(50) {
                text += &self.fill(&variable);
            }
            self.variables.push(variable);
        }
        text
    }

    /// A constant's name, if one has this value.
    fn array_bound(&self, value: i64) -> String {
        match self.variables.iter().find(|each| each.role == Role::Constant && each.bound == value) {
            Some(constant) => constant.name.clone(),
            None => value.to_string(),
        }
    }

    fn declarator_in_pascal(&self, variable: &Variable) -> String {
        let (name, ty) = (&variable.name, self.type_name(variable.ty));
        let mut shape = String::new();
        for length in &variable.lengths {
            shape += &match self.rules.family {
                Family::Pl0 => {
                    format!("({}:{})", self.array_bound(variable.first_index), variable.first_index + length - 1)
                }
                _ if variable.is_open => "array of ".to_owned(),
                _ => format!("array [0 .. {}] of ", length - 1),
            };
        }
        if self.rules.family == Family::Pl0 { format!("{name}{shape}") } else { format!("{name} : {shape}{ty}") }
    }

    /// Declares the variables of the innermost function, or the globals, but for parameters.
    fn declarations(&mut self) -> String {
        let parameters = self.position.open_functions.last().map_or(0, |function| function.parameters.len());
        let mut variables = self.variables[self.position.function_start + parameters..].to_vec();
        variables.retain(|each| each.role == Role::Plain && !self.undeclared.contains(&each.name));
        for name in std::mem::take(&mut self.undeclared) {
            variables.push(Variable::integer(&name, Role::Plain, 0));
        }
        let declarators: Vec<String> = variables.iter().map(|each| self.declarator_in_pascal(each)).collect();
        match self.rules.family {
            _ if declarators.is_empty() => String::new(),
            Family::Pl0 => format!("var {};\n", declarators.join(", ")),
            _ => declarators.join(";\n") + ";\n",
        }
    }

    /// Gives the statements that set a function's variables, and the functions inside it.
    fn variables_and_functions(&mut self) -> (String, String) {
        let arrays = usize::from(self.chance(25));
        let start = if self.chance(85) { self.own_variables(arrays) } else { String::new() };
        let (undeclared, cost) = (std::mem::take(&mut self.undeclared), self.cost);
        let mut inner = String::new();
        while self.lines >= 2 * TINY && self.position.open_functions.len() < DEEPEST_NESTING && self.chance(35) {
            let lines = self.random.index(if self.is_lax { 12 } else { 5 });
            inner += &self.nested_function(lines);
            if !self.is_lax {
                break;
            }
        }
        (self.undeclared, self.cost) = (undeclared, cost);
        (start, inner)
    }

    fn nested_function(&mut self, lines: usize) -> String {
        let (function, outer) = self.open_function();
        let (constants, visible) = (self.constants(), self.functions.len());
        let (mut body, inner) = self.variables_and_functions();
        body += &self.trace_of_call();
        for callee in self.functions.clone().split_off(visible) {
            self.cost += callee.cost * self.position.repeats;
            body += &self.use_of(&callee);
        }
        body = body + &self.statements(lines) + &self.end_of_function();
        let declarations = indented(&(constants + &self.declarations() + &inner));
        self.functions.truncate(visible);
        self.close_function(outer);

        let parameters: Vec<String> = function.parameters.iter().map(|each| self.declarator_in_pascal(each)).collect();
        let head = match (self.rules.family, function.result) {
            (Family::A, Some(result)) => {
                let result = self.type_name(result.ty);
                format!("function {}({}) return {result} is", function.name, parameters.join("; "))
            }
            (_, Some(_)) => format!("function {}({});", function.name, parameters.join(", ")),
            (_, None) => format!("procedure {};", function.name),
        };
        format!("{head}\n{declarations}begin\n{}end;\n", indented(&body))
    }
}
