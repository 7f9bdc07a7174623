//! Random programs find each fault of the stand-in, and shrink to a few lines.

use super::{Desk, characters};

const MOST_CHARACTERS: usize = 160;
const MOST_CALLS: usize = 300;

/// `needed` is what any program that shows the fault must have.
fn finds(fault: &str, seed: u64, stage: &str, verdict: &str, needed: &str) {
    let desk = Desk::with(&[]);
    let compiler = desk.stand_in(fault);
    // Faulty programs are made only where they are asked for.
    let flags = if stage == "errors" { "--stage errors --lang sysy2025" } else { "--lang sysy2025" };
    let run = desk.run(&format!("test --random 50 --seed {seed} --keep kept --format json {flags}"), &compiler);
    assert_eq!(run.status, 1, "{}", run.errors);
    assert!(desk.calls().len() <= MOST_CALLS, "{} calls", desk.calls().len());

    let rows = run.rows();
    let is_wanted = |row: &&serde_json::Value| row["stage"] == stage && row["verdict"] == verdict;
    let shrunk = &rows.iter().filter(is_wanted).find(|row| row["shrunk"].is_object()).expect("none shrank")["shrunk"];
    let (text, file) = (shrunk["text"].as_str().unwrap(), shrunk["file"].as_str().unwrap());
    assert!(characters(text) <= MOST_CHARACTERS && text.contains(needed), "{text}");

    // What is kept is a case, which this compiler fails and a right one passes.
    assert_eq!(desk.read(file), text);
    let again = format!("test {file} {flags}");
    assert_eq!((desk.run(&again, &compiler).status, desk.run(&again, &desk.stand_in("none")).status), (1, 0));
}

macro_rules! faults {
    ($($name:ident: $stage:literal, $verdict:literal, $needed:literal;)*) => {$(
        #[test]
        fn $name() {
            for round in crate::common::seeds(1) {
                finds(&stringify!($name).replace('_', "-"), round * 50 + 1, $stage, $verdict, $needed);
            }
        }
    )*};
}

faults! {
    keyword_starts_name: "tokens", "wrong", "int";
    else_is_no_stmt: "syntax", "wrong", "else";
    constant_array_is_plain: "symbols", "wrong", "const";
    stray_break_is_missed: "errors", "wrong", "main";
    less_equal_is_less: "llvm", "wrong", "<=";
    halving_shifts: "llvm", "wrong", "/";
    truth_is_not_widened: "llvm", "invalid-code", "(";
    five_parameters_crash: "llvm", "crash", ",";
    continue_breaks: "llvm", "wrong", "continue";
    static_is_ignored: "llvm", "wrong", "static";
    division_is_unsigned: "mips", "wrong", "-";
    second_division_is_lost: "mips", "wrong", "printf";
}

#[test]
fn the_stand_in_without_a_fault_passes() {
    let desk = Desk::with(&[]);
    let run = desk.run("test --random 20 --lang sysy2025 --keep kept", &desk.stand_in("none"));
    assert_eq!(run.output.lines().last(), Some("20 cases (tokens, syntax, symbols, llvm, mips): 20 pass"));
    assert_eq!((run.status, desk.calls().len(), desk.names("")), (0, 20, vec![]));
}

#[test]
fn a_stage_that_always_fails_hides_no_bug_in_another() {
    let desk = Desk::with(&[]);
    let run = desk.run("test --random 50 --lang sysy2025 --stage llvm,mips --format json", &desk.stand_in("two-bugs"));
    let shrunk = run.rows().into_iter().filter(|row| row["shrunk"].is_object());
    let stages: std::collections::BTreeSet<_> = shrunk.map(|row| row["stage"].as_str().unwrap().to_owned()).collect();
    assert_eq!(Vec::from_iter(stages), ["llvm", "mips"]);
}
