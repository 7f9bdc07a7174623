//! Describes the machine in the middle of a run, for whoever watches it step by step.

use serde_json::{Value, json};

use super::Code;
use super::Mnemonic::{Lda, Lod, Sto};
use super::machine::Machine;
use crate::machine::{Console, Stop};

const MOST_FRAMES: usize = 30;
/// Of a larger frame, this many cells from each end are shown.
const CELLS_AT_EACH_END: usize = 24;

pub fn snapshot(code: &Code, console: &mut Console, most_steps: u64) -> Value {
    let (mut machine, mut steps, mut stop) = (Machine::new(code, console), 0, None);
    while steps < most_steps && stop.is_none() {
        let instruction = code.instructions.get(machine.pc).ok_or_else(Stop::past_the_end);
        stop = instruction.and_then(|&instruction| machine.step(instruction)).err();
        steps += 1;
    }
    let end = machine.console.flush().err().map(Stop::Io).or(stop).map(|stop| match stop {
        Stop::Exit(status) => format!("ended with status {}", status as u8),
        Stop::Fault(message) => format!("run-time error: {message}"),
        Stop::Io(error) => error.to_string(),
    });
    let line = code.notes.locate(machine.pc).source_line;
    json!({"steps": steps, "address": machine.pc, "line": line, "end": end, "frames": frames(&machine)})
}

/// Innermost first. A frame that `cal` has just made has its links above the top.
fn frames(machine: &Machine) -> Vec<Value> {
    let (names, mut end) = (cell_names(machine), machine.top.max(machine.frame + 3).min(machine.cells.len()));
    let frame = |(start, address): (usize, usize)| {
        let cells = start..std::mem::replace(&mut end, start).max(start);
        let middle = cells.start + CELLS_AT_EACH_END..cells.end.saturating_sub(CELLS_AT_EACH_END);
        let shown = (cells.start..middle.start.min(cells.end)).chain(middle.end.max(middle.start)..cells.end);
        let cell = |cell: usize| {
            let link = ["static link", "dynamic link", "return address"].get(cell - start).copied();
            let name = link.or(names.iter().find(|(named, _)| *named == cell).map(|&(_, name)| name));
            json!({"address": cell, "name": name, "value": machine.cells[cell]})
        };
        let procedure = machine.code.notes.locate(address).function;
        json!({"start": start, "procedure": procedure, "cells": shown.map(cell).collect::<Vec<_>>()})
    };
    machine.calls().take(MOST_FRAMES).map(frame).collect()
}

/// The cells that the instructions of the open procedures refer to by name.
fn cell_names<'a>(machine: &Machine<'a, '_>) -> Vec<(usize, &'a str)> {
    let (code, mut found) = (machine.code, Vec::new());
    let procedure_at = |address: usize| code.notes.procedures.partition_point(|(start, _)| *start <= address);
    for (frame, at) in machine.calls().take(MOST_FRAMES) {
        for (address, name) in code.notes.names.iter().filter(|(address, _)| procedure_at(*address) == procedure_at(at))
        {
            let instruction = code.instructions[*address];
            let owner = (0..instruction.level).try_fold(frame, |frame, _| Some(*machine.cells.get(frame)? as usize));
            let cell = owner.and_then(|owner| owner.checked_add_signed(instruction.operand as isize));
            found.extend(
                cell.filter(|_| matches!(instruction.mnemonic, Lod | Sto | Lda)).map(|cell| (cell, name.as_str())),
            );
        }
    }
    found
}
