//! Scanning and parsing, for any language.
//!
//! The build script makes a [`Lexicon`] and an LALRPOP state machine from a language's two files in `grammar/`.
//! This module runs them: it scans, drives the parser, repairs and explains syntax errors, and can record the
//! parse, of which the reductions and the parse tree are views.

mod explain;
mod habits;
mod parser;
mod repair;
mod scanner;
mod tree;
mod trial;

pub use parser::{Event, Machine, Parse, parse};
pub use scanner::{Action, Lexicon, Scanner, Terminal, Unclosed};
pub use tree::{Node, ParseTree};

use crate::source::Span;

/// The number of a terminal in its language's `.tokens` file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u8);

impl Kind {
    /// Text that the scanner has reported as an error.
    pub const ILLEGAL: Kind = Kind(255);
    pub const END: Kind = Kind(254);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    /// Empty for a token that was missing.
    pub span: Span,
}

/// A rule of the grammar after LALRPOP has expanded its macros.
pub struct Production {
    pub left: &'static str,
    pub right: &'static [&'static str],
    /// Whether its action only passes the value of its one symbol on, as for `Term = Factor`.
    pub is_chain: bool,
}

/// What the engine needs to know of a language.
pub struct Syntax {
    pub lexicon: &'static Lexicon,
    /// Indexed by the number of the reduction.
    pub productions: &'static [Production],
    /// The ways to read a token of this kind, best first, if there are several. See [`trial`].
    pub readings: fn(Kind) -> &'static [Kind],
    /// A place where the language lets a `;` be left out, although its grammar cannot say so.
    pub optional_semicolon: Option<OptionalSemicolon>,
    /// Names for groups of expected terminals, such as "an expression". A group applies if its first member does.
    pub phrases: &'static [(&'static str, &'static [&'static str])],
}

pub struct OptionalSemicolon {
    pub between: (Kind, Kind),
    /// Tells this place from others between the same tokens: here it could have followed the `;`.
    pub could_precede: Kind,
}
