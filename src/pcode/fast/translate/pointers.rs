//! Translates the common instructions of format 2: bytes through a pointer, and typed arithmetic.

use super::Translator;
use crate::hir::{Integer, Number};
use crate::pcode::bytes::{self, CELL_BYTES};
use crate::pcode::fast::{Kind, Pending};
use crate::pcode::typed::Typed;

const WORD: u8 = CELL_BYTES as u8;

impl Translator<'_> {
    /// For a variable of this frame or of the outermost.
    pub(super) fn load_byte_address(&mut self, links_out: i32, variable: i32) {
        if self.is_outermost(links_out) {
            self.push(Pending::constant(bytes::in_stack(variable)));
        } else {
            self.emit(Kind::ByteAddress, self.depth, 0, self.own_cell(variable));
        }
    }

    /// A cell and a constant whose sum is the address that is `below` cells under the top.
    fn pointer(&mut self, below: i32) -> (i32, i32) {
        match self.peek(below) {
            Pending { cell: Some(cell), constant, adds_base: false } => (cell, constant),
            _ => (self.in_cell(below), 0),
        }
    }

    /// Up to a word, or two words.
    pub(super) fn load_bytes(&mut self, size: u8, is_signed: bool) {
        let (pointer, offset) = self.pointer(0);
        // The high word goes first, since the low one takes the place of the address.
        if size > WORD {
            self.emit_fallible(Kind::LoadBytes(WORD), self.depth, pointer, offset.wrapping_add(WORD.into()));
        }
        let kind = if is_signed { Kind::LoadSignedBytes(size) } else { Kind::LoadBytes(size.min(WORD)) };
        self.emit_fallible(kind, self.depth - 1, pointer, offset);
        self.pop(1);
    }

    pub(super) fn store_bytes(&mut self, size: u8) {
        if size > WORD {
            // The first store could change a variable that the second one reads.
            self.settle_all();
            let address = self.depth - 3;
            self.emit_fallible(Kind::StoreBytes(WORD), address + 1, address, 0);
            self.emit_fallible(Kind::StoreBytes(WORD), address + 2, address, WORD.into());
            return;
        }
        self.settle_variables(2);
        let (pointer, offset) = self.pointer(1);
        let value = self.in_cell(0);
        self.emit_fallible(Kind::StoreBytes(size), value, pointer, offset);
        self.pop(2);
    }

    pub(super) fn typed(&mut self, operation: Typed) {
        if let Typed::Binary(Number::Integer(Integer { bytes: 4, is_signed }), op) = operation {
            return self.binary(op.on_integers(is_signed));
        }
        let (taken, _) = operation.stack_effect();
        let first = self.depth - taken as i32;
        self.settle(|cell, _| cell >= first);
        self.emit_fallible(Kind::Typed, first, self.out.typed.len() as i32, 0);
        self.out.typed.push(operation);
    }
}
