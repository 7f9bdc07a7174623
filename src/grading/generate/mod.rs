//! Seeded random programs that end soon and have no undefined behaviour.
//!
//! The text is written from top to bottom, and is right by construction:
//!
//! - Each variable has a bound on its magnitude, and each expression is made to fit one, so nothing overflows.
//! - Loops count within known ranges, recursion counts down, and a budget bounds the work.
//! - A call that has effects never stands beside an operand that it could change.
//!
//! A lax program lifts the first and the last of these, and has more of the shapes that the optimiser looks for.

mod call;
mod character;
mod condition;
mod constant;
mod damage;
mod declaration;
mod expression;
mod faults;
mod flat;
mod float;
mod function;
mod input;
mod loops;
mod nested;
mod output;
mod random;
mod rules;
mod scope;
mod spelling;
mod statement;
mod traps;
mod value;

use self::function::Function;
use self::random::Random;
use self::rules::Rules;
use self::scope::{Position, Variable};
use crate::lang::Language;

/// Which program to make. Start from `GenerateOptions::default()` and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The same seed and options give the same program, on every platform.
    pub seed: u64,
    /// About so many lines. Without it, about 90.
    pub lines: Option<usize>,
    /// Plants errors that have a letter in the language's course.
    pub faulty: bool,
    /// May also use what coursec defines and C does not, such as wrapping overflow. It is for coursec's own tests.
    #[doc(hidden)]
    pub lax: bool,
    /// Spells out what SysY has and C lacks, such as named constants in lengths. The program does the same.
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

const USUAL_LINES: usize = 90;
const USUAL_LAX_LINES: usize = 180;
const MOST_LINES: usize = 100_000;

struct Generator {
    random: Random,
    rules: Rules,
    is_faulty: bool,
    is_lax: bool,
    is_for_gcc: bool,
    /// The size to aim at.
    lines: usize,
    /// The variables and the functions in scope, the newest last.
    variables: Vec<Variable>,
    functions: Vec<Function>,
    position: Position,
    /// How many names have been given out.
    names: usize,
    /// The bound of every array's integers. They share one, since a parameter may stand for any of them.
    element_bound: i64,
    /// The integers that the current block of PL/0 or A has yet to declare.
    undeclared: Vec<String>,
    /// The most work that one call of the current function does so far, in operands.
    cost: i64,
    input: String,
}

/// A random program, if there is a generator for the language.
///
/// `sysy` has none, since a program keeps to one edition. Only Beihang's editions have faulty programs.
pub fn generate(language: Language, options: &GenerateOptions) -> Option<Generated> {
    let rules = Rules::of(language)?;
    if options.faulty && !rules.is_beihang() {
        return None;
    }
    let usual_lines = if options.lax { USUAL_LAX_LINES } else { USUAL_LINES };
    let mut generator = Generator {
        random: Random::new(options.seed),
        rules,
        is_faulty: options.faulty,
        is_lax: options.lax,
        is_for_gcc: options.for_gcc,
        lines: options.lines.unwrap_or(usual_lines).min(MOST_LINES),
        variables: Vec::new(),
        functions: Vec::new(),
        position: Position::outermost(),
        names: 0,
        element_bound: 0,
        undeclared: Vec::new(),
        cost: 0,
        input: String::new(),
    };
    generator.element_bound = generator.any_bound();
    let text = if rules.is_like_pascal() { generator.nested_program() } else { generator.flat_program() };
    let (text, errors) = if options.faulty { generator.finish_faulty(&text) } else { (text, String::new()) };
    Some(Generated { text, input: generator.input, errors })
}

impl Generator {
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.random.index(all.len())].clone()
    }

    fn chance(&mut self, percent: i64) -> bool {
        self.random.below(100) < percent
    }
}
