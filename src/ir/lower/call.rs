//! Calls, parameters and results.
//!
//! A 64-bit integer is passed as its low word and then its high one. A record is passed as the address of a copy.
//! For a result of either kind, the caller passes an address to put it at, before the other arguments.

use super::storage::Home;
use super::{Held, Lowering, Shape};
use crate::hir::{ExprId, ExprKind, TypeId};
use crate::ir::*;

impl Lowering<'_> {
    pub(super) fn receive_parameters(&mut self) {
        let mut incoming = Vec::new();
        match self.shape(self.source.result) {
            Shape::Nothing => {}
            Shape::One(element) => self.function.result = Some(element.class()),
            Shape::Long | Shape::InMemory => {
                self.result_address = Some(self.new_value(Element::Address, None));
                incoming.extend(self.result_address);
            }
        }
        for &id in &self.source.parameters {
            let variable = &self.program.variables[id];
            let arrival = self.new_values(variable.ty, Some(id));
            match arrival {
                Home::Value(value) | Home::At(value) => incoming.push(value),
                Home::Pair(values) => incoming.extend(values),
                _ => unreachable!("a parameter arrives in values"),
            }
            // Unless it needs a place in memory, it stays where it arrives. A record is in memory already.
            let needs_memory = variable.is_addressed && !matches!(arrival, Home::At(_));
            if !needs_memory && !variable.is_captured {
                self.own.insert(id, arrival);
                continue;
            }
            self.allocate(id);
            let from = self.location_of(arrival, variable.ty);
            let content = self.read(from, variable.ty);
            let to = self.location_of(self.home(id), variable.ty);
            self.write(to, variable.ty, content);
        }
        let entry = self.function.entry();
        self.function.blocks[entry].parameters = incoming;
    }

    /// A function that owes a number and has none gives zero.
    pub(super) fn leave(&mut self, value: Option<Held>) {
        let ty = self.source.result;
        let mut result = None;
        match (value.unwrap_or(self.zero_of(ty)), self.result_address) {
            (Held::Nothing, _) => {}
            (value, None) => result = Some(value.one()),
            (value, Some(address)) => _ = self.write(self.in_memory(address.into(), ty, Region::Unknown), ty, value),
        }
        for index in 0..self.restores.len() {
            let (cell, old) = self.restores[index];
            self.emit(Op::Store(cell, old.into()));
        }
        self.finish(Exit::Return(result));
    }

    /// The operands that pass these arguments, which are evaluated in turn.
    pub(super) fn arguments(&mut self, all: &[ExprId]) -> Vec<Operand> {
        // Only the last argument that assigns is looked into again, which keeps a long list linear.
        let last_assigning = all.iter().rposition(|&expr| self.may_assign(expr)).unwrap_or(0);
        let mut operands = Vec::with_capacity(all.len());
        for (index, &expr) in all.iter().enumerate() {
            let later = if index < last_assigning { &all[last_assigning..=last_assigning] } else { &[] };
            match self.evaluate_before(expr, later) {
                Held::One(operand) => operands.push(operand),
                Held::Long(long) => operands.extend([long.low, long.high]),
                record => {
                    let ty = self.program.exprs[expr].ty;
                    let copy = self.new_slot(ty, None);
                    let location = self.location_of(Home::Slot(copy), ty);
                    self.write(location, ty, record);
                    operands.push(Operand::Slot(copy));
                }
            }
        }
        operands
    }

    pub(super) fn call(&mut self, id: ExprId) -> Held {
        let expr = &self.program.exprs[id];
        let (callee, arguments) = match expr.kind {
            ExprKind::Call(function, ref arguments) => (Callee::Direct(function), arguments),
            ExprKind::CallIndirect(pointer, ref arguments) => {
                (Callee::Indirect(self.evaluate_before(pointer, arguments).one()), arguments)
            }
            _ => unreachable!("it is a call"),
        };
        let mut operands = self.arguments(arguments);
        self.line = expr.line;
        let is_indirect_result = matches!(self.shape(expr.ty), Shape::Long | Shape::InMemory);
        let room = is_indirect_result.then(|| self.new_slot(expr.ty, None));
        if let Some(slot) = room {
            operands.insert(0, Operand::Slot(slot));
        }
        let call = Op::Call(Call { callee, arguments: operands.into_iter().map(Argument::from).collect() });
        let Some(slot) = room else { return self.perform(call, expr.ty) };
        self.emit(call);
        let location = self.location_of(Home::Slot(slot), expr.ty);
        self.read(location, expr.ty)
    }

    /// Emits a call or a service, which gives one value or none.
    pub(super) fn perform(&mut self, op: Op, ty: TypeId) -> Held {
        let Shape::One(element) = self.shape(ty) else {
            self.emit(op);
            return Held::Nothing;
        };
        let result = self.new_value(element, None);
        self.assign(result, op);
        Held::One(result.into())
    }
}
