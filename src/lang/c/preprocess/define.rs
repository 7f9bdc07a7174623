//! `#define`: reading the definition of a macro.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::texts::Word;
use super::{Preprocessor, Reading};
use crate::lang::c::grammar::kind::*;
use crate::source::Span;

#[derive(Default)]
pub struct Macro {
    /// How many it takes, if it takes a list of them.
    pub parameters: Option<usize>,
    /// Whether the last parameter takes all that is left.
    pub is_variadic: bool,
    /// Each word, with its number if it is a parameter.
    pub body: Vec<(Word, Option<usize>)>,
    /// One of the library's values, such as `EOF`. It is expanded only in an `#if`. Elsewhere the checker knows it, so
    /// it keeps its name in messages, and gives way to the program's own.
    pub is_library_value: bool,
    /// It is not expanded inside itself, which is what stops recursion.
    pub is_expanding: Cell<bool>,
}

impl Preprocessor<'_> {
    /// A keyword can be the name of a macro too.
    pub(super) fn is_name(&self, word: Word) -> bool {
        let is_letter = |each: char| each.is_ascii_alphabetic() || each == '_';
        self.text(word).starts_with(is_letter) && !self.text(word).ends_with(['"', '\''])
    }

    pub(super) fn macro_name(&mut self, directive: Span, operands: &[Word]) -> Option<String> {
        match operands.first() {
            Some(&first) if self.is_name(first) => Some(self.text(first).to_owned()),
            _ => self.error(directive, "this directive needs the name of a macro").none(),
        }
    }

    pub(super) fn define(&mut self, directive: Span, operands: &[Word]) -> Option<()> {
        let name = self.macro_name(directive, operands)?;
        let mut definition = Macro::default();
        let mut numbers = FxHashMap::default();
        let mut body = &operands[1..];
        match body.first() {
            // A parenthesis starts parameters only if it touches the name.
            Some(open) if open.kind == LPAREN && !open.follows_space => {
                (definition.is_variadic, body) = self.parameters(body, &mut numbers)?;
                definition.parameters = Some(numbers.len());
            }
            Some(first) => {
                let is_value = matches!(first.kind, NUMBER | LPAREN) && !name.starts_with("__");
                definition.is_library_value = is_value && self.reading == Reading::Header;
            }
            None => {}
        }
        definition.body = body.iter().map(|&word| (word, numbers.get(self.text(word)).copied())).collect();
        self.check_operators(&definition)?;
        self.macros.insert(name, Rc::new(definition));
        Some(())
    }

    /// Numbers the names in `(a, b, ...)`. Gives whether the list ends in `...`, and what follows it.
    fn parameters<'w>(
        &mut self,
        words: &'w [Word],
        numbers: &mut FxHashMap<String, usize>,
    ) -> Option<(bool, &'w [Word])> {
        let end = words.iter().position(|word| word.kind == RPAREN);
        let (list, body) = match end {
            Some(1) => return Some((false, &words[2..])),
            Some(end) => (&words[1..end], &words[end + 1..]),
            None => return self.error(words[0].origin, "these parameters have no closing `)`").none(),
        };
        let mut is_variadic = false;
        for parameter in list.split(|word| word.kind == COMMA) {
            let name = match *parameter {
                _ if is_variadic => None,
                [dots] if dots.kind == ELLIPSIS => Some("__VA_ARGS__"),
                [name] | [name, Word { kind: ELLIPSIS, .. }] if self.is_name(name) => Some(self.text(name)),
                _ => None,
            };
            let Some(name) = name.filter(|name| !numbers.contains_key(*name)) else {
                let span = parameter.first().unwrap_or(&words[0]).origin;
                let error = self.error(span, "a macro's parameters are different names, with commas between them");
                return error.help("they have no types, as in `#define MAX(a, b) …`").none();
            };
            numbers.insert(name.to_owned(), numbers.len());
            is_variadic = parameter.last().is_some_and(|last| last.kind == ELLIPSIS);
        }
        Some((is_variadic, body))
    }

    fn check_operators(&mut self, definition: &Macro) -> Option<()> {
        let body = &definition.body;
        for (index, &(word, _)) in body.iter().enumerate() {
            let next = body.get(index + 1);
            if word.kind == PASTE && (index == 0 || next.is_none()) {
                return self.error(word.origin, "`##` needs something on each side to join").none();
            }
            if word.kind == HASH && definition.parameters.is_some() && !matches!(next, Some((_, Some(_)))) {
                return self.error(word.origin, "`#` needs a parameter after it, to make a string of").none();
            }
        }
        Some(())
    }
}
