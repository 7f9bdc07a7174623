//! Memoisation: a pure function that calls itself more than once remembers its results.
//!
//! ```text
//! f(n): RETURN f(n - 1) + f(n - 2)   =>   f(n): IF the table has n THEN RETURN its result;  …;  enter the result
//! ```
//!
//! The table is small, and a new result replaces the one that hashes to the same place. Not every recursion meets the
//! same arguments again. So each miss uses up credit and each hit earns some, and without credit a copy of the function
//! runs that has no table.

use super::analysis::Facts;
use crate::ir::BinaryOp::{Add, Mul, ShrUnsigned, Sub};
use crate::ir::Operand::{self, Int};
use crate::ir::{
    Address, BlockId, Call, Callee, Class, Datum, Edge, Element, Exit, FuncId, Function, Global, GlobalId, Inst, Loops,
    Module, Op, Region, Relation, Test, UnaryOp, ValueInfo,
};
use crate::target::Description;

const INDEX_BITS: i32 = 10;
const MOST_PARAMETERS: usize = 4;
/// 2^32 over the golden ratio, which spreads neighbouring numbers evenly: Knuth's multiplicative hashing.
const SPREADER: i32 = 0x9e37_79b9_u32 as i32;
/// In misses.
const FIRST_CREDIT: i32 = 2 << INDEX_BITS;
const CREDIT_FOR_A_HIT: i32 = 16;

/// The words of an entry: whether it is filled, the result, and then the arguments.
const FILLED: usize = 0;
const RESULT: usize = 1;
const ARGUMENTS: usize = 2;

pub fn run(module: &mut Module, target: &Description) {
    let candidates: Vec<_> = module.functions.keys().filter(|&id| branches_out(&module.functions[id], id)).collect();
    if candidates.is_empty() {
        return;
    }
    let facts = Facts::of(module);
    let mut data_bytes: u64 = module.data.globals.values().map(|global| u64::from(global.bytes)).sum();
    for id in candidates.into_iter().filter(|&id| facts.is_pure(id)) {
        data_bytes += u64::from(entry_bytes(&module.functions[id]) << INDEX_BITS);
        if data_bytes <= target.comfortable_data {
            memoise(module, id);
        }
    }
}

/// Whether one call of a function may make several calls of it, and its arguments and its result fit an entry.
fn branches_out(function: &Function, id: FuncId) -> bool {
    let is_own_call = |call: &Call| call.direct() == Some(id);
    if !function.calls().any(is_own_call) {
        return false;
    }
    let mut classes = function.parameters().iter().map(|&parameter| function.values[parameter].class);
    let fits = matches!(function.result, Some(Class::Int | Class::Float))
        && (1..=MOST_PARAMETERS).contains(&function.parameters().len())
        && classes.all(|class| class != Class::Double);

    // The most calls on any path to the end of each block. One in a loop counts as several.
    let loops = Loops::new(function);
    let mut most_calls = cranelift_entity::SecondaryMap::<BlockId, usize>::new();
    for &block in &loops.cfg.order {
        let calls = function.blocks[block].insts.iter().filter(|inst| inst.op.call().is_some_and(is_own_call)).count();
        let before = loops.cfg.predecessors(block).map(|source| most_calls[source]).max().unwrap_or(0);
        most_calls[block] = before + if loops.depth(block) > 0 { 2 * calls } else { calls };
    }
    fits && most_calls.values().any(|&calls| calls > 1)
}

fn entry_bytes(function: &Function) -> u32 {
    (4 * (ARGUMENTS + function.parameters().len()) as u32).next_power_of_two()
}

fn memoise(module: &mut Module, id: FuncId) {
    let name = module.data.function_names[id].clone();
    let plain = module.data.function_names.push(format!("{name}.plain"));
    let mut copy = module.functions[id].clone();
    (copy.is_exported, copy.is_addressed) = (false, false);
    for inst in copy.insts_mut() {
        if let Op::Call(call) = &mut inst.op
            && call.direct() == Some(id)
        {
            call.callee = Callee::Direct(plain);
        }
    }
    module.functions.push(copy);

    let function = &mut module.functions[id];
    let globals = &mut module.data.globals;
    let table = globals.push(Global::block(format!("{name}.results"), entry_bytes(function) << INDEX_BITS, 4));
    let credit = globals.push(Global {
        scalar: Some(Element::Word),
        initial: vec![Datum::new(0, Element::Word, Int(FIRST_CREDIT))],
        ..Global::block(format!("{name}.credit"), 4, 4)
    });
    let credit = Address::of_global(credit, Element::Word);
    let block = function.entry();
    Rewriter { function, block, table, credit }.rewrite(plain);
}

struct Rewriter<'a> {
    function: &'a mut Function,
    /// Where instructions go.
    block: BlockId,
    table: GlobalId,
    credit: Address,
}

