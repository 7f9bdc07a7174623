//! The functions that a file may declare and leave undefined: the libraries of the SysY courses, and a little of C's.

use super::compute::Scalar;
use super::memory::Memory;
use crate::lli::{GlobalKind, Module};
use crate::machine::format::{fixed, general, hexadecimal, parse_float};
use crate::machine::{Console, Stop};

#[derive(Clone, Copy, PartialEq)]
#[rustfmt::skip]
pub enum Routine {
    GetInt, GetIntAndLine, GetChar, GetFloat, GetArray, GetFloatArray, GetString, Scanf,
    PutInt, PutChar, PutFloat, PutArray, PutFloatArray, PutString, Puts, Printf, PrintError,
    Exit, Fill, Copy, Nothing,
}

impl Routine {
    #[rustfmt::skip]
    pub fn named(name: &str, module: &Module) -> Option<Routine> {
        use Routine::*;
        let mut declared = module.globals.iter().filter(|each| matches!(each.kind, GlobalKind::External));
        Some(match name {
            // The libraries that read characters as well drop the rest of a number's line.
            "getint" if declared.any(|each| each.name == "getchar") => GetIntAndLine,
            "getint" => GetInt, "get_int" => GetIntAndLine, "getch" | "getchar" | "get_char" => GetChar,
            "getfloat" => GetFloat, "getarray" => GetArray, "getfarray" => GetFloatArray, "get_string" => GetString,
            "scanf" | "__isoc99_scanf" => Scanf,
            "putint" | "put_int" => PutInt, "putch" | "putchar" | "put_char" => PutChar, "putfloat" => PutFloat,
            "putarray" => PutArray, "putfarray" => PutFloatArray, "putstr" | "put_string" => PutString, "puts" => Puts,
            "printf" | "putf" => Printf, "dprintf" => PrintError, "exit" => Exit,
            "memset" => Fill, "memcpy" | "memmove" => Copy,
            "starttime" | "stoptime" | "_sysy_starttime" | "_sysy_stoptime" | "fflush" => Nothing,
            _ if name.starts_with("llvm.memset.") => Fill,
            _ if name.starts_with("llvm.memcpy.") || name.starts_with("llvm.memmove.") => Copy,
            _ if name.starts_with("llvm.lifetime.") => Nothing,
            _ => return None,
        })
    }

    pub fn call(self, arguments: &[i64], memory: &mut Memory, console: &mut Console) -> Result<i64, Stop> {
        use Routine::*;
        let too_few = || Stop::fault("this call has fewer arguments than the library's function takes");
        let argument = |index: usize| arguments.get(index).copied().ok_or_else(too_few);
        match self {
            GetInt => return Ok(console.read_int()?.into()),
            GetIntAndLine => {
                let value = console.read_int()?;
                console.skip_line()?;
                return Ok(value.into());
            }
            GetChar => return Ok(console.read_byte()?.map_or(-1, i64::from)),
            GetFloat => return read_float(console),
            GetArray | GetFloatArray => {
                let count = i64::from(console.read_int()?);
                for index in 0..count {
                    let value = if self == GetArray { console.read_int()?.into() } else { read_float(console)? };
                    memory.store_word(argument(0)?.wrapping_add(4 * index), value)?;
                }
                return Ok(count);
            }
            GetString => {
                let mut line = console.read_line(usize::MAX)?;
                if argument(1)? > 0 {
                    line.truncate(argument(1)? as usize - 1);
                    line.push(0);
                    memory.write(argument(0)?, line.len())?.copy_from_slice(&line);
                }
            }
            Scanf => return scan(memory.string(argument(0)?)?.to_vec(), &arguments[1..], memory, console),
            PutInt => console.print_int(argument(0)? as i32)?,
            PutChar => {
                console.print(&[argument(0)? as u8])?;
                return Ok((argument(0)? as u8).into());
            }
            PutFloat => console.print(hexadecimal(Scalar::Float.real(argument(0)?)).as_bytes())?,
            PutArray | PutFloatArray => {
                console.print(format!("{}:", argument(0)?).as_bytes())?;
                for index in 0..argument(0)? {
                    let value = memory.load_word(argument(1)?.wrapping_add(index << 2))?;
                    let text =
                        if self == PutArray { value.to_string() } else { hexadecimal(Scalar::Float.real(value)) };
                    console.print(format!(" {text}").as_bytes())?;
                }
                console.print(b"\n")?;
            }
            PutString => console.print(memory.string(argument(0)?)?)?,
            Puts => console.print(&[memory.string(argument(0)?)?, b"\n"].concat())?,
            Printf => {
                let text = formatted(memory.string(argument(0)?)?, &arguments[1..], memory)?;
                console.print(&text)?;
                return Ok(text.len() as i64);
            }
            PrintError => console.print_error(&formatted(memory.string(argument(1)?)?, &arguments[2..], memory)?),
            Exit => return Err(Stop::Exit(argument(0)? as i32)),
            Fill | Copy if argument(2)? == 0 => return argument(0),
            Fill => {
                memory.write(argument(0)?, argument(2)? as usize)?.fill(argument(1)? as u8);
                return argument(0);
            }
            Copy => {
                memory.copy(argument(0)?, argument(1)?, argument(2)? as usize)?;
                return argument(0);
            }
            Nothing => {}
        }
        Ok(0)
    }
}

