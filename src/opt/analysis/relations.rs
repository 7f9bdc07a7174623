//! Symbolic ranges: proves that one value is less than another, where their numeric ranges do not show it.
//!
//! ```text
//! j < i is tested above, and i counts up to n   =>   j + 1 < n
//! ```
//!
//! The facts are inequalities, from the tests that lead to a block and from the counters of the loops around it. A
//! proof is a short chain of them, as in the ABCD method of Bodík, Gupta and Sarkar.

use cranelift_entity::SecondaryMap;

use super::{Origins, Range, Ranges};
use crate::ir::{BinaryOp, BlockId, Edge, Exit, Function, Loop, Operand, Relation, Test};

/// How many blocks above a place are searched for facts, and how many facts are kept. Both keep a question quick.
const FURTHEST_SEARCH: usize = 64;
const MOST_FACTS: usize = 24;
const LONGEST_CHAIN: u32 = 3;

/// `low + gap <= high`, in whole numbers that do not wrap.
#[derive(Clone, Copy)]
struct Fact {
    low: Operand,
    gap: i64,
    high: Operand,
}

pub struct Relations<'a> {
    origins: &'a Origins<'a>,
    pub ranges: Ranges,
    /// What holds in each block, and in those that it dominates.
    facts: SecondaryMap<BlockId, Vec<Fact>>,
}

