//! Standard output and standard error. Neither may panic when it is closed or full.

use std::io::{self, IsTerminal, Write};

use coursec::{Diagnostic, DiagnosticFormat, Problem, Source};

use super::{ERRORS_IN_INPUT, Failure, SUCCESS, WRONG_USAGE};

pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(|error| Failure::Io {
        verb: "write",
        what: "standard output".to_owned(),
        error,
    })
}

/// If standard error cannot be written, there is nowhere left to say so.
pub fn complain(text: impl AsRef<[u8]>) {
    _ = io::stderr().write_all(text.as_ref());
}

/// Prints diagnostics for a person, and gives the exit status that they call for.
pub fn report(source: &Source, diagnostics: &[Diagnostic]) -> u8 {
    let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    complain(coursec::render(
        source,
        diagnostics,
        if has_colour { DiagnosticFormat::Coloured } else { DiagnosticFormat::Plain },
    ));
    status_of(diagnostics)
}

pub fn status_of(diagnostics: &[Diagnostic]) -> u8 {
    let status = |diagnostic: &Diagnostic| match diagnostic.problem() {
        _ if !diagnostic.is_error() => SUCCESS,
        Problem::Usage => WRONG_USAGE,
        _ => ERRORS_IN_INPUT,
    };
    diagnostics.iter().map(status).max().unwrap_or(SUCCESS)
}

pub fn report_failure(failure: &Failure) -> u8 {
    // A reader such as `head` that has seen enough needs no message.
    if !matches!(failure, Failure::Io { error, .. } if error.kind() == io::ErrorKind::BrokenPipe) {
        complain(format!("error: {failure}\n"));
    }
    if let Failure::TooLarge(_) = failure { ERRORS_IN_INPUT } else { WRONG_USAGE }
}