fn read_float(console: &mut Console) -> Result<i64, Stop> {
    console.skip_while(|byte| byte <= b' ')?;
    let mut word = String::new();
    while let Some(byte) = console.take_if(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'+' | b'-'))? {
        word.push(byte.into());
    }
    parse_float(&word).map(|value| value.to_bits().into()).ok_or_else(|| Stop::fault("expected a float in the input"))
}

fn left_out(function: &str) -> Stop {
    Stop::fault(format!("this format has a conversion that the machine's `{function}` leaves out, or lacks its value"))
}

/// `scanf`, with `%d`, `%c` and `%f`.
fn scan(format: Vec<u8>, addresses: &[i64], memory: &mut Memory, console: &mut Console) -> Result<i64, Stop> {
    let mut count = 0;
    let mut bytes = format.into_iter();
    while let Some(byte) = bytes.next() {
        let letter = if byte == b'%' { bytes.next() } else { None };
        if byte.is_ascii_whitespace() || matches!(letter, Some(b'd' | b'f')) {
            console.skip_while(|byte| byte <= b' ')?;
        }
        let next = if byte.is_ascii_whitespace() { continue } else { console.peek()? };
        match (letter, next, addresses.get(count)) {
            (_, None, _) if count == 0 => return Ok(-1),
            (None, Some(next), _) if next == byte => _ = console.read_byte()?,
            (None, ..) | (_, None, _) => break,
            (Some(b'd' | b'f'), Some(next), _) if !next.is_ascii_digit() && !matches!(next, b'-' | b'+' | b'.') => {
                break;
            }
            (Some(b'd'), _, Some(&address)) => memory.store_word(address, console.read_int()?.into())?,
            (Some(b'f'), _, Some(&address)) => memory.store_word(address, read_float(console)?)?,
            (Some(b'c'), _, Some(&address)) => memory.write(address, 1)?[0] = console.read_byte()?.unwrap_or_default(),
            _ => return Err(left_out("scanf")),
        }
        count += usize::from(letter.is_some());
    }
    Ok(count as i64)
}

/// What `printf` prints. A conversion may have `-` or `0`, a width, a precision and `l`s.
fn formatted(mut format: &[u8], values: &[i64], memory: &Memory) -> Result<Vec<u8>, Stop> {
    const WIDEST: usize = 10_000;
    let mut text = Vec::new();
    let mut values = values.iter().copied();
    while let Some(start) = format.iter().position(|&byte| byte == b'%') {
        text.extend(&format[..start]);
        let rest = &format[start + 1..];
        let length = rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'.' | b'l')).count();
        let (details, letter) =
            (String::from_utf8_lossy(&rest[..length]), *rest.get(length).ok_or_else(|| left_out("printf"))?);
        format = &rest[length + 1..];
        let numbers = details.trim_start_matches('-').trim_end_matches('l');
        let (width, precision) = numbers.split_once('.').unwrap_or((numbers, "6"));
        let [width, precision] = [width, precision].map(|digits| digits.parse().unwrap_or(0).min(WIDEST));

        let value = if letter == b'%' { 0 } else { values.next().ok_or_else(|| left_out("printf"))? };
        let (signed, unsigned) =
            if details.ends_with('l') { (value, value as u64) } else { ((value as i32).into(), (value as u32).into()) };
        let mut piece = match letter {
            b'%' => vec![b'%'],
            b'c' => vec![value as u8],
            b's' => memory.string(value)?.to_vec(),
            b'd' | b'i' => signed.to_string().into(),
            b'u' => unsigned.to_string().into(),
            b'x' => format!("{unsigned:x}").into(),
            b'f' => fixed(Scalar::Double.real(value), precision).into(),
            b'g' => general(Scalar::Double.real(value), precision).into(),
            b'a' => hexadecimal(Scalar::Double.real(value)).into(),
            _ => return Err(left_out("printf")),
        };
        let (at, filler) = match details.as_bytes() {
            [b'-', ..] => (piece.len(), b' '),
            [b'0', ..] => (usize::from(piece.starts_with(b"-")), b'0'),
            _ => (0, b' '),
        };
        piece.splice(at..at, vec![filler; width.saturating_sub(piece.len())]);
        text.extend(piece);
    }
    text.extend(format);
    Ok(text)
}
