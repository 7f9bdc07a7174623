//! Value-range analysis: the least and the greatest value that each integer can have at each place.
//!
//! One walk down the dominator tree computes ranges from operands, narrowed by the tests that led there. What
//! comes back around a loop is taken from the walk before, and is widened until it stops growing.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Range;
use crate::ir::{BlockId, Cfg, Dominators, Edge, Element, Exit, Function, Inst, Op, Operand, Service, Test, Value};

/// If the ranges still grow after this many walks, what comes around a loop is taken to be anything.
const MOST_WALKS: usize = 8;

/// A range for each block parameter. Few of a function's values are parameters, so a hash table is quicker to set up.
#[derive(Default)]
struct Parameters(FxHashMap<Value, Range>);

pub struct Ranges {
    /// For each block, the ranges of the two operands of each instruction and then of the exit.
    operands: SecondaryMap<BlockId, Vec<[Range; 2]>>,
    values: SecondaryMap<Value, Range>,
}

struct Walk<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    ranges: Ranges,
    /// What was known of a value before a test narrowed it, and the block whose subtree the test holds for.
    narrowed: Vec<(BlockId, Value, Range)>,
    /// For each block parameter: what forward edges bring in this walk, and what backward edges do.
    forward: Parameters,
    backward: Parameters,
    /// What the tests on backward edges allow at most. Widening stops there.
    ceiling: Parameters,
}

fn loadable(element: Element) -> Range {
    match element {
        Element::Byte => Range { low: 0, high: u8::MAX.into() },
        Element::SignedByte => Range { low: i8::MIN.into(), high: i8::MAX.into() },
        Element::Half => Range { low: 0, high: u16::MAX.into() },
        Element::SignedHalf => Range { low: i16::MIN.into(), high: i16::MAX.into() },
        _ => Range::FULL,
    }
}

impl Parameters {
    fn get(&self, parameter: Value) -> Range {
        self.0.get(&parameter).copied().unwrap_or(Range::EMPTY)
    }

    fn add(&mut self, parameter: Value, range: Range) {
        self.0.insert(parameter, self.get(parameter).join(range));
    }
}

impl Ranges {
    pub fn new(function: &Function, cfg: &Cfg, dominators: &Dominators) -> Ranges {
        let walk_with = |assumed: &Parameters| Walk::run(function, cfg, dominators, assumed);
        let mut assumed = Parameters::default();
        for _ in 0..MOST_WALKS {
            let walk = walk_with(&assumed);
            if walk.backward.0.is_empty() {
                return walk.ranges;
            }
            if !walk.widen(&mut assumed) {
                // Narrowing: what came back is sound, and may be less than what widening assumed.
                return walk_with(&walk.backward).ranges;
            }
        }
        let all = function.blocks.values().flat_map(|block| &block.parameters);
        let coarse = walk_with(&Parameters(all.map(|&parameter| (parameter, Range::FULL)).collect()));
        walk_with(&coarse.backward).ranges
    }

    /// The operands of instruction `index` of a block. One past the last instruction is its exit.
    pub fn at(&self, block: BlockId, index: usize) -> [Range; 2] {
        self.operands[block][index]
    }

    /// What holds wherever the operand is used.
    pub fn of(&self, operand: Operand) -> Range {
        match operand {
            Operand::Value(value) => self.values[value],
            Operand::Int(value) => Range { low: value.into(), high: value.into() },
            _ => Range::FULL,
        }
    }
}

