//! PL/0's abstract syntax. Names and numbers are spans of the source.

use cranelift_entity::PrimaryMap;

use crate::hir::{Operator, ids};
pub use crate::lang::lists::{joined, pushed};
use crate::source::Span;
use crate::syntax::Token;

ids!(BlockId, StmtId, ExprId, ArgumentsId);

#[derive(Default)]
pub struct Ast {
    pub blocks: PrimaryMap<BlockId, Block>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub arguments: PrimaryMap<ArgumentsId, Vec<ExprId>>,
    pub program: Option<BlockId>,
    pub has_final_dot: bool,
}

pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Option<StmtId>,
}

pub enum Declaration {
    Constant(Span, ExprId),
    Variable(Span, Option<Bounds>),
    Procedure(Head, BlockId),
}

#[derive(Clone, Copy)]
pub enum Bounds {
    Range(ExprId, ExprId),
    /// From 0.
    Length(ExprId),
}

pub struct Head {
    pub name: Span,
    pub parameters: Vec<Span>,
    /// Whether it is declared with `function`, and so can be called in an expression.
    pub is_function: bool,
}

pub struct Stmt {
    pub kind: StmtKind,
    /// Its keyword or operator.
    pub span: Span,
}

/// An empty statement is `None`.
pub enum StmtKind {
    /// With an operator for `+=` and its like.
    Assign(ExprId, Option<Operator>, ExprId),
    Increment(ExprId),
    Compound(Vec<StmtId>),
    If(ExprId, Option<StmtId>, Option<StmtId>),
    While(ExprId, Option<StmtId>),
    Repeat(Vec<StmtId>, ExprId),
    Count {
        variable: ExprId,
        first: ExprId,
        stride: Stride,
        last: ExprId,
        body: Option<StmtId>,
    },
    For {
        start: Option<StmtId>,
        test: ExprId,
        next: Option<StmtId>,
        body: Option<StmtId>,
    },
    Call(Span, Vec<ExprId>),
    Read(Vec<ExprId>),
    Write(Vec<ExprId>),
    WriteLine(Vec<ExprId>),
    Return(Option<ExprId>),
}

#[derive(Clone, Copy)]
pub enum Stride {
    Up,
    Down,
    By(ExprId),
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    /// Its name, digits or operator.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Number,
    Text,
    /// A name, perhaps with an index. If the name is a function's, that is its argument.
    Reference(Option<ExprId>),
    /// With no argument, or with several.
    Call(ArgumentsId),
    Parenthesised(ExprId),
    Plus(ExprId),
    Minus(ExprId),
    Odd(ExprId),
    Not(ExprId),
    Binary(Operator, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Increment {
        target: ExprId,
        op: Operator,
        postfix: bool,
    },
}

impl Head {
    pub fn new(name: Token, parameters: Option<Vec<Token>>) -> Head {
        let parameters = parameters.iter().flatten().map(|token| token.span).collect();
        Head { name: name.span, parameters, is_function: false }
    }

    pub fn function(name: Token, parameters: Option<Vec<Token>>) -> Head {
        Head { is_function: true, ..Head::new(name, parameters) }
    }

    pub fn keyword(&self) -> &'static str {
        if self.is_function { "function" } else { "procedure" }
    }
}

impl Ast {
    pub fn finish(&mut self, program: BlockId, dot: Option<Token>) {
        self.program = Some(program);
        self.has_final_dot = dot.is_some();
    }

    pub fn block(&mut self, declarations: Option<Vec<Declaration>>, body: Option<StmtId>) -> BlockId {
        self.blocks.push(Block { declarations: declarations.unwrap_or_default(), body })
    }

    pub fn stmt(&mut self, at: Token, kind: StmtKind) -> StmtId {
        self.stmts.push(Stmt { kind, span: at.span })
    }

    pub fn expression_statement(&mut self, expr: ExprId) -> StmtId {
        self.stmts.push(Stmt { kind: StmtKind::Increment(expr), span: self.exprs[expr].span })
    }

    pub fn return_value(&mut self, at: Token, value: ExprId) -> StmtId {
        self.stmt(at, StmtKind::Return(Some(value)))
    }

    pub fn counting_loop(
        &mut self,
        at: Token,
        name: Token,
        first: ExprId,
        stride: Stride,
        last: ExprId,
        body: Option<StmtId>,
    ) -> StmtId {
        let variable = self.reference(name, None);
        self.stmt(at, StmtKind::Count { variable, first, stride, last, body })
    }

    pub fn expr(&mut self, kind: ExprKind, at: Token) -> ExprId {
        self.exprs.push(Expr { kind, span: at.span })
    }

    pub fn reference(&mut self, name: Token, index: Option<ExprId>) -> ExprId {
        self.expr(ExprKind::Reference(index), name)
    }

    pub fn call(&mut self, name: Token, arguments: Vec<ExprId>) -> ExprId {
        let arguments = self.arguments.push(arguments);
        self.expr(ExprKind::Call(arguments), name)
    }

    pub fn binary(&mut self, left: ExprId, (at, op): (Token, Operator), right: ExprId) -> ExprId {
        self.expr(ExprKind::Binary(op, left, right), at)
    }

    pub fn signed(&mut self, (at, sign): (Token, Operator), operand: ExprId) -> ExprId {
        self.expr(if sign == Operator::Sub { ExprKind::Minus(operand) } else { ExprKind::Plus(operand) }, at)
    }

    pub fn signed_number(&mut self, sign: (Token, Operator), digits: Token) -> ExprId {
        let number = self.expr(ExprKind::Number, digits);
        self.signed(sign, number)
    }

    /// The statements directly inside a statement.
    pub fn inner_statements(&self, stmt: StmtId) -> Vec<StmtId> {
        match self.stmts[stmt].kind {
            StmtKind::Compound(ref all) | StmtKind::Repeat(ref all, _) => all.clone(),
            StmtKind::If(_, yes, no) => yes.into_iter().chain(no).collect(),
            StmtKind::While(_, body) | StmtKind::Count { body, .. } | StmtKind::For { body, .. } => {
                Vec::from_iter(body)
            }
            _ => Vec::new(),
        }
    }
}
