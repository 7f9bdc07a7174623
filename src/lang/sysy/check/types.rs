//! The types of SysY, and the conversions between them.

use std::fmt;

use smallvec::SmallVec;

use super::Checker;
use crate::hir::{self, Operator, Relation, TypeId, Types};
use crate::lang::sysy::ast::Scalar;
use crate::lang::sysy::dialect::Chars;
use crate::source::{Problem, Span};

/// The first length of an array parameter is 0, for "any".
pub type Lengths = SmallVec<[u32; 2]>;

#[derive(Clone, PartialEq)]
pub enum Ty {
    Scalar(Scalar),
    Array(Scalar, Lengths),
    Void,
    /// Of something in error. It fits anywhere, so that one mistake gives one message.
    Unknown,
}

pub const INT: Ty = Ty::Scalar(Scalar::Int);

/// How many elements an array with these lengths has.
pub fn element_count(lengths: &[u32]) -> u64 {
    let mut count: u64 = 1;
    for &length in lengths {
        count = count.saturating_mul(length.into());
    }
    count
}

pub fn scalar_name(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Int => "int",
        Scalar::Byte => "char",
        Scalar::Float => "float",
    }
}

impl Ty {
    pub fn of_result(result: Option<Scalar>) -> Ty {
        result.map_or(Ty::Void, Ty::Scalar)
    }

    /// The type of a variable. One that is too large is reported when it is declared.
    pub fn storage(&self, types: &mut Types) -> TypeId {
        match self {
            Ty::Scalar(scalar) => scalar.ty(),
            Ty::Array(element, lengths) => types.array_of(element.ty(), lengths),
            Ty::Void => TypeId::VOID,
            Ty::Unknown => TypeId::INT,
        }
    }

    /// The type of a value or a parameter, which for an array is a pointer to its first element.
    pub fn decayed(&self, types: &mut Types) -> TypeId {
        let Ty::Array(element, lengths) = self else { return self.storage(types) };
        let row = types.array_of(element.ty(), &lengths[1..]);
        types.pointer_to(row)
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Ty::Scalar(scalar) => out.write_str(scalar_name(*scalar)),
            Ty::Array(element, lengths) => {
                out.write_str(scalar_name(*element))?;
                for &length in lengths {
                    if length == 0 {
                        out.write_str("[]")?;
                    } else {
                        write!(out, "[{length}]")?;
                    }
                }
                Ok(())
            }
            Ty::Void => out.write_str("void"),
            Ty::Unknown => out.write_str("?"),
        }
    }
}

/// A checked expression. The value of an array is its address.
pub struct Value {
    pub id: hir::ExprId,
    pub ty: Ty,
    pub is_const: bool,
    pub span: Span,
}

impl Checker<'_> {
    pub(super) fn unknown(&mut self, span: Span) -> Value {
        Value { id: self.hir.int(1), ty: Ty::Unknown, is_const: false, span }
    }

    /// The value's type, which must be a number's.
    pub(super) fn scalar(&mut self, value: &Value) -> Option<Scalar> {
        let message = match value.ty {
            Ty::Scalar(scalar) => return Some(scalar),
            Ty::Unknown => return None,
            Ty::Void => "this gives no value, but a number is needed".to_owned(),
            Ty::Array(..) => format!("this is an array of type `{}`, but a number is needed", value.ty),
        };
        let error = self.hir.diagnostics.error(Problem::TypeMismatch, value.span, message);
        if matches!(value.ty, Ty::Array(..)) {
            error.help("index it to get an element");
        }
        None
    }

    /// Whether the two may meet without a cast.
    pub(super) fn mixes(&self, first: Scalar, second: Scalar) -> bool {
        first == second || self.unit.dialect.chars != Chars::Apart
    }

    pub(super) fn report_mix(&mut self, span: Span, found: Scalar, wanted: Scalar) {
        let (found, wanted) = (scalar_name(found), scalar_name(wanted));
        let error =
            self.hir.diagnostics.error(Problem::TypeMismatch, span, format!("`{found}` where `{wanted}` is needed"));
        error.help(format!("{} converts only by a cast: write `({wanted})` before it", self.unit.dialect.title));
    }

    /// Converts as an assignment does.
    pub(super) fn convert(&mut self, value: &Value, to: Scalar) -> hir::ExprId {
        let Some(from) = self.scalar(value) else { return self.hir.constant(1, to.ty()) };
        if !self.mixes(from, to) {
            self.report_mix(value.span, from, to);
        }
        self.hir.convert(value.id, to.ty())
    }

    /// Converts a value to what an expression of type `to` has in HIR.
    pub(super) fn cast(&mut self, id: hir::ExprId, to: &Ty) -> hir::ExprId {
        let to = to.decayed(&mut self.hir.program.types);
        self.hir.convert(id, to)
    }

    /// An integer that is zero exactly when the value is.
    pub(super) fn truth(&mut self, value: &Value) -> hir::ExprId {
        if self.scalar(value) != Some(Scalar::Float) {
            return value.id;
        }
        let zero = self.hir.constant(0, TypeId::FLOAT);
        self.hir.binary(Operator::Compare(Relation::Ne), value.id, zero)
    }

    /// For an index, a length, or an operator that floats do not have.
    pub(super) fn integer(&mut self, value: &Value) -> hir::ExprId {
        if value.ty == Ty::Scalar(Scalar::Float) {
            let message = "this is a `float`, but an integer is needed";
            self.hir.diagnostics.error(Problem::TypeMismatch, value.span, message);
        }
        self.convert(value, Scalar::Int)
    }
}
