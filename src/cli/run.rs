//! `run`: a program on one of the built-in machines, with the terminal as its input and output.

use std::io::{self, BufWriter, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use coursec::{Executable, Language, RunOptions};

use super::arguments::Run;
use super::choices::{Engine, Stats};
use super::{Failure, Status, files, screen, terminal};

pub fn run(arguments: Run, language: Option<Language>) -> Status {
    let source = files::read(&arguments.file)?;
    let needs_mips = arguments.like.is_some() || arguments.profile.is_some();
    let engine = arguments.on.unwrap_or(if needs_mips { Engine::Mips } else { Engine::Pcode });
    if arguments.like.is_some() && engine != Engine::Mips {
        return Err(Failure::usage("`--like` is for MIPS code: leave `--on` out, or give `--on mips`"));
    }
    let mut compiling = arguments.compile.options(language);
    compiling.like = arguments.like.map(Into::into);
    let engine = if arguments.strict { coursec::Engine::Strict } else { engine.into() };
    let loaded = coursec::load(&source, engine, &compiling);
    let status = terminal::report(&source, &loaded.diagnostics);
    let Some(program) = loaded.value else { return Ok(status) };

    let mut trace = BufWriter::new(screen::for_any_bytes(io::stderr()));
    let mut options = RunOptions::default();
    options.max_steps = arguments.max_steps;
    options.statistics = arguments.stats.is_some();
    options.profile = arguments.profile.is_some();
    options.clock = Some(milliseconds_since_1970);
    if arguments.trace {
        options.trace = Some(&mut trace);
    }
    let run = execute(&program, &mut screen::for_any_bytes(io::stdout().lock()), options)?;
    // The end of the trace must come out before the fault that it leads to.
    drop(trace);

    report_errors(&run);
    match (&run.profile, arguments.profile) {
        (Some(profile), Some(Stats::Json)) => terminal::complain(format!("{}\n", profile.to_json())),
        (Some(profile), _) => terminal::complain(format!("{profile}\n")),
        (None, Some(_)) => terminal::complain("note: there is no profile, since only MIPS code and LLVM IR have one\n"),
        (None, None) => {}
    }
    if let Some(statistics) = run.statistics {
        let text = if arguments.stats == Some(Stats::Json) { statistics.to_json() } else { statistics.to_string() };
        terminal::complain(format!("{text}\n"));
    }
    Ok(run.status)
}

fn milliseconds_since_1970() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_millis() as u64)
}

pub fn execute(program: &Executable, output: &mut dyn Write, options: RunOptions) -> Result<coursec::Run, Failure> {
    let run = program.run(&mut io::stdin().lock(), output, options);
    run.map_err(|error| Failure::io("transfer", "the program's input or output", error))
}

pub fn report_errors(run: &coursec::Run) {
    terminal::complain(&run.errors);
    if let Some(fault) = &run.fault {
        terminal::complain(format!("{fault}\n"));
    }
}
