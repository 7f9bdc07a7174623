//! A compiler for the languages that compiler courses teach, with every stage visible.
//!
//! The library does no I/O of its own: it takes a [`Source`] and gives text and [`Diagnostic`]s.
//!
//! ```
//! use coursec::{Engine, Options, RunOptions, Source};
//!
//! let source = Source::new("square.pl0", b"var x; begin read(x); write(x * x) end.")?;
//! let program = coursec::load(&source, Engine::Mips, &Options::default()).value.ok_or("it has errors")?;
//! let mut output = Vec::new();
//! let run = program.run(&mut &b"12"[..], &mut output, RunOptions::default())?;
//! assert_eq!((run.status, &output[..]), (0, &b"144\n"[..]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/architecture.md` is the map of the code.

mod automata;
mod backend;
mod driver;
#[cfg(test)]
mod expected;
#[doc(hidden)]
pub mod grading;
mod hir;
mod ir;
mod lang;
mod limits;
mod lli;
mod llvm;
mod lr;
mod machine;
mod opt;
mod pcode;
mod sim;
mod source;
mod stack;
mod strict;
mod syntax;
mod target;
mod view;

pub use automata::Construction;
pub use backend::mips::ReadMode;
pub use driver::{
    Automaton, Engine, Executable, Grammar, Options, Outcome, Run, RunOptions, Stage, Target, TokenRules, build, check,
    course_year, dump, is_page_route, language_of, load, page_answer,
};
pub use grading::{GenerateOptions, Generated, generate};
pub use lang::{Language, Phase, UnknownLanguage};
pub use lr::{GrammarOptions, Method, Notation, Removal, Show};
pub use machine::{Fault, Profile, Statistics};
pub use opt::Level;
pub use sim::Simulator;
pub use source::{Diagnostic, DiagnosticFormat, Position, Problem, Source, SourceTooLarge, render};
pub use view::Format;
