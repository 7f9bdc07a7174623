//! The binary: its files, streams and exit statuses.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

/// A folder in which commands are run.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Folder(folder)
    }

    /// The status, standard output and standard error of `coursec arguments`.
    pub fn run(&self, arguments: &str, input: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_coursec"));
        let output = command.current_dir(self.0.path()).args(arguments.split(' ')).write_stdin(input).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        names_in(self.0.path())
    }
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

const DOUBLE: &str = "var x; begin read(x); write(2 * x) end.";

#[test]
fn run_gives_the_program_its_streams_and_its_status() {
    let folder = Folder::with(&[("D.PL0", DOUBLE), ("s.c", "int main() { return 300; }")]);
    for flags in ["", " --on mips", " --on mips -O0", " -O2 --on mips"] {
        assert_eq!(folder.run(&format!("run D.PL0{flags}"), "21\r\n"), (0, "42\n".to_owned(), String::new()));
        assert_eq!(folder.run(&format!("run s.c{flags}"), "").0, 44);
    }
    assert_eq!(folder.run("run - --lang pl0", "write(5).").1, "5\n");
}

#[test]
fn stats_end_standard_error() {
    let folder =
        Folder::with(&[("c.s", "li $t0, 6\nmul $t0, $t0, $t0\ndiv $t0, $t0\nsw $t0, 0($sp)\nj end\nnop\nend:")]);
    let (status, _, errors) = folder.run("run --stats=json c.s", "");
    let stats: serde_json::Value = serde_json::from_str(errors.lines().last().unwrap()).unwrap();
    let counts = ["instructions", "div", "mul", "jump", "memory", "other"].map(|name| stats[name].as_u64().unwrap());
    assert_eq!((status, counts), (0, [5, 1, 1, 1, 1, 1]));
    assert_eq!((stats["cost2021"].as_f64(), stats["cost2025"].as_f64()), (Some(108.0), Some(26.0)));
}

#[test]
fn build_writes_beside_each_source_and_nothing_after_an_error() {
    let folder = Folder::with(&[("a.pl0", DOUBLE), ("b.pl0", "write(y)."), ("b.s", "old"), ("c.pl0", DOUBLE)]);
    let (status, _, errors) = folder.run("build a.pl0 b.pl0 c.pl0", "");
    assert!(status == 1 && errors.contains("b.pl0:1:7") && !errors.contains('\x1b'), "{errors}");
    assert_eq!(folder.names(), ["a.pl0", "a.s", "b.pl0", "b.s", "c.pl0", "c.s"]);
    assert_eq!(folder.read("b.s"), "old");
    assert_eq!(folder.run("run a.s", "4").1, "8\n");
    assert_eq!(folder.run("build a.pl0 --target pcode", "").0, 0);
    assert_eq!(folder.run("build a.pl0 --target pcode -o -", "").1, folder.read("a.pcode"));
}

#[test]
fn a_result_can_be_thrown_away() {
    let folder = Folder::with(&[("a.pl0", DOUBLE)]);
    let nowhere = if cfg!(windows) { "nul" } else { "/dev/null" };
    assert_eq!(folder.run(&format!("build a.pl0 -o {nowhere}"), ""), (0, String::new(), String::new()));
    assert_eq!(folder.names(), ["a.pl0"]);
}

#[test]
#[cfg(windows)]
fn wildcards_are_expanded_where_no_shell_does_it() {
    let folder = Folder::with(&[("a.pl0", DOUBLE), ("B[1].PL0", DOUBLE), ("c.sy", "junk")]);
    assert_eq!(folder.run("build *.pl0", "").0, 0);
    assert_eq!(folder.names(), ["B[1].PL0", "B[1].s", "a.pl0", "a.s", "c.sy"]);
    assert_eq!(folder.run(r"check .\b[?].pl0", "").0, 0);
    let (status, _, errors) = folder.run("check *.c", "");
    assert!(status == 2 && errors.contains("cannot read *.c"), "{errors}");
}

#[test]
fn wrong_usage_and_missing_files_give_status_2() {
    let folder = Folder::with(&[("a.pl0", DOUBLE), ("a.c", "int main() {}"), ("x.s", DOUBLE)]);
    for arguments in [
        "run missing.pl0",
        "run a.pl0 --lang basic",
        "build a.pl0 -o ./a.pl0",
        "build x.s --lang pl0",
        "build a.pl0 a.c",
        "build a.pl0 -o no/such/folder.s",
        "dump tac a.pl0 --format dot",
        "dump tac a.pl0 -o a.pl0",
    ] {
        let (status, output, errors) = folder.run(arguments, "");
        assert!(status == 2 && output.is_empty() && errors.contains("error"), "{arguments}: {status} {errors}");
    }
    assert_eq!(
        (folder.names().len(), folder.read("a.pl0"), folder.read("x.s")),
        (3, DOUBLE.to_owned(), DOUBLE.to_owned())
    );
}

