//! The fetch-execute loop.

use super::memory::{FUNCTIONS_START, Memory};
use super::{Code, Op, Register, Target};
use crate::limits;
use crate::machine::{Console, Controls, Stop};
use crate::source::Source;

/// A window has a register for every number, so that no index needs a check.
const WINDOW: usize = 1 << Register::BITS;
const MOST_REGISTERS: usize = limits::STACK_BYTES / size_of::<i64>();

/// What a call has to restore.
struct Caller {
    pc: u32,
    base: u32,
    stack_top: u32,
    result: Register,
}

pub struct Machine<'a, 'c> {
    code: &'a Code<'a>,
    memory: Memory,
    callers: Vec<Caller>,
    /// The index of the next `Op`.
    pc: usize,
    text: &'a Source,
    controls: Controls<'c>,
    steps: u64,
    /// How often each run of instructions has started.
    pub counts: Vec<u64>,
}

fn window(registers: &mut [i64], base: usize) -> &mut [i64; WINDOW] {
    registers[base..].first_chunk_mut().expect("a call makes room for its window")
}

impl<'a, 'c> Machine<'a, 'c> {
    pub fn new(code: &'a Code<'a>, memory: Memory, text: &'a Source, controls: Controls<'c>) -> Self {
        Machine { code, memory, callers: Vec::new(), pc: 0, text, controls, steps: 0, counts: vec![0; code.runs.len()] }
    }

