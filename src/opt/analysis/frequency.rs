//! Static branch prediction: an estimate of how often each block runs in one call of its function.
//!
//! A loop is taken to be entered more often than skipped, and to run a few rounds. Any other branch goes either way
//! equally often.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Exit, Function, Loops};

const ROUNDS: f64 = 12.0;
/// The share of a branch that goes into a loop rather than round it.
const ENTERS_LOOP: f64 = 0.875;

pub struct Frequencies(SecondaryMap<BlockId, f64>);

impl Frequencies {
    pub fn new(function: &Function, loops: &Loops) -> Frequencies {
        let mut frequencies = Frequencies(SecondaryMap::new());
        frequencies.0[function.entry()] = 1.0;
        for &block in &loops.cfg.order[1..] {
            let forward = loops.cfg.incoming(block).iter().filter(|(source, _)| !loops.cfg.is_backward(*source, block));
            let arrivals: f64 = forward.map(|&edge| frequencies.of_edge(function, loops, edge)).sum();
            // The ways out of an inner loop each count in full, so together they can come to too much.
            frequencies.0[block] = match loops.around(block).next() {
                None => arrivals.min(1.0),
                Some(around) if around.header == block => arrivals * ROUNDS,
                Some(around) if loops.runs_every_round(around, block) => frequencies.of(around.header),
                Some(around) => arrivals.min(frequencies.of(around.header)),
            };
        }
        frequencies
    }

    pub fn of(&self, block: BlockId) -> f64 {
        self.0[block]
    }

    pub fn of_edge(&self, function: &Function, loops: &Loops, (source, index): (BlockId, usize)) -> f64 {
        let [first, second] = function.blocks[source].exit.edges() else { return self.of(source) };
        let (taken, other) = if index == 0 { (first, second) } else { (second, first) };
        let leaves = |target| loops.around(source).next().is_some_and(|around| !loops.contains(around, target));
        let is_deeper = |block| loops.depth(block) > loops.depth(source);
        let starts_loop = |block: BlockId| match &function.blocks[block].exit {
            Exit::Jump(onward) => is_deeper(onward.target) && loops.cfg.incoming(block).len() == 1,
            _ => is_deeper(block),
        };
        let share = match (leaves(taken.target), leaves(other.target)) {
            (true, false) => 1.0 / ROUNDS,
            (false, true) => 1.0,
            _ => match (starts_loop(taken.target), starts_loop(other.target)) {
                (true, false) => ENTERS_LOOP,
                (false, true) => 1.0 - ENTERS_LOOP,
                _ => 0.5,
            },
        };
        self.of(source) * share
    }
}
