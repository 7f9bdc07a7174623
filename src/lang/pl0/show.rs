//! The AST as a tree to print.

use rustc_hash::FxHashSet;

use super::ast::*;
use crate::lang::outline::Outline;
use crate::limits::deeper;
use crate::source::{Source, Span};
use crate::view::Tree;

/// The AST, and the names of its functions. Those tell a call with one argument from an element of an array.
struct Program<'a> {
    ast: &'a Ast,
    functions: FxHashSet<&'a str>,
}

impl std::ops::Deref for Program<'_> {
    type Target = Ast;

    fn deref(&self) -> &Ast {
        self.ast
    }
}

pub fn show(source: &Source, ast: &Ast) -> Tree {
    let mut functions = FxHashSet::default();
    for declaration in ast.blocks.values().flat_map(|block| &block.declarations) {
        if let Declaration::Procedure(Head { name, is_function: true, .. }, _) = declaration {
            functions.insert(source.slice(*name));
        }
    }
    Outline::of(source, &Program { ast, functions }, |show| {
        if let Some(block) = ast.program {
            show.block(block);
        }
    })
}

impl Outline<'_, Program<'_>> {
    fn block(&mut self, block: BlockId) {
        let block = &self.ast.blocks[block];
        for declaration in &block.declarations {
            match *declaration {
                Declaration::Constant(name, value) => self.named("const", name, |show| show.expr(value)),
                Declaration::Variable(name, None) => self.named("var", name, |_| {}),
                Declaration::Variable(name, Some(Bounds::Length(length))) => {
                    self.named("array", name, |show| show.expr(length))
                }
                Declaration::Variable(name, Some(Bounds::Range(low, high))) => {
                    self.named("array", name, |show| show.exprs(&[low, high]));
                }
                Declaration::Procedure(ref head, block) => self.named(head.keyword(), head.name, |show| {
                    for &name in &head.parameters {
                        show.named("parameter", name, |_| {});
                    }
                    show.block(block);
                }),
            }
        }
        self.stmts(block.body.as_slice());
    }

    fn stmts(&mut self, all: &[StmtId]) {
        for &stmt in all {
            self.stmt(stmt);
        }
    }

    fn maybe(&mut self, stmt: Option<StmtId>, around: Span) {
        match stmt {
            Some(stmt) => self.stmt(stmt),
            None => self.node("empty", around, |_| {}),
        }
    }

    fn stmt(&mut self, stmt: StmtId) {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        let label = match kind {
            StmtKind::Increment(expr) => return self.expr(*expr),
            StmtKind::Call(name, arguments) => return self.named("call", *name, |show| show.exprs(arguments)),
            StmtKind::Read(_) => "read".to_owned(),
            StmtKind::Write(_) => "write".to_owned(),
            StmtKind::Count { stride: Stride::Down, .. } => "for downto".to_owned(),
            _ => self.source.slice(span).to_lowercase(),
        };
        self.node(&label, span, |show| match *kind {
            StmtKind::Assign(target, _, value) => show.exprs(&[target, value]),
            StmtKind::Compound(ref all) => show.stmts(all),
            StmtKind::If(test, yes, no) => {
                show.expr(test);
                show.maybe(yes, span);
                show.stmts(no.as_slice());
            }
            StmtKind::While(test, body) => {
                show.expr(test);
                show.maybe(body, span);
            }
            StmtKind::Repeat(ref all, test) => {
                show.stmts(all);
                show.expr(test);
            }
            StmtKind::Count { variable, first, stride, last, body } => {
                show.exprs(&[variable, first]);
                if let Stride::By(step) = stride {
                    show.node("step", span, |show| show.expr(step));
                }
                show.expr(last);
                show.maybe(body, span);
            }
            StmtKind::For { start, test, next, body } => {
                show.maybe(start, span);
                show.expr(test);
                show.maybe(next, span);
                show.maybe(body, span);
            }
            StmtKind::Read(ref all) | StmtKind::Write(ref all) | StmtKind::WriteLine(ref all) => show.exprs(all),
            StmtKind::Return(value) => show.exprs(value.as_slice()),
            StmtKind::Increment(_) | StmtKind::Call(..) => {}
        });
    }

    fn exprs(&mut self, all: &[ExprId]) {
        for &expr in all {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: ExprId) {
        use ExprKind::*;
        let Expr { kind, span } = self.ast.exprs[expr];
        let text = self.source.slice(span);
        match kind {
            Number | Text | Reference(None) => self.node(text, span, |_| {}),
            Reference(Some(argument)) if self.ast.functions.contains(text) => {
                self.named("call", span, |show| show.expr(argument))
            }
            Call(arguments) => self.named("call", span, |show| show.exprs(&show.ast.arguments[arguments])),
            Reference(Some(index)) => self.named("element of", span, |show| show.expr(index)),
            Parenthesised(inner) => deeper(|| self.expr(inner)),
            Plus(only) | Minus(only) | Odd(only) | Not(only) => self.node(text, span, |show| show.expr(only)),
            Binary(_, left, right) | And(left, right) | Or(left, right) => {
                self.node(text, span, |show| show.exprs(&[left, right]));
            }
            Increment { target, postfix, .. } => {
                self.named(if postfix { "postfix" } else { "prefix" }, span, |show| show.expr(target));
            }
        }
    }
}
