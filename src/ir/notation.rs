//! How operators, services, widths and numbers are spelt, in the dumps and in the text that reads back.

use super::{BinaryOp, Element, Operand, Relation, Service, UnaryOp};
use crate::hir::float;

const RELATIONS: [Relation; 6] = [Relation::Eq, Relation::Ne, Relation::Lt, Relation::Le, Relation::Gt, Relation::Ge];

/// A comparison is its relation's symbol and one of these suffixes.
type Comparison = fn(Relation) -> BinaryOp;
const COMPARISONS: [(Comparison, &str); 4] = [
    (BinaryOp::Compare, ""),
    (BinaryOp::CompareUnsigned, "u"),
    (BinaryOp::CompareFloat, "."),
    (BinaryOp::CompareDouble, "d"),
];

const ARITHMETIC: [(BinaryOp, &str); 24] = {
    use BinaryOp::*;
    [
        (Add, "+"),
        (Sub, "-"),
        (Mul, "*"),
        (Div, "/"),
        (Rem, "%"),
        (DivUnsigned, "/u"),
        (RemUnsigned, "%u"),
        (RemByPositive, "%+"),
        (And, "&"),
        (Or, "|"),
        (Xor, "^"),
        (Shl, "<<"),
        (Shr, ">>"),
        (ShrUnsigned, ">>>"),
        (MulHigh, "*hi"),
        (MulHighUnsigned, "*hiu"),
        (FloatAdd, "+."),
        (FloatSub, "-."),
        (FloatMul, "*."),
        (FloatDiv, "/."),
        (DoubleAdd, "+d"),
        (DoubleSub, "-d"),
        (DoubleMul, "*d"),
        (DoubleDiv, "/d"),
    ]
};

pub const UNARY: [(UnaryOp, &str); 14] = {
    use UnaryOp::*;
    [
        (Neg, "-"),
        (Odd, "ODD"),
        (FloatNeg, "-."),
        (ToFloat, "FLOAT"),
        (ToInt, "TRUNC"),
        (FloatBits, "BITS"),
        (BitsFloat, "BITS_TO_FLOAT"),
        (AddressBits, "ADDRESS_BITS"),
        (BitsAddress, "BITS_TO_ADDRESS"),
        (DoubleNeg, "-d"),
        (ToDouble, "DOUBLE"),
        (DoubleToInt, "TRUNC_DOUBLE"),
        (Widen, "WIDEN"),
        (Narrow, "NARROW"),
    ]
};

/// A text is printed by `WRITE_STRING` too, with the text in quotes.
pub const SERVICES: [(Service, &str); 13] = [
    (Service::PrintInt, "WRITE"),
    (Service::PrintChar, "WRITE_CHAR"),
    (Service::PrintString, "WRITE_STRING"),
    (Service::ReadInt, "READ"),
    (Service::ReadChar, "READ_CHAR"),
    (Service::PeekChar, "PEEK_CHAR"),
    (Service::SkipLine, "SKIP_LINE"),
    (Service::ReadLine, "READ_LINE"),
    (Service::PrintError, "WRITE_ERROR"),
    (Service::Exit, "EXIT"),
    (Service::Allocate, "ALLOCATE"),
    (Service::Clock, "CLOCK"),
    (Service::Barrier, "BARRIER"),
];

pub const ELEMENTS: [(Element, &str); 8] = [
    (Element::Byte, "byte"),
    (Element::SignedByte, "sbyte"),
    (Element::Half, "half"),
    (Element::SignedHalf, "shalf"),
    (Element::Word, "word"),
    (Element::Address, "address"),
    (Element::Float, "float"),
    (Element::Double, "double"),
];

pub fn name_in<T: PartialEq>(table: &[(T, &'static str)], wanted: T) -> &'static str {
    table.iter().find(|(each, _)| *each == wanted).expect("each has a name").1
}

pub fn named_in<T: Copy>(table: &[(T, &str)], name: &str) -> Option<T> {
    table.iter().find(|(_, each)| *each == name).map(|&(found, _)| found)
}

pub fn symbol(op: BinaryOp) -> String {
    if !op.is_comparison() {
        return name_in(&ARITHMETIC, op).to_owned();
    }
    comparisons().find(|&(each, _)| each == op).expect("each comparison has a symbol").1
}

pub fn operator(symbol: &str) -> Option<BinaryOp> {
    named_in(&ARITHMETIC, symbol).or_else(|| comparisons().find(|(_, each)| each == symbol).map(|(op, _)| op))
}

fn comparisons() -> impl Iterator<Item = (BinaryOp, String)> {
    COMPARISONS.into_iter().flat_map(|(compare, suffix)| {
        RELATIONS.into_iter().map(move |relation| (compare(relation), format!("{}{suffix}", relation.symbol())))
    })
}

pub fn service_name(service: Service) -> &'static str {
    let is_text = matches!(service, Service::PrintText(_));
    name_in(&SERVICES, if is_text { Service::PrintString } else { service })
}

/// `#1` is an integer, `#1.0` a float and `#1.0d` a double.
pub fn number(operand: Operand) -> String {
    match (operand, operand.as_double()) {
        (Operand::Int(value), _) => format!("#{value}"),
        (Operand::Float(bits), _) => format!("#{:?}", float(bits)),
        (_, Some(value)) => format!("#{value:?}d"),
        _ => unreachable!("{operand:?} is no number"),
    }
}
