//! Seeded random programs that terminate and have no undefined behaviour, given wrapping arithmetic.
//!
//! Loops count within known ranges, recursion counts down, indexes and divisors are brought into range, and a
//! budget bounds the work. The shapes are those that the optimiser looks for, so that its passes have work to do.

mod call;
mod expression;
mod flat;
mod float;
mod loops;
mod nested;
mod spelling;
mod statement;

use fastrand::Rng;

use crate::lang::Language;

/// Which program to make. Start from `GenerateOptions::default()` and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The same seed gives the same program.
    pub seed: u64,
    /// About so many lines. Without it, about 150.
    pub lines: Option<usize>,
    /// Plants errors that have a letter in the language's course.
    pub faulty: bool,
    /// May also use what coursec defines and C does not, such as wrapping overflow. It is for coursec's own tests.
    pub lax: bool,
    /// Spells out the order of evaluation, which SysY fixes and C does not.
    #[doc(hidden)]
    pub for_gcc: bool,
}

/// A random program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// Its source.
    pub text: String,
    /// What it reads.
    pub input: String,
    /// The course's `error.txt` for a faulty program: `<line> <letter>` for each planted error, in ascending order.
    pub errors: String,
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Dialect {
    C,
    /// With floats.
    National,
    /// With characters.
    Sysy2024,
    /// With nested procedures. Now and then an index or a divisor is bad, which must fault the same everywhere.
    Pl0,
    /// The same, with floats, and with array parameters that the nested functions use.
    A,
}

impl Dialect {
    /// Whether it nests its functions and checks its indexes. gcc can read the others.
    fn is_like_pascal(self) -> bool {
        matches!(self, Dialect::Pl0 | Dialect::A)
    }

    fn has_floats(self) -> bool {
        matches!(self, Dialect::National | Dialect::A)
    }

    fn has_matrices(self) -> bool {
        matches!(self, Dialect::C | Dialect::National | Dialect::A)
    }
}

/// Each array has this many rows, and as many columns if it has two dimensions.
const LENGTH: i32 = 12;
/// A loop's counter stays from 0 to this, so that a little can be added to it in an index.
const LAST_COUNT: i32 = LENGTH - 3;
/// The most work that one call of a function may do, in operators.
const BUDGET: u32 = 6_000;

#[derive(Clone, Copy, PartialEq)]
enum Scalar {
    Int,
    Char,
    Float,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Scalar,
    /// 0 unless it is an array.
    rank: usize,
    /// For an array parameter of A: whether it has no range, and so is not checked.
    is_open: bool,
}

#[derive(Clone)]
struct Function {
    name: String,
    /// The first is an integer, which counts down if the function calls itself.
    parameters: Vec<Variable>,
    result: Scalar,
    cost: u32,
}

#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    /// What counts the rounds of each open loop.
    counters: Vec<String>,
    functions: Vec<Function>,
    /// The functions that are being written, the innermost last.
    open_functions: Vec<Function>,
    /// Whether the innermost ends by calling itself.
    is_recursive: bool,
    may_break: bool,
    may_continue: bool,
}

struct Generator {
    random: Rng,
    language: Dialect,
    /// Whether to spell out the order of evaluation, which SysY fixes and C does not.
    is_for_gcc: bool,
    scope: Scope,
    names: usize,
    /// The integers that the current block of PL/0 or A has to declare for its loops.
    loop_variables: Vec<String>,
    /// How often the current statement runs for one call of its function, and the work of that call so far.
    repeats: u32,
    cost: u32,
}

/// A random program, if there is a generator for the language.
pub fn generate(language: Language, options: &GenerateOptions) -> Option<Generated> {
    let language = match language.name() {
        "c" => Dialect::C,
        "sysy-national" => Dialect::National,
        "sysy2024" => Dialect::Sysy2024,
        "pl0" => Dialect::Pl0,
        "a" => Dialect::A,
        _ => return None,
    };
    let mut generator = Generator {
        random: Rng::with_seed(options.seed),
        language,
        is_for_gcc: options.for_gcc,
        scope: Scope::default(),
        names: 0,
        loop_variables: Vec::new(),
        repeats: 1,
        cost: 0,
    };
    let input = format!("{}\n{}\n", generator.random.i32(-20..20), generator.random.i32(..));
    let text = if language.is_like_pascal() { generator.nested_program() } else { generator.flat_program() };
    Some(Generated { text, input, errors: String::new() })
}

impl Generator {
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.random.usize(..all.len())].clone()
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    /// One of the variables in scope for which `fits` holds.
    fn pick_variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Variable {
        let candidates: Vec<Variable> = self.scope.variables.iter().filter(|each| fits(each)).cloned().collect();
        self.pick(&candidates)
    }

    /// An integer or a character.
    fn whole_variable(&mut self) -> String {
        self.pick_variable(|each| each.rank == 0 && each.ty != Scalar::Float).name
    }

    fn scalar_types(&self) -> Vec<Scalar> {
        match self.language {
            Dialect::National | Dialect::A => vec![Scalar::Int, Scalar::Float],
            Dialect::Sysy2024 => vec![Scalar::Int, Scalar::Char],
            Dialect::C | Dialect::Pl0 => vec![Scalar::Int],
        }
    }

    /// Mostly an integer.
    fn scalar_type(&mut self) -> Scalar {
        if self.chance(40) { Scalar::Int } else { self.pick(&self.scalar_types()) }
    }

    /// A variable that is not in scope yet.
    fn new_variable(&mut self, ty: Scalar, rank: usize) -> Variable {
        Variable { name: self.fresh(["v", "a", "m"][rank]), ty, rank, is_open: false }
    }

    fn new_array(&mut self) -> Variable {
        if self.language.has_matrices() && self.chance(35) {
            return self.new_variable(Scalar::Int, 2);
        }
        let ty = self.scalar_type();
        self.new_variable(ty, 1)
    }

    /// The outermost variables. There is one of each kind that an expression or a call may need, and the first two
    /// are integers, which get the input.
    fn globals(&mut self) -> Vec<Variable> {
        let mut globals: Vec<_> = (0..self.random.usize(2..6)).map(|_| self.new_variable(Scalar::Int, 0)).collect();
        for ty in self.scalar_types() {
            globals.extend([0, 1, 1].map(|rank| self.new_variable(ty, rank)));
        }
        if self.language.has_matrices() {
            globals.push(self.new_variable(Scalar::Int, 2));
        }
        globals
    }

    /// Prints each variable in scope, and of each array a weighted sum.
    fn print_everything(&mut self) -> String {
        let mut text = String::new();
        for variable in self.scope.variables.clone() {
            let element = |index: i32| self.element(&variable.name, &vec![index.to_string(); variable.rank]);
            let terms: Vec<_> = (0..LENGTH).map(|index| format!("{} * {}", element(index), 2 * index + 1)).collect();
            let value = if variable.rank == 0 { variable.name.clone() } else { terms.join(" + ") };
            text += &if variable.ty == Scalar::Float { self.print_float(&value) } else { self.print(&value) };
        }
        text
    }
}
