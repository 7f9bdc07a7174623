//! The system calls that read from the console.
//!
//! MARS takes a whole line for each call, and stops at one that it cannot use. spim reads bytes, and takes what is no
//! number for 0. Where the simulator is like neither, it is more forgiving than both.

use super::dialect::Simulator::{self, Mars, Spim};
use crate::machine::format::leading_real;
use crate::machine::{Console, Stop};

/// spim reads a number from at most this much of a line.
const SPIM_LINE_BYTES: usize = 255;

pub struct Input<'c, 'a> {
    pub console: &'c mut Console<'a>,
    pub like: Option<Simulator>,
}

impl Input<'_, '_> {
    /// Without its end.
    fn line_of_mars(&mut self) -> Result<String, Stop> {
        let line = self.console.read_line(usize::MAX)?;
        if line.is_empty() {
            return Err(Stop::fault("the input has ended, at which MARS crashes"));
        }
        Ok(String::from_utf8_lossy(&line).trim_end_matches(['\n', '\r']).to_owned())
    }

    fn line_of_spim(&mut self) -> Result<String, Stop> {
        Ok(String::from_utf8_lossy(&self.console.read_line(SPIM_LINE_BYTES)?).into_owned())
    }

    pub fn integer(&mut self) -> Result<i32, Stop> {
        match self.like {
            Some(Mars) => {
                let line = self.line_of_mars()?;
                line.trim().parse().map_err(|_| unfit("one integer of 32 bits", &line))
            }
            Some(Spim) => {
                let line = self.line_of_spim()?;
                let text = line.trim_start();
                let digits = text.strip_prefix(['+', '-']).unwrap_or(text).bytes().take_while(u8::is_ascii_digit);
                let sign = if text.starts_with('-') { -1 } else { 1 };
                let add_digit =
                    |value: i64, digit: u8| value.saturating_mul(10).saturating_add(sign * i64::from(digit - b'0'));
                Ok(digits.fold(0, add_digit) as i32)
            }
            None => {
                let value = self.console.read_int()?;
                self.console.skip_blank_rest_of_line()?;
                Ok(value)
            }
        }
    }

    pub fn real<T: std::str::FromStr + Default>(&mut self) -> Result<T, Stop> {
        if self.like == Some(Spim) {
            return Ok(leading_real(self.line_of_spim()?.trim_start()).parse().unwrap_or_default());
        }
        let line = if self.like == Some(Mars) { self.line_of_mars()? } else { self.line_of_spim()? };
        line.trim().parse().map_err(|_| match self.like {
            Some(_) => unfit("one number", &line),
            None => Stop::fault("expected a line with a number in the input"),
        })
    }

    pub fn character(&mut self) -> Result<i32, Stop> {
        match self.like {
            Some(Mars) => {
                self.line_of_mars()?.encode_utf16().next().map(i32::from).ok_or_else(|| unfit("a character", ""))
            }
            Some(Spim) => Ok(self.console.read_byte()?.map_or(b'\n'.into(), |byte| (byte as i8).into())),
            None => Ok(self.console.read_byte()?.map_or(-1, i32::from)),
        }
    }

    /// What goes into a buffer of `size` bytes.
    pub fn string(&mut self, size: i32) -> Result<Vec<u8>, Stop> {
        let room = size.max(1) as usize - 1;
        let mut bytes = if self.like == Some(Mars) {
            // It adds a newline even where the input had none, and drops what does not fit.
            self.line_of_mars()?.encode_utf16().map(|unit| unit as u8).chain([b'\n']).take(room).collect()
        } else {
            self.console.read_line(room)?
        };
        if size > 0 {
            bytes.push(0);
        }
        Ok(bytes)
    }
}

fn unfit(wanted: &str, line: &str) -> Stop {
    const SHOWN: usize = 40;
    let shown: String = line.chars().take(SHOWN).flat_map(char::escape_debug).collect();
    Stop::fault(format!("MARS needs {wanted} on each line of the input that it reads, but found `{shown}`"))
}
