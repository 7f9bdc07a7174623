//! The system calls. Where MARS and SPIM differ, `docs/simulator.md` says which is followed.

use rustc_hash::FxHashMap;

use super::Image;
use super::dialect::Simulator::{Mars, Spim};
use super::exception::Exception;
use super::float::{read_double, write_double};
use super::input::Input;
use super::isa::{self, F0};
use super::memory::Memory;
use super::numerals::{as_java, double_of_spim, float_of_spim};
use super::random::Random;
use crate::machine::{Console, Stop};

const V0: usize = isa::V0 as usize;
const A0: usize = isa::A0 as usize;
/// Holds the number that is to be printed, if that is a float or a double.
const F12: u8 = F0 + 12;

// The numbers of the system calls, which a program puts in `$v0`.
const PRINT_INT: i32 = 1;
const PRINT_FLOAT: i32 = 2;
const PRINT_DOUBLE: i32 = 3;
const PRINT_STRING: i32 = 4;
const READ_INT: i32 = 5;
const READ_FLOAT: i32 = 6;
const READ_DOUBLE: i32 = 7;
const READ_STRING: i32 = 8;
const SBRK: i32 = 9;
pub const EXIT: i32 = 10;
const PRINT_CHAR: i32 = 11;
const READ_CHAR: i32 = 12;
const OPEN: i32 = 13;
const READ: i32 = 14;
const WRITE: i32 = 15;
const CLOSE: i32 = 16;
pub const EXIT_WITH_CODE: i32 = 17;
// The rest are MARS's own.
const TIME: i32 = 30;
const PLAY_NOTE: i32 = 31;
const SLEEP: i32 = 32;
const PLAY_NOTE_AND_WAIT: i32 = 33;
const PRINT_HEX: i32 = 34;
const PRINT_BINARY: i32 = 35;
const PRINT_UNSIGNED: i32 = 36;
const SET_SEED: i32 = 40;
const RANDOM_INT: i32 = 41;
const RANDOM_BELOW: i32 = 42;
const RANDOM_FLOAT: i32 = 43;
const RANDOM_DOUBLE: i32 = 44;
const FIRST_DIALOG: i32 = 50;
const LAST_DIALOG: i32 = 59;

/// What the system calls remember.
#[derive(Default)]
pub struct System {
    /// By the number that the program gives each.
    generators: FxHashMap<i32, Random>,
    /// A sleep takes no time, but moves the clock on.
    slept_milliseconds: u64,
}

/// The program's side of a system call.
pub struct Caller<'a> {
    pub image: &'a Image,
    pub registers: &'a mut [i32; 256],
    pub memory: &'a mut Memory,
    pub system: &'a mut System,
}

