//! The LR(0) automaton: the canonical collection of sets of items, built with CLOSURE and GOTO.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Symbol};
use super::{MOST_CELLS, MOST_STATES, Refusal};

/// More than a view may have, since a summary or a list of conflicts does not show the items.
const MOST_ITEMS: usize = 4 * MOST_CELLS;

/// A production, with a dot before its symbol number `dot`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
}

impl Item {
    /// The symbols after the dot.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].right[self.dot..]
    }

    fn advanced(self) -> Item {
        Item { dot: self.dot + 1, ..self }
    }
}

pub struct Transition {
    pub symbol: Symbol,
    pub target: usize,
    /// For each kernel item of the target, the item here that it came from.
    pub sources: Vec<usize>,
}

/// A state without lookaheads.
pub struct Core {
    /// The kernel, sorted, and then the rest of its closure.
    pub items: Vec<Item>,
    pub kernel_size: usize,
    /// In the order in which their symbols first follow a dot, which gives the textbook's numbering of states.
    pub transitions: Vec<Transition>,
}

/// The items of a state that have the same symbol after their dot.
struct Group {
    symbol: Symbol,
    items: Vec<usize>,
}

pub fn cores(grammar: &Grammar) -> Result<Vec<Core>, Refusal> {
    // A state is known by its kernel. The first has only `S' -> · S`.
    let start = vec![Item { production: 0, dot: 0 }];
    let mut kernels = vec![start.clone()];
    let mut numbers = FxHashMap::from_iter([(start, 0)]);
    let mut cores = Vec::new();
    let mut item_count = 0;
    while cores.len() < kernels.len() {
        let mut items = std::mem::take(&mut kernels[cores.len()]);
        let kernel_size = items.len();
        let groups = closure(grammar, &mut items);

        // GOTO: moving the dot over a group's symbol gives the kernel of the state that the symbol leads to.
        let mut transitions = Vec::with_capacity(groups.len());
        for Group { symbol, items: mut sources } in groups {
            // Sorted, so that the same items always make the same kernel.
            sources.sort_by_key(|&source| items[source]);
            let kernel: Vec<Item> = sources.iter().map(|&source| items[source].advanced()).collect();
            let target = match numbers.entry(kernel) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    kernels.push(new.key().clone());
                    *new.insert(kernels.len() - 1)
                }
            };
            transitions.push(Transition { symbol, target, sources });
        }

        item_count += items.len();
        cores.push(Core { items, kernel_size, transitions });
        if kernels.len() > MOST_STATES {
            return Err(Refusal::TooManyStates);
        }
        if item_count > MOST_ITEMS {
            return Err(Refusal::TooLarge);
        }
    }
    Ok(cores)
}

/// CLOSURE: for an item `A -> α · B β`, adds every `B -> · γ`. Gives the items in groups, for GOTO.
fn closure(grammar: &Grammar, items: &mut Vec<Item>) -> Vec<Group> {
    let mut groups = Vec::new();
    let mut group_of = FxHashMap::default();
    let mut index = 0;
    while index < items.len() {
        if let Some(&symbol) = items[index].rest(grammar).first() {
            let group = *group_of.entry(symbol).or_insert(groups.len());
            let is_new_symbol = group == groups.len();
            if is_new_symbol {
                groups.push(Group { symbol, items: Vec::new() });
                items.extend(grammar.alternatives[symbol].iter().map(|&production| Item { production, dot: 0 }));
            }
            groups[group].items.push(index);
        }
        index += 1;
    }
    groups
}
