//! Settles which arrow a file uses, and so which of its lines start a rule.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::empty::is_empty_word;
use super::note;
use crate::source::{Diagnostics, Source, Span};

/// These are nothing but arrows, so a file may mix them.
pub const PLAIN_ARROWS: [&str; 6] = ["::=", ":==", "-->", "->", "→", "⟶"];
/// These may also be terminals. A file has one of them for its arrow, if it has no plain one.
const OTHER_ARROWS: [&str; 12] = ["===>", "===", "==>", "=>", "⇒", "::", ":=", ":", "=", "-", ">", "~"];
/// These are the arrow only if every line has one.
const RARE_ARROWS: [&str; 3] = ["-", ">", "~"];

/// How many lines of a header may look like rules: `terminals = a b`.
const HEADER_LINES: usize = 4;

/// `(1)`, `1.` or a bullet, as rules are often copied with.
const NUMBER: &str = r"(?:[(\[]?\d+(?:[)\].:,]\s*|\s+)|[-*•]\s+)";

/// A left side and its arrow. A title in another script may come before an ASCII name.
static HEAD: LazyLock<Regex> = LazyLock::new(|| {
    let any_of = |arrows: &[&str]| arrows.iter().map(|arrow| regex::escape(arrow)).collect::<Vec<_>>().join("|");
    let (plain, other) = (any_of(&PLAIN_ARROWS), any_of(&OTHER_ARROWS));
    let in_angles = r"<[^<>]*[^<>\s][^<>]*>'*";
    let before_plain = format!(r#"(?:[\p{{L}}--\p{{ascii}}]+\s+)?({in_angles}|[^\s|'"][^\s|]*?)\s*({plain})"#);
    let before_other = format!(r"({in_angles}|\w+(?:-\w+)*'*)\s*({other})");
    Regex::new(&format!(r"^\s*{NUMBER}?(?:{before_plain}|{before_other})")).expect("a valid pattern")
});

/// The start of a rule.
pub struct Head<'a> {
    pub left: &'a str,
    pub left_start: usize,
    pub arrow: &'static str,
    /// Where the right side starts.
    pub end: usize,
}

fn head_of(line: &str) -> Option<Head<'_>> {
    let found = HEAD.captures(line)?;
    let (left, arrow) = (found.get(1).or(found.get(3))?, found.get(2).or(found.get(4))?);
    let known = PLAIN_ARROWS.into_iter().chain(OTHER_ARROWS).find(|&own| own == arrow.as_str())?;
    // In `E:a->b` the arrow is the colon.
    if let Some(colon) = left.as_str().find([':', '=']).filter(|&offset| offset > 0 && !left.as_str().starts_with('<'))
    {
        return head_of(&line[..left.start() + colon + 1]);
    }
    if is_empty_word(left.as_str()) {
        return None;
    }
    Some(Head { left: left.as_str(), left_start: left.start(), arrow: known, end: arrow.end() })
}

pub fn left_of(line: &str) -> Option<&str> {
    head_of(line).filter(|_| !line.trim_start().starts_with(['#', '/'])).map(|head| head.left)
}

pub fn has_arrow(line: &str) -> bool {
    head_of(line).is_some_and(|head| !RARE_ARROWS.contains(&head.arrow))
}

/// A line that is not blank.
pub struct Line<'a> {
    pub span: Span,
    pub text: &'a str,
    pub head: Option<Head<'a>>,
}

impl Line<'_> {
    pub fn indent(&self) -> usize {
        self.text.chars().take_while(|each| each.is_whitespace()).count()
    }

    /// The span of this line from `offset` on.
    pub fn span_from(&self, offset: usize) -> Span {
        Span::new(self.span.start as usize + offset, self.span.end as usize)
    }

    /// For a line that starts with `|`, perhaps after a number, the span from there on.
    pub fn span_from_bar(&self) -> Option<Span> {
        static BAR: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(&format!(r"^\s*{NUMBER}?\|")).expect("a valid pattern"));
        BAR.find(self.text).map(|found| self.span_from(found.end() - 1))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.text.split(|each: char| !each.is_alphanumeric() && each != '_').filter(|word| !word.is_empty())
    }
}

