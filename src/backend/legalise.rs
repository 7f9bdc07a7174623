//! Legalisation: rewrites a function so that each instruction is one that the target can encode.
//!
//! A constant that does not fit its place is loaded into a value first: in front of the loop where that pays,
//! and otherwise once in its block. Arguments that have no register become stores to the stack.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{Request, Target, Unit, multiply};
use crate::ir::{
    Address, BinaryOp, BlockId, Call, Callee, Class, Element, Exit, Function, Inst, LoopId, Loops, Op, Operand, Slot,
    SlotId, Test, Value,
};
use crate::opt::Level;
use crate::target::{Description, Share};

/// The registers for constants in front of a loop with few levels inside it, and in front of any other.
const IN_INNER_LOOP: Share = Share { of_all: 42, of_saved: 25 };
const IN_OUTER_LOOP: Share = Share { of_all: 25, of_saved: 25 };
/// Constants move out of this many levels at most, so that they do not hold registers where they are not used.
const FEW_LEVELS: u32 = 2;
/// A block reuses only its last few constants, for the same reason.
const REMEMBERED: usize = 4;

/// Where an operand stands.
#[derive(Clone, Copy)]
pub enum Position {
    /// Where only a register can.
    Register,
    /// On the right of this operator, which gives a value or decides a branch.
    Right(BinaryOp),
    TestRight(BinaryOp),
    Base,
}

/// The slots that stand for the arguments on the stack: those for callees, and the function's own.
#[derive(Clone, Copy)]
pub struct Passing {
    pub outgoing: SlotId,
    pub incoming: SlotId,
}

struct Legaliser<'a, T> {
    target: &'a T,
    description: &'a Description,
    level: Level,
    function: &'a mut Function,
    passing: Passing,
    code: Vec<Inst>,
    line: u32,
    /// The constants that are in values: since the last call in this block, and in front of each loop.
    in_block: Vec<(Operand, Value)>,
    in_loops: FxHashMap<LoopId, Vec<(Operand, Value)>>,
    /// The loop in front of which this block's constants go, and how many it may hold.
    home: Option<(LoopId, usize)>,
}

pub fn run<T: Target>(function: &mut Function, unit: &Unit<T>, runs_once: bool) -> Passing {
    let Request { level, target: description, .. } = unit.request;
    let mut loops = None;
    if level > Level::O0 {
        split_edges_with_constants(function);
        loops = Some(Loops::normalised(function));
    }
    let [outgoing, incoming] = [(); 2].map(|()| function.slots.push(Slot { bytes: 0, alignment: 4, variable: None }));
    let mut legaliser = Legaliser {
        target: unit.target,
        description,
        level,
        line: function.line,
        function,
        passing: Passing { outgoing, incoming },
        code: Vec::new(),
        in_block: Vec::new(),
        in_loops: FxHashMap::default(),
        home: None,
    };
    legaliser.load_stack_parameters();
    match loops {
        Some(loops) => legaliser.blocks_by_depth(&loops, runs_once),
        None => {
            for block in legaliser.function.blocks.keys() {
                legaliser.block(block);
            }
        }
    }
    legaliser.passing
}

/// The place of the next argument in one of the two slots. `bytes` is how much of that is taken.
fn next_on_stack(slot: SlotId, bytes: &mut u32, class: Class) -> Address {
    let size = Element::of_class(class).bytes();
    let offset = bytes.next_multiple_of(size);
    *bytes = offset + size;
    Address::in_slot(slot, offset as i32, class)
}

/// A constant argument is loaded at the end of its edge's source, which must then have no other edge.
fn split_edges_with_constants(function: &mut Function) {
    for block in function.blocks.keys() {
        let Exit::Branch(_, edges) = function.blocks[block].exit.clone() else { continue };
        for (index, edge) in edges.iter().enumerate() {
            if edge.arguments.iter().any(|argument| argument.value().is_none()) {
                function.split_edge(block, index);
            }
        }
    }
}

/// For each block, the loop in front of which its constants go, and how many that may hold.
fn homes(
    function: &Function,
    loops: &Loops,
    target: &Description,
    runs_once: bool,
) -> SecondaryMap<BlockId, Option<(LoopId, usize)>> {
    let mut homes = SecondaryMap::<BlockId, Option<(LoopId, usize)>>::new();
    for each in loops.inner_first() {
        let has_calls = each.has_calls(function);
        // Across a call a constant needs a saved register, and saving that costs more than loading the constant.
        if has_calls && !runs_once {
            continue;
        }
        let takes_over = !has_calls && each.height <= FEW_LEVELS;
        let room = target.registers_for(if takes_over { IN_INNER_LOOP } else { IN_OUTER_LOOP }, has_calls);
        for &block in &each.blocks {
            if takes_over || homes[block].is_none() {
                homes[block] = Some((each.id, room));
            }
        }
    }
    homes
}

