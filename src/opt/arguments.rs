//! Drops a parameter that gets the same constant in every call, and uses the constant instead.
//!
//! ```text
//! sort(v, lo, hi) called only as sort(&a, …) and sort(v, …)   =>   sort(lo, hi), working on &a
//! ```
//!
//! One sweep finds the arguments, and one rewrites the functions.

use cranelift_entity::SecondaryMap;

use crate::ir::{Argument, FuncId, Function, Inst, Module, Op, Operand, Region};

#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Always(Argument),
    Various,
}

pub fn run(module: &mut Module) {
    let mut passed = SecondaryMap::<FuncId, Vec<Passed>>::new();
    for (id, function) in module.functions.iter() {
        for call in function.calls().filter(|call| !module.functions[call.callee].is_exported) {
            passed[call.callee].resize(call.arguments.len(), Passed::Nothing);
            for (index, (seen, &argument)) in passed[call.callee].iter_mut().zip(&call.arguments).enumerate() {
                *seen = match (*seen, argument.value) {
                    (_, Operand::Value(own)) if call.callee == id && own == function.parameters()[index] => *seen,
                    (_, Operand::Value(_) | Operand::Slot(_)) => Passed::Various,
                    (Passed::Nothing, _) => Passed::Always(argument),
                    (Passed::Always(earlier), _) if earlier == argument => *seen,
                    _ => Passed::Various,
                };
            }
        }
    }
    let is_constant = |passed: &Passed| matches!(passed, Passed::Always(_));
    for (id, function) in module.functions.iter_mut() {
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
            if let Op::Call(call) = &mut inst.op
                && passed[call.callee].iter().any(is_constant)
            {
                let kept = call.arguments.iter().zip(&passed[call.callee]).filter(|(_, passed)| !is_constant(passed));
                call.arguments = kept.map(|(argument, _)| *argument).collect();
            }
        }
        if passed[id].iter().any(is_constant) {
            bind(function, &passed[id]);
        }
    }
}

fn bind(function: &mut Function, passed: &[Passed]) {
    let (entry, line) = (function.entry(), function.line);
    let entry = &mut function.blocks[entry];
    let (mut copies, mut regions) = (Vec::new(), Vec::new());
    for (parameter, passed) in std::mem::take(&mut entry.parameters).into_iter().zip(passed) {
        if let Passed::Always(Argument { value, region }) = *passed {
            copies.push(Inst { result: Some(parameter), op: Op::Copy(value), line });
            regions.push(region.filter(|region| matches!(region, Region::Global(_))).unwrap_or(Region::Unknown));
        } else {
            regions.push(Region::Parameter(entry.parameters.len() as u32));
            entry.parameters.push(parameter);
        }
    }
    entry.insts.splice(..0, copies);
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
        inst.op.for_each_region_mut(|region| {
            if let Region::Parameter(index) = *region {
                *region = regions[index as usize];
            }
        });
    }
}
