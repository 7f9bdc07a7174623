//! The variables in scope, and what is known of the place at which the program is being written.

use super::Generator;
use super::function::{Function, MAIN_BUDGET};
use super::rules::Family;
use super::value::{LARGEST, WRAPPING};

/// In a lax program, and in A, each dimension of an array has this length.
pub const FIXED_LENGTH: i64 = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    Int,
    Char,
    Float,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    Constant,
    /// A loop's counter, which goes from 0 to its bound. Only the loop changes it.
    Counter,
    /// The parameter that a recursion counts down. Nothing changes it.
    Depth,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Scalar,
    pub role: Role,
    /// Empty unless it is an array. An array parameter has at least so many rows.
    pub lengths: Vec<i64>,
    /// The index of its first element. Only in PL/0 may it differ from 0.
    pub first_index: i64,
    /// The largest magnitude that it ever holds.
    pub bound: i64,
    /// The largest that may be assigned to it. The rest of `bound` is for statements such as `x = x + 3`.
    pub settable: i64,
    /// How much of that rest is not yet promised to such a statement.
    pub spare: i64,
    /// For a constant, its elements row by row.
    pub values: Vec<i64>,
    /// Whether it outlives a call of its function, as a static or an array parameter does.
    pub is_lasting: bool,
    /// Whether an inner variable has the same name.
    pub is_shadowed: bool,
    /// For an array parameter of A: whether it has no range, and so is not checked.
    pub is_open: bool,
}

impl Variable {
    pub fn integer(name: &str, role: Role, bound: i64) -> Variable {
        Variable {
            name: name.to_owned(),
            ty: Scalar::Int,
            role,
            lengths: Vec::new(),
            first_index: 0,
            bound,
            settable: bound,
            spare: 0,
            values: Vec::new(),
            is_lasting: false,
            is_shadowed: false,
            is_open: false,
        }
    }

    pub fn is_array(&self) -> bool {
        !self.lengths.is_empty()
    }

    pub fn is_scalar(&self, ty: Scalar) -> bool {
        self.ty == ty && !self.is_array()
    }
}

/// What a block inherits from the one around it.
#[derive(Clone, Default)]
pub struct Position {
    /// How many of the variables were declared before the innermost block, and before the innermost function.
    pub block_start: usize,
    pub function_start: usize,
    /// The functions that are being written, the innermost last. The main program is not among them.
    pub open_functions: Vec<Function>,
    /// How often a statement here runs at most, in one call of its function.
    pub repeats: i64,
    /// The work that the function may do.
    pub budget: i64,
    pub may_break: bool,
    /// Inside a loop, what has to be done before a `continue`.
    pub before_continue: Option<String>,
    /// Whether a call with effects stands in the same expression, so that nothing may be read that it could change.
    pub is_beside_effects: bool,
}

impl Position {
    pub fn outermost() -> Position {
        Position { repeats: 1, budget: MAIN_BUDGET, ..Position::default() }
    }
}

impl Generator {
    /// Gives what `leave_block` needs.
    pub(super) fn enter_block(&mut self) -> Position {
        let outer = self.position.clone();
        self.position.block_start = self.variables.len();
        outer
    }

    pub(super) fn leave_block(&mut self, outer: Position) {
        for inner in self.variables.split_off(self.position.block_start) {
            if let Some(uncovered) = self.variables.iter_mut().rfind(|each| each.name == inner.name) {
                uncovered.is_shadowed = false;
            }
        }
        self.position = outer;
    }

    /// Whether the current function must leave no trace but its result.
    pub(super) fn is_pure(&self) -> bool {
        self.position.open_functions.last().is_some_and(|function| function.is_pure)
    }

    /// Whether the variable belongs to one call of the current function.
    pub(super) fn is_own(&self, index: usize) -> bool {
        index >= self.position.function_start && !self.variables[index].is_lasting
    }

    fn may_read(&self, index: usize) -> bool {
        let variable = &self.variables[index];
        // A callee can reach an array that it is given, and a nested one can reach everything.
        let is_out_of_reach = self.is_own(index) && !variable.is_array() && !self.rules.is_like_pascal();
        !variable.is_shadowed && (!self.position.is_beside_effects || variable.role != Role::Plain || is_out_of_reach)
    }

    fn may_write(&self, index: usize) -> bool {
        let variable = &self.variables[index];
        !variable.is_shadowed && variable.role == Role::Plain && (self.is_own(index) || !self.is_pure())
    }

