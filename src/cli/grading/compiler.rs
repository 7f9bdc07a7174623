//! One call of the user's compiler: a new folder, the program in it, and the files that it has written there.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use coursec::Source;
use coursec::grading::{Case, Ending, Stage, Submission, extension_of, stage_of_code, stage_of_dump};

use super::arguments::Calling;
use super::command::Template;
use super::{interrupt, process};
use crate::cli::Failure;

/// The files of Beihang's graders.
const TEST_FILE: &str = "testfile.txt";
const OLD_DUMP_FILE: &str = "output.txt";
const STAGE_FILES: [(Stage, &str); 7] = [
    (Stage::Tokens, "lexer.txt"),
    (Stage::Syntax, "parser.txt"),
    (Stage::Symbols, "symbol.txt"),
    (Stage::Errors, "error.txt"),
    (Stage::Pcode, "pcoderesult.txt"),
    (Stage::Llvm, "llvm_ir.txt"),
    (Stage::Mips, "mips.txt"),
];
const TEMPORARY_FOLDER_VARIABLES: &[&str] = if cfg!(windows) { &["TMPDIR", "TMP", "TEMP"] } else { &["TMPDIR"] };
const COMPLAINT_BYTES: u64 = 4 << 10;
/// While shrinking, a call is taken to hang once it has run so many times as long as the slowest that ended, and at
/// least so many seconds.
const SLOWDOWN_OF_A_HANG: f64 = 5.0;
const SHORTEST_HANG: f64 = 1.0;

pub struct Compiler {
    template: Template,
    pub seconds: f64,
    /// Those that the user has named, in order.
    pub stages: Vec<Stage>,
    /// Of the calls that ended by themselves. It is 0 before the first.
    slowest_microseconds: AtomicU64,
}

impl Compiler {
    pub fn new(calling: &Calling, mut stages: Vec<Stage>) -> Result<Compiler, Failure> {
        let mut own_files = vec![TEST_FILE, OLD_DUMP_FILE];
        own_files.extend(STAGE_FILES.map(|(_, name)| name));
        let template = Template::new(&calling.compiler, &own_files)?;
        stages.sort();
        stages.dedup();
        if template.names_source() && stages.len() > 1 {
            return Err(Failure::usage("a compiler that is given {source} has one output, so name one --stage"));
        }
        process::adopt_orphans();
        interrupt::watch();
        Ok(Compiler { template, seconds: calling.timeout, stages, slowest_microseconds: AtomicU64::new(0) })
    }

    /// Otherwise it writes the files of Beihang's graders.
    pub fn has_one_output(&self) -> bool {
        self.template.names_source()
    }

    /// Why there is nothing to judge, as one message.
    pub fn wrote_nothing(&self, submission: &Submission) -> Failure {
        let wanted = if self.template.names_output() {
            "nothing to {output}".to_owned()
        } else if self.has_one_output() {
            "nothing to its standard output".to_owned()
        } else {
            let is_wanted = |stage: Stage| self.stages.is_empty() || self.stages.contains(&stage);
            let mut names: Vec<_> = STAGE_FILES.iter().filter(|file| is_wanted(file.0)).map(|file| file.1).collect();
            if is_wanted(Stage::Tokens) || is_wanted(Stage::Syntax) {
                names.push(OLD_DUMP_FILE);
            }
            let files = if names.len() == 1 { "no " } else { "none of " };
            format!("{files}{} in its working folder", names.join(", "))
        };
        let mut message = format!("`{}` wrote {wanted}; it {}", self.template.text, submission.describe_ending());
        if !self.has_one_output() {
            message += "\n  it is started in a new folder with testfile.txt; if it takes files as arguments, \
                        write {source} and {output} in the command";
        }
        Failure::usage(message)
    }

    /// `text` is the program as it was saved. Gives `None` after Ctrl-C.
    pub fn call(&self, case: &Case, text: &[u8]) -> Result<Option<Submission>, Failure> {
        self.call_within(self.seconds, case, text)
    }

    /// The same with less patience, since half of the calls that shrink a hang will hang too.
    pub fn call_to_shrink(&self, case: &Case) -> Result<Option<Submission>, Failure> {
        let seconds = match self.slowest_microseconds.load(Ordering::Relaxed) {
            0 => self.seconds,
            slowest => (SLOWDOWN_OF_A_HANG * slowest as f64 / 1e6).max(SHORTEST_HANG).ceil().min(self.seconds),
        };
        self.call_within(seconds, case, case.source.text().as_bytes())
    }

