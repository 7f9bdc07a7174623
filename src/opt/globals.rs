//! Looks at how the whole program uses each global.
//!
//! One that is never written is a constant. One that is never read needs no stores. A scalar that only the
//! entry function uses is a local variable of it, and so can live in a register. One sweep finds all three.

use cranelift_entity::SecondaryMap;

use crate::ir::{Address, FuncId, Function, GlobalId, Inst, Module, Op, Operand, Region, Service, Value};

#[derive(Clone, Copy, Default)]
struct Usage {
    is_read: bool,
    is_written: bool,
    is_used_outside_entry: bool,
}

pub fn run(module: &mut Module) {
    let usage = usage(module);
    for (id, global) in module.data.globals.iter_mut() {
        global.is_constant |= !usage[id].is_written;
    }
    for block in module.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        block.insts.retain(|inst| !matches!(inst.op, Op::Store(Address { region: Region::Global(global), .. }, _) if !usage[global].is_read));
    }
    let is_called = |id: FuncId| module.functions.values().flat_map(Function::calls).any(|call| call.callee == id);
    if let Some(entry) = module.entry.filter(|&entry| !is_called(entry)) {
        let private = module
            .data
            .globals
            .iter()
            .filter(|(id, global)| global.length.is_none() && !usage[*id].is_used_outside_entry);
        let starts = private
            .map(|(id, global)| (id, Operand::constant(global.initial_at(0).unwrap_or(0), global.element.into())));
        make_local(&mut module.functions[entry], starts);
    }
}

fn usage(module: &Module) -> SecondaryMap<GlobalId, Usage> {
    let mut usage = SecondaryMap::<GlobalId, Usage>::new();
    let mut any_array_escapes = false;
    for (id, function) in module.functions.iter() {
        let mut note = |region, reads, writes| match region {
            Region::Global(global) => {
                let usage = &mut usage[global];
                (usage.is_read, usage.is_written) = (usage.is_read | reads, usage.is_written | writes);
                usage.is_used_outside_entry |= Some(id) != module.entry;
            }
            Region::Unknown => any_array_escapes = true,
            Region::Slot(_) | Region::Parameter(_) => {}
        };
        for inst in function.insts() {
            match &inst.op {
                Op::Load(address) => note(address.region, true, false),
                Op::Store(address, _) => note(address.region, false, true),
                Op::Call(call) => call
                    .arguments
                    .iter()
                    .filter_map(|argument| argument.region)
                    .for_each(|region| note(region, true, true)),
                Op::Service(Service::PrintString | Service::ReadLine, _) => note(Region::Unknown, true, true),
                _ => {}
            }
        }
    }
    for (id, _) in module.data.globals.iter().filter(|(_, global)| any_array_escapes && global.length.is_some()) {
        (usage[id].is_read, usage[id].is_written) = (true, true);
    }
    usage
}

/// `globals` come with the values that they start with.
fn make_local(function: &mut Function, globals: impl Iterator<Item = (GlobalId, Operand)>) {
    let (mut variables, mut starts) = (SecondaryMap::<GlobalId, Option<Value>>::new(), Vec::new());
    for (global, start) in globals {
        variables[global] = Some(function.new_value(function.class_of(start)));
        starts.push(Inst { result: variables[global], op: Op::Copy(start), line: function.line });
    }
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
        if let Some(&Address { region: Region::Global(global), .. }) = inst.op.address()
            && let Some(variable) = variables[global]
        {
            (inst.result, inst.op) = match inst.op {
                Op::Store(_, value) => (Some(variable), Op::Copy(value)),
                _ => (inst.result, Op::Copy(variable.into())),
            };
        }
    }
    let entry = function.entry();
    function.blocks[entry].insts.splice(..0, starts);
    super::ssa::repair(function);
}
