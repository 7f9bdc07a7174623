//! Decides whether a smaller program is still a fair test, without which a failure would prove nothing.
//!
//! It must be as valid as the given one: no new warning, no overflow unless that had one, nothing else that a course's
//! tests never do, and a strict run to its end. A faulty program keeps some of its errors, and gains none.

use std::rc::Rc;

use super::draft::Draft;
use super::parts::Parts;
use crate::driver::analyse;
use crate::grading::Case;
use crate::grading::reference::{Capture, limited_to};
use crate::hir::{ExprKind, Program};
use crate::lang::Goal;
use crate::strict::Observations;
use crate::{Diagnostic, Engine, Options, Problem, Source};

/// An edit may make a loop endless. One that takes this much longer than the program before it is taken to have.
const SPARE_STEPS: u64 = 5_000;
const GROWTH_OF_STEPS: u64 = 2;
const MOST_OUTPUT_BYTES: usize = 1 << 20;

/// A program that is a fair test, with what its run showed.
#[derive(Clone)]
pub struct Fair {
    pub draft: Draft,
    pub output: Vec<u8>,
    pub observations: Rc<Observations>,
}

/// What the given program does that a smaller one may do too.
pub struct Fairness<'a> {
    case: &'a Case,
    options: Options,
    /// Each error's letter, and where it is.
    errors: Vec<(Option<char>, u32)>,
    warnings: Vec<Problem>,
    liberties: usize,
    overflows: bool,
    status: u8,
}

/// A division by a constant 0 is one of them even where it never runs, since a compiler may work it out.
fn liberties_of(program: &Program) -> usize {
    let divides_by_zero = |kind: &ExprKind| match *kind {
        ExprKind::Binary(op, _, divisor) => op.is_division() && program.number(divisor) == Some(0),
        _ => false,
    };
    program.liberties + program.exprs.values().filter(|expr| divides_by_zero(&expr.kind)).count()
}

impl<'a> Fairness<'a> {
    pub fn of(case: &'a Case) -> Result<(Fairness<'a>, Fair), String> {
        // An edition that was only inferred could change as the program shrinks.
        let options = Options { language: case.edition(), ..Options::default() };
        let loaded = crate::load(&case.source, Engine::Strict, &options);
        let (errors, warnings): (Vec<_>, Vec<_>) = loaded.diagnostics.into_iter().partition(Diagnostic::is_error);
        let mut fairness = Fairness {
            case,
            options,
            errors: errors.iter().map(|error| (error.letter, error.span.start)).collect(),
            warnings: warnings.iter().map(Diagnostic::problem).collect(),
            liberties: loaded.value.as_ref().and_then(|loaded| loaded.program()).map_or(0, liberties_of),
            overflows: false,
            status: 0,
        };
        let mut steps = 0;
        if errors.iter().all(|error| error.letter.is_none()) {
            (_, fairness.status) = case.behaviour()?;
            let observations = &case.reference().observations;
            (steps, fairness.overflows) = (observations.steps, observations.has_overflowed);
        }
        let first = fairness.check_within(Draft::new(case.source.text(), &case.input), steps + SPARE_STEPS);
        Ok((
            fairness,
            first.ok_or("it runs too long or prints too much, or its errors are not as in the course's tests")?,
        ))
    }

    fn source_of(&self, draft: &Draft) -> Source {
        self.case.source.with_text(draft.text.clone())
    }

    pub fn case_of(&self, draft: &Draft) -> Case {
        Case::new(self.source_of(draft), self.options.language, draft.input.clone(), self.case.seconds)
    }

    pub fn parse(&self, draft: &Draft) -> Parts {
        let analysis = analyse(&self.source_of(draft), &self.options, Goal::Record);
        Parts::new(&analysis.events, self.options.language.expect("a fair program has one").syntax().productions)
    }

    pub fn check(&self, draft: Draft, before: &Fair) -> Option<Fair> {
        // The courses' tests never double a sign, and C would read that as another operator.
        let gains = |sign: &str| draft.text.matches(sign).count() > before.draft.text.matches(sign).count();
        if gains("--") || gains("++") || gains("!!") {
            return None;
        }
        self.check_within(draft, GROWTH_OF_STEPS * before.observations.steps + SPARE_STEPS)
    }

    fn check_within(&self, draft: Draft, steps: u64) -> Option<Fair> {
        let source = self.source_of(&draft);
        let loaded = crate::load(&source, Engine::Strict, &self.options);
        let (errors, warnings): (Vec<_>, Vec<_>) = loaded.diagnostics.into_iter().partition(Diagnostic::is_error);
        if !warnings.iter().all(|warning| self.warnings.contains(&warning.problem())) {
            return None;
        }
        let mut observations = Observations::with_values();
        let mut output = Capture::up_to(MOST_OUTPUT_BYTES);
        if let Some(program) = loaded.value {
            let run =
                program.run_observed(&mut &draft.input[..], &mut output, limited_to(steps), &mut observations).ok()?;
            let keeps_status = run.status == self.status || run.status == 0 || self.options.language?.year().is_none();
            let takes_liberties = liberties_of(program.program()?) > self.liberties;
            let starts_to_overflow = observations.has_overflowed && !self.overflows;
            if run.fault.is_some() || !keeps_status || takes_liberties || starts_to_overflow {
                return None;
            }
        } else if !self.were_all_there(&errors, &draft, &source) {
            return None;
        }
        Some(Fair { draft, output: output.bytes, observations: Rc::new(observations) })
    }

    /// Whether each error is one that the given program had on the same line, and no two have come to share a line.
    fn were_all_there(&self, errors: &[Diagnostic], draft: &Draft, source: &Source) -> bool {
        let given = &self.case.source;
        let mut lines: Vec<(u32, u32)> = Vec::new();
        for error in errors {
            let Some(&origin) = draft.origins.get(error.span.start as usize) else { return false };
            let (line, old_line) = (source.line_of(error.span.start), given.line_of(origin));
            let was_there =
                self.errors.iter().any(|&(letter, at)| letter == error.letter && given.line_of(at) == old_line);
            let has_joined = lines.iter().any(|&(other, old)| other == line && old != old_line);
            if error.letter.is_none() || !was_there || has_joined {
                return false;
            }
            lines.push((line, old_line));
        }
        errors.len() <= self.errors.len()
    }
}
