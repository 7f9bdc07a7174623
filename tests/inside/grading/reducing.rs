//! `reduce`, and the reducer on every language.

use coursec::grading::{Case, reduce};

use super::{Desk, characters};
use crate::common::{Program, cases};

const LONG: &str = r#"// Halves what it reads.
const int limit = 3;
int total = 0;
int seen[4];

void note(int index, int value) {
    seen[index] = value;
    total = total + value;
}

int main() {
    int i;
    printf("the halves\n");
    for (i = 0; i < limit; i = i + 1) {
        int n;
        n = getint();
        note(i, n / 2);
    }
    printf("%d %d\n", total, seen[0]);
    return 0;
}
"#;

#[test]
fn reduce_writes_a_short_program_that_fails_alike() {
    let desk = Desk::with(&[("long.sy", LONG), ("numbers", "4\n-7\n2\n")]);
    let compiler = desk.stand_in("halving-shifts");
    let run = desk.run("reduce long.sy --lang sysy2025 --input numbers -o short.sy", &compiler);
    let short = desk.read("short.sy");
    assert!(run.status == 0 && run.errors.contains("llvm: wrong"), "{}", run.errors);
    assert!(run.errors.contains(&format!("in {} calls", desk.calls().len())), "{}", run.errors);
    assert!(characters(&short) <= 160 && short.contains("int n = getint();"), "{short}");
    assert_eq!(desk.read("long.sy"), LONG);

    desk.write("short.in", desk.read("numbers").as_bytes());
    let run = desk.run("test short.sy --lang sysy2025 --stage llvm --format json", &compiler);
    assert_eq!(run.verdicts(), ["short.sy llvm wrong"]);
}

#[test]
fn reduce_keeps_to_its_calls() {
    let desk = Desk::with(&[("long.sy", LONG), ("long.in", "4\n-7\n2\n")]);
    let run = desk.run("reduce long.sy --lang sysy2025 --max-calls 4 -o -", &desk.stand_in("halving-shifts"));
    assert!(run.status == 0 && run.errors.contains("stopped early"), "{}", run.errors);
    assert!(desk.calls().len() == 4 && run.output.len() < LONG.len() && run.output.contains("n / 2"));
}

#[test]
fn reduce_says_why_there_is_nothing_to_shrink() {
    let undefined = "int main() {\nint a[2];\nprintf(\"%d\", a[1] / 2);\nreturn 0;\n}";
    let desk = Desk::with(&[("long.sy", LONG), ("long.in", "4\n6\n2\n"), ("undefined.sy", undefined)]);
    for (files, status, message) in [
        ("long.sy -o short.sy", 1, "the compiler passes it"),
        ("undefined.sy -o short.sy", 1, "it is no fair test"),
        ("long.sy -o ./long.sy", 2, "long.sy"),
    ] {
        let run = desk.run(&format!("reduce --lang sysy2025 {files}"), &desk.stand_in("halving-shifts"));
        assert!(run.status == status && run.errors.contains(message), "{}", run.errors);
    }
    assert_eq!((desk.names("").len(), desk.read("long.sy").as_str()), (3, LONG));
}

/// A compiler stands in that fails whatever has a `*`. Every program that it is asked about must run strictly.
#[test]
fn programs_of_every_language_shrink() {
    for folder in ["pl0", "sysy2022", "c", "a", "mjava"] {
        let has_product = |text: &str| text.contains(" * ");
        let cases = cases(folder).into_iter().map(|(each, _)| Case::new(each.source, each.language, each.input, 10.0));
        let chosen: Vec<_> =
            cases.filter(|case| has_product(case.source.text()) && case.behaviour().is_ok()).take(2).collect();
        assert!(!chosen.is_empty(), "{folder}");
        for case in chosen {
            let mut fails = |smaller: &Case| {
                assert!(smaller.behaviour().is_ok(), "{}", smaller.source.text());
                Some(has_product(smaller.source.text()))
            };
            let reduced = reduce(&case, 300, &mut fails).unwrap();
            let short = reduced.case.source.text();
            assert!(reduced.is_finished && has_product(short) && characters(short) <= 160, "{short}");
        }
    }
}

#[test]
fn code_that_never_runs_gains_no_division_by_zero() {
    let text = "int f() {\nreturn 1 / (0 + 1);\n}\nint main() {\nreturn 0;\n}";
    let case = Case::new(Program::new("p.sy", text).source, None, Vec::new(), 10.0);
    let mut fails = |smaller: &Case| Some(smaller.source.text().contains('/') && smaller.source.text().contains("(0"));
    let reduced = reduce(&case, 300, &mut fails).unwrap();
    assert!(reduced.case.source.text().contains("(0 + 1)"), "{}", reduced.case.source.text());
}

#[test]
fn a_program_that_makes_the_compiler_hang_shrinks() {
    let desk = Desk::with(&[("p.sy", "int main() {\nint misbehave = 1;\nprintf(\"%d\", 2);\nreturn 0;\n}\n")]);
    let run = desk.run("reduce p.sy --lang sysy2025 --timeout 2 -o -", &desk.stand_in("hangs"));
    assert!(run.output.contains("int misbehave;") && run.errors.contains("timeout"), "{}{}", run.output, run.errors);
}

#[test]
fn a_local_list_stays_whole_where_the_course_promises_no_zeros() {
    let text = "int main() {\nint a[3] = {1, 2, 3};\nreturn 0;\n}";
    for (language, list) in [("sysy2025", "{1, 2, 3}"), ("sysy-national", "{1}")] {
        let case = Case::new(Program::new("p.sy", text).source, language.parse().ok(), Vec::new(), 10.0);
        let reduced = reduce(&case, 300, &mut |smaller| Some(smaller.source.text().contains("[3] = {1"))).unwrap();
        assert!(reduced.case.source.text().contains(list), "{}", reduced.case.source.text());
    }
}
