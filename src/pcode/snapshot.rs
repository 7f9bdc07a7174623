//! Describes the machine in the middle of a run, for whoever watches it step by step.

use serde_json::{Value, json};

use super::Mnemonic::{Lba, Lda, Lod, Sto};
use super::machine::Machine;
use super::{Code, Instruction, LINK_CELLS};
use crate::machine::{Console, Stop};

const LINK_NAMES: [&str; LINK_CELLS] = ["static link", "dynamic link", "return address"];
/// Of a deep recursion, only the innermost frames are shown.
const MOST_FRAMES: usize = 30;
/// Of a larger frame, this many cells from each end are shown.
const CELLS_AT_EACH_END: usize = 24;

pub fn snapshot(code: &Code, console: &mut Console, most_steps: u64) -> Value {
    let mut machine = Machine::new(code, console);
    let mut steps = 0;
    let mut stop = None;
    while steps < most_steps && stop.is_none() {
        stop = match code.instructions.get(machine.pc) {
            Some(&instruction) => machine.step(instruction).err(),
            None => Some(Stop::past_the_end()),
        };
        steps += 1;
    }
    if let Err(error) = machine.console.flush() {
        stop = Some(Stop::Io(error));
    }
    let end = stop.map(|stop| match stop {
        Stop::Exit(status) => format!("ended with status {}", status as u8),
        Stop::Fault(message) => format!("run-time error: {message}"),
        Stop::Io(error) => error.to_string(),
    });
    let line = code.notes.locate(machine.pc).source_line;
    json!({"steps": steps, "address": machine.pc, "line": line, "end": end, "frames": frames(&machine)})
}

/// Innermost first.
fn frames(machine: &Machine) -> Vec<Value> {
    let names = cell_names(machine);
    // A frame that `cal` has just made has its links above the top.
    let mut end = machine.top.max(machine.frame + LINK_CELLS).min(machine.cells.len());
    let mut frames = Vec::new();
    for (start, address) in machine.calls().take(MOST_FRAMES) {
        let mut cells = Vec::new();
        for cell in shown_cells(start, end) {
            let name = match LINK_NAMES.get(cell - start) {
                Some(&link) => Some(link),
                None => names.iter().find(|&&(named, _)| named == cell).map(|&(_, name)| name),
            };
            cells.push(json!({"address": cell, "name": name, "value": machine.cells[cell]}));
        }
        let procedure = machine.code.notes.locate(address).function;
        frames.push(json!({"start": start, "procedure": procedure, "cells": cells}));
        // The caller's frame ends where this one starts.
        end = start;
    }
    frames
}

fn shown_cells(start: usize, end: usize) -> Vec<usize> {
    if end <= start + 2 * CELLS_AT_EACH_END {
        return (start..end).collect();
    }
    (start..start + CELLS_AT_EACH_END).chain(end - CELLS_AT_EACH_END..end).collect()
}

/// The cells that the instructions of the open procedures refer to by name.
fn cell_names<'a>(machine: &Machine<'a, '_>) -> Vec<(usize, &'a str)> {
    let code = machine.code;
    let procedure_at = |address: usize| code.notes.procedures.partition_point(|(start, _)| *start <= address);
    let mut found = Vec::new();
    for (frame, at) in machine.calls().take(MOST_FRAMES) {
        for (address, name) in &code.notes.names {
            let instruction = code.instructions[*address];
            if procedure_at(*address) == procedure_at(at)
                && matches!(instruction.mnemonic, Lod | Sto | Lda | Lba)
                && let Some(cell) = cell_of(machine, frame, instruction)
            {
                found.push((cell, name.as_str()));
            }
        }
    }
    found
}

/// The cell that a `lod`, `sto`, `lda` or `lba` would mean if it ran in `frame`.
fn cell_of(machine: &Machine, mut frame: usize, instruction: Instruction) -> Option<usize> {
    for _ in 0..instruction.level {
        frame = *machine.cells.get(frame)? as usize;
    }
    frame.checked_add_signed(instruction.operand as isize)
}
