//! A grammar in a form that is easy to rewrite, and the record of what has been done to it.

use rustc_hash::FxHashSet;

use crate::lr::Refusal;
use crate::lr::grammar::{Grammar, Symbol};

/// Each of the transformations can multiply the size of a grammar.
const MOST_SYMBOLS: usize = 200_000;
/// What has been written counts too, even if it was replaced again.
const MOST_WRITTEN: usize = 25 * MOST_SYMBOLS;

pub type Alternatives = Vec<Vec<Symbol>>;

#[derive(Clone)]
pub struct Step {
    pub explanation: String,
    /// The nonterminals that it changed, as they were after it.
    pub rules: Vec<(Symbol, Alternatives)>,
}

#[derive(Clone)]
pub struct Rules {
    pub names: Vec<String>,
    /// How the file wrote each terminal. The symbols after these are nonterminals.
    pub spellings: Vec<String>,
    pub start: Symbol,
    /// For each symbol. A nonterminal without any has been removed.
    pub alternatives: Vec<Alternatives>,
    pub steps: Vec<Step>,
    keeps_steps: bool,
    /// For each symbol, the one of the user's grammar that it was made for, or else itself.
    origins: Vec<Symbol>,
    taken_names: FxHashSet<String>,
    size: usize,
    written: usize,
}

fn size_of(alternatives: &Alternatives) -> usize {
    alternatives.iter().map(|right| 1 + right.len()).sum()
}

pub fn check_size(size: usize) -> Result<(), Refusal> {
    if size > MOST_SYMBOLS { Err(Refusal::TooManySymbols) } else { Ok(()) }
}

impl Rules {
    pub fn of(grammar: &Grammar, keeps_steps: bool) -> Rules {
        let mut alternatives = vec![Vec::new(); grammar.names.len()];
        for production in &grammar.productions[1..] {
            alternatives[production.left].push(production.right.clone());
        }
        let mut taken_names: FxHashSet<String> = grammar.names.iter().cloned().collect();
        taken_names.remove(&grammar.names[grammar.added_start()]);
        Rules {
            names: grammar.names.clone(),
            spellings: grammar.spellings.clone(),
            start: grammar.start(),
            size: alternatives.iter().map(size_of).sum(),
            alternatives,
            steps: Vec::new(),
            keeps_steps,
            origins: (0..grammar.names.len()).collect(),
            taken_names,
            written: 0,
        }
    }

    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol < self.spellings.len()
    }

    /// The nonterminals that have rules: the start symbol, and then each of the user's with those made for it.
    pub fn in_order(&self) -> Vec<Symbol> {
        let mut order: Vec<Symbol> = (0..self.names.len()).filter(|&own| !self.alternatives[own].is_empty()).collect();
        let start_origin = self.origins[self.start];
        order.sort_by_key(|&own| (own != self.start, self.origins[own] != start_origin, self.origins[own]));
        order
    }

    /// `A'` for `A`, or `<a'>` for `<a>`. After a few primes it is `A_4`.
    pub fn new_nonterminal(&mut self, like: Symbol) -> Symbol {
        const MOST_PRIMES: usize = 3;
        let origin = self.origins[like];
        let name = &self.names[origin];
        let (stem, closer) = name.strip_suffix('>').map_or((name.as_str(), ""), |stem| (stem, ">"));
        let primed = (1..=MOST_PRIMES).map(|count| format!("{stem}{}{closer}", "'".repeat(count)));
        let first_number = self.origins.iter().filter(|&&own| own == origin).count();
        let numbered = (first_number..).map(|number| format!("{}_{number}{closer}", stem.trim_end_matches('\'')));
        let name = primed.chain(numbered).find(|name| !self.taken_names.contains(name)).expect("numbers have no end");
        self.taken_names.insert(name.clone());
        self.names.push(name);
        self.origins.push(origin);
        self.alternatives.push(Vec::new());
        self.names.len() - 1
    }

    /// Of two equal alternatives, the first is kept.
    pub fn set(&mut self, left: Symbol, mut alternatives: Alternatives) -> Result<(), Refusal> {
        let mut seen = FxHashSet::default();
        alternatives.retain(|right| seen.insert(right.clone()));
        let new_size = size_of(&alternatives);
        self.size = self.size + new_size - size_of(&self.alternatives[left]);
        self.alternatives[left] = alternatives;
        self.count_written(new_size)?;
        check_size(self.size)
    }

    pub fn count_written(&mut self, symbols: usize) -> Result<(), Refusal> {
        self.written += symbols;
        if self.written > MOST_WRITTEN { Err(Refusal::TooManyRewrites) } else { Ok(()) }
    }

    pub fn record(&mut self, explanation: String, changed: &[Symbol]) {
        if self.keeps_steps {
            let rules = changed.iter().map(|&left| (left, self.alternatives[left].clone()));
            self.steps.push(Step { explanation, rules: rules.filter(|(_, own)| !own.is_empty()).collect() });
        }
    }

    pub fn spelt(&self, symbols: &[Symbol], between: &str) -> String {
        symbols.iter().map(|&symbol| self.names[symbol].as_str()).collect::<Vec<_>>().join(between)
    }

    /// For each symbol, whether it derives a string of those for which `is_given` holds.
    pub fn deriving(&self, is_given: impl Fn(Symbol) -> bool) -> Vec<bool> {
        let mut derives = vec![false; self.names.len()];
        let mut pending: Vec<Symbol> = (0..self.names.len()).filter(|&symbol| is_given(symbol)).collect();
        // For each alternative, its left side and how many of its symbols it waits for.
        let mut waiting: Vec<(Symbol, usize)> = Vec::new();
        let mut users = vec![Vec::new(); self.names.len()];
        for (left, alternatives) in self.alternatives.iter().enumerate() {
            for right in alternatives {
                for &symbol in right {
                    users[symbol].push(waiting.len());
                }
                waiting.push((left, right.len()));
                if right.is_empty() {
                    pending.push(left);
                }
            }
        }
        while let Some(symbol) = pending.pop() {
            if derives[symbol] {
                continue;
            }
            derives[symbol] = true;
            for &user in &users[symbol] {
                waiting[user].1 -= 1;
                if waiting[user].1 == 0 {
                    pending.push(waiting[user].0);
                }
            }
        }
        derives
    }

    pub fn nullable(&self) -> Vec<bool> {
        self.deriving(|_| false)
    }

    /// `from`, and all that is reached from it, in the order of a breadth-first search. `leads_to` picks the symbols of
    /// a right side that count.
    pub fn reached(&self, from: Symbol, leads_to: impl Fn(&[Symbol]) -> &[Symbol]) -> Vec<Symbol> {
        let mut reached = vec![from];
        let mut seen = FxHashSet::from_iter([from]);
        let mut done = 0;
        while let Some(&symbol) = reached.get(done) {
            for right in &self.alternatives[symbol] {
                reached.extend(leads_to(right).iter().filter(|&&next| !self.is_terminal(next) && seen.insert(next)));
            }
            done += 1;
        }
        reached
    }
}
