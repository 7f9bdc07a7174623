//! Translates stack code to operations on cells, by running it on a stack of descriptions.
//!
//! A push only notes what the cell would hold. An operation is written when a result has to be computed, and a
//! note is made real when a jump, a call or a store would otherwise make it wrong.

use super::shape::{Procedure, Shape, return_of};
use super::{Handover, Kind, OUTERMOST, Op, Pending, ReturnPoint, Translation};
use crate::hir::{BinaryOp, Relation};
use crate::pcode::Mnemonic::*;
use crate::pcode::operations::Operation;
use crate::pcode::{Code, Instruction};

const MOST_PENDING: usize = 8;

impl Pending {
    fn constant(constant: i32) -> Pending {
        Pending { cell: None, constant, adds_frame: false }
    }

    fn cell(cell: i32) -> Pending {
        Pending { cell: Some(cell), constant: 0, adds_frame: false }
    }

    fn as_constant(self) -> Option<i32> {
        (self.cell.is_none() && !self.adds_frame).then_some(self.constant)
    }
}

impl Procedure {
    fn entry(self) -> Op {
        Op { kind: Kind::Enter, d: self.variables, a: self.above, b: self.below }
    }
}

struct Translator<'a> {
    code: &'a Code,
    shape: &'a Shape,
    out: Translation,
    /// The first operation of each instruction that something leads to.
    starts: Vec<usize>,
    /// The jumps and calls, whose `d` is still a P-code address.
    unresolved: Vec<usize>,
    /// The first operation since the last place that control can come to or leave from.
    block_start: usize,
    procedure: Procedure,
    address: usize,
    depth: i32,
    /// By ascending cell. A cell refers only to variables, to itself, or to a cell below it.
    pending: Vec<(i32, Pending)>,
}

pub fn translate(code: &Code, shape: &Shape) -> Translation {
    let count = code.instructions.len();
    let out = Translation { ops: Vec::new(), handovers: Vec::new(), returns: vec![None; count + 1] };
    let (unresolved, pending, procedure) = Default::default();
    let mut translator = Translator {
        code,
        shape,
        out,
        starts: vec![0; count],
        unresolved,
        block_start: 0,
        procedure,
        address: 0,
        depth: 0,
        pending,
    };
    while translator.address < count {
        let address = translator.address;
        let Some((procedure, depth)) = shape.states[address] else {
            translator.address += 1;
            continue;
        };
        if shape.is_target[address] {
            translator.settle(|_, _| true);
            (translator.starts[address], translator.block_start) = (translator.out.ops.len(), translator.out.ops.len());
        }
        (translator.procedure, translator.depth) = (shape.procedures[&procedure], depth);
        translator.instruction(code.instructions[address]);
        translator.address += 1;
    }
    let Translator { mut out, starts, unresolved, .. } = translator;
    unresolved.into_iter().for_each(|index| out.ops[index].d = starts[out.ops[index].d as usize] as i32);
    out
}

/// The branch on `left relation right`, with its operands in the order that the kind needs.
fn branch(relation: Relation, left: i32, right: Result<i32, i32>) -> (Kind, i32, i32) {
    use {Kind::*, Relation::*};
    match (relation, right) {
        (Gt | Ge, Ok(right)) => branch(relation.mirrored(), right, Ok(left)),
        (_, Ok(right)) => ([IfEq, IfNe, IfLt, IfLe][relation as usize], left, right),
        (_, Err(constant)) => {
            ([IfEqConst, IfNeConst, IfLtConst, IfLeConst, IfGtConst, IfGeConst][relation as usize], left, constant)
        }
    }
}

/// The branch that is taken exactly when this one is not.
fn inverted(op: Op) -> Option<Op> {
    use Kind::*;
    let swapped = Op { a: op.b, b: op.a, ..op };
    let pairs = [(IfEq, IfNe), (IfLt, IfLe), (IfEqConst, IfNeConst), (IfLtConst, IfGeConst), (IfGtConst, IfLeConst)];
    let (_, kind) =
        pairs.into_iter().flat_map(|(one, other)| [(one, other), (other, one)]).find(|&(own, _)| own == op.kind)?;
    Some(Op { kind, ..if matches!(kind, IfLt | IfLe) { swapped } else { op } })
}

