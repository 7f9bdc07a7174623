//! Calls, and the variables that live as long as one does.

use super::memory::{Address, Contents, Owner};
use super::steps::Step;
use super::{Frame, Machine, NOTHING, Origin, Value};
use crate::hir::{FuncId, VarId};
use crate::limits;
use crate::machine::Stop;

/// Each open call also takes some of coursec's own stack.
const MOST_OPEN_CALLS: usize = 1_000_000;
/// What a variable that is not in memory counts for on the stack.
const SLOT_BYTES: u64 = 4;
/// Making or clearing an object takes a step for each so many of its bytes, so that steps stay a measure of time.
const BYTES_IN_A_STEP: u64 = 1 << 10;

impl Machine<'_, '_> {
    pub(super) fn call(&mut self, id: FuncId, arguments: Vec<Value>) -> Result<Value, Stop> {
        let program = self.program;
        if let Some(&(_, operation)) = program.heap_functions.iter().find(|(function, _)| *function == id) {
            return self.manage_heap(operation, &arguments);
        }
        let function = &program.functions[id];
        let variables = || function.parameters.iter().chain(&function.locals).copied();
        let first_slot = self.slots.len();
        let outer_call = std::mem::replace(&mut self.display[id], first_slot);
        let outer_bytes = self.memory.stack_bytes;
        for variable in variables() {
            self.memory.stack_bytes += self.size_of(variable).max(SLOT_BYTES);
            if self.memory.stack_bytes > limits::STACK_BYTES as u64 {
                return Err(Stop::stack_overflow());
            }
            self.create(variable)?;
        }
        if self.frames.len() == MOST_OPEN_CALLS {
            return Err(Stop::fault(format!("stack overflow: past the limit of {MOST_OPEN_CALLS} open calls")));
        }
        for (&parameter, argument) in function.parameters.iter().zip(arguments) {
            self.store_variable(parameter, argument)?;
        }

        self.frames.push(Frame { function: id, called_at: self.line });
        self.line = function.line;
        let result = self.run_body(id)?;
        self.line = self.frames.pop().expect("it was pushed above").called_at;

        for variable in variables() {
            if self.is_in_memory(variable) {
                self.memory.remove(self.address_of(variable));
            }
        }
        self.slots.truncate(first_slot);
        self.display[id] = outer_call;
        self.memory.stack_bytes = outer_bytes;
        Ok(result)
    }

    fn run_body(&mut self, function: FuncId) -> Result<Value, Stop> {
        let steps = &self.code[function];
        let mut next = 0;
        loop {
            if self.observations.steps >= self.max_steps {
                self.observations.is_cut_short = true;
                return Err(Stop::step_limit(self.max_steps));
            }
            self.observations.steps += 1;
            let step = &steps[next];
            next += 1;
            match *step {
                Step::Eval(expr) => self.effect(expr)?,
                Step::Jump(target) => next = target,
                Step::Branch { test, outcome, target } => {
                    if self.holds(test)? == outcome {
                        next = target;
                    }
                }
                Step::Switch { value, ref cases, default } => {
                    let value = self.number(value)? as i32;
                    next = cases.binary_search_by_key(&value, |&(case, _)| case).map_or(default, |at| cases[at].1);
                }
                Step::Return(Some(value)) => return self.value(value),
                Step::Return(None) if self.program.functions[function].has_result() => {
                    return Ok(Value::Unset(Origin::Result(function)));
                }
                Step::Return(None) => return Ok(NOTHING),
                Step::Clear(variable) => self.clear(variable),
                Step::Forget(variable) => self.forget(variable),
            }
        }
    }

    fn size_of(&self, variable: VarId) -> u64 {
        self.program.types.bytes(self.program.variables[variable].ty)
    }

    pub(super) fn is_in_memory(&self, variable: VarId) -> bool {
        let variable = &self.program.variables[variable];
        variable.is_addressed || !self.program.types.is_scalar(variable.ty)
    }

    fn slot_index(&self, variable: VarId) -> usize {
        let first = self.program.variables[variable].owner.map_or(0, |owner| self.display[owner]);
        first + self.slot_numbers[variable]
    }

    pub(super) fn slot(&mut self, variable: VarId) -> &mut Value {
        let index = self.slot_index(variable);
        &mut self.slots[index]
    }

    pub(super) fn address_of(&self, variable: VarId) -> Address {
        match self.slots[self.slot_index(variable)] {
            Value::Number(address) => address as Address,
            _ => unreachable!("the slot of a variable in memory holds its address"),
        }
    }

    /// Adds a variable's slot, and its object if it needs one.
    pub(super) fn create(&mut self, variable: VarId) -> Result<(), Stop> {
        if !self.is_in_memory(variable) {
            self.slots.push(Value::Unset(Origin::Variable(variable)));
            return Ok(());
        }
        let size = self.size_of(variable);
        self.observations.steps += size / BYTES_IN_A_STEP;
        // Zeros that are never touched take no memory, which matters for a large global.
        let is_global = self.program.variables[variable].owner.is_none();
        let contents = if is_global { Contents::zeros(size as usize) } else { Contents::unset(size as usize) };
        let address = self.memory.add(Owner::Variable(variable), contents)?;
        self.slots.push(Value::Number(address.into()));
        Ok(())
    }

    pub(super) fn clear(&mut self, variable: VarId) {
        if self.is_in_memory(variable) {
            *self.contents_of(variable) = Contents::zeros(self.size_of(variable) as usize);
        } else {
            *self.slot(variable) = Value::Number(0);
        }
    }

    fn forget(&mut self, variable: VarId) {
        if self.is_in_memory(variable) {
            self.contents_of(variable).is_unset.fill(true);
        } else {
            *self.slot(variable) = Value::Unset(Origin::Variable(variable));
        }
    }

    fn contents_of(&mut self, variable: VarId) -> &mut Contents {
        self.observations.steps += self.size_of(variable) / BYTES_IN_A_STEP;
        let address = self.address_of(variable);
        &mut self.memory.object_at(address).expect("a variable lives as long as its call").contents
    }
}
