//! One test: a program, its input, and perhaps the course's answer.

use std::sync::OnceLock;

use super::reference::{Reference, TOO_LONG};
use crate::driver::analyse;
use crate::lang::Goal;
use crate::{Diagnostic, Language, Options, Phase, Source};

/// How many instructions the simulator is taken to run in a second, so that a limit in seconds gives the same verdict
/// on every machine.
const INSTRUCTIONS_IN_A_SECOND: f64 = 1e8;

pub struct Case {
    pub source: Source,
    /// Without one, the source tells.
    pub language: Option<Language>,
    pub input: Vec<u8>,
    /// The file that came with it, for whichever stage that is.
    pub answer: Option<Vec<u8>>,
    /// Whether the answer's last line may be the exit status, as in the national contest's.
    pub answer_may_end_in_status: bool,
    /// The exit status, if it came in a file of its own.
    pub status: Option<u8>,
    /// How long the program's code may run.
    pub seconds: f64,
    reference: OnceLock<Reference>,
}

impl Case {
    pub fn new(source: Source, language: Option<Language>, input: Vec<u8>, seconds: f64) -> Case {
        Case {
            source,
            language,
            input,
            answer: None,
            answer_may_end_in_status: false,
            status: None,
            seconds,
            reference: OnceLock::new(),
        }
    }

    pub(super) fn options(&self) -> Options {
        Options { language: self.language, ..Options::default() }
    }

    /// For the SysY of Beihang's course.
    pub fn year(&self) -> Option<u16> {
        crate::course_year(&self.source, &self.options())
    }

    /// Its language, and for SysY the very edition.
    pub fn edition(&self) -> Option<Language> {
        let language = crate::language_of(&self.source, &self.options())?;
        if language.name() != "sysy" {
            return Some(language);
        }
        match self.year() {
            Some(year) => Language::all().find(|edition| edition.year() == Some(year)),
            None => "sysy-national".parse().ok(),
        }
    }

    pub(super) fn errors_until(&self, phase: Phase) -> Vec<Diagnostic> {
        let mut diagnostics = analyse(&self.source, &self.options(), Goal::Reach(phase)).diagnostics.finish();
        diagnostics.retain(Diagnostic::is_error);
        diagnostics
    }

    pub fn is_faulty(&self) -> bool {
        !self.errors_until(Phase::Semantics).is_empty()
    }

    pub(super) fn reference(&self) -> &Reference {
        self.reference.get_or_init(|| Reference::of(self))
    }

    /// What the program prints and its exit status, or else why nobody can tell.
    pub fn behaviour(&self) -> Result<(&[u8], u8), String> {
        match self.reference() {
            Reference { flaw: Some(flaw), .. } => Err(flaw.message.clone()),
            Reference { behaviour: Some(behaviour), .. } => Ok((&behaviour.output, behaviour.status)),
            _ => Err(TOO_LONG.to_owned()),
        }
    }

    pub(super) fn most_instructions(&self) -> u64 {
        (self.seconds * INSTRUCTIONS_IN_A_SECOND) as u64
    }
}
