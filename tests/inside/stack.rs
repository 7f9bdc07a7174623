//! `.stack` files and their machine.

use coursec::{Engine, Level, RunOptions, Target};

use crate::common::{Program, for_each_case, load, testdata};

fn run(text: &str) -> (String, String) {
    let (behaviour, complaint, _) =
        Program::new("hand.stack", text).run_with(Engine::Stack, Level::O0, RunOptions::default());
    (behaviour.output, complaint)
}

#[test]
fn each_mini_java_program_runs_from_source_and_from_its_listing() {
    for_each_case("mjava", |program, expected| {
        assert_eq!(program.run(Engine::Stack, Level::O0), *expected, "{}", program.name());
        for name in ["built.stack", "built.txt"] {
            assert_eq!(program.built(Target::Stack, Level::O0, name).run(Engine::Pcode, Level::O0), *expected);
        }
    });
}

#[test]
fn the_listing_allocates_and_loads_as_the_course_does() {
    let program =
        Program::new("small.mjava", "int g; main() { int x; { int y; y = 70000; x = y; } g = x; print(g < 2) }");
    insta::assert_snapshot!(program.build(Target::Stack, Level::O0));
}

#[test]
fn a_listing_typed_by_hand_runs() {
    let text = "LOADI 12\nLOADI 10\nXOR\nDUP\nIPRINT\nLOADI 1\nloadh 1\nOR\nIPRINT\nLOADI 0\nLOADI 9\nPSTOR\nLOAD 0\nNEG\nIPRINT\nHALT";
    assert_eq!(run(text), (" 6 65543 -9".to_owned(), String::new()));
}

#[test]
fn no_listing_can_reach_outside_the_machines_memory() {
    for (text, complaint) in [
        ("ADD", "the stack is empty"),
        ("NOP", "past its last instruction"),
        ("LOADI 1\nNEG\nPLOAD", "bad address -1"),
        ("JSR 0", "stack overflow"),
        ("LOADI 1\nLOADI 0\nMOD", "division by zero"),
    ] {
        assert!(run(text).1.contains(complaint), "{text}: {}", run(text).1);
    }
}

#[test]
fn a_malformed_listing_is_reported_with_its_lines() {
    let text = "0 LOADI 1\n2 NOP\nLAOD 1\nLOADI\nHALT 1\nJUMP 1\nLOADI 65536\nSPRINT 0\n; coursec stack code, format 2";
    insta::assert_snapshot!(crate::diagnostics::summary(&Program::new("bad.stack", text)));
}

#[test]
fn what_the_machine_cannot_hold_is_refused() {
    let long = Program::new("long.mjava", &format!("int x; main() {{ {} }}", "x = x + 1;".repeat(10_000)));
    let wide = Program::new("wide.mjava", "int a[70000]; main() { a[0] = 1; }");
    for (program, complaint) in [(long, "64 KiB"), (wide, "65,536"), (load(&testdata("pl0/primes.pl0")), "mini-Java")] {
        let built = coursec::build(&program.source, Target::Stack, &program.options(Level::O0));
        assert!(built.value.is_none() && program.explain(&built.diagnostics).contains(complaint), "{complaint}");
    }
}
