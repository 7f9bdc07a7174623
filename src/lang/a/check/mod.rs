//! Semantic analysis of A: resolves its names, checks its types and builds HIR. This file has the declarations.

mod call;
mod expr;
mod stmt;
mod types;

use self::types::{Base, Ty};
use super::ast::{Ast, Body, Declaration, ExprId, Subprogram, TypeId};
use crate::hir::{self, Constant, FuncId, Label, Place, Program, StmtKind, VarId};
use crate::lang::builder::{Builder, Depth, Descend};
use crate::lang::scopes::{Scopes, redeclared};
use crate::lang::sysy::WithLibrary;
use crate::source::{Diagnostics, Problem, Source, Span};

#[derive(Clone)]
enum Entity {
    Type(Ty),
    /// `is_variable` is false for a constant and for the counter of a loop.
    Object {
        variable: VarId,
        ty: Ty,
        is_variable: bool,
    },
    /// A constant whose value is known.
    Known(i32, Base),
    Subprogram {
        function: FuncId,
        parameters: Vec<Ty>,
        result: Option<Base>,
    },
    Put {
        ends_line: bool,
    },
    Get,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Parameter,
    Variable,
    Constant,
    Type,
}

/// A row of the names table.
pub struct Entry {
    pub name: String,
    pub line: u32,
    pub role: Role,
    pub kind: String,
    /// Its size, and its offset among its function's variables or the globals, in bytes.
    pub storage: Option<(u64, u64)>,
}

pub struct Scope {
    pub title: String,
    pub depth: usize,
    pub function: Option<String>,
    pub entries: Vec<Entry>,
}

/// What the statements of the current subprogram need to know of their surroundings.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    result: Option<Base>,
    has_returned: bool,
    /// Where `continue` and `exit` go.
    innermost_loop: Option<(Label, Label)>,
    /// The room that the variables so far take.
    bytes: u64,
}

struct Checker<'s> {
    source: &'s Source,
    ast: &'s Ast,
    hir: WithLibrary<'s>,
    names: Scopes<'s, Entity>,
    scopes: Vec<Scope>,
    /// An index into `scopes`.
    scope: usize,
    around: Surroundings,
}

impl<'s> Descend<'s> for Checker<'s> {
    fn builder(&mut self) -> &mut Builder<'s> {
        &mut self.hir
    }
}

pub fn check(source: &Source, ast: &Ast, diagnostics: &mut Diagnostics) -> (Program, Vec<Scope>) {
    let title = ast.package.map_or("Unit".to_owned(), |name| format!("Package \"{}\"", source.slice(name)));
    let scopes = vec![Scope { title, depth: 0, function: None, entries: Vec::new() }];
    let hir = WithLibrary::new(Builder::new(source, diagnostics));
    let names = Scopes::ignoring_case();
    let mut checker = Checker { source, ast, hir, names, scopes, scope: 0, around: Surroundings::default() };
    checker.hir.program.checked = true;
    checker.unit();
    (checker.hir.into_program(), checker.scopes)
}

fn predeclared(name: &str) -> Option<Entity> {
    Some(match name.to_ascii_lowercase().as_str() {
        "integer" => Entity::Type(Base::Integer.into()),
        "boolean" => Entity::Type(Base::Boolean.into()),
        "float" => Entity::Type(Base::Float.into()),
        "true" => Entity::Known(1, Base::Boolean),
        "false" => Entity::Known(0, Base::Boolean),
        "put" => Entity::Put { ends_line: false },
        "put_line" => Entity::Put { ends_line: true },
        "get" => Entity::Get,
        _ => return None,
    })
}

impl<'s> Checker<'s> {
    fn unit(&mut self) {
        let start = self.declarations(&self.ast.unit, self.ast.package);
        let main = match self.names.get("main") {
            Some((_, Entity::Subprogram { function, parameters, result: None | Some(Base::Integer) }))
                if parameters.is_empty() =>
            {
                *function
            }
            Some((span, _)) => {
                let complaint = "must be a procedure or an integer function, without parameters";
                self.misuse(Problem::BadMain, span, None, complaint);
                return;
            }
            None => {
                for stmt in start {
                    let span = self.source.line_span(self.hir.program.stmts[stmt].line);
                    let message = "without a `main`, nothing would work out this value, so it must be constant";
                    self.hir.diagnostics.error(Problem::NotConstant, span, message);
                }
                return;
            }
        };
        let entry = if start.is_empty() { main } else { self.program_block(start, main) };
        self.hir.program.entry = Some(entry);
    }

