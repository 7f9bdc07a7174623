//! Trial parses: what would the parser do from here, given these tokens? They run on states alone.
//!
//! Error repair uses them, and so do tokens with several readings. PL/0's `mod` is an operator or a name, and in
//! `write (a + b) * 2` the parenthesis does not open a list of values, which one token of lookahead cannot know.
//! Each reading is tried on the tokens that follow, and the one that lasts longest is handed to the real parser.

use lalrpop_util::state_machine::{ParserAction, SimulatedReduce};
use smallvec::SmallVec;

use super::{Kind, Machine, Syntax, Token};
use crate::source::Span;

/// The parser as it stands, and all the tokens.
pub struct Lookahead<'a, M: Machine> {
    pub machine: &'a M,
    pub syntax: &'static Syntax,
    pub states: &'a [M::StateIndex],
    pub tokens: &'a [Token],
}

/// A state stack that shares its lower part with the real one.
#[derive(Clone, PartialEq)]
pub struct Trial<State> {
    shared: usize,
    own: SmallVec<[State; 16]>,
}

/// The trials that are still alive, one for each way to read the tokens so far.
type Frontier<State> = SmallVec<[Trial<State>; 2]>;
/// Each token with several readings may multiply the trials, so only the first few are kept.
const WIDEST_FRONTIER: usize = 8;

impl<M: Machine> Lookahead<'_, M> {
    pub fn kind_at(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::END, |token| token.kind)
    }

    /// The empty span where a token that is missing before token `index` would stand.
    pub fn gap_before(&self, index: usize) -> Span {
        if index == 0 { Span::default() } else { self.tokens[index - 1].span.after() }
    }

    /// A trial from the lowest `depth` states of the real stack.
    pub fn at_depth(&self, depth: usize) -> Trial<M::StateIndex> {
        Trial { shared: depth, own: SmallVec::new() }
    }

    pub fn here(&self) -> Trial<M::StateIndex> {
        self.at_depth(self.states.len())
    }

    /// The trial after one more token, if that token can come next.
    pub fn after(&self, trial: &Trial<M::StateIndex>, kind: Kind) -> Option<Trial<M::StateIndex>> {
        let top = |trial: &Trial<M::StateIndex>| *trial.own.last().unwrap_or(&self.states[trial.shared - 1]);
        let mut trial = trial.clone();
        loop {
            let action = self.machine.action_on(top(&trial), kind)?;
            if let Some(target) = action.as_shift() {
                trial.own.push(target);
                return Some(trial);
            }
            let SimulatedReduce::Reduce { states_to_pop, nonterminal_produced } =
                self.machine.simulate_reduce(action.as_reduce()?)
            else {
                return Some(trial);
            };
            // The states come off the trial's own part first, and then off the shared part.
            trial.shared -= states_to_pop.saturating_sub(trial.own.len());
            trial.own.truncate(trial.own.len().saturating_sub(states_to_pop));
            trial.own.push(self.machine.goto(top(&trial), nonterminal_produced));
        }
    }

    /// The trials that are left after token `index`, in each of its readings.
    fn advance(&self, frontier: &Frontier<M::StateIndex>, index: usize) -> Frontier<M::StateIndex> {
        let only = [self.kind_at(index)];
        let several = (self.syntax.readings)(only[0]);
        let readings = if several.is_empty() { &only } else { several };
        let mut next = Frontier::new();
        for trial in frontier {
            for &kind in readings {
                if let Some(advanced) = self.after(trial, kind)
                    && next.len() < WIDEST_FRONTIER
                    && !next.contains(&advanced)
                {
                    next.push(advanced);
                }
            }
        }
        next
    }

    /// How many tokens from `from` on the trial takes, up to `enough`. Accepting the input is always enough.
    pub fn progress(&self, trial: Trial<M::StateIndex>, from: usize, enough: usize) -> usize {
        self.run(trial, from, enough).0
    }

    /// The same, and if the trial failed, how it stood just before.
    pub fn run(
        &self,
        trial: Trial<M::StateIndex>,
        from: usize,
        enough: usize,
    ) -> (usize, Option<Trial<M::StateIndex>>) {
        let mut frontier = Frontier::from_iter([trial]);
        for taken in 0..enough {
            let next = self.advance(&frontier, from + taken);
            if next.is_empty() {
                return (taken, frontier.into_iter().next());
            }
            if self.kind_at(from + taken) == Kind::END {
                break;
            }
            frontier = next;
        }
        (enough, None)
    }

    /// Of the readings that last longest, the first.
    pub fn best_reading(&self, index: usize) -> Kind {
        let readings = (self.syntax.readings)(self.kind_at(index));
        let mut rivals = Vec::new();
        for &kind in readings {
            let Some(trial) = self.after(&self.here(), kind) else { continue };
            let frontier = self.advance(&Frontier::from_iter([trial]), index + 1);
            // A reading that fails on the very next token is no rival: a stray `else` is not to be taken for a name.
            if !frontier.is_empty() {
                rivals.push((kind, frontier));
            }
        }
        let mut best = readings[0];
        for next in index + 2..=self.tokens.len() + 2 {
            let Some(((kind, leader), others)) = rivals.split_first() else { break };
            best = *kind;
            // A rival that has reached the leader's states can never get ahead of it.
            if others.iter().all(|(_, other)| other.iter().all(|trial| leader.contains(trial))) {
                break;
            }
            for (_, frontier) in &mut rivals {
                *frontier = self.advance(frontier, next);
            }
            rivals.retain(|(_, frontier)| !frontier.is_empty());
        }
        best
    }
}
