//! All the text that the preprocessor reads or makes, in one string, so that a span can stand for a token of any of it.

use std::sync::Arc;

use crate::lang::c::grammar::LEXICON;
use crate::source::{Diagnostic, Diagnostics, Included, Source, Span};
use crate::syntax::{Kind, Scanner};

/// A token, with what the preprocessor has to know of it.
#[derive(Clone, Copy)]
pub struct Word {
    pub kind: Kind,
    pub text: Span,
    /// Where an error in it is reported. For a word from the body of a macro, that is where the macro is used.
    pub origin: Span,
    pub starts_line: bool,
    pub follows_space: bool,
    /// For a macro's name that turned up in its own expansion, and so is never expanded. C calls it painted blue.
    pub is_painted: bool,
}

pub struct IncludedFile {
    pub source: Arc<Source>,
    pub text: Span,
    /// The `#include` in the main file that led to it.
    pub directive: Span,
}

/// The main file comes first, so its spans are the same here.
#[derive(Default)]
pub struct Texts {
    all: String,
    /// In the order of their texts.
    pub files: Vec<IncludedFile>,
}

impl Texts {
    pub fn add(&mut self, text: &str) -> Span {
        let start = self.all.len();
        self.all.push_str(text);
        let span = Span::new(start, self.all.len());
        // So that the end of one text is not the start of the next.
        self.all.push('\n');
        span
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.all[span.range()]
    }

    /// What is illegal is left for the real scan to report, since it may stand in a branch that is left out.
    pub fn scan(&self, text: Span) -> Vec<Word> {
        let mut scanner = Scanner::over(&LEXICON, self.slice(text));
        let mut ignored = Diagnostics::default();
        let mut words: Vec<Word> = Vec::new();
        while let Some(token) = scanner.next(&mut ignored) {
            let span = Span { start: text.start + token.span.start, end: text.start + token.span.end };
            let gap = words.last().map(|last| self.slice(Span { start: last.text.end, end: span.start }));
            words.push(Word {
                kind: token.kind,
                text: span,
                origin: span,
                starts_line: gap.is_none_or(ends_line),
                follows_space: gap.is_some_and(|gap| !gap.is_empty()),
                is_painted: false,
            });
        }
        words
    }

    /// `None` for the main file.
    pub fn file_at(&self, offset: u32) -> Option<&IncludedFile> {
        let started = self.files.partition_point(|file| file.text.start <= offset);
        self.files[..started].last()
    }

    /// Moves a diagnostic from a span in here to the file that it is about.
    pub fn place(&self, diagnostic: &mut Diagnostic) {
        let file = self.file_at(diagnostic.span.start);
        let within = |span: Span, file: &IncludedFile| Span {
            start: span.start.min(file.text.end) - file.text.start,
            end: span.end.min(file.text.end) - file.text.start,
        };
        if let Some((span, remark)) = diagnostic.related.take() {
            diagnostic.related = match (file, self.file_at(span.start)) {
                (None, None) => Some((span, remark)),
                (None, Some(other)) => Some((other.directive, format!("{remark}, in {}", other.source.name()))),
                (Some(file), Some(other)) if file.text == other.text => Some((within(span, file), remark)),
                (Some(_), _) => None,
            };
        }
        if let Some(file) = file {
            diagnostic.included = Some(Included { file: file.source.clone(), span: within(diagnostic.span, file) });
            diagnostic.span = file.directive;
        }
    }
}

/// Whether the space between two tokens has the end of a line. One inside `/* */` or after a backslash does not count.
fn ends_line(mut gap: &str) -> bool {
    while let Some(index) = gap.find(['\n', '/', '\\']) {
        gap = match &gap[index..] {
            rest if rest.starts_with("/*") => rest[2..].split_once("*/").map_or("", |(_, after)| after),
            rest if rest.starts_with('\\') => rest.split_once('\n').map_or("", |(_, after)| after),
            _ => return true,
        };
    }
    false
}
