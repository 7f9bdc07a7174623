//! Bison builds the same automata.

use std::collections::{BTreeMap, BTreeSet};

use coursec::{Grammar, Language, Method, Show};
use rayon::prelude::*;
use regex::Regex;

use crate::common::grammars::{Rules, ambiguous_grammars, counts, json, random_rules, read};
use crate::common::{files_in, seeds};
use crate::tools::Scratch;

/// States and conflicts, read off Bison's report. Its own totals count a cell with three reductions twice.
fn bison_counts(text: &str, kind: &str) -> [u64; 3] {
    let scratch = Scratch::with(&[("grammar.y", text)]);
    let options = [&format!("-Dlr.type={kind}"), "-Dlr.default-reduction=accepting", "-Wnone", "--report=state"];
    scratch.require(&[&["bison", "grammar.y"], &options[..]].concat());
    let report = std::fs::read_to_string(scratch.path().join("grammar.output")).unwrap();
    let (heading, action) =
        (Regex::new(r"(?m)^State \d+$").unwrap(), Regex::new(r"(?m)^ +(\S+) +\[?(shift|reduce)").unwrap());
    let mut counts = [0; 3];
    for state in heading.split(&report).skip(1) {
        let mut cells = BTreeMap::<&str, [u32; 2]>::new();
        action.captures_iter(state).for_each(|found| {
            cells.entry(found.get(1).unwrap().as_str()).or_default()[usize::from(&found[2] == "reduce")] += 1
        });
        counts[0] += 1;
        counts[1] += cells.values().filter(|[shifts, reductions]| *shifts > 0 && *reductions > 0).count() as u64;
        counts[2] += cells.values().filter(|[_, reductions]| *reductions > 1).count() as u64;
    }
    // Bison has one more state, after the end marker.
    [counts[0] - 1, counts[1], counts[2]]
}

fn assert_agrees_by(method: Method, grammar: &Grammar, for_bison: &str) {
    let kind = if method == Method::Lalr { "lalr" } else { "canonical-lr" };
    assert_eq!(counts(grammar, method), bison_counts(for_bison, kind), "{kind}\n{for_bison}");
}

fn assert_agrees(grammar: &Grammar, for_bison: &str) {
    [Method::Lalr, Method::Lr1].into_iter().for_each(|method| assert_agrees_by(method, grammar, for_bison));
}

/// The rules that take part in some derivation.
fn useful(rules: &Rules) -> Rules {
    let grow = |mut set: BTreeSet<String>, more: &dyn Fn(&BTreeSet<String>) -> Vec<String>| {
        (0..rules.len()).for_each(|_| set.extend(more(&set)));
        set
    };
    let derives = |right: &[String], set: &BTreeSet<String>| {
        right.iter().all(|symbol| symbol.starts_with('t') || set.contains(symbol))
    };
    let productive = grow(BTreeSet::new(), &|set| {
        rules.iter().filter(|(_, right)| derives(right, set)).map(|(left, _)| left.clone()).collect()
    });
    let kept = |set: &BTreeSet<String>| -> Rules {
        rules.iter().filter(|(left, right)| set.contains(left) && derives(right, &productive)).cloned().collect()
    };
    kept(&grow(["N0".to_owned()].into(), &|set| kept(set).into_iter().flat_map(|(_, right)| right).collect()))
}

fn as_bison(rules: &Rules, declarations: &str) -> String {
    let is_terminal = |symbol: &&String| rules.iter().all(|(left, _)| left != *symbol);
    let terminals: String =
        rules.iter().flat_map(|(_, right)| right).filter(is_terminal).map(|name| format!("%token {name}\n")).collect();
    let rules: String = rules.iter().map(|(left, right)| format!("{left}: {} ;\n", right.join(" "))).collect();
    format!("{terminals}{declarations}%%\n{rules}")
}

