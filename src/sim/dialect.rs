//! MARS and SPIM each take text that the other refuses, and have their own limits.
//!
//! Whatever reads a construct that one of them lacks says so. That is an error if the simulator is to be like that one.
//! Otherwise it is evidence of which one the file was written for.

use std::cell::Cell;

use super::Mistake;
use crate::limits;
use crate::source::Span;

/// A simulator that the built-in one can be exactly like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// MARS 4.5, with its default settings.
    Mars,
    /// spim 8.0, with its default settings. The syntax that QtSpim adds is taken too.
    Spim,
}

impl Simulator {
    pub(super) const BOTH: [Simulator; 2] = [Simulator::Mars, Simulator::Spim];

    pub(super) fn name(self) -> &'static str {
        match self {
            Simulator::Mars => "MARS",
            Simulator::Spim => "spim",
        }
    }
}

#[derive(Default)]
pub struct Dialect {
    pub like: Option<Simulator>,
    /// Whose reading counts of a literal that both take, but read differently.
    reads_as: Option<Simulator>,
    has_ambiguous_literal: Cell<bool>,
    /// In the order of [`Simulator`].
    is_refused: [Cell<bool>; 2],
}

impl Dialect {
    pub fn new(like: Option<Simulator>) -> Dialect {
        Dialect { like, reads_as: like, ..Dialect::default() }
    }

    pub fn is_like(&self, simulator: Simulator) -> bool {
        self.like == Some(simulator)
    }

    /// Notes that a simulator does not take something. `advice` says what to write for it.
    pub fn not_in(&self, simulator: Simulator, span: Span, what: &str, advice: &str) -> Result<(), Mistake> {
        self.is_refused[simulator as usize].set(true);
        if !self.is_like(simulator) {
            return Ok(());
        }
        let colon = if advice.is_empty() { "" } else { ": " };
        Err((span, format!("{} does not take {what}{colon}{advice}", simulator.name())))
    }

    pub fn in_neither(&self, span: Span, what: &str, advice: &str) -> Result<(), Mistake> {
        Simulator::BOTH.into_iter().try_for_each(|simulator| self.not_in(simulator, span, what, advice))
    }

    pub fn written_for(&self) -> Option<Simulator> {
        match (self.like, self.is_refused.each_ref().map(Cell::get)) {
            (Some(simulator), _) => Some(simulator),
            (None, [false, true]) => Some(Simulator::Mars),
            (None, [true, false]) => Some(Simulator::Spim),
            (None, _) => None,
        }
    }

    /// For a literal such as `010`.
    pub fn reader_of_ambiguous_literal(&self) -> Option<Simulator> {
        self.has_ambiguous_literal.set(true);
        self.reads_as
    }

    /// The dialect in which to read the file again, if it has turned out whose reading its literals need.
    pub fn second_reading(&self) -> Option<Dialect> {
        let reads_as = self.written_for();
        let is_needed = self.has_ambiguous_literal.get() && reads_as != self.reads_as;
        is_needed.then(|| Dialect { reads_as, ..Dialect::default() })
    }
}

/// In bytes.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub text: u64,
    /// What a program may use of the data segment without asking.
    pub first_data: u64,
    /// With the heap.
    pub data: u64,
    pub stack: u64,
}

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

impl Limits {
    pub fn of(like: Option<Simulator>, text: &str) -> Limits {
        match like {
            Some(Simulator::Mars) => Limits { text: 4 * MIB, first_data: 4 * MIB, data: 4 * MIB, stack: 4 * MIB },
            Some(Simulator::Spim) => {
                Limits { text: 64 * KIB, first_data: 128 * KIB, data: MIB, stack: 256 * KIB }.with_spim_flags(text)
            }
            None => Limits::LARGEST,
        }
    }

    const LARGEST: Limits = Limits {
        text: 128 * MIB,
        first_data: 4 * MIB,
        data: limits::DATA_BYTES + 8 * MIB,
        stack: limits::STACK_BYTES as u64 + MIB,
    };

    /// A comment such as `# spim flags: -stext 200000` says how spim is to be started.
    fn with_spim_flags(mut self, text: &str) -> Limits {
        let flags = text.lines().find_map(|line| line.strip_prefix("# spim flags:")).unwrap_or("");
        let words: Vec<&str> = flags.split_whitespace().collect();
        for pair in words.windows(2) {
            let Ok(bytes) = pair[1].parse::<u64>() else { continue };
            match pair[0] {
                "-stext" => self.text = bytes.min(Limits::LARGEST.text),
                "-sdata" => self.first_data = bytes.min(Limits::LARGEST.data).next_multiple_of(4),
                "-ldata" => self.data = bytes.min(Limits::LARGEST.data),
                "-lstack" => self.stack = bytes.min(Limits::LARGEST.stack).next_multiple_of(8),
                _ => {}
            }
        }
        self
    }
}
