//! What passes need to know, but that changes nothing.

mod counter;
mod effects;
mod escape;
mod ranges;

pub use counter::{Limit, Origins};
pub use effects::{Context, Facts};
pub use escape::readable_slots;
pub use ranges::{Range, Ranges};
