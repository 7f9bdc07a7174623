//! The checked program: typed, with every name resolved, and the same for every language.
//!
//! Whatever a language leaves implicit is spelt out here: conversions, bounds, the zeroing of variables.
//! Operands and arguments are evaluated from left to right, and an assignment finds its place before its value.

mod calls;
mod constant;
mod layout;
mod ops;
mod unset;

pub use calls::CallGraph;
use cranelift_entity::PrimaryMap;
pub use layout::Frames;
pub use ops::{BinaryOp, Relation, Scalar, Service, TextId, UnaryOp, bits, float};

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        cranelift_entity::entity_impl!($name);
    )*};
}
pub(crate) use ids;

ids!(FuncId, VarId, ExprId, StmtId, Label);

#[derive(Default)]
pub struct Program {
    pub functions: PrimaryMap<FuncId, Function>,
    pub variables: PrimaryMap<VarId, Variable>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    pub texts: PrimaryMap<TextId, Vec<u8>>,
    /// Its result, if it has one, is the exit status.
    pub entry: Option<FuncId>,
    /// Whether the language stops a program at a bad index or a division by zero.
    pub checked: bool,
    /// Whether the language's programs expect piped input with long lines.
    pub streams_input: bool,
}

pub struct Function {
    pub name: String,
    /// The function that this one is declared in.
    pub parent: Option<FuncId>,
    /// Whether this is the statement of the program itself, which nothing calls.
    pub is_program_block: bool,
    pub parameters: Vec<VarId>,
    pub locals: Vec<VarId>,
    pub result: Option<Scalar>,
    /// Running off the end returns, with 0 if a result is due.
    pub body: Vec<StmtId>,
    pub callees: Vec<FuncId>,
    /// 0 for a function of the run-time library.
    pub line: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Scalar(Scalar),
    /// Of any rank, as one row of elements.
    Array(Scalar, u32),
    /// The address of an array: an array parameter.
    Reference,
}

impl Type {
    /// In words, or for an array in elements.
    pub fn cells(self) -> u32 {
        if let Type::Array(_, length) = self { length } else { 1 }
    }
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// `None` for a variable that lives as long as the program.
    pub owner: Option<FuncId>,
    /// For such a variable, the elements that do not start at zero, as ascending (index, bits).
    pub initial: Vec<(u32, i32)>,
    /// Whether `initial` holds for ever.
    pub is_constant: bool,
    /// Whether a function nested in its owner uses it.
    pub is_captured: bool,
}

pub struct Expr {
    pub kind: ExprKind,
    /// `None` for a call that gives nothing. An address is an `Int`.
    pub ty: Option<Scalar>,
    pub line: u32,
}

pub enum ExprKind {
    /// The bits of a number.
    Constant(i32),
    Load(Place),
    /// Of an array variable.
    Address(VarId),
    /// The address `base + (index - low) * stride` elements. With `high`, the index may be checked.
    Index {
        base: ExprId,
        index: ExprId,
        element: Scalar,
        stride: u32,
        low: i32,
        high: Option<i32>,
    },
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// These three test integers against zero, stop early, and give 0 or 1.
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Not(ExprId),
    Conditional(ExprId, ExprId, ExprId),
    /// Evaluates each in turn and gives the last.
    Sequence(Vec<ExprId>),
    Assign(Place, ExprId),
    /// `place = place op value`, finding the place once.
    Update {
        place: Place,
        op: BinaryOp,
        value: ExprId,
        gives_old: bool,
    },
    Call(FuncId, Vec<ExprId>),
    Service(Service, Vec<ExprId>),
    /// Evaluates an integer, and then prints a space and the integer.
    PrintSpaced(ExprId),
}

#[derive(Clone, Copy)]
pub enum Place {
    Variable(VarId),
    /// The element at an address.
    At(ExprId, Scalar),
}

pub struct Stmt {
    pub kind: StmtKind,
    pub line: u32,
}

pub enum StmtKind {
    Eval(ExprId),
    Block(Vec<StmtId>),
    If(ExprId, StmtId, Option<StmtId>),
    Loop(Loop),
    Switch {
        value: ExprId,
        cases: Vec<(i32, Label)>,
        default: Label,
    },
    Label(Label),
    Goto(Label),
    Return(Option<ExprId>),
    /// Sets a local variable, or each of its elements, to zero.
    Clear(VarId),
}

/// Runs `body` and then `step` for as long as `test` holds.
#[derive(Clone, Copy)]
pub struct Loop {
    pub test: Option<ExprId>,
    /// Whether `test` also comes before the first round.
    pub tests_first: bool,
    pub body: StmtId,
    pub step: Option<ExprId>,
    /// Where `continue` and `break` go.
    pub next: Label,
    pub exit: Label,
}

impl Program {
    /// Calls `visit` on each operand of an expression, in the order of evaluation.
    pub fn for_each_operand(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        let kind = &self.exprs[expr].kind;
        if let Load(Place::At(address, _))
        | Assign(Place::At(address, _), _)
        | Update { place: Place::At(address, _), .. } = kind
        {
            visit(*address);
        }
        match *kind {
            Constant(_) | Load(_) | Address(_) => {}
            Unary(_, only) | Not(only) | PrintSpaced(only) | Assign(_, only) | Update { value: only, .. } => {
                visit(only)
            }
            Index { base: left, index: right, .. } | Binary(_, left, right) | And(left, right) | Or(left, right) => {
                visit(left);
                visit(right);
            }
            Conditional(test, yes, no) => {
                visit(test);
                visit(yes);
                visit(no);
            }
            Sequence(ref all) | Call(_, ref all) | Service(_, ref all) => {
                for &operand in all {
                    visit(operand);
                }
            }
        }
    }

    /// Whether an expression, or any part of it, is of a kind that `wanted` picks.
    pub fn contains(&self, expr: ExprId, wanted: impl Fn(&ExprKind) -> bool) -> bool {
        let mut pending = smallvec::SmallVec::<[ExprId; 16]>::from_elem(expr, 1);
        while let Some(expr) = pending.pop() {
            if wanted(&self.exprs[expr].kind) {
                return true;
            }
            self.for_each_operand(expr, |operand| pending.push(operand));
        }
        false
    }
}