impl Translator<'_> {
    fn emit(&mut self, kind: Kind, d: i32, a: i32, b: i32) {
        self.out.ops.push(Op { kind, d, a, b });
        self.out.handovers.push(Handover::default());
    }

    /// For an operation that may give up. The stack must still be described as it was before the instruction.
    fn emit_fallible(&mut self, kind: Kind, d: i32, a: i32, b: i32) {
        self.out.ops.push(Op { kind, d, a, b });
        self.out.handovers.push(Handover {
            address: self.address,
            depth: self.depth,
            pending: self.pending[..].into(),
        });
    }

    fn emit_jump(&mut self, kind: Kind, target: i32, a: i32, b: i32) {
        self.unresolved.push(self.out.ops.len());
        self.emit(kind, target, a, b);
        self.block_start = self.out.ops.len();
    }

    fn write(&mut self, to: i32, value: Pending) {
        match value {
            _ if value == Pending::cell(to) => {}
            Pending { cell: None, constant, adds_frame } => {
                self.emit(if adds_frame { Kind::Address } else { Kind::Const }, to, 0, constant)
            }
            Pending { cell: Some(cell), constant, adds_frame } => {
                self.emit(if adds_frame { Kind::AddAddress } else { Kind::AddConst }, to, cell, constant)
            }
        }
    }

    /// Makes the chosen notes real. One that refers to a cell which is about to be written has to go too.
    fn settle(&mut self, chosen: impl Fn(i32, Pending) -> bool) {
        let Some(lowest) = self.pending.iter().position(|&(cell, value)| chosen(cell, value)) else { return };
        let overwritten: Vec<i32> =
            self.pending.iter().filter(|&&(cell, value)| chosen(cell, value)).map(|&(cell, _)| cell).collect();
        for index in (lowest..self.pending.len()).rev() {
            let (cell, value) = self.pending[index];
            if overwritten.contains(&cell) || value.cell.is_some_and(|source| overwritten.contains(&source)) {
                self.pending.remove(index);
                self.write(cell, value);
            }
        }
    }

    /// What is `below` cells under the top.
    fn peek(&self, below: i32) -> Pending {
        let cell = self.depth - 1 - below;
        self.pending.iter().find(|(own, _)| *own == cell).map_or(Pending::cell(cell), |&(_, value)| value)
    }

    /// A cell that holds the same.
    fn in_cell(&mut self, below: i32) -> i32 {
        let own = self.depth - 1 - below;
        match self.peek(below) {
            Pending { cell: Some(cell), constant: 0, adds_frame: false } => cell,
            _ => {
                self.settle(|cell, _| cell == own);
                own
            }
        }
    }

    /// Cells for the top two, or for the top a constant if that is allowed.
    fn operands(&mut self, takes_constant: impl Fn(i32) -> bool) -> (i32, Result<i32, i32>) {
        // Settling the lower one can settle the upper one, so that is looked at afterwards.
        let left = self.in_cell(1);
        (
            left,
            self.peek(0)
                .as_constant()
                .filter(|&constant| takes_constant(constant))
                .map_or_else(|| Ok(self.in_cell(0)), Err),
        )
    }

    fn pop(&mut self, count: i32) {
        self.depth -= count;
        self.pending.retain(|&(cell, _)| cell < self.depth);
    }

    fn push(&mut self, value: Pending) {
        if value != Pending::cell(self.depth) {
            self.pending.push((self.depth, value));
        }
        self.depth += 1;
        if self.pending.len() > MOST_PENDING {
            self.settle(|_, _| true);
        }
    }

    /// The operation that has just computed `cell`, if its result may go somewhere else instead.
    fn producer(&mut self, cell: i32) -> Option<&mut Op> {
        use Kind::*;
        let is_needed = self.pending.iter().any(|(_, value)| value.cell == Some(cell));
        let last = self.out.ops[self.block_start..]
            .last_mut()
            .filter(|op| op.d == cell && cell >= self.depth && !is_needed)?;
        (!matches!(last.kind, StoreGlobal | Store | StoreConst | StoreLocal | Check | Plain | Enter)).then_some(last)
    }

    fn instruction(&mut self, instruction @ Instruction { mnemonic, level, operand }: Instruction) {
        let (depth, is_global) = (self.depth, level == self.procedure.level);
        match (mnemonic, Operation::numbered(operand)) {
            (Lit, _) => self.push(Pending::constant(operand)),
            (Lda, _) if is_global => self.push(Pending::constant(operand)),
            (Lda, _) if level == 0 => self.push(Pending { cell: None, constant: operand, adds_frame: true }),
            (Lda, _) => self.emit_fallible(Kind::OuterAddress, depth, level, operand),
            (Lod, _) if level == 0 => self.push(Pending::cell(operand)),
            (Lod, _) if is_global => self.emit(Kind::LoadGlobal, depth, operand, 0),
            (Lod, _) => {
                self.emit_fallible(Kind::OuterAddress, depth, level, operand);
                self.emit_fallible(Kind::Load, depth, depth, 0);
            }
            (Sto, _) => self.store_variable(level, operand),
            (Ldi, _) => {
                let (kinds, base, offset) = self.address_operand(0);
                self.emit_fallible(kinds[0], depth - 1, base, offset);
                self.pop(1);
            }
            (Sti, _) => self.store_indirect(),
            (Dup, _) => self.push(self.peek(0)),
            (Chk, _) => {
                let index = self.in_cell(0);
                self.emit_fallible(Kind::Check, index, level, operand);
            }
            (Int, _) if depth == 0 => {
                let Op { kind, d, a, b } = self.procedure.entry();
                self.emit_fallible(kind, d, a, b);
            }
            (Int, _) if operand <= 0 => self.pop(-operand),
            (Jmp, _) => self.jump(operand),
            (Jpc, _) => {
                let condition = self.in_cell(0);
                self.branch_out(1, (Kind::IfEqConst, condition, 0), operand);
            }
            (Cal, _) => self.call(level, operand),
            (Opr, Some(Operation::Unary(op))) => {
                let source = self.in_cell(0);
                self.pop(1);
                self.emit(Kind::Unary(op), depth - 1, source, 0);
            }
            (Opr, Some(Operation::Binary(op))) => self.binary(op),
            _ => match return_of(instruction) {
                Some((arguments, gives_value)) => {
                    let value = if gives_value { self.in_cell(0) } else { 0 };
                    self.emit_fallible(if gives_value { Kind::ReturnValue } else { Kind::Return }, 0, value, arguments);
                    self.pending.clear();
                }
                None => {
                    self.settle(|_, _| true);
                    self.emit_fallible(Kind::Plain, 0, 0, 0);
                }
            },
        }
    }

    /// The load and the store that suit the address `below` cells under the top, with their base and offset.
    fn address_operand(&mut self, below: i32) -> ([Kind; 2], i32, i32) {
        match self.peek(below) {
            Pending { cell: Some(cell), constant, adds_frame: true } => {
                ([Kind::LoadLocal, Kind::StoreLocal], cell, constant)
            }
            Pending { cell: Some(cell), constant, .. } => ([Kind::Load, Kind::Store], cell, constant),
            _ => ([Kind::Load, Kind::Store], self.in_cell(below), 0),
        }
    }

    /// Before a store to anywhere, what refers to a variable has to read it. The top `spared` cells are the store's own.
    fn settle_variables(&mut self, spared: i32) {
        let (variables, limit) = (self.procedure.variables, self.depth - spared);
        self.settle(|cell, value| cell < limit && value.cell.is_some_and(|source| source < variables));
    }

    fn store_indirect(&mut self) {
        self.settle_variables(2);
        let (kinds, base, offset) = self.address_operand(1);
        match self.peek(0).as_constant() {
            Some(constant) if kinds[1] == Kind::Store => self.emit_fallible(Kind::StoreConst, constant, base, offset),
            _ => {
                let value = self.in_cell(0);
                self.emit_fallible(kinds[1], value, base, offset);
            }
        }
        self.pop(2);
    }

    fn store_variable(&mut self, level: i32, variable: i32) {
        let top = self.depth - 1;
        if level == 0 {
            self.settle(|cell, value| cell < top && value.cell == Some(variable));
            let value = self.peek(0);
            self.pop(1);
            match self.producer(top).filter(|_| value == Pending::cell(top)) {
                Some(producer) => producer.d = variable,
                None => self.write(variable, value),
            }
            return;
        }
        self.settle_variables(1);
        let value = self.in_cell(0);
        if level == self.procedure.level {
            self.emit(Kind::StoreGlobal, value, variable, 0);
        } else {
            self.emit_fallible(Kind::OuterAddress, top + 1, level, variable);
            self.emit_fallible(Kind::Store, value, top + 1, 0);
        }
        self.pop(1);
    }

    fn binary(&mut self, op: BinaryOp) {
        let (left, right, result) = (self.peek(1), self.peek(0), self.depth - 2);
        match (op, right.as_constant()) {
            (BinaryOp::Add, _) if !(left.adds_frame && right.adds_frame) => return self.add(left, right),
            (BinaryOp::Sub, Some(constant)) => return self.add(left, Pending::constant(constant.wrapping_neg())),
            _ => {}
        }
        let next = self.code.instructions[self.address + 1];
        if let (BinaryOp::Compare(relation), Jpc, false) = (op, next.mnemonic, self.shape.is_target[self.address + 1]) {
            let (left, right) = self.operands(|_| true);
            self.address += 1;
            return self.branch_out(2, branch(relation.negated(), left, right), next.operand);
        }
        let (left, right) =
            self.operands(|constant| op == BinaryOp::Mul || op.is_division() && !matches!(constant, 0 | -1));
        match (op, right) {
            (BinaryOp::Mul, Err(constant)) => self.emit(Kind::MulConst, result, left, constant),
            (BinaryOp::Div, Err(constant)) => self.emit(Kind::DivConst, result, left, constant),
            (_, Err(constant)) => self.emit(Kind::RemConst, result, left, constant),
            (BinaryOp::Sub, Ok(right)) => self.emit(Kind::Sub, result, left, right),
            (BinaryOp::Mul, Ok(right)) => self.emit(Kind::Mul, result, left, right),
            (_, Ok(right)) => self.emit_fallible(Kind::Binary(op), result, left, right),
        }
        self.pop(2);
    }

    /// Constants stay in the note, where a load or a store can take them up.
    fn add(&mut self, left: Pending, right: Pending) {
        self.pop(2);
        let result = self.depth;
        let cell = match (left.cell, right.cell) {
            (Some(left), Some(right)) => {
                self.emit(Kind::Add, result, left, right);
                Some(result)
            }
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
            adds_frame: left.adds_frame || right.adds_frame,
        });
    }

    /// A branch on the top `operands` cells.
    fn branch_out(&mut self, operands: i32, (kind, a, b): (Kind, i32, i32), target: i32) {
        // Settling what is below could overwrite a cell that an operand stands for, so such an operand goes first.
        let limit = self.depth - operands;
        let [a, b] = [(a, true), (b, matches!(kind, Kind::IfEq | Kind::IfNe | Kind::IfLt | Kind::IfLe))].map(
            |(cell, is_cell)| {
                let is_overwritten = is_cell && self.pending.iter().any(|&(own, _)| own == cell && own < limit);
                if is_overwritten {
                    let spare = self.depth;
                    self.depth += 1;
                    self.write(spare, Pending::cell(cell));
                    return spare;
                }
                cell
            },
        );
        self.pop(self.depth - limit);
        self.settle(|_, _| true);
        self.emit_jump(kind, target, a, b);
    }

    /// A jump back to a short test gets its own copy of the test, which saves one operation in every round.
    fn jump(&mut self, target: i32) {
        const LONGEST_TEST: usize = 4;
        self.settle(|_, _| true);
        let start = if (target as usize) < self.address { self.starts[target as usize] } else { self.out.ops.len() };
        let is_control = |index: &usize| {
            self.unresolved.binary_search(index).is_ok()
                || matches!(self.out.ops[*index].kind, Kind::Return | Kind::ReturnValue)
        };
        let end = (start..self.out.ops.len()).take(LONGEST_TEST).find(is_control);
        let Some((end, stay)) = end
            .filter(|end| self.unresolved.binary_search(end).is_ok())
            .and_then(|end| Some((end, inverted(self.out.ops[end])?)))
        else {
            return self.emit_jump(Kind::Jump, target, 0, 0);
        };
        self.out.ops.extend_from_within(start..end);
        self.out.handovers.extend_from_within(start..end);
        self.emit(stay.kind, end as i32 + 1, stay.a, stay.b);
        self.emit_jump(Kind::Jump, stay.d, 0, 0);
    }

    fn call(&mut self, level: i32, target: i32) {
        self.settle(|_, _| true);
        let links_out = if level == self.procedure.level { OUTERMOST } else { level as u8 };
        self.unresolved.push(self.out.ops.len());
        self.emit_fallible(Kind::Call { links_out }, target, self.depth, self.address as i32 + 1);
        self.block_start = self.out.ops.len();
        if self.shape.procedures[&(target as usize)].returns.is_some() {
            self.out.returns[self.address + 1] = Some(ReturnPoint {
                resume: self.out.ops.len() as u32,
                depth: self.depth as u32,
                entry: self.procedure.entry(),
            });
        }
    }
}
