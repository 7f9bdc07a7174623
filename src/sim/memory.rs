//! The simulator's memory: data and heap from 0x10000000 up, and a stack from 0x80000000 down. It is little-endian.

use std::ops::Range;

use super::dialect::Limits;
use super::dialect::Simulator::{self, Mars, Spim};
use super::exception::Exception;
use super::{DATA_START, Image, TEXT_START};
use crate::machine::Stop;

const STACK_END: u32 = 0x8000_0000;
/// MARS starts the heap here, even if the data reaches further.
const HEAP_START: u32 = 0x1004_0000;
const DEVICES_START: u32 = 0xffff_0000;
const DEVICE_BYTES: u32 = 32;
/// The stack starts this large, and grows when a program reaches below it.
const FIRST_STACK_BYTES: u64 = 1 << 20;
/// The heap grows by at least this much, so that small allocations seldom resize it.
const HEAP_STEP: u64 = 1 << 16;

pub struct Memory {
    data: Vec<u8>,
    stack: Vec<u8>,
    words_in_text: Vec<(u32, [u8; 4])>,
    text_end: u32,
    heap_start: u32,
    heap_top: u32,
    like: Option<Simulator>,
    limits: Limits,
}

impl Memory {
    pub fn new(image: &Image) -> Memory {
        let Image { like, limits, .. } = *image;
        let heap_top = match like {
            Some(Mars) => HEAP_START,
            Some(Spim) => DATA_START + limits.first_data as u32,
            None => image.data_end.max(HEAP_START).next_multiple_of(8),
        };
        let mut data = vec![0; (limits.first_data as usize).max((heap_top - DATA_START) as usize)];
        for (address, piece) in &image.data {
            data[(address - DATA_START) as usize..][..piece.len()].copy_from_slice(piece);
        }
        Memory {
            data,
            stack: vec![0; FIRST_STACK_BYTES.min(limits.stack) as usize],
            words_in_text: image.words_in_text.clone(),
            text_end: super::address_of(image.instructions.len()) as u32,
            heap_start: heap_top,
            heap_top,
            like,
            limits,
        }
    }

    pub fn heap(&self) -> Range<u32> {
        self.heap_start..self.heap_top
    }

    pub fn is_data(&self, address: u32) -> bool {
        (address.wrapping_sub(DATA_START) as usize) < self.data.len()
    }

    /// For the debugger, which must neither fault nor make the stack grow. Where there is no memory, it is 0.
    pub fn peek(&self, address: u32) -> u8 {
        let in_stack = self.stack.len().wrapping_sub(STACK_END.wrapping_sub(address) as usize);
        self.data.get(address.wrapping_sub(DATA_START) as usize).or(self.stack.get(in_stack)).copied().unwrap_or(0)
    }

    /// The `N` bytes at an address that is a multiple of `N`, which is at most 4.
    #[inline(always)]
    pub fn at<const N: usize>(&mut self, address: i32) -> Result<&mut [u8; N], Exception> {
        let address = address as u32;
        // An address below the data wraps around to a large offset, so one comparison checks both ends.
        let in_data = address.wrapping_sub(DATA_START) as usize;
        if !address.is_multiple_of(N as u32) {
            return Err(Exception::Unaligned { address, size: N as u32 });
        }
        if in_data < self.data.len() {
            return Ok(&mut self.data.as_chunks_mut().0[in_data / N]);
        }
        let depth = STACK_END.wrapping_sub(address) as usize;
        // Likewise, the depth must be from 1 to the stack's length.
        if depth.wrapping_sub(1) >= self.stack.len() {
            return self.elsewhere(address);
        }
        let index = (self.stack.len() - depth) / N;
        Ok(&mut self.stack.as_chunks_mut().0[index])
    }

