//! `grammar`: the workbench.

use std::fs;
use std::path::Path;

use clap::ValueEnum;
use coursec::{Grammar, Language, Outcome, Source, TokenRules};

use super::arguments::GrammarArguments;
use super::choices::{Format, Method, Show};
use super::{Failure, SUCCESS, Status, files, pictures, terminal};

/// Everything that was read, once it has no errors.
struct Bench<'a> {
    arguments: &'a GrammarArguments,
    grammar: Grammar,
    grammar_source: Source,
    tokens: Option<TokenRules>,
    input: Option<Source>,
}

/// Reports the diagnostics, and gives the value or else the exit status.
fn reported<T>(source: &Source, outcome: Outcome<T>) -> Result<T, u8> {
    let status = terminal::report(source, &outcome.diagnostics);
    outcome.value.ok_or(status)
}

pub fn grammar(arguments: GrammarArguments, language: Option<Language>) -> Status {
    let (grammar, grammar_source) = match (&arguments.grammar, language) {
        (Some(path), None) => {
            let source = files::read(path)?;
            (reported(&source, Grammar::read(&source)), source)
        }
        (None, Some(language)) => {
            // A built-in grammar has no text, but its diagnostics need a name.
            let source = Source::new(language.name(), b"").expect("an empty text is not too large");
            (Ok(Grammar::of(language)), source)
        }
        _ => return Err(Failure::usage("give either a grammar file, or --lang for a built-in grammar")),
    };
    // The token rules are read even after a faulty grammar, so that one run reports the errors of both.
    let tokens = match files::read_if_named(arguments.tokens.as_deref())? {
        Some(source) => reported(&source, TokenRules::read(&source)).map(Some),
        None => Ok(None),
    };
    let (grammar, tokens) = match (grammar, tokens) {
        (Ok(grammar), Ok(tokens)) => (grammar, tokens),
        (Err(status), _) | (_, Err(status)) => return Ok(status),
    };
    let input = files::read_if_named(arguments.input.as_deref())?;
    let bench = Bench { arguments: &arguments, grammar, grammar_source, tokens, input };

    match (arguments.show, arguments.output.as_deref()) {
        (Show::All, Some(folder)) => bench.write_all(folder),
        (Show::All, None) => Err(Failure::usage("`all` needs a folder to write to: give -o")),
        (show, output) => bench.write(show, arguments.format, output.unwrap_or(files::standard_stream())),
    }
}

impl Bench<'_> {
    fn write(&self, show: Show, format: Option<Format>, output: &Path) -> Status {
        let inputs = [&self.arguments.grammar, &self.arguments.input, &self.arguments.tokens];
        files::refuse_to_overwrite(output, inputs.into_iter().filter_map(|path| path.as_deref()))?;
        let format = pictures::format_for(output, format).into();
        let method = self.arguments.method.into();
        let (source, outcome) = match (show.of_grammar(), &self.input) {
            (Some(what), _) => (&self.grammar_source, self.grammar.show(what, method, format)),
            (None, Some(input)) => (input, self.grammar.steps(method, input, self.tokens.as_ref(), format)),
            (None, None) => return Err(Failure::usage("`steps` needs --input")),
        };
        if let Some(text) = outcome.value {
            pictures::write(output, &text)?;
        }
        Ok(terminal::report(source, &outcome.diagnostics))
    }

    fn write_all(&self, folder: &Path) -> Status {
        fs::create_dir_all(folder).map_err(|error| Failure::io("create", folder.display(), error))?;
        let mut worst = SUCCESS;
        for &show in Show::value_variants() {
            if !self.is_part_of_all(show) {
                continue;
            }
            let format = match self.arguments.format {
                // Only the states can be drawn.
                Some(format) if format.is_picture() && show != Show::States => Format::Text,
                Some(format) => format,
                None => Format::Text,
            };
            let name = format!("{show:?}").to_lowercase();
            let path = folder.join(name).with_extension(format.extension());
            let status = self.write(show, Some(format), &path)?;
            worst = worst.max(status);
        }
        Ok(worst)
    }

    fn is_part_of_all(&self, show: Show) -> bool {
        match show {
            Show::All => false,
            Show::Steps => self.input.is_some(),
            Show::States | Show::Action | Show::Goto => self.arguments.method != Method::Ll1,
            _ => true,
        }
    }
}
