//! Removes unit productions. If `A` derives `B` by unit productions alone, `A` gets the other alternatives of `B`.

use super::rules::Rules;
use super::useless::remove_unproductive;
use crate::lr::Refusal;
use crate::lr::grammar::Symbol;

pub fn remove(rules: &mut Rules) -> Result<(), Refusal> {
    let before = rules.clone();
    let is_unit = |right: &[Symbol]| matches!(*right, [only] if !before.is_terminal(only));
    for left in before.in_order() {
        if !before.alternatives[left].iter().any(|right| is_unit(right)) {
            continue;
        }
        let reached = before.reached(left, |right| if is_unit(right) { right } else { &[] });
        rules.count_written(reached.iter().map(|&symbol| before.alternatives[symbol].len()).sum())?;
        let alternatives = reached.iter().flat_map(|&symbol| &before.alternatives[symbol]);
        rules.set(left, alternatives.filter(|right| !is_unit(right)).cloned().collect())?;
        let name = &before.names[left];
        let explanation = match &reached[1..] {
            [] => format!("{name} -> {name} derives nothing new."),
            others => {
                format!("By unit rules {name} derives {}, whose other rules it takes.", before.spelt(others, ", "))
            }
        };
        rules.record(explanation, &[left]);
    }
    remove_unproductive(rules)
}
