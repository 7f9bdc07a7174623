//! Minimises a DFA by refining a partition of its states (Moore's algorithm).
//!
//! At first, states are apart only if they accept for different rules. Each round parts those whose moves lead to
//! different groups. When a round parts none, each group is one state of the minimal DFA.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::dfa::{Dfa, State};
use super::{MOST_CELLS, Refusal, Work};

/// For each state, its group. Groups are numbered in the order of their first states.
pub struct Partition {
    group_of: Vec<usize>,
    group_count: usize,
}

impl Partition {
    /// States with equal keys share a group.
    fn by<Key: Hash + Eq>(keys: impl Iterator<Item = Key>) -> Partition {
        let mut groups = FxHashMap::default();
        let mut group_of = Vec::new();
        for key in keys {
            let new = groups.len();
            group_of.push(*groups.entry(key).or_insert(new));
        }
        Partition { group_of, group_count: groups.len() }
    }

    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.group_count];
        for (state, &group) in self.group_of.iter().enumerate() {
            groups[group].push(state);
        }
        groups
    }

    /// A state's moves, with groups for their targets.
    fn moves(&self, state: &State) -> Vec<(usize, usize)> {
        state.moves.iter().map(|&(class, target)| (class, self.group_of[target])).collect()
    }
}

/// The minimal DFA, and the partitions from the first to the final one.
pub fn minimise(dfa: &Dfa) -> Result<(Dfa, Vec<Partition>), Refusal> {
    let move_count: usize = dfa.states.iter().map(|state| state.moves.len()).sum();
    let mut work = Work::default();
    let mut rounds = Vec::new();
    let mut partition = Partition::by(dfa.states.iter().map(|state| state.accepts.first()));
    loop {
        work.spend(move_count)?;
        if rounds.len() * dfa.states.len() > MOST_CELLS {
            return Err(Refusal::TooManyCells);
        }
        let keys = dfa.states.iter().zip(&partition.group_of).map(|(state, group)| (group, partition.moves(state)));
        let finer = Partition::by(keys);
        if finer.group_count == partition.group_count {
            break;
        }
        rounds.push(partition);
        partition = finer;
    }

    let mut states = Vec::new();
    for members in partition.groups() {
        let representative = &dfa.states[members[0]];
        let accepts = representative.accepts.iter().copied().take(1).collect();
        states.push(State { moves: partition.moves(representative), accepts, members: members.into() });
    }
    let starts = dfa.starts.iter().map(|&start| partition.group_of[start]).collect();
    rounds.push(partition);
    Ok((Dfa { alphabet: Rc::clone(&dfa.alphabet), states, starts }, rounds))
}
