//! Runs translated code. The translation has made sure that every cell that an operation names exists.

use super::{Handover, Kind, OUTERMOST, Op, Translation};
use crate::machine::Stop;
use crate::pcode::machine::Machine;

/// The registers of the fast machine.
struct State {
    /// The index of the operation that is next, or that could not be done.
    next: usize,
    frame: usize,
    /// The end of the current frame's variables. No address may lie beyond it.
    limit: usize,
}

pub fn execute(translation: &Translation, machine: &mut Machine) -> Result<(), Stop> {
    let mut state = State { next: 0, frame: 0, limit: 0 };
    loop {
        state = run(translation, &mut machine.cells, state);
        let op = translation.ops[state.next];
        hand_over(&translation.handovers[state.next], state.frame, machine);
        match op.kind {
            Kind::Plain => machine.step(machine.code.instructions[machine.pc])?,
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

fn hand_over(handover: &Handover, frame: usize, machine: &mut Machine) {
    let at = |cell: i32| frame.wrapping_add_signed(cell as isize);
    for &(cell, value) in handover.pending.iter().rev() {
        let frame = if value.adds_frame { frame as i32 } else { 0 };
        machine.cells[at(cell)] =
            value.cell.map_or(0, |source| machine.cells[at(source)]).wrapping_add(value.constant).wrapping_add(frame);
    }
    (machine.pc, machine.frame, machine.top) = (handover.address, frame, at(handover.depth));
}

/// The frame that is `links` static links out.
fn outer(cells: &[i32], frame: usize, links: i32) -> Option<usize> {
    (0..links).try_fold(frame, |frame, _| Some(cells[frame] as usize).filter(|&outer| outer < frame))
}

/// Runs until an operation needs the plain machine.
#[inline(never)]
fn run(translation: &Translation, cells: &mut [i32], State { mut next, mut frame, mut limit }: State) -> State {
    let ops = &translation.ops[..];
    loop {
        let Op { kind, d, a, b } = ops[next];
        macro_rules! cell {
            ($cell:expr) => {
                cells[frame.wrapping_add_signed($cell as isize)]
            };
        }
        macro_rules! at {
            ($address:expr) => {
                cells[match $address as usize {
                    address if address < limit => address,
                    _ => break,
                }]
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
                let Some(link) = (if links_out == OUTERMOST { Some(0) } else { outer(cells, frame, links_out.into()) })
                else {
                    break;
                };
                let start = frame + a as usize;
                cells[start..start + 3].copy_from_slice(&[link as i32, frame as i32, b]);
                frame = start;
                jump_if!(true);
            }
            // The outermost frame is left to the plain machine, which sets the limit of memory by it.
            Kind::Enter if frame + a as usize <= cells.len() && frame >= (b as usize).max(1) => {
                limit = frame + d as usize
            }
            Kind::Return | Kind::ReturnValue => {
                let (caller, address) = (cells[frame + 1] as usize, cells[frame + 2] as usize);
                let Some(&Some((resume, depth, entry))) = translation.returns.get(address) else { break };
                // The links may have been overwritten with some that only look right.
                let is_room = caller >= entry.b as usize && caller.wrapping_add(entry.a as usize) <= cells.len();
                if caller.wrapping_add(depth as usize) != frame || caller > frame || !is_room {
                    break;
                } else if kind == Kind::ReturnValue {
                    cell!(-b) = cell!(a);
                }
                (next, frame, limit) = (resume as usize, caller, caller + entry.d as usize);
                continue;
            }
            Kind::Check | Kind::Enter | Kind::Plain => break,
        }
        next += 1;
    }
    State { next, frame, limit }
}
