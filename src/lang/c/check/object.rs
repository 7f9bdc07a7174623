//! Objects, which C calls lvalues: variables, elements, members, and what pointers point to.

use super::convert::Value;
use super::{Checker, Entity};
use crate::hir::{self, Bits, Constant, ExprKind, Place, Service, VarId};
use crate::lang::c::library::{Definition, LIBRARY};
use crate::lang::c::types::{Kind, Length, Ty};
use crate::source::{Problem, Span, closest};

/// What an expression stands for, before it is known whether its value is wanted.
#[derive(Clone, Copy)]
pub enum Operand {
    Value(Value),
    Object(Object),
}

/// A function counts as an object too.
#[derive(Clone, Copy)]
pub struct Object {
    /// For a bit-field, this is its first byte.
    pub place: Place,
    pub ty: Ty,
    pub span: Span,
    pub bits: Option<Bits>,
    /// Whether it is a part of a mere value, as in `f().x`.
    pub is_temporary: bool,
}

impl Object {
    pub fn new(place: Place, ty: Ty, span: Span) -> Object {
        Object { place, ty, span, bits: None, is_temporary: false }
    }
}

impl Checker<'_> {
    pub(super) fn name(&mut self, span: Span) -> Option<Operand> {
        if matches!(self.text(span), "__func__" | "__FUNCTION__")
            && let Some(function) = self.hir.function
        {
            let name = self.hir.program.functions[function].name.clone();
            return Some(Operand::Object(self.string(name.into_bytes(), span)));
        }
        let mut entity = self.resolve(span)?;
        self.hir.at(span);
        if let Entity::Provided(name) = entity {
            if let Some((_, Definition::Value(value))) = LIBRARY.get(name) {
                return self.macro_value(value, span).map(Operand::Value);
            }
            entity = self.link_from_library(name);
        }
        let is_used = !self.unit.is_unevaluated;
        let (place, ty) = match entity {
            Entity::Enumerator(value) => return Some(Operand::Value(self.constant(value.into(), Ty::INT, span))),
            Entity::Variable(variable, ty) if self.types.has_variable_size(ty) => {
                (Place::At(self.hir.load(Place::Variable(variable))), ty)
            }
            Entity::Variable(variable, ty) => (Place::Variable(variable), ty),
            Entity::Global(index) => {
                let global = &mut self.globals[index];
                global.first_use = global.first_use.or(is_used.then_some(span));
                (Place::Variable(global.variable), global.ty)
            }
            Entity::Function(index) if is_used => {
                self.functions[index].first_use.get_or_insert(span);
                let (function, ty) = (self.function_id(index), self.functions[index].ty);
                let pointer = self.pointer_to(ty);
                (Place::At(self.hir.expr(ExprKind::FunctionAddress(function), self.types.storage(pointer))), ty)
            }
            Entity::Function(index) => (self.nowhere(self.functions[index].ty), self.functions[index].ty),
            Entity::Parameter(ty) => (self.nowhere(ty), ty),
            Entity::Type(_) => return self.misuse(Problem::NotAVariable, span, "is a type, not a variable").none(),
            Entity::Provided(_) | Entity::Faulty => unreachable!("`{}` has been resolved", self.text(span)),
        };
        Some(Operand::Object(Object::new(place, ty, span)))
    }

    /// The place of something that is named only for its type.
    fn nowhere(&mut self, ty: Ty) -> Place {
        let pointer = self.pointer_to(ty);
        Place::At(self.unevaluated_value(pointer))
    }

    /// A string literal is a constant array that ends in a zero.
    pub(super) fn string(&mut self, bytes: Vec<u8>, span: Span) -> Object {
        let ty = self.new_type(Kind::Array(Ty::CHAR, Length::Known(bytes.len() as u32 + 1)));
        if let Some(&known) = self.strings.get(&bytes) {
            return Object::new(Place::Variable(known), ty, span);
        }
        let array = self.hir.global("string", span, self.types.storage(ty));
        self.hir.program.variables[array].is_constant = true;
        for (offset, &byte) in (0..).zip(&bytes) {
            self.hir.initialise(array, offset, self.types.storage(Ty::CHAR), Constant::Number((byte as i8).into()));
        }
        self.strings.insert(bytes, array);
        Object::new(Place::Variable(array), ty, span)
    }

    pub(super) fn address(&mut self, place: Place) -> hir::ExprId {
        match place {
            Place::Variable(variable) => self.hir.address_of(variable),
            Place::At(address) => address,
        }
    }

    /// A pointer to `target`, at the start of an object.
    pub(super) fn pointer_into(&mut self, object: Object, target: Ty) -> Value {
        let (address, ty) = (self.address(object.place), self.pointer_to(target));
        Value { id: self.hir.convert(address, self.types.storage(ty)), ty, span: object.span }
    }

    /// An array gives a pointer to its first element, and a function a pointer to itself.
    pub(super) fn value_of(&mut self, operand: Operand) -> Option<Value> {
        let object = match operand {
            Operand::Value(value) => return Some(value),
            Operand::Object(object) => object,
        };
        let Object { place, ty, span, .. } = object;
        self.hir.at(span);
        match self.types[ty] {
            Kind::Array(element, _) => Some(self.pointer_into(object, element.qualified_as(ty))),
            Kind::Function(_) => Some(self.pointer_into(object, ty)),
            Kind::Void => {
                let pointer = self.pointer_into(object, ty);
                Some(self.converted(pointer, Ty::VOID))
            }
            _ if object.bits.is_some() => Some(self.load_bits(object)),
            _ => {
                self.require_complete(ty, span)?;
                if let Place::Variable(variable) = place
                    && let Some(bits) = self.known_value(variable)
                {
                    return Some(self.constant(bits, ty.plain(), span));
                }
                let place = self.for_access(object);
                Some(Value { id: self.hir.load(place), ty: ty.plain(), span })
            }
        }
    }

    /// A `const` number whose value is known can be a length or a `case`, as in C++.
    fn known_value(&self, variable: VarId) -> Option<i64> {
        let variable = &self.hir.program.variables[variable];
        match variable.initial[..] {
            _ if !variable.is_constant || !self.hir.program.types.is_scalar(variable.ty) => None,
            [] => Some(0),
            [hir::Initial { value: Constant::Number(bits), .. }] => Some(bits),
            _ => None,
        }
    }

    /// The place to load from or store to. Only through a pointer can anything `volatile` be outside the program.
    pub(super) fn for_access(&mut self, object: Object) -> Place {
        match object.place {
            Place::At(address) if object.ty.is_volatile => {
                let barrier = self.hir.service(Service::Barrier, Vec::new());
                Place::At(self.hir.sequence(vec![barrier, address]))
            }
            place => place,
        }
    }

    /// "&" operand
    pub(super) fn address_of(&mut self, operand: Operand, span: Span) -> Option<Value> {
        let message = match operand {
            Operand::Object(Object { bits: Some(_), .. }) => "a bit-field has no address",
            Operand::Object(object) if !object.is_temporary => {
                return Some(Value { span, ..self.pointer_into(object, object.ty) });
            }
            _ => "only a variable, an element, a member or a function has an address",
        };
        self.error(Problem::NotAVariable, span, message).none()
    }

    /// "*" pointer
    pub(super) fn dereference(&mut self, pointer: Value, span: Span) -> Option<Object> {
        let Some(target) = self.types.target(pointer.ty) else {
            let message = format!("`*` needs a pointer, but this has type {}", self.quoted(pointer.ty));
            return self.error(Problem::TypeMismatch, pointer.span, message).none();
        };
        Some(Object::new(Place::At(pointer.id), target, span))
    }

    /// array "[" index "]", which may also be written the other way round.
    pub(super) fn element(&mut self, mut array: Value, mut index: Value) -> Option<Object> {
        if self.types.target(index.ty).is_some() && self.types.target(array.ty).is_none() {
            std::mem::swap(&mut array, &mut index);
        }
        let Some(element) = self.types.target(array.ty) else {
            let message = format!("this has type {}, so it takes no further index", self.quoted(array.ty));
            return self.error(Problem::NotAnArray, array.span, message).none();
        };
        self.require_integer(index)?;
        self.hir.at(array.span);
        let pointer = self.moved(array, index)?;
        Some(Object::new(Place::At(pointer.id), element, array.span))
    }

    /// record "." name
    pub(super) fn member(&mut self, record: Operand, name: Span) -> Option<Object> {
        let (ty, span) = match record {
            Operand::Value(Value { ty, span, .. }) | Operand::Object(Object { ty, span, .. }) => (ty, span),
        };
        if self.types.as_record(ty).is_none() {
            let message =
                format!("`.{}` needs a structure or a union, but this has type {}", self.text(name), self.quoted(ty));
            let advice = match self.types[ty] {
                Kind::Pointer(inner) if self.types.as_record(inner).is_some() => Some("it is a pointer: write `->`"),
                Kind::Array(inner, _) if self.types.as_record(inner).is_some() => Some("index it to get an element"),
                Kind::Array(..) if matches!(self.text(name), "length" | "size") => {
                    Some("an array `a` has `sizeof a / sizeof a[0]` elements, and `strlen` measures a string")
                }
                _ => None,
            };
            self.error(Problem::TypeMismatch, span, message).help = advice.map(str::to_owned);
            return None;
        }
        let mut object = match record {
            Operand::Object(object) => object,
            Operand::Value(value) => self.temporary(value),
        };
        self.hir.at(name);
        // A member without a name stands for its own members.
        loop {
            let number = self.member_number(object.ty, name)?;
            let member = self.types.as_record(object.ty)?.members.as_ref()?[number as usize];
            let address = self.address(object.place);
            let field = &self.hir.program.types.fields(self.storage(object.ty))[number as usize];
            let (stored, bits) = (field.ty, field.bits);
            let pointer = self.hir.program.types.pointer_to(stored);
            let place = Place::At(self.hir.expr(ExprKind::Field(address, number), pointer));
            object = Object { place, ty: member.ty.qualified_as(object.ty), span: name, bits, ..object };
            if member.is_named {
                return Some(object);
            }
        }
    }

    /// A value has to be in memory before it has members.
    fn temporary(&mut self, value: Value) -> Object {
        let (saving, saved) = self.hir.save(value.id);
        let address = self.address(saved);
        let place = Place::At(self.hir.sequence(vec![saving, address]));
        Object { is_temporary: true, ..Object::new(place, value.ty, value.span) }
    }

    pub(super) fn member_number(&mut self, ty: Ty, name: Span) -> Option<u32> {
        self.require_complete(ty, name)?;
        let numbers = &self.types.as_record(ty)?.numbers;
        if let Some(&number) = numbers.get(self.text(name)) {
            return Some(number);
        }
        let meant = closest(self.text(name), numbers.keys().map(String::as_str)).map(str::to_owned);
        let message = format!("{} has no member `{}`", self.quoted(ty.plain()), self.text(name));
        self.error(Problem::NoSuchMember, name, message).suggest(meant.as_deref()).none()
    }

    /// pointer "->" name
    pub(super) fn member_through(&mut self, pointer: Value, name: Span) -> Option<Object> {
        let Some(record) = self.types.target(pointer.ty).filter(|&ty| self.types.as_record(ty).is_some()) else {
            let (name, found) = (self.text(name), self.quoted(pointer.ty));
            let message = format!("`->{name}` needs a pointer to a structure or a union, but this has type {found}");
            let advice = self.types.as_record(pointer.ty).map(|_| "it is no pointer: write `.`".to_owned());
            self.error(Problem::TypeMismatch, pointer.span, message).help = advice;
            return None;
        };
        self.member(Operand::Object(Object::new(Place::At(pointer.id), record, pointer.span)), name)
    }

    /// The same object, by a place that can be used again and again. What that needs first is added to `steps`.
    pub(super) fn found_once(&mut self, object: Object, steps: &mut Vec<hir::ExprId>) -> Object {
        let Place::At(address) = self.for_access(object) else { return object };
        let (saving, saved) = self.hir.save(address);
        steps.push(saving);
        Object { place: Place::At(self.hir.load(saved)), ty: object.ty.plain(), ..object }
    }
}
