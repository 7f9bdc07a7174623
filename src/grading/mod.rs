//! Testing somebody's compiler: making programs for it, judging what it wrote, and shrinking a program that it fails.
//!
//! Starting the compiler belongs to the command line. This module is public for the sake of that alone, and is no part
//! of the interface that stays from release to release.

mod answer;
mod case;
mod code;
mod difference;
mod edition;
mod generate;
mod judge;
mod reduce;
mod reference;
mod submission;

pub use case::Case;
pub use edition::{extension_of, likeliest_edition};
pub use generate::*;
pub use reduce::{Reduced, reduce};
pub use submission::{Cost, Ending, Judgement, Stage, Submission, Verdict, stage_of_code, stage_of_dump};
