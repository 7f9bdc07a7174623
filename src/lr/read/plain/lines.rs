//! Makes rules of the lines: which of them go on with a rule, and which are a header or prose.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::heads::{self, Head, Line, PLAIN_ARROWS};
use super::note;
use crate::lr::read::Name;
use crate::source::{Diagnostics, Problem, Source, Span};

pub struct Layout {
    pub rules: Vec<WrittenRule>,
    /// The start symbol, if a header names it.
    pub start: Option<Name>,
    pub has_plain_arrow: bool,
}

pub struct WrittenRule {
    pub left: Name,
    /// Empty in a file without arrows.
    pub arrow: &'static str,
    /// The right side, line by line.
    pub body: Vec<Span>,
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Layout {
    let (lines, has_plain_arrow) = heads::read(source, diagnostics);
    let header_length = lines.iter().position(|line| line.head.is_some()).unwrap_or(0);
    let (header, rest) = lines.split_at(header_length);
    let rules = rules_of(rest, diagnostics);
    let start = read_header(source, header, &rules, diagnostics);
    warn_of_second_grammar(source, &rules, diagnostics);
    Layout { rules, start, has_plain_arrow }
}

/// What a line is that starts no rule.
enum Role {
    Continuation,
    /// A continuation that nothing marks as one, as EBNF has them.
    LikelyContinuation,
    Ruler,
    Prose,
    Mistake,
}

/// What the whole file says of such a line.
struct Context<'a> {
    /// Those of the lines that are certainly part of a rule.
    known_words: FxHashSet<&'a str>,
    lefts: FxHashSet<&'a str>,
    has_brackets: bool,
    last_head: usize,
}

/// `lines` starts with a rule, if it has any.
fn rules_of(lines: &[Line], diagnostics: &mut Diagnostics) -> Vec<WrittenRule> {
    let certain = || lines.iter().filter(|line| line.head.is_some() || line.span_from_bar().is_some());
    let context = Context {
        known_words: certain().flat_map(Line::words).collect(),
        lefts: lines.iter().flat_map(|line| &line.head).map(|head| head.left).collect(),
        has_brackets: lines.iter().any(|line| line.text.contains(['"', '[', '{'])),
        last_head: lines.iter().rposition(|line| line.head.is_some()).unwrap_or(0),
    };
    let mut rules = Vec::new();
    let mut first_index = 0;
    for own_lines in lines.chunk_by(|_, next| next.head.is_none()) {
        match &own_lines[0].head {
            Some(head) => rules.push(context.rule(head, own_lines, first_index == context.last_head, diagnostics)),
            None => {
                for line in own_lines {
                    report_stray(line, diagnostics);
                }
            }
        }
        first_index += own_lines.len();
    }
    rules
}

impl Context<'_> {
    /// `lines` go from the one with `head` up to the next rule.
    fn rule(&self, head: &Head, lines: &[Line], is_last: bool, diagnostics: &mut Diagnostics) -> WrittenRule {
        let first = &lines[0];
        let left_start = first.span.start as usize + head.left_start;
        let left = Name { text: head.left.to_owned(), span: Span::new(left_start, left_start + head.left.len()) };
        let mut body = vec![first.span_from(head.end)];
        let has_open_arrow = first.text[head.end..].trim().is_empty();
        let mut open_brackets = 0;
        for pair in lines.windows(2) {
            let (previous, line) = (&pair[0], &pair[1]);
            open_brackets += previous.text.matches(['[', '{', '(']).count() as isize;
            open_brackets -= previous.text.matches([']', '}', ')']).count() as isize;
            if let Some(span) = line.span_from_bar() {
                body.push(span);
                continue;
            }
            let text = line.text.trim();
            let is_marked = has_open_arrow
                || line.indent() > first.indent()
                || previous.text.trim_end().ends_with(['|', ',', '[', '{', '('])
                || (open_brackets > 0 && text.starts_with([']', '}', ')']))
                || matches!(text, ";" | ".");
            let is_adjacent = line.span.start == previous.span.end + 1;
            match self.role(line, head.arrow, is_marked, is_adjacent, is_last) {
                Role::Continuation => body.push(line.span),
                Role::LikelyContinuation => {
                    let message = "this line is read as going on with the rule above";
                    diagnostics.warning(Problem::GuessedNotation, line.span, message).help("indent it to say so");
                    body.push(line.span);
                }
                Role::Ruler => {}
                Role::Prose => {
                    diagnostics.warning(Problem::GuessedNotation, line.span, "this line is no rule, so it is skipped");
                }
                Role::Mistake => report_stray(line, diagnostics),
            }
        }
        WrittenRule { left, arrow: head.arrow, body }
    }

    fn role(&self, line: &Line, arrow: &str, is_marked: bool, is_adjacent: bool, is_after_rules: bool) -> Role {
        /// So many words that no rule has are a sentence.
        const SENTENCE_LENGTH: usize = 3;
        let text = line.text.trim();
        if text.len() > 2 && text.chars().all(|each| "-=*_~/ ".contains(each)) {
            return Role::Ruler;
        }
        if after_repeated_arrow(text, arrow).is_some() {
            return Role::Continuation;
        }
        if PLAIN_ARROWS.contains(&arrow) && text.contains(arrow) && !text.contains(['"', '\'']) {
            return Role::Mistake;
        }
        if is_marked {
            return Role::Continuation;
        }
        let word_count = line.words().count();
        let is_foreign = word_count > 0 && !line.words().any(|word| self.known_words.contains(word));
        let is_sentence = is_foreign && (word_count >= SENTENCE_LENGTH || !text.is_ascii());
        let lacks_arrow = text.split_once(char::is_whitespace).is_some_and(|(first, _)| self.lefts.contains(first));
        if self.has_brackets && is_adjacent && word_count > 0 && !is_sentence && !lacks_arrow {
            Role::LikelyContinuation
        } else if is_foreign || (is_after_rules && !lacks_arrow) {
            Role::Prose
        } else {
            Role::Mistake
        }
    }
}

