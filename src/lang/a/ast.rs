//! A's abstract syntax. Names and literals are spans of the source.

use cranelift_entity::PrimaryMap;

use crate::hir::{Operator, ids};
pub use crate::lang::lists::{joined, pushed};
use crate::source::Span;
use crate::syntax::Token;

ids!(DeclId, TypeId, StmtId, ExprId);

pub type Range = (ExprId, ExprId);

#[derive(Default)]
pub struct Ast {
    pub unit: Body,
    pub package: Option<Span>,
    pub declarations: PrimaryMap<DeclId, Declaration>,
    pub types: PrimaryMap<TypeId, TypeExpr>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub exprs: PrimaryMap<ExprId, Expr>,
}

/// A name, or the word `array` with the range and the type of the elements.
pub type TypeExpr = (Span, Option<(Option<Range>, TypeId)>);

#[derive(Default)]
pub struct Body {
    pub declarations: Vec<DeclId>,
    pub statements: Vec<StmtId>,
    /// The name after its `end`.
    pub end_name: Option<Span>,
}

pub enum Declaration {
    Subprogram(Subprogram),
    Type(Span, TypeId),
    Objects { names: Vec<Span>, is_constant: bool, ty: TypeId, value: Option<ExprId> },
}

pub struct Subprogram {
    pub name: Span,
    pub parameters: Vec<(Vec<Span>, TypeId)>,
    /// `None` for a procedure.
    pub result: Option<TypeId>,
    pub body: Body,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub enum StmtKind {
    /// With whether it is `+=`.
    Assign(ExprId, bool, ExprId),
    Call(ExprId),
    Return(Option<ExprId>),
    Null,
    /// The branches of `if` and each `elsif`, and that of `else`.
    If(Vec<(ExprId, Vec<StmtId>)>, Option<Vec<StmtId>>),
    Loop(Option<Scheme>, Vec<StmtId>),
    Exit(Option<ExprId>),
    Continue(Option<ExprId>),
}

#[derive(Clone, Copy)]
pub enum Scheme {
    While(ExprId),
    For { name: Span, is_reversed: bool, range: Range },
}

pub struct Expr {
    pub kind: ExprKind,
    /// Its name, literal or operator. For an element, the array's.
    pub span: Span,
}

pub enum ExprKind {
    Integer,
    Float,
    Text,
    /// With what follows it in parentheses.
    Name(Option<Vec<ExprId>>),
    Index(ExprId, ExprId),
    Parenthesised(ExprId),
    Minus(ExprId),
    Not(ExprId),
    /// `Rem` stands for `mod`.
    Binary(Operator, ExprId, ExprId),
    Power(ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
}

impl Body {
    pub fn new(declarations: Vec<DeclId>, statements: Vec<StmtId>, end_name: Option<Token>) -> Body {
        Body { declarations, statements, end_name: end_name.map(|name| name.span) }
    }
}

impl Ast {
    pub fn package(&mut self, name: Token, declarations: Vec<DeclId>, end_name: Option<Token>) {
        self.package = Some(name.span);
        self.unit = Body::new(declarations, Vec::new(), end_name);
    }

    pub fn subprogram(
        &mut self,
        name: Token,
        parameters: Option<Vec<(Vec<Span>, TypeId)>>,
        result: Option<TypeId>,
        body: Body,
    ) -> DeclId {
        self.declarations.push(Declaration::Subprogram(Subprogram {
            name: name.span,
            parameters: parameters.unwrap_or_default(),
            result,
            body,
        }))
    }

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

    pub fn index(&mut self, array: ExprId, index: ExprId) -> ExprId {
        self.exprs.push(Expr { kind: ExprKind::Index(array, index), span: self.exprs[array].span })
    }
}
