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

const DEEPEST_MACRO: usize = 64;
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
    let (names, macros) = Default::default();
    let mut reader = Reader { names, macros, expansions: 0, expanded_words: 0, lines: (0, 0), take };
    let mut defining: Option<(Word, Macro)> = None;
    for (line, span) in source.lines() {
        let (line_words, comment) = words(source, span, '#', "():=");
        let line_words: Vec<Word> =
            line_words.into_iter().map(|(text, span)| Word { text: text.into(), span }).collect();
        reader.lines = (source_line_in(comment).unwrap_or(reader.lines.0), line);
        if comment.starts_with(" function ") || comment.starts_with(" routine ") {
            reader.lines.0 = 0;
        }
        match (line_words.first().map(|word| &*word.text), &mut defining) {
            (None, _) => {}
            (Some(".end_macro"), Some(_)) => {
                let finished = defining
                    .take()
                    .map(|(name, body)| ((name.text.into_owned(), body.parameters.len()), Rc::new(body)));
                reader.macros.extend(finished);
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
            return (reader.take)(Err((span, "macros expand past the limit of 16 million words".to_owned())));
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
    fn substituted(&mut self, words: &[Word<'a>]) -> Vec<Word<'a>> {
        let mut out = Vec::with_capacity(words.len());
        for word in words {
            let meaning = self.names.get(&*word.text).filter(|_| self.expanded_words <= MOST_EXPANDED_WORDS);
            self.expanded_words += meaning.map_or(0, Vec::len);
            let meaning = meaning.map_or(std::slice::from_ref(word), Vec::as_slice);
            out.extend(meaning.iter().map(|each| Word { text: each.text.clone(), span: word.span }));
        }
        out
    }

    fn line(&mut self, words: Vec<Word<'a>>, depth: usize) -> Result<(), Mistake> {
        if let [first, second, meaning @ ..] = &words[..]
            && (first.text == ".eqv" || second.text == "=")
        {
            let meaning = self.substituted(meaning);
            self.names.insert(if first.text == ".eqv" { second } else { first }.text.to_string(), meaning);
            return Ok(());
        }
        let words = if self.names.is_empty() { words } else { self.substituted(&words) };
        let (labels, rest) = words.split_at(label_words(&words));
        let call = rest.split_first().filter(|_| !self.macros.is_empty()).and_then(|(name, arguments)| {
            let arguments = without_parentheses(arguments);
            Some((name, arguments, Rc::clone(self.macros.get(&(name.text.to_string(), arguments.len()))?)))
        });
        let Some((name, arguments, called)) = call else {
            (self.take)(Ok((&words, self.lines)));
            return Ok(());
        };
        if depth == DEEPEST_MACRO {
            return Err((name.span, "this macro uses itself".to_owned()));
        }
        (self.take)(Ok((labels, self.lines)));
        self.expand(&called, arguments, depth + 1)
    }

    /// Each expansion gets its own copy of the labels that the macro defines.
    fn expand(&mut self, called: &Macro<'a>, arguments: &[Word<'a>], depth: usize) -> Result<(), Mistake> {
        self.expansions += 1;
        let expansion = self.expansions;
        let labels = called.body.iter().flat_map(|line| line[..label_words(line)].iter().step_by(2));
        let own = labels.map(|label| {
            (&*label.text, Word { text: format!("{}_M{expansion}", label.text).into(), span: label.span })
        });
        let parameters = called.parameters.iter().map(|parameter| &*parameter.text).zip(arguments.iter().cloned());
        let replacements: FxHashMap<&str, Word> = own.chain(parameters).collect();
        for line in &called.body {
            self.expanded_words += line.len();
            if self.expanded_words > MOST_EXPANDED_WORDS {
                break;
            }
            self.line(line.iter().map(|word| replacements.get(&*word.text).unwrap_or(word).clone()).collect(), depth)?;
        }
        Ok(())
    }
}
