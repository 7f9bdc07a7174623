//! A compiler that hangs, floods, dies or does not start. `Desk` checks after each run that nothing is left behind.

use super::{Desk, itself};

const GOOD: &str = "int main() { printf(\"%d\\n\", 42); return 0; }";
const BAD: &str = "int main() { printf(\"misbehave\\n\"); return 0; }";

fn three_cases() -> Desk {
    Desk::with(&[("t/1.sy", GOOD), ("t/2.sy", BAD), ("t/3.sy", GOOD)])
}

#[test]
fn a_call_that_goes_wrong_costs_only_its_own_case() {
    for (habit, seconds, verdict, detail) in [
        ("floods", 600, "timeout", "was stopped after it had written 64 MiB"),
        ("aborts", 600, "crash", "the compiler "),
        ("is-silent", 600, "no-output", "the compiler wrote no mips"),
        ("complains-in-gbk", 600, "crash", "status 1: 错误: 找不到或无法加载主类"),
        ("litters", 600, "pass", ""),
        ("leaves-children", 600, "pass", ""),
    ] {
        let desk = three_cases();
        let arguments = format!("test t --lang sysy2025 --stage mips --jobs 1 --timeout {seconds} --format json");
        let run = desk.run(&arguments, &desk.stand_in(habit));
        assert_eq!(run.verdicts(), ["t/1.sy mips pass", &format!("t/2.sy mips {verdict}"), "t/3.sy mips pass"]);
        assert!(run.rows()[1]["detail"].as_str().unwrap().contains(detail), "{}", run.output);
        assert_eq!((run.status, desk.names("t").len()), (i32::from(verdict != "pass"), 3));
        assert_eq!(desk.calls().len(), if habit == "leaves-children" { 5 } else { 3 });
    }
}

#[test]
fn a_compiler_that_hangs_is_stopped_with_its_children() {
    for habit in ["hangs", "hangs-with-children"] {
        let desk = Desk::with(&[("1.sy", BAD), ("2.sy", BAD)]);
        let run =
            desk.run("test 1.sy 2.sy --lang sysy2025 --jobs 1 --timeout 0.5 --format json", &desk.stand_in(habit));
        assert_eq!(run.verdicts(), ["1.sy mips timeout", "2.sy mips timeout"]);
        assert_eq!(run.rows()[0]["detail"], "the compiler was still running after 0.5 s");
    }
}

#[test]
#[cfg(unix)]
fn control_c_stops_everything_and_reports_what_was_done() {
    use std::process::Stdio;

    use rustix::process::{Pid, Signal, kill_process};

    let desk = three_cases();
    let arguments = "test t --lang sysy2025 --stage mips --jobs 1 --timeout 600 --format json";
    let mut command = desk.command(arguments, &desk.stand_in("hangs-with-children"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The first case, the second, and its two children.
    while desk.calls().len() < 4 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let run = desk.after(child.wait_with_output().unwrap());
    assert_eq!((run.status, run.verdicts()), (130, vec!["t/1.sy mips pass".to_owned()]));
    assert_eq!((run.errors.as_str(), desk.calls().len()), ("stopped after 1 of 3 cases\n", 4));
}

#[test]
fn a_command_that_cannot_work_gets_one_message() {
    let desk = three_cases();
    desk.write("Compiler.jar", b"PK");
    for (compiler, message) in [
        ("no-such-compiler -O2".to_owned(), "cannot start the compiler `no-such-compiler`"),
        ("Compiler.jar".to_owned(), "a jar is started with `java -jar`"),
        ("cc {source} > {output}".to_owned(), "no shell runs --compiler"),
        ("cc -o {output}".to_owned(), "needs {source} too"),
        ("cc 'half".to_owned(), "missing closing quote"),
        (itself("--version"), "wrote none of lexer.txt, parser.txt"),
        (itself("build"), "it exited with status 2: error: the following required arguments"),
        (itself("check {source}"), "wrote nothing to its standard output"),
    ] {
        let run = desk.run("test t --lang sysy2025", &compiler);
        assert_eq!((run.status, run.output.as_str()), (2, ""), "{compiler}");
        assert!(run.errors.starts_with("error: ") && run.errors.matches(message).count() == 1, "{}", run.errors);
    }
}

#[test]
fn the_users_own_files_stay_as_they_are() {
    let desk = Desk::with(&[("testfile.txt", GOOD), ("mips.txt", "mine"), ("error.txt", "1 a")]);
    let run = desk.run("test testfile.txt --lang sysy2025", &desk.stand_in("none"));
    assert_eq!((run.status, desk.names("").len()), (0, 3));
    assert_eq!(["testfile.txt", "mips.txt", "error.txt"].map(|name| desk.read(name)), [GOOD, "mine", "1 a"]);
}

#[test]
#[cfg(unix)]
fn paths_in_the_command_are_relative_to_the_user() {
    let desk = three_cases();
    std::os::unix::fs::symlink(super::COURSEC, desk.path("my compiler")).unwrap();
    desk.write("lib/fixed.sy", GOOD.as_bytes());
    let run = desk.run("test t --lang sysy2025 --format json", "'./my compiler' build lib/fixed.sy -o mips.txt");
    assert_eq!(run.verdicts(), ["t/1.sy mips pass", "t/2.sy mips wrong", "t/3.sy mips pass"]);
}
