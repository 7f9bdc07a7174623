//! `generate`, and the random cases of `test`.

use std::path::Path;

use coursec::grading::{Case, extension_of};
use coursec::{GenerateOptions, Language};

use super::arguments::Generate;
use super::cases::Entry;
use crate::cli::{Failure, SUCCESS, Status, files};

/// Generated programs end within a moment. This only bounds a mistake of the generator's.
const SECONDS_TO_RUN: f64 = 10.0;

pub fn generate(arguments: Generate, language: Option<Language>) -> Status {
    let mut options = GenerateOptions::default();
    options.lines = arguments.lines.map(|lines| lines as usize);
    options.faulty = arguments.faulty;
    for number in 0..arguments.count {
        options.seed = arguments.seed.wrapping_add(number.into());
        let entry = random_entry(language, &options, SECONDS_TO_RUN)?;
        files::create_folder(&arguments.output)?;
        write_case(&arguments.output.join(&entry.name), &entry.case)?;
    }
    Ok(SUCCESS)
}

/// Its name has no extension. A faulty program has the errors that were planted as its answer.
pub fn random_entry(language: Option<Language>, options: &GenerateOptions, seconds: f64) -> Result<Entry, Failure> {
    let made = language.and_then(|language| Some((language, coursec::generate(language, options)?)));
    let Some((language, generated)) = made else {
        let known = Language::all().filter(|&each| coursec::generate(each, options).is_some());
        let names: Vec<_> = known.map(Language::name).collect();
        let what = if options.faulty { "programs with lettered errors" } else { "random programs" };
        return Err(Failure::usage(format!("for {what}, give --lang with one of {}", names.join(", "))));
    };
    let name = format!("seed{}", options.seed);
    let source = files::typed(&format!("{name}.{}", extension_of(language)), &generated.text)?;
    let mut case = Case::new(source, Some(language), generated.input.into_bytes(), seconds);
    case.answer = options.faulty.then(|| generated.errors.into_bytes());
    Ok(Entry { name, text: generated.text.into_bytes(), case, seed: Some(options.seed) })
}

/// Writes a generated case as `test` reads it. `stem` is its path without an extension. Gives the source's path.
pub fn write_case(stem: &Path, case: &Case) -> Result<String, Failure> {
    let source = stem.with_extension(case.language.map_or("txt", extension_of));
    files::write(&source, case.source.text().as_bytes())?;
    files::write(&stem.with_extension("in"), &case.input)?;
    // An earlier case of this name may have been of the other kind.
    if case.is_faulty() {
        files::remove(&stem.with_extension("out"))?;
        files::write(&stem.with_extension("errors"), &case.answer.clone().unwrap_or_else(|| case.errors()))?;
    } else {
        let bug =
            |why| Failure::usage(format!("{} is no fair test, which is a bug of coursec: {why}", source.display()));
        let (output, status) = case.behaviour().map_err(bug)?;
        files::remove(&stem.with_extension("errors"))?;
        files::write(&stem.with_extension("out"), output)?;
        if status == 0 {
            files::remove(&stem.with_extension("exit"))?;
        } else {
            files::write(&stem.with_extension("exit"), format!("{status}\n").as_bytes())?;
        }
    }
    Ok(source.display().to_string())
}
