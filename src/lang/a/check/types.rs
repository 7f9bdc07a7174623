//! A's types. A named type is only another name for what it was declared as.

use std::fmt;

use super::{Checker, Entity};
use crate::hir::{self, Scalar, Type, UnaryOp};
use crate::lang::a::ast::{ExprId, TypeId};
use crate::lang::builder::{Builder, Depth};
use crate::source::{Problem, Span};

/// The bounds of an array type that gives none.
const DEFAULT_BOUNDS: (i32, i32) = (0, 63);
const HIGHEST_RANK: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Base {
    Integer,
    Boolean,
    Float,
    /// Of something in error. It fits anywhere, so that one mistake gives one message.
    Unknown,
}

#[derive(Clone, PartialEq)]
pub struct Ty {
    pub base: Base,
    /// The bounds of each dimension, the outermost first. `None` where the type gives none.
    pub dimensions: Vec<Option<(i32, i32)>>,
}

impl From<Base> for Ty {
    fn from(base: Base) -> Ty {
        Ty { base, dimensions: Vec::new() }
    }
}

impl Base {
    pub fn scalar(self) -> Scalar {
        if self == Base::Float { Scalar::Float } else { Scalar::Int }
    }
}

pub fn bounds(dimension: Option<(i32, i32)>) -> (i32, i32) {
    dimension.unwrap_or(DEFAULT_BOUNDS)
}

pub fn element_count(dimensions: &[Option<(i32, i32)>]) -> u64 {
    dimensions
        .iter()
        .map(|&each| bounds(each))
        .fold(1, |count: u64, (low, high)| count.saturating_mul(u64::from(high.abs_diff(low)) + 1))
}

impl Ty {
    pub fn storage(&self) -> Type {
        match self.dimensions[..] {
            [] => Type::Scalar(self.base.scalar()),
            _ => Builder::array_type(self.base.scalar(), element_count(&self.dimensions)),
        }
    }

    /// Whether an array of type `given` can be passed for this. Bounds may slide, as long as the lengths agree.
    pub fn accepts_array(&self, given: &Ty) -> bool {
        let lengths = |ty: &Ty| {
            ty.dimensions
                .iter()
                .skip(usize::from(self.dimensions[0].is_none()))
                .map(|&each| element_count(&[each]))
                .collect::<Vec<_>>()
        };
        self.base == given.base && self.dimensions.len() == given.dimensions.len() && lengths(self) == lengths(given)
    }
}

/// `integer[][]`, or with `{:#}` also the bounds.
impl fmt::Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(["integer", "boolean", "float", "?"][self.base as usize])?;
        self.dimensions.iter().try_for_each(|dimension| match dimension.filter(|_| out.alternate()) {
            Some((low, high)) => write!(out, "[{low}..{high}]"),
            None => out.write_str("[]"),
        })
    }
}

/// A checked expression. The value of an array is its address.
pub struct Value {
    pub id: hir::ExprId,
    pub ty: Ty,
    pub span: Span,
    pub is_variable: bool,
    /// Whether it is an array parameter that has no range, and so is not checked.
    pub is_open: bool,
}

impl Value {
    pub fn is(&self, base: Base) -> bool {
        self.ty.base == base && self.ty.dimensions.is_empty()
    }
}

impl Checker<'_> {
    pub(super) fn resolve_type(&mut self, ty: TypeId) -> Ty {
        let (mut dimensions, mut ty) = (Vec::new(), self.ast.types[ty]);
        while let Some((range, element)) = ty.1 {
            dimensions.push(range.map(|range| self.range(range)));
            ty = self.ast.types[element];
        }
        match self.resolve(ty.0) {
            Some((_, Entity::Type(named))) if dimensions.len() + named.dimensions.len() > HIGHEST_RANK => {
                self.hir.diagnostics.error(
                    Problem::TooLarge,
                    ty.0,
                    format!("this array is past the limit of {HIGHEST_RANK} dimensions"),
                );
            }
            Some((_, Entity::Type(named))) => {
                return Ty { base: named.base, dimensions: [dimensions, named.dimensions].concat() };
            }
            Some((declared, _)) => self.misuse(Problem::NotAType, ty.0, declared, "is not a type"),
            None => {}
        }
        Base::Unknown.into()
    }

    fn range(&mut self, (low, high): (ExprId, ExprId)) -> (i32, i32) {
        let [low, high] = [low, high].map(|bound| {
            let (errors, value) = (self.hir.diagnostics.error_count(), self.operand(Depth::Expression, bound));
            let id = self.convert(&value, Base::Integer);
            let bound = self.hir.program.constant(id).filter(|_| self.hir.diagnostics.error_count() == errors);
            if bound.is_none() && self.hir.diagnostics.error_count() == errors {
                self.hir.diagnostics.error(Problem::NotConstant, value.span, "the bounds of an array must be constant");
            }
            bound.map(|bound| (bound, value.span))
        });
        match low.zip(high) {
            Some(((low, _), (high, _))) if low <= high => return (low, high),
            Some(((low, _), (high, span))) => {
                _ = self.hir.diagnostics.error(
                    Problem::BadBounds,
                    span,
                    format!("the upper bound {high} is below the lower bound {low}"),
                )
            }
            None => {}
        }
        DEFAULT_BOUNDS
    }

    pub(super) fn mismatch(&mut self, value: &Value, wanted: &str) {
        if value.ty.base != Base::Unknown {
            let error = self.hir.diagnostics.error(
                Problem::TypeMismatch,
                value.span,
                format!("this is `{:#}`, but {wanted} is needed", value.ty),
            );
            if wanted == "`boolean`" && value.is(Base::Integer) {
                error.help("compare it with something, as in `x /= 0`");
            } else if wanted == "`integer`" && value.is(Base::Float) {
                error.help("a float never becomes an integer: declare what takes it as `float`");
            }
        }
    }

    /// An integer becomes a float, and nothing else converts.
    pub(super) fn convert(&mut self, value: &Value, to: Base) -> hir::ExprId {
        if to == Base::Float && value.is(Base::Integer) {
            return self.hir.unary(UnaryOp::ToFloat, value.id);
        } else if !value.is(to) && to != Base::Unknown {
            self.mismatch(value, &format!("`{}`", Ty::from(to)));
        }
        value.id
    }
}
