//! Interval arithmetic: a range of integers, and what each operator and each test makes of it.

use crate::ir::{BinaryOp, Relation};

const MIN: i64 = i32::MIN as i64;
const MAX: i64 = i32::MAX as i64;

/// Empty if `low > high`, which means that the place cannot be reached.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const FULL: Range = Range { low: MIN, high: MAX };
    pub const EMPTY: Range = Range { low: MAX, high: MIN };

    /// What may have wrapped could be anything.
    fn new(low: i64, high: i64) -> Range {
        if low < MIN || high > MAX { Range::FULL } else { Range { low, high } }
    }

    fn spanning(corners: [i64; 4]) -> Range {
        Range::new(corners.into_iter().fold(i64::MAX, i64::min), corners.into_iter().fold(i64::MIN, i64::max))
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn contains(self, value: i32) -> bool {
        (self.low..=self.high).contains(&value.into())
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> i64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn join(self, other: Range) -> Range {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Range { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    /// The part of this range that can stand on the left of `op other`.
    pub fn satisfying(self, op: BinaryOp, other: Range) -> Range {
        let (low, high) = match op {
            _ if other.is_empty() => return Range::EMPTY,
            BinaryOp::Compare(Relation::Eq) => (other.low, other.high),
            BinaryOp::Compare(Relation::Ne) if other.low == other.high => {
                // One value can be cut off only at an end.
                let low = if self.low == other.low { self.low + 1 } else { self.low };
                let high = if self.high == other.low { self.high - 1 } else { self.high };
                (low, high)
            }
            BinaryOp::Compare(Relation::Lt) => (MIN, other.high - 1),
            BinaryOp::Compare(Relation::Le) => (MIN, other.high),
            BinaryOp::Compare(Relation::Gt) => (other.low + 1, MAX),
            BinaryOp::Compare(Relation::Ge) => (other.low, MAX),
            BinaryOp::CompareUnsigned(Relation::Lt) if other.low >= 0 => (0, other.high - 1),
            BinaryOp::CompareUnsigned(relation) if self.low >= 0 && other.low >= 0 => {
                return self.satisfying(BinaryOp::Compare(relation), other);
            }
            _ => return self,
        };
        Range { low: self.low.max(low), high: self.high.min(high) }
    }

    /// The outcome of a comparison, if the ranges decide it.
    pub fn decide(op: BinaryOp, [left, right]: [Range; 2]) -> Option<bool> {
        if left.is_empty() || right.is_empty() {
            return None;
        }
        let negated = op.negated()?;
        if left.satisfying(op, right).is_empty() {
            Some(false)
        } else {
            left.satisfying(negated, right).is_empty().then_some(true)
        }
    }

    pub fn apply(op: BinaryOp, left: Range, right: Range) -> Range {
        use BinaryOp::*;
        // For an operator that is monotonic in each operand, the extremes lie at the corners.
        let corners = |apply: fn(i64, i64) -> i64| {
            Range::spanning([
                apply(left.low, right.low),
                apply(left.low, right.high),
                apply(left.high, right.low),
                apply(left.high, right.high),
            ])
        };
        let is_shift_count = right.low >= 0 && right.high < 32;
        match op {
            _ if left.is_empty() || right.is_empty() => Range::EMPTY,
            Add => Range::new(left.low + right.low, left.high + right.high),
            Sub => Range::new(left.low - right.high, left.high - right.low),
            Mul => corners(|a, b| a * b),
            MulHigh => corners(|a, b| (a * b) >> 32),
            Div if !right.contains(0) => corners(|a, b| a / b),
            // A program that divides by zero without a guard may get any value, so it may as well get one of these.
            Div if left.low >= 0 && right.low >= 0 => Range { low: 0, high: left.high },
            Rem | RemByPositive => {
                let largest = (right.magnitude() - 1).max(0);
                Range { low: left.low.clamp(-largest, 0), high: left.high.clamp(0, largest) }
            }
            And if left.low >= 0 && right.low >= 0 => Range { low: 0, high: left.high.min(right.high) },
            And if left.low >= 0 => Range { low: 0, high: left.high },
            And if right.low >= 0 => Range { low: 0, high: right.high },
            // No bit is set above the highest that either can have.
            Or | Xor if left.low >= 0 && right.low >= 0 => {
                Range { low: 0, high: (left.high.max(right.high) as u64 + 1).next_power_of_two() as i64 - 1 }
            }
            Shr if is_shift_count => corners(|a, b| a >> b),
            ShrUnsigned if is_shift_count && left.low >= 0 => corners(|a, b| a >> b),
            ShrUnsigned if is_shift_count && right.low > 0 => Range { low: 0, high: i64::from(u32::MAX) >> right.low },
            _ if op.is_comparison() => Range { low: 0, high: 1 },
            _ => Range::FULL,
        }
    }
}
