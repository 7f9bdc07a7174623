//! Each pass by itself, on its before-and-after cases in `testdata/passes/`.

use cranelift_entity::EntityRef;

use super::analysis::{Context, Facts};
use super::*;
use crate::backend::mips;
use crate::ir::text::cases::{assert_cases, assert_cases_as_written};
use crate::ir::text::write_with_regions;
use crate::ir::{Form, Function, GlobalId, Operand, Region};

fn on_each_function<T>(module: &mut Module, pass: impl Fn(&mut Function, Context) -> T) {
    let target = mips::description(module, None);
    let facts = Facts::of(module);
    for (id, function) in module.functions.iter_mut() {
        pass(function, Context { data: &module.data, facts: &facts, target: &target, id });
    }
}

/// For a pass that is given nothing but a function.
fn assert_plain<T>(name: &str, pass: impl Fn(&mut Function) -> T) {
    assert_cases(name, |module| {
        for function in module.functions.values_mut() {
            pass(function);
        }
    });
}

fn assert_with_context<T>(name: &str, pass: fn(&mut Function, Context) -> T) {
    assert_cases(name, |module| on_each_function(module, pass));
}

/// For a pass that copies loops.
fn assert_with_room<T>(name: &str, pass: impl Fn(&mut Function, Context, &mut Room) -> T) {
    assert_cases(name, |module| {
        let growth = Growth::allowed_in(module, &mips::description(module, None));
        on_each_function(module, |function, context| pass(function, context, &mut growth.room_in(function)));
    });
}

/// One test for each line.
macro_rules! tests {
    ($($test:ident: $body:expr;)*) => {$(
        #[test]
        fn $test() {
            $body
        }
    )*};
}

tests! {
    addresses: assert_with_context("addresses", addresses::run);
    arguments: assert_cases("arguments", arguments::run);
    closed_forms: assert_with_context("closed-forms", closed_forms::run);
    counted: assert_plain("counted", counted::run);
    dead_code: assert_with_context("dead-code", dead_code::run);
    dead_loops: assert_with_context("dead-loops", dead_loops::run);
    divide: assert_with_context("divide", divide::run);
    flow: assert_plain("flow", flow::run);
    globals: assert_cases("globals", globals::run);
    hoist: assert_with_context("hoist", hoist::run);
    induction: assert_with_context("induction", induction::run);
    inline: assert_cases("inline", |module| {
        let target = mips::description(module, None);
        inline::run(module, &target, &Log::default());
    });
    jam: assert_with_room("jam", jam::run);
    loads: assert_with_context("loads", loads::run);
    memoise: assert_cases("memoise", |module| memoise::run(module, &mips::description(module, None)));
    merge: assert_plain("merge", merge::run);
    narrow: assert_plain("narrow", narrow::run);
    number: assert_with_context("number", number::run);
    partial_loads: assert_with_context("partial-loads", partial_loads::run);
    promote: assert_with_context("promote", promote::run);
    propagate: assert_plain("propagate", propagate::run);
    remainders: assert_with_context("remainders", remainders::run);
    rotate: assert_plain("rotate", rotate::run);
    scalars: assert_plain("scalars", scalars::run);
    sink: assert_plain("sink", sink::run);
    split: assert_with_room("split", |function, _, room| split::run(function, room));
    ssa: assert_plain("ssa", ssa::construct);
    stores: assert_with_context("stores", stores::run);
    sums: assert_with_context("sums", sums::run);
    tables: assert_cases("tables", tables::run);
    tail_calls: assert_with_context("tail-calls", tail_calls::run);
    test_replacement: assert_with_context("test-replacement", test_replacement::run);
    thread: assert_plain("thread", thread::run);
    unroll_completely: assert_with_room("unroll-completely", |function, _, room| unroll::completely(function, room));
    unroll_partly: assert_with_room("unroll-partly", |function, _, room| unroll::partly(function, room));
    unswitch: assert_with_room("unswitch", |function, _, room| unswitch::run(function, room));
    unused_parameters: assert_cases("unused-parameters", unused::parameters);
    unused_results: assert_cases("unused-results", unused::results);
}

/// The first global lies at 40 from the anchor, the second at a fixed address, and any other has no anchor.
#[test]
fn anchors() {
    let mut anchors = Anchors::default();
    anchors.0[GlobalId::new(0)] = Some((Operand::Anchor, 40));
    anchors.0[GlobalId::new(1)] = Some((Operand::Int(1_000_000), 0));
    assert_plain("anchors", |function| anchors.apply(function));
}

/// The analysis changes no instruction, so its findings are shown as comments.
#[test]
fn escape() {
    assert_cases_as_written(Form::Ssa, "escape", |module| {
        let escapes = Facts::of_addresses(module).escapes;
        let mut escaping = Vec::new();
        for (id, global) in module.data.globals.iter() {
            if escapes.includes_global(id) {
                escaping.push(global.name.as_str());
            }
        }
        for (id, function) in module.functions.iter() {
            for (_, slot) in function.slots.iter().filter(|&(slot, _)| escapes.includes(id, Region::Slot(slot))) {
                escaping.push(&module.data.variable_names[slot.variable.unwrap()]);
            }
        }
        let remarks: String = escaping.iter().map(|name| format!("// {name} escapes\n")).collect();
        write_with_regions(module) + &remarks
    });
}
