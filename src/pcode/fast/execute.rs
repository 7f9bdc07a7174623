//! Runs translated code, and passes to the plain machine whatever the register machine cannot do.

use super::step::{OpenCall, Registers};
use super::thread::{self, Node};
use super::{Handover, Kind, Translation, handlers};
use crate::machine::Stop;
use crate::pcode::bytes::shared;
use crate::pcode::machine::Machine;

/// What the register machine remembers while the plain one runs.
#[derive(Default)]
struct State<'t> {
    /// The index of the operation that is next, or that is stuck.
    next: usize,
    /// The addresses of the running procedure's base, and of the end of its variables.
    base: usize,
    limit: usize,
    open_calls: Vec<OpenCall<'t>>,
}

/// `Ok` means that the plain machine has to run the rest of the program.
pub fn execute(translation: &Translation, machine: &mut Machine) -> Result<(), Stop> {
    let nodes = thread::nodes(&translation.ops);
    thread::link(&nodes);
    let mut state = State::default();
    loop {
        run(translation, &nodes[state.next], &mut machine.cells, &mut machine.heap, &mut state);
        let op = translation.ops[state.next];
        hand_over(&translation.handovers[state.next], state.base, machine);
        match op.kind {
            Kind::Plain => {
                machine.step(machine.code.instructions[machine.pc])?;
                state.next += 1;
            }
            // The plain machine sets the limit of memory by the size of the outermost frame.
            Kind::Start => {
                machine.step(machine.code.instructions[machine.pc])?;
                if machine.reserve(op.a as usize).is_err() {
                    return Ok(());
                }
                state.limit = machine.top;
                state.next += 1;
            }
            // If the call only lacked memory, and there is more, it is tried again.
            Kind::Call => {
                let needed = state.base + translation.calls[op.a as usize].room as usize;
                if needed <= machine.cells.len() || machine.reserve(needed).is_err() {
                    return Ok(());
                }
            }
            _ => return Ok(()),
        }
    }
}

/// Puts the stack and the registers as the plain machine would have them.
fn hand_over(handover: &Handover, base: usize, machine: &mut Machine) {
    let address_of = |cell: i32| base + cell as usize;
    // From the top down, since a value may be made from a cell below its own.
    for &(cell, pending) in handover.pending.iter().rev() {
        let mut value = pending.constant;
        if let Some(source) = pending.cell {
            value = value.wrapping_add(machine.cells[address_of(source)]);
        }
        if pending.adds_base {
            value = value.wrapping_add(base as i32);
        }
        machine.cells[address_of(cell)] = value;
    }
    machine.pc = handover.address;
    machine.frame = address_of(handover.frame);
    machine.top = address_of(handover.depth);
}

/// The inner loop. It runs until an operation needs the plain machine.
#[inline(never)]
fn run<'t>(
    translation: &'t Translation,
    mut node: &'t Node<'t>,
    stack: &mut [i32],
    heap: &mut [i32],
    state: &mut State<'t>,
) {
    let stack = shared(stack);
    let mut registers = Registers {
        translation,
        stack,
        heap: shared(heap),
        base: state.base,
        cells: &stack[state.base..],
        variables: &stack[..state.limit],
        open_calls: &mut state.open_calls,
    };
    state.next = loop {
        match handlers::dispatch(node, &mut registers) {
            Ok(next) => node = next,
            Err(stuck) => break stuck,
        }
    };
    state.base = registers.base;
    state.limit = registers.variables.len();
}
