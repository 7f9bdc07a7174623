//! Describes the machine between two steps, as JSON. `docs/page.md` lists the fields.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::{Value, json};

use super::MOST_STEPS;
use super::stepper::Stepper;
use crate::machine::{Statistics, Stop};
use crate::sim::isa::{F0, register_name};
use crate::sim::{DataLabel, address_of};

// What a page can show, and a person read.
const MOST_FRAMES: usize = 30;
const MOST_OBJECTS: usize = 200;
const MOST_WORDS: u32 = 256;

/// `errors` is what the program has written to standard error.
pub fn describe(stepper: &Stepper, errors: &[u8]) -> Value {
    let end = match &stepper.end {
        Some(Stop::Exit(status)) => Some(format!("ended with status {}", *status as u8)),
        Some(Stop::Fault(message)) => Some(format!("run-time error: {message}")),
        Some(Stop::Io(error)) => Some(error.to_string()),
        None => (stepper.steps == MOST_STEPS).then(|| "the debugger goes no further than this".to_owned()),
    };
    json!({
        "steps": stepper.steps,
        "end": end,
        "errors": String::from_utf8_lossy(errors),
        "line": current_line(stepper),
        "code_line": stepper.code_line(stepper.pc()),
        "registers": registers(stepper),
        "calls": stepper.calls.len(),
        "frames": frames(stepper),
        "data": data(stepper),
        "costs": costs(stepper, Stepper::source_line),
        "code_costs": costs(stepper, Stepper::code_line),
    })
}

/// In the run-time library, it is the line that has called that.
fn current_line(stepper: &Stepper) -> u32 {
    let sites = stepper.calls.iter().rev().filter_map(|call| call.site);
    let mut lines = std::iter::once(stepper.pc()).chain(sites).map(|index| stepper.source_line(index));
    lines.find(|&line| line != 0).unwrap_or(0)
}

fn registers(stepper: &Stepper) -> Value {
    let mut all = serde_json::Map::new();
    for number in (1..32).chain(F0..F0 + 32) {
        all.insert(register_name(number), json!(stepper.cpu.registers[usize::from(number)]));
    }
    all.insert("hi".to_owned(), json!((stepper.cpu.hi_lo >> 32) as i32));
    all.insert("lo".to_owned(), json!(stepper.cpu.hi_lo as i32));
    all.insert("pc".to_owned(), json!(address_of(stepper.pc())));
    Value::Object(all)
}

/// Innermost first, which is the order of their addresses.
fn frames(stepper: &Stepper) -> Vec<Value> {
    let mut frames = Vec::new();
    // Where the function is, and where its frame ends. For a caller, that is where its callee began.
    let (mut index, mut bottom) = (stepper.pc(), stepper.sp());
    for depth in (0..stepper.calls.len()).rev().take(MOST_FRAMES) {
        let call = &stepper.calls[depth];
        let (site, first_sp, first_step) = (call.site, call.first_sp, call.first_step);
        if frames.is_empty() {
            bottom = bottom.min(call.lowest_store);
        }
        // A program may use the word that `$sp` points to at its start.
        let top = if depth == 0 && stepper.stores.contains_key(&first_sp) { first_sp + 4 } else { first_sp };
        let function = stepper.image.function_at(index);
        let mut objects = Vec::new();
        for (name, extent) in parts_of_frame(stepper, function, first_sp, bottom & !3..top) {
            objects.push(object(stepper, name, extent, Some(first_step)));
        }
        frames.push(json!({"function": function, "line": stepper.source_line(index), "objects": objects}));
        (index, bottom) = (site.unwrap_or(0), first_sp);
    }
    frames
}

/// The variables that the compiler has told of, and the nameless stretches between them.
fn parts_of_frame<'a>(
    stepper: &Stepper<'a>,
    function: &str,
    first_sp: u32,
    frame: Range<u32>,
) -> Vec<(Option<&'a str>, Range<u32>)> {
    let mut parts = Vec::new();
    let mut reached = frame.start;
    for variable in stepper.image.variables.get(function).into_iter().flatten().take(MOST_OBJECTS) {
        let start = first_sp.wrapping_add_signed(variable.offset);
        // Until the frame is opened, its variables lie outside.
        if start >= reached {
            parts.push((None, reached..start));
            reached = start + variable.bytes;
            parts.push((Some(variable.name.as_str()), start..reached));
        }
    }
    parts.push((None, reached..frame.end));
    parts.retain(|(_, extent)| !extent.is_empty());
    parts
}

/// What has a label, the heap, and then any other words that the program has stored, such as by way of `$gp`.
fn data(stepper: &Stepper) -> Vec<Value> {
    let mut objects = Vec::new();
    let labels = &stepper.image.data_labels;
    for DataLabel { name, extent, directive } in labels.iter().take(MOST_OBJECTS) {
        let mut described = object(stepper, Some(name), extent.clone(), None);
        described["directive"] = json!(directive);
        objects.push(described);
    }
    let heap = stepper.cpu.memory.heap();
    if !heap.is_empty() {
        objects.push(object(stepper, Some("heap"), heap.clone(), None));
    }

    let labelled = labels.first().zip(labels.last()).map_or(0..0, |(first, last)| first.extent.start..last.extent.end);
    let is_elsewhere = |address: &u32| !labelled.contains(address) && !heap.contains(address);
    let mut others: Vec<_> = stepper.stores.keys().copied().filter(is_elsewhere).collect();
    others.retain(|&address| stepper.cpu.memory.is_data(address));
    others.sort_unstable();
    for &address in others.iter().take(MOST_OBJECTS) {
        objects.push(object(stepper, None, address..address + 4, None));
    }
    objects
}

/// A stretch of memory. In a frame, what was stored before `first_step` is left over from an earlier call.
fn object(stepper: &Stepper, name: Option<&str>, extent: Range<u32>, first_step: Option<u64>) -> Value {
    let bytes = extent.end - extent.start;
    let mut words = Vec::new();
    for address in extent.clone().step_by(4).take(MOST_WORDS as usize) {
        // A text may start and end inside a word.
        let mut value = [0; 4];
        for (byte, place) in value.iter_mut().zip(address..extent.end) {
            *byte = stepper.cpu.memory.peek(place);
        }
        let store = stepper.stores.get(&address).filter(|store| store.step > first_step.unwrap_or(0));
        words.push(json!({
            "value": i32::from_le_bytes(value),
            "from": store.and_then(|store| store.register).map(register_name),
            "set": first_step.is_none() || store.is_some(),
        }));
    }
    json!({"name": name, "address": extent.start, "bytes": bytes, "words": words})
}

/// For each line that has run, what it has cost so far at the latest contest's prices.
fn costs<'a>(stepper: &Stepper<'a>, line_of: fn(&Stepper<'a>, usize) -> u32) -> Vec<Value> {
    let mut lines = BTreeMap::<u32, Statistics>::new();
    for (index, (instruction, count)) in stepper.image.instructions.iter().zip(stepper.cpu.counts()).enumerate() {
        if let Some(class) = instruction.class().filter(|_| count > 0) {
            lines.entry(line_of(stepper, index)).or_insert_with(Statistics::priced).add(class, count);
        }
    }
    let row = |(line, run): (u32, Statistics)| json!({"line": line, "cost": run.tenths() as f64 / 10.0, "instructions": run.instructions()});
    lines.into_iter().map(row).collect()
}
