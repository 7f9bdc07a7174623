//! The LR parsing loop (shift-reduce parsing), over the tables and actions that LALRPOP generated.
//!
//! It stands in for LALRPOP's own loop so that it can record each step, and try out repairs on the state stack.
//! A missing `;`, `)` or `]` is put in and the AST stays whole. After any other error the actions are switched
//! off, and the loop goes on with states alone to find more errors.

use lalrpop_util::state_machine::{ParserAction, ParserDefinition, SimulatedReduce, SymbolTriple};

use super::repair::{self, Repair};
use super::trial::Lookahead;
use super::{Kind, Syntax, Token, explain};
use crate::source::{Diagnostics, Source, Span};

/// An error within this many tokens of a guessed repair is more likely the guess's fault than the user's.
const QUIET_TOKENS: usize = 2;

/// A parser that LALRPOP generated.
pub trait Machine: ParserDefinition<Token = Token, Location = (), StateIndex: Eq, ReduceIndex: Into<i32>> {
    fn action_on(&self, state: Self::StateIndex, kind: Kind) -> Option<Self::Action> {
        match kind {
            Kind::END => Some(self.eof_action(state)),
            _ => {
                let terminal = self.token_to_index(&Token { kind, span: Span::default() })?;
                Some(self.action(state, terminal))
            }
        }
    }
}

impl<M: ParserDefinition<Token = Token, Location = (), StateIndex: Eq, ReduceIndex: Into<i32>>> Machine for M {}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Shift(Token),
    /// By the production with this number.
    Reduce(usize),
    /// What follows comes of a repair.
    Error,
}

/// The input and the outputs of one parse.
pub struct Parse<'a> {
    pub syntax: &'static Syntax,
    pub source: &'a Source,
    /// A token with several readings is left with the one that the parser chose.
    pub tokens: &'a mut [Token],
    pub record: Option<&'a mut Vec<Event>>,
    pub diagnostics: &'a mut Diagnostics,
}

/// Returns whether the actions built a whole AST.
pub fn parse<M: Machine>(machine: M, input: Parse) -> bool {
    let states = vec![machine.start_state()];
    Parser { machine, input, states, symbols: Vec::new(), building: true, reduced: false }.run()
}

struct Parser<'a, M: Machine> {
    machine: M,
    input: Parse<'a>,
    states: Vec<M::StateIndex>,
    symbols: Vec<SymbolTriple<M>>,
    /// Whether the actions still run, and so build the AST.
    building: bool,
    /// Whether anything was reduced since the last shift.
    reduced: bool,
}

