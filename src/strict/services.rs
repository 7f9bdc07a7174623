//! Input, output and the heap.

use super::memory::{Address, Contents, Owner};
use super::{Machine, NOTHING, Value};
use crate::hir::{ExprId, HeapOperation, Service, TypeId};
use crate::limits;
use crate::machine::Stop;

const END_OF_INPUT: i64 = -1;
const NULL: Address = 0;

impl Machine<'_, '_> {
    /// Gives the service's value, or 0 if it has none.
    pub(super) fn serve(&mut self, service: Service, arguments: &[ExprId]) -> Result<i64, Stop> {
        let line = self.line;
        let mut values = [0; 2];
        for (value, &argument) in values.iter_mut().zip(arguments) {
            *value = self.number(argument)?;
        }
        let [first, second] = values;
        self.line = line;
        if matches!(service, Service::ReadChar | Service::PeekChar | Service::ReadLine) {
            self.observations.reads_characters = true;
        }
        match service {
            Service::PrintInt => self.print(itoa::Buffer::new().format(first).as_bytes())?,
            Service::PrintChar => self.print(&[first as u8])?,
            Service::PrintText(text) => self.print(&self.program.texts[text])?,
            Service::PrintString => self.print_string(first as Address)?,
            Service::PrintError => self.console.print_error(&[first as u8]),
            Service::ReadInt => return Ok(self.console.read_int()?.into()),
            Service::ReadChar => return Ok(self.console.read_byte()?.map_or(END_OF_INPUT, i64::from)),
            Service::PeekChar => return Ok(self.console.peek()?.map_or(END_OF_INPUT, i64::from)),
            Service::SkipLine => self.console.skip_line()?,
            Service::ReadLine => self.read_line(first as Address, second)?,
            Service::Exit => return Err(Stop::Exit(first as i32)),
            Service::Allocate => return Ok(self.allocate(first as u32)?.into()),
            Service::Clock => {
                let shift = if first == 0 { 0 } else { 32 };
                return Ok(((self.console.milliseconds() >> shift) as i32).into());
            }
            Service::Barrier => {}
        }
        Ok(0)
    }

    pub(super) fn print(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        let line = self.source_line();
        self.observations.note_output(bytes.len(), line);
        Ok(self.console.print(bytes)?)
    }

    fn print_string(&mut self, start: Address) -> Result<(), Stop> {
        for address in start.. {
            let character = self.load_at(address, TypeId::BYTE)?;
            match self.bits_of(&character)? {
                0 => break,
                byte => self.print(&[byte as u8])?,
            }
        }
        Ok(())
    }

    /// As C's `fgets`: the size counts the 0 that ends the string.
    fn read_line(&mut self, start: Address, size: i64) -> Result<(), Stop> {
        if size <= 0 {
            return Ok(());
        }
        let mut line = self.console.read_line(size as usize - 1)?;
        line.push(0);
        for (address, byte) in (start..).zip(line) {
            self.store_at(address, TypeId::BYTE, Value::Number(byte.into()))?;
        }
        Ok(())
    }

    /// Stands in for the library's own heap, in which many blocks would share one object.
    pub(super) fn manage_heap(&mut self, operation: HeapOperation, arguments: &[Value]) -> Result<Value, Stop> {
        let first = self.bits_of(&arguments[0])? as u32;
        let address = match operation {
            HeapOperation::Allocate => self.allocate(first)?,
            HeapOperation::Resize => self.resize(first, self.bits_of(&arguments[1])? as u32)?,
            HeapOperation::Free => return self.free(first).map(|_| NOTHING),
        };
        Ok(Value::Number(address.into()))
    }

    fn allocate(&mut self, size: u32) -> Result<Address, Stop> {
        if self.memory.heap_bytes + u64::from(size) > limits::DATA_BYTES {
            return Ok(NULL);
        }
        self.memory.heap_bytes += u64::from(size);
        self.memory.add(Owner::Heap(self.source_line()), Contents::unset(size as usize))
    }

    /// Gives what the block held.
    fn free(&mut self, address: Address) -> Result<Contents, Stop> {
        if address == NULL {
            return Ok(Contents::unset(0));
        }
        let object = self.memory.object_at(address);
        if !object.is_ok_and(|object| object.start == address && matches!(object.owner, Owner::Heap(_))) {
            return Err(Stop::fault("this memory has been freed already, or is not from malloc"));
        }
        let contents = self.memory.remove(address).expect("it was found above").contents;
        self.memory.heap_bytes -= contents.bytes.len() as u64;
        Ok(contents)
    }

    fn resize(&mut self, old: Address, size: u32) -> Result<Address, Stop> {
        if size == 0 && old != NULL {
            return self.free(old).map(|_| NULL);
        }
        let new = self.allocate(size)?;
        if new != NULL {
            let mut contents = self.free(old)?;
            contents.bytes.resize(size as usize, 0);
            contents.is_unset.resize(size as usize, true);
            self.memory.object_at(new)?.contents = contents;
        }
        Ok(new)
    }
}
