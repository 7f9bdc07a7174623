//! Loads a program into one of the built-in machines, and runs it.

use std::io::{self, Read, Write};

use super::{Native, Options, Outcome, compile, stands_alone, to_pcode, to_stack_code};
use crate::machine::{Console, Controls, FAULT_STATUS, Fault, Statistics, Stop};
use crate::source::{Diagnostics, Problem, Source};
use crate::{hir, limits, pcode, sim, stack};

/// A machine that is built in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The P-code machine.
    Pcode,
    /// The MIPS simulator.
    Mips,
    /// Mini-Java's stack machine.
    Stack,
}

enum Code {
    Pcode(pcode::Code),
    Stack(stack::Code),
    Mips {
        image: sim::Image,
        assembly: Source,
        /// Otherwise the assembly is the user's own file.
        is_compiled: bool,
    },
}

/// A program that is ready to run.
pub struct Executable {
    file: String,
    code: Code,
}

/// How to run. Start from `RunOptions::default()` and set what differs.
#[derive(Default)]
#[non_exhaustive]
pub struct RunOptions<'a> {
    /// Stop with a fault after this many instructions.
    pub max_steps: Option<u64>,
    /// Count the instructions.
    pub statistics: bool,
    /// Gets a line for each instruction.
    pub trace: Option<&'a mut dyn Write>,
    /// Gives the milliseconds since 1970, for C's `time` and `clock`. Without it, each reading takes a millisecond.
    pub clock: Option<fn() -> u64>,
}

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// The program's own exit status, or 70 after a fault.
    pub status: u8,
    /// Why the machine stopped the program, if it did.
    pub fault: Option<Fault>,
    /// What the program wrote to standard error. MIPS code reports a failed check of its own there.
    pub errors: Vec<u8>,
    /// If they were asked for.
    pub statistics: Option<Statistics>,
}

/// The machine whose code a file holds, if it holds code and not source.
pub(super) fn engine_for_code(source: &Source, options: &Options) -> Option<Engine> {
    // Naming a language says that the file is source.
    if options.language.is_some() {
        return None;
    }
    match source.extension().as_str() {
        "pcode" => Some(Engine::Pcode),
        "s" | "asm" => Some(Engine::Mips),
        "stack" => Some(Engine::Stack),
        "txt" | "" => engine_by_content(source.text()),
        _ => None,
    }
}

fn engine_by_content(text: &str) -> Option<Engine> {
    if text.starts_with(&pcode::FILE.heading()) {
        Some(Engine::Pcode)
    } else if text.starts_with(&stack::FILE.heading()) {
        Some(Engine::Stack)
    } else if text.lines().any(starts_text_segment) {
        Some(Engine::Mips)
    } else {
        None
    }
}

fn starts_text_segment(line: &str) -> bool {
    let (code, _comment) = line.split_once('#').unwrap_or((line, ""));
    code.trim() == ".text"
}

/// Compiles source for `engine`. A `.pcode`, `.stack`, `.s` or `.asm` file is loaded into its own machine instead.
pub fn load(source: &Source, engine: Engine, options: &Options) -> Outcome<Executable> {
    let Outcome { value, diagnostics } = match engine_for_code(source, options) {
        Some(own_engine) => read_code(source, own_engine),
        None => compile_code(source, engine, options),
    };
    let value = value.map(|code| Executable { file: source.name().to_owned(), code });
    Outcome { value, diagnostics }
}

fn read_code(source: &Source, engine: Engine) -> Outcome<Code> {
    let mut diagnostics = Diagnostics::default();
    let code = match engine {
        Engine::Pcode => pcode::load(source, &mut diagnostics).map(Code::Pcode),
        Engine::Stack => stack::load(source, &mut diagnostics).map(Code::Stack),
        Engine::Mips => {
            let image = sim::assemble(source, &mut diagnostics);
            image.map(|image| Code::Mips { image, assembly: source.clone(), is_compiled: false })
        }
    };
    Outcome::new(code, diagnostics)
}

fn compile_code(source: &Source, engine: Engine, options: &Options) -> Outcome<Code> {
    compile(source, options, |program, diagnostics| {
        if !stands_alone(&program, diagnostics) {
            return None;
        }
        match engine {
            Engine::Pcode => Some(Code::Pcode(to_pcode(&program, options))),
            Engine::Stack => to_stack_code(source, &program, options, diagnostics).map(Code::Stack),
            Engine::Mips => compile_for_simulator(source, program, options, diagnostics),
        }
    })
}

fn compile_for_simulator(
    source: &Source,
    program: hir::Program,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Code> {
    let mut native = Native::new(source, options);
    native.is_for_built_in = true;
    let assembly = native.mips(program, diagnostics);
    let text = Source::from_text(source.name(), assembly.text);
    let mut complaints = Diagnostics::default();
    if let Some(image) = sim::assemble(&text, &mut complaints) {
        return Some(Code::Mips { image, assembly: text, is_compiled: true });
    }

    // Too much data is the only good reason for the assembler to refuse what the compiler wrote.
    if assembly.data_bytes > limits::DATA_BYTES {
        diagnostics.error_on_file(Problem::TooLarge, "the program does not fit the simulator's limit of 1 GiB of data");
    } else {
        let first = &complaints.finish()[0];
        let line = text.excerpt(text.line_of(first.span.start));
        let message = format!("coursec wrote `{line}`, which it cannot assemble: {}", first.message());
        diagnostics.error_on_file(Problem::Internal, message).help("this is a bug; please report it with this program");
    }
    None
}

impl Executable {
    /// Runs at most `steps` instructions, and describes the P-code machine's frames then, as JSON. The other
    /// machines give `None`.
    pub fn snapshot(&self, input: &mut dyn Read, output: &mut dyn Write, steps: u64) -> Option<String> {
        let Code::Pcode(code) = &self.code else { return None };
        Some(pcode::snapshot(code, &mut Console::new(input, output), steps).to_string())
    }

    /// Runs the program from its start. The error is that of reading `input` or of writing `output`.
    pub fn run(&self, input: &mut dyn Read, output: &mut dyn Write, options: RunOptions) -> io::Result<Run> {
        let mut console = Console::new(input, output);
        console.clock = options.clock;
        let controls = Controls {
            max_steps: options.max_steps.unwrap_or(u64::MAX),
            wants_statistics: options.statistics,
            trace: options.trace,
        };
        let mut halt = match &self.code {
            Code::Pcode(code) => pcode::run(code, &mut console, controls),
            Code::Stack(code) => stack::run(code, &mut console, controls),
            Code::Mips { image, assembly, .. } => sim::run(image, assembly, &mut console, controls),
        };
        if let Code::Mips { is_compiled: true, .. } = self.code {
            // Lines of assembly mean nothing to somebody who gave source.
            for call in &mut halt.calls {
                call.code_line = 0;
            }
        }
        let (status, fault) = match halt.stop {
            Stop::Exit(status) => (status as u8, None),
            Stop::Io(error) => return Err(error),
            Stop::Fault(message) => {
                let file = self.file.clone();
                let fault = Fault { file, message, calls: halt.calls, omitted_calls: halt.omitted_calls };
                (FAULT_STATUS, Some(fault))
            }
        };
        console.flush()?;
        Ok(Run { status, fault, errors: console.errors, statistics: options.statistics.then_some(halt.statistics) })
    }
}
