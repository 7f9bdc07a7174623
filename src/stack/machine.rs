//! The machine: globals, a stack, and the registers PC and FP. SP is the stack's length.

use super::Opcode::*;
use super::{CAPACITY, Code, Instruction};
use crate::hir::BinaryOp;
use crate::machine::{Class, Console, Controls, Halt, Statistics, Stop, trace_line};

struct Machine<'a> {
    code: &'a Code,
    globals: Vec<i32>,
    stack: Vec<i32>,
    fp: usize,
    /// The index of the instruction that is being executed.
    current: usize,
}

pub fn run(code: &Code, console: &mut Console, mut controls: Controls) -> Halt {
    let mut machine = Machine { code, globals: vec![0; CAPACITY], stack: Vec::new(), fp: 0, current: 0 };
    let (mut statistics, mut steps) = (Statistics::default(), 0);
    let stop = loop {
        let Some(&instruction) = code.instructions.get(machine.current) else { break Stop::past_the_end() };
        if steps == controls.max_steps {
            break Stop::step_limit(steps);
        }
        steps += 1;
        statistics.add(class_of(instruction), 1);
        let outcome = machine.step(instruction, console);
        let traced = controls
            .trace
            .as_mut()
            .map_or(Ok(()), |trace| trace_line(trace, instruction.address, instruction, &machine.stack, machine.fp));
        if let Err(stop) = outcome.and(traced) {
            break stop;
        }
    };
    let caller = |&(fp, _): &(usize, usize)| machine.links(fp).ok().map(|(fp, resume)| (fp, resume.saturating_sub(1)));
    let calls = std::iter::successors(Some((machine.fp, machine.current)), caller);
    Halt::new(stop, statistics, calls, |(_, index)| code.notes.locate(index))
}

fn class_of(Instruction { opcode, .. }: Instruction) -> Class {
    match opcode {
        Div | Mod => Class::Div,
        Mul => Class::Mul,
        Load | Stor | Loadf | Storf | Loada | Stora | Loadx | Storx | Pload | Pstor => Class::Memory,
        _ if opcode.is_jump() || matches!(opcode, Ret | Retn | Retv) => Class::Jump,
        _ => Class::Other,
    }
}

fn word(memory: &mut [i32], address: i64) -> Result<&mut i32, Stop> {
    usize::try_from(address).ok().and_then(|address| memory.get_mut(address)).ok_or_else(|| Stop::bad_address(address))
}

