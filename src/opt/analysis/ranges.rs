//! The least and the greatest value that each integer can have at each place.
//!
//! One walk down the dominator tree computes ranges from operands, narrowed by the tests that led there. What
//! comes back around a loop is taken from the walk before, and is widened until it stops growing.

use cranelift_entity::SecondaryMap;

use crate::ir::{
    BinaryOp, BlockId, Cfg, Dominators, Exit, Function, Op, Operand, Relation, Scalar, Service, Test, Value,
};

const MIN: i64 = i32::MIN as i64;
const MAX: i64 = i32::MAX as i64;

/// Empty if `low > high`, which means that the place cannot be reached.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const FULL: Range = Range { low: MIN, high: MAX };
    const EMPTY: Range = Range { low: MAX, high: MIN };

    /// What may have wrapped could be anything.
    fn new(low: i64, high: i64) -> Range {
        if low < MIN || high > MAX { Range::FULL } else { Range { low, high } }
    }

    fn spanning(corners: [i64; 4]) -> Range {
        Range::new(corners.into_iter().fold(i64::MAX, i64::min), corners.into_iter().fold(i64::MIN, i64::max))
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn contains(self, value: i32) -> bool {
        (self.low..=self.high).contains(&value.into())
    }

    fn join(self, other: Range) -> Range {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Range { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    /// The part of this range that can stand on the left of `op other`.
    fn satisfying(self, op: BinaryOp, other: Range) -> Range {
        let (low, high) = match op {
            _ if other.is_empty() => return Range::EMPTY,
            BinaryOp::Compare(Relation::Eq) => (other.low, other.high),
            BinaryOp::Compare(Relation::Ne) if other.low == other.high => {
                (self.low + i64::from(self.low == other.low), self.high - i64::from(self.high == other.low))
            }
            BinaryOp::Compare(Relation::Lt) => (MIN, other.high - 1),
            BinaryOp::Compare(Relation::Le) => (MIN, other.high),
            BinaryOp::Compare(Relation::Gt) => (other.low + 1, MAX),
            BinaryOp::Compare(Relation::Ge) => (other.low, MAX),
            BinaryOp::CompareUnsigned(Relation::Lt) if other.low >= 0 => (0, other.high - 1),
            BinaryOp::CompareUnsigned(relation) if self.low >= 0 && other.low >= 0 => {
                return self.satisfying(BinaryOp::Compare(relation), other);
            }
            _ => return self,
        };
        Range { low: self.low.max(low), high: self.high.min(high) }
    }

    /// The outcome of a comparison, if the ranges decide it.
    pub fn decide(op: BinaryOp, [left, right]: [Range; 2]) -> Option<bool> {
        let negated = op.negated().filter(|_| !left.is_empty() && !right.is_empty())?;
        if left.satisfying(op, right).is_empty() {
            Some(false)
        } else {
            left.satisfying(negated, right).is_empty().then_some(true)
        }
    }

    fn apply(op: BinaryOp, left: Range, right: Range) -> Range {
        use BinaryOp::*;
        let corners = |apply: fn(i64, i64) -> i64| {
            Range::spanning([
                apply(left.low, right.low),
                apply(left.low, right.high),
                apply(left.high, right.low),
                apply(left.high, right.high),
            ])
        };
        let is_shift_count = right.low >= 0 && right.high < 32;
        match op {
            _ if left.is_empty() || right.is_empty() => Range::EMPTY,
            Add => Range::new(left.low + right.low, left.high + right.high),
            Sub => Range::new(left.low - right.high, left.high - right.low),
            Mul => corners(|a, b| a * b),
            MulHigh => corners(|a, b| (a * b) >> 32),
            Div if !right.contains(0) => corners(|a, b| a / b),
            // A program that divides by zero without a guard may get any value, so it may as well get one of these.
            Div if left.low >= 0 && right.low >= 0 => Range { low: 0, high: left.high },
            Rem => {
                let largest = (right.low.abs().max(right.high.abs()) - 1).max(0);
                Range { low: left.low.clamp(-largest, 0), high: left.high.clamp(0, largest) }
            }
            And if left.low >= 0 || right.low >= 0 => Range {
                low: 0,
                high: [left, right].iter().filter(|range| range.low >= 0).fold(MAX, |high, range| high.min(range.high)),
            },
            Or | Xor if left.low >= 0 && right.low >= 0 => {
                Range { low: 0, high: (left.high.max(right.high) as u64 + 1).next_power_of_two() as i64 - 1 }
            }
            Shr if is_shift_count => corners(|a, b| a >> b),
            ShrUnsigned if is_shift_count && left.low >= 0 => corners(|a, b| a >> b),
            ShrUnsigned if is_shift_count && right.low > 0 => Range { low: 0, high: i64::from(u32::MAX) >> right.low },
            _ if op.is_comparison() => Range { low: 0, high: 1 },
            _ => Range::FULL,
        }
    }
}

pub struct Ranges {
    /// For each block, the ranges of the two operands of each instruction and then of the exit.
    operands: SecondaryMap<BlockId, Vec<[Range; 2]>>,
    values: SecondaryMap<Value, Range>,
}

struct Walk<'a> {
    function: &'a Function,
    ranges: Ranges,
    /// What was known of a value before a test narrowed it, and the block whose subtree the test holds for.
    narrowed: Vec<(BlockId, Value, Range)>,
    /// For each block parameter: what forward edges bring in this walk, and what backward edges do.
    forward: SecondaryMap<Value, Range>,
    backward: SecondaryMap<Value, Range>,
    /// What the tests on backward edges allow at most. Widening stops there.
    ceiling: SecondaryMap<Value, Range>,
}

impl Ranges {
    pub fn new(function: &Function, cfg: &Cfg, dominators: &Dominators) -> Ranges {
        const MOST_WALKS: usize = 8;
        let empty = || SecondaryMap::with_default(Range::EMPTY);
        let run = |assumed: &SecondaryMap<Value, Range>| {
            let ranges = Ranges { operands: SecondaryMap::new(), values: SecondaryMap::with_default(Range::FULL) };
            let mut walk =
                Walk { function, ranges, narrowed: Vec::new(), forward: empty(), backward: empty(), ceiling: empty() };
            dominators.preorder.iter().for_each(|&block| walk.block(block, cfg, dominators, assumed));
            walk.forget(|_| true);
            walk
        };
        let mut assumed = empty();
        for _ in 0..MOST_WALKS {
            let (walk, mut grew) = (run(&assumed), false);
            for (value, &seen) in walk.backward.iter() {
                let (old, ceiling) = (assumed[value].join(walk.forward[value]), walk.ceiling[value]);
                let widened = Range {
                    low: if seen.low < old.low { ceiling.low } else { old.low },
                    high: if seen.high > old.high { ceiling.high } else { old.high },
                };
                if old.join(seen) != old {
                    (assumed[value], grew) = (widened.join(seen), true);
                }
            }
            if !grew {
                // What came back is sound, and may be narrower than what widening assumed.
                return if walk.backward.is_empty() { walk.ranges } else { run(&walk.backward).ranges };
            }
        }
        run(&run(&SecondaryMap::with_default(Range::FULL)).backward).ranges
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

impl Walk<'_> {
    fn forget(&mut self, is_over: impl Fn(BlockId) -> bool) {
        while let Some((_, value, before)) = self.narrowed.pop_if(|(scope, ..)| is_over(*scope)) {
            self.ranges.values[value] = before;
        }
    }

    fn assume(&mut self, test: Test, scope: BlockId) {
        for Test { op, left, right } in [test, test.mirrored()] {
            if let Operand::Value(value) = left {
                let before = self.ranges.values[value];
                self.narrowed.push((scope, value, before));
                self.ranges.values[value] = before.satisfying(op, self.ranges.of(right));
            }
        }
    }

    fn block(&mut self, id: BlockId, cfg: &Cfg, dominators: &Dominators, assumed: &SecondaryMap<Value, Range>) {
        let block = &self.function.blocks[id];
        self.forget(|scope| !dominators.dominates(scope, id));
        for &parameter in block.parameters.iter().filter(|_| id != self.function.entry()) {
            self.ranges.values[parameter] = self.forward[parameter].join(assumed[parameter]);
        }
        self.function.entry_test(cfg, id).into_iter().for_each(|test| self.assume(test, id));

        let mut operands = Vec::with_capacity(block.insts.len() + 1);
        for inst in &block.insts {
            let pair = match inst.op {
                Op::Binary(_, left, right) | Op::Guard(Test { left, right, .. }, _) => {
                    [self.ranges.of(left), self.ranges.of(right)]
                }
                _ => [Range::FULL; 2],
            };
            operands.push(pair);
            let range = match inst.op {
                Op::Copy(source) => self.ranges.of(source),
                Op::Binary(op, ..) => Range::apply(op, pair[0], pair[1]),
                Op::Load(address) if address.element == Scalar::Byte => Range { low: 0, high: 255 },
                Op::Service(Service::ReadChar | Service::PeekChar, _) => Range { low: -1, high: 255 },
                Op::Guard(test, _) => {
                    self.assume(test, id);
                    continue;
                }
                _ => Range::FULL,
            };
            inst.result.into_iter().for_each(|result| self.ranges.values[result] = range);
        }
        let test = if let Exit::Branch(test, _) = block.exit { Some(test) } else { None };
        operands.push(test.map_or([Range::FULL; 2], |test| [self.ranges.of(test.left), self.ranges.of(test.right)]));
        self.ranges.operands[id] = operands;

        for (index, edge) in block.exit.edges().iter().enumerate() {
            let holds = test.and_then(|test| test.when(index == 0));
            for (&argument, &parameter) in edge.arguments.iter().zip(&self.function.blocks[edge.target].parameters) {
                let about_it =
                    holds.into_iter().flat_map(|test| [test, test.mirrored()]).find(|test| test.left == argument);
                let allowed =
                    |range: Range| about_it.map_or(range, |test| range.satisfying(test.op, self.ranges.of(test.right)));
                if cfg.is_backward(id, edge.target) {
                    self.backward[parameter] = self.backward[parameter].join(allowed(self.ranges.of(argument)));
                    self.ceiling[parameter] = self.ceiling[parameter].join(allowed(Range::FULL));
                } else {
                    self.forward[parameter] = self.forward[parameter].join(allowed(self.ranges.of(argument)));
                }
            }
        }
    }
}
