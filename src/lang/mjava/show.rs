//! The AST as a tree to print.

use super::ast::*;
use crate::lang::outline::Outline;
use crate::source::Source;
use crate::view::Tree;

pub fn show(source: &Source, ast: &Ast) -> Tree {
    Outline::of(source, ast, |show| {
        for item in &ast.items {
            match item {
                Item::Declaration(declaration) => show.stmts(&[*declaration]),
                Item::Function(Function { gives_value, name, parameters, body }) => {
                    show.named(if *gives_value { "function int" } else { "function" }, *name, |show| {
                        for &parameter in parameters {
                            show.named("parameter", parameter, |_| {});
                        }
                        show.stmts(&[*body]);
                    });
                }
            }
        }
    })
}

impl Outline<'_, Ast> {
    fn stmts(&mut self, all: &[StmtId]) {
        for &stmt in all {
            let Stmt { ref kind, span } = self.ast.stmts[stmt];
            let (exprs, inner): (&[ExprId], &[StmtId]) = match *kind {
                StmtKind::Declare(ref all) => {
                    for &declarator in all {
                        self.declarator(declarator);
                    }
                    continue;
                }
                StmtKind::Call(call) => {
                    self.exprs(&[call]);
                    continue;
                }
                StmtKind::Block(ref all) => (&[], all),
                StmtKind::Assign(target, value) => (&[target, value], &[]),
                StmtKind::If(test, yes, Some(no)) => (&[test], &[yes, no]),
                StmtKind::If(test, body, None) | StmtKind::While(test, body) => (&[test], &[body]),
                StmtKind::Return(ref value) => (value.as_slice(), &[]),
                StmtKind::Print(ref all, _) => (all, &[]),
            };
            let label = if let StmtKind::Block(_) = kind { "block" } else { self.source.slice(span) };
            self.node(label, span, |show| {
                show.exprs(exprs);
                show.stmts(inner);
            });
        }
    }

    fn declarator(&mut self, declarator: Declarator) {
        match declarator {
            Declarator::Variable(name, value) => self.named("int", name, |show| show.exprs(value.as_slice())),
            Declarator::Array(name, length) => self.named("array", name, |show| show.exprs(&[length])),
            Declarator::Constant(name, value) => self.named("final int", name, |show| show.exprs(&[value])),
        }
    }

    fn exprs(&mut self, all: &[ExprId]) {
        use ExprKind::*;
        for &expr in all {
            let Expr { ref kind, span } = self.ast.exprs[expr];
            let text = self.source.slice(span);
            let (label, operands): (&str, &[ExprId]) = match *kind {
                Number | Text | Reference(None) | ChainedComparison => (text, &[]),
                Reference(Some(index)) => (&format!("element of {text}"), &[index]),
                Call(ref arguments) => (&format!("call {text}"), arguments),
                Parenthesised(inner) => ("()", &[inner]),
                Minus(only) | Not(only) => (text, &[only]),
                Binary(_, left, right) | And(left, right) | Or(left, right) => (text, &[left, right]),
            };
            self.node(label, span, |show| show.exprs(operands));
        }
    }
}
