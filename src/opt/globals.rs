//! Global-variable optimisation: looks at how the whole program uses each global.
//!
//! One that is never written is a constant. One that is never read needs no stores. A scalar that only the
//! entry function uses is a local variable of it, and so can live in a register. One sweep finds all three.
//! One whose address escapes is left alone. It assumes that no code outside the module can name a global.

use cranelift_entity::SecondaryMap;

use super::analysis::Facts;
use crate::ir::{Address, Function, GlobalId, Inst, Module, Op, Operand, Region, Value};

#[derive(Clone, Copy, Default)]
struct Usage {
    is_read: bool,
    is_written: bool,
    is_used_outside_entry: bool,
}

pub fn run(module: &mut Module) {
    let usage = usage(module);
    for (id, global) in module.data.globals.iter_mut() {
        if !usage[id].is_written {
            global.is_constant = true;
        }
    }
    for block in module.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        block.insts.retain(|inst| match inst.op {
            Op::Store(Address { region: Region::Global(global), .. }, _) => usage[global].is_read,
            _ => true,
        });
    }

    // If the entry function can be called again, each call would get variables of its own.
    let Some(entry) = module.runs_once() else { return };
    let mut private = Vec::new();
    for (id, global) in module.data.globals.iter() {
        if !usage[id].is_used_outside_entry
            && let Some(start) = global.scalar.and_then(|element| global.initial_at(0, element))
        {
            private.push((id, start));
        }
    }
    make_local(&mut module.functions[entry], &private);
}

fn usage(module: &mut Module) -> SecondaryMap<GlobalId, Usage> {
    let escapes = Facts::of_addresses(module).escapes;
    let mut usage = SecondaryMap::<GlobalId, Usage>::new();
    for global in module.data.globals.keys().filter(|&global| escapes.includes_global(global)) {
        usage[global] = Usage { is_read: true, is_written: true, is_used_outside_entry: true };
    }
    for (id, function) in module.functions.iter() {
        for inst in function.insts() {
            let Some(&Address { region: Region::Global(global), .. }) = inst.op.address() else { continue };
            match inst.op {
                Op::Load(_) => usage[global].is_read = true,
                _ => usage[global].is_written = true,
            }
            if Some(id) != module.entry {
                usage[global].is_used_outside_entry = true;
            }
        }
    }
    usage
}

/// `globals` come with the values that they start with.
fn make_local(function: &mut Function, globals: &[(GlobalId, Operand)]) {
    let mut variables = SecondaryMap::<GlobalId, Option<Value>>::new();
    let mut starts = Vec::new();
    for &(global, start) in globals {
        let variable = function.new_value(function.class_of(start));
        variables[global] = Some(variable);
        starts.push(Inst::copy(variable, start, function.line));
    }
    for inst in function.insts_mut() {
        if let Some(&Address { region: Region::Global(global), .. }) = inst.op.address()
            && let Some(variable) = variables[global]
        {
            inst.redirect_to(variable);
        }
    }
    let entry = function.entry();
    function.blocks[entry].insts.splice(..0, starts);
    super::ssa::repair(function);
}
