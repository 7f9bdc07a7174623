//! Constant folding and algebraic simplification: the identities that value numbering applies.
//!
//! All hold for wrapping arithmetic. Of floats, only what is exact is rewritten.

use crate::hir::{bits, float};
use crate::ir::BinaryOp::{self, *};
use crate::ir::Operand::{self, Float, Int};
use crate::ir::{Relation, fold};

const ONE: i32 = 1.0_f32.to_bits() as i32;
const TWO: i32 = 2.0_f32.to_bits() as i32;

pub type Expression = (BinaryOp, Operand, Operand);

pub enum Rewrite {
    Operand(Operand),
    /// A simpler expression, to which the identities can be applied again.
    Expression(BinaryOp, Operand, Operand),
}

fn is(operand: Operand) -> Option<Rewrite> {
    Some(Rewrite::Operand(operand))
}

fn becomes(op: BinaryOp, left: Operand, right: Operand) -> Option<Rewrite> {
    Some(Rewrite::Expression(op, left, right))
}

/// One step towards the simplest form of an expression. `definition` tells how an operand was computed.
///
/// In that form a constant stands on the right, `x - 1` is `x + -1`, and `x << 3` is `x * 8`.
pub fn rewrite((op, left, right): Expression, definition: impl Fn(Operand) -> Option<Expression>) -> Option<Rewrite> {
    if let Some(constant) = fold::binary(op, left, right) {
        return is(constant);
    }
    // Operands are ordered, with constants last, so that `a + b` and `b + a` come out the same.
    if left > right
        && let Some(mirrored) = op.mirrored()
    {
        return becomes(mirrored, right, left);
    }
    by_operands(op, left, right).or_else(|| by_definitions(op, left, definition(left), right, definition(right)))
}

fn by_operands(op: BinaryOp, x: Operand, right: Operand) -> Option<Rewrite> {
    match (op, right) {
        (Add | Sub | Or | Xor | Shl | Shr | ShrUnsigned, Int(0)) | (Mul | Div, Int(1)) | (And, Int(-1)) => is(x),
        (Mul | And, Int(0)) | (Rem, Int(1 | -1)) => is(Int(0)),
        (Mul | Div, Int(-1)) => becomes(Sub, Int(0), x),
        (Sub, Int(constant)) => becomes(Add, x, Int(constant.wrapping_neg())),
        (Shl, Int(count)) => becomes(Mul, x, Int(1_i32.wrapping_shl(count as u32))),
        (DivUnsigned, Int(power)) if power.count_ones() == 1 => {
            becomes(ShrUnsigned, x, Int(power.trailing_zeros() as i32))
        }
        (RemUnsigned, Int(power)) if power.count_ones() == 1 => becomes(And, x, Int(power.wrapping_sub(1))),
        // A remainder has the sign of the dividend, whatever the divisor's is.
        (Rem, Int(divisor)) if divisor < 0 && divisor != i32::MIN => becomes(Rem, x, Int(-divisor)),
        (FloatMul | FloatDiv, Float(ONE)) => is(x),
        (FloatMul, Float(TWO)) => becomes(FloatAdd, x, x),
        (FloatDiv, Float(power)) if has_exact_reciprocal(power) => {
            becomes(FloatMul, x, Float(bits(1.0 / float(power))))
        }
        _ if x != right => None,
        // What is left has the form `x op x`.
        (Sub | Xor, _) => is(Int(0)),
        (And | Or, _) => is(x),
        (Add, _) => becomes(Mul, x, Int(2)),
        (Compare(relation) | CompareUnsigned(relation), _) => is(Int(relation.holds(0, 0).into())),
        _ => None,
    }
}

/// Whether a float is a power of two, or the negative of one, and its reciprocal is one too.
fn has_exact_reciprocal(power: i32) -> bool {
    const FRACTION: i32 = (1 << 23) - 1;
    power & FRACTION == 0 && float(power).is_normal() && (1.0 / float(power)).is_normal()
}

fn by_definitions(
    op: BinaryOp,
    left: Operand,
    left_is: Option<Expression>,
    right: Operand,
    right_is: Option<Expression>,
) -> Option<Rewrite> {
    match (op, left_is, right, right_is) {
        // (x * 3) * 9 takes four quick steps, and x * 27 a slow one.
        (Mul, Some((Mul, _, Int(first))), Int(second), _)
            if first.count_ones() == 2 && second.count_ones() == 2 && first.wrapping_mul(second).count_ones() > 2 =>
        {
            None
        }
        // (x + 1) + 2
        (Add | Mul | And | Or | Xor, Some((inner, x, Int(first))), Int(second), _) if inner == op => {
            becomes(op, x, Int(op.apply(first, second)?))
        }
        // (1 - x) + 2
        (Add, Some((Sub, Int(first), x)), Int(second), _) => becomes(Sub, Int(first.wrapping_add(second)), x),
        // (x / 2) / 3, and (x % 2) % 2
        (Div, Some((Div, x, Int(first @ 1..))), Int(second @ 1..), _) => {
            becomes(Div, x, Int(first.checked_mul(second)?))
        }
        (Rem, Some((Rem, _, first)), Int(_), _) if first == right => is(left),
        // (a - b) + b, b + (a - b), (a + b) - a, (a + b) - b, and a - (a - b)
        (Add, Some((Sub, a, b)), ..) if b == right => is(a),
        (Add, _, _, Some((Sub, a, b))) if b == left => is(a),
        (Sub, Some((Add, a, b)), ..) if a == right => is(b),
        (Sub, Some((Add, a, b)), ..) if b == right => is(a),
        (Sub, _, _, Some((Sub, a, b))) if a == left => is(b),
        // -x + y, y + -x, and y - -x
        (Add, Some((Sub, Int(0), x)), ..) => becomes(Sub, right, x),
        (Add, _, _, Some((Sub, Int(0), x))) => becomes(Sub, left, x),
        (Sub, _, _, Some((Sub, Int(0), x))) => becomes(Add, left, x),
        // x * 3 + x, and x + x * 3
        (Add, Some((Mul, x, Int(factor))), ..) if x == right => becomes(Mul, x, Int(factor.wrapping_add(1))),
        (Add, _, _, Some((Mul, x, Int(factor)))) if x == left => becomes(Mul, x, Int(factor.wrapping_add(1))),
        // (a < b) != 0, and (a < b) == 0
        (Compare(Relation::Ne), Some((inner, ..)), Int(0), _) if inner.is_comparison() => is(left),
        (Compare(Relation::Eq), Some((inner, a, b)), Int(0), _) if inner.is_comparison() => {
            becomes(inner.negated()?, a, b)
        }
        // a - b == 0
        (Compare(Relation::Eq | Relation::Ne), Some((Sub | Xor, a, b)), Int(0), _) => becomes(op, a, b),
        _ => None,
    }
}
