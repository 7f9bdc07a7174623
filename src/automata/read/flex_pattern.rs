//! Flex's patterns, by recursive descent. They differ from other regular expressions in `"text"`, `{name}` and `r/s`,
//! and they match bytes.

use rustc_hash::FxHashMap;

use super::Mistake;
use crate::automata::pattern::{Characters, DEEPEST_NESTING, LARGEST_COUNT, Pattern, Repeat, range};
use crate::source::{Source, Span, closest};

/// A definition is read again wherever it is used, so a small file can have exponentially many parts.
const MOST_PARTS: usize = 1_000_000;
const LAST_BYTE: char = '\u{ff}';

/// What `(?isx:r)` sets.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub ignores_case: bool,
    dot_matches_newline: bool,
    ignores_space: bool,
}

/// `^r/s`
pub struct RulePattern {
    pub needs_line_start: bool,
    pub pattern: Pattern,
    pub context: Option<Pattern>,
}

pub struct Patterns<'a> {
    source: &'a Source,
    /// Where the text of each definition stands.
    pub definitions: FxHashMap<&'a str, Span>,
    pub flags: Flags,
    /// What is left of the text that is being read, which may be a definition.
    rest: Span,
    depth: u32,
    part_count: usize,
    /// Whether a definition at the rule's start began with `^`, and whether one ended with `$`.
    needs_line_start: bool,
    needs_line_end: bool,
}

impl<'a> Patterns<'a> {
    pub fn new(source: &'a Source) -> Patterns<'a> {
        Patterns {
            source,
            definitions: FxHashMap::default(),
            flags: Flags::default(),
            rest: Span::default(),
            depth: 0,
            part_count: 0,
            needs_line_start: false,
            needs_line_end: false,
        }
    }

    /// Reads the pattern that starts at `start`, and gives it with its end.
    pub fn rule(&mut self, start: usize) -> Result<(RulePattern, usize), Mistake> {
        self.rest = Span::new(start, self.source.text().len());
        self.depth = 0;
        self.needs_line_start = self.eat("^");
        self.needs_line_end = false;
        let pattern = self.choice()?;
        let mut context = if self.eat("/") { Some(self.choice()?) } else { None };
        if self.is_at_final_dollar() {
            self.advance(1);
            self.needs_line_end = true;
        }
        if self.needs_line_end {
            if context.is_some() {
                return Err(self.mistake("a rule can have only one of `/` and `$`"));
            }
            context = Some(Pattern::character('\n'));
        }
        self.expect_end()?;
        Ok((RulePattern { needs_line_start: self.needs_line_start, pattern, context }, self.rest.start as usize))
    }

    fn bytes(&self) -> &'a [u8] {
        &self.source.text().as_bytes()[self.rest.range()]
    }

