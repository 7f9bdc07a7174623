//! Declarations of variables and of the names of types.

use super::link::Linked;
use super::specifier::Specified;
use super::symbols::Room;
use super::{Checker, Entity};
use crate::hir::{StmtId, VarId};
use crate::lang::c::ast::{DeclId, Declaration, Declarator, ExprId, SpecifierKind};
use crate::lang::c::grammar::kind::{AUTO, EXTERN, REGISTER, STATIC, TYPEDEF};
use crate::lang::c::types::{Kind, Length, Ty};
use crate::source::{Problem, Span};

impl Checker<'_> {
    /// Adds the code that sets the variables to `out`.
    pub(super) fn declaration(&mut self, id: DeclId, out: &mut Vec<StmtId>) {
        let ast = self.unit.ast;
        let declaration @ Declaration { specifiers, declarators } = &ast.declarations[id];
        let specified = self.specifiers(specifiers, declarators.is_empty());
        let is_mere_type =
            specifiers.iter().all(|each| matches!(each.kind, SpecifierKind::Keyword | SpecifierKind::Name));
        if declarators.is_empty() && is_mere_type {
            let error = self.error(Problem::BadDeclaration, declaration.span(), "this declaration has no name in it");
            error.help("a keyword or the name of a type cannot name a variable");
        }
        for declarator in declarators.iter().map(|&id| &ast.declarators[id]) {
            let ty = specified.ty.and_then(|base| self.derive(base, declarator));
            self.settle_lengths(out);
            let declared = ty.and_then(|ty| self.declare_one(specified, ty, declarator, out));
            if declared.is_none() {
                // So that its uses are not reported too.
                _ = self.unit.scopes.declare(self.text(declarator.name), declarator.name, Entity::Faulty);
            }
        }
    }

    fn declare_one(
        &mut self,
        specified: Specified,
        ty: Ty,
        declarator: &Declarator,
        out: &mut Vec<StmtId>,
    ) -> Option<()> {
        let name = declarator.name;
        if specified.is(TYPEDEF) {
            return self.type_definition(ty, declarator);
        }
        if self.types.signature(ty).is_some() {
            return self.prototype(specified, ty, declarator);
        }
        if specified.is_implicit {
            self.misuse(Problem::BadDeclaration, name, "needs a type");
        }
        let is_in_function = self.hir.function.is_some();
        if !is_in_function && (specified.is(AUTO) || specified.is(REGISTER)) {
            self.misuse(Problem::BadDeclaration, specified.class?.span, "is only for the variables of a function");
        }
        if self.types.has_variable_size(ty) {
            return self.variable_length_array(specified, ty, declarator, out);
        }
        if is_in_function && !specified.is(EXTERN) {
            self.local_variable(specified, ty, declarator, out)
        } else {
            self.global_variable(specified, ty, declarator)
        }
    }

    fn type_definition(&mut self, ty: Ty, declarator: &Declarator) -> Option<()> {
        let name = declarator.name;
        if declarator.value.is_some() {
            self.misuse(Problem::BadDeclaration, name, "is a type, so it takes no initial value");
        }
        // It may be repeated.
        if matches!(self.unit.scopes.innermost(self.text(name)), Some((_, &Entity::Type(first))) if first == ty) {
            return Some(());
        }
        self.declare(name, Entity::Type(ty))?;
        // A record without a tag goes by the first name that it gets.
        if let Kind::Record(record) = self.types[ty]
            && self.types.records[record].name.ends_with('}')
        {
            self.types.records[record].name = self.text(name).to_owned();
            return Some(());
        }
        self.list_symbol(name, Room::None, |this| format!("typedef {}", this.types.spelling(ty)));
        Some(())
    }

    pub(super) fn list_variable(&mut self, name: Span, variable: VarId, ty: Ty, is_static: bool) {
        let class = if is_static && !ty.is_const { "static " } else { "" };
        self.list_symbol(name, Room::Variable(variable), |this| format!("{class}{}", this.types.spelling(ty)));
    }

    /// An array may leave its length to its initial value.
    fn require_size(&mut self, ty: Ty, declarator: &Declarator) -> Option<()> {
        match (self.types.as_array(ty), declarator.value) {
            (Some(_), Some(_)) => Some(()),
            _ => self.require_complete(ty, declarator.name),
        }
    }

    fn local_variable(
        &mut self,
        specified: Specified,
        ty: Ty,
        declarator: &Declarator,
        out: &mut Vec<StmtId>,
    ) -> Option<()> {
        let name = declarator.name;
        self.require_size(ty, declarator)?;
        let variable = if specified.is(STATIC) {
            // It lives among the globals, with the name of its function before its own.
            let function = &self.hir.program.functions[self.hir.function?].name;
            self.hir.global(&format!("{function}.{}", self.text(name)), name, self.storage(ty))
        } else {
            self.hir.local(self.text(name), name, self.storage(ty))
        };
        // Its own initial value can name it already.
        self.declare(name, Entity::Variable(variable, ty))?;
        let whole = declarator.value.and_then(|value| self.initialise(variable, ty, value, name, out)).unwrap_or(ty);
        let is_faulty = !self.types.is_complete(whole);
        *self.unit.scopes.get_mut(self.text(name))? =
            if is_faulty { Entity::Faulty } else { Entity::Variable(variable, whole) };
        self.list_variable(name, variable, whole, specified.is(STATIC));
        Some(())
    }

    /// It may be declared many times, and be defined by any of those that have no `extern`.
    fn global_variable(&mut self, specified: Specified, ty: Ty, declarator: &Declarator) -> Option<()> {
        let name = declarator.name;
        if declarator.value.is_some() && self.hir.function.is_some() {
            return self.misuse(Problem::BadDeclaration, name, "is `extern` here, so it takes no initial value").none();
        }
        if ty.plain() == Ty::VOID || declarator.value.is_some() {
            self.require_size(ty, declarator)?;
        }
        let Linked { entity: Entity::Global(index), .. } = self.declare_linked(name, ty, specified)? else {
            return None;
        };
        let was_defined = self.globals[index].is_defined;
        self.globals[index].is_defined |= !specified.is(EXTERN) || declarator.value.is_some();
        if let Some(value) = declarator.value {
            self.initialise_global(index, value, name);
        }
        let global = &self.globals[index];
        if global.is_defined && !was_defined {
            self.list_variable(name, global.variable, global.ty, specified.is(STATIC));
        }
        Some(())
    }

    fn initialise_global(&mut self, index: usize, value: ExprId, name: Span) {
        if let Some(first) = self.globals[index].initialised.replace(name) {
            self.misuse(Problem::Redeclared, name, "is initialised twice").related(first, "first initialised here");
            return;
        }
        let (variable, ty) = (self.globals[index].variable, self.globals[index].ty);
        let whole = self.initialise(variable, ty, value, name, &mut Vec::new());
        // After an error any length will do, so that it is not missed too.
        self.globals[index].ty = whole.unwrap_or_else(|| match self.types.as_array(ty) {
            Some((element, Length::Missing)) => self.new_type(Kind::Array(element, Length::Known(1))),
            _ => ty,
        });
    }
}
