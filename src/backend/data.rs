//! Finds the globals and the texts that the code mentions, and writes their directives.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::ir::{Datum, Element, Global, GlobalId, Module, Op, Operand, Service, TextId};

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
    (globals.into_iter().collect(), texts.into_iter().collect())
}

/// Only the first `room` bytes get their values: the rest is left zero. `word` is the directive for 32 bits.
pub fn write_global(global: &Global, room: u32, word: &str, out: &mut String) {
    let mut written = 0;
    let kept = &global.initial[..global.initial.partition_point(|datum| datum.offset < room)];
    for run in kept.chunk_by(|first, second| first.end() == second.offset && first.element == second.element) {
        write_space(run[0].offset - written, out);
        written = run[run.len() - 1].end();
        match run[0].element {
            Element::Byte => write_bytes(&run.iter().map(|datum| bits_of(datum) as u8).collect::<Vec<_>>(), out),
            _ => write_list(word, run.iter().map(bits_of), out),
        }
    }
    write_space(global.bytes - written, out);
}

pub fn bits_of(datum: &Datum) -> i32 {
    datum.value.bits().expect("a global starts with numbers")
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
        None => write_list(".byte", bytes.iter().map(|&byte| (byte as i8).into()), out),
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
fn write_list(directive: &str, values: impl Iterator<Item = i32>, out: &mut String) {
    for line in values.map(|value| value.to_string()).collect::<Vec<_>>().chunks(VALUES_ON_A_LINE) {
        _ = writeln!(out, "\t{directive} {}", line.join(", "));
    }
}
