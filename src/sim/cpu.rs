//! The processor, as a fetch-execute loop. It has no delay slots, as in the default settings of MARS and SPIM.
//!
//! Instructions are counted only where control jumps: how often one ran is how often the one before it did,
//! less the jumps from there and plus the jumps to here.

use super::dialect::Simulator::{Mars, Spim};
use super::exception::Exception;
use super::isa::{A0, Break, GP, Instruction, Op, RA, SP, STATUS, Trouble, V0};
use super::memory::Memory;
use super::syscall::{Caller, System};
use super::{Image, TEXT_START, address_of, float};
use crate::machine::{Console, Stop};

/// What some registers hold at the start, as in MARS.
const FIRST_VALUES: [(u8, i32); 3] = [(GP, 0x1000_8000), (SP, FIRST_SP), (STATUS, 0xff11)];
const FIRST_SP: i32 = 0x7fff_effc;
/// What spim's start-up code leaves: a command line of one word, and where `main` returns to.
const FIRST_VALUES_IN_SPIM: [(u8, i32); 5] =
    [(V0, 4), (A0, 1), (A0 + 1, FIRST_SP + 4), (A0 + 2, FIRST_SP + 12), (RA, 0x0040_0018)];

pub struct Cpu<'a> {
    image: &'a Image,
    /// Indexed by a byte, so that no index needs a check.
    pub registers: [i32; 256],
    pub hi_lo: i64,
    flags: u8,
    pub memory: Memory,
    system: System,
    /// The index of the next instruction.
    pub pc: usize,
    /// How much more often each instruction ran than the one before it.
    count_changes: Vec<i64>,
    /// The index of the last call that the source itself made, to which a fault in the run-time library is put down.
    pub last_call: Option<usize>,
}

