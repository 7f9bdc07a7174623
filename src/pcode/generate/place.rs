//! Variables and what pointers point to: loading, storing, and their first values.

use cranelift_entity::EntityRef;

use super::{Addressing, Generator};
use crate::hir::{Constant, ExprId, Initial, Operator, Place, TypeId, VarId};
use crate::pcode::Mnemonic::{self, *};
use crate::pcode::bytes::{self, CELL_BYTES};

impl Generator<'_> {
    /// `offset` counts cells into the variable.
    fn access(&mut self, mnemonic: Mnemonic, id: VarId, offset: i32) {
        let variable = &self.program.variables[id];
        // A global has no owner, and is at level 0.
        let declared_level = variable.owner.map_or(0, |owner| self.frames.level[owner]);
        let levels_out = self.frames.level[self.function] - declared_level;
        self.emit_named(mnemonic, levels_out, self.frames.cell[id] + offset, &variable.name);
    }

    pub(super) fn address(&mut self, variable: VarId) {
        self.access(if self.addressing == Addressing::Cells { Lda } else { Lba }, variable, 0);
    }

    /// Whether `lod` and `sto` serve for a variable. A narrow one that a pointer may reach has only a part of its cell.
    fn fills_cells(&self, id: VarId) -> bool {
        let (types, variable) = (&self.program.types, &self.program.variables[id]);
        let is_narrow = self.addressing == Addressing::Bytes && types.bytes(variable.ty) < CELL_BYTES.into();
        types.is_scalar(variable.ty) && !(is_narrow && variable.is_addressed)
    }

    /// Pushes the address of a place, if loading and storing need it. Otherwise it gives the variable.
    fn locate(&mut self, place: Place) -> Option<VarId> {
        match place {
            Place::Variable(variable) if self.fills_cells(variable) => return Some(variable),
            Place::Variable(variable) => self.address(variable),
            Place::At(address) => self.value(address),
        }
        None
    }

    pub(super) fn load(&mut self, place: Place, line: u32) {
        let variable = self.locate(place);
        self.line = line;
        self.read(variable, self.program.type_of(place));
    }

    /// From a variable, or else through the address on the stack.
    fn read(&mut self, variable: Option<VarId>, ty: TypeId) {
        let types = &self.program.types;
        match variable {
            Some(variable) => {
                for offset in 0..self.cells(ty) {
                    self.access(Lod, variable, offset);
                }
            }
            None if self.addressing == Addressing::Cells => self.emit(Ldi, 0, 0),
            None => {
                let has_sign = types.as_integer(ty).is_some_and(|each| each.is_signed && each.bytes < CELL_BYTES);
                self.emit(Ldb, has_sign.into(), types.bytes(ty) as i32);
            }
        }
    }

    fn write(&mut self, variable: Option<VarId>, ty: TypeId, keeps_value: bool) {
        match variable {
            Some(id) => {
                for offset in (0..self.cells(ty)).rev() {
                    self.access(Sto, id, offset);
                }
                if keeps_value {
                    self.read(variable, ty);
                }
            }
            None if self.addressing == Addressing::Cells => self.emit(if keeps_value { Stk } else { Sti }, 0, 0),
            None => self.emit(Stb, keeps_value.into(), self.program.types.bytes(ty) as i32),
        }
    }

    /// `place = value`, or with an operator `place += value`.
    pub(super) fn assign(&mut self, place: Place, op: Option<Operator>, value: ExprId, line: u32, keeps_value: bool) {
        self.line = line;
        let ty = self.program.type_of(place);
        // Under the value go the address, if the store needs one, and the old value, if the operator does.
        let variable = self.locate(place);
        if let Some(op) = op {
            if variable.is_none() {
                self.emit(Dup, 0, 0);
            }
            self.read(variable, ty);
            self.update(ty, op, value, line);
        } else {
            self.value(value);
            self.line = line;
        }
        self.write(variable, ty, keeps_value);
    }

    pub(super) fn clear(&mut self, variable: VarId) {
        let ty = self.program.variables[variable].ty;
        if self.fills_cells(variable) {
            self.constant(0, ty);
            self.write(Some(variable), ty, false);
        } else {
            self.access(Lda, variable, 0);
            self.emit(Clr, 0, self.cells(ty));
        }
    }

    /// This comes after backpatching, since a variable may start with the address of a function.
    pub(super) fn initial_data(&mut self) {
        for (id, variable) in self.program.variables.iter() {
            let start = self.frames.cell[id] as u32;
            for &Initial { offset, ty, value } in &variable.initial {
                let size = self.program.types.bytes(ty) as u32;
                let bits = match value {
                    Constant::Number(bits) => bits,
                    Constant::Address(target, more) => {
                        bytes::in_stack(self.frames.cell[target]).wrapping_add(more).into()
                    }
                    Constant::Function(function) => self.addresses[function.index()].into(),
                };
                if self.addressing == Addressing::Cells {
                    self.code.data.push((start + offset / size, bits as i32));
                    continue;
                }
                // The sign of a narrow variable goes on through the rest of its cell.
                let size = if self.fills_cells(id) { size.max(CELL_BYTES) } else { size };
                for (position, byte) in (offset..offset + size).zip(bits.to_le_bytes()) {
                    self.set_initial_byte(start + position / CELL_BYTES, position % CELL_BYTES, byte);
                }
            }
        }
    }

    /// The bytes come in ascending order.
    fn set_initial_byte(&mut self, cell: u32, index: u32, byte: u8) {
        let shifted = i32::from(byte) << (8 * index);
        match self.code.data.last_mut() {
            Some((last, value)) if *last == cell => *value |= shifted,
            _ => self.code.data.push((cell, shifted)),
        }
    }
}
