//! 32-bit PowerPC for the System V ABI, in the GNU assembler's syntax. Input and output go through libc.

mod code;

use std::fmt::Write;

use cranelift_entity::{EntityRef, PrimaryMap};

use super::emit::Emitter;
use super::frame::Frame;
use super::legalise::Position;
use super::routines::{Routines, symbols_in};
use super::writer::Writer;
use super::{Assembly, Request, Target, Warning, data, fits};
use crate::ir::{BinaryOp, ByteOrder, Class, Datum, FuncId, Module, Op, Operand, Service};
use crate::opt::{self, Anchors, Level};
use crate::source::Problem;
use crate::target::registers::{Convention, Register, Registers, run_of};
use crate::target::{Costs, Description};

/// `r2` is the system's, so its number is free to stand for the link register.
const LINK: Register = 2;

#[rustfmt::skip]
static REGISTERS: Registers = Registers {
    names: [
        "%r0", "%r1", "%r2", "%r3", "%r4", "%r5", "%r6", "%r7", "%r8", "%r9", "%r10", "%r11", "%r12", "%r13", "%r14", "%r15",
        "%r16", "%r17", "%r18", "%r19", "%r20", "%r21", "%r22", "%r23", "%r24", "%r25", "%r26", "%r27", "%r28", "%r29", "%r30", "%r31",
        "%f0", "%f1", "%f2", "%f3", "%f4", "%f5", "%f6", "%f7", "%f8", "%f9", "%f10", "%f11", "%f12", "%f13", "%f14", "%f15",
        "%f16", "%f17", "%f18", "%f19", "%f20", "%f21", "%f22", "%f23", "%f24", "%f25", "%f26", "%f27", "%f28", "%f29", "%f30", "%f31",
    ],
    arguments: [&[3, 4, 5, 6, 7, 8, 9, 10], &[33, 34, 35, 36, 37, 38, 39, 40]],
    results: [3, 33],
    caller_saved: run_of(3, 11) | run_of(33, 45),
    callee_saved: run_of(14, 31) | run_of(46, 63),
    temporaries: run_of(14, 21) | run_of(41, 45),
    callee_address: 11,
    link: LINK,
    // The back chain, and the word in which a callee saves the link register.
    frame_header: 8,
    frame_alignment: 16,
    float_class: Class::Double,
};

/// The costs are typical of the 32-bit processors.
pub static DESCRIPTION: Description = Description {
    registers: &REGISTERS,
    costs: Costs { multiply: 5, multiply_high: 6, divide: 35 },
    byte_order: ByteOrder::Big,
    offset_bits: 16,
    // A conditional branch has 14 bits for a signed number of instructions.
    branch_reach: 8_000,
    comfortable_size: 6_000,
    comfortable_data: 64 << 20,
};

const RUNTIME: &str = include_str!("runtime.s");

struct PowerPc {
    /// Each global has its own label, so none has an anchor.
    anchors: Anchors,
    symbols: PrimaryMap<FuncId, String>,
}

/// A function that is not exported must not hide a symbol that the start-up code or a routine needs.
fn symbols(module: &Module) -> PrimaryMap<FuncId, String> {
    let taken: Vec<&str> = symbols_in(RUNTIME).chain(["main", "exit", "_start"]).collect();
    let symbol = |(id, name): (FuncId, &String)| {
        let would_hide = !module.functions[id].is_exported && taken.contains(&name.as_str());
        if would_hide { format!("{name}.own") } else { name.clone() }
    };
    module.data.function_names.iter().map(symbol).collect()
}

/// An exported function has to keep its name, even if that is one of libc's which `routines` call.
fn warn_of_hidden_symbols(module: &Module, routines: &str) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (id, name) in module.data.function_names.iter() {
        if module.functions[id].is_exported && symbols_in(routines).any(|symbol| symbol == name) {
            let message = format!(
                "`{name}` takes the place of libc's, which this file's input, output or checks need; rename it"
            );
            warnings.push(Warning { problem: Problem::HidesLibc, message });
        }
    }
    warnings
}

