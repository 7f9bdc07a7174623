//! Seeded random grammars, and a grammar's results as JSON.

use coursec::{Format, Grammar, Method, Show, Source};
use serde_json::Value;

/// Nonterminals are `N0`, `N1`, …, and terminals `t0`, `t1`, ….
pub type Rules = Vec<(String, Vec<String>)>;

pub fn random_rules(seed: u64) -> Rules {
    let mut random = fastrand::Rng::with_seed(seed);
    let (nonterminals, terminals) = (random.usize(1..7), random.usize(1..6));
    let mut rules = Vec::new();
    for left in 0..nonterminals {
        for alternative in 0..random.usize(1..4) {
            // The start symbol's first alternative has only terminals, so that it derives something.
            let length = random.usize(..5);
            let is_plain = (left, alternative) == (0, 0);
            let symbol = |_| {
                if is_plain || random.bool() {
                    format!("t{}", random.usize(..terminals))
                } else {
                    format!("N{}", random.usize(..nonterminals))
                }
            };
            rules.push((format!("N{left}"), (0..length).map(symbol).collect()));
        }
    }
    rules
}

pub fn read(name: &str, text: &str) -> Grammar {
    let read = Grammar::read(&Source::new(name, text.as_bytes()).unwrap());
    read.value.unwrap_or_else(|| panic!("{:?}\n{text}", read.diagnostics))
}

pub fn json(grammar: &Grammar, what: Show, method: Method) -> Value {
    serde_json::from_str(&grammar.show(what, method, Format::Json).value.unwrap()).unwrap()
}

/// States, shift/reduce conflicts and reduce/reduce conflicts.
pub fn counts(grammar: &Grammar, method: Method) -> [u64; 3] {
    let summary = json(grammar, Show::Summary, method);
    ["states", "shift_reduce", "reduce_reduce"].map(|name| summary[name].as_u64().unwrap())
}

pub fn plain_text(rules: &Rules) -> String {
    rules.iter().map(|(left, right)| format!("{left} -> {}\n", right.join(" "))).collect()
}

/// Without the added start rule.
pub fn rules_of(grammar: &Grammar) -> Rules {
    let rows = json(grammar, Show::Rules, Method::Lr1);
    let rule = |row: &Value| serde_json::from_value(serde_json::json!([row["left"], row["right"]])).unwrap();
    rows.as_array().unwrap()[1..].iter().map(rule).collect()
}

/// The grammars of `testdata/ambiguous/grammars.txt`, as Bison files, each with its title.
pub fn ambiguous_grammars() -> Vec<(String, String)> {
    let text = include_str!("../../testdata/ambiguous/grammars.txt").replace('\r', "");
    let grammar = |part: &str| {
        let (title, rules) = part.split_once('\n').unwrap();
        (title.to_owned(), format!("%%\n{rules}"))
    };
    text.split("// ").skip(1).map(grammar).collect()
}
