//! The machine's memory: the constants, the other globals, and then the stack, which grows up.

use super::Refusal;
use crate::limits::{self, deeper};
use crate::lli::types::Ty;
use crate::lli::{Constant, GlobalKind, Module, Value};
use crate::machine::Stop;

/// Far from 0, so that neither a null pointer nor a small number is an address.
const START: u64 = 0x1000_0000;
/// The address of a function is this and its index among the globals.
pub const FUNCTIONS_START: i64 = 0x0040_0000;
/// Every object starts at a multiple of this.
const ALIGNMENT: u64 = 8;
/// Under `lli`, an index that is a little out of bounds seldom crashes. So this much can be read on each side.
const MARGIN: usize = 1 << 10;
const FIRST_STACK_BYTES: usize = 1 << 20;

/// Where each global lies, and each array or structure that an instruction has as a constant.
pub struct Layout<'m> {
    module: &'m Module,
    addresses: Vec<i64>,
    objects: Vec<(u64, Ty, &'m Constant)>,
    constant_bytes: u64,
    bytes: u64,
}

impl<'m> Layout<'m> {
    pub fn of(module: &'m Module) -> Result<Layout<'m>, Refusal> {
        let addresses = (FUNCTIONS_START..).take(module.globals.len()).collect();
        let mut layout = Layout { module, addresses, objects: Vec::new(), constant_bytes: 0, bytes: MARGIN as u64 };
        for wants_constants in [true, false] {
            layout.constant_bytes = layout.bytes;
            for (index, global) in module.globals.iter().enumerate() {
                if let (GlobalKind::Variable { value, is_constant }, Some(ty)) = (&global.kind, global.ty)
                    && *is_constant == wants_constants
                {
                    let place = global.definition.map(|span| span.start);
                    layout.addresses[index] = layout.place(ty, value).map_err(|message| (place, message))?;
                }
            }
        }
        Ok(layout)
    }

    pub fn place(&mut self, ty: Ty, value: &'m Constant) -> Result<i64, String> {
        let (start, size) = (self.bytes, self.module.types.bytes(ty));
        if start.saturating_add(size) > limits::DATA_BYTES + (1 << 20) {
            return Err("the globals together are past the limit of 1 GiB of data".to_owned());
        }
        self.bytes = (start + size).next_multiple_of(ALIGNMENT);
        self.objects.push((start, ty, value));
        Ok((START + start) as i64)
    }

    /// What a register holds of a scalar constant.
    pub fn bits(&self, value: &Value) -> Option<i64> {
        if let Value::Constant(constant) = value { self.scalar(constant) } else { None }
    }

    fn scalar(&self, constant: &Constant) -> Option<i64> {
        let Constant::Scalar { bits, global } = *constant else { return None };
        Some(bits.wrapping_add(global.map_or(0, |global| self.addresses[global])))
    }

    pub fn into_memory(self) -> Memory {
        let top = self.bytes as usize + MARGIN;
        // Zeros cost nothing until they are used, but copying them would. So large globals get the whole stack at once.
        let stack = if top > FIRST_STACK_BYTES { limits::STACK_BYTES } else { FIRST_STACK_BYTES };
        let mut bytes = vec![0; top + stack];
        for &(start, ty, value) in &self.objects {
            self.write(ty, value, &mut bytes[start as usize..]);
        }
        Memory { bytes, constant_bytes: self.constant_bytes as usize, top, limit: top + limits::STACK_BYTES }
    }

    fn write(&self, ty: Ty, value: &Constant, out: &mut [u8]) {
        match value {
            Constant::Scalar { .. } => {
                let size = self.module.types.bytes(ty) as usize;
                out[..size].copy_from_slice(&self.scalar(value).unwrap_or_default().to_le_bytes()[..size]);
            }
            Constant::Bytes(bytes) => out[..bytes.len()].copy_from_slice(bytes),
            Constant::Parts(parts) => {
                for (ty, offset, part) in parts {
                    deeper(|| self.write(*ty, part, &mut out[*offset as usize..]));
                }
            }
        }
    }
}

pub struct Memory {
    bytes: Vec<u8>,
    constant_bytes: usize,
    /// The end of what is in use, with the margin.
    pub top: usize,
    limit: usize,
}

#[cold]
fn bad_address(address: i64) -> Stop {
    match u32::try_from(address) {
        Ok(short) => Stop::bad_pointer(short, "no variable is there"),
        Err(_) => Stop::fault(format!("bad address 0x{address:x}: no variable is there")),
    }
}

impl Memory {
    /// The index of the first of `count` bytes. An address below the start wraps around to a large one.
    #[inline(always)]
    fn locate(&self, address: i64, count: usize) -> Result<usize, Stop> {
        let start = (address as u64).wrapping_sub(START);
        if start > self.top as u64 || count > self.top - start as usize {
            return Err(bad_address(address));
        }
        Ok(start as usize)
    }

