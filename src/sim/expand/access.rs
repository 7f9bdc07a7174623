//! Loads and stores. An address that does not fit in the instruction is built in `$at`.

use super::fits;
use crate::sim::assemble::{Assembler, Part};
use crate::sim::isa::{AT, Op};
use crate::sim::operand::{Address, Operand};

fn address_in(place: Operand) -> Option<Address> {
    match place {
        Operand::Address(address) => Some(address),
        Operand::Integer(offset) => Some(Address::absolute(offset)),
        _ => None,
    }
}

impl Assembler<'_> {
    pub(super) fn access(&mut self, op: Op, register: u8, place: Operand) -> Option<()> {
        self.emit_access(op, register, address_in(place)?, false);
        Some(())
    }

    pub(super) fn access_float(&mut self, name: &str, op: Op, register: u8, place: Operand) -> Option<()> {
        let address = address_in(place)?;
        if matches!(op, Op::Ldc1 | Op::Sdc1) && !register.is_multiple_of(2) {
            return None;
        }
        // For `l.s` and its relatives, MARS has no short form with an offset and a base.
        self.emit_access(op, register, address, name.contains('.') && address.has_offset && address.base.is_some());
        Some(())
    }

    pub(super) fn access_in_parts(&mut self, name: &str, register: u8, place: Operand) -> Option<()> {
        let address = address_in(place)?;
        let part = |this: &mut Self, op: Op, register: u8, further: i32| {
            let is_wide_in_mars = address.base.is_none() || further > 0 && address.has_offset;
            let moved = Address { offset: address.offset.wrapping_add(further), ..address };
            this.emit_access(op, register, moved, is_wide_in_mars);
        };
        match name {
            "ld" | "sd" => {
                let op = if name == "ld" { Op::Lw } else { Op::Sw };
                part(self, op, register, 0);
                // spim lets the pair start at `$ra`, and moves a word that nothing else uses.
                part(self, op, register + 1, 4);
            }
            "ulw" | "usw" => {
                let (left, right) = if name == "ulw" { (Op::Lwl, Op::Lwr) } else { (Op::Swl, Op::Swr) };
                part(self, left, register, 3);
                part(self, right, register, 0);
            }
            "ush" => {
                part(self, Op::Sb, register, 0);
                self.rotate(false, register, register, Operand::Integer(8))?;
                part(self, Op::Sb, register, 1);
                self.rotate(true, register, register, Operand::Integer(8))?;
            }
            _ => {
                part(self, if name == "ulh" { Op::Lb } else { Op::Lbu }, register, 1);
                part(self, Op::Lbu, AT, 0);
                self.emit(Op::Sll, register, register, 0, 8);
                self.emit(Op::Or, register, register, AT, 0);
            }
        }
        Some(())
    }

    fn emit_access(&mut self, op: Op, register: u8, mut address: Address, is_wide_in_mars: bool) {
        let is_wide = is_wide_in_mars && !self.is_like_spim();
        if address.label.is_none() && fits(op, address.offset) && !is_wide {
            return self.emit(op, register, address.base.unwrap_or(0), register, address.offset);
        }
        // spim takes an offset from 32768 to 65535 for a negative one.
        if self.is_like_spim() && address.label.is_none() && fits(Op::Ori, address.offset) {
            address.offset = Part::Offset.of(address.offset);
        }
        self.emit_part(Op::Lui, (AT, 0, 0), Part::HighForOffset, address);
        if let Some(base) = address.base {
            self.emit(Op::Addu, AT, AT, base, 0);
        }
        self.emit_part(op, (register, AT, register), Part::Offset, address);
    }
}
