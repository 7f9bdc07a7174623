//! `run`, `build`, `check` and `dump`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use coursec::{Executable, Language, Problem, RunOptions};
use rayon::prelude::*;

use super::arguments::{Build, Check, Dump, Report, Run, Stats, Target, options_for};
use super::{Failure, SUCCESS, Status, files, pictures, terminal};

pub fn run(arguments: Run, language: Option<Language>) -> Status {
    let source = files::read(&arguments.file)?;
    let loaded = coursec::load(&source, arguments.on.into(), &arguments.compile.options(language));
    let status = terminal::report(&source, &loaded.diagnostics);
    let Some(program) = loaded.value else { return Ok(status) };

    let mut trace = BufWriter::new(io::stderr());
    let mut options = RunOptions::default();
    (options.max_steps, options.statistics) = (arguments.max_steps, arguments.stats.is_some());
    options.trace = arguments.trace.then_some(&mut trace as &mut dyn Write);
    let run = execute(&program, &mut io::stdout().lock(), options);
    drop(trace);
    let run = run?;
    report_run(&run);
    if let Some(statistics) = run.statistics {
        terminal::complain(
            if arguments.stats == Some(Stats::Json) { statistics.to_json() } else { statistics.to_string() } + "\n",
        );
    }
    Ok(run.status)
}

pub fn execute(program: &Executable, output: &mut dyn Write, options: RunOptions) -> Result<coursec::Run, Failure> {
    let what = "the program's input or output".to_owned();
    program.run(&mut io::stdin().lock(), output, options).map_err(|error| Failure::Io { verb: "transfer", what, error })
}

pub fn report_run(run: &coursec::Run) {
    terminal::complain(&run.errors);
    run.fault.iter().for_each(|fault| terminal::complain(format!("{fault}\n")));
}

fn output_paths(arguments: &Build) -> Result<Vec<PathBuf>, Failure> {
    let extension = match arguments.target {
        Target::Mips | Target::Ppc => "s",
        Target::Stack => "stack",
        Target::Pcode => "pcode",
    };
    let path_for = |input: &PathBuf| match &arguments.output {
        Some(folder) if folder.is_dir() => {
            Ok(folder.join(input.file_name().unwrap_or_default()).with_extension(extension))
        }
        Some(output) if arguments.files.len() == 1 => Ok(output.clone()),
        Some(_) => Err(Failure::Usage("with several files, -o must name a folder".to_owned())),
        None if files::is_standard_stream(input) => Ok(input.clone()),
        None => Ok(input.with_extension(extension)),
    };
    let outputs = arguments.files.iter().map(path_for).collect::<Result<Vec<_>, _>>()?;
    for (index, output) in outputs.iter().enumerate() {
        files::refuse_to_overwrite(output, arguments.files.iter().map(PathBuf::as_path))?;
        if outputs[..index].contains(output) {
            return Err(Failure::Usage(format!("two of the files would be compiled to {}", output.display())));
        }
    }
    Ok(outputs)
}

pub fn build(arguments: Build, language: Option<Language>) -> Status {
    let (outputs, options) = (output_paths(&arguments)?, arguments.compile.options(language));
    let build_one = |(input, output): (&PathBuf, &PathBuf)| {
        let source = files::read(input)?;
        let built = coursec::build(&source, arguments.target.into(), &options);
        built.value.map_or(Ok(()), |text| files::write(output, text.as_bytes()))?;
        Ok((source, built.diagnostics))
    };
    let results: Vec<Result<_, Failure>> = arguments.files.par_iter().zip(&outputs).map(build_one).collect();
    let report = |result| match result {
        Ok((source, diagnostics)) => terminal::report(&source, Vec::as_slice(&diagnostics)),
        Err(failure) => terminal::report_failure(&failure),
    };
    Ok(results.into_iter().map(report).max().unwrap_or(SUCCESS))
}

pub fn check(arguments: Check, language: Option<Language>) -> Status {
    let check_one = |path: &PathBuf| {
        let source = files::read(path)?;
        let mut diagnostics = coursec::check(&source, &options_for(language), arguments.until.into());
        let status = terminal::status_of(&diagnostics);
        if arguments.format != Report::Human {
            let render = |diagnostics: &[_]| coursec::render(&source, diagnostics, arguments.format.into());
            terminal::print(render(&diagnostics).as_bytes())?;
            // What the format cannot express must not be lost.
            diagnostics.retain(|each| {
                (each.is_error() || matches!(each.problem(), Problem::Edition | Problem::Language))
                    && render(std::slice::from_ref(each)).is_empty()
            });
        }
        terminal::report(&source, &diagnostics);
        Ok(status)
    };
    let statuses =
        arguments.files.iter().map(|path| check_one(path).unwrap_or_else(|failure| terminal::report_failure(&failure)));
    Ok(statuses.max().unwrap_or(SUCCESS))
}

pub fn dump(arguments: Dump, language: Option<Language>) -> Status {
    let output = arguments.output.as_deref().unwrap_or(Path::new("-"));
    files::refuse_to_overwrite(output, [arguments.file.as_path()])?;
    let format = pictures::format_for(output, arguments.format);
    let source = files::read(&arguments.file)?;
    let dumped = coursec::dump(&source, arguments.stage.into(), format.into(), &arguments.compile.options(language));
    let status = terminal::report(&source, &dumped.diagnostics);
    if let Some(text) = dumped.value.filter(|_| status == SUCCESS || files::is_standard_stream(output)) {
        pictures::write(output, &text)?;
    }
    Ok(status)
}
