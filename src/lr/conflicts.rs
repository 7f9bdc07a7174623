//! Counts and describes conflicts. Each is one cell of a table: a state or a nonterminal, and a terminal.

use super::automaton::Item;
use super::examples::Examples;
use super::grammar::{Grammar, Symbol};
use super::predict::Predictions;
use super::table::{Action, Row, Table};
use super::{Method, Refusal};

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub states: usize,
    /// A cell with a shift and two reductions counts as both.
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    pub cells: usize,
    /// Bison's count of reduce/reduce conflicts: in each cell, the reductions after the first.
    pub further_reductions: usize,
}

#[derive(PartialEq)]
pub enum Place {
    State(usize),
    /// For LL(1).
    Nonterminal(Symbol),
}

pub struct Conflict {
    pub place: Place,
    pub terminal: Symbol,
    pub kind: &'static str,
    /// For LL(1), each has its dot at the start.
    pub items: Vec<Item>,
    /// The LR(0) state that its state has the items of.
    pub core: Option<usize>,
    /// The shortest input that leads there, a dot, and the terminal.
    pub example: String,
}

impl Conflict {
    pub fn is_top_down(&self) -> bool {
        matches!(self.place, Place::Nonterminal(_))
    }
}

/// The kinds of conflict among the actions of one cell.
struct Kinds {
    shift_reduce: bool,
    reduce_reduce: bool,
}

impl Kinds {
    /// To accept is to shift the end marker.
    fn of(actions: &[Action]) -> Kinds {
        let reductions = actions.iter().filter(|action| matches!(action, Action::Reduce(_))).count();
        let shifts = actions.len() - reductions;
        Kinds { shift_reduce: shifts > 0 && reductions > 0, reduce_reduce: reductions > 1 }
    }

    fn name(self) -> &'static str {
        match (self.shift_reduce, self.reduce_reduce) {
            (true, true) => "shift/reduce and reduce/reduce",
            (true, false) => "shift/reduce",
            (false, _) => "reduce/reduce",
        }
    }
}

pub fn count(grammar: &Grammar, method: Method) -> Result<Counts, Refusal> {
    if method == Method::Ll1 {
        return Ok(Counts { cells: Predictions::new(grammar).conflicts().count(), ..Counts::default() });
    }
    let table = Table::new(grammar, method)?;
    let mut counts = Counts { states: table.rows.len(), ..Counts::default() };
    for row in &table.rows {
        for terminal in row.conflicts(grammar).ones() {
            let actions = row.actions(terminal);
            let kinds = Kinds::of(&actions);
            if kinds.shift_reduce {
                counts.shift_reduce += 1;
            }
            if kinds.reduce_reduce {
                counts.reduce_reduce += 1;
                counts.further_reductions +=
                    actions.iter().filter(|action| matches!(action, Action::Reduce(_))).count() - 1;
            }
            counts.cells += 1;
        }
    }
    Ok(counts)
}

/// The first `most` conflicts.
pub fn list_top_down(grammar: &Grammar, most: usize) -> Vec<Conflict> {
    let predictions = Predictions::new(grammar);
    let examples = Examples::for_nonterminals(grammar);
    let mut conflicts = Vec::new();
    for (nonterminal, terminal) in predictions.conflicts().take(most) {
        let productions = predictions.at(nonterminal, terminal);
        conflicts.push(Conflict {
            place: Place::Nonterminal(nonterminal),
            terminal,
            kind: "predict/predict",
            items: productions.into_iter().map(|production| Item { production, dot: 0 }).collect(),
            core: None,
            example: examples.input(nonterminal, terminal),
        });
    }
    conflicts
}

/// The first `most` conflicts.
pub fn list_bottom_up(table: &Table, most: usize) -> Vec<Conflict> {
    let examples = Examples::for_states(table);
    let mut conflicts = Vec::new();
    for (number, row) in table.rows.iter().enumerate() {
        for terminal in row.conflicts(table.automaton.grammar).ones() {
            if conflicts.len() == most {
                return conflicts;
            }
            let actions = row.actions(terminal);
            conflicts.push(Conflict {
                place: Place::State(number),
                terminal,
                kind: Kinds::of(&actions).name(),
                items: items_behind(table, row, terminal, &actions),
                core: Some(table.automaton.states[row.state].core),
                example: examples.input(number, terminal),
            });
        }
    }
    conflicts
}

/// The items that ask for the actions of one cell.
fn items_behind(table: &Table, row: &Row, terminal: Symbol, actions: &[Action]) -> Vec<Item> {
    let grammar = table.automaton.grammar;
    let mut items = Vec::new();
    for (item, _) in table.items(row) {
        let takes_part = match item.rest(grammar).first() {
            // Precedence may have taken the shift away.
            Some(&next) => next == terminal && row.target(terminal).is_some(),
            None => actions.contains(&Action::completing(item.production)),
        };
        if takes_part {
            items.push(item);
        }
    }
    items
}
