//! What a test's program ought to do, by coursec's own run of it.

use std::io::{self, Write};

use super::Case;
use crate::machine::Stop;
use crate::strict::Observations;
use crate::{Engine, Executable, Level, Options, ReadMode, Run, RunOptions};

/// The strict machine takes a few seconds for these. A longer program is run as optimised MIPS code, without its checks.
const MOST_STRICT_STEPS: u64 = 20_000_000;
const MOST_OUTPUT_BYTES: usize = 64 << 20;

pub const TOO_LONG: &str = "it does not end within the time limit, or prints over 64 MiB, even with coursec's code";

pub struct Behaviour {
    pub output: Vec<u8>,
    pub status: u8,
}

/// Why a program is no fair test.
pub struct Flaw {
    pub message: String,
    pub line: Option<u32>,
}

pub struct Reference {
    /// `None` if the program has errors, faults, or runs too long.
    pub behaviour: Option<Behaviour>,
    pub flaw: Option<Flaw>,
    pub observations: Observations,
}

/// Keeps what a program prints, and stops one that prints without end.
pub struct Capture {
    pub bytes: Vec<u8>,
    most: usize,
}

impl Capture {
    pub fn up_to(most: usize) -> Capture {
        Capture { bytes: Vec::new(), most }
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() > self.most {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn limited_to(steps: u64) -> RunOptions<'static> {
    RunOptions { max_steps: Some(steps), ..RunOptions::default() }
}

pub fn has_reached_limit(run: &Run, steps: u64) -> bool {
    let Stop::Fault(message) = Stop::step_limit(steps) else { unreachable!("the limit is a fault") };
    run.fault.as_ref().is_some_and(|fault| fault.message == message)
}

impl Reference {
    pub fn of(case: &Case) -> Reference {
        let mut reference = Reference { behaviour: None, flaw: None, observations: Observations::with_printers() };
        let loaded = crate::load(&case.source, Engine::Strict, &case.options());
        let Some(program) = loaded.value else {
            let error = loaded.diagnostics.iter().find(|each| each.is_error()).expect("something stopped it");
            let line = error.position(&case.source).map(|position| position.line);
            reference.flaw = Some(Flaw { message: format!("the program is not valid: {}", error.message()), line });
            return reference;
        };

        let mut output = Capture::up_to(MOST_OUTPUT_BYTES);
        let options = limited_to(MOST_STRICT_STEPS);
        let Ok(run) = program.run_observed(&mut &case.input[..], &mut output, options, &mut reference.observations)
        else {
            return reference;
        };
        let Some(fault) = run.fault else {
            reference.behaviour = Some(Behaviour { output: output.bytes, status: run.status });
            return reference;
        };
        if !reference.observations.is_cut_short {
            reference.flaw = Some(Flaw { line: fault.line(), message: fault.message });
        }
        reference.behaviour = run_optimised(case, None).map(|(run, output)| Behaviour { output, status: run.status });
        reference
    }
}

fn optimised(case: &Case, read: Option<ReadMode>) -> Option<Executable> {
    crate::load(&case.source, Engine::Mips, &Options { level: Level::O2, read, ..case.options() }).value
}

/// `None` unless it comes to its end.
fn run_optimised(case: &Case, read: Option<ReadMode>) -> Option<(Run, Vec<u8>)> {
    let mut output = Capture::up_to(MOST_OUTPUT_BYTES);
    let options = RunOptions { statistics: true, ..limited_to(case.most_instructions()) };
    let run = optimised(case, read)?.run(&mut &case.input[..], &mut output, options).ok()?;
    run.fault.is_none().then_some((run, output.bytes))
}

/// What coursec's code at `-O2` costs in the contest of the case's year.
pub fn cost_to_beat(case: &Case) -> Option<f64> {
    let year = case.year();
    // A compiler for the course reads with the bare system calls, so the comparison is fair only with those.
    let (run, _) = run_optimised(case, year.map(|_| ReadMode::Syscall))?;
    run.statistics?.cost_in(year)
}
