//! C's preprocessor. It writes a new text, which the scanner then reads as it would any file.
//!
//! An included file goes on the line of its `#include`. A standard header adds no text: it defines its macros, and the
//! checker finds the rest in the library. So the dumps show only the user's own program.

mod condition;
mod define;
mod expand;
mod include;
mod output;
mod texts;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::condition::Condition;
use self::define::Macro;
use self::output::Output;
use self::texts::{Texts, Word};
use super::grammar::kind::*;
use crate::limits;
use crate::source::{Diagnostic, Diagnostics, Problem, Source, Span, printable_ascii};
use crate::syntax::Kind;

pub struct Expanded {
    pub source: Source,
    texts: Texts,
    output: Output,
}

impl Expanded {
    /// Moves a diagnostic on the new text to its place in the user's files.
    pub fn relocate(&self, diagnostic: &mut Diagnostic) {
        diagnostic.span = self.output.origin_of(diagnostic.span);
        if let Some((span, _)) = &mut diagnostic.related {
            *span = self.output.origin_of(*span);
        }
        self.texts.place(diagnostic);
    }

    /// The place in the main file that a span of the new text came from.
    pub fn in_main_file(&self, span: Span) -> Span {
        let origin = self.output.origin_of(span);
        self.texts.file_at(origin.start).map_or(origin, |file| file.directive)
    }
}

/// Whose text is being read.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Main,
    Included,
    /// Of a standard header, only the directives count.
    Header,
}

struct Preprocessor<'a> {
    main: &'a Source,
    /// Whether the main file is the library itself.
    is_library: bool,
    diagnostics: Diagnostics,
    texts: Texts,
    output: Output,
    macros: FxHashMap<String, Rc<Macro>>,
    reading: Reading,
    /// Those that are open in the current file.
    conditions: Vec<Condition>,
    is_in_condition: bool,
    /// What `#line` has added to the numbers of the current file's lines.
    line_shift: i64,
    /// The standard headers that have been read, and the files that have `#pragma once`.
    finished: FxHashSet<PathBuf>,
    include_depth: usize,
    macro_depth: usize,
    /// How many more bytes macros and included files may add. A few of either can double one another without end.
    budget: usize,
    /// Whether a limit has been passed.
    has_stopped: bool,
}

/// The diagnostics are in their places already.
pub fn preprocess(main: &Source, is_library: bool) -> (Expanded, Diagnostics) {
    let mut state = Preprocessor {
        main,
        is_library,
        diagnostics: Diagnostics::default(),
        texts: Texts::default(),
        output: Output::default(),
        macros: FxHashMap::default(),
        reading: Reading::Main,
        conditions: Vec::new(),
        is_in_condition: false,
        line_shift: 0,
        finished: FxHashSet::default(),
        include_depth: 0,
        macro_depth: 0,
        budget: limits::SOURCE_BYTES,
        has_stopped: false,
    };
    let text = state.texts.add(main.text());
    state.include_standard("predefined.h");
    state.file(text, Reading::Main);
    let Preprocessor { mut diagnostics, texts, mut output, .. } = state;
    output.copy_to(text.end, &texts);
    for diagnostic in diagnostics.iter_mut() {
        texts.place(diagnostic);
    }
    let source = Source::from_text(main.name(), std::mem::take(&mut output.text));
    (Expanded { source, texts, output }, diagnostics)
}

fn is_directive(word: &Word) -> bool {
    word.starts_line && word.kind == HASH
}

