//! The strict machine, which runs HIR itself and stops at what a language leaves undefined.
//!
//! The other machines see only memory, so to them an index past one array is a place in the next. This one knows each
//! object's bounds and which of its bytes were set. It stops at:
//!
//! - a read of what was never set;
//! - an index or a pointer outside its object, or into one that is gone;
//! - the use of a result that a function did not return.

mod calls;
mod expr;
mod memory;
mod observations;
mod places;
mod services;
mod steps;

use cranelift_entity::SecondaryMap;
pub use observations::{Observations, Role};

use self::memory::{Address, Contents, Memory};
use self::steps::Step;
use crate::hir::{Constant, FuncId, Initial, Program, VarId};
use crate::machine::{Console, Halt, Location, Statistics, Stop};

#[derive(Clone)]
enum Value {
    /// A number or a pointer, as its bits.
    Number(i64),
    Record(Box<Contents>),
    Unset(Origin),
}

/// Where a value that was never set comes from.
#[derive(Clone, Copy)]
enum Origin {
    Variable(VarId),
    Memory(Address),
    Result(FuncId),
}

/// What an expression without a value gives.
const NOTHING: Value = Value::Number(0);

/// A call that has not returned.
struct Frame {
    function: FuncId,
    /// The line of its caller.
    called_at: u32,
}

struct Machine<'a, 'c> {
    program: &'a Program,
    code: &'a SecondaryMap<FuncId, Vec<Step>>,
    console: &'a mut Console<'c>,
    memory: Memory,
    /// One for each global, and then for each variable of each open call. That of an array, a record or a variable
    /// that is pointed to holds its address.
    slots: Vec<Value>,
    /// Where each variable's slot is among those of its function, or among the globals'.
    slot_numbers: SecondaryMap<VarId, usize>,
    /// The first slot of each function's latest call. This is a display: a nested function finds outer variables by it.
    display: SecondaryMap<FuncId, usize>,
    frames: Vec<Frame>,
    line: u32,
    max_steps: u64,
    observations: &'a mut Observations,
}

/// A step is a statement, or a test of a condition.
pub fn run(program: &Program, console: &mut Console, max_steps: u64, observations: &mut Observations) -> Halt {
    let code = steps::of_each_function(program);
    let mut machine = Machine {
        program,
        code: &code,
        console,
        memory: Memory::default(),
        slots: Vec::new(),
        slot_numbers: SecondaryMap::new(),
        display: SecondaryMap::new(),
        frames: Vec::new(),
        line: 0,
        max_steps,
        observations,
    };
    let stop = match machine.start() {
        Ok(status) => Stop::Exit(status),
        Err(stop) => stop,
    };
    Halt::new(stop, Statistics::default(), machine.open_calls().into_iter(), |(function, line)| Location {
        source_line: line,
        code_line: 0,
        function: Some(program.functions[function].name.clone()),
    })
}

impl Machine<'_, '_> {
    /// Gives the exit status.
    fn start(&mut self) -> Result<i32, Stop> {
        let program = self.program;
        for function in program.functions.values() {
            for (number, &variable) in function.parameters.iter().chain(&function.locals).enumerate() {
                self.slot_numbers[variable] = number;
            }
        }
        let globals: Vec<VarId> =
            program.variables.keys().filter(|&id| program.variables[id].owner.is_none()).collect();
        for &global in &globals {
            self.slot_numbers[global] = self.slots.len();
            self.create(global)?;
            self.clear(global);
        }
        // One may start with the address of another, so all must exist first.
        for &global in &globals {
            self.initialise(global)?;
        }
        match self.call(program.entry.expect("the driver has checked that"), Vec::new())? {
            Value::Number(status) => Ok(status as i32),
            // As in C, running off the end of `main` is success.
            _ => Ok(0),
        }
    }

    fn initialise(&mut self, global: VarId) -> Result<(), Stop> {
        for &Initial { offset, ty, value } in &self.program.variables[global].initial {
            let bits = match value {
                Constant::Number(bits) => bits,
                Constant::Address(target, more) => self.address_of(target).wrapping_add_signed(more).into(),
                Constant::Function(function) => memory::address_of_function(function).into(),
            };
            if self.is_in_memory(global) {
                self.store_at(self.address_of(global) + offset, ty, Value::Number(bits))?;
            } else {
                *self.slot(global) = Value::Number(bits);
            }
        }
        Ok(())
    }

    /// Each function that is running, with the line that it is at. The innermost comes first.
    fn open_calls(&self) -> Vec<(FuncId, u32)> {
        let mut calls = Vec::new();
        let mut line = self.line;
        for frame in self.frames.iter().rev() {
            calls.push((frame.function, line));
            line = frame.called_at;
        }
        calls
    }

    /// The line of the user's that is running, or that has called the run-time library.
    fn source_line(&self) -> u32 {
        if self.line > 0 {
            return self.line;
        }
        self.frames.iter().rev().map(|frame| frame.called_at).find(|&line| line > 0).unwrap_or(0)
    }

    #[cold]
    fn never_set(&self, origin: Origin) -> Stop {
        let what = match origin {
            Origin::Variable(variable) => format!("`{}`", memory::name_of(self.program, variable)),
            Origin::Memory(address) => self.memory.describe(self.program, address),
            Origin::Result(function) => {
                let name = &self.program.functions[function].name;
                return Stop::fault(format!("the result of `{name}` is used, but it returned none"));
            }
        };
        Stop::fault(format!("{what} is read, but was never set"))
    }
}