    /// Globals whose values have to be computed get them in a block that then calls `main`.
    fn program_block(&mut self, mut statements: Vec<hir::StmtId>, main: FuncId) -> FuncId {
        let result = self.hir.program.functions[main].result;
        let block = self.hir.add_function("program", result);
        self.hir.program.functions[block].is_program_block = true;
        self.hir.function = Some(block);
        let call = self.hir.call(main, Vec::new());
        let last = if result != hir::TypeId::VOID { StmtKind::Return(Some(call)) } else { StmtKind::Eval(call) };
        statements.push(self.hir.stmt(last));
        self.hir.finish_function(statements, false);
        block
    }

    /// Returns the code that gives the objects their values. `owner` is the name that may follow the `end`.
    fn declarations(&mut self, body: &Body, owner: Option<Span>) -> Vec<hir::StmtId> {
        let mut start = Vec::new();
        for &declaration in &body.declarations {
            match &self.ast.declarations[declaration] {
                Declaration::Subprogram(subprogram) => {
                    self.descend(Depth::Statement, subprogram.name, |checker| checker.subprogram(subprogram));
                }
                Declaration::Type(name, ty) => {
                    let ty = self.resolve_type(*ty);
                    self.declare(*name, Role::Type, &ty, Entity::Type(ty.clone()));
                }
                Declaration::Objects { names, is_constant, ty, value } => {
                    let ty = self.resolve_type(*ty);
                    self.objects(names, *is_constant, &ty, *value, &mut start);
                }
            }
        }
        if let Some(end) = body.end_name
            && let Some(owner) = owner
            && !self.source.slice(end).eq_ignore_ascii_case(self.source.slice(owner))
        {
            let message = format!("this `end` belongs to `{}`", self.source.slice(owner));
            self.hir.diagnostics.error(Problem::WrongEnd, end, message).related(owner, "which starts here");
        }
        start
    }

    /// names ":" ["constant"] type [":=" value]. As in Ada, the value is worked out anew for each name.
    fn objects(
        &mut self,
        names: &[Span],
        is_constant: bool,
        ty: &Ty,
        value: Option<ExprId>,
        start: &mut Vec<hir::StmtId>,
    ) {
        let value = value.and_then(|value| self.initial_value(value, ty));
        if is_constant && value.is_none() && ty.dimensions.is_empty() {
            self.misuse(Problem::BadDeclaration, names[0], None, "is a constant, so it needs a value");
        }
        let role = if is_constant { Role::Constant } else { Role::Variable };
        let known = value.and_then(|value| self.hir.program.constant(value));
        let is_global = self.hir.function.is_none();
        for &name in names {
            if is_constant && let Some(bits) = known {
                self.declare(name, role, ty, Entity::Known(bits, ty.base));
                continue;
            }
            let storage = ty.storage(&mut self.hir.program.types);
            let variable = self.hir.at(name).local(self.source.slice(name), name, storage);
            self.declare(name, role, ty, Entity::Object { variable, ty: ty.clone(), is_variable: !is_constant });
            if is_global && let Some(bits) = known {
                self.hir.initialise(variable, 0, storage, Constant::Number(bits.into()));
            } else if let Some(value) = value {
                let assignment = self.hir.assign(Place::Variable(variable), value);
                start.push(self.hir.eval(assignment));
            }
        }
    }

    fn initial_value(&mut self, value: ExprId, ty: &Ty) -> Option<hir::ExprId> {
        let value = self.expression(value);
        if !ty.dimensions.is_empty() {
            let message = "an array takes no initial value";
            self.hir.diagnostics.error(Problem::TypeMismatch, value.span, message).help("its elements start at zero");
            return None;
        }
        Some(self.convert(&value, ty.base))
    }

