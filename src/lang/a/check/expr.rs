//! Expressions.

use super::types::{Base, Ty, Value, bounds};
use super::{Checker, Entity};
use crate::hir::{self, ExprKind as Hir, Operator, Place, Relation, TypeId};
use crate::lang::a::ast::{Expr, ExprId, ExprKind};
use crate::lang::builder::{Depth, Descend};
use crate::source::{Problem, Span};

pub fn plain(id: hir::ExprId, base: Base, span: Span) -> Value {
    Value { id, ty: base.into(), span, is_variable: false, is_open: false }
}

impl Checker<'_> {
    pub(super) fn unknown(&mut self, span: Span) -> Value {
        plain(self.hir.int(1), Base::Unknown, span)
    }

    pub(super) fn operand(&mut self, depth: Depth, expr: ExprId) -> Value {
        let span = self.ast.exprs[expr].span;
        self.descend(depth, span, |checker| checker.expression(expr)).unwrap_or_else(|| self.unknown(span))
    }

    pub(super) fn condition(&mut self, expr: ExprId) -> hir::ExprId {
        let value = self.operand(Depth::Chain, expr);
        self.convert(&value, Base::Boolean)
    }

    pub(super) fn expression(&mut self, expr: ExprId) -> Value {
        let Expr { ref kind, span } = self.ast.exprs[expr];
        let text = self.source.slice(span);
        let (checked, base) = match *kind {
            ExprKind::Integer => {
                (Hir::Constant(self.hir.number(text, 10, i32::MAX as u32, span).into()), Base::Integer)
            }
            // The digits alone would be too large.
            ExprKind::Minus(operand) if self.source.slice(self.ast.exprs[operand].span) == "2147483648" => {
                (Hir::Constant(i32::MIN.into()), Base::Integer)
            }
            ExprKind::Float => (Hir::Constant(hir::bits(text.parse().unwrap_or_default()).into()), Base::Float),
            ExprKind::Text => {
                let message = "a string can only be given to `put` or `put_line`";
                self.hir.diagnostics.error(Problem::TypeMismatch, span, message);
                return self.unknown(span);
            }
            ExprKind::Name(ref arguments) => return self.name(span, arguments.as_deref()),
            ExprKind::Index(array, index) => {
                let array = self.operand(Depth::Chain, array);
                return self.element(array, index);
            }
            ExprKind::Parenthesised(inner) => {
                return Value { is_variable: false, ..self.operand(Depth::Expression, inner) };
            }
            ExprKind::Minus(operand) => {
                let value = self.operand(Depth::Chain, operand);
                let base = self.number(&value);
                (Hir::Negate(value.id), base)
            }
            ExprKind::Not(operand) => (Hir::Not(self.condition(operand)), Base::Boolean),
            ExprKind::And(left, right) => (Hir::And(self.condition(left), self.condition(right)), Base::Boolean),
            ExprKind::Or(left, right) => (Hir::Or(self.condition(left), self.condition(right)), Base::Boolean),
            ExprKind::Binary(op, left, right) => {
                let left = self.operand(Depth::Chain, left);
                let right = self.expression(right);
                return self.binary(op, &left, &right, span);
            }
            ExprKind::Power(base, exponent) => {
                let value = self.expression(base);
                let exponent = self.operand(Depth::Chain, exponent);
                return self.power(&value, &exponent, span);
            }
        };
        plain(self.hir.at(span).expr(checked, base.scalar()), base, span)
    }

    /// The value's type, which must be `integer` or `float`.
    pub(super) fn number(&mut self, value: &Value) -> Base {
        if value.is(Base::Integer) || value.is(Base::Float) {
            return value.ty.base;
        }
        self.mismatch(value, "a number");
        Base::Unknown
    }

    /// As in Ada, an array may also be indexed in parentheses.
    fn name(&mut self, span: Span, arguments: Option<&[ExprId]>) -> Value {
        let mut value = match self.resolve(span) {
            Some((_, Entity::Known(bits, base))) => plain(self.hir.at(span).constant(bits, base.scalar()), base, span),
            Some((declared, Entity::Object { ty, .. }))
                if arguments.is_some_and(|all| all.is_empty() || ty.dimensions.is_empty()) =>
            {
                self.misuse(Problem::NotAFunction, span, declared, "is not a function, so it cannot be called");
                return self.unknown(span);
            }
            Some((_, Entity::Object { variable, ty, is_variable })) => {
                let is_parameter = self.hir.program.types.pointee(self.hir.program.variables[variable].ty).is_some();
                let is_open = is_parameter && ty.dimensions[0].is_none();
                Value { id: self.hir.at(span).value_of(variable), ty, span, is_variable, is_open }
            }
            Some((declared, Entity::Subprogram { function, parameters, result: Some(base) })) => {
                let call = self.call(span, declared, function, &parameters, arguments.unwrap_or_default());
                return plain(call, base, span);
            }
            Some((declared, other)) => {
                let complaint = if let Entity::Type(_) = other {
                    "is a type, not a value"
                } else {
                    "is a procedure, so it gives no value"
                };
                self.misuse(Problem::NotAVariable, span, declared, complaint);
                return self.unknown(span);
            }
            None => return self.unknown(span),
        };
        for &index in arguments.unwrap_or_default() {
            value = self.element(value, index);
        }
        value
    }

    fn element(&mut self, array: Value, index: ExprId) -> Value {
        let index = self.operand(Depth::Expression, index);
        let index = self.convert(&index, Base::Integer);
        let span = array.span;
        // An integer is taken for the address of a row of integers.
        let ((low, high), inner, is_address) = match array.ty.dimensions.split_first() {
            Some((&outermost, inner)) => (bounds(outermost), inner, false),
            None if array.is(Base::Integer) => ((0, 0), &[][..], true),
            None => {
                self.mismatch(&array, "an array or an address");
                return self.unknown(span);
            }
        };
        self.hir.at(span);
        let mut base = array.id;
        if is_address {
            let pointer = self.hir.program.types.pointer_to(TypeId::INT);
            base = self.hir.convert(base, pointer);
        }
        let high = if is_address || array.is_open { None } else { Some(high) };
        let element = self.hir.element(base, index, low, high);
        let id = self.hir.value_at(element);
        Value {
            id,
            ty: Ty { base: array.ty.base, dimensions: inner.to_vec() },
            span,
            is_variable: array.is_variable || is_address,
            is_open: false,
        }
    }

    fn binary(&mut self, op: Operator, left: &Value, right: &Value, span: Span) -> Value {
        let operands = match op {
            Operator::Compare(Relation::Eq | Relation::Ne) if left.is(Base::Boolean) => Base::Boolean,
            Operator::Rem => Base::Integer,
            _ => match [self.number(left), self.number(right)] {
                both if both.contains(&Base::Unknown) => return self.unknown(span),
                both if both.contains(&Base::Float) => Base::Float,
                _ => Base::Integer,
            },
        };
        let left = self.convert(left, operands);
        let right = self.convert(right, operands);
        self.hir.at(span);
        let id = match op {
            Operator::Rem => self.floored_remainder(left, right),
            op => self.hir.binary(op, left, right),
        };
        plain(id, if op.is_comparison() { Base::Boolean } else { operands }, span)
    }

    /// `mod` has the sign of its right operand, so a remainder of the other sign is moved by one divisor.
    fn floored_remainder(&mut self, dividend: hir::ExprId, divisor: hir::ExprId) -> hir::ExprId {
        let hir = &mut *self.hir;
        let known = hir.program.constant(divisor);
        if let Some(divisor) = known
            && divisor != 0
            && let Some(dividend) = hir.program.constant(dividend)
        {
            let remainder = dividend.wrapping_rem(divisor);
            let needs_moving = remainder != 0 && (remainder < 0) != (divisor < 0);
            return hir.int(if needs_moving { remainder + divisor } else { remainder });
        }
        // The code is `r = dividend % divisor; r != 0 && (r ^ divisor) < 0 ? r + divisor : r`.
        let (first_use, divisor) = match known {
            Some(_) => (divisor, divisor),
            None => {
                let (saving, saved) = hir.save(divisor);
                (saving, hir.load(saved))
            }
        };
        let remainder = hir.binary(Operator::Rem, dividend, first_use);
        let (saving, saved) = hir.save(remainder);
        let zero = hir.int(0);
        let remainder = hir.load(saved);
        let signs = hir.binary(Operator::Xor, remainder, divisor);
        let signs_differ = hir.binary(Operator::Compare(Relation::Lt), signs, zero);
        let needs_moving = hir.int_expr(Hir::And(saving, signs_differ));
        let moved = hir.binary(Operator::Add, remainder, divisor);
        hir.int_expr(Hir::Conditional(needs_moving, moved, remainder))
    }

    fn power(&mut self, value: &Value, exponent: &Value, span: Span) -> Value {
        let base = self.number(value);
        let exponent = self.convert(exponent, Base::Integer);
        self.hir.at(span);
        let id = if base == Base::Float {
            self.hir.call_library("float_power", vec![value.id, exponent])
        } else if base == Base::Integer
            && let Some(exponent) = self.hir.program.constant(exponent)
            && exponent >= 0
            && let Some(number) = self.hir.program.constant(value.id)
        {
            self.hir.int(number.wrapping_pow(exponent as u32))
        } else {
            self.hir.call_library("integer_power", vec![value.id, exponent])
        };
        plain(id, base, span)
    }

    /// An expression that is to be assigned to.
    pub(super) fn target(&mut self, expr: ExprId) -> Option<(Place, Base)> {
        let value = self.expression(expr);
        if value.ty.base == Base::Unknown {
            return None;
        }
        if !value.ty.dimensions.is_empty() {
            self.hir.diagnostics.error(Problem::TypeMismatch, value.span, "an array cannot be changed as a whole");
            return None;
        }
        if value.is_variable
            && let Hir::Load(place) = self.hir.program.exprs[value.id].kind
        {
            return Some((place, value.ty.base));
        }
        let declared = self.names.get(self.source.slice(value.span)).map(|(declared, _)| declared);
        self.misuse(Problem::AssignToConstant, value.span, declared, "is not a variable, so it cannot be changed");
        None
    }
}
