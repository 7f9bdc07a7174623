//! Standard output and standard error. Neither may panic when it is closed or full.

use std::io::{self, IsTerminal, Write};

use coursec::{Diagnostic, DiagnosticFormat, Outcome, Problem, Source};

use super::{ERRORS_IN_INPUT, Failure, SUCCESS, WRONG_USAGE, screen};

pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let failure = |error| Failure::io("write", "standard output", error);
    let mut stdout = screen::for_any_bytes(io::stdout().lock());
    stdout.write_all(bytes).map_err(failure)?;
    stdout.flush().map_err(failure)
}

/// If standard error cannot be written, there is nowhere left to say so.
pub fn complain(text: impl AsRef<[u8]>) {
    _ = screen::for_any_bytes(io::stderr()).write_all(text.as_ref());
}

/// Prints diagnostics for a person, and gives the exit status that they call for.
pub fn report(source: &Source, diagnostics: &[Diagnostic]) -> u8 {
    let format = if has_colour() { DiagnosticFormat::Coloured } else { DiagnosticFormat::Plain };
    complain(coursec::render(source, diagnostics, format));
    status_of(diagnostics)
}

/// Reports the diagnostics, and gives the value or else the exit status.
pub fn reported<T>(source: &Source, outcome: Outcome<T>) -> Result<T, u8> {
    let status = report(source, &outcome.diagnostics);
    outcome.value.ok_or(status)
}

fn has_colour() -> bool {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stderr().is_terminal() && !is_declined && enable_colour()
}

/// A console of Windows prints the codes for colours as they are, unless it is asked to obey them. Git Bash's window
/// is no console, and sets `TERM` instead.
#[cfg(windows)]
fn enable_colour() -> bool {
    anstyle_query::windows::enable_ansi_colors() == Some(true) || anstyle_query::term_supports_ansi_color()
}

#[cfg(not(windows))]
fn enable_colour() -> bool {
    true
}

pub fn status_of(diagnostics: &[Diagnostic]) -> u8 {
    let mut status = SUCCESS;
    for error in diagnostics.iter().filter(|each| each.is_error()) {
        if error.problem() == Problem::Usage {
            return WRONG_USAGE;
        }
        status = ERRORS_IN_INPUT;
    }
    status
}

pub fn report_failure(failure: &Failure) -> u8 {
    // A reader such as `head` that has seen enough needs no message.
    let is_broken_pipe = matches!(failure, Failure::Io { error, .. } if error.kind() == io::ErrorKind::BrokenPipe);
    if !is_broken_pipe {
        complain(format!("error: {failure}\n"));
    }
    match failure {
        Failure::TooLarge(_) => ERRORS_IN_INPUT,
        Failure::Usage(_) | Failure::Io { .. } => WRONG_USAGE,
    }
}
