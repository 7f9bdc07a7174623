//! Macro expansion.
//!
//! ```text
//! #define TWICE(x) ((x) + (x))        TWICE(N)  =>  ((3) + (3))
//! #define N 3
//! ```
//!
//! The arguments are expanded first, and then put into the body. The result goes back in front of the input to be read
//! again, with a mark at its end. Until that mark is passed, the macro is not expanded a second time.

use std::rc::Rc;

use super::Preprocessor;
use super::define::Macro;
use super::texts::Word;
use crate::lang::builder::counted;
use crate::lang::c::grammar::kind::*;
use crate::limits;
use crate::source::Problem;
use crate::syntax::Kind;

enum Pending {
    Word(Word),
    EndOf(Rc<Macro>),
}

struct Input<'w> {
    /// What is to be read again, the next last.
    pending: Vec<Pending>,
    rest: &'w [Word],
}

impl Input<'_> {
    fn pass_ends(&mut self) {
        while let Some(Pending::EndOf(definition)) = self.pending.last() {
            definition.is_expanding.set(false);
            self.pending.pop();
        }
    }

    fn peek(&mut self) -> Option<Word> {
        self.pass_ends();
        match self.pending.last() {
            Some(&Pending::Word(word)) => Some(word),
            _ => self.rest.first().copied(),
        }
    }

    fn take(&mut self) -> Option<Word> {
        let word = self.peek()?;
        if self.pending.pop().is_none() {
            self.rest = &self.rest[1..];
        }
        Some(word)
    }
}

/// After an error, the macros that were under way must be usable again.
impl Drop for Input<'_> {
    fn drop(&mut self) {
        while !self.pending.is_empty() {
            self.pass_ends();
            self.pending.pop();
        }
    }
}

