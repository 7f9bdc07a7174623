//! From calls of the compiler to the rows of a report.
//!
//! Which stages a compiler has is known only when all its calls are over, since one that crashes writes nothing. So
//! each call is judged at every stage that it may have, and the others are dropped at the end.

use coursec::grading::{Case, Ending, Judgement, Stage, Submission, Verdict};
use coursec::{GenerateOptions, Language};

use super::compiler::Compiler;
use super::generate::random_entry;
use crate::cli::Failure;

/// A program on which any compiler should get far enough to write something.
const TRIAL_LINES: usize = 10;

/// One call.
pub struct Attempt {
    /// Each with the stage that was asked about, which for a faulty program is not the one that was judged.
    judgements: Vec<(Stage, Judgement)>,
    /// If it crashed or was stopped: the judgements of the stages that it had got right by then.
    passes_before_crash: Vec<(Stage, Judgement)>,
    /// The stages that it wrote something for.
    written: Vec<Stage>,
    has_error_file: bool,
    is_faulty: bool,
    is_for_front_end: bool,
    /// Without its files.
    submission: Submission,
}

impl Attempt {
    /// `None` after Ctrl-C.
    pub fn of(compiler: &Compiler, case: &Case, text: &[u8]) -> Result<Option<Attempt>, Failure> {
        let Some(mut submission) = compiler.call(case, text)? else { return Ok(None) };
        let asked = if compiler.stages.is_empty() { &Stage::ALL[..] } else { &compiler.stages };
        let judge_all = |submission: &Submission| -> Vec<(Stage, Judgement)> {
            asked.iter().map(|&stage| (stage, case.judge(stage, submission))).collect()
        };
        let judgements = judge_all(&submission);
        let mut passes_before_crash = Vec::new();
        if submission.failure().is_some() {
            let ending = std::mem::replace(&mut submission.ending, Ending::Status(0));
            passes_before_crash = judge_all(&submission);
            passes_before_crash.retain(|(_, judgement)| judgement.verdict == Verdict::Pass);
            submission.ending = ending;
        }
        let written = written_stages(&submission);
        let has_error_file = submission.file(Stage::Errors).is_some();
        submission.files.clear();
        let (is_faulty, is_for_front_end) = (case.is_faulty(), case.is_for_front_end());
        Ok(Some(Attempt {
            judgements,
            passes_before_crash,
            written,
            has_error_file,
            is_faulty,
            is_for_front_end,
            submission,
        }))
    }

    /// As far as can be told before the stages are known.
    pub fn seems_to_fail(&self) -> bool {
        let is_sure = |judgement: &Judgement| judgement.verdict != Verdict::NoOutput || self.written.is_empty();
        let mut judged =
            self.judgements.iter().filter(|(stage, _)| self.written.is_empty() || self.written.contains(stage));
        judged.any(|(_, judgement)| judgement.verdict.is_failure() && is_sure(judgement))
    }

    /// Its judgements at the compiler's stages, each with the stage that was asked about.
    pub fn at(&self, compiler: &Compiler, stages: &[Stage]) -> Vec<(Stage, Judgement)> {
        let mut stages = stages.to_vec();
        if compiler.has_one_output() {
            // A program may print what looks like code, or code may be too broken to look like any.
            stages.truncate(1);
        } else if self.is_faulty {
            // Its errors are judged once, as those of the last stage. That `error.txt` exists says nothing of which.
            let is_named = compiler.stages.contains(&Stage::Errors);
            let last = stages.iter().copied().rfind(|&stage| stage != Stage::Errors || is_named);
            stages = vec![last.unwrap_or(Stage::Errors)];
        }
        let mut judgements: Vec<_> = self.judgements.iter().filter(|(stage, _)| stages.contains(stage)).collect();
        // A crash is no fault of the stages that were done before it, but the last stage always answers for it.
        for judgement in judgements.iter_mut().rev().skip(1) {
            if let Some(pass) = self.passes_before_crash.iter().find(|(stage, _)| *stage == judgement.0) {
                *judgement = pass;
            }
        }
        // Nobody meant such a case to be run, so that it cannot be is not worth a word.
        let is_judged = |(_, judgement): &&(Stage, Judgement)| judgement.verdict != Verdict::BadTest;
        if self.is_for_front_end && judgements.iter().any(is_judged) {
            judgements.retain(is_judged);
        }
        judgements.into_iter().cloned().collect()
    }
}

fn written_stages(submission: &Submission) -> Vec<Stage> {
    Stage::ALL.into_iter().filter(|&stage| submission.has_written(stage)).collect()
}

/// The stages that the user has named, or else those that the compiler has written something for. For a compiler with
/// one output, the commonest comes first.
pub fn stages_of(
    compiler: &Compiler,
    attempts: &[&Attempt],
    language: Option<Language>,
) -> Result<Vec<Stage>, Failure> {
    let named = &compiler.stages;
    let count = |stage: Stage| attempts.iter().filter(|attempt| attempt.written.contains(&stage)).count();
    let mut written: Vec<Stage> = Stage::ALL.into_iter().filter(|&stage| count(stage) > 0).collect();
    if !named.is_empty() {
        // A valid program needs no `error.txt`, and a faulty one nothing else.
        let is_heard = |judgement: &Judgement| !matches!(judgement.verdict, Verdict::NoOutput | Verdict::Crash);
        let has_answered = attempts.iter().flat_map(|attempt| &attempt.judgements).any(|(_, each)| is_heard(each));
        if has_answered || written.iter().any(|stage| named.contains(stage) || *stage == Stage::Errors) {
            return Ok(named.clone());
        }
        written.clear();
    }
    if compiler.has_one_output() {
        written.sort_by_key(|&stage| std::cmp::Reverse(count(stage)));
    } else if written.is_empty()
        && named.is_empty()
        && attempts.iter().any(|attempt| attempt.has_error_file && attempt.submission.ending == Ending::Status(0))
    {
        written.push(Stage::Errors);
    }
    if written.is_empty() { stages_by_trial(compiler, attempts, language) } else { Ok(written) }
}

/// No case has had an answer. Another program tells whether that is their doing, or the command's.
fn stages_by_trial(
    compiler: &Compiler,
    attempts: &[&Attempt],
    language: Option<Language>,
) -> Result<Vec<Stage>, Failure> {
    let named_or = |found: Vec<Stage>| if compiler.stages.is_empty() { found } else { compiler.stages.clone() };
    // One that hangs or is killed has at least been started.
    let Some(first) =
        attempts.first().filter(|_| attempts.iter().all(|each| matches!(each.submission.ending, Ending::Status(_))))
    else {
        return Ok(named_or(vec![Stage::Mips]));
    };
    let mut options = GenerateOptions::default();
    options.lines = Some(TRIAL_LINES);
    if let Ok(trial) = random_entry(language, &options, compiler.seconds)
        && let Some(submission) = compiler.call(&trial.case, &trial.text)?
    {
        let written = written_stages(&submission);
        if written.iter().any(|stage| compiler.stages.is_empty() || compiler.stages.contains(stage)) {
            return Ok(named_or(written));
        }
    }
    Err(compiler.wrote_nothing(&first.submission))
}
