//! The unary and binary operators, on numbers and on pointers.

use super::Checker;
use super::convert::Value;
use crate::hir::{self, ExprKind, Operator, TypeId};
use crate::lang::c::ast::Prefix;
use crate::lang::c::types::{Kind, Ty};
use crate::source::{Problem, Span};

impl Checker<'_> {
    /// `+`, `-`, `!` and `~`.
    pub(super) fn prefix(&mut self, op: Prefix, operand: Value, span: Span) -> Option<Value> {
        self.hir.at(span);
        if op == Prefix::Not {
            let truth = self.truth(operand)?;
            return Some(Value { id: self.hir.int_expr(ExprKind::Not(truth)), ty: Ty::INT, span });
        }
        if op == Prefix::Complement { self.require_integer(operand) } else { self.require_number(operand) }?;
        let Value { id, ty, .. } = self.promoted(operand);
        let id = match (op, &self.hir.program.exprs[id].kind) {
            // So that `-2147483648` and `-1.5` are constants, which can be converted at once.
            (Prefix::Minus, &ExprKind::Constant(bits)) if self.bytes(ty) == 8 => {
                let negative = self.hir.program.types.as_number(self.storage(ty))?.negate(bits);
                self.constant(negative, ty, span).id
            }
            (Prefix::Minus, _) => self.hir.negate(id),
            (Prefix::Complement, _) => {
                let ones = self.constant(-1, Ty::INT, span);
                let ones = self.converted(ones, ty);
                self.hir.binary(Operator::Xor, id, ones.id)
            }
            _ => id,
        };
        Some(Value { id, ty, span })
    }

    pub(super) fn binary(&mut self, op: Operator, left: Value, right: Value, span: Span) -> Option<Value> {
        self.hir.at(span);
        let are_pointers = (self.types.target(left.ty).is_some(), self.types.target(right.ty).is_some());
        let value = match (op, are_pointers) {
            (Operator::Compare(_), (true, _) | (_, true)) => self.compare_pointers(op, left, right, span)?,
            (Operator::Sub, (true, true)) => self.distance(left, right, span)?,
            (Operator::Add, (true, false)) => self.moved(left, right)?,
            (Operator::Add, (false, true)) => self.moved(right, left)?,
            (Operator::Sub, (true, false)) => {
                let count = self.as_count(right)?;
                let back = Value { id: self.hir.negate(count), ty: Ty::INT, span };
                self.moved(left, back)?
            }
            _ => {
                let ty = self.computing_type(op, left, right)?;
                let (left, right) = (self.converted(left, ty), self.converted(right, ty));
                Value {
                    id: self.hir.binary(op, left.id, right.id),
                    ty: if op.is_comparison() { Ty::INT } else { ty },
                    span,
                }
            }
        };
        Some(Value { span, ..value })
    }

    /// The type that an operator on numbers works in.
    pub(super) fn computing_type(&mut self, op: Operator, left: Value, right: Value) -> Option<Ty> {
        let takes_reals = op.on(&hir::Type::Double).is_some();
        let instead = match op {
            Operator::Rem => Some(("%", "`fmod` is for the others")),
            Operator::Xor => Some(("^", "it is the exclusive or: for a power, call `pow`")),
            _ => None,
        };
        for operand in [left, right] {
            if let Some((sign, advice)) = instead.filter(|_| self.types.is_real(operand.ty)) {
                let message = format!("`{sign}` takes only integers, but this has type {}", self.quoted(operand.ty));
                return self.error(Problem::TypeMismatch, operand.span, message).help(advice).none();
            }
            if takes_reals { self.require_number(operand) } else { self.require_integer(operand) }?;
        }
        match op {
            Operator::Shl | Operator::Shr => Some(self.types.promoted(left.ty)),
            _ => self.types.common(left.ty, right.ty),
        }
    }

    fn as_count(&mut self, value: Value) -> Option<hir::ExprId> {
        self.require_integer(value)?;
        Some(self.converted(value, Ty::INT).id)
    }

    /// What a pointer steps by. As in gcc, that is a byte for `void` and for a function.
    fn step_of(&mut self, pointer: Value) -> Option<Ty> {
        let target = self.types.target(pointer.ty)?;
        if matches!(self.types[target], Kind::Void | Kind::Function(_)) {
            return Some(Ty::CHAR);
        }
        self.require_complete(target, pointer.span).map(|()| target)
    }

    /// pointer + count
    pub(super) fn moved(&mut self, pointer: Value, count: Value) -> Option<Value> {
        let count = self.as_count(count)?;
        let step = self.step_of(pointer)?;
        let index = self.times_parts(count, step);
        let stepping = self.pointer_to(step);
        let base = self.converted(pointer, stepping).id;
        let id = self.hir.expr(ExprKind::Index { base, index, low: 0, high: None }, self.types.storage(stepping));
        Some(self.converted(Value { id, ty: stepping, span: pointer.span }, pointer.ty))
    }

    /// pointer - pointer
    fn distance(&mut self, left: Value, right: Value, span: Span) -> Option<Value> {
        let [first, second] = [left, right].map(|each| self.types.target(each.ty).map(Ty::plain));
        if !self.types.are_compatible(first?, second?) {
            let message = format!("{} cannot be subtracted from {}", self.quoted(right.ty), self.quoted(left.ty));
            return self.error(Problem::TypeMismatch, span, message).none();
        }
        let step = self.step_of(left)?;
        let [left, right] = [left, right].map(|each| self.hir.convert(each.id, TypeId::INT));
        let bytes = self.hir.binary(Operator::Sub, left, right);
        let size = self.size_of(step);
        // It divides without a remainder, so a shift is right for a negative distance too.
        let id = match self.hir.program.constant(size) {
            Some(1) => bytes,
            Some(size) if (size as u32).is_power_of_two() => {
                let count = self.hir.int(size.ilog2() as i32);
                self.hir.binary(Operator::Shr, bytes, count)
            }
            _ => self.hir.binary(Operator::Div, bytes, size),
        };
        Some(Value { id, ty: Ty::INT, span })
    }

    /// One of the two is a pointer.
    fn compare_pointers(&mut self, op: Operator, left: Value, right: Value, span: Span) -> Option<Value> {
        let (pointer, other) = if self.types.target(left.ty).is_some() { (left, right) } else { (right, left) };
        let is_sound = match self.types.target(other.ty) {
            Some(target) => self.targets_agree(self.types.target(pointer.ty)?, target),
            None if self.types.as_integer(other.ty).is_some() => self.is_null(other),
            None => return self.report_unfit(other, "a pointer"),
        };
        if !is_sound {
            let message = format!("this compares {} with {}", self.quoted(left.ty), self.quoted(right.ty));
            let is_text = self.types.target(pointer.ty).map(Ty::plain) == Some(Ty::CHAR) && self.is_array(pointer);
            let advice = if is_text { "a character is written in single quotes" } else { "check the `&`s and `*`s" };
            self.warning(Problem::PointerMismatch, span, message).help(advice);
        }
        let (left, right) = (self.converted(left, pointer.ty), self.converted(right, pointer.ty));
        Some(Value { id: self.hir.binary(op, left.id, right.id), ty: Ty::INT, span })
    }
}