impl Caller<'_> {
    pub fn serve(&mut self, console: &mut Console) -> Result<(), Stop> {
        let [first, second, third] = [A0, A0 + 1, A0 + 2].map(|argument| self.registers[argument]);
        let like = self.image.like;
        let prints_as_spim = self.image.written_for == Some(Spim);
        match self.registers[V0] {
            PRINT_INT => console.print_int(first)?,
            PRINT_FLOAT => {
                let value = f32::from_bits(self.registers[usize::from(F12)] as u32);
                console.print(if prints_as_spim { float_of_spim(value) } else { as_java(value) }.as_bytes())?;
            }
            PRINT_DOUBLE => {
                let value = read_double(self.registers, F12);
                console.print(if prints_as_spim { double_of_spim(value) } else { as_java(value) }.as_bytes())?;
            }
            PRINT_STRING => {
                let bytes = self.string(first).map_err(Exception::into_stop)?;
                self.print_text(&bytes, console)?;
            }
            PRINT_CHAR => self.print_text(&[first as u8], console)?,
            READ_INT => self.registers[V0] = Input { console, like }.integer()?,
            READ_FLOAT => self.registers[usize::from(F0)] = Input { console, like }.real::<f32>()?.to_bits() as i32,
            READ_DOUBLE => write_double(self.registers, F0, Input { console, like }.real()?),
            READ_STRING => self.store(first, &Input { console, like }.string(second)?)?,
            READ_CHAR if self.image.reads_single_characters => {
                let byte =
                    console.read_byte()?.ok_or_else(|| Stop::fault("the input has ended, at which MARS stops"))?;
                self.registers[V0] = byte.into();
            }
            READ_CHAR => self.registers[V0] = Input { console, like }.character()?,
            SBRK => self.registers[V0] = self.memory.allocate(first)?,
            EXIT => return Err(Stop::Exit(0)),
            EXIT_WITH_CODE => return Err(Stop::Exit(first)),
            READ if first == 0 => {
                let block = console.read_block(third.max(0) as usize)?;
                self.store(second, &block)?;
                self.registers[V0] = block.len() as i32;
            }
            WRITE if matches!(first, 1 | 2) => {
                let bytes = self.bytes(second, third).map_err(Exception::into_stop)?;
                if first == 1 {
                    console.print(&bytes)?;
                } else {
                    console.print_error(&bytes);
                }
                self.registers[V0] = third.max(0);
            }
            CLOSE if matches!(first, 0..=2) => {}
            OPEN | READ | WRITE | CLOSE => {
                return Err(Stop::fault("the simulator has no files, only the descriptors 0, 1 and 2"));
            }
            other if like == Some(Spim) => {
                return Err(Stop::fault(format!("spim has no system call {other}: see $v0")));
            }
            other => self.serve_as_mars(other, first, second, console)?,
        }
        Ok(())
    }

    fn serve_as_mars(&mut self, call: i32, first: i32, second: i32, console: &mut Console) -> Result<(), Stop> {
        match call {
            TIME => {
                let now = console.milliseconds() + self.system.slept_milliseconds;
                self.registers[A0] = now as i32;
                self.registers[A0 + 1] = (now >> 32) as i32;
            }
            SLEEP => self.system.slept_milliseconds += first.max(0) as u64,
            PRINT_HEX => console.print(format!("0x{first:08x}").as_bytes())?,
            PRINT_BINARY => console.print(format!("{first:032b}").as_bytes())?,
            PRINT_UNSIGNED => console.print((first as u32).to_string().as_bytes())?,
            SET_SEED => *self.generator(first, console)? = Random::with_seed(second.into()),
            RANDOM_INT => self.registers[A0] = self.generator(first, console)?.bits(32) as i32,
            RANDOM_BELOW if second <= 0 => {
                return Err(Stop::fault("the bound of a random number, in $a1, must be above 0"));
            }
            RANDOM_BELOW => self.registers[A0] = self.generator(first, console)?.below(second as u32) as i32,
            RANDOM_FLOAT => self.registers[usize::from(F0)] = self.generator(first, console)?.float().to_bits() as i32,
            RANDOM_DOUBLE => {
                let value = self.generator(first, console)?.double();
                write_double(self.registers, F0, value);
            }
            PLAY_NOTE | PLAY_NOTE_AND_WAIT => {
                return Err(Stop::fault(format!("system call {call} plays sound, which the simulator leaves out")));
            }
            FIRST_DIALOG..=LAST_DIALOG => {
                return Err(Stop::fault(format!("system call {call} opens a dialog, which the simulator leaves out")));
            }
            _ => return Err(Stop::fault(format!("there is no system call {call}: see $v0"))),
        }
        Ok(())
    }

    /// One that has no seed starts from the time.
    fn generator(&mut self, number: i32, console: &mut Console) -> Result<&mut Random, Stop> {
        const MOST_GENERATORS: usize = 1 << 20;
        let generators = &mut self.system.generators;
        if generators.len() > MOST_GENERATORS {
            return Err(Stop::fault("this is past the limit of a million generators of random numbers"));
        }
        // Java's first numbers are alike for seeds that are alike, so the bits are stirred.
        let stirred = |seed: u64| (seed ^ (number as u64) << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
        Ok(generators.entry(number).or_insert_with(|| Random::with_seed(stirred(console.milliseconds()) as i64)))
    }

    /// MARS takes each byte for a character of Latin-1, and prints that in UTF-8.
    fn print_text(&self, bytes: &[u8], console: &mut Console) -> Result<(), Stop> {
        if self.image.like == Some(Mars) && !bytes.is_ascii() {
            return Ok(console.print(bytes.iter().map(|&byte| char::from(byte)).collect::<String>().as_bytes())?);
        }
        Ok(console.print(bytes)?)
    }

    /// The bytes from `address` up to the first zero.
    fn string(&mut self, address: i32) -> Result<Vec<u8>, Exception> {
        let mut bytes = Vec::new();
        loop {
            let [byte] = *self.memory.at(address.wrapping_add(bytes.len() as i32))?;
            if byte == 0 {
                return Ok(bytes);
            }
            bytes.push(byte);
        }
    }

    fn bytes(&mut self, address: i32, count: i32) -> Result<Vec<u8>, Exception> {
        let mut bytes = Vec::new();
        for index in 0..count {
            let [byte] = *self.memory.at(address.wrapping_add(index))?;
            bytes.push(byte);
        }
        Ok(bytes)
    }

    fn store(&mut self, address: i32, bytes: &[u8]) -> Result<(), Stop> {
        for (index, &byte) in (0..).zip(bytes) {
            *self.memory.at(address.wrapping_add(index)).map_err(Exception::into_stop)? = [byte];
        }
        Ok(())
    }
}
