//! ACTION and GOTO, after precedence has settled what conflicts it can.

use std::cmp::Ordering;
use std::fmt;

use super::grammar::{Associativity, Grammar, Symbol};
use super::lookahead::{Automaton, State};
use super::sets::Terminals;
use super::{Method, Refusal};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Shift(usize),
    Accept,
    Reduce(usize),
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
    /// More than one is a conflict. A parser takes the first, as Bison's would.
    pub fn actions(&self, terminal: Symbol) -> Vec<Action> {
        let reductions = self.reductions.iter().filter(|(_, on)| on.contains(terminal));
        let reductions = reductions
            .map(|&(production, _)| if production == 0 { Action::Accept } else { Action::Reduce(production) });
        self.target(terminal).map(Action::Shift).into_iter().chain(reductions).collect()
    }

    pub fn forbids(&self, terminal: Symbol) -> bool {
        self.errors.contains(&terminal)
    }

    pub fn target(&self, symbol: Symbol) -> Option<usize> {
        self.moves.iter().find(|&&(own, _)| own == symbol).map(|&(_, target)| target)
    }

    /// The terminals with more than one action.
    pub fn conflicts(&self, grammar: &Grammar) -> Terminals {
        let (mut seen, mut twice) =
            (Terminals::with_capacity(grammar.terminal_count), Terminals::with_capacity(grammar.terminal_count));
        seen.extend(self.moves.iter().map(|&(symbol, _)| symbol).filter(|&symbol| grammar.is_terminal(symbol)));
        for (_, on) in &self.reductions {
            twice.extend(seen.intersection(on));
            seen.union_with(on);
        }
        twice
    }
}

fn row(automaton: &Automaton, number: usize, state: &State) -> Row {
    let (grammar, core) = (automaton.grammar, &automaton.cores[state.core]);
    let moves = core.transitions.iter().map(|each| each.symbol).zip(state.targets.iter().copied()).collect();
    let complete = core.items.iter().enumerate().filter(|(_, item)| item.rest(grammar).is_empty());
    let reductions = complete.map(|(index, item)| (item.production, automaton.lookaheads(state, index))).collect();
    let mut row = Row { state: number, moves, reductions, errors: Vec::new() };
    row.reductions.sort_by_key(|&(production, _)| production);
    for (production, on) in &mut row.reductions {
        if *production == 0 {
            on.remove_range(..grammar.end());
        }
        let Some(rule) = grammar.productions[*production].precedence else { continue };
        row.moves.retain(|&(symbol, _)| {
            let Some(token) = grammar.precedences.get(symbol).copied().flatten().filter(|_| on.contains(symbol)) else {
                return true;
            };
            let (shifts, reduces) = match (token.level.cmp(&rule.level), token.associativity) {
                (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => (true, false),
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
                (Ordering::Equal, Associativity::Neither) => (false, false),
                (Ordering::Equal, Associativity::Unspecified) => (true, true),
            };
            on.set(symbol, reduces);
            row.errors.extend((!shifts && !reduces).then_some(symbol));
            shifts
        });
    }
    row
}

impl<'g> Table<'g> {
    pub fn new(grammar: &'g Grammar, method: Method) -> Result<Table<'g>, Refusal> {
        let automaton = Automaton::new(grammar, method)?;
        let mut rows: Vec<Row> =
            automaton.states.iter().enumerate().map(|(number, state)| row(&automaton, number, state)).collect();
        let (mut is_reached, mut pending) = (vec![false; rows.len()], vec![0]);
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_reached[state], true) {
                pending.extend(rows[state].moves.iter().map(|&(_, target)| target));
            }
        }
        rows.retain(|row| is_reached[row.state]);
        let states: Vec<usize> = rows.iter().map(|row| row.state).collect();
        rows.iter_mut()
            .flat_map(|row| &mut row.moves)
            .for_each(|(_, target)| *target = states.partition_point(|state| state < target));
        Ok(Table { automaton, rows })
    }

    /// Each item of a row's state, with its lookaheads if the method gives items any.
    pub fn items(&self, row: &Row) -> impl Iterator<Item = (super::automaton::Item, Option<Terminals>)> {
        let (automaton, state) = (&self.automaton, &self.automaton.states[row.state]);
        let items = automaton.cores[state.core].items.iter().enumerate();
        items.map(move |(index, &item)| {
            (item, automaton.items_have_lookaheads().then(|| automaton.lookaheads(state, index)))
        })
    }
}
