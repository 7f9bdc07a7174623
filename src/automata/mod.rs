//! The Flex half of the workbench: from regular expressions to an NFA, a DFA and the minimal DFA.
//!
//! The constructions, and the numbering of their states, are those of the dragon book, sections 3.7 and 3.9.

mod alphabet;
mod dfa;
mod minimal;
mod nfa;
mod pattern;
mod places;
mod read;
mod rules;
mod scan;
mod show;
mod steps;

pub use dfa::Dfa;
pub use nfa::Nfa;
pub use read::{character_literal, is_flex, read_expression, read_flex, read_rules};
pub use rules::{Returned, Rules};
pub use scan::{Lexeme, scan, warn_of_unmatchable};
pub use show::{Construction, show};
pub use steps::steps;

/// A count in braces multiplies a pattern, and so does a definition that uses another twice.
const MOST_NFA_STATES: usize = 100_000;
/// A short pattern can have exponentially many: `(a|b)*a(a|b){20}` has two million.
const MOST_DFA_STATES: usize = 20_000;
/// How many states and moves one construction or scan may look at. That takes about a second.
const MOST_WORK: usize = 50_000_000;
/// The most cells in one view.
const MOST_CELLS: usize = 5_000_000;

/// Why something cannot be shown.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the NFA has more than the limit of 100,000 states")]
    NfaTooLarge,
    #[error("the DFA has more than the limit of 20,000 states; `nfa` can still be shown")]
    DfaTooLarge,
    #[error("this takes more than the limit of 50 million steps")]
    TooSlow,
    #[error("this would have more than the limit of 5 million cells")]
    TooManyCells,
}

/// Counts the steps of a construction, and stops one that takes too many.
#[derive(Default)]
struct Work(usize);

impl Work {
    fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.0 += steps;
        if self.0 > MOST_WORK { Err(Refusal::TooSlow) } else { Ok(()) }
    }
}