    /// The later of two picks, so that a function uses its own variables more than the globals.
    fn pick_index(&mut self, candidates: &[usize]) -> Option<usize> {
        if candidates.is_empty() {
            return None;
        }
        let first = self.pick(candidates);
        Some(if self.chance(50) { first } else { first.max(self.pick(candidates)) })
    }

    pub(super) fn readable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let all = 0..self.variables.len();
        let candidates: Vec<usize> = all.filter(|&each| self.may_read(each) && fits(&self.variables[each])).collect();
        self.pick_index(&candidates).map(|index| self.variables[index].clone())
    }

    pub(super) fn writable_index(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<usize> {
        let all = 0..self.variables.len();
        let candidates: Vec<usize> = all.filter(|&each| self.may_write(each) && fits(&self.variables[each])).collect();
        self.pick_index(&candidates)
    }

    pub(super) fn writable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        self.writable_index(fits).map(|index| self.variables[index].clone())
    }

    pub(super) fn writable_integer(&mut self) -> Variable {
        self.writable(|each| each.is_scalar(Scalar::Int)).expect("there is a global, or a pure function's parameter")
    }

    /// The name of the integer that functions with effects like to change, unless it is out of sight.
    pub(super) fn first_global(&self) -> Option<String> {
        let global = self.variables.iter().find(|each| each.is_scalar(Scalar::Int) && each.role == Role::Plain)?;
        (!global.is_shadowed).then(|| global.name.clone())
    }

    /// The bound that every integer keeps.
    pub(super) fn widest(&self) -> i64 {
        if self.is_lax { WRAPPING } else { LARGEST }
    }

    pub(super) fn any_bound(&mut self) -> i64 {
        if self.is_lax {
            return WRAPPING;
        }
        self.pick(&[200, 2_000, 2_000, 40_000, 40_000, 1_000_000, 1_000_000, 500_000_000, LARGEST])
    }

    /// Mostly an integer.
    pub(super) fn scalar_type(&mut self) -> Scalar {
        if self.chance(45) { Scalar::Int } else { self.pick(self.rules.scalar_types()) }
    }

    /// A variable that is not in scope yet.
    pub(super) fn new_scalar(&mut self, ty: Scalar) -> Variable {
        let prefix = match ty {
            // A scanner must not stop at the keyword that a name starts with.
            Scalar::Int if !self.rules.is_like_pascal() && self.chance(8) => self.pick(&["_v", "int", "if_", "Main"]),
            Scalar::Int => "v",
            Scalar::Char => "c",
            Scalar::Float => "x",
        };
        let name = self.fresh(prefix);
        let bound = if ty == Scalar::Char { u8::MAX.into() } else { self.any_bound() };
        let spare = if ty == Scalar::Int && !self.is_lax && self.chance(60) { bound / 2 } else { 0 };
        Variable { ty, settable: bound - spare, spare, ..Variable::integer(&name, Role::Plain, bound) }
    }

    pub(super) fn new_array(&mut self, ty: Scalar, rank: usize) -> Variable {
        let mut lengths = Vec::new();
        for _ in 0..rank {
            let is_fixed = self.is_lax || self.rules.family == Family::A;
            lengths.push(if is_fixed { FIXED_LENGTH } else { self.random.between(2, [10, 4, 3][rank - 1]) });
        }
        let name = self.fresh(if rank == 1 { "a" } else { "m" });
        let bound = if ty == Scalar::Char { u8::MAX.into() } else { self.element_bound };
        let mut first_index = 0;
        if self.is_plain_pl0() && self.chance(60) {
            let constant = self.readable(|each| each.role == Role::Constant && each.bound < 100);
            first_index = constant.map_or(1, |constant| constant.bound);
        }
        Variable { ty, lengths, first_index, ..Variable::integer(&name, Role::Plain, bound) }
    }

    pub(super) fn any_new_array(&mut self) -> Variable {
        let ty = self.scalar_type();
        let max_rank = if self.is_lax { self.rules.max_rank.min(2) } else { self.rules.max_rank };
        let rank = 1 + self.random.index(max_rank);
        self.new_array(ty, rank)
    }

    /// A new integer, which now and then takes the name of one from an outer block.
    ///
    /// The outer one is out of sight at once, since `int x = x + 1;` would read the new `x`.
    pub(super) fn new_or_shadowing_integer(&mut self) -> Variable {
        let mut variable = self.new_scalar(Scalar::Int);
        if self.position.block_start > 0 && self.chance(35) {
            let outer = &mut self.variables[self.random.index(self.position.block_start)];
            if outer.is_scalar(Scalar::Int) && outer.role == Role::Plain && !outer.is_shadowed {
                outer.is_shadowed = true;
                variable.name = outer.name.clone();
            }
        }
        variable
    }
}
