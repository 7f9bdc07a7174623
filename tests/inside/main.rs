//! The first tier of tests, which needs nothing but Rust.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod automata;
mod c;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod counts;
mod debugger;
mod diagnostics;
mod docs;
mod dumps;
mod faults;
mod generating;
mod grading;
mod grammar;
mod grammar_ambiguity;
mod grammar_reading;
mod grammar_transform;
mod guess;
mod limits;
mod llvm;
mod mistakes;
mod mutation;
mod page;
mod pcode;
mod programs;
// The binary has no tests of its own, since they would need a build of their own.
#[allow(dead_code)]
#[path = "../../src/cli/screen.rs"]
mod screen;
mod server;
mod simulator;
mod stack;
mod strict;
