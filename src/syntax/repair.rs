//! Syntax error recovery: finds the smallest change that lets the parser go on.
//!
//! Every insertion, replacement and deletion of one token is tried, and the one after which most tokens parse
//! wins. This is Burke-Fisher error repair, at the token of the error. If none works, panic-mode recovery skips
//! tokens up to the next statement.

use std::collections::VecDeque;

use super::trial::{Lookahead, Trial};
use super::{Kind, Machine};
use crate::source::{Source, ascii_twin, closest};

pub enum Repair {
    /// Insert these `;`, `)` and `]`. Of all repairs, only this one is trusted to give the program that was meant.
    Close(Vec<Kind>),
    /// `certain` says that no other token does as well.
    Insert {
        kind: Kind,
        certain: bool,
    },
    Replace {
        kind: Kind,
        certain: bool,
    },
    Delete,
    /// The illegal character is a full-width form of this token, and the scanner has said so.
    Twin(Kind),
    /// The name before the error is this keyword, misspelt.
    RespellPrevious(Kind),
    /// Cut the stack to `depth` states and go on at `token`.
    Resume {
        depth: usize,
        token: usize,
    },
    GiveUp,
}

/// A repair is measured on this many tokens.
const HORIZON: usize = 12;
/// A repair that gets this far is believed. The next error may well be on the next line.
const CONVINCING: usize = 3;
/// Runs of closing tokens are tried up to this length, since their number can double with each token.
const LONGEST_RUN: usize = 4;
/// Panic mode tries this many depths of the stack at each of this many places, which bounds the cost of one error.
const DEEPEST_POP: usize = 64;
const MOST_TRIED: usize = 200;

/// `previous_on_top` says that the token before `at` is still the top of the stack.
pub fn find<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize, previous_on_top: bool) -> Repair {
    if let Some(kind) = twin_of(parser, source, at)
        && reach_after(parser, &parser.here(), kind, at + 1) > 0
    {
        return Repair::Twin(kind);
    }
    let (closers, mut closers_reach) = best_closers(parser, &parser.here(), at, HORIZON, CONVINCING);
    if parser.kind_at(at) == Kind::ILLEGAL {
        closers_reach = 0;
    }

    // A misspelt keyword, here or just before, is believed unless closing tokens do better.
    let enough = CONVINCING.max(closers_reach);
    if let Some(kind) = keyword_like(parser, source, at)
        && reach_after(parser, &parser.here(), kind, at + 1) >= enough
    {
        return Repair::Replace { kind, certain: true };
    }
    if previous_on_top
        && at > 0
        && let Some(kind) = keyword_like(parser, source, at - 1)
        && reach_after(parser, &parser.at_depth(parser.states.len() - 1), kind, at) >= enough
    {
        return Repair::RespellPrevious(kind);
    }

    // Closing tokens are most often forgotten at the end of a line, so there they need less evidence.
    let (edit, edit_reach) = best_edit(parser, at);
    let needed = if follows_line_end(parser, source, at) { edit_reach.clamp(1, CONVINCING) } else { edit_reach.max(2) };
    if closers_reach >= needed {
        Repair::Close(closers)
    } else if edit_reach >= CONVINCING {
        edit
    } else {
        resume(parser, at)
    }
}

/// How many tokens from `from` on would parse, if a token of this kind came first.
fn reach_after<M: Machine>(parser: &Lookahead<M>, trial: &Trial<M::StateIndex>, kind: Kind, from: usize) -> usize {
    match parser.after(trial, kind) {
        Some(trial) => parser.progress(trial, from, HORIZON),
        None => 0,
    }
}

/// The terminal of which token `at` is a full-width form.
fn twin_of<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize) -> Option<Kind> {
    let lexicon = parser.syntax.lexicon;
    let token = parser.tokens.get(at)?;
    let character: char = source.slice(token.span).parse().ok()?;
    let twin = ascii_twin(character)?;
    lexicon.kinds().find(|&kind| lexicon.spelling(kind).parse() == Ok(twin))
}

/// The keyword of which token `at` may be a misspelling.
fn keyword_like<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize) -> Option<Kind> {
    let lexicon = parser.syntax.lexicon;
    let token = parser.tokens.get(at)?;
    if lexicon.spelling(token.kind) != "IDENT" {
        return None;
    }
    let keywords = lexicon.terminals.iter().filter(|terminal| terminal.is_keyword());
    let keyword = closest(source.slice(token.span), keywords.map(|terminal| terminal.spelling()))?;
    lexicon.kinds().find(|&kind| lexicon.spelling(kind) == keyword)
}