    fn subprogram(&mut self, &Subprogram { name, ref parameters, result, ref body }: &Subprogram) {
        let mut typed = Vec::new();
        for (names, ty) in parameters {
            let ty = self.resolve_type(*ty);
            typed.extend(names.iter().map(|&name| (name, ty.clone())));
        }
        let result = result.map(|ty| self.result_type(ty));
        // It is declared before its body is checked, so that it can call itself.
        let text = self.source.slice(name);
        let function = self.hir.at(name).add_function(text, result.map_or(hir::TypeId::VOID, Base::scalar));
        let parameters = typed.iter().map(|(_, ty)| ty.clone()).collect();
        if let Err(first) = self.names.declare(text, name, Entity::Subprogram { function, parameters, result }) {
            redeclared(text, name, first, self.hir.diagnostics);
        }

        let outer_function = self.hir.function;
        let outer_surroundings = self.around;
        self.hir.function = Some(function);
        self.around = Surroundings { result, ..Surroundings::default() };
        let kind = if result.is_some() { "Function" } else { "Procedure" };
        self.scoped(format!("{kind} \"{text}\""), |checker| {
            for (name, ty) in typed {
                checker.parameter(name, &ty);
            }
            let mut statements = checker.declarations(body, Some(name));
            statements.extend(checker.statements(&body.statements));
            checker.hir.finish_function(statements, true);
        });
        if result.is_some() && !self.around.has_returned {
            self.misuse(Problem::MissingReturn, name, None, "is a function, but has no `return`");
        }
        self.hir.function = outer_function;
        self.around = outer_surroundings;
    }

    fn result_type(&mut self, ty: TypeId) -> Base {
        let resolved = self.resolve_type(ty);
        if !resolved.dimensions.is_empty() {
            let (span, _) = self.ast.types[ty];
            self.hir.diagnostics.error(Problem::TypeMismatch, span, "a function cannot return an array");
            return Base::Unknown;
        }
        resolved.base
    }

    fn parameter(&mut self, name: Span, ty: &Ty) {
        let storage = ty.as_parameter(&mut self.hir.program.types);
        let variable = self.hir.parameter(self.source.slice(name), name, storage);
        self.declare(name, Role::Parameter, ty, Entity::Object { variable, ty: ty.clone(), is_variable: true });
    }

    fn scoped<T>(&mut self, title: String, check: impl FnOnce(&mut Self) -> T) -> T {
        let function = self.hir.function.map(|function| self.hir.program.functions[function].name.clone());
        self.names.enter();
        self.scopes.push(Scope { title, depth: self.names.depth(), function, entries: Vec::new() });
        let outer = self.scope;
        self.scope = self.scopes.len() - 1;
        let result = check(self);
        self.scope = outer;
        self.names.leave();
        result
    }

    fn declare(&mut self, span: Span, role: Role, ty: &Ty, entity: Entity) {
        let name = self.source.slice(span);
        let size = if let Entity::Object { variable, .. } = entity {
            Some(4 * u64::from(self.hir.program.cells(variable)))
        } else {
            None
        };
        if let Err(first) = self.names.declare(name, span, entity) {
            redeclared(name, span, first, self.hir.diagnostics);
        }
        let storage = size.map(|size| (size, self.around.bytes));
        self.around.bytes += size.unwrap_or(0);
        self.scopes[self.scope].entries.push(Entry {
            name: name.to_owned(),
            line: self.source.line_of(span.start),
            role,
            kind: ty.to_string(),
            storage,
        });
    }

    /// What a name means here, and where it was declared if the program did that.
    fn resolve(&mut self, span: Span) -> Option<(Option<Span>, Entity)> {
        let name = self.source.slice(span);
        if let Some((declared, entity)) = self.names.get(name) {
            return Some((Some(declared), entity.clone()));
        }
        if let Some(entity) = predeclared(name) {
            return Some((None, entity));
        }
        let others = ["integer", "boolean", "float", "true", "false", "put", "put_line", "get"];
        self.names.undeclared(name, span, others, self.hir.diagnostics);
        None
    }

    fn misuse(&mut self, problem: Problem, name: Span, declared: Option<Span>, complaint: &str) {
        self.hir.misuse(problem, name, self.source.slice(name), declared, complaint);
    }
}
