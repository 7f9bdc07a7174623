//! Removes ε-productions. Each rule is written with and without each of its nullable symbols.
//!
//! If the language has the empty string, one `S -> ε` stays, for a start symbol that no right side has.

use super::rules::{Alternatives, Rules, check_size};
use super::useless::remove_unproductive;
use crate::lr::Refusal;
use crate::lr::grammar::Symbol;

pub fn remove(rules: &mut Rules) -> Result<(), Refusal> {
    let is_nullable = rules.nullable();
    let mut nullable = rules.in_order();
    nullable.retain(|&symbol| is_nullable[symbol]);
    if nullable.is_empty() {
        return Ok(());
    }
    rules.record(format!("Nullable: {}.", rules.spelt(&nullable, ", ")), &[]);

    let mut changed = Vec::new();
    for left in rules.in_order() {
        let mut alternatives = Vec::new();
        for right in &rules.alternatives[left] {
            alternatives.extend(variants(right, &is_nullable)?);
            check_size(alternatives.len())?;
        }
        alternatives.retain(|right| !right.is_empty() && right[..] != [left]);
        if alternatives != rules.alternatives[left] {
            rules.set(left, alternatives)?;
            changed.push(left);
        }
    }
    rules
        .record("Write each rule with and without each nullable symbol, and drop the empty ones.".to_owned(), &changed);

    let start = rules.start;
    if is_nullable[start] {
        let is_used = rules.alternatives.iter().flatten().flatten().any(|&symbol| symbol == start);
        let mut alternatives = rules.alternatives[start].clone();
        if is_used {
            rules.start = rules.new_nonterminal(start);
            alternatives = vec![vec![start]];
        }
        alternatives.push(Vec::new());
        rules.set(rules.start, alternatives)?;
        rules.record("The language has the empty string, so the start symbol keeps it.".to_owned(), &[rules.start]);
    }
    remove_unproductive(rules)
}

/// For `A b C` with `A` and `C` nullable: `A b C`, `A b`, `b C` and `b`.
fn variants(right: &[Symbol], is_nullable: &[bool]) -> Result<Alternatives, Refusal> {
    let mut variants = vec![Vec::new()];
    for &symbol in right {
        let without = if is_nullable[symbol] { variants.clone() } else { Vec::new() };
        for variant in &mut variants {
            variant.push(symbol);
        }
        variants.extend(without);
        check_size(variants.len() * variants[0].len())?;
    }
    // The longest first, as a textbook has them.
    variants.sort_by_key(|variant| std::cmp::Reverse(variant.len()));
    Ok(variants)
}
