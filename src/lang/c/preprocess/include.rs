//! `#include`, of a standard header or of a file beside the one that asks.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::texts::{IncludedFile, Word};
use super::{Preprocessor, Reading};
use crate::lang::c::grammar::kind::*;
use crate::lang::c::library;
use crate::limits;
use crate::source::{Problem, Span, closest};

impl Preprocessor<'_> {
    pub(super) fn include(&mut self, directive: Span, operands: &[Word]) -> Option<()> {
        let is_written_out = operands.first().is_some_and(|first| matches!(first.kind, STRING | LT));
        let words = if is_written_out { operands.to_vec() } else { self.expand_all(operands)? };
        let span =
            operands.first().zip(operands.last()).map_or(directive, |(first, last)| first.origin.to(last.origin));
        let spelling = self.spelling(&words);
        let between = |open: char, close: char| Some(spelling.strip_prefix(open)?.split_once(close)?.0.trim());
        if let Some(name) = between('"', '"') {
            return self.include_file(name, span);
        }
        let Some(name) = between('<', '>') else {
            let warning = self.diagnostics.warning(Problem::Include, span, "this names no file, so it is skipped");
            return warning.help("write `#include <stdio.h>` or `#include \"own.h\"`").none();
        };
        self.include_standard_or_warn(name, span);
        Some(())
    }

    /// Returns whether there is such a header.
    pub(super) fn include_standard(&mut self, name: &str) -> bool {
        let Some(text) = library::header(name) else { return false };
        // What `assert` means depends on `NDEBUG` at each inclusion.
        if self.finished.insert(format!("<{name}>").into()) || name == "assert.h" {
            let text = self.texts.add(text);
            self.file(text, Reading::Header);
        }
        true
    }

    /// Programs often name a header that they do not need, such as `conio.h`. So it is no error if one is missing.
    fn include_standard_or_warn(&mut self, name: &str, span: Span) {
        // File names on Windows have no case.
        if self.include_standard(&name.to_ascii_lowercase()) {
            return;
        }
        let warning =
            self.diagnostics.warning(Problem::Include, span, format!("`{name}` is not found, so it is skipped"));
        if name.contains("c++") || !name.contains('.') {
            warning.help("this looks like a header of C++, and coursec compiles C");
        } else {
            warning.suggest(closest(name, library::header_names()));
        }
    }

    fn include_file(&mut self, name: &str, span: Span) -> Option<()> {
        let folder = Path::new(self.source_at(span).0.name()).parent().unwrap_or(Path::new(""));
        let path: PathBuf = folder.join(name.replace('\\', "/")).components().collect();
        if self.finished.contains(&path) {
            return Some(());
        }
        let source = match self.main.load(&path) {
            Ok(source) => Arc::new(source),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                self.include_standard_or_warn(name, span);
                return Some(());
            }
            Err(error) => {
                return self.diagnostics.error(Problem::Include, span, format!("cannot read `{name}`: {error}")).none();
            }
        };
        if self.include_depth == limits::INCLUDE_DEPTH {
            let message = format!("this is past the limit of {} nested includes", limits::INCLUDE_DEPTH);
            return self.stop(Problem::TooDeep, span, message + "; does a file include itself?");
        }
        // Even an empty file takes time to open.
        const LEAST_COST: usize = 1 << 10;
        self.spend(source.text().len().max(LEAST_COST), span)?;

        let directive = self.texts.file_at(span.start).map_or(span, |file| file.directive);
        let text = self.texts.add(source.text());
        self.texts.files.push(IncludedFile { source, text, directive });
        self.include_depth += 1;
        limits::deeper(|| self.file(text, Reading::Included));
        self.include_depth -= 1;
        Some(())
    }
}
