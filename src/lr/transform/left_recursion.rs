//! Removes left recursion, as in the dragon book's algorithm 4.19. The nonterminals are taken in order. In each, a
//! leading earlier one is replaced by its alternatives, which makes the recursion immediate, and that is removed:
//!
//! ```text
//! A -> A α | β        A  -> β A'
//!                     A' -> α A' | ε
//! ```
//!
//! Only a nonterminal that is part of the recursion is replaced, so the rest of the grammar stays as it was written.

use fixedbitset::FixedBitSet;

use super::rules::{Rules, check_size};
use super::{empty, unit, useless};
use crate::lr::Refusal;
use crate::lr::grammar::Symbol;
use crate::lr::sets::close;

/// The left corners take space in the square of this.
const MOST_NAMES: usize = 30_000;

pub fn remove(rules: &mut Rules) -> Result<(), Refusal> {
    // `A -> A a` alone has no `β`.
    useless::remove_unproductive(rules)?;
    // The algorithm is sure to work only without ε-productions and cycles, but it mostly works with them too.
    let mut attempt = rules.clone();
    if remove_in_order(&mut attempt).is_ok() && !has_left_recursion(&attempt)? {
        *rules = attempt;
        return Ok(());
    }
    rules.record("Empty or unit rules hide some of the recursion, so those are removed first.".to_owned(), &[]);
    empty::remove(rules)?;
    unit::remove(rules)?;
    remove_in_order(rules)
}

/// For each symbol, the nonterminals that can come first in what it derives.
fn left_corners(rules: &Rules) -> Result<Vec<FixedBitSet>, Refusal> {
    let count = rules.names.len();
    if count > MOST_NAMES {
        return Err(Refusal::TooManySymbols);
    }
    let is_nullable = rules.nullable();
    let mut corners = vec![FixedBitSet::with_capacity(count); count];
    let mut flows = vec![Vec::new(); count];
    for (left, alternatives) in rules.alternatives.iter().enumerate() {
        for right in alternatives {
            for &symbol in right.iter().take_while(|&&symbol| !rules.is_terminal(symbol)) {
                corners[left].insert(symbol);
                flows[symbol].push(left);
                if !is_nullable[symbol] {
                    break;
                }
            }
        }
    }
    close(&mut corners, &flows);
    Ok(corners)
}

fn has_left_recursion(rules: &Rules) -> Result<bool, Refusal> {
    Ok(left_corners(rules)?.iter().enumerate().any(|(symbol, corners)| corners.contains(symbol)))
}

fn remove_in_order(rules: &mut Rules) -> Result<(), Refusal> {
    let corners = left_corners(rules)?;
    let mut order = rules.in_order();
    order.retain(|&symbol| corners[symbol].contains(symbol));
    for (index, &left) in order.iter().enumerate() {
        for &earlier in order[..index].iter().filter(|&&earlier| corners[earlier].contains(left)) {
            substitute(rules, left, earlier)?;
        }
        remove_immediate(rules, left)?;
    }
    Ok(())
}

/// With `B -> δ | η`, the rule `A -> B γ` becomes `A -> δ γ | η γ`.
fn substitute(rules: &mut Rules, left: Symbol, earlier: Symbol) -> Result<(), Refusal> {
    if !rules.alternatives[left].iter().any(|right| right.starts_with(&[earlier])) {
        return Ok(());
    }
    let mut alternatives = Vec::new();
    let mut size = 0;
    for right in &rules.alternatives[left] {
        let Some(gamma) = right.strip_prefix(&[earlier]) else {
            alternatives.push(right.clone());
            continue;
        };
        for delta in &rules.alternatives[earlier] {
            size += 1 + delta.len() + gamma.len();
            check_size(size)?;
            alternatives.push([delta, gamma].concat());
        }
    }
    rules.set(left, alternatives)?;
    let explanation =
        format!("In {}, replace a leading {} by its alternatives.", rules.names[left], rules.names[earlier]);
    rules.record(explanation, &[left]);
    Ok(())
}

fn remove_immediate(rules: &mut Rules, left: Symbol) -> Result<(), Refusal> {
    let (mut alphas, mut betas) = (Vec::new(), Vec::new());
    for right in &rules.alternatives[left] {
        match right.strip_prefix(&[left]) {
            // `A -> A` derives nothing new.
            Some([]) => {}
            Some(alpha) => alphas.push(alpha.to_vec()),
            None => betas.push(right.clone()),
        }
    }
    if betas.len() == rules.alternatives[left].len() {
        return Ok(());
    }
    let mut changed = vec![left];
    if !alphas.is_empty() {
        let tail = rules.new_nonterminal(left);
        for right in alphas.iter_mut().chain(&mut betas) {
            right.push(tail);
        }
        alphas.push(Vec::new());
        rules.set(tail, alphas)?;
        changed.push(tail);
    }
    rules.set(left, betas)?;
    rules.record(format!("Remove the immediate left recursion of {}.", rules.names[left]), &changed);
    Ok(())
}
