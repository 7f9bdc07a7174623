//! Assignments, with and without an operator, and `++` and `--`.

use super::convert::{Purpose, Value};
use super::expr::Use;
use super::object::{Object, Operand};
use super::{Checker, Entity};
use crate::hir::{ExprKind as Hir, Operator};
use crate::lang::c::ast::{ExprId, ExprKind};
use crate::lang::c::types::{Kind, Ty};
use crate::source::{Problem, Span};

impl Checker<'_> {
    /// An expression that is to be changed.
    pub(super) fn target(&mut self, expr: ExprId) -> Option<Object> {
        let object = match self.operand(expr)? {
            Operand::Object(object) if !object.is_temporary => object,
            Operand::Object(Object { span, .. }) | Operand::Value(Value { span, .. }) => {
                let message = "only a variable, an element, a member or what a pointer points to can be changed";
                return self.error(Problem::NotAssignable, span, message).none();
            }
        };
        let Object { ty, span, .. } = object;
        match self.types[ty] {
            Kind::Array(element, _) => {
                let error = self.error(Problem::TypeMismatch, span, "an array cannot be changed as a whole");
                error.help(if element == Ty::CHAR {
                    "`strcpy` copies a string"
                } else {
                    "set each element, or use `memcpy`"
                });
            }
            Kind::Function(_) => _ = self.error(Problem::NotAssignable, span, "a function cannot be changed"),
            Kind::Void => _ = self.error(Problem::TypeMismatch, span, "nothing can be stored in a `void`"),
            _ if ty.is_const => self.report_constant(expr, object),
            Kind::Record(record) if self.types.records[record].has_const_member => {
                self.error(Problem::AssignToConstant, span, "this has a constant member, and cannot be changed");
            }
            _ => return self.require_complete(ty, span).map(|()| object),
        }
        None
    }

    fn report_constant(&mut self, expr: ExprId, Object { span, .. }: Object) {
        let declared = self.unit.scopes.get(self.text(span)).filter(|(_, entity)| !matches!(entity, Entity::Type(_)));
        match (&self.unit.ast.without_parentheses(expr).kind, declared) {
            (ExprKind::Name | ExprKind::Index(..), Some((declared, _))) => {
                let error = self.misuse(Problem::AssignToConstant, span, "is constant and cannot be changed");
                error.related(declared, "declared here");
            }
            _ => _ = self.error(Problem::AssignToConstant, span, "this is constant and cannot be changed"),
        }
    }

    pub(super) fn assignment(
        &mut self,
        usage: Use,
        op: Option<Operator>,
        target: Object,
        mut value: Value,
        span: Span,
    ) -> Option<Value> {
        self.hir.at(span);
        let Some(op) = op else {
            let value = self.converted_for(Purpose::Store, value, target.ty)?;
            return Some(Value { span, ..self.store(usage, target, value) });
        };
        // As in gcc, a call on the right comes before the old value is read.
        let mut steps = Vec::new();
        if self.hir.program.contains(value.id, |kind| matches!(kind, Hir::Call(..) | Hir::CallIndirect(..))) {
            value = self.saved(value, &mut steps);
        }
        let updated = self.update(usage, target, op, value, false, span)?;
        Some(self.after(steps, updated))
    }

    pub(super) fn increment(
        &mut self,
        usage: Use,
        target: Object,
        op: Operator,
        postfix: bool,
        span: Span,
    ) -> Option<Value> {
        self.hir.at(span);
        let one = self.constant(1, Ty::INT, span);
        self.update(usage, target, op, one, postfix, span)
    }

    /// The value has the target's type.
    pub(super) fn store(&mut self, usage: Use, target: Object, value: Value) -> Value {
        if target.bits.is_none() {
            let place = self.for_access(target);
            return Value { id: self.hir.assign(place, value.id), ..value };
        }
        let mut steps = Vec::new();
        let field = self.found_once(target, &mut steps);
        self.store_bits(field, value, &mut steps);
        if usage == Use::Nothing {
            let id = self.hir.sequence(steps);
            return self.converted(Value { id, ..value }, Ty::VOID);
        }
        // What was stored may have been cut short.
        let stored = self.load_bits(field);
        self.after(steps, stored)
    }

    /// `target = target op value`, finding the target once.
    fn update(
        &mut self,
        usage: Use,
        target: Object,
        op: Operator,
        value: Value,
        gives_old: bool,
        span: Span,
    ) -> Option<Value> {
        let ty = target.ty.plain();
        // HIR has a node for the usual cases.
        let stand_in = Value { id: value.id, ty, span: target.span };
        let amount = match self.types.target(ty) {
            Some(step) if matches!(op, Operator::Add | Operator::Sub) && self.types.is_complete(step) => {
                self.require_integer(value)?;
                let count = self.converted(value, Ty::INT);
                self.times_parts(count.id, step)
            }
            None if self.types.is_number(ty) && ty != Ty::BOOL && target.bits.is_none() => {
                if gives_old && self.types.is_real(ty) && usage == Use::Value {
                    return self.update_in_steps(usage, target, op, value, gives_old, span);
                }
                let computed_in = self.computing_type(op, stand_in, value)?;
                self.converted(value, computed_in).id
            }
            _ => return self.update_in_steps(usage, target, op, value, gives_old, span),
        };
        let place = self.for_access(target);
        Some(Value { id: self.hir.update(place, op, amount, gives_old && !self.types.is_real(ty)), ty, span })
    }

    fn update_in_steps(
        &mut self,
        usage: Use,
        target: Object,
        op: Operator,
        value: Value,
        gives_old: bool,
        span: Span,
    ) -> Option<Value> {
        let mut steps = Vec::new();
        let target = self.found_once(target, &mut steps);
        let mut old = self.value_of(Operand::Object(target))?;
        if gives_old {
            old = self.saved(old, &mut steps);
        }
        let new = self.binary(op, old, value, span)?;
        let new = self.converted_for(Purpose::Store, new, target.ty)?;
        let mut result = self.store(if gives_old { Use::Nothing } else { usage }, target, new);
        if gives_old {
            steps.push(result.id);
            result = old;
        }
        Some(Value { span, ..self.after(steps, result) })
    }
}
