//! Static promotion of constant arrays: a local array that is only ever filled with constants becomes a global table.
//!
//! ```text
//! *&d := -1;  *(&d + 4) := 1;  x := *(&d + i)   =>   x := *(&table + i),  where table is { -1, 1 }
//! ```
//!
//! The array must not escape, one block must hold all the stores, and every load must come after them.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::analysis::Facts;
use crate::ir::{
    Address, BlockId, Cfg, Data, Datum, Dominators, Function, Global, GlobalId, Module, Op, Operand, Region, SlotId,
};

/// What is stored in a slot.
#[derive(Clone, Default)]
struct Filling {
    /// By offset. A later store replaces an earlier one.
    data: BTreeMap<u32, Datum>,
    /// The block, and the index there.
    last_store: Option<(BlockId, usize)>,
    is_ruled_out: bool,
}

pub fn run(module: &mut Module) {
    if module.functions.values().all(|function| function.slots.values().all(|slot| slot.bytes == 0)) {
        return;
    }
    let escapes = Facts::of_addresses(module).escapes;
    for (id, function) in module.functions.iter_mut().filter(|(_, function)| !function.slots.is_empty()) {
        let mut fillings = fillings(function);
        rule_out_early_loads(function, &mut fillings);
        let mut tables = SecondaryMap::new();
        for (slot, filling) in fillings.iter() {
            if filling.last_store.is_some() && !filling.is_ruled_out && !escapes.includes(id, Region::Slot(slot)) {
                tables[slot] = Some(add_table(&mut module.data, function, slot, filling));
            }
        }
        use_tables(function, &tables);
    }
}

fn fillings(function: &Function) -> SecondaryMap<SlotId, Filling> {
    let mut fillings = SecondaryMap::<SlotId, Filling>::new();
    for (id, block) in function.blocks.iter() {
        for (index, inst) in block.insts.iter().enumerate() {
            let Op::Store(Address { base, offset, element, region: Region::Slot(slot) }, value) = inst.op else {
                continue;
            };
            let filling = &mut fillings[slot];
            // Whole words cannot overlap in part.
            let is_inside = offset >= 0 && (offset as u32) < function.slots[slot].bytes;
            let is_a_word = base == Operand::Slot(slot) && is_inside && offset % 4 == 0 && element.bytes() == 4;
            if is_a_word && value.bits().is_some() && filling.last_store.is_none_or(|(earlier, _)| earlier == id) {
                filling.data.insert(offset as u32, Datum::new(offset as u32, element, value));
                filling.last_store = Some((id, index));
            } else {
                filling.is_ruled_out = true;
            }
        }
    }
    fillings
}

fn rule_out_early_loads(function: &Function, fillings: &mut SecondaryMap<SlotId, Filling>) {
    let dominators = Dominators::new(&Cfg::new(function));
    for (id, block) in function.blocks.iter() {
        for (index, inst) in block.insts.iter().enumerate() {
            if let Op::Load(Address { region: Region::Slot(slot), .. }) = inst.op
                && let Some((filled_in, last)) = fillings[slot].last_store
            {
                let comes_after = if id == filled_in { index > last } else { dominators.dominates(filled_in, id) };
                fillings[slot].is_ruled_out |= !comes_after;
            }
        }
    }
}

fn add_table(data: &mut Data, function: &mut Function, slot: SlotId, filling: &Filling) -> GlobalId {
    let slot = &mut function.slots[slot];
    let name = slot.variable.map_or("", |variable| &data.variable_names[variable]);
    let name = format!("{name}.table{}", data.globals.len());
    let initial = filling.data.values().filter(|datum| datum.value.bits() != Some(0)).copied().collect();
    let bytes = std::mem::take(&mut slot.bytes);
    data.globals.push(Global { initial, is_constant: true, ..Global::block(name, bytes, slot.alignment) })
}

fn use_tables(function: &mut Function, tables: &SecondaryMap<SlotId, Option<GlobalId>>) {
    let table_for = |region| if let Region::Slot(slot) = region { tables[slot] } else { None };
    for block in function.blocks.values_mut() {
        block.insts.retain(|inst| !matches!(inst.op, Op::Store(address, _) if table_for(address.region).is_some()));
        for address in block.insts.iter_mut().filter_map(|inst| inst.op.address_mut()) {
            address.region = table_for(address.region).map_or(address.region, Region::Global);
        }
        block.for_each_operand_mut(|operand| {
            if let Operand::Slot(slot) = *operand
                && let Some(table) = tables[slot]
            {
                *operand = Operand::Global(table);
            }
        });
    }
}