fn follows_line_end<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize) -> bool {
    if at == 0 {
        return false;
    }
    let Some(token) = parser.tokens.get(at) else { return true };
    source.line_of(token.span.start) > source.line_of(parser.tokens[at - 1].span.start)
}

/// The insertion, deletion or replacement that gets furthest, and how far that is. Ties go in that order.
fn best_edit<M: Machine>(parser: &Lookahead<M>, at: usize) -> (Repair, usize) {
    let (kind, certain, inserting) = best_token(parser, at);
    let insertion = Repair::Insert { kind, certain };
    if parser.kind_at(at) == Kind::END {
        return (insertion, inserting);
    }
    let deleting = parser.progress(parser.here(), at + 1, HORIZON);
    let (kind, certain, replacing) = best_token(parser, at + 1);
    if inserting >= deleting && inserting >= replacing {
        (insertion, inserting)
    } else if deleting >= replacing {
        (Repair::Delete, deleting)
    } else {
        (Repair::Replace { kind, certain }, replacing)
    }
}

/// The first token after which the parser gets furthest from `from`, whether it is the only one, and how far that is.
fn best_token<M: Machine>(parser: &Lookahead<M>, from: usize) -> (Kind, bool, usize) {
    let kinds = parser.syntax.lexicon.kinds();
    let tried: Vec<_> = kinds.map(|kind| (kind, reach_after(parser, &parser.here(), kind, from))).collect();
    let furthest = tried.iter().map(|&(_, reach)| reach).max().unwrap_or(0);
    let mut best = tried.iter().filter(|&&(_, reach)| reach == furthest).map(|&(kind, _)| kind);
    let first = best.next().unwrap_or(Kind::END);
    let is_only = best.next().is_none();
    (first, is_only, furthest)
}

/// The run of closing tokens after which the parser gets furthest, and how far that is, up to `horizon`.
/// Whoever forgets one `;` forgets others, so `later_gaps` more places may be closed on the way.
fn best_closers<M: Machine>(
    parser: &Lookahead<M>,
    trial: &Trial<M::StateIndex>,
    at: usize,
    horizon: usize,
    later_gaps: usize,
) -> (Vec<Kind>, usize) {
    let lexicon = parser.syntax.lexicon;
    let mut best_run = Vec::new();
    let mut best_reach = 0;
    // The search is breadth-first, so that of equally good runs the shortest wins.
    let mut runs = VecDeque::from([(Vec::new(), trial.clone())]);
    while let Some((run, trial)) = runs.pop_front() {
        for kind in lexicon.kinds().filter(|&kind| matches!(lexicon.spelling(kind), ";" | ")" | "]")) {
            let Some(closed) = parser.after(&trial, kind) else { continue };
            let run = [&run[..], &[kind]].concat();
            let (mut reach, stuck) = parser.run(closed.clone(), at, horizon);
            if reach > 0
                && later_gaps > 0
                && let Some(stuck) = stuck
            {
                let (_, further) = best_closers(parser, &stuck, at + reach, horizon - reach, later_gaps - 1);
                reach += further;
            }
            if reach > best_reach {
                best_run = run.clone();
                best_reach = reach;
            }
            if run.len() < LONGEST_RUN && lexicon.spelling(kind) != ";" {
                runs.push_back((run, closed));
            }
        }
    }
    (best_run, best_reach)
}

/// Panic mode: skips to the first place after a `;` or at a keyword from which some enclosing rule goes on.
fn resume<M: Machine>(parser: &Lookahead<M>, at: usize) -> Repair {
    let lexicon = parser.syntax.lexicon;
    let is_boundary = |index: usize| {
        let kind = parser.kind_at(index);
        let follows_end = index > at && matches!(lexicon.spelling(parser.kind_at(index - 1)), ";" | "}");
        follows_end
            || matches!(lexicon.spelling(kind), "{" | "}")
            || lexicon.terminal(kind).is_some_and(|t| t.is_keyword())
    };
    for token in (at..parser.tokens.len()).filter(|&index| is_boundary(index)).take(MOST_TRIED) {
        for depth in (1..=parser.states.len()).rev().take(DEEPEST_POP) {
            if parser.progress(parser.at_depth(depth), token, CONVINCING + 1) > CONVINCING {
                return Repair::Resume { depth, token };
            }
        }
    }
    Repair::GiveUp
}
