//! Three-address code in basic blocks.
//!
//! One representation serves three stages. After lowering, a [`Value`] is a variable or a temporary, and may be
//! assigned many times. In SSA form each is assigned once, and blocks take parameters where the textbook has
//! φ-functions. After register allocation a `Value` is the number of a machine register.

mod cfg;
mod code;
mod data;
mod dominators;
mod edit;
pub mod fold;
mod loops;
mod lower;
mod notation;
mod operand;
mod print;
pub mod text;
mod verify;

pub use cfg::Cfg;
pub use code::{Argument, Call, Callee, Edge, Exit, Fault, Inst, Op, Test};
use cranelift_entity::{EntityRef, PrimaryMap};
pub use data::{ByteOrder, Data, Datum, Global};
pub use dominators::Dominators;
pub use loops::{Loop, LoopId, Loops};
pub use lower::{function_names, lower};
pub use operand::{Address, Element, Operand, Region};
pub use print::{Line, Printer};
use rayon::prelude::*;
pub use verify::{Form, assert_well_formed};

pub use crate::hir::{BinaryOp, FuncId, Relation, Service, TextId, UnaryOp, VarId};
use crate::hir::{CallGraph, ids};

ids!(Value, BlockId, SlotId, GlobalId);

#[derive(Default)]
pub struct Module {
    pub functions: PrimaryMap<FuncId, Function>,
    pub data: Data,
    /// A library has none, and any of its outermost functions may be called from outside.
    pub entry: Option<FuncId>,
}

/// The kind of register that a value needs. An address is an `Int`, and a 64-bit integer is two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Int,
    Float,
    Double,
}

impl Class {
    /// Floats and doubles share their registers.
    pub fn is_floating(self) -> bool {
        self != Class::Int
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ValueInfo {
    pub class: Class,
    /// Only escape analysis asks this, and only of a function's parameters and of the results of calls and services.
    pub is_address: bool,
    /// The variable that it is, or is a version of.
    pub variable: Option<VarId>,
}

/// Room in the frame.
#[derive(Clone, Debug)]
pub struct Slot {
    /// A multiple of 4.
    pub bytes: u32,
    pub alignment: u32,
    pub variable: Option<VarId>,
}

impl Slot {
    /// Room for one value.
    pub fn of_class(class: Class, variable: Option<VarId>) -> Slot {
        let bytes = Element::of_class(class).bytes();
        Slot { bytes, alignment: bytes, variable }
    }
}

#[derive(Clone, Default)]
pub struct Function {
    /// Block 0 is the entry, and nothing jumps to it. Its parameters are the function's. A function that is no
    /// longer needed has no blocks.
    pub blocks: PrimaryMap<BlockId, Block>,
    pub values: PrimaryMap<Value, ValueInfo>,
    pub slots: PrimaryMap<SlotId, Slot>,
    pub result: Option<Class>,
    /// Whether code outside the module may call it.
    pub is_exported: bool,
    /// Whether its address is taken, so that an indirect call may call it.
    pub is_addressed: bool,
    pub line: u32,
    labels: u32,
}

#[derive(Clone, Debug)]
pub struct Block {
    /// Its name in dumps, which stays the same when blocks are renumbered.
    pub label: u32,
    pub parameters: Vec<Value>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    pub exit_line: u32,
}

impl Function {
    pub fn entry(&self) -> BlockId {
        BlockId::new(0)
    }

    pub fn parameters(&self) -> &[Value] {
        &self.blocks[self.entry()].parameters
    }

    pub fn is_removed(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    pub fn insts_mut(&mut self) -> impl Iterator<Item = &mut Inst> {
        self.blocks.values_mut().flat_map(|block| &mut block.insts)
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.insts().filter_map(|inst| inst.op.call())
    }

    /// Whether there may be calls of it that do not name it.
    pub fn has_unseen_callers(&self) -> bool {
        self.is_exported || self.is_addressed
    }

    /// Instructions and exits.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.insts.len() + 1).sum()
    }

    pub fn class_of(&self, operand: Operand) -> Class {
        match operand {
            Operand::Value(value) => self.values[value].class,
            Operand::Float(_) => Class::Float,
            Operand::Double { .. } => Class::Double,
            _ => Class::Int,
        }
    }
}

impl Module {
    /// An indirect call counts as a call of each function whose address is taken.
    pub fn call_graph(&self) -> CallGraph {
        let addressed: Vec<_> = self.functions.keys().filter(|&id| self.functions[id].is_addressed).collect();
        let callees = |function: &Function| {
            let mut callees: Vec<_> = function.calls().filter_map(Call::direct).collect();
            if !addressed.is_empty() && function.calls().any(|call| call.direct().is_none()) {
                callees.extend(&addressed);
            }
            callees
        };
        let all: Vec<_> = self.functions.as_values_slice().par_iter().map(callees).collect();
        CallGraph::new(all.into_iter())
    }

    /// The entry function, if nothing but the start-up code calls it.
    pub fn runs_once(&self) -> Option<FuncId> {
        let entry = self.entry?;
        let calls_entry = |function: &Function| function.calls().any(|call| call.direct() == Some(entry));
        let is_called = self.functions.as_values_slice().par_iter().any(calls_entry);
        (!is_called && !self.functions[entry].is_addressed).then_some(entry)
    }

    pub fn uses_doubles(&self) -> bool {
        self.functions.as_values_slice().par_iter().any(|function| {
            let mut found = function.values.values().any(|info| info.class == Class::Double);
            for block in function.blocks.values() {
                block.for_each_operand(|operand| found |= matches!(operand, Operand::Double { .. }));
            }
            found
        })
    }
}
