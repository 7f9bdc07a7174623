//! Rewrites a function so that each instruction is one that the target can encode.
//!
//! A constant that does not fit its place is loaded into a value first: in front of the loop where that pays,
//! and otherwise once in its block. Arguments that have no register become stores to the stack.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{Target, Unit, multiply};
use crate::ir::{
    Address, BinaryOp, BlockId, Class, Exit, Function, Inst, LoopId, Loops, Op, Operand, Scalar, Slot, SlotId, Test,
    Value,
};
use crate::opt::Level;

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
    let level = unit.request.level;
    let loops = (level > Level::O0).then(|| {
        split_edges_with_arguments(function);
        Loops::normalised(function)
    });
    let homes = loops.as_ref().map(|loops| homes(function, loops, runs_once)).unwrap_or_default();
    let [outgoing, incoming] = [(); 2].map(|()| function.slots.push(Slot { bytes: 0, variable: None }));
    let (passing, (code, in_block, in_loops)) = (Passing { outgoing, incoming }, Default::default());
    let mut legaliser = Legaliser {
        target: unit.target,
        level,
        line: function.line,
        function,
        passing,
        code,
        in_block,
        in_loops,
        home: None,
    };
    legaliser.load_stack_parameters();
    // The deepest blocks first, since the room in front of a loop is limited.
    let mut blocks: Vec<BlockId> = legaliser.function.blocks.keys().collect();
    if let Some(loops) = &loops {
        blocks[1..].sort_by_key(|&block| std::cmp::Reverse(loops.depth(block)));
    }
    for block in blocks {
        legaliser.home = homes[block];
        legaliser.block(block);
    }
    for each in loops.iter().flat_map(|loops| loops.all.values()) {
        let preheader = &mut legaliser.function.blocks[each.preheader];
        let constants = legaliser.in_loops.remove(&each.id).unwrap_or_default().into_iter();
        preheader.insts.extend(constants.map(|(constant, value)| Inst {
            result: Some(value),
            op: Op::Copy(constant),
            line: preheader.exit_line,
        }));
    }
    passing
}

/// A constant argument is loaded at the end of its edge's source, which must then have no other edge.
fn split_edges_with_arguments(function: &mut Function) {
    for block in function.blocks.keys() {
        if let Exit::Branch(_, edges) = &function.blocks[block].exit {
            let has_constant =
                edges.each_ref().map(|edge| edge.arguments.iter().any(|argument| argument.value().is_none()));
            (0..2).filter(|&index| has_constant[index]).for_each(|index| _ = function.split_edge(block, index));
        }
    }
}

fn homes(function: &Function, loops: &Loops, runs_once: bool) -> SecondaryMap<BlockId, Option<(LoopId, usize)>> {
    let mut homes = SecondaryMap::new();
    for each in loops.inner_first() {
        // Across a call a constant needs a saved register, and saving that costs more than loading the constant.
        match (each.has_calls(function), each.height) {
            (false, 0..=2) => each.blocks.iter().for_each(|&block| homes[block] = Some((each.id, 10))),
            (true, _) if !runs_once => {}
            (has_calls, _) => each
                .blocks
                .iter()
                .for_each(|&block| _ = homes[block].get_or_insert((each.id, if has_calls { 2 } else { 6 }))),
        }
    }
    homes
}

impl<T: Target> Legaliser<'_, T> {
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
        let mut offsets = (0..).step_by(4);
        for ((parameter, &class), register) in
            parameters.into_iter().zip(&classes).zip(T::REGISTERS.assign(classes.iter().copied()))
        {
            match register {
                Some(_) => self.function.blocks[entry].parameters.push(parameter),
                None => self.push(
                    Some(parameter),
                    Op::Load(Address::in_slot(self.passing.incoming, offsets.next().unwrap_or(0), class)),
                ),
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
        let mut exit = std::mem::replace(&mut self.function.blocks[id].exit, Exit::Return(None));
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
        (block.insts, block.exit) = (std::mem::take(&mut self.code), exit);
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
                if let Operand::Float(bits) = *value {
                    (address.element, *value) = (Scalar::Int, Operand::Int(bits));
                }
                *value = self.placed(Position::Register, *value);
                self.address(address);
            }
            Op::Guard(test, _) => self.test(test),
            // A constant argument is loaded straight into its register.
            Op::Service(_, arguments) => {
                arguments.iter_mut().flatten().for_each(|argument| *argument = self.resolved(*argument))
            }
            Op::Call(call) => {
                let classes: Vec<Class> =
                    call.arguments.iter().map(|argument| self.function.class_of(argument.value)).collect();
                let (mut in_registers, mut bytes) = (Vec::with_capacity(classes.len()), 0);
                for ((mut argument, &class), register) in
                    call.arguments.iter().copied().zip(&classes).zip(T::REGISTERS.assign(classes.iter().copied()))
                {
                    if register.is_some() {
                        argument.value = self.resolved(argument.value);
                        in_registers.push(argument);
                    } else {
                        let mut store =
                            Op::Store(Address::in_slot(self.passing.outgoing, bytes, class), argument.value);
                        self.op(&mut store);
                        self.push(None, store);
                        bytes += 4;
                    }
                }
                let outgoing = &mut self.function.slots[self.passing.outgoing];
                (outgoing.bytes, call.arguments) = (outgoing.bytes.max(bytes as u32), in_registers.into());
                self.in_block.clear();
            }
        }
    }

    /// Replaces the address of a global with its anchor and offset.
    fn resolved(&mut self, operand: Operand) -> Operand {
        let Some((base, offset)) = self.target.anchors().of(operand) else { return operand };
        match self.binary(BinaryOp::Add, base, Operand::Int(offset)) {
            Op::Copy(constant) => constant,
            sum => self.define(sum, Class::Int).into(),
        }
    }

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
        const REMEMBERED: usize = 4;
        find(&self.in_block[self.in_block.len().saturating_sub(REMEMBERED)..]).unwrap_or_else(|| {
            let value = self.define(Op::Copy(operand), class);
            self.in_block.push((operand, value));
            value.into()
        })
    }

    fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Op {
        let (left, right) = (self.resolved(left), self.resolved(right));
        match (op, left, right, op.mirrored()) {
            (BinaryOp::Add, Operand::Int(left), Operand::Int(right), _) => {
                return Op::Copy(Operand::Int(left.wrapping_add(right)));
            }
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
        (test.left, test.right) =
            (self.placed(Position::Register, test.left), self.placed(Position::TestRight(test.op), test.right));
    }

    fn address(&mut self, address: &mut Address) {
        if let Some((base, offset)) = self.target.anchors().of(address.base) {
            (address.base, address.offset) = (base, address.offset.wrapping_add(offset));
        }
        if let Operand::Int(base) = address.base {
            let whole = base.wrapping_add(address.offset);
            address.offset = (whole as i16).into();
            address.base = Operand::Int(whole.wrapping_sub(address.offset));
        }
        address.base = self.placed(Position::Base, address.base);
    }
}
