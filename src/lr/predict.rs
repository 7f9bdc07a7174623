//! The LL(1) prediction table, from each production's director set.
//!
//! `A -> α` is predicted by FIRST(α), and also by FOLLOW(A) if `α` is nullable.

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
        let mut directors = Vec::new();
        for production in &grammar.productions {
            let mut set = Terminals::with_capacity(grammar.terminal_count);
            let is_nullable = sets.add_first(&production.right, &mut set);
            if is_nullable {
                set.union_with(&sets.follow[production.left]);
            }
            directors.push(set);
        }
        Predictions { grammar, directors }
    }

    /// More than one production is a conflict.
    pub fn at(&self, nonterminal: Symbol, terminal: Symbol) -> Vec<usize> {
        self.grammar.alternatives[nonterminal]
            .iter()
            .copied()
            .filter(|&production| self.directors[production].contains(terminal))
            .collect()
    }

    /// The cells, as a nonterminal and a terminal, that have more than one production.
    pub fn conflicts(&self) -> impl Iterator<Item = (Symbol, Symbol)> {
        let row = |nonterminal| (0..self.grammar.terminal_count).map(move |terminal| (nonterminal, terminal));
        let cells = self.grammar.nonterminals().flat_map(row);
        cells.filter(|&(nonterminal, terminal)| self.at(nonterminal, terminal).len() > 1)
    }
}
