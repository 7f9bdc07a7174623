//! What each operand of `opr` means. Stored files depend on these numbers, so the table only ever grows.

use crate::hir::{BinaryOp, Relation, Service, UnaryOp};

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Return,
    Unary(UnaryOp),
    Binary(BinaryOp),
    Newline,
    Service(Service),
    /// Prints a string that has a character in each byte.
    PrintBytes,
}

pub const FIRST_OF_FORMAT_2: i32 = 41;

const OPERATIONS: [(Operation, &str); 45] = {
    use BinaryOp::*;
    use Operation::*;
    use Relation::*;
    [
        (Return, "return"),
        (Unary(UnaryOp::Neg), "negate"),
        (Binary(Add), "+"),
        (Binary(Sub), "-"),
        (Binary(Mul), "*"),
        (Binary(Div), "/"),
        (Unary(UnaryOp::Odd), "odd"),
        (Binary(Rem), "%"),
        (Binary(Compare(Eq)), "="),
        (Binary(Compare(Ne)), "<>"),
        (Binary(Compare(Lt)), "<"),
        (Binary(Compare(Ge)), ">="),
        (Binary(Compare(Gt)), ">"),
        (Binary(Compare(Le)), "<="),
        (Service(self::Service::PrintInt), "print"),
        (Newline, "newline"),
        (Service(self::Service::ReadInt), "read"),
        (Service(self::Service::PrintChar), "print character"),
        (Service(self::Service::PrintString), "print string"),
        (Service(self::Service::ReadChar), "read character"),
        (Service(self::Service::PeekChar), "peek"),
        (Service(self::Service::SkipLine), "skip line"),
        (Service(self::Service::ReadLine), "read line"),
        (Binary(And), "&"),
        (Binary(Or), "|"),
        (Binary(Xor), "^"),
        (Binary(Shl), "<<"),
        (Binary(Shr), ">>"),
        (Binary(ShrUnsigned), ">>>"),
        (Unary(UnaryOp::ToFloat), "to float"),
        (Unary(UnaryOp::ToInt), "to integer"),
        (Binary(FloatAdd), "float +"),
        (Binary(FloatSub), "float -"),
        (Binary(FloatMul), "float *"),
        (Binary(FloatDiv), "float /"),
        (Binary(CompareFloat(Eq)), "float ="),
        (Binary(CompareFloat(Ne)), "float <>"),
        (Binary(CompareFloat(Lt)), "float <"),
        (Binary(CompareFloat(Ge)), "float >="),
        (Binary(CompareFloat(Gt)), "float >"),
        (Binary(CompareFloat(Le)), "float <="),
        (PrintBytes, "print bytes"),
        (Service(self::Service::PrintError), "print error"),
        (Service(self::Service::Allocate), "allocate"),
        (Service(self::Service::Clock), "clock"),
    ]
};

impl Operation {
    pub fn numbered(number: i32) -> Option<Operation> {
        let &(operation, _) = OPERATIONS.get(usize::try_from(number).ok()?)?;
        Some(operation)
    }

    pub fn name(self) -> &'static str {
        let (_, name) = OPERATIONS[self.number() as usize];
        name
    }

    pub fn exists(self) -> bool {
        OPERATIONS.iter().any(|(operation, _)| *operation == self)
    }

    pub fn number(self) -> i32 {
        OPERATIONS.iter().position(|(operation, _)| *operation == self).expect("HIR uses only these operations") as i32
    }
}
