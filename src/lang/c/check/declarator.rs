//! Declarators: the pointers, arrays and functions that are built around a name.

use std::rc::Rc;

use super::{Checker, Entity};
use crate::lang::builder::{Depth, Descend};
use crate::lang::c::ast::{DeclId, Declaration, Declarator, Derivation, ExprId};
use crate::lang::c::grammar::kind::{CONST, VOLATILE};
use crate::lang::c::types::{Kind, Length, Parameter, Signature, Ty};
use crate::limits;
use crate::source::{Problem, Span};

/// A parameter with all that the body of its function needs to know.
#[derive(Clone, Copy)]
pub struct DeclaredParameter<'s> {
    pub declarator: &'s Declarator,
    /// What its specifiers say, and its whole type. `None` after an error.
    pub base: Option<Ty>,
    pub written: Option<Ty>,
}

impl<'s> Checker<'s> {
    /// The type in a cast or a `sizeof`.
    pub(super) fn type_name(&mut self, id: DeclId) -> Option<Ty> {
        let ast = self.unit.ast;
        let declaration @ Declaration { specifiers, declarators } = &ast.declarations[id];
        self.descend(Depth::Expression, declaration.span(), |this| {
            let base = this.type_specifiers(specifiers, "the name of a type")?;
            let ty = this.derive(base, &ast.declarators[declarators[0]])?;
            if this.types.is_complete(ty) && !this.types.has_variable_size(ty) {
                this.check_size(ty, declaration.span())?;
            }
            Some(ty)
        })?
    }

    pub(super) fn derive(&mut self, base: Ty, declarator: &Declarator) -> Option<Ty> {
        self.derive_by(base, &declarator.derivations, declarator.name)
    }

    /// The last derivation is the nearest to the base: in `int *a[3]`, the pointer.
    pub(super) fn derive_by(&mut self, base: Ty, derivations: &[Derivation], name: Span) -> Option<Ty> {
        let mut ty = base;
        for derivation in derivations.iter().rev() {
            ty = match *derivation {
                Derivation::Pointer(ref qualifiers) => {
                    let mut pointer = self.pointer_to(ty);
                    pointer.is_const = qualifiers.iter().any(|each| each.kind == CONST);
                    pointer.is_volatile = qualifiers.iter().any(|each| each.kind == VOLATILE);
                    pointer
                }
                Derivation::Array { length, span, is_qualified } => {
                    if is_qualified && !self.unit.body.is_in_parameters {
                        self.error(Problem::BadDeclaration, span, "only a parameter can have a qualifier in its `[]`");
                    }
                    let length = length.map_or(Some(Length::Missing), |length| self.length(length))?;
                    self.array_of(ty, length, name)?
                }
                Derivation::AnyArray(span) if !self.unit.body.is_in_parameters => {
                    return self.error(Problem::BadLength, span, "only a prototype can have `[*]`").none();
                }
                Derivation::AnyArray(_) => self.array_of(ty, Length::Variable(None), name)?,
                Derivation::Function { ref parameters, is_variadic } => {
                    let declared = self.descend(Depth::Expression, name, |this| this.parameters(parameters))?;
                    let declared = if parameters.is_empty() { None } else { Some(&declared[..]) };
                    self.function_of(ty, declared, is_variadic, name)?
                }
                Derivation::OldFunction(_) => unreachable!("the grammar has these only in definitions"),
            };
            self.check_complexity(ty, name)?;
        }
        Some(ty)
    }

    fn check_complexity(&mut self, ty: Ty, span: Span) -> Option<()> {
        let (depth, parts) = self.types.depth_and_parts(ty);
        let limit = if depth > limits::TYPE_DEPTH {
            format!("{} pointers, arrays and functions in one another", limits::TYPE_DEPTH)
        } else if parts > limits::TYPE_PARTS {
            format!("{} parts", limits::TYPE_PARTS)
        } else {
            return Some(());
        };
        self.error(Problem::TooDeep, span, format!("this type is past the limit of {limit}")).none()
    }

    fn array_of(&mut self, element: Ty, length: Length, name: Span) -> Option<Ty> {
        match self.types[element] {
            Kind::Function(_) => {
                let error = self.error(Problem::BadDeclaration, name, "an array cannot hold functions");
                return error.help("it can hold pointers to them, as in `int (*table[3])(int)`").none();
            }
            Kind::Array(_, Length::Missing) => {
                let error = self.error(Problem::BadLength, name, "a length of this array is missing");
                return error.help("only the first may be left out").none();
            }
            _ => self.require_complete(element, name)?,
        }
        Some(self.new_type(Kind::Array(element, length)))
    }

