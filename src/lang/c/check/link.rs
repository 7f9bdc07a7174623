//! Linkage: makes one thing of the many declarations of a global or a function, and at the end does a linker's work.

use super::convert::Value;
use super::specifier::Specified;
use super::symbols::Room;
use super::{Checker, Entity};
use crate::hir::{self, ExprKind, FuncId, StmtKind, Type, TypeId, VarId};
use crate::lang::c::grammar::kind::{EXTERN, STATIC};
use crate::lang::c::types::{Kind, Length, Ty};
use crate::source::{Problem, Span};

#[derive(Clone, Copy)]
pub struct Linked {
    pub entity: Entity,
    declared: Span,
    is_static: bool,
}

pub struct Global {
    pub variable: VarId,
    pub ty: Ty,
    declared: Span,
    pub is_defined: bool,
    pub initialised: Option<Span>,
    pub first_use: Option<Span>,
}

pub struct Function {
    name: String,
    pub ty: Ty,
    pub declared: Span,
    pub defined: Option<Span>,
    pub first_use: Option<Span>,
    /// Made when it is first needed, so that a prototype alone leaves nothing in the program.
    id: Option<FuncId>,
}

/// A call of a function that has only been declared as `f()`. Its arguments are converted once that is defined.
pub struct LateCall {
    pub expr: hir::ExprId,
    pub function: usize,
    pub name: Span,
    pub arguments: Vec<Value>,
}

