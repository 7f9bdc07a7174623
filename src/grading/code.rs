//! Runs a compiler's MIPS code or LLVM IR as the graders would, and judges what it prints.

use super::answer::Expected;
use super::difference::{Difference, excerpt, lines_of};
use super::reference::{Capture, cost_to_beat, has_reached_limit, limited_to};
use super::{Case, Cost, Ending, Judgement, Stage, Submission, Verdict};
use crate::driver::engine_by_content;
use crate::{Engine, Fault, Options, ReadMode, RunOptions, Simulator, Source, Target};

/// Code that takes more than these is in an endless loop, however plain the compiler. That need not be waited for.
const INSTRUCTIONS_TO_START: u64 = 10_000_000;
const INSTRUCTIONS_FOR_A_STATEMENT: u64 = 2_000;
/// How much more than it should the code may print before it is stopped.
const SPARE_OUTPUT_BYTES: usize = 1 << 20;
/// From this year, `getint` takes a whole line, and the course's MARS reads single characters.
const FIRST_YEAR_WITH_CHARACTERS: u16 = 2024;
const QUOTED_CHARACTERS: usize = 120;

/// What a program did that came to its end, or that was stopped for printing too much.
struct Outcome {
    output: Vec<u8>,
    status: Option<u8>,
    cost: Option<f64>,
}

impl Case {
    pub(super) fn judge_code(&self, stage: Stage, submission: &Submission) -> Judgement {
        // A program that only a strict run faults is still a test if it has an answer: the courses' own sets have some.
        let is_flawed = self.reference().flaw.is_some();
        let Some(expected) = self.expected_run().filter(|expected| expected.is_given || !is_flawed) else {
            return self.bad_test(stage);
        };
        let Some((name, bytes)) = submission.file(stage) else { return self.no_output(stage, submission) };
        let is_listing =
            matches!(engine_by_content(&String::from_utf8_lossy(bytes)), Some(Engine::Pcode | Engine::Stack));
        let outcome = if stage == Stage::Pcode && !is_listing {
            let status = match submission.ending {
                Ending::Status(status) if submission.is_interpreter => Some(status as u8),
                _ => None,
            };
            Ok(Outcome { output: bytes.to_vec(), status, cost: None })
        } else if submission.has_written(stage) {
            self.run_code(stage, name, bytes, &expected)
        } else {
            return self.no_output(stage, submission);
        };
        let judgement = match outcome {
            Ok(outcome) => self.judge_outcome(stage, &expected, outcome),
            Err(failure) => failure,
        };
        match judgement.verdict {
            // No behaviour of the program excuses code that cannot even be loaded.
            Verdict::Pass | Verdict::InvalidCode => judgement,
            _ if is_flawed => self.bad_test(stage),
            Verdict::Crash if stage == Stage::Mips && self.has_input_that_mars_refuses(&expected) => {
                let detail = "MARS's system calls cannot read this input, so coursec's own code fails on it too";
                self.verdict(stage, Verdict::BadTest, detail.to_owned(), None)
            }
            _ => judgement,
        }
    }

    /// The course's compilers read with the bare system calls, which stop at an empty line where `scanf` goes on.
    fn has_input_that_mars_refuses(&self, expected: &Expected) -> bool {
        if self.year().is_none() || self.input.is_empty() {
            return false;
        }
        let options = Options { read: Some(ReadMode::Syscall), ..self.options() };
        let Some(code) = crate::build(&self.source, Target::Mips, &options).value else { return false };
        self.run_code(Stage::Mips, "", code.as_bytes(), expected).is_err_and(|own| own.verdict == Verdict::Crash)
    }

