//! Whole programs behave as they should, on every built-in machine and at every level.

use coursec::{Engine, Format, Level, RunOptions, Stage, Target};
use rayon::prelude::*;

use crate::common::random::{self, Kind};
use crate::common::{Behaviour, LEVELS, Program, for_each_case, load, nests, seeds, testdata};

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
        assembly.lines().filter(|line| line.starts_with("\tsw") && line.ends_with(", g_a")).count(),
        2,
        "{assembly}"
    );
}

#[test]
fn below_level_2_data_is_reached_by_its_labels() {
    let text =
        "int total, row[4]; int main(void) { scanf(\"%d\", &total); row[total] = 1; printf(\"sum %d\", total); }";
    for level in [Level::O0, Level::O1] {
        let assembly = Program::new("named.c", text).build(Target::Mips, level);
        let has = |pattern: &str| regex::Regex::new(pattern).unwrap().is_match(&assembly);
        assert!(has(r"\.data\n") && has(r"\ng_total:\n") && has(r#"\nstr_0:\n\t.asciiz "sum ""#), "{assembly}");
        assert!(has(r"lw \$\w+, g_total\n") && has(r"la \$\w+, g_row\n") && has(r"la \$a0, str_0\t"), "{assembly}");
        assert!(!has(r"\$gp|lui"), "{assembly}");
    }
}

/// Each round hands every value on to its neighbour, so the allocator moves them from slot to slot, beyond 32 KiB.
#[test]
fn values_that_are_spilt_far_up_the_frame_survive_being_moved() {
    const COUNT: usize = 8_400;
    let each = |text: &dyn Fn(usize) -> String| (0..COUNT).map(text).collect::<String>();
    let text = format!(
        "int a[{COUNT}]; int main() {{ int n = read(), sum = 0, first; for (int i = 0; i < {COUNT}; i++) a[i] = i * n; {}\n\
         for (int i = 0; i < n; i++) {{ first = v0; {} }}\n {} write(sum); }}",
        each(&|index| format!("int v{index} = a[{index}];")),
        each(&|index| if index + 1 < COUNT {
            format!("v{index} = v{};", index + 1)
        } else {
            format!("v{index} = first;")
        }),
        each(&|index| format!("sum = sum * 3 + v{index};")),
    );
    let sum =
        (0..COUNT).fold(0_i32, |sum, index| sum.wrapping_mul(3).wrapping_add((index + 2) as i32 % COUNT as i32 * 2));
    assert_eq!(Program::new("spills.c", &text).with_input("2").run(Engine::Mips, Level::O1).output, format!("{sum}\n"));
}

#[test]
fn a_loop_with_a_far_bound_runs_until_a_check_fails() {
    let text = "divisors : array [0 .. 4] of integer;
        procedure shares(each : array of integer) is
          i : integer := 0;
        begin
          while i < 1073741825 loop put_line(60 / each[i]); i += 1; end loop;
        end;
        procedure main is begin for i in 0 .. 2 loop divisors[i] := i + 2; end loop; shares(divisors); end;";
    Program::new("far.a", text).assert_everywhere(&Behaviour::new(b"30\n20\n15\n", 70));
}

fn assert_machines_agree(language: &str, seed: u64, kind: Kind) {
    let program = random::program(language, seed, kind);
    let (expected, fault, run) = program.run_with(Engine::Pcode, Level::O0, RunOptions::default());
    let may_fault = kind == Kind::Lax && random::is_like_pascal(language);
    assert!(run.fault.is_none() || may_fault, "{fault}\n{}", program.text);
    assert_eq!(program.run_plainly(), (expected.clone(), fault.clone()), "{}", program.text);
    for (engine, level) in LEVELS.map(|level| (Engine::Mips, level)).into_iter().chain([(Engine::Llvm, Level::O0)]) {
        let (found, complaint, _) = program.run_with(engine, level, RunOptions::default());
        assert!(
            found == expected && fault.starts_with(complaint.trim_end()),
            "{kind:?} {} on {engine:?} at {level:?}: {complaint}\n{}",
            program.name(),
            program.text
        );
    }
}

fn assert_both_kinds_agree(language_for_seed: fn(u64) -> &'static str) {
    seeds(60).into_par_iter().for_each(|seed| {
        for kind in [Kind::Lax, Kind::Strict] {
            assert_machines_agree(language_for_seed(seed), seed, kind);
        }
    });
}

#[test]
fn random_c_programs_agree_across_machines() {
    assert_both_kinds_agree(|_| "c");
}

#[test]
fn random_sysy_programs_with_floats_agree_across_machines() {
    assert_both_kinds_agree(|_| "sysy-national");
}

#[test]
fn random_sysy_programs_of_each_year_agree_across_machines() {
    assert_both_kinds_agree(random::edition_for_seed);
}

#[test]
fn random_a_programs_agree_across_machines() {
    assert_both_kinds_agree(|_| "a");
}

#[test]
fn random_pl0_programs_agree_across_machines() {
    assert_both_kinds_agree(|_| "pl0");
}

#[test]
fn random_nests_of_loops_mean_the_same_when_optimised() {
    seeds(150).into_par_iter().for_each(|seed| {
        for program in ["c", "pl0"].map(|language| nests::program(language, seed)) {
            let (expected, fault, _) = program.run_with(Engine::Pcode, Level::O0, RunOptions::default());
            let (found, complaint, _) = program.run_with(Engine::Mips, Level::O2, RunOptions::default());
            let input = String::from_utf8_lossy(&program.input);
            let is_same = found == expected && fault.starts_with(complaint.trim_end());
            assert!(is_same, "{}: {complaint}\n{}\non this input:\n{input}", program.name(), program.text);
        }
    });
}

/// Otherwise the test above would say nothing of them.
#[test]
fn the_nests_reach_every_pass_for_loops_and_recursion() {
    let passes =
        "closed-forms dead-loops jam memoise partial-loads promote remainders split sums tables unroll unswitch";
    let mut missing: Vec<_> = passes.split(' ').collect();
    for seed in 0..150 {
        let log = nests::program("c", seed).dump(Stage::Passes, Format::Text, Level::O2);
        missing.retain(|pass| !log.contains(&format!("=== {pass}: ")));
        if missing.is_empty() {
            return;
        }
    }
    panic!("no program reaches {missing:?}");
}

/// Users keep such files, so these are never written anew. The number in a name is the format's.
#[test]
fn files_of_each_released_format_still_run() {
    for (stored, expected) in [
        ("control.1.pcode", "sysy2022/control.out"),
        ("recursion.1.pcode", "a/recursion.out"),
        ("beyond_int.2.pcode", "c/beyond_int.out"),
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
