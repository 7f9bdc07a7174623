//! Which symbols can vanish, and FIRST and FOLLOW.

use fixedbitset::FixedBitSet;

use super::grammar::{Grammar, Production, Symbol};

/// A set of terminals.
pub type Terminals = FixedBitSet;

/// Each is indexed by symbol.
pub struct Sets {
    pub nullable: Vec<bool>,
    pub first: Vec<Terminals>,
    pub follow: Vec<Terminals>,
}

/// Grows the sets until each contains all those that flow into it. `flows[a]` lists the sets that must contain `a`.
pub fn close(sets: &mut [FixedBitSet], flows: &[Vec<usize>]) {
    let (mut pending, mut is_pending): (std::collections::VecDeque<_>, _) =
        ((0..sets.len()).collect(), vec![true; sets.len()]);
    while let Some(from) = pending.pop_front() {
        is_pending[from] = false;
        for &to in &flows[from] {
            if let Ok([source, target]) = sets.get_disjoint_mut([from, to])
                && !source.is_subset(target)
            {
                target.union_with(source);
                pending.extend((!std::mem::replace(&mut is_pending[to], true)).then_some(to));
            }
        }
    }
}

impl Sets {
    /// From the productions that `counts` picks.
    pub fn new(grammar: &Grammar, counts: fn(&Production) -> bool) -> Sets {
        let productions = || grammar.productions.iter().filter(|production| counts(production));
        let none = vec![Terminals::with_capacity(grammar.terminal_count); grammar.names.len()];
        let nullable = grammar.shortest_derivations().iter().map(|shortest| matches!(shortest, Some((0, _)))).collect();
        let mut sets = Sets { nullable, first: none.clone(), follow: none };

        let mut flows = vec![Vec::new(); grammar.names.len()];
        (0..grammar.terminal_count).for_each(|terminal| sets.first[terminal].insert(terminal));
        for Production { left, right, .. } in productions() {
            let vanishing = right.iter().take_while(|&&symbol| sets.nullable[symbol]).count();
            right.iter().take(vanishing + 1).for_each(|&symbol| flows[symbol].push(*left));
        }
        close(&mut sets.first, &flows);

        flows.iter_mut().for_each(Vec::clear);
        sets.follow[grammar.productions[0].left].insert(grammar.end());
        for Production { left, right, .. } in productions() {
            let (mut after, mut reaches_end) = (Terminals::with_capacity(grammar.terminal_count), true);
            for &symbol in right.iter().rev() {
                sets.follow[symbol].union_with(&after);
                flows[*left].extend(reaches_end.then_some(symbol));
                if !sets.nullable[symbol] {
                    reaches_end = false;
                    after.clear();
                }
                after.union_with(&sets.first[symbol]);
            }
        }
        close(&mut sets.follow, &flows);
        sets
    }

    /// Adds FIRST of a string of symbols to `into`, and returns whether the string can vanish.
    pub fn add_first(&self, symbols: &[Symbol], into: &mut Terminals) -> bool {
        symbols.iter().all(|&symbol| {
            into.union_with(&self.first[symbol]);
            self.nullable[symbol]
        })
    }
}