    #[inline(always)]
    pub fn read(&self, address: i64, count: usize) -> Result<&[u8], Stop> {
        let start = self.locate(address, count)?;
        Ok(&self.bytes[start..start + count])
    }

    #[inline(always)]
    pub fn write(&mut self, address: i64, count: usize) -> Result<&mut [u8], Stop> {
        let start = self.locate(address, count)?;
        if start < self.constant_bytes {
            return Err(Stop::bad_pointer(address as u32, "no variable is there, or it is a `constant`"));
        }
        Ok(&mut self.bytes[start..start + count])
    }

    /// Words are most of the traffic, so they have a short way. One may reach a little past the margin.
    #[inline(always)]
    pub fn load_word(&self, address: i64) -> Result<i64, Stop> {
        let start = (address as u64).wrapping_sub(START);
        if start < self.top as u64
            && let Some(word) = self.bytes.get(start as usize..start as usize + 4)
        {
            return Ok(i32::from_le_bytes([word[0], word[1], word[2], word[3]]).into());
        }
        Err(bad_address(address))
    }

    #[inline(always)]
    pub fn store_word(&mut self, address: i64, value: i64) -> Result<(), Stop> {
        let start = (address as u64).wrapping_sub(START);
        if (self.constant_bytes as u64..self.top as u64).contains(&start)
            && let Some(word) = self.bytes.get_mut(start as usize..start as usize + 4)
        {
            word.copy_from_slice(&(value as i32).to_le_bytes());
            return Ok(());
        }
        Err(self.refusal_to_store(address))
    }

    #[cold]
    fn refusal_to_store(&mut self, address: i64) -> Stop {
        self.write(address, 4).err().unwrap_or_else(|| bad_address(address))
    }

    pub fn copy(&mut self, to: i64, from: i64, count: usize) -> Result<(), Stop> {
        if count > 0 {
            self.write(to, count)?;
            let (to, from) = (self.locate(to, count)?, self.locate(from, count)?);
            self.bytes.copy_within(from..from + count, to);
        }
        Ok(())
    }

    /// Up to its first zero.
    pub fn string(&self, address: i64) -> Result<&[u8], Stop> {
        let rest = &self.bytes[self.locate(address, 1)?..self.top];
        let length = rest.iter().position(|&byte| byte == 0).ok_or_else(|| bad_address(address + rest.len() as i64))?;
        Ok(&rest[..length])
    }

    /// Room on the stack, until `top` is set back.
    pub fn allocate(&mut self, bytes: u64) -> Result<i64, Stop> {
        let start = self.top;
        if bytes > (self.limit - start) as u64 {
            return Err(Stop::stack_overflow());
        }
        self.top += bytes.next_multiple_of(ALIGNMENT) as usize;
        if self.top > self.bytes.len() {
            self.bytes.resize(self.limit.min(2 * self.top), 0);
        }
        Ok(START as i64 + (start - MARGIN) as i64)
    }
}
