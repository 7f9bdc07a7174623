//! Loads a program into one of the built-in machines, and runs it.

use std::io::{self, Read, Write};

use serde_json::Value;

use super::{Native, Options, Outcome, compile, stands_alone, to_llvm, to_pcode, to_stack_code};
use crate::backend::FrameNote;
use crate::lang::Language;
use crate::machine::{Console, Controls, FAULT_STATUS, Fault, Profile, Statistics, Stop};
use crate::source::{Diagnostics, Problem, Source};
use crate::{hir, limits, lli, pcode, sim, stack, strict};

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
    /// The machine for LLVM IR.
    Llvm,
    /// A slower machine for source alone, which stops at a read of what was never set, at an index or a pointer outside
    /// its object, and at the use of a missing result. Its steps are statements. It has no trace, and counts nothing.
    Strict,
}

enum Code {
    Strict(Box<hir::Program>),
    Pcode(pcode::Code),
    Stack(stack::Code),
    /// With the assembly, if that is not the user's own file.
    Mips(sim::Image, Option<Source>),
    Llvm(lli::Module, Option<Source>),
}

/// A program that is ready to run.
pub struct Executable {
    file: Source,
    code: Code,
    /// Otherwise the file is the code itself.
    is_compiled: bool,
}

/// How to run. Start from `RunOptions::default()` and set what differs.
#[derive(Default)]
#[non_exhaustive]
pub struct RunOptions<'a> {
    /// Stop with a fault after this many instructions.
    pub max_steps: Option<u64>,
    /// Count the instructions.
    pub statistics: bool,
    /// Find the costliest functions and lines. Only the MIPS simulator and the machine for LLVM IR can.
    pub profile: bool,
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
    /// If it was asked for, and the machine can make one.
    pub profile: Option<Profile>,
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
        "ll" => Some(Engine::Llvm),
        "txt" | "" => engine_by_content(source.text()),
        // Such as `.mips` and `.ir`.
        other if Language::all().all(|language| language.extension() != other) => {
            engine_by_content(source.text()).filter(|&engine| matches!(engine, Engine::Mips | Engine::Llvm))
        }
        _ => None,
    }
}

pub(crate) fn engine_by_content(text: &str) -> Option<Engine> {
    if text.starts_with(&pcode::FILE.heading()) {
        Some(Engine::Pcode)
    } else if text.starts_with(&stack::FILE.heading()) {
        Some(Engine::Stack)
    } else if lli::resembles(text) {
        Some(Engine::Llvm)
    } else if text.lines().any(starts_text_segment) {
        Some(Engine::Mips)
    } else {
        None
    }
}

fn starts_text_segment(line: &str) -> bool {
    let (code, _comment) = line.split_once('#').unwrap_or((line, ""));
    matches!(code.trim(), ".text" | ".text:")
}

/// Compiles source for `engine`. A file of P-code, stack code, MIPS assembly or LLVM IR is loaded into its own machine
/// instead.
pub fn load(source: &Source, engine: Engine, options: &Options) -> Outcome<Executable> {
    let own_engine = engine_for_code(source, options);
    let Outcome { value, diagnostics } = match own_engine {
        Some(_) if engine == Engine::Strict => {
            let mut diagnostics = Diagnostics::default();
            diagnostics.error_on_file(Problem::Usage, "only source can be run strictly, and this file is code");
            Outcome::new(None, diagnostics)
        }
        Some(own_engine) => read_code(source, own_engine, options),
        None => compile_code(source, engine, options),
    };
    let value = value.map(|code| Executable { file: source.clone(), code, is_compiled: own_engine.is_none() });
    Outcome { value, diagnostics }
}

fn read_code(source: &Source, engine: Engine, options: &Options) -> Outcome<Code> {
    let mut diagnostics = Diagnostics::default();
    let code = match engine {
        Engine::Strict => unreachable!("it has no code of its own"),
        Engine::Pcode => pcode::load(source, &mut diagnostics).map(Code::Pcode),
        Engine::Stack => stack::load(source, &mut diagnostics).map(Code::Stack),
        Engine::Llvm => lli::load(source, &mut diagnostics).map(|module| Code::Llvm(module, None)),
        Engine::Mips => sim::assemble(source, options.like, &mut diagnostics).map(|image| Code::Mips(image, None)),
    };
    Outcome::new(code, diagnostics)
}

fn compile_code(source: &Source, engine: Engine, options: &Options) -> Outcome<Code> {
    compile(source, options, |program, diagnostics| {
        if !stands_alone(&program, diagnostics) {
            return None;
        }
        match engine {
            Engine::Strict => Some(Code::Strict(Box::new(program))),
            Engine::Pcode => Some(Code::Pcode(to_pcode(&program, options))),
            Engine::Stack => to_stack_code(source, &program, options, diagnostics).map(Code::Stack),
            Engine::Llvm => compile_for_llvm_machine(source, &program, options, diagnostics),
            Engine::Mips => compile_for_simulator(source, program, options, diagnostics),
        }
    })
}

