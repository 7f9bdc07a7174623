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
        diagnostic.span = self.original_span(diagnostic.span);
        if let Some((span, _)) = &mut diagnostic.related {
            *span = self.original_span(*span);
        }
    }

    fn original_span(&self, span: Span) -> Span {
        let end = self.original(span.end, |old| old.end);
        let start = if span.is_empty() { end } else { self.original(span.start, |old| old.start) };
        Span { start, end }
    }

    /// For an offset within a replacement, `inside` chooses a place in what that replaced.
    fn original(&self, offset: u32, inside: fn(Span) -> u32) -> u32 {
        let before = self.replacements.partition_point(|(new, _)| new.start < offset);
        match self.replacements[..before].last() {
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
        let mut tokens = Vec::new();
        while let Some(token) = scanner.next(&mut Diagnostics::default()) {
            tokens.push(token);
        }
        let mut rest = &tokens[..];
        while !rest.is_empty() && !self.diagnostics.is_full() {
            let (line, after) = rest.split_at(self.first_line_length(rest));
            rest = after;
            let whole = line[0].span.to(line[line.len() - 1].span);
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
                self.expand_line(line);
            }
        }
        if let Some(open) = self.conditions.last() {
            self.diagnostics.error(Problem::Preprocessor, open.opened, "this conditional has no `#endif`");
        }
    }

    /// How many of the tokens stand on the line of the first.
    fn first_line_length(&self, tokens: &[Token]) -> usize {
        match tokens.windows(2).position(|pair| self.line_ends_between(pair[0], pair[1])) {
            Some(last) => last + 1,
            None => tokens.len(),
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
        // The newlines stay, so that later lines keep their numbers.
        self.text.extend(self.source.slice(old).matches('\n'));
        self.replacements.push((Span::new(start, self.text.len()), old));
        self.copied = old.end as usize;
    }

    fn expand_line(&mut self, line: &[Token]) {
        for &token in line {
            if self.macros.contains_key(self.source.slice(token.span)) {
                let mut expansion = String::from(" ");
                self.expand(token, token.span, &mut expansion, None);
                self.replace(token.span, &expansion);
            }
        }
    }

    /// Writes a token with its macros expanded. A name that is no macro becomes `other_names`, if that is given.
    fn expand(&mut self, token: Token, used_at: Span, out: &mut String, other_names: Option<&str>) {
        let text = self.source.slice(token.span);
        if self.budget <= text.len() {
            if self.budget > 0 {
                self.budget = 0;
                self.diagnostics.error(Problem::TooLarge, used_at, "macros expand past the limit of 32 MiB of source");
            }
            return;
        }
        self.budget -= text.len();
        if let Some(entry) = self.macros.get_mut(text)
            && let Some(body) = entry.take()
        {
            for &inner in &body {
                limits::deeper(|| self.expand(inner, used_at, out, other_names));
            }
            self.macros.insert(text, Some(body));
            return;
        }
        match other_names {
            Some(stand_in) if token.kind == IDENTIFIER => out.push_str(stand_in),
            _ => out.push_str(text),
        }
        out.push(' ');
    }

    /// `line` is what follows the `#`.
    fn directive(&mut self, line: &[Token]) {
        let Some((first, operands)) = line.split_first() else { return };
        let span = first.span;
        let word = self.source.slice(span);
        match word {
            "if" | "ifdef" | "ifndef" => self.open_conditional(word, span, operands),
            "elif" | "else" | "endif" => self.end_branch(word, span, operands),
            _ if !self.is_active() => {}
            "include" | "pragma" => {}
            "define" => self.define(span, operands),
            "undef" => {
                if let Some(name) = self.macro_name(span, operands) {
                    self.macros.remove(name);
                }
            }
            "error" => {
                self.diagnostics.error(Problem::Preprocessor, span, "this `#error` stops the compilation");
            }
            _ => {
                let message = format!("`#{word}` is not a directive that coursec knows");
                self.diagnostics.error(Problem::Preprocessor, span, message);
            }
        }
    }

    /// `#if`, `#ifdef` or `#ifndef`. Inside a branch that is left out, its condition is not even looked at.
    fn open_conditional(&mut self, word: &str, span: Span, operands: &[Token]) {
        let was_active = self.is_active();
        let holds = match word {
            _ if !was_active => false,
            "if" => self.evaluate(span, operands),
            "ifdef" => self.is_defined(span, operands),
            _ => !self.is_defined(span, operands),
        };
        let is_settled = holds || !was_active;
        self.conditions.push(Condition { opened: span, is_active: holds, is_settled, has_else: false });
    }

    /// `#elif`, `#else` or `#endif`.
    fn end_branch(&mut self, word: &str, span: Span, operands: &[Token]) {
        match self.conditions.last() {
            Some(_) if word == "endif" => {
                self.conditions.pop();
            }
            Some(&Condition { opened, is_settled, has_else: false, .. }) => {
                let has_else = word == "else";
                let holds = !is_settled && (has_else || self.evaluate(span, operands));
                self.conditions.pop();
                self.conditions.push(Condition { opened, is_active: holds, is_settled: is_settled || holds, has_else });
            }
            _ => {
                self.diagnostics.error(Problem::Preprocessor, span, format!("no `#if` is open for this `#{word}`"));
            }
        }
    }

    fn define(&mut self, directive: Span, operands: &[Token]) {
        let Some(name) = self.macro_name(directive, operands) else { return };
        let name_span = operands[0].span;
        let body = &operands[1..];
        // A parenthesis starts parameters only if it touches the name.
        if body.first().is_some_and(|open| open.kind == LPAREN && open.span.start == name_span.end) {
            let message = "this subset of C lacks macros with parameters";
            self.diagnostics.error(Problem::Unsupported, name_span, message).help("write a function in its place");
            return;
        }
        self.macros.insert(name, Some(body.to_vec()));
    }

    fn is_defined(&mut self, directive: Span, operands: &[Token]) -> bool {
        let name = self.macro_name(directive, operands);
        name.is_some_and(|name| self.macros.contains_key(name))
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
    fn evaluate(&mut self, directive: Span, operands: &[Token]) -> bool {
        let condition = self.expand_condition(directive, operands);
        let source = Source::from_text("", format!("int holds = ({condition}) != 0; int main() {{}}"));
        let Some(program) = super::C.analyse(&source, Goal::Reach(Phase::Semantics)).program else {
            let message = "this directive needs a constant integer expression";
            self.diagnostics.error(Problem::Preprocessor, directive, message);
            return false;
        };
        // An initial value of 0 is not stored. A string in the condition is a variable too.
        program.variables.values().any(|variable| variable.name == "holds" && !variable.initial.is_empty())
    }

    /// `defined X` and `defined(X)` become 1 or 0, macros are expanded, and any other name becomes 0.
    fn expand_condition(&mut self, directive: Span, mut operands: &[Token]) -> String {
        let mut condition = String::new();
        while let Some((&token, rest)) = operands.split_first() {
            operands = rest;
            if self.source.slice(token.span) != "defined" || rest.is_empty() {
                self.expand(token, directive, &mut condition, Some("0"));
                continue;
            }
            let (name, after) = match rest {
                [open, name, close, after @ ..] if open.kind == LPAREN && close.kind == RPAREN => (name, after),
                _ => (&rest[0], &rest[1..]),
            };
            operands = after;
            let is_defined = self.macros.contains_key(self.source.slice(name.span));
            condition.push_str(if is_defined { "1 " } else { "0 " });
        }
        condition
    }
}
