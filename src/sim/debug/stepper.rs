//! Runs the processor one step at a time, and notes what it would not keep: the calls, and who stored each word.
//!
//! A step is one instruction as it is written, even if the assembler has made several of it.

use rustc_hash::FxHashMap;

use crate::machine::{Console, Stop};
use crate::sim::Image;
use crate::sim::cpu::Cpu;
use crate::sim::isa::{Instruction, Op, SP};

/// A jump to the return address of one of this many innermost calls is a return.
const CALLS_SEARCHED: usize = 8;
/// Some compilers keep variables below `$sp`. A store that is no further below counts as part of the frame.
const FURTHEST_BELOW: u32 = 1 << 16;

/// A call that has not returned.
pub struct Call {
    /// The index of the instruction that made it. The program's start has none.
    pub site: Option<usize>,
    pub first_step: u64,
    pub first_sp: u32,
    /// The lowest address on the stack that it has stored to.
    pub lowest_store: u32,
    /// The line of the source that it is in.
    line: u32,
}

/// The last store to a word.
#[derive(Clone, Copy)]
pub struct Store {
    pub step: u64,
    /// If the whole word came from one.
    pub register: Option<u8>,
}

pub struct Stepper<'a> {
    pub image: &'a Image,
    is_compiled: bool,
    pub cpu: Cpu<'a>,
    pub steps: u64,
    pub end: Option<Stop>,
    /// The innermost is last.
    pub calls: Vec<Call>,
    pub stores: FxHashMap<u32, Store>,
    /// Whether the next step is the first of a line of the source. Coming back from a call is not.
    pub starts_line: bool,
}

impl<'a> Stepper<'a> {
    pub fn new(image: &'a Image, is_compiled: bool) -> Stepper<'a> {
        let (cpu, calls, stores) = (Cpu::new(image), Vec::new(), FxHashMap::default());
        let mut stepper = Stepper { image, is_compiled, cpu, steps: 0, end: None, calls, stores, starts_line: false };
        stepper.enter(None);
        stepper.note_line(false);
        stepper
    }

    /// The index of the next instruction, or of the one that ended the program.
    pub fn pc(&self) -> usize {
        if self.end.is_some() { self.cpu.pc - 1 } else { self.cpu.pc }
    }

    pub fn sp(&self) -> u32 {
        self.cpu.registers[usize::from(SP)] as u32
    }

    pub fn code_line(&self, index: usize) -> u32 {
        self.image.lines[index].1
    }

    /// 0 for the run-time library.
    pub fn source_line(&self, index: usize) -> u32 {
        if self.is_compiled { self.image.lines[index].0 } else { self.code_line(index) }
    }

    /// Whether an instruction is the first of those that one line has become.
    pub fn starts_step(&self, index: usize) -> bool {
        index == 0 || self.code_line(index) != self.code_line(index - 1)
    }

    pub fn step(&mut self, console: &mut Console) {
        self.steps += 1;
        loop {
            let (index, depth) = (self.cpu.pc, self.calls.len());
            if let Err(stop) = self.execute(console) {
                self.starts_line = false;
                return self.end = Some(stop);
            }
            // A macro can hold a whole loop, which must not be one endless step.
            let goes_back = self.cpu.pc <= index;
            if goes_back || self.starts_step(self.cpu.pc) {
                return self.note_line(goes_back && self.calls.len() == depth);
            }
        }
    }

    fn execute(&mut self, console: &mut Console) -> Result<(), Stop> {
        let index = self.cpu.pc;
        let Instruction { op, s, t, imm, .. } = self.image.instructions[index];
        let address = self.cpu.registers[usize::from(s)].wrapping_add(imm) as u32;
        self.cpu.execute_one(console).map_err(|exception| exception.into_stop())?;
        match op {
            Op::Sw => self.note_store(address, Some(t)),
            Op::Sdc1 => [address, address.wrapping_add(4)].into_iter().for_each(|word| self.note_store(word, None)),
            _ if op.is_store() => self.note_store(address & !3, None),
            Op::Jal | Op::Jalr => self.enter(Some(index)),
            Op::Bgezal | Op::Bltzal if self.cpu.pc != index + 1 => self.enter(Some(index)),
            Op::Jr => self.leave(),
            _ => {}
        }
        Ok(())
    }

    fn enter(&mut self, site: Option<usize>) {
        let first_sp = self.sp();
        self.calls.push(Call { site, first_step: self.steps, first_sp, lowest_store: first_sp, line: 0 });
    }

    /// A `jr` may also be a jump through a table.
    fn leave(&mut self) {
        let returns_here = |call: &Call| call.site.is_some_and(|site| site + 1 == self.cpu.pc);
        if let Some(inner) = self.calls.iter().rev().take(CALLS_SEARCHED).position(returns_here) {
            self.calls.truncate(self.calls.len() - 1 - inner);
        }
    }

    fn note_store(&mut self, address: u32, register: Option<u8>) {
        self.stores.insert(address, Store { step: self.steps, register });
        if self.sp().wrapping_sub(address) <= FURTHEST_BELOW {
            let call = self.innermost_call();
            call.lowest_store = call.lowest_store.min(address);
        }
    }

    /// A loop that lies on one line starts that line again in each round.
    fn note_line(&mut self, repeats: bool) {
        let line = self.source_line(self.cpu.pc);
        let before = std::mem::replace(&mut self.innermost_call().line, line);
        self.starts_line = line != 0 && (line != before || repeats);
    }

    fn innermost_call(&mut self) -> &mut Call {
        self.calls.last_mut().expect("the program's start never returns")
    }
}
