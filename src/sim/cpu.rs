//! The processor, as a fetch-execute loop. It has no delay slots, as in the default settings of MARS and SPIM.
//!
//! Instructions are counted only where control jumps: how often one ran is how often the one before it did,
//! less the jumps from there and plus the jumps to here.

use super::isa::{DIVISION_BY_ZERO, GP, Instruction, Op, RA, SP};
use super::memory::Memory;
use super::syscall::Caller;
use super::{Image, TEXT_START, float};
use crate::machine::{Console, Controls, Halt, Location, Statistics, Stop};
use crate::source::Source;

/// What `$gp` and `$sp` hold at the start, as in MARS.
const FIRST_GP: i32 = 0x1000_8000;
const FIRST_SP: i32 = 0x7fff_effc;

struct Cpu<'a> {
    image: &'a Image,
    /// Indexed by a byte, so that no index needs a check.
    registers: [i32; 256],
    hi_lo: i64,
    flags: u8,
    memory: Memory,
    /// The index of the next instruction.
    pc: usize,
    /// How much more often each instruction ran than the one before it.
    count_changes: Vec<i64>,
    /// The index of the last call that the source itself made, to which a fault in the run-time library is put down.
    last_call: Option<usize>,
}

fn address_of(index: usize) -> i32 {
    (TEXT_START as usize + 4 * index) as i32
}

/// `text` is the assembly, which a trace quotes.
pub fn run(image: &Image, text: &Source, console: &mut Console, mut controls: Controls) -> Halt {
    let mut cpu = Cpu {
        image,
        registers: [0; 256],
        hi_lo: 0,
        flags: 0,
        memory: Memory::new(image),
        pc: image.main.unwrap_or(0),
        count_changes: vec![0; image.instructions.len() + 1],
        last_call: None,
    };
    cpu.registers[usize::from(GP)] = FIRST_GP;
    cpu.registers[usize::from(SP)] = FIRST_SP;
    // A `main` that is called returns to the end of the text.
    if image.main.is_some() {
        cpu.registers[usize::from(RA)] = address_of(image.instructions.len() - 1);
    }
    cpu.count_changes[cpu.pc] = 1;

    let mut steps = 0;
    let stop = if controls.trace.is_none() && controls.max_steps == u64::MAX {
        cpu.execute(console, |_| Ok(()))
    } else {
        cpu.execute(console, |index| {
            if image.instructions[index].op == Op::End {
                return Ok(());
            } else if steps == controls.max_steps {
                return Err(Stop::step_limit(steps));
            }
            steps += 1;
            let line = image.lines[index].1;
            if let Some(trace) = &mut controls.trace {
                writeln!(trace, "0x{:08x} {line:>5}: {}", address_of(index), text.excerpt(line))?;
            }
            Ok(())
        })
    };

    // Control never reached the instruction after the last one.
    cpu.count_changes[cpu.pc] -= 1;
    let statistics = cpu.statistics();
    let locate =
        |index: usize| Location { source_line: image.lines[index].0, code_line: image.lines[index].1, function: None };
    let caller = cpu.last_call.filter(|_| image.lines[cpu.pc - 1].0 == 0);
    Halt::new(stop, statistics, std::iter::once(cpu.pc - 1).chain(caller), locate)
}

