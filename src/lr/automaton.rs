//! The LR(0) automaton: sets of items, and where each symbol leads from them.

use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Symbol};
use super::{MOST_CELLS, MOST_STATES, Refusal};

/// A production, with a dot before its symbol number `dot`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
}

impl Item {
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].right[self.dot..]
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

pub fn cores(grammar: &Grammar) -> Result<Vec<Core>, Refusal> {
    let start = vec![Item { production: 0, dot: 0 }];
    let (mut kernels, mut numbers) = (vec![start.clone()], FxHashMap::from_iter([(start, 0)]));
    let (mut cores, mut item_count) = (Vec::new(), 0);
    while let Some(kernel) = kernels.get_mut(cores.len()) {
        let (kernel_size, mut items) = (kernel.len(), std::mem::take(kernel));
        let (mut groups, mut group_of) = (Vec::<(Symbol, Vec<usize>)>::new(), FxHashMap::default());
        let mut index = 0;
        while let Some(&item) = items.get(index) {
            if let Some(&next) = item.rest(grammar).first() {
                let group = *group_of.entry(next).or_insert_with(|| {
                    items.extend(grammar.alternatives[next].iter().map(|&production| Item { production, dot: 0 }));
                    groups.push((next, Vec::new()));
                    groups.len() - 1
                });
                groups[group].1.push(index);
            }
            index += 1;
        }

        let transition = |(symbol, mut sources): (Symbol, Vec<usize>)| {
            sources.sort_by_key(|&source| items[source]);
            let kernel: Vec<Item> =
                sources.iter().map(|&source| Item { dot: items[source].dot + 1, ..items[source] }).collect();
            let target = *numbers.entry(kernel).or_insert_with_key(|kernel| {
                kernels.push(kernel.clone());
                kernels.len() - 1
            });
            Transition { symbol, target, sources }
        };
        let transitions = groups.into_iter().map(transition).collect();
        item_count += items.len();
        cores.push(Core { items, kernel_size, transitions });
        if kernels.len() > MOST_STATES {
            return Err(Refusal::TooManyStates);
        } else if item_count > 4 * MOST_CELLS {
            return Err(Refusal::TooLarge);
        }
    }
    Ok(cores)
}
