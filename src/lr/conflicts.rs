//! Counts and describes conflicts. Each is one cell of a table: a state or a nonterminal, and a terminal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::grammar::{Grammar, Symbol};
use super::predict::Predictions;
use super::table::{Action, Table};
use super::{Method, Refusal};

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub states: usize,
    /// A cell with a shift and two reductions counts as both.
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    pub cells: usize,
}

pub struct Conflict {
    /// The state's number, or for LL(1) the nonterminal.
    pub place: String,
    pub terminal: Symbol,
    pub kind: &'static str,
    pub items: Vec<String>,
    /// The shortest input that leads there, a dot, and the terminal.
    pub example: String,
}

/// Whether the actions of one cell have each kind of conflict. To accept is to shift the end marker.
fn kinds(actions: &[Action]) -> (bool, bool) {
    let reductions = actions.iter().filter(|action| matches!(action, Action::Reduce(_))).count();
    (reductions > 0 && reductions < actions.len(), reductions > 1)
}

pub fn count(grammar: &Grammar, method: Method) -> Result<Counts, Refusal> {
    if method == Method::Ll1 {
        return Ok(Counts { cells: Predictions::new(grammar).conflicts().count(), ..Counts::default() });
    }
    let table = Table::new(grammar, method)?;
    let mut counts = Counts { states: table.rows.len(), ..Counts::default() };
    for row in &table.rows {
        for (shift_reduce, reduce_reduce) in row.conflicts(grammar).ones().map(|terminal| kinds(&row.actions(terminal)))
        {
            counts.shift_reduce += usize::from(shift_reduce);
            counts.reduce_reduce += usize::from(reduce_reduce);
            counts.cells += 1;
        }
    }
    Ok(counts)
}

/// The first `most` conflicts.
pub fn list(grammar: &Grammar, method: Method, most: usize) -> Result<Vec<Conflict>, Refusal> {
    let examples = Examples { grammar, shortest: grammar.shortest_derivations() };
    if method == Method::Ll1 {
        let predictions = Predictions::new(grammar);
        let inside = |symbol: Symbol| {
            let rights = grammar.alternatives[symbol].iter().map(|&production| &grammar.productions[production].right);
            rights.flat_map(|right| (0..right.len()).map(|index| (right[index], &right[..index]))).collect()
        };
        let paths = examples.shortest_paths(grammar.names.len(), grammar.productions[0].left, inside);
        let conflict = |(nonterminal, terminal)| Conflict {
            place: grammar.names[nonterminal as Symbol].clone(),
            terminal,
            kind: "predict/predict",
            items: predictions
                .at(nonterminal, terminal)
                .into_iter()
                .map(|production| grammar.rule(production))
                .collect(),
            example: examples.input(&paths, nonterminal, terminal),
        };
        return Ok(predictions.conflicts().take(most).map(conflict).collect());
    }

    let table = Table::new(grammar, method)?;
    let moves = |row: usize| {
        table.rows[row].moves.iter().map(|(symbol, target)| (*target, std::slice::from_ref(symbol))).collect()
    };
    let paths = examples.shortest_paths(table.rows.len(), 0, moves);
    let cells = table
        .rows
        .iter()
        .enumerate()
        .flat_map(|(number, row)| row.conflicts(grammar).into_ones().map(move |terminal| (number, row, terminal)));
    let conflict = |(number, row, terminal): (usize, &super::table::Row, Symbol)| {
        let actions = row.actions(terminal);
        let takes_part = |item: &super::automaton::Item| match item.rest(grammar).first() {
            Some(&next) => next == terminal && row.target(terminal).is_some(),
            None => {
                actions.contains(&if item.production == 0 { Action::Accept } else { Action::Reduce(item.production) })
            }
        };
        let kind = match kinds(&actions) {
            (true, true) => "shift/reduce and reduce/reduce",
            (true, false) => "shift/reduce",
            _ => "reduce/reduce",
        };
        let items = table
            .items(row)
            .map(|(item, _)| item)
            .filter(takes_part)
            .map(|item| grammar.item(item.production, item.dot))
            .collect();
        Conflict { place: number.to_string(), terminal, kind, items, example: examples.input(&paths, number, terminal) }
    };
    Ok(cells.take(most).map(conflict).collect())
}

struct Examples<'g> {
    grammar: &'g Grammar,
    shortest: Vec<Option<(u64, usize)>>,
}

/// For each node, the node before it and the symbols that lead from there.
type Paths<'a> = Vec<Option<(usize, &'a [Symbol])>>;

impl Examples<'_> {
    fn length(&self, symbol: Symbol) -> u64 {
        self.shortest[symbol].map_or(0, |(length, _)| length)
    }

    /// Dijkstra's algorithm, where a step costs the terminals that its symbols derive at least.
    fn shortest_paths<'a>(
        &self,
        nodes: usize,
        start: usize,
        steps: impl Fn(usize) -> Vec<(usize, &'a [Symbol])>,
    ) -> Paths<'a> {
        let (mut paths, mut is_done, mut queue) =
            (vec![None; nodes], vec![false; nodes], BinaryHeap::from([Reverse((0_u64, start, None))]));
        while let Some(Reverse((cost, node, path))) = queue.pop() {
            if !std::mem::replace(&mut is_done[node], true) {
                paths[node] = path;
                let further = |symbols: &[Symbol]| {
                    symbols.iter().fold(cost, |cost, &symbol| cost.saturating_add(self.length(symbol)))
                };
                queue.extend(
                    steps(node)
                        .into_iter()
                        .map(|(next, symbols)| Reverse((further(symbols), next, Some((node, symbols))))),
                );
            }
        }
        paths
    }

    fn input(&self, paths: &Paths, node: usize, next: Symbol) -> String {
        const LONGEST: usize = 100;
        let steps = std::iter::successors(paths[node], |&(before, _)| paths[before]);
        let mut pending: Vec<Symbol> = steps.flat_map(|(_, symbols)| symbols.iter().rev().copied()).collect();
        let mut words = Vec::new();
        while let Some(symbol) = pending.pop() {
            match self.shortest[symbol] {
                _ if words.len() == LONGEST => {
                    words.push("…");
                    break;
                }
                _ if self.grammar.is_terminal(symbol) => words.push(&self.grammar.names[symbol]),
                Some((1.., production)) => pending.extend(self.grammar.productions[production].right.iter().rev()),
                _ => {}
            }
        }
        [words, vec!["·", &self.grammar.names[next]]].concat().join(" ")
    }
}
