//! `automaton`: the workbench's Flex half.

use coursec::{Automaton, Language, Source};

use super::arguments::AutomatonArguments;
use super::{Failure, Status, files, pictures, terminal};

pub fn automaton(arguments: AutomatonArguments, language: Option<Language>) -> Status {
    let (automaton, source) = match (&arguments.regex, &arguments.file, language) {
        (Some(regex), None, None) => {
            let source = files::typed("<regex>", regex)?;
            (terminal::reported(&source, Automaton::of_expression(&source)), source)
        }
        (None, Some(path), None) => {
            let source = files::read(path)?;
            (terminal::reported(&source, Automaton::of_rules(&source)), source)
        }
        // A built-in scanner has no text, but its diagnostics need a name.
        (None, None, Some(language)) => (Ok(Automaton::of(language)), files::typed(language.name(), "")?),
        _ => return Err(Failure::usage("give one of a regular expression, --file and --lang")),
    };
    match automaton {
        Ok(automaton) => write(&automaton, source, &arguments),
        Err(status) => Ok(status),
    }
}

fn write(automaton: &Automaton, source: Source, arguments: &AutomatonArguments) -> Status {
    let output = arguments.output.as_deref().unwrap_or(files::standard_stream());
    let inputs = [&arguments.file, &arguments.input_file];
    files::refuse_to_overwrite(output, inputs.into_iter().filter_map(|path| path.as_deref()))?;
    let format = pictures::format_for(output, arguments.format).into();
    let (outcome, source) = match arguments.show.construction() {
        Some(construction) => (automaton.show(construction, format), source),
        None => {
            let input = match (&arguments.input, &arguments.input_file) {
                (Some(text), _) => files::typed("<input>", text)?,
                (None, Some(path)) => files::read(path)?,
                (None, None) => return Err(Failure::usage("`steps` needs --input or --input-file")),
            };
            (automaton.steps(&input, format), input)
        }
    };
    if let Some(text) = outcome.value {
        pictures::write(output, &text)?;
    }
    Ok(terminal::report(&source, &outcome.diagnostics))
}
