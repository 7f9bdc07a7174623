//! Derived induction variables: the values that change by the same amount in each round of a loop.
//!
//! Sums and invariant multiples of counters are counters too, so one sweep over a loop finds the first value and the
//! step of each. Both are computed in the preheader, where dead-code elimination removes those that nobody takes up.

use rustc_hash::FxHashMap;

use super::analysis::Origins;
use crate::ir::BinaryOp::{self, Add, Mul, Sub};
use crate::ir::{Function, Inst, Loop, Op, Operand, Value};

const ZERO: Operand = Operand::Int(0);

/// `first + offset` in the first round, and `step` more in each. The operands are available in the preheader.
/// Progressions that differ only in their offsets can share a counter.
#[derive(Clone, Copy)]
pub struct Progression {
    pub first: Operand,
    pub offset: i32,
    pub step: Operand,
}

/// Those of one loop, without its inner loops.
pub struct Progressions<'a> {
    origins: &'a Origins<'a>,
    of: &'a Loop,
    found: FxHashMap<Value, Progression>,
}

impl<'a> Progressions<'a> {
    pub fn find(function: &mut Function, origins: &'a Origins<'a>, of: &'a Loop) -> Progressions<'a> {
        let mut all = Progressions { origins, of, found: FxHashMap::default() };
        for counter in origins.counters(function, of) {
            all.found.insert(counter.current, Progression::starting_at(counter.first, counter.step, origins));
        }
        let mut in_preheader = FxHashMap::default();
        for block in origins.loops.own_blocks(of) {
            for index in 0..function.blocks[block].insts.len() {
                let Inst { result: Some(result), op: Op::Binary(op @ (Add | Sub | Mul), left, right), .. } =
                    function.blocks[block].insts[index]
                else {
                    continue;
                };
                let (Some(on_left), Some(on_right)) = (all.of(left), all.of(right)) else { continue };
                let compute = |op: BinaryOp, left: Operand, right: Operand| {
                    let (left, right) = if op != Sub && left > right { (right, left) } else { (left, right) };
                    let known = in_preheader.entry((op, left, right));
                    *known.or_insert_with(|| function.append(of.preheader, op, left, right))
                };
                if let Some(progression) = on_left.combine(op, on_right, compute) {
                    all.found.insert(result, progression);
                }
            }
        }
        all
    }

    /// What is invariant has a step of zero.
    pub fn of(&self, operand: Operand) -> Option<Progression> {
        if self.origins.is_invariant(operand, self.of) {
            return Some(Progression::starting_at(operand, ZERO, self.origins));
        }
        self.found.get(&operand.value()?).copied()
    }
}

impl Progression {
    fn starting_at(first: Operand, step: Operand, origins: &Origins) -> Progression {
        match (first, origins.definition(first)) {
            (Operand::Int(offset), _) => Progression { first: ZERO, offset, step },
            (_, Some((Add, first, Operand::Int(offset)))) => Progression { first, offset, step },
            _ => Progression { first, offset: 0, step },
        }
    }

    /// Computes its value in the first round.
    pub fn start(self, function: &mut Function, of: &Loop) -> Operand {
        function.append(of.preheader, Add, self.first, Operand::Int(self.offset))
    }

    /// `None` for a product of two that both change. `compute` does arithmetic in the preheader.
    fn combine(
        self,
        op: BinaryOp,
        other: Progression,
        mut compute: impl FnMut(BinaryOp, Operand, Operand) -> Operand,
    ) -> Option<Progression> {
        if op != Mul {
            let first = compute(op, self.first, other.first);
            let step = compute(op, self.step, other.step);
            return Some(Progression { first, offset: op.apply(self.offset, other.offset)?, step });
        }
        let (scaled, factor) = if other.step == ZERO { (self, other) } else { (other, self) };
        if factor.step != ZERO {
            return None;
        }
        let factor = compute(Add, factor.first, Operand::Int(factor.offset));
        // The offset can stay apart only if its product is a constant too.
        let (first, offset) = match factor {
            Operand::Int(factor) => (scaled.first, scaled.offset.wrapping_mul(factor)),
            _ => (compute(Add, scaled.first, Operand::Int(scaled.offset)), 0),
        };
        Some(Progression { first: compute(Mul, first, factor), offset, step: compute(Mul, scaled.step, factor) })
    }
}
