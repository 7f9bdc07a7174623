//! Runs P-code faster, by translating it for a register machine. For when no step has to be counted or shown.
//!
//! In compiled code the depth of the stack at each instruction is fixed, so each of its cells can be named like a
//! register. [`translate`] turns `lod a; lod b; opr +; sto c` into one operation `c = a + b`, and [`execute`] runs
//! those on the plain machine's own memory.
//!
//! Nothing here reports a fault. At anything unusual, the stack is put as the plain machine would have it, and
//! that machine goes on from there, which a JIT compiler calls deoptimisation. The two differ only for a program
//! that reads a cell before it has set it, or overwrites a static link through an index that is out of bounds.

mod execute;
mod fuse;
mod shape;
mod translate;

use super::LINK_CELLS;
use super::machine::Machine;
use super::typed::Typed;
use crate::hir::{BinaryOp, UnaryOp};
use crate::machine::Stop;

/// Runs from the start until the program stops, or until the plain machine has to take over.
pub fn run(machine: &mut Machine) -> Result<(), Stop> {
    let Some(shape) = shape::Shape::of(machine.code) else { return Ok(()) };
    let mut translation = translate::translate(machine.code, &shape);
    fuse::loop_ends(&mut translation.ops);
    execute::execute(&translation, machine)
}

/// An operation of the register machine, usually `d = a kind b`.
///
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
    /// The constant is neither 0 nor -1, so the division can neither fault nor overflow.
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
    /// `d` = the address of the first byte of the frame's cell `b`.
    ByteAddress,
    /// Between `d` and so many bytes, at most four, at the address `a + b`.
    LoadBytes(u8),
    LoadSignedBytes(u8),
    StoreBytes(u8),
    /// Number `a` of `Translation::typed`, on the cells from `d` on.
    Typed,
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
    /// Drops `b` arguments. In their place `ReturnValue` leaves `a`, and `ReturnCells` the `d` cells from `a` on.
    Return,
    ReturnValue,
    ReturnCells,
    /// Has the plain machine run one instruction.
    Plain,
}

/// `Call::links_out` for a procedure that is declared in the outermost block.
const OUTERMOST: u8 = u8::MAX;

/// A value that was pushed but is not in its cell yet: `constant`, plus the content of `cell`, plus the frame's
/// address if `adds_frame`.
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
    typed: Vec<Typed>,
    /// One for each operation.
    handovers: Vec<Handover>,
    /// By P-code address, since that is what a frame holds as its return address.
    returns: Vec<Option<ReturnPoint>>,
}

/// Where a call returns to.
#[derive(Clone, Copy)]
struct ReturnPoint {
    /// The operation after the call.
    resume: u32,
    /// The depth of the caller's stack at the call.
    depth: u32,
    /// The caller's `Enter`, which has the size of its frame.
    entry: Op,
}
