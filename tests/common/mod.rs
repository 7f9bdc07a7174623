//! What both tiers of tests share: the programs in `testdata/`, and ways to run them.

// Each tier uses only some of this.
#![allow(dead_code)]

mod behaviour;
pub mod damage;
pub mod differences;
pub mod grammars;
pub mod nests;
pub mod random;

use std::fs;
use std::path::{Path, PathBuf};

pub use behaviour::Behaviour;
use coursec::{Diagnostic, DiagnosticFormat, Engine, Language, Level, Options, RunOptions, Simulator, Source, Target};
use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use rayon::prelude::*;

pub const LEVELS: [Level; 3] = [Level::O0, Level::O1, Level::O2];

pub fn testdata(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata").join(path)
}

/// So many cases of a property, and the same in each run.
pub fn fixed_cases(cases: u32) -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), cases, ..Default::default() }
}

pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(testdata(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    assert!(!files.is_empty(), "testdata/{folder} is empty");
    files
}

#[derive(Clone)]
pub struct Program {
    pub source: Source,
    pub text: String,
    pub language: Option<Language>,
    pub input: Vec<u8>,
    pub like: Option<Simulator>,
}

impl Program {
    /// The extension of `name` gives the language.
    pub fn new(name: &str, text: &str) -> Program {
        Program {
            source: Source::new(name, text.as_bytes()).unwrap(),
            text: text.to_owned(),
            language: None,
            input: Vec::new(),
            like: None,
        }
    }

    pub fn in_language(self, language: &str) -> Program {
        Program { language: Some(language.parse().unwrap()), ..self }
    }

    pub fn like(self, simulator: Simulator) -> Program {
        Program { like: Some(simulator), ..self }
    }

    pub fn with_input(self, input: &str) -> Program {
        Program { input: input.into(), ..self }
    }

    pub fn name(&self) -> &str {
        self.source.name()
    }

    pub fn options(&self, level: Level) -> Options {
        let mut options = Options::default();
        (options.language, options.level, options.like) = (self.language, level, self.like);
        options
    }

    pub fn explain(&self, diagnostics: &[Diagnostic]) -> String {
        coursec::render(&self.source, diagnostics, DiagnosticFormat::Plain)
    }

    pub fn check(&self) -> Vec<Diagnostic> {
        coursec::check(&self.source, &self.options(Level::O0), coursec::Phase::Semantics)
    }

    pub fn build(&self, target: Target, level: Level) -> String {
        let built = coursec::build(&self.source, target, &self.options(level));
        built.value.unwrap_or_else(|| panic!("{}", self.explain(&built.diagnostics)))
    }

    pub fn dump(&self, stage: coursec::Stage, format: coursec::Format, level: Level) -> String {
        let dumped = coursec::dump(&self.source, stage, format, &self.options(level));
        dumped.value.unwrap_or_else(|| panic!("{}", self.explain(&dumped.diagnostics)))
    }

    /// Also gives what the run wrote to standard error, or the fault that stopped it.
    pub fn run_with(&self, engine: Engine, level: Level, options: RunOptions) -> (Behaviour, String, coursec::Run) {
        let loaded = coursec::load(&self.source, engine, &self.options(level));
        let program = loaded.value.unwrap_or_else(|| panic!("{}", self.explain(&loaded.diagnostics)));
        let mut output = Vec::new();
        let run = program.run(&mut &self.input[..], &mut output, options).unwrap();
        let complaint =
            run.fault.as_ref().map_or_else(|| String::from_utf8_lossy(&run.errors).into_owned(), ToString::to_string);
        (Behaviour::new(&output, run.status), complaint, run)
    }

    pub fn run(&self, engine: Engine, level: Level) -> Behaviour {
        self.run_with(engine, level, RunOptions::default()).0
    }

    /// Counting the steps keeps the P-code on the plain machine.
    pub fn run_plainly(&self) -> (Behaviour, String) {
        let mut options = RunOptions::default();
        options.statistics = true;
        let (behaviour, complaint, _) = self.run_with(Engine::Pcode, Level::O0, options);
        (behaviour, complaint)
    }

    /// The program's own code for `target`, as a file that can be run.
    pub fn built(&self, target: Target, level: Level, name: &str) -> Program {
        Program { input: self.input.clone(), ..Program::new(name, &self.build(target, level)) }
    }

    /// C's pointers, records and wide numbers have none.
    pub fn has_llvm(&self) -> bool {
        !self.name().ends_with(".c")
            || coursec::build(&self.source, Target::Llvm, &self.options(Level::O0)).value.is_some()
    }

    /// Runs it on every built-in machine, at every level.
    pub fn assert_everywhere(&self, expected: &Behaviour) {
        assert_eq!(self.run(Engine::Pcode, Level::O0), *expected, "{} on P-code", self.name());
        assert_eq!(self.run_plainly().0, *expected, "{} on the plain P-code machine", self.name());
        if self.has_llvm() {
            assert_eq!(self.run(Engine::Llvm, Level::O0), *expected, "{} as LLVM IR", self.name());
        }
        for level in LEVELS {
            assert_eq!(self.run(Engine::Mips, level), *expected, "{} on MIPS at {level:?}", self.name());
        }
    }

    pub fn assert_prints(&self, output: &str) {
        self.assert_everywhere(&Behaviour::new(output.as_bytes(), 0));
    }
}

/// A source file. A folder with a language's name gives the language, and a `.in` file beside it the input.
pub fn load(path: &Path) -> Program {
    let name = path.strip_prefix(testdata("")).unwrap().to_string_lossy().replace('\\', "/");
    let language = name.split(['/', '.']).find_map(|part| part.parse().ok());
    let input = fs::read(path.with_extension("in")).unwrap_or_default();
    Program { language, input, ..Program::new(&name, &fs::read_to_string(path).unwrap()) }
}

/// The folders of programs that are faulty, are libraries, or print too much to be stored.
const WITHOUT_OUTPUT: [&str; 3] = ["errors", "libc", "ppc"];

/// Each program in the folders whose names start with `prefix`, with the behaviour in the `.out` and `.exit` beside it.
pub fn cases(prefix: &str) -> Vec<(Program, Behaviour)> {
    let names = files_in("").into_iter().map(|folder| folder.file_name().unwrap().to_string_lossy().into_owned());
    let folders = names.filter(|name| name.starts_with(prefix) && !WITHOUT_OUTPUT.contains(&name.as_str()));
    let paths = folders.flat_map(|folder| files_in(&folder));
    let is_source =
        |path: &PathBuf| ["pl0", "sy", "c", "a", "mjava"].iter().any(|known| path.extension().unwrap() == *known);
    let cases: Vec<_> = paths.filter(is_source).map(case).collect();
    assert!(!cases.is_empty(), "no case in testdata/{prefix}*");
    cases
}

fn case(path: PathBuf) -> (Program, Behaviour) {
    let status = fs::read_to_string(path.with_extension("exit")).map_or(0, |status| status.trim().parse().unwrap());
    let output = fs::read(path.with_extension("out")).unwrap_or_else(|_| panic!("{} has no .out", path.display()));
    (load(&path), Behaviour::new(&output, status))
}

/// Files of LLVM IR, with what `lli` makes of them.
pub fn llvm_cases() -> Vec<(Program, Behaviour)> {
    files_in("llvm").into_iter().filter(|path| path.extension().unwrap() == "ll").map(case).collect()
}

pub fn for_each_case(prefix: &str, test: impl Fn(&Program, &Behaviour) + Sync) {
    cases(prefix).par_iter().for_each(|(program, expected)| test(program, expected));
}

/// The seeds for a test with random input. `COURSEC_SEEDS=1000..5000` replaces the usual few.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let chosen = std::env::var("COURSEC_SEEDS").ok();
    let range = chosen.as_ref().map(|range| range.split_once("..").expect("COURSEC_SEEDS is FIRST..END"));
    range.map_or(0..usual, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}
