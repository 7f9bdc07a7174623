//! Sparse conditional constant propagation, after Wegman and Zadeck.
//!
//! ```text
//! x := 1;  while c do if x # 1 then x := 2;  write(x)   =>   while c do ;  write(1)
//! ```
//!
//! It assumes that a block is unreachable and a value constant until shown otherwise, and so finds constants
//! that are carried around loops. A value changes its state at most twice, so the cost is linear.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Exit, Function, Inst, Op, Operand, Test, Value, fold};

/// The lattice: a value only ever moves down this list.
#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Unseen,
    Constant(Operand),
    Varying,
}

/// An instruction by its index in its block. One past the last is the exit.
type Site = (BlockId, usize);

struct Solver<'a> {
    function: &'a Function,
    states: SecondaryMap<Value, State>,
    users: SecondaryMap<Value, smallvec::SmallVec<[Site; 2]>>,
    is_reached: SecondaryMap<BlockId, bool>,
    pending: Vec<Site>,
}

pub fn run(function: &mut Function) {
    let mut solver = Solver {
        function,
        states: SecondaryMap::with_capacity(function.values.len()),
        users: SecondaryMap::with_capacity(function.values.len()),
        is_reached: SecondaryMap::new(),
        pending: Vec::new(),
    };
    solver.solve();
    let states = solver.states;
    for block in function.blocks.values_mut() {
        block.for_each_operand_mut(|operand| {
            if let Some(State::Constant(constant)) = operand.value().map(|value| states[value]) {
                *operand = constant;
            }
        });
        if let Exit::Branch(test, _) = block.exit
            && let Some(outcome) = test.outcome()
        {
            block.exit.settle(outcome);
        }
    }
    function.remove_unreachable_blocks();
}

impl Solver<'_> {
    fn solve(&mut self) {
        for (id, block) in self.function.blocks.iter() {
            for (index, inst) in block.insts.iter().enumerate() {
                inst.op.for_each_value(|value| self.users[value].push((id, index)));
            }
            block.exit.for_each_value(|value| self.users[value].push((id, block.insts.len())));
        }
        for &parameter in self.function.parameters() {
            self.states[parameter] = State::Varying;
        }
        self.reach(self.function.entry());
        while let Some((id, index)) = self.pending.pop() {
            let block = &self.function.blocks[id];
            match block.insts.get(index) {
                Some(&Inst { result: Some(result), ref op, .. }) => self.merge(result, self.evaluate(op)),
                Some(_) => {}
                None => self.follow(&block.exit),
            }
        }
    }

    fn reach(&mut self, block: BlockId) {
        if !self.is_reached[block] {
            self.is_reached[block] = true;
            self.pending.extend((0..=self.function.blocks[block].insts.len()).rev().map(|index| (block, index)));
        }
    }

    fn state(&self, operand: Operand) -> State {
        operand.value().map_or(State::Constant(operand), |value| self.states[value])
    }

    fn merge(&mut self, value: Value, incoming: State) {
        let merged = match self.states[value] {
            State::Unseen => incoming,
            old if incoming == old || incoming == State::Unseen => old,
            _ => State::Varying,
        };
        if self.states[value] != merged {
            self.states[value] = merged;
            self.pending.extend(self.users[value].iter().filter(|(block, _)| self.is_reached[*block]));
        }
    }

    /// The state of what `fold` makes of two operands.
    fn folded(&self, left: Operand, right: Operand, fold: impl Fn(Operand, Operand) -> Option<Operand>) -> State {
        match (self.state(left), self.state(right)) {
            (State::Constant(left), State::Constant(right)) => {
                fold(left, right).map_or(State::Varying, State::Constant)
            }
            (State::Unseen, _) | (_, State::Unseen) => State::Unseen,
            _ => State::Varying,
        }
    }

    fn evaluate(&self, op: &Op) -> State {
        match *op {
            Op::Copy(source) => self.state(source),
            Op::Unary(op, operand) => self.folded(operand, operand, |only, _| fold::unary(op, only)),
            Op::Binary(op, left, right) => self.folded(left, right, |left, right| fold::binary(op, left, right)),
            _ => State::Varying,
        }
    }

    /// Takes the edges that can be taken, as far as is known yet.
    fn follow(&mut self, exit: &Exit) {
        let edges = match *exit {
            Exit::Branch(Test { op, left, right }, ref edges) => match self.evaluate(&Op::Binary(op, left, right)) {
                State::Unseen => &[],
                State::Constant(Operand::Int(0)) => &edges[1..],
                State::Constant(_) => &edges[..1],
                State::Varying => edges,
            },
            _ => exit.edges(),
        };
        for edge in edges {
            self.reach(edge.target);
            for (&parameter, &argument) in self.function.blocks[edge.target].parameters.iter().zip(&edge.arguments) {
                self.merge(parameter, self.state(argument));
            }
        }
    }
}
