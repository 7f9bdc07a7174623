//! Groups conflicts by their cause, and looks for an ambiguity behind each.
//!
//! One dangling `else` is a conflict in many LR(1) states, and `E -> E + E ·` is one on every operator.

use rustc_hash::FxHashMap;

use super::ambiguity::{Searcher, Verdict};
use super::automaton::{Core, Item};
use super::conflicts::Conflict;
use super::derivation::{Derivation, replay};
use super::grammar::{Grammar, Symbol};

/// How many configurations may be made for one pair of items: in the first round, and in the second, which gets
/// what the first has left of the total. The total takes a few seconds.
const WORK_IN_ROUNDS: [usize; 2] = [5_000, 400_000];
const MOST_WORK: usize = 4_000_000;
/// Of the items of one cell, only so many are tried against each other.
const MOST_ITEMS: usize = 20;

pub struct Counterexample<'g> {
    /// The item that each derivation passes through.
    pub items: [Item; 2],
    pub derivations: [Derivation<'g>; 2],
}

/// The conflicts with the same items on the same terminal, in whatever state.
struct Question<'a> {
    conflict: &'a Conflict,
    cores: Vec<usize>,
    /// The pairs of items whose search has not come to an end.
    open_pairs: Vec<[Item; 2]>,
    has_untried_pairs: bool,
}

pub struct Explanation<'g> {
    pub counterexample: Option<Counterexample<'g>>,
    /// Whether the search stopped at its limit. If it did not, and found nothing, no ambiguity is behind this.
    pub gave_up: bool,
}

pub struct Causes<'g> {
    pub explanations: Vec<Explanation<'g>>,
    /// For each conflict, the number of its explanation.
    pub explanation_of: Vec<usize>,
    /// The numbers of the conflicts that share a cause.
    pub groups: Vec<Vec<usize>>,
}

/// `cores` is empty if the automaton is too large to search in. There is no search in a grammar that is known to be
/// unambiguous.
pub fn find<'g>(grammar: &'g Grammar, cores: &[Core], conflicts: &[Conflict], is_unambiguous: bool) -> Causes<'g> {
    let mut questions: Vec<Question> = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut explanation_of = Vec::new();
    for conflict in conflicts {
        let number = *numbers.entry((&conflict.items, conflict.terminal)).or_insert(questions.len());
        if number == questions.len() {
            let open_pairs = if is_unambiguous { Vec::new() } else { pairs(grammar, conflict) };
            let has_untried_pairs = !is_unambiguous && conflict.items.len() > MOST_ITEMS;
            questions.push(Question { conflict, cores: Vec::new(), open_pairs, has_untried_pairs });
        }
        questions[number].cores.extend(conflict.core);
        explanation_of.push(number);
    }
    let explanations = answer(grammar, cores, questions);

    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_numbers = FxHashMap::default();
    for (number, conflict) in conflicts.iter().enumerate() {
        let Explanation { counterexample, gave_up } = &explanations[explanation_of[number]];
        let key = (cause_of(grammar, conflict), counterexample.is_some(), gave_up);
        let group = *group_numbers.entry(key).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(number);
    }
    Causes { explanations, explanation_of, groups }
}

/// The productions that could be reduced or predicted, and the nonterminals whose productions could go on.
fn cause_of(grammar: &Grammar, conflict: &Conflict) -> (Vec<Item>, Vec<Symbol>) {
    let (chosen, shifting): (Vec<Item>, Vec<Item>) =
        conflict.items.iter().partition(|item| conflict.is_top_down() || item.rest(grammar).is_empty());
    let mut going_on: Vec<Symbol> = shifting.iter().map(|item| grammar.productions[item.production].left).collect();
    going_on.sort_unstable();
    going_on.dedup();
    (chosen, going_on)
}

/// The pairs of items that ask for different actions. Two that shift ask for the same.
fn pairs(grammar: &Grammar, conflict: &Conflict) -> Vec<[Item; 2]> {
    let is_choice = |item: Item| conflict.is_top_down() || item.rest(grammar).is_empty();
    let mut items = conflict.items.clone();
    items.sort_by_key(|&item| !is_choice(item));
    items.truncate(MOST_ITEMS);
    let mut pairs = Vec::new();
    for (index, &first) in items.iter().enumerate().filter(|&(_, &item)| is_choice(item)) {
        pairs.extend(items[index + 1..].iter().map(|&second| [first, second]));
    }
    pairs
}

/// Most counterexamples are found at once, so each question gets a short search before any gets a long one.
fn answer<'g>(grammar: &'g Grammar, cores: &[Core], mut questions: Vec<Question>) -> Vec<Explanation<'g>> {
    let is_top_down = questions.iter().any(|question| question.conflict.is_top_down());
    let mut searcher = Searcher::new(grammar, cores, is_top_down);
    let mut found: Vec<Option<Counterexample>> = questions.iter().map(|_| None).collect();
    for most_work in WORK_IN_ROUNDS {
        for (question, found) in questions.iter_mut().zip(&mut found) {
            for items in std::mem::take(&mut question.open_pairs) {
                if found.is_some() {
                    break;
                }
                if searcher.work > MOST_WORK || cores.is_empty() {
                    question.open_pairs.push(items);
                    continue;
                }
                let states = if is_top_down { searcher.states_with(items[0]) } else { question.cores.clone() };
                match searcher.search(items, states, question.conflict.terminal, most_work) {
                    Verdict::Ambiguous(moves) => {
                        *found = Some(Counterexample { items, derivations: replay(grammar, items, &moves) });
                    }
                    Verdict::GaveUp => question.open_pairs.push(items),
                    Verdict::Unambiguous => {}
                }
            }
        }
    }
    let explain = |(question, counterexample): (Question, Option<_>)| {
        let is_open = !question.open_pairs.is_empty() || question.has_untried_pairs;
        Explanation { gave_up: counterexample.is_none() && is_open, counterexample }
    };
    questions.into_iter().zip(found).map(explain).collect()
}
