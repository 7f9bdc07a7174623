//! Searches for a unifying counterexample: one sentential form with two derivations, which part at a conflict.
//! The idea is Isradisaikul and Myers's (PLDI 2015), which Bison has too.
//!
//! Two trees grow outwards from the two items of the conflict. Both have the same symbols on the parser's stack, to
//! the left of the dot, so they step back over those together, and the automaton says which productions can enclose
//! them. To the right of the dot, their leaves are expanded until they match. If both become whole trees for the same
//! nonterminal, the grammar is ambiguous.
//!
//! Ambiguity is undecidable, so the search is bounded. It tries small trees first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Core, Item};
use super::grammar::{Grammar, Symbol};
use super::sets::{Sets, Terminals};

/// What a move costs. A chain of unit productions, as from `Expr` down to `Primary`, should cost less than an operator.
const PRODUCTION_COST: u32 = 1;
const SYMBOL_COST: u32 = 8;
const NULLABLE_COST: u32 = 2;
/// To expand a symbol that could have been matched as it is seldom helps.
const NEEDLESS_EXPANSION_COST: u32 = 8;
/// The most leaves that a tree may have waiting, which bounds the memory of a configuration.
const LONGEST_REST: usize = 60;
/// To look at this many states takes about as long as to make one configuration.
const STATES_IN_A_STEP: usize = 16;

/// A step of the search. A side is 0 or 1.
#[derive(Clone, Copy)]
pub enum Move {
    /// Both sides have the same symbol next, and go past it.
    Match,
    /// A side's next symbol becomes the right side of a production.
    Expand { side: usize, production: usize },
    /// A side's tree becomes the child, after the dot, of this item.
    Climb { side: usize, parent: Item },
    /// The same for both trees. A top-down parser has chosen all that encloses its conflict.
    ClimbBoth { parent: Item },
    /// Both sides take in the symbol before them.
    StepBack,
}

pub enum Verdict {
    /// The moves that lead from the two items to the two trees.
    Ambiguous(Vec<Move>),
    /// There are no more moves to try.
    Unambiguous,
    GaveUp,
}

/// What is still open of one tree.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    /// The production at the root. Its dot is at the left edge of what has been matched.
    root: Item,
    /// The leaves to the right of what has been matched.
    rest: Vec<Symbol>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    sides: [Side; 2],
    /// The number of the set of states that the parser can be in at the left edge.
    states: usize,
    /// Whether the conflict's terminal has been matched, which has to come first after the dot.
    has_read: bool,
}

/// The items with the dot before a nonterminal, each with the number of the set of states that have it.
type Parents = Rc<[(Item, usize)]>;

/// What the searches for one grammar share.
pub struct Searcher<'a> {
    grammar: &'a Grammar,
    cores: &'a [Core],
    is_top_down: bool,
    sets: Sets,
    predecessors: Vec<Vec<usize>>,
    state_sets: Vec<Rc<[usize]>>,
    state_set_numbers: FxHashMap<Rc<[usize]>, usize>,
    /// For a set of states, the set of those before them.
    sets_before: FxHashMap<usize, usize>,
    /// For a set of states and a nonterminal.
    parents: FxHashMap<(usize, Symbol), Parents>,
    /// How many configurations have been made, in all searches.
    pub work: usize,
}

