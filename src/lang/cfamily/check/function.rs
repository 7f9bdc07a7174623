//! Functions: their prototypes, their definitions, and `main`.

use super::stmt::Body;
use super::types::Ty;
use super::{Checker, Entity, course_word};
use crate::hir::{FuncId, TypeId};
use crate::lang::cfamily::ast::{Declarator, Function, FunctionId, Scalar, StmtKind, TypeName};
use crate::lang::cfamily::dialect::Family;
use crate::lang::scopes::{Scopes, redeclared};
use crate::source::{Problem, Span};

pub struct Signature {
    name: String,
    pub result: Option<Scalar>,
    pub parameters: Vec<Ty>,
    declared: Span,
    defined: Option<Span>,
    pub first_call: Option<Span>,
    /// Made when it is first needed, so that a prototype alone leaves nothing in the program.
    id: Option<FuncId>,
}

impl<'s> Checker<'s> {
    pub(super) fn function_id(&mut self, index: usize) -> FuncId {
        let signature = &mut self.functions[index];
        if let Some(id) = signature.id {
            return id;
        }
        let id = self.hir.add_function(&signature.name, signature.result.map_or(TypeId::VOID, Scalar::ty));
        // The first need may arise inside another function, but functions do not nest.
        self.hir.program.functions[id].parent = None;
        signature.id = Some(id);
        id
    }

    /// Each parameter's specifier and declarator. `(void)` has none.
    fn parameters_of(&self, declarator: &Declarator) -> Vec<(TypeName, &'s Declarator)> {
        let ast = self.unit.ast;
        let declarations = declarator.parameters.iter().flatten().map(|&id| &ast.declarations[id]);
        let mut all: Vec<_> = declarations.map(|each| (each.ty, &ast.declarators[each.declarators[0]])).collect();
        if let [(specifier, only)] = all[..]
            && specifier.scalar.is_none()
            && only.name.is_empty()
            && only.lengths.is_empty()
        {
            all.clear();
        }
        all
    }

    fn signature(&mut self, result: TypeName, declarator: &Declarator) -> Signature {
        if declarator.is_impossible {
            let complaint = "mixes `()` and `[]` in a way that C does not allow";
            self.misuse(Problem::BadDeclaration, declarator.name, None, complaint);
        }
        let mut parameters = Vec::new();
        for (specifier, parameter) in self.parameters_of(declarator) {
            if parameter.parameters.is_some() {
                let message = "this subset of C lacks pointers to functions";
                self.hir.diagnostics.error(Problem::Unsupported, parameter.name, message);
            } else if specifier.is_static {
                self.hir.diagnostics.error(Problem::BadDeclaration, specifier.span, "a parameter cannot be `static`");
            }
            let mut ty = self.declared_type(specifier, parameter, true);
            if let Ty::Array(_, lengths) = &mut ty {
                lengths[0] = 0;
            }
            parameters.push(ty);
        }
        let declared = declarator.name;
        let name = self.text(declared).to_owned();
        Signature { name, result: result.scalar, parameters, declared, defined: None, first_call: None, id: None }
    }

    /// Enters a function into the current scope, and returns its index. C may have declared it before.
    fn declare_function(&mut self, signature: Signature) -> usize {
        let span = signature.declared;
        let name = self.text(span);
        let earlier = self.earlier_declaration(&signature);
        let result = signature.result;
        let parameters = signature.parameters.clone();
        let index = match earlier {
            Some(index) => index,
            None => {
                self.functions.push(signature);
                self.functions.len() - 1
            }
        };
        if self.is_c() {
            self.unit.linked.entry(name).or_insert(index);
            if matches!(self.unit.scopes.innermost(name), Some((_, Entity::Function(_)))) {
                return index;
            }
        }
        let is_new = self.declare(span, Entity::Function(index));
        if is_new && earlier.is_none() {
            self.list_symbol(span, None, || {
                let parameters: Vec<_> = parameters.iter().map(Ty::to_string).collect();
                let course_kind = format!("{}Func", course_word(result));
                let ty = format!("{}({})", Ty::of_result(result), parameters.join(", "));
                (course_kind, ty)
            });
        }
        index
    }

    /// The index of the function with the same name and type. One with another type is an error.
    fn earlier_declaration(&mut self, signature: &Signature) -> Option<usize> {
        let name = self.text(signature.declared);
        let index = *self.unit.linked.get(name)?;
        let first = &self.functions[index];
        if first.result == signature.result && first.parameters == signature.parameters {
            return Some(index);
        }
        let message = format!("`{name}` had another type before");
        let error = self.hir.diagnostics.error(Problem::ConflictingTypes, signature.declared, message);
        error.related(first.declared, "first declared here");
        None
    }

    /// Reports what a prototype may not do.
    fn check_prototype(&mut self, result: TypeName, declarator: &Declarator) {
        let span = declarator.name;
        let is_in_function = self.hir.function.is_some();
        if declarator.value.is_some() {
            self.misuse(Problem::BadDeclaration, span, None, "is a function, so it takes no initial value");
        } else if result.is_static && is_in_function {
            self.misuse(Problem::BadDeclaration, span, None, "cannot be declared `static` inside a function");
        }
        if is_in_function
            && let Some((first, entity)) = self.unit.scopes.outermost(self.text(span))
            && matches!(entity, Entity::Variable { .. } | Entity::Constant(..))
        {
            let complaint = "is a global variable, so it cannot be a function too";
            self.misuse(Problem::ConflictingTypes, span, Some(first), complaint);
        }
        let mut names = Scopes::default();
        for (_, &Declarator { name, .. }) in self.parameters_of(declarator) {
            if !name.is_empty()
                && let Err(first) = names.declare(self.text(name), name, ())
            {
                redeclared(self.text(name), name, first, self.hir.diagnostics);
            }
        }
    }

