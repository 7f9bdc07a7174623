//! The transformations keep the language, remove what they are for, and print rules that are read again.

use std::collections::{BTreeMap, BTreeSet};

use coursec::{Format, Grammar, Language, Method, Problem, Removal, Source};
use proptest::prelude::*;

use crate::command_line::Folder;
use crate::common::grammars::{Rules, counts, plain_text, random_rules, read, rules_of};

const REMOVALS: [Removal; 5] =
    [Removal::LeftRecursion, Removal::CommonPrefixes, Removal::Empty, Removal::Unit, Removal::Useless];
const LONGEST_SENTENCE: usize = 5;

type Sentences = BTreeSet<Vec<String>>;

/// For each nonterminal, its short sentences: the least fixed point of the rules.
fn languages(rules: &Rules) -> BTreeMap<String, Sentences> {
    let mut languages: BTreeMap<_, _> = rules.iter().map(|(left, _)| (left.clone(), Sentences::new())).collect();
    loop {
        let before = languages.clone();
        for (left, right) in rules {
            let mut sentences = Sentences::from([Vec::new()]);
            for symbol in right {
                let own = languages.get(symbol).cloned().unwrap_or([vec![symbol.clone()]].into());
                let mut longer = Sentences::new();
                for start in &sentences {
                    let fitting = own.iter().filter(|end| start.len() + end.len() <= LONGEST_SENTENCE);
                    longer.extend(fitting.map(|end| [&start[..], end].concat()));
                }
                sentences = longer;
            }
            languages.get_mut(left).unwrap().extend(sentences);
        }
        if languages == before {
            return languages;
        }
    }
}

fn is_left_recursive(rules: &Rules) -> bool {
    let languages = languages(rules);
    let mut corners = BTreeSet::new();
    for (left, right) in rules {
        let nullable =
            right.iter().take_while(|symbol| languages.get(*symbol).is_some_and(|own| own.contains(&vec![])));
        corners.extend(right.iter().take(nullable.count() + 1).map(|symbol| (left, symbol)));
    }
    // Without a cycle, arrows to symbols that have none can be taken away until none is left.
    loop {
        let sources: BTreeSet<_> = corners.iter().map(|&(left, _)| left).collect();
        let count = corners.len();
        corners.retain(|(_, symbol)| sources.contains(symbol));
        if corners.len() == count {
            return count > 0;
        }
    }
}

fn is_removed(removal: Removal, text: &str) -> bool {
    let read = Grammar::read(&Source::new("result", text.as_bytes()).unwrap());
    let rules = rules_of(read.value.as_ref().unwrap());
    let start = &rules[0].0;
    let is_start_used = rules.iter().any(|(_, right)| right.contains(start));
    match removal {
        Removal::LeftRecursion => !is_left_recursive(&rules),
        Removal::CommonPrefixes => {
            rules.iter().map(|(left, right)| (left, right.first())).collect::<BTreeSet<_>>().len() == rules.len()
        }
        Removal::Empty => rules.iter().all(|(left, right)| !right.is_empty() || (left == start && !is_start_used)),
        Removal::Unit => rules.iter().all(|(_, right)| right.len() != 1 || right[0].starts_with('t')),
        _ => {
            !read.diagnostics.iter().any(|each| matches!(each.problem(), Problem::Unproductive | Problem::Unreachable))
        }
    }
}

fn transformed(grammar: &Grammar, removal: Removal, shows_steps: bool) -> String {
    grammar.transform(&[removal], shows_steps, Format::Text).value.unwrap()
}

proptest! {
    #![proptest_config(crate::common::fixed_cases(300))]

    #[test]
    fn each_keeps_the_language(seed: u64) {
        let rules = random_rules(seed);
        let grammar = read("random", &plain_text(&rules));
        let language = languages(&rules).remove("N0");
        for removal in REMOVALS {
            let text = transformed(&grammar, removal, seed.is_multiple_of(2));
            let result = rules_of(&read("result", &text));
            // Removing left recursion can make thousands of rules, which the check is too slow for.
            if result.len() < 200 {
                prop_assert_eq!(&languages(&result).remove(&result[0].0), &language, "{:?}\n{}", removal, text);
                prop_assert!(is_removed(removal, &text), "{:?}\n{}", removal, text);
            }
        }
    }
}

#[test]
fn the_results_are_the_textbooks() {
    for (text, removal, expected) in [
        (
            "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id",
            Removal::LeftRecursion,
            "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n",
        ),
        (
            "S -> A a | b\nA -> A c | S d | ε",
            Removal::LeftRecursion,
            "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n",
        ),
        (
            "S -> i E t S | i E t S e S | a\nE -> b",
            Removal::CommonPrefixes,
            "S -> i E t S S' | a\nS' -> e S | ε\nE -> b\n",
        ),
        ("S -> a S b | ε", Removal::Empty, "S' -> S | ε\nS -> a S b | a b\n"),
        ("S -> A | s\nA -> S | a", Removal::Unit, "S -> s | a\nA -> a | s\n"),
        ("S -> A B | a\nA -> b\nB -> B c", Removal::Useless, "S -> a\n"),
    ] {
        assert_eq!(transformed(&read("g", text), removal, false), expected);
    }
}

#[test]
fn terminals_that_look_like_notation_are_read_back() {
    for text in [
        "%%\ns : s '|' | '$' | '#' | '{' s '}' | '\"' | '\\'' | ' ' | \"->\" | \"eps\" | \"s\" | { } 'x' ;",
        "<a> ::= '[' <b> ']'\n<b> ::= '@' | 'null' ';'",
        "S -> 'aS' | 'b'",
        "S -> a ';'\nS -> b ';' | A '.'\nA -> '...' | '//' '/*' '*/'",
    ] {
        let grammar = read("g", text);
        let result = read("result", &transformed(&grammar, Removal::Useless, true));
        let shape = |grammar| {
            let mut lengths: Vec<_> = rules_of(grammar).iter().map(|(_, right)| right.len()).collect();
            lengths.sort();
            (lengths, counts(grammar, Method::Lr1))
        };
        assert_eq!(shape(&result), shape(&grammar), "{text}");
    }
    for language in Language::all().filter(|language| !language.name()[1..].contains(['2', '-'])) {
        let grammar = Grammar::of(language);
        let result = read("result", &transformed(&grammar, Removal::Useless, false));
        assert_eq!(counts(&result, Method::Lalr), counts(&grammar, Method::Lalr), "{}", language.name());
    }
}

#[test]
fn a_result_that_explodes_is_refused() {
    let optional: String = (0..40).map(|own| format!("A{own} -> a{own} | ε\n")).collect();
    let all: String = (0..40).map(|own| format!(" A{own}")).collect();
    let refused = read("g", &format!("S ->{all}\n{optional}")).transform(&[Removal::Empty], false, Format::Text);
    assert!(refused.value.is_none() && refused.diagnostics[0].message().contains("limit of 200,000 symbols"));
}

#[test]
fn the_command_takes_several_in_turn_and_shows_the_steps() {
    let folder = Folder::with(&[("g.txt", "S -> S a | b c | b d | A\nA -> A x")]);
    let (status, printed, _) =
        folder.run("grammar transform g.txt --remove left-recursion,common-prefixes --steps", "");
    assert_eq!(status, 0);
    insta::assert_snapshot!(printed);
    assert_eq!(folder.run("grammar transform g.txt", "").0, 2);
    assert_eq!(folder.run("grammar rules g.txt --remove unit", "").0, 2);
}
