//! Initial values. Braces may be left out as in C, and what a list does not reach is zero.

use super::Checker;
use super::types::{Ty, element_count};
use crate::hir::{self, ExprKind as Hir, Place, Scalar, StmtKind, Type, VarId};
use crate::lang::builder::{Depth, Descend};
use crate::lang::cfamily::ast::{Expr, ExprId, ExprKind};
use crate::lang::cfamily::dialect::Chars;
use crate::source::{Problem, Span};

/// The value of one element, which is counted along the whole array.
pub struct Element {
    index: u32,
    pub value: hir::ExprId,
    span: Span,
}

/// How many of `lengths` an inner list that starts at `position` leaves behind: it fills the largest part that
/// starts there.
fn levels_entered(lengths: &[u32], position: u64) -> usize {
    (1..lengths.len()).find(|&level| position.is_multiple_of(element_count(&lengths[level..]))).unwrap_or(lengths.len())
}

impl Checker<'_> {
    /// The elements that `value` gives to a variable of type `ty`, in ascending order.
    pub(super) fn initialiser(&mut self, value: ExprId, ty: &Ty) -> Vec<Element> {
        let mut elements = Vec::new();
        match ty {
            Ty::Scalar(scalar) => self.fill(value, *scalar, &[], 0, &mut elements),
            Ty::Array(scalar, lengths) => self.fill(value, *scalar, lengths, 0, &mut elements),
            Ty::Void | Ty::Unknown => {}
        }
        elements
    }

    /// The first length of `int a[] = {…}`, whose rows have the lengths `inner`.
    pub(super) fn implied_length(&self, value: ExprId, inner: &[u32]) -> u32 {
        let ExprKind::Braces(all) = &self.unit.ast.exprs[value].kind else { return 1 };
        let lengths = [&[0], inner].concat();
        let mut filled: u64 = 0;
        for &item in all {
            let count = match self.unit.ast.exprs[item].kind {
                ExprKind::Braces(_) => element_count(&lengths[levels_entered(&lengths, filled)..]),
                _ => 1,
            };
            filled = filled.saturating_add(count);
        }
        filled.div_ceil(element_count(inner).max(1)) as u32
    }

    /// Gives `value` to the part of an array that starts at element `start` and has these lengths.
    fn fill(&mut self, value: ExprId, scalar: Scalar, lengths: &[u32], start: u64, out: &mut Vec<Element>) {
        let Expr { ref kind, span } = self.unit.ast.exprs[value];
        match (kind, lengths) {
            (ExprKind::Braces(all), _) => {
                self.descend(Depth::Expression, span, |checker| checker.fill_list(all, scalar, lengths, start, out));
            }
            (ExprKind::Text, &[length]) if scalar == Scalar::Byte => {
                let bytes = self.string_bytes(value).unwrap_or_default();
                if bytes.len() > length as usize && self.unit.dialect.chars != Chars::Apart {
                    let message = format!("this string does not fit in {length} elements");
                    self.hir.diagnostics.error(Problem::BadInitialiser, span, message);
                }
                for (index, byte) in (start as u32..).zip(bytes).take(length as usize) {
                    out.push(Element { index, value: self.hir.int(byte.into()), span });
                }
            }
            (_, []) => {
                let value = self.expression(value);
                out.push(Element { index: start as u32, value: self.convert(&value, scalar), span });
            }
            _ => {
                let problem =
                    if matches!(kind, ExprKind::Text) { Problem::TypeMismatch } else { Problem::BadInitialiser };
                self.hir.diagnostics.error(problem, span, "this array needs a list of values in braces");
            }
        }
    }

    fn fill_list(&mut self, all: &[ExprId], scalar: Scalar, lengths: &[u32], start: u64, out: &mut Vec<Element>) {
        let room = element_count(lengths);
        let mut position = 0;
        for &item in all {
            let Expr { ref kind, span } = self.unit.ast.exprs[item];
            if position >= room {
                let message = format!("too many values: there is room for {room}");
                self.hir.diagnostics.error(Problem::BadInitialiser, span, message);
                return;
            }
            let is_list = match kind {
                ExprKind::Braces(_) => true,
                ExprKind::Text => !lengths.is_empty(),
                _ => false,
            };
            let part = if is_list { &lengths[levels_entered(lengths, position)..] } else { &[] };
            self.fill(item, scalar, part, start.saturating_add(position), out);
            position = position.saturating_add(element_count(part));
        }
    }

    /// For a variable that lives as long as the program.
    pub(super) fn set_initial(&mut self, variable: VarId, elements: &[Element]) {
        let mut initial = Vec::new();
        for element in elements {
            let what = "the initial value of a global or static variable";
            if let Some(bits) = self.constant_bits(element.value, element.span, what)
                && bits != 0
            {
                initial.push((element.index, bits));
            }
        }
        self.hir.program.variables[variable].initial = initial;
    }

    /// For a local variable.
    pub(super) fn store_elements(&mut self, variable: VarId, elements: &[Element], out: &mut Vec<hir::StmtId>) {
        let ty = self.hir.program.variables[variable].ty;
        let is_cleared = elements.len() < ty.cells() as usize;
        if is_cleared {
            out.push(self.hir.zero(variable));
        }
        for &Element { index, value, .. } in elements {
            let place = match ty {
                Type::Array(..) if is_cleared && matches!(self.hir.program.exprs[value].kind, Hir::Constant(0)) => {
                    continue;
                }
                Type::Array(element, _) => {
                    let base = self.hir.value_of(variable);
                    let index = self.hir.int(index as i32);
                    let address = self.hir.int_expr(Hir::Index { base, index, element, stride: 1, low: 0, high: None });
                    Place::At(address, element)
                }
                _ => Place::Variable(variable),
            };
            let assignment = self.hir.assign(place, value);
            out.push(self.hir.stmt(StmtKind::Eval(assignment)));
        }
    }
}
