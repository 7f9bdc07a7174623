//! The budget of the passes that copy loops, which keeps a program at a size that its target takes.

use crate::ir::{Function, Module};
use crate::target::Description;

/// Even a program that is past the target's comfortable size may grow by this many instructions.
const LEAST_GROWTH: usize = 600;

/// How many instructions a function may gain for each that it has, in percent.
#[derive(Clone, Copy)]
pub struct Growth(usize);

/// How many instructions one function may still gain.
pub struct Room(usize);

impl Growth {
    pub fn allowed_in(module: &Module, target: &Description) -> Growth {
        let size: usize = module.functions.values().map(Function::size).sum();
        let instructions = target.comfortable_size.saturating_sub(size).max(LEAST_GROWTH);
        Growth(instructions * 100 / size.max(1))
    }

    pub fn room_in(self, function: &Function) -> Room {
        Room(function.size() * self.0 / 100)
    }
}

impl Room {
    /// Returns whether there was that much.
    pub fn take(&mut self, instructions: usize) -> bool {
        let fits = instructions <= self.0;
        if fits {
            self.0 -= instructions;
        }
        fits
    }
}
