//! Runs LLVM IR, on a register machine that it is first translated for.
//!
//! Each call has a window of registers, which starts at its arguments. A register holds any scalar in 64 bits. An array
//! or a structure is held as the address of a copy.

mod compute;
mod execute;
mod library;
mod memory;
mod plan;
mod translate;

use self::compute::{Computation, Scalar};
use self::execute::Machine;
use self::library::Routine;
use self::memory::Memory;
use super::{Binary, GlobalKind, Instruction, Module, Opcode};
use crate::machine::{Class, Console, Controls, Halt, Location, Statistics, Stop, source_line_in};
use crate::source::Source;

type Register = u16;
/// The index of an `Op`. Until a function is finished, the number of a label.
type Target = u32;

/// `d` is the register that is written, `a` and `b` are read, and `c` is a constant. Arithmetic is on `i32`, and all
/// other is a `Compute`.
#[derive(Clone, Copy)]
#[rustfmt::skip]
enum Op {
    Constant { d: Register, c: i64 },
    Move { d: Register, a: Register },
    Add { d: Register, a: Register, b: Register },
    Subtract { d: Register, a: Register, b: Register },
    Multiply { d: Register, a: Register, b: Register },
    AddConstant { d: Register, a: Register, c: i32 },
    MultiplyConstant { d: Register, a: Register, c: i32 },
    /// `c` is above 0.
    DivideConstant { d: Register, a: Register, c: i32 },
    RemainderConstant { d: Register, a: Register, c: i32 },
    Compute { d: Register, a: Register, b: Register, what: Computation },
    Select { d: Register, test: Register, a: Register, b: Register },

    /// `a + c`, `a + b * scale` and `c + b * scale`, for addresses.
    Offset { d: Register, a: Register, c: i64 },
    Index { d: Register, a: Register, b: Register, scale: i64 },
    IndexFrom { d: Register, c: u32, b: Register, scale: u32 },
    /// The `i32` at `a`, at `c`, at `a + 4 * b` and at `c + 4 * b`.
    LoadWord { d: Register, a: Register },
    LoadWordAt { d: Register, c: i64 },
    LoadElement { d: Register, a: Register, b: Register },
    LoadElementFrom { d: Register, c: u32, b: Register },
    Load { d: Register, a: Register, scalar: Scalar },
    /// The value `b` goes to the address `a` or `c`.
    StoreWord { a: Register, b: Register },
    StoreWordAt { c: i64, b: Register },
    StoreConstantWord { a: Register, c: i32 },
    Store { a: Register, b: Register, scalar: Scalar },
    /// To `a + 4 * b` and to `c + 4 * b`.
    StoreElement { a: Register, b: Register, value: Register },
    StoreElementFrom { c: u32, b: Register, value: Register },
    SetElementFrom { c: u32, b: Register, value: i32 },
    /// To `a`, from `b`.
    Copy { a: Register, b: Register, bytes: u64 },
    Clear { a: Register, bytes: u64 },
    /// Room on the stack for `a` objects.
    Allocate { d: Register, a: Register, bytes: u64 },

    Jump { to: Target },
    IfLess { a: Register, b: Register, yes: Target, no: Target },
    IfEqual { a: Register, b: Register, yes: Target, no: Target },
    IfLessThan { a: Register, c: i32, yes: Target, no: Target },
    IfEqualTo { a: Register, c: i32, yes: Target, no: Target },
    Switch { a: Register, table: u32 },
    /// The arguments are in the registers from `first` on.
    Call { d: Register, first: Register, global: u32 },
    CallThrough { d: Register, first: Register, a: Register },
    CallLibrary { d: Register, first: Register, count: u16, routine: Routine },
    Return { a: Register },
    Unreachable,
    /// Starts a run of instructions, if they are counted.
    Count { run: u32 },
}

/// Instructions that are executed together: a block, cut after each call.
struct Run<'m> {
    function: usize,
    instructions: &'m [Instruction],
}

#[derive(Default)]
struct Code<'m> {
    ops: Vec<Op>,
    /// For each `Op`, where its instruction starts in the text, and the index of its function.
    origins: Vec<(u32, usize)>,
    /// For each global that is a function with a body.
    entries: Vec<Option<Target>>,
    /// The cases in ascending order, and the default.
    switches: Vec<(Vec<(i64, Target)>, Target)>,
    runs: Vec<Run<'m>>,
}

/// Why a program cannot start, and where in the text, if anywhere.
type Refusal = (Option<u32>, String);

pub fn run(module: &Module, text: &Source, console: &mut Console, controls: Controls) -> Halt {
    let counts_steps = controls.wants_statistics
        || controls.wants_profile
        || controls.trace.is_some()
        || controls.max_steps < u64::MAX;
    let source_lines = source_lines(text);
    let locate = |(offset, function): (u32, Option<usize>)| {
        let code_line = text.line_of(offset);
        let function = function.map(|index| module.globals[index].name.clone());
        Location { source_line: source_lines[code_line as usize - 1], code_line, function }
    };
    let (code, memory, main) = match prepare(module, counts_steps) {
        Ok(prepared) => prepared,
        Err((offset, message)) => {
            return Halt::new(
                Stop::Fault(message),
                Statistics::default(),
                offset.map(|at| (at, None)).into_iter(),
                locate,
            );
        }
    };
    let wants_profile = controls.wants_profile;
    let mut machine = Machine::new(&code, memory, text, controls);
    let stop = machine.execute(main, console);

    let mut statistics = Statistics::default();
    let mut costs = Vec::new();
    for (run, &count) in code.runs.iter().zip(&machine.counts).filter(|&(_, &count)| count > 0) {
        for instruction in run.instructions {
            statistics.add(class_of(instruction.opcode), count);
            if wants_profile {
                costs.push((locate((instruction.span.start, Some(run.function))), class_of(instruction.opcode), count));
            }
        }
    }
    let calls = machine.open_calls().map(|index| (code.origins[index].0, Some(code.origins[index].1)));
    Halt { costs, ..Halt::new(stop, statistics, calls, locate) }
}

fn prepare(module: &Module, counts_steps: bool) -> Result<(Code<'_>, Memory, Target), Refusal> {
    let mut layout = memory::Layout::of(module)?;
    let code = translate::translate(module, &mut layout, counts_steps)?;
    let is_main = |global: &super::Global| global.name == "main" && matches!(global.kind, GlobalKind::Function(_));
    let main = module.globals.iter().position(is_main).and_then(|index| code.entries[index]);
    let main = main.ok_or((None, "the file defines no function `@main`".to_owned()))?;
    Ok((code, layout.into_memory(), main))
}

/// For each line of the text, the line of source that a comment above it in its function names, or 0.
fn source_lines(text: &Source) -> Vec<u32> {
    let mut lines = Vec::new();
    let mut current = 0;
    for (_, span) in text.lines() {
        let line = text.slice(span).trim_start();
        if line.starts_with("define") {
            current = 0;
        }
        current = line.strip_prefix(';').and_then(source_line_in).unwrap_or(current);
        lines.push(current);
    }
    lines
}

fn class_of(opcode: Opcode) -> Class {
    use Binary::*;
    match opcode {
        Opcode::Binary(Sdiv | Srem | Udiv | Urem | Fdiv | Frem) => Class::Div,
        Opcode::Binary(Mul | Fmul) => Class::Mul,
        Opcode::Branch | Opcode::Switch | Opcode::Call | Opcode::Return => Class::Jump,
        Opcode::Load | Opcode::Store => Class::Memory,
        _ => Class::Other,
    }
}
