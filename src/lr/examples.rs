//! Finds the shortest input that takes a parser to a conflict, by Dijkstra's algorithm.
//!
//! The nodes are the states of an LR parser, or the nonterminals of an LL(1) one. A step from one to another passes
//! over some symbols, and costs as many terminals as those derive at least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::grammar::{Grammar, Shortest, Symbol, shortest_length};
use super::table::Table;

/// An example is cut off after this many terminals, since even the shortest can be exponentially long.
const LONGEST_EXAMPLE: usize = 100;

/// The node at the other end of a step, and the symbols that the step passes over.
type Step<'a> = (usize, &'a [Symbol]);

pub struct Examples<'a> {
    grammar: &'a Grammar,
    shortest: Vec<Option<Shortest>>,
    /// For each node but the start, the step back along the shortest path to it.
    steps_back: Vec<Option<Step<'a>>>,
}

impl<'a> Examples<'a> {
    /// Each shift and each goto is a step.
    pub fn for_states(table: &'a Table) -> Examples<'a> {
        Examples::search(table.automaton.grammar, table.rows.len(), 0, |row| {
            table.rows[row].moves.iter().map(|(symbol, target)| (*target, std::slice::from_ref(symbol))).collect()
        })
    }

    /// `A -> α B β` is a step from `A` to `B`, over `α`.
    pub fn for_nonterminals(grammar: &'a Grammar) -> Examples<'a> {
        Examples::search(grammar, grammar.names.len(), grammar.added_start(), |left| {
            let mut steps = Vec::new();
            for &production in &grammar.alternatives[left] {
                let right = &grammar.productions[production].right;
                for (index, &symbol) in right.iter().enumerate() {
                    steps.push((symbol, &right[..index]));
                }
            }
            steps
        })
    }

    fn search(
        grammar: &'a Grammar,
        nodes: usize,
        start: usize,
        steps_from: impl Fn(usize) -> Vec<Step<'a>>,
    ) -> Examples<'a> {
        let shortest = grammar.shortest_derivations();
        let mut steps_back = vec![None; nodes];
        let mut is_done = vec![false; nodes];
        let mut queue = BinaryHeap::from([Reverse((0_u64, start, None))]);
        while let Some(Reverse((cost, node, step_back))) = queue.pop() {
            if is_done[node] {
                continue;
            }
            is_done[node] = true;
            steps_back[node] = step_back;
            for (next, symbols) in steps_from(node) {
                let cost = cost.saturating_add(shortest_length(&shortest, symbols));
                queue.push(Reverse((cost, next, Some((node, symbols)))));
            }
        }
        Examples { grammar, shortest, steps_back }
    }

    /// The input that leads to `node`, a dot, and the terminal `next`: `id + id · +`.
    pub fn input(&self, mut node: usize, next: Symbol) -> String {
        // The path is walked from its end, which leaves its first symbol on top of the stack.
        let mut stack: Vec<Symbol> = Vec::new();
        while let Some((before, symbols)) = self.steps_back[node] {
            stack.extend(symbols.iter().rev());
            node = before;
        }

        // A leftmost derivation, by each nonterminal's shortest production.
        let mut words = Vec::new();
        while let Some(symbol) = stack.pop() {
            if words.len() == LONGEST_EXAMPLE {
                words.push("…");
                break;
            }
            if self.grammar.is_terminal(symbol) {
                words.push(&self.grammar.names[symbol]);
            } else if let Some(Shortest { length, production }) = self.shortest[symbol]
                && length > 0
            {
                stack.extend(self.grammar.productions[production].right.iter().rev());
            }
        }
        words.push("·");
        words.push(&self.grammar.names[next]);
        words.join(" ")
    }
}
