//! Gives a variable its initial values: as data if it lives as long as the program, and otherwise by assignments.

use super::Checker;
use super::bit_field::byte_masks;
use super::expr::Use;
use super::initialiser::{Elements, Part};
use super::object::Object;
use crate::hir::{self, Constant, ExprKind, Initial, Place, StmtId, TypeId, VarId};
use crate::lang::c::ast::{DeclId, ExprId};
use crate::lang::c::types::Ty;
use crate::source::{Problem, Span};

/// A compound literal of up to this many words is cleared word by word, and a larger one by `memset`.
const MOST_WORDS_CLEARED: u64 = 8;

impl Checker<'_> {
    /// Adds any code that it takes to `out`, and returns the variable's whole type.
    pub(super) fn initialise(
        &mut self,
        variable: VarId,
        ty: Ty,
        value: ExprId,
        name: Span,
        out: &mut Vec<StmtId>,
    ) -> Option<Ty> {
        let is_lasting = self.hir.program.variables[variable].owner.is_none();
        let (elements, ty) = self.elements(ty, value, is_lasting)?;
        self.hir.at(name).retype(variable, name, self.types.storage(ty));
        let is_known =
            |this: &Self| elements.values.values().all(|(_, value)| this.hir.program.evaluate(value.id).is_some());
        if ty.is_const && !ty.is_volatile && is_known(self) {
            self.hir.make_constant(variable);
        }
        if self.hir.program.variables[variable].owner.is_none() {
            self.set_initial(variable, &elements);
            return Some(ty);
        }
        let is_cleared = self.has_gaps(ty, &elements);
        if is_cleared {
            out.push(self.hir.zero(variable));
        }
        for assignment in self.assignments(variable, ty, &elements, is_cleared) {
            out.push(self.hir.eval(assignment));
        }
        Some(ty)
    }

    fn has_gaps(&self, ty: Ty, elements: &Elements) -> bool {
        let covered = elements.values.values().map(|&(part, _)| self.size_in_bits(part)).fold(0, u64::saturating_add);
        covered != self.bytes(ty).saturating_mul(8)
    }

    fn set_initial(&mut self, variable: VarId, elements: &Elements) -> Option<()> {
        for &(part, value) in elements.values.values() {
            let offset = u32::try_from(part.offset).unwrap_or(u32::MAX);
            match (self.hir.program.evaluate(value.id), part.bits) {
                (Some(constant), None) => self.hir.initialise(variable, offset, self.types.storage(part.ty), constant),
                (Some(Constant::Number(number)), Some(bits)) => {
                    for (index, mask) in byte_masks(bits) {
                        let byte = ((number as u64) << bits.first >> (8 * index)) as u8 & mask;
                        self.add_initial_bits(variable, offset.saturating_add(index), byte);
                    }
                }
                _ => self.report_not_constant(value.span, "the initial value of a global or static variable")?,
            }
        }
        Some(())
    }

    /// Several bit-fields can share a byte.
    fn add_initial_bits(&mut self, variable: VarId, offset: u32, byte: u8) {
        match self.hir.program.variables[variable].initial.last_mut() {
            Some(Initial { offset: last, value: Constant::Number(earlier), .. }) if *last == offset => {
                *earlier |= i64::from(byte)
            }
            _ => self.hir.initialise(variable, offset, TypeId::BYTE, Constant::Number(byte.into())),
        }
    }

    fn assignments(&mut self, variable: VarId, ty: Ty, elements: &Elements, is_cleared: bool) -> Vec<hir::ExprId> {
        let mut all = Vec::new();
        for &(part, value) in elements.values.values() {
            let is_zero = matches!(self.hir.program.exprs[value.id].kind, ExprKind::Constant(0));
            // A zero may still have to go over a part of a record that was given whole.
            if is_cleared && is_zero && self.types.is_scalar(self.innermost(ty)) {
                continue;
            }
            let place = self.place_of(variable, ty, part);
            let target = Object { bits: part.bits, ..Object::new(place, part.ty.plain(), value.span) };
            all.push(self.store(Use::Nothing, target, value).id);
        }
        all
    }

    /// An element of an array is counted along the whole of it, and any other part in bytes.
    fn place_of(&mut self, variable: VarId, whole: Ty, part: Part) -> Place {
        let stored = if part.bits.is_some() { TypeId::BYTE } else { self.storage(part.ty) };
        if stored == self.storage(whole) && part.bits.is_none() {
            return Place::Variable(variable);
        }
        let unit = if stored == self.storage(self.innermost(whole)) { stored } else { TypeId::BYTE };
        let index = part.offset / self.hir.program.types.bytes(unit).max(1);
        let place = self.nth(variable, unit, index);
        let (address, pointer) = (self.address(place), self.hir.program.types.pointer_to(stored));
        Place::At(self.hir.convert(address, pointer))
    }

    /// Takes a variable for an array of `unit`s.
    fn nth(&mut self, variable: VarId, unit: TypeId, index: u64) -> Place {
        let (address, pointer) = (self.hir.address_of(variable), self.hir.program.types.pointer_to(unit));
        let (base, index) = (self.hir.convert(address, pointer), self.hir.int(index as i32));
        self.hir.element(base, index, 0, None)
    }

    /// "(" type ")" "{" … "}" is a variable without a name, which is set whenever the expression is reached.
    pub(super) fn compound_literal(&mut self, ty: DeclId, list: ExprId, span: Span) -> Option<Object> {
        let ty = self.type_name(ty)?;
        if self.types.is_variably_modified(ty) {
            return self.error(Problem::BadLength, span, "the length of a compound literal must be a constant").none();
        }
        if self.types.as_array(ty).is_none() {
            self.require_complete(ty, span)?;
        }
        let is_lasting = self.hir.function.is_none() && !self.unit.is_unevaluated;
        let (elements, ty) = self.elements(ty, list, is_lasting)?;
        let variable = self.hir.at(span).local("", span, self.types.storage(ty));
        if is_lasting {
            self.set_initial(variable, &elements)?;
            return Some(Object::new(Place::Variable(variable), ty, span));
        }
        let is_cleared = self.has_gaps(ty, &elements);
        let mut steps = if is_cleared { self.clearing(variable, self.bytes(ty)) } else { Vec::new() };
        steps.extend(self.assignments(variable, ty, &elements, is_cleared));
        steps.push(self.hir.address_of(variable));
        Some(Object::new(Place::At(self.hir.sequence(steps)), ty, span))
    }

    /// HIR clears a variable only by a statement. Every variable fills whole words.
    fn clearing(&mut self, variable: VarId, bytes: u64) -> Vec<hir::ExprId> {
        let (zero, words) = (self.hir.int(0), bytes.div_ceil(4));
        if words > MOST_WORDS_CLEARED {
            let arguments = vec![self.hir.address_of(variable), zero, self.hir.int(bytes as i32)];
            return vec![self.call_library("memset", arguments)];
        }
        let mut steps = Vec::new();
        for index in 0..words {
            let word = self.nth(variable, TypeId::INT, index);
            steps.push(self.hir.assign(word, zero));
        }
        steps
    }
}