impl<'a> Relations<'a> {
    pub fn new(function: &Function, origins: &'a Origins<'a>) -> Relations<'a> {
        let loops = origins.loops;
        let ranges = Ranges::new(function, &loops.cfg, &loops.dominators);
        let mut relations = Relations { origins, ranges, facts: SecondaryMap::new() };
        for &block in &loops.cfg.order {
            relations.facts[block] = function.entry_test(&loops.cfg, block).map_or(Vec::new(), |t| relations.says(t));
        }
        // What holds in an outer loop may be needed for an inner one.
        for each in loops.inner_first().rev() {
            relations.learn_from_counters(function, each);
        }
        relations
    }

    fn learn_from_counters(&mut self, function: &Function, of: &Loop) {
        let mut tests = Vec::new();
        // A counter that never wraps stays on one side of where it started.
        for counter in self.origins.counters(function, of) {
            if let Operand::Int(step) = counter.step
                && !self.may_wrap(counter.next.into())
            {
                let relation = if step > 0 { Relation::Ge } else { Relation::Le };
                tests.push(Test::new(relation, counter.current.into(), counter.first));
            }
        }
        // A test that holds on the way in and on the way back holds in every round.
        if let Some(limit) = self.origins.limit(function, of)
            && self.holds_on_entry(function, of, Test::new(limit.relation, limit.counter.first, limit.bound))
        {
            tests.push(Test::new(limit.relation, limit.counter.current.into(), limit.bound));
        }
        self.facts[of.header] = tests.into_iter().flat_map(|test| self.says(test)).collect();
    }

    /// For the result of a sum. The range of one that may have wrapped is everything.
    pub fn may_wrap(&self, sum: Operand) -> bool {
        self.ranges.of(sum) == Range::FULL
    }

    /// The outcome of a test at the end of a block, if it can be proved.
    pub fn decide(&self, test: Test, block: BlockId) -> Option<bool> {
        self.decide_from(test, &self.known_in(block))
    }

    /// The same at the end of the block that an edge leads to, when control has come by that edge.
    pub fn decide_on_edge(&self, function: &Function, test: Test, (source, index): (BlockId, usize)) -> Option<bool> {
        let exit = &function.blocks[source].exit;
        let Edge { target, ref arguments } = exit.edges()[index];
        let block = &function.blocks[target];
        let is_made_there = |operand| block.insts.iter().any(|inst| inst.result.map(Operand::Value) == Some(operand));
        if is_made_there(test.left) || is_made_there(test.right) {
            return None;
        }
        let passed = |operand| block.substitute(operand, arguments);
        let test = Test { left: passed(test.left), right: passed(test.right), ..test };
        let mut known = self.known_in(source);
        if let Exit::Branch(own, _) = *exit {
            if own == test || own.mirrored() == test {
                return Some(index == 0);
            }
            known.extend(own.when(index == 0).into_iter().flat_map(|taken| self.says(taken)));
        }
        test.outcome().or_else(|| self.decide_from(test, &known))
    }

    /// Whether `low + gap <= high` in a block.
    pub fn are_apart(&self, low: Operand, gap: i64, high: Operand, block: BlockId) -> bool {
        self.follows(self.fact(low, gap, high), &self.known_in(block), LONGEST_CHAIN)
    }

    pub fn holds_on_entry(&self, function: &Function, of: &Loop, test: Test) -> bool {
        // Where paths join, each may have made its own test.
        let incoming = self.origins.loops.cfg.incoming(of.preheader);
        self.holds(test, &self.known_in(of.preheader))
            || incoming.len() > 1
                && incoming.iter().all(|&edge| self.decide_on_edge(function, test, edge) == Some(true))
    }

    fn decide_from(&self, test: Test, known: &[Fact]) -> Option<bool> {
        [true, false].into_iter().find(|&outcome| test.when(outcome).is_some_and(|test| self.holds(test, known)))
    }

    fn known_in(&self, block: BlockId) -> Vec<Fact> {
        let above = self.origins.loops.dominators.upwards_from(block).take(FURTHEST_SEARCH);
        above.flat_map(|each| self.facts[each].iter().copied()).take(MOST_FACTS).collect()
    }

    /// The facts that a test comes to, if it comes to any.
    fn says(&self, Test { op, left, right }: Test) -> Vec<Fact> {
        match op {
            BinaryOp::Compare(Relation::Lt) => vec![self.fact(left, 1, right)],
            BinaryOp::Compare(Relation::Le) => vec![self.fact(left, 0, right)],
            BinaryOp::Compare(Relation::Gt) => vec![self.fact(right, 1, left)],
            BinaryOp::Compare(Relation::Ge) => vec![self.fact(right, 0, left)],
            BinaryOp::Compare(Relation::Eq) => vec![self.fact(left, 0, right), self.fact(right, 0, left)],
            _ => Vec::new(),
        }
    }

    /// Moves the constants that were added to either side into the gap.
    fn fact(&self, low: Operand, gap: i64, high: Operand) -> Fact {
        let split = |operand| match (operand, self.origins.definition(operand)) {
            (Operand::Int(constant), _) => (Operand::Int(0), i64::from(constant)),
            (_, Some((BinaryOp::Add, base, Operand::Int(more)))) if !self.may_wrap(operand) => (base, more.into()),
            _ => (operand, 0),
        };
        let ((low, added_to_low), (high, added_to_high)) = (split(low), split(high));
        Fact { low, gap: gap + added_to_low - added_to_high, high }
    }

    fn holds(&self, test: Test, known: &[Fact]) -> bool {
        let signed = |relation, left, right| self.holds(Test::new(relation, left, right), known);
        let Test { op, left, right } = test;
        match op {
            BinaryOp::Compare(Relation::Ne) => signed(Relation::Lt, left, right) || signed(Relation::Gt, left, right),
            BinaryOp::Compare(_) => self.says(test).into_iter().all(|fact| self.follows(fact, known, LONGEST_CHAIN)),
            BinaryOp::CompareUnsigned(relation @ (Relation::Lt | Relation::Le)) => {
                signed(Relation::Ge, left, Operand::Int(0)) && signed(relation, left, right)
            }
            _ => false,
        }
    }

    fn follows(&self, Fact { low, gap, high }: Fact, known: &[Fact], steps: u32) -> bool {
        if low == high && gap <= 0 || self.ranges.of(low).high + gap <= self.ranges.of(high).low {
            return true;
        }
        if steps == 0 {
            return false;
        }
        // Go up from `low` by one fact, and prove the rest. Or else one fact leads down from `high` to a known range.
        known.iter().any(|fact| {
            fact.low == low && self.follows(Fact { low: fact.high, gap: gap - fact.gap, high }, known, steps - 1)
                || fact.high == high && self.follows(Fact { low, gap: gap - fact.gap, high: fact.low }, known, 0)
        })
    }
}
