//! Strength reduction of multiplication: by a constant, as shifts and at most one addition.

use crate::ir::BinaryOp::{self, Add, Shl, Sub};
use crate::ir::Operand::{self, Int};

/// `n` for a number that is 2 to the `n`.
fn exponent(power: i32) -> Option<i32> {
    (power.count_ones() == 1).then(|| power.trailing_zeros() as i32)
}

/// The last operation of `x * factor`. `emit` gives the results of those before it.
pub fn by_shifts(
    x: Operand,
    factor: i32,
    only_powers: bool,
    mut emit: impl FnMut(BinaryOp, Operand, Operand) -> Operand,
) -> Option<(BinaryOp, Operand, Operand)> {
    // x * 8 = x << 3
    if let Some(count) = exponent(factor) {
        return Some((Shl, x, Int(count)));
    }
    if only_powers || factor == 0 {
        return None;
    }
    let mut shifted = |count| if count == 0 { x } else { emit(Shl, x, Int(count)) };
    // x * -8 = 0 - (x << 3)
    if let Some(count) = exponent(factor.wrapping_neg()) {
        return Some((Sub, Int(0), shifted(count)));
    }
    let low = factor.trailing_zeros() as i32;
    // x * 10 = (x << 3) + (x << 1)
    if let Some(high) = exponent(factor.wrapping_sub(1 << low)) {
        return Some((Add, shifted(high), shifted(low)));
    }
    // x * 14 = (x << 4) - (x << 1)
    let high = exponent(factor.wrapping_add(1 << low))?;
    Some((Sub, shifted(high), shifted(low)))
}
