//! `build`: each source file to a file of code.

use std::path::{Path, PathBuf};

use coursec::{Diagnostic, Language, Options, Source, Target};
use rayon::prelude::*;

use super::arguments::Build;
use super::{Failure, SUCCESS, Status, files, terminal};

pub fn build(mut arguments: Build, language: Option<Language>) -> Status {
    arguments.files = files::expand_wildcards(arguments.files);
    let outputs = output_paths(&arguments)?;
    let options = arguments.compile.options(language);
    let target = arguments.target.into();

    // The files are compiled side by side, and reported afterwards so that the messages keep their order.
    let jobs = arguments.files.par_iter().zip(&outputs);
    let results: Vec<_> = jobs.map(|(input, output)| build_file(input, output, target, &options)).collect();
    let mut worst = SUCCESS;
    for result in results {
        let status = match result {
            Ok((source, diagnostics)) => terminal::report(&source, &diagnostics),
            Err(failure) => terminal::report_failure(&failure),
        };
        worst = worst.max(status);
    }
    Ok(worst)
}

fn build_file(
    input: &Path,
    output: &Path,
    target: Target,
    options: &Options,
) -> Result<(Source, Vec<Diagnostic>), Failure> {
    let source = files::read(input)?;
    let built = coursec::build(&source, target, options);
    if let Some(text) = built.value {
        files::write(output, text.as_bytes())?;
    }
    Ok((source, built.diagnostics))
}

/// All are checked before any is written.
fn output_paths(arguments: &Build) -> Result<Vec<PathBuf>, Failure> {
    let mut outputs = Vec::new();
    for input in &arguments.files {
        let output = output_path(input, arguments)?;
        files::refuse_to_overwrite(&output, arguments.files.iter().map(PathBuf::as_path))?;
        if outputs.contains(&output) {
            return Err(Failure::usage(format!("two of the files would be compiled to {}", output.display())));
        }
        outputs.push(output);
    }
    Ok(outputs)
}

fn output_path(input: &Path, arguments: &Build) -> Result<PathBuf, Failure> {
    let extension = arguments.target.extension();
    match &arguments.output {
        Some(folder) if folder.is_dir() => {
            let name = input.file_name().unwrap_or_default();
            Ok(folder.join(name).with_extension(extension))
        }
        Some(output) if arguments.files.len() == 1 => Ok(output.clone()),
        Some(_) => Err(Failure::usage("with several files, -o must name a folder")),
        None => Ok(files::beside(input, extension)),
    }
}
