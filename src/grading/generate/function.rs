//! Random signatures, and the ends of functions, where they return or recurse.

use super::Generator;
use super::rules::Family;
use super::scope::{Position, Role, Scalar, Variable};
use super::value::Value;

/// The work that the main program may do, in operands, beside calling each function once.
pub const MAIN_BUDGET: i64 = 20_000;
/// The same for one call of a function.
const FUNCTION_BUDGET: i64 = 2_000;
/// A lax program may do so many times as much.
pub const LAX_FACTOR: i64 = 5;

/// A recursion is at most so deep, and has at most two calls at each level.
const DEEPEST_RECURSION: i64 = 3;
const CALLS_IN_A_RECURSION: i64 = 9;

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Variable>,
    /// It has the function's name, and says what may be returned.
    pub result: Option<Variable>,
    /// Whether it changes nothing but its own variables, and prints nothing.
    pub is_pure: bool,
    /// The most work that a call does.
    pub cost: i64,
}

impl Function {
    pub fn is_recursive(&self) -> bool {
        self.parameters.first().is_some_and(|first| first.role == Role::Depth)
    }

    pub fn gives(&self, ty: Scalar) -> bool {
        self.result.as_ref().is_some_and(|result| result.ty == ty)
    }
}

impl Generator {
    /// More often than this, no statement runs in the whole program. A function has five lines or more.
    pub(super) fn most_runs(&self) -> i64 {
        4 * (MAIN_BUDGET + self.lines as i64 / 5 * FUNCTION_BUDGET)
    }

    /// Starts a function, and enters its parameters into the scope. Gives what `close_function` needs.
    pub(super) fn open_function(&mut self) -> (Function, Position) {
        let outer = self.enter_block();
        self.position.function_start = self.variables.len();
        let is_like_c = !self.rules.is_like_pascal();
        let mut function = Function {
            name: self.fresh("f"),
            parameters: Vec::new(),
            result: None,
            is_pure: is_like_c && self.chance(35),
            cost: 0,
        };
        if !self.is_plain_pl0() {
            self.declare_parameters(function.is_pure || !is_like_c);
            function.parameters = self.variables[self.position.function_start..].to_vec();
            if function.is_pure || !is_like_c || self.chance(60) {
                let ty = if function.is_recursive() { Scalar::Int } else { self.scalar_type() };
                let result = self.new_scalar(ty);
                function.result = Some(Variable { name: function.name.clone(), settable: result.bound, ..result });
            }
        }
        // All the calls of one recursion are counted as one, which runs each statement that often.
        self.position.repeats = if function.is_recursive() { CALLS_IN_A_RECURSION } else { 1 };
        self.position.budget = FUNCTION_BUDGET * if self.is_lax { LAX_FACTOR } else { 1 };
        self.position.open_functions.push(function.clone());
        self.cost = 0;
        (function, outer)
    }

    fn declare_parameters(&mut self, needs_integer: bool) {
        if self.chance(30) {
            let name = self.fresh("depth");
            self.variables.push(Variable::integer(&name, Role::Depth, DEEPEST_RECURSION));
        }
        // The larger numbers are more than go in registers.
        let most = if self.is_lax { 20 } else { 10 };
        let count = self.pick(&[0, 1, 1, 2, 2, 3, 6, most]).max(usize::from(needs_integer));
        for index in 0..count {
            let ty = if index == 0 && needs_integer { Scalar::Int } else { self.scalar_type() };
            let parameter = if ty == Scalar::Int { self.new_or_shadowing_integer() } else { self.new_scalar(ty) };
            self.variables.push(parameter);
        }
        for _ in 0..self.pick(&[0, 0, 1, 1, 2]) {
            if self.rules.family != Family::Pl0 {
                self.declare_array_parameter();
            }
        }
    }

    /// It has the shape of an outer array or of its rows, so that every caller has something to pass.
    fn declare_array_parameter(&mut self) {
        let outer = &self.variables[..self.position.function_start];
        let is_model = |each: &&Variable| each.is_array() && each.role == Role::Plain && !each.is_open;
        let models: Vec<Variable> = outer.iter().filter(is_model).cloned().collect();
        if models.is_empty() {
            return;
        }
        let model = self.pick(&models);
        let lengths = model.lengths[self.random.index(model.lengths.len())..].to_vec();
        let is_open = self.rules.family == Family::A && lengths.len() == 1 && self.chance(50);
        let name = self.fresh("p");
        self.variables.push(Variable { name, lengths, is_open, is_lasting: true, ..model });
    }

