//! What a stage has to say about the input.

use std::sync::Arc;

use super::{Problem, Source, Span};
use crate::limits;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// An error or a warning about a place in the input. [`render`](crate::render) prints it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) problem: Problem,
    /// The letter by which the SysY course knows this error.
    pub(crate) letter: Option<char>,
    pub(crate) span: Span,
    /// Where a compiler that reads from left to right would have noticed it, if that is after `span`.
    pub(crate) noticed_at: Option<u32>,
    /// Whether it is about the file as a whole, so that `span` means nothing.
    pub(crate) is_general: bool,
    pub(crate) message: String,
    pub(crate) related: Option<(Span, String)>,
    pub(crate) help: Option<String>,
    /// For one in an included file. `span` is then the `#include` that led there, and `related` is in that file too.
    pub(crate) included: Option<Included>,
}

/// A place in an included file.
#[derive(Clone, Debug)]
pub struct Included {
    pub file: Arc<Source>,
    pub span: Span,
}

/// A stretch of a source. Lines and characters count from 1, and the end is exclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The line of the first character.
    pub line: u32,
    /// Its place in that line.
    pub column: u32,
    /// The line of the end.
    pub end_line: u32,
    /// The place after the last character.
    pub end_column: u32,
}

impl Diagnostic {
    /// Whether this stops the file from being compiled.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// What kind of diagnostic this is.
    pub fn problem(&self) -> Problem {
        self.problem
    }

    /// The same as a stable name, such as `undeclared`.
    pub fn code(&self) -> &str {
        self.problem.code()
    }

    /// Where it is in the source that it was reported for. `None` if it is about the file as a whole. For one in
    /// an included file, it is the `#include`.
    pub fn position(&self, source: &Source) -> Option<Position> {
        // A span that is not in the text was reported for another source.
        if self.is_general || source.text().get(self.span.range()).is_none() {
            return None;
        }
        let (line, column) = source.position(self.span.start);
        let (end_line, end_column) = source.position(self.span.end);
        Some(Position { line, column, end_line, end_column })
    }

    /// What is wrong, in a sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn related(&mut self, span: Span, remark: impl Into<String>) -> &mut Diagnostic {
        self.related = Some((span, remark.into()));
        self
    }

    pub(crate) fn help(&mut self, help: impl Into<String>) -> &mut Diagnostic {
        self.help = Some(help.into());
        self
    }

    /// The file and the span that it is really about.
    pub(crate) fn place<'a>(&'a self, source: &'a Source) -> (&'a Source, Span) {
        match &self.included {
            Some(Included { file, span }) => (file, *span),
            None => (source, self.span),
        }
    }

    /// Ends a chain of calls where the caller has nothing to give.
    pub(crate) fn none<T>(&self) -> Option<T> {
        None
    }

    pub(crate) fn suggest(&mut self, name: Option<&str>) -> &mut Diagnostic {
        self.help = name.map(|name| format!("did you mean `{name}`?"));
        self
    }
}

/// Collects the diagnostics of one run, and drops those past the limit.
#[derive(Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    /// Stands in for a dropped diagnostic, so that callers can finish it as usual.
    dropped: Option<Diagnostic>,
}

impl Diagnostics {
    pub fn error(&mut self, problem: Problem, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.errors += 1;
        self.add(Severity::Error, problem, span, message.into(), self.errors)
    }

    pub fn warning(&mut self, problem: Problem, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.warnings += 1;
        self.add(Severity::Warning, problem, span, message.into(), self.warnings)
    }

    pub fn note(&mut self, problem: Problem, message: impl Into<String>) {
        let note = self.add(Severity::Note, problem, Span::default(), message.into(), 0);
        note.is_general = true;
    }

    pub fn error_on_file(&mut self, problem: Problem, message: impl Into<String>) -> &mut Diagnostic {
        let error = self.error(problem, Span::default(), message);
        error.is_general = true;
        error
    }

    pub fn warning_on_file(&mut self, problem: Problem, message: impl Into<String>) -> &mut Diagnostic {
        let warning = self.warning(problem, Span::default(), message);
        warning.is_general = true;
        warning
    }

    fn add(
        &mut self,
        severity: Severity,
        problem: Problem,
        span: Span,
        message: String,
        nth: usize,
    ) -> &mut Diagnostic {
        let diagnostic = Diagnostic {
            severity,
            problem,
            letter: None,
            span,
            noticed_at: None,
            is_general: false,
            message,
            related: None,
            help: None,
            included: None,
        };
        if nth > limits::ERRORS_KEPT { self.dropped.insert(diagnostic) } else { self.list.push_mut(diagnostic) }
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether further errors will be dropped, so that looking for them is wasted work.
    pub fn is_full(&self) -> bool {
        self.errors > limits::ERRORS_KEPT
    }

    /// Whether further errors will not be shown to a person, so that they need no suggestions.
    pub fn is_past_shown(&self) -> bool {
        self.errors > limits::ERRORS_SHOWN
    }

    /// Marks the errors after the first `earlier` that are reported at `span` as noticed only at `offset`.
    pub fn noticed_late(&mut self, earlier: usize, span: Span, offset: u32) {
        let since = self.list.iter_mut().rev().filter(|each| each.is_error()).take(self.errors - earlier);
        for error in since {
            if error.span == span && error.problem != Problem::Undeclared {
                error.noticed_at = Some(offset);
            }
        }
    }

    /// Turns the errors that `is_harmless` picks into warnings.
    pub fn demote(&mut self, is_harmless: impl Fn(&Diagnostic) -> bool) {
        let mut kept = 0;
        for error in self.list.iter_mut().filter(|each| each.is_error()) {
            if is_harmless(error) {
                error.severity = Severity::Warning;
            } else {
                kept += 1;
            }
        }
        self.errors = kept;
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Diagnostic> {
        self.list.iter_mut()
    }

    /// Adds what a stage found that had a collector of its own.
    pub fn absorb(&mut self, other: Diagnostics) {
        self.list.extend(other.list);
        self.errors += other.errors;
        self.warnings += other.warnings;
    }

    pub fn count(&self, problem: Problem) -> usize {
        self.list.iter().filter(|diagnostic| diagnostic.problem == problem).count()
    }

    /// The diagnostics in source order.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.list.sort_by_key(|diagnostic| (diagnostic.is_general, diagnostic.span.start));
        self.list
    }
}
