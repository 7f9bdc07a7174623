//! Whole programs in C and SysY, whose functions do not nest.

use super::{Generator, LENGTH, Scalar, Variable};

/// An array of this many elements moves what lies behind it out of the reach of a 16-bit offset.
const PADDED_ELEMENTS: i32 = 20_000;

impl Generator {
    pub(super) fn flat_program(&mut self) -> String {
        let mut text = String::new();
        for global in self.globals() {
            let [first, second] = [(); 2].map(|()| self.literal(global.ty));
            let value = if global.rank == 0 { first } else { format!("{{{first}, {second}}}") };
            text += &self.declare(global, &value, 15);
        }
        for _ in 0..self.random.usize(1..6) {
            text += &self.flat_function();
        }
        let reads = self.read(&self.scope.variables[0].name) + &self.read(&self.scope.variables[1].name);
        self.cost = 0;
        let body = self.locals(10) + &self.statements(4, 8) + &self.print_everything();
        format!("{text}int main() {{\n{reads}{body}return 0;\n}}\n")
    }

    /// `padded` is the chance that an array gets more rows than are used.
    fn declare(&mut self, variable: Variable, value: &str, padded: u32) -> String {
        let columns = if variable.rank == 2 { LENGTH } else { 1 };
        let rows = if self.chance(padded) { PADDED_ELEMENTS / columns } else { LENGTH };
        let text = format!("{} = {value};\n", self.declarator(&variable, &rows.to_string()));
        self.scope.variables.push(variable);
        text
    }

    fn locals(&mut self, padded: u32) -> String {
        let mut text = String::new();
        // The largest number is more than there are registers.
        for _ in 0..self.pick(&[1, 2, 3, 4, 26]) {
            let ty = self.scalar_type();
            let (variable, value) = (self.new_variable(ty, 0), self.simple_value(ty));
            text += &self.declare(variable, &value, 0);
        }
        while self.chance(35) {
            let array = self.new_array();
            let value = format!("{{{}}}", self.simple_value(array.ty));
            text += &self.declare(array, &value, padded);
        }
        text
    }

    fn flat_function(&mut self) -> String {
        let outer = self.scope.clone();
        let function = self.open_function();
        let parameters: Vec<_> = function.parameters.iter().map(|each| self.declarator(each, "")).collect();
        self.cost = 0;
        let body = if self.chance(30) { self.statements(1, 2) } else { self.locals(0) + &self.statements(3, 5) };
        let (end, result) = (self.end_of_function(), self.type_name(function.result));
        self.close_function(outer);
        format!("{result} {}({}) {{\n{body}{end}}}\n", function.name, parameters.join(", "))
    }

    fn literal(&mut self, ty: Scalar) -> String {
        if ty == Scalar::Float { self.float_constant() } else { self.constant() }
    }
}
