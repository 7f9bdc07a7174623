//! Finding a variable, an element or a field, and loading and storing there.

use super::memory::{Address, Contents};
use super::{Machine, Origin, Value};
use crate::hir::{Bits, ExprId, Integer, Number, Place, TypeId, VarId};
use crate::machine::Stop;

/// A place that has been found.
#[derive(Clone, Copy)]
pub enum Found {
    Slot(VarId),
    Memory(Address),
}

impl Machine<'_, '_> {
    pub(super) fn element(
        &mut self,
        base: ExprId,
        index: ExprId,
        low: i32,
        high: Option<i32>,
    ) -> Result<Address, Stop> {
        let program = self.program;
        let (address, index) = (self.number(base)? as Address, self.number(index)?);
        if let Some(high) = high
            && !(low..=high).contains(&(index as i32))
        {
            let name = self.name_behind(base).unwrap_or_default();
            return Err(Stop::fault(format!("index out of bounds: {index} is outside {low}:{high} of `{name}`")));
        }
        let element = program.types.pointee(program.exprs[base].ty).expect("the base is a pointer");
        self.memory.moved(program, address, index - i64::from(low), program.types.bytes(element))
    }

    pub(super) fn field(&mut self, base: ExprId, index: u32) -> Result<Address, Stop> {
        let program = self.program;
        let field = program.types.field_through(program.exprs[base].ty, index).expect("the checker found it");
        let record = self.number(base)? as Address;
        // `&((struct s *) 0)->field` is how a program finds an offset.
        if record == 0 {
            return Ok(field.offset);
        }
        let address = self.memory.moved(program, record, field.offset.into(), 1)?;
        // Storing a bit-field reads the bytes that it shares with others, so those count as set.
        if let Some(Bits { first, width }) = field.bits {
            let (contents, range) = self.memory.find(program, address, (first + width).div_ceil(8).into())?;
            contents.is_unset[range].fill(false);
        }
        Ok(address)
    }

    pub(super) fn locate(&mut self, place: Place) -> Result<Found, Stop> {
        match place {
            Place::Variable(variable) => Ok(self.locate_variable(variable)),
            Place::At(address) => Ok(Found::Memory(self.number(address)? as Address)),
        }
    }

    fn locate_variable(&self, variable: VarId) -> Found {
        if self.is_in_memory(variable) { Found::Memory(self.address_of(variable)) } else { Found::Slot(variable) }
    }

    pub(super) fn load(&mut self, found: Found, ty: TypeId) -> Result<Value, Stop> {
        match found {
            Found::Slot(variable) => Ok(self.slot(variable).clone()),
            Found::Memory(address) => self.load_at(address, ty),
        }
    }

    pub(super) fn load_at(&mut self, address: Address, ty: TypeId) -> Result<Value, Stop> {
        let types = &self.program.types;
        let (contents, range) = self.memory.find(self.program, address, types.bytes(ty))?;
        let (bytes, is_unset) = (&contents.bytes[range.clone()], &contents.is_unset[range]);
        let Some(number) = types.as_number(ty) else {
            return Ok(Value::Record(Box::new(Contents { bytes: bytes.to_vec(), is_unset: is_unset.to_vec() })));
        };
        if is_unset.contains(&true) {
            return Ok(Value::Unset(Origin::Memory(address)));
        }
        let mut widened = [0; size_of::<i64>()];
        widened[..bytes.len()].copy_from_slice(bytes);
        let bits = i64::from_le_bytes(widened);
        Ok(Value::Number(match number {
            Number::Integer(integer) => integer.wrap(bits),
            Number::Float => Integer::WORD.wrap(bits),
            Number::Double => bits,
        }))
    }

    pub(super) fn store_variable(&mut self, variable: VarId, value: Value) -> Result<(), Stop> {
        self.store(self.locate_variable(variable), self.program.variables[variable].ty, value)
    }

    pub(super) fn store(&mut self, found: Found, ty: TypeId, value: Value) -> Result<(), Stop> {
        match found {
            Found::Slot(variable) => *self.slot(variable) = value,
            Found::Memory(address) => self.store_at(address, ty, value)?,
        }
        Ok(())
    }

    pub(super) fn store_at(&mut self, address: Address, ty: TypeId, value: Value) -> Result<(), Stop> {
        let (contents, range) = self.memory.find(self.program, address, self.program.types.bytes(ty))?;
        let (bytes, is_unset) = (&mut contents.bytes[range.clone()], &mut contents.is_unset[range]);
        match value {
            Value::Number(bits) => {
                bytes.copy_from_slice(&bits.to_le_bytes()[..bytes.len()]);
                is_unset.fill(false);
            }
            Value::Record(record) => {
                bytes.copy_from_slice(&record.bytes);
                is_unset.copy_from_slice(&record.is_unset);
            }
            Value::Unset(_) => is_unset.fill(true),
        }
        Ok(())
    }
}
