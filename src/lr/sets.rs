//! Nullable symbols, and the FIRST and FOLLOW sets.
//!
//! Each production says that some sets contain others. Those inclusions are collected first, and then followed to a
//! fixed point.

use fixedbitset::FixedBitSet;

use super::grammar::{Grammar, Production, Shortest, Symbol};
use super::worklist::Worklist;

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
    let mut pending = Worklist::full(sets.len());
    while let Some(from) = pending.pop() {
        for &to in &flows[from] {
            // This fails only for a set that flows into itself, which adds nothing.
            let Ok([source, target]) = sets.get_disjoint_mut([from, to]) else { continue };
            if !source.is_subset(target) {
                target.union_with(source);
                pending.push(to);
            }
        }
    }
}

impl Sets {
    /// From the productions that `counts` picks.
    pub fn new(grammar: &Grammar, counts: fn(&Production) -> bool) -> Sets {
        let productions: Vec<&Production> =
            grammar.productions.iter().filter(|production| counts(production)).collect();
        let shortest = grammar.shortest_derivations();
        let nullable = shortest.iter().map(|own| matches!(own, Some(Shortest { length: 0, .. }))).collect();
        let empty = vec![Terminals::with_capacity(grammar.terminal_count); grammar.names.len()];
        let mut sets = Sets { nullable, first: empty.clone(), follow: empty };
        sets.find_first(grammar, &productions);
        sets.find_follow(grammar, &productions);
        sets
    }

    /// In `A -> X Y Z`, FIRST(A) contains FIRST(X), and also FIRST(Y) if `X` is nullable, and so on.
    fn find_first(&mut self, grammar: &Grammar, productions: &[&Production]) {
        for terminal in 0..grammar.terminal_count {
            self.first[terminal].insert(terminal);
        }
        let mut flows = vec![Vec::new(); grammar.names.len()];
        for production in productions {
            for &symbol in &production.right {
                flows[symbol].push(production.left);
                if !self.nullable[symbol] {
                    break;
                }
            }
        }
        close(&mut self.first, &flows);
    }

    /// In `A -> α X β`, FOLLOW(X) contains FIRST(β), and also FOLLOW(A) if `β` is nullable.
    fn find_follow(&mut self, grammar: &Grammar, productions: &[&Production]) {
        self.follow[grammar.added_start()].insert(grammar.end());
        let mut flows = vec![Vec::new(); grammar.names.len()];
        for production in productions {
            // From right to left, so that the rest, `β`, grows by one symbol at a time.
            let mut first_of_rest = Terminals::with_capacity(grammar.terminal_count);
            let mut is_rest_nullable = true;
            for &symbol in production.right.iter().rev() {
                self.follow[symbol].union_with(&first_of_rest);
                if is_rest_nullable {
                    flows[production.left].push(symbol);
                }
                if !self.nullable[symbol] {
                    is_rest_nullable = false;
                    first_of_rest.clear();
                }
                first_of_rest.union_with(&self.first[symbol]);
            }
        }
        close(&mut self.follow, &flows);
    }

    /// Adds FIRST of a string of symbols to `into`, and returns whether the string is nullable.
    pub fn add_first(&self, symbols: &[Symbol], into: &mut Terminals) -> bool {
        for &symbol in symbols {
            into.union_with(&self.first[symbol]);
            if !self.nullable[symbol] {
                return false;
            }
        }
        true
    }
}
