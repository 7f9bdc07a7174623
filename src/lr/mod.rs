//! The grammar workbench: FIRST and FOLLOW, LR and LL(1) tables, their conflicts, and parses step by step.
//!
//! The constructions are the textbook's. Where a textbook leaves a choice, in precedence and in what counts as a
//! state, they make Bison's, so that the two can be held against each other.

mod ambiguity;
mod automaton;
mod causes;
mod conflicts;
mod derivation;
mod examples;
mod flex_input;
mod grammar;
mod input;
mod lookahead;
mod predict;
mod read;
mod sets;
mod show;
mod show_conflicts;
mod steps;
mod table;
mod transform;
mod worklist;

pub use grammar::Grammar;
pub use input::{Input, TokenRules};
pub use read::{GrammarOptions, Notation, built_in, read};
pub use show::{Show, show};
pub use steps::steps;
pub use transform::{Removal, transform};

/// A way to build a parser from a grammar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Reduces whatever comes next.
    Lr0,
    /// Reduces on the FOLLOW set.
    Slr,
    /// LR(1) lookaheads on the states of LR(0).
    Lalr,
    /// Canonical LR(1).
    #[default]
    Lr1,
    /// Top-down, with a prediction table.
    Ll1,
}

impl Method {
    /// In the order of the enum.
    const ALL: [Method; 5] = [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1, Method::Ll1];

    fn name(self) -> &'static str {
        match self {
            Method::Lr0 => "lr0",
            Method::Slr => "slr",
            Method::Lalr => "lalr",
            Method::Lr1 => "lr1",
            Method::Ll1 => "ll1",
        }
    }
}

/// A small grammar can have exponentially many states.
const MOST_STATES: usize = 100_000;
/// The most items or cells in one view.
const MOST_CELLS: usize = 5_000_000;

/// Why something cannot be shown.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the automaton has more than the limit of 100,000 states")]
    TooManyStates,
    #[error("the LR(1) automaton has more than the limit of 100,000 states")]
    TooManyCanonicalStates,
    #[error("the rules would have more than the limit of 200,000 symbols")]
    TooManySymbols,
    #[error("this takes more than the limit of 5 million rewritten symbols")]
    TooManyRewrites,
    #[error("this would have more than the limit of 5 million items or cells; `summary` and `conflicts` need fewer")]
    TooLarge,
    #[error("an LL(1) parser has no states; `table` shows its predictions")]
    NoStates,
}
