//! The P-code machine, as Wirth describes it: one stack, and three registers.
//!
//! A frame starts with its static link, its dynamic link and its return address. A program can overwrite them
//! all, so every address is checked when it is used.

mod pointers;
mod services;

use super::Mnemonic::*;
use super::operations::Operation;
use super::shape::Shape;
use super::typed::Typed;
use super::{Code, Instruction, LINK_CELLS, MOST_GLOBAL_CELLS, bytes};
use crate::hir::{BinaryOp, Operator};
use crate::limits;
use crate::machine::{Class, Console, Controls, Halt, Statistics, Stop, trace_line};

const MOST_STACK_CELLS: usize = limits::STACK_BYTES / size_of::<i32>();
/// Memory starts with enough for a small program, and grows on demand.
const FIRST_CELLS: usize = 1 << 10;
/// Memory doubles as it grows, but takes no more spare cells than this.
const MOST_SPARE_CELLS: usize = MOST_STACK_CELLS / 4;

pub(super) struct Machine<'a, 'c> {
    pub code: &'a Code,
    /// `None` for code that is not as regular as compiled code.
    pub shape: Option<Shape>,
    pub console: &'a mut Console<'c>,
    pub cells: Vec<i32>,
    pub heap: Vec<i32>,
    /// The number of cells in use.
    pub top: usize,
    /// Where the current frame starts.
    pub frame: usize,
    /// The address of the instruction that is being executed.
    pub pc: usize,
    /// The most cells that there may be.
    pub limit: usize,
}

pub fn run(code: &Code, console: &mut Console, controls: Controls) -> Halt {
    let mut machine = Machine::new(code, console);
    let mut statistics = Statistics::default();
    let is_watched = controls.trace.is_some() || controls.wants_statistics || controls.max_steps != u64::MAX;
    let fast_outcome = if is_watched { Ok(()) } else { super::fast::run(&mut machine) };
    let stop = match fast_outcome {
        Ok(()) => run_step_by_step(&mut machine, controls, &mut statistics),
        Err(stop) => stop,
    };
    Halt::new(stop, statistics, machine.calls(), |(_, address)| code.notes.locate(address))
}

/// The fetch-execute cycle, from wherever the machine stands.
fn run_step_by_step(machine: &mut Machine, mut controls: Controls, statistics: &mut Statistics) -> Stop {
    let code = machine.code;
    let mut steps = 0;
    loop {
        let address = machine.pc;
        let Some(&instruction) = code.instructions.get(address) else { return Stop::past_the_end() };
        if steps == controls.max_steps {
            return Stop::step_limit(steps);
        }
        steps += 1;
        if controls.wants_statistics {
            statistics.add(class_of(instruction), 1);
        }
        let outcome = machine.step(instruction);
        // The instruction that stops the machine is traced too.
        let traced = match &mut controls.trace {
            Some(trace) => trace_line(trace, address, instruction, &machine.cells[..machine.top], machine.frame),
            None => Ok(()),
        };
        if let Err(stop) = outcome.and(traced) {
            return stop;
        }
    }
}

fn class_of(instruction: Instruction) -> Class {
    match (instruction.mnemonic, instruction.operation()) {
        (Opr, Some(Operation::Binary(BinaryOp::Div | BinaryOp::Rem))) => Class::Div,
        (Opr, Some(Operation::Binary(BinaryOp::Mul))) => Class::Mul,
        (Opt, _) => match Typed::of(instruction) {
            Some(Typed::Binary(_, Operator::Div | Operator::Rem)) => Class::Div,
            Some(Typed::Binary(_, Operator::Mul)) => Class::Mul,
            _ => Class::Other,
        },
        (Jmp | Jpc | Cal | Cai | Ret | Rtv | Rtm, _) | (Opr, Some(Operation::Return)) => Class::Jump,
        (Lod | Sto | Ldi | Sti | Stk | Ldb | Stb, _) => Class::Memory,
        _ => Class::Other,
    }
}

impl<'a, 'c> Machine<'a, 'c> {
    pub fn new(code: &'a Code, console: &'a mut Console<'c>) -> Self {
        let data_end = code.data.iter().map(|&(cell, _)| cell as usize + 1).max().unwrap_or(0);
        let mut cells = vec![0; data_end.max(FIRST_CELLS)];
        for &(cell, value) in &code.data {
            cells[cell as usize] = value;
        }
        let shape = Shape::of(code);
        Machine { code, shape, console, cells, heap: Vec::new(), top: 0, frame: 0, pc: 0, limit: MOST_STACK_CELLS }
    }

