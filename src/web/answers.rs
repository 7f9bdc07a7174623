//! What the page can ask, and the library's answer. `docs/page.md` lists the fields.

use std::io::{self, Write};

use clap::ValueEnum;
use coursec::{
    Diagnostic, DiagnosticFormat, Engine, Format, Grammar, Method, Options, Outcome, Phase, RunOptions, Source,
};
use serde_json::{Value, json};

use crate::cli::arguments as named;

/// The error is a message for the user.
type Answer = Result<Value, String>;
type Route = fn(&Value) -> Answer;

pub const ROUTES: [(&str, Route); 7] = [
    ("decode", decode),
    ("check", check),
    ("show", show),
    ("steps", steps),
    ("run", run),
    ("snapshot", snapshot),
    ("grammar", grammar),
];

const MOST_STEPS: u64 = 100_000_000;
const LONGEST_OUTPUT: usize = 1 << 20;

fn text<'a>(request: &'a Value, field: &str) -> &'a str {
    request[field].as_str().unwrap_or_default()
}

/// A field that has one of the values of a flag.
fn choice<T: ValueEnum>(request: &Value, field: &str, default: T) -> Result<T, String> {
    request[field]
        .as_str()
        .map_or(Ok(default), |name| T::from_str(name, false).map_err(|_| format!("`{name}` is no {field}")))
}

fn source(request: &Value, field: &str) -> Result<Source, String> {
    Source::new(request["name"].as_str().unwrap_or(field), text(request, field).as_bytes())
        .map_err(|error| error.to_string())
}

fn program(request: &Value) -> Result<(Source, Options), String> {
    let language = Some(text(request, "language")).filter(|name| !name.is_empty()).map(str::parse).transpose();
    let mut options = named::options_for(language.map_err(|error: coursec::UnknownLanguage| error.to_string())?);
    options.level = choice(request, "level", named::Level::O1)?.into();
    Ok((source(request, "text")?, options))
}

fn described(source: &Source, diagnostics: &[Diagnostic]) -> Vec<Value> {
    let lines = coursec::render(source, diagnostics, DiagnosticFormat::Json);
    lines.lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
}

fn shown(source: &Source, outcome: Outcome<String>) -> Value {
    json!({"text": outcome.value, "diagnostics": described(source, &outcome.diagnostics)})
}

/// The text of a file that the user opened, whatever its encoding.
fn decode(request: &Value) -> Answer {
    let bytes: Vec<u8> = serde_json::from_value(request["bytes"].clone()).map_err(|error| error.to_string())?;
    Ok(json!({"text": Source::new("", &bytes).map_err(|error| error.to_string())?.text(), "diagnostics": []}))
}

/// The diagnostics, and as `text` the tokens, by which the editor colours.
fn check(request: &Value) -> Answer {
    let (source, options) = program(request)?;
    let tokens = coursec::dump(&source, coursec::Stage::Tokens, Format::Json, &options).value;
    Ok(json!({"text": tokens, "diagnostics": described(&source, &coursec::check(&source, &options, Phase::Semantics))}))
}

fn show(request: &Value) -> Answer {
    let ((source, options), format) = (program(request)?, choice(request, "format", named::Format::Text)?.into());
    let outcome = match request.get("target") {
        Some(_) => coursec::build(&source, choice(request, "target", named::Target::Mips)?.into(), &options),
        None => coursec::dump(&source, choice(request, "stage", named::Stage::Tokens)?.into(), format, &options),
    };
    Ok(shown(&source, outcome))
}

/// A long parse has too many steps to send, so JSON has only a window of them.
fn steps(request: &Value) -> Answer {
    const WINDOW: usize = 2_000;
    let ((source, options), format) = (program(request)?, choice(request, "format", named::Format::Json)?.into());
    let language = coursec::language_of(&source, &options).ok_or("choose the program's language")?;
    let mut outcome = Grammar::of(language).steps(Method::Lr1, &source, None, format);
    let Some(all) = outcome.value.take_if(|_| format == Format::Json) else { return Ok(shown(&source, outcome)) };
    let rows: Vec<&str> =
        all.lines().filter(|line| line.starts_with(' ')).map(|row| row.trim_end_matches(',')).collect();
    let from = rows.len().min(request["from"].as_u64().unwrap_or(0) as usize);
    outcome.value = Some(format!("[{}]", rows[from..rows.len().min(from + WINDOW)].join(",")));
    let mut answer = shown(&source, outcome);
    answer["total"] = rows.len().into();
    Ok(answer)
}

/// Keeps what a program prints, up to the limit.
#[derive(Default)]
struct Output(Vec<u8>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match LONGEST_OUTPUT - self.0.len() {
            0 => Err(io::Error::other("the program printed more than the page's limit of 1 MiB")),
            room => self.0.write(&bytes[..bytes.len().min(room)]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Loads the program, and adds its output to what `action` makes of it.
fn executed(
    request: &Value,
    engine: Engine,
    action: impl FnOnce(coursec::Executable, &mut &[u8], &mut Output) -> Value,
) -> Answer {
    let ((source, options), mut output) = (program(request)?, Output::default());
    let loaded = coursec::load(&source, engine, &options);
    let result = loaded.value.map(|program| action(program, &mut text(request, "input").as_bytes(), &mut output));
    let printed = result.as_ref().map(|_| String::from_utf8_lossy(&output.0));
    Ok(json!({"text": printed, "result": result, "diagnostics": described(&source, &loaded.diagnostics)}))
}

fn run(request: &Value) -> Answer {
    executed(request, choice(request, "engine", named::Engine::Pcode)?.into(), |program, input, output| {
        let mut options = RunOptions::default();
        (options.max_steps, options.statistics) = (Some(MOST_STEPS), true);
        match program.run(input, output, options) {
            Err(error) => json!({"fault": error.to_string()}),
            Ok(run) => json!({
                "status": run.status,
                "fault": run.fault.map_or_else(|| String::from_utf8_lossy(&run.errors).into_owned(), |fault| fault.to_string()),
                "statistics": run.statistics.map(|statistics| statistics.to_string()),
            }),
        }
    })
}

fn snapshot(request: &Value) -> Answer {
    executed(request, Engine::Pcode, |program, input, output| {
        let state = program.snapshot(input, output, request["steps"].as_u64().unwrap_or(0).min(MOST_STEPS));
        state.and_then(|state| serde_json::from_str(&state).ok()).unwrap_or_default()
    })
}

fn grammar(request: &Value) -> Answer {
    let (rules, format) = (source(request, "rules")?, choice(request, "format", named::Format::Text)?.into());
    let (read, method) = (Grammar::read(&rules), choice(request, "method", named::Method::Lr1)?.into());
    let Some(grammar) = read.value else { return Ok(json!({"diagnostics": described(&rules, &read.diagnostics)})) };
    Ok(match choice(request, "show", named::Show::Table)?.of_grammar() {
        Some(what) => shown(&rules, grammar.show(what, method, format)),
        None => source(request, "input").map(|input| shown(&input, grammar.steps(method, &input, None, format)))?,
    })
}
