//! MIPS32 for SPIM, QtSpim and MARS. `docs/mips.md` lists where they differ, and how this code stays clear of it.
//!
//! Below `-O2`, instructions name the labels of data, which is how a person writes them. The assemblers expand each
//! of those to two. At `-O2` the data starts at 0x10000000, so that `$gp` reaches its first 64 KiB, and addresses are
//! written as numbers, since neither assembler has `%hi`.

mod code;
mod memory;
mod placement;
mod runtime;

use std::fmt::Write;

use self::memory::Memory;
use self::runtime::Runtime;
use super::emit::Emitter;
use super::frame::Frame;
use super::legalise::Position;
use super::writer::Writer;
use super::{Assembly, Request, Target, fits};
use crate::ir::{BinaryOp, ByteOrder, Class, Module, Operand, Relation, Service};
use crate::opt::{self, Anchors, Level};
use crate::target::registers::{Convention, Register, RegisterSet, Registers, run_of, set_of};
use crate::target::{Costs, Description};

/// How MIPS code reads its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadMode {
    /// Whole lines by system call 8, which works in the simulators' console windows.
    Line,
    /// Blocks by system call 14, for piped input with long lines.
    Stream,
    /// The bare system calls 5, 8 and 12, which the SysY course's graders expect.
    Syscall,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub read: ReadMode,
    /// Whether lines of input may be too long for MARS, which then reads blocks in their place.
    pub has_long_lines: bool,
    /// Whether the code runs on the built-in simulator. A file that is built cannot count on a clock, and reports a
    /// fault on standard output, since the simulators' windows do not show standard error.
    pub is_for_built_in: bool,
}

const V0: Register = 2;
const A0: Register = 4;
const RA: Register = 31;

#[rustfmt::skip]
const REGISTERS: Registers = Registers {
    names: [
        "$zero", "$at", "$v0", "$v1", "$a0", "$a1", "$a2", "$a3", "$t0", "$t1", "$t2", "$t3", "$t4", "$t5", "$t6", "$t7",
        "$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7", "$t8", "$t9", "$k0", "$k1", "$gp", "$sp", "$fp", "$ra",
        "$f0", "$f1", "$f2", "$f3", "$f4", "$f5", "$f6", "$f7", "$f8", "$f9", "$f10", "$f11", "$f12", "$f13", "$f14", "$f15",
        "$f16", "$f17", "$f18", "$f19", "$f20", "$f21", "$f22", "$f23", "$f24", "$f25", "$f26", "$f27", "$f28", "$f29", "$f30", "$f31",
    ],
    arguments: [&[4, 5, 6, 7], &[44, 45, 46, 47]],
    results: [V0, 32],
    caller_saved: 1 << V0 | run_of(4, 15) | run_of(24, 25) | run_of(32, 33) | run_of(35, 51),
    callee_saved: run_of(16, 23) | 1 << 30 | run_of(52, 63),
    temporaries: run_of(8, 15) | run_of(24, 25) | run_of(36, 43),
    callee_address: V0,
    link: RA,
    frame_header: 0,
    frame_alignment: 4,
    float_class: Class::Float,
};

/// All the integer registers, and the float registers with even numbers.
const UNPAIRED: RegisterSet = 0x5555_5555_ffff_ffff;

/// A double takes an even register and the odd one after it. So a program with doubles is given only the even ones.
const REGISTERS_WITH_DOUBLES: Registers = Registers {
    arguments: [REGISTERS.arguments[0], &[44, 46, 48, 50]],
    caller_saved: REGISTERS.caller_saved & UNPAIRED,
    callee_saved: REGISTERS.callee_saved & UNPAIRED,
    temporaries: REGISTERS.temporaries & UNPAIRED,
    frame_alignment: 8,
    float_class: Class::Double,
    ..REGISTERS
};

/// Both simulators take it from the computer that they run on.
pub const BYTE_ORDER: ByteOrder = ByteOrder::Little;

/// Costs are the prices of the SysY course's speed contest: the latest, unless the program is for an earlier year's.
pub fn description(module: &Module, contest_year: Option<u16>) -> Description {
    // Before 2025 a division cost 25 or more, which is more than any way around it takes.
    let divide = if contest_year.is_some_and(|year| year < 2025) { 25 } else { 15 };
    Description {
        registers: if module.uses_doubles() { &REGISTERS_WITH_DOUBLES } else { &REGISTERS },
        byte_order: BYTE_ORDER,
        costs: Costs { multiply: 5, multiply_high: 6, divide },
        offset_bits: 16,
        // spim's branches reach about 8,190 instructions, and it says nothing if that is too few.
        branch_reach: 8_000,
        // spim's text segment holds 16,000 instructions, and one of the IR's can become two or three.
        comfortable_size: 6_000,
        // spim has 1 MiB, and the heap needs its share.
        comfortable_data: 512 << 10,
    }
}

