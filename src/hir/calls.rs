//! The call graph's strongly connected components, by Tarjan's algorithm.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::FuncId;
use crate::limits::deeper;

pub struct CallGraph {
    pub callees: SecondaryMap<FuncId, Vec<FuncId>>,
    /// Sets of functions that call each other. Each set comes after all that it calls.
    pub components: Vec<Vec<FuncId>>,
    component_of: SecondaryMap<FuncId, Option<usize>>,
}

struct Search {
    graph: CallGraph,
    /// Each function's place on `stack`, from 1, while it is there.
    place: SecondaryMap<FuncId, usize>,
    stack: Vec<FuncId>,
}

impl CallGraph {
    /// `callees` yields the functions that each function calls, in the order of their ids.
    pub fn new(callees: impl Iterator<Item = Vec<FuncId>>) -> CallGraph {
        let mut graph =
            CallGraph { callees: SecondaryMap::new(), components: Vec::new(), component_of: SecondaryMap::new() };
        let mut count = 0;
        for mut list in callees {
            list.sort_unstable();
            list.dedup();
            graph.callees[FuncId::new(count)] = list;
            count += 1;
        }
        let mut search = Search { graph, place: SecondaryMap::new(), stack: Vec::new() };
        for function in (0..count).map(FuncId::new) {
            search.visit(function);
        }
        search.graph
    }

    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = FuncId> {
        self.components.iter().flatten().copied()
    }

    pub fn in_one_cycle(&self, first: FuncId, second: FuncId) -> bool {
        self.component_of[first] == self.component_of[second]
    }

    /// Whether the function can be active twice at once.
    pub fn is_recursive(&self, function: FuncId) -> bool {
        self.callees[function].iter().any(|&callee| self.in_one_cycle(function, callee))
    }
}

impl Search {
    /// Returns the lowest place on the stack that `function` can reach.
    fn visit(&mut self, function: FuncId) -> usize {
        if self.graph.component_of[function].is_some() {
            return usize::MAX;
        }
        if self.place[function] != 0 {
            return self.place[function];
        }
        self.stack.push(function);
        let place = self.stack.len();
        self.place[function] = place;
        let mut lowest = place;
        for index in 0..self.graph.callees[function].len() {
            lowest = lowest.min(deeper(|| self.visit(self.graph.callees[function][index])));
        }
        if lowest < place {
            return lowest;
        }
        let component = self.stack.split_off(place - 1);
        for &member in &component {
            self.graph.component_of[member] = Some(self.graph.components.len());
        }
        self.graph.components.push(component);
        usize::MAX
    }
}
