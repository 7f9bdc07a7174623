//! Final-value replacement: a loop that only counts and adds up is started at its last round.
//!
//! ```text
//! s := 0;  for (i = 0; i != n; i++) s += i;   =>   i := n - 1;  s := i * (i - 1) / 2;  s += i
//! ```
//!
//! Each variable must grow in each round by a progression, so that its value after k rounds is a polynomial in k. All
//! else in the loop follows from the variables, so the one round that is left computes it.

use super::analysis::{Context, Forms, Limit, Linear, Origins};
use super::dead_loops::is_idle;
use super::progression::Progressions;
use crate::ir::BinaryOp::{Add, Mul, Or, ShrUnsigned, Sub};
use crate::ir::Operand::{self, Int};
use crate::ir::{BlockId, Function, Loop, Loops, Relation};

/// What a variable gains in the first round, and how much more in each round after that.
#[derive(Default)]
struct Gain {
    first: Linear,
    step: Linear,
}

/// Returns whether any loop changed.
pub fn run(function: &mut Function, context: Context) -> bool {
    let loops = Loops::normalised(function);
    let origins = Origins::new(function, &loops);
    let only_computes = |each: &&Loop| {
        each.height == 0 && is_idle(function, context, &origins, each) && loops.exits(function, each).len() == 1
    };
    let candidates: Vec<_> = loops.inner_first().filter(only_computes).collect();
    if candidates.is_empty() {
        return false;
    }
    let forms = Forms::new(function, &loops.cfg);
    let mut changed = false;
    for each in candidates {
        if let Some(limit) = origins.limit(function, each)
            && let Some(gains) = gains(function, &origins, &forms, each, &limit)
            && let Some(skipped) = rounds_before_last(function, each, &limit)
        {
            skip_rounds(function, each, &gains, skipped);
            function.blocks[each.latch].exit.settle(limit.back_edge == 1);
            changed = true;
        }
    }
    changed
}

/// For each parameter of the header.
fn gains(function: &mut Function, origins: &Origins, forms: &Forms, of: &Loop, limit: &Limit) -> Option<Vec<Gain>> {
    let progressions = Progressions::find(function, origins, of);
    let handed_on = function.arguments_on((of.latch, limit.back_edge));
    let mut gains = Vec::new();
    for (&parameter, &next) in function.blocks[of.header].parameters.iter().zip(handed_on) {
        let growth = forms.of(next).minus(&Linear::of(parameter.into()));
        let mut gain = Gain { first: Linear::of(Int(growth.constant)), ..Gain::default() };
        for &(term, factor) in &growth.terms {
            let progression = progressions.of(term)?;
            gain.first.add_term(progression.first, factor);
            gain.first.add_term(Int(progression.offset), factor);
            gain.step.add_term(progression.step, factor);
        }
        gains.push(gain);
    }
    Some(gains)
}

/// As an unsigned number.
fn rounds_before_last(function: &mut Function, of: &Loop, limit: &Limit) -> Option<Operand> {
    if let Some(rounds) = limit.constant_rounds() {
        return Some(Int((rounds - 1) as i32));
    }
    let (from, to) = match (limit.relation, limit.step) {
        (Relation::Ne, 1) => (limit.counter.first, limit.bound),
        (Relation::Ne, -1) => (limit.bound, limit.counter.first),
        _ => return None,
    };
    let rounds = function.append(of.preheader, Sub, to, from);
    Some(function.append(of.preheader, Sub, rounds, Int(1)))
}

fn skip_rounds(function: &mut Function, of: &Loop, gains: &[Gain], rounds: Operand) {
    let steps = sum_below(function, of.preheader, rounds);
    for (index, gain) in gains.iter().enumerate() {
        let mut value = of.way_in(function).arguments[index];
        for (amount, times) in [(&gain.first, rounds), (&gain.step, steps)] {
            let amount = amount.append(function, of.preheader);
            let product = function.append(of.preheader, Mul, amount, times);
            value = function.append(of.preheader, Add, value, product);
        }
        of.way_in(function).arguments[index] = value;
    }
}

/// 0 + 1 + … + (k - 1), which is k * (k - 1) / 2. The even factor is halved first, since the product may wrap.
fn sum_below(function: &mut Function, block: BlockId, k: Operand) -> Operand {
    let half_of_even = function.append(block, ShrUnsigned, k, Int(1));
    let one_less = function.append(block, Sub, k, Int(1));
    let odd = function.append(block, Or, one_less, Int(1));
    function.append(block, Mul, half_of_even, odd)
}
