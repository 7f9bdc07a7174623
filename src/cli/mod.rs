//! The command line: arguments, files and the terminal.

mod arguments;
mod commands;
mod files;
mod grammar;
mod judge;
mod pages;
mod pictures;
mod terminal;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};

const SUCCESS: u8 = 0;
const ERRORS_IN_INPUT: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// Why a command could not do its work.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    TooLarge(String),
    #[error("cannot {verb} {what}: {error}")]
    Io { verb: &'static str, what: String, error: std::io::Error },
}

impl Failure {
    fn usage(message: impl Into<String>) -> Failure {
        Failure::Usage(message.into())
    }

    fn io(verb: &'static str, what: impl std::fmt::Display, error: std::io::Error) -> Failure {
        Failure::Io { verb, what: what.to_string(), error }
    }
}

/// The exit status of a command that could do its work.
type Status = Result<u8, Failure>;

pub fn main() -> u8 {
    let Arguments { command, lang } = Arguments::parse();
    let status = match command {
        Command::Run(run) => commands::run(run, lang),
        Command::Build(build) => commands::build(build, lang),
        Command::Check(check) => commands::check(check, lang),
        Command::Dump(dump) => commands::dump(dump, lang),
        Command::Grammar(grammar) => grammar::grammar(grammar, lang),
        Command::Serve(serve) => pages::serve(serve, lang),
        Command::Report(report) => pages::report(report, lang),
        Command::Answer { route } => pages::answer(&route),
        Command::Judge(stage) => judge::judge(stage, lang),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "coursec", &mut script);
            terminal::print(&script).map(|()| SUCCESS)
        }
    };
    status.unwrap_or_else(|failure| terminal::report_failure(&failure))
}
