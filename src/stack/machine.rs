//! The stack machine's interpreter: globals, a stack, and the registers PC and FP. SP is the stack's length.
//!
//! ```text
//! arguments, return address, caller's FP, locals, operands
//!                                         ^ FP
//! ```

use super::Opcode::*;
use super::{CAPACITY, Code, Instruction};
use crate::hir::BinaryOp;
use crate::machine::{Class, Console, Controls, Halt, Statistics, Stop, trace_line};

/// The return address and the caller's FP, which lie just below FP.
const LINK_WORDS: usize = 2;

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
    let mut statistics = Statistics::default();
    let mut steps = 0;
    let stop = loop {
        let Some(&instruction) = code.instructions.get(machine.current) else { break Stop::past_the_end() };
        if steps == controls.max_steps {
            break Stop::step_limit(steps);
        }
        steps += 1;
        statistics.add(class_of(instruction), 1);
        let outcome = machine.step(instruction, console);
        // The instruction that stops the machine is traced too.
        let traced = match &mut controls.trace {
            Some(trace) => trace_line(trace, instruction.address, instruction, &machine.stack, machine.fp),
            None => Ok(()),
        };
        if let Err(stop) = outcome.and(traced) {
            break stop;
        }
    };
    let calls = std::iter::successors(Some((machine.fp, machine.current)), |&(fp, _)| machine.caller_of(fp));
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
    let Ok(index) = usize::try_from(address) else { return Err(Stop::bad_address(address)) };
    memory.get_mut(index).ok_or_else(|| Stop::bad_address(address))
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
        let top = self.stack.len();
        self.resize(top + 1)?;
        self.stack[top] = value;
        Ok(())
    }

    fn pop(&mut self) -> Result<i32, Stop> {
        self.stack.pop().ok_or_else(Stop::empty_stack)
    }

    fn unary(&mut self, compute: impl Fn(i32) -> i32) -> Result<(), Stop> {
        let b = self.pop()?;
        self.push(compute(b))
    }

    /// `compute` gives `None` for a division by zero.
    fn binary(&mut self, compute: impl Fn(i32, i32) -> Option<i32>) -> Result<(), Stop> {
        let b = self.pop()?;
        let a = self.pop()?;
        let result = compute(a, b).ok_or_else(Stop::division_by_zero)?;
        self.push(result)
    }

    /// The caller's FP, and the instruction to go on with, of the frame that starts at `fp`. `None` if it has no links,
    /// or they have been overwritten.
    fn links(&self, fp: usize) -> Option<(usize, usize)> {
        let &[return_address, caller] = self.stack.get(fp.checked_sub(LINK_WORDS)?..fp)? else { return None };
        if caller as usize >= fp {
            return None;
        }
        let resume = self.code.index_of(return_address as usize)?;
        Some((caller as usize, resume))
    }

    /// The caller's FP, and its `JSR`.
    fn caller_of(&self, fp: usize) -> Option<(usize, usize)> {
        let (caller, resume) = self.links(fp)?;
        Some((caller, resume.saturating_sub(1)))
    }

    /// Drops the frame and `arguments` words below it, and gives the instruction to go on with.
    fn leave(&mut self, arguments: usize) -> Result<usize, Stop> {
        let Some((caller, resume)) = self.links(self.fp) else {
            return Err(Stop::fault("there is no call to return from"));
        };
        let length = self.fp.checked_sub(LINK_WORDS + arguments).ok_or_else(Stop::empty_stack)?;
        self.stack.truncate(length);
        self.fp = caller;
        Ok(resume)
    }

    /// The word that a load or a store names. Its index, if it has one, is on the top.
    fn place(&mut self, Instruction { opcode, operand, .. }: Instruction) -> Result<&mut i32, Stop> {
        let index = if matches!(opcode, Pload | Pstor | Loadx | Storx) { self.pop()?.into() } else { 0 };
        let fp = self.fp as i64;
        let n = operand as i64;
        let last_argument = fp - LINK_WORDS as i64 - 1;
        match opcode {
            Load | Stor | Pload | Pstor => word(&mut self.globals, n + index),
            Loada | Stora => word(&mut self.stack, last_argument - n),
            _ => word(&mut self.stack, fp + n + index),
        }
    }

    /// The instruction that a jump to `address` leads to.
    fn target(&self, address: usize) -> usize {
        self.code.index_of(address).expect("the generator and the loader give only jumps to instructions")
    }

    fn step(&mut self, instruction: Instruction, console: &mut Console) -> Result<(), Stop> {
        let Instruction { address, opcode, operand } = instruction;
        let mut next = self.current + 1;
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
            Neg => self.unary(i32::wrapping_neg)?,
            Not => self.unary(|b| (b == 0).into())?,
            Dup => {
                let b = self.pop()?;
                self.push(b)?;
                self.push(b)?;
            }
            Pop => {
                self.pop()?;
            }
            Swap => {
                let b = self.pop()?;
                let a = self.pop()?;
                self.stack.extend([b, a]);
            }
            Loadi => self.push(operand as i32)?,
            Loadh => self.unary(|b| (operand << 16) as i32 | (b & 0xffff))?,
            Load | Loadf | Loada | Loadx | Pload => {
                let value = *self.place(instruction)?;
                self.push(value)?;
            }
            Stor | Storf | Stora | Storx | Pstor => {
                let value = self.pop()?;
                *self.place(instruction)? = value;
            }
            Check => {
                let index = self.pop()?;
                if !(0..=operand as i32).contains(&index) {
                    return Err(Stop::bad_index(index, 0, operand as i32));
                }
                self.push(index)?;
            }
            Alloc => self.resize(self.fp + operand)?,
            Jump => next = self.target(operand),
            Jnz | Jz | Jge | Jgt => {
                let b = self.pop()?;
                let is_taken = match opcode {
                    Jnz => b != 0,
                    Jz => b == 0,
                    Jge => b >= 0,
                    _ => b > 0,
                };
                if is_taken {
                    next = self.target(operand);
                }
            }
            Jsr => {
                self.push((address + opcode.bytes()) as i32)?;
                self.push(self.fp as i32)?;
                self.fp = self.stack.len();
                next = self.target(operand);
            }
            Ret | Retn => next = self.leave(operand)?,
            Retv => {
                let result = self.pop()?;
                next = self.leave(operand)?;
                self.stack.push(result);
            }
            Iprint => {
                let b = self.pop()?;
                console.print(format!(" {b}").as_bytes())?;
            }
            Sprint => console.print(&self.code.notes.strings[operand])?,
        }
        self.current = next;
        Ok(())
    }
}
