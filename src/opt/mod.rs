//! The optimiser: the order in which the passes run. Each pass is a file of its own.
//!
//! Every pass keeps wrapping arithmetic, the order of input and output, and every fault that a guard would give.

mod addresses;
mod algebra;
mod analysis;
mod anchors;
mod arguments;
mod budget;
mod counted;
mod dead_code;
mod divide;
mod flow;
mod globals;
mod hoist;
mod induction;
mod inline;
mod loads;
mod log;
mod narrow;
mod number;
mod promote;
mod propagate;
mod rotate;
mod sink;
mod ssa;
mod stores;
mod tail_calls;
mod test_replacement;
mod thread;
mod unroll;

pub use anchors::Anchors;
pub use budget::too_large_to_optimise;
pub use divide::Divider;
pub use log::Log;

use self::analysis::Facts;
use self::log::Passes;
use crate::ir::Module;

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
pub fn optimise(module: &mut Module, level: Level, divider: Divider, log: &Log) {
    let unknown = Facts::unknown();
    log.for_each_function(module, |passes| {
        passes.run("ssa", ssa::construct);
        passes.run("propagate", propagate::run);
        passes.clean(&unknown);
        if level == Level::O2 {
            passes.run_with("tail-calls", &unknown, tail_calls::run);
        } else {
            passes.run_with("loads", &unknown, loads::run);
            passes.clean(&unknown);
        }
    });
    if level < Level::O2 {
        return;
    }

    inline::run(module, log);
    log.whole_module(module, "arguments", arguments::run);
    log.whole_module(module, "globals", globals::run);
    let (facts, growth) = (Facts::of(module), unroll::Growth::allowed_in(module));
    log.for_each_function(module, |passes| {
        passes.run("propagate", propagate::run);
        passes.clean(&facts);
        passes.run("thread", thread::run);
        passes.run_with("loads", &facts, loads::run);
        passes.run("rotate", rotate::run);
        passes.clean(&facts);
        passes.run("addresses", addresses::run);
        passes.run_with("number", &facts, number::run);
        passes.run_with("loads", &facts, loads::run);
        passes.run_with("hoist", &facts, hoist::run);
        passes.run_with("promote", &facts, promote::run);
        passes.run("counted", counted::run);
        if passes.run("unroll", |function| unroll::completely(function, growth)) {
            passes.clean(&facts);
            passes.run_with("loads", &facts, loads::run);
        }
        passes.run_with("stores", &facts, stores::run);
        passes.clean(&facts);
        passes.run("narrow", narrow::run);
        passes.run("divide", |function| divide::run(function, divider));
        passes.clean(&facts);
    });
}

/// The rest of `-O2`, once the target has said how its globals are reached.
pub fn optimise_addresses(module: &mut Module, anchors: &Anchors, log: &Log) {
    let (facts, growth) = (Facts::of(module), unroll::Growth::allowed_in(module));
    log.for_each_function(module, |passes| {
        passes.run("anchors", |function| anchors.apply(function));
        passes.run("unroll", |function| unroll::partly(function, growth));
        passes.clean(&facts);
        passes.run("addresses", addresses::run);
        passes.clean(&facts);
        passes.run_with("loads", &facts, loads::run);
        passes.run_with("hoist", &facts, hoist::run);
        passes.run_with("number", &facts, number::run);
        passes.run("counted", counted::run);
        if passes.run("induction", induction::run) {
            passes.clean(&facts);
            passes.run_with("test-replacement", &facts, test_replacement::run);
        }
        passes.clean(&facts);
        passes.run("sink", sink::run);
    });
}

impl Passes<'_> {
    /// What most passes leave to be tidied.
    fn clean(&mut self, facts: &Facts) {
        const MOST_ROUNDS: usize = 3;
        self.run("flow", flow::run);
        for _ in 0..MOST_ROUNDS {
            self.run_with("number", facts, number::run);
            self.run_with("dead-code", facts, dead_code::run);
            if !self.run("flow", flow::run) {
                break;
            }
        }
    }
}
