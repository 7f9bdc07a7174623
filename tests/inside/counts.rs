//! The generated code stays as good as it is: any change in what the benchmarks execute has to be looked at.

use std::fs;

use coursec::{Engine, Level, RunOptions, Stage};
use rayon::prelude::*;

use crate::common::{LEVELS, Program, cases, nests, testdata};

/// Each with its input, and the output that gcc's code gives.
fn benchmarks() -> Vec<(Program, String)> {
    let mut paths: Vec<_> =
        fs::read_dir(testdata("../benches/code")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "sy" || path.extension().unwrap() == "c");
    paths.sort();
    let benchmark = |path: std::path::PathBuf| {
        let text = |extension| fs::read_to_string(path.with_extension(extension)).unwrap();
        let program = Program::new(&path.file_name().unwrap().to_string_lossy(), &fs::read_to_string(&path).unwrap());
        (program.with_input(&text("in")), text("out"))
    };
    paths.into_iter().map(benchmark).collect()
}

#[test]
fn the_benchmarks_execute_exactly_their_stored_numbers_of_instructions() {
    let row = |(program, expected): (Program, String)| {
        let counts = LEVELS.map(|level| {
            let mut options = RunOptions::default();
            options.statistics = true;
            let (behaviour, _, run) = program.run_with(Engine::Mips, level, options);
            assert_eq!(behaviour.output, expected, "{} at {level:?}", program.name());
            format!("{:>10}", run.statistics.unwrap().instructions())
        });
        format!("{:12}{}\n", program.name(), counts.concat())
    };
    let rows: String = benchmarks().into_par_iter().map(row).collect();
    insta::assert_snapshot!(format!("{:12}{:>10}{:>10}{:>10}\n{rows}", "program", "-O0", "-O1", "-O2"));
}

/// A pass may work by itself, and still have been left out of the order.
#[test]
fn each_pass_that_has_cases_changes_some_program() {
    let mut programs: Vec<_> = (0..20).map(|seed| nests::program("c", seed)).collect();
    programs.extend(benchmarks().into_iter().map(|each| each.0));
    programs.extend(cases("").into_iter().map(|each| each.0));
    let changes: String =
        programs.par_iter().map(|each| each.dump(Stage::Passes, coursec::Format::Text, Level::O2)).collect();
    // An analysis, and the back end's steps, which only the counts above show.
    let unlogged = ["escape", "isolate", "layout", "moves", "schedule", "shrink"];
    for path in crate::common::files_in("passes") {
        let name = path.file_stem().unwrap().to_string_lossy();
        let pass = ["unroll", "unused"].into_iter().find(|pass| name.starts_with(pass)).unwrap_or(&name);
        assert!(
            unlogged.contains(&pass) || changes.contains(&format!("=== {pass}: ")),
            "`{pass}` never changes anything"
        );
    }
}
