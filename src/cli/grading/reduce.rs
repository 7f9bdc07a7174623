//! `reduce`, and the shrinking of `test`.

use std::time::Duration;

use coursec::Language;
use coursec::grading::{self, Case, Judgement, Stage};
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Reduce;
use super::compiler::Compiler;
use super::interrupt::{self, INTERRUPTED};
use super::results::{Attempt, stages_of};
use super::{cases, report};
use crate::cli::{ERRORS_IN_INPUT, Failure, SUCCESS, Status, files, terminal};

const TICK: Duration = Duration::from_millis(120);

/// The smallest program that was found, and how the compiler fails it.
pub struct Shrunk {
    pub case: Case,
    pub judgement: Judgement,
    pub calls: usize,
    pub is_finished: bool,
}

/// `asked` is the stage at which the compiler got `failure`. The inner error says why the case cannot be shrunk.
pub fn shrink(
    compiler: &Compiler,
    case: &Case,
    (asked, failure): &(Stage, Judgement),
    most_calls: usize,
    mut on_progress: impl FnMut(&Case) -> Result<(), Failure>,
) -> Result<Result<Shrunk, String>, Failure> {
    let style = ProgressStyle::with_template("{spinner} shrinking {prefix}: {msg} lines after {pos} calls");
    let spinner = ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
    spinner.set_prefix(report::printable(case.source.name()));
    spinner.set_message(case.source.text().lines().count().to_string());
    spinner.enable_steady_tick(TICK);

    let mut judgement = failure.clone();
    let mut try_smaller = |smaller: &Case| {
        let Some(submission) = compiler.call_to_shrink(smaller)? else { return Ok(None) };
        spinner.inc(1);
        let found = smaller.judge(*asked, &submission);
        let fails_alike = found.kind() == failure.kind();
        if fails_alike {
            judgement = found;
            spinner.set_message(smaller.source.text().lines().count().to_string());
            on_progress(smaller)?;
        }
        Ok(Some(fails_alike))
    };
    let mut trouble: Option<Failure> = None;
    let reduced = grading::reduce(case, most_calls, &mut |smaller| {
        try_smaller(smaller).unwrap_or_else(|failure| {
            trouble = Some(failure);
            None
        })
    });
    spinner.finish_and_clear();
    if let Some(failure) = trouble {
        return Err(failure);
    }
    Ok(reduced.map(|reduced| Shrunk {
        case: reduced.case,
        judgement,
        calls: reduced.calls,
        is_finished: reduced.is_finished,
    }))
}

pub fn reduce(arguments: Reduce, language: Option<Language>) -> Status {
    let Reduce { file, calling, stage, input, max_calls, output } = arguments;
    let compiler = Compiler::new(&calling, stage.into_iter().collect())?;
    let mut entry = cases::single(&file, language, compiler.seconds)?;
    // A smaller program has no answer but coursec's.
    (entry.case.answer, entry.case.status) = (None, None);
    if let Some(input) = &input {
        entry.case.input = cases::without_mark(files::read_data(input)?);
    }
    files::refuse_to_overwrite(&output, [Some(&*file), input.as_deref()].into_iter().flatten())?;

    let case = &entry.case;
    let Some(attempt) = Attempt::of(&compiler, case, &entry.text)? else { return Ok(INTERRUPTED) };
    let judgements = attempt.at(&compiler, &stages_of(&compiler, &[&attempt], case.edition())?);
    let Some(failure) = judgements.iter().find(|(_, judgement)| judgement.verdict.is_failure()) else {
        let why = match judgements.iter().find(|(_, judgement)| !judgement.detail.is_empty()) {
            Some((_, bad)) => format!("it is no fair test\n{}", report::describe(bad)),
            None => "the compiler passes it\n".to_owned(),
        };
        terminal::complain(format!("error: there is nothing to shrink in {}: {why}", entry.name));
        return Ok(ERRORS_IN_INPUT);
    };

    // The file is kept up to date, so that Ctrl-C loses nothing. The input stays whole, as the user has it.
    let is_stream = files::is_standard_stream(&output);
    let save =
        |smaller: &Case| if is_stream { Ok(()) } else { files::write(&output, smaller.source.text().as_bytes()) };
    let shrunk = match shrink(&compiler, case, failure, max_calls.get() - 1, save)? {
        Ok(shrunk) => shrunk,
        Err(why) => {
            terminal::complain(format!("error: {} cannot be shrunk: {why}\n", entry.name));
            return Ok(ERRORS_IN_INPUT);
        }
    };
    let is_unchanged = shrunk.case.source.text() == case.source.text();
    files::write(&output, if is_unchanged { &entry.text } else { shrunk.case.source.text().as_bytes() })?;

    let [before, after] = [case, &shrunk.case].map(|case| case.source.text().lines().count());
    let mut summary = format!("{before} lines shrunk to {after} in {} calls of the compiler\n", shrunk.calls + 1);
    summary += &report::describe(&shrunk.judgement);
    if is_unchanged && entry.text != case.source.text().as_bytes() {
        summary +=
            "note: the failure may come of the file's line ends or its encoding, which smaller ones do not keep\n";
    } else if !shrunk.is_finished {
        summary += "note: it was stopped early, so reducing the result may shrink it further\n";
    }
    terminal::complain(summary);
    Ok(if interrupt::has_come() { INTERRUPTED } else { SUCCESS })
}
