//! Translates stack code to operations on cells, by symbolic execution: it runs the code on a stack of descriptions.
//!
//! A push only notes what the cell would hold. An operation is written when a result has to be computed, and a
//! note is settled, or made real, when a jump, a call or a store would otherwise make it wrong.
//!
//! ```text
//! P-code   notes afterwards        operation
//! lod a    [a]
//! lit 1    [a, 1]
//! opr +    [a + 1]
//! sto b    []                      b = a + 1
//! ```
//!
//! [`stack`] keeps the notes, [`control`] translates jumps, calls and returns, [`pointers`] what came with format 2,
//! and this file the other instructions.

mod control;
mod pointers;
mod stack;

use super::{Handover, Kind, Op, Pending, Translation};
use crate::hir::BinaryOp;
use crate::pcode::Mnemonic::*;
use crate::pcode::operations::Operation;
use crate::pcode::shape::{Procedure, Shape, return_of};
use crate::pcode::typed::Typed;
use crate::pcode::{Code, Instruction};
use stack::Operand;

struct Translator<'a> {
    code: &'a Code,
    shape: &'a Shape,
    out: Translation,
    /// The first operation of each instruction that something leads to.
    starts: Vec<usize>,
    /// The jumps and calls whose `d` is still a P-code address, in ascending order.
    unresolved: Vec<usize>,
    /// The first operation of the current basic block.
    block_start: usize,
    procedure: Procedure,
    address: usize,
    /// The first cell above the stack. Like every cell here, it is counted from the procedure's base.
    depth: i32,
    /// The notes, by ascending cell. One refers only to a variable, to its own cell, or to a cell below it.
    pending: Vec<(i32, Pending)>,
}

/// The address `pointer + offset`, where `pointer` is a cell. A local one adds the address of the base.
struct Indirect {
    pointer: i32,
    offset: i32,
    is_local: bool,
}

pub fn translate(code: &Code, shape: &Shape) -> Translation {
    let count = code.instructions.len();
    let mut translator = Translator {
        code,
        shape,
        out: Translation::default(),
        starts: vec![0; count],
        unresolved: Vec::new(),
        block_start: 0,
        procedure: Procedure::default(),
        address: 0,
        depth: 0,
        pending: Vec::new(),
    };
    // Not a `for`: a comparison takes the `jpc` after it along.
    while translator.address < count {
        if let Some(state) = shape.states[translator.address] {
            if shape.is_target[translator.address] {
                translator.start_block();
            }
            translator.procedure = shape.procedures[&state.procedure];
            translator.depth = translator.own_cell(state.depth);
            translator.instruction(code.instructions[translator.address]);
        }
        translator.address += 1;
    }
    translator.backpatch();
    translator.out
}

