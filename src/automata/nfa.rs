//! Thompson's construction: each operator joins the NFAs of its operands with ε-moves.
//!
//! Nothing leads into the start of such an NFA or out of its end. So in `rs`, the end of `r` can be the start of `s`.

use std::rc::Rc;

use super::pattern::{Characters, Pattern, Repeat};
use super::rules::Rules;
use super::{MOST_NFA_STATES, Refusal};
use crate::limits::deeper;

#[derive(Default)]
pub struct State {
    pub empty_moves: Vec<usize>,
    /// A state has at most one move that reads.
    pub reading_move: Option<(Rc<Characters>, usize)>,
    /// The rule that has matched here.
    pub accepts: Option<usize>,
}

/// A scanner starts in another state for each start condition, and again at the start of a line if a rule has `^`.
pub struct Start {
    pub condition: usize,
    pub is_line_start: bool,
    pub state: usize,
}

#[derive(Default)]
pub struct Nfa {
    pub states: Vec<State>,
    pub starts: Vec<Start>,
}

impl Nfa {
    /// The start is state 0, and the last state accepts.
    pub fn of_pattern(pattern: &Pattern) -> Result<Nfa, Refusal> {
        let mut nfa = Nfa::default();
        let start = nfa.new_state()?;
        nfa.starts.push(Start { condition: 0, is_line_start: false, state: start });
        let end = nfa.add(pattern, start)?;
        nfa.states[end].accepts = Some(0);
        Ok(nfa)
    }

    /// The starts come first. Each has an ε-move to the NFA of every rule that applies there.
    pub fn of_rules(rules: &Rules) -> Result<Nfa, Refusal> {
        if let Some(pattern) = rules.single_expression() {
            return Nfa::of_pattern(pattern);
        }
        let mut nfa = Nfa::default();
        let mut has_line_start = vec![false; rules.conditions.len()];
        for rule in rules.rules.iter().filter(|rule| rule.needs_line_start) {
            for &condition in &rule.conditions {
                has_line_start[condition] = true;
            }
        }
        // For each condition, the start within a line, and the one at the start of a line if it has one.
        let mut starts_of = Vec::new();
        for (condition, &has_line_start) in has_line_start.iter().enumerate() {
            let within_line = nfa.new_start(condition, false)?;
            let at_line_start = if has_line_start { Some(nfa.new_start(condition, true)?) } else { None };
            starts_of.push((within_line, at_line_start));
        }

        for (number, rule) in rules.rules.iter().enumerate() {
            let start = nfa.new_state()?;
            let mut end = nfa.add(&rule.pattern, start)?;
            if let Some(context) = &rule.context {
                end = nfa.add(context, end)?;
            }
            nfa.states[end].accepts = Some(number);
            for &condition in &rule.conditions {
                let (within_line, at_line_start) = starts_of[condition];
                if !rule.needs_line_start {
                    nfa.link(within_line, start);
                }
                if let Some(at_line_start) = at_line_start {
                    nfa.link(at_line_start, start);
                }
            }
        }
        Ok(nfa)
    }

    fn new_state(&mut self) -> Result<usize, Refusal> {
        if self.states.len() == MOST_NFA_STATES {
            return Err(Refusal::NfaTooLarge);
        }
        self.states.push(State::default());
        Ok(self.states.len() - 1)
    }

    fn new_start(&mut self, condition: usize, is_line_start: bool) -> Result<usize, Refusal> {
        let state = self.new_state()?;
        self.starts.push(Start { condition, is_line_start, state });
        Ok(state)
    }

    fn link(&mut self, from: usize, to: usize) {
        self.states[from].empty_moves.push(to);
    }

    /// A new state, with an ε-move to it.
    fn new_state_after(&mut self, from: usize) -> Result<usize, Refusal> {
        let state = self.new_state()?;
        self.link(from, state);
        Ok(state)
    }

    /// Adds the states of `pattern` after `start`, and gives the last. `places.rs` follows the same order.
    fn add(&mut self, pattern: &Pattern, start: usize) -> Result<usize, Refusal> {
        deeper(|| match pattern {
            Pattern::Empty => self.new_state_after(start),
            Pattern::One(characters) => {
                let end = self.new_state()?;
                self.states[start].reading_move = Some((Rc::clone(characters), end));
                Ok(end)
            }
            Pattern::Sequence(parts) => {
                let mut end = start;
                for part in parts.iter() {
                    end = self.add(part, end)?;
                }
                Ok(end)
            }
            Pattern::Choice(alternatives) => self.add_choice(alternatives, start),
            Pattern::Repeat(body, how) => self.add_repeat(body, *how, start),
        })
    }

    /// `r|s|t` is `(r|s)|t`.
    fn add_choice(&mut self, alternatives: &[Pattern], start: usize) -> Result<usize, Refusal> {
        let (last, others) = alternatives.split_last().expect("a choice has alternatives");
        if others.is_empty() {
            return self.add(last, start);
        }
        let upper_start = self.new_state_after(start)?;
        let upper_end = deeper(|| self.add_choice(others, upper_start))?;
        let lower_start = self.new_state_after(start)?;
        let lower_end = self.add(last, lower_start)?;
        let end = self.new_state_after(upper_end)?;
        self.link(lower_end, end);
        Ok(end)
    }

    /// `r*` has a move back, to repeat `r`, and a move past it. `r+` has only the first, and `r?` only the second.
    fn add_repeat(&mut self, body: &Pattern, how: Repeat, start: usize) -> Result<usize, Refusal> {
        let body_start = self.new_state_after(start)?;
        let body_end = self.add(body, body_start)?;
        if how != Repeat::Optional {
            self.link(body_end, body_start);
        }
        let end = self.new_state_after(body_end)?;
        if how != Repeat::Plus {
            self.link(start, end);
        }
        Ok(end)
    }
}

/// Finds ε-closures. It keeps its marks from one to the next, so that each costs only its own size.
pub struct Closures<'a> {
    nfa: &'a Nfa,
    is_member: Vec<bool>,
}

impl<'a> Closures<'a> {
    pub fn new(nfa: &'a Nfa) -> Closures<'a> {
        Closures { nfa, is_member: vec![false; nfa.states.len()] }
    }

    /// `states`, and all that ε-moves lead to from them, in ascending order.
    pub fn of(&mut self, states: &[usize]) -> Vec<usize> {
        let mut closure = Vec::new();
        let mut pending = states.to_vec();
        while let Some(state) = pending.pop() {
            if !self.is_member[state] {
                self.is_member[state] = true;
                closure.push(state);
                pending.extend(&self.nfa.states[state].empty_moves);
            }
        }
        for &state in &closure {
            self.is_member[state] = false;
        }
        closure.sort_unstable();
        closure
    }
}
