//! The command line: arguments, files and the terminal.

mod arguments;
mod automaton;
mod build;
mod check;
mod choices;
mod dump;
mod files;
mod grading;
mod grammar;
mod judge;
mod pages;
mod pictures;
mod run;
mod screen;
mod terminal;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};

// Of several statuses, a command gives the highest.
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
        Command::Run(arguments) => run::run(arguments, lang),
        Command::Build(arguments) => build::build(arguments, lang),
        Command::Check(arguments) => check::check(arguments, lang),
        Command::Dump(arguments) => dump::dump(arguments, lang),
        Command::Grammar(arguments) => grammar::grammar(arguments, lang),
        Command::Automaton(arguments) => automaton::automaton(arguments, lang),
        Command::Serve(arguments) => pages::serve(arguments, lang),
        Command::Report(arguments) => pages::report(arguments, lang),
        Command::Answer { route } => pages::answer(&route),
        Command::Judge(arguments) => judge::judge(arguments, lang),
        Command::Test(arguments) => grading::test(arguments, lang),
        Command::Generate(arguments) => grading::generate(arguments, lang),
        Command::Reduce(arguments) => grading::reduce(arguments, lang),
        Command::Completions { shell } => completions(shell),
    };
    match status {
        Ok(status) => status,
        Err(failure) => terminal::report_failure(&failure),
    }
}

fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "coursec", &mut script);
    terminal::print(&script)?;
    Ok(SUCCESS)
}
