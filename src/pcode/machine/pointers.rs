//! The instructions of format 2 that work through C's pointers, or on values of several cells.

use super::Machine;
use crate::machine::Stop;
use crate::pcode::bytes::{self, Bytes, CELL_BYTES, shared};
use crate::pcode::typed::Typed;
use crate::pcode::{LINK_CELLS, Mnemonic};

/// The address and the size of each piece of a value that goes into one cell.
fn pieces(start: i32, size: u32) -> impl Iterator<Item = (i32, u32)> {
    let offsets = (0..size).step_by(CELL_BYTES as usize);
    offsets.map(move |offset| (start.wrapping_add_unsigned(offset), CELL_BYTES.min(size - offset)))
}

impl Machine<'_, '_> {
    pub(super) fn bytes(&mut self) -> Bytes<'_> {
        Bytes { stack: shared(&mut self.cells[..self.top]), heap: shared(&mut self.heap) }
    }

    /// The first of the top `count` cells.
    pub(super) fn below_top(&self, count: usize) -> Result<usize, Stop> {
        self.top.checked_sub(count).ok_or_else(Stop::empty_stack)
    }

    pub(super) fn load_bytes(&mut self, size: u32, is_signed: bool) -> Result<(), Stop> {
        let start = self.pop()?;
        for (address, count) in pieces(start, size) {
            let value = self.bytes().load(address, count).ok_or_else(|| bytes::bad_address(address))?;
            self.push(if is_signed { bytes::sign_extended(value, count) } else { value })?;
        }
        Ok(())
    }

    pub(super) fn store_bytes(&mut self, size: u32, keeps_value: bool) -> Result<(), Stop> {
        let length = bytes::cells_for(size.into()) as usize;
        self.top = self.below_top(length + 1)?;
        let (start, first) = (self.cells[self.top], self.top + 1);
        for (cell, (address, count)) in (first..).zip(pieces(start, size)) {
            let value = self.cells[cell];
            self.bytes().store(address, count, value).ok_or_else(|| bytes::bad_address(address))?;
        }
        if keeps_value {
            self.cells.copy_within(first..first + length, self.top);
            self.top += length;
        }
        Ok(())
    }

    pub(super) fn compute(&mut self, operation: Typed) -> Result<(), Stop> {
        let (taken, left) = operation.stack_effect();
        let first = self.below_top(taken)?;
        self.reserve(first + left)?;
        operation.run(shared(&mut self.cells[first..])).ok_or_else(Stop::division_by_zero)?;
        self.top = first + left;
        Ok(())
    }

    /// Takes the address of a procedure from under its arguments.
    pub(super) fn take_callee(&mut self, arguments: usize) -> Result<usize, Stop> {
        let cell = self.below_top(arguments + 1)?;
        let address = self.cells[cell];
        // Each procedure starts with the `int` that makes its frame.
        let first = self.code.instructions.get(address as usize);
        if !first.is_some_and(|first| first.mnemonic == Mnemonic::Int && first.operand >= LINK_CELLS as i32) {
            return Err(Stop::bad_pointer(address as u32, "no function starts there"));
        }
        self.cells.copy_within(cell + 1..self.top, cell);
        self.top -= 1;
        Ok(address as usize)
    }
}