/// A line that starts with its rule's arrow has another alternative after that.
pub fn after_repeated_arrow<'a>(line: &'a str, arrow: &str) -> Option<&'a str> {
    line.trim_start().strip_prefix(arrow).filter(|_| PLAIN_ARROWS.contains(&arrow))
}

/// A file of exercises has several grammars, which mostly start with the same symbol.
fn warn_of_second_grammar(source: &Source, rules: &[WrittenRule], diagnostics: &mut Diagnostics) {
    for pair in rules.windows(2) {
        let (previous, start) = (&pair[0], &pair[1].left);
        let previous_end = previous.body[previous.body.len() - 1].end;
        let is_after_gap = source.line_of(start.span.start) > source.line_of(previous_end) + 1;
        if start.text == rules[0].left.text && start.text != previous.left.text && is_after_gap {
            let message = format!("these rules for `{}` are added to those at the top", start.text);
            let warning = diagnostics.warning(Problem::GuessedNotation, start.span, message);
            warning.help("if another grammar starts here, give it a file of its own");
            return;
        }
    }
}

fn report_stray(line: &Line, diagnostics: &mut Diagnostics) {
    if PLAIN_ARROWS.iter().any(|arrow| line.text.contains(arrow)) {
        diagnostics.error(Problem::BadGrammar, line.span, "a rule has exactly one nonterminal before its arrow");
    } else {
        let error =
            diagnostics.error(Problem::BadGrammar, line.span, "this line has no arrow, and does not go on with `|`");
        error.help("a rule looks like `E -> E + T | T`");
    }
}

/// A count, a title, or lists of the symbols. Gives the start symbol, if one line has it alone or as `start = S`.
fn read_header(source: &Source, header: &[Line], rules: &[WrittenRule], diagnostics: &mut Diagnostics) -> Option<Name> {
    static START: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?i)^\s*(?:"?%?(?:start|axiom)[\w ]*?"?(?:\s*[:=]\s*|\s+))?(\S+?)\s*;?\s*$"#)
            .expect("a valid pattern")
    });
    let (first, last) = (source.line_of(header.first()?.span.start), source.line_of(header.last()?.span.start));
    let lines = if first == last { format!("line {first} is") } else { format!("lines {first} to {last} are") };
    note(diagnostics, format!("{lines} skipped, as a header before the first rule"));

    let lefts: FxHashSet<&str> = rules.iter().map(|rule| rule.left.text.as_str()).collect();
    let mut named = Vec::new();
    for line in header {
        // A faulty first rule is no header.
        if line.text.contains(rules[0].arrow) && PLAIN_ARROWS.contains(&rules[0].arrow) {
            report_stray(line, diagnostics);
        }
        let Some(found) = START.captures(line.text) else { continue };
        named.extend(
            [found[1].to_owned(), format!("<{}>", &found[1])].into_iter().filter(|name| lefts.contains(&**name)),
        );
    }
    named.dedup();
    let [start] = &named[..] else { return None };
    if *start != rules[0].left.text {
        note(diagnostics, format!("the header names `{start}`, so it is the start symbol; --start chooses another"));
    }
    rules.iter().find(|rule| rule.left.text == *start).map(|rule| rule.left.clone())
}
