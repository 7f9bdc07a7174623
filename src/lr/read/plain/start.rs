//! The first rule's left side is the start symbol, but some courses list their rules from the letters up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::note;
use crate::lr::read::{Name, Rule};
use crate::source::Diagnostics;

/// A smaller grammar may be an exercise on unreachable symbols.
const FEWEST_NONTERMINALS: usize = 10;
/// Each that is tried takes a pass over the grammar.
const MOST_TRIED: usize = 50;

/// Another start symbol, if the first reaches less than a quarter of the nonterminals and that one most of them.
pub fn guess(rules: &[Rule], diagnostics: &mut Diagnostics) -> Option<Name> {
    let mut uses: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for rule in rules {
        uses.entry(&rule.left.text).or_default().extend(rule.right.iter().map(|name| name.text.as_str()));
    }
    let reach = |start: &Name| {
        let mut reached = FxHashSet::default();
        let mut pending = vec![start.text.as_str()];
        while let Some(symbol) = pending.pop() {
            if let Some(used) = uses.get(symbol)
                && reached.insert(symbol)
            {
                pending.extend(used);
            }
        }
        reached.len()
    };
    if uses.len() < FEWEST_NONTERMINALS || reach(&rules[0].left) * 4 >= uses.len() {
        return None;
    }
    let mut seen: FxHashSet<&str> = uses.values().flatten().copied().collect();
    let unused = rules.iter().map(|rule| &rule.left).filter(|left| seen.insert(&left.text));
    let start = unused.take(MOST_TRIED).find(|left| reach(left) * 2 > uses.len())?;
    note(
        diagnostics,
        format!("`{}` leads to most rules, so it is the start symbol; --start chooses another", start.text),
    );
    Some(start.clone())
}
