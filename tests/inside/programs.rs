//! Whole programs behave as they should, on every built-in machine and at every level.

use coursec::{Engine, Level, RunOptions, Target};
use rayon::prelude::*;

use crate::common::random::{self, Language};
use crate::common::{LEVELS, Program, for_each_case, load, seeds, testdata};

#[test]
fn each_program_in_testdata_gives_its_expected_output() {
    for_each_case("", Program::assert_everywhere);
}

#[test]
fn built_files_run_the_same() {
    for_each_case("", |program, expected| {
        for (target, name) in [(Target::Pcode, "built.pcode"), (Target::Mips, "built.s")] {
            assert_eq!(
                program.built(target, Level::O2, name).run(Engine::Pcode, Level::O0),
                *expected,
                "{} as {name}",
                program.name()
            );
        }
    });
}

#[test]
fn the_content_alone_tells_the_language_and_the_edition() {
    for_each_case("", |program, expected| {
        let nameless = Program { input: program.input.clone(), ..Program::new("testfile.txt", &program.text) };
        assert_eq!(nameless.run(Engine::Pcode, Level::O0), *expected, "{}", program.name());
    });
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    for_each_case("", |program, _| {
        assert_eq!(program.build(Target::Mips, Level::O2), program.build(Target::Mips, Level::O2))
    });
}

#[test]
fn getint_drops_the_rest_of_its_line_from_2024_but_not_when_the_edition_is_guessed() {
    let text = "int main() { int a, b; a = getint(); b = getint(); printf(\"%d %d\", a, b); return 0; }";
    let program = Program::new("two.sy", text).with_input("1 2\n3\n");
    program.assert_prints("1 2");
    program.clone().in_language("sysy2023").assert_prints("1 2");
    program.clone().in_language("sysy2024").assert_prints("1 3");
    program.in_language("sysy2025").assert_prints("1 3");
}

#[test]
fn an_operand_keeps_its_value_when_a_later_one_changes_the_variable() {
    let text = "procedure p(a); begin write(a + ++a, a * a++, a) end; call p(3).";
    Program::new("order.pl0", text).assert_prints("7\n16\n5\n");
}

#[test]
fn level_1_keeps_every_function_call_and_array_store() {
    let text = "int a[2]; int unused(void) { return 1; } int same(int x) { return x; }
                int main(void) { a[0] = 1; a[0] = 2; same(3); return 0; }";
    let assembly = Program::new("kept.c", text).build(Target::Mips, Level::O1);
    assert!(assembly.contains("f_unused:") && assembly.contains("jal f_same"), "{assembly}");
    assert_eq!(
        assembly.lines().filter(|line| line.starts_with("\tsw") && line.ends_with("# a")).count(),
        2,
        "{assembly}"
    );
}

fn assert_machines_agree(language: Language) {
    seeds(60).into_par_iter().for_each(|seed| {
        let program = random::program(language, seed);
        let (expected, fault, _) = program.run_with(Engine::Pcode, Level::O0, RunOptions::default());
        assert!(expected.status == 0 || language == Language::Pl0, "{fault}\n{}", program.text);
        assert_eq!(program.run_plainly(), (expected.clone(), fault.clone()), "{}", program.text);
        for level in LEVELS {
            let (found, complaint, _) = program.run_with(Engine::Mips, level, RunOptions::default());
            assert!(
                found == expected && fault.starts_with(complaint.trim_end()),
                "{} at {level:?}: {complaint}\n{}",
                program.name(),
                program.text
            );
        }
    });
}

#[test]
fn random_c_programs_agree_across_machines() {
    assert_machines_agree(Language::C);
}

#[test]
fn random_sysy_programs_agree_across_machines() {
    assert_machines_agree(Language::Sysy);
}

#[test]
fn random_pl0_programs_agree_across_machines() {
    assert_machines_agree(Language::Pl0);
}

/// Users keep such files, so these are never written anew. The number in a name is the format's.
#[test]
fn files_of_each_released_format_still_run() {
    for (stored, expected) in [
        ("control.1.pcode", "sysy2022/control.out"),
        ("recursion.1.pcode", "a/recursion.out"),
        ("recursion.1.stack", "mjava/recursion.out"),
    ] {
        let output = load(&testdata("stored").join(stored)).run(Engine::Pcode, Level::O0).output;
        assert_eq!(output, std::fs::read_to_string(testdata(expected)).unwrap(), "{stored}");
    }
}

#[test]
fn a_remainder_divides_only_at_the_prices_that_make_it_cheaper() {
    let program = Program::new("r.sy", "int main() { int x; x = getint(); printf(\"%d\", x % 1000003); return 0; }")
        .with_input("-2000007");
    for (edition, divides) in [("sysy2022", false), ("sysy2025", true)] {
        let program = program.clone().in_language(edition);
        assert_eq!(program.build(Target::Mips, Level::O2).contains("\tdiv "), divides);
        program.assert_prints("-1");
    }
}