impl<'a> Searcher<'a> {
    pub fn new(grammar: &'a Grammar, cores: &'a [Core], is_top_down: bool) -> Searcher<'a> {
        let mut predecessors = vec![Vec::new(); cores.len()];
        for (number, core) in cores.iter().enumerate() {
            for transition in &core.transitions {
                predecessors[transition.target].push(number);
            }
        }
        Searcher {
            grammar,
            cores,
            is_top_down,
            sets: Sets::new(grammar, |production| production.is_useful),
            predecessors,
            state_sets: Vec::new(),
            state_set_numbers: FxHashMap::default(),
            sets_before: FxHashMap::default(),
            parents: FxHashMap::default(),
            work: 0,
        }
    }

    /// For an item with the dot at its start.
    pub fn states_with(&mut self, item: Item) -> Vec<usize> {
        self.work += self.cores.len();
        let left = self.grammar.productions[item.production].left;
        let has_item = |&state: &usize| self.cores[state].transitions.iter().any(|each| each.symbol == left);
        (0..self.cores.len()).filter(has_item).collect()
    }

    /// Both `items` are in each of `states`, and ask for different actions on `terminal`.
    pub fn search(&mut self, items: [Item; 2], states: Vec<usize>, terminal: Symbol, most_work: usize) -> Verdict {
        let sides = items.map(|root| Side { root, rest: root.rest(self.grammar).to_vec() });
        let start = Rc::new(Configuration { sides, states: self.state_set(states), has_read: false });
        let last_work = self.work + most_work;
        let mut has_left_out = false;

        // Each configuration, with the one that it came from and the move. The queue has their numbers and costs.
        let mut made = vec![(Rc::clone(&start), 0, Move::Match)];
        let mut seen = FxHashSet::default();
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
        while let Some(Reverse((_, number, cost))) = queue.pop() {
            let current = Rc::clone(&made[number].0);
            if !seen.insert(Rc::clone(&current)) {
                continue;
            }
            if self.is_unified(&current, terminal) {
                let mut moves = Vec::new();
                let mut at = number;
                while at != 0 {
                    moves.push(made[at].2);
                    at = made[at].1;
                }
                moves.reverse();
                return Verdict::Ambiguous(moves);
            }
            if self.work > last_work {
                return Verdict::GaveUp;
            }
            for (step, next, added_cost) in self.successors(&current) {
                self.work += 1;
                if next.sides.iter().any(|side| side.rest.len() > LONGEST_REST) {
                    has_left_out = true;
                } else if self.can_agree(&next, terminal) && !seen.contains(&next) {
                    let cost = cost + added_cost;
                    queue.push(Reverse((cost + self.imbalance(&next), made.len(), cost)));
                    made.push((Rc::new(next), number, step));
                }
            }
        }
        if has_left_out { Verdict::GaveUp } else { Verdict::Unambiguous }
    }

    fn left_of(&self, side: &Side) -> Symbol {
        self.grammar.productions[side.root.production].left
    }

    /// Nothing is matched for the end marker, so there the trees have to be for the whole input.
    fn is_unified(&self, configuration: &Configuration, terminal: Symbol) -> bool {
        let [first, second] = &configuration.sides;
        let is_whole = |side: &Side| side.root.dot == 0 && side.rest.is_empty();
        let is_at_end = terminal == self.grammar.end() && first.root.production == 0;
        is_whole(first)
            && is_whole(second)
            && self.left_of(first) == self.left_of(second)
            && (configuration.has_read || is_at_end)
    }

    /// Whether the next terminal can be the same on both sides, and the conflict's if that has not been read.
    fn can_agree(&self, configuration: &Configuration, terminal: Symbol) -> bool {
        let mut possible: Option<Terminals> = None;
        for side in &configuration.sides {
            let mut next = Terminals::with_capacity(self.grammar.terminal_count);
            if self.sets.add_first(&side.rest, &mut next) {
                next.union_with(&self.sets.follow[self.left_of(side)]);
            }
            if possible.as_ref().is_some_and(|other| other.is_disjoint(&next)) {
                return false;
            }
            if !configuration.has_read && !next.contains(terminal) {
                return false;
            }
            possible = Some(next);
        }
        true
    }

    fn cost_of(&self, symbols: &[Symbol]) -> u32 {
        symbols.iter().map(|&symbol| if self.sets.nullable[symbol] { NULLABLE_COST } else { SYMBOL_COST }).sum()
    }

    /// The side with fewer leaves has to gain at least the difference.
    fn imbalance(&self, configuration: &Configuration) -> u32 {
        let [first, second] = configuration.sides.each_ref().map(|side| {
            let to_right = side.rest.iter().filter(|&&symbol| !self.sets.nullable[symbol]).count();
            (side.root.dot, to_right)
        });
        SYMBOL_COST * (first.0.abs_diff(second.0) + first.1.abs_diff(second.1)) as u32
    }

    /// Each move, with where it leads and what it costs. The trees grow upwards only when a side has no leaf left.
    fn successors(&mut self, current: &Configuration) -> Vec<(Move, Configuration, u32)> {
        let mut successors = Vec::new();
        let [first, second] = &current.sides;
        let is_same = !first.rest.is_empty() && first.rest.first() == second.rest.first();
        let can_match = is_same && (current.has_read || self.grammar.is_terminal(first.rest[0]));
        if can_match {
            let mut next = Configuration { has_read: true, ..current.clone() };
            for side in &mut next.sides {
                side.rest.remove(0);
            }
            successors.push((Move::Match, next, 0));
        }
        for side in 0..2 {
            let is_other_done = current.sides[1 - side].rest.is_empty();
            self.add_expansions(current, side, is_other_done, can_match, &mut successors);
        }
        if !first.rest.is_empty() && !second.rest.is_empty() {
            return successors;
        }

        if first.root.dot > 0 && second.root.dot > 0 {
            let mut next = Configuration { states: self.set_before(current.states), ..current.clone() };
            for side in &mut next.sides {
                side.root.dot -= 1;
            }
            successors.push((Move::StepBack, next, 0));
        }
        let climbers: &[&[usize]] = if self.is_top_down { &[&[0, 1]] } else { &[&[0], &[1]] };
        for sides in climbers.iter().filter(|sides| current.sides[sides[0]].root.dot == 0) {
            self.add_climbs(current, sides, &mut successors);
        }
        successors
    }

    /// When the other side has nothing to match, a leaf is expanded only so that it can vanish.
    fn add_expansions(
        &self,
        current: &Configuration,
        side: usize,
        must_vanish: bool,
        is_needless: bool,
        successors: &mut Vec<(Move, Configuration, u32)>,
    ) {
        let Some(&symbol) = current.sides[side].rest.first() else { return };
        for &production in &self.grammar.alternatives[symbol] {
            let right = &self.grammar.productions[production].right;
            if must_vanish && !right.iter().all(|&own| self.sets.nullable[own]) {
                continue;
            }
            let mut next = current.clone();
            next.sides[side].rest.splice(..1, right.iter().copied());
            let growth = self.cost_of(right).saturating_sub(self.cost_of(&[symbol]));
            let cost = PRODUCTION_COST + growth + if is_needless { NEEDLESS_EXPANSION_COST } else { 0 };
            successors.push((Move::Expand { side, production }, next, cost));
        }
    }

    fn add_climbs(
        &mut self,
        current: &Configuration,
        sides: &[usize],
        successors: &mut Vec<(Move, Configuration, u32)>,
    ) {
        let child = self.left_of(&current.sides[sides[0]]);
        for &(parent, states) in self.parents_of(current.states, child).iter() {
            let right = &self.grammar.productions[parent.production].right;
            let after = &right[parent.dot + 1..];
            let mut next = Configuration { states, ..current.clone() };
            for &side in sides {
                next.sides[side].root = parent;
                next.sides[side].rest.extend(after);
            }
            let step = if let [side] = *sides { Move::Climb { side, parent } } else { Move::ClimbBoth { parent } };
            let cost = PRODUCTION_COST + self.cost_of(&right[..parent.dot]) + self.cost_of(after);
            successors.push((step, next, cost));
        }
    }

    fn state_set(&mut self, mut states: Vec<usize>) -> usize {
        self.work += states.len() / STATES_IN_A_STEP;
        states.sort_unstable();
        states.dedup();
        let states: Rc<[usize]> = states.into();
        let number = *self.state_set_numbers.entry(Rc::clone(&states)).or_insert(self.state_sets.len());
        if number == self.state_sets.len() {
            self.state_sets.push(states);
        }
        number
    }

    fn set_before(&mut self, set: usize) -> usize {
        if let Some(&known) = self.sets_before.get(&set) {
            return known;
        }
        let states = self.state_sets[set].iter().flat_map(|&state| &self.predecessors[state]).copied().collect();
        let before = self.state_set(states);
        self.sets_before.insert(set, before);
        before
    }

    fn parents_of(&mut self, set: usize, child: Symbol) -> Parents {
        if let Some(known) = self.parents.get(&(set, child)) {
            return Rc::clone(known);
        }
        let mut found: Vec<(Item, usize)> = Vec::new();
        for &state in self.state_sets[set].iter() {
            let core = &self.cores[state];
            if let Some(transition) = core.transitions.iter().find(|transition| transition.symbol == child) {
                found.extend(transition.sources.iter().map(|&source| (core.items[source], state)));
            }
        }
        found.sort_unstable();
        let mut parents = Vec::new();
        for same_item in found.chunk_by(|one, other| one.0 == other.0) {
            parents.push((same_item[0].0, self.state_set(same_item.iter().map(|&(_, state)| state).collect())));
        }
        let parents: Parents = parents.into();
        self.parents.insert((set, child), Rc::clone(&parents));
        parents
    }
}
