//! A stand-in for a student's compiler of SysY 2025: coursec's library, with a fault planted before or after it.
//!
//! It is this very test program, started again, so it needs no shell and no build of its own.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, exit};
use std::time::Duration;
use std::{env, thread};

use coursec::{DiagnosticFormat, Format, Level, ReadMode, Stage, Target};
use regex::{Captures, Regex};

use crate::common::Program;

/// The test harness takes these for more names of tests, of which there are none.
const HABIT: &str = "habit:";
const LOG: &str = "log:";
const OWN_NAME: [&str; 4] = ["--ignored", "--nocapture", "--exact", "grading::stand_in::compile"];

/// For `--compiler`. Each call adds its process's number to `log`.
pub fn command(habit: &str, log: &Path) -> String {
    let program = env::current_exe().unwrap();
    format!("'{}' {} '{HABIT}{habit}' '{LOG}{}'", program.display(), OWN_NAME.join(" "), log.display())
}

/// Each call has a shared lock on this file for as long as it runs.
pub fn lock_file(log: &Path) -> File {
    File::options().create(true).read(true).append(true).open(log.with_extension("lock")).unwrap()
}

fn argument(prefix: &str) -> Option<String> {
    env::args().find_map(|word| word.strip_prefix(prefix).map(str::to_owned))
}

#[test]
#[ignore = "it is no test, but the compiler that the tests of `coursec test` start"]
fn compile() {
    let (Some(habit), Some(log)) = (argument(HABIT), argument(LOG)) else { return };
    let lock = lock_file(Path::new(&log));
    lock.lock_shared().unwrap();
    let entry = format!("{}\n", std::process::id());
    File::options().create(true).append(true).open(&log).unwrap().write_all(entry.as_bytes()).unwrap();
    let text = fs::read_to_string("testfile.txt").unwrap();
    if let Some(path) = habit.strip_prefix("copies:") {
        for name in ["llvm_ir.txt", "mips.txt"] {
            fs::copy(path, name).unwrap();
        }
        return;
    }
    // Otherwise it works, so that a run can have cases of both kinds.
    if text.contains("misbehave") {
        misbehave(&habit, &log);
    }
    translate(&habit, &text);
}

fn misbehave(habit: &str, log: &str) {
    match habit {
        "hangs" => thread::sleep(Duration::MAX),
        "floods" => loop {
            std::io::stdout().write_all(&[b'x'; 1 << 16]).unwrap();
        },
        "aborts" => std::process::abort(),
        "is-silent" => exit(0),
        "litters" => fs::write(env::temp_dir().join("litter"), "").unwrap(),
        "complains-in-gbk" => {
            std::io::stderr().write_all(&encoding_rs::GBK.encode("错误: 找不到或无法加载主类").0).unwrap();
            exit(1)
        }
        // This is how Windows ends a process after an access violation.
        "raises" => {
            fs::write("error.txt", "1 c\n").unwrap();
            exit(0xC000_0005_u32 as i32)
        }
        "leaves-children" | "hangs-with-children" => {
            let logged = || fs::read_to_string(log).unwrap().lines().count();
            let before = logged();
            for leaves_its_group in [false, cfg!(target_os = "linux")] {
                let mut child = Command::new(env::current_exe().unwrap());
                child.args(OWN_NAME).arg(format!("{HABIT}hangs")).arg(format!("{LOG}{log}"));
                if leaves_its_group {
                    #[cfg(unix)]
                    std::os::unix::process::CommandExt::process_group(&mut child, 0);
                }
                std::mem::forget(child.spawn().unwrap());
            }
            while logged() < before + 2 || habit == "hangs-with-children" {
                thread::sleep(Duration::from_millis(5));
            }
        }
        _ => {}
    }
}

fn replace(text: &str, pattern: &str, with: impl regex::Replacer) -> String {
    Regex::new(pattern).unwrap().replace_all(text, with).into_owned()
}

fn translate(fault: &str, text: &str) {
    let program = Program::new("testfile.txt", text).in_language("sysy2025");
    let write = |name: &str, text: &str| fs::write(name, with_fault(fault, name, text)).unwrap();
    let errors = coursec::render(&program.source, &program.check(), DiagnosticFormat::Course);
    if !errors.is_empty() {
        write("error.txt", &errors);
        exit(255);
    }
    for (stage, name) in [(Stage::Tokens, "lexer.txt"), (Stage::Syntax, "parser.txt"), (Stage::Symbols, "symbol.txt")] {
        write(name, &program.dump(stage, Format::Text, Level::O0));
    }
    let misread = match fault {
        "continue-breaks" => replace(text, r"\bcontinue\b", "break"),
        "less-equal-is-less" => text.replace("<=", "<"),
        "static-is-ignored" => replace(text, r"\bstatic\b", ""),
        _ => text.to_owned(),
    };
    let program = Program::new("testfile.txt", &misread).in_language("sysy2025");
    write("llvm_ir.txt", &program.build(Target::Llvm, Level::O0));
    let mut options = program.options(Level::O0);
    options.read = Some(ReadMode::Syscall);
    write("mips.txt", &coursec::build(&program.source, Target::Mips, &options).value.unwrap());
}

fn with_fault(fault: &str, file: &str, text: &str) -> String {
    match (fault, file) {
        ("one-error-a-line", "error.txt") => replace(text, r"(?m)^(\d+) c\n\d+ i", "$1 i"),
        ("two-bugs", "llvm_ir.txt") => "its own notation".to_owned(),
        ("keyword-starts-name", "lexer.txt") => replace(text, r"IDENFR int(\w+)", "INTTK int\nIDENFR $1"),
        ("else-is-no-stmt", "parser.txt") => text.replace("ELSETK else\n", "ELSETK else\n<Stmt>\n"),
        ("constant-array-is-plain", "symbol.txt") => text.replace("ConstIntArray", "IntArray"),
        ("stray-break-is-missed", "error.txt") => replace(text, r"(?m)^\d+ m\n", ""),
        ("halving-shifts", "llvm_ir.txt") => replace(text, r"sdiv i32 (%[\w.]+), (2|4|8|16)\b", |found: &Captures| {
            format!("ashr i32 {}, {}", &found[1], found[2].parse::<u32>().unwrap().ilog2())
        }),
        ("truth-is-not-widened", "llvm_ir.txt") => replace(text, r"zext i1 (%[\w.]+) to i32", "add i32 $1, 0"),
        ("five-parameters-crash", "llvm_ir.txt") if Regex::new(r"define .*(,.*){4}").unwrap().is_match(text) => {
            std::io::stderr().write_all(b"index 4 is out of bounds").unwrap();
            exit(1)
        }
        ("division-is-unsigned", "mips.txt") => replace(text, r"\bdiv\b", "divu"),
        ("second-division-is-lost" | "two-bugs", "mips.txt") => {
            replace(text, r"(\bdiv\b.*\n(?:.*\n){1,4}?\s*)div\b.*", "$1")
        }
        _ => text.to_owned(),
    }
}
