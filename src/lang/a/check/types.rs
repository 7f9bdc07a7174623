//! A's types. A named type is only another name for what it was declared as.

use std::fmt;

use super::{Checker, Entity};
use crate::hir::{self, Types};
use crate::lang::a::ast::{ExprId, TypeId};
use crate::lang::builder::Depth;
use crate::source::{Problem, Span};

/// The bounds of an array type that gives none.
const DEFAULT_BOUNDS: (i32, i32) = (0, 63);
/// Each named type copies the dimensions of the one before, so without a limit a chain of them costs its square.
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
    pub fn scalar(self) -> hir::TypeId {
        if self == Base::Float { hir::TypeId::FLOAT } else { hir::TypeId::INT }
    }
}

pub fn bounds(dimension: Option<(i32, i32)>) -> (i32, i32) {
    dimension.unwrap_or(DEFAULT_BOUNDS)
}

fn length(dimension: Option<(i32, i32)>) -> u64 {
    let (low, high) = bounds(dimension);
    u64::from(high.abs_diff(low)) + 1
}

impl Ty {
    /// One that is too large is reported when a variable of it is declared.
    pub fn storage(&self, types: &mut Types) -> hir::TypeId {
        let lengths: Vec<_> =
            self.dimensions.iter().map(|&each| u32::try_from(length(each)).unwrap_or(u32::MAX)).collect();
        types.array_of(self.base.scalar(), &lengths)
    }

    /// An array is passed as a pointer to its first element, and anything else by value.
    pub fn as_parameter(&self, types: &mut Types) -> hir::TypeId {
        let storage = self.storage(types);
        if let hir::Type::Array(element, _) = types[storage] { types.pointer_to(element) } else { storage }
    }

    /// Whether an array of type `given` can be passed for this. Bounds may slide, as long as the lengths agree.
    pub fn accepts_array(&self, given: &Ty) -> bool {
        if self.base != given.base || self.dimensions.len() != given.dimensions.len() {
            return false;
        }
        // A first dimension without bounds takes any length.
        let first = if self.dimensions[0].is_none() { 1 } else { 0 };
        (first..self.dimensions.len()).all(|index| length(self.dimensions[index]) == length(given.dimensions[index]))
    }
}

/// `integer[][]`, or with `{:#}` also the bounds.
impl fmt::Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.base {
            Base::Integer => "integer",
            Base::Boolean => "boolean",
            Base::Float => "float",
            Base::Unknown => "?",
        })?;
        for dimension in &self.dimensions {
            match dimension {
                Some((low, high)) if out.alternate() => write!(out, "[{low}..{high}]")?,
                _ => out.write_str("[]")?,
            }
        }
        Ok(())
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
    pub(super) fn resolve_type(&mut self, mut ty: TypeId) -> Ty {
        // Each `array` adds a dimension, down to the name of the elements' type.
        let mut dimensions = Vec::new();
        while let (_, Some((range, element))) = self.ast.types[ty] {
            dimensions.push(range.map(|range| self.range(range)));
            ty = element;
        }
        let (name, _) = self.ast.types[ty];
        match self.resolve(name) {
            Some((_, Entity::Type(named))) if dimensions.len() + named.dimensions.len() > HIGHEST_RANK => {
                let message = format!("this array is past the limit of {HIGHEST_RANK} dimensions");
                self.hir.diagnostics.error(Problem::TooLarge, name, message);
            }
            Some((_, Entity::Type(named))) => {
                return Ty { base: named.base, dimensions: [dimensions, named.dimensions].concat() };
            }
            Some((declared, _)) => self.misuse(Problem::NotAType, name, declared, "is not a type"),
            None => {}
        }
        Base::Unknown.into()
    }

    fn range(&mut self, (low, high): (ExprId, ExprId)) -> (i32, i32) {
        let low = self.bound(low);
        let high = self.bound(high);
        let (Some((low, _)), Some((high, span))) = (low, high) else { return DEFAULT_BOUNDS };
        if high < low {
            let message = format!("the upper bound {high} is below the lower bound {low}");
            self.hir.diagnostics.error(Problem::BadBounds, span, message);
            return DEFAULT_BOUNDS;
        }
        (low, high)
    }

    /// The value of a bound, and where it stands. `None` after an error.
    fn bound(&mut self, bound: ExprId) -> Option<(i32, Span)> {
        let errors = self.hir.diagnostics.error_count();
        let value = self.operand(Depth::Expression, bound);
        let id = self.convert(&value, Base::Integer);
        if self.hir.diagnostics.error_count() != errors {
            return None;
        }
        let Some(bound) = self.hir.program.constant(id) else {
            self.hir.diagnostics.error(Problem::NotConstant, value.span, "the bounds of an array must be constant");
            return None;
        };
        Some((bound, value.span))
    }

    pub(super) fn mismatch(&mut self, value: &Value, wanted: &str) {
        if value.ty.base == Base::Unknown {
            return;
        }
        let message = format!("this is `{:#}`, but {wanted} is needed", value.ty);
        let error = self.hir.diagnostics.error(Problem::TypeMismatch, value.span, message);
        if wanted == "`boolean`" && value.is(Base::Integer) {
            error.help("compare it with something, as in `x /= 0`");
        } else if wanted == "`integer`" && value.is(Base::Float) {
            error.help("a float never becomes an integer: declare what takes it as `float`");
        }
    }

    /// An integer becomes a float, and nothing else converts.
    pub(super) fn convert(&mut self, value: &Value, to: Base) -> hir::ExprId {
        if to == Base::Float && value.is(Base::Integer) {
            return self.hir.convert(value.id, hir::TypeId::FLOAT);
        }
        if !value.is(to) && to != Base::Unknown {
            self.mismatch(value, &format!("`{}`", Ty::from(to)));
        }
        value.id
    }
}
