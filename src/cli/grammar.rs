//! `grammar`: the workbench.

use std::fs;
use std::path::Path;

use clap::ValueEnum;
use coursec::{Grammar, GrammarOptions, Language, Source, TokenRules};

use super::arguments::GrammarArguments;
use super::choices::{Format, Method, Show};
use super::terminal::reported;
use super::{Failure, SUCCESS, Status, files, pictures, terminal};

/// Everything that was read, once it has no errors.
struct Bench<'a> {
    arguments: &'a GrammarArguments,
    grammar: Grammar,
    grammar_source: Source,
    tokens: Option<TokenRules>,
    input: Option<Source>,
}

fn options(arguments: &GrammarArguments) -> GrammarOptions {
    let mut options = GrammarOptions::default();
    options.empty = arguments.empty.clone();
    options.notation = arguments.notation.map(Into::into);
    options.start = arguments.start.clone();
    options
}

pub fn grammar(arguments: GrammarArguments, language: Option<Language>) -> Status {
    if !arguments.remove.is_empty() && arguments.show != Show::Transform {
        return Err(Failure::usage("--remove is for `grammar transform`"));
    }
    let (grammar, grammar_source) = match (&arguments.grammar, language) {
        (Some(path), None) => {
            let source = files::read(path)?;
            (reported(&source, Grammar::read_with(&source, &options(&arguments))), source)
        }
        (None, Some(language)) => {
            // A built-in grammar has no text, but its diagnostics need a name.
            (Ok(Grammar::of(language)), files::typed(language.name(), "")?)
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
            (None, _) if show == Show::Transform => {
                let removals: Vec<_> = self.arguments.remove.iter().map(|&removal| removal.into()).collect();
                (&self.grammar_source, self.grammar.transform(&removals, self.arguments.steps, format))
            }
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
                // Of these, only the states are drawn.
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
            Show::All | Show::Transform => false,
            Show::Steps => self.input.is_some(),
            Show::States | Show::Action | Show::Goto => self.arguments.method != Method::Ll1,
            _ => true,
        }
    }
}
