//! Fits a program into the simulators' default memory, or says which flags it needs.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;

use super::BYTE_ORDER;
use super::placement::{Item, Placement};
use super::runtime::Runtime;
use crate::backend::Warning;
use crate::backend::data::{Directives, without_doubles};
use crate::hir::CallGraph;
use crate::ir::{Data, Datum, Element, FuncId, Function, Global, GlobalId, Module, Operand, SlotId};
use crate::opt::Anchors;
use crate::source::Problem;

const DATA_START: u32 = 0x1000_0000;
/// Where both simulators point `$gp`, from the start of the data.
const GP: u32 = 0x8000;
/// An offset from `$gp` reaches nothing before the data. Arrays start this far in, so that one reaches `a[i - 1]` too.
const FIRST_ARRAY: u32 = 64;
/// Where a bare `.data` starts, and so what the simulators' data windows show first.
const USUAL_DATA_START: u32 = 0x1001_0000;

/// spim's defaults: the data that it can load, what `sbrk` can extend that to, the text and the stack.
const SPIM_STATIC_BYTES: u32 = 128 << 10;
const SPIM_DATA_BYTES: u32 = 1 << 20;
const SPIM_INSTRUCTIONS: usize = 16_000;
const SPIM_STACK_BYTES: u64 = 240 << 10;
/// MARS has this much of each, and no flags.
const MARS_BYTES: u64 = 4_170_000;

/// From here on spim loads nothing. A text that is cut at the limit has a zero as the last byte that is loaded.
const FIRST_LATE_BYTE: u32 = SPIM_STATIC_BYTES - 1;
/// The start-up code stores at most this many elements that lie beyond what spim can load.
const MOST_LATE_ELEMENTS: usize = 2_000;

pub struct Memory {
    placement: Placement,
    start: u32,
    /// Whether instructions name the labels of data. Otherwise the data has anchors.
    pub names_labels: bool,
    pub anchors: Anchors,
    /// Whether spim has to be given `-sdata`.
    needs_data_flag: bool,
    has_heap: bool,
}

/// A register to add to, or nothing, and the number that gives the address of the byte at `offset`.
fn anchor(offset: u32) -> (Operand, i32) {
    match i16::try_from(offset as i32 - GP as i32) {
        Ok(near) => (Operand::Anchor, near.into()),
        Err(_) => (Operand::Int((DATA_START + offset) as i32), 0),
    }
}

impl Memory {
    pub fn new(module: &Module, runtime: &Runtime, names_labels: bool) -> Memory {
        let placement = Placement::new(module, &runtime.data, if names_labels { 0 } else { FIRST_ARRAY });
        let mut anchors = Anchors::default();
        for placed in placement.items.iter().filter(|_| !names_labels) {
            if let Item::Global(global) = placed.item {
                anchors.0[global] = Some(anchor(placed.offset));
            }
        }
        let fits_usual_place = USUAL_DATA_START - DATA_START + placement.bytes < SPIM_STATIC_BYTES;
        let start = if names_labels && fits_usual_place { USUAL_DATA_START } else { DATA_START };
        let late = placement.initial_beyond(&module.data, FIRST_LATE_BYTE).len();
        // spim 9 refuses data that reaches its limit exactly.
        let needs_data_flag = placement.bytes >= SPIM_DATA_BYTES || late > MOST_LATE_ELEMENTS;
        Memory { placement, start, names_labels, anchors, needs_data_flag, has_heap: runtime.allocates }
    }

    pub fn data_bytes(&self) -> u64 {
        self.placement.bytes.into()
    }

    pub fn label(&self, item: Item) -> &str {
        &self.placement.of(item).label
    }

    pub fn anchor(&self, item: Item) -> (Operand, i32) {
        anchor(self.placement.of(item).offset)
    }

