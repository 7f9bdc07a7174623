//! Expressions, except calls and literals.

use super::types::{INT, Ty, Value};
use super::{Checker, Entity};
use crate::hir::{self, ExprKind as Hir, Operator, Place, TypeId};
use crate::lang::builder::{Depth, Descend};
use crate::lang::sysy::ast::{Expr, ExprId, ExprKind, Prefix, Scalar};
use crate::lang::sysy::dialect::Chars;
use crate::source::{Problem, Span};

type Typed = (hir::ExprId, Ty);

impl Checker<'_> {
    pub(super) fn expression(&mut self, expr: ExprId) -> Value {
        let Expr { ref kind, span } = self.unit.ast.exprs[expr];
        if matches!(kind, ExprKind::Integer | ExprKind::Float | ExprKind::Character) {
            self.hir.at(span);
        }
        let typed = match *kind {
            ExprKind::Integer => Some(self.integer_literal(span)),
            ExprKind::Float => Some(self.float_literal(span)),
            ExprKind::Character => Some(self.character_literal(span)),
            ExprKind::Text => Some(self.string_literal(expr, span)),
            ExprKind::Name => return self.name(span),
            ExprKind::Index(array, index) => return self.element(array, index),
            ExprKind::Call(arguments, close) => {
                let errors = self.hir.diagnostics.error_count();
                let typed = self.call(span, &self.unit.ast.lists[arguments]);
                self.hir.diagnostics.noticed_late(errors, span, close);
                typed
            }
            ExprKind::Parenthesised(inner) => return self.operand(Depth::Expression, inner),
            ExprKind::OutsideCondition(inner) => {
                self.not_in_edition(span, "this operator outside a condition, or in parentheses");
                return self.expression(inner);
            }
            ExprKind::Prefix(op, operand) => self.prefix(op, operand, span),
            ExprKind::Cast(to, operand) => self.explicit_cast(to, operand, span),
            ExprKind::Binary(op, left, right) => {
                let left = self.operand(Depth::Chain, left);
                let right = self.expression(right);
                self.binary(op, &left, &right, span)
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let left = self.condition(left);
                let right = self.condition(right);
                let both = if let ExprKind::And(..) = kind { Hir::And(left, right) } else { Hir::Or(left, right) };
                Some((self.hir.at(span).int_expr(both), INT))
            }
            ExprKind::Comma(left, right) => {
                if !self.unit.dialect.has_comma_lists {
                    self.not_in_edition(span, "several assignments in one clause of `for`");
                }
                let left = self.operand(Depth::Chain, left);
                let right = self.expression(right);
                Some((self.hir.sequence(vec![left.id, right.id]), right.ty))
            }
            ExprKind::Assign(target, value) => self.assignment(target, value, span),
            ExprKind::Braces(_) => unreachable!("the grammar has braces only in initialisers"),
        };
        match typed {
            Some((id, ty)) => Value { id, ty, is_const: false, span },
            None => self.unknown(span),
        }
    }

    pub(super) fn operand(&mut self, depth: Depth, expr: ExprId) -> Value {
        let span = self.unit.ast.exprs[expr].span;
        self.descend(depth, span, |checker| checker.expression(expr)).unwrap_or_else(|| self.unknown(span))
    }

    pub(super) fn condition(&mut self, expr: ExprId) -> hir::ExprId {
        let value = self.operand(Depth::Chain, expr);
        self.truth(&value)
    }

    /// The value of a constant integer expression. `what` names it for the error.
    pub(super) fn constant_integer(&mut self, value: &Value, what: &str) -> Option<i32> {
        let id = self.integer(value);
        match value.ty {
            Ty::Scalar(_) => self.constant_bits(id, value.span, what),
            _ => None,
        }
    }

    pub(super) fn constant_bits(&mut self, id: hir::ExprId, span: Span, what: &str) -> Option<i32> {
        let bits = self.hir.program.constant(id);
        if bits.is_none() {
            let error =
                self.hir.diagnostics.error(Problem::NotConstant, span, format!("{what} must be a constant expression"));
            error.help("that has no variables, no calls, no division by zero and no index out of bounds");
        }
        bits
    }

    fn name(&mut self, span: Span) -> Value {
        let found = self.resolve(span);
        self.hir.at(span);
        let (id, ty, is_const) = match found {
            Some((_, Entity::Constant(bits, scalar))) => {
                (self.hir.constant(bits, scalar.ty()), Ty::Scalar(scalar), true)
            }
            Some((_, Entity::Variable { variable, ty, is_const })) => (self.hir.value_of(variable), ty, is_const),
            Some((declared, Entity::Function(_) | Entity::Provided(_))) => {
                self.misuse(Problem::NotAVariable, span, declared, "is a function, not a variable");
                return self.unknown(span);
            }
            None => return self.unknown(span),
        };
        Value { id, ty, is_const, span }
    }

    /// array "[" index "]"
    fn element(&mut self, array: ExprId, index: ExprId) -> Value {
        let array = self.operand(Depth::Chain, array);
        let index = self.operand(Depth::Expression, index);
        let index = self.integer(&index);
        let span = array.span;
        let Ty::Array(element, lengths) = &array.ty else {
            if array.ty != Ty::Unknown {
                let message = format!("this has type `{}`, so it takes no further index", array.ty);
                self.hir.diagnostics.error(Problem::NotAnArray, span, message);
            }
            return self.unknown(span);
        };
        let (element, inner) = (*element, &lengths[1..]);
        let ty = if inner.is_empty() { Ty::Scalar(element) } else { Ty::Array(element, inner.into()) };
        let place = self.hir.at(span).element(array.id, index, 0, None);
        Value { id: self.hir.value_at(place), ty, is_const: array.is_const, span }
    }

    /// An expression that is to be assigned to.
    pub(super) fn target(&mut self, expr: ExprId) -> Option<(Place, Scalar)> {
        let value = self.operand(Depth::Chain, expr);
        let ast = self.unit.ast;
        let is_place = matches!(ast.exprs[ast.without_parentheses(expr)].kind, ExprKind::Name | ExprKind::Index(..));
        match (&value.ty, &self.hir.program.exprs[value.id].kind) {
            (Ty::Unknown, _) => {}
            _ if value.is_const && is_place => {
                let declared = self.unit.scopes.get(self.text(value.span)).map(|(declared, _)| declared);
                self.misuse(Problem::AssignToConstant, value.span, declared, "is constant and cannot be changed");
            }
            (&Ty::Scalar(scalar), &Hir::Load(place)) if is_place => return Some((place, scalar)),
            (Ty::Array(..), _) => {
                self.hir.diagnostics.error(Problem::TypeMismatch, value.span, "an array cannot be changed as a whole");
            }
            _ => {
                let message = "only a variable or an element can be changed";
                self.hir.diagnostics.error(Problem::NotAssignable, value.span, message);
            }
        }
        None
    }

    fn assignment(&mut self, target: ExprId, value: ExprId, span: Span) -> Option<Typed> {
        let target = self.target(target);
        let value = self.operand(Depth::Chain, value);
        let (place, scalar) = target?;
        let value = self.convert(&value, scalar);
        Some((self.hir.at(span).assign(place, value), Ty::Scalar(scalar)))
    }

    fn prefix(&mut self, op: Prefix, operand: ExprId, span: Span) -> Option<Typed> {
        let value = self.operand(Depth::Chain, operand);
        let scalar = self.scalar(&value)?;
        self.hir.at(span);
        if op == Prefix::Not {
            let truth = self.truth(&value);
            return Some((self.hir.int_expr(Hir::Not(truth)), INT));
        }
        let promoted = if scalar == Scalar::Float { value.id } else { self.hir.convert(value.id, TypeId::INT) };
        let id = if op == Prefix::Minus { self.hir.negate(promoted) } else { promoted };
        Some(self.arithmetic_result(id, scalar))
    }

    /// Where `char` has its own arithmetic, that wraps. Elsewhere its results are `int`s.
    fn arithmetic_result(&mut self, id: hir::ExprId, operands: Scalar) -> Typed {
        match operands {
            Scalar::Byte if self.unit.dialect.chars == Chars::Apart => {
                (self.hir.convert(id, TypeId::BYTE), Ty::Scalar(operands))
            }
            Scalar::Float => (id, Ty::Scalar(operands)),
            _ => (id, INT),
        }
    }

    fn explicit_cast(&mut self, to: Option<Scalar>, operand: ExprId, span: Span) -> Option<Typed> {
        if self.unit.dialect.chars != Chars::Apart {
            self.not_in_edition(span, "casts");
        }
        let value = self.operand(Depth::Chain, operand);
        if to.is_some() {
            self.scalar(&value)?;
        }
        let to = Ty::of_result(to);
        Some((self.cast(value.id, &to), to))
    }

    fn binary(&mut self, op: Operator, left: &Value, right: &Value, span: Span) -> Option<Typed> {
        let (Some(left_type), Some(right_type)) = (self.scalar(left), self.scalar(right)) else { return None };
        if !self.mixes(left_type, right_type) {
            self.report_mix(span, Scalar::Byte, Scalar::Int);
            return None;
        }
        let has_float = left_type == Scalar::Float || right_type == Scalar::Float;
        let common = if has_float { TypeId::FLOAT } else { TypeId::INT };
        if op.on(&self.hir.program.types[common]).is_none() {
            self.hir.diagnostics.error(Problem::TypeMismatch, span, "this operator takes only integers");
            return None;
        }
        let left = self.hir.convert(left.id, common);
        let right = self.hir.convert(right.id, common);
        let id = self.hir.at(span).binary(op, left, right);
        let operands = if has_float { Scalar::Float } else { left_type };
        Some(if op.is_comparison() { (id, INT) } else { self.arithmetic_result(id, operands) })
    }
}
