//! `judge`: the file protocol of the SysY course's graders.

use std::path::Path;

use coursec::{
    Diagnostic, DiagnosticFormat, Engine, Format, Language, Options, Outcome, Phase, ReadMode, RunOptions, Source,
    Stage, Target,
};

use super::arguments::{Judge, options_for};
use super::choices::JudgeStage;
use super::{ERRORS_IN_INPUT, Failure, SUCCESS, Status, files, run, terminal};

const ERROR_FILE: &str = "error.txt";
/// Before this year, the tokens and the syntax both went to `output.txt`.
const FIRST_YEAR_WITH_A_FILE_FOR_EACH_STAGE: u16 = 2024;

pub fn judge(Judge { stage, level }: Judge, language: Option<Language>) -> Status {
    let source = files::read(Path::new("testfile.txt"))?;
    let any_edition = "sysy".parse().expect("SysY is a language");
    let mut options = options_for(Some(language.unwrap_or(any_edition)));
    options.level = level.into();
    options.read = Some(ReadMode::Syscall);
    let Some(year) = coursec::course_year(&source, &options) else {
        return Err(Failure::usage(
            "`judge` needs SysY of one of the course's years: give --lang sysy2021 to sysy2026",
        ));
    };
    let (tokens_file, syntax_file) = if year >= FIRST_YEAR_WITH_A_FILE_FOR_EACH_STAGE {
        ("lexer.txt", "parser.txt")
    } else {
        ("output.txt", "output.txt")
    };

    // The grader would take an earlier program's errors for this one's.
    files::remove(Path::new(ERROR_FILE))?;
    let dump = |stage| coursec::dump(&source, stage, Format::Text, &options);
    match stage {
        JudgeStage::Tokens => write_result(&source, tokens_file, dump(Stage::Tokens)),
        JudgeStage::Syntax => write_result(&source, syntax_file, dump(Stage::Syntax)),
        JudgeStage::Symbols => write_result(&source, "symbol.txt", dump(Stage::Symbols)),
        JudgeStage::Mips => write_result(&source, "mips.txt", coursec::build(&source, Target::Mips, &options)),
        JudgeStage::Llvm => write_result(&source, "llvm_ir.txt", coursec::build(&source, Target::Llvm, &options)),
        JudgeStage::Errors => write_errors(&source, &coursec::check(&source, &options, Phase::Semantics)),
        JudgeStage::Pcode => run_pcode(&source, &options),
    }
}

/// A faulty program gets only its errors, even if the stage made something of it.
fn write_result(source: &Source, name: &str, outcome: Outcome<String>) -> Status {
    let is_sound = terminal::status_of(&outcome.diagnostics) == SUCCESS;
    match outcome.value {
        Some(text) if is_sound => {
            files::write(Path::new(name), text.as_bytes())?;
            Ok(terminal::report(source, &outcome.diagnostics))
        }
        _ => write_errors(source, &outcome.diagnostics),
    }
}

fn run_pcode(source: &Source, options: &Options) -> Status {
    let loaded = coursec::load(source, Engine::Pcode, options);
    let Some(program) = loaded.value else { return write_errors(source, &loaded.diagnostics) };
    terminal::report(source, &loaded.diagnostics);
    let mut output = Vec::new();
    let run = run::execute(&program, &mut output, RunOptions::default())?;
    run::report_errors(&run);
    files::write(Path::new("pcoderesult.txt"), &output)?;
    // What `main` returns is no failure of the compiler.
    Ok(if run.fault.is_some() { run.status } else { SUCCESS })
}

/// A faulty program is a normal case for the grader, so writing its `error.txt` counts as success.
fn write_errors(source: &Source, diagnostics: &[Diagnostic]) -> Status {
    let status = terminal::report(source, diagnostics);
    let lines = coursec::render(source, diagnostics, DiagnosticFormat::Course);
    // The course has no letter for these errors, and an empty file would say that there are none.
    if status != SUCCESS && lines.is_empty() {
        return Ok(ERRORS_IN_INPUT);
    }
    files::write(Path::new(ERROR_FILE), lines.as_bytes())?;
    Ok(SUCCESS)
}
