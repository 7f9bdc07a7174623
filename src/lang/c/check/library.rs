//! Checks the library into the program, an item at a time, as the program or another item names it.

use rustc_hash::FxHashMap;

use super::convert::Value;
use super::function::Head;
use super::{Checker, Entity, Unit};
use crate::hir::{self, ExprKind, HeapOperation, Service};
use crate::lang::c::ast::{ExprId, FunctionId, Item};
use crate::lang::c::library::{Definition, LIBRARY};
use crate::lang::c::types::{Signature, Ty};
use crate::source::Span;

/// What the library's own code calls the services of the machine.
const SERVICES: [(&str, Service); 10] = [
    ("machine_print_integer", Service::PrintInt),
    ("machine_print_character", Service::PrintChar),
    ("machine_print_string", Service::PrintString),
    ("machine_print_error", Service::PrintError),
    ("machine_read_integer", Service::ReadInt),
    ("machine_read_character", Service::ReadChar),
    ("machine_peek", Service::PeekChar),
    ("machine_exit", Service::Exit),
    ("machine_allocate", Service::Allocate),
    ("machine_clock", Service::Clock),
];

const HEAP_FUNCTIONS: [(&str, HeapOperation); 3] =
    [("malloc", HeapOperation::Allocate), ("realloc_at", HeapOperation::Resize), ("free_at", HeapOperation::Free)];

/// All input and output goes through three functions, which most programs need only for the console. Each has a fuller
/// form, which takes its place if the program has one of the functions that follow.
const FULLER_FORMS: [(&str, &str, &[&str]); 3] = [
    ("put", "put_anywhere", &["finish_writing"]),
    ("peek", "peek_anywhere", &["start_reading", "ungetc", "feof"]),
    ("take", "take_anywhere", &["start_reading", "ungetc", "feof"]),
];

#[derive(Default)]
pub struct FromLibrary {
    entities: FxHashMap<&'static str, Entity>,
    /// The functions whose bodies are still to be checked, each with its name and its index.
    pending: Vec<(&'static str, usize)>,
}

pub fn service_named(name: &str) -> Option<Service> {
    SERVICES.iter().find(|(known, _)| *known == name).map(|&(_, service)| service)
}

fn function_named(name: &str) -> Option<FunctionId> {
    if let (_, Definition::Item(Item::Function(id))) = LIBRARY.get(name)? { Some(id) } else { None }
}

impl<'s> Checker<'s> {
    pub(super) fn is_in_library(&self) -> bool {
        self.hir.source.is_none()
    }

    /// What a name means that no scope has.
    pub(super) fn provided(&mut self, name: &str) -> Option<Entity> {
        if self.is_in_library() {
            let service = SERVICES.iter().find(|(known, _)| *known == name);
            return service.map(|&(name, _)| name).or(LIBRARY.get(name).map(|(name, _)| name)).map(Entity::Provided);
        }
        let provided = LIBRARY.public(name).and(LIBRARY.get(name)).map(|(name, _)| Entity::Provided(name))?;
        // A header would have declared the function that the program defines further down.
        match self.definitions.get(name) {
            Some(&id) if function_named(name).is_some() => {
                let head = self.head(id)?;
                Some(self.declare_head(id, &head).map_or(Entity::Faulty, Entity::Function))
            }
            _ => Some(provided),
        }
    }

    pub(super) fn provided_function(&mut self, name: &str) -> Option<Entity> {
        function_named(name).and_then(|_| self.provided(name))
    }

    /// Sets the current file aside, runs `check` as if at the top level of the library, and goes back.
    fn in_library<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer_unit = std::mem::replace(&mut self.unit, Unit::new(&LIBRARY.source, &LIBRARY.ast));
        let outer_function = self.hir.function.take();
        let outer_source = self.hir.source.take();
        let outer_line = std::mem::take(&mut self.hir.line);
        let result = check(self);
        self.unit = outer_unit;
        self.hir.function = outer_function;
        self.hir.source = outer_source;
        self.hir.line = outer_line;
        result
    }

    /// Adds a function, a variable or a type to the program. A function's body is left for the end.
    pub(super) fn link_from_library(&mut self, name: &str) -> Entity {
        if let Some(&known) = self.library.entities.get(name) {
            return known;
        }
        let Some((name, Definition::Item(item) | Definition::Type(item))) = LIBRARY.get(name) else {
            return Entity::Faulty;
        };
        self.in_library(|this| match item {
            Item::Function(id) => {
                let (index, _) = this.library_head(id);
                this.functions[index].defined = Some(Span::default());
                this.library.entities.insert(name, Entity::Function(index));
                this.library.pending.push((name, index));
            }
            Item::Declaration(id) => {
                this.declaration(id, &mut Vec::new());
                let tag = name.strip_prefix("struct ").and_then(|tag| this.unit.tags.get(tag));
                this.library.entities.extend(tag.map(|(_, tag)| (name, Entity::Type(tag.ty))));
                for &declarator in &LIBRARY.ast.declarations[id].declarators {
                    let name = LIBRARY.source.slice(LIBRARY.ast.declarators[declarator].name);
                    this.library.entities.extend(this.unit.scopes.get(name).map(|(_, &entity)| (name, entity)));
                }
            }
        });
        self.library.entities[name]
    }