/// Under names that Bison takes.
fn rules_of(grammar: &Grammar) -> Rules {
    let mut names = BTreeMap::new();
    let mut name = |symbol: &serde_json::Value| {
        let count = names.len();
        format!("s{}", names.entry(symbol.to_string()).or_insert(count))
    };
    let rules = json(grammar, Show::Rules, Method::Lr1);
    rules.as_array().unwrap()[1..]
        .iter()
        .map(|rule| (name(&rule["left"]), rule["right"].as_array().unwrap().iter().map(&mut name).collect()))
        .collect()
}

#[test]
fn textbook_grammars() {
    for path in files_in("grammars") {
        let text = std::fs::read_to_string(&path).unwrap();
        let grammar = read("grammar", &text);
        assert_agrees(
            &grammar,
            &if path.extension().unwrap() == "y" { text } else { as_bison(&rules_of(&grammar), "") },
        );
    }
}

#[test]
fn built_in_grammars() {
    for language in Language::all().filter(|language| !language.name()[1..].contains(['2', '-'])) {
        let grammar = Grammar::of(language);
        assert_agrees(&grammar, &as_bison(&rules_of(&grammar), ""));
    }
}

#[test]
fn random_grammars_with_and_without_precedence() {
    seeds(400).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let declare =
            |terminal| format!("%{} t{terminal}\n", ["left", "right", "nonassoc", "precedence"][random.usize(..4)]);
        let (rules, declarations) = (random_rules(seed), (0..seed % 2 * 3).map(declare).collect::<String>());
        let grammar = read("random.y", &as_bison(&rules, &declarations));
        assert_agrees_by(Method::Lalr, &grammar, &as_bison(&rules, &declarations));
        // Bison 3.8's canonical automaton is wrong beside useless rules: deleting an unreachable one changes it.
        assert_agrees_by(Method::Lr1, &grammar, &as_bison(&useful(&rules), &declarations));
    });
}

/// Bison's report names each conflict by its tokens and two items, and has `Example` where it is an ambiguity.
#[test]
fn a_counterexample_wherever_bison_has_one() {
    let unifying = Regex::new(r"conflict on tokens? (.*):\n +\d+ (.*)\n +\d+ (.*)\n +Example").unwrap();
    let words = |text: &str| text.split_whitespace().map(|word| word.replace('\'', "")).collect::<Vec<_>>();
    let grammars = ambiguous_grammars();
    assert!(grammars.len() >= 20);
    let counts = grammars.par_iter().map(|(title, text)| {
        let scratch = Scratch::with(&[("grammar.y", text)]);
        scratch.require(&["env", "TIME_LIMIT=1", "bison", "-Wnone", "--report=state,counterexamples", "grammar.y"]);
        let report = std::fs::read_to_string(scratch.path().join("grammar.output")).unwrap();

        let own = json(&read("grammar.y", text), Show::Conflicts, Method::Lalr);
        let ambiguous = own["causes"].as_array().unwrap().iter().filter(|cause| !cause["counterexample"].is_null());
        let numbers = ambiguous.flat_map(|cause| cause["conflicts"].as_array().unwrap());
        let conflicts: Vec<_> = numbers.map(|number| &own["conflicts"][number.as_u64().unwrap() as usize]).collect();
        for found in unifying.captures_iter(&report) {
            // The second item may start with `|`, and the first may be Bison's own start rule.
            let item = if found[2].starts_with("$accept") { &found[3] } else { &found[2] };
            let item = words(&item.replacen(':', " ->", 1).replace('•', "·").replace(['\'', 'ε'], ""));
            let tokens: Vec<String> =
                found[1].split(", ").map(|token| token.replace('\'', "").replace("$end", "#")).collect();
            let is_same = |conflict: &&serde_json::Value| {
                tokens.iter().any(|token| words(conflict["token"].as_str().unwrap()) == [token.clone()])
                    && conflict["items"].as_array().unwrap().iter().any(|own| words(own.as_str().unwrap()) == item)
            };
            assert!(conflicts.iter().any(is_same), "{title}: {}", &found[0]);
        }
        usize::from(unifying.is_match(&report))
    });
    assert!(counts.sum::<usize>() >= 20);
}
