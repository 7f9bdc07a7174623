//! The AST and the report's names table, as views.

use serde_json::json;

use super::ast::*;
use super::check::{Entry, Role, Scope};
use crate::lang::outline::Outline;
use crate::source::{Source, Span};
use crate::view::{Table, Tree};

/// Scopes are indented no further than this, or the text would grow with the square of their depth.
const DEEPEST_INDENT: usize = 30;

/// `scopes` are in the order in which they were entered.
pub fn names_table(scopes: &[Scope]) -> Table {
    let mut table = Table::new(&["name", "role", "type", "size", "offset", "function", "scope"]);
    for (number, scope) in scopes.iter().enumerate() {
        for entry in &scope.entries {
            let role = match entry.role {
                Role::Parameter => "parameter",
                Role::Variable => "variable",
                Role::Constant => "constant",
                Role::Type => "type",
            };
            let Entry { name, kind, .. } = entry;
            let (size, offset) = entry.storage.unzip();
            let function = &scope.function;
            let row =
                [json!(name), json!(role), json!(kind), json!(size), json!(offset), json!(function), json!(number)];
            table.push_at(entry.line, row);
        }
    }
    table.with_text(names_text(scopes))
}

/// The table as the report prints it.
fn names_text(scopes: &[Scope]) -> String {
    let mut text = String::new();
    for (number, scope) in scopes.iter().enumerate() {
        let indent = "    ".repeat(scope.depth.min(DEEPEST_INDENT));
        text += &format!("{indent}- {}\n{indent}  VARIABLES:\n", scope.title);
        for (index, entry) in scope.entries.iter().enumerate() {
            text += &format!("{indent}    - {}\n", entry_line(index, entry));
        }
        if scope.entries.is_empty() {
            text += &format!("{indent}    [none]\n");
        }
        text += &format!("{indent}  SUBSCOPES:\n");
        let is_innermost = scopes.get(number + 1).is_none_or(|next| next.depth <= scope.depth);
        if is_innermost {
            text += &format!("{indent}    [none]\n");
        }
    }
    text
}

fn entry_line(index: usize, entry: &Entry) -> String {
    let Entry { name, kind, .. } = entry;
    let place = entry.storage.map(|(_, offset)| format!(", at offset {offset}")).unwrap_or_default();
    let (role, declaration) = match entry.role {
        Role::Parameter => ("Parameter", "parameter_specification"),
        Role::Variable => ("Variable", "object_declaration"),
        Role::Constant => ("Constant", "constant_declaration"),
        Role::Type => return format!("Type #{index}: {name} of kind {kind}"),
    };
    format!("{role} #{index}: '{name}' of kind '{declaration}' returns {kind}{place}")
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
                        for (names, ty) in parameters {
                            show.objects("parameter", names, *ty, None);
                        }
                        if let Some(ty) = *result {
                            show.node("returns", *name, |show| show.ty(ty));
                        }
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
                if let Some((low, high)) = range {
                    show.node("..", span, |show| show.exprs(&[low, high]));
                }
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
                    if let Some(body) = otherwise {
                        show.node("else", span, |show| show.stmts(body));
                    }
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
