//! The AST and the symbol table, as views.

use serde_json::{Value, json};

use super::ast::*;
use super::check::Symbol;
use crate::hir::Program;
use crate::lang::outline::Outline;
use crate::limits::deeper;
use crate::source::Source;
use crate::view::{Table, Tree};

/// Each symbol's size in bytes, its offset among its function's variables or among the globals, and its function.
fn storage(program: &Program, symbols: &[Symbol]) -> Vec<[Value; 3]> {
    let mut used = rustc_hash::FxHashMap::default();
    let mut rows = Vec::with_capacity(symbols.len());
    for symbol in symbols {
        let owner = json!(symbol.function.map(|function| &program.functions[function].name));
        let Some(variable) = symbol.variable.map(|variable| &program.variables[variable]) else {
            rows.push([Value::Null, Value::Null, owner]);
            continue;
        };
        let size = program.types.bytes(variable.ty);
        let offset = used.entry(variable.owner).or_insert(0);
        rows.push([json!(size), json!(*offset), owner]);
        // An array that is too large has been refused, but is still listed.
        *offset = size.div_ceil(4).saturating_mul(4).saturating_add(*offset);
    }
    rows
}

/// The SysY course's table, by scope. It leaves `main` out.
pub fn course_symbols(program: &Program, symbols: Vec<Symbol>) -> Table {
    let columns = &["scope", "name", "kind", "type", "size", "offset", "function"];
    let mut table = Table::with_course_line(columns, |row| row[..3].join(" "));
    let mut rows: Vec<_> = storage(program, &symbols).into_iter().zip(symbols).collect();
    rows.sort_by_key(|(_, symbol)| symbol.scope);
    for ([size, offset, function], Symbol { scope, name, course_kind, ty, line, .. }) in rows {
        if scope == 1 && name == "main" {
            continue;
        }
        table.push_at(line, [json!(scope), json!(name), json!(course_kind), json!(ty), size, offset, function]);
    }
    table
}

pub fn show_ast(source: &Source, ast: &Ast) -> Tree {
    Outline::of(source, ast, |show| {
        for &item in &ast.items {
            match item {
                Item::Declaration(declaration) => show.declaration("", declaration),
                Item::Function(function) => {
                    let Function { result, declarator, body } = ast.functions[function];
                    show.declarator("function ", result, declarator, Some(body));
                }
            }
        }
    })
}

impl Outline<'_, Ast> {
    fn declaration(&mut self, role: &str, declaration: DeclId) {
        let Declaration { ty, ref declarators } = self.ast.declarations[declaration];
        for &declarator in declarators {
            self.declarator(role, ty, declarator, None);
        }
    }

    fn declarator(&mut self, role: &str, ty: TypeName, declarator: DeclaratorId, body: Option<StmtId>) {
        let Declarator { name, lengths, parameters, value, .. } = &self.ast.declarators[declarator];
        let lasting = if ty.is_static { "static " } else { "" };
        let constant = if ty.is_const { "const " } else { "" };
        let label = format!("{role}{lasting}{constant}{} {}", self.source.slice(ty.span), self.source.slice(*name));
        self.node(label.trim_end(), *name, |show| {
            for length in lengths {
                show.node("length", *name, |show| show.exprs(length.as_slice()));
            }
            for &parameter in parameters.iter().flatten() {
                show.declaration("parameter ", parameter);
            }
            show.exprs(value.as_slice());
            show.stmts(body.as_slice());
        });
    }

    fn stmts(&mut self, all: &[StmtId]) {
        for &stmt in all {
            self.stmt(stmt);
        }
    }

    fn stmt(&mut self, stmt: StmtId) {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        let word = self.source.slice(span);
        let label = match *kind {
            StmtKind::Expr(expr) => return self.expr(expr),
            StmtKind::Declaration(declaration) => return self.declaration("", declaration),
            StmtKind::Empty => "empty",
            StmtKind::Block(..) => "block",
            _ => word,
        };
        self.node(label, span, |show| match *kind {
            StmtKind::Block(ref all, _) => show.stmts(all),
            StmtKind::If(test, yes, no) => {
                show.expr(test);
                show.stmt(yes);
                show.stmts(no.as_slice());
            }
            StmtKind::While(test, body) => {
                show.expr(test);
                show.stmt(body);
            }
            StmtKind::For { start, test, step, body } => {
                show.node("start", span, |show| show.stmts(start.as_slice()));
                show.node("test", span, |show| show.exprs(test.as_slice()));
                show.node("step", span, |show| show.exprs(step.as_slice()));
                show.stmt(body);
            }
            StmtKind::Switch(value, ref body) | StmtKind::Case(Some(value), ref body) => {
                show.expr(value);
                show.stmts(body);
            }
            StmtKind::Case(None, ref body) => show.stmts(body),
            StmtKind::Return(value) => show.exprs(value.as_slice()),
            _ => {}
        });
    }

    fn exprs(&mut self, all: &[ExprId]) {
        for &expr in all {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: ExprId) {
        use ExprKind::*;
        let Expr { ref kind, span } = self.ast.exprs[expr];
        let text = self.source.slice(span);
        let (label, operands): (&str, &[ExprId]) = match *kind {
            Parenthesised(inner) | OutsideCondition(inner) => return deeper(|| self.expr(inner)),
            Integer | Float | Character | Text | Name => (text, &[]),
            Index(array, index) => ("[]", &[array, index]),
            Call(arguments, _) => (&format!("call {text}"), &self.ast.lists[arguments]),
            Prefix(_, operand) => (text, &[operand]),
            Cast(_, operand) => (&format!("cast to {text}"), &[operand]),
            Binary(_, left, right) | And(left, right) | Or(left, right) | Assign(left, right) => (text, &[left, right]),
            Comma(left, right) => (",", &[left, right]),
            Braces(all) => ("{}", &self.ast.lists[all]),
        };
        self.node(label, span, |show| show.exprs(operands));
    }
}