impl<T: Target> Legaliser<'_, T> {
    /// The deepest blocks go first, since the room in front of a loop is limited.
    fn blocks_by_depth(&mut self, loops: &Loops, runs_once: bool) {
        let homes = homes(self.function, loops, self.description, runs_once);
        let mut blocks: Vec<BlockId> = self.function.blocks.keys().collect();
        // The entry stays first: the loads of its parameters are waiting to go into it.
        blocks[1..].sort_by_key(|&block| std::cmp::Reverse(loops.depth(block)));
        for block in blocks {
            self.home = homes[block];
            self.block(block);
        }
        for each in loops.all.values() {
            let preheader = &mut self.function.blocks[each.preheader];
            for (constant, value) in self.in_loops.remove(&each.id).unwrap_or_default() {
                preheader.insts.push(Inst::copy(value, constant, preheader.exit_line));
            }
        }
    }

    fn push(&mut self, result: Option<Value>, op: Op) {
        self.code.push(Inst { result, op, line: self.line });
    }

    fn define(&mut self, op: Op, class: Class) -> Value {
        let result = self.function.new_value(class);
        self.push(Some(result), op);
        result
    }

    fn load_stack_parameters(&mut self) {
        let entry = self.function.entry();
        let parameters = std::mem::take(&mut self.function.blocks[entry].parameters);
        let classes: Vec<Class> = parameters.iter().map(|&parameter| self.function.values[parameter].class).collect();
        let mut stack_bytes = 0;
        for (index, register) in self.description.registers.assign(classes.iter().copied()).enumerate() {
            if register.is_some() {
                self.function.blocks[entry].parameters.push(parameters[index]);
            } else {
                let place = next_on_stack(self.passing.incoming, &mut stack_bytes, classes[index]);
                self.push(Some(parameters[index]), Op::Load(place));
            }
        }
    }

    fn block(&mut self, id: BlockId) {
        self.in_block.clear();
        let insts = std::mem::take(&mut self.function.blocks[id].insts);
        self.code.reserve(insts.len() + insts.len() / 2);
        for Inst { result, mut op, line } in insts {
            self.line = line;
            self.op(&mut op);
            self.push(result, op);
        }
        let mut exit = self.function.blocks[id].exit.take();
        self.line = self.function.blocks[id].exit_line;
        match &mut exit {
            Exit::Branch(test, _) => self.test(test),
            Exit::Return(Some(value)) => *value = self.resolved(*value),
            Exit::Return(None) | Exit::Jump(_) => {}
        }
        // Each parameter will want a register of its own, so these loads are not shared.
        for argument in exit
            .edges_mut()
            .iter_mut()
            .flat_map(|edge| &mut edge.arguments)
            .filter(|argument| argument.value().is_none())
        {
            let mut load = Op::Copy(*argument);
            self.op(&mut load);
            *argument = self.define(load, self.function.class_of(*argument)).into();
        }
        let block = &mut self.function.blocks[id];
        block.insts = std::mem::take(&mut self.code);
        block.exit = exit;
    }

    fn op(&mut self, op: &mut Op) {
        match op {
            Op::Copy(source) => {
                if let Some((base, offset)) = self.target.anchors().of(*source) {
                    *op = self.binary(BinaryOp::Add, base, Operand::Int(offset));
                }
            }
            Op::Unary(_, operand) => *operand = self.placed(Position::Register, *operand),
            &mut Op::Binary(operator, left, right) => *op = self.binary(operator, left, right),
            Op::Load(address) => self.address(address),
            Op::Store(address, value) => {
                // A float constant is stored as its bits, which saves a move to the other registers.
                if let Operand::Float(bits) = *value {
                    address.element = Element::Word;
                    *value = Operand::Int(bits);
                }
                *value = self.placed(Position::Register, *value);
                self.address(address);
            }
            Op::Guard(test, _) => self.test(test),
            // A constant argument is loaded straight into its register.
            Op::Service(_, arguments) => {
                for argument in arguments.iter_mut().flatten() {
                    *argument = self.resolved(*argument);
                }
            }
            Op::Call(call) => self.call(call),
        }
    }

    fn call(&mut self, call: &mut Call) {
        let classes: Vec<Class> =
            call.arguments.iter().map(|argument| self.function.class_of(argument.value)).collect();
        let mut in_registers = Vec::with_capacity(classes.len());
        let mut stack_bytes = 0;
        for (index, register) in self.description.registers.assign(classes.iter().copied()).enumerate() {
            let mut argument = call.arguments[index];
            if register.is_some() {
                argument.value = self.resolved(argument.value);
                in_registers.push(argument);
            } else {
                let place = next_on_stack(self.passing.outgoing, &mut stack_bytes, classes[index]);
                let mut store = Op::Store(place, argument.value);
                self.op(&mut store);
                self.push(None, store);
            }
        }
        call.arguments = in_registers.into();
        if let Callee::Indirect(address) = &mut call.callee {
            *address = self.resolved(*address);
        }
        let outgoing = &mut self.function.slots[self.passing.outgoing];
        outgoing.bytes = outgoing.bytes.max(stack_bytes);
        self.in_block.clear();
    }

    /// Replaces the address of a global with its anchor and offset.
    fn resolved(&mut self, operand: Operand) -> Operand {
        let Some((base, offset)) = self.target.anchors().of(operand) else { return operand };
        match self.binary(BinaryOp::Add, base, Operand::Int(offset)) {
            Op::Copy(constant) => constant,
            sum => self.define(sum, Class::Int).into(),
        }
    }

    /// An operand that can stand in this position: the same one, or a value that holds it.
    fn placed(&mut self, position: Position, operand: Operand) -> Operand {
        let operand = self.resolved(operand);
        if operand.value().is_some() || self.target.encodes(position, operand) {
            return operand;
        }
        let class = self.function.class_of(operand);
        let find = |known: &[(Operand, Value)]| {
            known.iter().find(|(constant, _)| *constant == operand).map(|&(_, value)| value.into())
        };
        if let Some((home, room)) = self.home {
            let known = self.in_loops.entry(home).or_default();
            if find(known).is_none() && known.len() < room {
                known.push((operand, self.function.new_value(class)));
            }
            if let Some(value) = find(known) {
                return value;
            }
        }
        if let Some(value) = find(&self.in_block[self.in_block.len().saturating_sub(REMEMBERED)..]) {
            return value;
        }
        let value = self.define(Op::Copy(operand), class);
        self.in_block.push((operand, value));
        value.into()
    }

    fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Op {
        let (left, right) = (self.resolved(left), self.resolved(right));
        match (op, left, right, op.mirrored()) {
            (BinaryOp::Add, Operand::Int(left), Operand::Int(right), _) => {
                return Op::Copy(Operand::Int(left.wrapping_add(right)));
            }
            // An instruction can hold a constant only on its right.
            (_, Operand::Int(_), Operand::Value(_), Some(mirrored)) => return self.binary(mirrored, right, left),
            (BinaryOp::Sub, _, Operand::Int(right), _) => {
                return self.binary(BinaryOp::Add, left, Operand::Int(right.wrapping_neg()));
            }
            (BinaryOp::Mul, Operand::Value(_), Operand::Int(factor), _) => {
                let only_powers = self.level < Level::O2;
                let emit = |op, left, right| self.define(Op::Binary(op, left, right), Class::Int).into();
                if let Some((op, left, right)) = multiply::by_shifts(left, factor, only_powers, emit) {
                    return self.binary(op, left, right);
                }
            }
            _ => {}
        }
        Op::Binary(op, self.placed(Position::Register, left), self.placed(Position::Right(op), right))
    }

    fn test(&mut self, test: &mut Test) {
        if test.left.value().is_none() {
            *test = test.mirrored();
        }
        test.left = self.placed(Position::Register, test.left);
        test.right = self.placed(Position::TestRight(test.op), test.right);
    }

    fn address(&mut self, address: &mut Address) {
        if let Some((base, offset)) = self.target.anchors().of(address.base) {
            address.base = base;
            address.offset = address.offset.wrapping_add(offset);
        }
        if let Operand::Int(base) = address.base {
            let whole = base.wrapping_add(address.offset);
            address.offset = self.description.low_part(whole);
            address.base = Operand::Int(whole.wrapping_sub(address.offset));
        }
        address.base = self.placed(Position::Base, address.base);
    }
}
