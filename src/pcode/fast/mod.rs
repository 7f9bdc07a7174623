//! Runs P-code faster, by translating it for a register machine. For when no step has to be counted or shown.
//!
//! In compiled code the depth of the stack at each instruction is fixed, so each of its cells can be named like a
//! register. [`translate`] turns `lod a; lod b; opr +; sto c` into one operation `c = a + b`, and [`execute`] runs
//! those on the plain machine's own memory. [`step`] says what each operation does, [`handlers`] joins the common
//! sequences of them, and [`thread`] links those.
//!
//! Nothing here reports a fault. At anything unusual, the stack is put as the plain machine would have it, and
//! that machine goes on from there, which a JIT compiler calls deoptimisation. The two leave different values
//! above the top of the stack, but no program can see those, since `int` clears the cells that it adds.

mod execute;
mod handlers;
mod step;
mod thread;
mod translate;

use super::LINK_CELLS;
use super::machine::Machine;
use super::typed::Typed;
use crate::hir::{BinaryOp, Relation, UnaryOp};
use crate::machine::Stop;

/// Runs from the start until the program stops, or until the plain machine has to take over.
pub fn run(machine: &mut Machine) -> Result<(), Stop> {
    let Some(shape) = &machine.shape else { return Ok(()) };
    let translation = translate::translate(machine.code, shape);
    execute::execute(&translation, machine)
}

/// An operation of the register machine, usually `d = a kind b`.
///
/// `d`, `a` and `b` are cells, unless the kind says otherwise. A kind that ends in `Const` has a constant in `b`.
///
/// Cells are counted from the procedure's *base*, which is its first argument, so that none has a negative number.
#[derive(Clone, Copy)]
struct Op {
    kind: Kind,
    d: i32,
    a: i32,
    b: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Const,
    Binary(BinaryOp),
    BinaryConst(BinaryOp),
    Unary(UnaryOp),
    /// `d = base + b`, and `d = base + a + b`.
    Address,
    AddAddress,
    /// `a` is the global's address.
    LoadGlobal,
    StoreGlobal,
    /// `d` = the frame that is `links_out` static links out, plus `b`. The current frame starts at cell `a`.
    OuterAddress {
        links_out: u8,
    },
    /// Between `d` and the address `a + b`, or for the local kinds `base + a + b`. `StoreConst` has a constant in `d`.
    Load,
    LoadLocal,
    Store,
    StoreConst,
    StoreLocal,
    /// `d` = the address of the first byte of cell `b`.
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
    If(Relation),
    IfConst(Relation),
    /// So does this, as number `a` of `Translation::calls` describes.
    Call,
    /// The result of `ReturnValue` is `a`, and that of `ReturnCells` the `d` cells from `a` on.
    Return,
    ReturnValue,
    ReturnCells,
    /// Makes the outermost frame, and sure of `a` cells.
    Start,
    /// Has the plain machine run one instruction.
    Plain,
}

impl Kind {
    /// Whether `d` is the index of an operation.
    fn has_target(self) -> bool {
        matches!(self, Kind::Jump | Kind::If(_) | Kind::IfConst(_) | Kind::Call)
    }
}

/// What a call and its return need to know. Cells are counted from the caller's base.
struct CallSite {
    /// How many static links lead from the caller to the block that declares the callee. `None` for the outermost.
    links_out: Option<u8>,
    /// In the P-code, since that is what a frame holds.
    return_address: i32,
    /// Where each frame starts, and where its variables end.
    caller_frame: i32,
    caller_limit: i32,
    callee_frame: i32,
    callee_limit: i32,
    callee_base: i32,
    /// The first argument, whose place a result takes.
    result: i32,
    /// How many cells must exist for the callee to run.
    room: i32,
}

/// A value that was pushed but is not in its cell yet: `constant`, plus the content of `cell`, plus the address of the
/// base if `adds_base`.
#[derive(Clone, Copy, PartialEq)]
struct Pending {
    cell: Option<i32>,
    constant: i32,
    adds_base: bool,
}

/// Where the plain machine stands when an operation starts.
#[derive(Clone, Default)]
struct Handover {
    address: usize,
    /// The cells at which the frame starts and the stack ends.
    frame: i32,
    depth: i32,
    /// The cells of the stack that have not been written yet.
    pending: Box<[(i32, Pending)]>,
}

#[derive(Default)]
struct Translation {
    ops: Vec<Op>,
    typed: Vec<Typed>,
    calls: Vec<CallSite>,
    /// One for each operation.
    handovers: Vec<Handover>,
}