fn routine_for(op: &Op) -> Option<&'static str> {
    Some(match op {
        Op::Service(Service::PrintInt, _) => "rt.print_int",
        Op::Service(Service::PrintChar, _) => "rt.print_char",
        Op::Service(Service::PrintText(_) | Service::PrintString, _) => "rt.print_string",
        Op::Service(Service::ReadInt, _) => "rt.read_int",
        Op::Service(Service::ReadChar, _) => "rt.read_char",
        Op::Service(Service::PeekChar, _) => "rt.peek",
        Op::Service(Service::SkipLine, _) => "rt.skip_line",
        Op::Service(Service::ReadLine, _) => "rt.read_line",
        Op::Service(Service::PrintError, _) => "rt.print_error",
        Op::Service(Service::Exit, _) => "rt.exit",
        Op::Service(Service::Allocate, _) => "rt.allocate",
        Op::Service(Service::Clock, _) => "rt.clock",
        Op::Guard(_, fault) => fault.routine(),
        _ => return None,
    })
}

/// `module` has been through [`opt::optimise`] if the level asks for that. Its functions are used up.
pub fn assemble(module: &mut Module, request: Request) -> Assembly {
    let target = PowerPc { anchors: Anchors::default(), symbols: symbols(module) };
    if request.level == Level::O2 {
        opt::optimise_addresses(module, &target.anchors, request.target, request.log);
    }
    let mut routines = Routines::new(RUNTIME);
    let ops = module.functions.values().flat_map(|function| function.insts()).map(|inst| &inst.op);
    for name in ops.filter_map(routine_for) {
        routines.require(name);
    }
    let routines = routines.all_text();
    let warnings = warn_of_hidden_symbols(module, &routines);

    let mut text = request.heading();
    write_data(module, &target, &mut text);
    let data_bytes = module.data.globals.values().map(|global| u64::from(global.bytes)).sum();
    text.push_str("\n\t.text\n\t.align 2\n");
    if let Some(entry) = module.entry {
        let status = if module.functions[entry].result.is_some() { "" } else { "\tli %r3, 0\n" };
        _ = writeln!(
            text,
            "\t.globl main\nmain:\n\tstwu %r1, -16(%r1)\n\tbl {}\n{status}\tbl exit",
            target.symbols[entry]
        );
    }
    text.extend(super::compile_functions(module, &target, request).into_iter().map(|(_, compiled)| compiled.text));
    text.push_str(&routines);
    text.push_str("\n\t.section .note.GNU-stack, \"\", @progbits\n");
    Assembly { text, data_bytes, warnings, register_notes: Vec::new(), frame_notes: Vec::new() }
}

fn write_data(module: &Module, target: &PowerPc, out: &mut String) {
    let address = |datum: &Datum| match datum.value {
        Operand::Global(global) => format!(".Lglobal{}{:+}", global.index(), datum.addend),
        Operand::Function(function) => target.symbols[function].clone(),
        other => unreachable!("{other:?} is no address"),
    };
    let directives =
        data::Directives { half: ".short", word: ".long", byte_order: DESCRIPTION.byte_order, address: &address };
    let (globals, texts) = data::used(module);
    for id in globals {
        let global = &module.data.globals[id];
        let section = if global.initial.is_empty() { ".section .bss" } else { ".data" };
        _ = writeln!(
            out,
            "\t{section}\n\t.align {}\n.Lglobal{}:\t# {}",
            global.alignment.trailing_zeros(),
            id.index(),
            crate::source::printable_ascii(&global.name)
        );
        data::write_global(global, u32::MAX, &directives, out);
    }
    for id in texts {
        _ = writeln!(out, "\t.section .rodata\n.Ltext{}:", id.index());
        data::write_text(&module.data.texts[id], ".asciz", out);
    }
}

impl Target for PowerPc {
    const OWNS_START_UP: bool = false;

    fn anchors(&self) -> &Anchors {
        &self.anchors
    }

    fn encodes(&self, position: Position, operand: Operand) -> bool {
        use BinaryOp::*;
        match (position, operand) {
            (Position::Base, Operand::Slot(_) | Operand::Global(_)) => true,
            (Position::Right(op) | Position::TestRight(op), Operand::Int(value)) => match op {
                Shl | Shr | ShrUnsigned => true,
                Div | Rem => value != -1,
                Add | Mul | Compare(_) => fits(value),
                And | Or | Xor | CompareUnsigned(_) => u16::try_from(value).is_ok(),
                _ => false,
            },
            _ => false,
        }
    }

    fn service_convention(&self, _: Service) -> Convention {
        REGISTERS.call_convention([Class::Int; 2].into_iter(), Class::Int, None)
    }

    fn emitter<'a>(&'a self, out: Writer<'a>, frame: &'a Frame) -> impl Emitter<'a> {
        code::Code { out, frame, target: self }
    }
}
