//! Finds the globals and the texts that the code mentions, and writes their directives.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::ir::{ByteOrder, Datum, Element, Global, GlobalId, Module, Op, Operand, Service, TextId};

const VALUES_ON_A_LINE: usize = 12;

/// In the order of their declarations.
pub fn used(module: &Module) -> (Vec<GlobalId>, Vec<TextId>) {
    let (mut globals, mut texts) = (BTreeSet::new(), BTreeSet::new());
    for block in module.functions.values().flat_map(|function| function.blocks.values()) {
        block.for_each_operand(|operand| {
            if let Operand::Global(global) = operand {
                globals.insert(global);
            }
        });
        for inst in &block.insts {
            if let Op::Service(Service::PrintText(text), _) = inst.op {
                texts.insert(text);
            }
        }
    }
    // A global may start out with the address of another.
    let mut pending: Vec<GlobalId> = globals.iter().copied().collect();
    while let Some(holder) = pending.pop() {
        for datum in &module.data.globals[holder].initial {
            if let Operand::Global(global) = datum.value
                && globals.insert(global)
            {
                pending.push(global);
            }
        }
    }
    (globals.into_iter().collect(), texts.into_iter().collect())
}

/// How a target's assembler wants data.
pub struct Directives<'a> {
    /// For 16 bits, and for 32.
    pub half: &'a str,
    pub word: &'a str,
    pub byte_order: ByteOrder,
    /// Spells a datum that is an address.
    pub address: &'a dyn Fn(&Datum) -> String,
}

/// The same data with each double as two words, since the assemblers read decimal floats differently.
pub fn without_doubles(data: &[Datum], byte_order: ByteOrder) -> Vec<Datum> {
    let mut plain = Vec::with_capacity(data.len());
    for &datum in data {
        let Operand::Double { high, low } = datum.value else {
            plain.push(datum);
            continue;
        };
        let words = if byte_order == ByteOrder::Little { [low, high] } else { [high, low] };
        plain.push(Datum::new(datum.offset, Element::Word, Operand::Int(words[0])));
        plain.push(Datum::new(datum.offset + 4, Element::Word, Operand::Int(words[1])));
    }
    plain
}

/// Only the first `room` bytes get their values: the rest is left zero.
pub fn write_global(global: &Global, room: u32, directives: &Directives, out: &mut String) {
    let kept = &global.initial[..global.initial.partition_point(|datum| datum.offset < room)];
    let continues =
        |first: &Datum, second: &Datum| first.end() == second.offset && first.element.bytes() == second.element.bytes();
    let bits = |datum: &Datum| datum.value.bits().expect("an address is a whole word");
    let word = |datum: &Datum| datum.value.bits().map_or_else(|| (directives.address)(datum), |bits| bits.to_string());
    let mut written = 0;
    for run in without_doubles(kept, directives.byte_order).chunk_by(continues) {
        write_space(run[0].offset - written, out);
        written = run[run.len() - 1].end();
        match run[0].element.bytes() {
            1 => write_bytes(&run.iter().map(|datum| bits(datum) as u8).collect::<Vec<_>>(), out),
            2 => write_list(directives.half, run.iter().map(|datum| (bits(datum) as i16).to_string()), out),
            _ => write_list(directives.word, run.iter().map(word), out),
        }
    }
    write_space(global.bytes - written, out);
}

pub fn write_space(bytes: u32, out: &mut String) {
    if bytes > 0 {
        _ = writeln!(out, "\t.space {bytes}");
    }
}

/// A text and the zero after it. `directive` is the one that adds the zero.
pub fn write_text(text: &[u8], directive: &str, out: &mut String) {
    match quoted(text) {
        Some(quoted) => _ = writeln!(out, "\t{directive} {quoted}"),
        None => write_bytes(&[text, &[0]].concat(), out),
    }
}

/// Not every assembler takes a byte above 127, so such a one is written as negative.
fn write_bytes(bytes: &[u8], out: &mut String) {
    match quoted(bytes) {
        Some(quoted) => _ = writeln!(out, "\t.ascii {quoted}"),
        None => write_list(".byte", bytes.iter().map(|&byte| (byte as i8).to_string()), out),
    }
}

/// The bytes as a string, if they need no escapes but the three on which the assemblers agree.
fn quoted(bytes: &[u8]) -> Option<String> {
    if !bytes.iter().all(|&byte| matches!(byte, b'\n' | b'\t' | b' '..=b'~') && byte != b'\\') {
        return None;
    }
    let escaped = String::from_utf8_lossy(bytes).replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t");
    Some(format!("\"{escaped}\""))
}

/// Not every assembler lets a list go on over a line's end, so each line has its directive.
fn write_list(directive: &str, values: impl Iterator<Item = String>, out: &mut String) {
    for line in values.collect::<Vec<_>>().chunks(VALUES_ON_A_LINE) {
        _ = writeln!(out, "\t{directive} {}", line.join(", "));
    }
}