    fn call_within(&self, seconds: f64, case: &Case, text: &[u8]) -> Result<Option<Submission>, Failure> {
        let _until_tidied = interrupt::delay_exit();
        if interrupt::has_come() {
            return Ok(None);
        }
        let failure = |error| Failure::io("use", "a temporary folder", error);
        let folder = tempfile::Builder::new().prefix("coursec-test-").tempdir().map_err(failure)?;
        let root = std::path::absolute(folder.path()).map_err(failure)?;
        let work = root.join("work");
        let (source, output) = (work.join(self.source_name(case)), work.join(self.output_name()));

        let mut command = self.template.command(&source, &output);
        let mut prepare = || -> io::Result<()> {
            fs::create_dir(&work)?;
            fs::write(&source, text)?;
            fs::write(root.join("input"), &case.input)?;
            command.stdin(File::open(root.join("input"))?);
            command.stdout(File::create(root.join("output"))?).stderr(File::create(root.join("errors"))?);
            command.current_dir(&work);
            for variable in TEMPORARY_FOLDER_VARIABLES {
                command.env(variable, &root);
            }
            Ok(())
        };
        prepare().map_err(failure)?;
        let start = Instant::now();
        let ending = process::run(command, &root, seconds).map_err(|error| self.template.failure_to_start(error))?;
        let Some(ending) = ending else { return Ok(None) };
        if !matches!(ending, Ending::Stopped(_)) {
            self.slowest_microseconds.fetch_max(start.elapsed().as_micros() as u64, Ordering::Relaxed);
        }

        let files = if self.template.names_output() {
            self.only_file(&output, "{output}")
        } else if self.has_one_output() {
            self.only_file(&root.join("output"), "its output")
        } else {
            self.course_files(&work)
        };
        let prints_result = self.has_one_output() && !self.template.names_output();
        let is_interpreter = prints_result && files.iter().all(|(stage, ..)| *stage == Stage::Pcode);
        let complaint = as_utf8(read_up_to(&root.join("errors"), COMPLAINT_BYTES).unwrap_or_default());
        Ok(Some(Submission { ending, files, complaint, is_interpreter }))
    }

    fn source_name(&self, case: &Case) -> String {
        if !self.has_one_output() {
            return TEST_FILE.to_owned();
        }
        let own = Path::new(case.source.name()).extension().map(|extension| extension.to_string_lossy());
        format!("test.{}", own.as_deref().or(case.language.map(extension_of)).unwrap_or("txt"))
    }

    /// Some compilers go by the extension.
    fn output_name(&self) -> &'static str {
        match self.stages.first() {
            Some(Stage::Llvm) => "code.ll",
            Some(Stage::Mips) | None => "code.s",
            Some(_) => "code.txt",
        }
    }

    fn only_file(&self, path: &Path, name: &str) -> Vec<(Stage, String, Vec<u8>)> {
        let Some(bytes) = read_up_to(path, process::MOST_WRITTEN_BYTES) else { return Vec::new() };
        let stage = self.stages.first().copied().unwrap_or_else(|| stage_of_code(&bytes));
        vec![(stage, name.to_owned(), bytes)]
    }

    fn course_files(&self, folder: &Path) -> Vec<(Stage, String, Vec<u8>)> {
        let read = |name: &str| read_up_to(&folder.join(name), process::MOST_WRITTEN_BYTES);
        let mut files = Vec::new();
        for (stage, name) in STAGE_FILES {
            files.extend(read(name).map(|bytes| (stage, name.to_owned(), bytes)));
        }
        if let Some(bytes) = read(OLD_DUMP_FILE).filter(|bytes| !bytes.is_empty()) {
            // The user's word counts, so that a dump of the wrong kind shows as a difference.
            let named = self.stages.iter().copied().filter(|stage| matches!(stage, Stage::Tokens | Stage::Syntax));
            let stage = match named.collect::<Vec<_>>()[..] {
                [only] => Some(only),
                _ => stage_of_dump(&bytes),
            };
            files.extend(stage.map(|stage| (stage, OLD_DUMP_FILE.to_owned(), bytes)));
        }
        files
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        process::stop_orphans();
    }
}

/// On Windows, programs write their messages in the local code page, such as GBK. It is guessed as for a source.
fn as_utf8(complaint: Vec<u8>) -> Vec<u8> {
    // A character that is only cut off at the end is no sign of another encoding.
    let is_foreign = std::str::from_utf8(&complaint).is_err_and(|error| error.error_len().is_some());
    if is_foreign && let Ok(decoded) = Source::new("", &complaint) {
        return decoded.text().into();
    }
    complaint
}

/// Only a plain file: a pipe might never end.
fn read_up_to(path: &Path, most: u64) -> Option<Vec<u8>> {
    if !fs::metadata(path).ok()?.is_file() {
        return None;
    }
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(most).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
