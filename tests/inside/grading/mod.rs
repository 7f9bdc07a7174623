//! `coursec test`, `generate` and `reduce`, on a stand-in for a student's compiler and on coursec itself.

mod cases;
mod faults;
mod misbehaviour;
mod reducing;
mod reports;
mod stand_in;
#[cfg(windows)]
mod windows;

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use crate::command_line::names_in;

const COURSEC: &str = env!("CARGO_BIN_EXE_coursec");

/// For `--compiler`: coursec, which is right.
fn itself(arguments: &str) -> String {
    format!("'{COURSEC}' {arguments}")
}

/// The user's folder. Beside it are the folder for temporary files and the stand-in's log.
struct Desk(TempDir);

struct Run {
    status: i32,
    output: String,
    errors: String,
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Desk {
        let desk = Desk(TempDir::new().unwrap());
        fs::create_dir(desk.temporary()).unwrap();
        fs::create_dir(desk.path("")).unwrap();
        files.iter().for_each(|(name, text)| desk.write(name, text.as_bytes()));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("my work").join(name)
    }

    fn temporary(&self) -> PathBuf {
        self.0.path().join("temporary")
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn names(&self, folder: &str) -> Vec<String> {
        names_in(&self.path(folder))
    }

    fn stand_in(&self, habit: &str) -> String {
        stand_in::command(habit, &self.0.path().join("log"))
    }

    /// The number of each process of the stand-in so far.
    fn calls(&self) -> Vec<String> {
        fs::read_to_string(self.0.path().join("log")).unwrap_or_default().lines().map(str::to_owned).collect()
    }

    /// `coursec arguments --compiler compiler`, or without that flag if `compiler` is empty.
    fn command(&self, arguments: &str, compiler: &str) -> Command {
        let mut command = Command::new(COURSEC);
        command.current_dir(self.path("")).args(arguments.split(' '));
        command.env("TMPDIR", self.temporary()).env("TMP", self.temporary());
        if !compiler.is_empty() {
            command.args(["--compiler", compiler]);
        }
        command
    }

    fn run(&self, arguments: &str, compiler: &str) -> Run {
        self.after(self.command(arguments, compiler).output().unwrap())
    }

    /// No run may leave a temporary file or a process.
    fn after(&self, ended: std::process::Output) -> Run {
        assert_eq!(fs::read_dir(self.temporary()).unwrap().count(), 0);
        for process in self.calls() {
            let command = fs::read(format!("/proc/{process}/cmdline")).unwrap_or_default();
            let is_ours = String::from_utf8_lossy(&command).contains(self.0.path().to_str().unwrap());
            assert!(!is_ours, "process {process} is still there");
        }
        self.assert_no_stand_in_runs();
        let [output, errors] = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: ended.status.code().unwrap(), output, errors }
    }

    /// This needs no `/proc`, but has to give the system time to release the locks of those that were stopped.
    fn assert_no_stand_in_runs(&self) {
        let lock = stand_in::lock_file(&self.0.path().join("log"));
        let start = Instant::now();
        while lock.try_lock().is_err() {
            assert!(start.elapsed() < Duration::from_secs(10), "a stand-in is still running");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Run {
    /// Of `--format json`.
    fn rows(&self) -> Vec<Value> {
        assert!(self.status != 2, "{}", self.errors);
        self.output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// "case stage verdict" for each row.
    fn verdicts(&self) -> Vec<String> {
        let words = |row: &Value| ["case", "stage", "verdict"].map(|field| row[field].as_str().unwrap()).join(" ");
        self.rows().iter().map(|row| words(row).replace('\\', "/")).collect()
    }
}

fn characters(text: &str) -> usize {
    text.chars().filter(|character| !character.is_whitespace()).count()
}
