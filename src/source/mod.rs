//! Source text and what can be said about it: decoding, positions and diagnostics.

mod decode;
mod diagnostic;
mod problem;
mod render;
mod suggest;
mod words;

pub use diagnostic::{Diagnostic, Diagnostics, Included, Position, Severity};
pub use problem::Problem;
pub use render::{DiagnosticFormat, render};
pub use suggest::{ascii_twin, closest};
pub use words::{non_ascii_hint, quoted_length, split_white_space, unquote, words};

use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use crate::limits;

const LONGEST_EXCERPT: usize = 100;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// An input file, decoded.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    loader: Option<Loader>,
}

type Load = dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + RefUnwindSafe;

#[derive(Clone)]
struct Loader(Arc<Load>);

impl fmt::Debug for Loader {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Loader")
    }
}

/// The error for a file that is larger than [`Source::MAX_BYTES`].
#[derive(Debug, thiserror::Error)]
#[error("the file is larger than the limit of {} MiB", limits::SOURCE_BYTES >> 20)]
#[non_exhaustive]
pub struct SourceTooLarge;

impl Source {
    /// The largest file that is accepted.
    pub const MAX_BYTES: usize = limits::SOURCE_BYTES;

    /// Decodes `bytes`, whatever their encoding and line ends. The extension of `name` tells what the file holds.
    pub fn new(name: &str, bytes: &[u8]) -> Result<Source, SourceTooLarge> {
        if bytes.len() > Source::MAX_BYTES {
            return Err(SourceTooLarge);
        }
        Ok(Source::from_text(name, decode::decode(bytes)))
    }

    /// For text that coursec made itself, whose lines end in `\n`.
    pub(crate) fn from_text(name: &str, text: String) -> Source {
        let after_newlines = text.match_indices('\n').map(|(index, _)| index as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_newlines).collect();
        Source { name: name.to_owned(), text, line_starts, loader: None }
    }

    /// Another text under the same name, which can include the same files.
    pub(crate) fn with_text(&self, text: String) -> Source {
        Source { loader: self.loader.clone(), ..Source::from_text(&self.name, text) }
    }

    /// Lets C's `#include "name"` read other files. `load` is given that name, joined to the folder in the name of the
    /// file that includes it. Without a loader, no file is found.
    pub fn with_loader(
        self,
        load: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Source {
        Source { loader: Some(Loader(Arc::new(load))), ..self }
    }

    /// A file that this one includes, directly or not.
    pub(crate) fn load(&self, path: &Path) -> io::Result<Source> {
        let Some(Loader(load)) = &self.loader else { return Err(io::ErrorKind::NotFound.into()) };
        Source::new(&path.to_string_lossy(), &load(path)?).map_err(io::Error::other)
    }

    /// The name that messages call the file by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name's extension, in lower case.
    pub(crate) fn extension(&self) -> String {
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        extension.to_string_lossy().to_lowercase()
    }

    /// The decoded text, whose lines end in `\n`.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub(crate) fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The line and the column in characters, both counted from 1.
    pub(crate) fn position(&self, offset: u32) -> (u32, u32) {
        let line = self.line_of(offset);
        let before = &self.text[self.line_starts[line as usize - 1] as usize..offset as usize];
        (line, before.chars().count() as u32 + 1)
    }

    /// The span of a line, without its newline.
    pub(crate) fn line_span(&self, line: u32) -> Span {
        let end = self.line_starts.get(line as usize).map_or(self.text.len() as u32, |next| next - 1);
        Span { start: self.line_starts[line as usize - 1], end }
    }

    /// Every line with its number and span.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (u32, Span)> {
        (1..=self.line_starts.len() as u32).map(|line| (line, self.line_span(line)))
    }

    /// The start of a line as it may stand in a comment of generated code.
    pub(crate) fn excerpt(&self, line: u32) -> String {
        let mut excerpt = String::new();
        self.push_excerpt(line, &mut excerpt);
        excerpt
    }

    pub(crate) fn push_excerpt(&self, line: u32, out: &mut String) {
        let text = self.slice(self.line_span(line)).trim_ascii();
        // Most lines can go in as they are, which saves a copy.
        if text.len() <= LONGEST_EXCERPT && text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            out.push_str(text);
        } else {
            out.push_str(&printable_ascii(text));
        }
    }
}

/// The first hundred characters of `text`, in printable ASCII: spim hangs on anything else, even in a comment.
pub fn printable_ascii(text: &str) -> String {
    let mut characters = text.chars().map(|character| match character {
        ' '..='~' => character,
        _ if character.is_whitespace() => ' ',
        _ => '?',
    });
    let mut shown = String::with_capacity(text.len().min(LONGEST_EXCERPT));
    shown.extend(characters.by_ref().take(LONGEST_EXCERPT));
    if characters.next().is_some() {
        shown.push_str(" ...");
    }
    shown
}
