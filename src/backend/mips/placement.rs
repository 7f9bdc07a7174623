//! Lays out the globals and the texts in one block of memory, the small ones first, and writes their directives.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;

use crate::backend::data;
use crate::ir::{Data, Global, GlobalId, Module, Scalar, TextId};
use crate::source::printable_ascii;

#[derive(Clone, Copy)]
enum Item {
    Global(GlobalId),
    Text(TextId),
}

/// Offsets are from the start of the block. What the code does not mention takes no room.
#[derive(Default)]
pub struct Placement {
    items: Vec<(Item, u32)>,
    pub globals: SecondaryMap<GlobalId, Option<u32>>,
    pub texts: SecondaryMap<TextId, u32>,
    pub bytes: u32,
}

impl Placement {
    /// `runtime_globals` and `runtime_texts` are those that the target's own routines use.
    pub fn new(module: &Module, runtime_globals: &[GlobalId], runtime_texts: &[TextId]) -> Placement {
        let data = &module.data;
        let (mut globals, mut texts) = data::used(module);
        globals.extend(runtime_globals);
        texts.extend(runtime_texts);
        globals.sort_by_key(|&global| data.globals[global].bytes());
        let (scalars, arrays) = globals.split_at(globals.partition_point(|&global| data.globals[global].bytes() == 4));

        let mut placement = Placement::default();
        let texts = texts.into_iter().map(Item::Text);
        for item in
            scalars.iter().copied().map(Item::Global).chain(texts).chain(arrays.iter().copied().map(Item::Global))
        {
            let offset = if let Item::Global(_) = item { placement.bytes.next_multiple_of(4) } else { placement.bytes };
            placement.items.push((item, offset));
            placement.bytes = match item {
                Item::Global(global) => offset + data.globals[global].bytes(),
                Item::Text(text) => offset + data.texts[text].len() as u32 + 1,
            };
            match item {
                Item::Global(global) => placement.globals[global] = Some(offset),
                Item::Text(text) => placement.texts[text] = offset,
            }
        }
        placement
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

    /// Writes the block. Everything from `zero_from` on is left zero. `place` says in a comment how the code refers
    /// to an offset.
    pub fn write(&self, data: &Data, zero_from: u32, place: impl Fn(u32) -> String, out: &mut String) {
        let mut written = 0;
        for &(item, start) in &self.items {
            data::write_space(start - written, out);
            let room = zero_from.saturating_sub(start);
            written = match item {
                Item::Text(text) => {
                    let bytes = &data.texts[text];
                    _ = writeln!(out, "# {}", place(start));
                    let kept = &bytes[..bytes.len().min(room.saturating_sub(1) as usize)];
                    if room > 0 {
                        data::write_text(kept, ".asciiz", out);
                    }
                    start + room.min(kept.len() as u32 + 1)
                }
                Item::Global(global) => {
                    _ = writeln!(out, "# {}: {}", place(start), printable_ascii(&data.globals[global].name));
                    data::write_global(&data.globals[global], room, ".word", out);
                    start + data.globals[global].bytes()
                }
            };
        }
        data::write_space(self.bytes - written, out);
    }
}
