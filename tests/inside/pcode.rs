//! P-code files and their machine.

use coursec::{Engine, Level, RunOptions, Target};

use crate::common::{Program, load, testdata};

fn run(text: &str) -> (String, String) {
    let (behaviour, complaint, _) =
        Program::new("hand.pcode", text).run_with(Engine::Pcode, Level::O0, RunOptions::default());
    (behaviour.output, complaint)
}

#[test]
fn wirths_language_compiles_to_wirths_eight_instructions() {
    let listing = load(&testdata("pl0/classic.pl0")).build(Target::Pcode, Level::O0);
    let instructions =
        listing.lines().map(|line| line.split(';').next().unwrap().split_whitespace().collect::<Vec<_>>());
    for (address, words) in instructions.filter(|words| !words.is_empty()).enumerate() {
        assert_eq!((words.len(), words[0]), (4, &*address.to_string()));
        assert!(["lit", "lod", "sto", "cal", "int", "jmp", "jpc", "opr"].contains(&words[1]), "{words:?}");
        assert!(words[1] != "opr" || words[3].parse::<u8>().unwrap() <= 16, "{words:?}");
    }
}

#[test]
fn a_listing_typed_from_a_textbook_runs() {
    let text =
        "JMP 0, 1\nINT 0, 4\n(LIT, 0, 6)\nSTO 0 3 ; x\n\n4: LOD 0 3\nLIT 0 7\nOPR 0 4\nOPR 0 14\nOPR 0 15\nOPR 0 0";
    assert_eq!(run(text), ("42\n".to_owned(), String::new()));
}

#[test]
fn a_malformed_listing_is_reported_with_its_lines() {
    let text = "0 int 0 3\n2 lit 0 1\nlti 0 1\nlit 0\njmp 0 99\nopr 0 77\nlit 1 1\nlit 0 4294967296\nprs 0 0\n; coursec P-code, format 3";
    let program = Program::new("bad.pcode", text);
    insta::assert_snapshot!(crate::diagnostics::summary(&program));
}

#[test]
fn no_listing_can_reach_outside_the_machines_memory() {
    for (text, message) in [
        ("int 0 3\nlod 0 3", "line 2: bad address 3"),
        ("int 0 3\nlit 0 1\nsto 0 -1", "line 3: bad address -1"),
        ("int 0 3\nlod 1 0", "line 2: there is no frame 1 static links out"),
        ("int 0 3\nlit 0 2147483647\nldi 0 0", "line 3: bad address 2147483647"),
        ("int 0 3\nlit 0 2\nclr 0 2147483647", "line 3: bad address 2"),
        ("opr 0 2", "line 1: the stack is empty"),
        ("int 0 -1", "line 1: the stack is empty"),
        ("int 0 2147483647", "line 1: stack overflow"),
        ("int 0 3\nlit 0 -5\nsto 0 2\nopr 0 0", "line 4: the links of this frame have been overwritten"),
        ("int 0 3", "line 1: the program ran past its last instruction"),
    ] {
        let (_, complaint) = run(text);
        assert!(complaint.starts_with(&format!("run-time error at {message}")), "{text}: {complaint}");
    }
}

#[test]
fn a_fault_in_a_built_file_names_the_source_line() {
    let built = Program::new("z.pl0", "var x;\nbegin\n x := 1 / x\nend.").built(Target::Pcode, Level::O0, "z.pcode");
    let (_, complaint, _) = built.run_with(Engine::Pcode, Level::O0, RunOptions::default());
    assert!(complaint.starts_with("run-time error at line 3: division by zero\n  at z.pcode:"), "{complaint}");
}

#[test]
fn a_trace_shows_the_stack_after_each_step() {
    let mut trace = Vec::new();
    let mut options = RunOptions::default();
    options.trace = Some(&mut trace);
    Program::new("t.pcode", "int 0 4\nlit 0 5\nsto 0 3\nopr 0 0").run_with(Engine::Pcode, Level::O0, options);
    let lines: Vec<String> = String::from_utf8(trace)
        .unwrap()
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(lines[..3], ["0 int 0 4 | 0 0 0 0", "1 lit 0 5 | 0 0 0 0 5", "2 sto 0 3 | 0 0 0 5"]);
}
