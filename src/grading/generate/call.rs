//! Random signatures, calls and recursion.

use super::{BUDGET, Dialect, Function, Generator, LENGTH, Scalar, Scope, Variable};

/// The global that counts how often a nested function may still call one around it.
pub const FUEL: &str = "fuel";

/// A recursion is at most 3 deep, with at most two calls at each level.
const CALLS_IN_A_RECURSION: u32 = 15;

impl Generator {
    /// Starts a function, and enters its parameters into the scope.
    pub(super) fn open_function(&mut self) -> Function {
        let mut parameters = vec![self.new_variable(Scalar::Int, 0)];
        // The larger numbers are more than go in registers.
        for _ in 0..self.pick(&[0, 0, 1, 2, 6, 20]) {
            let ty = self.scalar_type();
            parameters.push(self.new_variable(ty, 0));
        }
        while self.language != Dialect::Pl0 && self.chance(55) {
            let array = self.new_array();
            let is_open = self.language == Dialect::A && array.rank == 1 && self.chance(50);
            parameters.push(Variable { is_open, ..array });
        }
        let is_recursive = self.chance(35);
        let result = if is_recursive { Scalar::Int } else { self.scalar_type() };
        // Nothing may change the parameter that counts down.
        self.scope.variables.extend_from_slice(&parameters[usize::from(is_recursive)..]);
        self.scope.is_recursive = is_recursive;
        let function = Function { name: self.fresh("f"), parameters, result, cost: 0 };
        self.scope.open_functions.push(function.clone());
        function
    }

    /// Goes back to the `outer` scope, in which the finished function can be called.
    pub(super) fn close_function(&mut self, outer: Scope) {
        let mut function = self.scope.open_functions.pop().expect("a function is open");
        function.cost = (self.cost + 5).saturating_mul(if self.scope.is_recursive { CALLS_IN_A_RECURSION } else { 1 });
        self.scope = outer;
        self.scope.functions.push(function);
    }

    /// A row and the matrix that it is in may well be passed together.
    fn array_argument(&mut self, parameter: &Variable) -> String {
        let array = self.pick_variable(|each| {
            each.ty == parameter.ty && each.rank >= parameter.rank && (parameter.is_open || !each.is_open)
        });
        if array.rank == parameter.rank {
            array.name
        } else {
            format!("{}[{}]", array.name, self.random.i32(0..LENGTH))
        }
    }

    fn call_of(&mut self, callee: &Function, depth: String) -> String {
        let mut arguments = vec![depth];
        for parameter in &callee.parameters[1..] {
            arguments.push(if parameter.rank == 0 {
                self.simple_value(parameter.ty)
            } else {
                self.array_argument(parameter)
            });
        }
        format!("{}({})", callee.name, arguments.join(", "))
    }

    pub(super) fn call_statement(&mut self) -> String {
        if self.scope.open_functions.len() > 1 && self.chance(20) {
            let callee = self.pick(&self.scope.open_functions.clone());
            let call = self.assign(FUEL, &format!("{FUEL} - 1")) + &self.use_of(&callee);
            return self.when(&format!("{FUEL} > 0"), &call, None);
        }
        let is_affordable =
            |callee: &&Function| callee.cost.saturating_mul(self.repeats).saturating_add(self.cost) < 8 * BUDGET;
        let affordable: Vec<_> = self.scope.functions.iter().filter(is_affordable).cloned().collect();
        if affordable.is_empty() {
            return String::new();
        }
        let callee = self.pick(&affordable);
        self.cost += callee.cost * self.repeats;
        self.use_of(&callee)
    }

    /// A statement that calls `callee`.
    fn use_of(&mut self, callee: &Function) -> String {
        let depth = self.expression(1);
        let call = self.call_of(callee, self.remainder(&depth, 4));
        if self.chance(20) {
            return format!("{}{call};\n", if self.language == Dialect::Pl0 { "call " } else { "" });
        }
        if callee.result == Scalar::Float {
            let variable = self.float_variable();
            return self.assign(&variable, &call);
        }
        let variable = self.whole_variable();
        if self.language == Dialect::C || self.chance(50) {
            return self.assign(&variable, &call);
        }
        // The other languages evaluate from left to right, so a call may stand among other operands.
        let (place, left) = (self.place(1), self.expression(1));
        if self.is_for_gcc {
            return format!(
                "{{ __auto_type to = &{place}; int left = {left}; int right = {call}; *to = left - right * {variable}; }}\n"
            );
        }
        self.assign(&place, &format!("{left} - {call} * {variable}"))
    }

    pub(super) fn return_statement(&mut self) -> String {
        let value = self.simple_value(self.scope.open_functions.last().expect("a function is open").result);
        format!("return {value};\n")
    }

    /// The end of a function, where it may call itself.
    pub(super) fn end_of_function(&mut self) -> String {
        if !self.scope.is_recursive {
            return self.return_statement();
        }
        let own = self.scope.open_functions.last().expect("a function is open").clone();
        let depth = &own.parameters[0].name;
        let [first, second] = [1, 2].map(|less| self.call_of(&own, format!("{depth} - {less}")));
        let recursion = match self.random.u32(..4) {
            0 => format!("return {first};\n"),
            1 => format!("return {depth} {} {first};\n", self.pick(&["+", "*", "-"])),
            2 => {
                let partial = self.fresh("r");
                self.loop_variable(&partial, &first) + &format!("return {partial} + {second};\n")
            }
            _ => {
                let variable = self.whole_variable();
                self.assign(&variable, &first) + &self.print(&variable)
            }
        };
        self.when(&format!("{depth} > 0"), &recursion, None) + &self.return_statement()
    }
}
