//! The routines that read input and report faults. A program gets only those that it uses.

use std::fmt::Write;

use super::memory::{Memory, write_constant};
use super::{RA, ReadMode, Settings, V0};
use crate::backend::registers::{RegisterSet, run_of};
use crate::backend::routines::Routines;
use crate::ir::{Fault, Global, GlobalId, Module, Op, Scalar, Service, TextId};

/// What the input routines may change.
pub const CLOBBERS: RegisterSet = 1 << V0 | run_of(4, 7) | run_of(24, 25) | 1 << RA;

/// MARS drops what does not fit of a line, so this is the longest line that it can be given.
const BUFFER_BYTES: u32 = 8 << 10;

pub struct Runtime {
    settings: Settings,
    text: String,
    globals: Vec<(&'static str, GlobalId)>,
    texts: Vec<(&'static str, TextId)>,
}

impl Runtime {
    /// Adds the routines' data to the module.
    pub fn new(module: &mut Module, mut settings: Settings) -> Runtime {
        let ops = || module.functions.values().flat_map(|function| function.insts()).map(|inst| &inst.op);
        // No system call can look at a character without taking it.
        if settings.read == ReadMode::Syscall && ops().any(|op| matches!(op, Op::Service(Service::PeekChar, _))) {
            settings.read = ReadMode::Line;
        }
        let mut runtime = Runtime { settings, text: String::new(), globals: Vec::new(), texts: Vec::new() };
        let mut routines = Routines::new(include_str!("runtime.s"));
        let needed = ops().filter_map(|op| match *op {
            Op::Service(service, _) => runtime.routine_for(service),
            Op::Guard(_, fault) => Some(fault.routine()),
            _ => None,
        });
        needed.for_each(|name| routines.require(name, &|name| runtime.variant(name)));
        runtime.text = routines.all_text();

        let is_mentioned = |name: &str| runtime.text.contains(&format!("@{name}\n"));
        for (name, length) in
            [("input_position", None), ("reading_line", None), ("input", Some(BUFFER_BYTES / 4)), ("digits", Some(4))]
        {
            if is_mentioned(name) {
                let global = Global {
                    name: format!("run-time library: {name}"),
                    element: Scalar::Int,
                    length,
                    initial: Vec::new(),
                    is_constant: false,
                };
                runtime.globals.push((name, module.data.globals.push(global)));
            }
        }
        for (name, text) in [
            ("error", "run-time error".to_owned()),
            ("at_line", " at line ".to_owned()),
            ("bad_index", format!(": {}\n", Fault::IndexOutOfBounds.message())),
            ("bad_divisor", format!(": {}\n", Fault::DivisionByZero.message())),
            ("bad_input", ": expected an integer in the input\n".to_owned()),
        ] {
            if is_mentioned(name) {
                runtime.texts.push((name, module.data.texts.push(text.into_bytes())));
            }
        }
        runtime
    }

    pub fn routine_for(&self, service: Service) -> Option<&'static str> {
        match service {
            _ if self.settings.read == ReadMode::Syscall => None,
            Service::ReadInt => Some("rt_read_int"),
            Service::ReadChar => Some("rt_read_char"),
            Service::PeekChar => Some("rt_peek"),
            Service::SkipLine => Some("rt_skip_line"),
            Service::ReadLine => Some("rt_read_line"),
            _ => None,
        }
    }

    /// Two routines come in variants, which are chosen here.
    fn variant(&self, name: &'static str) -> &'static str {
        match name {
            "rt_refill" if self.settings.read == ReadMode::Stream => "rt_refill_block",
            "rt_refill" => "rt_refill_line",
            "rt_say" if self.settings.faults_to_stderr => "rt_say_stderr",
            "rt_say" => "rt_say_stdout",
            _ => name,
        }
    }

    pub fn globals(&self) -> Vec<GlobalId> {
        self.globals.iter().map(|&(_, global)| global).collect()
    }

    pub fn texts(&self) -> Vec<TextId> {
        self.texts.iter().map(|&(_, text)| text).collect()
    }

    pub fn routines(&self, memory: &Memory) -> String {
        let address = |name: &str| {
            let global =
                self.globals.iter().find(|(known, _)| *known == name).map(|&(_, global)| memory.global_address(global));
            global.or_else(|| {
                self.texts.iter().find(|(known, _)| *known == name).map(|&(_, text)| memory.text_address(text))
            })
        };
        let mut out = String::new();
        for line in self.text.lines() {
            match line.trim().strip_prefix("la ").and_then(|rest| rest.split_once(", @")) {
                Some((register, name)) => write_constant(register, address(name).unwrap_or(0), &mut out),
                None => _ = writeln!(out, "{}", line.replace("BUFFER_BYTES", &BUFFER_BYTES.to_string())),
            }
        }
        out
    }
}
