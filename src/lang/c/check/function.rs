//! Functions: their prototypes and their definitions.

use rustc_hash::FxHashMap;

use super::convert::Value;
use super::declarator::DeclaredParameter;
use super::link::Linked;
use super::specifier::Specified;
use super::stmt::Body;
use super::{Checker, Entity};
use crate::hir::{FuncId, Place, StmtId};
use crate::lang::c::ast::{self, DeclId, Declarator, Derivation, FunctionId, StmtKind};
use crate::lang::c::grammar::kind::{EXTERN, STATIC};
use crate::lang::c::types::Ty;
use crate::source::{Problem, Span};
use crate::syntax::Token;

/// The hidden parameter that `va_start` reads.
pub const REST_OF_ARGUMENTS: &str = "__rest_of_arguments";

/// What a definition says before its body.
pub struct Head<'s> {
    specified: Specified,
    /// `None` after an error.
    ty: Option<Ty>,
    result: Option<Ty>,
    parameters: Vec<DeclaredParameter<'s>>,
    /// In the old style the names of the parameters, which may come without declarators.
    old_names: &'s [Token],
    is_variadic: bool,
}

impl<'s> Checker<'s> {
    pub(super) fn prototype(&mut self, specified: Specified, ty: Ty, declarator: &Declarator) -> Option<()> {
        let span = declarator.name;
        let name = self.text(span);
        if declarator.value.is_some() {
            self.misuse(Problem::BadDeclaration, span, "is a function, so it takes no initial value");
        } else if specified.is(STATIC) && self.hir.function.is_some() {
            self.misuse(Problem::BadDeclaration, span, "cannot be declared `static` inside a function");
        }
        self.check_function_specifiers(specified, span);
        // A program may declare a function of the library, as a header would. The library knows its type best.
        if !self.definitions.contains_key(name)
            && !self.unit.linked.contains_key(name)
            && let Some(provided) = self.provided_function(name)
        {
            let is_repeated = matches!(self.unit.scopes.innermost(name), Some((_, Entity::Provided(_))));
            return if is_repeated { Some(()) } else { self.declare(span, provided) };
        }
        self.declare_linked(span, ty, specified).map(|_| ())
    }

    fn check_function_specifiers(&mut self, specified: Specified, name: Span) {
        if let Some(class) = specified.class.filter(|class| !matches!(class.token, STATIC | EXTERN)) {
            self.error(
                Problem::BadDeclaration,
                class.span,
                format!("a function cannot be `{}`", self.text(class.span)),
            );
        }
        if specified.is_implicit {
            let message = format!("`{}` has no type, so it gives an `int`", self.text(name));
            self.warning(Problem::ImplicitInt, name, message).help("write `int` or `void` before it");
        }
    }

