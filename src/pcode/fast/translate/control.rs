//! Translates jumps, calls and returns, with loop inversion, and backpatches their targets.
//!
//! Paths that meet must agree on what the stack holds, so no note outlives its basic block.

use super::Translator;
use super::stack::Operand;
use crate::hir::{BinaryOp, Relation};
use crate::pcode::Mnemonic::Jpc;
use crate::pcode::fast::Kind::{self, *};
use crate::pcode::fast::{CallSite, Op, Pending};
use crate::pcode::shape::Returns;

/// The most operations, with the branch, in a loop's test that is copied. A longer one would gain little.
const LONGEST_TEST: usize = 4;

/// The operation that goes to `target` if `left relation right`.
///
/// It uses as few of the relations as it can, so that fewer superinstructions are needed.
fn branch(relation: Relation, left: i32, right: Operand, target: i32) -> Op {
    use Relation::*;
    let (kind, a, b) = match (relation, right) {
        // `a > b` is `b < a`.
        (Gt | Ge, Operand::Cell(right)) => (If(relation.mirrored()), right, left),
        (_, Operand::Cell(right)) => (If(relation), left, right),
        // `a < 10` is `a <= 9`.
        (Lt, Operand::Constant(constant)) if constant > i32::MIN => (IfConst(Le), left, constant - 1),
        (Ge, Operand::Constant(constant)) if constant > i32::MIN => (IfConst(Gt), left, constant - 1),
        (_, Operand::Constant(constant)) => (IfConst(relation), left, constant),
    };
    Op { kind, d: target, a, b }
}

/// The branch that is taken exactly when this one is not. `None` if it is no conditional branch.
fn inverted(Op { kind, d, a, b }: Op) -> Option<Op> {
    match kind {
        If(relation) => Some(branch(relation.negated(), a, Operand::Cell(b), d)),
        IfConst(relation) => Some(branch(relation.negated(), a, Operand::Constant(b), d)),
        _ => None,
    }
}

impl Translator<'_> {
    /// For an instruction that a jump, a call or a return leads to.
    pub(super) fn start_block(&mut self) {
        self.settle_all();
        self.block_start = self.out.ops.len();
        self.starts[self.address] = self.block_start;
    }

    /// Turns each target from a P-code address into the index of an operation.
    pub(super) fn backpatch(&mut self) {
        for &index in &self.unresolved {
            let op = &mut self.out.ops[index];
            op.d = self.starts[op.d as usize] as i32;
        }
    }

    fn emit_jump(&mut self, kind: Kind, target: i32, a: i32, b: i32) {
        self.unresolved.push(self.out.ops.len());
        self.emit(kind, target, a, b);
        self.block_start = self.out.ops.len();
    }

    pub(super) fn jump_if_zero(&mut self, target: i32) {
        let condition = self.in_cell(0);
        self.branch_out(1, branch(Relation::Eq, condition, Operand::Constant(0), target));
    }

    /// Whether the next instruction is a `jpc` that only the current one leads to.
    pub(super) fn only_feeds_branch(&self) -> bool {
        let next = self.address + 1;
        self.code.instructions[next].mnemonic == Jpc && !self.shape.is_target[next]
    }

    /// `opr <; jpc 9` becomes the one operation `if a >= b goto 9`.
    pub(super) fn compare_and_branch(&mut self, relation: Relation) {
        let (BinaryOp::Compare(relation), left, right) = self.operands(BinaryOp::Compare(relation)) else {
            unreachable!("a mirrored comparison is a comparison")
        };
        self.address += 1;
        let target = self.code.instructions[self.address].operand;
        self.branch_out(2, branch(relation.negated(), left, right, target));
    }

    /// Ends the block with a branch on the top `operands` cells.
    fn branch_out(&mut self, operands: i32, mut branch: Op) {
        let depth_after = self.depth - operands;
        branch.a = self.saved_from_settling(branch.a, depth_after);
        if matches!(branch.kind, If(_)) {
            branch.b = self.saved_from_settling(branch.b, depth_after);
        }
        self.pop(self.depth - depth_after);
        self.settle_all();
        self.emit_jump(branch.kind, branch.d, branch.a, branch.b);
    }

    /// `cell`, or a copy of it above the top if settling the notes below `depth` would overwrite it.
    fn saved_from_settling(&mut self, cell: i32, depth: i32) -> i32 {
        let is_overwritten = cell < depth && self.pending.iter().any(|&(noted, _)| noted == cell);
        if !is_overwritten {
            return cell;
        }
        let spare = self.depth;
        self.depth += 1;
        self.write(spare, Pending::cell(cell));
        spare
    }

    /// Loop inversion: a jump back to a short test gets its own copy of it, which saves one operation in every round.
    ///
    /// ```text
    /// top:  if i >= n goto end          top:  if i >= n goto end
    /// body: ...                   =>    body: ...
    ///       goto top                          if i < n goto body
    /// end:                              end:
    /// ```
    pub(super) fn jump(&mut self, target: i32) {
        self.settle_all();
        if (target as usize) < self.address {
            let top = self.starts[target as usize];
            if let Some(exit) = self.first_jump_from(top)
                && let Some(stay) = inverted(self.out.ops[exit])
            {
                self.out.ops.extend_from_within(top..exit);
                self.out.handovers.extend_from_within(top..exit);
                let body = exit as i32 + 1;
                self.emit(stay.kind, body, stay.a, stay.b);
                return self.go_to(self.out.ops[exit].d);
            }
        }
        self.go_to(target);
    }

    fn go_to(&mut self, target: i32) {
        if target as usize != self.address + 1 {
            self.emit_jump(Jump, target, 0, 0);
        }
    }

    /// The first jump or call from operation `start` on, if it comes soon and before any return.
    fn first_jump_from(&self, start: usize) -> Option<usize> {
        for index in (start..self.out.ops.len()).take(LONGEST_TEST) {
            if self.unresolved.binary_search(&index).is_ok() {
                return Some(index);
            }
            if matches!(self.out.ops[index].kind, Return | ReturnValue | ReturnCells) {
                return None;
            }
        }
        None
    }

    pub(super) fn call(&mut self, links_out: i32, target: i32) {
        self.settle_all();
        let site = self.out.calls.len() as i32;
        self.unresolved.push(self.out.ops.len());
        self.emit_fallible(Call, target, site, 0);
        self.block_start = self.out.ops.len();

        let callee = self.shape.procedures[&(target as usize)];
        let arguments = callee.returns.map_or(0, |returns| returns.arguments);
        self.out.calls.push(CallSite {
            links_out: if self.is_outermost(links_out) { None } else { Some(links_out as u8) },
            return_address: self.address as i32 + 1,
            caller_frame: self.own_cell(0),
            caller_limit: self.own_cell(self.procedure.variables),
            callee_frame: self.depth,
            callee_limit: self.depth + callee.variables,
            callee_base: self.depth - callee.below,
            result: self.depth - arguments,
            room: self.depth + callee.above,
        });
    }

    /// For the `int` that makes a frame. `Call` has done that for all but the outermost.
    pub(super) fn enter(&mut self) {
        if self.procedure.level == 0 {
            self.emit_fallible(Start, 0, self.procedure.above, 0);
        }
    }

    pub(super) fn leave(&mut self, Returns { results, .. }: Returns) {
        if results > 1 {
            self.settle_all();
            self.emit_fallible(ReturnCells, results, self.depth - results, 0);
        } else if results == 1 {
            let value = self.in_cell(0);
            self.emit_fallible(ReturnValue, 0, value, 0);
        } else {
            self.emit_fallible(Return, 0, 0, 0);
        }
        self.pending.clear();
    }
}
