//! The checked program: typed, with every name resolved, and the same for every language.
//!
//! Whatever a language leaves implicit is spelt out here: conversions, bounds, the zeroing of variables.
//! Operands and arguments are evaluated from left to right, and an assignment finds its place before its value.

mod calls;
mod constant;
mod frames;
mod number;
mod operator;
mod plain;
mod primitive;
mod service;
mod show;
#[cfg(test)]
mod tests;
mod types;
mod unset;
mod verify;

use std::ops::Range;

pub use calls::CallGraph;
pub use constant::Constant;
use cranelift_entity::PrimaryMap;
pub use frames::Frames;
pub use number::{Number, double, double_bits};
pub use operator::{Operator, Relation};
pub use primitive::{BinaryOp, UnaryOp, bits, float};
pub use service::{Service, TextId};
pub use types::{Bits, Integer, Member, Type, TypeId, Types};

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
    pub types: Types,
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
    /// How often it does without a warning what the course's tests never do, so that a student's compiler need not.
    pub liberties: usize,
    /// Each loop's body, with the numbers of the variables that are declared in it. Those are new in each round.
    pub loop_locals: Vec<(StmtId, Range<usize>)>,
    /// The functions of the run-time library that manage the heap.
    pub heap_functions: Vec<(FuncId, HeapOperation)>,
}

/// What a function does, for a machine that keeps track of each block by itself.
#[derive(Clone, Copy)]
pub enum HeapOperation {
    /// As `malloc`.
    Allocate,
    /// As `realloc`.
    Resize,
    /// As `free`.
    Free,
}

pub struct Function {
    pub name: String,
    /// The function that this one is declared in.
    pub parent: Option<FuncId>,
    /// Whether this is the statement of the program itself, which nothing calls.
    pub is_program_block: bool,
    pub parameters: Vec<VarId>,
    pub locals: Vec<VarId>,
    pub result: TypeId,
    /// Running off the end returns, with 0 if a result is due.
    pub body: Vec<StmtId>,
    /// Those that it calls by name.
    pub callees: Vec<FuncId>,
    /// Whether its address is taken.
    pub is_addressed: bool,
    /// 0 for a function of the run-time library.
    pub line: u32,
    /// Its result and its parameters as the source has them, where their types here would not tell. Only dumps ask.
    pub heading: Option<[String; 2]>,
}

pub struct Variable {
    pub name: String,
    pub ty: TypeId,
    /// `None` for a variable that lives as long as the program.
    pub owner: Option<FuncId>,
    /// For such a variable, the numbers and pointers in it that do not start at zero, by ascending offset.
    pub initial: Vec<Initial>,
    /// Whether `initial` holds for ever.
    pub is_constant: bool,
    /// Whether a function nested in its owner uses it.
    pub is_captured: bool,
    /// Whether its address is taken.
    pub is_addressed: bool,
}

#[derive(Clone, Copy)]
pub struct Initial {
    /// In bytes.
    pub offset: u32,
    pub ty: TypeId,
    pub value: Constant,
}

pub struct Expr {
    pub kind: ExprKind,
    /// Never an array or a function: those are reached through pointers.
    pub ty: TypeId,
    pub line: u32,
}

/// `verify.rs` has the rule of types for each.
pub enum ExprKind {
    /// An integer, or the bits of a float or a double.
    Constant(i64),
    Load(Place),
    Address(VarId),
    FunctionAddress(FuncId),
    /// The pointer `base`, moved on by `index - low` of what it points to. With `high`, the index may be checked.
    Index {
        base: ExprId,
        index: ExprId,
        low: i32,
        high: Option<i32>,
    },
    /// From a pointer to a record, one to its field with this number.
    Field(ExprId, u32),
    /// The same value in the expression's type. An integer wraps, and a float is truncated to become one.
    Convert(ExprId),
    /// The same bits, as an `int` or as a float.
    Reinterpret(ExprId),
    Negate(ExprId),
    Odd(ExprId),
    Binary(Operator, ExprId, ExprId),
    /// These three test their operands against zero, stop early, and give 0 or 1.
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Not(ExprId),
    Conditional(ExprId, ExprId, ExprId),
    /// Evaluates each in turn and gives the last.
    Sequence(Box<[ExprId]>),
    Assign(Place, ExprId),
    /// `place = place op value`, finding the place once. It computes in the type of `value`, or moves a pointer.
    Update {
        place: Place,
        op: Operator,
        value: ExprId,
        /// Only for a step up or down of an integer or a pointer, by a `value` without effects.
        gives_old: bool,
    },
    Call(FuncId, Box<[ExprId]>),
    /// Through a pointer, which is evaluated before the arguments.
    CallIndirect(ExprId, Box<[ExprId]>),
    Service(Service, Box<[ExprId]>),
    /// Evaluates an integer, and then prints a space and the integer.
    PrintSpaced(ExprId),
}

#[derive(Clone, Copy)]
pub enum Place {
    Variable(VarId),
    /// What a pointer points to.
    At(ExprId),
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
    /// On an integer of at most one word. The cases are its bits, in ascending order.
    Switch {
        value: ExprId,
        cases: Vec<(i32, Label)>,
        default: Label,
    },
    Label(Label),
    Goto(Label),
    Return(Option<ExprId>),
    /// Sets a local variable, or all that is in it, to zero.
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

impl Function {
    pub fn has_result(&self) -> bool {
        self.result != TypeId::VOID
    }
}

impl Program {
    /// Only in a program with errors can a place be at something other than a pointer. It then passes for an `int`.
    pub fn type_of(&self, place: Place) -> TypeId {
        match place {
            Place::Variable(variable) => self.variables[variable].ty,
            Place::At(address) => self.types.pointee(self.exprs[address].ty).unwrap_or(TypeId::INT),
        }
    }

    /// How many cells of a stack machine a variable takes.
    pub fn cells(&self, variable: VarId) -> u32 {
        self.types.cells(self.variables[variable].ty)
    }

    /// The most bytes that a variable takes on any machine. On a stack machine even a byte may take a word.
    pub fn room(&self, variable: VarId) -> u64 {
        const CELL_BYTES: u64 = 4;
        self.types.bytes(self.variables[variable].ty).max(u64::from(self.cells(variable)) * CELL_BYTES)
    }

    /// Calls `visit` on each operand of an expression, in the order of evaluation.
    pub fn for_each_operand(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        let kind = &self.exprs[expr].kind;
        if let Load(Place::At(address)) | Assign(Place::At(address), _) | Update { place: Place::At(address), .. } =
            kind
        {
            visit(*address);
        }
        match *kind {
            Constant(_) | Load(_) | Address(_) | FunctionAddress(_) => {}
            Convert(only) | Reinterpret(only) | Negate(only) | Odd(only) | Field(only, _) => visit(only),
            Not(only) | PrintSpaced(only) | Assign(_, only) | Update { value: only, .. } => visit(only),
            Index { base: left, index: right, .. } | Binary(_, left, right) | And(left, right) | Or(left, right) => {
                visit(left);
                visit(right);
            }
            Conditional(test, yes, no) => {
                visit(test);
                visit(yes);
                visit(no);
            }
            CallIndirect(callee, ref arguments) => {
                visit(callee);
                for &argument in arguments {
                    visit(argument);
                }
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
