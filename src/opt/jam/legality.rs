//! Whether the rounds of a nest can run side by side.
//!
//! An access of a later outer round then overtakes those of an earlier one that lie in a later part of the nest, or
//! in a later round of the inner loop. No such pair may touch the same memory, unless both only read.

use super::Nest;
use crate::ir::{Address, Function, Op};
use crate::limits::DATA_BYTES;
use crate::opt::analysis::{Context, Dependences, Linear, Origins, Range};

/// The index of the inner loop among the parts of a nest.
const INNER: usize = 1;
/// Each access is compared with each, so a nest with more is left alone.
const MOST_ACCESSES: usize = 32;

/// An address that moves by more than this in a round could wrap around, and never lie outside its object.
const LONGEST_STRIDE: i64 = 1 << 20;

struct Access<'a> {
    address: &'a Address,
    is_store: bool,
    part: usize,
    /// The address without the inner loop's counter, and the factor of that.
    outer_form: Linear,
    inner_factor: i64,
}

pub(super) fn allows(
    function: &Function,
    context: Context,
    nest: &Nest,
    origins: &Origins,
    dependences: &Dependences,
    factor: usize,
) -> bool {
    let accesses = accesses(function, nest, dependences);
    if accesses.len() > MOST_ACCESSES {
        return false;
    }
    // Any other term may be anything in the next round.
    let is_affine = |access: &Access| {
        let is_counter = |term| nest.outer_counters.iter().any(|&(counter, _)| term == counter.into());
        access.outer_form.terms.iter().all(|&(term, _)| is_counter(term) || origins.is_invariant(term, nest.outer))
    };
    let conflicts = |early: &Access, late: &Access| {
        let is_overtaken = late.part < early.part || late.part == INNER && early.part == INNER;
        is_overtaken
            && (early.is_store || late.is_store)
            && context.regions_overlap(early.address.region, late.address.region)
            && (!is_affine(early)
                || !is_affine(late)
                || (1..factor as i32).any(|ahead| may_meet(nest, dependences, early, late, ahead)))
    };
    !accesses.iter().any(|early| accesses.iter().any(|late| conflicts(early, late)))
}

fn accesses<'a>(function: &'a Function, nest: &Nest, dependences: &Dependences) -> Vec<Access<'a>> {
    let mut accesses = Vec::new();
    for (part, &block) in nest.parts.iter().enumerate() {
        for inst in &function.blocks[block].insts {
            let Some(address) = inst.op.address() else { continue };
            let mut outer_form = dependences.forms.of_address(address);
            let inner_factor = outer_form.take(nest.inner_limit.counter.current.into()).into();
            accesses.push(Access {
                address,
                is_store: matches!(inst.op, Op::Store(..)),
                part,
                outer_form,
                inner_factor,
            });
        }
    }
    accesses
}

/// `late` belongs to the outer round that is `ahead` rounds after that of `early`.
fn may_meet(nest: &Nest, dependences: &Dependences, early: &Access, late: &Access, ahead: i32) -> bool {
    let mut difference = late.outer_form.minus(&early.outer_form);
    for &(counter, step) in &nest.outer_counters {
        let moved = late.outer_form.factor_of(counter.into()).wrapping_mul(step).wrapping_mul(ahead);
        difference.constant = difference.constant.wrapping_add(moved);
    }
    let mut distance = dependences.distance(&difference);
    let counts = dependences.relations.ranges.of(nest.inner_limit.counter.current.into());
    let stride = early.inner_factor * i64::from(nest.inner_limit.step);
    if late.part == early.part
        && late.inner_factor == early.inner_factor
        && (1..=LONGEST_STRIDE).contains(&stride.abs())
    {
        // `late` overtakes from an earlier inner round. An object is too small for more rounds between them than this.
        let most_rounds = DATA_BYTES as i64 / stride.abs();
        let span = (counts.high - counts.low) / i64::from(nest.inner_limit.step).abs();
        distance.multiples.push((-stride, Range { low: 1, high: span.clamp(1, most_rounds) }));
    } else {
        distance.multiples.extend([(late.inner_factor, counts), (-early.inner_factor, counts)]);
    }
    distance.may_overlap(early.address, late.address)
}
