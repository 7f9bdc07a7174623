//! The back end's optional steps by themselves, on their before-and-after cases in `testdata/passes/`.

use super::{isolate, layout, schedule, shrink};
use crate::ir::Function;
use crate::ir::text::cases::assert_cases;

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