impl<'a> Cpu<'a> {
    pub fn new(image: &'a Image) -> Cpu<'a> {
        let mut cpu = Cpu {
            image,
            registers: [0; 256],
            hi_lo: 0,
            flags: 0,
            memory: Memory::new(image),
            system: System::default(),
            pc: image.main.unwrap_or(0),
            count_changes: vec![0; image.instructions.len() + 1],
            last_call: None,
        };
        // A `main` that is called returns to the end of the text.
        let to_end = [(RA, address_of(image.instructions.len() - 1))];
        let for_main: &[(u8, i32)] = match (image.main, image.like) {
            (None, _) => &[],
            (Some(_), Some(Spim)) => &FIRST_VALUES_IN_SPIM,
            (Some(_), _) => &to_end,
        };
        for &(register, value) in FIRST_VALUES.iter().chain(for_main) {
            cpu.registers[usize::from(register)] = value;
        }
        cpu.count_changes[cpu.pc] = 1;
        cpu
    }

    /// How often each instruction has run.
    pub fn counts(&self) -> Vec<u64> {
        let mut counts = Vec::new();
        let mut count = 0;
        for (index, change) in self.count_changes.iter().enumerate() {
            // Control never reached the instruction after the last one.
            count += if index == self.pc { change - 1 } else { *change };
            counts.push(count as u64);
        }
        counts
    }

    pub fn execute_one(&mut self, console: &mut Console) -> Result<(), Exception> {
        let mut begun = 0;
        let exception = self.execute(console, |_| {
            begun += 1;
            if begun == 1 { Ok(()) } else { Err(Stop::Exit(0)) }
        });
        if begun == 1 {
            return Err(exception);
        }
        // The second instruction was only fetched, and is still to come.
        self.count_changes[self.pc] -= 1;
        self.pc -= 1;
        self.count_changes[self.pc] += 1;
        Ok(())
    }

    /// `watch` is told of each instruction before it runs.
    pub fn execute(&mut self, console: &mut Console, mut watch: impl FnMut(usize) -> Result<(), Stop>) -> Exception {
        let like = self.image.like;
        let code = &self.image.instructions[..];
        let registers = &mut self.registers;
        let changes = &mut self.count_changes[..];
        let mut pc = self.pc;
        let exception = loop {
            // As `?`, but it leaves only the loop, so that `pc` is saved.
            macro_rules! attempt {
                ($outcome:expr) => {
                    match $outcome {
                        Ok(value) => value,
                        Err(cause) => break Exception::from(cause),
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
                break stop.into();
            }
            // From here on `s` is a value. The second register is read only by the instructions that use it.
            let s = registers[usize::from(s)];
            let second = usize::from(t);
            let product = |registers: &[i32; 256]| i64::from(s) * i64::from(registers[second]);
            let unsigned_product =
                |registers: &[i32; 256]| (u64::from(s as u32) * u64::from(registers[second] as u32)) as i64;
            let address = s.wrapping_add(imm);
            registers[usize::from(d)] = match op {
                Op::Add => attempt!(s.checked_add(registers[second]).ok_or(Exception::Overflow)),
                Op::Sub => attempt!(s.checked_sub(registers[second]).ok_or(Exception::Overflow)),
                Op::Addi => attempt!(s.checked_add(imm).ok_or(Exception::Overflow)),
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
                Op::Movf | Op::Movt if (self.flags >> t & 1 == 1) == (op == Op::Movt) => s,
                Op::Movn | Op::Movz | Op::Movf | Op::Movt => continue,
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
                Op::Div if s == i32::MIN && registers[second] == -1 && like == Some(Spim) => continue,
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
                Op::Sc => {
                    *attempt!(self.memory.at(address)) = registers[second].to_le_bytes();
                    1
                }
                Op::Lwl | Op::Lwr => attempt!(self.memory.load_part(address, registers[second], op == Op::Lwl)),
                Op::Swl | Op::Swr => only!(attempt!(self.memory.store_part(address, registers[second], op == Op::Swl))),
                Op::Ldc1 | Op::Sdc1 if address % 8 != 0 && like == Some(Mars) => {
                    break Exception::Unaligned { address: address as u32, size: 8 };
                }
                Op::Ldc1 => {
                    let low = i32::from_le_bytes(*attempt!(self.memory.at(address)));
                    registers[second + 1] = i32::from_le_bytes(*attempt!(self.memory.at(address.wrapping_add(4))));
                    low
                }
                Op::Sdc1 => {
                    *attempt!(self.memory.at(address)) = registers[second].to_le_bytes();
                    only!(*attempt!(self.memory.at(address.wrapping_add(4))) = registers[second + 1].to_le_bytes())
                }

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
                Op::Jr | Op::Jalr | Op::Eret => {
                    // The rotation divides by 4, and makes an unaligned address too large.
                    let target = (s as u32).wrapping_sub(TEXT_START).rotate_right(2) as usize;
                    if target >= code.len() {
                        break Stop::bad_pointer(s as u32, "there is no instruction to jump to").into();
                    } else if op == Op::Jalr {
                        registers[usize::from(d)] = address_of(pc);
                        note_call!();
                    }
                    jump_if!(true, target)
                }

                Op::Teq | Op::Tne | Op::Tge | Op::Tgeu | Op::Tlt | Op::Tltu
                    if !traps(op, s, registers[second] + imm) =>
                {
                    continue;
                }
                Op::Teq | Op::Tne | Op::Tge | Op::Tgeu | Op::Tlt | Op::Tltu => break Exception::Trap,
                Op::Float => only!(attempt!(float::execute(instruction, registers, &mut self.flags, like))),
                Op::Syscall => {
                    let (image, memory, system) = (self.image, &mut self.memory, &mut self.system);
                    only!(attempt!(Caller { image, registers, memory, system }.serve(console)))
                }
                Op::Break => break Exception::Break(Break::ALL[imm as usize]),
                Op::Trouble => break Trouble::ALL[imm as usize].stop(like).into(),
                Op::End => break Stop::Exit(0).into(),
            };
        };
        self.pc = pc;
        exception
    }
}

fn joined(hi: i32, lo: i32) -> i64 {
    i64::from(hi) << 32 | i64::from(lo as u32)
}

fn traps(op: Op, left: i32, right: i32) -> bool {
    match op {
        Op::Teq => left == right,
        Op::Tne => left != right,
        Op::Tge => left >= right,
        Op::Tlt => left < right,
        Op::Tgeu => left as u32 >= right as u32,
        _ => (left as u32) < right as u32,
    }
}
