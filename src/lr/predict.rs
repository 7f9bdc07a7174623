//! The LL(1) prediction table.

use super::grammar::{Grammar, Symbol};
use super::sets::{Sets, Terminals};

pub struct Predictions<'g> {
    grammar: &'g Grammar,
    /// For each production, the terminals that predict it.
    directors: Vec<Terminals>,
}

impl<'g> Predictions<'g> {
    pub fn new(grammar: &'g Grammar) -> Predictions<'g> {
        let sets = Sets::new(grammar, |production| production.is_useful);
        let directors = grammar.productions.iter().map(|production| {
            let mut set = Terminals::with_capacity(grammar.terminal_count);
            if sets.add_first(&production.right, &mut set) {
                set.union_with(&sets.follow[production.left]);
            }
            set
        });
        Predictions { grammar, directors: directors.collect() }
    }

    /// More than one production is a conflict.
    pub fn at(&self, nonterminal: Symbol, terminal: Symbol) -> Vec<usize> {
        self.grammar.alternatives[nonterminal]
            .iter()
            .copied()
            .filter(|&production| self.directors[production].contains(terminal))
            .collect()
    }

    pub fn conflicts(&self) -> impl Iterator<Item = (Symbol, Symbol)> {
        let cells = self
            .grammar
            .nonterminals()
            .flat_map(|nonterminal| (0..self.grammar.terminal_count).map(move |terminal| (nonterminal, terminal)));
        cells.filter(|&(nonterminal, terminal)| self.at(nonterminal, terminal).len() > 1)
    }
}
