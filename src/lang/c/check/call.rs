//! Calls: by name and through pointers, with a prototype and without.
//!
//! The arguments that `...` takes are stored in a list in the caller's frame, each at a multiple of 8 bytes. The callee
//! gets the address of that list as one more argument, and `va_arg` walks along it.

use super::convert::{Purpose, Value};
use super::expr::Use;
use super::library::service_named;
use super::link::LateCall;
use super::{Checker, Entity};
use crate::hir::{self, ExprKind as Hir, Place, Type, TypeId};
use crate::lang::builder::counted;
use crate::lang::c::ast::{Expr, ExprId, ExprKind};
use crate::lang::c::library::{Definition, LIBRARY};
use crate::lang::c::types::{Signature, Ty};
use crate::source::{Problem, Span};

/// `va_arg` in `predefined.h` has the same number.
const SLOT_BYTES: u64 = 8;

#[derive(Clone, Copy)]
enum Callee {
    /// An index into `Checker::functions`.
    Named(usize),
    Pointer(Value),
}

impl Checker<'_> {
    pub(super) fn call(&mut self, usage: Use, callee: ExprId, arguments: &[ExprId]) -> Option<Value> {
        let &Expr { ref kind, span } = self.unit.ast.without_parentheses(callee);
        let entity = if let ExprKind::Name = kind { self.look_up(self.text(span)) } else { None };
        // The lists of the calls in its arguments must be others than its own.
        self.unit.body.call_depth += 1;
        let value = match entity {
            Some(Entity::Provided(name))
                if !matches!(LIBRARY.get(name), Some((_, Definition::Value(_) | Definition::Type(_)))) =>
            {
                self.call_provided(usage, name, span, arguments)
            }
            Some(Entity::Function(index)) => self.call_with(Some(Callee::Named(index)), span, arguments),
            _ => {
                let pointer = self.value(callee).map(Callee::Pointer);
                self.call_with(pointer, span, arguments)
            }
        };
        self.unit.body.call_depth -= 1;
        value
    }

    /// `None` if any has an error, but each is checked.
    pub(super) fn values(&mut self, arguments: &[ExprId]) -> Option<Vec<Value>> {
        let all: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
        all.into_iter().collect()
    }

    fn call_provided(&mut self, usage: Use, name: &str, span: Span, arguments: &[ExprId]) -> Option<Value> {
        if let Some(service) = service_named(name) {
            let values = self.values(arguments)?;
            return Some(self.call_service(service, &values, span));
        }
        if self.unit.is_unevaluated {
            return self.call_in_library(name, span, arguments);
        }
        match name {
            "printf" | "scanf" if self.is_c0_call(name, arguments) => self.c0_call(name, span, arguments),
            "printf" | "fprintf" | "sprintf" | "snprintf" => self.printf(usage, name, span, arguments),
            "scanf" | "fscanf" | "sscanf" => self.scanf(name, span, arguments),
            "free" | "realloc" => self.call_with_line(name, span, arguments),
            _ => self.call_by_habit(usage, name, span, arguments),
        }
    }

    pub(super) fn call_in_library(&mut self, name: &str, span: Span, arguments: &[ExprId]) -> Option<Value> {
        let Entity::Function(index) = self.link_from_library(name) else { unreachable!("`{name}` is a function") };
        self.call_with(Some(Callee::Named(index)), span, arguments)
    }

    fn call_with(&mut self, callee: Option<Callee>, span: Span, arguments: &[ExprId]) -> Option<Value> {
        let values = self.values(arguments);
        let (ty, declared) = match callee? {
            // A function of the library is declared nowhere that the user could look.
            Callee::Named(index) => {
                let function = &self.functions[index];
                (function.ty, Some(function.declared).filter(|_| function.defined != Some(Span::default())))
            }
            Callee::Pointer(pointer) => (self.types.target(pointer.ty).unwrap_or(pointer.ty), None),
        };
        let Some(signature) = self.types.signature(ty) else { return self.report_not_a_function(span) };
        let result = signature.result;
        if result != Ty::VOID {
            self.require_complete(result, span)?;
        }
        let values = values?;
        self.hir.at(span);
        let converted = self.arguments(span, declared, &signature, &values)?;
        let id = match callee? {
            _ if self.unit.is_unevaluated => self.unevaluated_value(result),
            Callee::Named(index) => {
                self.functions[index].first_use.get_or_insert(span);
                let function = self.function_id(index);
                let expr = self.hir.call(function, converted);
                if signature.parameters.is_none() {
                    self.late_calls.push(LateCall { expr, function: index, name: span, arguments: values });
                }
                expr
            }
            Callee::Pointer(pointer) => self.call_through(pointer, result, converted),
        };
        Some(Value { id, ty: result, span })
    }

    fn report_not_a_function(&mut self, span: Span) -> Option<Value> {
        let declared = self.unit.scopes.get(self.text(span)).map(|(declared, _)| declared);
        let error = self.misuse(Problem::NotAFunction, span, "is not a function, so it cannot be called");
        match declared {
            Some(declared) => error.related(declared, "declared here").none(),
            None => error.help("is an operator or a `;` missing before the `(`?").none(),
        }
    }

    /// The pointer may be declared without parameters, so it gets those of the arguments.
    fn call_through(&mut self, pointer: Value, result: Ty, arguments: Vec<hir::ExprId>) -> hir::ExprId {
        let result = self.storage(result);
        let parameters = arguments.iter().map(|&argument| self.hir.type_of(argument)).collect();
        let function = self.hir.program.types.add(Type::Function { result, parameters });
        let ty = self.hir.program.types.pointer_to(function);
        let callee = self.hir.convert(pointer.id, ty);
        self.hir.expr(Hir::CallIndirect(callee, arguments.into()), result)
    }

    /// Converts each value to its parameter's type.
    pub(super) fn arguments(
        &mut self,
        name: Span,
        declared: Option<Span>,
        signature: &Signature,
        values: &[Value],
    ) -> Option<Vec<hir::ExprId>> {
        let Some(parameters) = &signature.parameters else {
            return values.iter().map(|&value| self.promoted_argument(value).map(|value| value.id)).collect();
        };
        if values.len() < parameters.len() || values.len() > parameters.len() && !signature.is_variadic {
            return self.report_argument_count(name, declared, parameters.len(), signature.is_variadic, values.len());
        }
        let mut arguments = Vec::with_capacity(values.len());
        for (number, (parameter, &value)) in (1..).zip(parameters.iter().zip(values)) {
            let purpose = Purpose::Argument(name, number, parameter.written);
            arguments.push(self.converted_for(purpose, value, parameter.ty).map(|value| value.id));
        }
        if signature.is_variadic {
            arguments.push(self.argument_list(&values[parameters.len()..]));
        }
        arguments.into_iter().collect()
    }

    pub(super) fn report_argument_count<T>(
        &mut self,
        name: Span,
        declared: Option<Span>,
        wanted: usize,
        takes_more: bool,
        given: usize,
    ) -> Option<T> {
        let least = if takes_more { "at least " } else { "" };
        let complaint = format!("takes {least}{}, but is given {given}", counted(wanted, "argument"));
        let error = self.misuse(Problem::ArgumentCount, name, &complaint);
        error.related(declared?, "declared here").none()
    }

    pub(super) fn promoted_argument(&mut self, value: Value) -> Option<Value> {
        if value.ty == Ty::VOID {
            return self.report_unfit(value, "a value");
        }
        Some(self.converted(value, self.types.promoted_argument(value.ty)))
    }

    /// An expression that fills a list, and gives its address.
    pub(super) fn argument_list(&mut self, values: &[Value]) -> Option<hir::ExprId> {
        let values: Vec<_> = values.iter().map(|&value| self.promoted_argument(value)).collect::<Option<_>>()?;
        let slots_for = |this: &Self, value: &Value| this.bytes(value.ty).div_ceil(SLOT_BYTES) as u32;
        let slots = values.iter().map(|value| slots_for(self, value)).fold(0, u32::saturating_add);
        // Calls that do not overlap share a list, which keeps the frame small.
        let key = (self.unit.body.call_depth, slots);
        let list = *self.unit.body.argument_lists.entry(key).or_insert_with(|| {
            let ty = self.hir.program.types.array_of(TypeId::integer(SLOT_BYTES as u32, true), &[slots]);
            self.hir.local("", Span::default(), ty)
        });

        let mut steps = Vec::new();
        let mut slot = 0;
        for value in &values {
            let (first, index) = (self.hir.value_of(list), self.hir.int(slot as i32));
            let place = self.hir.element(first, index, 0, None);
            let (address, pointer) = (self.address(place), self.pointer_to(value.ty));
            let typed = self.hir.convert(address, self.types.storage(pointer));
            steps.push(self.hir.assign(Place::At(typed), value.id));
            slot = slots_for(self, value).saturating_add(slot);
        }
        let (start, pointer) = (self.hir.address_of(list), self.pointer_to(Ty::CHAR));
        steps.push(self.hir.convert(start, self.types.storage(pointer)));
        Some(self.hir.sequence(steps))
    }
}
