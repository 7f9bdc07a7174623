//! Multiplication by a constant as shifts and at most one addition, where that is cheaper than `mul`.

use crate::ir::BinaryOp::{self, Add, Shl, Sub};
use crate::ir::Operand::{self, Int};

/// The last operation of `x * factor`. `emit` gives the results of those before it.
pub fn by_shifts(
    x: Operand,
    factor: i32,
    only_powers: bool,
    mut emit: impl FnMut(BinaryOp, Operand, Operand) -> Operand,
) -> Option<(BinaryOp, Operand, Operand)> {
    let exponent = |power: i32| (power.count_ones() == 1).then(|| power.trailing_zeros() as i32);
    if let Some(count) = exponent(factor) {
        return Some((Shl, x, Int(count)));
    } else if only_powers || factor == 0 {
        return None;
    }
    let mut shifted = |count| if count == 0 { x } else { emit(Shl, x, Int(count)) };
    let (low, lowest_bit) = (factor.trailing_zeros() as i32, factor & factor.wrapping_neg());
    if let Some(count) = exponent(factor.wrapping_neg()) {
        Some((Sub, Int(0), shifted(count)))
    } else if let Some(high) = exponent(factor.wrapping_sub(lowest_bit)) {
        Some((Add, shifted(high), shifted(low)))
    } else {
        exponent(factor.wrapping_add(lowest_bit)).map(|high| (Sub, shifted(high), shifted(low)))
    }
}
