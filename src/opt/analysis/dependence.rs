//! Dependence analysis: whether two accesses to one array can meet, judged by how their addresses move with the loop.
//!
//! ```text
//! for (j = 0; j < i; j++) x[i] -= x[j];   =>   x[j] never reaches x[i]
//! ```
//!
//! Addresses wrap like any other arithmetic, so where the ranges allow that, less is concluded. But it is assumed
//! that of two indexes which are not checked, the greater gives the higher address. In C and SysY that cannot be
//! otherwise without an overflow, which they leave undefined.

use super::{Forms, Linear, Origins, Range, Relations};
use crate::ir::{Address, BlockId, Function, Loop, Op, Operand};

pub struct Dependences<'a> {
    pub relations: Relations<'a>,
    pub forms: Forms,
}

/// How far the second of two accesses lies beyond the first: a constant, and multiples of numbers in known ranges.
pub struct Distance {
    pub constant: i64,
    pub multiples: Vec<(i64, Range)>,
}

impl Distance {
    pub fn may_overlap(&self, first: &Address, second: &Address) -> bool {
        let (mut least, mut most, mut divisor) = (i128::from(self.constant), i128::from(self.constant), 0);
        for &(factor, range) in &self.multiples {
            let ends = [range.low, range.high].map(|end| i128::from(factor) * i128::from(end));
            least += ends[0].min(ends[1]);
            most += ends[0].max(ends[1]);
            divisor = greatest_common_divisor(divisor, factor.abs());
        }
        let may_wrap = least < i32::MIN.into() || most > i32::MAX.into();
        if may_wrap {
            divisor = greatest_common_divisor(divisor, 1 << 32);
        }
        // They overlap at these distances. Each has to pass the bounds test and the GCD test.
        let mut overlapping = 1 - i64::from(second.element.bytes())..i64::from(first.element.bytes());
        overlapping.any(|distance| {
            (may_wrap || (least..=most).contains(&distance.into()))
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
        Dependences { relations: Relations::new(function, origins), forms }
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
        if !self.distance(&difference).may_overlap(fixed, moving) {
            return true;
        }
        // What is left to try is `factor * (x - y) + constant`, where x and y are known to differ.
        let [(x, factor), (y, opposite)] = difference.terms[..] else { return false };
        if factor != opposite.wrapping_neg() || of.insts(function).any(|inst| matches!(inst.op, Op::Guard(..))) {
            return false;
        }
        let (x, y) = if factor > 0 { (x, y) } else { (y, x) };
        let (factor, constant) = (i64::from(factor).abs(), i64::from(difference.constant));
        // The least difference of the indexes that comes to so many bytes.
        let gap_for = |bytes: i64| (bytes + factor - 1).div_euclid(factor);
        self.relations.are_apart(y, gap_for(i64::from(fixed.element.bytes()) - constant), x, block)
            || self.relations.are_apart(x, gap_for(i64::from(moving.element.bytes()) + constant), y, block)
    }
}
