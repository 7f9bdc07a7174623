//! The scanner: a table-driven DFA. As in Flex, the longest match wins (maximal munch), and the earlier rule on a tie.

use super::habits::{self, Mark};
use super::{Kind, Token};
use crate::source::{Diagnostics, Problem, Source, Span, ascii_twin};

const DEAD_STATE: usize = 0;
const START_STATE: usize = 1;
/// A curly quote that is not closed within this many characters is taken to stand alone.
const LONGEST_CURLY_STRING: usize = 200;

pub struct Terminal {
    /// The name in token dumps.
    pub name: &'static str,
    /// As the grammar writes it: `"+"` with its quotes, or `IDENT`.
    pub symbol: &'static str,
}

impl Terminal {
    /// The symbol without its quotes.
    pub fn spelling(&self) -> &'static str {
        self.symbol.trim_matches('"')
    }

    pub fn has_fixed_spelling(&self) -> bool {
        self.symbol.starts_with('"')
    }

    pub fn is_keyword(&self) -> bool {
        self.has_fixed_spelling() && self.spelling().starts_with(char::is_alphabetic)
    }
}

#[derive(Clone, Copy)]
pub enum Unclosed {
    Comment,
    String,
    Character,
}

/// What to do with the text that led to a state of the DFA.
#[derive(Clone, Copy)]
pub enum Action {
    None,
    Skip,
    Emit(Kind),
    Unclosed(Unclosed),
}

/// A language's terminals, and the DFA that finds them. State 0 is dead and state 1 is the start.
pub struct Lexicon {
    /// The `.tokens` file that it was made from.
    pub rules: &'static str,
    pub terminals: &'static [Terminal],
    /// Bytes that no rule tells apart share a class, and so a column of `transitions`.
    pub byte_classes: [u8; 256],
    pub class_count: usize,
    pub transitions: &'static [u16],
    pub actions: &'static [Action],
}

impl Lexicon {
    pub fn terminal(&self, kind: Kind) -> Option<&'static Terminal> {
        self.terminals.get(usize::from(kind.0))
    }

    pub fn kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        (0..self.terminals.len() as u8).map(Kind)
    }

    pub fn spelling(&self, kind: Kind) -> &'static str {
        self.terminal(kind).map_or("", Terminal::spelling)
    }

    /// Runs the DFA until it dies, and gives the action and the length at the last accepting state on the way.
    fn longest_match(&self, text: &[u8]) -> (Action, usize) {
        let mut state = START_STATE;
        let mut best = (Action::None, 0);
        for (index, &byte) in text.iter().enumerate() {
            let class = usize::from(self.byte_classes[usize::from(byte)]);
            state = usize::from(self.transitions[state * self.class_count + class]);
            if state == DEAD_STATE {
                break;
            }
            if !matches!(self.actions[state], Action::None) {
                best = (self.actions[state], index + 1);
            }
        }
        best
    }
}

pub struct Scanner<'a> {
    lexicon: &'static Lexicon,
    text: &'a str,
    position: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(lexicon: &'static Lexicon, source: &'a Source) -> Scanner<'a> {
        Scanner::over(lexicon, source.text())
    }

    pub fn over(lexicon: &'static Lexicon, text: &'a str) -> Scanner<'a> {
        Scanner { lexicon, text, position: 0 }
    }

    /// The kinds of all of a text's tokens, whatever is wrong with it.
    pub fn kinds(lexicon: &'static Lexicon, source: &Source) -> Vec<Kind> {
        let mut scanner = Scanner::new(lexicon, source);
        let mut ignored = Diagnostics::default();
        let mut kinds = Vec::new();
        while let Some(token) = scanner.next(&mut ignored) {
            kinds.push(token.kind);
        }
        kinds
    }

    /// The text that has not been scanned.
    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// Goes on from another byte, for the few rules that depend on context.
    pub fn seek(&mut self, position: u32) {
        self.position = position as usize;
    }

    /// The next token. Text that is none is reported, and given as [`Kind::ILLEGAL`] so that parsing can go on.
    pub fn next(&mut self, diagnostics: &mut Diagnostics) -> Option<Token> {
        loop {
            // Most gaps are spaces, which no token starts with. That spares the DFA nearly half of its runs.
            while self.text.as_bytes().get(self.position) == Some(&b' ') {
                self.position += 1;
            }
            let start = self.position;
            let (action, length) = self.lexicon.longest_match(&self.text.as_bytes()[start..]);
            self.position += length;
            let kind = match action {
                Action::Emit(kind) => kind,
                Action::Skip => continue,
                Action::Unclosed(what) => self.report_unclosed(what, start, diagnostics),
                Action::None => {
                    let character = self.rest().chars().next()?;
                    self.position += character.len_utf8();
                    // A byte-order mark and a zero-width space cannot be seen, so they count as white space.
                    if character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}') {
                        continue;
                    }
                    self.report_illegal(character, start, diagnostics)
                }
            };
            return Some(Token { kind, span: Span::new(start, self.position) });
        }
    }

    fn report_unclosed(&self, what: Unclosed, start: usize, diagnostics: &mut Diagnostics) -> Kind {
        let text = &self.text[start..];
        let (problem, noun, opener, closer) = match what {
            Unclosed::Comment if text.starts_with('{') => (Problem::UnclosedComment, "comment", 1, "`}`"),
            Unclosed::Comment if text.starts_with('(') => (Problem::UnclosedComment, "comment", 2, "`*)`"),
            Unclosed::Comment => (Problem::UnclosedComment, "comment", 2, "`*/`"),
            Unclosed::String => (Problem::UnclosedString, "string", 1, "a matching quote on the same line"),
            Unclosed::Character => (Problem::UnclosedString, "character constant", 1, "`'` on the same line"),
        };
        diagnostics
            .error(problem, Span::new(start, start + opener), format!("this {noun} is never closed"))
            .help(format!("end it with {closer}"));
        Kind::ILLEGAL
    }

    fn report_illegal(&mut self, character: char, start: usize, diagnostics: &mut Diagnostics) -> Kind {
        let shown = match character {
            '!'..='~' => format!("`{character}`"),
            _ if character.is_control() => format!("U+{:04X}", character as u32),
            _ => format!("`{character}` (U+{:04X})", character as u32),
        };
        let span = Span::new(start, self.position);
        let twin = ascii_twin(character);
        let message = match twin {
            Some(twin) => format!("the character {shown} is not the ASCII `{twin}`"),
            None => format!("the character {shown} has no meaning here"),
        };
        let error = diagnostics.error(Problem::IllegalCharacter, span, message);
        if let Some(twin) = twin {
            error.help(format!("type `{twin}` in its place"));
        } else if let Some(advice) = habits::advice(self.lexicon, self.text, Mark::Wrong, span) {
            error.help(advice);
        }
        self.position += rest_of_mistake(character, self.rest());
        Kind::ILLEGAL
    }
}

/// How many bytes after an illegal character go with it: a word in another script, or a string in curly quotes, is
/// one mistake.
fn rest_of_mistake(illegal: char, rest: &str) -> usize {
    match ascii_twin(illegal) {
        Some(quote @ ('"' | '\'')) => {
            for (index, next) in rest.char_indices().take(LONGEST_CURLY_STRING) {
                if next == '\n' {
                    break;
                }
                if next == quote || ascii_twin(next) == Some(quote) {
                    return index + next.len_utf8();
                }
            }
            0
        }
        None if illegal.is_alphabetic() => rest.find(|next: char| !next.is_alphanumeric()).unwrap_or(rest.len()),
        _ => 0,
    }
}
