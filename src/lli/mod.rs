//! A checker and a machine for LLVM IR, as students' compilers write it. Like `sim`, it knows nothing of the compiler.
//!
//! [`read`] parses the text and checks what can be seen in each instruction. [`verify`] checks the rest of what
//! `llvm-as` does: that each value is defined, has the type that its use says, and dominates that use.

mod dominance;
mod machine;
mod read;
mod scan;
mod types;
mod verify;

pub use machine::run;

use self::types::{Ty, Types};
use crate::source::{Diagnostics, Source, Span};

pub fn load(source: &Source, diagnostics: &mut Diagnostics) -> Option<Module> {
    let module = read::read(source, diagnostics);
    verify::verify(&module, source, diagnostics);
    if diagnostics.has_errors() { None } else { Some(module) }
}

/// Whether some line starts as only one of LLVM IR does.
pub fn resembles(text: &str) -> bool {
    let is_heading = |line: &str| {
        let mut words = line.split_whitespace();
        matches!(words.next(), Some("define" | "declare")) && words.any(|word| word.starts_with('@') && word.len() > 1)
    };
    text.lines().any(is_heading)
}

#[derive(Default)]
pub struct Module {
    types: Types,
    /// Variables and functions, in the order in which they are first named.
    globals: Vec<Global>,
    /// Each use of one: its index, the type that the use gives it, and the place.
    global_uses: Vec<(usize, Ty, Span)>,
}

struct Global {
    name: String,
    definition: Option<Span>,
    /// The type of what is there. The name itself is a pointer to that. `None` if its definition has an error.
    ty: Option<Ty>,
    kind: GlobalKind,
}

enum GlobalKind {
    /// Declared, or not even that.
    External,
    Variable {
        value: Constant,
        is_constant: bool,
    },
    Function(Function),
}

#[derive(Default)]
struct Function {
    /// Values and labels, which share their names. The parameters come first.
    locals: Vec<Local>,
    parameter_count: usize,
    blocks: Vec<Block>,
    /// After an error in its text, what is missing would only cause more.
    is_damaged: bool,
}

struct Local {
    name: String,
    definition: Option<Definition>,
}

#[derive(Clone, Copy)]
struct Definition {
    ty: Ty,
    span: Span,
    /// For a label, the block that it starts.
    block: usize,
    /// Of the instruction in its block. `None` for a parameter or a label.
    index: Option<usize>,
}

struct Block {
    /// An index into the function's locals.
    label: usize,
    instructions: Vec<Instruction>,
}

struct Instruction {
    opcode: Opcode,
    operands: Vec<Operand>,
    /// An index into the function's locals.
    result: Option<usize>,
    /// Of the result.
    ty: Ty,
    span: Span,
}

#[derive(Clone, Copy, PartialEq)]
enum Opcode {
    Binary(Binary),
    Negate,
    Compare(Predicate),
    Cast(Cast),
    /// Its operand is how many to make.
    Alloca(Ty),
    Load,
    /// The value, and the address.
    Store,
    /// `getelementptr`, with the type that its first index steps over.
    Element(Ty),
    Select,
    /// Each value is followed by its label.
    Phi,
    /// The callee, and then the arguments.
    Call,
    /// A label, or a condition and two labels.
    Branch,
    /// The value and the default label. Then each case is followed by its label.
    Switch,
    Return,
    Unreachable,
}

#[derive(Clone, Copy, PartialEq)]
#[rustfmt::skip]
enum Binary { Add, Sub, Mul, Sdiv, Srem, Udiv, Urem, Shl, Lshr, Ashr, And, Or, Xor, Fadd, Fsub, Fmul, Fdiv, Frem }

#[derive(Clone, Copy, PartialEq)]
#[rustfmt::skip]
enum Cast { Trunc, Zext, Sext, Fptrunc, Fpext, Fptosi, Fptoui, Sitofp, Uitofp, Ptrtoint, Inttoptr, Bitcast }

/// The outcomes of a comparison for which it holds, as bits.
#[derive(Clone, Copy, PartialEq)]
struct Predicate(u8);

impl Predicate {
    const EQUAL: u8 = 1;
    const GREATER: u8 = 2;
    const LESS: u8 = 4;
    /// One of the floats is a NaN.
    const UNORDERED: u8 = 8;
    /// Not an outcome: the integers have no sign.
    const UNSIGNED: u8 = 16;
}

struct Operand {
    ty: Ty,
    value: Value,
    span: Span,
}

enum Value {
    Local(usize),
    Constant(Constant),
}

enum Constant {
    /// A number as a register holds it, to which the address of a global may be added.
    Scalar {
        bits: i64,
        global: Option<usize>,
    },
    /// An array or a structure: some of its parts, each with its type and its offset. The rest is zero.
    Parts(Vec<(Ty, u64, Constant)>),
    Bytes(Vec<u8>),
}

impl Constant {
    fn number(bits: i64) -> Constant {
        Constant::Scalar { bits, global: None }
    }
}

impl Operand {
    fn local(&self) -> Option<usize> {
        if let Value::Local(local) = self.value { Some(local) } else { None }
    }

    fn number(&self) -> Option<i64> {
        if let Value::Constant(Constant::Scalar { bits, global: None }) = self.value { Some(bits) } else { None }
    }
}

impl Opcode {
    fn is_terminator(self) -> bool {
        matches!(self, Opcode::Branch | Opcode::Switch | Opcode::Return | Opcode::Unreachable)
    }
}

impl Function {
    /// The block that a label starts.
    fn block_at(&self, label: &Operand) -> usize {
        let definition = label.local().and_then(|local| self.locals[local].definition);
        definition.expect("the names have been checked").block
    }

    /// One for each edge.
    fn successors(&self, block: usize) -> impl Iterator<Item = usize> {
        let operands = self.blocks[block].instructions.last().into_iter().flat_map(|last| &last.operands);
        operands.filter(|operand| operand.ty == Ty::LABEL).map(|label| self.block_at(label))
    }
}
