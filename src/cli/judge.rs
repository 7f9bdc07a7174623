//! `judge`: the file protocol of the SysY course's graders.

use std::path::Path;

use coursec::{DiagnosticFormat, Engine, Format, Language, Phase, ReadMode, RunOptions, Stage, Target};

use super::arguments::{Judge, JudgeStage, options_for};
use super::{ERRORS_IN_INPUT, Failure, SUCCESS, Status, commands, files, terminal};

const ERROR_FILE: &str = "error.txt";

/// A faulty program is a normal case for the grader, so writing its `error.txt` counts as success.
pub fn judge(Judge { stage, level }: Judge, language: Option<Language>) -> Status {
    let source = files::read(Path::new("testfile.txt"))?;
    let mut options = options_for(language.or("sysy".parse().ok()));
    (options.level, options.read) = (level.into(), Some(ReadMode::Syscall));
    let year = coursec::course_year(&source, &options);
    let is_recent = year.ok_or_else(|| {
        Failure::Usage("`judge` needs SysY of one of the course's years: give --lang sysy2021 to sysy2026".to_owned())
    })? >= 2024;

    // The grader would take an earlier program's errors for this one's.
    files::remove(Path::new(ERROR_FILE))?;
    let dump = |stage| coursec::dump(&source, stage, Format::Text, &options);
    let (name, outcome) = match stage {
        JudgeStage::Tokens => (if is_recent { "lexer.txt" } else { "output.txt" }, dump(Stage::Tokens)),
        JudgeStage::Syntax => (if is_recent { "parser.txt" } else { "output.txt" }, dump(Stage::Syntax)),
        JudgeStage::Symbols => ("symbol.txt", dump(Stage::Symbols)),
        JudgeStage::Mips => ("mips.txt", coursec::build(&source, Target::Mips, &options)),
        JudgeStage::Errors => return write_errors(&source, &coursec::check(&source, &options, Phase::Semantics)),
        JudgeStage::Pcode => {
            let loaded = coursec::load(&source, Engine::Pcode, &options);
            let Some(program) = loaded.value else { return write_errors(&source, &loaded.diagnostics) };
            terminal::report(&source, &loaded.diagnostics);
            let mut output = Vec::new();
            let run = commands::execute(&program, &mut output, RunOptions::default())?;
            commands::report_run(&run);
            files::write(Path::new("pcoderesult.txt"), &output)?;
            return Ok(if run.fault.is_some() { run.status } else { SUCCESS });
        }
    };
    match outcome.value.filter(|_| terminal::status_of(&outcome.diagnostics) == SUCCESS) {
        Some(text) => {
            files::write(Path::new(name), text.as_bytes()).map(|()| terminal::report(&source, &outcome.diagnostics))
        }
        None => write_errors(&source, &outcome.diagnostics),
    }
}

fn write_errors(source: &coursec::Source, diagnostics: &[coursec::Diagnostic]) -> Status {
    let (status, lines) =
        (terminal::report(source, diagnostics), coursec::render(source, diagnostics, DiagnosticFormat::Course));
    if status != SUCCESS && lines.is_empty() {
        return Ok(ERRORS_IN_INPUT);
    }
    files::write(Path::new(ERROR_FILE), lines.as_bytes()).map(|()| SUCCESS)
}
