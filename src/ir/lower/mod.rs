//! Translates the checked program to three-address code, by syntax-directed translation in one walk.
//!
//! The IR has only words, floats and doubles. So a narrow integer fills a word, a 64-bit one takes two ([`long`]), and
//! a record stays in memory ([`place`]).

mod call;
mod convert;
mod expr;
mod long;
mod place;
mod stmt;
mod storage;

use cranelift_entity::EntityRef;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::long::Long;
pub use self::storage::function_names;
use self::storage::{Home, SharedHomes};
use super::*;
use crate::hir::{self, Integer, Label, Program, Type, TypeId};

/// Lowering a function is so quick that fewer would not pay for handing them to a thread.
const FUNCTIONS_FOR_ONE_THREAD: usize = 32;

/// With `checked`, indexes and divisors are guarded in the languages that ask for it.
pub fn lower(program: &Program, checked: bool, byte_order: ByteOrder) -> Module {
    let is_recursive = storage::recursive_functions(program);
    let mut data = Data {
        texts: program.texts.clone(),
        function_names: function_names(program),
        variable_names: program.variables.values().map(|variable| variable.name.clone()).collect(),
        ..Data::default()
    };
    let shared = storage::add_globals(program, &is_recursive, byte_order, &mut data);
    let whole = Whole { program, data: &data, shared: &shared, checked: checked && program.checked, byte_order };
    let functions: Vec<Function> = (0..program.functions.len())
        .into_par_iter()
        .with_min_len(FUNCTIONS_FOR_ONE_THREAD)
        .map(FuncId::new)
        .map(|id| Lowering::new(whole, id).function(is_recursive[id]))
        .collect();
    let mut module = Module { functions: functions.into_iter().collect(), data, entry: program.entry };
    long::add_division_if_called(&mut module);
    module
}

/// What all functions are lowered with.
#[derive(Clone, Copy)]
struct Whole<'a> {
    program: &'a Program,
    data: &'a Data,
    shared: &'a SharedHomes,
    checked: bool,
    byte_order: ByteOrder,
}

/// How the values of a type are held.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Nothing,
    /// In one value, and in memory as this element.
    One(Element),
    /// In two words.
    Long,
    /// An array or a record.
    InMemory,
}

fn shape_of(ty: &Type) -> Shape {
    match *ty {
        Type::Void | Type::Function { .. } => Shape::Nothing,
        Type::Integer(Integer { bytes: 1, is_signed: false }) => Shape::One(Element::Byte),
        Type::Integer(Integer { bytes: 1, is_signed: true }) => Shape::One(Element::SignedByte),
        Type::Integer(Integer { bytes: 2, is_signed: false }) => Shape::One(Element::Half),
        Type::Integer(Integer { bytes: 2, is_signed: true }) => Shape::One(Element::SignedHalf),
        Type::Integer(Integer { bytes: 4, .. }) => Shape::One(Element::Word),
        Type::Integer(_) => Shape::Long,
        Type::Float => Shape::One(Element::Float),
        Type::Double => Shape::One(Element::Double),
        Type::Pointer(_) => Shape::One(Element::Address),
        Type::Array(..) | Type::Record(_) => Shape::InMemory,
    }
}

/// The operand for the bits that HIR has of a number.
fn number(bits: i64, class: Class) -> Operand {
    match class {
        Class::Int => Operand::Int(bits as i32),
        Class::Float => Operand::Float(bits as i32),
        Class::Double => Operand::double(hir::double(bits)),
    }
}

/// The value of an expression, in its type's shape.
#[derive(Clone, Copy)]
enum Held {
    Nothing,
    One(Operand),
    Long(Long),
    /// At this address, from where it has to be copied before anything else happens.
    Record(Operand),
}

impl Held {
    fn one(self) -> Operand {
        let Held::One(operand) = self else { unreachable!("its type fits one value") };
        operand
    }

    fn long(self) -> Long {
        let Held::Long(long) = self else { unreachable!("its type has 64 bits") };
        long
    }
}

