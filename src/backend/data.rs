//! Lays out the globals and the texts in one block of memory, the small ones first, and writes their directives.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;

use crate::ir::{Data, Global, GlobalId, Module, Op, Operand, Scalar, Service, TextId};
use crate::source::printable_ascii;

#[derive(Clone, Copy)]
enum Item {
    Global(GlobalId),
    Text(TextId),
}

/// Offsets are from the start of the block. What the code does not mention takes no room.
#[derive(Default)]
pub struct Layout {
    items: Vec<(Item, u32)>,
    pub globals: SecondaryMap<GlobalId, Option<u32>>,
    pub texts: SecondaryMap<TextId, u32>,
    pub bytes: u32,
}

impl Layout {
    /// `runtime_globals` and `runtime_texts` are those that the target's own routines use.
    pub fn new(module: &Module, runtime_globals: &[GlobalId], runtime_texts: &[TextId]) -> Layout {
        let data = &module.data;
        let (mut globals, mut texts) = (SecondaryMap::<GlobalId, bool>::new(), SecondaryMap::<TextId, bool>::new());
        runtime_globals.iter().for_each(|&global| globals[global] = true);
        runtime_texts.iter().for_each(|&text| texts[text] = true);
        for block in module.functions.values().flat_map(|function| function.blocks.values()) {
            block.for_each_operand(|operand| {
                if let Operand::Global(global) = operand {
                    globals[global] = true;
                }
            });
            for inst in &block.insts {
                if let Op::Service(Service::PrintText(text), _) = inst.op {
                    texts[text] = true;
                }
            }
        }
        let mut globals: Vec<_> = data.globals.keys().filter(|&global| globals[global]).collect();
        globals.sort_by_key(|&global| data.globals[global].bytes());
        let (scalars, arrays) = globals.split_at(globals.partition_point(|&global| data.globals[global].bytes() == 4));

        let mut layout = Layout::default();
        let texts = data.texts.keys().filter(|&text| texts[text]).map(Item::Text);
        for item in
            scalars.iter().copied().map(Item::Global).chain(texts).chain(arrays.iter().copied().map(Item::Global))
        {
            let offset = if let Item::Global(_) = item { layout.bytes.next_multiple_of(4) } else { layout.bytes };
            layout.items.push((item, offset));
            layout.bytes = match item {
                Item::Global(global) => offset + data.globals[global].bytes(),
                Item::Text(text) => offset + data.texts[text].len() as u32 + 1,
            };
            match item {
                Item::Global(global) => layout.globals[global] = Some(offset),
                Item::Text(text) => layout.texts[text] = offset,
            }
        }
        layout
    }

    /// Each element that does not start at zero, as its offset, its type and its bits.
    pub fn initial_elements<'a>(&'a self, data: &'a Data) -> impl Iterator<Item = (u32, Scalar, i32)> {
        self.items.iter().flat_map(|&(item, start)| -> Box<dyn Iterator<Item = _>> {
            match item {
                Item::Global(global) => {
                    let Global { element, ref initial, .. } = data.globals[global];
                    Box::new(initial.iter().map(move |&(index, bits)| (start + index * element.bytes(), element, bits)))
                }
                Item::Text(text) => Box::new(
                    (start..).zip(&data.texts[text]).map(|(offset, &byte)| (offset, Scalar::Byte, byte.into())),
                ),
            }
        })
    }

    /// Writes the block. Everything from `zero_from` on is left zero. `word` is the directive for 32 bits, and
    /// `place` says in a comment how the code refers to an offset.
    pub fn write(&self, data: &Data, zero_from: u32, word: &str, place: impl Fn(u32) -> String, out: &mut String) {
        let mut written = 0;
        let mut skip_to = |offset: u32, length: u32, out: &mut String| {
            if offset > written {
                _ = writeln!(out, "\t.space {}", offset - written);
            }
            written = offset + length;
        };
        for &(item, start) in &self.items {
            skip_to(start, 0, out);
            match item {
                Item::Text(text) if start + (data.texts[text].len() as u32) < zero_from => {
                    _ = writeln!(out, "# {}", place(start));
                    skip_to(start, data.texts[text].len() as u32 + 1, out);
                    write_text(&data.texts[text], out);
                }
                Item::Text(text) => {
                    let kept = &data.texts[text][..zero_from.saturating_sub(start) as usize];
                    skip_to(start, kept.len() as u32, out);
                    write_list(".byte", kept.iter().map(|&byte| (byte as i8).into()), out);
                }
                Item::Global(global) => {
                    let Global { ref name, element, ref initial, .. } = data.globals[global];
                    _ = writeln!(out, "# {}: {}", place(start), printable_ascii(name));
                    let offset = |index: u32| start + index * element.bytes();
                    let kept = &initial[..initial.partition_point(|&(index, _)| offset(index) < zero_from)];
                    for run in kept.chunk_by(|first, second| first.0 + 1 == second.0) {
                        skip_to(offset(run[0].0), run.len() as u32 * element.bytes(), out);
                        match element {
                            Scalar::Byte => write_list(".byte", run.iter().map(|&(_, bits)| (bits as i8).into()), out),
                            _ => write_list(word, run.iter().map(|&(_, bits)| bits), out),
                        }
                    }
                }
            }
        }
        skip_to(self.bytes, 0, out);
    }
}

/// The assemblers agree on no escapes but these three, and MARS warns of a byte above 127.
fn write_text(text: &[u8], out: &mut String) {
    if text.iter().all(|&byte| matches!(byte, b'\n' | b'\t' | b' '..=b'~') && byte != b'\\') {
        let escaped = String::from_utf8_lossy(text).replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t");
        _ = writeln!(out, "\t.asciiz \"{escaped}\"");
    } else {
        write_list(".byte", text.iter().map(|&byte| (byte as i8).into()).chain([0]), out);
    }
}

/// spim does not let a list go on over a line's end, so each line has its directive.
fn write_list(directive: &str, values: impl Iterator<Item = i32>, out: &mut String) {
    for line in values.map(|value| value.to_string()).collect::<Vec<_>>().chunks(12) {
        _ = writeln!(out, "\t{directive} {}", line.join(", "));
    }
}
