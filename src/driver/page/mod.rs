//! What the browser page can ask, and the answers. `docs/page.md` lists the routes and their fields.
//!
//! An answer depends on nothing but the request, so it is the same whatever carries it to the page.

mod debugging;
mod examples;
mod names;
mod request;
mod running;
#[cfg(feature = "site")]
mod wasm;
mod workbench;

use serde_json::{Value, json};

use self::request::Request;
use super::{Engine, Grammar, Options, Outcome, Stage, Target};
use crate::lang::{Language, Phase};
use crate::lr::Method;
use crate::source::{Diagnostic, DiagnosticFormat, Source, render};
use crate::view::Format;

/// The error is a message for the user.
type Answer = Result<Value, String>;
type Route = fn(&Request) -> Answer;

/// A long parse has more steps than a browser can lay out, so the page asks for this many at a time.
const STEPS_IN_A_WINDOW: usize = 2_000;

/// Answers one request of the browser page. Both are JSON objects, with the fields that `docs/page.md` lists.
///
/// `route` is what follows `/api/`. A faulty route or request is answered with a message in `failure`. A program's
/// steps and output are limited here, but limits on time and memory are the caller's to set.
///
/// ```
/// let answer = coursec::page_answer("run", br#"{"language": "pl0", "text": "write(6 * 7)."}"#);
/// assert!(answer.contains(r#""text":"42\n""#));
/// ```
pub fn page_answer(route: &str, request: &[u8]) -> String {
    match answer(route, request) {
        Ok(answer) => answer.to_string(),
        Err(message) => json!({"failure": message}).to_string(),
    }
}

/// Whether [`page_answer`] knows this route.
pub fn is_page_route(route: &str) -> bool {
    route_named(route).is_some()
}

fn answer(route: &str, request: &[u8]) -> Answer {
    let route = route_named(route).ok_or("there is no such route")?;
    route(&Request::parse(request)?)
}

fn route_named(name: &str) -> Option<Route> {
    match name {
        "examples" => Some(examples::examples),
        "decode" => Some(decode),
        "check" => Some(check),
        "show" => Some(show),
        "passes" => Some(passes),
        "steps" => Some(steps),
        "run" => Some(running::run),
        "snapshot" => Some(running::snapshot),
        "debug" => Some(debugging::debug),
        "grammar" => Some(workbench::grammar),
        "automaton" => Some(workbench::automaton),
        _ => None,
    }
}

/// The text of a file that the user opened, whatever its encoding.
fn decode(request: &Request) -> Answer {
    let source = Source::new("", &request.bytes("bytes")?).map_err(|error| error.to_string())?;
    Ok(json!({"text": source.text(), "diagnostics": []}))
}

/// The diagnostics, and as `text` the tokens, by which the editor colours.
fn check(request: &Request) -> Answer {
    let (source, options) = request.program()?;
    let tokens = match kind_of_code(&source, &options) {
        Some(_) => None,
        None => super::dump(&source, Stage::Tokens, Format::Json, &options).value,
    };
    let diagnostics = super::check(&source, &options, Phase::Semantics);
    let (language, extension) = kind_of_code(&source, &options).or_else(|| kind_of_source(&source, &options)).unzip();
    let diagnostics = described(&source, &diagnostics);
    Ok(json!({"text": tokens, "diagnostics": diagnostics, "language": language, "extension": extension}))
}

/// What a text is taken for, and the extension that says so.
type Kind = (&'static str, &'static str);

fn kind_of_code(source: &Source, options: &Options) -> Option<Kind> {
    Some(match super::run::engine_for_code(source, options)? {
        Engine::Mips => ("MIPS assembly", "s"),
        Engine::Llvm => ("LLVM IR", "ll"),
        Engine::Stack => ("stack code", "stack"),
        Engine::Pcode | Engine::Strict => ("P-code", "pcode"),
    })
}

fn kind_of_source(source: &Source, options: &Options) -> Option<Kind> {
    let (language, year) = (super::language_of(source, options)?, super::course_year(source, options));
    let edition = Language::all().find(|edition| year.is_some() && edition.year() == year);
    Some((edition.unwrap_or(language).name(), language.extension()))
}

/// The program of a request for a stage, which code does not have.
fn program_with_stages(request: &Request) -> Result<(Source, Options), String> {
    let (source, options) = request.program()?;
    match kind_of_code(&source, &options) {
        Some((kind, _)) => Err(format!("this is {kind}, which can be run but has no stages")),
        None => Ok((source, options)),
    }
}

/// The dump of the passes, and in `lines` the line of the source for each of its own.
fn passes(request: &Request) -> Answer {
    let (source, options) = program_with_stages(request)?;
    let outcome = super::dump::passes_with_lines(&source, &options);
    let (text, lines) = outcome.value.map(|record| (record.text, record.source_lines)).unzip();
    Ok(json!({"text": text, "lines": lines, "diagnostics": described(&source, &outcome.diagnostics)}))
}

/// The code for a target, or else the dump of a stage.
fn show(request: &Request) -> Answer {
    let (source, options) = program_with_stages(request)?;
    let format = request.choice("format", Format::Text)?;
    let outcome = if request.has("target") {
        let target = request.choice("target", Target::Mips)?;
        super::build(&source, target, &options)
    } else {
        let stage = request.choice("stage", Stage::Tokens)?;
        super::dump(&source, stage, format, &options)
    };
    Ok(shown(&source, outcome))
}

/// The steps of parsing a program. As JSON they are only a window, beside their `total`.
fn steps(request: &Request) -> Answer {
    let (source, options) = program_with_stages(request)?;
    let format = request.choice("format", Format::Json)?;
    let language = super::language_of(&source, &options).ok_or("choose the program's language")?;
    let outcome = Grammar::of(language).steps(Method::Lr1, &source, None, format);
    let (Some(table), Format::Json) = (&outcome.value, format) else { return Ok(shown(&source, outcome)) };

    let rows = rows_of(table);
    let from = request.number("from").min(rows.len() as u64) as usize;
    let to = rows.len().min(from + STEPS_IN_A_WINDOW);
    let window = format!("[{}]", rows[from..to].join(","));
    Ok(json!({"text": window, "diagnostics": described(&source, &outcome.diagnostics), "total": rows.len()}))
}

/// A table's JSON has each row on an indented line of its own, so a long one need not be parsed to be cut.
fn rows_of(table: &str) -> Vec<&str> {
    let rows = table.lines().filter(|line| line.starts_with(' '));
    rows.map(|row| row.trim_end_matches(',')).collect()
}

fn shown(source: &Source, outcome: Outcome<String>) -> Value {
    json!({"text": outcome.value, "diagnostics": described(source, &outcome.diagnostics)})
}

/// The same objects as `check --format json` prints.
fn described(source: &Source, diagnostics: &[Diagnostic]) -> Vec<Value> {
    let lines = render(source, diagnostics, DiagnosticFormat::Json);
    lines.lines().map(|line| serde_json::from_str(line).expect("each line is a JSON object")).collect()
}
