//! Declarations of variables and constants.

use super::initialiser::Element;
use super::types::{Lengths, Ty, element_count};
use super::{Checker, Entity, course_word};
use crate::hir::{self, Constant, Initial, VarId};
use crate::lang::sysy::ast::{DeclId, Declaration, Declarator, Scalar, TypeName};
use crate::lang::sysy::dialect::Family;
use crate::source::{Problem, Span};

impl Checker<'_> {
    /// Adds the code that sets the variables to `out`.
    pub(super) fn declaration(&mut self, declaration: DeclId, out: &mut Vec<hir::StmtId>) {
        let ast = self.unit.ast;
        let Declaration { ty, ref declarators } = ast.declarations[declaration];
        for declarator in declarators.iter().map(|&id| &ast.declarators[id]) {
            self.variable(ty, declarator, out);
        }
    }

    /// The first length is 0 if it is left out, which only a parameter or an initialised array may do.
    pub(super) fn declared_type(&mut self, specifier: TypeName, declarator: &Declarator, may_omit_length: bool) -> Ty {
        let Some(scalar) = specifier.scalar else {
            let message = "only a function can have the type `void`";
            self.hir.diagnostics.error(Problem::BadDeclaration, specifier.span, message);
            return Ty::Unknown;
        };
        if declarator.lengths.is_empty() {
            return Ty::Scalar(scalar);
        }
        if declarator.lengths.len() > self.unit.dialect.max_rank {
            self.not_in_edition(declarator.name, &format!("arrays of {} dimensions", declarator.lengths.len()));
        }
        let mut lengths = Lengths::new();
        for length in &declarator.lengths {
            let Some(length) = length else {
                if !may_omit_length || !lengths.is_empty() {
                    let message = "a length of this array is missing";
                    self.hir.diagnostics.error(Problem::BadLength, declarator.name, message);
                }
                lengths.push(0);
                continue;
            };
            let value = self.expression(*length);
            let Some(length) = self.constant_integer(&value, "the length of an array") else { return Ty::Unknown };
            if length < 0 {
                let message = format!("an array cannot have length {length}");
                self.hir.diagnostics.error(Problem::BadLength, value.span, message);
                return Ty::Unknown;
            }
            if length == 0 {
                self.hir.program.liberties += 1;
            }
            lengths.push(length as u32);
        }
        Ty::Array(scalar, lengths)
    }

    pub(super) fn list_variable(&mut self, specifier: TypeName, declarator: &Declarator, ty: &Ty, variable: VarId) {
        self.list_symbol(declarator.name, Some(variable), || {
            let (course_qualifier, qualifier) = match specifier {
                TypeName { is_const: true, .. } => ("Const", "const "),
                TypeName { is_static: true, .. } => ("Static", "static "),
                _ => ("", ""),
            };
            // After an error in a length the type is unknown, but it is still an array's.
            let array = if declarator.lengths.is_empty() { "" } else { "Array" };
            (format!("{course_qualifier}{}{array}", course_word(specifier.scalar)), format!("{qualifier}{ty}"))
        });
    }

    fn variable(&mut self, specifier: TypeName, declarator: &Declarator, out: &mut Vec<hir::StmtId>) {
        let span = declarator.name;
        let mut ty = self.declared_type(specifier, declarator, declarator.value.is_some());
        if let Ty::Array(_, lengths) = &mut ty
            && declarator.lengths[0].is_none()
            && let Some(value) = declarator.value
        {
            lengths[0] = self.implied_length(value, &lengths[1..]);
        }
        if specifier.is_static && self.hir.function.is_none() {
            self.not_in_edition(specifier.span, "`static` outside a function");
        }
        let is_const = specifier.is_const;
        let variable = self.allocate(specifier, span, &ty);
        let is_new = self.declare(span, Entity::Variable { variable, ty: ty.clone(), is_const });
        if is_new {
            self.list_variable(specifier, declarator, &ty, variable);
        }

        let Some(value) = declarator.value else { return };
        let errors = self.hir.diagnostics.error_count();
        let elements = self.initialiser(value, &ty);
        let is_sound = self.hir.diagnostics.error_count() == errors;
        let is_known = is_const && self.are_constant(&elements);
        if is_const && !is_known && is_sound && self.hir.function.is_some() {
            self.not_in_edition(span, "a `const` whose value is only known at run time");
        }
        self.hir.at(span);
        if is_known {
            self.hir.make_constant(variable);
        }
        if self.hir.program.variables[variable].owner.is_some() {
            // Beihang's course promises the zeros after a short list only for constants, characters and globals.
            if let Ty::Array(Scalar::Int, lengths) = &ty
                && self.unit.dialect.family == Family::Course
                && !is_const
                && (elements.len() as u64) < element_count(lengths)
            {
                self.hir.program.liberties += 1;
            }
            self.store_elements(variable, &elements, out);
        } else if is_sound {
            self.set_initial(variable, &elements);
        }
        // From here on, the name of a known scalar stands for its value.
        if is_known
            && is_new
            && let Ty::Scalar(scalar) = ty
            && let Some(entity) = self.unit.scopes.get_mut(self.unit.source.slice(span))
        {
            let bits = match self.hir.program.variables[variable].initial[..] {
                [Initial { value: Constant::Number(bits), .. }] => bits as i32,
                _ => 0,
            };
            *entity = Entity::Constant(bits, scalar);
        }
    }

    /// A `static` variable lives among the globals, with the name of its function before its own.
    fn allocate(&mut self, specifier: TypeName, span: Span, ty: &Ty) -> VarId {
        let name = self.text(span);
        let storage = ty.storage(&mut self.hir.program.types);
        match self.hir.function {
            Some(function) if specifier.is_static => {
                let qualified = format!("{}.{name}", self.hir.program.functions[function].name);
                self.hir.global(&qualified, span, storage)
            }
            _ => self.hir.local(name, span, storage),
        }
    }

    fn are_constant(&self, elements: &[Element]) -> bool {
        elements.iter().all(|element| self.hir.program.constant(element.value).is_some())
    }
}