struct Mips {
    registers: &'static Registers,
    memory: Memory,
    runtime: Runtime,
}

/// `module` has been through [`opt::optimise`] if the level asks for that. Its functions are used up.
pub fn assemble(module: &mut Module, settings: Settings, request: Request) -> Assembly {
    memory::keep_stack_small(module);
    let runtime = Runtime::new(module, settings);
    let memory = Memory::new(module, &runtime, request.level < Level::O2);
    let target = Mips { registers: request.target.registers, memory, runtime };
    if request.level == Level::O2 {
        opt::optimise_addresses(module, &target.memory.anchors, request.target, request.log);
    }
    // Both have to be read before the functions are used up.
    let graph = module.call_graph();
    let returns_status = module.entry.is_some_and(|entry| module.functions[entry].result.is_some());
    let functions = super::compile_functions(module, &target, request);

    let mut start = String::from("\n\t.text\n\t.globl main\nmain:\n");
    if target.registers.float_class == Class::Double {
        start.push_str("\tsrl $sp, $sp, 3\t# a double needs an address that is a multiple of 8\n\tsll $sp, $sp, 3\n");
    }
    target.memory.write_start_up(&module.data, &mut start);
    if let Some(entry) = module.entry {
        start += &target.runtime.call_entry(&module.data.function_names[entry], returns_status);
    }
    let (start, routines) =
        (target.memory.with_addresses(&start), target.memory.with_addresses(&target.runtime.routines));
    // Their comments and labels more than make up for each `la` being two instructions.
    let instructions = functions.iter().map(|(_, compiled)| compiled.instructions).sum::<usize>()
        + start.lines().count()
        + routines.lines().count();
    let stack_bytes =
        memory::deepest_stack(&graph, functions.iter().map(|(id, compiled)| (*id, compiled.frame_bytes.into())));
    let (flags, warnings) = target.memory.requirements(instructions, stack_bytes);

    // The functions are most of the file.
    let mut text =
        String::with_capacity(functions.iter().map(|(_, compiled)| compiled.text.len()).sum::<usize>() + (1 << 14));
    text.push_str(&request.heading());
    if let Some(flags) = flags {
        _ = writeln!(text, "# {flags}");
    }
    target.memory.write_data(&module.data, &mut text);
    text.push_str(&start);
    text.extend(functions.iter().map(|(_, compiled)| compiled.text.as_str()));
    text.push_str(&routines);
    Assembly {
        text,
        data_bytes: target.memory.data_bytes(),
        warnings,
        frame_notes: functions.iter().flat_map(|(_, compiled)| compiled.frame_notes.clone()).collect(),
        register_notes: functions.into_iter().flat_map(|(_, compiled)| compiled.register_notes).collect(),
    }
}

impl Target for Mips {
    const OWNS_START_UP: bool = true;

    fn anchors(&self) -> &Anchors {
        &self.memory.anchors
    }

    fn encodes(&self, position: Position, operand: Operand) -> bool {
        use BinaryOp::*;
        match (position, operand) {
            (_, Operand::Int(0) | Operand::Anchor) | (Position::Base, Operand::Slot(_)) => true,
            (Position::Base, Operand::Global(_)) => self.memory.names_labels,
            (Position::TestRight(Compare(Relation::Eq | Relation::Ne)), _) => false,
            (Position::Right(op) | Position::TestRight(op), Operand::Int(value)) => match op {
                Shl | Shr | ShrUnsigned => true,
                // So that the emitter can see that this divisor cannot overflow.
                Div | Rem | DivUnsigned | RemUnsigned => value != -1,
                Add | Compare(Relation::Lt | Relation::Ge) | CompareUnsigned(Relation::Lt | Relation::Ge) => {
                    fits(value)
                }
                Compare(Relation::Le | Relation::Gt) => fits(value.saturating_add(1)),
                And | Or | Xor | Compare(_) => u16::try_from(value).is_ok() || (op, value) == (Xor, -1),
                _ => false,
            },
            _ => false,
        }
    }

    fn service_convention(&self, service: Service) -> Convention {
        let clobbers = match service {
            _ if self.runtime.routine_for(service).is_some() => runtime::CLOBBERS,
            Service::ReadLine => set_of(&[V0, A0, A0 + 1]),
            Service::Barrier => 0,
            _ => set_of(&[V0, A0]),
        };
        Convention { arguments: [A0, A0 + 1].into_iter().collect(), result: V0, clobbers }
    }

    fn emitter<'a>(&'a self, out: Writer<'a>, frame: &'a Frame) -> impl Emitter<'a> {
        code::Code { out, frame, target: self }
    }
}
