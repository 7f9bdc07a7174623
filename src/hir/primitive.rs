//! The primitive operations that an operator comes to, once its type is known. P-code and the IR are made of these.
//!
//! A float travels as its bit pattern, so one function can evaluate any of them that works on words.

use super::Relation;

pub fn float(bits: i32) -> f32 {
    f32::from_bits(bits as u32)
}

pub fn bits(value: f32) -> i32 {
    value.to_bits() as i32
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Neg,
    Odd,
    FloatNeg,
    ToFloat,
    /// Truncates.
    ToInt,
    /// The same bits as an integer.
    FloatBits,
    BitsFloat,
    /// The same bits as an integer, and back. They change nothing, but tell escape analysis what happens.
    AddressBits,
    BitsAddress,
    DoubleNeg,
    ToDouble,
    DoubleToInt,
    /// From a float to a double, and back.
    Widen,
    Narrow,
}

impl UnaryOp {
    /// Not for those that take or give a double.
    pub fn apply(self, value: i32) -> i32 {
        match self {
            UnaryOp::Neg => value.wrapping_neg(),
            UnaryOp::Odd => value & 1,
            UnaryOp::FloatNeg => value ^ i32::MIN,
            UnaryOp::ToFloat => bits(value as f32),
            UnaryOp::ToInt => float(value) as i32,
            UnaryOp::FloatBits | UnaryOp::BitsFloat | UnaryOp::AddressBits | UnaryOp::BitsAddress => value,
            UnaryOp::DoubleNeg | UnaryOp::ToDouble | UnaryOp::DoubleToInt | UnaryOp::Widen | UnaryOp::Narrow => {
                unreachable!("a double does not fit in a word")
            }
        }
    }
}

/// Integer arithmetic wraps, division truncates, and a shift count is taken modulo 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    DivUnsigned,
    RemUnsigned,
    And,
    Or,
    Xor,
    Shl,
    /// Copies the sign bit.
    Shr,
    ShrUnsigned,
    /// The upper half of the 64-bit product.
    MulHigh,
    MulHighUnsigned,
    /// A remainder that needs no care for a divisor of 0 or -1.
    RemByPositive,
    FloatAdd,
    FloatSub,
    FloatMul,
    FloatDiv,
    DoubleAdd,
    DoubleSub,
    DoubleMul,
    DoubleDiv,
    /// The comparisons give 0 or 1.
    Compare(Relation),
    CompareUnsigned(Relation),
    CompareFloat(Relation),
    CompareDouble(Relation),
}

impl BinaryOp {
    /// `None` for an integer division by zero. Not for those that take doubles.
    #[inline(always)]
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        use BinaryOp::*;
        Some(match self {
            Div | Rem | RemByPositive | DivUnsigned | RemUnsigned if right == 0 => return None,
            Add => left.wrapping_add(right),
            Sub => left.wrapping_sub(right),
            Mul => left.wrapping_mul(right),
            Div => left.wrapping_div(right),
            Rem | RemByPositive => left.wrapping_rem(right),
            DivUnsigned => (left as u32 / right as u32) as i32,
            RemUnsigned => (left as u32 % right as u32) as i32,
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            Shl => left.wrapping_shl(right as u32),
            Shr => left.wrapping_shr(right as u32),
            ShrUnsigned => (left as u32).wrapping_shr(right as u32) as i32,
            MulHigh => ((i64::from(left) * i64::from(right)) >> 32) as i32,
            MulHighUnsigned => ((u64::from(left as u32) * u64::from(right as u32)) >> 32) as i32,
            FloatAdd => bits(float(left) + float(right)),
            FloatSub => bits(float(left) - float(right)),
            FloatMul => bits(float(left) * float(right)),
            FloatDiv => bits(float(left) / float(right)),
            Compare(relation) => relation.holds(left, right).into(),
            CompareUnsigned(relation) => relation.holds(left as u32, right as u32).into(),
            CompareFloat(relation) => relation.holds(float(left), float(right)).into(),
            DoubleAdd | DoubleSub | DoubleMul | DoubleDiv | CompareDouble(_) => {
                unreachable!("a double does not fit in a word")
            }
        })
    }

    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Compare(_) | CompareUnsigned(_) | CompareFloat(_) | CompareDouble(_))
    }

    pub fn is_division(self) -> bool {
        use BinaryOp::*;
        matches!(self, Div | Rem | RemByPositive | DivUnsigned | RemUnsigned)
    }

    /// The operator that gives the same result with the operands exchanged.
    pub fn mirrored(self) -> Option<BinaryOp> {
        use BinaryOp::*;
        match self {
            Add | Mul | And | Or | Xor | MulHigh | MulHighUnsigned | FloatAdd | FloatMul | DoubleAdd | DoubleMul => {
                Some(self)
            }
            Compare(relation) => Some(Compare(relation.mirrored())),
            CompareUnsigned(relation) => Some(CompareUnsigned(relation.mirrored())),
            CompareFloat(relation) => Some(CompareFloat(relation.mirrored())),
            CompareDouble(relation) => Some(CompareDouble(relation.mirrored())),
            _ => None,
        }
    }

    /// The comparison that holds exactly when this one does not.
    pub fn negated(self) -> Option<BinaryOp> {
        match self {
            BinaryOp::Compare(relation) => Some(BinaryOp::Compare(relation.negated())),
            BinaryOp::CompareUnsigned(relation) => Some(BinaryOp::CompareUnsigned(relation.negated())),
            _ => None,
        }
    }
}
