//! Adds lookaheads to the LR(0) automaton: SLR, LALR(1) by propagation, and canonical LR(1).
//!
//! Within a state, the lookaheads of every item follow from those of the kernel by a rule that depends only on the
//! core: some are generated spontaneously, and the others propagate from a kernel item. Canonical LR(1) makes a new
//! state for each new choice of kernel lookaheads, and LALR merges them.

use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::automaton::{Core, cores};
use super::grammar::Grammar;
use super::sets::{Sets, Terminals, close};
use super::worklist::Worklist;
use super::{MOST_STATES, Method, Refusal};

pub struct State {
    pub core: usize,
    /// The lookaheads of the kernel items. Empty for LR(0) and SLR.
    kernel: Vec<Terminals>,
    /// For each transition of the core.
    pub targets: Vec<usize>,
}

/// How lookaheads reach the items that a core's closure adds.
struct Spread {
    /// The items of one nonterminal all have the same lookaheads, so there is one set for each transition. It has a bit
    /// for each terminal that is generated spontaneously, and after those a bit for each kernel item that propagates.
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

/// An item `A -> α · B β` gives the items of `B` the lookaheads FIRST(β), and its own too if `β` is nullable.
fn spread(grammar: &Grammar, sets: &Sets, core: &Core) -> Spread {
    let transition_on: FxHashMap<_, _> =
        core.transitions.iter().enumerate().map(|(index, each)| (each.symbol, index)).collect();
    let set_of_item: Vec<_> = core.items[core.kernel_size..]
        .iter()
        .map(|item| transition_on[&grammar.productions[item.production].left])
        .collect();
    let mut spread = Spread { sets: vec![FixedBitSet::new(); core.transitions.len()], set_of_item };
    let mut flows = vec![Vec::new(); core.transitions.len()];
    for (index, transition) in core.transitions.iter().enumerate() {
        if grammar.is_terminal(transition.symbol) {
            continue;
        }
        let set = &mut spread.sets[index];
        set.grow(grammar.terminal_count + core.kernel_size);
        for &source in &transition.sources {
            let beta = &core.items[source].rest(grammar)[1..];
            let is_nullable = sets.add_first(beta, set);
            if !is_nullable {
                continue;
            }
            if source < core.kernel_size {
                set.insert(grammar.terminal_count + source);
            } else {
                flows[spread.set_of_item[source - core.kernel_size]].push(index);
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
        let cores = cores(grammar)?;
        let sets = Sets::new(grammar, |production| production.is_useful);
        let mut automaton = Automaton { grammar, method, cores, states: Vec::new(), sets, spreads: Vec::new() };
        if automaton.items_have_lookaheads() {
            automaton.spreads = automaton.cores.iter().map(|core| spread(grammar, &automaton.sets, core)).collect();
        }
        match method {
            Method::Lr1 => automaton.split_states()?,
            Method::Lalr => {
                automaton.one_state_for_each_core();
                automaton.propagate_lookaheads();
            }
            _ => automaton.one_state_for_each_core(),
        }
        Ok(automaton)
    }

    pub fn items_have_lookaheads(&self) -> bool {
        matches!(self.method, Method::Lalr | Method::Lr1)
    }

    fn set_of(&self, terminals: impl IntoIterator<Item = usize>) -> Terminals {
        let mut set = Terminals::with_capacity(self.grammar.terminal_count);
        set.extend(terminals);
        set
    }

    /// The terminals on which item number `item` of a state would be reduced.
    pub fn lookaheads(&self, state: &State, item: usize) -> Terminals {
        let core = &self.cores[state.core];
        match self.method {
            Method::Lr0 => self.set_of(0..self.grammar.terminal_count),
            Method::Slr => {
                let left = self.grammar.productions[core.items[item].production].left;
                self.sets.follow[left].clone()
            }
            _ if item < core.kernel_size => state.kernel[item].clone(),
            _ => self.lookaheads_of_added(state, item - core.kernel_size),
        }
    }

    /// For one of the items that the closure has added, counted from the first of those.
    fn lookaheads_of_added(&self, state: &State, added: usize) -> Terminals {
        let terminal_count = self.grammar.terminal_count;
        let spread = &self.spreads[state.core];
        let bits = &spread.sets[spread.set_of_item[added]];
        let spontaneous = bits.ones().take_while(|&bit| bit < terminal_count);
        let propagating = bits.ones().rev().take_while(|&bit| bit >= terminal_count);
        let mut set = self.set_of(spontaneous);
        for bit in propagating {
            set.union_with(&state.kernel[bit - terminal_count]);
        }
        set
    }

    /// For each transition of a state, the core that it leads to and the lookaheads that it brings there.
    fn successors(&self, state: &State) -> Vec<(usize, Vec<Terminals>)> {
        let transitions = &self.cores[state.core].transitions;
        let mut successors = Vec::with_capacity(transitions.len());
        for transition in transitions {
            let brought = transition.sources.iter().map(|&source| self.lookaheads(state, source)).collect();
            successors.push((transition.target, brought));
        }
        successors
    }

    /// Canonical LR(1): a state is a core together with the lookaheads of its kernel.
    fn split_states(&mut self) -> Result<(), Refusal> {
        let start = vec![self.set_of([self.grammar.end()])];
        let mut numbers = FxHashMap::from_iter([((0, start.clone()), 0)]);
        self.states.push(State { core: 0, kernel: start, targets: Vec::new() });
        let mut done = 0;
        while done < self.states.len() {
            for successor in self.successors(&self.states[done]) {
                let target = match numbers.entry(successor) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        let (core, kernel) = new.key().clone();
                        self.states.push(State { core, kernel, targets: Vec::new() });
                        *new.insert(self.states.len() - 1)
                    }
                };
                self.states[done].targets.push(target);
            }
            if self.states.len() > MOST_STATES {
                return Err(Refusal::TooManyCanonicalStates);
            }
            done += 1;
        }
        Ok(())
    }

    fn one_state_for_each_core(&mut self) {
        self.states.reserve_exact(self.cores.len());
        for (number, core) in self.cores.iter().enumerate() {
            let kernel =
                if self.items_have_lookaheads() { vec![self.set_of([]); core.kernel_size] } else { Vec::new() };
            let targets = core.transitions.iter().map(|transition| transition.target).collect();
            self.states.push(State { core: number, kernel, targets });
        }
    }

    /// LALR: carries lookaheads along the transitions, until no kernel gains any.
    fn propagate_lookaheads(&mut self) {
        self.states[0].kernel[0].insert(self.grammar.end());
        let mut pending = Worklist::full(self.states.len());
        while let Some(state) = pending.pop() {
            for (target, brought) in self.successors(&self.states[state]) {
                for (known, brought) in self.states[target].kernel.iter_mut().zip(brought) {
                    if !brought.is_subset(known) {
                        known.union_with(&brought);
                        pending.push(target);
                    }
                }
            }
        }
    }
}
