//! The MIPS code runs unedited on the real spim and on MARS. `testdata/mips-traps` has a program for each way in
//! which those two differ; the traps that need a large program or an option are here.

use coursec::{Engine, Level, ReadMode, RunOptions, Simulator, Target};
use rayon::prelude::*;

use crate::common::random::{self, language_for_seed};
use crate::common::{Behaviour, LEVELS, Program, for_each_case, load, seeds, testdata};
use crate::tools::{mars, spim};

fn build_reading(program: &Program, level: Level, read: ReadMode) -> String {
    let mut options = program.options(level);
    options.read = Some(read);
    coursec::build(&program.source, Target::Mips, &options).value.unwrap()
}

#[test]
fn every_program_runs_on_spim_at_every_level() {
    for_each_case("", |program, expected| {
        for level in LEVELS {
            let assembly = program.build(Target::Mips, level);
            assert!(
                assembly.is_ascii() && !assembly.lines().any(|line| line.split('#').next().unwrap().contains("$at"))
            );
            assert_eq!(assembly.contains("# spim flags:"), program.name().contains("huge_data"), "{}", program.name());
            assert_eq!(spim(&assembly, &program.input), *expected, "{} at {level:?}", program.name());
        }
    });
}

/// QtSpim is spim with a console window, in which the system calls `read` and `write` do not work.
#[test]
fn on_spim_no_program_reads_or_writes_a_descriptor() {
    for_each_case("", |program, expected| {
        let assembly = program.build(Target::Mips, Level::O1);
        let without = assembly.replace("li $v0, 14", "li $v0, 10").replace("li $v0, 15", "li $v0, 10");
        assert_eq!(spim(&without, &program.input), *expected, "{}", program.name());
    });
}

#[test]
fn every_program_runs_on_mars_in_as_many_instructions_as_on_the_simulator() {
    // This port of MARS cannot read a block, signal the end of input, or compare a NaN.
    let is_beyond_the_port = |program: &Program| {
        ["national/library", "traps/floats", "homework/statistics"].iter().any(|name| program.name().contains(name))
    };
    for_each_case("", |program, expected| {
        // The port is slow, so only the traps are tried at every level.
        let levels = if program.name().contains("traps") { &LEVELS[..] } else { &[Level::O0, Level::O2] };
        for &level in levels.iter().filter(|_| !is_beyond_the_port(program)) {
            let assembly = build_reading(program, level, ReadMode::Line);
            let mut options = RunOptions::default();
            options.statistics = true;
            let built =
                Program { input: program.input.clone(), ..Program::new("built.s", &assembly) }.like(Simulator::Mars);
            let counted = built.run_with(Engine::Mips, level, options).2.statistics.unwrap().instructions();
            assert_eq!(mars(&assembly, &program.input), (expected.clone(), counted), "{} at {level:?}", program.name());
        }
    });
}

#[test]
fn each_way_of_reading_works_on_spim() {
    let (program, expected) =
        (load(&testdata("sysy2026/strings.sy")), std::fs::read(testdata("sysy2026/strings.out")).unwrap());
    for read in [ReadMode::Line, ReadMode::Stream, ReadMode::Syscall] {
        assert_eq!(
            spim(&build_reading(&program, Level::O1, read), &program.input),
            Behaviour::new(&expected, 0),
            "{read:?}"
        );
    }
    let sum = Program::new(
        "sum.c",
        "int main() { int x, sum = 0; while (scanf(\"%d\", &x) == 1) sum += x; printf(\"%d\", sum); }",
    );
    for read in [ReadMode::Line, ReadMode::Stream] {
        let one_long_line = "123 ".repeat(5000) + "\r\n";
        assert_eq!(spim(&build_reading(&sum, Level::O1, read), one_long_line.as_bytes()).output, "615000", "{read:?}");
    }
}

#[test]
fn a_branch_reaches_over_more_than_8190_instructions_and_a_long_text_names_its_flag() {
    for (statements, needs_flag) in [(2_200, false), (9_000, true)] {
        let body = "x := x * x + i;\n".repeat(statements * 2);
        let text = format!(
            "procedure p(x); var i; begin while i < 3 do begin if i # 1 then begin {body} end; i := i + 1 end; write(x / i) end; call p(3)."
        );
        let x = [0, 2]
            .into_iter()
            .fold(3_i32, |x, i| (0..statements * 2).fold(x, |x, _| x.wrapping_mul(x).wrapping_add(i)));
        for level in LEVELS {
            let assembly = Program::new("far.pl0", &text).build(Target::Mips, level);
            assert_eq!(assembly.contains("# spim flags: -stext"), needs_flag);
            assert_eq!(spim(&assembly, b"").output, format!("{}\n", x / 3), "{level:?}");
        }
    }
}

#[test]
fn a_failed_check_prints_its_line_and_exits_with_70() {
    let program = Program::new("f.pl0", "var a(1:2), i;\nbegin read(i); write(7);\n write(a(i + 1)\n / i) end.");
    for (input, message) in [("2\n", "line 3: index out of bounds"), ("0\n", "line 4: division by zero"), ("x\n", "")] {
        let expected = match message {
            "" => "run-time error at line 2: expected an integer in the input\n".to_owned(),
            _ => format!("7\nrun-time error at {message}\n"),
        };
        let (assembly, expected) = (program.build(Target::Mips, Level::O1), Behaviour::new(expected.as_bytes(), 70));
        assert_eq!(spim(&assembly, input.as_bytes()), expected);
        assert_eq!(mars(&assembly, input.as_bytes()).0, expected);
    }
}

#[test]
fn random_programs_run_on_spim() {
    let programs = seeds(30).into_par_iter().flat_map_iter(|seed| random::both_kinds(language_for_seed(seed), seed));
    programs.for_each(|program| {
        let (expected, fault, _) = program.run_with(Engine::Pcode, Level::O0, RunOptions::default());
        for level in LEVELS {
            // In spim a fault's first line follows the output.
            let found = spim(&program.build(Target::Mips, level), &program.input);
            let report =
                found.output.strip_prefix(&expected.output).filter(|report| fault.starts_with(report.trim_end()));
            assert!(report.is_some() && found.status == expected.status, "{found:?} at {level:?}:\n{}", program.text);
        }
    });
}
