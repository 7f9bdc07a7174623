//! The LR parsing table, ACTION and GOTO, after precedence has settled what conflicts it can.

use std::cmp::Ordering;
use std::fmt;

use super::automaton::Item;
use super::grammar::{Associativity, Grammar, Precedence, Symbol};
use super::lookahead::{Automaton, State};
use super::sets::Terminals;
use super::{Method, Refusal};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Shift(usize),
    Accept,
    Reduce(usize),
}

impl Action {
    /// What a parser does with a complete item. To reduce by `S' -> S` is to accept.
    pub fn completing(production: usize) -> Action {
        if production == 0 { Action::Accept } else { Action::Reduce(production) }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Action::Shift(state) => write!(out, "s{state}"),
            Action::Accept => write!(out, "acc"),
            Action::Reduce(production) => write!(out, "r{production}"),
        }
    }
}

pub struct Row {
    /// Its state in the automaton.
    pub state: usize,
    /// The shifts and the gotos, to rows.
    pub moves: Vec<(Symbol, usize)>,
    /// By ascending production. Production 0 accepts.
    reductions: Vec<(usize, Terminals)>,
    /// The terminals that `%nonassoc` has made errors.
    errors: Vec<Symbol>,
}

pub struct Table<'g> {
    pub automaton: Automaton<'g>,
    /// A state that only a shift lost to precedence led to has no row.
    pub rows: Vec<Row>,
}

impl Row {
    /// More than one is a conflict.
    pub fn actions(&self, terminal: Symbol) -> Vec<Action> {
        let mut actions = Vec::new();
        if let Some(target) = self.target(terminal) {
            actions.push(Action::Shift(target));
        }
        for (production, lookaheads) in &self.reductions {
            if lookaheads.contains(terminal) {
                actions.push(Action::completing(*production));
            }
        }
        actions
    }

    /// In a conflict, a parser takes the shift or else the earliest production, as Bison's would.
    pub fn chosen_action(&self, terminal: Symbol) -> Option<Action> {
        if self.forbids(terminal) { None } else { self.actions(terminal).first().copied() }
    }

    pub fn forbids(&self, terminal: Symbol) -> bool {
        self.errors.contains(&terminal)
    }

    pub fn target(&self, symbol: Symbol) -> Option<usize> {
        self.moves.iter().find(|&&(own, _)| own == symbol).map(|&(_, target)| target)
    }

    /// The terminals with more than one action.
    pub fn conflicts(&self, grammar: &Grammar) -> Terminals {
        let mut seen = Terminals::with_capacity(grammar.terminal_count);
        let mut twice = Terminals::with_capacity(grammar.terminal_count);
        seen.extend(self.moves.iter().map(|&(symbol, _)| symbol).filter(|&symbol| grammar.is_terminal(symbol)));
        for (_, lookaheads) in &self.reductions {
            twice.extend(seen.intersection(lookaheads));
            seen.union_with(lookaheads);
        }
        twice
    }

    /// Settles each shift/reduce conflict in which both the production and the terminal have a precedence.
    fn apply_precedence(&mut self, grammar: &Grammar) {
        for (production, lookaheads) in &mut self.reductions {
            let Some(rule) = grammar.productions[*production].precedence else { continue };
            self.moves.retain(|&(symbol, _)| {
                let is_conflict = grammar.is_terminal(symbol) && lookaheads.contains(symbol);
                if !is_conflict {
                    return true;
                }
                let Some(token) = grammar.precedences[symbol] else { return true };
                let winner = winner(token, rule);
                if matches!(winner, Winner::Shift | Winner::Neither) {
                    lookaheads.remove(symbol);
                }
                if winner == Winner::Neither {
                    self.errors.push(symbol);
                }
                matches!(winner, Winner::Shift | Winner::Both)
            });
        }
    }
}

/// What stays of a shift/reduce conflict.
#[derive(PartialEq)]
enum Winner {
    Shift,
    Reduce,
    Neither,
    Both,
}

/// After `a + b`, a `*` binds more tightly and is shifted. For another `+`, its associativity decides.
fn winner(token: Precedence, rule: Precedence) -> Winner {
    match token.level.cmp(&rule.level) {
        Ordering::Greater => Winner::Shift,
        Ordering::Less => Winner::Reduce,
        Ordering::Equal => match token.associativity {
            Associativity::Right => Winner::Shift,
            Associativity::Left => Winner::Reduce,
            Associativity::Neither => Winner::Neither,
            Associativity::Unspecified => Winner::Both,
        },
    }
}

fn row(automaton: &Automaton, number: usize, state: &State) -> Row {
    let grammar = automaton.grammar;
    let core = &automaton.cores[state.core];
    let symbols = core.transitions.iter().map(|transition| transition.symbol);
    let mut moves: Vec<_> = symbols.zip(state.targets.iter().copied()).collect();

    let mut reductions = Vec::new();
    for (index, item) in core.items.iter().enumerate() {
        if item.rest(grammar).is_empty() {
            let mut lookaheads = automaton.lookaheads(state, index);
            // Even LR(0) accepts only at the end of the input.
            if item.production == 0 {
                lookaheads.remove_range(..grammar.end());
                // A rule of Bison's may have the end marker, but to shift it here is to accept.
                moves.retain(|&(symbol, _)| symbol != grammar.end());
            }
            reductions.push((item.production, lookaheads));
        }
    }
    reductions.sort_by_key(|&(production, _)| production);

    let mut row = Row { state: number, moves, reductions, errors: Vec::new() };
    row.apply_precedence(grammar);
    row
}

/// Drops the rows that no move leads to any more, and renumbers the moves to match.
fn drop_unreachable(rows: &mut Vec<Row>) {
    let mut is_reached = vec![false; rows.len()];
    let mut pending = vec![0];
    while let Some(state) = pending.pop() {
        if !is_reached[state] {
            is_reached[state] = true;
            pending.extend(rows[state].moves.iter().map(|&(_, target)| target));
        }
    }
    rows.retain(|row| is_reached[row.state]);

    let states: Vec<usize> = rows.iter().map(|row| row.state).collect();
    for row in rows {
        for (_, target) in &mut row.moves {
            *target = states.binary_search(target).expect("what a reached state leads to is reached");
        }
    }
}

impl<'g> Table<'g> {
    pub fn new(grammar: &'g Grammar, method: Method) -> Result<Table<'g>, Refusal> {
        let automaton = Automaton::new(grammar, method)?;
        let mut rows: Vec<Row> =
            automaton.states.iter().enumerate().map(|(number, state)| row(&automaton, number, state)).collect();
        drop_unreachable(&mut rows);
        Ok(Table { automaton, rows })
    }

    /// The number of items in all rows.
    pub fn item_count(&self) -> usize {
        let Automaton { cores, states, .. } = &self.automaton;
        self.rows.iter().map(|row| cores[states[row.state].core].items.len()).sum()
    }

    /// Each item of a row's state, with its lookaheads if the method gives items any.
    pub fn items(&self, row: &Row) -> impl Iterator<Item = (Item, Option<Terminals>)> {
        let automaton = &self.automaton;
        let state = &automaton.states[row.state];
        let items = automaton.cores[state.core].items.iter().enumerate();
        items.map(move |(index, &item)| {
            let lookaheads = automaton.items_have_lookaheads().then(|| automaton.lookaheads(state, index));
            (item, lookaheads)
        })
    }
}
