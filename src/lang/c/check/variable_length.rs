//! Arrays of variable length.
//!
//! A frame has a fixed size on every target, so such an array lives on the heap, and its variable holds the address. It
//! is freed when its declaration is reached again, and when its function returns. That is right for any `goto`.
//!
//! ```c
//! int a[n];   =>   length = n;  a = renew_array(a, length * sizeof(int));
//! ```

use super::convert::Value;
use super::specifier::Specified;
use super::symbols::Room;
use super::{Checker, Entity};
use crate::hir::{self, Operator, Place, StmtId, StmtKind, TypeId};
use crate::lang::c::ast::Declarator;
use crate::lang::c::grammar::kind::{EXTERN, STATIC};
use crate::lang::c::types::{Length, Ty};
use crate::source::{Problem, Span};

impl Checker<'_> {
    pub(super) fn variable_length(&mut self, length: Value) -> Option<Length> {
        if self.unit.body.is_in_parameters {
            return Some(Length::Variable(None));
        }
        if self.hir.function.is_none() {
            return self.report_not_constant(length.span, "the length of an array");
        }
        let length = self.converted(length, Ty::INT);
        let variable = self.hir.local("", Span::default(), TypeId::INT);
        let assignment = self.hir.assign(Place::Variable(variable), length.id);
        self.unit.pending_lengths.push(assignment);
        Some(Length::Variable(Some(variable)))
    }

    pub(super) fn settle_lengths(&mut self, out: &mut Vec<StmtId>) {
        for assignment in std::mem::take(&mut self.unit.pending_lengths) {
            out.push(self.hir.eval(assignment));
        }
    }

    /// An expression that first works out the lengths that its own types have added to the `earlier` ones.
    pub(super) fn after_lengths(&mut self, earlier: usize, id: hir::ExprId) -> hir::ExprId {
        let mut steps = self.unit.pending_lengths.split_off(earlier);
        if steps.is_empty() {
            return id;
        }
        steps.push(id);
        self.hir.sequence(steps)
    }

    /// `count` times the number of parts of fixed size in a type. Those are what its pointers step by in HIR.
    pub(super) fn times_parts(&mut self, mut count: hir::ExprId, mut ty: Ty) -> hir::ExprId {
        while let Some((element, length)) = self.types.as_array(ty).filter(|_| self.types.has_variable_size(ty)) {
            let length = match length {
                Length::Variable(Some(variable)) => self.hir.load(Place::Variable(variable)),
                Length::Known(length) => self.hir.int(length as i32),
                // These are only in prototypes, where nothing runs.
                Length::Variable(None) | Length::Missing => self.unevaluated_value(Ty::INT),
            };
            count = self.hir.binary(Operator::Mul, count, length);
            ty = element;
        }
        count
    }

    /// In bytes, as an `int`.
    pub(super) fn size_of(&mut self, ty: Ty) -> hir::ExprId {
        let fixed = self.hir.int(self.bytes(ty) as i32);
        self.times_parts(fixed, ty)
    }

    pub(super) fn variable_length_array(
        &mut self,
        specified: Specified,
        ty: Ty,
        declarator: &Declarator,
        out: &mut Vec<StmtId>,
    ) -> Option<()> {
        let name = declarator.name;
        if specified.is(STATIC) || specified.is(EXTERN) {
            return self
                .misuse(Problem::BadLength, name, "lasts for the whole run, so its length must be a constant")
                .none();
        }
        if declarator.value.is_some() {
            let error =
                self.misuse(Problem::BadInitialiser, name, "has a variable length, so it takes no initial value");
            error.help("set its elements in a loop, or with `memset`");
        }
        self.require_complete(ty, name)?;
        let pointer = self.pointer_to(ty);
        self.hir.at(name);
        let variable = self.hir.local(self.text(name), name, self.types.storage(pointer));
        self.declare(name, Entity::Variable(variable, ty))?;
        self.list_symbol(name, Room::Variable(variable), |this| this.types.spelling(ty));
        self.unit.body.arrays_to_free.push(variable);

        let arguments = vec![self.hir.load(Place::Variable(variable)), self.size_of(ty), self.line_number()];
        let room = self.call_library("renew_array", arguments);
        let address = self.hir.convert(room, self.storage(pointer));
        let assignment = self.hir.assign(Place::Variable(variable), address);
        out.push(self.hir.eval(assignment));
        Some(())
    }

    /// Sends each `return` of the current function to one end, at which its arrays are freed.
    pub(super) fn free_arrays_at_end(&mut self, body: &mut Vec<StmtId>) {
        let arrays = std::mem::take(&mut self.unit.body.arrays_to_free);
        if arrays.is_empty() {
            return;
        }
        let result = self.storage(self.unit.body.result);
        let kept = (result != TypeId::VOID).then(|| self.hir.local("", Span::default(), result));
        let end = self.hir.label();
        for stmt in std::mem::take(&mut self.unit.body.returns) {
            let mut steps = Vec::new();
            if let (StmtKind::Return(Some(value)), Some(kept)) = (&self.hir.program.stmts[stmt].kind, kept) {
                let assignment = self.hir.assign(Place::Variable(kept), *value);
                steps.push(self.hir.eval(assignment));
            }
            steps.push(self.hir.stmt(StmtKind::Goto(end)));
            self.hir.program.stmts[stmt].kind = StmtKind::Block(steps);
        }

        let start: Vec<_> = arrays.iter().chain(&kept).map(|&variable| self.hir.zero(variable)).collect();
        body.splice(..0, start);
        body.push(self.hir.stmt(StmtKind::Label(end)));
        for variable in arrays {
            let address = self.hir.load(Place::Variable(variable));
            let call = self.call_library("free", vec![address]);
            body.push(self.hir.eval(call));
        }
        let value = kept.map(|kept| self.hir.load(Place::Variable(kept)));
        body.push(self.hir.stmt(StmtKind::Return(value)));
    }
}
