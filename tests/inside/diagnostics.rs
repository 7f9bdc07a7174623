//! Each diagnostic is reported at its line, and nothing else is.
//!
//! A file in `testdata/errors` says what it expects in comments: `ERROR code`, perhaps with the course's letter,
//! or `WARNING code`. A snapshot holds the wording.

use coursec::DiagnosticFormat;
use serde_json::Value;

use crate::common::{Program, files_in, load};

fn objects(program: &Program) -> Vec<Value> {
    let json = coursec::render(&program.source, &program.check(), DiagnosticFormat::Json);
    json.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One line for each diagnostic.
pub fn summary(program: &Program) -> String {
    let line = |each: &Value| {
        let help = each["help"].as_str().map(|help| format!(" ({help})")).unwrap_or_default();
        format!("{}:{} {}{help}\n", each["line"], each["column"], each["message"].as_str().unwrap())
    };
    objects(program).iter().map(line).collect()
}

#[test]
fn each_file_gets_exactly_the_diagnostics_that_it_expects() {
    let expectation = regex::Regex::new(r"(ERROR|WARNING) ([a-z-]+)( [a-n]\b)?").unwrap();
    for path in files_in("errors") {
        let program = load(&path);
        let on_line =
            |(number, line)| expectation.find_iter(line).map(move |found| format!("{number}: {}", found.as_str()));
        let expected: Vec<String> = (1..).zip(program.text.lines()).flat_map(on_line).collect();
        let describe = |each: &Value| {
            let letter = each["letter"].as_str().map(|letter| format!(" {letter}")).unwrap_or_default();
            format!(
                "{}: {} {}{letter}",
                each["line"],
                each["severity"].as_str().unwrap().to_uppercase(),
                each["code"].as_str().unwrap()
            )
        };
        assert!(!expected.is_empty());
        assert_eq!(objects(&program).iter().map(describe).collect::<Vec<_>>(), expected, "{}", summary(&program));
        insta::assert_snapshot!(path.file_name().unwrap().to_str().unwrap(), summary(&program));
    }
}

#[test]
fn a_person_sees_the_place_a_second_label_and_a_suggestion() {
    let program = Program::new("shown.pl0", "var total, total;\nbegin\n  write(totl + (1\nend.");
    insta::assert_snapshot!(program.explain(&program.check()));
}

#[test]
fn a_person_sees_a_hundred_errors_and_the_course_all() {
    let program = Program::new("many.sy", &format!("int main() {{\n{}return 0; }}", "x = 1\n".repeat(150)))
        .in_language("sysy2022");
    assert_eq!(objects(&program).len(), 100);
    assert!(program.explain(&program.check()).ends_with("only the first 100 errors are shown\n"));
    let expected: String = (2..152).map(|line| format!("{line} c\n{line} i\n")).collect();
    assert_eq!(coursec::render(&program.source, &program.check(), DiagnosticFormat::Course), expected);
}

#[test]
fn source_text_cannot_drive_the_terminal() {
    let program = Program::new("escape.pl0", "{ \x1b[2J } write(x\x07).");
    assert!(!program.explain(&program.check()).contains(['\x1b', '\x07']));
}

#[test]
fn a_library_is_warned_when_it_exports_what_it_needs_from_libc() {
    for (statement, warns) in [("put(n);", true), ("null;", false)] {
        let library = Program::new("l.a", &format!("procedure printf(n : integer) is begin {statement} end;"));
        let built = coursec::build(&library.source, coursec::Target::Ppc, &coursec::Options::default());
        assert_eq!(built.diagnostics.iter().any(|each| each.code() == "hides-libc"), warns, "{statement}");
    }
}

#[test]
fn a_caller_can_read_the_problem_and_its_position() {
    let program = Program::new("p.pl0", "var x;\n{ é } x := lost.");
    let [error] = &program.check()[..] else { panic!("one error is expected") };
    let at = error.position(&program.source).unwrap();
    assert_eq!((error.problem(), error.code()), (coursec::Problem::Undeclared, "undeclared"));
    assert_eq!((at.line, at.column, at.end_line, at.end_column), (2, 12, 2, 16));
    assert_eq!(error.position(&Program::new("other.pl0", ".").source), None);
    let unknown = Program::new("letter.txt", "Dear reader,");
    assert_eq!(unknown.check()[0].position(&unknown.source), None);
}
