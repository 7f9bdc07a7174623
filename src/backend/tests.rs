//! The back end's optional steps by themselves, on their before-and-after cases in `testdata/passes/`.

use cranelift_entity::EntityRef;

use super::{isolate, layout, moves, schedule, shrink};
use crate::ir::text::cases::{assert_cases, assert_cases_in};
use crate::ir::{Form, Function, Inst, SlotId};

fn assert_step(name: &str, step: fn(&mut Function)) {
    assert_cases(name, |module| {
        for function in module.functions.values_mut() {
            step(function);
        }
    });
}

#[test]
fn shrink() {
    assert_step("shrink", shrink::run);
}

#[test]
fn isolate() {
    assert_step("isolate", isolate::run);
}

#[test]
fn schedule() {
    assert_step("schedule", schedule::run);
}

#[test]
fn layout() {
    assert_step("layout", layout::order_for_emission);
}

/// Each name stands for a register. A call changes the first, and every slot holds a spill.
#[test]
fn moves() {
    let clobbers = |_: &Function, inst: &Inst| inst.op.call().map(|_| 1);
    assert_cases_in(Form::Plain, "moves", |module| {
        for function in module.functions.values_mut() {
            moves::run(function, &moves::Machine { clobbers: &clobbers, first_spill: SlotId::new(0) });
        }
    });
}
