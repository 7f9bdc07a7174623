//! A regular expression, with only the operators that Thompson's construction knows.

use std::rc::Rc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// A set of characters. Where patterns match bytes, as Flex's do, a byte is the character with the same number.
pub type Characters = ClassUnicode;

/// Parts are shared, so a copy is cheap, and `(a{1000}){1000}` is small until its NFA is built.
#[derive(Clone)]
pub enum Pattern {
    /// `ε`
    Empty,
    /// `a` or `[a-z]`. The set is never empty.
    One(Rc<Characters>),
    /// `rs`
    Sequence(Rc<[Pattern]>),
    /// `r|s`, with two alternatives or more.
    Choice(Rc<[Pattern]>),
    /// `r*`, `r+` or `r?`
    Repeat(Rc<Pattern>, Repeat),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Repeat {
    Star,
    Plus,
    Optional,
}

/// The largest count in `r{n,m}`.
pub const LARGEST_COUNT: u32 = 1_000;
/// How deeply groups, repetitions and definitions may nest.
pub const DEEPEST_NESTING: u32 = 250;

pub fn range(first: char, last: char) -> Characters {
    Characters::new([ClassUnicodeRange::new(first, last)])
}

impl Pattern {
    pub fn character(character: char) -> Pattern {
        Pattern::One(Rc::new(range(character, character)))
    }

    /// The error is a message for the user.
    pub fn one_of(characters: Characters) -> Result<Pattern, String> {
        if characters.ranges().is_empty() {
            return Err("this class has no character in it".to_owned());
        }
        Ok(Pattern::One(Rc::new(characters)))
    }

    pub fn sequence(mut parts: Vec<Pattern>) -> Pattern {
        match parts.len() {
            0 => Pattern::Empty,
            1 => parts.remove(0),
            _ => Pattern::Sequence(parts.into()),
        }
    }

    pub fn choice(mut alternatives: Vec<Pattern>) -> Pattern {
        if alternatives.len() == 1 { alternatives.remove(0) } else { Pattern::Choice(alternatives.into()) }
    }

    pub fn repeated(self, how: Repeat) -> Pattern {
        Pattern::Repeat(Rc::new(self), how)
    }

    /// `r{2,4}` is `rrr?r?`, and `r{2,}` is `rrr*`.
    pub fn counted(self, least: u32, most: Option<u32>) -> Result<Pattern, String> {
        if most.unwrap_or(least) > LARGEST_COUNT {
            return Err("this count is above the limit of 1,000".to_owned());
        }
        if most.is_some_and(|most| most < least) {
            return Err("the smaller count comes first".to_owned());
        }
        let mut parts = vec![self.clone(); least as usize];
        match most {
            Some(most) => parts.resize(most as usize, self.repeated(Repeat::Optional)),
            None => parts.push(self.repeated(Repeat::Star)),
        }
        Ok(Pattern::sequence(parts))
    }
}
