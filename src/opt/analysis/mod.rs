//! What passes need to know, but that changes nothing.

mod alias;
mod counter;
mod effects;
mod escape;
mod range;
mod ranges;

pub use alias::Context;
pub use counter::{Limit, Origins};
pub use effects::Facts;
pub use escape::readable_slots;
pub use range::Range;
pub use ranges::Ranges;
