//! Arithmetic on the bits of a number of any type. The compiler folds constants with it, and the P-code machine runs
//! it.

use super::{Integer, Operator, Type, bits, float};

/// A type that has arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Integer(Integer),
    Float,
    Double,
}

impl Number {
    pub fn negate(self, value: i64) -> i64 {
        match self {
            Number::Integer(integer) => integer.wrap(value.wrapping_neg()),
            Number::Float => bits(-float(value as i32)).into(),
            Number::Double => double_bits(-double(value)),
        }
    }

    pub fn convert(self, value: i64, to: Number) -> i64 {
        let real = match (self, to) {
            (Number::Integer(_), Number::Integer(to)) => return to.wrap(value),
            // An integer goes straight to a float, since rounding it to a double first could round it twice.
            (Number::Integer(from), Number::Float) => return bits(exact(value, from) as f32).into(),
            (Number::Integer(from), Number::Double) => exact(value, from) as f64,
            (Number::Float, _) => float(value as i32).into(),
            (Number::Double, _) => double(value),
        };
        match to {
            Number::Float => bits(real as f32).into(),
            Number::Double => double_bits(real),
            Number::Integer(integer) if Integer::WORD.includes(integer) => integer.wrap((real as i32).into()),
            Number::Integer(integer) => integer.wrap(real as i128 as i64),
        }
    }

    /// `None` for an integer division by zero, and for an operator that the type lacks.
    pub fn apply(self, op: Operator, left: i64, right: i64) -> Option<i64> {
        match self {
            Number::Integer(integer @ Integer { bytes: 8, .. }) => {
                apply_to_long(op, exact(left, integer), exact(right, integer))
            }
            Number::Integer(integer) => {
                Some(integer.wrap(op.on_integers(integer.is_signed).apply(left as i32, right as i32)?.into()))
            }
            Number::Float => Some(op.on(&Type::Float)?.apply(left as i32, right as i32)?.into()),
            Number::Double => apply_to_double(op, double(left), double(right)),
        }
    }
}

pub fn double(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

pub fn double_bits(value: f64) -> i64 {
    value.to_bits() as i64
}

fn exact(value: i64, of: Integer) -> i128 {
    if of.is_signed { value.into() } else { (value as u64).into() }
}

fn apply_to_long(op: Operator, left: i128, right: i128) -> Option<i64> {
    let result = match op {
        Operator::Add => left + right,
        Operator::Sub => left - right,
        Operator::Mul => left.wrapping_mul(right),
        Operator::Div => left.checked_div(right)?,
        Operator::Rem => left.checked_rem(right)?,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::Shl => left << (right & 63),
        Operator::Shr => left >> (right & 63),
        Operator::Compare(relation) => relation.holds(left, right).into(),
    };
    Some(result as i64)
}

fn apply_to_double(op: Operator, left: f64, right: f64) -> Option<i64> {
    match op {
        Operator::Add => Some(double_bits(left + right)),
        Operator::Sub => Some(double_bits(left - right)),
        Operator::Mul => Some(double_bits(left * right)),
        Operator::Div => Some(double_bits(left / right)),
        Operator::Compare(relation) => Some(relation.holds(left, right).into()),
        _ => None,
    }
}
