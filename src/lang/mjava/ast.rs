//! Mini-Java's abstract syntax. Names and literals are spans of the source.

use cranelift_entity::PrimaryMap;

use crate::hir::{Operator, ids};
pub use crate::lang::lists::pushed;
use crate::source::Span;
use crate::syntax::Token;

ids!(StmtId, ExprId);

#[derive(Default)]
pub struct Ast {
    pub items: Vec<Item>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub exprs: PrimaryMap<ExprId, Expr>,
}

pub enum Item {
    Declaration(StmtId),
    Function(Function),
}

pub struct Function {
    pub gives_value: bool,
    pub name: Span,
    pub parameters: Vec<Span>,
    pub body: StmtId,
}

#[derive(Clone, Copy)]
pub enum Declarator {
    Variable(Span, Option<ExprId>),
    Array(Span, ExprId),
    Constant(Span, ExprId),
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub enum StmtKind {
    Declare(Vec<Declarator>),
    Block(Vec<StmtId>),
    Assign(ExprId, ExprId),
    Call(ExprId),
    If(ExprId, StmtId, Option<StmtId>),
    While(ExprId, StmtId),
    Return(Option<ExprId>),
    /// With whether a newline follows.
    Print(Vec<ExprId>, bool),
}

pub struct Expr {
    pub kind: ExprKind,
    /// Its name, literal or operator.
    pub span: Span,
}

pub enum ExprKind {
    Number,
    Text,
    /// A name, perhaps with an index.
    Reference(Option<ExprId>),
    Call(Vec<ExprId>),
    Parenthesised(ExprId),
    Minus(ExprId),
    Not(ExprId),
    Binary(Operator, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    /// A second comparison in one expression, which is an error.
    ChainedComparison,
}

impl Item {
    pub fn function(gives_value: bool, name: Token, parameters: Vec<Token>, body: StmtId) -> Item {
        Item::Function(Function {
            gives_value,
            name: name.span,
            parameters: parameters.iter().map(|each| each.span).collect(),
            body,
        })
    }
}

impl Ast {
    pub fn stmt(&mut self, at: Token, kind: StmtKind) -> StmtId {
        self.stmts.push(Stmt { kind, span: at.span })
    }

    pub fn call_statement(&mut self, call: ExprId) -> StmtId {
        self.stmts.push(Stmt { kind: StmtKind::Call(call), span: self.exprs[call].span })
    }

    pub fn expr(&mut self, kind: ExprKind, at: Token) -> ExprId {
        self.exprs.push(Expr { kind, span: at.span })
    }

    pub fn binary(&mut self, left: ExprId, (at, op): (Token, Operator), right: ExprId) -> ExprId {
        self.expr(ExprKind::Binary(op, left, right), at)
    }
}
