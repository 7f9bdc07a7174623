//! What the machines that run programs have in common: their console, and how a run can end.

mod console;
pub mod format;
pub mod listing;
mod profile;
mod statistics;

use std::fmt;
use std::io::{self, Write};

pub use console::Console;
pub use profile::Profile;
pub use statistics::{Class, Statistics};

/// The exit status of a program that faulted.
pub const FAULT_STATUS: u8 = 70;

/// How a machine is watched and limited.
pub struct Controls<'a> {
    pub max_steps: u64,
    pub wants_statistics: bool,
    pub wants_profile: bool,
    /// Gets a line for each step.
    pub trace: Option<&'a mut dyn Write>,
}

/// Why a machine cannot go on.
#[derive(Debug)]
pub enum Stop {
    Exit(i32),
    Fault(String),
    /// The console could not be read or written.
    Io(io::Error),
}

impl Stop {
    #[cold]
    pub fn fault(message: impl Into<String>) -> Stop {
        Stop::Fault(message.into())
    }

    pub fn step_limit(limit: u64) -> Stop {
        Stop::fault(format!("still running after the limit of {limit} steps"))
    }

    pub fn stack_overflow() -> Stop {
        Stop::fault("stack overflow: past the limit of 256 MiB of stack")
    }

    pub fn empty_stack() -> Stop {
        Stop::fault("the stack is empty")
    }

    pub fn past_the_end() -> Stop {
        Stop::fault("the program ran past its last instruction")
    }

    pub fn bad_address(address: i64) -> Stop {
        Stop::fault(format!("bad address {address}: no variable is there"))
    }

    /// For an address in bytes. One near 0 is most likely a field or an element behind a null pointer.
    pub fn bad_pointer(address: u32, why: &str) -> Stop {
        const NEAR_NULL: u32 = 1 << 12;
        let hint = if address < NEAR_NULL { "; is a pointer null?" } else { "" };
        Stop::fault(format!("bad address 0x{address:08x}: {why}{hint}"))
    }

    pub fn bad_index(index: i32, low: i32, high: i32) -> Stop {
        Stop::fault(format!("index out of bounds: {index} is outside {low}:{high}"))
    }

    pub fn division_by_zero() -> Stop {
        Stop::fault("division by zero")
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Io(error)
    }
}

/// A place in the running program.
#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    /// In the source that the code was compiled from, or 0 if that is unknown.
    pub source_line: u32,
    /// In the code's own file, or 0 if it was not read from one.
    pub code_line: u32,
    pub function: Option<String>,
}

impl Location {
    /// The source line, or else the line of the code, if either is known.
    fn line(&self) -> Option<u32> {
        [self.source_line, self.code_line].into_iter().find(|&line| line > 0)
    }
}

/// How a machine stopped, where, and what it did until then.
pub struct Halt {
    pub stop: Stop,
    /// The innermost call first.
    pub calls: Vec<Location>,
    /// Calls that are left out of the middle of `calls`.
    pub omitted_calls: usize,
    pub statistics: Statistics,
    /// For a profile: each instruction that ran, with its class and how often it did.
    pub costs: Vec<(Location, Class, u64)>,
}

impl Halt {
    /// `calls` is only consulted after a fault.
    pub fn new<T>(
        stop: Stop,
        statistics: Statistics,
        calls: impl Iterator<Item = T>,
        locate: impl Fn(T) -> Location,
    ) -> Halt {
        // A stack overflow has millions of open calls, of which only the first and the last tell anything.
        const KEPT_AT_EACH_END: usize = 6;
        let mut calls: Vec<T> = if matches!(stop, Stop::Fault(_)) { calls.collect() } else { Vec::new() };
        let omitted_calls = calls.len().saturating_sub(2 * KEPT_AT_EACH_END);
        if omitted_calls > 0 {
            calls.drain(KEPT_AT_EACH_END..KEPT_AT_EACH_END + omitted_calls);
        }
        Halt { stop, calls: calls.into_iter().map(locate).collect(), omitted_calls, statistics, costs: Vec::new() }
    }
}

/// What stopped a running program. It prints as a message and the calls that led there.
#[derive(Debug)]
pub struct Fault {
    pub(crate) file: String,
    pub(crate) message: String,
    pub(crate) calls: Vec<Location>,
    pub(crate) omitted_calls: usize,
}

impl Fault {
    /// The innermost line of the source or of the code that it knows.
    pub(crate) fn line(&self) -> Option<u32> {
        self.calls.iter().find_map(Location::line)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.line() {
            Some(line) => write!(out, "run-time error at line {line}: {}", self.message)?,
            None => write!(out, "run-time error: {}", self.message)?,
        }
        for (depth, call) in self.calls.iter().enumerate() {
            if self.omitted_calls > 0 && depth == self.calls.len() / 2 {
                write!(out, "\n  ... {} more calls", self.omitted_calls)?;
            }
            write!(out, "\n  {} ", if depth == 0 { "at" } else { "called from" })?;
            match (call.source_line, call.code_line) {
                (0, 0) => write!(out, "the run-time library")?,
                (line, 0) | (0, line) => write!(out, "{}:{line}", self.file)?,
                (source, code) => write!(out, "{}:{code} (source line {source})", self.file)?,
            }
            if let Some(function) = &call.function {
                write!(out, " in {function}")?;
            }
        }
        Ok(())
    }
}

/// The number in a comment such as `line 12: x := 1`, by which generated code names its source line.
pub fn source_line_in(comment: &str) -> Option<u32> {
    let (number, _) = comment.trim_start().strip_prefix("line ")?.split_once(':')?;
    number.parse().ok()
}

/// Writes the instruction that has just run, and the top of the stack. A bar marks the start of the frame.
pub fn trace_line(
    out: &mut dyn Write,
    address: usize,
    instruction: impl fmt::Display,
    stack: &[i32],
    frame: usize,
) -> Result<(), Stop> {
    const CELLS_SHOWN: usize = 24;
    let hidden = stack.len().saturating_sub(CELLS_SHOWN);
    let mut line = format!("{address:>4} {:<16}", instruction.to_string());
    if hidden > 0 {
        line += " ...";
    }
    for (cell, value) in stack.iter().enumerate().skip(hidden) {
        if cell == frame {
            line += " |";
        }
        line += &format!(" {value}");
    }
    Ok(writeln!(out, "{}", line.trim_end())?)
}
