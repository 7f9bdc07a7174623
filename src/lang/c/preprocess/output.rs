//! The preprocessed text. Each line of the main file keeps its number in it, and each piece knows where it came from.

use super::texts::{Texts, Word};
use crate::source::Span;

struct Piece {
    /// In the new text. It ends where the next one starts.
    start: u32,
    origin: Span,
    /// Whether it is a copy of its origin. Otherwise it is one token.
    is_copy: bool,
}

#[derive(Default)]
pub struct Output {
    pub text: String,
    pieces: Vec<Piece>,
    /// How much of the main file has been dealt with.
    done: u32,
}

impl Output {
    fn start_piece(&mut self, origin: Span, is_copy: bool) {
        self.pieces.push(Piece { start: self.text.len() as u32, origin, is_copy });
    }

    /// Copies the main file up to `end`.
    pub fn copy_to(&mut self, end: u32, texts: &Texts) {
        let origin = Span { start: self.done, end };
        self.start_piece(origin, true);
        self.text.push_str(texts.slice(origin));
        self.done = end;
    }

    /// Leaves out the main file up to `end`, but for its newlines.
    pub fn skip_to(&mut self, end: u32, texts: &Texts) {
        self.text.extend(texts.slice(Span { start: self.done, end }).matches('\n'));
        self.done = end;
    }

    /// Adds words to the current line. Spaces keep them from running together.
    pub fn write(&mut self, words: &[Word], texts: &Texts) {
        self.text.push(' ');
        for word in words {
            self.start_piece(word.origin, false);
            self.text.extend(texts.slice(word.text).split("\\\n"));
            self.text.push(' ');
        }
    }

    /// The span in `Texts` that a span of the new text came from.
    pub fn origin_of(&self, span: Span) -> Span {
        // An empty span belongs to what it follows.
        let inside = if span.is_empty() { span.start.saturating_sub(1) } else { span.start };
        let started = self.pieces.partition_point(|piece| piece.start <= inside);
        let Some(&Piece { start, origin, is_copy }) = self.pieces[..started].last() else { return Span::default() };
        if !is_copy {
            return if span.is_empty() { origin.after() } else { origin };
        }
        let moved = |offset: u32| origin.end.min(origin.start + (offset - start));
        Span { start: moved(span.start), end: moved(span.end) }
    }
}