impl<M: Machine> Parser<'_, M> {
    fn run(mut self) -> bool {
        let mut next = 0;
        let mut quiet_until = 0;
        loop {
            let token = self.read(next);
            if self.consume(token) {
                if token.kind == Kind::END {
                    return self.building;
                }
                next += 1;
                continue;
            }
            let repair = repair::find(&self.lookahead(), self.input.source, next, !self.reduced);
            self.report(&repair, next, next < quiet_until);
            let diagnostics = &self.input.diagnostics;
            if diagnostics.is_full() || (diagnostics.is_past_shown() && !self.building) {
                return false;
            }
            let Some(resume) = self.apply(&repair, next) else { return false };
            if !matches!(repair, Repair::Close(_) | Repair::Twin(_)) {
                quiet_until = resume + QUIET_TOKENS;
            }
            next = resume;
        }
    }

    /// Explains the error at token `at`, unless the scanner has done so or the parser `is_quiet`.
    fn report(&mut self, repair: &Repair, at: usize, is_quiet: bool) {
        let mut this_and_previous = self.input.tokens[at.saturating_sub(1)..].iter().take(2);
        if this_and_previous.any(|token| token.kind == Kind::ILLEGAL) {
            self.record(Event::Error);
            return;
        }
        if is_quiet {
            return;
        }
        let errors_before = self.input.diagnostics.error_count();
        let Parse { syntax, source, ref tokens, ref mut diagnostics, .. } = self.input;
        let lookahead = Lookahead { machine: &self.machine, syntax, states: &self.states, tokens };
        explain::report(&lookahead, source, at, repair, diagnostics);
        if self.input.diagnostics.error_count() > errors_before {
            self.record(Event::Error);
        }
    }

    fn lookahead(&self) -> Lookahead<'_, M> {
        Lookahead { machine: &self.machine, syntax: self.input.syntax, states: &self.states, tokens: self.input.tokens }
    }

    fn read(&mut self, index: usize) -> Token {
        let Some(token) = self.input.tokens.get(index) else { return Token { kind: Kind::END, span: Span::default() } };
        if !(self.input.syntax.readings)(token.kind).is_empty() {
            self.input.tokens[index].kind = self.lookahead().best_reading(index);
        }
        self.input.tokens[index]
    }

    /// Reduces as far as `token` calls for, then shifts it. Returns false at a syntax error.
    fn consume(&mut self, token: Token) -> bool {
        let terminal = self.machine.token_to_index(&token);
        loop {
            let state = self.states[self.states.len() - 1];
            let action = match terminal {
                Some(terminal) => self.machine.action(state, terminal),
                None if token.kind == Kind::END => self.machine.eof_action(state),
                None => return false,
            };
            if let Some(target) = action.as_shift()
                && let Some(terminal) = terminal
            {
                self.states.push(target);
                self.reduced = false;
                if self.building {
                    self.symbols.push(((), self.machine.token_to_symbol(terminal, token), ()));
                    self.record(Event::Shift(token));
                }
                return true;
            }
            let Some(production) = action.as_reduce() else { return false };
            if self.reduce(production) {
                return true;
            }
        }
    }

    /// Returns whether this was the last reduction, which accepts the input.
    fn reduce(&mut self, production: M::ReduceIndex) -> bool {
        self.reduced = true;
        let number = production.into() as usize;
        // Most reductions are by chain rules, whose value can stay where it is on the stack.
        if self.building && !self.input.syntax.productions[number].is_chain {
            // `is_some()` would leave the result to be dropped, which is a call after every reduction.
            if let Some(_whole_parse) = self.machine.reduce(production, None, &mut self.states, &mut self.symbols) {
                return true;
            }
            self.record(Event::Reduce(number));
            return false;
        }
        let SimulatedReduce::Reduce { states_to_pop, nonterminal_produced } = self.machine.simulate_reduce(production)
        else {
            return true;
        };
        // Pop a state for each symbol of the right side, then follow the goto table on the left side.
        self.states.truncate(self.states.len() - states_to_pop);
        let uncovered = self.states[self.states.len() - 1];
        self.states.push(self.machine.goto(uncovered, nonterminal_produced));
        if self.building {
            self.record(Event::Reduce(number));
        }
        false
    }

    fn record(&mut self, event: Event) {
        if let Some(record) = &mut self.input.record {
            record.push(event);
        }
    }

    /// Carries out a repair at token `at`, and returns the token to go on from.
    fn apply(&mut self, repair: &Repair, at: usize) -> Option<usize> {
        let gap = self.lookahead().gap_before(at);
        if !matches!(repair, Repair::Close(_)) {
            self.building = false;
        }
        let (inserted, resume): (&[Kind], usize) = match repair {
            Repair::Close(kinds) => (kinds, at),
            Repair::Insert { kind, .. } => (std::slice::from_ref(kind), at),
            Repair::Replace { kind, .. } | Repair::Twin(kind) => (std::slice::from_ref(kind), at + 1),
            Repair::Delete => (&[], at + 1),
            Repair::RespellPrevious(kind) => {
                self.states.pop();
                (std::slice::from_ref(kind), at)
            }
            Repair::Resume { depth, token } => {
                self.states.truncate(*depth);
                (&[], *token)
            }
            Repair::GiveUp => return None,
        };
        for &kind in inserted {
            if !self.consume(Token { kind, span: gap }) {
                return None;
            }
        }
        Some(resume)
    }
}
