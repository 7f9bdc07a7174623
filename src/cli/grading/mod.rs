//! `test`, `generate` and `reduce`: the commands that try somebody's compiler.
//!
//! What is right, and how a program shrinks, is the library's business. Here are the files, the processes and the
//! reports.

mod arguments;
mod cases;
mod command;
mod compiler;
mod family;
mod generate;
mod interrupt;
mod process;
mod reduce;
mod report;
mod results;
mod shrinking;
mod test;

pub use arguments::{Generate, Reduce, Test};
pub use generate::generate;
pub use reduce::reduce;
pub use test::test;
