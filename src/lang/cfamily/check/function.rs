//! Functions: their prototypes, their definitions, and `main`.

use super::stmt::Body;
use super::types::Ty;
use super::{Checker, Entity, course_word};
use crate::hir::{FuncId, Scalar, Type};
use crate::lang::cfamily::ast::{Declarator, Function, FunctionId, StmtKind, TypeName};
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
        *signature.id.get_or_insert_with(|| {
            let id = self.hir.add_function(&signature.name, signature.result);
            self.hir.program.functions[id].parent = None;
            id
        })
    }

    /// Each parameter's specifier and declarator. `(void)` has none.
    fn parameters_of(&self, declarator: &Declarator) -> Vec<(TypeName, &'s Declarator)> {
        let ast = self.unit.ast;
        let declarations = declarator.parameters.iter().flatten().map(|&id| &ast.declarations[id]);
        let mut all: Vec<_> = declarations.map(|each| (each.ty, &ast.declarators[each.declarators[0]])).collect();
        if matches!(all[..], [(TypeName { scalar: None, .. }, only)] if only.name.is_empty() && only.lengths.is_empty())
        {
            all.clear();
        }
        all
    }

    fn signature(&mut self, result: TypeName, declarator: &Declarator) -> Signature {
        if declarator.is_impossible {
            self.misuse(
                Problem::BadDeclaration,
                declarator.name,
                None,
                "mixes `()` and `[]` in a way that C does not allow",
            );
        }
        let mut parameters = Vec::new();
        for (specifier, parameter) in self.parameters_of(declarator) {
            if parameter.parameters.is_some() {
                self.hir.diagnostics.error(
                    Problem::Unsupported,
                    parameter.name,
                    "this subset of C lacks pointers to functions",
                );
            } else if specifier.is_static {
                self.hir.diagnostics.error(Problem::BadDeclaration, specifier.span, "a parameter cannot be `static`");
            }
            let mut ty = self.declared_type(specifier, parameter, true);
            if let Ty::Array(_, lengths) = &mut ty {
                lengths[0] = 0;
            }
            parameters.push(ty);
        }
        let (name, declared) = (self.text(declarator.name).to_owned(), declarator.name);
        Signature { name, result: result.scalar, parameters, declared, defined: None, first_call: None, id: None }
    }

    /// Enters a function into the current scope, and returns its index. C may have declared it before.
    fn declare_function(&mut self, signature: Signature) -> usize {
        let (span, name) = (signature.declared, self.text(signature.declared));
        let earlier = self.unit.linked.get(name).copied().filter(|&index| {
            let first = &self.functions[index];
            let agrees = first.result == signature.result && first.parameters == signature.parameters;
            if !agrees {
                let error = self.hir.diagnostics.error(
                    Problem::ConflictingTypes,
                    span,
                    format!("`{name}` had another type before"),
                );
                error.related(first.declared, "first declared here");
            }
            agrees
        });
        let (result, parameters) = (signature.result, signature.parameters.clone());
        let index = earlier.unwrap_or_else(|| {
            self.functions.push(signature);
            self.functions.len() - 1
        });
        if self.is_c() {
            self.unit.linked.entry(name).or_insert(index);
            if matches!(self.unit.scopes.innermost(name), Some((_, Entity::Function(_)))) {
                return index;
            }
        }
        if self.declare(span, Entity::Function(index)) && earlier.is_none() {
            self.list_symbol(span, None, || {
                let parameters: Vec<_> = parameters.iter().map(Ty::to_string).collect();
                (
                    format!("{}Func", course_word(result)),
                    format!("{}({})", Ty::of_result(result), parameters.join(", ")),
                )
            });
        }
        index
    }

    pub(super) fn prototype(&mut self, result: TypeName, declarator: &Declarator) {
        let (span, name) = (declarator.name, self.text(declarator.name));
        if declarator.value.is_some() {
            self.misuse(Problem::BadDeclaration, span, None, "is a function, so it takes no initial value");
        } else if result.is_static && self.hir.function.is_some() {
            self.misuse(Problem::BadDeclaration, span, None, "cannot be declared `static` inside a function");
        }
        if let Some((first, Entity::Variable { .. } | Entity::Constant(..))) =
            self.unit.scopes.outermost(name).filter(|_| self.hir.function.is_some())
        {
            self.misuse(
                Problem::ConflictingTypes,
                span,
                Some(first),
                "is a global variable, so it cannot be a function too",
            );
        }
        let mut names = Scopes::default();
        for (_, Declarator { name, .. }) in self.parameters_of(declarator) {
            if let (Err(first), false) = (names.declare(self.text(*name), *name, ()), name.is_empty()) {
                redeclared(self.text(*name), *name, first, self.hir.diagnostics);
            }
        }

        let definition = self.unit.definitions.get(name).map(|&id| &self.unit.ast.declarators[id]);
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
        if let (Some([]), Some(definition)) = (declarator.parameters.as_deref(), definition) {
            signature.parameters = self.signature(result, definition).parameters;
        }
        self.declare_function(signature);
    }

    pub(super) fn definition(&mut self, function: FunctionId) {
        let ast = self.unit.ast;
        let Function { result, declarator, body } = ast.functions[function];
        let (declarator, StmtKind::Block(items, close)) = (&ast.declarators[declarator], &ast.stmts[body].kind) else {
            unreachable!("the grammars give a function a block")
        };
        let span = declarator.name;
        if declarator.parameters.is_none() {
            self.misuse(Problem::BadDeclaration, span, None, "has a body, so it needs a list of parameters");
        }
        let signature = self.signature(result, declarator);
        let (types, index) = (signature.parameters.clone(), self.declare_function(signature));
        if let Some(first) = self.functions[index].defined.replace(span) {
            let error = self.hir.diagnostics.error(
                Problem::Redeclared,
                span,
                format!("`{}` is defined twice", self.functions[index].name),
            );
            error.related(first, "first defined here");
        }
        let id = self.function_id(index);
        self.hir.program.functions[id].line = self.hir.at(span).line;
        (self.hir.function, self.unit.body) = (Some(id), Body::returning(result.scalar));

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
            let error = self.hir.diagnostics.error(
                Problem::MissingReturn,
                *close,
                format!("`{}` must end in a `return`", self.functions[index].name),
            );
            error.related(result.span, "because it has a result");
        }
        self.hir.finish_function(statements, false);
        self.hir.function = None;
    }

    fn parameter(&mut self, specifier: TypeName, declarator: &Declarator, ty: Ty) {
        let name = declarator.name;
        if name.is_empty() {
            self.hir.diagnostics.error(
                Problem::BadDeclaration,
                specifier.span,
                "a parameter of a definition needs a name",
            );
        }
        let storage = if let Ty::Scalar(scalar) = ty { Type::Scalar(scalar) } else { Type::Reference };
        let variable = self.hir.parameter(self.text(name), name, storage);
        if !name.is_empty()
            && self.declare(name, Entity::Variable { variable, ty: ty.clone(), is_const: specifier.is_const })
        {
            self.list_variable(specifier, declarator, &ty, variable);
        }
    }

    /// Finds `main`, and every function that is called.
    pub(super) fn link(&mut self) {
        for Signature { name, declared, defined, first_call, .. } in &self.functions {
            if let (None, Some(call)) = (defined, first_call) {
                let error = self.hir.diagnostics.error(
                    Problem::UndefinedFunction,
                    *call,
                    format!("`{name}` is called but never defined"),
                );
                error.related(*declared, "declared here");
            }
        }
        let main = match self.unit.scopes.get("main") {
            Some((_, &Entity::Function(index))) => Some(&self.functions[index]).filter(|main| main.defined.is_some()),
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
