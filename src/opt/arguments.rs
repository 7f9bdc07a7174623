//! Interprocedural constant propagation: drops a parameter that gets the same constant in every call.
//!
//! ```text
//! sort(v, lo, hi) called only as sort(&a, …) and sort(v, …)   =>   sort(lo, hi), working on &a
//! ```
//!
//! One sweep finds the arguments, and one rewrites the functions. A function with callers that cannot be seen
//! is left alone.

use cranelift_entity::SecondaryMap;

use crate::ir::{FuncId, Function, Inst, Module, Op, Operand};

/// What the calls so far have passed for one parameter.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Always(Operand),
    Various,
}

impl Passed {
    fn and(self, argument: Operand) -> Passed {
        // The address of a slot differs from call to call.
        let is_constant = !matches!(argument, Operand::Value(_) | Operand::Slot(_));
        let agrees = self == Passed::Nothing || self == Passed::Always(argument);
        if is_constant && agrees { Passed::Always(argument) } else { Passed::Various }
    }

    fn is_constant(&self) -> bool {
        matches!(self, Passed::Always(_))
    }
}

pub fn run(module: &mut Module) {
    let passed = find_passed(module);
    for (id, function) in module.functions.iter_mut() {
        for inst in function.insts_mut() {
            if let Op::Call(call) = &mut inst.op
                && let Some(callee) = call.direct()
                && passed[callee].iter().any(Passed::is_constant)
            {
                let kept = call.arguments.iter().zip(&passed[callee]).filter(|(_, passed)| !passed.is_constant());
                call.arguments = kept.map(|(argument, _)| *argument).collect();
            }
        }
        if passed[id].iter().any(Passed::is_constant) {
            bind(function, &passed[id]);
        }
    }
}

fn find_passed(module: &Module) -> SecondaryMap<FuncId, Vec<Passed>> {
    let mut passed = SecondaryMap::<FuncId, Vec<Passed>>::new();
    for (id, function) in module.functions.iter() {
        for call in function.calls() {
            let Some(callee) = call.direct().filter(|&callee| !module.functions[callee].has_unseen_callers()) else {
                continue;
            };
            let seen = &mut passed[callee];
            seen.resize(call.arguments.len(), Passed::Nothing);
            for (index, &argument) in call.arguments.iter().enumerate() {
                // A function that hands its own parameter on to itself passes nothing new.
                let is_handed_on = callee == id && argument.value == function.parameters()[index].into();
                if !is_handed_on {
                    seen[index] = seen[index].and(argument.value);
                }
            }
        }
    }
    passed
}

/// Turns the constant parameters into copies of their constants.
fn bind(function: &mut Function, passed: &[Passed]) {
    let line = function.line;
    let entry = function.entry();
    let entry = &mut function.blocks[entry];
    let mut copies = Vec::new();
    for (parameter, passed) in std::mem::take(&mut entry.parameters).into_iter().zip(passed) {
        match *passed {
            Passed::Always(constant) => copies.push(Inst::copy(parameter, constant, line)),
            _ => entry.parameters.push(parameter),
        }
    }
    entry.insts.splice(..0, copies);
}
