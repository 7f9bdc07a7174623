//! Whole programs in PL/0 and A, whose functions nest and use the variables of those around them.

use super::call::FUEL;
use super::{Dialect, Generator, Scalar, Variable};

const DEEPEST_NESTING: usize = 3;

fn integer(name: String) -> Variable {
    Variable { name, ty: Scalar::Int, rank: 0, is_open: false }
}

impl Generator {
    pub(super) fn nested_program(&mut self) -> String {
        let mut globals = self.globals();
        self.scope.variables = globals.clone();
        let start = self.read(&globals[0].name) + &self.read(&globals[1].name) + &self.assign(FUEL, "4");
        globals.push(integer(FUEL.to_owned()));
        let outermost = self.declarations(&globals) + &self.inner_functions(1);

        let locals = self.own_variables();
        let inner = if self.language == Dialect::A { self.inner_functions(0) } else { String::new() };
        self.cost = 0;
        let body = start + &self.statements(4, 8) + &self.print_everything();
        let block = self.block(locals, &inner, &body);
        match self.language {
            Dialect::Pl0 => format!("{outermost}{block}.\n"),
            _ => format!("{outermost}procedure main is\n{block};\n"),
        }
    }

    fn declarations(&self, variables: &[Variable]) -> String {
        let declarators = variables.iter().map(|each| self.declarator(each, ""));
        match self.language {
            Dialect::Pl0 => format!("var {};\n", declarators.collect::<Vec<_>>().join(", ")),
            _ => declarators.map(|each| each + ";\n").collect(),
        }
    }

    /// Enters a block's variables into the scope.
    fn own_variables(&mut self) -> Vec<Variable> {
        let mut variables = Vec::new();
        for _ in 0..self.random.usize(2..5) {
            let ty = self.scalar_type();
            variables.push(self.new_variable(ty, 0));
        }
        while self.chance(35) {
            variables.push(self.new_array());
        }
        self.scope.variables.extend(variables.clone());
        variables
    }

    fn block(&mut self, mut variables: Vec<Variable>, functions: &str, body: &str) -> String {
        variables.extend(self.loop_variables.drain(..).map(integer));
        format!("{}{functions}begin\n{body}end", self.declarations(&variables))
    }

    fn inner_functions(&mut self, least: usize) -> String {
        let count = self.random.usize(least..=DEEPEST_NESTING - self.scope.open_functions.len());
        (0..count).map(|_| self.nested_function()).collect()
    }

    fn nested_function(&mut self) -> String {
        let outer = self.scope.clone();
        let function = self.open_function();
        let parameters: Vec<_> = function.parameters.iter().map(|each| self.declarator(each, "")).collect();
        let (variables, inner) = (self.own_variables(), self.inner_functions(0));
        self.cost = 0;
        let most = self.pick(&[1, 4]);
        let body = self.statements(3, most) + &self.end_of_function();
        self.close_function(outer);

        let (block, result) = (self.block(variables, &inner, &body), self.type_name(function.result));
        match self.language {
            Dialect::Pl0 => format!("function {}({});\n{block};\n", function.name, parameters.join(", ")),
            _ => format!("function {}({}) return {result} is\n{block};\n", function.name, parameters.join("; ")),
        }
    }
}
