//! A program that goes wrong stops with status 70, its source line, and the output that it had printed.

use coursec::{Engine, Level, RunOptions};

use crate::common::{Behaviour, LEVELS, Program};

pub fn assert_faults(program: &Program, printed: &str, message: &str) {
    for (engine, level) in LEVELS.map(|level| (Engine::Mips, level)).into_iter().chain([(Engine::Pcode, Level::O0)]) {
        let (behaviour, complaint, _) = program.run_with(engine, level, RunOptions::default());
        assert_eq!(behaviour, Behaviour::new(printed.as_bytes(), 70), "{engine:?} {level:?}");
        assert!(complaint.starts_with(message), "{engine:?} {level:?}: {complaint}");
    }
}

#[test]
fn an_index_outside_its_bounds() {
    let text = "var a(2:4), i;\nbegin\n read(i);\n write(1);\n a(i) := 0\nend.";
    for index in ["1", "5", "-2147483648"] {
        assert_faults(
            &Program::new("a.pl0", text).with_input(index),
            "1\n",
            "run-time error at line 5: index out of bounds",
        );
    }
    Program::new("a.pl0", text).with_input("4").assert_prints("1\n");
}

#[test]
fn a_division_by_zero_even_if_nothing_uses_it() {
    let text = "var x;\nprocedure p(d);\n x := 1 / d;\nbegin call p(1); write(2); call p(0) end.";
    assert_faults(&Program::new("d.pl0", text), "2\n", "run-time error at line 3: division by zero");
}

#[test]
fn a_check_is_not_moved_in_front_of_earlier_output() {
    let text = "var a(0:1), i, k;\nbegin read(k);\nwhile i < 3 do begin write(i);\n a(k) := i; i := i + 1 end end.";
    assert_faults(&Program::new("h.pl0", text).with_input("7"), "0\n", "run-time error at line 4");
}

#[test]
fn input_that_is_missing_or_no_number() {
    for input in ["", "x", "-"] {
        assert_faults(
            &Program::new("r.pl0", "var x;\n\nread(x).").with_input(input),
            "",
            "run-time error at line 3: expected an integer",
        );
    }
}

#[test]
fn endless_recursion() {
    let text = "int f(int n) { int pad[500]; pad[n % 9] = n; return f(n + 1) + pad[1]; }\nint main() { return f(0); }";
    assert_faults(&Program::new("s.c", text), "", "run-time error at line 1: stack overflow");
}

#[test]
fn the_p_code_machine_lists_the_open_calls() {
    let text = "procedure inner;\n write(1 / 0);\nprocedure outer;\n call inner;\ncall outer.";
    let (_, complaint, _) = Program::new("c.pl0", text).run_with(Engine::Pcode, Level::O0, RunOptions::default());
    let calls = "\n  at c.pl0:2 in inner\n  called from c.pl0:4 in outer\n  called from c.pl0:5 in program";
    assert_eq!(complaint, format!("run-time error at line 2: division by zero{calls}"));
}

#[test]
fn the_step_limit_ends_an_endless_loop() {
    for engine in [Engine::Pcode, Engine::Mips] {
        let mut options = RunOptions::default();
        (options.max_steps, options.statistics) = (Some(1000), true);
        let (behaviour, complaint, run) =
            Program::new("l.pl0", "\nwhile 1 = 1 do .").run_with(engine, Level::O0, options);
        assert_eq!((behaviour.status, run.statistics.unwrap().instructions()), (70, 1000));
        assert!(
            complaint.starts_with("run-time error at line 2: still running after the limit of 1000 steps"),
            "{complaint}"
        );
    }
}
