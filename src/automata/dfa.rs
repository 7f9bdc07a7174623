//! The subset construction: a state of the DFA is the set of states that the NFA can be in.
//!
//! The empty set would be a dead state. It is left out, and so are the moves to it.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::nfa::{Closures, Nfa};
use super::{MOST_CELLS, MOST_DFA_STATES, Refusal, Work};

pub struct State {
    /// What it stands for: states of the NFA, or in a minimal DFA, states of the DFA.
    pub members: Rc<[usize]>,
    /// A class of the alphabet and the next state, by ascending class.
    pub moves: Vec<(usize, usize)>,
    /// The rules that have matched, in ascending order. The first wins.
    pub accepts: Vec<usize>,
}

pub struct Dfa {
    pub alphabet: Rc<Alphabet>,
    pub states: Vec<State>,
    /// For each start of the NFA.
    pub starts: Vec<usize>,
}

/// The states that have been found, each under its set.
struct Subsets<'a> {
    nfa: &'a Nfa,
    closures: Closures<'a>,
    states: Vec<State>,
    numbers: FxHashMap<Rc<[usize]>, usize>,
    member_count: usize,
    work: Work,
}

impl Subsets<'_> {
    /// The state for the ε-closure of these states of the NFA. It is added if it is new.
    fn state_for(&mut self, nfa_states: &[usize]) -> Result<usize, Refusal> {
        let members: Rc<[usize]> = self.closures.of(nfa_states).into();
        self.work.spend(members.len())?;
        if let Some(&known) = self.numbers.get(&members) {
            return Ok(known);
        }
        self.member_count += members.len();
        if self.states.len() == MOST_DFA_STATES {
            return Err(Refusal::DfaTooLarge);
        }
        if self.member_count > MOST_CELLS {
            return Err(Refusal::TooManyCells);
        }
        let accepts = members.iter().filter_map(|&member| self.nfa.states[member].accepts).collect();
        self.numbers.insert(Rc::clone(&members), self.states.len());
        self.states.push(State { members, moves: Vec::new(), accepts });
        Ok(self.states.len() - 1)
    }
}

impl Dfa {
    pub fn of(nfa: &Nfa) -> Result<Dfa, Refusal> {
        let alphabet = Alphabet::of(nfa)?;
        let mut subsets = Subsets {
            nfa,
            closures: Closures::new(nfa),
            states: Vec::new(),
            numbers: FxHashMap::default(),
            member_count: 0,
            work: Work::default(),
        };
        let mut starts = Vec::new();
        for start in &nfa.starts {
            starts.push(subsets.state_for(&[start.state])?);
        }

        let mut done = 0;
        while done < subsets.states.len() {
            // The textbook's move(T, a), for every `a` at once.
            let mut reached: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            for &member in subsets.states[done].members.iter() {
                let Some((_, target)) = nfa.states[member].reading_move else { continue };
                for &class in &alphabet.read_by[member] {
                    reached.entry(class).or_default().push(target);
                }
            }
            for (class, targets) in reached {
                let target = subsets.state_for(&targets)?;
                subsets.states[done].moves.push((class, target));
            }
            done += 1;
        }
        Ok(Dfa { alphabet: Rc::new(alphabet), states: subsets.states, starts })
    }

    pub fn next(&self, state: usize, character: char) -> Option<usize> {
        let class = self.alphabet.class_of(character)?;
        let moves = &self.states[state].moves;
        let index = moves.binary_search_by_key(&class, |&(own, _)| own).ok()?;
        Some(moves[index].1)
    }
}

/// `A` to `Z`, and then `AA`, as a spreadsheet names its columns.
pub fn state_name(state: usize) -> String {
    const LETTERS: usize = 26;
    let letter = char::from(b'A' + (state % LETTERS) as u8);
    if state < LETTERS { letter.to_string() } else { format!("{}{letter}", state_name(state / LETTERS - 1)) }
}
