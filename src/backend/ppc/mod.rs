//! 32-bit PowerPC for the System V ABI, in the GNU assembler's syntax. Input and output go through libc.

mod code;

use std::fmt::Write;

use cranelift_entity::EntityRef;

use super::emit::Emitter;
use super::frame::Frame;
use super::legalise::Position;
use super::registers::{Convention, Register, Registers, run_of};
use super::routines::Routines;
use super::writer::Writer;
use super::{Assembly, Request, Target, data, fits};
use crate::ir::{BinaryOp, Data, FuncId, Module, Op, Operand, Service};
use crate::opt::{self, Anchors, Level};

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
    caller_saved: run_of(3, 10) | run_of(33, 45),
    callee_saved: run_of(14, 31) | run_of(46, 63),
    temporaries: run_of(14, 21) | run_of(41, 45),
    scratch: [11, 32],
    link: LINK,
    // The back chain, and the word in which a callee saves the link register.
    frame_header: 8,
    frame_alignment: 16,
    saved_float_bytes: 8,
};

/// The symbols that the start-up code and the routines have or use. A program's own function must not hide one.
const TAKEN: [&str; 13] = [
    "main", "printf", "dprintf", "putchar", "getchar", "ungetc", "scanf", "fputs", "fflush", "exit", "stdin", "stdout",
    "_start",
];

struct PowerPc {
    /// Each global has its own label, so none has an anchor.
    anchors: Anchors,
    is_library: bool,
}

impl PowerPc {
    fn symbol(&self, data: &Data, function: FuncId) -> String {
        match &data.function_names[function] {
            name if (TAKEN.contains(&name.as_str()) && !self.is_library) || name.starts_with("rt_") => {
                format!("{name}.own")
            }
            name => name.clone(),
        }
    }
}

fn routine_for(op: &Op) -> Option<&'static str> {
    Some(match op {
        Op::Service(Service::PrintInt, _) => "rt_print_int",
        Op::Service(Service::PrintChar, _) => "rt_print_char",
        Op::Service(Service::PrintText(_) | Service::PrintString, _) => "rt_print_string",
        Op::Service(Service::ReadInt, _) => "rt_read_int",
        Op::Service(Service::ReadChar, _) => "rt_read_char",
        Op::Service(Service::PeekChar, _) => "rt_peek",
        Op::Service(Service::SkipLine, _) => "rt_skip_line",
        Op::Service(Service::ReadLine, _) => "rt_read_line",
        Op::Guard(_, fault) => fault.routine(),
        _ => return None,
    })
}

/// `module` has been through [`opt::optimise`] if the level asks for that. Its functions are used up.
pub fn assemble(module: &mut Module, request: Request) -> Assembly {
    let target = PowerPc { anchors: Anchors::default(), is_library: module.entry.is_none() };
    if request.level == Level::O2 {
        opt::optimise_addresses(module, &target.anchors, request.log);
    }
    let mut routines = Routines::new(include_str!("runtime.s"));
    let ops = module.functions.values().flat_map(|function| function.insts()).map(|inst| &inst.op);
    ops.filter_map(routine_for).for_each(|name| routines.require(name, &|name| name));

    let mut text = request.heading();
    write_data(module, &mut text);
    text.push_str("\n\t.text\n\t.align 2\n");
    if let Some(entry) = module.entry {
        let status = if module.functions[entry].result.is_some() { "" } else { "\tli %r3, 0\n" };
        _ = writeln!(
            text,
            "\t.globl main\nmain:\n\tstwu %r1, -16(%r1)\n\tbl {}\n{status}\tbl exit",
            target.symbol(&module.data, entry)
        );
    }
    text.extend(super::compile_functions(module, &target, request).into_iter().map(|(_, compiled)| compiled.text));
    text.push_str(&routines.all_text());
    text.push_str("\n\t.section .note.GNU-stack, \"\", @progbits\n");
    Assembly { text, warnings: Vec::new(), register_notes: Vec::new() }
}

fn write_data(module: &Module, out: &mut String) {
    let (globals, texts) = data::used(module);
    for id in globals {
        let global = &module.data.globals[id];
        let section = if global.initial.is_empty() { ".section .bss" } else { ".data" };
        _ = writeln!(
            out,
            "\t{section}\n\t.align 2\n.Lglobal{}:\t# {}",
            id.index(),
            crate::source::printable_ascii(&global.name)
        );
        data::write_global(global, u32::MAX, ".long", out);
    }
    for id in texts {
        _ = writeln!(out, "\t.section .rodata\n.Ltext{}:", id.index());
        data::write_text(&module.data.texts[id], ".asciz", out);
    }
}

impl Target for PowerPc {
    const REGISTERS: &'static Registers = &REGISTERS;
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
        REGISTERS.call_convention([crate::ir::Class::Int; 2].into_iter(), crate::ir::Class::Int, None)
    }

    fn emitter<'a>(&'a self, out: Writer<'a>, frame: &'a Frame) -> impl Emitter<'a> {
        code::Code { out, frame, target: self }
    }
}
