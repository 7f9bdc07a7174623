//! What automata are built from: one regular expression, or the rules of a scanner.

use std::fmt;

use super::pattern::Pattern;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// One expression, which has to match the whole input.
    Expression,
    /// Lines of `name regex`.
    Named,
    /// A `.tokens` file of coursec's own. Its patterns match bytes.
    Columns,
    /// Flex, whose patterns match bytes too.
    Flex,
}

pub struct Rules {
    pub notation: Notation,
    /// The earlier one wins a tie.
    pub rules: Vec<Rule>,
    /// The names of Flex's start conditions. There is always `INITIAL`.
    pub conditions: Vec<String>,
    /// Flex's `<<EOF>>` rules. Their patterns mean nothing.
    pub at_end: Vec<Rule>,
}

pub struct Rule {
    pub pattern: Pattern,
    /// What has to follow without being part of the token: the `s` of Flex's `r/s`.
    pub context: Option<Pattern>,
    /// Flex's `^r`.
    pub needs_line_start: bool,
    /// The start conditions in which it applies.
    pub conditions: Vec<usize>,
    pub action: Action,
    /// The pattern as it was written, and where.
    pub text: String,
    pub span: Span,
    /// 0 for a rule that the notation implies.
    pub line: u32,
}

/// What a scanner does when a rule has matched.
#[derive(Clone, Default)]
pub struct Action {
    /// `None` for text that is dropped.
    pub token: Option<Returned>,
    pub switch: Option<Switch>,
    pub ends_scan: bool,
    /// What else its code does, which matters to the tokens and cannot be followed.
    pub unfollowed: Option<String>,
}

/// The token that an action gives.
#[derive(Clone, PartialEq)]
pub enum Returned {
    /// `return '+';`
    Character(char),
    /// `return yytext[0];`
    FirstCharacter,
    /// A name, or an expression that has the name in it, such as `token(NUM)`.
    Named(String),
}

impl fmt::Display for Returned {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Returned::Character(character) => write!(out, "{character:?}"),
            Returned::FirstCharacter => write!(out, "yytext[0]"),
            Returned::Named(name) => write!(out, "{name}"),
        }
    }
}

/// A change of start condition.
#[derive(Clone, Copy, PartialEq)]
pub enum Switch {
    Begin(usize),
    Push(usize),
    Pop,
}

pub const INITIAL: usize = 0;

impl Rules {
    pub fn new(notation: Notation) -> Rules {
        Rules { notation, rules: Vec::new(), conditions: vec!["INITIAL".to_owned()], at_end: Vec::new() }
    }

    pub fn single_expression(&self) -> Option<&Pattern> {
        if self.notation == Notation::Expression { Some(&self.rules[0].pattern) } else { None }
    }

    pub fn match_bytes(&self) -> bool {
        matches!(self.notation, Notation::Columns | Notation::Flex)
    }
}

impl Rule {
    pub fn new(pattern: Pattern, text: &str, span: Span, line: u32) -> Rule {
        Rule {
            pattern,
            context: None,
            needs_line_start: false,
            conditions: vec![INITIAL],
            action: Action::default(),
            text: text.to_owned(),
            span,
            line,
        }
    }

    /// What tables and pictures call it: its token, or else its pattern.
    pub fn name(&self) -> String {
        match &self.action.token {
            Some(Returned::FirstCharacter) | None => self.text.clone(),
            Some(token) => token.to_string(),
        }
    }
}