impl Translator<'_> {
    /// P-code counts cells from the start of the frame, and operations count them from the base.
    fn own_cell(&self, cell: i32) -> i32 {
        self.procedure.below + cell
    }

    fn emit(&mut self, kind: Kind, d: i32, a: i32, b: i32) {
        self.out.ops.push(Op { kind, d, a, b });
        self.out.handovers.push(Handover::default());
    }

    /// For an operation that may give up. The stack must still be described as it was before the instruction.
    fn emit_fallible(&mut self, kind: Kind, d: i32, a: i32, b: i32) {
        self.out.ops.push(Op { kind, d, a, b });
        let pending = self.pending.as_slice().into();
        self.out.handovers.push(Handover {
            address: self.address,
            frame: self.own_cell(0),
            depth: self.depth,
            pending,
        });
    }

    fn instruction(&mut self, instruction: Instruction) {
        if let Some(returns) = return_of(instruction) {
            return self.leave(returns);
        }
        let Instruction { mnemonic, level, operand } = instruction;
        match mnemonic {
            Lit => self.push(Pending::constant(operand)),
            Lda => self.load_address(level, operand),
            Lod => self.load_variable(level, operand),
            Sto if level == 0 => self.store_own_variable(self.own_cell(operand)),
            Sto => self.store_outer_variable(level, operand),
            Ldi => self.load_indirect(),
            Sti => self.store_indirect(),
            Dup => self.push(self.peek(0)),
            Chk => {
                let index = self.in_cell(0);
                self.emit_fallible(Kind::Check, index, level, operand);
            }
            Int if self.depth == self.own_cell(0) => self.enter(),
            Int if operand <= 0 => self.pop(-operand),
            Jmp => self.jump(operand),
            Jpc => self.jump_if_zero(operand),
            Cal => self.call(level, operand),
            Lba if level == 0 || self.is_outermost(level) => self.load_byte_address(level, operand),
            Ldb if matches!(operand, 1..=4 | 8) => self.load_bytes(operand as u8, level == 1),
            Stb if matches!(operand, 1..=4 | 8) && level == 0 => self.store_bytes(operand as u8),
            Opt | Cvt => self.typed(Typed::of(instruction).expect("loading has checked it")),
            _ => match instruction.operation() {
                Some(Operation::Unary(op)) => {
                    let source = self.in_cell(0);
                    self.pop(1);
                    self.emit(Kind::Unary(op), self.depth, source, 0);
                }
                Some(Operation::Binary(op)) => self.binary(op),
                // Input, output and the rare instructions are left to the plain machine.
                _ => {
                    self.settle_all();
                    self.emit_fallible(Kind::Plain, 0, 0, 0);
                }
            },
        }
    }

    /// Whether that many static links lead to the outermost frame. It starts at 0, so its cells are their addresses.
    fn is_outermost(&self, links_out: i32) -> bool {
        links_out == self.procedure.level
    }

    fn load_address(&mut self, links_out: i32, variable: i32) {
        if self.is_outermost(links_out) {
            self.push(Pending::constant(variable));
        } else if links_out == 0 {
            self.push(Pending { cell: None, constant: self.own_cell(variable), adds_base: true });
        } else {
            self.outer_address(self.depth, links_out, variable);
        }
    }

    fn outer_address(&mut self, result: i32, links_out: i32, variable: i32) {
        self.emit_fallible(Kind::OuterAddress { links_out: links_out as u8 }, result, self.own_cell(0), variable);
    }

    fn load_variable(&mut self, links_out: i32, variable: i32) {
        let result = self.depth;
        if links_out == 0 {
            self.push(Pending::cell(self.own_cell(variable)));
        } else if self.is_outermost(links_out) {
            self.emit(Kind::LoadGlobal, result, variable, 0);
        } else {
            self.outer_address(result, links_out, variable);
            self.emit_fallible(Kind::Load, result, result, 0);
        }
    }

    fn store_own_variable(&mut self, variable: i32) {
        let top = self.depth - 1;
        // A note further down that refers to the variable means its old value.
        self.settle(|cell, value| cell < top && value.cell == Some(variable));
        let value = self.peek(0);
        self.pop(1);
        // `t = a * b; c = t` becomes `c = a * b`.
        if value == Pending::cell(top)
            && let Some(producer) = self.producer(top)
        {
            producer.d = variable;
        } else {
            self.write(variable, value);
        }
    }

    fn store_outer_variable(&mut self, links_out: i32, variable: i32) {
        self.settle_variables(1);
        let value = self.in_cell(0);
        if self.is_outermost(links_out) {
            self.emit(Kind::StoreGlobal, value, variable, 0);
        } else {
            let spare = self.depth;
            self.outer_address(spare, links_out, variable);
            self.emit_fallible(Kind::Store, value, spare, 0);
        }
        self.pop(1);
    }

    /// The address that is `below` cells under the top.
    fn indirect(&mut self, below: i32) -> Indirect {
        let address = self.peek(below);
        match address.cell {
            Some(pointer) => Indirect { pointer, offset: address.constant, is_local: address.adds_base },
            None => Indirect { pointer: self.in_cell(below), offset: 0, is_local: false },
        }
    }

    fn load_indirect(&mut self) {
        let Indirect { pointer, offset, is_local } = self.indirect(0);
        let kind = if is_local { Kind::LoadLocal } else { Kind::Load };
        self.emit_fallible(kind, self.depth - 1, pointer, offset);
        self.pop(1);
    }

    fn store_indirect(&mut self) {
        self.settle_variables(2);
        let Indirect { pointer, offset, is_local } = self.indirect(1);
        match self.peek(0).as_constant() {
            Some(constant) if !is_local => self.emit_fallible(Kind::StoreConst, constant, pointer, offset),
            _ => {
                let kind = if is_local { Kind::StoreLocal } else { Kind::Store };
                let value = self.in_cell(0);
                self.emit_fallible(kind, value, pointer, offset);
            }
        }
        self.pop(2);
    }

    fn binary(&mut self, op: BinaryOp) {
        let left = self.peek(1);
        let right = self.peek(0);
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant())
            && let Some(result) = op.apply(left, right)
        {
            self.pop(2);
            return self.push(Pending::constant(result));
        }
        match (op, right.as_constant()) {
            // A note can add the address of the base only once.
            (BinaryOp::Add, _) if !(left.adds_base && right.adds_base) => self.add(left, right),
            (BinaryOp::Sub, Some(constant)) => self.add(left, Pending::constant(constant.wrapping_neg())),
            (BinaryOp::Compare(relation), _) if self.only_feeds_branch() => self.compare_and_branch(relation),
            _ => self.compute(op),
        }
    }

    /// Writes an operation on the top two cells.
    fn compute(&mut self, op: BinaryOp) {
        let result = self.depth - 2;
        let (op, left, right) = self.operands(op);
        let (kind, right) = match right {
            Operand::Cell(cell) => (Kind::Binary(op), cell),
            Operand::Constant(constant) => (Kind::BinaryConst(op), constant),
        };
        if op.is_division() {
            self.emit_fallible(kind, result, left, right);
        } else {
            self.emit(kind, result, left, right);
        }
        self.pop(2);
    }

    /// Constants stay in the note, where a load or a store can take them up.
    fn add(&mut self, left: Pending, right: Pending) {
        self.pop(2);
        let result = self.depth;
        let cell = match (left.cell, right.cell) {
            (Some(left), Some(right)) => {
                self.emit(Kind::Binary(BinaryOp::Add), result, left, right);
                Some(result)
            }
            // `1 + a * b`: the product is above the new top, where the next push would overwrite it.
            (None, Some(upper)) if upper > result => {
                match self.producer(upper) {
                    Some(producer) => producer.d = result,
                    None => self.write(result, Pending::cell(upper)),
                }
                Some(result)
            }
            (left, right) => left.or(right),
        };
        self.push(Pending {
            cell,
            constant: left.constant.wrapping_add(right.constant),
            adds_base: left.adds_base || right.adds_base,
        });
    }

    /// The operation that has just computed `cell`, if its result may go somewhere else instead.
    fn producer(&mut self, cell: i32) -> Option<&mut Op> {
        use Kind::*;
        let is_still_needed = cell < self.depth || self.pending.iter().any(|(_, value)| value.cell == Some(cell));
        if is_still_needed {
            return None;
        }
        let last = self.out.ops[self.block_start..].last_mut()?;
        let d_is_result = !matches!(
            last.kind,
            StoreGlobal | Store | StoreConst | StoreLocal | StoreBytes(_) | Typed | Check | Plain | Start
        );
        if d_is_result && last.d == cell { Some(last) } else { None }
    }
}
