//! The register machine: a switch-dispatch interpreter for translated code.
//!
//! The translation has made sure that every cell that an operation names exists.

use super::{Handover, Kind, LINK_CELLS, OUTERMOST, Op, ReturnPoint, Translation};
use crate::machine::Stop;
use crate::pcode::bytes::{self, Bytes, shared};
use crate::pcode::machine::Machine;

/// The registers of the fast machine.
struct State {
    /// The index of the operation that is next, or that could not be done.
    next: usize,
    frame: usize,
    /// The end of the current frame's variables. No address may lie beyond it.
    limit: usize,
}

/// `Ok` means that the plain machine has to run the rest of the program.
pub fn execute(translation: &Translation, machine: &mut Machine) -> Result<(), Stop> {
    let mut state = State { next: 0, frame: 0, limit: 0 };
    loop {
        state = run(translation, &mut machine.cells, &mut machine.heap, state);
        let op = translation.ops[state.next];
        hand_over(&translation.handovers[state.next], state.frame, machine);
        match op.kind {
            Kind::Plain => machine.step(machine.code.instructions[machine.pc])?,
            // The frame is the outermost, or memory has to grow for it. The plain machine does either.
            Kind::Enter if state.frame >= op.b as usize => {
                machine.step(machine.code.instructions[machine.pc])?;
                if machine.reserve(state.frame + op.a as usize).is_err() {
                    return Ok(());
                }
                state.limit = machine.top;
            }
            _ => return Ok(()),
        }
        state.next += 1;
    }
}

/// Puts the stack and the registers as the plain machine would have them.
fn hand_over(handover: &Handover, frame: usize, machine: &mut Machine) {
    let address_of = |cell: i32| frame.wrapping_add_signed(cell as isize);
    // From the top down, since a value may be made from a cell below its own.
    for &(cell, pending) in handover.pending.iter().rev() {
        let mut value = pending.constant;
        if let Some(source) = pending.cell {
            value = value.wrapping_add(machine.cells[address_of(source)]);
        }
        if pending.adds_frame {
            value = value.wrapping_add(frame as i32);
        }
        machine.cells[address_of(cell)] = value;
    }
    machine.pc = handover.address;
    machine.frame = frame;
    machine.top = address_of(handover.depth);
}

/// The frame that is `links` static links out. `None` if a link does not lead down the stack.
fn outer(cells: &[i32], mut frame: usize, links: i32) -> Option<usize> {
    for _ in 0..links {
        let link = cells[frame] as usize;
        if link >= frame {
            return None;
        }
        frame = link;
    }
    Some(frame)
}