    /// The index of the last `Op` that each has executed, the innermost first.
    pub fn open_calls(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.pc).chain(self.callers.iter().rev().map(|caller| caller.pc as usize)).map(|next| next - 1)
    }

    fn count(&mut self, run: usize) -> Result<(), Stop> {
        let instructions = self.code.runs[run].instructions;
        self.steps += instructions.len() as u64;
        if self.steps > self.controls.max_steps {
            return Err(Stop::step_limit(self.controls.max_steps));
        }
        self.counts[run] += 1;
        if let Some(trace) = &mut self.controls.trace {
            for line in instructions.iter().map(|instruction| self.text.line_of(instruction.span.start)) {
                writeln!(trace, "{line:>5}: {}", self.text.excerpt(line))?;
            }
        }
        Ok(())
    }

    pub fn execute(&mut self, start: Target, console: &mut Console) -> Stop {
        let code = self.code;
        let ops = &code.ops[..];
        let mut all_registers = vec![0; 2 * WINDOW];
        let mut base = 0;
        let mut registers = window(&mut all_registers, base);
        let mut pc = start as usize;
        let stop = loop {
            // As `?`, but it leaves only the loop, so that `pc` is saved.
            macro_rules! attempt {
                ($outcome:expr) => {
                    match $outcome {
                        Ok(value) => value,
                        Err(stop) => break stop,
                    }
                };
            }
            macro_rules! r {
                ($register:expr) => {
                    registers[usize::from($register)]
                };
            }
            // Two jumps, where choosing the target as a value would make the next fetch wait for the comparison.
            macro_rules! branch {
                ($condition:expr, $yes:expr, $no:expr) => {{
                    if $condition {
                        std::hint::cold_path();
                        pc = $yes as usize;
                    } else {
                        pc = $no as usize;
                    }
                }};
            }
            macro_rules! call {
                ($result:expr, $first:expr, $global:expr) => {{
                    let Some(&Some(entry)) = code.entries.get($global) else {
                        break Stop::fault("this calls an address where no function of the file starts");
                    };
                    self.callers.push(Caller {
                        pc: pc as u32,
                        base: base as u32,
                        stack_top: self.memory.top as u32,
                        result: $result,
                    });
                    base += usize::from($first);
                    if base + WINDOW > all_registers.len() {
                        if base > MOST_REGISTERS {
                            self.callers.pop();
                            break Stop::stack_overflow();
                        }
                        all_registers.resize((2 * base).min(MOST_REGISTERS) + WINDOW, 0);
                    }
                    registers = window(&mut all_registers, base);
                    pc = entry as usize;
                }};
            }

            let op = &ops[pc];
            pc += 1;
            match *op {
                Op::Constant { d, c } => r![d] = c,
                Op::Move { d, a } => r![d] = r![a],
                Op::Add { d, a, b } => r![d] = (r![a] as i32).wrapping_add(r![b] as i32).into(),
                Op::Subtract { d, a, b } => r![d] = (r![a] as i32).wrapping_sub(r![b] as i32).into(),
                Op::Multiply { d, a, b } => r![d] = (r![a] as i32).wrapping_mul(r![b] as i32).into(),
                Op::AddConstant { d, a, c } => r![d] = (r![a] as i32).wrapping_add(c).into(),
                Op::MultiplyConstant { d, a, c } => r![d] = (r![a] as i32).wrapping_mul(c).into(),
                Op::DivideConstant { d, a, c } => r![d] = (r![a] as i32 / c).into(),
                Op::RemainderConstant { d, a, c } => r![d] = (r![a] as i32 % c).into(),
                Op::Compute { d, a, b, what } => r![d] = attempt!(what.apply(r![a], r![b])),
                Op::Select { d, test, a, b } => r![d] = if r![test] != 0 { r![a] } else { r![b] },

                Op::Offset { d, a, c } => r![d] = r![a].wrapping_add(c),
                Op::Index { d, a, b, scale } => r![d] = r![a].wrapping_add(r![b].wrapping_mul(scale)),
                Op::IndexFrom { d, c, b, scale } => r![d] = r![b].wrapping_mul(scale.into()).wrapping_add(c.into()),
                Op::LoadWord { d, a } => r![d] = attempt!(self.memory.load_word(r![a])),
                Op::LoadWordAt { d, c } => r![d] = attempt!(self.memory.load_word(c)),
                Op::LoadElement { d, a, b } => r![d] = attempt!(self.memory.load_word(r![a].wrapping_add(r![b] << 2))),
                Op::LoadElementFrom { d, c, b } => {
                    r![d] = attempt!(self.memory.load_word((r![b] << 2).wrapping_add(c.into())))
                }
                Op::Load { d, a, scalar } => {
                    let bytes = attempt!(self.memory.read(r![a], scalar.bytes()));
                    r![d] = scalar.held(bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | i64::from(byte)));
                }
                Op::StoreWord { a, b } => attempt!(self.memory.store_word(r![a], r![b])),
                Op::StoreWordAt { c, b } => attempt!(self.memory.store_word(c, r![b])),
                Op::StoreConstantWord { a, c } => attempt!(self.memory.store_word(r![a], c.into())),
                Op::StoreElement { a, b, value } => {
                    attempt!(self.memory.store_word(r![a].wrapping_add(r![b] << 2), r![value]))
                }
                Op::StoreElementFrom { c, b, value } => {
                    attempt!(self.memory.store_word((r![b] << 2).wrapping_add(c.into()), r![value]))
                }
                Op::SetElementFrom { c, b, value } => {
                    attempt!(self.memory.store_word((r![b] << 2).wrapping_add(c.into()), value.into()))
                }
                Op::Store { a, b, scalar } => {
                    attempt!(self.memory.write(r![a], scalar.bytes()))
                        .copy_from_slice(&r![b].to_le_bytes()[..scalar.bytes()]);
                }
                Op::Copy { a, b, bytes } => attempt!(self.memory.copy(r![a], r![b], bytes as usize)),
                Op::Clear { a, bytes } => attempt!(self.memory.write(r![a], bytes as usize)).fill(0),
                Op::Allocate { d, a, bytes } => {
                    r![d] = attempt!(self.memory.allocate(bytes.saturating_mul(r![a] as u64)))
                }

                Op::Jump { to } => pc = to as usize,
                Op::IfLess { a, b, yes, no } => branch!(r![a] < r![b], yes, no),
                Op::IfEqual { a, b, yes, no } => branch!(r![a] == r![b], yes, no),
                Op::IfLessThan { a, c, yes, no } => branch!(r![a] < c.into(), yes, no),
                Op::IfEqualTo { a, c, yes, no } => branch!(r![a] == i64::from(c), yes, no),
                Op::Switch { a, table } => {
                    let (cases, default) = &code.switches[table as usize];
                    pc = cases.binary_search_by_key(&r![a], |&(case, _)| case).map_or(*default, |found| cases[found].1)
                        as usize;
                }
                Op::Call { d, first, global } => call!(d, first, global as usize),
                Op::CallThrough { d, first, a } => call!(d, first, r![a].wrapping_sub(FUNCTIONS_START) as usize),
                Op::CallLibrary { d, first, count, routine } => {
                    let arguments = &registers[usize::from(first)..][..count.into()];
                    r![d] = attempt!(routine.call(arguments, &mut self.memory, console));
                }
                Op::Return { a } => {
                    let value = r![a];
                    let Some(caller) = self.callers.pop() else { break Stop::Exit(value as i32) };
                    (pc, base, self.memory.top) = (caller.pc as usize, caller.base as usize, caller.stack_top as usize);
                    registers = window(&mut all_registers, base);
                    r![caller.result] = value;
                }
                Op::Unreachable => break Stop::fault("reached an `unreachable`"),
                Op::Count { run } => attempt!(self.count(run as usize)),
            }
        };
        self.pc = pc;
        stop
    }
}
