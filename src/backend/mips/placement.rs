//! Lays out the globals and the texts in one block of memory, the small ones first, and writes their directives.

use std::fmt::Write;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;

use crate::backend::data;
use crate::ir::{Data, Datum, Element, Global, GlobalId, Module, Operand, TextId};

#[derive(Clone, Copy, PartialEq)]
pub enum Item {
    Global(GlobalId),
    Text(TextId),
}

pub struct Placed {
    pub item: Item,
    pub label: String,
    /// From the start of the block.
    pub offset: u32,
}

/// What the code does not mention takes no room.
#[derive(Default)]
pub struct Placement {
    pub items: Vec<Placed>,
    /// Where each global and each text is in `items`.
    globals: SecondaryMap<GlobalId, Option<usize>>,
    texts: SecondaryMap<TextId, Option<usize>>,
    pub bytes: u32,
}

/// The program's own data, each with a label of its own. The prefixes keep those apart from the mnemonics.
fn labelled_data(module: &Module) -> Vec<(Item, String)> {
    let (globals, texts) = data::used(module);
    let (mut all, mut taken) = (Vec::new(), FxHashSet::default());
    for id in globals {
        let name = &module.data.globals[id].name;
        // Local arrays that were moved here may share a name.
        let label = if taken.insert(name) { format!("g_{name}") } else { format!("g{}_{name}", id.index()) };
        all.push((Item::Global(id), label));
    }
    all.extend(texts.into_iter().map(|id| (Item::Text(id), format!("str_{}", id.index()))));
    all
}

impl Placement {
    /// `runtime_data` is what the target's own routines use, with its labels. No array starts before `arrays_from`.
    pub fn new(module: &Module, runtime_data: &[(Item, &str)], arrays_from: u32) -> Placement {
        let (data, mut all) = (&module.data, labelled_data(module));
        all.extend(runtime_data.iter().map(|&(item, label)| (item, label.to_owned())));
        // Scalars, then texts, then arrays by their size, so that `$gp` reaches as many as it can.
        all.sort_by_key(|&(item, _)| match item {
            Item::Global(global) => (data.globals[global].bytes, false),
            Item::Text(_) => (4, true),
        });

        let mut placement = Placement::default();
        for (item, label) in all {
            let index = Some(placement.items.len());
            let (offset, bytes) = match item {
                Item::Global(global) => {
                    placement.globals[global] = index;
                    let Global { bytes, alignment, scalar, .. } = data.globals[global];
                    let earliest = if scalar.is_some() { placement.bytes } else { placement.bytes.max(arrays_from) };
                    (earliest.next_multiple_of(alignment), bytes)
                }
                Item::Text(text) => {
                    placement.texts[text] = index;
                    (placement.bytes, data.texts[text].len() as u32 + 1)
                }
            };
            placement.items.push(Placed { item, label, offset });
            placement.bytes = offset + bytes;
        }
        placement
    }

    pub fn of(&self, item: Item) -> &Placed {
        let index = match item {
            Item::Global(global) => self.globals[global],
            Item::Text(text) => self.texts[text],
        };
        &self.items[index.expect("all that the code mentions has a place")]
    }

    /// What does not start at zero, from `limit` on, with offsets from the start of the block.
    pub fn initial_beyond(&self, data: &Data, limit: u32) -> Vec<Datum> {
        let mut found = Vec::new();
        for &Placed { item, offset: start, .. } in &self.items {
            match item {
                Item::Global(global) => {
                    for &datum in data.globals[global].initial.iter().filter(|datum| start + datum.offset >= limit) {
                        found.push(Datum { offset: start + datum.offset, ..datum });
                    }
                }
                Item::Text(text) => {
                    for (offset, &byte) in (start..).zip(&data.texts[text]).filter(|&(offset, _)| offset >= limit) {
                        found.push(Datum::new(offset, Element::Byte, Operand::Int(byte.into())));
                    }
                }
            }
        }
        found
    }

    /// Writes the block. Everything from `zero_from` on is left zero. `remark` gives the comment for an offset's label.
    pub fn write(
        &self,
        data: &Data,
        directives: &data::Directives,
        zero_from: u32,
        remark: impl Fn(u32) -> String,
        out: &mut String,
    ) {
        let mut written = 0;
        for &Placed { item, ref label, offset: start } in &self.items {
            data::write_space(start - written, out);
            _ = writeln!(out, "{label}:{}", remark(start));
            let room = zero_from.saturating_sub(start);
            written = match item {
                Item::Text(text) => {
                    let bytes = &data.texts[text];
                    let kept = &bytes[..bytes.len().min(room.saturating_sub(1) as usize)];
                    if room > 0 {
                        data::write_text(kept, ".asciiz", out);
                    }
                    start + room.min(kept.len() as u32 + 1)
                }
                Item::Global(global) => {
                    data::write_global(&data.globals[global], room, directives, out);
                    start + data.globals[global].bytes
                }
            };
        }
        data::write_space(self.bytes - written, out);
    }
}
