//! The routines that read input, print text beyond ASCII and report faults. A program gets only those that it uses.

use cranelift_entity::SecondaryMap;
use rayon::prelude::*;

use super::placement::Item;
use super::{RA, ReadMode, Settings, V0};
use crate::backend::routines::{Routines, symbols_in};
use crate::ir::{Datum, Fault, Global, Module, Op, Operand, Service, TextId};
use crate::target::registers::{RegisterSet, run_of};

/// What the routines may change.
pub const CLOBBERS: RegisterSet = 1 << V0 | run_of(4, 7) | run_of(24, 25) | 1 << RA;

/// MARS drops what does not fit of a line, so this is the longest line that it can be given.
const BUFFER_BYTES: u32 = 8 << 10;

/// The routines' variables, and their sizes in bytes.
const VARIABLES: [(&str, u32); 8] = [
    ("rt.caller", 4),
    ("rt.input_position", 4),
    ("rt.reading_line", 4),
    ("rt.gathered", 4),
    ("rt.ticks", 4),
    ("rt.character", 8),
    ("rt.input", BUFFER_BYTES),
    ("rt.digits", 16),
];

pub struct Runtime {
    read: ReadMode,
    /// Whether the program may print a character beyond ASCII byte by byte. All its output then goes through routines.
    gathers_bytes: bool,
    is_beyond_ascii: SecondaryMap<TextId, bool>,
    /// Whether the program takes memory from the heap.
    pub allocates: bool,
    pub routines: String,
    /// What the routines use, each with its label.
    pub data: Vec<(Item, &'static str)>,
}

/// The few operations that bear on the run-time library. They are looked at several times, and a module can be long.
fn telling_ops(module: &Module) -> Vec<&Op> {
    let is_telling = |op: &&Op| match op {
        Op::Service(..) | Op::Guard(..) => true,
        Op::Store(address, Operand::Int(_)) => address.element.bytes() == 1,
        _ => false,
    };
    let functions = module.functions.as_values_slice().par_iter();
    functions.flat_map_iter(|function| function.insts().map(|inst| &inst.op).filter(is_telling)).collect()
}

/// Whether an array of characters starts out with a byte beyond ASCII, or such a byte is printed as a constant.
fn has_loose_bytes_beyond_ascii(module: &Module, ops: &[&Op]) -> bool {
    let is_beyond_ascii = |bits: i32| !(bits as u8).is_ascii();
    let is_one = |datum: &Datum| datum.element.bytes() == 1 && datum.value.bits().is_some_and(is_beyond_ascii);
    let holds_one = |global: &Global| global.initial.iter().any(is_one);
    let shows_one = |op: &Op| match *op {
        Op::Service(Service::PrintChar, [Some(Operand::Int(bits)), _]) => is_beyond_ascii(bits),
        Op::Store(address, Operand::Int(bits)) => address.element.bytes() == 1 && is_beyond_ascii(bits),
        _ => false,
    };
    ops.iter().copied().any(shows_one) || module.data.globals.values().any(holds_one)
}

impl Runtime {
    /// Adds the routines' data to the module.
    pub fn new(module: &mut Module, settings: Settings) -> Runtime {
        let ops = telling_ops(module);
        // No system call can look at a character without taking it.
        let needs_buffer = ops.iter().any(|op| matches!(op, Op::Service(Service::PeekChar, _)));
        let read = if settings.read == ReadMode::Syscall && needs_buffer { ReadMode::Line } else { settings.read };
        let mut runtime = Runtime {
            read,
            gathers_bytes: has_loose_bytes_beyond_ascii(module, &ops),
            is_beyond_ascii: SecondaryMap::new(),
            allocates: ops.iter().any(|op| matches!(op, Op::Service(Service::Allocate, _))),
            routines: String::new(),
            data: Vec::new(),
        };
        for (id, text) in module.data.texts.iter() {
            runtime.is_beyond_ascii[id] = !text.is_ascii();
        }

        let library = runtime.library(settings);
        let mut routines = Routines::new(&library);
        for op in ops {
            let needed = match *op {
                Op::Service(service, _) => runtime.routine_for(service),
                Op::Guard(_, fault) => Some(fault.routine()),
                _ => None,
            };
            if let Some(name) = needed {
                routines.require(name);
            }
        }
        if runtime.gathers_bytes {
            routines.require("rt.flush");
        }
        runtime.routines = routines.all_text();
        runtime.add_data(module);
        runtime
    }