impl Rewriter<'_> {
    fn rewrite(&mut self, plain: FuncId) {
        let class = self.function.result.expect("only a function with a result is memoised");
        let arguments: Vec<Operand> = self.function.parameters().iter().map(|&parameter| parameter.into()).collect();
        let body = self.move_body();
        let [miss, give_up, enter] = [(); 3].map(|()| self.new_block());
        let (words, entry) = self.locate();
        let table = Region::Global(self.table);
        let word_of_entry = |index: usize, class| Address {
            base: entry,
            offset: 4 * index as i32,
            element: Element::of_class(class),
            region: table,
        };
        let expected: Vec<_> = (ARGUMENTS..).zip(words).chain([(FILLED, Int(1))]).collect();
        self.lead_returns_to(enter);

        for &(index, word) in &expected {
            let found = self.define(Op::Load(word_of_entry(index, Class::Int)), Class::Int);
            self.leave_if(Test::new(Relation::Ne, found, word), miss);
        }
        let credit = self.define(Op::Load(self.credit), Class::Int);
        let more = self.function.append(self.block, Add, credit, Int(CREDIT_FOR_A_HIT));
        self.store(self.credit, more);
        let remembered = self.define(Op::Load(word_of_entry(RESULT, class)), class);
        self.end(Exit::Return(Some(remembered)), miss);

        let credit = self.define(Op::Load(self.credit), Class::Int);
        self.leave_if(Test::new(Relation::Eq, credit, Int(0)), give_up);
        let less = self.function.append(self.block, Sub, credit, Int(1));
        self.store(self.credit, less);
        self.end(Exit::Jump(Edge::to(body)), give_up);

        let call =
            Call { callee: Callee::Direct(plain), arguments: arguments.iter().map(|&each| each.into()).collect() };
        let computed = self.define(Op::Call(call), class);
        self.end(Exit::Return(Some(computed)), enter);

        let result = self.function.new_value(class);
        self.function.blocks[enter].parameters.push(result);
        for &(index, word) in &expected {
            self.store(word_of_entry(index, Class::Int), word);
        }
        self.store(word_of_entry(RESULT, class), result.into());
        self.function.blocks[enter].exit = Exit::Return(Some(result.into()));
    }

    /// Leaves the entry with nothing but its parameters, and returns the block that has its code now.
    fn move_body(&mut self) -> BlockId {
        let body = self.function.add_block(self.function.blocks[self.block].clone());
        self.function.blocks[body].parameters.clear();
        self.function.blocks[self.block].insts.clear();
        self.function.blocks[self.block].exit = Exit::Return(None);
        body
    }

    fn lead_returns_to(&mut self, target: BlockId) {
        for block in self.function.blocks.values_mut() {
            if let Exit::Return(Some(result)) = block.exit {
                block.exit = Exit::Jump(Edge { target, arguments: vec![result] });
            }
        }
    }

    /// The arguments as plain words, and the address of their entry.
    fn locate(&mut self) -> (Vec<Operand>, Operand) {
        let (mut words, mut hash) = (Vec::new(), Int(0));
        for parameter in self.function.parameters().to_vec() {
            let argument = parameter.into();
            let word = match self.function.values[parameter] {
                ValueInfo { class: Class::Float, .. } => {
                    self.define(Op::Unary(UnaryOp::FloatBits, argument), Class::Int)
                }
                ValueInfo { is_address: true, .. } => {
                    self.define(Op::Unary(UnaryOp::AddressBits, argument), Class::Int)
                }
                _ => argument,
            };
            let sum = self.function.append(self.block, Add, hash, word);
            hash = self.function.append(self.block, Mul, sum, Int(SPREADER));
            words.push(word);
        }
        let index = self.function.append(self.block, ShrUnsigned, hash, Int(32 - INDEX_BITS));
        let offset = self.function.append(self.block, Mul, index, Int(entry_bytes(self.function) as i32));
        (words, self.function.append(self.block, Add, Operand::Global(self.table), offset))
    }

    fn new_block(&mut self) -> BlockId {
        self.function.new_block(Exit::Return(None), self.function.line)
    }

    fn define(&mut self, op: Op, class: Class) -> Operand {
        let (result, line) = (self.function.new_value(class), self.function.line);
        self.function.blocks[self.block].insts.push(Inst { result: Some(result), op, line });
        result.into()
    }

    fn store(&mut self, address: Address, value: Operand) {
        let line = self.function.line;
        self.function.blocks[self.block].insts.push(Inst { result: None, op: Op::Store(address, value), line });
    }

    /// Ends the block, and goes on in `next`.
    fn end(&mut self, exit: Exit, next: BlockId) {
        self.function.blocks[self.block].exit = exit;
        self.block = next;
    }

    fn leave_if(&mut self, test: Test, target: BlockId) {
        let next = self.new_block();
        self.end(Exit::Branch(test, [Edge::to(target), Edge::to(next)]), next);
    }
}