    /// The rest is taken byte by byte, so it may start inside a character.
    fn text(&self) -> &'a str {
        self.source.text().get(self.rest.range()).unwrap_or("")
    }

    fn peek(&self) -> Option<u8> {
        self.bytes().first().copied()
    }

    fn advance(&mut self, length: usize) {
        self.rest.start += length as u32;
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let is_there = self.bytes().starts_with(wanted.as_bytes());
        if is_there {
            self.advance(wanted.len());
        }
        is_there
    }

    fn mistake(&self, message: impl Into<String>) -> Mistake {
        self.mistake_at(self.rest.start, message)
    }

    fn mistake_at(&self, offset: u32, message: impl Into<String>) -> Mistake {
        let (text, offset) = (self.source.text(), offset as usize);
        (Span::new(text.floor_char_boundary(offset), text.ceil_char_boundary(offset + 1)), message.into())
    }

    fn is_at_final_dollar(&self) -> bool {
        matches!(self.bytes(), [b'$'] | [b'$', b' ' | b'\t' | b'\n', ..])
    }

    fn expect_end(&self) -> Result<(), Mistake> {
        match self.peek() {
            None | Some(b' ' | b'\t' | b'\n') => Ok(()),
            Some(byte) => Err(self.mistake(format!("`{}` cannot stand here; put it in quotes", char::from(byte)))),
        }
    }

    /// Counts one more level of nesting.
    fn deepen(&mut self) -> Result<(), Mistake> {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            return Err(self.mistake("this nests more deeply than the limit of 250, or a definition uses itself"));
        }
        Ok(())
    }

    /// `r|s`
    fn choice(&mut self) -> Result<Pattern, Mistake> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        Ok(Pattern::choice(alternatives))
    }

    /// `rs`
    fn sequence(&mut self) -> Result<Pattern, Mistake> {
        let mut parts = Vec::new();
        loop {
            self.skip_remarks()?;
            let is_end = matches!(self.peek(), None | Some(b' ' | b'\t' | b'\n' | b'|' | b')' | b'/'));
            if is_end || self.is_at_final_dollar() {
                break;
            }
            parts.push(self.repetition()?);
        }
        if parts.is_empty() {
            return Err(self.mistake("expected a pattern; a space ends one, and an operator needs quotes"));
        }
        Ok(Pattern::sequence(parts))
    }

    /// `(?# a remark)`, and within `(?x: )` white space and `/* remarks */`.
    fn skip_remarks(&mut self) -> Result<(), Mistake> {
        loop {
            let closer = if self.eat("(?#") {
                ")"
            } else if self.flags.ignores_space && self.eat("/*") {
                "*/"
            } else if self.flags.ignores_space && self.peek().is_some_and(|byte| byte.is_ascii_whitespace()) {
                self.advance(1);
                continue;
            } else {
                return Ok(());
            };
            let length = self.text().find(closer).ok_or_else(|| self.mistake("this remark is never closed"))?;
            self.advance(length + closer.len());
        }
    }

    /// `r*`, `r+`, `r?` or `r{2,4}`
    fn repetition(&mut self) -> Result<Pattern, Mistake> {
        let outer_depth = self.depth;
        let mut pattern = self.atom()?;
        loop {
            self.skip_remarks()?;
            pattern = if self.eat("*") {
                pattern.repeated(Repeat::Star)
            } else if self.eat("+") {
                pattern.repeated(Repeat::Plus)
            } else if self.eat("?") {
                pattern.repeated(Repeat::Optional)
            } else if matches!(self.bytes(), [b'{', b'0'..=b'9', ..]) {
                self.counted(pattern)?
            } else {
                self.depth = outer_depth;
                return Ok(pattern);
            };
            self.deepen()?;
        }
    }

    fn counted(&mut self, pattern: Pattern) -> Result<Pattern, Mistake> {
        let start = self.rest.start;
        let inside = self.braced()?;
        let number = |digits: &str| {
            digits.trim().parse::<u32>().map_err(|_| self.mistake_at(start, "expected `{2}`, `{2,}` or `{2,4}`"))
        };
        let (least, most) = match inside.split_once(',') {
            None => (number(inside)?, Some(number(inside)?)),
            Some((least, "")) => (number(least)?, None),
            Some((least, most)) => (number(least)?, Some(number(most)?)),
        };
        self.count_parts(most.unwrap_or(least).min(LARGEST_COUNT) as usize)?;
        pattern.counted(least, most).map_err(|message| self.mistake_at(start, message))
    }

    /// What stands between `{` and `}`.
    fn braced(&mut self) -> Result<&'a str, Mistake> {
        let text = self.text();
        match text.find(['}', '\n']) {
            Some(end) if text[end..].starts_with('}') => {
                self.advance(end + 1);
                Ok(&text[1..end])
            }
            _ => Err(self.mistake("this `{` is never closed")),
        }
    }

    fn count_parts(&mut self, count: usize) -> Result<(), Mistake> {
        self.part_count += count;
        if self.part_count > MOST_PARTS {
            return Err(self.mistake("the patterns have more than the limit of a million parts"));
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<Pattern, Mistake> {
        self.count_parts(1)?;
        let start = self.rest.start;
        let characters = match self.peek() {
            Some(b'(') => return self.group(),
            Some(b'{') => return self.definition(),
            Some(b'"') => return self.quoted(),
            Some(b'*' | b'+' | b'?') => return Err(self.mistake("this repeats nothing; put it in quotes")),
            Some(b'[') => self.class_expression()?,
            Some(b'.') => {
                self.advance(1);
                let left_out = if self.flags.dot_matches_newline { Characters::empty() } else { range('\n', '\n') };
                complement(&left_out)
            }
            _ => {
                let character = self.character();
                self.folded(range(character, character))
            }
        };
        Pattern::one_of(characters).map_err(|message| self.mistake_at(start, message))
    }

    /// `(r)` or `(?i-s:r)`
    fn group(&mut self) -> Result<Pattern, Mistake> {
        let (start, outer_flags) = (self.rest.start, self.flags);
        self.deepen()?;
        self.advance(1);
        if self.eat("?") {
            let mut is_set = true;
            while !self.eat(":") {
                match self.peek() {
                    Some(b'-') => is_set = false,
                    Some(b'i') => self.flags.ignores_case = is_set,
                    Some(b's') => self.flags.dot_matches_newline = is_set,
                    Some(b'x') => self.flags.ignores_space = is_set,
                    _ => return Err(self.mistake("expected the flag `i`, `s` or `x`, or `:`")),
                }
                self.advance(1);
            }
        }
        let pattern = self.choice();
        self.flags = outer_flags;
        let pattern = pattern?;
        if !self.eat(")") {
            return Err(self.mistake_at(start, "this `(` is not closed before a space or a `/`"));
        }
        Ok(pattern)
    }

    /// `{DIGIT}` is its definition in parentheses.
    fn definition(&mut self) -> Result<Pattern, Mistake> {
        let start = self.rest.start;
        let name = self.braced()?;
        let Some(&text) = self.definitions.get(name) else {
            let meant = closest(name, self.definitions.keys().copied());
            let advice = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
            return Err((Span { start, end: self.rest.start }, format!("`{name}` is not defined{advice}")));
        };
        self.deepen()?;
        let after = std::mem::replace(&mut self.rest, text);
        // A definition may bring the `^` or the `$` of its rule.
        let text_before = &self.source.text()[..start as usize];
        if text_before.ends_with(['\n', '>']) && self.eat("^") {
            self.needs_line_start = true;
        }
        let pattern = self.choice()?;
        if self.eat("$") {
            self.needs_line_end = true;
        }
        if !self.rest.is_empty() {
            self.expect_end()?;
            return Err(self.mistake("a definition cannot go on after a space, not even with a comment"));
        }
        self.rest = after;
        Ok(pattern)
    }

    /// `"a*b"`
    fn quoted(&mut self) -> Result<Pattern, Mistake> {
        let start = self.rest.start;
        self.advance(1);
        let mut parts = Vec::new();
        while !self.eat("\"") {
            if matches!(self.peek(), None | Some(b'\n')) {
                return Err(self.mistake_at(start, "this `\"` is never closed"));
            }
            self.count_parts(1)?;
            let character = self.character();
            parts.push(Pattern::One(self.folded(range(character, character)).into()));
        }
        Ok(Pattern::sequence(parts))
    }

    /// `[a-z]{-}[aeiou]`
    fn class_expression(&mut self) -> Result<Characters, Mistake> {
        let mut characters = self.class()?;
        loop {
            if self.bytes().starts_with(b"{-}[") && self.eat("{-}") {
                characters.difference(&self.class()?);
            } else if self.bytes().starts_with(b"{+}[") && self.eat("{+}") {
                characters.union(&self.class()?);
            } else {
                return Ok(characters);
            }
        }
    }

    /// `[^a-z_[:digit:]]`. A `]` that comes first is a member.
    fn class(&mut self) -> Result<Characters, Mistake> {
        let start = self.rest.start;
        self.advance(1);
        let is_negated = self.eat("^");
        let mut characters = Characters::empty();
        loop {
            if matches!(self.peek(), None | Some(b'\n')) {
                return Err(self.mistake_at(start, "this `[` is never closed"));
            }
            self.count_parts(1)?;
            characters.union(&self.class_member()?);
            if self.eat("]") {
                break;
            }
        }
        let characters = self.folded(characters);
        Ok(if is_negated { complement(&characters) } else { characters })
    }

    fn class_member(&mut self) -> Result<Characters, Mistake> {
        if let Some(characters) = self.named_class() {
            return Ok(characters);
        }
        let start = self.rest.start;
        let first = self.character();
        let is_range = matches!(self.bytes(), [b'-', next, ..] if !matches!(next, b']' | b'\n'));
        if !is_range {
            return Ok(range(first, first));
        }
        self.advance(1);
        let last = self.character();
        if last < first {
            return Err(self.mistake_at(start, "this range runs backwards"));
        }
        Ok(range(first, last))
    }

    /// `[:alpha:]` or `[:^alpha:]`
    fn named_class(&mut self) -> Option<Characters> {
        let after_opener = self.text().strip_prefix("[:")?;
        let length = after_opener.find(|each: char| each != '^' && !each.is_ascii_alphabetic())?;
        let (name, after_name) = after_opener.split_at(length);
        after_name.strip_prefix(":]")?;
        let is_member = posix_class(&name.trim_start_matches('^').to_ascii_lowercase())?;
        self.advance("[:".len() + length + ":]".len());
        let mut characters = Characters::empty();
        for member in ('\0'..=LAST_BYTE).filter(is_member) {
            characters.union(&range(member, member));
        }
        Some(if name.starts_with('^') { complement(&characters) } else { characters })
    }

    /// A byte, or an escape as in C. The caller has seen that there is one.
    fn character(&mut self) -> char {
        let (byte, length) = match *self.bytes() {
            [b'\\', b'0'..=b'7', ..] => self.numeric_escape(1, 8, 3),
            [b'\\', b'x', digit, ..] if digit.is_ascii_hexdigit() => self.numeric_escape(2, 16, 2),
            [b'\\', escaped, ..] if escaped != b'\n' => (control_character(escaped).unwrap_or(escaped), 2),
            _ => (self.bytes()[0], 1),
        };
        self.advance(length);
        char::from(byte)
    }

    /// The value of the digits after the first `skipped` bytes, and the length of the whole escape.
    fn numeric_escape(&self, skipped: usize, radix: u32, most_digits: usize) -> (u8, usize) {
        let (mut value, mut length) = (0, skipped);
        for &byte in self.bytes()[skipped..].iter().take(most_digits) {
            let Some(digit) = char::from(byte).to_digit(radix) else { break };
            value = value * radix + digit;
            length += 1;
        }
        (value as u8, length)
    }

    /// With both cases of each letter, if case is ignored.
    fn folded(&self, mut characters: Characters) -> Characters {
        if !self.flags.ignores_case {
            return characters;
        }
        let mut letters = characters.clone();
        letters.intersect(&range('A', 'z'));
        for letter in letters.iter().flat_map(|range| range.start()..=range.end()) {
            for twin in [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()] {
                characters.union(&range(twin, twin));
            }
        }
        characters
    }
}

fn complement(characters: &Characters) -> Characters {
    let mut others = range('\0', LAST_BYTE);
    others.difference(characters);
    others
}

/// What `\n` and its like stand for.
pub fn control_character(letter: u8) -> Option<u8> {
    let index = b"abtnvfr".iter().position(|&own| own == letter)?;
    // ASCII has them in this order, from 7 on.
    Some(7 + index as u8)
}

fn posix_class(name: &str) -> Option<fn(&char) -> bool> {
    Some(match name {
        "alnum" => char::is_ascii_alphanumeric,
        "alpha" => char::is_ascii_alphabetic,
        "blank" => |each| matches!(each, ' ' | '\t'),
        "cntrl" => char::is_ascii_control,
        "digit" => char::is_ascii_digit,
        "graph" => char::is_ascii_graphic,
        "lower" => char::is_ascii_lowercase,
        "print" => |each| matches!(each, ' '..='~'),
        "punct" => char::is_ascii_punctuation,
        "space" => |each| matches!(each, ' ' | '\t'..='\r'),
        "upper" => char::is_ascii_uppercase,
        "xdigit" => char::is_ascii_hexdigit,
        _ => return None,
    })
}
