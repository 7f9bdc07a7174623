//! Tells EBNF's operators from terminals. `{ Stmts }` may be a repetition, or a block of C.
//!
//! Only a file that quotes its terminals or brackets its nonterminals is taken for EBNF. In it, each operator needs
//! a sign of its own, since `<E> + <T>` and `( <E> )` are plain BNF.

use rustc_hash::FxHashSet;

use super::empty::may_mean_empty;
use super::heads::PLAIN_ARROWS;
use super::symbols::{Kind, Symbol, has_space, is_letter_name};
use super::{Entry, Lefts, is_in_angles, looks_like_nonterminal, note};
use crate::lr::read::{GrammarOptions, Notation, unquoted};
use crate::source::Diagnostics;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
const POSTFIXES: [&str; 3] = ["*", "+", "?"];

/// Two brackets that match, by their places in a right side.
#[derive(Clone, Copy)]
struct Pair {
    open: usize,
    close: usize,
    has_bar: bool,
}

/// Changes the kind of each mark that is an operator.
pub fn mark_operators(entries: &mut [Entry], lefts: &Lefts, options: &GrammarOptions, diagnostics: &mut Diagnostics) {
    let is_given = options.notation == Some(Notation::Ebnf);
    if options.notation.is_some() && !is_given {
        return;
    }
    let symbols = || entries.iter().flat_map(|entry| &entry.right);
    let in_quotes = symbols().filter(|symbol| symbol.kind == Kind::Quoted);
    let quoted: FxHashSet<String> = in_quotes.filter_map(|symbol| unquoted(symbol.text())).map(str::to_owned).collect();
    // In `S->c'o'{S}`, the quotes are as likely to be terminals.
    let is_run_together = lefts.iter().all(|left| is_letter_name(left))
        && !entries.iter().any(|entry| has_space(&entry.right))
        && symbols().any(|symbol| symbol.text().starts_with(char::is_lowercase));
    // With `'if' ( e ) s ;`, only the words are in quotes, and a bare bracket may well be a terminal.
    let quotes_only_words =
        quoted.iter().all(|inside| inside.starts_with(char::is_alphanumeric)) && symbols().any(is_bare_punctuation);
    let quotes_terminals =
        !is_run_together && !quotes_only_words && quoted.iter().any(|inside| !needs_quotes(inside, lefts));
    let has_angles = lefts.iter().any(|left| is_in_angles(left));
    let has_brackets =
        entries.iter().any(|entry| pairs(&entry.right).iter().any(|pair| !entry.right[pair.open].is_mark("(")));

    if !is_given && !quotes_terminals && !has_angles {
        let has_others =
            entries.iter().any(|entry| has_ebnf_parentheses(&entry.right) || has_spaced_postfix(&entry.right));
        if has_brackets || has_others {
            note(diagnostics, "brackets and `* + ?` are read as terminals; if they are EBNF, give --notation ebnf");
        }
        return;
    }
    let signs = Signs {
        is_given,
        has_ebnf_brackets: is_given
            || quotes_terminals
            || entries.iter().any(has_telltale)
            || !is_bnf_in_style(entries),
        quoted,
    };
    if has_brackets && !signs.has_ebnf_brackets {
        note(diagnostics, "`[ ]` and `{ }` are read as terminals; if they are EBNF, give --notation ebnf");
    }
    for entry in entries.iter_mut() {
        signs.mark(&mut entry.right);
    }
    if !is_given && entries.iter().flat_map(|entry| &entry.right).any(|symbol| symbol.kind == Kind::Operator) {
        note(diagnostics, "this is read as EBNF, and `rules` shows its helper rules; --notation words reads it as BNF");
    }
}

/// A mark that cannot be an operator.
fn is_bare_punctuation(symbol: &Symbol) -> bool {
    symbol.kind == Kind::Mark && !"()[]{}*+?".contains(symbol.text())
}

/// Plain rules have to quote these, so they show no habit of quoting.
fn needs_quotes(inside: &str, lefts: &Lefts) -> bool {
    matches!(inside, "|" | "#" | "//")
        || PLAIN_ARROWS.contains(&inside)
        || may_mean_empty(inside)
        || lefts.contains(inside)
        || looks_like_nonterminal(inside)
}

/// The brackets that match and have something between them. `( | )` and `[ ]` are terminals.
fn pairs(right: &[Symbol]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let mut open: Vec<(usize, &str, bool)> = Vec::new();
    for (index, symbol) in right.iter().enumerate() {
        if let Some(&(_, closer)) = BRACKETS.iter().find(|(opener, _)| symbol.is_mark(opener)) {
            open.push((index, closer, false));
        } else if let Some((_, _, has_bar)) = open.last_mut().filter(|_| symbol.kind == Kind::Bar) {
            *has_bar = true;
        } else if let Some((start, _, has_bar)) = open.pop_if(|(_, closer, _)| symbol.is_mark(closer))
            && start + 1 < index
            && right[start + 1].kind != Kind::Bar
        {
            pairs.push(Pair { open: start, close: index, has_bar });
        }
    }
    pairs
}

