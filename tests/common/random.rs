//! The library's random programs, ready to be run.

use coursec::{GenerateOptions, Generated};

use super::Program;

pub const BEIHANG: [&str; 6] = ["sysy2021", "sysy2022", "sysy2023", "sysy2024", "sysy2025", "sysy2026"];

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    /// As users get them.
    Strict,
    /// With wrapping overflow, huge arrays, operands that calls change, and faults in PL/0 and A.
    Lax,
}

/// Each family of languages in turn, and within Beihang's each edition.
pub fn language_for_seed(seed: u64) -> &'static str {
    ["c", "sysy-national", edition_for_seed(seed / 5), "pl0", "a"][seed as usize % 5]
}

pub fn edition_for_seed(seed: u64) -> &'static str {
    BEIHANG[seed as usize % BEIHANG.len()]
}

/// Whether it nests its functions and checks its indexes. gcc can read the others.
pub fn is_like_pascal(language: &str) -> bool {
    matches!(language, "pl0" | "a")
}

pub fn options(seed: u64, kind: Kind) -> GenerateOptions {
    let mut options = GenerateOptions::default();
    (options.seed, options.lax) = (seed, kind == Kind::Lax);
    options
}

pub fn generate(language: &str, options: &GenerateOptions) -> (Program, Generated) {
    let made = coursec::generate(language.parse().unwrap(), options).unwrap();
    let extension = if language.starts_with("sysy") { "sy" } else { language };
    let program = Program::new(&format!("{language}-seed{}.{extension}", options.seed), &made.text);
    (program.in_language(language).with_input(&made.input), made)
}

pub fn program(language: &str, seed: u64, kind: Kind) -> Program {
    generate(language, &options(seed, kind)).0
}

pub fn both_kinds(language: &str, seed: u64) -> [Program; 2] {
    [Kind::Lax, Kind::Strict].map(|kind| program(language, seed, kind))
}

/// The same program, as C means it.
pub fn program_for_gcc(language: &str, seed: u64, kind: Kind) -> Program {
    let mut options = options(seed, kind);
    options.for_gcc = true;
    generate(language, &options).0
}