    /// Goes back to the `outer` scope, in which the finished function can be called.
    pub(super) fn close_function(&mut self, outer: Position) {
        let mut function = self.position.open_functions.pop().expect("a function is open");
        function.cost = self.cost + 5;
        self.leave_block(outer);
        self.functions.push(function);
    }

    fn current_function(&self) -> Function {
        self.position.open_functions.last().expect("a function is open").clone()
    }

    pub(super) fn return_statement(&mut self) -> String {
        match self.current_function().result {
            Some(result) => format!("return {};\n", self.value_for(&result, 2)),
            None => "return;\n".to_owned(),
        }
    }

    /// The first statement of a function that may have effects, which makes sure that it has one.
    pub(super) fn trace_of_call(&mut self) -> String {
        let own = self.current_function();
        if own.is_pure {
            return String::new();
        }
        match self.first_global() {
            Some(name) if self.chance(if self.is_lax { 80 } else { 50 }) => {
                // Every integer variable can hold this.
                let amount = self.random.between(1, 10);
                let next = self.remainder(&Value::atom(&name, self.widest()), &self.number(89)).plus(amount);
                self.assign(&name, &next.text)
            }
            _ => {
                let value = self.any_expression(0);
                self.print(&format!("in {}: ", own.name), &[value.text])
            }
        }
    }

    /// The last statements of a function. Its own integers are live until here.
    pub(super) fn end_of_function(&mut self) -> String {
        let own = self.current_function();
        let mut text = String::new();
        if own.is_recursive() {
            let recursion = self.recursion(&own);
            text += &self.when(&format!("{} > 0", own.parameters[0].name), &recursion, None);
        }
        let Some(result) = &own.result else {
            let total = self.total_of_own_integers(self.widest());
            text += &self.print(&format!("{}: ", own.name), &[total.text]);
            return if !self.is_plain_pl0() && self.chance(25) { text + "return;\n" } else { text };
        };
        if result.ty != Scalar::Int || self.chance(25) {
            return text + &self.return_statement();
        }
        let total = self.total_of_own_integers(result.bound);
        text + &format!("return {};\n", total.text)
    }

    fn total_of_own_integers(&mut self, limit: i64) -> Value {
        let own = &self.variables[self.position.function_start..];
        let integers: Vec<Variable> = own.iter().filter(|each| each.is_scalar(Scalar::Int)).cloned().collect();
        let share = if self.is_lax { limit } else { self.widest() / (integers.len() as i64 + 1) };
        let mut total = self.expression(1, share);
        for variable in integers {
            let term = self.fit(Value::atom(variable.name, variable.bound), share);
            total = total.sum(self.pick(&["+", "-"]), &term);
        }
        self.fit(total, limit)
    }

    fn recursion(&mut self, own: &Function) -> String {
        let depth = Value::atom(&own.parameters[0].name, DEEPEST_RECURSION);
        let first = self.call_with(own, Some((0, depth.plus(-1).text)));
        let Some(result) = &own.result else {
            return format!("{first};\n") + &self.single_assignment();
        };
        let first = Value::atom(first, result.bound);
        let third = if self.is_lax { self.widest() } else { self.widest() / DEEPEST_RECURSION };
        let value = match self.random.below(4) {
            0 => first,
            1 => depth.times(&self.fit(first, third)),
            2 => self.beside_effects(1, third).sum(self.pick(&["+", "-"]), &self.fit(first, third)),
            _ => {
                let name = self.fresh("r");
                let start = self.temporary(&name, &first.text);
                let second = self.call_with(own, Some((0, depth.plus(-2).text)));
                let left = self.fit(Value::atom(name, result.bound), third);
                let sum = left.sum("+", &self.fit(Value::atom(second, result.bound), third));
                return format!("{start}return {};\n", self.fit(sum, result.bound).text);
            }
        };
        format!("return {};\n", self.fit(value, result.bound).text)
    }
}
