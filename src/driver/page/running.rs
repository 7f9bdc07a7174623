//! The routes that run a program, within limits on its steps and its output.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Answer, Request, described};
use crate::driver::{Engine, Executable, Run, RunOptions, load};

/// An endless loop is stopped within seconds, with a fault that says where it was.
const MOST_STEPS: u64 = 100_000_000;
/// The page shows all of the output at once.
const LONGEST_OUTPUT: usize = 1 << 20;

pub fn run(request: &Request) -> Answer {
    let engine = request.choice("engine", Engine::Pcode)?;
    execute(request, engine, |program, mut input, output| {
        let options = RunOptions { max_steps: Some(MOST_STEPS), statistics: true, ..RunOptions::default() };
        match program.run(&mut input, output, options) {
            Ok(run) => ending(run),
            Err(error) => json!({"fault": error.to_string()}),
        }
    })
}

fn ending(run: Run) -> Value {
    // MIPS code reports a failed check by itself, on standard error.
    let mut fault = String::from_utf8_lossy(&run.errors).into_owned();
    fault.extend(run.fault.map(|fault| fault.to_string()));
    let statistics = run.statistics.map(|statistics| statistics.to_string());
    json!({"status": run.status, "fault": fault, "statistics": statistics})
}

/// The P-code machine after some steps. Nothing is kept between requests, so each runs the program from its start.
pub fn snapshot(request: &Request) -> Answer {
    let steps = request.number("steps").min(MOST_STEPS);
    execute(request, Engine::Pcode, |program, mut input, output| match program.snapshot(&mut input, output, steps) {
        Some(state) => serde_json::from_str(&state).expect("a snapshot is JSON"),
        // The text is code for another machine.
        None => Value::Null,
    })
}

/// Loads the program, and answers with its output and the `result` that `action` gives.
pub fn execute(
    request: &Request,
    engine: Engine,
    action: impl FnOnce(&Executable, &[u8], &mut dyn Write) -> Value,
) -> Answer {
    let (source, options) = request.program()?;
    let loaded = load(&source, engine, &options);
    let diagnostics = described(&source, &loaded.diagnostics);
    let Some(program) = loaded.value else {
        return Ok(json!({"text": null, "result": null, "diagnostics": diagnostics}));
    };
    let mut output = Output::default();
    let result = action(&program, request.text("input").as_bytes(), &mut output);
    Ok(json!({"text": String::from_utf8_lossy(&output.0), "result": result, "diagnostics": diagnostics}))
}

/// Keeps what a program prints, up to the limit.
#[derive(Default)]
struct Output(Vec<u8>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = LONGEST_OUTPUT - self.0.len();
        if room == 0 {
            return Err(io::Error::other("the program printed more than the page's limit of 1 MiB"));
        }
        let count = bytes.len().min(room);
        self.0.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
