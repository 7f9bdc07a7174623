//! Removes useless symbols: first the unproductive, since that can make others unreachable, and then those.

use rustc_hash::FxHashSet;

use super::rules::Rules;
use crate::lr::Refusal;
use crate::lr::grammar::Symbol;

pub fn remove(rules: &mut Rules) -> Result<(), Refusal> {
    remove_unproductive(rules)?;
    let reached: FxHashSet<Symbol> = rules.reached(rules.start, |right| right).into_iter().collect();
    let mut unreachable = rules.in_order();
    unreachable.retain(|symbol| !reached.contains(symbol));
    for &symbol in &unreachable {
        rules.set(symbol, Vec::new())?;
    }
    if !unreachable.is_empty() {
        let (start, names) = (&rules.names[rules.start], rules.spelt(&unreachable, ", "));
        rules.record(format!("Not reached from {start}, and so removed: {names}."), &[]);
    }
    Ok(())
}

/// The other transformations need this too. A nonterminal that has lost its last rule would be read as a terminal.
pub fn remove_unproductive(rules: &mut Rules) -> Result<(), Refusal> {
    let is_productive = rules.deriving(|symbol| rules.is_terminal(symbol));
    let mut unproductive = Vec::new();
    let mut changed = Vec::new();
    for left in rules.in_order() {
        let mut kept = rules.alternatives[left].clone();
        let symbols = kept.iter().flatten().copied().chain([left]);
        unproductive.extend(symbols.filter(|&symbol| !is_productive[symbol]));
        kept.retain(|right| right.iter().all(|&symbol| is_productive[symbol]));
        if kept.len() < rules.alternatives[left].len() {
            rules.set(left, kept)?;
            changed.push(left);
        }
    }
    if !changed.is_empty() {
        unproductive.sort_unstable();
        unproductive.dedup();
        let names = rules.spelt(&unproductive, ", ");
        rules.record(format!("Deriving no string of terminals, and so removed with their uses: {names}."), &changed);
    }
    Ok(())
}