/// `x*` is, where `x * y` and `x*y` are products.
fn is_attached_postfix(right: &[Symbol], index: usize) -> bool {
    let (Some(before), Some(symbol)) = (right[..index].last(), right.get(index)) else { return false };
    let is_closer = |own: &Symbol| BRACKETS.iter().any(|(_, closer)| own.text() == *closer && own.kind != Kind::Quoted);
    let is_operand = is_closer(before) || matches!(before.kind, Kind::Word | Kind::Quoted | Kind::InAngles);
    let is_infix =
        right.get(index + 1).is_some_and(|next| symbol.touches(next) && next.kind != Kind::Bar && !is_closer(next));
    POSTFIXES.iter().any(|postfix| symbol.is_mark(postfix)) && is_operand && before.touches(symbol) && !is_infix
}

/// An attached postfix in a right side that has spaces elsewhere.
fn has_spaced_postfix(right: &[Symbol]) -> bool {
    let is_starred = |symbol: &Symbol| symbol.kind == Kind::Word && symbol.text().ends_with(['*', '+', '?']);
    (has_space(right) && (0..right.len()).any(|index| is_attached_postfix(right, index)))
        || right.iter().any(is_starred)
}

fn has_ebnf_parentheses(right: &[Symbol]) -> bool {
    pairs(right).iter().any(|pair| right[pair.open].is_mark("(") && pair.has_bar)
}

/// What no language has in its own brackets: `[+|-]`, `{, id}`, `[else S]` or `T { op T }`.
fn has_telltale(Entry { right, .. }: &Entry) -> bool {
    let is_telltale = |&Pair { open, close, has_bar }: &Pair| {
        let repeats = open > 0 && right[open - 1].text() == right[close - 1].text();
        let first = &right[open + 1];
        let starts_with_joint =
            first.text().eq_ignore_ascii_case("else") || (first.kind == Kind::Mark && !first.is_mark("("));
        has_bar || (!right[open].is_mark("(") && (repeats || starts_with_joint))
    };
    pairs(right).iter().any(is_telltale)
}

/// BNF makes its lists by recursion and its options by the empty string. EBNF needs neither.
fn is_bnf_in_style(entries: &[Entry]) -> bool {
    entries.iter().any(|Entry { left, right }| {
        let is_empty = |alternative: &[Symbol]| alternative.iter().all(|symbol| may_mean_empty(symbol.text()));
        right.iter().any(|symbol| symbol.text() == left.text) || right.split(|own| own.kind == Kind::Bar).any(is_empty)
    })
}

struct Signs {
    /// Whether the user has said that it is EBNF.
    is_given: bool,
    has_ebnf_brackets: bool,
    /// A file that has `'('` means no terminal by a bare `(`.
    quoted: FxHashSet<String>,
}

impl Signs {
    fn mark(&self, right: &mut [Symbol]) {
        let mut operators = Vec::new();
        let mut is_postfix = vec![false; right.len() + 1];
        let mut group_ends = FxHashSet::default();
        let pairs = pairs(right);
        group_ends.extend(pairs.iter().filter(|pair| pair.has_bar).map(|pair| pair.close));
        let closers: FxHashSet<usize> = pairs.iter().map(|pair| pair.close).collect();
        for index in 1..right.len() {
            let (before, symbol) = (&right[index - 1], &right[index]);
            let has_operand = closers.contains(&(index - 1)) || !matches!(before.kind, Kind::Bar | Kind::Mark);
            if !has_operand || !POSTFIXES.iter().any(|postfix| symbol.is_mark(postfix)) {
                continue;
            }
            let is_sure = self.is_given || self.quoted.contains(symbol.text()) || group_ends.contains(&(index - 1));
            if is_sure || is_attached_postfix(right, index) {
                is_postfix[index] = true;
                operators.push(index);
            }
        }
        // A right side with bare punctuation, such as `<id>(<low>:<high>)`, has forgotten its quotes.
        let is_strict = !right.iter().any(is_bare_punctuation);
        let quotes_parentheses = self.quoted.contains("(") && is_strict;
        for Pair { open, close, has_bar } in pairs {
            let is_operator = if right[open].is_mark("(") {
                self.is_given || has_bar || is_postfix[close + 1] || quotes_parentheses
            } else {
                self.has_ebnf_brackets
            };
            if is_operator {
                operators.extend([open, close]);
            }
        }
        for index in operators {
            right[index].kind = Kind::Operator;
        }
    }
}
