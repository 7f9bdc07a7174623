//! The courses' layouts, the ways of calling a compiler, and the verdicts.

use std::io::Write;

use super::{Desk, itself};

const DOUBLE: &str = "int main() {\n    int n;\n    n = getint();\n    printf(\"%d\\n\", 2 * n);\n    return 0;\n}\n";
const NATIONAL: &str = "int main() { putint(getint() + 1); return 259; }";

/// In each layout, one answer is right and one is not.
const LAYOUTS: [(&str, &str); 12] = [
    ("A/testfile10.txt", DOUBLE),
    ("A/input10.txt", "4"),
    ("A/output10.txt", "9\n"),
    ("A/testfile2.txt", DOUBLE),
    ("A/input2.txt", "21\r\n"),
    ("A/output2.txt", "42  \r\n\r\n"),
    ("B/testcase1/testfile.txt", DOUBLE),
    ("B/testcase1/in.txt", "5\n"),
    ("B/testcase1/ans.txt", "10"),
    ("B/testcase2/testfile.txt", DOUBLE),
    ("B/testcase2/in.txt", "5\n"),
    ("B/testcase2/ans.txt", "11"),
];

fn verdicts_of_layouts(place: &str) -> [String; 4] {
    let rows = [
        "A/testfile2.txt mips pass",
        "A/testfile10.txt mips wrong",
        "B/testcase1/testfile.txt mips pass",
        "B/testcase2/testfile.txt mips wrong",
    ];
    rows.map(|row| format!("{place}/{row}"))
}

#[test]
fn a_folder_is_read_in_both_of_beihangs_layouts() {
    let desk = Desk::with(&[("public/.git/testfile1.txt", "junk"), ("public/readme.txt", "junk")]);
    LAYOUTS.iter().for_each(|(name, text)| desk.write(&format!("public/{name}"), text.as_bytes()));
    let run = desk.run("test public --format json", &itself("judge mips"));
    assert_eq!((run.status, run.verdicts()), (1, verdicts_of_layouts("public").to_vec()));
    // The answer counts, but the user is told that it looks wrong.
    assert!(run.rows()[1]["detail"].as_str().unwrap().contains("coursec"), "{}", run.output);
}

