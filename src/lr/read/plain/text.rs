//! Tidies a grammar's text: puts ASCII for what a word processor or an input method wrote, and blanks the comments.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::heads::left_of;
use super::note;
use crate::lr::read::{Draft, GrammarOptions, Notation};
use crate::source::{Diagnostics, Source, Span, ascii_twin};

pub struct Tidied {
    /// It has a character for each of the original's, so only their widths in bytes differ.
    pub source: Source,
    /// Where the two texts get further apart: an offset in this one, and the same place in the original.
    shifts: Vec<(u32, u32)>,
}

impl Tidied {
    pub fn new(original: &Source, options: &GrammarOptions, diagnostics: &mut Diagnostics) -> Tidied {
        let ascii = with_ascii(original.text(), diagnostics);
        let text = without_comments(&ascii, options, diagnostics);
        let mut shifts = vec![(0, 0)];
        for ((offset, own), (original_offset, other)) in text.char_indices().zip(original.text().char_indices()) {
            if own.len_utf8() != other.len_utf8() {
                shifts.push(((offset + own.len_utf8()) as u32, (original_offset + other.len_utf8()) as u32));
            }
        }
        Tidied { source: Source::from_text(original.name(), text), shifts }
    }

    /// Makes what was read from the tidied text point into the original.
    pub fn restore_spans(&self, draft: &mut Draft, diagnostics: &mut Diagnostics) {
        let restored = |offset: u32| {
            let (own, original) = self.shifts[self.shifts.partition_point(|&(own, _)| own <= offset) - 1];
            original + (offset - own)
        };
        let restore = |span: &mut Span| *span = Span { start: restored(span.start), end: restored(span.end) };
        for rule in &mut draft.rules {
            for name in rule.right.iter_mut().chain([&mut rule.left]) {
                restore(&mut name.span);
            }
        }
        if let Some(start) = &mut draft.start {
            restore(&mut start.span);
        }
        for diagnostic in diagnostics.iter_mut() {
            restore(&mut diagnostic.span);
        }
    }
}

fn twin(character: char) -> Option<char> {
    match character {
        // Textbooks have these as terminals.
        '×' | '÷' => None,
        '丨' | '∣' | '│' => Some('|'),
        '′' | '´' => Some('\''),
        '⟨' | '〈' => Some('<'),
        '⟩' | '〉' => Some('>'),
        '∷' => Some(':'),
        '\u{200b}' | '\u{feff}' => Some(' '),
        _ => ascii_twin(character),
    }
}

/// A character that is alone in straight quotes is meant as it is.
fn with_ascii(text: &str, diagnostics: &mut Diagnostics) -> String {
    let mut result = String::with_capacity(text.len());
    let mut first_change = None;
    for (offset, character) in text.char_indices() {
        let (before, after) = (&text[..offset], &text[offset + character.len_utf8()..]);
        let opens = |quote| before.strip_suffix(quote).is_some_and(|earlier| earlier.ends_with(char::is_whitespace));
        let is_quoted = ['\'', '"'].into_iter().any(|quote| opens(quote) && after.starts_with(quote));
        let ascii = twin(character).filter(|_| !is_quoted);
        if let Some(ascii) = ascii.filter(|ascii| !matches!(ascii, ' ' | '\'' | '"')) {
            first_change.get_or_insert((character, ascii));
        }
        result.push(ascii.unwrap_or(character));
    }
    if let Some((character, ascii)) = first_change {
        note(diagnostics, format!("characters such as `{character}` are read as ASCII, this one as `{ascii}`"));
    }
    result
}

fn without_comments(text: &str, options: &GrammarOptions, diagnostics: &mut Diagnostics) -> String {
    let lefts: FxHashSet<&str> = text.lines().filter_map(left_of).collect();
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for comment in comments(text, &lefts, options, diagnostics) {
        result += &text[done..comment.start];
        result += &blanked(&text[comment.clone()]);
        done = comment.end;
    }
    result += &text[done..];

    // Some courses start each rule with `#`. Otherwise a line that starts with it is a comment.
    let hash_starts_rules =
        lefts.is_empty() && text.lines().any(|line| left_of(line.trim_start_matches('#')).is_some());
    let tidy_line = |line: &str| match line.trim_start().starts_with('#') {
        true if hash_starts_rules => line.replacen('#', " ", 1),
        true => blanked(line),
        false => line.to_owned(),
    };
    result.split_inclusive('\n').map(tidy_line).collect()
}

/// Where `// …`, `/* … */` and `(* … *)` stand.
fn comments(
    text: &str,
    lefts: &FxHashSet<&str>,
    options: &GrammarOptions,
    diagnostics: &mut Diagnostics,
) -> Vec<Range<usize>> {
    // The group is what may open a comment. What is in quotes does not, and a prime opens no quotes.
    static PIECE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"\w'+\B|'[^'\s]+'|"[^"\n]+"|(/\*|\(\*\s|//)"#).expect("a valid pattern"));
    let last_closers = [text.rfind("*/"), text.rfind("*)")];
    let mut comments = Vec::new();
    let mut has_slashes_as_terminal = false;
    let mut position = 0;
    while let Some(found) = PIECE.captures_at(text, position) {
        position = found.get_match().end();
        let Some(opener) = found.get(1) else { continue };
        let (before, after) = (&text[..opener.start()], &text[position..]);
        if opener.as_str() == "//" {
            let remark = after.split('\n').next().unwrap_or_default();
            let is_line_start =
                before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| last == '\n');
            if !is_line_start && (options.notation == Some(Notation::Words) || is_operator(remark, lefts)) {
                has_slashes_as_terminal = true;
                continue;
            }
            position += remark.len();
        } else {
            // In `K*|K/*a*/`, these are terminals.
            let is_after_space = before.chars().next_back().is_none_or(char::is_whitespace);
            let (closer, last) =
                if opener.as_str() == "/*" { ("*/", last_closers[0]) } else { ("*)", last_closers[1]) };
            if !is_after_space || last < Some(position) {
                continue;
            }
            position += after.find(closer).unwrap_or_default() + closer.len();
        }
        comments.push(opener.start()..position);
    }
    if has_slashes_as_terminal && options.notation.is_none() {
        note(diagnostics, "`//` is read as a terminal where no remark follows it");
    }
    comments
}

fn blanked(text: &str) -> String {
    text.chars().map(|character| if character == '\n' { '\n' } else { ' ' }).collect()
}

/// Whether a `//` is Python's division, going by what follows it: nothing, or one nonterminal, up to a bar.
fn is_operator(after: &str, lefts: &FxHashSet<&str>) -> bool {
    let operand = after.split('|').next().unwrap_or_default().trim();
    operand.is_empty() || lefts.contains(operand)
}
