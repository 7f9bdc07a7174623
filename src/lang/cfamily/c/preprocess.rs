//! C's preprocessor: macros without parameters, and conditional compilation.
//!
//! It writes a new text in which every line keeps its number, and remembers how to find a place in the old one.

use rustc_hash::FxHashMap;

use super::grammar::{LEXICON, kind::*};
use crate::lang::frontend::{Frontend, Goal, Phase};
use crate::limits;
use crate::source::{Diagnostic, Diagnostics, Problem, Source, Span};
use crate::syntax::{Kind, Scanner, Token};

pub struct Expanded {
    pub source: Source,
    /// Each piece of the new text that replaced a piece of the old, in order.
    replacements: Vec<(Span, Span)>,
}

impl Expanded {
    /// Moves a diagnostic on the new text to its place in the old.
    pub fn relocate(&self, diagnostic: &mut Diagnostic) {
        for span in std::iter::once(&mut diagnostic.span).chain(diagnostic.related.as_mut().map(|(span, _)| span)) {
            let end = self.original(span.end, |old| old.end);
            *span = Span { start: if span.is_empty() { end } else { self.original(span.start, |old| old.start) }, end };
        }
    }

    fn original(&self, offset: u32, inside: fn(Span) -> u32) -> u32 {
        match self.replacements[..self.replacements.partition_point(|(new, _)| new.start < offset)].last() {
            None => offset,
            Some(&(new, old)) if offset < new.end => inside(old),
            Some(&(new, old)) => old.end + (offset - new.end),
        }
    }
}

/// `None` if there is nothing to do.
pub fn preprocess(source: &Source, diagnostics: &mut Diagnostics) -> Option<Expanded> {
    if !source.text().contains('#') {
        return None;
    }
    let mut state = Preprocessor {
        source,
        diagnostics,
        macros: FxHashMap::default(),
        conditions: Vec::new(),
        text: String::new(),
        copied: 0,
        replacements: Vec::new(),
        budget: limits::SOURCE_BYTES,
    };
    state.run();
    let Preprocessor { mut text, copied, replacements, .. } = state;
    text.push_str(&source.text()[copied..]);
    Some(Expanded { source: Source::from_text(source.name(), text), replacements })
}

struct Condition {
    opened: Span,
    /// Whether the lines of the current branch count.
    is_active: bool,
    /// Whether no later branch can.
    is_settled: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
    /// A body is taken out while it is being expanded, which is what stops recursion.
    macros: FxHashMap<&'a str, Option<Vec<Token>>>,
    conditions: Vec<Condition>,
    text: String,
    /// How much of the old text has been dealt with.
    copied: usize,
    replacements: Vec<(Span, Span)>,
    /// How many more bytes expansion may produce. A few macros can double one another without end.
    budget: usize,
}

impl<'a> Preprocessor<'a> {
    fn run(&mut self) {
        let mut scanner = Scanner::new(&LEXICON, self.source);
        // The real scan reports what is illegal, unless it stands in a directive or a branch that is left out.
        let tokens: Vec<Token> = std::iter::from_fn(|| scanner.next(&mut Diagnostics::default())).collect();
        let mut rest = &tokens[..];
        while !rest.is_empty() && !self.diagnostics.is_full() {
            let length = rest
                .windows(2)
                .position(|pair| self.line_ends_between(pair[0], pair[1]))
                .map_or(rest.len(), |last| last + 1);
            let line = &rest[..length];
            rest = &rest[length..];
            let whole = line[0].span.to(line[length - 1].span);
            let is_unclosed_comment =
                |token: &Token| token.kind == Kind::ILLEGAL && self.source.slice(token.span).starts_with("/*");
            if line.iter().any(is_unclosed_comment) {
                return;
            } else if line[0].kind == HASH {
                self.directive(&line[1..]);
                self.replace(whole, "");
            } else if !self.is_active() {
                self.replace(whole, "");
            } else {
                for &token in line {
                    if self.macros.contains_key(self.source.slice(token.span)) {
                        let mut expansion = String::from(" ");
                        self.expand(token, token.span, &mut expansion, None);
                        self.replace(token.span, &expansion);
                    }
                }
            }
        }
        if let Some(open) = self.conditions.last() {
            self.diagnostics.error(Problem::Preprocessor, open.opened, "this conditional has no `#endif`");
        }
    }

