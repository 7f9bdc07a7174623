//! Works out which edition a file was written for.
//!
//! The words that the file uses rule most editions out. The rest are tried, newest first, until one has no
//! complaint, since some differences show only in the types.

use rustc_hash::FxHashSet;

use super::editions::{Edition, NEWEST_FIRST, OPTIONAL_KEYWORDS};
use super::grammar::{LEXICON, kind::*};
use super::scan;
use crate::hir::{ExprKind, Program, Service};
use crate::lang::frontend::{Analysis, FrontView, Frontend, Goal, Phase};
use crate::lang::guess::Sign;
use crate::source::{Diagnostics, Problem, Source};
use crate::syntax::Token;

/// The words that a file uses as a keyword or a library function of some edition, and does not declare.
fn special_words<'s>(source: &'s Source, tokens: &[Token]) -> Vec<&'s str> {
    let mut used = Vec::new();
    let mut declared = FxHashSet::default();
    // Each token is judged by its two neighbours.
    let mut window = [Token { kind: SEMICN, span: Default::default() }; 3];
    for &next in tokens {
        window = [window[1], window[2], next];
        let [before, token, _] = window;
        let is_candidate = match token.kind {
            MAINTK => false,
            CHARTK | FLOATTK | STATICTK | CASETK => matches!(next.kind, IDENFR | INTTK | CHARTK | INTCON | CHRCON),
            kind => next.kind == LPARENT && (kind == IDENFR || OPTIONAL_KEYWORDS.contains(&kind)),
        };
        if !is_candidate {
            continue;
        }
        let word = source.slice(token.span);
        if token.kind == IDENFR && !is_library_name(word) {
            continue;
        }
        if next.kind == LPARENT && matches!(before.kind, INTTK | VOIDTK | CHARTK | FLOATTK) {
            declared.insert(word);
        } else if !used.contains(&word) {
            used.push(word);
        }
    }
    used.retain(|word| !declared.contains(word));
    used
}

fn is_library_name(word: &str) -> bool {
    // The first letter rules out most names without a search.
    word.starts_with(['g', 'p', 's', '_'])
        && NEWEST_FIRST.iter().flat_map(|edition| edition.dialect.library).any(|(name, _)| *name == word)
}

fn knows(edition: &Edition, word: &str) -> bool {
    edition.keywords.iter().any(|&keyword| LEXICON.spelling(keyword) == word)
        || edition.dialect.library.iter().any(|(name, _)| *name == word)
}

/// SysY of whichever edition fits best.
pub fn analyse(source: &Source, goal: Goal) -> Analysis {
    let mut diagnostics = Diagnostics::default();
    let tokens = scan::tokens(source, false, &mut diagnostics);
    let words = special_words(source, &tokens);
    let unknown_words = |edition: &Edition| words.iter().filter(|word| !knows(edition, word)).count();
    let fewest = NEWEST_FIRST.iter().map(|edition| unknown_words(edition)).min();
    let candidates: Vec<_> =
        NEWEST_FIRST.into_iter().filter(|edition| Some(unknown_words(edition)) == fewest).collect();

    let mut trials = Trials { source, scanned: Some((tokens, diagnostics)) };
    let (edition, mut analysis) = match candidates[..] {
        [only] => (only, trials.analyse(only, goal)),
        _ => best_candidate(&candidates, &mut trials, goal),
    };

    if let Some(program) = &mut analysis.program
        && !edition.is_since(2026)
        && !words.contains(&"getchar")
    {
        keep_rest_of_line(program);
    }
    if analysis.diagnostics.has_errors() || matches!(goal, Goal::Show(view) if view != FrontView::Ast) {
        let message = format!("read as {}; `--lang` chooses another edition", edition.dialect.title);
        analysis.diagnostics.note(Problem::Edition, message);
    }
    analysis
}

/// Analyses one file in one edition after another. The first, which usually fits, need not scan it again.
struct Trials<'s> {
    source: &'s Source,
    scanned: Option<(Vec<Token>, Diagnostics)>,
}

impl Trials<'_> {
    fn analyse(&mut self, edition: &Edition, goal: Goal) -> Analysis {
        match self.scanned.take() {
            Some((mut tokens, mut diagnostics)) if !edition.has_own_strings(self.source) => {
                edition.adapt(&mut tokens, self.source, &mut diagnostics);
                edition.analyse_tokens(self.source, tokens, diagnostics, goal)
            }
            _ => edition.analyse(self.source, goal),
        }
    }
}

/// The first of the editions with the fewest complaints, and its analysis for `goal`.
fn best_candidate<'e>(candidates: &[&'e Edition], trials: &mut Trials, goal: Goal) -> (&'e Edition, Analysis) {
    let everything = Goal::Reach(Phase::Semantics);
    let mut best: Option<(_, &Edition, Analysis)> = None;
    for &edition in candidates {
        let analysis = trials.analyse(edition, everything);
        // The gravest come first, since tuples are compared from the left.
        let complaints = (
            analysis.diagnostics.count(Problem::Syntax),
            analysis.diagnostics.error_count(),
            analysis.diagnostics.count(Problem::NotInEdition),
        );
        if best.as_ref().is_none_or(|(least, ..)| complaints < *least) {
            best = Some((complaints, edition, analysis));
        }
        if complaints == (0, 0, 0) {
            break;
        }
    }
    let (_, edition, analysis) = best.expect("some edition has the fewest unknown words");
    if goal == everything { (edition, analysis) } else { (edition, trials.analyse(edition, goal)) }
}

/// A guessed edition must not lose input: several numbers on one line are common in the older ones.
fn keep_rest_of_line(program: &mut Program) {
    for expr in program.exprs.values_mut() {
        if matches!(expr.kind, ExprKind::Service(Service::SkipLine, _)) {
            expr.kind = ExprKind::Sequence(Box::default());
        }
    }
}

/// Says so where errors may come from a word of another edition.
pub fn remark_on_foreign_words(edition: &Edition, source: &Source, diagnostics: &mut Diagnostics) {
    let tokens = scan::tokens(source, false, &mut Diagnostics::default());
    for word in special_words(source, &tokens).into_iter().filter(|word| !knows(edition, word)) {
        if let Some(other) = NEWEST_FIRST.iter().find(|other| knows(other, word)) {
            let message = format!("`{word}` is in {}, but not in {}", other.dialect.title, edition.dialect.title);
            diagnostics.note(Problem::Edition, message);
        }
    }
}

pub const SIGNS: &[Sign] = &[
    (r" (get|put)_?(int|ch|float|array|farray|string) \(| (get_char|put_char|putf|starttime) \(", 3),
    (r#"# include ["<] ?(libsysy|sylib)\b"#, 3),
];
