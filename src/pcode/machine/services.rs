//! The operations that reach outside the stack: input and output, the heap and the clock.

use super::Machine;
use crate::hir::Service;
use crate::limits;
use crate::machine::Stop;
use crate::pcode::bytes;

impl Machine<'_, '_> {
    pub(super) fn serve(&mut self, service: Service) -> Result<(), Stop> {
        const END_OF_INPUT: i32 = -1;
        match service {
            Service::PrintInt => {
                let value = self.pop()?;
                self.console.print_int(value)?;
            }
            Service::PrintChar => {
                let character = self.pop()?;
                self.console.print(&[character as u8])?;
            }
            Service::PrintString => self.print_string()?,
            Service::ReadInt => {
                let value = self.console.read_int()?;
                self.push(value)?;
            }
            Service::ReadChar => {
                let byte = self.console.read_byte()?;
                self.push(byte.map_or(END_OF_INPUT, i32::from))?;
            }
            Service::PeekChar => {
                let byte = self.console.peek()?;
                self.push(byte.map_or(END_OF_INPUT, i32::from))?;
            }
            Service::SkipLine => self.console.skip_line()?,
            Service::ReadLine => self.read_line()?,
            Service::PrintError => {
                let character = self.pop()?;
                self.console.print_error(&[character as u8]);
            }
            Service::Allocate => self.allocate()?,
            Service::Clock => {
                let shift = if self.pop()? == 0 { 0 } else { 32 };
                let word = (self.console.milliseconds() >> shift) as i32;
                self.push(word)?;
            }
            Service::PrintText(_) | Service::Exit | Service::Barrier => unreachable!("{service:?} is no operation"),
        }
        Ok(())
    }

    /// A string has a character in each cell, and ends with a 0.
    fn print_string(&mut self) -> Result<(), Stop> {
        let mut address = self.pop()?;
        loop {
            let character = *self.cell(address)?;
            if character == 0 {
                return Ok(());
            }
            self.console.print(&[character as u8])?;
            address += 1;
        }
    }

    /// As C's `fgets`: the size counts the 0 that ends the string.
    fn read_line(&mut self) -> Result<(), Stop> {
        let size = self.pop()?;
        let address = self.pop()?;
        if size <= 0 {
            return Ok(());
        }
        let line = self.console.read_line(size as usize - 1)?;
        let cells = self.cells_from(address, line.len() + 1)?;
        for (cell, &byte) in cells.iter_mut().zip(&line) {
            *cell = byte.into();
        }
        cells[line.len()] = 0;
        Ok(())
    }

    pub(super) fn print_bytes(&mut self) -> Result<(), Stop> {
        let mut address = self.pop()?;
        loop {
            let character = self.bytes().load(address, 1).ok_or_else(|| bytes::bad_address(address))?;
            if character == 0 {
                return Ok(());
            }
            self.console.print(&[character as u8])?;
            address += 1;
        }
    }

    fn allocate(&mut self) -> Result<(), Stop> {
        let size = self.pop()? as u32;
        let start = self.heap.len();
        let end = start + bytes::cells_for(size.into()) as usize;
        if end > bytes::cells_for(limits::DATA_BYTES) as usize {
            return Err(Stop::fault(format!("cannot allocate {size} bytes within the limit of 1 GiB of heap")));
        }
        self.heap.resize(end, 0);
        self.push(bytes::in_heap(start))
    }
}