    pub fn step(&mut self, instruction: Instruction) -> Result<(), Stop> {
        let Instruction { mnemonic, level, operand } = instruction;
        let mut next = self.pc + 1;
        match mnemonic {
            Lit => self.push(operand)?,
            Lod => {
                let value = *self.cell(self.variable(level, operand)?)?;
                self.push(value)?;
            }
            Sto => {
                let value = self.pop()?;
                *self.cell(self.variable(level, operand)?)? = value;
            }
            Cal => {
                self.start_frame(self.variable(level, 0)?)?;
                next = operand as usize;
            }
            Int => self.move_top(operand)?,
            Jmp => next = operand as usize,
            Jpc => {
                if self.pop()? == 0 {
                    next = operand as usize;
                }
            }
            Opr => match Operation::numbered(operand) {
                Some(Operation::Unary(op)) => {
                    let value = self.pop()?;
                    self.push(op.apply(value))?;
                }
                Some(Operation::Binary(op)) => {
                    let right = self.pop()?;
                    let left = self.pop()?;
                    let result = op.apply(left, right).ok_or_else(Stop::division_by_zero)?;
                    self.push(result)?;
                }
                Some(Operation::Newline) => self.console.print(b"\n")?,
                Some(Operation::Service(service)) => self.serve(service)?,
                Some(Operation::PrintBytes) => self.print_bytes()?,
                Some(Operation::Return) | None => next = self.leave(0)?,
            },
            Lda => self.push(self.variable(level, operand)?)?,
            Ldi => {
                let address = self.pop()?;
                let value = *self.cell(address)?;
                self.push(value)?;
            }
            Sti | Stk => {
                let value = self.pop()?;
                let address = self.pop()?;
                *self.cell(address)? = value;
                self.cells[self.top] = value;
                if mnemonic == Stk {
                    self.top += 1;
                }
            }
            Dup => {
                let value = self.pop()?;
                // A popped value is still in its cell, so this puts it back.
                self.top += 1;
                self.push(value)?;
            }
            Chk => {
                let index = self.pop()?;
                if !(level..=operand).contains(&index) {
                    return Err(Stop::bad_index(index, level, operand));
                }
                self.top += 1;
            }
            Clr => {
                let address = self.pop()?;
                self.cells_from(address, operand as usize)?.fill(0);
            }
            Ret => next = self.leave(operand)?,
            Rtv => {
                let value = self.pop()?;
                next = self.leave(operand)?;
                self.push(value)?;
            }
            Prs => self.console.print(&self.code.notes.strings[operand as usize])?,
            Hlt => return Err(Stop::Exit(self.pop()?)),
            Lba => self.push(bytes::in_stack(self.variable(level, operand)?))?,
            Ldb => self.load_bytes(operand as u32, level == 1)?,
            Stb => self.store_bytes(operand as u32, level == 1)?,
            Opt | Cvt => self.compute(Typed::of(instruction).expect("loading has checked it"))?,
            Cai => {
                next = self.take_callee(operand as usize)?;
                // Only a function of the outermost block has an address.
                self.start_frame(0)?;
            }
            Rtm => {
                let result = self.below_top(level as usize)?..self.top;
                next = self.leave(operand)?;
                self.reserve(self.top + result.len())?;
                self.cells.copy_within(result, self.top);
                self.top += level as usize;
            }
        }
        self.pc = next;
        Ok(())
    }

    /// The links go above the top. The callee's `int` takes them into its frame.
    fn start_frame(&mut self, static_link: i32) -> Result<(), Stop> {
        let links = [static_link, self.frame as i32, self.pc as i32 + 1];
        self.reserve(self.top + LINK_CELLS)?;
        self.cells[self.top..self.top + LINK_CELLS].copy_from_slice(&links);
        self.frame = self.top;
        Ok(())
    }

    /// Makes sure that `count` cells exist.
    #[inline]
    pub fn reserve(&mut self, count: usize) -> Result<(), Stop> {
        if count <= self.cells.len() { Ok(()) } else { self.grow(count) }
    }

