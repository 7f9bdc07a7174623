//! Reads assembly text into statements, with `.include`s, `.eqv` names and `.macro`s expanded.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::assemble::Assembler;
use super::dialect::Dialect;
use super::dialect::Simulator::{Mars, Spim};
use super::operand::is_label;
use super::scan::{self, Word, label_words};
use super::{Mistake, literal};
use crate::machine::source_line_in;
use crate::source::{Source, printable_ascii, unquote};

struct Macro<'a> {
    parameters: Vec<Word<'a>>,
    body: Vec<Vec<Word<'a>>>,
}

/// A macro or a file that is nested this deep is taken to use itself.
const DEEPEST_NESTING: usize = 64;
/// A few macros, names or files can double one another without end.
const MOST_EXPANDED_WORDS: usize = 16 << 20;
/// Even an empty file takes time to open.
const WORDS_FOR_A_FILE: usize = 1 << 10;

struct Reader<'a, 'r, 'd> {
    assembler: &'r mut Assembler<'d>,
    names: FxHashMap<String, Vec<Word<'a>>>,
    /// MARS tells macros apart by their number of parameters too.
    macros: FxHashMap<(String, usize), Rc<Macro<'a>>>,
    /// The name and the body so far, between `.macro` and `.end_macro`.
    defining: Option<(Word<'a>, Macro<'a>)>,
    expansions: usize,
    expanded_words: usize,
    source: &'a Source,
    /// The names of the included files that are being read, the innermost last.
    included: Vec<String>,
}

pub fn read(source: &Source, assembler: &mut Assembler) {
    let mut reader = Reader {
        assembler,
        names: FxHashMap::default(),
        macros: FxHashMap::default(),
        defining: None,
        expansions: 0,
        expanded_words: 0,
        source,
        included: Vec::new(),
    };
    let mut read_up_to = 0;
    for (line, mut span) in source.lines() {
        if span.start < read_up_to {
            continue;
        }
        let (mut words, comment) = scan::words(source.slice(span), span.start as usize);
        if let Some(end) = words.last().and_then(|last| end_of_long_string(source, last))
            && reader.assembler.dialect.not_in(Mars, span, "a string of several lines", "").is_ok()
        {
            (span.end, read_up_to) = (end, end);
            words = scan::words(source.slice(span), span.start as usize).0;
        }
        reader.note_line(line, comment);
        if let Err(mistake) = reader.line_of_file(words) {
            reader.assembler.report(mistake);
        }
        if reader.expanded_words > MOST_EXPANDED_WORDS {
            reader.assembler.report((span, "macros expand past the limit of 16 million words".to_owned()));
        }
        if reader.expanded_words > MOST_EXPANDED_WORDS || reader.assembler.diagnostics.is_past_shown() {
            return;
        }
    }
    if let Some((name, _)) = reader.defining {
        reader.assembler.report((name.span, "this macro has no `.end_macro`".to_owned()));
    }
}

/// spim lets a string go on over lines. That is taken to be meant if the next quote ends a line.
fn end_of_long_string(source: &Source, last: &Word) -> Option<u32> {
    if !last.text.starts_with('"') || unquote(&last.text, '"').is_some() {
        return None;
    }
    let rest = &source.text()[last.span.end as usize..];
    let length = rest.find('"')? + 1;
    let ends_line = rest[length..].trim_start_matches([' ', '\t']).chars().next().is_none_or(|next| next == '\n');
    ends_line.then_some(last.span.end + length as u32)
}

fn is_no_number(words: &[Word]) -> bool {
    match words {
        [only] => literal::integer(only, &Dialect::default()).is_none(),
        _ => words.iter().any(|word| word.text.starts_with(['$', '"'])),
    }
}

fn without_parentheses<'a, 'w>(words: &'w [Word<'a>]) -> &'w [Word<'a>] {
    match words {
        [open, inner @ .., close] if open.text == "(" && close.text == ")" => inner,
        _ => words,
    }
}

impl<'a> Reader<'a, '_, '_> {
    /// A comment may name the line of source that the code from here on comes from. A new function starts with none.
    fn note_line(&mut self, line: u32, comment: &str) {
        let mut source_line = source_line_in(comment).unwrap_or(self.assembler.lines.0);
        if let Some(heading) = comment.strip_prefix(" function ").or(comment.strip_prefix(" routine ")) {
            self.assembler.announce_function(heading.split(':').next().unwrap_or(heading));
            source_line = 0;
        }
        self.assembler.lines = (source_line, line);
    }

    fn only_in_mars(&self, directive: &Word) -> Result<(), Mistake> {
        self.assembler.dialect.not_in(Spim, directive.span, &format!("`{}`", directive.text), "")
    }