    /// The target's own code as it goes into the file. Unless labels are named, each `la` of data becomes real
    /// instructions.
    pub fn with_addresses(&self, code: &str) -> String {
        let mut out = String::new();
        for line in code.lines() {
            match line.strip_prefix("\tla ").and_then(|rest| rest.split_once(", ")) {
                Some((register, label)) if !self.names_labels && !label.starts_with("f_") => {
                    let placed = self.placement.items.iter().find(|placed| placed.label == label);
                    let offset = placed.expect("all that the routines mention has a place").offset;
                    write_constant(register, self.start + offset, &mut out);
                }
                _ => _ = writeln!(out, "{line}"),
            }
        }
        out
    }

    fn loaded_bytes(&self) -> u32 {
        if self.needs_data_flag { u32::MAX } else { SPIM_STATIC_BYTES }
    }

    pub fn write_data(&self, data: &Data, out: &mut String) {
        let remark = |offset| match anchor(offset) {
            _ if self.names_labels => String::new(),
            (Operand::Anchor, near) => format!("\t# {near}($gp)"),
            _ => format!("\t# 0x{:x}", DATA_START + offset),
        };
        if self.placement.bytes == 0 {
            return;
        }
        match self.start {
            USUAL_DATA_START => out.push_str("\n\t.data\n"),
            start => _ = writeln!(out, "\n\t.data 0x{start:x}"),
        }
        let address = |datum: &Datum| self.spell_address(data, datum);
        let directives = Directives { half: ".half", word: ".word", byte_order: BYTE_ORDER, address: &address };
        self.placement.write(data, &directives, self.loaded_bytes(), remark, out);
    }

    /// Neither assembler takes `.word label + 4`, so such an address is written as a number.
    fn spell_address(&self, data: &Data, datum: &Datum) -> String {
        match datum.value {
            Operand::Function(function) => format!("f_{}", data.function_names[function]),
            Operand::Global(global) if datum.addend == 0 => self.label(Item::Global(global)).to_owned(),
            _ => format!("0x{:x}", self.bits_of(datum)),
        }
    }

    /// For a number, or an address in the data.
    fn bits_of(&self, datum: &Datum) -> u32 {
        match datum.value {
            Operand::Global(global) => {
                (self.start + self.placement.of(Item::Global(global)).offset).wrapping_add_signed(datum.addend)
            }
            number => number.bits().expect("a function's address is written as its label") as u32,
        }
    }

    /// spim's heap begins where its data segment ends, so asking for heap makes the rest of the data exist. spim 8
    /// leaves that segment at 128 KiB and spim 9 grows it as it loads, so the code asks only for what is short.
    /// MARS's heap begins at a fixed address, and the same request moves it past large data.
    pub fn write_start_up(&self, data: &Data, out: &mut String) {
        let room = if self.has_heap { SPIM_STATIC_BYTES } else { self.loaded_bytes() };
        if self.placement.bytes <= room {
            return;
        }
        out.push_str("\tli $a0, 0\n\tli $v0, 9\t# sbrk: where the data segment ends\n\tsyscall\n");
        write_constant("$a0", DATA_START + self.placement.bytes.next_multiple_of(4), out);
        out.push_str("\tsubu $a0, $a0, $v0\n\tslt $v0, $a0, $zero\n\tmovn $a0, $zero, $v0\n");
        out.push_str("\tli $v0, 9\t# sbrk: room for the data beyond that, if there is any\n\tsyscall\n");
        if self.needs_data_flag {
            return;
        }
        for datum in without_doubles(&self.placement.initial_beyond(data, FIRST_LATE_BYTE), BYTE_ORDER) {
            write_constant("$a0", DATA_START + datum.offset, out);
            match datum.value {
                Operand::Function(_) => _ = writeln!(out, "\tla $v0, {}", self.spell_address(data, &datum)),
                _ => write_constant("$v0", self.bits_of(&datum), out),
            }
            // A float is stored as its bits.
            let element = if datum.element == Element::Float { Element::Word } else { datum.element };
            _ = writeln!(out, "\t{} $v0, 0($a0)", super::code::store_for(element));
        }
    }

