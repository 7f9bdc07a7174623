//! The abstract syntax of SysY. Names and literals are spans of the source.

use cranelift_entity::PrimaryMap;

use crate::hir::{Operator, TypeId, ids};
pub use crate::lang::lists::{joined, pushed};
use crate::source::Span;
use crate::syntax::Token;

ids!(DeclId, DeclaratorId, FunctionId, StmtId, ExprId, ListId);

#[derive(Default)]
pub struct Ast {
    pub items: Vec<Item>,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub declarations: PrimaryMap<DeclId, Declaration>,
    pub declarators: PrimaryMap<DeclaratorId, Declarator>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    /// Arguments, and what is in braces. They are kept apart so that the far more numerous expressions stay small.
    pub lists: PrimaryMap<ListId, Vec<ExprId>>,
}

#[derive(Clone, Copy)]
pub enum Item {
    Declaration(DeclId),
    Function(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Int,
    /// SysY's `char`, from 0 to 255.
    Byte,
    Float,
}

impl Scalar {
    pub fn ty(self) -> TypeId {
        match self {
            Scalar::Int => TypeId::INT,
            Scalar::Byte => TypeId::BYTE,
            Scalar::Float => TypeId::FLOAT,
        }
    }
}

#[derive(Clone, Copy)]
pub struct TypeName {
    /// `None` is `void`.
    pub scalar: Option<Scalar>,
    pub is_const: bool,
    pub is_static: bool,
    pub span: Span,
}

/// A parameter is a declaration with one declarator.
pub struct Declaration {
    pub ty: TypeName,
    pub declarators: Vec<DeclaratorId>,
}

pub struct Declarator {
    pub name: Span,
    /// `None` for `[]`.
    pub lengths: Vec<Option<ExprId>>,
    /// For a function.
    pub parameters: Option<Vec<DeclId>>,
    pub value: Option<ExprId>,
}

pub struct Function {
    pub result: TypeName,
    pub declarator: DeclaratorId,
    pub body: StmtId,
}

pub struct Stmt {
    pub kind: StmtKind,
    /// Its keyword.
    pub span: Span,
}

pub enum StmtKind {
    Empty,
    Expr(ExprId),
    Declaration(DeclId),
    /// With its closing brace.
    Block(Vec<StmtId>, Span),
    If(ExprId, StmtId, Option<StmtId>),
    While(ExprId, StmtId),
    For {
        start: Option<StmtId>,
        test: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    Switch(ExprId, Vec<StmtId>),
    /// `default` has no value.
    Case(Option<ExprId>, Vec<StmtId>),
    Break,
    Continue,
    Return(Option<ExprId>),
}

pub struct Expr {
    pub kind: ExprKind,
    /// Its name, literal or operator. For an element, the array's.
    pub span: Span,
}

pub enum ExprKind {
    Integer,
    Float,
    Character,
    Text,
    Name,
    Index(ExprId, ExprId),
    /// With the offset of its closing parenthesis.
    Call(ListId, u32),
    Parenthesised(ExprId),
    /// A comparison where SysY's grammar has none.
    OutsideCondition(ExprId),
    Prefix(Prefix, ExprId),
    /// To `void` if `None`.
    Cast(Option<Scalar>, ExprId),
    Binary(Operator, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Comma(ExprId, ExprId),
    Assign(ExprId, ExprId),
    /// `{ … }` in an initialiser.
    Braces(ListId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    Plus,
    Minus,
    Not,
}

impl TypeName {
    pub fn new(scalar: Option<Scalar>, keyword: Token) -> TypeName {
        TypeName { scalar, is_const: false, is_static: false, span: keyword.span }
    }

    pub fn constant(self) -> TypeName {
        TypeName { is_const: true, ..self }
    }

    pub fn lasting(self) -> TypeName {
        TypeName { is_static: true, ..self }
    }
}

/// The actions of the grammar.
impl Ast {
    pub fn declaration(&mut self, ty: TypeName, declarators: Vec<DeclaratorId>) -> DeclId {
        self.declarations.push(Declaration { ty, declarators })
    }

    pub fn declarator(&mut self, name: Token, lengths: Vec<Option<ExprId>>, value: Option<ExprId>) -> DeclaratorId {
        self.declarators.push(Declarator { name: name.span, lengths, parameters: None, value })
    }

    pub fn parameter(&mut self, ty: TypeName, name: Token, lengths: Vec<Option<ExprId>>) -> DeclId {
        let declarator = self.declarator(name, lengths, None);
        self.declaration(ty, vec![declarator])
    }

    pub fn function(
        &mut self,
        result: TypeName,
        name: Token,
        parameters: Option<Vec<DeclId>>,
        body: StmtId,
    ) -> FunctionId {
        let declarator = self.declarator(name, Vec::new(), None);
        self.declarators[declarator].parameters = Some(parameters.unwrap_or_default());
        self.functions.push(Function { result, declarator, body })
    }

    pub fn stmt(&mut self, at: Token, kind: StmtKind) -> StmtId {
        self.stmts.push(Stmt { kind, span: at.span })
    }

    pub fn block(&mut self, open: Token, items: Vec<StmtId>, close: Token) -> StmtId {
        self.stmt(open, StmtKind::Block(items, close.span))
    }

    pub fn declaration_statement(&mut self, declaration: DeclId) -> StmtId {
        self.stmts.push(Stmt { kind: StmtKind::Declaration(declaration), span: self.declarations[declaration].ty.span })
    }

    pub fn expression_statement(&mut self, expr: ExprId) -> StmtId {
        self.stmts.push(Stmt { kind: StmtKind::Expr(expr), span: self.exprs[expr].span })
    }

    /// `target = getint();`
    pub fn input_statement(&mut self, target: ExprId, at: Token, reader: Token) -> StmtId {
        let value = self.call(reader, None, reader);
        let assignment = self.expr(ExprKind::Assign(target, value), at);
        self.expression_statement(assignment)
    }

    /// `printf(format, values);`
    pub fn output_statement(&mut self, printf: Token, format: Token, values: Vec<ExprId>, close: Token) -> StmtId {
        let format = self.expr(ExprKind::Text, format);
        let call = self.call(printf, Some(joined(vec![format], values)), close);
        self.expression_statement(call)
    }

    pub fn for_loop(
        &mut self,
        at: Token,
        start: Option<ExprId>,
        test: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    ) -> StmtId {
        let start = start.map(|start| self.expression_statement(start));
        self.stmt(at, StmtKind::For { start, test, step, body })
    }

    pub fn expr(&mut self, kind: ExprKind, at: Token) -> ExprId {
        self.exprs.push(Expr { kind, span: at.span })
    }

    /// A node that is reported at the same place as another.
    fn beside(&mut self, other: ExprId, kind: ExprKind) -> ExprId {
        self.exprs.push(Expr { kind, span: self.exprs[other].span })
    }

    pub fn braces(&mut self, open: Token, all: Option<Vec<ExprId>>) -> ExprId {
        let all = self.lists.push(all.unwrap_or_default());
        self.expr(ExprKind::Braces(all), open)
    }

    pub fn index(&mut self, array: ExprId, index: ExprId) -> ExprId {
        self.beside(array, ExprKind::Index(array, index))
    }

    pub fn element(&mut self, name: Token, indexes: Vec<ExprId>) -> ExprId {
        let mut element = self.expr(ExprKind::Name, name);
        for index in indexes {
            element = self.index(element, index);
        }
        element
    }

    pub fn call(&mut self, name: Token, arguments: Option<Vec<ExprId>>, close: Token) -> ExprId {
        let arguments = self.lists.push(arguments.unwrap_or_default());
        self.expr(ExprKind::Call(arguments, close.span.start), name)
    }

    pub fn outside_condition(&mut self, comparison: ExprId) -> ExprId {
        self.beside(comparison, ExprKind::OutsideCondition(comparison))
    }

    pub fn unary(&mut self, (at, op): (Token, Prefix), operand: ExprId) -> ExprId {
        self.expr(ExprKind::Prefix(op, operand), at)
    }

    pub fn cast(&mut self, to: TypeName, operand: ExprId) -> ExprId {
        self.exprs.push(Expr { kind: ExprKind::Cast(to.scalar, operand), span: to.span })
    }

    pub fn binary(&mut self, left: ExprId, (at, op): (Token, Operator), right: ExprId) -> ExprId {
        self.expr(ExprKind::Binary(op, left, right), at)
    }

    pub fn and(&mut self, left: ExprId, at: Token, right: ExprId) -> ExprId {
        self.expr(ExprKind::And(left, right), at)
    }

    pub fn or(&mut self, left: ExprId, at: Token, right: ExprId) -> ExprId {
        self.expr(ExprKind::Or(left, right), at)
    }

    pub fn comma_list(&mut self, first: ExprId, rest: Vec<ExprId>) -> ExprId {
        let mut list = first;
        for next in rest {
            list = self.beside(next, ExprKind::Comma(list, next));
        }
        list
    }

    pub fn without_parentheses(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Parenthesised(inner) = self.exprs[expr].kind {
            expr = inner;
        }
        expr
    }
}