    fn line_of_file(&mut self, mut words: Vec<Word<'a>>) -> Result<(), Mistake> {
        let labels = label_words(&words);
        let is_for_reader = |word: &Word| matches!(&*word.text, ".eqv" | ".macro" | ".include");
        if labels > 0 && self.defining.is_none() && words.get(labels).is_some_and(is_for_reader) {
            self.assembler.statement(&words[..labels])?;
            words.drain(..labels);
        }
        let Some(first) = words.first() else { return Ok(()) };
        let is = |directive: &str| first.text.eq_ignore_ascii_case(directive);
        if is(".end_macro")
            && let Some((name, finished)) = self.defining.take()
        {
            self.macros.insert((name.text.into_owned(), finished.parameters.len()), Rc::new(finished));
        } else if let Some((_, open)) = &mut self.defining {
            // A name holds from its line on, whether or not the macro around it is ever called.
            if is(".eqv") && !words.iter().any(|word| word.text.starts_with('%')) {
                return self.line(&words, 0);
            }
            open.body.push(words);
        } else if is(".macro") && words.get(1).is_some_and(|name| is_label(&name.text)) {
            let parameters = words[2..].iter().filter(|word| !matches!(&*word.text, "(" | ")")).cloned().collect();
            self.defining = Some((words[1].clone(), Macro { parameters, body: Vec::new() }));
            self.only_in_mars(first)?;
        } else if is(".include") && words.len() > 1 {
            self.only_in_mars(first)?;
            self.include(&words[1])?;
        } else {
            self.line(&words, 0)?;
        }
        Ok(())
    }

    /// All that is in the file counts as standing where its name does.
    fn include(&mut self, name: &Word) -> Result<(), Mistake> {
        let shown = printable_ascii(name.text.trim_matches('"'));
        if self.included.len() == DEEPEST_NESTING {
            return Err((name.span, format!("`{shown}` includes itself")));
        }
        let asking = self.included.last().map_or(self.source.name(), String::as_str);
        let folder = Path::new(asking).parent().unwrap_or(Path::new(""));
        let path = folder.join(name.text.trim_matches('"').replace('\\', "/"));
        let file = self.source.load(&path).map_err(|error| (name.span, format!("cannot read `{shown}`: {error}")))?;

        self.expanded_words += WORDS_FOR_A_FILE;
        self.included.push(file.name().to_owned());
        let outcome = file.lines().try_for_each(|(line, span)| {
            let own =
                |word: Word| Word { text: word.text.into_owned().into(), span: name.span, is_glued: word.is_glued };
            let words: Vec<Word> = scan::words(file.slice(span), 0).0.into_iter().map(own).collect();
            self.expanded_words += words.len() + 1;
            if self.expanded_words > MOST_EXPANDED_WORDS {
                return Ok(());
            }
            let is_outermost = self.included.len() == 1;
            self.line_of_file(words).map_err(|(span, message)| {
                (span, if is_outermost { format!("in line {line} of `{shown}`: {message}") } else { message })
            })
        });
        self.included.pop();
        outcome
    }

    /// The words, with each `.eqv` name replaced by what it stands for.
    fn substituted(&mut self, words: &[Word<'a>]) -> Vec<Word<'a>> {
        let mut out = Vec::with_capacity(words.len());
        for word in words {
            match self.names.get(&*word.text) {
                Some(meaning) if self.expanded_words <= MOST_EXPANDED_WORDS => {
                    self.expanded_words += meaning.len();
                    for (index, each) in meaning.iter().enumerate() {
                        let is_glued = if index == 0 { word.is_glued } else { each.is_glued };
                        out.push(Word { text: each.text.clone(), span: word.span, is_glued });
                    }
                }
                _ => out.push(word.clone()),
            }
        }
        out
    }

    fn line(&mut self, words: &[Word<'a>], depth: usize) -> Result<(), Mistake> {
        if let [directive, name, meaning @ ..] = words
            && directive.text.eq_ignore_ascii_case(".eqv")
        {
            self.only_in_mars(directive)?;
            self.define_name(name, meaning);
            return Ok(());
        }
        if let Some(semicolon) = words.iter().find(|word| word.text == ";") {
            self.assembler.dialect.not_in(Mars, semicolon.span, "`;`", "a comment starts with `#`")?;
        }
        words.split(|word| word.text == ";").try_for_each(|statement| self.statement(statement, depth))
    }

    fn define_name(&mut self, name: &Word, meaning: &[Word<'a>]) {
        let meaning = self.substituted(meaning);
        self.names.insert(name.text.to_string(), meaning);
    }

    fn statement(&mut self, words: &[Word<'a>], depth: usize) -> Result<(), Mistake> {
        // A name for anything but a number stands for its text.
        if let [name, sign, meaning @ ..] = words
            && sign.text == "="
            && is_no_number(meaning)
        {
            self.assembler.dialect.not_in(Mars, sign.span, "`=`", "write `.eqv NAME value`")?;
            self.define_name(name, meaning);
            return Ok(());
        }
        let substituted = if self.names.is_empty() { None } else { Some(self.substituted(words)) };
        let words = substituted.as_deref().unwrap_or(words);
        let (labels, rest) = words.split_at(label_words(words));
        let Some((called, arguments)) = self.macro_call(rest) else { return self.assembler.statement(words) };
        if depth == DEEPEST_NESTING {
            return Err((rest[0].span, "this macro uses itself".to_owned()));
        }
        self.assembler.statement(labels)?;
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
                replacements.insert(&label.text, Word { text: own.into(), ..*label });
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
            let replace = |word: &Word<'a>| Word {
                is_glued: word.is_glued,
                ..replacements.get(&*word.text).unwrap_or(word).clone()
            };
            self.line(&line.iter().map(replace).collect::<Vec<_>>(), depth)?;
        }
        Ok(())
    }
}