    #[cold]
    fn grow(&mut self, count: usize) -> Result<(), Stop> {
        if count > self.limit {
            return Err(Stop::stack_overflow());
        }
        let spare = count.min(MOST_SPARE_CELLS);
        // Fresh zeroed memory costs nothing until it is touched, which resizing in place would do.
        let mut cells = vec![0; (count + spare).min(self.limit)];
        cells[..self.cells.len()].copy_from_slice(&self.cells);
        self.cells = cells;
        Ok(())
    }

    fn move_top(&mut self, by: i32) -> Result<(), Stop> {
        let top = self.top.checked_add_signed(by as isize).ok_or_else(Stop::empty_stack)?;
        // The first `int` makes the outermost frame. Its globals have their values already, and do not count against
        // the limit of the stack.
        let is_first = self.top == 0;
        if is_first {
            self.limit = top.min(MOST_GLOBAL_CELLS) + MOST_STACK_CELLS;
        }
        self.reserve(top)?;
        // Wirth's machine leaves the new cells as they are, but the fast one would have left other values in them.
        let first_new = self.top.max(self.frame + LINK_CELLS);
        if !is_first && first_new < top {
            self.cells[first_new..top].fill(0);
        }
        self.top = top;
        Ok(())
    }

    fn push(&mut self, value: i32) -> Result<(), Stop> {
        self.reserve(self.top + 1)?;
        self.cells[self.top] = value;
        self.top += 1;
        Ok(())
    }

    fn pop(&mut self) -> Result<i32, Stop> {
        self.top = self.top.checked_sub(1).ok_or_else(Stop::empty_stack)?;
        Ok(self.cells[self.top])
    }

    /// `count` cells from `address` on, which must all be in use.
    fn cells_from(&mut self, address: i32, count: usize) -> Result<&mut [i32], Stop> {
        let bad_address = || Stop::bad_address(address.into());
        let Ok(start) = usize::try_from(address) else { return Err(bad_address()) };
        self.cells[..self.top].get_mut(start..start + count).ok_or_else(bad_address)
    }

    fn cell(&mut self, address: i32) -> Result<&mut i32, Stop> {
        Ok(&mut self.cells_from(address, 1)?[0])
    }

    /// The address of cell `offset` in the frame that is `levels` static links out.
    fn variable(&self, levels: i32, offset: i32) -> Result<i32, Stop> {
        // The fast machine goes straight to a global, so an overwritten link must not stop this one either.
        if levels > 0 && self.shape.as_ref().is_some_and(|shape| shape.reaches_globals(self.pc, levels)) {
            return Ok(offset);
        }
        let mut frame = self.frame;
        for _ in 0..levels {
            match self.cells.get(frame) {
                Some(&link) if (link as usize) < frame => frame = link as usize,
                _ => return Err(Stop::fault(format!("there is no frame {levels} static links out"))),
            }
        }
        Ok((frame as i32).wrapping_add(offset))
    }

    /// Drops the frame and `arguments` cells below it, and gives the return address.
    fn leave(&mut self, arguments: i32) -> Result<usize, Stop> {
        let broken = || Stop::fault("the links of this frame have been overwritten");
        let Some(&[_, caller, address]) = self.cells.get(self.frame..self.frame + LINK_CELLS) else {
            return Err(broken());
        };
        // Nothing has called the outermost block, so its return address is still 0.
        if address == 0 {
            return Err(Stop::Exit(0));
        }
        if !(0..=self.frame as i32).contains(&caller) || address as usize > self.code.instructions.len() {
            return Err(broken());
        }
        self.top = self.frame.checked_sub(arguments as usize).ok_or_else(Stop::empty_stack)?;
        self.frame = caller as usize;
        Ok(address as usize)
    }

    /// Each open frame, innermost first, with the address of the instruction that it is at.
    pub fn calls(&self) -> impl Iterator<Item = (usize, usize)> {
        std::iter::successors(Some((self.frame, self.pc)), |&(frame, _)| self.caller_of(frame))
    }

    /// The frame that called this one, and the address of its `cal`.
    fn caller_of(&self, frame: usize) -> Option<(usize, usize)> {
        match *self.cells.get(frame..frame + LINK_CELLS)? {
            [_, caller, address] if address > 0 && (caller as usize) < frame => {
                Some((caller as usize, address as usize - 1))
            }
            _ => None,
        }
    }
}
