//! A faster way to run P-code, for when no step has to be counted or shown.
//!
//! In compiled code the depth of the stack at each instruction is fixed, so each of its cells can be named like a
//! register. [`translate`] turns `lod a; lod b; opr +; sto c` into one operation `c = a + b`, and [`execute`] runs
//! those on the plain machine's own memory.
//!
//! Nothing here reports a fault. At anything unusual, the stack is put as the plain machine would have it, and
//! that machine goes on from there. The two differ only for a program that reads a cell before it has set it,
//! or overwrites a static link through an index that is out of bounds.

mod execute;
mod fuse;
mod shape;
mod translate;

use super::machine::Machine;
use crate::hir::{BinaryOp, UnaryOp};
use crate::machine::Stop;

/// Runs from the start until the program stops, or until the plain machine has to take over.
pub fn run(machine: &mut Machine) -> Result<(), Stop> {
    match shape::Shape::of(machine.code) {
        Some(shape) => execute::execute(&fuse::loop_ends(translate::translate(machine.code, &shape)), machine),
        None => Ok(()),
    }
}

/// `d`, `a` and `b` are cells of the frame, unless the kind says otherwise. A kind that ends in `Const` has a
/// constant in `b`.
#[derive(Clone, Copy)]
struct Op {
    kind: Kind,
    d: i32,
    a: i32,
    b: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Const,
    Add,
    AddConst,
    Sub,
    Mul,
    MulConst,
    /// The constant is neither 0 nor -1.
    DivConst,
    RemConst,
    Binary(BinaryOp),
    Unary(UnaryOp),
    /// `d = frame + b`, and `d = frame + a + b`.
    Address,
    AddAddress,
    /// `a` is the global's cell.
    LoadGlobal,
    StoreGlobal,
    /// `d` = the frame that is `a` static links out, plus `b`.
    OuterAddress,
    /// Between `d` and the address `a + b`, or for the local kinds `frame + a + b`. `StoreConst` has a constant in `d`.
    Load,
    LoadLocal,
    Store,
    StoreConst,
    StoreLocal,
    /// `d` lies from the constant `a` to the constant `b`.
    Check,
    /// These go to operation `d`.
    Jump,
    IfEq,
    IfNe,
    IfLt,
    IfLe,
    IfEqConst,
    IfNeConst,
    IfLtConst,
    IfGeConst,
    IfGtConst,
    IfLeConst,
    /// An addition that goes straight on to the test after it, as at the end of most loops.
    AddIfLt,
    AddIfLe,
    AddIfLeConst,
    AddConstIfLt,
    AddConstIfLe,
    AddConstIfLeConst,
    /// Starts a frame at cell `a` for the procedure at operation `d`. `b` is the return address in the P-code.
    Call {
        links_out: u8,
    },
    /// Makes sure of `a` cells above the frame's start and `b` below it. `d` of them are variables.
    Enter,
    /// Drops `b` arguments. `ReturnValue` leaves `a` in their place.
    Return,
    ReturnValue,
    /// Has the plain machine run one instruction.
    Plain,
}

/// `Call::links_out` for a procedure that is declared in the outermost block.
const OUTERMOST: u8 = u8::MAX;

/// What a cell of the stack would hold: `constant`, plus a cell's content, plus the frame's address.
#[derive(Clone, Copy, PartialEq)]
struct Pending {
    cell: Option<i32>,
    constant: i32,
    adds_frame: bool,
}

/// Where the plain machine stands when an operation starts.
#[derive(Clone, Default)]
struct Handover {
    address: usize,
    depth: i32,
    /// The cells of the stack that have not been written yet.
    pending: Box<[(i32, Pending)]>,
}

struct Translation {
    ops: Vec<Op>,
    /// One for each operation.
    handovers: Vec<Handover>,
    /// For each P-code address that a call returns to: the operation, the depth at the call, and the caller's `Enter`.
    returns: Vec<Option<(u32, u32, Op)>>,
}
