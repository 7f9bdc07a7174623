//! Evaluates constant expressions, for array lengths, initial values and case labels.
//!
//! Checkers ask while a program may still have errors, so whatever is ill-typed is simply not constant.

use super::{ExprId, ExprKind, FuncId, Place, Program, TypeId, VarId};
use crate::limits::deeper;

/// A value that is known before the program runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    /// An integer, or the bits of a float or a double.
    Number(i64),
    /// So many bytes into a variable that lives as long as the program.
    Address(VarId, i32),
    Function(FuncId),
}

impl Program {
    /// The bits of a number of at most one word.
    pub fn constant(&self, expr: ExprId) -> Option<i32> {
        self.number(expr).map(|bits| bits as i32)
    }

    /// The bits of a number.
    pub fn number(&self, expr: ExprId) -> Option<i64> {
        if let Constant::Number(bits) = self.evaluate(expr)? { Some(bits) } else { None }
    }

    /// The expression's value, if it needs no variable and does not fault.
    pub fn evaluate(&self, id: ExprId) -> Option<Constant> {
        let expr = &self.exprs[id];
        let holds = |expr| self.number(expr).map(|value| value != 0);
        let kind_of = |expr: ExprId| self.types.as_number(self.exprs[expr].ty);
        deeper(|| {
            let number = match expr.kind {
                ExprKind::Constant(bits) => bits,
                ExprKind::Address(variable) if self.variables[variable].owner.is_none() => {
                    return Some(Constant::Address(variable, 0));
                }
                ExprKind::FunctionAddress(function) => return Some(Constant::Function(function)),
                ExprKind::Index { base, index, low, .. } => {
                    let size = i64::try_from(self.types.bytes(self.types.pointee(expr.ty)?)).ok()?;
                    return self.moved(base, self.number(index)?.checked_sub(low.into())?.checked_mul(size)?);
                }
                ExprKind::Field(base, index) => {
                    return self.moved(base, self.types.field_through(self.exprs[base].ty, index)?.offset.into());
                }
                ExprKind::Load(Place::At(address)) => return self.content(self.evaluate(address)?, expr.ty),
                ExprKind::Convert(operand) => match self.evaluate(operand)? {
                    Constant::Number(bits) => kind_of(operand)?.convert(bits, kind_of(id)?),
                    address => return self.types.pointee(expr.ty).map(|_| address),
                },
                ExprKind::Reinterpret(operand) => self.number(operand)?,
                ExprKind::Negate(operand) => kind_of(id)?.negate(self.number(operand)?),
                ExprKind::Odd(operand) => self.number(operand)? & 1,
                ExprKind::Binary(op, left, right) => {
                    kind_of(left)?.apply(op, self.number(left)?, self.number(right)?)?
                }
                ExprKind::And(left, right) => (holds(left)? && holds(right)?).into(),
                ExprKind::Or(left, right) => (holds(left)? || holds(right)?).into(),
                ExprKind::Not(operand) => (!holds(operand)?).into(),
                ExprKind::Conditional(test, yes, no) => return self.evaluate(if holds(test)? { yes } else { no }),
                _ => return None,
            };
            Some(Constant::Number(number))
        })
    }

    fn moved(&self, base: ExprId, bytes: i64) -> Option<Constant> {
        match self.evaluate(base)? {
            Constant::Address(variable, offset) => {
                Some(Constant::Address(variable, offset.checked_add(bytes.try_into().ok()?)?))
            }
            // `offsetof` counts from a null pointer.
            Constant::Number(address) => Some(Constant::Number((address.wrapping_add(bytes) as u32).into())),
            Constant::Function(_) => None,
        }
    }

    /// What lies at an address in a variable that never changes.
    fn content(&self, address: Constant, ty: TypeId) -> Option<Constant> {
        let Constant::Address(variable, offset) = address else { return None };
        let variable = &self.variables[variable];
        let start = u64::try_from(offset).ok()?;
        let end = start + self.types.bytes(ty);
        if !variable.is_constant || !self.types.is_scalar(ty) || end > self.types.bytes(variable.ty) {
            return None;
        }
        let before =
            variable.initial.partition_point(|each| u64::from(each.offset) + self.types.bytes(each.ty) <= start);
        match variable.initial.get(before) {
            Some(found) if u64::from(found.offset) == start && found.ty == ty => Some(found.value),
            // A part of a number depends on the target's byte order.
            Some(found) if u64::from(found.offset) < end => None,
            _ => Some(Constant::Number(0)),
        }
    }
}