impl Preprocessor<'_> {
    pub(super) fn macro_named(&self, word: Word) -> Option<&Rc<Macro>> {
        let is_expanded = |found: &&Rc<Macro>| !found.is_library_value || self.is_in_condition || self.is_library;
        if word.is_painted || !self.is_name(word) { None } else { self.macros.get(self.text(word)).filter(is_expanded) }
    }

    pub(super) fn expand_all(&mut self, mut words: &[Word]) -> Option<Vec<Word>> {
        let mut out = Vec::new();
        while !words.is_empty() {
            words = self.expand_first(words, &mut out)?;
        }
        Some(out)
    }

    /// Expands the first word, with any arguments that it takes, and gives the words after those.
    pub(super) fn expand_first<'w>(&mut self, words: &'w [Word], out: &mut Vec<Word>) -> Option<&'w [Word]> {
        let mut input = Input { pending: Vec::new(), rest: words };
        loop {
            let word = self.read(&mut input)?;
            match self.macro_named(word).cloned() {
                Some(definition) if definition.parameters.is_none() => {
                    self.replace(word, definition, &[], &mut input)?
                }
                // Without a `(`, the name of a macro that has parameters is an ordinary name.
                Some(definition) if input.peek().is_some_and(|next| next.kind == LPAREN) => {
                    let arguments = self.arguments(word, &definition, &mut input)?;
                    self.replace(word, definition, &arguments, &mut input)?;
                }
                _ => out.push(word),
            }
            input.pass_ends();
            if input.pending.is_empty() {
                return Some(input.rest);
            }
        }
    }

    fn read(&self, input: &mut Input) -> Option<Word> {
        let mut word = input.take()?;
        word.is_painted |= self.macro_named(word).is_some_and(|definition| definition.is_expanding.get());
        Some(word)
    }

    /// Takes `(a, b)` from the input.
    fn arguments(&mut self, name: Word, definition: &Macro, input: &mut Input) -> Option<Vec<Vec<Word>>> {
        let wanted = definition.parameters.unwrap_or_default();
        let mut arguments = vec![Vec::new()];
        let mut depth = 0;
        input.take();
        loop {
            let Some(word) = self.read(input) else {
                let message = format!("the arguments of the macro `{}` have no closing `)`", self.text(name));
                return self.error(name.origin, message).none();
            };
            self.spend(1, name.origin)?;
            let takes_the_rest = definition.is_variadic && arguments.len() == wanted;
            match word.kind {
                RPAREN if depth == 0 => break,
                COMMA if depth == 0 && !takes_the_rest => {
                    arguments.push(Vec::new());
                    continue;
                }
                LPAREN => depth += 1,
                RPAREN => depth -= 1,
                _ => {}
            }
            arguments.last_mut()?.push(word);
        }
        if wanted == 0 && arguments.len() == 1 && arguments[0].is_empty() {
            arguments.clear();
        } else if definition.is_variadic && arguments.len() + 1 == wanted {
            arguments.push(Vec::new());
        }
        if arguments.len() != wanted {
            let (name_text, wanted, given) = (self.text(name), counted(wanted, "argument"), arguments.len());
            let message = format!("the macro `{name_text}` takes {wanted}, but is given {given}");
            return self.diagnostics.error(Problem::ArgumentCount, name.origin, message).none();
        }
        Some(arguments)
    }

    /// Puts what a macro stands for in front of the input.
    fn replace(&mut self, name: Word, definition: Rc<Macro>, arguments: &[Vec<Word>], input: &mut Input) -> Option<()> {
        let changes_layout = |&word: &Word| matches!(self.text(word).trim_matches('_'), "packed" | "aligned");
        if self.text(name) == "__attribute__" && arguments.iter().flatten().any(changes_layout) {
            self.warn_of_layout(name.origin);
        }
        let mut words = match self.text(name) {
            "__LINE__" => {
                let line = i64::from(self.source_at(name.origin).1) + self.line_shift;
                vec![self.made(NUMBER, &line.to_string(), name)?]
            }
            "__FILE__" => vec![self.made(STRING, &quoted(self.source_at(name.origin).0.name()), name)?],
            _ => self.substitute(name, &definition, arguments)?,
        };
        if let Some(first) = words.first_mut() {
            first.follows_space = name.follows_space;
        }
        definition.is_expanding.set(true);
        input.pending.push(Pending::EndOf(definition));
        input.pending.extend(words.into_iter().rev().map(Pending::Word));
        Some(())
    }

    /// The body, with the arguments in it, and with `#` and `##` carried out.
    fn substitute(&mut self, name: Word, definition: &Macro, arguments: &[Vec<Word>]) -> Option<Vec<Word>> {
        let mut expanded = vec![None; arguments.len()];
        let mut out = Vec::new();
        // Where the left operand of a `##` would start. It is empty if that is the end of `out`.
        let mut operand_start = 0;
        let mut follows_paste = false;
        let mut body = definition.body.iter().peekable();
        while let Some(&(word, parameter)) = body.next() {
            let precedes_paste = body.peek().is_some_and(|(next, _)| next.kind == PASTE);
            let mut piece = match (word.kind, parameter) {
                (PASTE, _) => {
                    follows_paste = true;
                    continue;
                }
                (HASH, _) if definition.parameters.is_some() => {
                    let text = self.stringified(&arguments[body.next()?.1?]);
                    vec![self.made(STRING, &text, name)?]
                }
                (_, Some(number)) if follows_paste || precedes_paste => arguments[number].clone(),
                (_, Some(number)) => {
                    if expanded[number].is_none() {
                        expanded[number] = Some(self.expand_argument(name, &arguments[number])?);
                    }
                    expanded[number].clone()?
                }
                (_, None) => vec![Word { origin: name.origin, ..word }],
            };
            self.spend(1 + piece.iter().map(|word| word.text.range().len() + 1).sum::<usize>(), name.origin)?;
            if let Some(first) = piece.first_mut() {
                first.follows_space = word.follows_space;
            }
            if !follows_paste {
                operand_start = out.len();
            } else if out.len() > operand_start {
                let is_the_rest = definition.is_variadic && parameter == Some(arguments.len() - 1);
                self.paste(&mut out, &mut piece, is_the_rest, name)?;
            }
            follows_paste = false;
            out.append(&mut piece);
        }
        Some(out)
    }

    fn expand_argument(&mut self, name: Word, argument: &[Word]) -> Option<Vec<Word>> {
        if self.macro_depth == limits::MACRO_DEPTH {
            let message = format!("this is past the limit of {} macros in one another's arguments", self.macro_depth);
            return self.stop(Problem::TooDeep, name.origin, message);
        }
        self.macro_depth += 1;
        let expanded = limits::deeper(|| self.expand_all(argument));
        self.macro_depth -= 1;
        expanded
    }

    /// Makes one word of the last of `left` and the first of `right`.
    fn paste(&mut self, left: &mut Vec<Word>, right: &mut [Word], is_the_rest: bool, name: Word) -> Option<()> {
        let last = *left.last()?;
        // As in gcc, `, ## __VA_ARGS__` joins nothing, and drops the comma if no argument follows.
        if last.kind == COMMA && is_the_rest {
            if right.is_empty() {
                left.pop();
            }
            return Some(());
        }
        let Some(first) = right.first_mut() else { return Some(()) };
        let text = format!("{}{}", self.text(last), self.text(*first));
        let joined = self.made(Kind::ILLEGAL, &text, name)?;
        let [Word { kind, .. }] = self.texts.scan(joined.text)[..] else {
            let message = format!("`##` in `{}` makes `{text}`, which is not one token", self.text(name));
            return self.error(name.origin, message).none();
        };
        *first = Word { kind, follows_space: last.follows_space, ..joined };
        left.pop();
        Some(())
    }

    /// A word that is in no file.
    pub(super) fn made(&mut self, kind: Kind, text: &str, at: Word) -> Option<Word> {
        self.spend(text.len(), at.origin)?;
        Some(Word { kind, text: self.texts.add(text), is_painted: false, ..at })
    }

    fn stringified(&self, argument: &[Word]) -> String {
        let mut text = String::from('"');
        for (index, &word) in argument.iter().enumerate() {
            if word.follows_space && index > 0 {
                text.push(' ');
            }
            match word.kind {
                STRING | CHARACTER => text.push_str(&escaped(self.text(word))),
                _ => text.push_str(self.text(word)),
            }
        }
        text + "\""
    }
}

fn escaped(text: &str) -> String {
    text.replace("\\\n", "").replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}