    fn run_code(&self, stage: Stage, name: &str, bytes: &[u8], expected: &Expected) -> Result<Outcome, Judgement> {
        let (file, engine) = match stage {
            Stage::Mips => ("code.s", Engine::Mips),
            Stage::Llvm => ("code.ll", Engine::Llvm),
            _ => ("code.txt", Engine::Pcode),
        };
        let invalid = |detail: String| self.verdict(stage, Verdict::InvalidCode, detail, None);
        let code = Source::new(file, bytes).map_err(|error| invalid(format!("{name}: {error}")))?;
        let loaded = crate::load(&code, engine, &Options { like: Some(Simulator::Mars), ..Options::default() });
        let Some(mut program) = loaded.value else {
            let error = loaded.diagnostics.iter().find(|each| each.is_error()).expect("something stopped it");
            let line = error.position(&code).map(|position| position.line);
            return Err(invalid(about_code(&code, name, line, error.message())));
        };
        let reads_lines = self.year().is_some_and(|year| year >= FIRST_YEAR_WITH_CHARACTERS);
        if reads_lines {
            program.read_single_characters();
        }

        let observations = &self.reference().observations;
        let is_split = stage == Stage::Mips && !reads_lines && !observations.reads_characters;
        let input = if is_split { one_word_a_line(&self.input) } else { self.input.clone() };
        let limit = self.instruction_limit();
        let expected_bytes: usize = expected.lines.iter().map(String::len).sum();
        let mut output = Capture::up_to(2 * expected_bytes + SPARE_OUTPUT_BYTES);
        let options = RunOptions { statistics: stage == Stage::Mips, ..limited_to(limit) };
        let Ok(run) = program.run(&mut &input[..], &mut output, options) else {
            return Ok(Outcome { output: output.bytes, status: None, cost: None });
        };
        let Some(fault) = &run.fault else {
            let cost = run.statistics.and_then(|statistics| statistics.cost_in(self.year()));
            return Ok(Outcome { output: output.bytes, status: Some(run.status), cost });
        };
        let (verdict, what) = if has_reached_limit(&run, limit) {
            (Verdict::Timeout, format!("the code was still running after {limit} instructions"))
        } else {
            (Verdict::Crash, format!("the code stopped: {}", fault.message))
        };
        let mut detail = about_code(&code, name, code_line(fault), &what);
        let difference = Difference::between(&expected.lines, &lines_of(&output.bytes));
        let line = difference.and_then(|difference| self.printer_of(&difference));
        if let Some(line) = line {
            detail += &format!("; its output is right until line {line} of the source");
        }
        Err(self.verdict(stage, verdict, detail, line))
    }

    fn instruction_limit(&self) -> u64 {
        let reference = self.reference();
        if reference.observations.is_cut_short || reference.flaw.is_some() {
            return self.most_instructions();
        }
        self.most_instructions()
            .min(INSTRUCTIONS_TO_START + reference.observations.steps * INSTRUCTIONS_FOR_A_STATEMENT)
    }

    fn judge_outcome(&self, stage: Stage, expected: &Expected, outcome: Outcome) -> Judgement {
        let found = lines_of(&outcome.output);
        if let Some(difference) = Difference::between(&expected.lines, &found) {
            let mut detail = difference.describe("the output");
            let own = self.reference().behaviour.as_ref();
            if own.is_some_and(|own| lines_of(&own.output) == found) {
                detail += "; but coursec prints the same as you, so the given answer may be wrong";
            }
            return self.verdict(stage, Verdict::Wrong, detail, self.printer_of(&difference));
        }
        if let (Some(expected), Some(found)) = (expected.status, outcome.status)
            && expected != found
        {
            let detail = format!("the exit status: expected {expected}, found {found}");
            return self.verdict(stage, Verdict::Wrong, detail, None);
        }
        let cost = outcome.cost.map(|yours| Cost { yours, coursec: cost_to_beat(self) });
        Judgement { cost, ..self.pass(stage) }
    }

    /// The line of the source that prints what should stand at a difference.
    fn printer_of(&self, difference: &Difference) -> Option<u32> {
        let reference = self.reference();
        if reference.observations.is_cut_short {
            return None;
        }
        let mut lines = reference.behaviour.as_ref()?.output.split_inclusive(|&byte| byte == b'\n');
        let start: usize = lines.by_ref().take(difference.row).map(<[u8]>::len).sum();
        let line = String::from_utf8_lossy(lines.next().unwrap_or_default());
        // A line that is too long is the fault of whatever printed its last part, not of what ends it.
        let column = difference.column.min(line.trim_end().chars().count().saturating_sub(1));
        let within: usize = line.chars().take(column).map(char::len_utf8).sum();
        reference.observations.printer_of(start + within)
    }
}

/// MARS takes one integer from each line, so the graders give it no more.
fn one_word_a_line(input: &[u8]) -> Vec<u8> {
    let mut lines = Vec::new();
    for word in input.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
        lines.extend_from_slice(word);
        lines.push(b'\n');
    }
    lines
}

fn code_line(fault: &Fault) -> Option<u32> {
    fault.calls.iter().map(|call| call.code_line).find(|&line| line > 0)
}

/// A message with the line of the code that it is about.
fn about_code(code: &Source, name: &str, line: Option<u32>, message: &str) -> String {
    let message = excerpt(message, 0, 2 * QUOTED_CHARACTERS);
    let Some(line) = line else { return message };
    let text = excerpt(code.slice(code.line_span(line)).trim(), 0, QUOTED_CHARACTERS);
    format!("{message}, at line {line} of {name}: `{text}`")
}
