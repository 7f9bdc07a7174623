//! A context-free grammar, augmented with a start rule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Terminals come first, and the end marker is the last of them. The added start symbol is the first nonterminal.
pub type Symbol = usize;

pub const EMPTY: &str = "ε";
pub const END: &str = "#";

#[derive(Clone, Copy, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    /// `%nonassoc`: two in a row are an error.
    Neither,
    /// `%precedence`: two in a row stay a conflict.
    Unspecified,
}

/// A higher level binds more tightly.
#[derive(Clone, Copy)]
pub struct Precedence {
    pub level: usize,
    pub associativity: Associativity,
}

pub struct Production {
    pub left: Symbol,
    pub right: Vec<Symbol>,
    pub precedence: Option<Precedence>,
    /// Whether it takes part in deriving some sentence. Parsers are built from these alone.
    pub is_useful: bool,
}

/// The shortest string of terminals that a symbol derives.
#[derive(Clone, Copy)]
pub struct Shortest {
    pub length: u64,
    /// The production that its derivation starts with. It means nothing for a terminal.
    pub production: usize,
}

/// The conflicts that Bison's `%expect` and `%expect-rr` allow for.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Expected {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

pub struct Grammar {
    /// How each symbol is shown.
    pub names: Vec<String>,
    /// How the file writes each terminal, with its quotes.
    pub spellings: Vec<String>,
    pub terminal_count: usize,
    /// Production 0 is `S' -> S`.
    pub productions: Vec<Production>,
    /// For each terminal.
    pub precedences: Vec<Option<Precedence>>,
    /// For each symbol, its useful productions.
    pub alternatives: Vec<Vec<usize>>,
    pub expected: Option<Expected>,
}

impl Grammar {
    /// The end marker.
    pub fn end(&self) -> Symbol {
        self.terminal_count - 1
    }

    /// `S'`, the start symbol that was added.
    pub fn added_start(&self) -> Symbol {
        self.productions[0].left
    }

    /// `S`, the user's start symbol.
    pub fn start(&self) -> Symbol {
        self.productions[0].right[0]
    }

    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol < self.terminal_count
    }

    /// The user's own.
    pub fn nonterminals(&self) -> std::ops::Range<Symbol> {
        self.terminal_count + 1..self.names.len()
    }

    pub fn spelt(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        symbols.into_iter().map(|symbol| self.names[symbol].as_str()).collect::<Vec<_>>().join(" ")
    }

    /// `E -> E + T`.
    pub fn rule(&self, production: usize) -> String {
        let Production { left, right, .. } = &self.productions[production];
        let right = if right.is_empty() { EMPTY.to_owned() } else { self.spelt(right.iter().copied()) };
        format!("{} -> {right}", self.names[*left])
    }

    /// `E -> E · + T`.
    pub fn item(&self, production: usize, dot: usize) -> String {
        let Production { left, right, .. } = &self.productions[production];
        let mut words: Vec<&str> = right.iter().map(|&symbol| self.names[symbol].as_str()).collect();
        words.insert(dot, "·");
        format!("{} -> {}", self.names[*left], words.join(" "))
    }

    /// For each symbol, or `None` if it derives no string of terminals.
    ///
    /// This is Knuth's generalisation of Dijkstra's algorithm. A production is ready once all its symbols have their
    /// lengths, and the shortest ready one gives its left side a length.
    pub fn shortest_derivations(&self) -> Vec<Option<Shortest>> {
        let mut shortest = vec![None; self.names.len()];
        shortest[..self.terminal_count].fill(Some(Shortest { length: 1, production: 0 }));

        // For each nonterminal, the productions that wait for it, and for each production, how many it waits for.
        let mut users = vec![Vec::new(); self.names.len()];
        let mut missing = vec![0; self.productions.len()];
        let mut ready = BinaryHeap::new();
        for (number, production) in self.productions.iter().enumerate() {
            for &symbol in production.right.iter().filter(|&&symbol| !self.is_terminal(symbol)) {
                users[symbol].push(number);
                missing[number] += 1;
            }
            if missing[number] == 0 {
                ready.push(Reverse((production.right.len() as u64, number)));
            }
        }

        while let Some(Reverse((length, production))) = ready.pop() {
            let left = self.productions[production].left;
            if shortest[left].is_some() {
                continue;
            }
            shortest[left] = Some(Shortest { length, production });
            for &user in &users[left] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(Reverse((shortest_length(&shortest, &self.productions[user].right), user)));
                }
            }
        }
        shortest
    }
}

/// How many terminals a string of symbols derives at least. Each rule can double that, so the sum saturates.
pub fn shortest_length(shortest: &[Option<Shortest>], symbols: &[Symbol]) -> u64 {
    let mut sum: u64 = 0;
    for &symbol in symbols {
        let own = shortest[symbol].expect("only symbols that derive a string are measured");
        sum = sum.saturating_add(own.length);
    }
    sum
}
