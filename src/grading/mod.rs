//! Testing somebody's compiler. Starting it belongs to the command line.

mod generate;

pub use generate::*;