fn compile_for_llvm_machine(
    source: &Source,
    program: &hir::Program,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Code> {
    let text = Source::from_text(source.name(), to_llvm(source, program, options, diagnostics)?);
    let mut complaints = Diagnostics::default();
    match lli::load(&text, &mut complaints) {
        Some(module) => Some(Code::Llvm(module, Some(text))),
        None => report_own_mistake(&text, complaints, diagnostics),
    }
}

fn report_own_mistake(text: &Source, complaints: Diagnostics, diagnostics: &mut Diagnostics) -> Option<Code> {
    let first = &complaints.finish()[0];
    let line = text.excerpt(text.line_of(first.span.start));
    let message = format!("coursec wrote `{line}`, which it cannot read: {}", first.message());
    diagnostics
        .error_on_file(Problem::Internal, message)
        .help("this is a bug; please report it with this program")
        .none()
}

fn compile_for_simulator(
    source: &Source,
    program: hir::Program,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Code> {
    let mut native = Native::new(source, options);
    native.is_for_built_in = options.like.is_none();
    native.notes_frames = true;
    let assembly = native.mips(program, diagnostics);
    let text = Source::from_text(source.name(), assembly.text);
    let mut complaints = Diagnostics::default();
    let image = match options.like {
        Some(_) => sim::assemble(&text, options.like, &mut complaints),
        None => sim::assemble_compiled(&text, &mut complaints),
    };
    if let Some(mut image) = image {
        for FrameNote { function, variable, offset, bytes } in assembly.frame_notes {
            image.variables.entry(function).or_default().push(sim::Variable { name: variable, offset, bytes });
        }
        return Some(Code::Mips(image, Some(text)));
    }

    // Too much data is the only good reason for the assembler to refuse what the compiler wrote.
    if assembly.data_bytes > limits::DATA_BYTES {
        diagnostics.error_on_file(Problem::TooLarge, "the program does not fit the simulator's limit of 1 GiB of data");
    } else if options.like.is_some() {
        diagnostics
            .error_on_file(Problem::TooLarge, format!("in the compiled code, {}", complaints.finish()[0].message()));
    } else {
        report_own_mistake(&text, complaints, diagnostics);
    }
    None
}

impl Executable {
    /// The checked program, if it is for the strict machine.
    pub(crate) fn program(&self) -> Option<&hir::Program> {
        if let Code::Strict(program) = &self.code { Some(program) } else { None }
    }

    /// Makes MIPS code read its input as the SysY course's MARS does from 2024.
    pub(crate) fn read_single_characters(&mut self) {
        if let Code::Mips(image, _) = &mut self.code {
            image.reads_single_characters = true;
        }
    }

    /// Runs at most `steps` instructions, and describes the P-code machine's frames then, as JSON. The other
    /// machines give `None`.
    pub fn snapshot(&self, input: &mut dyn Read, output: &mut dyn Write, steps: u64) -> Option<String> {
        let Code::Pcode(code) = &self.code else { return None };
        Some(pcode::snapshot(code, &mut Console::new(input, output), steps).to_string())
    }

    /// Describes the MIPS simulator after a move, and gives the assembly if that is not the user's own file.
    pub(crate) fn debug(
        &self,
        wish: &sim::Wish,
        input: &[u8],
        output: &mut dyn Write,
    ) -> Option<(Value, Option<&str>)> {
        let Code::Mips(image, assembly) = &self.code else { return None };
        Some((sim::debug(image, self.is_compiled, wish, input, output), assembly.as_ref().map(Source::text)))
    }

    /// Runs the program from its start. The error is that of reading `input` or of writing `output`.
    pub fn run(&self, input: &mut dyn Read, output: &mut dyn Write, options: RunOptions) -> io::Result<Run> {
        self.run_observed(input, output, options, &mut strict::Observations::default())
    }

    /// Only the strict machine makes observations.
    pub(crate) fn run_observed(
        &self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        options: RunOptions,
        observations: &mut strict::Observations,
    ) -> io::Result<Run> {
        let mut console = Console::new(input, output);
        console.clock = options.clock;
        let controls = Controls {
            max_steps: options.max_steps.unwrap_or(u64::MAX),
            wants_statistics: options.statistics,
            wants_profile: options.profile,
            trace: options.trace,
        };
        let mut halt = match &self.code {
            Code::Strict(program) => strict::run(program, &mut console, controls.max_steps, observations),
            Code::Pcode(code) => pcode::run(code, &mut console, controls),
            Code::Llvm(module, text) => lli::run(module, text.as_ref().unwrap_or(&self.file), &mut console, controls),
            Code::Stack(code) => stack::run(code, &mut console, controls),
            Code::Mips(image, assembly) => {
                sim::run(image, assembly.as_ref().unwrap_or(&self.file), &mut console, controls)
            }
        };
        let has_costs = !halt.costs.is_empty();
        let profile = has_costs.then(|| Profile::new(halt.costs, &halt.statistics, &self.file, self.is_compiled));
        if self.is_compiled {
            // Lines of generated code mean nothing to somebody who gave source.
            for call in &mut halt.calls {
                call.code_line = 0;
            }
        }
        let (status, fault) = match halt.stop {
            Stop::Exit(status) => (status as u8, None),
            Stop::Io(error) => return Err(error),
            Stop::Fault(message) => {
                let file = self.file.name().to_owned();
                let fault = Fault { file, message, calls: halt.calls, omitted_calls: halt.omitted_calls };
                (FAULT_STATUS, Some(fault))
            }
        };
        console.flush()?;
        let statistics = options.statistics.then_some(halt.statistics);
        Ok(Run { status, fault, errors: console.errors, statistics, profile })
    }
}
