//! The classes that each operator takes and gives, and what it makes of constants.

use super::{BinaryOp, Class, Operand, UnaryOp};
use crate::hir::{bits, float};

/// Of the operand, and of the result.
pub fn unary_classes(op: UnaryOp) -> (Class, Class) {
    use UnaryOp::*;
    match op {
        Neg | Odd | AddressBits | BitsAddress => (Class::Int, Class::Int),
        FloatNeg => (Class::Float, Class::Float),
        ToFloat | BitsFloat => (Class::Int, Class::Float),
        ToInt | FloatBits => (Class::Float, Class::Int),
        DoubleNeg => (Class::Double, Class::Double),
        ToDouble => (Class::Int, Class::Double),
        DoubleToInt => (Class::Double, Class::Int),
        Widen => (Class::Float, Class::Double),
        Narrow => (Class::Double, Class::Float),
    }
}

/// Of both operands, and of the result.
pub fn binary_classes(op: BinaryOp) -> (Class, Class) {
    use BinaryOp::*;
    match op {
        FloatAdd | FloatSub | FloatMul | FloatDiv => (Class::Float, Class::Float),
        DoubleAdd | DoubleSub | DoubleMul | DoubleDiv => (Class::Double, Class::Double),
        CompareFloat(_) => (Class::Float, Class::Int),
        CompareDouble(_) => (Class::Double, Class::Int),
        _ => (Class::Int, Class::Int),
    }
}

fn word(bits: i32, class: Class) -> Operand {
    if class == Class::Float { Operand::Float(bits) } else { Operand::Int(bits) }
}

/// `None` unless the operand is a number.
pub fn unary(op: UnaryOp, operand: Operand) -> Option<Operand> {
    Some(match op {
        UnaryOp::DoubleNeg => Operand::double(-operand.as_double()?),
        UnaryOp::ToDouble => Operand::double(operand.bits()?.into()),
        UnaryOp::DoubleToInt => Operand::Int(operand.as_double()? as i32),
        UnaryOp::Widen => Operand::double(float(operand.bits()?).into()),
        UnaryOp::Narrow => Operand::Float(bits(operand.as_double()? as f32)),
        _ => word(op.apply(operand.bits()?), unary_classes(op).1),
    })
}

/// `None` unless both operands are numbers, and for an integer division by zero.
pub fn binary(op: BinaryOp, left: Operand, right: Operand) -> Option<Operand> {
    let (Some(left), Some(right)) = (left.as_double(), right.as_double()) else {
        return Some(word(op.apply(left.bits()?, right.bits()?)?, binary_classes(op).1));
    };
    Some(match op {
        BinaryOp::DoubleAdd => Operand::double(left + right),
        BinaryOp::DoubleSub => Operand::double(left - right),
        BinaryOp::DoubleMul => Operand::double(left * right),
        BinaryOp::DoubleDiv => Operand::double(left / right),
        BinaryOp::CompareDouble(relation) => Operand::Int(relation.holds(left, right).into()),
        _ => unreachable!("{op:?} takes no doubles"),
    })
}
