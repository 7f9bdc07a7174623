//! `test`: a compiler on many cases at once.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::thread;

use coursec::grading::{self, Stage};
use coursec::{GenerateOptions, Language};
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Test;
use super::cases::{self, Entry};
use super::compiler::Compiler;
use super::generate::{random_entry, write_case};
use super::interrupt::{self, INTERRUPTED};
use super::report::{self, Row};
use super::results::{Attempt, stages_of};
use super::shrinking::shrink_first_failures;
use crate::cli::{ERRORS_IN_INPUT, Failure, SUCCESS, Status, files, terminal};

pub fn test(mut arguments: Test, language: Option<Language>) -> Status {
    arguments.paths = files::expand_wildcards(arguments.paths);
    let compiler = Compiler::new(&arguments.calling, arguments.stage.clone())?;
    let entries = collect_entries(&arguments, &compiler, language)?;
    let jobs = arguments.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let attempts = try_all(&compiler, &entries, jobs)?;

    // After Ctrl-C, the cases that were tried are still reported.
    let tried: Vec<(&Entry, &Attempt)> =
        entries.iter().zip(&attempts).filter_map(|(entry, attempt)| Some((entry, attempt.get()?))).collect();
    if tried.is_empty() {
        return Ok(INTERRUPTED);
    }
    let all: Vec<&Attempt> = tried.iter().map(|&(_, attempt)| attempt).collect();
    let stages = stages_of(&compiler, &all, entries[0].case.edition())?;
    let mut rows = Vec::new();
    for (entry, attempt) in tried {
        rows.push(Row { entry, judgements: attempt.at(&compiler, &stages), shrunk: None, kept: None });
    }
    shrink_first_failures(&compiler, &mut rows)?;
    let keeping = arguments.keep.as_deref().map_or(Ok(()), |folder| keep(folder, &mut rows));

    terminal::print(report::render(&rows, arguments.format).as_bytes())?;
    keeping?;
    if interrupt::has_come() {
        terminal::complain(format!("stopped after {} of {} cases\n", rows.len(), entries.len()));
        return Ok(INTERRUPTED);
    }
    Ok(if rows.iter().any(|row| row.failure().is_some()) { ERRORS_IN_INPUT } else { SUCCESS })
}

fn collect_entries(
    arguments: &Test,
    compiler: &Compiler,
    mut language: Option<Language>,
) -> Result<Vec<Entry>, Failure> {
    let mut entries = Vec::new();
    for path in &arguments.paths {
        entries.extend(cases::find(path, language, compiler.seconds)?);
    }
    if language.is_none_or(|language| language.name() == "sysy") {
        let mut cases: Vec<_> = entries.iter_mut().map(|entry| &mut entry.case).collect();
        if let Some(edition) = grading::likeliest_edition(&mut cases, !compiler.has_one_output()) {
            terminal::complain(format!("note: the cases are taken as {}; --lang names another\n", edition.name()));
            language = Some(edition);
        }
    }
    let mut options = GenerateOptions::default();
    for number in 0..arguments.random.unwrap_or(0) {
        options.seed = arguments.seed.wrapping_add(number.into());
        options.faulty = compiler.stages.contains(&Stage::Errors) && options.seed % 2 == 1;
        entries.push(random_entry(language, &options, compiler.seconds)?);
    }
    Ok(entries)
}

/// Each job takes the next case that nobody has. A case that Ctrl-C came before gets no attempt.
fn try_all(compiler: &Compiler, entries: &[Entry], jobs: usize) -> Result<Vec<OnceLock<Attempt>>, Failure> {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {msg}").expect("the template is valid");
    let bar = ProgressBar::new(entries.len() as u64).with_style(style);
    let attempts: Vec<OnceLock<Attempt>> = entries.iter().map(|_| OnceLock::new()).collect();
    let (next, failing) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let trouble = Mutex::new(None);
    let work = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let Some(entry) = entries.get(index) else { return };
        match Attempt::of(compiler, &entry.case, &entry.text) {
            Ok(Some(attempt)) => {
                if attempt.seems_to_fail() {
                    bar.set_message(format!("{} failing", failing.fetch_add(1, Ordering::Relaxed) + 1));
                }
                _ = attempts[index].set(attempt);
                bar.inc(1);
            }
            Ok(None) => return,
            Err(failure) => {
                next.store(entries.len(), Ordering::Relaxed);
                *trouble.lock().expect("no job panics with it") = Some(failure);
            }
        }
    };
    bar.tick();
    thread::scope(|scope| {
        for _ in 0..jobs.min(entries.len()) {
            scope.spawn(work);
        }
    });
    bar.finish_and_clear();
    trouble.into_inner().expect("no job panics with it").map_or(Ok(attempts), Err)
}

fn keep(folder: &Path, rows: &mut [Row]) -> Result<(), Failure> {
    for row in rows {
        let Some(shrunk) = &row.shrunk else { continue };
        files::create_folder(folder)?;
        row.kept = Some(write_case(&folder.join(format!("{}-small", row.entry.name)), &shrunk.case)?);
    }
    Ok(())
}
