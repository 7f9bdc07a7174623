//! Left factoring: `A -> α β | α γ` becomes `A -> α A'` and `A' -> β | γ`, for the longest such `α` first.

use super::rules::{Alternatives, Rules};
use crate::lr::Refusal;
use crate::lr::grammar::Symbol;

pub fn remove(rules: &mut Rules) -> Result<(), Refusal> {
    for left in rules.in_order() {
        // This drops an alternative that is written twice.
        rules.set(left, rules.alternatives[left].clone())?;
        // The prefix is the longest, so the new nonterminal's alternatives share none.
        while let Some(prefix) = longest_common_prefix(&rules.alternatives[left]) {
            let tail = rules.new_nonterminal(left);
            let (mut alternatives, mut tails) = (Vec::new(), Vec::new());
            for right in &rules.alternatives[left] {
                match right.strip_prefix(&prefix[..]) {
                    Some(rest) => {
                        alternatives.push([&prefix[..], &[tail]].concat());
                        tails.push(rest.to_vec());
                    }
                    None => alternatives.push(right.clone()),
                }
            }
            tails.sort_by_key(Vec::is_empty);
            rules.set(left, alternatives)?;
            rules.set(tail, tails)?;
            let explanation =
                format!("Alternatives of {} start alike, with: {}", rules.names[left], rules.spelt(&prefix, " "));
            rules.record(explanation, &[left, tail]);
        }
    }
    Ok(())
}

/// In sorted order, the two that share the most are neighbours.
fn longest_common_prefix(alternatives: &Alternatives) -> Option<Vec<Symbol>> {
    let mut sorted: Vec<&Vec<Symbol>> = alternatives.iter().collect();
    sorted.sort_unstable();
    let mut longest: &[Symbol] = &[];
    for pair in sorted.windows(2) {
        let length = pair[0].iter().zip(pair[1]).take_while(|(one, other)| one == other).count();
        if length > longest.len() {
            longest = &pair[0][..length];
        }
    }
    if longest.is_empty() { None } else { Some(longest.to_vec()) }
}
