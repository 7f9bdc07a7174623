//! `opt` and `cvt`: arithmetic on the types that `opr` lacks. A number of 8 bytes takes two cells, the low one first.

use std::cell::Cell;

use super::operations::Operation;
use super::{Instruction, Mnemonic};
use crate::hir::{Integer, Number, Operator, Relation, UnaryOp};

/// By their numbers, on which stored files depend.
const TYPES: [(Number, &str); 6] = [
    (Number::Integer(Integer::WORD), "integer"),
    (Number::Integer(Integer { bytes: 4, is_signed: false }), "unsigned"),
    (Number::Integer(Integer { bytes: 8, is_signed: true }), "long"),
    (Number::Integer(Integer { bytes: 8, is_signed: false }), "unsigned long"),
    (Number::Float, "float"),
    (Number::Double, "double"),
];

const OPERATORS: [Operator; 16] = {
    use Operator::*;
    use Relation::*;
    #[rustfmt::skip]
    let all = [
        Add, Sub, Mul, Div, Rem, And, Or, Xor, Shl, Shr,
        Compare(Eq), Compare(Ne), Compare(Lt), Compare(Le), Compare(Gt), Compare(Ge),
    ];
    all
};

#[derive(Clone, Copy)]
pub enum Typed {
    Negate(Number),
    Binary(Number, Operator),
    Convert(Number, Number),
}

fn type_numbered(number: i32) -> Option<Number> {
    let &(ty, _) = TYPES.get(usize::try_from(number).ok()?)?;
    Some(ty)
}

fn number_of(ty: Number) -> i32 {
    TYPES.iter().position(|&(each, _)| each == ty).expect("a narrower integer fills a word") as i32
}

fn name_of(ty: Number) -> &'static str {
    TYPES[number_of(ty) as usize].1
}

fn cells_of(ty: Number) -> usize {
    if matches!(ty, Number::Integer(Integer { bytes: 8, .. }) | Number::Double) { 2 } else { 1 }
}

impl Typed {
    /// `None` unless it is an `opt` or a `cvt` that means something. An operation has the number that it has in `opr`.
    pub fn of(Instruction { mnemonic, level, operand }: Instruction) -> Option<Typed> {
        let ty = type_numbered(level)?;
        match (mnemonic, Operation::numbered(operand)?) {
            (Mnemonic::Cvt, _) => Some(Typed::Convert(ty, type_numbered(operand)?)),
            (Mnemonic::Opt, Operation::Unary(UnaryOp::Neg)) => Some(Typed::Negate(ty)),
            (Mnemonic::Opt, Operation::Binary(on_words)) => {
                let op = OPERATORS.into_iter().find(|op| op.on_integers(true) == on_words)?;
                // Trying it shows whether the type has it.
                ty.apply(op, 1, 1).map(|_| Typed::Binary(ty, op))
            }
            _ => None,
        }
    }

    pub fn instruction(self) -> Instruction {
        let (mnemonic, ty, operand) = match self {
            Typed::Negate(ty) => (Mnemonic::Opt, ty, Operation::Unary(UnaryOp::Neg).number()),
            Typed::Binary(ty, op) => (Mnemonic::Opt, ty, Operation::Binary(op.on_integers(true)).number()),
            Typed::Convert(from, to) => (Mnemonic::Cvt, from, number_of(to)),
        };
        Instruction { mnemonic, level: number_of(ty), operand }
    }

    pub fn name(self) -> String {
        match self {
            Typed::Negate(ty) => format!("{} negate", name_of(ty)),
            Typed::Binary(ty, op) => format!("{} {}", name_of(ty), op.symbol()),
            Typed::Convert(from, to) => format!("{} to {}", name_of(from), name_of(to)),
        }
    }

    /// How many cells it takes from the stack, and how many it leaves.
    pub fn stack_effect(self) -> (usize, usize) {
        match self {
            Typed::Negate(ty) => (cells_of(ty), cells_of(ty)),
            Typed::Binary(ty, op) => (2 * cells_of(ty), if op.is_comparison() { 1 } else { cells_of(ty) }),
            Typed::Convert(from, to) => (cells_of(from), cells_of(to)),
        }
    }

    /// Replaces the operands at the start of `cells` with the result. A division by zero gives `None`, and changes
    /// nothing.
    pub fn run(self, cells: &[Cell<i32>]) -> Option<()> {
        let result = match self {
            Typed::Negate(ty) => ty.negate(read(cells, ty)),
            Typed::Binary(ty, op) => ty.apply(op, read(cells, ty), read(&cells[cells_of(ty)..], ty))?,
            Typed::Convert(from, to) => from.convert(read(cells, from), to),
        };
        cells[0].set(result as i32);
        if self.stack_effect().1 == 2 {
            cells[1].set((result >> 32) as i32);
        }
        Some(())
    }
}

fn read(cells: &[Cell<i32>], ty: Number) -> i64 {
    match ty {
        _ if cells_of(ty) == 2 => i64::from(cells[1].get()) << 32 | i64::from(cells[0].get() as u32),
        Number::Integer(integer) => integer.wrap(cells[0].get().into()),
        _ => cells[0].get().into(),
    }
}
