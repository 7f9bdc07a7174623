//! A `productions.txt`: a left side on its own line, and each alternative on an indented one.
//!
//! ```text
//! E
//!     E + T
//!     $
//! #
//! ```

use super::empty::is_empty_word;
use super::heads::has_arrow;
use crate::lr::read::{Draft, GrammarOptions, Name, Rule};
use crate::source::{Diagnostics, Problem, Source, Span, non_ascii_hint, split_white_space};

/// A left side whose alternatives are being read.
struct Heading {
    left: Name,
    has_alternative: bool,
}

fn lines(source: &Source) -> impl Iterator<Item = Span> {
    let is_remark = |text: &str| text.is_empty() || text.starts_with("//");
    source.lines().map(|(_, span)| span).filter(move |&span| !is_remark(source.slice(span).trim()))
}

fn is_indented(source: &Source, line: Span) -> bool {
    source.slice(line).starts_with(char::is_whitespace)
}

/// It starts with one word alone, and then an indented line, and the two are no rule with an arrow.
pub fn is_listing(source: &Source) -> bool {
    let mut lines = lines(source);
    let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return false };
    let (first_text, second_text) = (source.slice(first), source.slice(second));
    let is_rule = has_arrow(first_text) || has_arrow(&format!("{first_text}{second_text}"));
    let is_title = ["->", "::=", "→"].iter().any(|arrow| second_text.contains(arrow));
    split_white_space(source, first).count() == 1 && is_indented(source, second) && !is_rule && !is_title
}

pub fn read(source: &Source, options: &GrammarOptions, diagnostics: &mut Diagnostics) -> Draft {
    let empty = options.empty.as_deref().unwrap_or("$");
    let mut rules = Vec::new();
    let mut heading: Option<Heading> = None;
    for line in lines(source) {
        let name = |(text, span): (&str, Span)| Name { text: text.to_owned(), span };
        let mut words: Vec<Name> = split_white_space(source, line).map(name).collect();
        for word in words.iter().filter(|word| !word.text.starts_with(['\'', '"'])) {
            if let Some(hint) = non_ascii_hint(&word.text) {
                diagnostics.warning(Problem::IllegalCharacter, word.span, hint);
            }
        }
        let is_indented = is_indented(source, line);
        if words.len() == 1 && words[0].text == "#" {
            close_heading(heading, diagnostics);
            heading = None;
        } else if words.len() == 1 && !is_indented {
            close_heading(heading, diagnostics);
            heading = Some(Heading { left: words.remove(0), has_alternative: false });
        } else if is_indented && let Some(heading) = &mut heading {
            words.retain(|word| word.text != empty && !is_empty_word(&word.text));
            rules.push(Rule::new(heading.left.clone(), words));
            heading.has_alternative = true;
        } else {
            let message = "expected a left side alone on its line, or an indented alternative after one";
            diagnostics.error(Problem::BadGrammar, line, message);
        }
    }
    close_heading(heading, diagnostics);
    Draft { rules, ..Draft::default() }
}

fn close_heading(heading: Option<Heading>, diagnostics: &mut Diagnostics) {
    if let Some(Heading { left, has_alternative: false }) = heading {
        let message = format!("`{}` needs an indented line for each alternative", left.text);
        diagnostics.error(Problem::BadGrammar, left.span, message);
    }
}
