//! Finds the smallest change that lets the parser go on after a syntax error.
//!
//! Every insertion, replacement and deletion of one token is tried, and the one after which most tokens parse
//! wins. If none works, tokens are skipped up to the next statement.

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

/// `previous_on_top` says that the token before `at` is still the top of the stack.
pub fn find<M: Machine>(parser: &Lookahead<M>, source: &Source, at: usize, previous_on_top: bool) -> Repair {
    let lexicon = parser.syntax.lexicon;
    let reach =
        |trial: Option<Trial<M::StateIndex>>, from| trial.map_or(0, |trial| parser.progress(trial, from, HORIZON));
    let keyword_like = |index: usize| {
        let word = source.slice(parser.tokens.get(index).filter(|token| lexicon.spelling(token.kind) == "IDENT")?.span);
        let keywords = lexicon.terminals.iter().filter(|terminal| terminal.is_keyword());
        let keyword = closest(word, keywords.map(|terminal| terminal.spelling()))?;
        lexicon.kinds().find(|&kind| lexicon.spelling(kind) == keyword)
    };

    if let Some(twin) = parser.tokens.get(at).and_then(|token| ascii_twin(source.slice(token.span).parse().ok()?))
        && let Some(kind) = lexicon.kinds().find(|&kind| lexicon.spelling(kind).parse() == Ok(twin))
        && reach(parser.after(&parser.here(), kind), at + 1) > 0
    {
        return Repair::Twin(kind);
    }
    let (closers, closers_reach) = best_closers(parser, &parser.here(), at, HORIZON, CONVINCING);
    let closers_reach = if parser.kind_at(at) == Kind::ILLEGAL { 0 } else { closers_reach };
    if let Some(kind) = keyword_like(at)
        && reach(parser.after(&parser.here(), kind), at + 1) >= CONVINCING.max(closers_reach)
    {
        return Repair::Replace { kind, certain: true };
    }
    if previous_on_top
        && let Some(kind) = at.checked_sub(1).and_then(keyword_like)
        && reach(parser.after(&parser.at_depth(parser.states.len() - 1), kind), at) >= CONVINCING.max(closers_reach)
    {
        return Repair::RespellPrevious(kind);
    }

    let best_token = |from: usize| {
        let tried: Vec<_> =
            lexicon.kinds().map(|kind| (kind, reach(parser.after(&parser.here(), kind), from))).collect();
        let furthest = tried.iter().map(|&(_, reach)| reach).max().unwrap_or(0);
        let mut best = tried.iter().filter(|&&(_, reach)| reach == furthest).map(|&(kind, _)| kind);
        (best.next().unwrap_or(Kind::END), best.next().is_none(), furthest)
    };
    let (kind, certain, inserting) = best_token(at);
    let mut edits = vec![(inserting, Repair::Insert { kind, certain })];
    if parser.kind_at(at) != Kind::END {
        let (kind, certain, replacing) = best_token(at + 1);
        edits.push((reach(Some(parser.here()), at + 1), Repair::Delete));
        edits.push((replacing, Repair::Replace { kind, certain }));
    }
    let (furthest, edit) = edits.into_iter().rev().max_by_key(|(reach, _)| *reach).unwrap_or((0, Repair::GiveUp));

    let ends_line = at > 0
        && parser
            .tokens
            .get(at)
            .is_none_or(|next| source.line_of(next.span.start) > source.line_of(parser.tokens[at - 1].span.start));
    let needed = if ends_line { furthest.min(CONVINCING) } else { furthest };
    if closers_reach >= needed.max(1) && (ends_line || closers_reach > 1) {
        Repair::Close(closers)
    } else if furthest >= CONVINCING {
        edit
    } else {
        resume(parser, at)
    }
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
    const LONGEST_RUN: usize = 4;
    let lexicon = parser.syntax.lexicon;
    let (mut best, mut runs) = ((Vec::new(), 0), VecDeque::from([(Vec::new(), trial.clone())]));
    while let Some((run, trial)) = runs.pop_front() {
        for kind in lexicon.kinds().filter(|&kind| matches!(lexicon.spelling(kind), ";" | ")" | "]")) {
            let Some(closed) = parser.after(&trial, kind) else { continue };
            let run = [&run[..], &[kind]].concat();
            let (mut reach, stuck) = parser.run(closed.clone(), at, horizon);
            if let Some(stuck) = stuck.filter(|_| reach > 0 && later_gaps > 0) {
                reach += best_closers(parser, &stuck, at + reach, horizon - reach, later_gaps - 1).1;
            }
            if reach > best.1 {
                best = (run.clone(), reach);
            }
            if run.len() < LONGEST_RUN && lexicon.spelling(kind) != ";" {
                runs.push_back((run, closed));
            }
        }
    }
    best
}

/// Skips to the next statement: the first place after a `;` or at a keyword from which some enclosing rule goes on.
fn resume<M: Machine>(parser: &Lookahead<M>, at: usize) -> Repair {
    const DEEPEST_POP: usize = 64;
    const MOST_TRIED: usize = 200;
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
