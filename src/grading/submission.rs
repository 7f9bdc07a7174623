//! What a compiler hands in, and what can be said of it.

use super::difference::{excerpt, lines_of};
use crate::driver::engine_by_content;
use crate::{Engine, Phase};

/// How much of a compiler's own message is quoted.
const COMPLAINT_LINES: usize = 2;
const COMPLAINT_CHARACTERS: usize = 160;

/// What a course hands in, in the order in which it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Tokens,
    Syntax,
    Symbols,
    Errors,
    /// What the program prints when the compiler itself runs it.
    Pcode,
    Llvm,
    Mips,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Pass,
    Wrong,
    Crash,
    Timeout,
    NoOutput,
    InvalidCode,
    BadTest,
}

/// How a compiler's process ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Status(i32),
    /// By the system. This and the next say how: "was killed by SIGSEGV".
    Killed(String),
    /// By coursec, at a limit.
    Stopped(String),
}

/// What one call of a compiler gave.
pub struct Submission {
    pub ending: Ending,
    /// Each with its stage and its name.
    pub files: Vec<(Stage, String, Vec<u8>)>,
    /// The start of its standard error.
    pub complaint: Vec<u8>,
    /// Whether it has run the program as an interpreter does, and so its status may be the program's.
    pub is_interpreter: bool,
}

/// In the contest's units.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub yours: f64,
    pub coursec: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub stage: Stage,
    pub verdict: Verdict,
    /// Empty for a pass.
    pub detail: String,
    /// The line of the source that it is about, with its text.
    pub line: Option<(u32, String)>,
    /// For MIPS code that passes.
    pub cost: Option<Cost>,
    /// Whether the compiler itself has crashed or was stopped, and not its code.
    pub is_of_process: bool,
}

impl Judgement {
    /// Failures of different kinds are hardly the same bug.
    pub fn kind(&self) -> (Stage, Verdict, bool) {
        (self.stage, self.verdict, self.is_of_process)
    }
}

impl Stage {
    pub const ALL: [Stage; 7] =
        [Stage::Tokens, Stage::Syntax, Stage::Symbols, Stage::Errors, Stage::Pcode, Stage::Llvm, Stage::Mips];

    pub fn name(self) -> &'static str {
        ["tokens", "syntax", "symbols", "errors", "pcode", "llvm", "mips"][self as usize]
    }

    pub(super) fn phase(self) -> Phase {
        match self {
            Stage::Tokens => Phase::Lex,
            Stage::Syntax => Phase::Syntax,
            _ => Phase::Semantics,
        }
    }
}

/// The stage of a compiler's only output. What is neither MIPS nor LLVM IR is taken for P-code, or for what it prints.
pub fn stage_of_code(bytes: &[u8]) -> Stage {
    let text = String::from_utf8_lossy(bytes);
    match engine_by_content(&text) {
        Some(Engine::Llvm) => Stage::Llvm,
        Some(Engine::Mips) => Stage::Mips,
        None if text.lines().any(|line| line.trim() == "syscall") => Stage::Mips,
        _ => Stage::Pcode,
    }
}

/// The stage of `output.txt`, which has the tokens or the syntax up to 2023. `None` if it holds something else.
pub fn stage_of_dump(bytes: &[u8]) -> Option<Stage> {
    // Every program has an `int` before its `main`.
    let lines = lines_of(bytes);
    if !lines.iter().any(|line| line.starts_with("INTTK") || line.starts_with("MAINTK")) {
        return None;
    }
    Some(if lines.iter().any(|line| line.starts_with('<')) { Stage::Syntax } else { Stage::Tokens })
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["pass", "wrong", "crash", "timeout", "no-output", "invalid-code", "bad-test"][self as usize]
    }

    /// Whether the compiler is to blame.
    pub fn is_failure(self) -> bool {
        !matches!(self, Verdict::Pass | Verdict::BadTest)
    }
}

impl Submission {
    /// Its name and its bytes.
    pub fn file(&self, stage: Stage) -> Option<(&str, &[u8])> {
        let (_, name, bytes) = self.files.iter().find(|(own, ..)| *own == stage)?;
        Some((name, bytes))
    }

    /// Some compilers open all their files at the start, so an empty one does not count.
    pub fn has_written(&self, stage: Stage) -> bool {
        self.file(stage).is_some_and(|(_, bytes)| !bytes.trim_ascii().is_empty())
    }

    /// "exited with status 1: Exception in thread …"
    pub fn describe_ending(&self) -> String {
        let ending = match &self.ending {
            Ending::Status(status) => format!("exited with status {status}"),
            Ending::Killed(how) | Ending::Stopped(how) => how.clone(),
        };
        let lines = lines_of(&self.complaint);
        let mut said: Vec<_> = lines.iter().map(|line| line.trim()).collect();
        // Of a stack trace, the user needs the exception and the place in their own code.
        said.retain(|line| !line.is_empty() && !line.starts_with("at java.base/"));
        if said.first().is_some_and(|first| first.starts_with("Traceback")) {
            let place = said.iter().rfind(|line| line.starts_with("File "));
            said = said.last().into_iter().chain(place).copied().collect();
        }
        let quoted: Vec<_> =
            said.iter().take(COMPLAINT_LINES).map(|line| excerpt(line, 0, COMPLAINT_CHARACTERS)).collect();
        if quoted.is_empty() { ending } else { format!("{ending}: {}", quoted.join(" ")) }
    }

    /// The verdict that the way in which it ended calls for, if that is a failure whatever it wrote.
    pub fn failure(&self) -> Option<Verdict> {
        match self.ending {
            Ending::Stopped(_) => Some(Verdict::Timeout),
            Ending::Killed(_) => Some(Verdict::Crash),
            Ending::Status(0) => None,
            // Some exit with 255 after they have written their errors.
            Ending::Status(_) if self.is_interpreter || self.has_written(Stage::Errors) => None,
            Ending::Status(_) => Some(Verdict::Crash),
        }
    }
}