    /// A newline inside `/* */` or after a backslash does not count.
    fn line_ends_between(&self, before: Token, after: Token) -> bool {
        let mut gap = self.source.slice(Span { start: before.span.end, end: after.span.start });
        while let Some(index) = gap.find(['\n', '/', '\\']) {
            gap = match &gap[index..] {
                rest if rest.starts_with("/*") => rest[2..].split_once("*/").map_or("", |(_, after)| after),
                rest if rest.starts_with('\\') => &rest[2..],
                _ => return true,
            };
        }
        false
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_active)
    }

    fn replace(&mut self, old: Span, new: &str) {
        self.text.push_str(&self.source.text()[self.copied..old.start as usize]);
        let start = self.text.len();
        self.text.push_str(new);
        self.text.extend(self.source.slice(old).matches('\n'));
        self.replacements.push((Span::new(start, self.text.len()), old));
        self.copied = old.end as usize;
    }

    /// Writes a token with its macros expanded. A name that is no macro becomes `other_names`, if that is given.
    fn expand(&mut self, token: Token, used_at: Span, out: &mut String, other_names: Option<&str>) {
        let text = self.source.slice(token.span);
        if self.budget <= text.len() {
            if std::mem::take(&mut self.budget) > 0 {
                self.diagnostics.error(Problem::TooLarge, used_at, "macros expand past the limit of 32 MiB of source");
            }
            return;
        }
        self.budget -= text.len();
        match self.macros.get_mut(text).and_then(Option::take) {
            Some(body) => {
                body.iter().for_each(|&inner| limits::deeper(|| self.expand(inner, used_at, out, other_names)));
                self.macros.insert(text, Some(body));
            }
            None => out.extend([other_names.filter(|_| token.kind == IDENTIFIER).unwrap_or(text), " "]),
        }
    }

    /// `line` is what follows the `#`.
    fn directive(&mut self, line: &[Token]) {
        let Some((word, operands)) = line.split_first() else { return };
        let (span, was_active) = (word.span, self.is_active());
        match self.source.slice(span) {
            word @ ("if" | "ifdef" | "ifndef") => {
                let holds = was_active
                    && match word {
                        "if" => self.evaluate(span, operands),
                        _ => {
                            self.macro_name(span, operands).is_some_and(|name| self.macros.contains_key(name))
                                == (word == "ifdef")
                        }
                    };
                self.conditions.push(Condition {
                    opened: span,
                    is_active: holds,
                    is_settled: holds || !was_active,
                    has_else: false,
                });
            }
            word @ ("elif" | "else" | "endif") => match self.conditions.pop() {
                Some(_) if word == "endif" => {}
                Some(Condition { opened, is_settled, has_else: false, .. }) => {
                    let holds = !is_settled && (word == "else" || self.evaluate(span, operands));
                    self.conditions.push(Condition {
                        opened,
                        is_active: holds,
                        is_settled: is_settled || holds,
                        has_else: word == "else",
                    });
                }
                closed => {
                    self.conditions.extend(closed);
                    self.diagnostics.error(Problem::Preprocessor, span, format!("no `#if` is open for this `#{word}`"));
                }
            },
            _ if !was_active => {}
            "include" | "pragma" => {}
            "define" => match (self.macro_name(span, operands), operands) {
                (Some(_), [name, open, ..]) if open.kind == LPAREN && open.span.start == name.span.end => {
                    let error = self.diagnostics.error(
                        Problem::Unsupported,
                        name.span,
                        "this subset of C lacks macros with parameters",
                    );
                    error.help("write a function in its place");
                }
                (Some(name), [_, body @ ..]) => _ = self.macros.insert(name, Some(body.to_vec())),
                _ => {}
            },
            "undef" => _ = self.macro_name(span, operands).map(|name| self.macros.remove(name)),
            "error" => _ = self.diagnostics.error(Problem::Preprocessor, span, "this `#error` stops the compilation"),
            word => {
                _ = self.diagnostics.error(
                    Problem::Preprocessor,
                    span,
                    format!("`#{word}` is not a directive that coursec knows"),
                )
            }
        }
    }

    fn macro_name(&mut self, directive: Span, operands: &[Token]) -> Option<&'a str> {
        let first = operands.first().map(|token| self.source.slice(token.span));
        let name = first.filter(|text| text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_'));
        if name.is_none() {
            self.diagnostics.error(Problem::Preprocessor, directive, "this directive needs the name of a macro");
        }
        name
    }

    /// The compiler itself works out the condition, as the initial value of a variable.
    fn evaluate(&mut self, directive: Span, mut operands: &[Token]) -> bool {
        let mut condition = String::new();
        while let Some((&token, rest)) = operands.split_first() {
            operands = rest;
            let name = match rest {
                _ if self.source.slice(token.span) != "defined" => None,
                [Token { kind: LPAREN, .. }, name, Token { kind: RPAREN, .. }, rest @ ..] | [name, rest @ ..] => {
                    operands = rest;
                    Some(self.source.slice(name.span))
                }
                [] => None,
            };
            match name {
                Some(name) => condition.push_str(if self.macros.contains_key(name) { "1 " } else { "0 " }),
                None => self.expand(token, directive, &mut condition, Some("0")),
            }
        }
        let program = Source::from_text("", format!("int holds = ({condition}) != 0; int main() {{}}"));
        let program = super::C.analyse(&program, Goal::Reach(Phase::Semantics)).program;
        if program.is_none() {
            self.diagnostics.error(
                Problem::Preprocessor,
                directive,
                "this directive needs a constant integer expression",
            );
        }
        program.is_some_and(|program| program.variables.values().any(|holds| !holds.initial.is_empty()))
    }
}
