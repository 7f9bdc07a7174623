//! What passes need to know, but that changes no instruction.

mod alias;
mod counter;
mod dependence;
mod effects;
mod escape;
mod frequency;
mod linear;
mod range;
mod ranges;
mod relations;
mod termination;

pub use alias::Context;
pub use counter::{Counter, Limit, Origins};
pub use dependence::Dependences;
pub use effects::Facts;
pub use frequency::Frequencies;
pub use linear::{Forms, Linear, linear_parts};
pub use range::Range;
pub use ranges::Ranges;
pub use relations::Relations;
pub use termination::all_cycles_end;
