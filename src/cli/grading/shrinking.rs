//! Which failures `test` shrinks, and how many calls of the compiler it spends on them.

use std::collections::BTreeSet;

use coursec::grading::{Judgement, Stage, Verdict};

use super::compiler::Compiler;
use super::interrupt;
use super::reduce::shrink;
use super::report::Row;
use crate::cli::Failure;

/// At most so many failures are shrunk, and each gets at most so many calls of the compiler.
const MOST_SHRUNK: usize = 3;
const CALLS_TO_SHRINK: usize = 250;
/// Together they get the calls of one, or this many for each random program: who asks for more will wait longer.
const CALLS_FOR_EACH_PROGRAM: usize = 5;
/// With fewer calls left, a program would stay too long to be of use.
const FEWEST_CALLS_TO_BEGIN: usize = 120;

/// The first random failure of each kind is shrunk before a second of any.
pub fn shrink_first_failures(compiler: &Compiler, rows: &mut [Row]) -> Result<(), Failure> {
    let programs = rows.iter().filter(|row| row.entry.seed.is_some()).count();
    let mut calls_left = CALLS_TO_SHRINK.max(programs * CALLS_FOR_EACH_PROGRAM);
    let mut kinds = Vec::new();
    let mut queue = Vec::new();
    let harmless = harmless_failures(rows);
    for row in rows.iter_mut().filter(|row| row.entry.seed.is_some()) {
        let Some(failure) = failure_to_shrink(row, &harmless) else { continue };
        let kind = failure.1.kind();
        queue.push((kinds.iter().filter(|&&earlier| earlier == kind).count(), row, failure));
        kinds.push(kind);
    }
    queue.sort_by_key(|&(earlier_of_its_kind, ..)| earlier_of_its_kind);

    let mut texts = Vec::new();
    for (_, row, failure) in queue.into_iter().take(MOST_SHRUNK) {
        if calls_left < FEWEST_CALLS_TO_BEGIN || interrupt::has_come() {
            break;
        }
        let calls = calls_left.min(CALLS_TO_SHRINK);
        let Ok(shrunk) = shrink(compiler, &row.entry.case, &failure, calls, |_| Ok(()))? else { continue };
        calls_left -= shrunk.calls;
        // One bug often leads to the very same program.
        let text = shrunk.case.source.text().to_owned();
        if !texts.contains(&text) {
            texts.push(text);
            row.shrunk = Some(shrunk);
        }
    }
    Ok(())
}

/// Each pair of a stage and a later one that has passed where the first failed, and so does not build on it.
fn harmless_failures(rows: &[Row]) -> BTreeSet<(Stage, Stage)> {
    let mut pairs = BTreeSet::new();
    for row in rows {
        for failure in row.all().filter(|judgement| judgement.verdict.is_failure()) {
            let passes = row.all().filter(|judgement| judgement.verdict == Verdict::Pass);
            pairs.extend(passes.map(|pass| (failure.stage, pass.stage)));
        }
    }
    pairs
}

/// The last failure that the earlier ones do not explain. So LLVM IR that is never valid hides no bug in the MIPS code.
fn failure_to_shrink(row: &Row, harmless: &BTreeSet<(Stage, Stage)>) -> Option<(Stage, Judgement)> {
    let failures: Vec<_> = row.judgements.iter().filter(|(_, judgement)| judgement.verdict.is_failure()).collect();
    let is_unexplained = |&index: &usize| {
        failures[..index].iter().all(|(_, earlier)| harmless.contains(&(earlier.stage, failures[index].1.stage)))
    };
    (0..failures.len()).rfind(is_unexplained).map(|index| failures[index].clone())
}