/// A left side that is alone on its line is joined to the next, if that starts with an arrow.
fn lines_of(source: &Source) -> Vec<Line<'_>> {
    let mut lines: Vec<Line> = Vec::new();
    for (_, span) in source.lines() {
        let text = source.slice(span);
        if text.trim().is_empty() {
            continue;
        }
        let starts_with_arrow = ["::=", "->", "→", ":", "="].iter().any(|arrow| text.trim_start().starts_with(arrow));
        if let Some(last) = lines.last_mut().filter(|last| starts_with_arrow && last.head.is_none()) {
            let joined = last.span.to(span);
            if let Some(head) = head_of(source.slice(joined)) {
                *last = Line { span: joined, text: source.slice(joined), head: Some(head) };
                continue;
            }
        }
        lines.push(Line { span, text, head: head_of(text) });
    }
    lines
}

/// The lines that are not blank, each with its head if it starts a rule, and whether the arrow is a plain one.
pub fn read<'a>(source: &'a Source, diagnostics: &mut Diagnostics) -> (Vec<Line<'a>>, bool) {
    let mut lines = lines_of(source);
    let count_of =
        |arrows: &[&str]| lines.iter().flat_map(|line| &line.head).filter(|head| arrows.contains(&head.arrow)).count();
    let other_arrows = OTHER_ARROWS.into_iter().filter(|arrow| is_the_arrow(arrow, &lines));
    let other_arrow = other_arrows.max_by_key(|&arrow| count_of(&[arrow]));
    let plain_count = count_of(&PLAIN_ARROWS);

    // A file with plain arrows may have a few lines such as `start = S`.
    let other_arrow = other_arrow.filter(|&arrow| plain_count == 0 || count_of(&[arrow]) > plain_count + HEADER_LINES);
    let has_plain_arrow = plain_count > 0 && other_arrow.is_none();
    if let Some(arrow) = other_arrow {
        note(diagnostics, format!("`{arrow}` is read as the arrow"));
        // One or two lines with `->` have C's operator. More are rules.
        let plain_arrows = if plain_count > 2 { &PLAIN_ARROWS[..] } else { &[] };
        shorten_arrows(&mut lines, arrow);
        keep_heads(&mut lines, &[&[arrow], plain_arrows].concat());
        drop_inner_heads(&mut lines);
    } else if has_plain_arrow {
        keep_heads(&mut lines, &PLAIN_ARROWS);
    } else {
        take_first_words(&mut lines, diagnostics);
    }
    (lines, has_plain_arrow)
}

/// With `=` for the arrow, `Op=>` and `Op===` have `>` and `==` on the right.
fn shorten_arrows(lines: &mut [Line], arrow: &'static str) {
    for head in lines.iter_mut().flat_map(|line| &mut line.head) {
        let left_end = head.left_start + head.left.len();
        let touches_left = left_end + head.arrow.len() == head.end;
        if touches_left && head.arrow.starts_with(arrow) && !PLAIN_ARROWS.contains(&head.arrow) {
            head.end = left_end + arrow.len();
            head.arrow = arrow;
        }
    }
}

fn keep_heads(lines: &mut [Line], arrows: &[&str]) {
    for line in lines {
        line.head.take_if(|head| !arrows.contains(&head.arrow));
    }
}

