//! The identities that value numbering applies. All hold for wrapping arithmetic; none is used on floats.

use crate::ir::BinaryOp::{self, *};
use crate::ir::Operand::{self, Int};
use crate::ir::Relation;

pub type Expression = (BinaryOp, Operand, Operand);

pub enum Rewrite {
    Operand(Operand),
    /// A simpler expression, to which the identities can be applied again.
    Expression(BinaryOp, Operand, Operand),
}

/// One step towards the simplest form of an expression. `definition` tells how an operand was computed.
///
/// In that form a constant stands on the right, `x - 1` is `x + -1`, and `x << 3` is `x * 8`.
pub fn rewrite((op, left, right): Expression, definition: impl Fn(Operand) -> Option<Expression>) -> Option<Rewrite> {
    let is = |operand| Some(Rewrite::Operand(operand));
    let becomes = |op, left, right| Some(Rewrite::Expression(op, left, right));
    if let Some(bits) = left.bits().zip(right.bits()).and_then(|(left, right)| op.apply(left, right)) {
        return is(if op.gives_float() { Operand::Float(bits) } else { Int(bits) });
    }
    if let Some(mirrored) = op.mirrored().filter(|_| left > right) {
        return becomes(mirrored, right, left);
    }
    match (op, left, right) {
        (Add | Sub | Or | Xor | Shl | Shr | ShrUnsigned, _, Int(0)) | (Mul | Div, _, Int(1)) | (And, _, Int(-1)) => {
            return is(left);
        }
        (Mul | And, _, Int(0)) | (Rem, _, Int(1 | -1)) => return is(Int(0)),
        (Mul | Div, _, Int(-1)) => return becomes(Sub, Int(0), left),
        (Sub, _, Int(constant)) => return becomes(Add, left, Int(constant.wrapping_neg())),
        (Shl, _, Int(count)) => return becomes(Mul, left, Int(1_i32.wrapping_shl(count as u32))),
        (Rem, _, Int(divisor)) if divisor < 0 && divisor != i32::MIN => return becomes(Rem, left, Int(-divisor)),
        (Sub | Xor, ..) if left == right => return is(Int(0)),
        (And | Or, ..) if left == right => return is(left),
        (Add, ..) if left == right => return becomes(Mul, left, Int(2)),
        (Compare(relation) | CompareUnsigned(relation), ..) if left == right => {
            return is(Int(relation.holds(0, 0).into()));
        }
        _ => {}
    }
    match (op, definition(left), right, definition(right)) {
        (Add | Mul | And | Or | Xor, Some((inner, x, Int(first))), Int(second), _) if inner == op => {
            becomes(op, x, Int(op.apply(first, second)?))
        }
        (Add, Some((Sub, Int(first), x)), Int(second), _) => becomes(Sub, Int(first.wrapping_add(second)), x),
        (Div, Some((Div, x, Int(first @ 1..))), Int(second @ 1..), _) => {
            becomes(Div, x, Int(first.checked_mul(second)?))
        }
        (Rem, Some((Rem, _, first)), Int(_), _) if first == right => is(left),
        (Add, Some((Sub, a, b)), ..) if b == right => is(a),
        (Add, _, _, Some((Sub, a, b))) if b == left => is(a),
        (Sub, Some((Add, a, b)), ..) if a == right || b == right => is(if a == right { b } else { a }),
        (Sub, _, _, Some((Sub, a, b))) if a == left => is(b),
        (Add, Some((Sub, Int(0), x)), ..) => becomes(Sub, right, x),
        (Add | Sub, _, _, Some((Sub, Int(0), x))) => becomes(if op == Add { Sub } else { Add }, left, x),
        (Add, Some((Mul, x, Int(factor))), ..) if x == right => becomes(Mul, x, Int(factor.wrapping_add(1))),
        (Add, _, _, Some((Mul, x, Int(factor)))) if x == left => becomes(Mul, x, Int(factor.wrapping_add(1))),
        (Compare(Relation::Ne), Some((inner, ..)), Int(0), _) if inner.is_comparison() => is(left),
        (Compare(Relation::Eq), Some((inner, a, b)), Int(0), _) if inner.is_comparison() => {
            becomes(inner.negated()?, a, b)
        }
        (Compare(Relation::Eq | Relation::Ne), Some((Sub | Xor, a, b)), Int(0), _) => becomes(op, a, b),
        _ => None,
    }
}