impl Cpu<'_> {
    fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::priced();
        let mut count = 0;
        for (instruction, change) in self.image.instructions.iter().zip(&self.count_changes) {
            if instruction.op != Op::End {
                count += change;
                statistics.add(instruction.op.class(), count as u64);
            }
        }
        statistics
    }

    /// `watch` is told of each instruction before it runs.
    fn execute(&mut self, console: &mut Console, mut watch: impl FnMut(usize) -> Result<(), Stop>) -> Stop {
        let code = &self.image.instructions[..];
        let registers = &mut self.registers;
        let changes = &mut self.count_changes[..];
        let mut pc = self.pc;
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
            macro_rules! jump_if {
                ($condition:expr, $target:expr) => {{
                    if $condition {
                        changes[pc] -= 1;
                        pc = $target as usize;
                        changes[pc] += 1;
                    }
                    continue;
                }};
            }
            macro_rules! note_call {
                () => {
                    if self.image.lines[pc - 1].0 != 0 {
                        self.last_call = Some(pc - 1);
                    }
                };
            }
            // For an instruction that writes no register.
            macro_rules! only {
                ($effect:expr) => {{
                    $effect;
                    continue;
                }};
            }

            let instruction @ Instruction { op, d, s, t, imm } = code[pc];
            pc += 1;
            if let Err(stop) = watch(pc - 1) {
                // This instruction did not run after all.
                changes[pc - 1] -= 1;
                changes[pc] += 1;
                break stop;
            }
            // From here on `s` is a value. The second register is read only by the instructions that use it.
            let s = registers[usize::from(s)];
            let second = usize::from(t);
            let product = |registers: &[i32; 256]| i64::from(s) * i64::from(registers[second]);
            let unsigned_product =
                |registers: &[i32; 256]| (u64::from(s as u32) * u64::from(registers[second] as u32)) as i64;
            let address = s.wrapping_add(imm);
            registers[usize::from(d)] = match op {
                Op::Add => attempt!(s.checked_add(registers[second]).ok_or_else(overflow)),
                Op::Sub => attempt!(s.checked_sub(registers[second]).ok_or_else(overflow)),
                Op::Addi => attempt!(s.checked_add(imm).ok_or_else(overflow)),
                Op::Addu => s.wrapping_add(registers[second]),
                Op::Subu => s.wrapping_sub(registers[second]),
                Op::Addiu => address,
                Op::And => s & registers[second],
                Op::Or => s | registers[second],
                Op::Xor => s ^ registers[second],
                Op::Nor => !(s | registers[second]),
                Op::Andi => s & imm,
                Op::Ori => s | imm,
                Op::Xori => s ^ imm,
                Op::Slt => (s < registers[second]).into(),
                Op::Sltu => ((s as u32) < registers[second] as u32).into(),
                Op::Slti => (s < imm).into(),
                Op::Sltiu => ((s as u32) < imm as u32).into(),
                Op::Sll => s.wrapping_shl(imm as u32),
                Op::Srl => (s as u32).wrapping_shr(imm as u32) as i32,
                Op::Sra => s.wrapping_shr(imm as u32),
                Op::Sllv => s.wrapping_shl(registers[second] as u32),
                Op::Srlv => (s as u32).wrapping_shr(registers[second] as u32) as i32,
                Op::Srav => s.wrapping_shr(registers[second] as u32),
                Op::Movn | Op::Movz if (registers[second] == 0) == (op == Op::Movz) => s,
                Op::Movn | Op::Movz => continue,
                Op::Lui => imm << 16,
                Op::Clz => s.leading_zeros() as i32,
                Op::Clo => s.leading_ones() as i32,

                Op::Mul => {
                    self.hi_lo = product(registers);
                    self.hi_lo as i32
                }
                Op::Mult => only!(self.hi_lo = product(registers)),
                Op::Multu => only!(self.hi_lo = unsigned_product(registers)),
                Op::Madd => only!(self.hi_lo = self.hi_lo.wrapping_add(product(registers))),
                Op::Maddu => only!(self.hi_lo = self.hi_lo.wrapping_add(unsigned_product(registers))),
                Op::Msub => only!(self.hi_lo = self.hi_lo.wrapping_sub(product(registers))),
                Op::Msubu => only!(self.hi_lo = self.hi_lo.wrapping_sub(unsigned_product(registers))),
                Op::Div | Op::Divu if registers[second] == 0 => continue,
                Op::Div => {
                    only!(self.hi_lo = joined(s.wrapping_rem(registers[second]), s.wrapping_div(registers[second])))
                }
                Op::Divu => {
                    let (s, t) = (s as u32, registers[second] as u32);
                    only!(self.hi_lo = joined((s % t) as i32, (s / t) as i32))
                }
                Op::Mfhi => (self.hi_lo >> 32) as i32,
                Op::Mflo => self.hi_lo as i32,
                Op::Mthi => only!(self.hi_lo = joined(s, self.hi_lo as i32)),
                Op::Mtlo => only!(self.hi_lo = joined((self.hi_lo >> 32) as i32, s)),

                Op::Lw => i32::from_le_bytes(*attempt!(self.memory.at(address))),
                Op::Lh => i16::from_le_bytes(*attempt!(self.memory.at(address))).into(),
                Op::Lhu => u16::from_le_bytes(*attempt!(self.memory.at(address))).into(),
                Op::Lb => i8::from_le_bytes(*attempt!(self.memory.at(address))).into(),
                Op::Lbu => u8::from_le_bytes(*attempt!(self.memory.at(address))).into(),
                Op::Sw => only!(*attempt!(self.memory.at(address)) = registers[second].to_le_bytes()),
                Op::Sh => only!(*attempt!(self.memory.at(address)) = (registers[second] as i16).to_le_bytes()),
                Op::Sb => only!(*attempt!(self.memory.at(address)) = [registers[second] as u8]),
                Op::Ldc1 => {
                    only!(float::write_double(registers, d, f64::from_le_bytes(*attempt!(self.memory.at(address)))))
                }
                Op::Sdc1 => only!(*attempt!(self.memory.at(address)) = float::read_double(registers, t).to_le_bytes()),

                Op::Beq => jump_if!(s == registers[second], imm),
                Op::Bne => jump_if!(s != registers[second], imm),
                Op::Bgez => jump_if!(s >= 0, imm),
                Op::Bgtz => jump_if!(s > 0, imm),
                Op::Blez => jump_if!(s <= 0, imm),
                Op::Bltz => jump_if!(s < 0, imm),
                Op::Bc1t | Op::Bc1f => jump_if!((self.flags >> t & 1 == 1) == (op == Op::Bc1t), imm),
                Op::J => jump_if!(true, imm),
                Op::Jal | Op::Bgezal | Op::Bltzal => {
                    // The `s` of a `jal` is `$zero`, so it jumps as a `bgezal` would.
                    registers[usize::from(RA)] = address_of(pc);
                    note_call!();
                    jump_if!((s < 0) == (op == Op::Bltzal), imm)
                }
                Op::Jr | Op::Jalr => {
                    // The rotation divides by 4, and makes an unaligned address too large.
                    let target = (s as u32).wrapping_sub(TEXT_START).rotate_right(2) as usize;
                    if target >= code.len() {
                        break Stop::bad_pointer(s as u32, "there is no instruction to jump to");
                    } else if op == Op::Jalr {
                        registers[usize::from(d)] = address_of(pc);
                        note_call!();
                    }
                    jump_if!(true, target)
                }

                Op::Float => only!(float::execute(instruction, registers, &mut self.flags)),
                Op::Syscall => {
                    only!(attempt!(Caller { registers, memory: &mut self.memory }.serve(console)))
                }
                Op::Break if imm == DIVISION_BY_ZERO => break Stop::division_by_zero(),
                Op::Break => break Stop::fault("reached a `break`"),
                Op::End => break Stop::Exit(0),
            };
        };
        self.pc = pc;
        stop
    }
}

fn joined(hi: i32, lo: i32) -> i64 {
    i64::from(hi) << 32 | i64::from(lo as u32)
}

fn overflow() -> Stop {
    Stop::fault("arithmetic overflow; `addu`, `addiu` and `subu` wrap around without this check")
}
