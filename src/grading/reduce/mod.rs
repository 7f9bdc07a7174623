//! Shrinks a program that a compiler fails: hierarchical delta debugging, on the parse tree of any language.
//!
//! Checking and running a program here takes a millisecond, and a call of the compiler hundreds. So edits are first
//! tried on coursec alone, and only those that leave a fair test count. Several such edits are then chained, and the
//! compiler is asked about the last. If it still fails, all are kept and the next chain is twice as long. Otherwise a
//! binary search finds the edit that lost the failure, and that one is not made again.

mod draft;
mod edits;
mod fairness;
mod parts;
mod wording;

use rustc_hash::FxHashSet;

use self::draft::{Draft, Key};
use self::edits::Pass;
use self::fairness::{Fair, Fairness};
use super::Case;

/// Coarse edits come first, since each statement that goes takes many finer ones with it.
const PASSES: [Pass; 7] =
    [Pass::Comments, Pass::Statements, Pass::Nesting, Pass::Values, Pass::Expressions, Pass::Texts, Pass::Numbers];

pub struct Reduced {
    pub case: Case,
    pub calls: usize,
    /// Whether it ran out of edits, and not out of calls.
    pub is_finished: bool,
}

/// Asks the compiler whether it fails a case in the way that is wanted. `None` ends the search.
type Oracle<'a> = &'a mut dyn FnMut(&Case) -> Option<bool>;

/// The compiler must not be asked again.
struct OutOfCalls;

struct Search<'a> {
    fairness: Fairness<'a>,
    still_fails: Oracle<'a>,
    best: Fair,
    calls: usize,
    most_calls: usize,
    /// The edits that lost the failure, and the programs that they gave.
    rejected: FxHashSet<Key>,
    passing: FxHashSet<String>,
}

/// The error says why the case cannot be shrunk at all.
pub fn reduce(case: &Case, most_calls: usize, still_fails: Oracle) -> Result<Reduced, String> {
    let (fairness, best) = Fairness::of(case)?;
    let (rejected, passing) = Default::default();
    let mut search = Search { fairness, still_fails, best, calls: 0, most_calls, rejected, passing };
    let is_finished = search.run().is_ok();
    Ok(Reduced { case: search.fairness.case_of(&search.best.draft), calls: search.calls, is_finished })
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), OutOfCalls> {
        self.run_passes()?;
        self.drop_unread_input()?;
        self.run_pass(Pass::Names)?;
        // An edit that lost the failure early on may be harmless now.
        loop {
            self.rejected.clear();
            if !self.run_passes()? {
                return self.drop_unread_input();
            }
        }
    }

    /// Goes back to the coarsest pass whenever a finer one has made a change. Returns whether any did.
    fn run_passes(&mut self) -> Result<bool, OutOfCalls> {
        let mut has_changed = false;
        let mut next = 0;
        while let Some(&pass) = PASSES.get(next) {
            if self.run_pass(pass)? {
                has_changed = true;
                next = 0;
            } else {
                next += 1;
            }
        }
        Ok(has_changed)
    }

    fn run_pass(&mut self, pass: Pass) -> Result<bool, OutOfCalls> {
        let mut has_changed = false;
        let mut unfair = FxHashSet::default();
        let mut length = pass.first_chain_length();
        loop {
            let chain = self.chain(pass, length, &mut unfair);
            if chain.is_empty() {
                return Ok(has_changed);
            }
            let kept = self.longest_failing_start(&chain)?;
            has_changed |= kept > 0;
            if let Some((lost_it, _)) = chain.get(kept) {
                self.rejected.insert(*lost_it);
                length = (length / 4 + kept / 2).max(1);
            } else {
                length *= 2;
            }
        }
    }

    /// Up to `length` fair programs, each one edit from the one before it.
    fn chain(&self, pass: Pass, length: usize, unfair: &mut FxHashSet<Key>) -> Vec<(Key, Fair)> {
        let mut chain: Vec<(Key, Fair)> = Vec::new();
        while chain.len() < length {
            let last = chain.last().map_or(&self.best, |(_, fair)| fair);
            let Some(next) = self.next_edit(pass, last, unfair) else { break };
            chain.push(next);
        }
        chain
    }

    fn next_edit(&self, pass: Pass, program: &Fair, unfair: &mut FxHashSet<Key>) -> Option<(Key, Fair)> {
        for edit in pass.edits(program, &self.fairness.parse(&program.draft)) {
            let key = program.draft.key_of(&edit);
            if self.rejected.contains(&key) || unfair.contains(&key) {
                continue;
            }
            let edited = program.draft.edited(&edit);
            if !self.passing.contains(&edited.text)
                && let Some(fair) = self.fairness.check(edited, program)
            {
                return Some((key, fair));
            }
            unfair.insert(key);
        }
        None
    }

    /// How many of a chain's edits keep the failure. The program that they give becomes the best.
    fn longest_failing_start(&mut self, chain: &[(Key, Fair)]) -> Result<usize, OutOfCalls> {
        let (mut failing, mut passing) = (0, chain.len() + 1);
        let mut tried = chain.len();
        while failing + 1 < passing {
            let (_, program) = &chain[tried - 1];
            if self.try_program(program)? {
                failing = tried;
            } else {
                passing = tried;
            }
            tried = failing.midpoint(passing);
        }
        Ok(failing)
    }

    fn try_program(&mut self, program: &Fair) -> Result<bool, OutOfCalls> {
        if self.calls == self.most_calls {
            return Err(OutOfCalls);
        }
        self.calls += 1;
        let fails = (self.still_fails)(&self.fairness.case_of(&program.draft)).ok_or(OutOfCalls)?;
        if fails {
            self.best = program.clone();
        } else {
            self.passing.insert(program.draft.text.clone());
        }
        Ok(fails)
    }

    /// Keeps the fewest lines of the input with which the program prints the same.
    fn drop_unread_input(&mut self) -> Result<(), OutOfCalls> {
        let lines: Vec<&[u8]> = self.best.draft.input.split_inclusive(|&byte| byte == b'\n').collect();
        let with_lines = |count: usize| {
            let draft = Draft { input: lines[..count].concat(), ..self.best.draft.clone() };
            self.fairness.check(draft, &self.best).filter(|fair| fair.output == self.best.output)
        };
        let counts: Vec<usize> = (0..lines.len()).collect();
        let needed = counts.partition_point(|&count| with_lines(count).is_none());
        if needed < lines.len()
            && let Some(shorter) = with_lines(needed)
        {
            self.try_program(&shorter)?;
        }
        Ok(())
    }
}
