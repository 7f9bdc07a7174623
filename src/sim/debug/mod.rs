//! The debugger: runs a program to some step, and describes the machine there.
//!
//! A run depends on nothing but its input, so a number of steps is all that has to be remembered of it. Going back is
//! running again, not so far. One run finds the step at which a move ends, and a second one stops there.

mod state;
mod stepper;

use std::io::{self, Write};

use serde_json::Value;

use self::stepper::Stepper;
use super::Image;
use crate::machine::Console;

/// Each move runs the program twice, and should still be over within seconds.
const MOST_STEPS: u64 = 20_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    Stay,
    /// One step, with the whole of a call that it makes.
    Over,
    /// Until the function has returned.
    Out,
    /// To where a line of the source starts.
    NextLine,
    PreviousLine,
    /// To a breakpoint.
    RunOn,
    RunBack,
}

/// What the user has asked for.
pub struct Wish {
    /// Where the move starts.
    pub steps: u64,
    pub to: Move,
    /// Lines of the source, and of the assembly.
    pub breakpoints: Vec<u32>,
    pub code_breakpoints: Vec<u32>,
}

/// Unless the program `is_compiled`, the assembly is its own source.
pub fn debug(image: &Image, is_compiled: bool, wish: &Wish, input: &[u8], output: &mut dyn Write) -> Value {
    let goal = match wish.to {
        Move::Stay => wish.steps,
        _ => find_goal(Stepper::new(image, is_compiled), wish, &mut Console::new(&mut { input }, &mut io::sink())),
    };
    let mut input = input;
    let mut console = Console::new(&mut input, output);
    let mut stepper = Stepper::new(image, is_compiled);
    while stepper.steps < goal.min(MOST_STEPS) && stepper.end.is_none() {
        stepper.step(&mut console);
    }
    if let Err(error) = console.flush() {
        stepper.end = Some(error.into());
    }
    state::describe(&stepper, &console.errors)
}

/// The step at which a move ends.
fn find_goal(mut stepper: Stepper, wish: &Wish, console: &mut Console) -> u64 {
    let is_at_breakpoint = |stepper: &Stepper| {
        wish.code_breakpoints.contains(&stepper.code_line(stepper.pc()))
            || stepper.starts_line && wish.breakpoints.contains(&stepper.source_line(stepper.pc()))
    };
    // The last step before the present one at which a move backwards would stop.
    let mut earlier = 0;
    while stepper.steps < wish.steps.min(MOST_STEPS) && stepper.end.is_none() {
        if is_at_breakpoint(&stepper) || wish.to == Move::PreviousLine && stepper.starts_line {
            earlier = stepper.steps;
        }
        stepper.step(console);
    }
    if matches!(wish.to, Move::PreviousLine | Move::RunBack) {
        return earlier;
    }

    let depth = stepper.calls.len();
    while stepper.steps < MOST_STEPS && stepper.end.is_none() {
        stepper.step(console);
        let has_arrived = match wish.to {
            Move::Over => stepper.calls.len() <= depth,
            Move::Out => stepper.calls.len() < depth,
            Move::NextLine => stepper.starts_line,
            _ => false,
        };
        if has_arrived || is_at_breakpoint(&stepper) {
            break;
        }
    }
    stepper.steps
}
