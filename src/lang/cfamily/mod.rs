//! SysY in all its editions, and the C subset. They have a grammar each, and share one AST and one checker,
//! which takes what differs between them from a [`dialect::Dialect`].

pub mod ast;
pub mod c;
mod check;
mod dialect;
mod show;
pub mod sysy;

pub use c::resemblance;
pub use check::WithLibrary;
