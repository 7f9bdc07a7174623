//! Functions, and `main`.

use super::stmt::Body;
use super::types::Ty;
use super::{Checker, Entity, course_word};
use crate::hir::{FuncId, TypeId};
use crate::lang::sysy::ast::{Declarator, Function, FunctionId, Scalar, StmtKind, TypeName};
use crate::lang::sysy::dialect::Family;
use crate::source::{Problem, Span};

pub struct Signature {
    pub id: FuncId,
    pub result: Option<Scalar>,
    pub parameters: Vec<Ty>,
}

impl<'s> Checker<'s> {
    /// Each parameter's specifier and declarator.
    fn parameters_of(&self, declarator: &Declarator) -> Vec<(TypeName, &'s Declarator)> {
        let ast = self.unit.ast;
        let declarations = declarator.parameters.iter().flatten().map(|&id| &ast.declarations[id]);
        declarations.map(|each| (each.ty, &ast.declarators[each.declarators[0]])).collect()
    }

    fn parameter_types(&mut self, declarator: &Declarator) -> Vec<Ty> {
        let mut parameters = Vec::new();
        for (specifier, parameter) in self.parameters_of(declarator) {
            let mut ty = self.declared_type(specifier, parameter, true);
            if let Ty::Array(_, lengths) = &mut ty {
                lengths[0] = 0;
            }
            parameters.push(ty);
        }
        parameters
    }

    /// Enters a function into the outermost scope, and into the program.
    fn declare_function(&mut self, span: Span, result: Option<Scalar>, parameters: &[Ty]) -> FuncId {
        let name = self.text(span);
        let id = self.hir.at(span).add_function(name, result.map_or(TypeId::VOID, Scalar::ty));
        self.functions.push(Signature { id, result, parameters: parameters.to_vec() });
        if self.declare(span, Entity::Function(self.functions.len() - 1)) {
            self.list_symbol(span, None, || {
                let parameters: Vec<_> = parameters.iter().map(Ty::to_string).collect();
                let course_kind = format!("{}Func", course_word(result));
                let ty = format!("{}({})", Ty::of_result(result), parameters.join(", "));
                (course_kind, ty)
            });
        }
        id
    }

    pub(super) fn definition(&mut self, function: FunctionId) {
        let ast = self.unit.ast;
        let Function { result, declarator, body } = ast.functions[function];
        let declarator = &ast.declarators[declarator];
        let StmtKind::Block(items, close) = &ast.stmts[body].kind else {
            unreachable!("the grammar gives a function a block")
        };
        let types = self.parameter_types(declarator);
        self.hir.function = Some(self.declare_function(declarator.name, result.scalar, &types));
        self.unit.body = Body::returning(result.scalar);

        // The parameters and the outermost block are one scope.
        let statements = self.scoped(|checker| {
            for ((specifier, parameter), ty) in checker.parameters_of(declarator).into_iter().zip(types) {
                checker.parameter(specifier, parameter, ty);
            }
            checker.items(items)
        });
        let ends_in_return = items.last().is_some_and(|&last| matches!(ast.stmts[last].kind, StmtKind::Return(_)));
        if result.scalar.is_some() && !ends_in_return && self.unit.dialect.family == Family::Course {
            let message = format!("`{}` must end in a `return`", self.text(declarator.name));
            let error = self.hir.diagnostics.error(Problem::MissingReturn, *close, message);
            error.related(result.span, "because it has a result");
        }
        self.hir.finish_function(statements, false);
        self.hir.function = None;
    }

    fn parameter(&mut self, specifier: TypeName, declarator: &Declarator, ty: Ty) {
        let name = declarator.name;
        let storage = ty.decayed(&mut self.hir.program.types);
        let variable = self.hir.parameter(self.text(name), name, storage);
        let is_new = self.declare(name, Entity::Variable { variable, ty: ty.clone(), is_const: specifier.is_const });
        if is_new {
            self.list_variable(specifier, declarator, &ty, variable);
        }
    }

    pub(super) fn find_main(&mut self) {
        let Some((span, &Entity::Function(index))) = self.unit.scopes.get("main") else {
            let end = self.unit.source.text().trim_end().len();
            self.hir.diagnostics.error(Problem::NoMain, Span::new(end, end), "the program has no function `main`");
            return;
        };
        let main = &self.functions[index];
        self.hir.program.entry = Some(main.id);
        if !main.parameters.is_empty() || !matches!(main.result, Some(Scalar::Int) | None) {
            self.misuse(Problem::BadMain, span, None, "takes no parameters and returns `int`");
        } else if main.result.is_none() {
            self.not_in_edition(span, "a `main` without a result");
        }
    }
}
