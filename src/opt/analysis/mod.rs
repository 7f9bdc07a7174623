//! What passes need to know, but that changes nothing.

mod counter;
mod effects;
mod ranges;

pub use counter::{Limit, Origins};
pub use effects::{Context, Facts};
pub use ranges::{Range, Ranges};
