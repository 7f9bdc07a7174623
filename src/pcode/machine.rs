//! The P-code machine, as Wirth describes it: one stack, and three registers.
//!
//! A frame starts with its static link, its dynamic link and its return address. A program can overwrite them
//! all, so every address is checked when it is used.

use super::Mnemonic::*;
use super::operations::Operation;
use super::{Code, Instruction};
use crate::hir::{BinaryOp, Service};
use crate::limits;
use crate::machine::{Class, Console, Controls, Halt, Statistics, Stop, trace_line};

/// The outermost frame holds the globals, so it has a limit of its own.
const MOST_GLOBAL_CELLS: usize = (limits::DATA_BYTES / 4) as usize + 3;
const MOST_STACK_CELLS: usize = limits::STACK_BYTES / 4;

pub(super) struct Machine<'a, 'c> {
    pub code: &'a Code,
    pub console: &'a mut Console<'c>,
    pub cells: Vec<i32>,
    /// The number of cells in use.
    pub top: usize,
    /// Where the current frame starts.
    pub frame: usize,
    /// The address of the instruction that is being executed.
    pub pc: usize,
    pub limit: usize,
}

pub fn run(code: &Code, console: &mut Console, mut controls: Controls) -> Halt {
    let mut machine = Machine::new(code, console);
    let mut statistics = Statistics::default();
    let mut steps = 0;
    let is_watched = controls.trace.is_some() || controls.wants_statistics || controls.max_steps != u64::MAX;
    let stopped_early = if is_watched { None } else { super::fast::run(&mut machine).err() };
    let stop = stopped_early.unwrap_or_else(|| {
        loop {
            let Some(&instruction) = code.instructions.get(machine.pc) else {
                break Stop::past_the_end();
            };
            if steps == controls.max_steps {
                break Stop::step_limit(steps);
            }
            steps += 1;
            if controls.wants_statistics {
                statistics.add(class_of(instruction), 1);
            }
            let address = machine.pc;
            let outcome = machine.step(instruction);
            let traced = controls.trace.as_mut().map_or(Ok(()), |trace| {
                trace_line(trace, address, instruction, &machine.cells[..machine.top], machine.frame)
            });
            if let Err(stop) = outcome.and(traced) {
                break stop;
            }
        }
    });
    Halt::new(stop, statistics, machine.calls(), |(_, address)| code.notes.locate(address))
}

fn class_of(instruction: Instruction) -> Class {
    match (instruction.mnemonic, Operation::numbered(instruction.operand).map(|(operation, _)| operation)) {
        (Opr, Some(Operation::Binary(BinaryOp::Div | BinaryOp::Rem))) => Class::Div,
        (Opr, Some(Operation::Binary(BinaryOp::Mul))) => Class::Mul,
        (Jmp | Jpc | Cal | Ret | Rtv, _) | (Opr, Some(Operation::Return)) => Class::Jump,
        (Lod | Sto | Ldi | Sti | Stk, _) => Class::Memory,
        _ => Class::Other,
    }
}

impl<'a, 'c> Machine<'a, 'c> {
    pub fn new(code: &'a Code, console: &'a mut Console<'c>) -> Self {
        let mut cells = vec![0; code.data.iter().map(|&(cell, _)| cell as usize + 1).max().unwrap_or(0).max(1 << 10)];
        code.data.iter().for_each(|&(cell, value)| cells[cell as usize] = value);
        Machine { code, console, cells, top: 0, frame: 0, pc: 0, limit: MOST_STACK_CELLS }
    }