#[test]
fn check_stops_at_the_phase_that_it_is_given() {
    let folder = Folder::with(&[("e.sy", "int main() {\nif (1 & 2) return 0\nreturn y;\n}")]);
    for (until, expected) in [("lex", "2 a\n"), ("syntax", "2 a\n2 i\n"), ("semantics", "2 a\n2 i\n3 c\n")] {
        let arguments = format!("check e.sy --lang sysy2024 --format course --until {until}");
        assert_eq!(folder.run(&arguments, ""), (1, expected.to_owned(), String::new()));
    }
}

#[test]
fn unchecked_drops_the_checks() {
    let folder = Folder::with(&[("u.pl0", "var a(0:1), i; begin read(i); write(a(i) / i) end.")]);
    assert!(folder.run("build u.pl0 -o -", "").1.contains("rt.bad_"));
    assert!(!folder.run("build u.pl0 -o - --unchecked", "").1.contains("rt.bad_"));
}

#[test]
fn a_guessed_edition_is_named_where_it_changes_a_dump() {
    let folder = Folder::with(&[("g.sy", "int main() { int i; for (i = 0, i = 1;;) break; return 0; }")]);
    assert!(folder.run("dump tokens g.sy", "").2.contains("SysY 2025"));
    assert_eq!(folder.run("dump tokens g.sy --lang sysy2025", "").2, "");
    assert_eq!(folder.run("run g.sy", "").2, "");
}

#[test]
fn like_and_profile_choose_the_mips_simulator() {
    let folder = Folder::with(&[("d.pl0", DOUBLE), ("top.s", "li $a0, 1\nmain: li $v0, 1\nsyscall")]);
    assert!(folder.run("run d.pl0 --profile", "21\n").2.contains("cost in 2025"));
    assert_eq!(folder.run("run d.pl0 --like spim --on pcode", "").0, 2);
    assert_eq!(folder.run("run top.s --like mars", ""), (0, "1".to_owned(), String::new()));
    assert_eq!(folder.run("run top.s --like spim", "").0, 70);
}

#[test]
fn judge_writes_each_editions_files() {
    let source = "int main() { int a; a = getint(); printf(\"%d\\n\", a + 1); return 0; }";
    for (year, stage, name, start) in [
        (2022, "tokens", "output.txt", "INTTK int\n"),
        (2023, "syntax", "output.txt", "INTTK int\n"),
        (2024, "tokens", "lexer.txt", "INTTK int\n"),
        (2025, "syntax", "parser.txt", "INTTK int\n"),
        (2025, "symbols", "symbol.txt", "2 a Int\n"),
        (2021, "pcode", "pcoderesult.txt", "42\n"),
        (2024, "mips", "mips.txt", "# Compiled by coursec"),
        (2024, "llvm", "llvm_ir.txt", "; Compiled by coursec\ndeclare i32 @getint()\ndeclare i32 @getchar()\n"),
    ] {
        let folder = Folder::with(&[("testfile.txt", source), ("error.txt", "9 c\n")]);
        assert_eq!(folder.run(&format!("judge {stage} --lang sysy{year}"), "41\n"), (0, String::new(), String::new()));
        assert!(folder.read(name).starts_with(start) && folder.names().len() == 2, "{year} {stage}");
        if stage == "mips" {
            assert!(folder.read(name).contains("li $v0, 5") && !folder.read(name).contains("rt."));
            assert_eq!(folder.run("run mips.txt", "1\n").1, "2\n");
        }
    }
}

#[test]
fn judge_writes_only_the_errors_that_its_stage_can_see() {
    for (stage, expected) in
        [("syntax", "1 i\n"), ("symbols", "1 i\n2 c\n"), ("errors", "1 i\n2 c\n"), ("mips", "1 i\n2 c\n")]
    {
        let folder = Folder::with(&[("testfile.txt", "int main() { int a\nreturn b; }")]);
        assert_eq!(folder.run(&format!("judge {stage} --lang sysy2025"), "").0, 0);
        assert_eq!((folder.read("error.txt"), folder.names().len()), (expected.to_owned(), 2));
    }
}
