//! The simulator's memory: data and heap from 0x10000000 up, and a stack from 0x80000000 down. It is little-endian.

use super::{DATA_START, Image};
use crate::limits;
use crate::machine::Stop;

const STACK_END: u32 = 0x8000_0000;
/// MARS lets a program use this much without asking.
const LEAST_DATA_BYTES: usize = 4 << 20;
const HEAP_START: u32 = 0x1004_0000;
/// The stack starts this large, and grows when a program reaches below it.
const FIRST_STACK_BYTES: usize = 1 << 20;
/// The heap grows by at least this much, so that small allocations seldom resize it.
const HEAP_STEP: u64 = 1 << 16;

pub struct Memory {
    data: Vec<u8>,
    stack: Vec<u8>,
    heap_top: u32,
}

impl Memory {
    pub fn new(image: &Image) -> Memory {
        let heap_top = image.data_end.max(HEAP_START).next_multiple_of(8);
        let mut data = vec![0; LEAST_DATA_BYTES.max((heap_top - DATA_START) as usize)];
        for (address, piece) in &image.data {
            data[(address - DATA_START) as usize..][..piece.len()].copy_from_slice(piece);
        }
        Memory { data, stack: vec![0; FIRST_STACK_BYTES], heap_top }
    }

    /// The `N` bytes at an address that is a multiple of `N`.
    #[inline(always)]
    pub fn at<const N: usize>(&mut self, address: i32) -> Result<&mut [u8; N], Stop> {
        let address = address as u32;
        // An address below the data wraps around to a large offset, so one comparison checks both ends.
        let in_data = address.wrapping_sub(DATA_START) as usize;
        if !address.is_multiple_of(N as u32) {
            return Err(unaligned(address, N));
        }
        if in_data < self.data.len() {
            return Ok(&mut self.data.as_chunks_mut().0[in_data / N]);
        }
        let depth = STACK_END.wrapping_sub(address) as usize;
        // Likewise, the depth must be from 1 to the stack's length.
        if depth.wrapping_sub(1) >= self.stack.len() {
            self.grow_stack(address)?;
        }
        let index = (self.stack.len() - depth) / N;
        Ok(&mut self.stack.as_chunks_mut().0[index])
    }

    #[cold]
    fn grow_stack(&mut self, address: u32) -> Result<(), Stop> {
        const MOST: usize = limits::STACK_BYTES + (1 << 20);
        let depth = STACK_END.wrapping_sub(address) as usize;
        // An address not far past the limit is put down to the stack, and any other to a bad pointer.
        if depth == 0 || depth > 2 * MOST {
            return Err(Stop::bad_pointer(address, "no data and no stack is there"));
        } else if depth > MOST {
            return Err(Stop::stack_overflow());
        }
        let mut stack = vec![0; (depth * 2).next_multiple_of(8).min(MOST)];
        let start = stack.len() - self.stack.len();
        stack[start..].copy_from_slice(&self.stack);
        self.stack = stack;
        Ok(())
    }

    /// `sbrk`: the address of `bytes` fresh bytes.
    pub fn allocate(&mut self, bytes: i32) -> Result<i32, Stop> {
        let start = self.heap_top;
        let end = u64::from(start - DATA_START) + u64::from(bytes.unsigned_abs()).next_multiple_of(4);
        if bytes < 0 || end > limits::DATA_BYTES + 2 * LEAST_DATA_BYTES as u64 {
            return Err(Stop::fault(format!("cannot allocate {bytes} bytes within the limit of 1 GiB of data")));
        }
        if end as usize > self.data.len() {
            self.data.resize(end.next_multiple_of(HEAP_STEP) as usize, 0);
        }
        self.heap_top = DATA_START + end as u32;
        Ok(start as i32)
    }
}

#[cold]
fn unaligned(address: u32, size: usize) -> Stop {
    Stop::fault(format!("unaligned address 0x{address:08x}: it must be a multiple of {size}"))
}
