//! Initial values. Braces may be left out as in C, and what a list does not reach is zero.

use super::Checker;
use super::types::{Ty, element_count};
use crate::hir::{self, Constant, ExprKind as Hir, Place, StmtKind, TypeId, VarId};
use crate::lang::builder::{Depth, Descend};
use crate::lang::sysy::ast::{Expr, ExprId, ExprKind, Scalar};
use crate::lang::sysy::dialect::Chars;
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
        let ExprKind::Braces(all) = self.unit.ast.exprs[value].kind else { return 1 };
        let lengths = [&[0], inner].concat();
        let mut filled: u64 = 0;
        for &item in &self.unit.ast.lists[all] {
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
            (&ExprKind::Braces(all), _) => {
                let all = &self.unit.ast.lists[all];
                let is_whole = lengths.first().is_some_and(|&length| all.len() == length as usize);
                if lengths.is_empty() || self.unit.dialect.has_whole_lists && !is_whole {
                    self.hir.program.liberties += 1;
                }
                self.descend(Depth::Expression, span, |checker| checker.fill_list(all, scalar, lengths, start, out));
            }
            (ExprKind::Text, &[length]) if scalar == Scalar::Byte => {
                let bytes = self.string_bytes(value).unwrap_or_default();
                if bytes.len() > length as usize && self.unit.dialect.chars != Chars::Apart {
                    let message = format!("this string does not fit in {length} elements");
                    self.hir.diagnostics.error(Problem::BadInitialiser, span, message);
                }
                // There is no room for the zero that ends it.
                if bytes.len() >= length as usize {
                    self.hir.program.liberties += 1;
                }
                for (index, byte) in (start as u32..).zip(bytes).take(length as usize) {
                    out.push(Element { index, value: self.hir.constant(byte.into(), TypeId::BYTE), span });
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
            if !is_list && lengths.len() > 1 && self.unit.dialect.has_whole_lists {
                self.hir.program.liberties += 1;
            }
            let part = if is_list { &lengths[levels_entered(lengths, position)..] } else { &[] };
            self.fill(item, scalar, part, start.saturating_add(position), out);
            position = position.saturating_add(element_count(part));
        }
    }

    /// For a variable that lives as long as the program.
    pub(super) fn set_initial(&mut self, variable: VarId, elements: &[Element]) {
        for &Element { index, value, span } in elements {
            let Some(bits) = self.constant_bits(value, span, "the initial value of a global or static variable") else {
                continue;
            };
            let ty = self.hir.type_of(value);
            let offset = index.saturating_mul(self.hir.program.types.bytes(ty) as u32);
            self.hir.initialise(variable, offset, ty, Constant::Number(bits.into()));
        }
    }

    /// For a local variable.
    pub(super) fn store_elements(&mut self, variable: VarId, elements: &[Element], out: &mut Vec<hir::StmtId>) {
        let is_scalar = self.hir.program.types.is_scalar(self.hir.program.variables[variable].ty);
        let is_cleared = elements.len() < self.hir.program.cells(variable) as usize;
        if is_cleared {
            out.push(self.hir.zero(variable));
        }
        for &Element { index, value, .. } in elements {
            if is_cleared && matches!(self.hir.program.exprs[value].kind, Hir::Constant(0)) {
                continue;
            }
            let place = if is_scalar { Place::Variable(variable) } else { self.flat_element(variable, index, value) };
            let assignment = self.hir.assign(place, value);
            out.push(self.hir.stmt(StmtKind::Eval(assignment)));
        }
    }

    /// The element that takes `value`, counted along the whole array as if that had one dimension.
    fn flat_element(&mut self, array: VarId, index: u32, value: hir::ExprId) -> Place {
        let element = self.hir.type_of(value);
        let pointer = self.hir.program.types.pointer_to(element);
        let address = self.hir.address_of(array);
        let base = self.hir.convert(address, pointer);
        let index = self.hir.int(index as i32);
        self.hir.element(base, index, 0, None)
    }
}
