//! Counterexamples. Each is checked against the definition: two different trees of the grammar, with the same leaves.

use coursec::{Format, Grammar, Method, Show};
use serde_json::{Value, json};

use crate::common::grammars::{Rules, ambiguous_grammars, json, plain_text, random_rules, read, rules_of};
use crate::common::seeds;

/// Checks each node against the rules, and gives the tree without its dot, and its leaves with it.
fn checked(tree: &Value, rules: &Rules, leaves: &mut Vec<String>) -> Value {
    let Some([left, children @ ..]) = tree.as_array().map(Vec::as_slice) else {
        leaves.push(tree.as_str().unwrap().to_owned());
        return tree.clone();
    };
    let mut children: Vec<Value> = children.iter().map(|child| checked(child, rules, leaves)).collect();
    children.retain(|child| child != "·");
    let name = |node: &Value| node.get(0).unwrap_or(node).as_str().unwrap().to_owned();
    let rule = (name(left), children.iter().map(name).collect());
    assert!(rules.contains(&rule) || rule == (format!("{}'", rules[0].0), vec![rules[0].0.clone()]), "{rule:?}");
    children.insert(0, left.clone());
    children.into()
}

/// The number of causes, and of those with a counterexample.
fn check_counterexamples(grammar: &Grammar, method: Method) -> (usize, usize) {
    let report = json(grammar, Show::Conflicts, method);
    let causes = report["causes"].as_array().unwrap();
    let mut found = 0;
    for cause in causes.iter().filter(|cause| !cause["counterexample"].is_null()) {
        let example = &cause["counterexample"];
        let [first, second] = [0, 1].map(|side| {
            let mut leaves = Vec::new();
            let tree = checked(&example["derivations"][side]["tree"], &rules_of(grammar), &mut leaves);
            assert_eq!(leaves.join(" "), example["form"]);
            tree
        });
        assert!(first != second && first[0] == second[0], "{example}");
        let token = &report["conflicts"][cause["conflicts"][0].as_u64().unwrap() as usize]["token"];
        let after_dot = example["form"].as_str().unwrap().split_once('·').unwrap().1.split_whitespace().next();
        assert_eq!(after_dot.unwrap_or("#"), token, "{example}");
        found += 1;
    }
    (causes.len(), found)
}

#[test]
fn each_ambiguous_grammar_gets_a_true_counterexample() {
    for (title, text) in ambiguous_grammars() {
        for method in [Method::Lalr, Method::Lr1] {
            assert!(check_counterexamples(&read("g.y", &text), method).1 > 0, "{title}");
        }
    }
}

#[test]
fn the_counterexamples_of_random_grammars_are_true() {
    let mut found = 0;
    for seed in seeds(40) {
        let mut rules = random_rules(seed);
        // Two equal rules make two trees that look alike.
        rules.sort();
        rules.dedup();
        let method = [Method::Lalr, Method::Ll1, Method::Slr][seed as usize % 3];
        found += check_counterexamples(&read("random", &plain_text(&rules)), method).1;
    }
    assert!(found > 10);
}

#[test]
fn an_unambiguous_grammar_is_not_called_ambiguous() {
    for (text, method, verdict) in [
        ("S -> A a | b\nA -> A c | S d | ε", Method::Ll1, "--remove left-recursion"),
        ("S -> a b | a c", Method::Ll1, "--remove common-prefixes"),
        ("S -> A x y | B x z\nA -> a\nB -> a", Method::Lr1, "no input has two derivations"),
        ("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c", Method::Lalr, "the method lr1 has no conflicts"),
        // Palindromes: no lookahead is enough, and there is no end of trees to try.
        ("S -> a S a | b S b | ε", Method::Lalr, "stopped at its limit"),
    ] {
        let report = read("g", text).show(Show::Conflicts, method, Format::Text).value.unwrap();
        assert!(report.contains(verdict) && !report.contains("ambiguous"), "{report}");
    }
}

#[test]
fn conflicts_with_one_cause_are_told_once() {
    let grammar = read("g", "E -> E + E | E * E | ( E ) | id");
    let report = json(&grammar, Show::Conflicts, Method::Lr1);
    assert_eq!(report["conflicts"].as_array().unwrap().len(), 8);
    assert_eq!(report["causes"].as_array().unwrap().len(), 2);
    let left_first = json!(["E", ["E", "E", "+", "E", "·"], "+", "E"]);
    assert_eq!(report["causes"][0]["counterexample"]["derivations"][0]["tree"], left_first);
    insta::assert_snapshot!(grammar.show(Show::Conflicts, Method::Lr1, Format::Text).value.unwrap());
}
