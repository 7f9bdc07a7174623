//! Dead-argument and dead-result elimination: drops a parameter that its function does not use, and a result that no
//! caller does.
//!
//! ```text
//! f(a, b): …;  RETURN a * a;    CALL f(x, y)   =>   f(a): …;    CALL f(x)
//! ```
//!
//! What a function only hands on to itself is not used. A function with callers that cannot be seen is left alone.

use cranelift_entity::SecondaryMap;

use crate::ir::{Call, Exit, FuncId, Function, Module, Op, Operand, Value};

fn can_change(module: &Module, id: FuncId) -> bool {
    let function = &module.functions[id];
    !function.is_removed() && !function.has_unseen_callers() && module.entry != Some(id)
}

pub fn results(module: &mut Module) {
    let mut is_kept = SecondaryMap::<FuncId, bool>::new();
    for (id, function) in module.functions.iter() {
        is_kept[id] |= !can_change(module, id);
        let (uses, unreturned) = (function.use_counts(), uses_other_than_returns(function));
        for inst in function.insts() {
            if let (Some(result), Some(callee)) = (inst.result, inst.op.call().and_then(Call::direct)) {
                is_kept[callee] |= if callee == id { unreturned[result] > 0 } else { uses[result] > 0 };
            }
        }
    }
    for (id, function) in module.functions.iter_mut() {
        for inst in function.insts_mut() {
            if inst.op.call().and_then(Call::direct).is_some_and(|callee| !is_kept[callee]) {
                inst.result = None;
            }
        }
        if is_kept[id] {
            continue;
        }
        function.result = None;
        for block in function.blocks.values_mut() {
            if let Exit::Return(result) = &mut block.exit {
                *result = None;
            }
        }
    }
}

fn uses_other_than_returns(function: &Function) -> SecondaryMap<Value, u32> {
    let mut uses = function.use_counts();
    for block in function.blocks.values() {
        if let Exit::Return(Some(Operand::Value(result))) = block.exit {
            uses[result] -= 1;
        }
    }
    uses
}

pub fn parameters(module: &mut Module) {
    let mut unused = SecondaryMap::<FuncId, Vec<usize>>::new();
    for id in module.functions.keys().filter(|&id| can_change(module, id)) {
        unused[id] = unused_parameters(&module.functions[id], id);
    }
    for (id, function) in module.functions.iter_mut() {
        for inst in function.insts_mut() {
            if let Op::Call(call) = &mut inst.op
                && let Some(callee) = call.direct().filter(|&callee| !unused[callee].is_empty())
            {
                call.arguments = without(&call.arguments, &unused[callee]).into();
            }
        }
        if !unused[id].is_empty() {
            let entry = function.entry();
            function.blocks[entry].parameters = without(function.parameters(), &unused[id]);
        }
    }
}

/// Their indexes, in order.
fn unused_parameters(function: &Function, id: FuncId) -> Vec<usize> {
    let mut uses = function.use_counts();
    for call in function.calls().filter(|call| call.direct() == Some(id)) {
        for (argument, &parameter) in call.arguments.iter().zip(function.parameters()) {
            if argument.value == parameter.into() {
                uses[parameter] -= 1;
            }
        }
    }
    (0..function.parameters().len()).filter(|&index| uses[function.parameters()[index]] == 0).collect()
}

fn without<T: Copy>(all: &[T], indexes: &[usize]) -> Vec<T> {
    (0..all.len()).filter(|index| indexes.binary_search(index).is_err()).map(|index| all[index]).collect()
}