struct Lowering<'a> {
    program: &'a Program,
    whole: Whole<'a>,
    source: &'a hir::Function,
    own: FxHashMap<VarId, Home>,
    function: Function,
    /// The block that is being filled, unless control cannot be here. `code` is its instructions so far.
    current: Option<BlockId>,
    code: Vec<Inst>,
    /// The blocks in the order of the source.
    order: Vec<BlockId>,
    labels: FxHashMap<Label, BlockId>,
    /// Where a result goes that does not fit one value.
    result_address: Option<Value>,
    /// The stores that every return has to make.
    restores: Vec<(Address, Value)>,
    line: u32,
}

impl<'a> Lowering<'a> {
    fn new(whole: Whole<'a>, id: FuncId) -> Self {
        let program = whole.program;
        let source = &program.functions[id];
        let function = Function {
            is_exported: program.entry.is_none() && source.parent.is_none() && source.line > 0,
            is_addressed: source.is_addressed,
            line: source.line,
            ..Function::default()
        };
        Lowering {
            program,
            whole,
            source,
            own: FxHashMap::default(),
            function,
            current: None,
            code: Vec::new(),
            order: Vec::new(),
            labels: FxHashMap::default(),
            result_address: None,
            restores: Vec::new(),
            line: source.line,
        }
    }

    fn function(mut self, is_recursive: bool) -> Function {
        let entry = self.new_block();
        self.start(entry);
        if is_recursive {
            self.save_captured_variables();
        }
        self.receive_parameters();
        for &variable in &self.source.locals {
            self.allocate(variable);
        }

        for &stmt in &self.source.body {
            self.statement(stmt);
        }
        self.leave(None);
        self.function.reorder(&self.order);
        self.function.bypass_empty_blocks();
        for (label, block) in (1..).zip(self.function.blocks.values_mut()) {
            block.label = label;
        }
        self.function
    }

    fn shape(&self, ty: TypeId) -> Shape {
        shape_of(&self.program.types[ty])
    }

    fn new_block(&mut self) -> BlockId {
        self.function.new_block(Exit::Return(None), self.line)
    }

    /// Goes on in `block`. Control falls into it from the block before.
    fn start(&mut self, block: BlockId) {
        self.jump(block);
        self.current = Some(block);
        self.order.push(block);
    }

    fn finish(&mut self, exit: Exit) {
        if let Some(current) = self.current.take() {
            let block = &mut self.function.blocks[current];
            block.exit = exit;
            block.exit_line = self.line;
            block.insts.append(&mut self.code);
        }
        self.code.clear();
    }

    fn jump(&mut self, target: BlockId) {
        self.finish(Exit::Jump(Edge::to(target)));
    }

    fn branch(&mut self, test: Test, yes: BlockId, no: BlockId) {
        self.finish(Exit::Branch(test, [Edge::to(yes), Edge::to(no)]));
    }

    fn emit(&mut self, op: Op) {
        self.code.push(Inst { result: None, op, line: self.line });
    }

    fn assign(&mut self, result: Value, op: Op) {
        self.code.push(Inst { result: Some(result), op, line: self.line });
    }

    fn define(&mut self, op: Op, class: Class) -> Value {
        let result = self.function.new_value(class);
        self.assign(result, op);
        result
    }

    fn compute(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        self.function.compute(&mut self.code, self.line, op, left, right)
    }

    /// Unlike `compute`, this is for any class, and keeps even `x + 0`.
    fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        self.define(Op::Binary(op, left, right), fold::binary_classes(op).1).into()
    }

    fn unary(&mut self, op: UnaryOp, operand: Operand) -> Operand {
        self.define(Op::Unary(op, operand), fold::unary_classes(op).1).into()
    }

    fn guard(&mut self, test: Test, fault: Fault) {
        if self.whole.checked && test.outcome() != Some(true) {
            self.emit(Op::Guard(test, fault));
        }
    }
}