    fn library_head(&mut self, id: FunctionId) -> (usize, Head<'s>) {
        let head = self.head(id).expect("the library has no errors");
        (self.declare_head(id, &head).expect("the library has no errors"), head)
    }

    pub(super) fn tag_from_library(&mut self, tag: &str) -> Option<Ty> {
        if !self.is_in_library() {
            return None;
        }
        if let Entity::Type(ty) = self.link_from_library(&format!("struct {tag}")) { Some(ty) } else { None }
    }

    /// The value of one of the library's macros, as if it stood at `span`.
    pub(super) fn macro_value(&mut self, value: ExprId, span: Span) -> Option<Value> {
        let first = self.hir.program.exprs.len();
        let value = self.in_library(|this| this.value(value))?;
        let line = self.hir.line;
        for expr in self.hir.program.exprs.values_mut().skip(first) {
            expr.line = line;
        }
        Some(Value { span, ..value })
    }

    /// The value of one of the library's variables.
    pub(super) fn library_value(&mut self, name: &str) -> hir::ExprId {
        let Entity::Global(index) = self.link_from_library(name) else { unreachable!("the library has `{name}`") };
        self.hir.value_of(self.globals[index].variable)
    }

    /// A call that the checker itself makes. Each argument is converted to its parameter's type.
    pub(super) fn call_library(&mut self, name: &str, arguments: Vec<hir::ExprId>) -> hir::ExprId {
        let Entity::Function(index) = self.link_from_library(name) else { unreachable!("the library has `{name}`") };
        let signature = self.types.signature(self.functions[index].ty).expect("it is a function");
        let pairs = arguments.into_iter().zip(signature.parameters.iter().flatten());
        let arguments = pairs.map(|(id, parameter)| self.hir.convert(id, self.types.storage(parameter.ty))).collect();
        let function = self.function_id(index);
        self.hir.call(function, arguments)
    }

    /// The current line as a value, for the message of a fault that the library finds.
    pub(super) fn line_number(&mut self) -> hir::ExprId {
        self.hir.int(self.hir.line as i32)
    }

    /// A call of `free` or `realloc`, which goes to a form of the function that takes the line too.
    pub(super) fn call_with_line(&mut self, name: &str, span: Span, arguments: &[ExprId]) -> Option<Value> {
        let values = self.values(arguments)?;
        let Entity::Function(index) = self.link_from_library(&format!("{name}_at")) else { return None };
        let mut signature = Signature::clone(&*self.types.signature(self.functions[index].ty)?);
        signature.parameters.as_mut()?.pop();
        self.hir.at(span);
        let mut converted = self.arguments(span, None, &signature, &values)?;
        converted.push(self.line_number());
        let function = self.function_id(index);
        Some(Value { id: self.hir.call(function, converted), ty: signature.result, span })
    }

    pub(super) fn call_service(&mut self, service: Service, values: &[Value], span: Span) -> Value {
        let mut arguments = Vec::new();
        for &value in values {
            arguments.push(if service == Service::PrintString { value.id } else { self.converted(value, Ty::INT).id });
        }
        let ty = match service {
            Service::Allocate => self.pointer_to(Ty::CHAR),
            _ if service.gives_value() => Ty::INT,
            _ => Ty::VOID,
        };
        Value { id: self.hir.expr(ExprKind::Service(service, arguments.into()), self.storage(ty)), ty, span }
    }

    pub(super) fn check_library_bodies(&mut self) {
        let fuller_form = |name: &str| FULLER_FORMS.iter().find(|(plain, ..)| *plain == name);
        loop {
            // Those with two forms wait until it is known what else the program has.
            let pending = &mut self.library.pending;
            let next = pending.iter().position(|(name, _)| fuller_form(name).is_none());
            let Some((mut name, index)) = next.map(|next| pending.remove(next)).or_else(|| pending.pop()) else {
                return;
            };
            if let Some(&(_, fuller, users)) = fuller_form(name)
                && users.iter().any(|user| self.library.entities.contains_key(user))
            {
                name = fuller;
            }
            let id = function_named(name).expect("only functions have bodies");
            self.in_library(|this| {
                let head = this.head(id).expect("the library has no errors");
                let function = this.function_id(index);
                this.function_body(id, function, &head);
                if let Some(&(_, operation)) = HEAP_FUNCTIONS.iter().find(|(known, _)| *known == name) {
                    this.hir.program.heap_functions.push((function, operation));
                }
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::c::Dialect;
    use crate::lang::c::ast::Ast;
    use crate::source::{Diagnostics, Source};

    /// An error or a warning in the library is a panic.
    #[test]
    fn all_of_the_library_is_sound() {
        let (source, ast) = (Source::from_text("", String::new()), Ast::default());
        let mut diagnostics = Diagnostics::default();
        let mut checker = Checker::new(&source, &ast, Dialect::C, &mut diagnostics);
        for name in LIBRARY.public_names() {
            match LIBRARY.public(name) {
                Some(Definition::Value(value)) => assert!(checker.macro_value(value, Span::default()).is_some()),
                _ => assert!(!matches!(checker.link_from_library(name), Entity::Faulty), "{name}"),
            }
        }
        checker.check_library_bodies();
        checker.reconcile_types();
        checker.hir.program.assert_well_typed();
        assert!(checker.hir.program.functions.values().all(|function| !function.body.is_empty()));
    }
}
