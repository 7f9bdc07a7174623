//! The abstract syntax of C. Names and literals are spans of the preprocessed text.

use cranelift_entity::PrimaryMap;

use crate::hir::{Operator, ids};
pub use crate::lang::lists::pushed;
use crate::source::Span;
use crate::syntax::{Kind, Token};

ids!(DeclId, DeclaratorId, FunctionId, RecordId, EnumId, StmtId, ExprId);

#[derive(Default)]
pub struct Ast {
    pub items: Vec<Item>,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub declarations: PrimaryMap<DeclId, Declaration>,
    pub declarators: PrimaryMap<DeclaratorId, Declarator>,
    pub records: PrimaryMap<RecordId, Tagged<DeclId>>,
    pub enums: PrimaryMap<EnumId, Tagged<Enumerator>>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub has_break: bool,
}

#[derive(Clone, Copy)]
pub enum Item {
    Declaration(DeclId),
    Function(FunctionId),
}

pub struct Function {
    pub specifiers: Vec<Specifier>,
    pub declarator: DeclaratorId,
    /// In the old style, the parameters are declared between the head and the body.
    pub old_parameters: Vec<DeclId>,
    pub body: StmtId,
}

/// A parameter is a declaration with one declarator, and so is the type in a cast.
pub struct Declaration {
    /// There is at least one.
    pub specifiers: Vec<Specifier>,
    pub declarators: Vec<DeclaratorId>,
}