    pub(super) fn prototype(&mut self, result: TypeName, declarator: &Declarator) {
        self.check_prototype(result, declarator);
        let span = declarator.name;
        let name = self.text(span);
        let definition = self.unit.definitions.get(name).map(|&id| &self.unit.ast.declarators[id]);
        // A program may declare a function of the library, as a header would.
        if definition.is_none()
            && let Some(provided) = self.provided(name)
        {
            if self.unit.scopes.innermost(name).is_none_or(|(_, entity)| matches!(entity, Entity::Variable { .. })) {
                self.declare(span, provided);
            }
            return;
        }
        let mut signature = self.signature(result, declarator);
        // `f()` says nothing of the parameters, so they are the definition's.
        if let Some([]) = declarator.parameters.as_deref()
            && let Some(definition) = definition
        {
            signature.parameters = self.signature(result, definition).parameters;
        }
        self.declare_function(signature);
    }

    pub(super) fn definition(&mut self, function: FunctionId) {
        let ast = self.unit.ast;
        let Function { result, declarator, body } = ast.functions[function];
        let declarator = &ast.declarators[declarator];
        let StmtKind::Block(items, close) = &ast.stmts[body].kind else {
            unreachable!("the grammars give a function a block")
        };
        let span = declarator.name;
        if declarator.parameters.is_none() {
            self.misuse(Problem::BadDeclaration, span, None, "has a body, so it needs a list of parameters");
        }
        let signature = self.signature(result, declarator);
        let types = signature.parameters.clone();
        let index = self.declare_function(signature);
        if let Some(first) = self.functions[index].defined {
            let message = format!("`{}` is defined twice", self.functions[index].name);
            self.hir.diagnostics.error(Problem::Redeclared, span, message).related(first, "first defined here");
        }
        self.functions[index].defined = Some(span);
        let id = self.function_id(index);
        self.hir.at(span);
        self.hir.program.functions[id].line = self.hir.line;
        self.hir.function = Some(id);
        self.unit.body = Body::returning(result.scalar);

        // The parameters and the outermost block are one scope.
        let statements = self.scoped(|checker| {
            for ((specifier, parameter), ty) in checker.parameters_of(declarator).into_iter().zip(types) {
                checker.parameter(specifier, parameter, ty);
            }
            checker.items(items)
        });
        self.check_labels();
        let ends_in_return = items.last().is_some_and(|&last| matches!(ast.stmts[last].kind, StmtKind::Return(_)));
        if result.scalar.is_some() && !ends_in_return && self.unit.dialect.family == Family::Course {
            let message = format!("`{}` must end in a `return`", self.functions[index].name);
            let error = self.hir.diagnostics.error(Problem::MissingReturn, *close, message);
            error.related(result.span, "because it has a result");
        }
        self.hir.finish_function(statements, false);
        self.hir.function = None;
    }

    fn parameter(&mut self, specifier: TypeName, declarator: &Declarator, ty: Ty) {
        let name = declarator.name;
        let storage = ty.decayed(&mut self.hir.program.types);
        if name.is_empty() {
            let message = "a parameter of a definition needs a name";
            self.hir.diagnostics.error(Problem::BadDeclaration, specifier.span, message);
        }
        let variable = self.hir.parameter(self.text(name), name, storage);
        if name.is_empty() {
            return;
        }
        let is_new = self.declare(name, Entity::Variable { variable, ty: ty.clone(), is_const: specifier.is_const });
        if is_new {
            self.list_variable(specifier, declarator, &ty, variable);
        }
    }

    /// Finds `main`, and every function that is called.
    pub(super) fn link(&mut self) {
        for Signature { name, declared, defined, first_call, .. } in &self.functions {
            if defined.is_none()
                && let Some(call) = *first_call
            {
                let message = format!("`{name}` is called but never defined");
                let error = self.hir.diagnostics.error(Problem::UndefinedFunction, call, message);
                error.related(*declared, "declared here");
            }
        }
        let main = match self.unit.scopes.get("main") {
            Some((_, &Entity::Function(index))) if self.functions[index].defined.is_some() => {
                Some(&self.functions[index])
            }
            _ => None,
        };
        let Some(main) = main else {
            let end = self.unit.source.text().trim_end().len();
            self.hir.diagnostics.error(Problem::NoMain, Span::new(end, end), "the program has no function `main`");
            return;
        };
        self.hir.program.entry = main.id;
        let (span, result) = (main.declared, main.result);
        if !main.parameters.is_empty() || !matches!(result, Some(Scalar::Int) | None) {
            self.misuse(Problem::BadMain, span, None, "takes no parameters and returns `int`");
        } else if result.is_none() && !self.is_c() {
            self.not_in_edition(span, "a `main` without a result");
        }
    }
}
