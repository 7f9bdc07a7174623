//! coursec's LLVM IR runs under `lli`, and its checker and its machine agree with LLVM's tools.

use coursec::{Engine, Level, Options, Phase, ReadMode, Source, Target};
use rayon::prelude::*;

use crate::common::damage::{damaged, words_of};
use crate::common::random::{self, language_for_seed};
use crate::common::{Behaviour, cases, for_each_case, llvm_cases, seeds};
use crate::tools::{Scratch, behaviour};

fn flags_for(text: &str) -> &'static [&'static str] {
    if text.contains("(ptr") { &["-opaque-pointers"] } else { &[] }
}

fn lli(text: &str, input: &[u8]) -> Behaviour {
    let scratch = Scratch::with(&[("program.ll", text), ("library.c", include_str!("../common/llvm_library.c"))]);
    let mut command = [&["lli-14"], flags_for(text)].concat();
    // coursec's own files need nothing but libc.
    if text.contains("declare void @put") {
        let edition = if text.contains("@getchar") { "-DDROPS_LINE" } else { "-UDROPS_LINE" };
        scratch.require(&["gcc", "-w", "-shared", "-fPIC", edition, "library.c", "-o", "library.so"]);
        command.push("-dlopen=./library.so");
    }
    command.push("program.ll");
    behaviour(&scratch.run(&command, input))
}

#[test]
fn each_program_gives_its_expected_output() {
    for (program, expected) in llvm_cases() {
        assert_eq!(lli(&program.text, &program.input), expected, "{}", program.name());
    }
    for_each_case("", |program, expected| {
        if program.has_llvm() {
            assert_eq!(lli(&program.build(Target::Llvm, Level::O0), &program.input), *expected, "{}", program.name());
        }
    });
}

#[test]
fn each_edition_runs_with_its_courses_library() {
    for_each_case("sysy20", |program, expected| {
        let mut options = program.options(Level::O0);
        options.read = Some(ReadMode::Syscall);
        let text = coursec::build(&program.source, Target::Llvm, &options).value.unwrap();
        assert_eq!(lli(&text, &program.input), *expected, "{}", program.name());
    });
}

#[test]
fn random_programs_agree_with_the_p_code_machine() {
    let programs = seeds(40).into_par_iter().flat_map_iter(|seed| random::both_kinds(language_for_seed(seed), seed));
    programs.for_each(|program| {
        let found = lli(&program.build(Target::Llvm, Level::O0), &program.input);
        assert_eq!(found, program.run(Engine::Pcode, Level::O0), "{}", program.text);
    });
}

#[test]
fn check_takes_exactly_the_damaged_files_that_llvm_as_takes() {
    let mut texts: Vec<String> = cases("mjava").iter().map(|case| case.0.build(Target::Llvm, Level::O0)).collect();
    // Whether `ptr` is allowed depends on a flag there.
    let typed = llvm_cases().into_iter().map(|case| case.0.text).filter(|text| flags_for(text).is_empty());
    texts.extend(typed.flat_map(|text| [text.clone(), text.clone(), text]));
    let corpus = words_of(&texts);
    let verdict = |seed| {
        let text = String::from_utf8(damaged(&mut fastrand::Rng::with_seed(seed), &corpus)).ok()?;
        let source = Source::new("damaged.ll", text.as_bytes()).unwrap();
        let complaints = coursec::check(&source, &Options::default(), Phase::Semantics);
        // What attribute groups and metadata hold is outside the subset.
        let is_skipped = |line: &str| line.contains("attributes") || line.contains("!{");
        let has_new_contents =
            text.lines().any(|line| is_skipped(line) && !texts.iter().any(|each| each.contains(line)));
        if has_new_contents || complaints.iter().any(|each| each.code() == "unsupported") {
            return None;
        }
        let theirs = Scratch::with(&[("damaged.ll", source.text())]).run(&["llvm-as-14", "damaged.ll"], b"");
        let ours = coursec::render(&source, &complaints, coursec::DiagnosticFormat::Plain);
        let report = format!("seed {seed}:\n{ours}{}", String::from_utf8_lossy(&theirs.stderr));
        Some(if theirs.status.success() == complaints.is_empty() { Ok(complaints.is_empty()) } else { Err(report) })
    };
    let verdicts: Vec<_> = seeds(1_500).into_par_iter().filter_map(verdict).collect();
    let disagreements: Vec<String> = verdicts.iter().filter_map(|each| each.clone().err()).collect();
    assert!(disagreements.is_empty(), "{}", disagreements.concat());
    assert!(verdicts.contains(&Ok(true)) && verdicts.contains(&Ok(false)));
}