impl Checker<'_> {
    pub(super) fn declare_linked(&mut self, span: Span, ty: Ty, specified: Specified) -> Option<Linked> {
        let name = self.text(span);
        let is_known_here =
            matches!(self.unit.scopes.innermost(name), Some((_, Entity::Global(_) | Entity::Function(_))));
        if !is_known_here && self.unit.scopes.innermost(name).is_some() {
            self.declare(span, Entity::Faulty)?;
        }
        let linked = match self.unit.linked.get(name) {
            Some(&earlier) => self.redeclare(earlier, span, ty, specified)?,
            None => {
                let linked =
                    Linked { entity: self.new_linked(span, ty), declared: span, is_static: specified.is(STATIC) };
                self.unit.linked.insert(name, linked);
                linked
            }
        };
        if !is_known_here {
            self.declare(span, linked.entity)?;
        }
        Some(linked)
    }

    fn new_linked(&mut self, declared: Span, ty: Ty) -> Entity {
        let name = self.text(declared).to_owned();
        if self.types.signature(ty).is_some() {
            self.list_symbol(declared, Room::None, |this| this.types.spelling(ty));
            self.functions.push(Function { name, ty, declared, defined: None, first_use: None, id: None });
            return Entity::Function(self.functions.len() - 1);
        }
        let variable = self.hir.global(&name, declared, self.storage(ty));
        self.globals.push(Global { variable, ty, declared, is_defined: false, initialised: None, first_use: None });
        Entity::Global(self.globals.len() - 1)
    }

    fn redeclare(&mut self, earlier: Linked, span: Span, ty: Ty, specified: Specified) -> Option<Linked> {
        let (known, is_function) = match earlier.entity {
            Entity::Function(index) => (self.functions[index].ty, true),
            Entity::Global(index) => (self.globals[index].ty, false),
            _ => unreachable!("nothing else has linkage"),
        };
        // With `extern`, and for a function even without it, the linkage is what it was before.
        let keeps_linkage = specified.is(EXTERN) || is_function && !specified.is(STATIC);
        let complaint = if !self.types.are_compatible(known, ty) {
            format!("had another type before: {}, and now {}", self.quoted(known), self.quoted(ty))
        } else if !keeps_linkage && specified.is(STATIC) != earlier.is_static {
            "is `static` in only one of its declarations".to_owned()
        } else {
            let fuller = self.types.fuller(known, ty);
            match earlier.entity {
                Entity::Function(index) => self.functions[index].ty = fuller,
                Entity::Global(index) => {
                    self.globals[index].ty = fuller;
                    self.hir.retype(self.globals[index].variable, span, self.types.storage(fuller));
                }
                _ => {}
            }
            return Some(earlier);
        };
        self.misuse(Problem::ConflictingTypes, span, &complaint).related(earlier.declared, "first declared here").none()
    }

    pub(super) fn function_id(&mut self, index: usize) -> FuncId {
        let function = &mut self.functions[index];
        if let Some(id) = function.id {
            return id;
        }
        let result = self.types.signature(function.ty).map_or(Ty::INT, |signature| signature.result);
        let id = self.hir.add_function(&function.name, self.types.storage(result));
        // The first need may arise inside another function, but functions do not nest.
        self.hir.program.functions[id].parent = None;
        function.id = Some(id);
        id
    }

    pub(super) fn link(&mut self) {
        self.report_undefined();
        for call in std::mem::take(&mut self.late_calls) {
            self.finish_call(call);
        }
        self.hir.program.entry = self.entry();
        if !self.hir.diagnostics.has_errors() {
            self.check_library_bodies();
            self.reconcile_types();
        }
    }

    fn report_undefined(&mut self) {
        let mut missing = Vec::new();
        for function in self.functions.iter().filter(|function| function.defined.is_none()) {
            missing.extend(function.first_use.map(|used| (used, function.declared, "called")));
        }
        for index in 0..self.globals.len() {
            let Global { variable, ty, declared, is_defined, first_use, .. } = self.globals[index];
            if !is_defined {
                missing.extend(first_use.map(|used| (used, declared, "used")));
            } else if self.types.is_complete(ty) {
                // A record may have been defined since.
                self.hir.retype(variable, declared, self.types.storage(ty));
            } else if let Kind::Array(element, Length::Missing) = self.types[ty] {
                self.warning(Problem::BadLength, declared, "this array has no length, so it has one element");
                let single = self.new_type(Kind::Array(element, Length::Known(1)));
                self.hir.retype(variable, declared, self.types.storage(single));
            } else {
                self.require_complete(ty, declared);
            }
        }
        for (used, declared, how) in missing {
            let error = self.misuse(Problem::UndefinedFunction, used, &format!("is {how} but never defined"));
            error.related(declared, "declared here");
        }
    }

    fn finish_call(&mut self, LateCall { expr, function, name, arguments }: LateCall) -> Option<()> {
        let Function { ty, declared, defined, .. } = self.functions[function];
        let signature = self.types.signature(ty).filter(|_| defined.is_some())?;
        if signature.is_variadic {
            let error = self.misuse(Problem::ConflictingTypes, name, "takes `...`, so it needs a whole prototype");
            return error.related(declared, "declared here").none();
        }
        self.hir.at(name);
        let converted = self.arguments(name, Some(declared), &signature, &arguments)?;
        self.hir.program.exprs[expr].kind = ExprKind::Call(self.function_id(function), converted.into());
        Some(())
    }

    fn entry(&mut self) -> Option<FuncId> {
        let index = match self.unit.scopes.get("main") {
            Some((_, &Entity::Function(index))) if self.functions[index].defined.is_some() => index,
            _ if self.definitions.contains_key("main") && self.hir.diagnostics.has_errors() => return None,
            _ => {
                let end = self.unit.source.text().trim_end().len();
                return self.error(Problem::NoMain, Span::new(end, end), "the program has no function `main`").none();
            }
        };
        let (main, span) = (self.function_id(index), self.functions[index].defined?);
        let signature = self.types.signature(self.functions[index].ty)?;
        let parameters = signature.parameters.as_deref().unwrap_or_default();
        let takes_words = matches!(parameters, [count, words] | [count, words, _]
            if self.types.as_integer(count.ty).is_some() && self.types.target(words.ty).is_some());
        let gives_status = signature.result == Ty::VOID || self.types.is_number(signature.result);
        if !gives_status || signature.is_variadic || !parameters.is_empty() && !takes_words {
            let error = self.misuse(Problem::BadMain, span, "has the wrong parameters or result");
            return error.help("write `int main(void)` or `int main(int argc, char *argv[])`").none();
        }
        if parameters.is_empty() && matches!(self.storage(signature.result), TypeId::VOID | TypeId::INT) {
            return Some(main);
        }
        if self.hir.diagnostics.has_errors() { None } else { Some(self.start_function(main)) }
    }

    /// A function that gives `main` its arguments, and makes an `int` of its result. There is no command line.
    fn start_function(&mut self, main: FuncId) -> FuncId {
        self.hir.line = 0;
        let start = self.hir.add_function("start", TypeId::INT);
        self.hir.function = Some(start);
        let mut arguments = Vec::new();
        for (index, parameter) in self.hir.program.functions[main].parameters.clone().into_iter().enumerate() {
            let argument = match index {
                0 => self.hir.int(1),
                1 => self.library_value("command_line"),
                _ => self.library_value("environment"),
            };
            arguments.push(self.hir.convert(argument, self.hir.program.variables[parameter].ty));
        }
        let call = self.hir.call(main, arguments);
        let body = match self.hir.type_of(call) {
            TypeId::VOID => self.hir.eval(call),
            _ => {
                let status = self.hir.convert(call, TypeId::INT);
                self.hir.stmt(StmtKind::Return(Some(status)))
            }
        };
        self.hir.finish_function(vec![body], false);
        self.hir.function = None;
        start
    }

    /// A use may have seen a type that a later declaration has added to, such as `int a[]`. In HIR that is another
    /// type, so the use gets a conversion.
    pub(super) fn reconcile_types(&mut self) {
        for id in self.hir.program.exprs.keys() {
            let program = &mut self.hir.program;
            self.hir.line = program.exprs[id].line;
            let parameters_of = |program: &hir::Program, function: FuncId| -> Box<[TypeId]> {
                program.functions[function].parameters.iter().map(|&each| program.variables[each].ty).collect()
            };
            let true_type = match program.exprs[id].kind {
                ExprKind::Address(variable) => program.types.pointer_to(program.variables[variable].ty),
                ExprKind::FunctionAddress(function) => {
                    let (result, parameters) = (program.functions[function].result, parameters_of(program, function));
                    let function = program.types.add(Type::Function { result, parameters });
                    program.types.pointer_to(function)
                }
                ExprKind::Call(function, ref arguments) => {
                    let pairs = arguments.clone().into_iter().zip(parameters_of(program, function));
                    let arguments = pairs.map(|(argument, ty)| self.hir.convert(argument, ty)).collect();
                    self.hir.program.exprs[id].kind = ExprKind::Call(function, arguments);
                    self.hir.program.functions[function].result
                }
                _ => continue,
            };
            if self.hir.type_of(id) != true_type {
                let kind = std::mem::replace(&mut self.hir.program.exprs[id].kind, ExprKind::Constant(0));
                self.hir.program.exprs[id].kind = ExprKind::Convert(self.hir.expr(kind, true_type));
            }
        }
    }
}