    /// The text of the library, with its words in capitals filled in.
    fn library(&self, settings: Settings) -> String {
        let refill = match self.read {
            ReadMode::Stream => "rt.refill_block",
            _ if settings.has_long_lines => "rt.refill_either",
            _ => "rt.refill_line",
        };
        include_str!("runtime.s")
            .replace("REFILL", refill)
            .replace("CLOCK", if settings.is_for_built_in { "rt.clock_of_mars" } else { "rt.clock_if_any" })
            .replace("SAY", if settings.is_for_built_in { "rt.say_stderr" } else { "rt.say_stdout" })
            .replace("\tFLUSH\n", if self.gathers_bytes { "\tjal rt.flush\n" } else { "" })
            .replace("BUFFER_BYTES", &BUFFER_BYTES.to_string())
    }

    fn add_data(&mut self, module: &mut Module) {
        for (label, bytes) in VARIABLES {
            if self.mentions(label) {
                let global = Global::block(label.to_owned(), bytes, 4);
                self.data.push((Item::Global(module.data.globals.push(global)), label));
            }
        }
        for (label, text) in [
            ("rt.text.error", "run-time error".to_owned()),
            ("rt.text.at_line", " at line ".to_owned()),
            ("rt.text.bad_index", format!(": {}\n", Fault::IndexOutOfBounds.message())),
            ("rt.text.bad_divisor", format!(": {}\n", Fault::DivisionByZero.message())),
            ("rt.text.bad_input", ": expected an integer in the input\n".to_owned()),
        ] {
            if self.mentions(label) {
                self.data.push((Item::Text(module.data.texts.push(text.into_bytes())), label));
            }
        }
    }

    fn mentions(&self, label: &str) -> bool {
        symbols_in(&self.routines).any(|symbol| symbol == label)
    }

    /// `None` for a service that is a bare system call.
    pub fn routine_for(&self, service: Service) -> Option<&'static str> {
        match service {
            Service::PrintInt if self.gathers_bytes => Some("rt.print_int"),
            Service::PrintChar if self.gathers_bytes => Some("rt.print_byte"),
            Service::PrintString | Service::PrintText(_) if self.gathers_bytes => Some("rt.print_string"),
            Service::PrintText(text) if self.is_beyond_ascii[text] => Some("rt.print_utf8"),
            Service::PrintError => Some("rt.print_error"),
            Service::Exit => Some("rt.exit"),
            Service::Clock => Some("rt.clock"),
            _ if self.read == ReadMode::Syscall => None,
            Service::ReadInt => Some("rt.read_int"),
            Service::ReadChar => Some("rt.read_char"),
            Service::PeekChar => Some("rt.peek"),
            Service::SkipLine => Some("rt.skip_line"),
            Service::ReadLine => Some("rt.read_line"),
            _ => None,
        }
    }

    /// The start-up code that calls the entry function, and exits with its result if it has one.
    pub fn call_entry(&self, name: &str, returns_status: bool) -> String {
        let mut code = String::new();
        if self.mentions("rt.caller") {
            code += "\tla $v0, rt.caller\n\tsw $ra, 0($v0)\t# 0 in MARS, which does not call main\n";
        }
        code += &format!("\tjal f_{name}\n");
        let status = if returns_status { "$v0" } else { "$zero" };
        if self.gathers_bytes {
            code += &format!("\tmove $s0, {status}\n\tjal rt.flush\n\tmove $a0, $s0\n");
        } else {
            code += &format!("\tmove $a0, {status}\n");
        }
        code + "\tli $v0, 17\t# exit\n\tsyscall\n"
    }
}