#[test]
fn an_input_and_an_answer_may_be_saved_by_powershell_or_notepad() {
    let desk = Desk::with(&[("1.sy", DOUBLE), ("2.sy", DOUBLE)]);
    for (extension, text) in [("in", "\u{feff}21\r\n"), ("out", "\u{feff}42\r\n")] {
        desk.write(&format!("1.{extension}"), text.as_bytes());
        desk.write(&format!("2.{extension}"), &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    let run = desk.run("test 1.sy 2.sy --lang sysy2025 --format json", &itself("run {source}"));
    assert_eq!(run.verdicts(), ["1.sy pcode pass", "2.sy pcode pass"]);
}

#[test]
fn a_zip_file_is_read_as_its_folder_would_be() {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in LAYOUTS.into_iter().chain([("__MACOSX/A/testfile2.txt", "junk"), ("../notes.txt", "junk")]) {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let bytes = zip.finish().unwrap().into_inner();
    let desk = Desk::with(&[]);
    desk.write("测试.zip", &bytes);
    let run = desk.run("test 测试.zip --format json", &itself("judge mips"));
    assert_eq!((run.verdicts(), desk.names("").len()), (verdicts_of_layouts("测试.zip").to_vec(), 1));

    desk.write("half.zip", &bytes[..bytes.len() / 2]);
    desk.write("empty/readme.md", b"");
    for (path, message) in [("half.zip", "cannot read half.zip"), ("empty", "no case in empty"), ("gone", "read gone")]
    {
        let run = desk.run(&format!("test {path}"), &itself("judge mips"));
        assert!(run.status == 2 && run.errors.contains(message), "{}", run.errors);
    }
}

#[test]
fn a_national_answer_ends_in_the_exit_status() {
    let desk = Desk::with(&[("t/sylib.c", "junk")]);
    for (name, answer) in [("1", "8\n3\n"), ("2", "8\n4\n"), ("3", "9\n3\n")] {
        for (extension, text) in [("sy", NATIONAL), ("in", "7"), ("out", answer)] {
            desk.write(&format!("t/{name}.{extension}"), text.as_bytes());
        }
    }
    for (command, stage) in [
        ("build {source} -o {output}", "mips"),
        ("build {source} -o -", "mips"),
        ("build {source} --target llvm -o {output}", "llvm"),
        ("run {source}", "pcode"),
    ] {
        let run = desk.run("test t --format json", &itself(command));
        let expected =
            [(1, "pass"), (2, "wrong"), (3, "wrong")].map(|(n, verdict)| format!("t/{n}.sy {stage} {verdict}"));
        assert_eq!(run.verdicts(), expected, "{command}");
    }
}

#[test]
fn coursec_passes_its_own_test_at_every_stage() {
    let desk = Desk::with(&[]);
    for edition in ["sysy2022", "sysy2024"] {
        for stage in ["tokens", "syntax", "symbols", "pcode", "llvm", "mips"] {
            let compiler = itself(&format!("judge {stage} --lang {edition}"));
            let run = desk.run(&format!("test --random 3 --lang {edition}"), &compiler);
            assert_eq!(run.output.lines().last().unwrap(), format!("3 cases ({stage}): 3 pass"), "{}", run.output);
        }
        let compiler = itself(&format!("judge errors --lang {edition}"));
        let run = desk.run(&format!("test --random 6 --stage errors --lang {edition}"), &compiler);
        assert_eq!(run.output, "6 cases (errors): 6 pass\n");
    }
    for language in ["pl0", "c", "sysy-national"] {
        let run = desk.run(&format!("test --random 3 --lang {language}"), &itself("build -O2 {source} -o {output}"));
        assert_eq!((run.status, run.output.lines().last().unwrap()), (0, "3 cases (mips): 3 pass"));
    }
}

#[test]
fn generated_cases_are_read_back_with_their_answers() {
    let desk = Desk::with(&[]);
    assert_eq!(desk.run("generate --lang sysy2025 --seed 7 --count 2 -o t", "").status, 0);
    assert_eq!(desk.run("generate --lang sysy2025 --seed 9 --faulty -o t", "").status, 0);
    let names = [
        "seed7.in",
        "seed7.out",
        "seed7.sy",
        "seed8.in",
        "seed8.out",
        "seed8.sy",
        "seed9.errors",
        "seed9.in",
        "seed9.sy",
    ];
    assert_eq!(desk.names("t"), names);
    desk.write("t/seed8.out", format!("0\n{}", desk.read("t/seed8.out")).as_bytes());
    let run = desk.run("test t --lang sysy2025 --stage mips --format json", &desk.stand_in("none"));
    assert_eq!(run.verdicts(), ["t/seed7.sy mips pass", "t/seed8.sy mips wrong", "t/seed9.sy errors pass"]);

    for arguments in ["--lang mjava", "--lang pl0 --faulty", "--count 3"] {
        let run = desk.run(&format!("generate {arguments} -o u"), "");
        assert!(run.status == 2 && run.errors.starts_with("error: ") && !desk.path("u").exists(), "{arguments}");
    }
}

/// The verdict, line and detail for a compiler that hands in `code` whatever it is given.
fn judged(program: &str, code: &str, stage: &str) -> (String, Option<u64>, String) {
    let desk = Desk::with(&[("p.sy", program), ("p.in", "3 4"), ("code", code)]);
    let compiler = desk.stand_in(&format!("copies:{}", desk.path("code").display()));
    let run = desk.run(&format!("test p.sy --lang sysy2022 --stage {stage} --format json"), &compiler);
    let [row] = &run.rows()[..] else { panic!("{}", run.output) };
    assert_eq!(run.status == 0, row["verdict"] == "pass" || row["verdict"] == "bad-test");
    (row["verdict"].as_str().unwrap().to_owned(), row["line"].as_u64(), row["detail"].as_str().unwrap().to_owned())
}

#[test]
fn code_is_judged_by_what_it_does() {
    let program =
        "int main() {\nint a;\na = getint();\nprintf(\"%d\", a);\na = getint();\nprintf(\"%d\", a);\nreturn 0;\n}";
    let echo = "li $v0, 5\nsyscall\nmove $a0, $v0\nli $v0, 1\nsyscall\n";
    for (stage, code, verdict, line, detail) in [
        // MARS reads one number a line, so the input is split for it.
        ("mips", echo.repeat(2), "pass", None, ""),
        ("mips", echo.to_owned() + "syscall", "wrong", Some(6), "`33`"),
        ("mips", format!("{echo}lw $t0, 1($sp)"), "crash", Some(6), "lw $t0, 1($sp)"),
        ("mips", format!("{echo}again: j again"), "timeout", Some(6), "instructions"),
        ("mips", format!("{echo}j nowhere"), "invalid-code", None, "nowhere"),
        ("llvm", "define i32 @main() {\n  ret i32 %5\n}".to_owned(), "invalid-code", None, "%5"),
        ("llvm", "define i32 @main() {\n  ret i32 0\n}".to_owned(), "wrong", Some(4), "`34`"),
    ] {
        let found = judged(program, &code, stage);
        assert!(found.0 == verdict && found.1 == line && found.2.contains(detail), "{code}\n{found:?}");
    }
}

#[test]
fn a_program_that_is_undefined_is_blamed_and_not_the_compiler() {
    let found = judged("int main() {\nint unset;\nprintf(\"%d\", unset);\nreturn 0;\n}", "li $v0, 10\nsyscall", "mips");
    assert!(found.0 == "bad-test" && found.1 == Some(3) && found.2.contains("`unset`"), "{found:?}");
}

#[test]
fn a_case_for_the_scanner_need_not_run() {
    let desk = Desk::with(&[("p.sy", DOUBLE)]);
    let test = || desk.run("test p.sy --lang sysy2025 --stage tokens,mips --format json", &desk.stand_in("none"));
    assert_eq!(test().verdicts(), ["p.sy tokens pass", "p.sy mips bad-test"]);
    desk.write("p.out", desk.run("dump tokens p.sy --lang sysy2025", "").output.as_bytes());
    assert_eq!(test().verdicts(), ["p.sy tokens pass"]);
}

#[test]
fn of_two_errors_on_a_line_either_may_be_reported() {
    let desk = Desk::with(&[
        ("p.sy", "int main() {\nx = 1\nreturn 0;\n}"),
        ("q.sy", "int main() {\nx = 1;\nint y\nreturn 0;\n}"),
    ]);
    let run =
        desk.run("test p.sy q.sy --lang sysy2025 --stage symbols --format json", &desk.stand_in("one-error-a-line"));
    assert_eq!(run.verdicts(), ["p.sy errors pass", "q.sy errors wrong"]);
}

#[test]
fn input_that_mars_cannot_read_is_no_fault_of_the_compiler() {
    let desk = Desk::with(&[("p.sy", DOUBLE), ("p.in", "\n21\n")]);
    let run = desk.run("test p.sy --lang sysy2025 --stage llvm,mips --format json", &desk.stand_in("none"));
    assert_eq!(run.verdicts(), ["p.sy llvm pass", "p.sy mips bad-test"]);
}
