//! The operators and run-time services of HIR and of the IR, and what each one computes.
//!
//! Every value is 32 bits. A float travels as its bit pattern, so one function can evaluate any operator.

use cranelift_entity::entity_impl;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Int,
    /// 0 to 255: a byte in an array, a word anywhere else.
    Byte,
    Float,
}

impl Scalar {
    /// The size of an array element.
    pub fn bytes(self) -> u32 {
        if self == Scalar::Byte { 1 } else { 4 }
    }
}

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

    pub fn gives_float(self) -> bool {
        matches!(self, UnaryOp::FloatNeg | UnaryOp::ToFloat | UnaryOp::BitsFloat)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Relation::Eq => left == right,
            Relation::Ne => left != right,
            Relation::Lt => left < right,
            Relation::Le => left <= right,
            Relation::Gt => left > right,
            Relation::Ge => left >= right,
        }
    }

    /// The opposite for integers. Floats have none, since nothing holds of a NaN.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
        }
    }

    /// The same relation with its operands exchanged.
    pub fn mirrored(self) -> Relation {
        match self {
            Relation::Eq | Relation::Ne => self,
            Relation::Lt => Relation::Gt,
            Relation::Le => Relation::Ge,
            Relation::Gt => Relation::Lt,
            Relation::Ge => Relation::Le,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Eq => "==",
            Relation::Ne => "!=",
            Relation::Lt => "<",
            Relation::Le => "<=",
            Relation::Gt => ">",
            Relation::Ge => ">=",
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
    #[inline]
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

    pub fn gives_float(self) -> bool {
        matches!(self, BinaryOp::FloatAdd | BinaryOp::FloatSub | BinaryOp::FloatMul | BinaryOp::FloatDiv)
    }

    /// The same operator for floats.
    pub fn on_floats(self) -> Option<BinaryOp> {
        match self {
            BinaryOp::Add => Some(BinaryOp::FloatAdd),
            BinaryOp::Sub => Some(BinaryOp::FloatSub),
            BinaryOp::Mul => Some(BinaryOp::FloatMul),
            BinaryOp::Div => Some(BinaryOp::FloatDiv),
            BinaryOp::Compare(relation) => Some(BinaryOp::CompareFloat(relation)),
            _ => None,
        }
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(u32);
entity_impl!(TextId);

/// Input and output, which each target provides in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    PrintInt,
    /// Prints the low byte of its argument.
    PrintChar,
    PrintText(TextId),
    /// Prints an array of bytes up to its first zero.
    PrintString,
    /// As `scanf("%d")`. It is a fault if no integer follows.
    ReadInt,
    /// The next byte, or -1 at the end.
    ReadChar,
    /// The same, but leaves the byte to be read again.
    PeekChar,
    /// Drops the input up to and including the next newline.
    SkipLine,
    /// As `fgets`, given an array of bytes and its size.
    ReadLine,
}

impl Service {
    pub fn gives_value(self) -> bool {
        matches!(self, Service::ReadInt | Service::ReadChar | Service::PeekChar)
    }
}
