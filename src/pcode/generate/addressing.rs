//! Chooses what an address counts: cells, as in the textbook, or bytes, as C needs.

use crate::hir::{Program, TypeId, Types};
use crate::pcode::bytes;

#[derive(Clone, Copy, PartialEq)]
pub enum Addressing {
    /// Each number takes one cell, even a character.
    Cells,
    /// Data is laid out as on the other targets, and a null pointer is no address.
    Bytes,
}

impl Addressing {
    pub fn for_program(program: &Program) -> Addressing {
        if program.has_only_words_and_arrays() { Addressing::Cells } else { Addressing::Bytes }
    }

    pub fn cells(self, types: &Types, ty: TypeId) -> u32 {
        match self {
            Addressing::Cells => types.cells(ty),
            Addressing::Bytes => bytes::cells_for(types.bytes(ty)),
        }
    }

    /// How far apart the addresses of two elements are.
    pub fn stride(self, types: &Types, element: TypeId) -> i32 {
        match self {
            Addressing::Cells => types.cells(element) as i32,
            Addressing::Bytes => types.bytes(element) as i32,
        }
    }
}
