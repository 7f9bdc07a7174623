//! The AST and the report's names table, as views.

use serde_json::json;

use super::ast::*;
use super::check::{Role, Scope};
use crate::lang::outline::Outline;
use crate::source::{Source, Span};
use crate::view::{Table, Tree};

/// `scopes` are in the order in which they were entered.
pub fn names_table(scopes: &[Scope]) -> Table {
    const DEEPEST_INDENT: usize = 30;
    let mut table = Table::new(&["name", "role", "type", "size", "offset", "function", "scope"]);
    let mut text = String::new();
    for (number, scope) in scopes.iter().enumerate() {
        let indent = "    ".repeat(scope.depth.min(DEEPEST_INDENT));
        text += &format!("{indent}- {}\n{indent}  VARIABLES:\n", scope.title);
        for (index, entry) in scope.entries.iter().enumerate() {
            let (name, kind) = (&entry.name, &entry.kind);
            let place = entry.storage.map(|(_, offset)| format!(", at offset {offset}")).unwrap_or_default();
            let (role, line) = match entry.role {
                Role::Parameter => (
                    "parameter",
                    format!("Parameter #{index}: '{name}' of kind 'parameter_specification' returns {kind}{place}"),
                ),
                Role::Variable => (
                    "variable",
                    format!("Variable #{index}: '{name}' of kind 'object_declaration' returns {kind}{place}"),
                ),
                Role::Constant => (
                    "constant",
                    format!("Constant #{index}: '{name}' of kind 'constant_declaration' returns {kind}{place}"),
                ),
                Role::Type => ("type", format!("Type #{index}: {name} of kind {kind}")),
            };
            text += &format!("{indent}    - {line}\n");
            let (size, offset) = entry.storage.unzip();
            table.push_at(
                entry.line,
                [
                    json!(name),
                    json!(role),
                    json!(kind),
                    json!(size),
                    json!(offset),
                    json!(scope.function),
                    json!(number),
                ],
            );
        }
        let none = |is_empty: bool| if is_empty { format!("{indent}    [none]\n") } else { String::new() };
        let is_innermost = scopes.get(number + 1).is_none_or(|next| next.depth <= scope.depth);
        text += &format!("{}{indent}  SUBSCOPES:\n{}", none(scope.entries.is_empty()), none(is_innermost));
    }
    table.with_text(text)
}

pub fn show_ast(source: &Source, ast: &Ast) -> Tree {
    Outline::of(source, ast, |show| show.body(&ast.unit))
}

impl Outline<'_, Ast> {
    fn body(&mut self, body: &Body) {
        for &declaration in &body.declarations {
            match &self.ast.declarations[declaration] {
                Declaration::Subprogram(Subprogram { name, parameters, result, body }) => {
                    self.named(if result.is_some() { "function" } else { "procedure" }, *name, |show| {
                        parameters.iter().for_each(|(names, ty)| show.objects("parameter", names, *ty, None));
                        result.iter().for_each(|&ty| show.node("returns", *name, |show| show.ty(ty)));
                        show.body(body);
                    });
                }
                Declaration::Type(name, ty) => self.named("type", *name, |show| show.ty(*ty)),
                Declaration::Objects { names, is_constant, ty, value } => {
                    self.objects(if *is_constant { "constant" } else { "variable" }, names, *ty, *value);
                }
            }
        }
        self.stmts(&body.statements);
    }

    fn objects(&mut self, role: &str, names: &[Span], ty: TypeId, value: Option<ExprId>) {
        let spelt: Vec<_> = names.iter().map(|&name| self.source.slice(name)).collect();
        self.node(&format!("{role} {}", spelt.join(", ")), names[0], |show| {
            show.ty(ty);
            show.exprs(value.as_slice());
        });
    }

    fn ty(&mut self, ty: TypeId) {
        let (span, array) = self.ast.types[ty];
        self.node(self.source.slice(span), span, |show| {
            if let Some((range, element)) = array {
                range.into_iter().for_each(|(low, high)| show.node("..", span, |show| show.exprs(&[low, high])));
                show.ty(element);
            }
        });
    }

    fn stmts(&mut self, all: &[StmtId]) {
        for &stmt in all {
            let Stmt { ref kind, span } = self.ast.stmts[stmt];
            if let StmtKind::Call(call) = *kind {
                self.node("call", span, |show| show.exprs(&[call]));
                continue;
            }
            let label =
                if let StmtKind::Loop(..) = kind { "loop".to_owned() } else { self.source.slice(span).to_lowercase() };
            self.node(&label, span, |show| match kind {
                StmtKind::Assign(target, _, value) => show.exprs(&[*target, *value]),
                StmtKind::Return(value) | StmtKind::Exit(value) | StmtKind::Continue(value) => {
                    show.exprs(value.as_slice())
                }
                StmtKind::If(branches, otherwise) => {
                    for (test, body) in branches {
                        show.exprs(&[*test]);
                        show.node("then", span, |show| show.stmts(body));
                    }
                    otherwise.iter().for_each(|body| show.node("else", span, |show| show.stmts(body)));
                }
                StmtKind::Loop(scheme, body) => {
                    match *scheme {
                        Some(Scheme::While(test)) => show.node("while", span, |show| show.exprs(&[test])),
                        Some(Scheme::For { name, is_reversed, range }) => {
                            show.named(if is_reversed { "for reverse" } else { "for" }, name, |show| {
                                show.exprs(&[range.0, range.1])
                            });
                        }
                        None => {}
                    }
                    show.stmts(body);
                }
                StmtKind::Call(_) | StmtKind::Null => {}
            });
        }
    }

    fn exprs(&mut self, all: &[ExprId]) {
        use ExprKind::*;
        for &expr in all {
            let Expr { ref kind, span } = self.ast.exprs[expr];
            let text = self.source.slice(span);
            let (label, operands): (&str, &[ExprId]) = match *kind {
                Parenthesised(inner) => ("()", &[inner]),
                Integer | Float | Text | Name(None) => (text, &[]),
                Name(Some(ref arguments)) => (&format!("{text}()"), arguments),
                Index(array, index) => ("[]", &[array, index]),
                Minus(only) | Not(only) => (text, &[only]),
                Binary(_, left, right) | Power(left, right) | And(left, right) | Or(left, right) => {
                    (text, &[left, right])
                }
            };
            self.node(label, span, |show| show.exprs(operands));
        }
    }
}