impl Machine<'_> {
    fn resize(&mut self, length: usize) -> Result<(), Stop> {
        if length > CAPACITY {
            return Err(Stop::fault("stack overflow: past the limit of 65,536 words of stack"));
        }
        self.stack.resize(length, 0);
        Ok(())
    }

    fn push(&mut self, value: i32) -> Result<(), Stop> {
        self.resize(self.stack.len() + 1)?;
        self.stack.last_mut().into_iter().for_each(|top| *top = value);
        Ok(())
    }

    fn pop(&mut self) -> Result<i32, Stop> {
        self.stack.pop().ok_or_else(Stop::empty_stack)
    }

    fn binary(&mut self, compute: impl Fn(i32, i32) -> Option<i32>) -> Result<(), Stop> {
        let (b, a) = (self.pop()?, self.pop()?);
        self.push(compute(a, b).ok_or_else(Stop::division_by_zero)?)
    }

    /// The caller's FP, and the instruction to go on with, of the frame that starts at `fp`.
    fn links(&self, fp: usize) -> Result<(usize, usize), Stop> {
        let links = match *fp.checked_sub(2).and_then(|start| self.stack.get(start..fp)).unwrap_or_default() {
            [pc, outer] if (outer as usize) < fp => {
                self.code.index_of(pc as usize).map(|resume| (outer as usize, resume))
            }
            _ => None,
        };
        links.ok_or_else(|| Stop::fault("there is no call to return from"))
    }

    /// The word that a load or a store names. Its index, if it has one, is on the top.
    fn place(&mut self, Instruction { opcode, operand, .. }: Instruction) -> Result<&mut i32, Stop> {
        let index = if matches!(opcode, Pload | Pstor | Loadx | Storx) { self.pop()?.into() } else { 0 };
        let (fp, n) = (self.fp as i64, operand as i64);
        match opcode {
            Load | Stor | Pload | Pstor => word(&mut self.globals, n + index),
            Loada | Stora => word(&mut self.stack, fp - 3 - n),
            _ => word(&mut self.stack, fp + n + index),
        }
    }

    fn step(
        &mut self,
        instruction @ Instruction { address, opcode, operand }: Instruction,
        console: &mut Console,
    ) -> Result<(), Stop> {
        let mut next = self.current + 1;
        let mut jump_if = |condition: bool| next = self.code.index_of(operand).filter(|_| condition).unwrap_or(next);
        match opcode {
            Halt => return Err(Stop::Exit(0)),
            Exit => return Err(Stop::Exit(self.pop()?)),
            Nop => {}
            Add => self.binary(|a, b| BinaryOp::Add.apply(a, b))?,
            Sub => self.binary(|a, b| BinaryOp::Sub.apply(a, b))?,
            Mul => self.binary(|a, b| BinaryOp::Mul.apply(a, b))?,
            Div => self.binary(|a, b| BinaryOp::Div.apply(a, b))?,
            Mod => self.binary(|a, b| BinaryOp::Rem.apply(a, b))?,
            And => self.binary(|a, b| Some(a & b))?,
            Or => self.binary(|a, b| Some(a | b))?,
            Xor => self.binary(|a, b| Some(a ^ b))?,
            Land => self.binary(|a, b| Some((a != 0 && b != 0).into()))?,
            Lor => self.binary(|a, b| Some((a != 0 || b != 0).into()))?,
            Ceq => self.binary(|a, b| Some((a == b).into()))?,
            Cge => self.binary(|a, b| Some((a >= b).into()))?,
            Cgt => self.binary(|a, b| Some((a > b).into()))?,
            Neg => self.pop().and_then(|b| self.push(b.wrapping_neg()))?,
            Not => self.pop().and_then(|b| self.push((b == 0).into()))?,
            Dup => self.pop().and_then(|b| self.push(b).and_then(|()| self.push(b)))?,
            Pop => _ = self.pop()?,
            Swap => {
                let (b, a) = (self.pop()?, self.pop()?);
                self.stack.extend([b, a]);
            }
            Loadi => self.push(operand as i32)?,
            Loadh => self.pop().and_then(|b| self.push(b & 0xffff | (operand << 16) as i32))?,
            Load | Loadf | Loada | Loadx | Pload => {
                let value = *self.place(instruction)?;
                self.push(value)?;
            }
            Stor | Storf | Stora | Storx | Pstor => {
                let value = self.pop()?;
                *self.place(instruction)? = value;
            }
            Check => match self.pop()? {
                index if index as usize <= operand => self.push(index)?,
                index => return Err(Stop::bad_index(index, 0, operand as i32)),
            },
            Alloc => self.resize(self.fp + operand)?,
            Jump => jump_if(true),
            Jnz | Jz | Jge | Jgt => {
                let b = self.stack.pop().ok_or_else(Stop::empty_stack)?;
                jump_if([b != 0, b == 0, b >= 0, b > 0][opcode as usize - Jnz as usize]);
            }
            Jsr => {
                jump_if(true);
                self.push((address + opcode.bytes()) as i32)?;
                self.push(self.fp as i32)?;
                self.fp = self.stack.len();
            }
            Ret | Retn | Retv => {
                let result = if opcode == Retv { Some(self.pop()?) } else { None };
                let (caller, below) =
                    (self.links(self.fp)?, self.fp.checked_sub(2 + operand).ok_or_else(Stop::empty_stack)?);
                (self.fp, next) = caller;
                self.stack.truncate(below);
                self.stack.extend(result);
            }
            Iprint => self.pop().and_then(|b| Ok(console.print(format!(" {b}").as_bytes())?))?,
            Sprint => console.print(&self.code.notes.strings[operand])?,
        }
        self.current = next;
        Ok(())
    }
}
