//! Strength reduction of remainders: that of a progression by a constant becomes a counter that wraps at it.
//!
//! ```text
//! L: r := i % 7;  i := i + 1   =>   r := i % 7;  L: i := i + 1;  r := r + 1;  IF r >= 7 THEN r := r - 7
//! ```
//!
//! The ranges must show that the dividend is never negative, and has not wrapped.

use super::analysis::{Context, Origins, Ranges};
use super::progression::{Progression, Progressions};
use crate::ir::BinaryOp::{Add, And, Rem, Shr, Sub};
use crate::ir::Operand::{self, Int};
use crate::ir::{BlockId, Class, Function, Loop, Loops, Op};
use crate::target::Share;

/// Each counter takes up to three: for itself, its step and its divisor.
const REGISTERS: Share = Share { of_all: 17, of_saved: 12 };

/// A remainder that runs in every round.
struct Site {
    block: BlockId,
    index: usize,
    dividend: Operand,
    divisor: i32,
}

pub fn run(function: &mut Function, context: Context) {
    let loops = Loops::normalised(function);
    let mut found: Vec<_> = loops.inner_first().map(|each| (each, sites(function, &loops, each))).collect();
    found.retain(|(_, sites)| !sites.is_empty());
    if found.is_empty() {
        return;
    }
    let origins = Origins::new(function, &loops);
    let ranges = Ranges::new(function, &loops.cfg, &loops.dominators);
    for (each, sites) in found {
        let progressions = Progressions::find(function, &origins, each);
        let is_natural = |site: &&Site| ranges.of(site.dividend).low >= 0;
        let steady = sites.iter().filter(is_natural).filter_map(|site| Some((site, progressions.of(site.dividend)?)));
        for (site, progression) in steady.take(context.target.registers_for(REGISTERS, each.has_calls(function))) {
            add_counter(function, each, site, progression);
        }
    }
}

/// A remainder by a power of two is cheaper than the counter would be.
fn sites(function: &Function, loops: &Loops, of: &Loop) -> Vec<Site> {
    let mut sites = Vec::new();
    for block in loops.own_blocks(of).filter(|&block| loops.runs_every_round(of, block)) {
        for (index, inst) in function.blocks[block].insts.iter().enumerate() {
            if let Op::Binary(Rem, dividend, Int(divisor @ 3..)) = inst.op
                && divisor.count_ones() > 1
            {
                sites.push(Site { block, index, dividend, divisor });
            }
        }
    }
    sites
}

/// Two dividends that are not negative differ by a step that has not wrapped, though it may be negative itself.
fn add_counter(function: &mut Function, of: &Loop, site: &Site, progression: Progression) {
    let divisor = Int(site.divisor);
    let dividend = progression.start(function, of);
    let first = function.append(of.preheader, Rem, dividend, divisor);
    // The step less the divisor, so that the sum is negative exactly when it has not reached that.
    let step = function.append(of.preheader, Rem, progression.step, divisor);
    let step = add_if_negative(function, of.preheader, step, divisor);
    let short_step = function.append(of.preheader, Sub, step, divisor);

    let counter = function.new_value(Class::Int);
    function.blocks[site.block].insts[site.index].op = Op::Copy(counter.into());
    let short = function.append(of.latch, Add, counter.into(), short_step);
    let next = add_if_negative(function, of.latch, short, divisor);
    of.carry(function, counter, first, next);
}

fn add_if_negative(function: &mut Function, block: BlockId, value: Operand, amount: Operand) -> Operand {
    let sign = function.append(block, Shr, value, Int(31));
    let correction = function.append(block, And, sign, amount);
    function.append(block, Add, value, correction)
}
