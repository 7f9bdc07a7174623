//! Evaluates constant expressions, for array lengths, initial values and case labels.

use super::{ExprId, ExprKind, Place, Program, VarId};
use crate::limits::deeper;

impl Program {
    /// The bits of the expression's value, if it needs no variable and does not fault.
    pub fn constant(&self, expr: ExprId) -> Option<i32> {
        let holds = |expr| self.constant(expr).map(|value| value != 0);
        deeper(|| match self.exprs[expr].kind {
            ExprKind::Constant(bits) => Some(bits),
            ExprKind::Unary(op, operand) => Some(op.apply(self.constant(operand)?)),
            ExprKind::Binary(op, left, right) => op.apply(self.constant(left)?, self.constant(right)?),
            ExprKind::And(left, right) => Some((holds(left)? && holds(right)?).into()),
            ExprKind::Or(left, right) => Some((holds(left)? || holds(right)?).into()),
            ExprKind::Not(operand) => Some((!holds(operand)?).into()),
            ExprKind::Conditional(test, yes, no) => self.constant(if holds(test)? { yes } else { no }),
            ExprKind::Load(Place::At(address, _)) => {
                let (array, index) = self.constant_element(address)?;
                let array = &self.variables[array];
                let index = u32::try_from(index).ok().filter(|&index| index < array.ty.cells())?;
                let position = array.initial.binary_search_by_key(&index, |&(index, _)| index);
                Some(position.map_or(0, |position| array.initial[position].1))
            }
            _ => None,
        })
    }

    fn constant_element(&self, address: ExprId) -> Option<(VarId, i64)> {
        deeper(|| match self.exprs[address].kind {
            ExprKind::Address(array) => self.variables[array].is_constant.then_some((array, 0)),
            ExprKind::Index { base, index, stride, low, .. } => {
                let (array, start) = self.constant_element(base)?;
                let rows = i64::from(self.constant(index)?) - i64::from(low);
                Some((array, start.checked_add(rows * i64::from(stride))?))
            }
            _ => None,
        })
    }
}
