//! The console system calls. Where MARS and SPIM differ, `docs/simulator.md` says which is followed.

use super::float::{read_double, write_double};
use super::isa::F0;
use super::memory::Memory;
use crate::machine::{Console, Stop};

const V0: usize = 2;

/// The program's side of a system call.
pub struct Caller<'a> {
    pub registers: &'a mut [i32; 256],
    pub memory: &'a mut Memory,
}

impl Caller<'_> {
    /// `errors` collects what is written to descriptor 2.
    pub fn serve(&mut self, console: &mut Console, errors: &mut Vec<u8>) -> Result<(), Stop> {
        let [first, second, third] = [4, 5, 6].map(|argument| self.registers[argument]);
        match self.registers[V0] {
            1 => console.print_int(first)?,
            2 => console.print(as_java(f32::from_bits(self.registers[usize::from(F0) + 12] as u32)).as_bytes())?,
            3 => console.print(as_java(read_double(self.registers, F0 + 12)).as_bytes())?,
            4 => console.print(&self.bytes(first, |_, byte| byte != 0)?)?,
            5 => {
                self.registers[V0] = console.read_int()?;
                console.skip_blank_rest_of_line()?;
            }
            6 => self.registers[usize::from(F0)] = read_real::<f32>(console)?.to_bits() as i32,
            7 => write_double(self.registers, F0, read_real(console)?),
            8 if second > 0 => self.store(first, &[console.read_line(second as usize - 1)?, vec![0]].concat())?,
            8 => {}
            9 => self.registers[V0] = self.memory.allocate(first)?,
            10 => return Err(Stop::Exit(0)),
            11 => console.print(&[first as u8])?,
            12 => self.registers[V0] = console.read_byte()?.map_or(-1, i32::from),
            14 if first == 0 => {
                let line = console.read_line(third.max(0) as usize)?;
                self.store(second, &line)?;
                self.registers[V0] = line.len() as i32;
            }
            15 if matches!(first, 1 | 2) => {
                const MOST_ERROR_BYTES: usize = 1 << 20;
                let bytes = self.bytes(second, |count, _| count < third)?;
                if first == 1 {
                    console.print(&bytes)?
                } else {
                    errors.extend(bytes.iter().take(MOST_ERROR_BYTES - errors.len()))
                }
                self.registers[V0] = third.max(0);
            }
            13..=16 => return Err(Stop::fault("the simulator has no files, only the descriptors 0, 1 and 2")),
            17 => return Err(Stop::Exit(first)),
            34 => console.print(format!("0x{first:08x}").as_bytes())?,
            35 => console.print(format!("{first:032b}").as_bytes())?,
            36 => console.print((first as u32).to_string().as_bytes())?,
            other => return Err(Stop::fault(format!("there is no system call {other}: see $v0"))),
        }
        Ok(())
    }

    /// The bytes from `address` on, for as long as `goes_on` holds of their count so far and the next one.
    fn bytes(&mut self, address: i32, goes_on: impl Fn(i32, u8) -> bool) -> Result<Vec<u8>, Stop> {
        let mut bytes = Vec::new();
        while goes_on(bytes.len() as i32, 1) {
            let [byte] = *self.memory.at(address.wrapping_add(bytes.len() as i32))?;
            if !goes_on(bytes.len() as i32, byte) {
                break;
            }
            bytes.push(byte);
        }
        Ok(bytes)
    }

    fn store(&mut self, address: i32, bytes: &[u8]) -> Result<(), Stop> {
        (0..)
            .zip(bytes)
            .try_for_each(|(index, &byte)| self.memory.at(address.wrapping_add(index)).map(|cell| *cell = [byte]))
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