    fn length(&mut self, expr: ExprId) -> Option<Length> {
        let value = self.value(expr)?;
        self.require_integer(value)?;
        let Some(length) = self.hir.program.number(value.id) else { return self.variable_length(value) };
        // gcc allows 0, but that is mostly a mistake.
        match i32::try_from(length) {
            Ok(length @ 1..) => Some(Length::Known(length as u32)),
            _ => self.error(Problem::BadLength, value.span, format!("an array cannot have length {length}")).none(),
        }
    }

    pub(super) fn function_of(
        &mut self,
        result: Ty,
        declared: Option<&[DeclaredParameter]>,
        is_variadic: bool,
        name: Span,
    ) -> Option<Ty> {
        if matches!(self.types[result], Kind::Array(..) | Kind::Function(_)) {
            let error = self.error(Problem::BadDeclaration, name, "a function cannot return an array or a function");
            return error.help("it can return a pointer to one").none();
        }
        let mut parameters = Vec::new();
        for written in declared.unwrap_or_default().iter().map(|each| each.written) {
            parameters
                .push(Parameter { ty: self.adjusted(written?).plain(), written: self.without_first_length(written?) });
        }
        let parameters = declared.map(|_| parameters);
        Some(self.new_type(Kind::Function(Rc::new(Signature { result: result.plain(), parameters, is_variadic }))))
    }

    /// `int a[10]` as a parameter is the same as `int a[]`.
    pub(super) fn without_first_length(&mut self, written: Ty) -> Ty {
        match self.types.as_array(written) {
            Some((element, _)) => self.new_type(Kind::Array(element, Length::Missing)),
            None => written,
        }
    }

    /// A parameter that is written as an array or a function is a pointer.
    pub(super) fn adjusted(&mut self, written: Ty) -> Ty {
        match self.types.as_array(written) {
            Some((element, _)) => self.pointer_to(element),
            None if self.types.signature(written).is_some() => self.pointer_to(written),
            None => written,
        }
    }

    /// They have a scope of their own, and their lengths are not worked out here. `(void)` has none.
    pub(super) fn parameters(&mut self, all: &[DeclId]) -> Vec<DeclaredParameter<'s>> {
        let outer = std::mem::replace(&mut self.unit.body.is_in_parameters, true);
        let mut declared: Vec<_> =
            self.scoped(|this| this.unevaluated(|this| all.iter().map(|&id| this.parameter(id, all.len())).collect()));
        self.unit.body.is_in_parameters = outer;
        declared.retain(|each| each.written != Some(Ty::VOID));
        declared
    }

    fn parameter(&mut self, id: DeclId, count: usize) -> DeclaredParameter<'s> {
        let ast = self.unit.ast;
        let declaration = &ast.declarations[id];
        let declarator = &ast.declarators[declaration.declarators[0]];
        let base = self.type_specifiers(&declaration.specifiers, "a parameter");
        let mut written = base.and_then(|base| self.derive(base, declarator));
        let means_none = count == 1 && declarator.name.is_empty() && written == Some(Ty::VOID);
        if written.is_some_and(|ty| ty.plain() == Ty::VOID) && !means_none {
            written = self.error(Problem::BadDeclaration, declaration.span(), "a parameter cannot be `void`").none();
        }
        if !declarator.name.is_empty() {
            let entity = written.map_or(Entity::Faulty, |written| Entity::Parameter(self.adjusted(written)));
            self.declare(declarator.name, entity);
        }
        DeclaredParameter { declarator, base, written }
    }

    /// For what needs a size.
    pub(super) fn require_complete(&mut self, ty: Ty, span: Span) -> Option<()> {
        match self.types[ty] {
            _ if self.types.is_complete(ty) => Some(()),
            Kind::Void => self.error(Problem::BadDeclaration, span, "only a function can have the type `void`").none(),
            Kind::Array(..) => self.error(Problem::BadLength, span, "a length of this array is missing").none(),
            Kind::Function(_) => self.error(Problem::TypeMismatch, span, "a function has no size").none(),
            _ => {
                let message = format!("{} is not defined yet", self.quoted(ty.plain()));
                let error = self.error(Problem::IncompleteType, span, message);
                error.help("until its members are listed, there can only be pointers to it").none()
            }
        }
    }
}
