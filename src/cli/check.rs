//! `check`: the diagnostics alone, for a person or in a format for programs.

use std::path::Path;

use coursec::{Diagnostic, DiagnosticFormat, Language, Problem, Source};

use super::arguments::{Check, options_for};
use super::choices::Report;
use super::{SUCCESS, Status, files, terminal};

pub fn check(mut arguments: Check, language: Option<Language>) -> Status {
    arguments.files = files::expand_wildcards(arguments.files);
    let mut worst = SUCCESS;
    for path in &arguments.files {
        let status = match check_file(path, &arguments, language) {
            Ok(status) => status,
            Err(failure) => terminal::report_failure(&failure),
        };
        worst = worst.max(status);
    }
    Ok(worst)
}

fn check_file(path: &Path, arguments: &Check, language: Option<Language>) -> Status {
    let source = files::read(path)?;
    let mut options = options_for(language);
    options.like = arguments.like.map(Into::into);
    let mut diagnostics = coursec::check(&source, &options, arguments.until.into());
    let status = terminal::status_of(&diagnostics);
    if arguments.format != Report::Human {
        let format = arguments.format.into();
        terminal::print(coursec::render(&source, &diagnostics, format).as_bytes())?;
        // What the format cannot express goes to standard error.
        diagnostics.retain(|each| must_be_seen(each) && !can_express(format, &source, each));
    }
    terminal::report(&source, &diagnostics);
    Ok(status)
}

/// Errors, and how the language was chosen, on which the errors depend.
fn must_be_seen(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() || matches!(diagnostic.problem(), Problem::Edition | Problem::Language)
}

fn can_express(format: DiagnosticFormat, source: &Source, diagnostic: &Diagnostic) -> bool {
    !coursec::render(source, std::slice::from_ref(diagnostic), format).is_empty()
}
