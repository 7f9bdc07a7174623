//! The description of a target machine: all that the optimiser and the shared part of the back end know of one.

pub mod registers;

use self::registers::{INTEGER_REGISTERS, Registers};
use crate::ir::{BinaryOp, ByteOrder, Op, Operand};

#[derive(Clone, Copy)]
pub struct Description {
    pub registers: &'static Registers,
    pub costs: Costs,
    pub byte_order: ByteOrder,
    /// The width of the signed offset in a load or a store.
    pub offset_bits: u32,
    /// How many instructions a conditional branch can jump over.
    pub branch_reach: usize,
    /// Copying loops should not take a program past this many instructions of the IR.
    pub comfortable_size: usize,
    /// Nor should tables that the optimiser adds take its data past this many bytes.
    pub comfortable_data: u64,
}

/// What the slow operations cost, where an addition costs 1.
#[derive(Clone, Copy)]
pub struct Costs {
    pub multiply: u32,
    /// For the upper half of a product.
    pub multiply_high: u32,
    pub divide: u32,
}

impl Costs {
    /// For integer arithmetic other than division.
    pub fn of(self, op: &Op) -> u32 {
        match *op {
            // A shift, or two shifts and an addition.
            Op::Binary(BinaryOp::Mul, _, Operand::Int(factor)) if factor.count_ones() == 1 => 1,
            Op::Binary(BinaryOp::Mul, _, Operand::Int(factor)) if factor.count_ones() == 2 => 3,
            Op::Binary(BinaryOp::Mul, ..) => self.multiply,
            Op::Binary(BinaryOp::MulHigh | BinaryOp::MulHighUnsigned, ..) => self.multiply_high,
            _ => 1,
        }
    }
}

/// How much of the integer registers a pass may fill with values that stay there for a whole loop, in percent.
#[derive(Clone, Copy)]
pub struct Share {
    /// Of all of them, in a loop without calls.
    pub of_all: usize,
    /// Of those that a callee saves, since no others keep a value across a call.
    pub of_saved: usize,
}

impl Description {
    /// The part of `offset` that an instruction can hold. The rest has to be added to its base.
    pub fn low_part(&self, offset: i32) -> i32 {
        let unused_bits = 32 - self.offset_bits;
        (offset << unused_bits) >> unused_bits
    }

    pub fn fits_offset(&self, offset: i32) -> bool {
        self.low_part(offset) == offset
    }

    /// How many registers a share comes to in a loop.
    pub fn registers_for(&self, share: Share, has_calls: bool) -> usize {
        let Registers { caller_saved, callee_saved, .. } = self.registers;
        let (usable, percent) =
            if has_calls { (*callee_saved, share.of_saved) } else { (caller_saved | callee_saved, share.of_all) };
        (usable & INTEGER_REGISTERS).count_ones() as usize * percent / 100
    }
}