impl Preprocessor<'_> {
    fn text(&self, word: Word) -> &str {
        self.texts.slice(word.text)
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.diagnostics.error(Problem::Preprocessor, span, message)
    }

    /// Reports that a limit is passed, and ends the work.
    fn stop<T>(&mut self, problem: Problem, span: Span, message: String) -> Option<T> {
        if !self.has_stopped {
            self.diagnostics.error(problem, span, message);
        }
        self.has_stopped = true;
        None
    }

    fn spend(&mut self, bytes: usize, span: Span) -> Option<()> {
        let Some(left) = self.budget.checked_sub(bytes) else {
            let message = "macros and included files expand past the limit of 32 MiB of source";
            return self.stop(Problem::TooLarge, span, message.to_owned());
        };
        self.budget = left;
        Some(())
    }

    fn file(&mut self, text: Span, reading: Reading) {
        let outer_reading = std::mem::replace(&mut self.reading, reading);
        let outer_conditions = std::mem::take(&mut self.conditions);
        let outer_shift = std::mem::take(&mut self.line_shift);

        let words = self.texts.scan(text);
        // A comment that is never closed takes the rest of the file, so it is the last word.
        match words.last() {
            Some(&last) if last.kind == Kind::ILLEGAL && self.text(last).starts_with("/*") => {
                let opener = Span { start: last.text.start, end: last.text.start + 2 };
                let error = self.diagnostics.error(Problem::UnclosedComment, opener, "this comment is never closed");
                error.help("end it with `*/`");
            }
            _ => self.lines(&words),
        }

        self.reading = outer_reading;
        self.conditions = outer_conditions;
        self.line_shift = outer_shift;
    }

    /// Takes a directive, or all the lines up to the next one, at a time.
    fn lines(&mut self, mut rest: &[Word]) {
        while let Some(first) = rest.first() {
            if self.has_stopped || self.diagnostics.is_full() {
                return;
            }
            let is_end = |word: &Word| if is_directive(first) { word.starts_line } else { is_directive(word) };
            let length = rest[1..].iter().position(is_end).map_or(rest.len(), |others| others + 1);
            let (words, after) = rest.split_at(length);
            rest = after;
            if !is_directive(first) && self.is_active() {
                self.program_text(words);
                continue;
            }
            let whole = first.text.to(words[length - 1].text);
            if self.reading == Reading::Main {
                self.output.copy_to(whole.start, &self.texts);
            }
            if is_directive(first) {
                self.directive(&words[1..]);
            }
            if self.reading == Reading::Main {
                self.output.skip_to(whole.end, &self.texts);
            }
        }
        if let Some(open) = self.conditions.last() {
            self.error(open.opened, "this conditional has no `#endif`");
        }
    }

    fn program_text(&mut self, words: &[Word]) {
        match self.reading {
            Reading::Main => self.expand_in_place(words),
            Reading::Included => {
                let expanded = self.expand_all(words).unwrap_or_default();
                self.output.write(&expanded, &self.texts);
            }
            Reading::Header => {}
        }
    }

    /// In the main file only the uses of macros are replaced, so the rest keeps its columns.
    fn expand_in_place(&mut self, words: &[Word]) {
        let mut rest = words;
        while let Some(&first) = rest.first() {
            if self.macro_named(first).is_none() {
                rest = &rest[1..];
                continue;
            }
            let mut expansion = Vec::new();
            let Some(after) = self.expand_first(rest, &mut expansion) else { return };
            let last = rest[rest.len() - after.len() - 1];
            rest = after;
            self.output.copy_to(first.text.start, &self.texts);
            self.output.write(&expansion, &self.texts);
            self.output.skip_to(last.text.end, &self.texts);
        }
    }

    /// `line` is what follows the `#`.
    fn directive(&mut self, line: &[Word]) {
        let Some((&first, operands)) = line.split_first() else { return };
        let span = first.origin;
        let name = self.text(first).to_owned();
        match name.as_str() {
            "if" | "ifdef" | "ifndef" => self.open_conditional(&name, span, operands),
            "elif" | "else" | "endif" => self.end_branch(&name, span, operands),
            _ if !self.is_active() => {}
            "include" => _ = self.include(span, operands),
            "define" => _ = self.define(span, operands),
            "undef" => {
                if let Some(name) = self.macro_name(span, operands) {
                    self.macros.remove(&name);
                }
            }
            "pragma" => self.pragma(span, operands),
            "line" => _ = self.renumber(span, operands),
            "error" => {
                let message = format!("this `#error` stops the compilation{}", self.remark(operands));
                self.error(span, message);
            }
            "warning" => {
                let message = format!("this is a `#warning`{}", self.remark(operands));
                self.diagnostics.warning(Problem::Preprocessor, span, message);
            }
            // `# 12 "x.c"`, as another preprocessor leaves it.
            _ if first.kind == NUMBER => {}
            _ => {
                const KNOWN: [&str; 8] = ["include", "define", "undef", "ifdef", "ifndef", "elif", "endif", "pragma"];
                let message = format!("`#{}` is not a directive that coursec knows", printable_ascii(&name));
                self.error(span, message).suggest(crate::source::closest(&name, KNOWN));
            }
        }
    }

    fn remark(&self, words: &[Word]) -> String {
        if words.is_empty() { String::new() } else { format!(": {}", self.spelling(words)) }
    }

    /// The words as they were written, with one space for any gap.
    fn spelling(&self, words: &[Word]) -> String {
        let mut text = String::new();
        for &word in words {
            if word.follows_space && !text.is_empty() {
                text.push(' ');
            }
            text.push_str(self.text(word));
        }
        text
    }

    fn pragma(&mut self, span: Span, operands: &[Word]) {
        match operands.first().map(|&word| self.text(word)) {
            Some("once") => _ = self.finished.insert(self.source_at(span).0.name().into()),
            Some("pack") => self.warn_of_layout(span),
            _ => {}
        }
    }

    fn warn_of_layout(&mut self, span: Span) {
        let warning = self.diagnostics.warning(Problem::Unsupported, span, "coursec leaves out packing and aligning");
        warning.help("structures have their usual layout, so `sizeof` may differ from gcc's");
    }

    /// The file that a span is in, and its line there.
    fn source_at(&self, span: Span) -> (&Source, u32) {
        match self.texts.file_at(span.start) {
            Some(file) => (&file.source, file.source.line_of(span.start - file.text.start)),
            None => (self.main, self.main.line_of(span.start)),
        }
    }

    /// `#line` changes `__LINE__`. Messages keep the true numbers.
    fn renumber(&mut self, span: Span, operands: &[Word]) -> Option<()> {
        let expanded = self.expand_all(operands)?;
        let Some(next) = expanded.first().and_then(|&word| self.text(word).parse::<u32>().ok()) else {
            return self.error(span, "this directive needs the number of a line").none();
        };
        self.line_shift = i64::from(next) - i64::from(self.source_at(span).1 + 1);
        Some(())
    }
}
