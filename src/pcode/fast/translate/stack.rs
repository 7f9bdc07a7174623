//! The symbolic stack: notes of what its cells would hold, and the operations that make a note real.
//!
//! A cell that has no note holds its value.

use super::Translator;
use crate::hir::BinaryOp;
use crate::pcode::fast::{Kind, Pending};

/// Each handover has a copy of the notes, so with no limit a deep expression would take quadratic space.
const MOST_PENDING: usize = 8;

#[derive(Clone, Copy)]
pub enum Operand {
    Cell(i32),
    Constant(i32),
}

impl Pending {
    pub(super) fn constant(constant: i32) -> Pending {
        Pending { cell: None, constant, adds_base: false }
    }

    pub(super) fn cell(cell: i32) -> Pending {
        Pending { cell: Some(cell), constant: 0, adds_base: false }
    }

    pub(super) fn as_constant(self) -> Option<i32> {
        if self.cell.is_none() && !self.adds_base { Some(self.constant) } else { None }
    }
}

impl Translator<'_> {
    pub(super) fn push(&mut self, value: Pending) {
        if value != Pending::cell(self.depth) {
            self.pending.push((self.depth, value));
        }
        self.depth += 1;
        if self.pending.len() > MOST_PENDING {
            self.settle_all();
        }
    }

    pub(super) fn pop(&mut self, count: i32) {
        self.depth -= count;
        self.pending.retain(|&(cell, _)| cell < self.depth);
    }

    /// What is `below` cells under the top.
    pub(super) fn peek(&self, below: i32) -> Pending {
        let cell = self.depth - 1 - below;
        match self.pending.iter().find(|&&(noted, _)| noted == cell) {
            Some(&(_, value)) => value,
            None => Pending::cell(cell),
        }
    }

    /// A cell that really holds what is `below` cells under the top.
    pub(super) fn in_cell(&mut self, below: i32) -> i32 {
        if let Pending { cell: Some(cell), constant: 0, adds_base: false } = self.peek(below) {
            return cell;
        }
        let own = self.depth - 1 - below;
        self.settle(|cell, _| cell == own);
        own
    }

    /// `op` on the top two, as an operation on a cell and on a cell or a constant.
    pub(super) fn operands(&mut self, op: BinaryOp) -> (BinaryOp, i32, Operand) {
        // `2 * a` becomes `a * 2`.
        if let Some(constant) = self.peek(1).as_constant()
            && let Some(mirrored) = op.mirrored()
        {
            return (mirrored, self.in_cell(0), Operand::Constant(constant));
        }
        // Settling the lower one can settle the upper one, so that is looked at afterwards.
        let left = self.in_cell(1);
        let right = match self.peek(0).as_constant() {
            Some(constant) => Operand::Constant(constant),
            None => Operand::Cell(self.in_cell(0)),
        };
        (op, left, right)
    }

    /// Emits the operation that puts `value` in the cell `to`, unless it is there already.
    pub(super) fn write(&mut self, to: i32, value: Pending) {
        if value == Pending::cell(to) {
            return;
        }
        match (value.cell, value.adds_base) {
            (None, false) => self.emit(Kind::Const, to, 0, value.constant),
            (None, true) => self.emit(Kind::Address, to, 0, value.constant),
            (Some(cell), false) => self.emit(Kind::BinaryConst(BinaryOp::Add), to, cell, value.constant),
            (Some(cell), true) => self.emit(Kind::AddAddress, to, cell, value.constant),
        }
    }

    /// Makes the chosen notes real. One that refers to a cell which is about to be written has to go too.
    pub(super) fn settle(&mut self, chosen: impl Fn(i32, Pending) -> bool) {
        let Some(lowest) = self.pending.iter().position(|&(cell, value)| chosen(cell, value)) else { return };
        let overwritten: Vec<i32> =
            self.pending.iter().filter(|&&(cell, value)| chosen(cell, value)).map(|&(cell, _)| cell).collect();
        // From the top down, so that a cell is read before it is overwritten.
        for index in (lowest..self.pending.len()).rev() {
            let (cell, value) = self.pending[index];
            let reads_overwritten = value.cell.is_some_and(|source| overwritten.contains(&source));
            if overwritten.contains(&cell) || reads_overwritten {
                self.pending.remove(index);
                self.write(cell, value);
            }
        }
    }

    pub(super) fn settle_all(&mut self) {
        self.settle(|_, _| true);
    }

    /// A store through an address may change any variable, so the notes that refer to one have to read it first.
    /// The top `spared` cells are the store's own operands.
    pub(super) fn settle_variables(&mut self, spared: i32) {
        let variables = self.own_cell(self.procedure.variables);
        let first_spared = self.depth - spared;
        self.settle(|cell, value| cell < first_spared && value.cell.is_some_and(|source| source < variables));
    }
}
