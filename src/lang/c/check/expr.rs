//! Expressions: the walk over them, literals, `sizeof` and `?:`.

use super::Checker;
use super::convert::Value;
use super::object::{Object, Operand};
use crate::hir::{self, ExprKind as Hir};
use crate::lang::builder::{Depth, Descend};
use crate::lang::c::ast::{Expr, ExprId, ExprKind, Prefix};
use crate::lang::c::literal::{self, Number};
use crate::lang::c::types::{Kind, Real, Ty};
use crate::source::{Problem, Span};

/// What becomes of an expression's value. A `printf` whose value does not matter need not count what it prints.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Value,
    /// Any value of the right type would do, as in the statement `a && printf("yes");`.
    AnyValue,
    Nothing,
}

impl Use {
    /// For an operand whose value is passed on.
    fn passed_on(self) -> Use {
        if self == Use::Value { Use::Value } else { Use::AnyValue }
    }
}

impl Checker<'_> {
    pub(super) fn value(&mut self, expr: ExprId) -> Option<Value> {
        self.value_for(Use::Value, Depth::Expression, expr)
    }

    /// For an operand of an operator. However many there are in a row, they are not nesting to a reader.
    fn chained(&mut self, expr: ExprId) -> Option<Value> {
        self.value_for(Use::Value, Depth::Chain, expr)
    }

    pub(super) fn effect(&mut self, expr: ExprId) -> Option<hir::ExprId> {
        self.value_for(Use::Nothing, Depth::Chain, expr).map(|value| value.id)
    }

    pub(super) fn condition(&mut self, expr: ExprId) -> Option<hir::ExprId> {
        let value = self.chained(expr)?;
        self.truth(value)
    }

    fn value_for(&mut self, usage: Use, depth: Depth, expr: ExprId) -> Option<Value> {
        let operand = self.operand_for(usage, depth, expr)?;
        self.value_of(operand)
    }

    pub(super) fn operand(&mut self, expr: ExprId) -> Option<Operand> {
        self.operand_for(Use::Value, Depth::Chain, expr)
    }

    fn operand_for(&mut self, usage: Use, depth: Depth, expr: ExprId) -> Option<Operand> {
        self.descend(depth, self.unit.ast.exprs[expr].span, |checker| checker.expression(usage, expr))?
    }

    /// Both operands are checked before either's error ends the work, so that each error is found.
    fn expression(&mut self, usage: Use, expr: ExprId) -> Option<Operand> {
        let Expr { ref kind, span } = self.unit.ast.exprs[expr];
        let object = match *kind {
            ExprKind::Name => return self.name(span),
            ExprKind::Parenthesised(inner) => return self.operand_for(usage, Depth::Expression, inner),
            ExprKind::Strings(_) => {
                let bytes = self.string_bytes(expr)?;
                self.string(bytes, span)
            }
            ExprKind::Index(array, index) => {
                let (array, index) = (self.chained(array), self.value(index));
                self.element(array?, index?)?
            }
            ExprKind::Member(record) => {
                let record = self.operand(record)?;
                self.member(record, span)?
            }
            ExprKind::MemberThrough(pointer) => {
                let pointer = self.chained(pointer)?;
                self.member_through(pointer, span)?
            }
            ExprKind::Prefix(Prefix::Dereference, pointer) => {
                let pointer = self.chained(pointer)?;
                self.dereference(pointer, span)?
            }
            ExprKind::CompoundLiteral(ty, list) => self.compound_literal(ty, list, span)?,
            _ => return self.computed(usage, kind, span).map(Operand::Value),
        };
        Some(Operand::Object(object))
    }

    /// An expression that is no object.
    fn computed(&mut self, usage: Use, kind: &ExprKind, span: Span) -> Option<Value> {
        match *kind {
            ExprKind::Number => self.number(span),
            ExprKind::Character => {
                let code = literal::character(self.text(span), span, self.hir.diagnostics)?;
                self.hir.at(span);
                Some(self.constant(code.into(), Ty::INT, span))
            }
            ExprKind::Call(callee, ref arguments) => self.call(usage, callee, arguments),
            ExprKind::Prefix(Prefix::AddressOf, operand) => {
                let operand = self.operand(operand)?;
                self.address_of(operand, span)
            }
            ExprKind::Prefix(op, operand) => {
                let operand = self.chained(operand)?;
                self.prefix(op, operand, span)
            }
            ExprKind::Cast(ty, operand) => {
                let earlier = self.unit.pending_lengths.len();
                let ty = self.type_name(ty);
                let usage = if ty == Some(Ty::VOID) { Use::Nothing } else { Use::Value };
                let operand = self.value_for(usage, Depth::Chain, operand)?;
                let value = self.cast(operand, ty?, span)?;
                Some(Value { id: self.after_lengths(earlier, value.id), ..value })
            }
            ExprKind::SizeOf(_) | ExprKind::SizeOfValue(_) | ExprKind::AlignmentOf(_) => self.measure(kind, span),
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.chained(left), self.chained(right));
                self.binary(op, left?, right?, span)
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let left = self.condition(left);
                let right = self.value_for(usage.passed_on(), Depth::Chain, right)?;
                let (right, left) = (self.truth(right)?, left?);
                let both = if let ExprKind::And(..) = kind { Hir::And(left, right) } else { Hir::Or(left, right) };
                Some(Value { id: self.hir.at(span).int_expr(both), ty: Ty::INT, span })
            }
            ExprKind::Conditional(test, yes, no) => {
                let test = self.condition(test);
                let yes = self.value_for(usage.passed_on(), Depth::Expression, yes);
                let no = self.value_for(usage.passed_on(), Depth::Chain, no);
                self.conditional(test?, yes?, no?, span)
            }
            ExprKind::Comma(left, right) => {
                let (left, right) = (self.effect(left), self.value_for(usage, Depth::Chain, right));
                Some(self.after(vec![left?], right?))
            }
            ExprKind::Assign(op, target, value) => {
                let (target, value) = (self.target(target), self.chained(value));
                self.assignment(usage, op, target?, value?, span)
            }
            ExprKind::Increment { target, op, postfix } => {
                let target = self.target(target)?;
                self.increment(usage, target, op, postfix, span)
            }
            _ => unreachable!("`expression` has taken the objects, and braces are only in initialisers"),
        }
    }

    fn number(&mut self, span: Span) -> Option<Value> {
        self.hir.at(span);
        Some(match literal::number(self.text(span), span, self.hir.diagnostics)? {
            Number::Integer(bits, integer) => self.constant(bits, Ty::integer(integer), span),
            Number::Real(value, Real::Float) => self.constant(hir::bits(value as f32).into(), Ty::FLOAT, span),
            Number::Real(value, real) => self.constant(hir::double_bits(value), Ty::real(real), span),
        })
    }

    /// The bytes of an expression that is a string literal.
    pub(super) fn string_bytes(&mut self, expr: ExprId) -> Option<Vec<u8>> {
        let ExprKind::Strings(all) = &self.unit.ast.without_parentheses(expr).kind else { return None };
        Some(all.iter().flat_map(|&span| literal::bytes(self.text(span), span, self.hir.diagnostics)).collect())
    }

    /// `sizeof` and `_Alignof`.
    fn measure(&mut self, kind: &ExprKind, span: Span) -> Option<Value> {
        let earlier = self.unit.pending_lengths.len();
        let ty = match *kind {
            ExprKind::SizeOf(ty) | ExprKind::AlignmentOf(ty) => self.type_name(ty)?,
            ExprKind::SizeOfValue(operand) => match self.unevaluated(|this| this.operand(operand))? {
                Operand::Object(Object { bits: Some(_), .. }) => {
                    return self.error(Problem::TypeMismatch, span, "a bit-field has no size in bytes").none();
                }
                Operand::Object(Object { ty, .. }) | Operand::Value(Value { ty, .. }) => ty,
            },
            _ => unreachable!("it measures a type"),
        };
        self.hir.at(span);
        let id = match (kind, &self.types[ty]) {
            // So gcc has it, which is why `void *` can be added to.
            (_, Kind::Void | Kind::Function(_)) => self.hir.int(1),
            (ExprKind::AlignmentOf(_), _) => {
                self.require_complete(ty, span)?;
                self.hir.int(self.hir.program.types.alignment(self.storage(ty)) as i32)
            }
            _ => {
                self.require_complete(ty, span)?;
                self.size_of(ty)
            }
        };
        let id = self.after_lengths(earlier, id);
        Some(self.converted(Value { id, ty: Ty::INT, span }, Ty::UNSIGNED))
    }

    /// test "?" yes ":" no
    fn conditional(&mut self, test: hir::ExprId, yes: Value, no: Value, span: Span) -> Option<Value> {
        let Some(ty) = self.common_of_branches(yes, no, span) else {
            let message = format!("one branch has type {} and the other {}", self.quoted(yes.ty), self.quoted(no.ty));
            return self.error(Problem::TypeMismatch, span, message).none();
        };
        let (yes, no) = (self.converted(yes, ty), self.converted(no, ty));
        Some(Value {
            id: self.hir.at(span).expr(Hir::Conditional(test, yes.id, no.id), self.types.storage(ty)),
            ty,
            span,
        })
    }

    fn common_of_branches(&mut self, yes: Value, no: Value, span: Span) -> Option<Ty> {
        if yes.ty == Ty::VOID || no.ty == Ty::VOID {
            return Some(Ty::VOID);
        }
        let pointer = match (self.types.target(yes.ty), self.types.target(no.ty)) {
            (None, None) => return self.types.common(yes.ty, no.ty).or((yes.ty == no.ty).then_some(yes.ty)),
            (Some(_), _) if self.is_null(no) => return Some(yes.ty),
            (_, Some(_)) if self.is_null(yes) => return Some(no.ty),
            (Some(first), Some(second)) if self.targets_agree(first, second) => {
                let target = if second.plain() == Ty::VOID { second } else { first };
                return Some(self.pointer_to(target.qualified_as(first).qualified_as(second)));
            }
            (Some(_), Some(_)) => self.pointer_to(Ty::VOID),
            _ if self.is_array(yes) || self.is_array(no) => return None,
            (Some(_), None) => self.types.as_integer(no.ty).map(|_| yes.ty)?,
            (None, Some(_)) => self.types.as_integer(yes.ty).map(|_| no.ty)?,
        };
        let message = format!("one branch has type {} and the other {}", self.quoted(yes.ty), self.quoted(no.ty));
        self.warning(Problem::PointerMismatch, span, message);
        Some(pointer)
    }
}