impl<'a> Walk<'a> {
    /// `assumed` is what is taken to come around the loops.
    fn run(function: &'a Function, cfg: &'a Cfg, dominators: &Dominators, assumed: &Parameters) -> Walk<'a> {
        let mut values = SecondaryMap::with_default(Range::FULL);
        values.resize(function.values.len());
        let mut walk = Walk {
            function,
            cfg,
            ranges: Ranges { operands: SecondaryMap::with_capacity(function.blocks.len()), values },
            narrowed: Vec::new(),
            forward: Parameters::default(),
            backward: Parameters::default(),
            ceiling: Parameters::default(),
        };
        for &block in &dominators.preorder {
            walk.forget(|scope| !dominators.dominates(scope, block));
            walk.block(block, assumed);
        }
        walk.forget(|_| true);
        walk
    }

    /// Where more came back than was assumed, that end of the range jumps to its ceiling. Returns whether any did.
    fn widen(&self, assumed: &mut Parameters) -> bool {
        let mut grew = false;
        for (&value, &seen) in &self.backward.0 {
            let old = assumed.get(value).join(self.forward.get(value));
            if old.join(seen) == old {
                continue;
            }
            let low = if seen.low < old.low { self.ceiling.get(value).low } else { old.low };
            let high = if seen.high > old.high { self.ceiling.get(value).high } else { old.high };
            assumed.0.insert(value, Range { low, high }.join(seen));
            grew = true;
        }
        grew
    }

    fn forget(&mut self, is_over: impl Fn(BlockId) -> bool) {
        while let Some((_, value, before)) = self.narrowed.pop_if(|(scope, ..)| is_over(*scope)) {
            self.ranges.values[value] = before;
        }
    }

    /// Narrows both operands of a test that holds from here on, in `scope` and the blocks that it dominates.
    fn assume(&mut self, test: Test, scope: BlockId) {
        for Test { op, left, right } in [test, test.mirrored()] {
            if let Operand::Value(value) = left {
                let before = self.ranges.values[value];
                self.narrowed.push((scope, value, before));
                self.ranges.values[value] = before.satisfying(op, self.ranges.of(right));
            }
        }
    }

    fn block(&mut self, id: BlockId, assumed: &Parameters) {
        let block = &self.function.blocks[id];
        if id != self.function.entry() {
            for &parameter in &block.parameters {
                self.ranges.values[parameter] = self.forward.get(parameter).join(assumed.get(parameter));
            }
        }
        if let Some(test) = self.function.entry_test(self.cfg, id) {
            self.assume(test, id);
        }

        let mut operands = Vec::with_capacity(block.insts.len() + 1);
        for inst in &block.insts {
            operands.push(self.inst(inst, id));
        }
        match &block.exit {
            Exit::Branch(test, [yes, no]) => {
                operands.push([self.ranges.of(test.left), self.ranges.of(test.right)]);
                self.edge(id, yes, test.when(true));
                self.edge(id, no, test.when(false));
            }
            Exit::Jump(edge) => self.edge(id, edge, None),
            Exit::Return(_) => {}
        }
        operands.resize(block.insts.len() + 1, [Range::FULL; 2]);
        self.ranges.operands[id] = operands;
    }

    /// Returns the ranges of its operands.
    fn inst(&mut self, inst: &Inst, block: BlockId) -> [Range; 2] {
        let operands = match inst.op {
            Op::Binary(_, left, right) | Op::Guard(Test { left, right, .. }, _) => {
                [self.ranges.of(left), self.ranges.of(right)]
            }
            _ => [Range::FULL; 2],
        };
        if let Op::Guard(test, _) = inst.op {
            self.assume(test, block);
        }
        if let Some(result) = inst.result {
            self.ranges.values[result] = match inst.op {
                Op::Copy(source) => self.ranges.of(source),
                Op::Binary(op, ..) => Range::apply(op, operands[0], operands[1]),
                Op::Load(address) => loadable(address.element),
                Op::Service(Service::ReadChar | Service::PeekChar, _) => Range { low: -1, high: 255 },
                _ => Range::FULL,
            };
        }
        operands
    }

    /// `holds` is the test that is known to hold on the edge.
    fn edge(&mut self, source: BlockId, edge: &Edge, holds: Option<Test>) {
        for (&argument, &parameter) in edge.arguments.iter().zip(&self.function.blocks[edge.target].parameters) {
            let allowed = |range: Range| match holds {
                Some(test) if test.left == argument => range.satisfying(test.op, self.ranges.of(test.right)),
                Some(test) if test.right == argument => range.satisfying(test.mirrored().op, self.ranges.of(test.left)),
                _ => range,
            };
            let brought = allowed(self.ranges.of(argument));
            if self.cfg.is_backward(source, edge.target) {
                let most = allowed(Range::FULL);
                self.backward.add(parameter, brought);
                self.ceiling.add(parameter, most);
            } else {
                self.forward.add(parameter, brought);
            }
        }
    }
}