    pub fn step(&mut self, Instruction { mnemonic, level, operand }: Instruction) -> Result<(), Stop> {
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
                let links = [self.variable(level, 0)?, self.frame as i32, next as i32];
                self.reserve(self.top + 3)?;
                self.cells[self.top..self.top + 3].copy_from_slice(&links);
                (self.frame, next) = (self.top, operand as usize);
            }
            Int => self.move_top(operand)?,
            Jmp => next = operand as usize,
            Jpc => next = if self.pop()? == 0 { operand as usize } else { next },
            Opr => match Operation::numbered(operand).map(|(operation, _)| operation) {
                Some(Operation::Unary(op)) => self.pop().and_then(|value| self.push(op.apply(value)))?,
                Some(Operation::Binary(op)) => {
                    let (right, left) = (self.pop()?, self.pop()?);
                    self.push(op.apply(left, right).ok_or_else(Stop::division_by_zero)?)?;
                }
                Some(Operation::Newline) => self.console.print(b"\n")?,
                Some(Operation::Service(service)) => self.serve(service)?,
                Some(Operation::Return) | None => next = self.leave(0)?,
            },
            Lda => self.push(self.variable(level, operand)?)?,
            Ldi => {
                let address = self.pop()?;
                let value = *self.cell(address)?;
                self.push(value)?;
            }
            Sti | Stk => {
                let (value, address) = (self.pop()?, self.pop()?);
                *self.cell(address)? = value;
                self.cells[self.top] = value;
                self.top += usize::from(mnemonic == Stk);
            }
            Dup => {
                let value = self.pop()?;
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
        }
        self.pc = next;
        Ok(())
    }

    fn serve(&mut self, service: Service) -> Result<(), Stop> {
        match service {
            Service::PrintInt => self.pop().and_then(|value| Ok(self.console.print_int(value)?)),
            Service::PrintChar => self.pop().and_then(|value| Ok(self.console.print(&[value as u8])?)),
            Service::PrintString => {
                for address in self.pop()?.. {
                    match *self.cell(address)? {
                        0 => break,
                        character => self.console.print(&[character as u8])?,
                    }
                }
                Ok(())
            }
            Service::ReadInt => self.console.read_int().and_then(|value| self.push(value)),
            Service::ReadChar | Service::PeekChar => {
                let byte =
                    if service == Service::PeekChar { self.console.peek()? } else { self.console.read_byte()? };
                self.push(byte.map_or(-1, i32::from))
            }
            Service::SkipLine => Ok(self.console.skip_line()?),
            Service::ReadLine => {
                let (size, address) = (self.pop()?, self.pop()?);
                if size > 0 {
                    let line = self.console.read_line(size as usize - 1)?;
                    let cells = self.cells_from(address, line.len() + 1)?;
                    cells.iter_mut().zip(line.into_iter().chain([0])).for_each(|(cell, byte)| *cell = byte.into());
                }
                Ok(())
            }
            Service::PrintText(_) => unreachable!("`prs` prints texts"),
        }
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
        // Fresh zeroed memory costs nothing until it is touched, which resizing in place would do.
        let mut cells = vec![0; (count + count.min(MOST_STACK_CELLS / 4)).min(self.limit)];
        cells[..self.cells.len()].copy_from_slice(&self.cells);
        self.cells = cells;
        Ok(())
    }

    fn move_top(&mut self, by: i32) -> Result<(), Stop> {
        let top = self.top.checked_add_signed(by as isize).ok_or_else(Stop::empty_stack)?;
        if self.top == 0 {
            self.limit = top.min(MOST_GLOBAL_CELLS) + MOST_STACK_CELLS;
        }
        self.reserve(top)?;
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

    fn cells_from(&mut self, address: i32, count: usize) -> Result<&mut [i32], Stop> {
        let cells =
            usize::try_from(address).ok().and_then(|start| self.cells[..self.top].get_mut(start..start + count));
        cells.ok_or_else(|| Stop::bad_address(address.into()))
    }

    fn cell(&mut self, address: i32) -> Result<&mut i32, Stop> {
        Ok(&mut self.cells_from(address, 1)?[0])
    }

    /// The address of cell `offset` in the frame that is `levels` static links out.
    fn variable(&self, levels: i32, offset: i32) -> Result<i32, Stop> {
        let mut frame = self.frame;
        for _ in 0..levels {
            let outer = self.cells.get(frame).map(|&link| link as usize).filter(|&outer| outer < frame);
            frame = outer.ok_or_else(|| Stop::fault(format!("there is no frame {levels} static links out")))?;
        }
        Ok((frame as i32).wrapping_add(offset))
    }

    /// Drops the frame and `arguments` cells below it, and gives the return address.
    fn leave(&mut self, arguments: i32) -> Result<usize, Stop> {
        let broken = || Stop::fault("the links of this frame have been overwritten");
        let &[_, caller, address] = self.cells.get(self.frame..self.frame + 3).ok_or_else(broken)? else {
            return Err(broken());
        };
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
        let caller = |&(frame, _): &(usize, usize)| match *self.cells.get(frame..frame + 3)? {
            [_, caller, address] if address > 0 && (caller as usize) < frame => {
                Some((caller as usize, address as usize - 1))
            }
            _ => None,
        };
        std::iter::successors(Some((self.frame, self.pc)), caller)
    }
}
