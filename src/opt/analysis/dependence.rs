//! Dependence analysis: whether two accesses to one array can meet, judged by how their addresses move with the loop.
//!
//! ```text
//! for (j = 0; j < i; j++) x[i] -= x[j];   =>   x[j] never reaches x[i]
//! ```
//!
//! Addresses wrap like any other arithmetic, and earlier passes have moved constants about on that footing. So two
//! indexes that are far apart may still give the same address. All that is assumed is that an access stays inside its
//! object.

use super::{Forms, Linear, Origins, Range, Relations};
use crate::ir::{Address, BinaryOp, BlockId, Function, Loop, Operand, Test};

/// A product of two numbers of this size, and a few more like it, are far from wrapping.
const NEAR: u32 = 1 << 13;

pub struct Dependences<'a> {
    origins: &'a Origins<'a>,
    pub relations: Relations<'a>,
    pub forms: Forms,
}

/// How far the second of two accesses lies beyond the first: a constant, and multiples of numbers in known ranges.
pub struct Distance {
    pub constant: i64,
    pub multiples: Vec<(i64, Range)>,
}

impl Distance {
    /// The least and the greatest that it can be, if it does not wrap.
    fn bounds(&self) -> Option<(i64, i64)> {
        let (mut least, mut most) = (i128::from(self.constant), i128::from(self.constant));
        for &(factor, range) in &self.multiples {
            let ends = [range.low, range.high].map(|end| i128::from(factor) * i128::from(end));
            least += ends[0].min(ends[1]);
            most += ends[0].max(ends[1]);
        }
        Some((i32::try_from(least).ok()?.into(), i32::try_from(most).ok()?.into()))
    }

    pub fn may_overlap(&self, first: &Address, second: &Address) -> bool {
        let bounds = self.bounds();
        let mut divisor = self.multiples.iter().fold(0, |all, (factor, _)| greatest_common_divisor(all, factor.abs()));
        if bounds.is_none() {
            divisor = greatest_common_divisor(divisor, 1 << 32);
        }
        // They overlap at these distances. Each has to pass the bounds test and the GCD test.
        let mut overlapping = 1 - i64::from(second.element.bytes())..i64::from(first.element.bytes());
        overlapping.any(|distance| {
            bounds.is_none_or(|(least, most)| (least..=most).contains(&distance))
                && (divisor == 0 || (distance - self.constant) % divisor == 0)
        })
    }
}

fn greatest_common_divisor(first: i64, second: i64) -> i64 {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}

impl<'a> Dependences<'a> {
    pub fn new(function: &Function, origins: &'a Origins<'a>) -> Dependences<'a> {
        let forms = Forms::new(function, &origins.loops.cfg);
        Dependences { origins, relations: Relations::new(function, origins), forms }
    }

    /// What the ranges of its terms say of a difference of two addresses.
    pub fn distance(&self, difference: &Linear) -> Distance {
        let multiple = |&(term, factor): &(Operand, i32)| (factor.into(), self.relations.ranges.of(term));
        Distance { constant: difference.constant.into(), multiples: difference.terms.iter().map(multiple).collect() }
    }

    /// Whether the access to `moving` in `block` never touches `fixed`, which is the same in all rounds of the loop.
    pub fn stays_clear(
        &self,
        function: &Function,
        of: &Loop,
        fixed: &Address,
        moving: &Address,
        block: BlockId,
    ) -> bool {
        let difference = self.forms.of_address(moving).minus(&self.forms.of_address(fixed));
        let distance = self.distance(&difference);
        if !distance.may_overlap(fixed, moving) {
            return true;
        }
        // What is left to try is `factor * (x - y) + constant`, where x and y are known to differ.
        let [(x, factor), (y, opposite)] = difference.terms[..] else { return false };
        let cannot_wrap = distance.bounds().is_some() || self.comes_near(function, of, &difference, block);
        if factor != opposite.wrapping_neg() || !cannot_wrap {
            return false;
        }
        let (x, y) = if factor > 0 { (x, y) } else { (y, x) };
        let (factor, constant) = (i64::from(factor).abs(), i64::from(difference.constant));
        // The least difference of the indexes that comes to so many bytes.
        let gap_for = |bytes: i64| (bytes + factor - 1).div_euclid(factor);
        self.relations.are_apart(y, gap_for(i64::from(fixed.element.bytes()) - constant), x, block)
            || self.relations.are_apart(x, gap_for(i64::from(moving.element.bytes()) + constant), y, block)
    }

    /// Whether a difference that moves with the loop's counter is small in the first round or in the last. It then
    /// never wraps, since in each round it is that of two addresses in one object.
    fn comes_near(&self, function: &Function, of: &Loop, difference: &Linear, block: BlockId) -> bool {
        let loops = self.origins.loops;
        let Some(limit) = self.origins.limit(function, of) else { return false };
        let mut rest = difference.clone();
        let factor = rest.take(limit.counter.current.into());
        let is_small = |number: i32| number.unsigned_abs() <= NEAR;
        let is_near_at = |count: Operand| {
            // Not the count's own form, whose constant may have wrapped.
            let (term, more) = match self.origins.definition(count) {
                Some((BinaryOp::Add, term, Operand::Int(more))) if !self.relations.may_wrap(count) => (term, more),
                _ => (count, 0),
            };
            is_small(more) && rest.terms[..] == [(term, factor.wrapping_neg())]
        };
        let comes_to_bound = || {
            let starts_within = Test::new(limit.relation, limit.counter.first, limit.bound);
            limit.is_ordering()
                && self.relations.holds_on_entry(function, of, starts_within)
                && loops.exits(function, of).len() == 1
                && of.insts(function).all(|inst| inst.op.is_quiet())
        };
        [factor, limit.step, rest.constant].into_iter().all(is_small)
            && loops.runs_every_round(of, block)
            && !self.relations.may_wrap(limit.counter.next.into())
            && (is_near_at(limit.counter.first) || is_near_at(limit.bound) && comes_to_bound())
    }
}