    /// The header line that gives spim's flags if any are needed, and the warnings for the user.
    pub fn requirements(&self, instructions: usize, stack_bytes: u64) -> (Option<String>, Vec<Warning>) {
        // A flag asks for a little more than is needed, in round numbers.
        let roomy = |bytes: u64| (bytes + (1 << 16)).next_multiple_of(1 << 16);
        let (text_bytes, data_bytes) = (4 * instructions as u64, self.data_bytes());
        let mut flags = String::new();
        if instructions > SPIM_INSTRUCTIONS {
            _ = write!(flags, " -stext {}", roomy(text_bytes));
        }
        if self.needs_data_flag {
            _ = write!(flags, " -sdata {0} -ldata {0}", roomy(data_bytes));
        }
        if stack_bytes > SPIM_STACK_BYTES {
            _ = write!(flags, " -lstack {}", crate::limits::STACK_BYTES * 2);
        }
        let flags = (!flags.is_empty()).then(|| format!("spim flags:{flags}"));

        let mut warnings = Vec::new();
        let mut warn = |message| warnings.push(Warning { problem: Problem::SimulatorLimits, message });
        if let Some(flags) = &flags {
            warn(format!("this program is past spim's default limits; {flags}"));
        }
        for (what, bytes) in [("code", text_bytes), ("data", data_bytes), ("stack", stack_bytes)] {
            if bytes > MARS_BYTES {
                warn(format!("this program needs {bytes} bytes of {what}, and MARS has only 4 MiB"));
            }
        }
        (flags, warnings)
    }
}

fn write_constant(register: &str, value: u32, out: &mut String) {
    _ = writeln!(out, "\tlui {register}, 0x{:x}\n\tori {register}, {register}, 0x{:x}", value >> 16, value & 0xffff);
}

/// The most stack that a chain of calls needs, counting each recursive function once.
pub fn deepest_stack(graph: &CallGraph, frames: impl Iterator<Item = (FuncId, u64)>) -> u64 {
    let mut depths = SecondaryMap::<FuncId, u64>::new();
    for (id, bytes) in frames {
        depths[id] = bytes;
    }
    for id in graph.bottom_up() {
        depths[id] +=
            graph.callees[id].iter().filter(|&&callee| callee != id).map(|&callee| depths[callee]).max().unwrap_or(0);
    }
    depths.values().copied().max().unwrap_or(0)
}

/// spim has 256 KiB of stack but 1 MiB for data. If local arrays would overflow the one and fit in the other,
/// those of functions that do not recurse become globals.
pub fn keep_stack_small(module: &mut Module) {
    let slots = module.functions.values().flat_map(|function| function.slots.values());
    let all_arrays: u64 = slots.map(|slot| u64::from(slot.bytes)).sum();
    let globals: u64 = module.data.globals.values().map(|global| u64::from(global.bytes)).sum();
    // Half of the stack is left for scalars and for recursion.
    if all_arrays <= SPIM_STACK_BYTES / 2 || all_arrays + globals > SPIM_DATA_BYTES.into() {
        return;
    }
    let graph = module.call_graph();
    for (id, function) in module.functions.iter_mut() {
        if !graph.is_recursive(id) {
            make_arrays_global(function, &mut module.data);
        }
    }
}

fn make_arrays_global(function: &mut Function, data: &mut Data) {
    // Smaller ones hardly count against the stack.
    const SMALLEST_MOVED: u32 = 1 << 10;
    let mut moved = SecondaryMap::<SlotId, Option<GlobalId>>::new();
    for (id, slot) in function.slots.iter_mut().filter(|(_, slot)| slot.bytes >= SMALLEST_MOVED) {
        let name = slot.variable.map(|variable| data.variable_names[variable].clone()).unwrap_or_default();
        moved[id] = Some(data.globals.push(Global::block(name, slot.bytes, slot.alignment)));
        slot.bytes = 0;
    }
    for block in function.blocks.values_mut() {
        block.for_each_operand_mut(|operand| {
            if let Operand::Slot(slot) = *operand
                && let Some(global) = moved[slot]
            {
                *operand = Operand::Global(global);
            }
        });
    }
}
