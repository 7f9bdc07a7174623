//! Reads regular expressions and scanners' rules, in each of their notations.

mod columns;
mod expression;
mod flex;
mod flex_action;
mod flex_pattern;
mod token_lines;

pub use expression::read_expression;
pub use flex::{is_flex, read_flex};
pub use flex_action::character_literal;

use super::rules::Rules;
use crate::source::{Diagnostics, Problem, Source, Span};

/// A place, and what is wrong there.
type Mistake = (Span, String);

/// A Flex file, or a file with a rule on each line.
pub fn read_rules(source: &Source, diagnostics: &mut Diagnostics) -> Option<Rules> {
    if is_flex(source) { read_flex(source, diagnostics) } else { token_lines::read(source, diagnostics) }
}

fn report((span, message): Mistake, diagnostics: &mut Diagnostics) {
    diagnostics.error(Problem::BadTokenRule, span, message);
}