/// Runs until an operation needs the plain machine. Each `break` leaves such an operation undone.
///
/// Its helpers are macros, because a function could not `break` or `continue` this loop.
#[inline(never)]
fn run(translation: &Translation, cells: &mut [i32], heap: &mut [i32], state: State) -> State {
    let State { mut next, mut frame, mut limit } = state;
    let ops = &translation.ops[..];
    loop {
        let Op { kind, d, a, b } = ops[next];
        // A cell of the current frame. The arguments have negative numbers.
        macro_rules! cell {
            ($cell:expr) => {
                cells[frame.wrapping_add_signed($cell as isize)]
            };
        }
        // The cell at an address that the program has computed, and which therefore has to be checked.
        macro_rules! at {
            ($address:expr) => {
                cells[match $address as usize {
                    address if address < limit => address,
                    _ => break,
                }]
            };
        }
        macro_rules! memory {
            () => {
                Bytes { stack: shared(&mut cells[..limit]), heap: shared(heap) }
            };
        }
        macro_rules! jump_if {
            ($condition:expr) => {
                if $condition {
                    next = d as usize;
                    continue;
                }
            };
        }
        // Adds, and then does the branch that is the next operation.
        macro_rules! add_and_test {
            ($addend:expr, |$test:ident| $condition:expr) => {{
                cell!(d) = cell!(a).wrapping_add($addend);
                let $test = ops[next + 1];
                if $condition {
                    next = $test.d as usize;
                    continue;
                }
                next += 1;
            }};
        }
        match kind {
            Kind::Const => cell!(d) = b,
            Kind::Add => cell!(d) = cell!(a).wrapping_add(cell!(b)),
            Kind::AddConst => cell!(d) = cell!(a).wrapping_add(b),
            Kind::Sub => cell!(d) = cell!(a).wrapping_sub(cell!(b)),
            Kind::Mul => cell!(d) = cell!(a).wrapping_mul(cell!(b)),
            Kind::MulConst => cell!(d) = cell!(a).wrapping_mul(b),
            Kind::DivConst => cell!(d) = cell!(a) / b,
            Kind::RemConst => cell!(d) = cell!(a) % b,
            Kind::Binary(op) => match op.apply(cell!(a), cell!(b)) {
                Some(value) => cell!(d) = value,
                None => break,
            },
            Kind::Unary(op) => cell!(d) = op.apply(cell!(a)),
            Kind::Address => cell!(d) = b.wrapping_add(frame as i32),
            Kind::AddAddress => cell!(d) = cell!(a).wrapping_add(b).wrapping_add(frame as i32),
            Kind::LoadGlobal => cell!(d) = cells[a as usize],
            Kind::StoreGlobal => cells[a as usize] = cell!(d),
            Kind::OuterAddress => match outer(cells, frame, a) {
                Some(outer) => cell!(d) = b.wrapping_add(outer as i32),
                None => break,
            },
            Kind::Load => cell!(d) = at!(cell!(a).wrapping_add(b)),
            Kind::LoadLocal => cell!(d) = at!(cell!(a).wrapping_add(b).wrapping_add(frame as i32)),
            Kind::Store => at!(cell!(a).wrapping_add(b)) = cell!(d),
            Kind::StoreConst => at!(cell!(a).wrapping_add(b)) = d,
            Kind::StoreLocal => at!(cell!(a).wrapping_add(b).wrapping_add(frame as i32)) = cell!(d),
            Kind::ByteAddress => cell!(d) = bytes::in_stack(b.wrapping_add(frame as i32)),
            Kind::LoadBytes(count) | Kind::LoadSignedBytes(count) => {
                let address = cell!(a).wrapping_add(b);
                let Some(value) = memory!().load(address, count.into()) else { break };
                let is_signed = matches!(kind, Kind::LoadSignedBytes(_));
                cell!(d) = if is_signed { bytes::sign_extended(value, count.into()) } else { value };
            }
            Kind::StoreBytes(count) => {
                let (address, value) = (cell!(a).wrapping_add(b), cell!(d));
                let Some(()) = memory!().store(address, count.into(), value) else { break };
            }
            Kind::Typed => {
                let Some(()) = translation.typed[a as usize].run(shared(&mut cells[frame + d as usize..])) else {
                    break;
                };
            }
            Kind::Check if (a..=b).contains(&cell!(d)) => {}
            Kind::Jump => jump_if!(true),
            Kind::IfEq => jump_if!(cell!(a) == cell!(b)),
            Kind::IfNe => jump_if!(cell!(a) != cell!(b)),
            Kind::IfLt => jump_if!(cell!(a) < cell!(b)),
            Kind::IfLe => jump_if!(cell!(a) <= cell!(b)),
            Kind::IfEqConst => jump_if!(cell!(a) == b),
            Kind::IfNeConst => jump_if!(cell!(a) != b),
            Kind::IfLtConst => jump_if!(cell!(a) < b),
            Kind::IfGeConst => jump_if!(cell!(a) >= b),
            Kind::IfGtConst => jump_if!(cell!(a) > b),
            Kind::IfLeConst => jump_if!(cell!(a) <= b),
            Kind::AddIfLt => add_and_test!(cell!(b), |test| cell!(test.a) < cell!(test.b)),
            Kind::AddIfLe => add_and_test!(cell!(b), |test| cell!(test.a) <= cell!(test.b)),
            Kind::AddIfLeConst => add_and_test!(cell!(b), |test| cell!(test.a) <= test.b),
            Kind::AddConstIfLt => add_and_test!(b, |test| cell!(test.a) < cell!(test.b)),
            Kind::AddConstIfLe => add_and_test!(b, |test| cell!(test.a) <= cell!(test.b)),
            Kind::AddConstIfLeConst => add_and_test!(b, |test| cell!(test.a) <= test.b),
            Kind::Call { links_out } => {
                let static_link = if links_out == OUTERMOST { Some(0) } else { outer(cells, frame, links_out.into()) };
                let Some(static_link) = static_link else { break };
                let start = frame + a as usize;
                cells[start..start + LINK_CELLS].copy_from_slice(&[static_link as i32, frame as i32, b]);
                frame = start;
                next = d as usize;
                continue;
            }
            // The outermost frame is left to the plain machine, which sets the limit of memory by it.
            Kind::Enter if frame + a as usize <= cells.len() && frame >= (b as usize).max(1) => {
                limit = frame + d as usize
            }
            Kind::Return | Kind::ReturnValue | Kind::ReturnCells => {
                let caller = cells[frame + 1] as usize;
                let return_address = cells[frame + 2] as usize;
                let Some(&Some(ReturnPoint { resume, depth, entry })) = translation.returns.get(return_address) else {
                    break;
                };
                // The links may have been overwritten with some that only look right.
                let is_room = caller >= entry.b as usize && caller.wrapping_add(entry.a as usize) <= cells.len();
                if caller.wrapping_add(depth as usize) != frame || caller > frame || !is_room {
                    break;
                }
                if kind == Kind::ReturnValue {
                    cell!(-b) = cell!(a);
                } else if kind == Kind::ReturnCells {
                    let first = frame + a as usize;
                    cells.copy_within(first..first + d as usize, frame - b as usize);
                }
                next = resume as usize;
                frame = caller;
                limit = caller + entry.d as usize;
                continue;
            }
            Kind::Check | Kind::Enter | Kind::Plain => break,
        }
        next += 1;
    }
    State { next, frame, limit }
}