#[derive(Clone, Copy)]
pub struct Specifier {
    pub kind: SpecifierKind,
    /// Its first token.
    pub token: Kind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum SpecifierKind {
    Keyword,
    /// Of a `typedef`.
    Name,
    Record(RecordId),
    Enum(EnumId),
    Alignment(ExprId),
    /// `_Static_assert`, with its condition and its message. It is a declaration by itself.
    Assertion(ExprId, ExprId),
}

/// `struct tag { parts }`, and likewise for `union` and `enum`. Either half may be left out.
pub struct Tagged<Part> {
    pub tag: Option<Span>,
    pub parts: Option<Vec<Part>>,
}

pub struct Enumerator {
    pub name: Span,
    pub value: Option<ExprId>,
}

pub struct Declarator {
    /// Empty if it has none.
    pub name: Span,
    /// From the name outwards, as the declaration is read aloud: `*a[3]` is an array of pointers.
    pub derivations: Vec<Derivation>,
    /// The initial value, or for a member the width in bits.
    pub value: Option<ExprId>,
}

pub enum Derivation {
    /// With its qualifiers.
    Pointer(Vec<Token>),
    Array {
        length: Option<ExprId>,
        /// Its bracket.
        span: Span,
        /// Whether there is a qualifier or `static` between the brackets.
        is_qualified: bool,
    },
    /// `[*]`, in a prototype.
    AnyArray(Span),
    Function {
        parameters: Vec<DeclId>,
        is_variadic: bool,
    },
    /// With the names of its parameters.
    OldFunction(Vec<Token>),
}

pub struct Stmt {
    pub kind: StmtKind,
    /// Its keyword, or the name of its label.
    pub span: Span,
}

pub enum StmtKind {
    Empty,
    Expr(ExprId),
    Declaration(DeclId),
    Block(Vec<StmtId>),
    If(ExprId, StmtId, Option<StmtId>),
    While(ExprId, StmtId),
    Do(StmtId, ExprId),
    For {
        start: Option<StmtId>,
        test: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    Switch(ExprId, StmtId),
    /// `default` has no value.
    Case(Option<ExprId>, StmtId),
    Labelled(StmtId),
    Goto,
    Break,
    Continue,
    Return(Option<ExprId>),
}

pub struct Expr {
    pub kind: ExprKind,
    /// Its name, literal or operator. For an element it is the array's, and for a call the function's.
    pub span: Span,
}

pub enum ExprKind {
    Number,
    Character,
    /// One string literal, or several in a row.
    Strings(Box<[Span]>),
    Name,
    Index(ExprId, ExprId),
    Call(ExprId, Box<[ExprId]>),
    /// `record.name` and `pointer->name`.
    Member(ExprId),
    MemberThrough(ExprId),
    Parenthesised(ExprId),
    Prefix(Prefix, ExprId),
    Cast(DeclId, ExprId),
    SizeOf(DeclId),
    SizeOfValue(ExprId),
    AlignmentOf(DeclId),
    /// `(type) { … }`
    CompoundLiteral(DeclId, ExprId),
    Binary(Operator, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Conditional(ExprId, ExprId, ExprId),
    Comma(ExprId, ExprId),
    /// With an operator for `+=` and its like.
    Assign(Option<Operator>, ExprId, ExprId),
    Increment {
        target: ExprId,
        op: Operator,
        postfix: bool,
    },
    /// `{ … }` in an initialiser.
    Braces(Box<[Designated]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    Plus,
    Minus,
    Not,
    Complement,
    AddressOf,
    Dereference,
}

/// One entry between braces, such as `[2].x = 5` or just `5`.
pub struct Designated {
    pub designators: Vec<Designator>,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub enum Designator {
    Index(ExprId),
    Member(Span),
}

impl Specifier {
    pub fn new(first: Token, kind: SpecifierKind) -> Specifier {
        Specifier { kind, token: first.kind, span: first.span }
    }
}

impl Declaration {
    pub fn span(&self) -> Span {
        self.specifiers[0].span
    }
}

impl Derivation {
    pub fn array(open: Token, qualifiers: Vec<Token>, length: Option<ExprId>) -> Derivation {
        Derivation::Array { length, span: open.span, is_qualified: !qualifiers.is_empty() }
    }
}

/// The actions of the grammar.
impl Ast {
    pub fn definition(&mut self, specifiers: Vec<Specifier>, head: DeclaratorId, old: Vec<DeclId>, body: StmtId) {
        let function = self.functions.push(Function { specifiers, declarator: head, old_parameters: old, body });
        self.items.push(Item::Function(function));
    }

    pub fn declaration(&mut self, specifiers: Vec<Specifier>, declarators: Vec<DeclaratorId>) -> DeclId {
        self.declarations.push(Declaration { specifiers, declarators })
    }

    pub fn assertion(&mut self, at: Token, condition: ExprId, message: ExprId) -> DeclId {
        self.declaration(vec![Specifier::new(at, SpecifierKind::Assertion(condition, message))], Vec::new())
    }

    pub fn type_name(&mut self, specifiers: Vec<Specifier>, declarator: Option<DeclaratorId>) -> DeclId {
        let declarator = declarator.unwrap_or_else(|| self.declarator(Span::default()));
        self.declarators[declarator].name = specifiers[0].span.after();
        self.declaration(specifiers, vec![declarator])
    }

    pub fn record(&mut self, at: Token, tag: Option<Token>, parts: Option<Vec<DeclId>>) -> Specifier {
        let record = self.records.push(Tagged { tag: tag.map(|tag| tag.span), parts });
        Specifier::new(at, SpecifierKind::Record(record))
    }

    pub fn enumeration(&mut self, at: Token, tag: Option<Token>, parts: Option<Vec<Enumerator>>) -> Specifier {
        let enumeration = self.enums.push(Tagged { tag: tag.map(|tag| tag.span), parts });
        Specifier::new(at, SpecifierKind::Enum(enumeration))
    }

    /// `_Alignas(type)` means `_Alignas(_Alignof(type))`.
    pub fn alignment_as(&mut self, at: Token, ty: DeclId) -> Specifier {
        Specifier::new(at, SpecifierKind::Alignment(self.expr(ExprKind::AlignmentOf(ty), at)))
    }

    pub fn declarator(&mut self, name: Span) -> DeclaratorId {
        self.declarators.push(Declarator { name, derivations: Vec::new(), value: None })
    }

    pub fn derived(&mut self, id: DeclaratorId, derivation: Derivation) -> DeclaratorId {
        self.declarators[id].derivations.push(derivation);
        id
    }

    pub fn nameless(&mut self, derivation: Derivation) -> DeclaratorId {
        let id = self.declarator(Span::default());
        self.derived(id, derivation)
    }

    pub fn named_function(&mut self, name: Token, parameters: Derivation) -> DeclaratorId {
        let id = self.declarator(name.span);
        self.derived(id, parameters)
    }

    pub fn with_value(&mut self, id: DeclaratorId, value: ExprId) -> DeclaratorId {
        self.declarators[id].value = Some(value);
        id
    }

    /// A bit-field without a name.
    pub fn padding(&mut self, colon: Token, width: ExprId) -> DeclaratorId {
        let id = self.declarator(colon.span.after());
        self.with_value(id, width)
    }

    pub fn stmt(&mut self, at: Token, kind: StmtKind) -> StmtId {
        self.has_break |= matches!(kind, StmtKind::Break);
        self.stmts.push(Stmt { kind, span: at.span })
    }

    pub fn declaration_statement(&mut self, declaration: DeclId) -> StmtId {
        self.stmts.push(Stmt { kind: StmtKind::Declaration(declaration), span: self.declarations[declaration].span() })
    }

    pub fn expression_statement(&mut self, expr: ExprId) -> StmtId {
        self.stmts.push(Stmt { kind: StmtKind::Expr(expr), span: self.exprs[expr].span })
    }

    pub fn expr(&mut self, kind: ExprKind, at: Token) -> ExprId {
        self.exprs.push(Expr { kind, span: at.span })
    }

    pub fn strings(&mut self, all: Vec<Token>) -> ExprId {
        self.expr(ExprKind::Strings(all.iter().map(|token| token.span).collect()), all[0])
    }

    pub fn index(&mut self, array: ExprId, index: ExprId) -> ExprId {
        self.exprs.push(Expr { kind: ExprKind::Index(array, index), span: self.exprs[array].span })
    }

    pub fn call(&mut self, callee: ExprId, arguments: Option<Vec<ExprId>>) -> ExprId {
        let kind = ExprKind::Call(callee, arguments.unwrap_or_default().into());
        self.exprs.push(Expr { kind, span: self.exprs[callee].span })
    }

    pub fn cast(&mut self, to: DeclId, operand: ExprId) -> ExprId {
        self.exprs.push(Expr { kind: ExprKind::Cast(to, operand), span: self.declarations[to].span() })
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

    pub fn without_parentheses(&self, mut expr: ExprId) -> &Expr {
        while let ExprKind::Parenthesised(inner) = self.exprs[expr].kind {
            expr = inner;
        }
        &self.exprs[expr]
    }
}
