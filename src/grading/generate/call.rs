//! Random calls.
//!
//! A pure function may be called in any expression. One with effects is called only where the order of evaluation
//! cannot matter: its neighbours read nothing that it could change.

use super::Generator;
use super::function::Function;
use super::rules::Family;
use super::scope::{Role, Scalar, Variable};
use super::value::{Precedence, Value};

/// The global that counts how often a nested function may still call itself or one around it.
pub const FUEL: &str = "fuel";

/// A function with more parameters than this gets plain arguments, and is kept out of small expressions.
const FEW_PARAMETERS: usize = 4;

impl Generator {
    pub(super) fn any_function(&mut self, fits: impl Fn(&Function) -> bool) -> Option<Function> {
        let candidates: Vec<usize> = (0..self.functions.len()).filter(|&each| fits(&self.functions[each])).collect();
        if candidates.is_empty() {
            return None;
        }
        let index = self.pick(&candidates);
        Some(self.functions[index].clone())
    }

    /// One of the functions for which `fits` holds, if the budget has room for it. It is paid for.
    fn affordable(&mut self, fits: impl Fn(&Function) -> bool) -> Option<Function> {
        let room = (self.position.budget - self.cost) / self.position.repeats;
        let callee = self.any_function(|each| each.cost <= room && fits(each))?;
        self.cost += callee.cost * self.position.repeats;
        Some(callee)
    }

    /// A row and the matrix that it is in may well be passed together.
    fn array_argument(&mut self, parameter: &Variable) -> String {
        let rank = parameter.lengths.len();
        let fits = |each: &&Variable| {
            let Some(indexed) = each.lengths.len().checked_sub(rank) else { return false };
            let is_long_enough = each.lengths[indexed] >= parameter.lengths[0];
            let has_shape = is_long_enough && each.lengths[indexed + 1..] == parameter.lengths[1..];
            has_shape && each.ty == parameter.ty && each.role == Role::Plain && (parameter.is_open || !each.is_open)
        };
        let candidates: Vec<Variable> = self.variables.iter().filter(fits).cloned().collect();
        let mut array = self.pick(&candidates);
        array.lengths.truncate(array.lengths.len() - rank);
        self.place_in(&array, 0)
    }

    fn argument(&mut self, parameter: &Variable, depth: usize) -> String {
        if parameter.is_array() {
            self.array_argument(parameter)
        } else if parameter.role == Role::Depth {
            self.below(parameter.bound, 0).plus(1).text
        } else {
            self.value_for(parameter, depth)
        }
    }

    /// `given` is an argument that is already made, with its position.
    pub(super) fn call_with(&mut self, callee: &Function, given: Option<(usize, String)>) -> String {
        let depth = usize::from(callee.parameters.len() <= FEW_PARAMETERS);
        let mut arguments = Vec::new();
        for (index, parameter) in callee.parameters.iter().enumerate() {
            arguments.push(match &given {
                Some((position, argument)) if *position == index => argument.clone(),
                _ => self.argument(parameter, depth),
            });
        }
        if self.is_plain_pl0() { callee.name.clone() } else { format!("{}({})", callee.name, arguments.join(", ")) }
    }

    pub(super) fn pure_call(&mut self, depth: usize) -> Option<Value> {
        // A pure function may read what a neighbour with effects changes.
        if self.position.is_beside_effects {
            return None;
        }
        let most = if depth > 1 { usize::MAX } else { FEW_PARAMETERS };
        let callee =
            self.affordable(|each| each.is_pure && each.gives(Scalar::Int) && each.parameters.len() <= most)?;
        Some(Value::atom(self.call_with(&callee, None), callee.result?.bound))
    }

    /// A call that gives an integer and may have effects.
    pub(super) fn acting_call(&mut self) -> Option<Value> {
        if self.is_pure() {
            return None;
        }
        let callee = self.affordable(|each| !each.is_pure && each.gives(Scalar::Int))?;
        Some(Value::atom(self.call_with(&callee, None), callee.result?.bound))
    }

    /// An expression that no call can change.
    pub(super) fn beside_effects(&mut self, depth: usize, limit: i64) -> Value {
        self.position.is_beside_effects = true;
        let value = self.expression(depth, limit);
        self.position.is_beside_effects = false;
        value
    }

    /// Now and then one argument is a call with effects.
    fn outer_call(&mut self, callee: &Function) -> String {
        let takes_any = |each: &Variable| each.is_scalar(Scalar::Int) && each.role == Role::Plain;
        if self.chance(30)
            && let Some(position) = callee.parameters.iter().rposition(takes_any)
            && let Some(inner) = self.acting_call()
        {
            let argument = self.fit(inner, callee.parameters[position].settable);
            self.position.is_beside_effects = true;
            let call = self.call_with(callee, Some((position, argument.text)));
            self.position.is_beside_effects = false;
            return call;
        }
        self.call_with(callee, None)
    }

    pub(super) fn call_statement(&mut self) -> Option<String> {
        // Plain PL/0 has no parameter to count down, so this is its only recursion.
        let fewest_open = if self.is_plain_pl0() { 1 } else { 2 };
        if self.position.open_functions.len() >= fewest_open && self.chance(25) {
            let callee = self.pick(&self.position.open_functions.clone());
            let call = self.assign(FUEL, &format!("{FUEL} - 1")) + &self.use_of(&callee);
            return Some(self.when(&format!("{FUEL} > 0"), &call, None));
        }
        let is_pure = self.is_pure();
        let callee = self.affordable(|each| each.is_pure || !is_pure)?;
        Some(self.use_of(&callee))
    }

    /// Statements that call `callee`, and mostly use its result.
    pub(super) fn use_of(&mut self, callee: &Function) -> String {
        let call = self.outer_call(callee);
        let is_dropped = !callee.is_pure && self.chance(15);
        let Some(result) = callee.result.as_ref().filter(|_| !is_dropped) else {
            return format!("{}{call};\n", if self.rules.family == Family::Pl0 { "call " } else { "" });
        };
        let may_print = !self.is_pure() && (result.ty != Scalar::Float || self.position.repeats == 1);
        if may_print && self.chance(if self.is_lax { 15 } else { 50 }) {
            return self.show(result, &call);
        }
        let Some(variable) = self.writable(|each| each.is_scalar(result.ty)) else {
            return if may_print { self.show(result, &call) } else { format!("{call};\n") };
        };
        if result.ty != Scalar::Int {
            return self.assign(&variable.name, &call) + &self.perhaps_show(&variable, &variable.name);
        }
        if self.is_lax && self.rules.family != Family::C && self.chance(50) {
            return self.call_among_operands(&call, &variable.name);
        }
        let mut value = Value::atom(call, result.bound);
        if value.bound < self.widest() && self.chance(40) {
            // The left operand has to outlive the call.
            value = self.beside_effects(1, self.widest() - value.bound).sum("-", &value);
        }
        let value = self.fit(value, variable.settable);
        self.assign(&variable.name, &value.text) + &self.perhaps_show(&variable, &variable.name)
    }

    /// coursec evaluates from left to right, so in a lax program a call may change the operands around it.
    fn call_among_operands(&mut self, call: &str, factor: &str) -> String {
        let variable = self.writable(|each| each.ty == Scalar::Int).expect("`factor` is one");
        let (place, left) = (self.place_in(&variable, 1), self.any_expression(1).operand(Precedence::Sum));
        if self.is_for_gcc {
            let operands = format!("int *to = &{place}; int left = {left}; int right = {call};");
            return format!("{{ {operands} *to = left - right * {factor}; }}\n");
        }
        self.assign(&place, &format!("{left} - {call} * {factor}"))
    }
}
