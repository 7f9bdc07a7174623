//! The program that is being shrunk, and changes to its text.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHasher;

/// Tells an edit from all others, and stays the same while other parts of the program change.
pub type Key = u64;

#[derive(Clone)]
pub struct Draft {
    pub text: String,
    /// For each byte, its offset in the program that was given. New text has that of what it replaced.
    pub origins: Vec<u32>,
    pub input: Vec<u8>,
}

/// Stretches of the text, each with what takes its place.
#[derive(Default)]
pub struct Edit {
    splices: Vec<(Range<usize>, String)>,
    /// Stretches that are deleted without the blanks around them.
    cuts: Vec<Range<usize>>,
    /// What tells it from other edits, where its stretches and texts would not stay the same.
    name: Option<String>,
}

impl Edit {
    pub fn delete(range: Range<usize>) -> Edit {
        Edit::replace(range, "")
    }

    pub fn delete_exactly(range: Range<usize>) -> Edit {
        Edit { cuts: vec![range], ..Edit::default() }
    }

    pub fn known_as(self, name: &str) -> Edit {
        Edit { name: Some(name.to_owned()), ..self }
    }

    pub fn replace(range: Range<usize>, text: &str) -> Edit {
        Edit::default().and(range, text)
    }

    pub fn and(mut self, range: Range<usize>, text: &str) -> Edit {
        if !range.is_empty() {
            self.splices.push((range, text.to_owned()));
        }
        self
    }

    /// Leaves of `outer` only `inner`, whose lines move left to where `outer` stood.
    pub fn hoist(text: &str, outer: &Range<usize>, inner: &Range<usize>) -> Edit {
        let mut edit = Edit::delete(outer.start..inner.start).and(inner.end..outer.end, "");
        let extra = indent_at(text, inner.start).saturating_sub(indent_at(text, outer.start));
        for (newline, _) in text[inner.clone()].match_indices('\n') {
            let start = inner.start + newline + 1;
            edit.cuts.push(start..start + extra.min(indent_at(text, start)));
        }
        edit
    }

    pub fn is_empty(&self) -> bool {
        self.splices.is_empty() && self.cuts.iter().all(Range::is_empty)
    }
}

pub fn start_of_line(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

fn indent_at(text: &str, offset: usize) -> usize {
    text[start_of_line(text, offset)..].bytes().take_while(|&byte| is_blank(byte)).count()
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

pub fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Draft {
    pub fn new(text: &str, input: &[u8]) -> Draft {
        Draft { text: text.to_owned(), origins: (0..text.len() as u32).collect(), input: input.to_vec() }
    }

    pub fn key_of(&self, edit: &Edit) -> Key {
        let mut hasher = FxHasher::default();
        if let Some(name) = &edit.name {
            name.hash(&mut hasher);
            return hasher.finish();
        }
        // Beside splices, cuts only move lines to the left.
        if edit.splices.is_empty() {
            (self.origins[edit.cuts[0].start], self.origins[edit.cuts[0].end - 1]).hash(&mut hasher);
        }
        for (range, text) in &edit.splices {
            (self.origins[range.start], self.origins[range.end - 1], text).hash(&mut hasher);
        }
        hasher.finish()
    }

    pub fn edited(&self, edit: &Edit) -> Draft {
        let mut splices: Vec<(Range<usize>, &str)> = edit.cuts.iter().map(|range| (range.clone(), "")).collect();
        for (range, text) in &edit.splices {
            splices.push((if text.is_empty() { self.with_its_blanks(range) } else { range.clone() }, text));
        }
        splices.sort_by_key(|(range, _)| range.start);

        let mut result = Draft { text: String::new(), origins: Vec::new(), input: self.input.clone() };
        let mut done = 0;
        for (range, text) in splices {
            if done < range.start {
                result.append(&self.text[done..range.start], self.origins[done..range.start].iter().copied());
            }
            result.append(text, std::iter::repeat_n(self.origins[range.start], text.len()));
            done = done.max(range.end);
        }
        result.append(&self.text[done..], self.origins[done..].iter().copied());
        result
    }

    /// Two words must not grow into one.
    fn append(&mut self, text: &str, origins: impl Iterator<Item = u32>) {
        if self.text.bytes().last().is_some_and(is_in_word) && text.bytes().next().is_some_and(is_in_word) {
            self.text.push(' ');
            self.origins.push(self.origins[self.origins.len() - 1]);
        }
        self.text.push_str(text);
        self.origins.extend(origins);
    }

    /// Widens what is to be deleted, so that it leaves no empty line and no stray space.
    fn with_its_blanks(&self, range: &Range<usize>) -> Range<usize> {
        let bytes = self.text.as_bytes();
        let before = range.start - bytes[..range.start].iter().rev().take_while(|&&byte| is_blank(byte)).count();
        let after = range.end + bytes[range.end..].iter().take_while(|&&byte| is_blank(byte)).count();
        let starts_line = before == 0 || bytes[before - 1] == b'\n';
        // Without its last words and its `;`, a statement runs on into the next line.
        let runs_on = !starts_line && bytes[range.end - 1] == b';' && !matches!(bytes[before - 1], b';' | b'{' | b'}');
        match bytes.get(after) {
            Some(b'\n') if runs_on && before < range.start => {
                range.start..bytes.len() - bytes[after..].trim_ascii_start().len()
            }
            Some(b'\n') if starts_line => before..after + 1,
            None | Some(b'\n' | b';' | b',' | b')' | b']') if !starts_line => before..after,
            _ if starts_line || before < range.start || matches!(bytes[before - 1], b'(' | b'[') => range.start..after,
            _ => range.clone(),
        }
    }
}