    pub(super) fn head(&mut self, id: FunctionId) -> Option<Head<'s>> {
        let ast = self.unit.ast;
        let ast::Function { ref specifiers, declarator, ref old_parameters, .. } = ast.functions[id];
        let Declarator { name, ref derivations, .. } = ast.declarators[declarator];
        let specified = self.specifiers(specifiers, false);
        let (parameters, old_names, is_variadic) = match derivations.first() {
            Some(Derivation::Function { parameters, is_variadic }) => {
                (self.parameters(parameters), &[][..], *is_variadic)
            }
            Some(Derivation::OldFunction(names)) => (self.old_parameters(names, old_parameters), &names[..], false),
            _ => {
                return self
                    .misuse(Problem::BadDeclaration, name, "has a body, so it needs a list of parameters")
                    .none();
            }
        };
        let result = specified.ty.and_then(|base| self.derive_by(base, &derivations[1..], name));
        let mut passed = parameters.clone();
        // A caller of such a function promotes its arguments.
        for parameter in passed.iter_mut().filter(|_| !old_names.is_empty()) {
            parameter.written = parameter.written.map(|ty| self.types.promoted_argument(ty));
        }
        let ty = result.and_then(|result| self.function_of(result, Some(&passed), is_variadic, name));
        Some(Head { specified, ty, result, parameters, old_names, is_variadic })
    }

    /// `f(a, b) char *b;`. One that is not declared is an `int`.
    fn old_parameters(&mut self, names: &[Token], declarations: &[DeclId]) -> Vec<DeclaredParameter<'s>> {
        static UNDECLARED: Declarator =
            Declarator { name: Span { start: 0, end: 0 }, derivations: Vec::new(), value: None };
        let ast = self.unit.ast;
        let mut declared = FxHashMap::default();
        for declaration in declarations.iter().map(|&id| &ast.declarations[id]) {
            let base = self.type_specifiers(&declaration.specifiers, "a parameter");
            for declarator in declaration.declarators.iter().map(|&id| &ast.declarators[id]) {
                let written = base.and_then(|base| self.derive(base, declarator));
                let name = self.text(declarator.name);
                let is_listed = names.iter().any(|each| self.text(each.span) == name);
                let is_again = declared.insert(name, DeclaredParameter { declarator, base, written }).is_some();
                if !is_listed || is_again || declarator.value.is_some() {
                    let error = self.misuse(Problem::BadDeclaration, declarator.name, "cannot be declared so here");
                    error.help("before a function's `{`, only the types of its parameters can be given");
                }
            }
        }
        let mut all = Vec::new();
        for name in names {
            all.push(declared.get(self.text(name.span)).copied().unwrap_or_else(|| {
                let message = format!("`{}` has no type, so it is an `int`", self.text(name.span));
                self.warning(Problem::ImplicitInt, name.span, message);
                DeclaredParameter { declarator: &UNDECLARED, base: Some(Ty::INT), written: Some(Ty::INT) }
            }));
        }
        all
    }

    /// Declares the function that a head is of, and gives its index.
    pub(super) fn declare_head(&mut self, id: FunctionId, head: &Head) -> Option<usize> {
        let name = self.name_of(id);
        let linked = head.ty.and_then(|ty| self.declare_linked(name, ty, head.specified));
        let Some(Linked { entity: Entity::Function(index), .. }) = linked else {
            _ = self.unit.scopes.declare(self.text(name), name, Entity::Faulty);
            return None;
        };
        Some(index)
    }

    fn name_of(&self, id: FunctionId) -> Span {
        self.unit.ast.declarators[self.unit.ast.functions[id].declarator].name
    }

    pub(super) fn definition(&mut self, id: FunctionId) -> Option<()> {
        let name = self.name_of(id);
        let head = self.head(id)?;
        self.check_function_specifiers(head.specified, name);
        let index = self.declare_head(id, &head);
        let first = index.and_then(|index| self.functions[index].defined.replace(name));
        if let Some(first) = first {
            self.misuse(Problem::Redeclared, name, "is defined twice").related(first, "first defined here");
        }
        // The body of a faulty function is checked all the same.
        let function = match index {
            Some(index) if first.is_none() => self.function_id(index),
            _ => self.hir.add_function(self.text(name), self.storage(Ty::INT)),
        };
        self.function_body(id, function, &head);
        Some(())
    }

    pub(super) fn function_body(&mut self, id: FunctionId, function: FuncId, head: &Head<'s>) {
        let ast = self.unit.ast;
        let name = self.name_of(id);
        let StmtKind::Block(items) = &ast.stmts[ast.functions[id].body].kind else {
            unreachable!("the grammar gives a function a block")
        };
        let result = head.result.filter(|&ty| ty.plain() == Ty::VOID || self.require_complete(ty, name).is_some());
        self.unit.body = Body::returning(result.filter(|_| head.ty.is_some()));
        self.hir.function = Some(function);
        self.hir.at(name);
        self.hir.program.functions[function].line = self.hir.line;
        self.hir.program.functions[function].result = self.storage(self.unit.body.result);
        self.hir.program.functions[function].heading = Some(self.heading(head));

        // The parameters and the outermost block are one scope.
        let mut statements = Vec::new();
        self.scoped(|this| {
            for (index, parameter) in head.parameters.iter().enumerate() {
                this.receive(parameter, head.old_names.get(index), &mut statements);
            }
            if head.is_variadic {
                let list = this.pointer_to(Ty::CHAR);
                let variable = this.hir.parameter("", name, this.storage(list));
                _ = this.unit.scopes.declare(REST_OF_ARGUMENTS, name, Entity::Variable(variable, list));
            }
            this.items(items, &mut statements);
        });
        self.check_labels();
        self.free_arrays_at_end(&mut statements);
        self.hir.finish_function(statements, false);
        self.hir.function = None;
    }

    /// For `dump functions`, where an array has always stood as `name[]`.
    fn heading(&self, head: &Head) -> [String; 2] {
        let mut parameters = Vec::new();
        for (index, parameter) in head.parameters.iter().enumerate() {
            let name = self.text(head.old_names.get(index).map_or(parameter.declarator.name, |name| name.span));
            let ty = parameter.written.unwrap_or(Ty::INT).plain();
            let is_array = self.types.as_array(ty).is_some();
            parameters.push(if is_array { format!("{name}[]") } else { self.types.declaration(ty, name) });
        }
        if head.is_variadic {
            parameters.push("...".to_owned());
        }
        [self.types.spelling(self.unit.body.result), parameters.join(", ")]
    }

    fn receive(
        &mut self,
        parameter: &DeclaredParameter,
        old_name: Option<&Token>,
        out: &mut Vec<StmtId>,
    ) -> Option<()> {
        let span = old_name.map_or(parameter.declarator.name, |name| name.span);
        let name = self.text(span);
        if name.is_empty() {
            self.error(Problem::BadDeclaration, span, "a parameter of a definition needs a name");
        }
        // A second one of this name was reported with the head, unless that is in the old style.
        if old_name.is_none() && self.unit.scopes.innermost(name).is_some() {
            return None;
        }
        let Some((written, ty)) = self.parameter_type(parameter, span, out) else {
            return self.declare(span, Entity::Faulty);
        };
        let passed = if old_name.is_some() { self.types.promoted_argument(ty) } else { ty };
        let mut variable = self.hir.parameter(name, span, self.storage(passed));
        if self.storage(passed) != self.storage(ty) {
            let promoted = Value { id: self.hir.load(Place::Variable(variable)), ty: passed, span };
            variable = self.hir.local(name, span, self.storage(ty));
            let value = self.converted(promoted, ty);
            let assignment = self.hir.assign(Place::Variable(variable), value.id);
            out.push(self.hir.eval(assignment));
        }
        self.declare(span, Entity::Variable(variable, ty))?;
        self.list_variable(span, variable, written, false);
        Some(())
    }

    /// As it is written, and as it is used. Only now can its lengths be worked out, from the parameters before it.
    fn parameter_type(&mut self, parameter: &DeclaredParameter, span: Span, out: &mut Vec<StmtId>) -> Option<(Ty, Ty)> {
        let mut ty = self.adjusted(parameter.written?);
        if self.types.is_variably_modified(ty) {
            // The first length says nothing: the array is a pointer.
            let derivations = &parameter.declarator.derivations;
            let is_array = matches!(derivations.first(), Some(Derivation::Array { .. } | Derivation::AnyArray(_)));
            let inner = self.derive_by(parameter.base?, &derivations[usize::from(is_array)..], span)?;
            ty = if is_array { self.pointer_to(inner) } else { self.adjusted(inner) };
            self.settle_lengths(out);
        }
        self.require_complete(ty, span)?;
        Some((self.without_first_length(parameter.written?), ty))
    }
}
