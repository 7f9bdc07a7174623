//! The verdict on what a compiler made of one test, at one stage. `code.rs` has that on code which has to be run.

use serde_json::Value;

use super::difference::{Difference, excerpt, lines_of};
use super::{Case, Judgement, Stage, Submission, Verdict};
use crate::{Format, Phase};

/// From this year, a compiler reports only the errors that its last stage can see.
const FIRST_YEAR_WITH_ERRORS_BY_STAGE: u16 = 2024;
const PHASES: [Phase; 3] = [Phase::Lex, Phase::Syntax, Phase::Semantics];
/// How much of a line of the source or of a message is quoted.
const QUOTED_CHARACTERS: usize = 120;

/// The courses' tests have at most one error a line. Where a line has more, any of them will do, in any order.
fn covers(found: &[String], expected: &[String]) -> bool {
    let lines = |errors: &[String]| {
        let mut lines: Vec<String> =
            errors.iter().filter_map(|error| Some(error.split_once(' ')?.0.to_owned())).collect();
        lines.dedup();
        lines
    };
    let count = |errors: &[String], error: &String| errors.iter().filter(|&other| other == error).count();
    lines(found) == lines(expected) && found.iter().all(|error| count(found, error) <= count(expected, error))
}

impl Case {
    /// Where the program has errors that a compiler at this stage must report, those are judged in its place.
    pub fn judge(&self, stage: Stage, submission: &Submission) -> Judgement {
        let is_by_stage = self.year().is_some_and(|year| year >= FIRST_YEAR_WITH_ERRORS_BY_STAGE);
        let phase = if is_by_stage || self.year().is_none() { stage.phase() } else { Phase::Semantics };
        let errors = self.errors_until(phase);
        let has_letters = errors.iter().any(|error| error.letter.is_some());
        // A compiler that goes further than this stage finds more.
        let has_found_more = submission.has_written(Stage::Errors) && self.is_faulty();
        let stage = if has_letters || has_found_more { Stage::Errors } else { stage };

        let is_unfair = !errors.is_empty() && !has_letters && !self.is_excused_at(stage);
        let judgement = if let Some(verdict) = submission.failure() {
            let detail = format!("the compiler {}", submission.describe_ending());
            Judgement { is_of_process: true, ..self.verdict(stage, verdict, detail, None) }
        } else if stage == Stage::Errors {
            self.judge_errors(phase, submission)
        } else if matches!(stage, Stage::Tokens | Stage::Syntax | Stage::Symbols) {
            self.judge_dump(stage, submission)
        } else {
            self.judge_code(stage, submission)
        };
        if is_unfair && (judgement.verdict != Verdict::Pass || self.answer.is_none()) {
            self.bad_test(stage)
        } else {
            judgement
        }
    }

    /// A fault that the course has no letter for does not stop its dumps.
    fn is_excused_at(&self, stage: Stage) -> bool {
        self.year().is_some() && self.dump(stage, Format::Text).is_some()
    }

    pub(super) fn verdict(&self, stage: Stage, verdict: Verdict, detail: String, line: Option<u32>) -> Judgement {
        let quoted = line.and_then(|line| {
            let text = self.source.text().lines().nth((line as usize).checked_sub(1)?)?;
            Some((line, excerpt(text.trim(), 0, QUOTED_CHARACTERS)))
        });
        Judgement { stage, verdict, detail, line: quoted, cost: None, is_of_process: false }
    }

    pub(super) fn pass(&self, stage: Stage) -> Judgement {
        self.verdict(stage, Verdict::Pass, String::new(), None)
    }

    pub(super) fn bad_test(&self, stage: Stage) -> Judgement {
        let line = self.reference().flaw.as_ref().and_then(|flaw| flaw.line);
        self.verdict(stage, Verdict::BadTest, self.behaviour().err().unwrap_or_default(), line)
    }

