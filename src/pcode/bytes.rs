//! The machine's memory as C sees it: four bytes to a cell, the lowest first, in the stack and in a heap.
//!
//! Both lie far from 0, so neither a null pointer nor a small number is an address.

use std::cell::Cell;

use crate::machine::Stop;

pub const CELL_BYTES: u32 = 4;
const STACK_START: u32 = 0x1000_0000;
/// Past the most that the globals and the stack may take together.
const HEAP_START: u32 = 0x7000_0000;

/// A view through which cells can be changed while there are other views of them.
pub fn shared(cells: &mut [i32]) -> &[Cell<i32>] {
    Cell::from_mut(cells).as_slice_of_cells()
}

pub fn cells_for(bytes: u64) -> u32 {
    u32::try_from(bytes.div_ceil(CELL_BYTES.into())).unwrap_or(u32::MAX)
}

/// The address of the first byte of a cell.
pub fn in_stack(cell: i32) -> i32 {
    (cell as u32).wrapping_mul(CELL_BYTES).wrapping_add(STACK_START) as i32
}

pub fn in_heap(cell: usize) -> i32 {
    (HEAP_START + cell as u32 * CELL_BYTES) as i32
}

/// Fills the rest of a word with the sign of its low `count` bytes.
pub fn sign_extended(value: i32, count: u32) -> i32 {
    let unused_bits = 32 - 8 * count;
    value << unused_bits >> unused_bits
}

#[cold]
pub fn bad_address(address: i32) -> Stop {
    Stop::bad_pointer(address as u32, "no variable is there")
}

/// The cells that are in use.
#[derive(Clone, Copy)]
pub struct Bytes<'m> {
    pub stack: &'m [Cell<i32>],
    pub heap: &'m [Cell<i32>],
}

impl<'m> Bytes<'m> {
    #[inline(always)]
    fn cell_around(self, address: u32) -> Option<&'m Cell<i32>> {
        match address.checked_sub(HEAP_START) {
            Some(offset) => self.heap.get((offset / CELL_BYTES) as usize),
            // An address below the stack wraps around to an offset that is too large.
            None => self.stack.get((address.wrapping_sub(STACK_START) / CELL_BYTES) as usize),
        }
    }

    /// From one to four bytes, with zeros above them. `None` if they are not all in use.
    #[inline(always)]
    pub fn load(self, address: i32, count: u32) -> Option<i32> {
        let skipped = address as u32 % CELL_BYTES;
        if skipped + count > CELL_BYTES {
            return self.load_across_cells(address, count);
        }
        let cell = self.cell_around(address as u32)?.get() as u32;
        Some((cell >> (8 * skipped) & mask(count)) as i32)
    }

    #[cold]
    fn load_across_cells(self, address: i32, count: u32) -> Option<i32> {
        let mut value = 0;
        for index in 0..count as i32 {
            value |= self.load(address.wrapping_add(index), 1)? << (8 * index);
        }
        Some(value)
    }

    #[inline(always)]
    pub fn store(self, address: i32, count: u32, value: i32) -> Option<()> {
        let skipped = address as u32 % CELL_BYTES;
        if skipped + count > CELL_BYTES {
            return self.store_across_cells(address, count, value);
        }
        let changed = (mask(count) << (8 * skipped)) as i32;
        let cell = self.cell_around(address as u32)?;
        cell.set(cell.get() & !changed | value << (8 * skipped) & changed);
        Some(())
    }

    #[cold]
    fn store_across_cells(self, address: i32, count: u32, value: i32) -> Option<()> {
        for index in 0..count as i32 {
            self.store(address.wrapping_add(index), 1, value >> (8 * index))?;
        }
        Some(())
    }
}

/// Ones in the low `count` bytes.
fn mask(count: u32) -> u32 {
    u32::MAX >> (32 - 8 * count)
}
