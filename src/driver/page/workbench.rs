//! The answers for the workbench. What the readers have to say, of guesses and of doubtful rules, is in `notes`.

use serde_json::json;

use super::names::{AutomatonView, GrammarView};
use super::request::Request;
use super::{Answer, described, shown};
use crate::automata::Construction;
use crate::driver::{Automaton, Grammar, Outcome, TokenRules};
use crate::lr::{GrammarOptions, Method, Removal, Show};
use crate::source::{Severity, Source};
use crate::view::Format;

/// Gives the answer of `go_on` for what was read, or else the errors.
fn after_reading<T>(source: &Source, read: Outcome<T>, go_on: impl FnOnce(T) -> Answer) -> Answer {
    let mut notes = described(source, &read.diagnostics);
    let mut answer = match read.value {
        Some(value) => go_on(value)?,
        None => json!({"diagnostics": notes}),
    };
    // The JSON of diagnostics has only errors and warnings.
    for note in read.diagnostics.iter().filter(|each| each.severity == Severity::Note) {
        notes.push(json!({"severity": "note", "code": note.code(), "message": note.message()}));
    }
    answer["notes"] = notes.into();
    Ok(answer)
}

pub fn grammar(request: &Request) -> Answer {
    let rules = request.source("rules")?;
    let format = request.choice("format", Format::Text)?;
    let method = request.choice("method", Method::Lr1)?;
    let options = GrammarOptions {
        empty: request.filled("empty").map(str::to_owned),
        notation: request.choice_if_filled("notation")?,
        start: request.filled("start").map(str::to_owned),
    };
    after_reading(&rules, Grammar::read_with(&rules, &options), |grammar| {
        match request.choice("show", GrammarView::Of(Show::Table))? {
            GrammarView::Of(what) => Ok(shown(&rules, grammar.show(what, method, format))),
            GrammarView::Transform => {
                let removal = request.choice("remove", Removal::LeftRecursion)?;
                Ok(shown(&rules, grammar.transform(&[removal], request.is_set("steps"), format)))
            }
            GrammarView::Steps => parse_steps(request, &grammar, method, format),
        }
    })
}

fn parse_steps(request: &Request, grammar: &Grammar, method: Method, format: Format) -> Answer {
    let input = request.source("input")?;
    if request.filled("tokens").is_none() {
        return Ok(shown(&input, grammar.steps(method, &input, None, format)));
    }
    let source = request.source("tokens")?;
    let read = TokenRules::read(&source);
    match read.value {
        Some(tokens) => Ok(shown(&input, grammar.steps(method, &input, Some(&tokens), format))),
        None => Ok(json!({"diagnostics": described(&source, &read.diagnostics)})),
    }
}

pub fn automaton(request: &Request) -> Answer {
    let format = request.choice("format", Format::Text)?;
    let is_scanner = request.has("rules");
    let source = request.source(if is_scanner { "rules" } else { "regex" })?;
    let read = if is_scanner { Automaton::of_rules(&source) } else { Automaton::of_expression(&source) };
    after_reading(&source, read, |automaton| match request.choice("show", AutomatonView::Of(Construction::Dfa))? {
        AutomatonView::Of(construction) => Ok(shown(&source, automaton.show(construction, format))),
        AutomatonView::Steps => {
            let input = request.source("input")?;
            Ok(shown(&input, automaton.steps(&input, format)))
        }
    })
}
