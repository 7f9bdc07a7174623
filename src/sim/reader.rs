//! Reads assembly text into statements, with `.eqv` names and `.macro`s expanded.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Mistake;
use crate::machine::source_line_in;
use crate::source::{Source, Span, words};

#[derive(Clone)]
pub struct Word<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

/// The words of one line, and the lines of source and of assembly that it is charged to.
pub type Statement<'a, 'w> = (&'w [Word<'a>], (u32, u32));

struct Macro<'a> {
    parameters: Vec<Word<'a>>,
    body: Vec<Vec<Word<'a>>>,
}

/// A macro that is nested this deep is taken to use itself.
const DEEPEST_MACRO: usize = 64;
/// A few macros or names can double one another without end.
const MOST_EXPANDED_WORDS: usize = 16 << 20;

struct Reader<'a, 'f> {
    names: FxHashMap<String, Vec<Word<'a>>>,
    /// MARS tells macros apart by their number of parameters too.
    macros: FxHashMap<(String, usize), Rc<Macro<'a>>>,
    expansions: usize,
    expanded_words: usize,
    lines: (u32, u32),
    take: &'f mut dyn FnMut(Result<Statement<'a, '_>, Mistake>),
}

pub fn read<'a>(source: &'a Source, take: &mut dyn FnMut(Result<Statement<'a, '_>, Mistake>)) {
    let mut reader = Reader {
        names: FxHashMap::default(),
        macros: FxHashMap::default(),
        expansions: 0,
        expanded_words: 0,
        lines: (0, 0),
        take,
    };
    // The name and the body so far, between `.macro` and `.end_macro`.
    let mut defining: Option<(Word, Macro)> = None;
    for (line, span) in source.lines() {
        let (line_words, comment) = words(source, span, '#', "():=");
        let line_words: Vec<Word> =
            line_words.into_iter().map(|(text, span)| Word { text: text.into(), span }).collect();
        reader.note_line(line, comment);
        match (line_words.first().map(|word| &*word.text), &mut defining) {
            (None, _) => {}
            (Some(".end_macro"), Some(_)) => {
                if let Some((name, finished)) = defining.take() {
                    let key = (name.text.into_owned(), finished.parameters.len());
                    reader.macros.insert(key, Rc::new(finished));
                }
            }
            (_, Some((_, open))) => open.body.push(line_words),
            (Some(".macro"), None) if line_words.len() > 1 => {
                let parameters = without_parentheses(&line_words[2..]).to_vec();
                defining = Some((line_words[1].clone(), Macro { parameters, body: Vec::new() }));
            }
            _ => {
                if let Err(mistake) = reader.line(line_words, 0) {
                    (reader.take)(Err(mistake));
                }
            }
        }
        if reader.expanded_words > MOST_EXPANDED_WORDS {
            (reader.take)(Err((span, "macros expand past the limit of 16 million words".to_owned())));
            return;
        }
    }
    if let Some((name, _)) = defining {
        (reader.take)(Err((name.span, "this macro has no `.end_macro`".to_owned())));
    }
}

fn without_parentheses<'a, 'w>(words: &'w [Word<'a>]) -> &'w [Word<'a>] {
    match words {
        [open, inner @ .., close] if open.text == "(" && close.text == ")" => inner,
        _ => words,
    }
}

/// How many of a line's words are labels with their colons.
pub fn label_words(words: &[Word]) -> usize {
    words.chunks_exact(2).take_while(|pair| pair[1].text == ":").count() * 2
}

impl<'a> Reader<'a, '_> {
    /// A comment may name the line of source that the code from here on comes from. A new function starts with none.
    fn note_line(&mut self, line: u32, comment: &str) {
        let starts_function = comment.starts_with(" function ") || comment.starts_with(" routine ");
        let source_line = if starts_function { 0 } else { source_line_in(comment).unwrap_or(self.lines.0) };
        self.lines = (source_line, line);
    }

    /// The words, with each `.eqv` name replaced by what it stands for.
    fn substituted(&mut self, words: &[Word<'a>]) -> Vec<Word<'a>> {
        let mut out = Vec::with_capacity(words.len());
        for word in words {
            match self.names.get(&*word.text) {
                Some(meaning) if self.expanded_words <= MOST_EXPANDED_WORDS => {
                    self.expanded_words += meaning.len();
                    out.extend(meaning.iter().map(|each| Word { text: each.text.clone(), span: word.span }));
                }
                _ => out.push(word.clone()),
            }
        }
        out
    }

    fn line(&mut self, words: Vec<Word<'a>>, depth: usize) -> Result<(), Mistake> {
        if let [first, second, meaning @ ..] = &words[..]
            && (first.text == ".eqv" || second.text == "=")
        {
            let meaning = self.substituted(meaning);
            let name = if first.text == ".eqv" { second } else { first };
            self.names.insert(name.text.to_string(), meaning);
            return Ok(());
        }
        let words = if self.names.is_empty() { words } else { self.substituted(&words) };
        let (labels, rest) = words.split_at(label_words(&words));
        let Some((called, arguments)) = self.macro_call(rest) else {
            (self.take)(Ok((&words, self.lines)));
            return Ok(());
        };
        if depth == DEEPEST_MACRO {
            return Err((rest[0].span, "this macro uses itself".to_owned()));
        }
        (self.take)(Ok((labels, self.lines)));
        self.expand(&called, arguments, depth + 1)
    }

    /// The macro that the words call, and its arguments.
    fn macro_call<'w>(&self, words: &'w [Word<'a>]) -> Option<(Rc<Macro<'a>>, &'w [Word<'a>])> {
        // Most files have no macros, and need not pay for a key on every line.
        if self.macros.is_empty() {
            return None;
        }
        let (name, arguments) = words.split_first()?;
        let arguments = without_parentheses(arguments);
        let called = self.macros.get(&(name.text.to_string(), arguments.len()))?;
        Some((Rc::clone(called), arguments))
    }

    /// Each expansion gets its own copy of the labels that the macro defines.
    fn expand(&mut self, called: &Macro<'a>, arguments: &[Word<'a>], depth: usize) -> Result<(), Mistake> {
        self.expansions += 1;
        let mut replacements: FxHashMap<&str, Word> = FxHashMap::default();
        for line in &called.body {
            for label in line[..label_words(line)].iter().step_by(2) {
                let own = format!("{}_M{}", label.text, self.expansions);
                replacements.insert(&label.text, Word { text: own.into(), span: label.span });
            }
        }
        for (parameter, argument) in called.parameters.iter().zip(arguments) {
            replacements.insert(&parameter.text, argument.clone());
        }
        for line in &called.body {
            self.expanded_words += line.len();
            if self.expanded_words > MOST_EXPANDED_WORDS {
                break;
            }
            let replaced = line.iter().map(|word| replacements.get(&*word.text).unwrap_or(word).clone()).collect();
            self.line(replaced, depth)?;
        }
        Ok(())
    }
}
