//! The binary operators of HIR. The type of the operands decides what each one does.

use super::{BinaryOp, Type};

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

/// Integer arithmetic wraps, and division truncates. A shift count is taken modulo 32, or for 64 bits modulo 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    /// Gives an `int` that is 0 or 1.
    Compare(Relation),
}

impl Operator {
    pub fn is_comparison(self) -> bool {
        matches!(self, Operator::Compare(_))
    }

    pub fn is_division(self) -> bool {
        matches!(self, Operator::Div | Operator::Rem)
    }

    /// The primitive that does it, if the type has this operator. For a 64-bit integer that is the one for its high word.
    pub fn on(self, ty: &Type) -> Option<BinaryOp> {
        use BinaryOp::*;
        match (self, ty) {
            (_, Type::Integer(integer)) => Some(self.on_integers(integer.is_signed)),
            (Operator::Compare(_), Type::Pointer(_)) => Some(self.on_integers(false)),
            (Operator::Add, Type::Float) => Some(FloatAdd),
            (Operator::Sub, Type::Float) => Some(FloatSub),
            (Operator::Mul, Type::Float) => Some(FloatMul),
            (Operator::Div, Type::Float) => Some(FloatDiv),
            (Operator::Compare(relation), Type::Float) => Some(CompareFloat(relation)),
            (Operator::Add, Type::Double) => Some(DoubleAdd),
            (Operator::Sub, Type::Double) => Some(DoubleSub),
            (Operator::Mul, Type::Double) => Some(DoubleMul),
            (Operator::Div, Type::Double) => Some(DoubleDiv),
            (Operator::Compare(relation), Type::Double) => Some(CompareDouble(relation)),
            _ => None,
        }
    }

    pub fn on_integers(self, is_signed: bool) -> BinaryOp {
        match self {
            Operator::Add => BinaryOp::Add,
            Operator::Sub => BinaryOp::Sub,
            Operator::Mul => BinaryOp::Mul,
            Operator::Div if is_signed => BinaryOp::Div,
            Operator::Div => BinaryOp::DivUnsigned,
            Operator::Rem if is_signed => BinaryOp::Rem,
            Operator::Rem => BinaryOp::RemUnsigned,
            Operator::And => BinaryOp::And,
            Operator::Or => BinaryOp::Or,
            Operator::Xor => BinaryOp::Xor,
            Operator::Shl => BinaryOp::Shl,
            Operator::Shr if is_signed => BinaryOp::Shr,
            Operator::Shr => BinaryOp::ShrUnsigned,
            Operator::Compare(relation @ (Relation::Eq | Relation::Ne)) => BinaryOp::Compare(relation),
            Operator::Compare(relation) if is_signed => BinaryOp::Compare(relation),
            Operator::Compare(relation) => BinaryOp::CompareUnsigned(relation),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Sub => "-",
            Operator::Mul => "*",
            Operator::Div => "/",
            Operator::Rem => "%",
            Operator::And => "&",
            Operator::Or => "|",
            Operator::Xor => "^",
            Operator::Shl => "<<",
            Operator::Shr => ">>",
            Operator::Compare(relation) => relation.symbol(),
        }
    }
}
