//! `grammar`: the workbench.

use std::fs;
use std::path::Path;

use coursec::{Grammar, Language, Outcome, Source, TokenRules};

use super::arguments::{Format, GrammarArguments, Method, Show};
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
    let usage = |message: &str| Failure::Usage(message.to_owned());
    let (grammar_source, grammar) = match (&arguments.grammar, language) {
        (Some(path), None) => files::read(path)
            .map(|source| (reported(&source, Grammar::read(&source)), source))
            .map(|(grammar, source)| (source, grammar))?,
        (None, Some(language)) => {
            (Source::new(language.name(), b"").map_err(|error| usage(&error.to_string()))?, Ok(Grammar::of(language)))
        }
        _ => return Err(usage("give either a grammar file, or --lang for a built-in grammar")),
    };
    let rules = arguments.tokens.as_deref().map(files::read).transpose()?;
    let tokens = rules.map(|source| reported(&source, TokenRules::read(&source))).transpose();
    let (grammar, tokens) = match (grammar, tokens) {
        (Ok(grammar), Ok(tokens)) => (grammar, tokens),
        (Err(status), _) | (_, Err(status)) => return Ok(status),
    };
    let bench = Bench {
        arguments: &arguments,
        grammar,
        grammar_source,
        tokens,
        input: arguments.input.as_deref().map(files::read).transpose()?,
    };

    let output = arguments.output.as_deref();
    match arguments.show {
        Show::All => bench.write_all(output.ok_or_else(|| usage("`all` needs a folder to write to: give -o"))?),
        show => bench.write(show, arguments.format, output.unwrap_or(Path::new("-"))),
    }
}

impl Bench<'_> {
    fn write(&self, show: Show, format: Option<Format>, output: &Path) -> Status {
        let GrammarArguments { grammar, input, tokens, method, .. } = self.arguments;
        files::refuse_to_overwrite(output, [grammar, input, tokens].into_iter().filter_map(|path| path.as_deref()))?;
        let (format, method) = (pictures::format_for(output, format).into(), (*method).into());
        let (source, outcome) = match (show.of_grammar(), &self.input) {
            (Some(what), _) => (&self.grammar_source, self.grammar.show(what, method, format)),
            (None, Some(input)) => (input, self.grammar.steps(method, input, self.tokens.as_ref(), format)),
            (None, None) => return Err(Failure::Usage("`steps` needs --input".to_owned())),
        };
        outcome.value.map_or(Ok(()), |text| pictures::write(output, &text))?;
        Ok(terminal::report(source, &outcome.diagnostics))
    }

    /// What the format cannot show is written as text.
    fn write_all(&self, folder: &Path) -> Status {
        fs::create_dir_all(folder).map_err(|error| Failure::Io {
            verb: "create",
            what: folder.display().to_string(),
            error,
        })?;
        let mut status = SUCCESS;
        for &show in <Show as clap::ValueEnum>::value_variants() {
            let format = self
                .arguments
                .format
                .filter(|format| show == Show::States || !format.is_picture())
                .unwrap_or(Format::Text);
            let applies = match show {
                Show::All => false,
                Show::Steps => self.input.is_some(),
                Show::States | Show::Action | Show::Goto => self.arguments.method != Method::Ll1,
                _ => true,
            };
            if applies {
                status = status.max(self.write(
                    show,
                    Some(format),
                    &folder.join(format!("{show:?}").to_lowercase()).with_extension(format.extension()),
                )?);
            }
        }
        Ok(status)
    }
}
