//! Evaluates constant expressions, for array lengths, initial values and case labels.
//!
//! Checkers ask while a program may still have errors, so whatever is ill-typed is simply not constant.

use super::{ExprId, ExprKind, FuncId, Integer, Operator, Place, Program, Type, TypeId, VarId, bits, float};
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

    fn number(&self, expr: ExprId) -> Option<i64> {
        if let Constant::Number(bits) = self.evaluate(expr)? { Some(bits) } else { None }
    }

    /// The expression's value, if it needs no variable and does not fault.
    pub fn evaluate(&self, id: ExprId) -> Option<Constant> {
        let expr = &self.exprs[id];
        let holds = |expr| self.number(expr).map(|value| value != 0);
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
                    Constant::Number(bits) => self.converted(bits, self.exprs[operand].ty, expr.ty)?,
                    address => return self.types.pointee(expr.ty).map(|_| address),
                },
                ExprKind::Reinterpret(operand) => self.number(operand)?,
                ExprKind::Negate(operand) => self.negated(self.number(operand)?, expr.ty)?,
                ExprKind::Odd(operand) => self.number(operand)? & 1,
                ExprKind::Binary(op, left, right) => {
                    self.apply(op, self.exprs[left].ty, self.number(left)?, self.number(right)?)?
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

    fn negated(&self, value: i64, ty: TypeId) -> Option<i64> {
        match self.types[ty] {
            Type::Integer(integer) => Some(integer.wrap(value.wrapping_neg())),
            Type::Float => Some(bits(-float(value as i32)).into()),
            Type::Double => Some(double_bits(-double(value))),
            _ => None,
        }
    }

    fn converted(&self, value: i64, from: TypeId, to: TypeId) -> Option<i64> {
        // An integer goes straight to a float, since rounding it to a double first could round it twice.
        if let Some(integer) = self.types.as_integer(from) {
            let exact = exact(value, integer);
            return match to {
                TypeId::FLOAT => Some(bits(exact as f32).into()),
                TypeId::DOUBLE => Some(double_bits(exact as f64)),
                _ => Some(self.types.as_integer(to)?.wrap(value)),
            };
        }
        let real = match from {
            TypeId::FLOAT => float(value as i32).into(),
            TypeId::DOUBLE => double(value),
            _ => return None,
        };
        match self.types[to] {
            Type::Float => Some(bits(real as f32).into()),
            Type::Double => Some(double_bits(real)),
            Type::Integer(integer) if Integer::WORD.includes(integer) => Some(integer.wrap((real as i32).into())),
            Type::Integer(integer) => Some(integer.wrap(real as i128 as i64)),
            _ => None,
        }
    }

    /// `ty` is that of the operands.
    fn apply(&self, op: Operator, ty: TypeId, left: i64, right: i64) -> Option<i64> {
        let primitive = op.on(&self.types[ty])?;
        let result = match self.types.as_integer(ty) {
            Some(integer @ Integer { bytes: 8, .. }) => apply_to_long(op, exact(left, integer), exact(right, integer))?,
            None if ty == TypeId::DOUBLE => apply_to_double(op, double(left), double(right))?,
            _ => primitive.apply(left as i32, right as i32)?.into(),
        };
        Some(self.types.as_integer(ty).map_or(result, |integer| integer.wrap(result)))
    }
}

pub fn double(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

fn double_bits(value: f64) -> i64 {
    value.to_bits() as i64
}

fn exact(value: i64, of: Integer) -> i128 {
    if of.is_signed { value.into() } else { (value as u64).into() }
}

fn apply_to_long(op: Operator, left: i128, right: i128) -> Option<i64> {
    let result = match op {
        Operator::Add => left + right,
        Operator::Sub => left - right,
        Operator::Mul => left.wrapping_mul(right),
        Operator::Div => left.checked_div(right)?,
        Operator::Rem => left.checked_rem(right)?,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::Shl => left << (right & 63),
        Operator::Shr => left >> (right & 63),
        Operator::Compare(relation) => relation.holds(left, right).into(),
    };
    Some(result as i64)
}

fn apply_to_double(op: Operator, left: f64, right: f64) -> Option<i64> {
    match op {
        Operator::Add => Some(double_bits(left + right)),
        Operator::Sub => Some(double_bits(left - right)),
        Operator::Mul => Some(double_bits(left * right)),
        Operator::Div => Some(double_bits(left / right)),
        Operator::Compare(relation) => Some(relation.holds(left, right).into()),
        _ => None,
    }
}
