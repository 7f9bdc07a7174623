//! Global-variable optimisation: looks at how the whole program uses each global.
//!
//! One that is never written is a constant. One that is never read needs no stores. A scalar that only the
//! entry function uses is a local variable of it, and so can live in a register. One sweep finds all three.
//! It assumes that no code outside the module can name a global, and that nothing points to a scalar.

use cranelift_entity::SecondaryMap;

use crate::ir::{Address, Function, GlobalId, Inst, Module, Op, Operand, Region, Service, Value};

#[derive(Clone, Copy, Default)]
struct Usage {
    is_read: bool,
    is_written: bool,
    is_used_outside_entry: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Write,
    /// By a callee, which may do both.
    Any,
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
    let Some(entry) = module.entry else { return };
    if module.functions.values().flat_map(Function::calls).any(|call| call.callee == entry) {
        return;
    }
    let mut private = Vec::new();
    for (id, global) in module.data.globals.iter() {
        if global.length.is_none() && !usage[id].is_used_outside_entry {
            let bits = global.initial_at(0).expect("a scalar has a first word");
            private.push((id, Operand::constant(bits, global.element.into())));
        }
    }
    make_local(&mut module.functions[entry], &private);
}

fn usage(module: &Module) -> SecondaryMap<GlobalId, Usage> {
    let mut usage = SecondaryMap::<GlobalId, Usage>::new();
    let mut has_unknown_access = false;
    for (id, function) in module.functions.iter() {
        let mut note = |region, access| match region {
            Region::Global(global) => {
                usage[global].is_read |= access != Access::Write;
                usage[global].is_written |= access != Access::Read;
                usage[global].is_used_outside_entry |= Some(id) != module.entry;
            }
            Region::Unknown => has_unknown_access = true,
            // What a parameter points to is noted where it is passed.
            Region::Slot(_) | Region::Parameter(_) => {}
        };
        for inst in function.insts() {
            match &inst.op {
                Op::Load(address) => note(address.region, Access::Read),
                Op::Store(address, _) => note(address.region, Access::Write),
                Op::Call(call) => {
                    for region in call.arguments.iter().filter_map(|argument| argument.region) {
                        note(region, Access::Any);
                    }
                }
                Op::Service(Service::PrintString | Service::ReadLine, _) => note(Region::Unknown, Access::Any),
                _ => {}
            }
        }
    }
    for (id, global) in module.data.globals.iter() {
        if has_unknown_access && global.length.is_some() {
            usage[id].is_read = true;
            usage[id].is_written = true;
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