/// In a file without arrows, a few lines such as `Op = ` look like rules too.
fn is_the_arrow(arrow: &str, lines: &[Line]) -> bool {
    let has_one_of = |line: &Line, arrows: &[&str]| line.head.as_ref().is_some_and(|head| arrows.contains(&head.arrow));
    let Some(header_length) = lines.iter().position(|line| has_one_of(line, &[arrow])) else { return false };
    let rule_indent = lines[header_length].indent();
    // The lines with the arrow, those of them with nothing after it, and those that would be rules without one.
    let (mut heads, mut lone_heads, mut others) = (0, 0, 0);
    for line in &lines[header_length..] {
        let starts_with_name = line.text.trim_start().starts_with(|first: char| first.is_alphabetic() || first == '<');
        if has_one_of(line, &[arrow]) {
            heads += 1;
            if line.text.trim_end().ends_with(arrow) {
                lone_heads += 1;
            }
        } else if starts_with_name && line.indent() <= rule_indent && !has_one_of(line, &PLAIN_ARROWS) {
            others += 1;
        }
    }
    let has_rules = header_length + lone_heads < lines.len() && header_length <= HEADER_LINES + 3 * heads;
    // The C standard has each alternative on a line of its own.
    let is_listing = lone_heads > 2 && lone_heads * 2 > heads;
    if RARE_ARROWS.contains(&arrow) { heads == lines.len() } else { has_rules && (heads > others || is_listing) }
}

/// `name : type` is no rule where it is indented under one, and neither is a title such as `Grammar:`.
fn drop_inner_heads(lines: &mut [Line]) {
    if let [first, second, ..] = lines
        && let Some(head) = &first.head
        && head.end == first.text.trim_end().len()
        && second.head.is_some()
    {
        first.head = None;
    }
    let mut rule_indent = usize::MAX;
    let mut is_rule_ended = true;
    for line in lines {
        if line.indent() > rule_indent && !is_rule_ended {
            line.head = None;
        } else if line.head.is_some() {
            rule_indent = line.indent();
        }
        is_rule_ended = line.text.trim_end().ends_with([';', '.']);
    }
}

/// Without arrows, a line's first word is its left side. That is assumed only if some left side occurs again.
fn take_first_words(lines: &mut [Line], diagnostics: &mut Diagnostics) {
    for line in lines.iter_mut() {
        let left_start = line.text.len() - line.text.trim_start().len();
        let left = line.text.split_whitespace().next().unwrap_or_default();
        let is_name = left.starts_with(|first: char| first.is_alphabetic() || first == '<' || first == '_');
        line.head = is_name.then_some(Head { left, left_start, arrow: "", end: left_start + left.len() });
    }
    drop_symbol_lists(lines);
    let mut lefts = FxHashSet::default();
    let is_repeated = lines.iter().flat_map(|line| &line.head).filter(|head| !lefts.insert(head.left)).count() > 0;
    let is_used = lines.iter().flat_map(|line| line.text.split_whitespace().skip(1)).any(|word| lefts.contains(word));
    let has_plain_arrow =
        lines.iter().any(|line| line.text.split_whitespace().skip(2).any(|word| word == "::=" || word == "→"))
            || lines.first().is_some_and(|line| line.text.contains("->"));
    if (is_repeated || is_used) && !has_plain_arrow {
        note(diagnostics, "there are no arrows, so each line is read as a left side and one right side");
    } else {
        keep_heads(lines, &[]);
    }
}

/// Two lines at the top may list the nonterminals and the terminals, in either order.
fn drop_symbol_lists(lines: &mut [Line]) {
    for first in 0..lines.len().saturating_sub(2).min(HEADER_LINES) {
        let (header, rules) = lines.split_at_mut(first + 2);
        let lefts: FxHashSet<&str> = rules.iter().flat_map(|line| &line.head).map(|head| head.left).collect();
        let lefts_in = |line: &Line| {
            line.text.split_whitespace().filter(|word| lefts.contains(word)).collect::<FxHashSet<_>>().len()
        };
        let lists_nonterminals = |line: &Line| {
            let starts_with_one = line.head.as_ref().is_some_and(|head| lefts.contains(head.left));
            lefts.len() > 2 && lefts_in(line) == lefts.len() && starts_with_one
        };
        let lists_terminals = |line: &Line| {
            let is_used = |word| rules.iter().any(|rule| rule.text.split_whitespace().any(|own| own == word));
            lefts_in(line) == 0 && line.text.split_whitespace().take(2).all(is_used)
        };
        let (one, other) = (&header[first], &header[first + 1]);
        if (lists_nonterminals(one) && lists_terminals(other)) || (lists_terminals(one) && lists_nonterminals(other)) {
            return keep_heads(header, &[]);
        }
    }
}
