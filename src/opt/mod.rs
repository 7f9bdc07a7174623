//! The optimiser: the order in which the passes run. Each pass is a file of its own.
//!
//! Every pass keeps wrapping arithmetic, the order of input and output, and every fault that a guard would give.

mod addresses;
mod algebra;
mod analysis;
mod anchors;
mod arguments;
mod budget;
mod closed_forms;
mod counted;
mod dead_code;
mod dead_loops;
mod divide;
mod equalities;
mod flow;
mod globals;
mod hoist;
mod induction;
mod inline;
mod jam;
mod loads;
mod log;
mod memoise;
mod merge;
mod narrow;
mod number;
mod partial_loads;
mod progression;
mod promote;
mod propagate;
mod remainders;
mod room;
mod rotate;
mod scalars;
mod sink;
mod split;
mod ssa;
mod stores;
mod sums;
mod tables;
mod tail_calls;
mod test_replacement;
#[cfg(test)]
mod tests;
mod thread;
mod unroll;
mod unswitch;
mod unused;

pub use analysis::Frequencies;
pub use anchors::Anchors;
pub use budget::too_large_to_optimise;
pub use log::{Log, Record};
pub use ssa::repair as repair_ssa;

use self::analysis::Facts;
use self::log::Passes;
use self::room::{Growth, Room};
use crate::ir::{Function, Module};
use crate::target::Description;

/// How hard the compiler works on native code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// The textbook translation, statement by statement.
    O0,
    /// SSA clean-up and register allocation. Every function, call and array store is kept.
    #[default]
    O1,
    /// Everything.
    O2,
}

/// The passes that do not depend on where the globals lie. They leave the module in SSA form.
pub fn optimise(module: &mut Module, level: Level, target: &Description, log: &Log) {
    log.for_each_function(module, &Facts::unknown(), target, |passes| {
        passes.run("ssa", ssa::construct);
        passes.run("propagate", propagate::run);
        passes.clean();
        if level == Level::O2 {
            passes.replace_aggregates();
        }
    });
    if level < Level::O2 {
        let facts = Facts::of_addresses(module);
        log.for_each_function(module, &facts, target, |passes| {
            passes.run_with("loads", loads::run);
            passes.clean();
        });
        return;
    }

    optimise_calls(module, target, log);
    let facts = Facts::of(module);
    let growth = Growth::allowed_in(module, target);
    log.for_each_function(module, &facts, target, |passes| {
        let mut room = growth.room_in(passes.function);
        passes.run("propagate", propagate::run);
        passes.clean();
        passes.thread_jumps();
        passes.run_with("loads", loads::run);
        passes.run("merge", merge::run);
        passes.run("rotate", rotate::run);
        passes.clean();
        passes.run("narrow", narrow::run);
        passes.clean();
        passes.thread_jumps();
        passes.move_out_of_loops();
        passes.simplify_loops(&mut room);
        passes.keep_in_registers(&mut room);
        passes.run_with("sums", sums::run);
        passes.run_with("remainders", remainders::run);
        passes.run("narrow", narrow::run);
        passes.run_with("divide", divide::run);
        // The ranges of counters are lost from here on.
        passes.run("counted", counted::run);
        passes.clean();
        if passes.run_with("closed-forms", closed_forms::run) {
            passes.clean();
        }
    });
    log.whole_module(module, "tables", tables::run);
}

/// The passes that look beyond one function.
fn optimise_calls(module: &mut Module, target: &Description, log: &Log) {
    log.whole_module(module, "unused", unused::results);
    log.whole_module(module, "memoise", |module| memoise::run(module, target));
    log.for_each_function(module, &Facts::unknown(), target, |passes| {
        passes.run_with("dead-code", dead_code::run);
        passes.run("flow", flow::run);
        passes.run_with("tail-calls", tail_calls::run);
    });
    inline::run(module, target, log);
    log.whole_module(module, "unused", unused::parameters);
    log.whole_module(module, "arguments", arguments::run);
    log.whole_module(module, "globals", globals::run);
}

/// The rest of `-O2`, once the target has said how its globals are reached.
pub fn optimise_addresses(module: &mut Module, anchors: &Anchors, target: &Description, log: &Log) {
    let facts = Facts::of(module);
    let growth = Growth::allowed_in(module, target);
    log.for_each_function(module, &facts, target, |passes| {
        passes.run("anchors", |function| anchors.apply(function));
        passes.clean();
        passes.run_with("addresses", addresses::run);
        passes.clean();
        passes.run_with("hoist", hoist::run);
        passes.run_with("number", number::run);
        passes.run("counted", counted::run);
        passes.run_with("induction", induction::run);
        passes.clean();
        if passes.run("unroll", |function| unroll::partly(function, &mut growth.room_in(function))) {
            passes.clean();
            passes.move_out_of_loops();
            passes.run_with("stores", stores::run);
            passes.clean();
        }
        passes.run_with("test-replacement", test_replacement::run);
        passes.clean();
        passes.run("sink", sink::run);
    });
}

impl Passes<'_> {
    /// One short cut can open the way to another.
    fn thread_jumps(&mut self) {
        self.repeat("thread", thread::run);
    }

    fn move_out_of_loops(&mut self) {
        self.run_with("addresses", addresses::run);
        self.run_with("number", number::run);
        self.run_with("loads", loads::run);
        self.run_with("hoist", hoist::run);
    }

    /// Takes the tests out of loops, and removes the loops that are idle or short. Each step can lead to another.
    fn simplify_loops(&mut self, room: &mut Room) {
        const MOST_ROUNDS: usize = 6;
        for _ in 0..MOST_ROUNDS {
            self.run_with("dead-code", dead_code::run);
            let changed = self.run_with("dead-loops", dead_loops::run)
                || self.run("unroll", |function| unroll::completely(function, room))
                || self.run("unswitch", |function| unswitch::run(function, room))
                || self.run("split", |function| split::run(function, room));
            if !changed {
                break;
            }
            self.clean();
            self.replace_aggregates();
            self.run("narrow", narrow::run);
            self.move_out_of_loops();
            self.clean();
        }
    }

    /// Removes loads and stores.
    fn keep_in_registers(&mut self, room: &mut Room) {
        let context = self.context;
        if self.run_with("promote", promote::run) {
            self.clean();
            self.run_with("loads", loads::run);
            self.run_with("hoist", hoist::run);
        }
        if self.run("jam", |function| jam::run(function, context, room)) {
            self.clean();
            self.move_out_of_loops();
        }
        self.clean();
        self.run_with("partial-loads", partial_loads::run);
        self.run_with("stores", stores::run);
        self.clean();
    }

    /// A structure that holds the address of another keeps that one in memory until it has been replaced itself.
    fn replace_aggregates(&mut self) {
        self.repeat("scalars", scalars::run);
    }

    /// Runs a pass and tidies up after it, for as long as it changes something, but only a few times.
    fn repeat(&mut self, name: &str, pass: fn(&mut Function) -> bool) {
        const MOST_ROUNDS: usize = 3;
        for _ in 0..MOST_ROUNDS {
            if !self.run(name, pass) {
                break;
            }
            self.clean();
        }
    }

    /// What most passes leave to be tidied.
    fn clean(&mut self) {
        // Each round finds less, and a later call takes up what is left.
        const MOST_ROUNDS: usize = 3;
        self.run("flow", flow::run);
        for _ in 0..MOST_ROUNDS {
            self.run_with("number", number::run);
            self.run_with("dead-code", dead_code::run);
            if !self.run("flow", flow::run) {
                break;
            }
        }
    }
}
