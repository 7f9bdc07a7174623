//! Instructions, and the exits of blocks.

use super::{Address, BinaryOp, BlockId, FuncId, Operand, Region, Relation, Service, UnaryOp, Value, fold};

/// A comparison that decides where control goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub op: BinaryOp,
    pub left: Operand,
    pub right: Operand,
}

impl Test {
    pub fn new(relation: Relation, left: Operand, right: Operand) -> Test {
        Test { op: BinaryOp::Compare(relation), left, right }
    }

    pub fn outcome(self) -> Option<bool> {
        Some(fold::binary(self.op, self.left, self.right)? != Operand::Int(0))
    }

    /// The test that says the same as this one coming out as `outcome`. A false float comparison has none.
    pub fn when(self, outcome: bool) -> Option<Test> {
        Some(Test { op: if outcome { self.op } else { self.op.negated()? }, ..self })
    }

    pub fn mirrored(self) -> Test {
        Test { op: self.op.mirrored().unwrap_or(self.op), left: self.right, right: self.left }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    IndexOutOfBounds,
    DivisionByZero,
}

impl Fault {
    pub fn message(self) -> &'static str {
        match self {
            Fault::IndexOutOfBounds => "index out of bounds",
            Fault::DivisionByZero => "division by zero",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub value: Operand,
    /// For an address, once escape analysis has run.
    pub region: Option<Region>,
}

impl From<Operand> for Argument {
    fn from(value: Operand) -> Argument {
        Argument { value, region: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FuncId),
    /// Whichever function is at this address.
    Indirect(Operand),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Box<[Argument]>,
}

impl Call {
    /// The function that is called, if that is known.
    pub fn direct(&self) -> Option<FuncId> {
        if let Callee::Direct(function) = self.callee { Some(function) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Copy(Operand),
    Unary(UnaryOp, Operand),
    /// A division by zero gives some value, and does not stop the program.
    Binary(BinaryOp, Operand, Operand),
    Load(Address),
    Store(Address, Operand),
    Call(Call),
    Service(Service, [Option<Operand>; 2]),
    /// Stops the program unless the test holds.
    Guard(Test, Fault),
}

/// Visits the operands of an `Op`, by reference or mutably as `$op` and `$iter` say.
macro_rules! each_operand {
    ($op:expr, $iter:ident, $visit:ident) => {
        match $op {
            Op::Copy(only) | Op::Unary(_, only) | Op::Load(Address { base: only, .. }) => $visit(only),
            Op::Binary(_, left, right)
            | Op::Store(Address { base: left, .. }, right)
            | Op::Guard(Test { left, right, .. }, _) => {
                $visit(left);
                $visit(right);
            }
            Op::Call(Call { callee, arguments }) => {
                for Argument { value, .. } in arguments.$iter() {
                    $visit(value);
                }
                if let Callee::Indirect(address) = callee {
                    $visit(address);
                }
            }
            Op::Service(_, arguments) => {
                for argument in arguments.$iter().flatten() {
                    $visit(argument);
                }
            }
        }
    };
}

impl Op {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        let mut visit = |operand: &Operand| visit(*operand);
        each_operand!(self, iter, visit);
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        each_operand!(self, iter_mut, visit);
    }

    /// Visits those operands that are values.
    pub fn for_each_value(&self, mut visit: impl FnMut(Value)) {
        self.for_each_operand(|operand| operand.if_value(&mut visit));
    }

    pub fn uses(&self, wanted: Operand) -> bool {
        !self.all_operands(|operand| operand != wanted)
    }

    pub fn all_operands(&self, mut holds: impl FnMut(Operand) -> bool) -> bool {
        let mut all = true;
        self.for_each_operand(|operand| all = all && holds(operand));
        all
    }

    /// Whether its result depends on its operands alone, and it does nothing else.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Op::Copy(_) | Op::Unary(..) | Op::Binary(..))
    }

    /// Whether it is arithmetic, a load or a store: nothing that shows, and nothing that ends a correct program.
    pub fn is_quiet(&self) -> bool {
        self.is_arithmetic() || self.address().is_some()
    }

    pub fn address(&self) -> Option<&Address> {
        if let Op::Load(address) | Op::Store(address, _) = self { Some(address) } else { None }
    }

    pub fn address_mut(&mut self) -> Option<&mut Address> {
        if let Op::Load(address) | Op::Store(address, _) = self { Some(address) } else { None }
    }

    pub fn call(&self) -> Option<&Call> {
        if let Op::Call(call) = self { Some(call) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Inst {
    pub result: Option<Value>,
    pub op: Op,
    /// In the source, or 0.
    pub line: u32,
}

impl Inst {
    pub fn copy(to: Value, from: Operand, line: u32) -> Inst {
        Inst { result: Some(to), op: Op::Copy(from), line }
    }

    /// Makes a load or a store work on `variable` in place of memory.
    pub fn redirect_to(&mut self, variable: Value) {
        match self.op {
            Op::Store(_, value) => *self = Inst::copy(variable, value, self.line),
            _ => self.op = Op::Copy(variable.into()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub target: BlockId,
    /// For the target's parameters.
    pub arguments: Vec<Operand>,
}

impl Edge {
    pub fn to(target: BlockId) -> Edge {
        Edge { target, arguments: Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Exit {
    Jump(Edge),
    /// Takes the first edge if the test holds, and otherwise the second.
    Branch(Test, [Edge; 2]),
    Return(Option<Operand>),
}

impl Exit {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_ref(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Return(_) => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_mut(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Return(_) => &mut [],
        }
    }

    pub fn targets(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.edges().iter().map(|edge| edge.target)
    }

    /// What it tests or returns, without the arguments on its edges.
    pub fn own_operands(&self) -> impl Iterator<Item = Operand> + use<> {
        let operands = match *self {
            Exit::Branch(test, _) => [Some(test.left), Some(test.right)],
            Exit::Return(value) => [value, None],
            Exit::Jump(_) => [None; 2],
        };
        operands.into_iter().flatten()
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        for operand in self.own_operands() {
            visit(operand);
        }
        for &argument in self.edges().iter().flat_map(|edge| &edge.arguments) {
            visit(argument);
        }
    }

    /// Visits those operands that are values.
    pub fn for_each_value(&self, mut visit: impl FnMut(Value)) {
        self.for_each_operand(|operand| operand.if_value(&mut visit));
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match self {
            Exit::Branch(test, _) => {
                visit(&mut test.left);
                visit(&mut test.right);
            }
            Exit::Return(Some(value)) => visit(value),
            Exit::Return(None) | Exit::Jump(_) => {}
        }
        for argument in self.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments) {
            visit(argument);
        }
    }

    /// Replaces a branch whose outcome is known with a jump.
    pub fn settle(&mut self, outcome: bool) {
        if let Exit::Branch(_, [yes, no]) = self {
            *self = Exit::Jump(if outcome { yes.clone() } else { no.clone() });
        }
    }

    /// Moves the exit out of its block, so that it can be changed while the function is read.
    pub fn take(&mut self) -> Exit {
        std::mem::replace(self, Exit::Return(None))
    }
}
