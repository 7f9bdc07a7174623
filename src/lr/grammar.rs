//! A context-free grammar, augmented with a start rule.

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

pub struct Grammar {
    pub names: Vec<String>,
    pub terminal_count: usize,
    /// Production 0 is `S' -> S`.
    pub productions: Vec<Production>,
    /// For each terminal.
    pub precedences: Vec<Option<Precedence>>,
    /// For each symbol, its useful productions.
    pub alternatives: Vec<Vec<usize>>,
}

impl Grammar {
    pub fn end(&self) -> Symbol {
        self.terminal_count - 1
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
        format!(
            "{} -> {}",
            self.names[*left],
            if right.is_empty() { EMPTY.to_owned() } else { self.spelt(right.iter().copied()) }
        )
    }

    /// `E -> E · + T`.
    pub fn item(&self, production: usize, dot: usize) -> String {
        let Production { left, right, .. } = &self.productions[production];
        let [before, after] = [&right[..dot], &right[dot..]].map(|part| self.spelt(part.iter().copied()));
        [&self.names[*left], "->", &before, "·", &after]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// For each symbol, the length of the shortest string of terminals that it derives, and the production that
    /// starts on it. `None` if it derives none. This is Knuth's generalisation of Dijkstra's algorithm.
    pub fn shortest_derivations(&self) -> Vec<Option<(u64, usize)>> {
        use std::cmp::Reverse;
        let mut shortest: Vec<_> =
            (0..self.names.len()).map(|symbol| self.is_terminal(symbol).then_some((1, 0))).collect();
        let (mut users, mut missing) = (vec![Vec::new(); self.names.len()], vec![0; self.productions.len()]);
        let mut ready = std::collections::BinaryHeap::new();
        for (number, production) in self.productions.iter().enumerate() {
            for &symbol in production.right.iter().filter(|&&symbol| !self.is_terminal(symbol)) {
                users[symbol].push(number);
                missing[number] += 1;
            }
            ready.extend((missing[number] == 0).then_some(Reverse((production.right.len() as u64, number))));
        }
        while let Some(Reverse((length, number))) = ready.pop() {
            let left = self.productions[number].left;
            shortest[left].get_or_insert((length, number));
            for user in std::mem::take(&mut users[left]) {
                missing[user] -= 1;
                if missing[user] == 0 {
                    let lengths = self.productions[user].right.iter().filter_map(|&symbol| shortest[symbol]);
                    ready.push(Reverse((lengths.fold(0_u64, |sum, (length, _)| sum.saturating_add(length)), user)));
                }
            }
        }
        shortest
    }
}