    pub(super) fn no_output(&self, stage: Stage, submission: &Submission) -> Judgement {
        let what = if stage == Stage::Pcode { "result" } else { stage.name() };
        let detail = match submission.file(Stage::Errors).and_then(|(_, bytes)| lines_of(bytes).into_iter().next()) {
            Some(first) => {
                format!("the compiler reported `{}` in a valid program", excerpt(&first, 0, QUOTED_CHARACTERS))
            }
            None if submission.complaint.is_empty() => format!("the compiler wrote no {what}"),
            None => format!("the compiler wrote no {what}, and {}", submission.describe_ending()),
        };
        self.verdict(stage, Verdict::NoOutput, detail, None)
    }

    fn judge_errors(&self, phase: Phase, submission: &Submission) -> Judgement {
        let found = submission.file(Stage::Errors).map(|(_, bytes)| lines_of(bytes)).unwrap_or_default();
        let own: Vec<_> = PHASES.into_iter().map(|phase| self.error_lines(phase)).collect();
        let first = PHASES.iter().position(|&each| each == phase).expect("it is one of them");
        // A given answer that is one of coursec's own lists says only which stage the course wrote it for.
        let given = self.given_for(Stage::Errors).filter(|given| !own.contains(given));
        let accepted = if let Some(given) = &given { std::slice::from_ref(given) } else { &own[first..] };
        if accepted.iter().any(|expected| *expected == found || given.is_none() && covers(&found, expected)) {
            return self.pass(Stage::Errors);
        }
        // The compiler has gone as far as the first phase that finds as many errors as it did.
        let expected =
            accepted.iter().find(|lines| lines.len() >= found.len()).or(accepted.last()).expect("there is one");
        let difference = Difference::between(expected, &found).expect("they are not the same");
        let line_of = |entry: &Option<String>| entry.as_ref()?.split(' ').next()?.parse::<u32>().ok();
        let line = [line_of(&difference.expected), line_of(&difference.found)].into_iter().flatten().min();

        let mut detail = difference.describe("error.txt");
        let errors = self.errors_until(Phase::Semantics);
        if let Some(error) = errors.iter().find(|error| Some(self.source.line_of(error.span.start)) == line) {
            detail += &format!(" ({})", excerpt(error.message(), 0, QUOTED_CHARACTERS));
        }
        let verdict = if submission.file(Stage::Errors).is_some() { Verdict::Wrong } else { Verdict::NoOutput };
        self.verdict(Stage::Errors, verdict, detail, line)
    }

    fn judge_dump(&self, stage: Stage, submission: &Submission) -> Judgement {
        let own = || self.dump(stage, Format::Text).map(|text| lines_of(text.as_bytes()));
        let Some(expected) = self.given_for(stage).or_else(own) else { return self.bad_test(stage) };
        let Some((name, bytes)) = submission.file(stage) else { return self.no_output(stage, submission) };
        let Some(difference) = Difference::between(&expected, &lines_of(bytes)) else { return self.pass(stage) };
        if !submission.has_written(stage) {
            return self.no_output(stage, submission);
        }
        let line = self.line_behind(stage, &expected, difference.row);
        self.verdict(stage, Verdict::Wrong, difference.describe(name), line)
    }

    /// The line of the source that a row of one of the course's dumps is about.
    fn line_behind(&self, stage: Stage, rows: &[String], row: usize) -> Option<u32> {
        self.year()?;
        let (table, index) = match stage {
            // A nonterminal is about the token before it.
            Stage::Syntax => {
                let tokens = rows.iter().take(row + 1).filter(|row| !row.starts_with('<')).count();
                (Stage::Tokens, tokens.saturating_sub(1))
            }
            _ => (stage, row),
        };
        let table: Value = serde_json::from_str(&self.dump(table, Format::Json)?).ok()?;
        let entries = table.as_array()?;
        Some(entries.get(index).or(entries.last())?["line"].as_u64()? as u32)
    }
}
