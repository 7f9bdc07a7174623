//! The library's random programs, ready to be run.

use coursec::GenerateOptions;

use super::Program;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Language {
    C,
    National,
    Sysy2024,
    Pl0,
    A,
}

pub const LANGUAGES: [Language; 5] = [Language::C, Language::National, Language::Sysy2024, Language::Pl0, Language::A];

impl Language {
    /// Each language in turn.
    pub fn for_seed(seed: u64) -> Language {
        LANGUAGES[seed as usize % LANGUAGES.len()]
    }

    /// Whether it nests its functions and checks its indexes. gcc can read the others.
    pub fn is_like_pascal(self) -> bool {
        matches!(self, Language::Pl0 | Language::A)
    }
}

pub fn program(language: Language, seed: u64) -> Program {
    generate(language, seed, false)
}

/// The same program, as C means it.
pub fn program_for_gcc(language: Language, seed: u64) -> Program {
    generate(language, seed, true)
}

fn generate(language: Language, seed: u64, for_gcc: bool) -> Program {
    let (extension, name) = match language {
        Language::C => ("c", "c"),
        Language::National => ("sy", "sysy-national"),
        Language::Sysy2024 => ("sy", "sysy2024"),
        Language::Pl0 => ("pl0", "pl0"),
        Language::A => ("a", "a"),
    };
    let mut options = GenerateOptions::default();
    (options.seed, options.lax, options.for_gcc) = (seed, true, for_gcc);
    let made = coursec::generate(name.parse().unwrap(), &options).unwrap();
    Program::new(&format!("random{seed}.{extension}"), &made.text).in_language(name).with_input(&made.input)
}
