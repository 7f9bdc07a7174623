//! Adds lookaheads to the LR(0) automaton, by each method.
//!
//! Within a state, the lookaheads of every item follow from those of the kernel by a rule that depends only on the
//! core. Canonical LR(1) makes a new state for each new choice of kernel lookaheads, and LALR merges them.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::automaton::{Core, cores};
use super::grammar::Grammar;
use super::sets::{Sets, Terminals, close};
use super::{MOST_STATES, Method, Refusal};

pub struct State {
    pub core: usize,
    /// The lookaheads of the kernel items. Empty for LR(0) and SLR.
    kernel: Vec<Terminals>,
    /// For each transition of the core.
    pub targets: Vec<usize>,
}

/// How lookaheads reach the items that a core's closure adds. Those of one nonterminal all have the same, so there
/// is one set for each transition: the terminals that always belong, and after them a bit for each kernel item
/// whose own lookaheads do.
struct Spread {
    sets: Vec<FixedBitSet>,
    /// For each item outside the kernel, its set.
    set_of_item: Vec<usize>,
}

pub struct Automaton<'g> {
    pub grammar: &'g Grammar,
    pub method: Method,
    pub cores: Vec<Core>,
    pub states: Vec<State>,
    sets: Sets,
    spreads: Vec<Spread>,
}

fn spread(grammar: &Grammar, sets: &Sets, core: &Core) -> Spread {
    let index_of: FxHashMap<_, _> =
        core.transitions.iter().enumerate().map(|(index, each)| (each.symbol, index)).collect();
    let set_of_item: Vec<_> = core.items[core.kernel_size..]
        .iter()
        .map(|item| index_of[&grammar.productions[item.production].left])
        .collect();
    let mut spread = Spread { sets: vec![FixedBitSet::new(); core.transitions.len()], set_of_item };
    let mut flows = vec![Vec::new(); core.transitions.len()];
    for (index, transition) in core.transitions.iter().enumerate().filter(|(_, each)| !grammar.is_terminal(each.symbol))
    {
        let set = &mut spread.sets[index];
        set.grow(grammar.terminal_count + core.kernel_size);
        for &source in &transition.sources {
            match (sets.add_first(&core.items[source].rest(grammar)[1..], set), source.checked_sub(core.kernel_size)) {
                (false, _) => {}
                (true, None) => set.insert(grammar.terminal_count + source),
                (true, Some(added)) => flows[spread.set_of_item[added]].push(index),
            }
        }
    }
    close(&mut spread.sets, &flows);
    spread
}

impl<'g> Automaton<'g> {
    pub fn new(grammar: &'g Grammar, method: Method) -> Result<Automaton<'g>, Refusal> {
        if method == Method::Ll1 {
            return Err(Refusal::NoStates);
        }
        let (cores, sets) = (cores(grammar)?, Sets::new(grammar, |production| production.is_useful));
        let mut automaton = Automaton { grammar, method, cores, states: Vec::new(), sets, spreads: Vec::new() };
        if automaton.items_have_lookaheads() {
            automaton.spreads = automaton.cores.iter().map(|core| spread(grammar, &automaton.sets, core)).collect();
        }
        match method {
            Method::Lr1 => automaton.split_states()?,
            _ => automaton.one_state_for_each_core(),
        }
        Ok(automaton)
    }

    pub fn items_have_lookaheads(&self) -> bool {
        matches!(self.method, Method::Lalr | Method::Lr1)
    }

    fn only(&self, terminals: impl Iterator<Item = usize>) -> Terminals {
        let mut set = Terminals::with_capacity(self.grammar.terminal_count);
        set.extend(terminals);
        set
    }

    /// The terminals on which item number `item` of a state would be reduced.
    pub fn lookaheads(&self, state: &State, item: usize) -> Terminals {
        let (core, terminal_count) = (&self.cores[state.core], self.grammar.terminal_count);
        match (self.method, item.checked_sub(core.kernel_size)) {
            (Method::Lr0, _) => self.only(0..terminal_count),
            (Method::Slr, _) => self.sets.follow[self.grammar.productions[core.items[item].production].left].clone(),
            (_, None) => state.kernel[item].clone(),
            (_, Some(added)) => {
                let spread = &self.spreads[state.core];
                let bits = &spread.sets[spread.set_of_item[added]];
                let mut set = self.only(bits.ones().take_while(|&bit| bit < terminal_count));
                bits.ones()
                    .rev()
                    .take_while(|&bit| bit >= terminal_count)
                    .for_each(|bit| set.union_with(&state.kernel[bit - terminal_count]));
                set
            }
        }
    }

    /// For each transition of a state, the core that it leads to and the lookaheads that it brings there.
    fn successors(&self, state: &State) -> Vec<(usize, Vec<Terminals>)> {
        let brought = |sources: &[usize]| sources.iter().map(|&source| self.lookaheads(state, source)).collect();
        self.cores[state.core]
            .transitions
            .iter()
            .map(|transition| (transition.target, brought(&transition.sources)))
            .collect()
    }

    fn split_states(&mut self) -> Result<(), Refusal> {
        let start = vec![self.only(std::iter::once(self.grammar.end()))];
        let mut numbers = FxHashMap::from_iter([((0, start.clone()), 0)]);
        self.states.push(State { core: 0, kernel: start, targets: Vec::new() });
        let mut done = 0;
        while done < self.states.len() {
            for successor in self.successors(&self.states[done]) {
                let target = *numbers.entry(successor).or_insert_with_key(|(core, kernel)| {
                    self.states.push(State { core: *core, kernel: kernel.clone(), targets: Vec::new() });
                    self.states.len() - 1
                });
                self.states[done].targets.push(target);
            }
            if self.states.len() > MOST_STATES {
                return Err(Refusal::TooManyStates);
            }
            done += 1;
        }
        Ok(())
    }

    fn one_state_for_each_core(&mut self) {
        let kernel = |core: &Core| {
            if self.method == Method::Lalr { vec![self.only(0..0); core.kernel_size] } else { Vec::new() }
        };
        let state = |(index, core): (usize, &Core)| State {
            core: index,
            kernel: kernel(core),
            targets: core.transitions.iter().map(|each| each.target).collect(),
        };
        self.states = self.cores.iter().enumerate().map(state).collect();
        if self.method != Method::Lalr {
            return;
        }
        self.states[0].kernel[0].insert(self.grammar.end());
        let (mut pending, mut is_pending): (VecDeque<_>, _) =
            ((0..self.states.len()).collect(), vec![true; self.states.len()]);
        while let Some(state) = pending.pop_front() {
            is_pending[state] = false;
            for (target, brought) in self.successors(&self.states[state]) {
                for (known, brought) in self.states[target]
                    .kernel
                    .iter_mut()
                    .zip(brought)
                    .filter(|(known, brought)| !brought.is_subset(known))
                {
                    known.union_with(&brought);
                    pending.extend((!std::mem::replace(&mut is_pending[target], true)).then_some(target));
                }
            }
        }
    }
}