    #[cold]
    fn elsewhere<const N: usize>(&mut self, address: u32) -> Result<&mut [u8; N], Exception> {
        if let Ok(index) = self.words_in_text.binary_search_by_key(&(address & !3), |&(start, _)| start) {
            return Ok(&mut self.words_in_text[index].1.as_chunks_mut().0[address as usize % 4 / N]);
        }
        if (TEXT_START..self.text_end).contains(&address) {
            return Err(
                Stop::bad_pointer(address, "that is an instruction, which cannot be read or written here").into()
            );
        }
        // In MARS they reach to the end of memory.
        if address >= DEVICES_START && (address - DEVICES_START < DEVICE_BYTES || self.like == Some(Mars)) {
            return Err(Stop::bad_pointer(address, "the simulator leaves out memory-mapped devices").into());
        }
        self.grow_stack(address)?;
        let index = (self.stack.len() - (STACK_END - address) as usize) / N;
        Ok(&mut self.stack.as_chunks_mut().0[index])
    }

    fn grow_stack(&mut self, address: u32) -> Result<(), Exception> {
        // An address that is no further past the limit is put down to the stack, and any other to a bad pointer.
        let margin = self.limits.stack.max(16 << 20);
        let depth = u64::from(STACK_END.wrapping_sub(address));
        if depth == 0 || depth > self.limits.stack + margin {
            return Err(Exception::BadAddress(address));
        } else if depth > self.limits.stack {
            let Some(simulator) = self.like else { return Err(Stop::stack_overflow().into()) };
            let (name, kib) = (simulator.name(), self.limits.stack >> 10);
            return Err(Stop::fault(format!("stack overflow: past the {kib} KiB of stack that {name} has")).into());
        }
        let mut stack = vec![0; (depth * 2).next_multiple_of(8).min(self.limits.stack) as usize];
        let start = stack.len() - self.stack.len();
        stack[start..].copy_from_slice(&self.stack);
        self.stack = stack;
        Ok(())
    }

    /// `sbrk`: the address of `bytes` fresh bytes.
    pub fn allocate(&mut self, bytes: i32) -> Result<i32, Stop> {
        let start = self.heap_top;
        let end = u64::from(start - DATA_START) + u64::from(bytes.unsigned_abs()).next_multiple_of(4);
        if bytes < 0 || bytes > 0 && end > self.limits.data {
            let limit = match self.like {
                Some(simulator) => format!("{} KiB of data that {} has", self.limits.data >> 10, simulator.name()),
                None => "limit of 1 GiB of data".to_owned(),
            };
            return Err(Stop::fault(format!("cannot allocate {bytes} bytes within the {limit}")));
        }
        if end as usize > self.data.len() {
            // spim faults just past what was asked for.
            self.data.resize(if self.like.is_some() { end } else { end.next_multiple_of(HEAP_STEP) } as usize, 0);
        }
        self.heap_top = DATA_START + end as u32;
        Ok(start as i32)
    }

    /// `lwl` and `lwr`: puts into `register` the bytes from the address down, or up, to the edge of its word.
    pub fn load_part(&mut self, address: i32, register: i32, is_left: bool) -> Result<i32, Exception> {
        let word = u32::from_le_bytes(*self.at(address & !3)?);
        let (shifted, mask) = shifted_part(word, address, is_left, is_left);
        Ok((register as u32 & !mask | shifted) as i32)
    }

    /// `swl` and `swr`.
    pub fn store_part(&mut self, address: i32, register: i32, is_left: bool) -> Result<(), Exception> {
        let word = self.at(address & !3)?;
        let (shifted, mask) = shifted_part(register as u32, address, is_left, !is_left);
        *word = (u32::from_le_bytes(*word) & !mask | shifted).to_le_bytes();
        Ok(())
    }
}

/// Moves a word by the bytes that a partial access leaves alone, and gives the mask of the others too.
fn shifted_part(word: u32, address: i32, is_left: bool, moves_up: bool) -> (u32, u32) {
    let bits = 8 * if is_left { 3 - (address & 3) } else { address & 3 };
    if moves_up { (word << bits, u32::MAX << bits) } else { (word >> bits, u32::MAX >> bits) }
}
