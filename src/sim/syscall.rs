//! The console system calls. Where MARS and SPIM differ, `docs/simulator.md` says which is followed.

use super::float::{read_double, write_double};
use super::isa::F0;
use super::memory::Memory;
use crate::machine::{Console, Stop};

const V0: usize = 2;
const A0: usize = 4;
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
const EXIT: i32 = 10;
const PRINT_CHAR: i32 = 11;
const READ_CHAR: i32 = 12;
const OPEN: i32 = 13;
const READ: i32 = 14;
const WRITE: i32 = 15;
const CLOSE: i32 = 16;
const EXIT_WITH_CODE: i32 = 17;
const TIME: i32 = 30;
const PRINT_HEX: i32 = 34;
const PRINT_BINARY: i32 = 35;
const PRINT_UNSIGNED: i32 = 36;

/// The program's side of a system call.
pub struct Caller<'a> {
    pub registers: &'a mut [i32; 256],
    pub memory: &'a mut Memory,
}

impl Caller<'_> {
    pub fn serve(&mut self, console: &mut Console) -> Result<(), Stop> {
        let [first, second, third] = [A0, A0 + 1, A0 + 2].map(|argument| self.registers[argument]);
        match self.registers[V0] {
            PRINT_INT => console.print_int(first)?,
            PRINT_FLOAT => {
                let value = f32::from_bits(self.registers[usize::from(F12)] as u32);
                console.print(as_java(value).as_bytes())?;
            }
            PRINT_DOUBLE => console.print(as_java(read_double(self.registers, F12)).as_bytes())?,
            PRINT_STRING => console.print(&self.string(first)?)?,
            READ_INT => {
                self.registers[V0] = console.read_int()?;
                console.skip_blank_rest_of_line()?;
            }
            READ_FLOAT => self.registers[usize::from(F0)] = read_real::<f32>(console)?.to_bits() as i32,
            READ_DOUBLE => write_double(self.registers, F0, read_real(console)?),
            READ_STRING if second > 0 => {
                let mut line = console.read_line(second as usize - 1)?;
                line.push(0);
                self.store(first, &line)?;
            }
            READ_STRING => {}
            SBRK => self.registers[V0] = self.memory.allocate(first)?,
            EXIT => return Err(Stop::Exit(0)),
            PRINT_CHAR => console.print(&[first as u8])?,
            READ_CHAR => self.registers[V0] = console.read_byte()?.map_or(-1, i32::from),
            READ if first == 0 => {
                let line = console.read_line(third.max(0) as usize)?;
                self.store(second, &line)?;
                self.registers[V0] = line.len() as i32;
            }
            WRITE if matches!(first, 1 | 2) => {
                let bytes = self.bytes(second, third)?;
                if first == 1 {
                    console.print(&bytes)?;
                } else {
                    console.print_error(&bytes);
                }
                self.registers[V0] = third.max(0);
            }
            OPEN | READ | WRITE | CLOSE => {
                return Err(Stop::fault("the simulator has no files, only the descriptors 0, 1 and 2"));
            }
            EXIT_WITH_CODE => return Err(Stop::Exit(first)),
            TIME => {
                let now = console.milliseconds();
                self.registers[A0] = now as i32;
                self.registers[A0 + 1] = (now >> 32) as i32;
            }
            PRINT_HEX => console.print(format!("0x{first:08x}").as_bytes())?,
            PRINT_BINARY => console.print(format!("{first:032b}").as_bytes())?,
            PRINT_UNSIGNED => console.print((first as u32).to_string().as_bytes())?,
            other => return Err(Stop::fault(format!("there is no system call {other}: see $v0"))),
        }
        Ok(())
    }

    /// The bytes from `address` up to the first zero.
    fn string(&mut self, address: i32) -> Result<Vec<u8>, Stop> {
        let mut bytes = Vec::new();
        loop {
            let [byte] = *self.memory.at(address.wrapping_add(bytes.len() as i32))?;
            if byte == 0 {
                return Ok(bytes);
            }
            bytes.push(byte);
        }
    }

    fn bytes(&mut self, address: i32, count: i32) -> Result<Vec<u8>, Stop> {
        let mut bytes = Vec::new();
        for index in 0..count {
            let [byte] = *self.memory.at(address.wrapping_add(index))?;
            bytes.push(byte);
        }
        Ok(bytes)
    }

    fn store(&mut self, address: i32, bytes: &[u8]) -> Result<(), Stop> {
        for (index, &byte) in (0..).zip(bytes) {
            *self.memory.at(address.wrapping_add(index))? = [byte];
        }
        Ok(())
    }
}

fn read_real<T: std::str::FromStr>(console: &mut Console) -> Result<T, Stop> {
    let line = console.read_line(1 << 10)?;
    String::from_utf8_lossy(&line).trim().parse().map_err(|_| Stop::fault("expected a line with a number in the input"))
}

/// A number as Java, and so MARS, prints it: `0.1`, `1.0E10`.
fn as_java<T: Into<f64> + Copy + std::fmt::Debug + std::fmt::UpperExp>(value: T) -> String {
    let size = value.into().abs();
    if size == 0.0 || (1e-3..1e7).contains(&size) || !size.is_finite() {
        return format!("{value:?}").replace("inf", "Infinity");
    }
    let text = format!("{value:E}");
    if text.contains('.') { text } else { text.replace('E', ".0E") }
}
