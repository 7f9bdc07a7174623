//! Regular expressions and scanners. The figures for `(a|b)*abb` are those in the dragon book.

use std::collections::BTreeSet;

use coursec::{Automaton, Construction, Format, Language, Options, Problem, Source, Stage};
use proptest::prelude::*;
use regex::Regex;
use serde_json::{Value, json};

use crate::command_line::Folder;

const CONSTRUCTIONS: [Construction; 3] = [Construction::Nfa, Construction::Dfa, Construction::Minimal];

fn source(name: &str, text: &str) -> Source {
    Source::new(name, text.as_bytes()).unwrap()
}

fn of(expression: &str) -> Automaton {
    Automaton::of_expression(&source("regex", expression)).value.unwrap()
}

fn json(automaton: &Automaton, construction: Construction) -> Value {
    serde_json::from_str(&automaton.show(construction, Format::Json).value.unwrap()).unwrap()
}

fn accepts(automaton: &Automaton, input: &str) -> bool {
    automaton.steps(&source("input", input), Format::Text).diagnostics.is_empty()
}

/// An automaton over `a`, `b` and `c`, as its JSON describes it.
struct Machine {
    /// For each state, each move: the letters that it reads, or none for ε, and the next state.
    moves: Vec<Vec<(Option<String>, usize)>>,
    is_accepting: Vec<bool>,
}

impl Machine {
    fn new(json: &Value) -> Machine {
        let states = json["states"].as_array().unwrap();
        assert_eq!(states[0]["state"], json["start"]);
        let step = |each: &Value| {
            let label = each["on"].as_str().unwrap();
            let letters =
                || ["a", "b", "c"].into_iter().filter(|own| Regex::new(label).unwrap().is_match(own)).collect();
            let letters = match label {
                "ε" => None,
                "any" => Some("abc".to_owned()),
                _ if label.len() == 1 => Some(label.to_owned()),
                _ => Some(letters()),
            };
            (letters, states.iter().position(|state| state["state"] == each["to"]).unwrap())
        };
        Machine {
            moves: states.iter().map(|state| state["moves"].as_array().unwrap().iter().map(step).collect()).collect(),
            is_accepting: states.iter().map(|state| state["accepting"] == true).collect(),
        }
    }

    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut states = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if states.insert(state) {
                pending.extend(self.moves[state].iter().filter(|(on, _)| on.is_none()).map(|&(_, to)| to));
            }
        }
        states
    }

    fn accepts(&self, input: &str) -> bool {
        let mut states = self.closure(vec![0]);
        for letter in input.chars() {
            let moves = states.iter().flat_map(|&state| &self.moves[state]);
            let taken = moves.filter(|(on, _)| on.as_ref().is_some_and(|letters| letters.contains(letter)));
            states = self.closure(taken.map(|&(_, to)| to).collect());
        }
        states.iter().any(|&state| self.is_accepting[state])
    }

    /// By filling the table of pairs that some input tells apart. `None` is the dead state, which is left out.
    fn is_minimal(&self) -> bool {
        let states: Vec<Option<usize>> = (0..self.moves.len()).map(Some).chain([None]).collect();
        let accepts = |state: Option<usize>| state.is_some_and(|state| self.is_accepting[state]);
        let next = |state: Option<usize>, letter| {
            self.moves[state?].iter().find(|(on, _)| on.as_ref().unwrap().contains(letter)).map(|&(_, to)| to)
        };
        let pairs = states.iter().flat_map(|&one| states.iter().map(move |&other| (one, other)));
        let mut alike: BTreeSet<_> = pairs.filter(|&(one, other)| accepts(one) == accepts(other)).collect();
        loop {
            let before = alike.clone();
            alike.retain(|&(one, other)| {
                "abc".chars().all(|letter| before.contains(&(next(one, letter), next(other, letter))))
            });
            if alike == before {
                return alike.len() == states.len();
            }
        }
    }
}

fn expressions() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["a", "b", "c", "[ab]", "[b-c]", "ε", "()"]).prop_map(str::to_owned);
    leaf.prop_recursive(4, 16, 2, |inner| {
        let postfix = prop::sample::select(vec!["*", "+", "?", "{2}", "{0,2}", "{1,}"]);
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(first, second)| format!("{first}{second}")),
            (inner.clone(), inner.clone()).prop_map(|(first, second)| format!("{first}|{second}")),
            (inner, postfix).prop_map(|(body, postfix)| format!("({body}){postfix}")),
        ]
    })
}

fn short_inputs() -> Vec<String> {
    let mut inputs = vec![String::new()];
    let mut done = 0;
    while inputs[done].len() < 5 {
        inputs.extend(['a', 'b', 'c'].map(|letter| format!("{}{letter}", inputs[done])));
        done += 1;
    }
    inputs
}

proptest! {
    #![proptest_config(crate::common::fixed_cases(300))]

    #[test]
    fn the_automata_accept_what_regex_does(expression in expressions()) {
        let peer = Regex::new(&format!("^(?:{})$", expression.replace('ε', "()"))).unwrap();
        let automaton = of(&expression);
        let machines = CONSTRUCTIONS.map(|construction| Machine::new(&json(&automaton, construction)));
        for (number, input) in short_inputs().iter().enumerate() {
            let expected = peer.is_match(input);
            prop_assert_eq!(machines.each_ref().map(|machine| machine.accepts(input)), [expected; 3], "{}", input);
            if number % 20 == 0 {
                prop_assert_eq!(accepts(&automaton, input), expected, "{}", input);
            }
        }
        prop_assert!(machines[2].is_minimal());
        // Each state has its place in the picture, and none has another's.
        let picture = automaton.show(Construction::Nfa, Format::Svg).value.unwrap();
        let circles: BTreeSet<&str> = picture.lines().filter_map(|line| line.strip_suffix(r#" width="32" height="32" rx="16"/>"#)).collect();
        prop_assert_eq!(circles.len(), machines[0].moves.len());
        prop_assert!(!picture.contains("NaN"));
    }
}

#[test]
fn the_textbooks_example() {
    let automaton = of("(a|b)*abb");
    let [nfa, dfa, minimal] = CONSTRUCTIONS.map(|construction| json(&automaton, construction));
    assert_eq!([&nfa, &dfa, &minimal].map(|each| each["states"].as_array().unwrap().len()), [11, 5, 4]);
    assert_eq!(dfa["states"][1]["nfa_states"], json!([1, 2, 3, 4, 6, 7, 8]));
    let rounds =
        json!([[["A", "B", "C", "D"], ["E"]], [["A", "B", "C"], ["D"], ["E"]], [["A", "C"], ["B"], ["D"], ["E"]]]);
    assert_eq!(minimal["rounds"], rounds);
    let tables = CONSTRUCTIONS.map(|construction| automaton.show(construction, Format::Text).value.unwrap());
    let steps = automaton.steps(&source("input", "aabb"), Format::Text).value.unwrap();
    insta::assert_snapshot!(tables.join("\n") + "\n" + &steps);
}

#[test]
fn expressions_as_people_type_them() {
    for (expression, accepted, rejected) in [
        ("(a | b) * c", "abc", "a c"),
        (r"a\ b[ ]", "a b ", "ab"),
        ("^[^a].$", "中é", "a中"),
        (r"(?i)k\d+", "K12", "k"),
        ("[ε]|ϵ", "ε", "ϵ"),
    ] {
        assert!(accepts(&of(expression), accepted) && !accepts(&of(expression), rejected), "{expression}");
    }
    let said = |expression| Automaton::of_expression(&source("regex", expression)).diagnostics[0].message().to_owned();
    assert_eq!(said("(0+1)*"), "`+` means once or more; for a union, write `|`");
    assert_eq!(said("a(b"), "unclosed group");
    assert!(said(r"a\b").contains("cannot look around"));
    assert!(said("a｜b").contains("is not the ASCII `|`"));
}

#[test]
fn what_explodes_stops_at_a_limit() {
    let refusal = |expression, construction| {
        let shown = of(expression).show(construction, Format::Text);
        assert!(shown.value.is_none());
        shown.diagnostics[0].message().to_owned()
    };
    assert!(refusal("(a|b)*a(a|b){40}", Construction::Dfa).contains("limit of 20,000 states"));
    assert!(refusal("((a{1000}){1000}){1000}", Construction::Nfa).contains("limit of 100,000 states"));
    assert!(refusal("(a{1000}){15}", Construction::Minimal).contains("limit of 5 million"));

    let doubling: String = (0..60).map(|own| format!("D{} {{D{own}}}{{D{own}}}\n", own + 1)).collect();
    for (rules, limit) in
        [(format!("D0 a\n{doubling}%%\n{{D60}} ;"), "million parts"), ("D {D}\n%%\n{D} ;".to_owned(), "250")]
    {
        assert!(Automaton::of_rules(&source("x.l", &rules)).diagnostics[0].message().contains(limit));
    }
    // This matches without reading, as often as it is asked.
    let endless = Automaton::of_rules(&source("x.l", "%%\na*/b ;")).value.unwrap();
    assert!(endless.steps(&source("input", "b"), Format::Text).value.is_none());
}

#[test]
fn a_scanners_steps_say_why_and_a_hidden_rule_is_reported() {
    let rules = source("x.tokens", "if if\nname [a-z]+\nelse else\nnumber [0-9]+(\\.[0-9]+)?\ndot \\.\nnothing ()\n");
    let read = Automaton::of_rules(&rules);
    let warned: Vec<_> =
        read.diagnostics.iter().map(|each| (each.problem(), each.position(&rules).unwrap().line)).collect();
    assert_eq!(warned, [(Problem::UnmatchableRule, 3), (Problem::UnmatchableRule, 6)]);
    let steps = read.value.unwrap().steps(&source("input", "if iffy 1.\n?"), Format::Text);
    assert_eq!(steps.diagnostics[0].message(), "no rule matches here");
    insta::assert_snapshot!(steps.value.unwrap());
}

#[test]
fn what_an_action_may_do_besides_is_said() {
    let rules = "%%\n\"/*\" skip();\na { if (x) return A; return B; }\nb REJECT;\nc return kind();\nd return D;\n%%\n\
        void skip() { input(); }\nint kind() { if (y) return TYPE; return (NAME); }";
    let automaton = Automaton::of_rules(&source("x.l", rules)).value.unwrap();
    let steps = automaton.steps(&source("input", "/*aabcd"), Format::Json);
    let tokens: Vec<Value> = serde_json::from_str::<Vec<Value>>(&steps.value.unwrap()).unwrap();
    let tokens: Vec<&str> = tokens.iter().filter_map(|step| step["token"].as_str()).collect();
    assert_eq!(tokens, ["B", "B", "NAME", "D"]);
    assert_eq!(steps.diagnostics.iter().map(|each| each.problem()).collect::<Vec<_>>(), [Problem::SkippedAction; 4]);
}

#[test]
fn a_languages_automaton_finds_the_lexemes_that_its_scanner_does() {
    for (language, program) in [
        ("pl0", include_str!("../../testdata/pl0/primes.pl0")),
        ("sysy2022", include_str!("../../testdata/sysy2022/control.sy")),
        ("a", include_str!("../../testdata/a/sorting.a")),
        ("mjava", include_str!("../../testdata/mjava/scopes.mjava")),
    ] {
        let language: Language = language.parse().unwrap();
        let mut options = Options::default();
        options.language = Some(language);
        let program = source("program", program);
        let rows = |text: Option<String>| serde_json::from_str::<Vec<Value>>(&text.unwrap()).unwrap();
        let real = rows(coursec::dump(&program, Stage::Tokens, Format::Json, &options).value);
        let mut own = rows(Automaton::of(language).steps(&program, Format::Json).value);
        own.retain(|step| !step["token"].is_null());
        let texts = |rows: &[Value]| rows.iter().map(|row| row["text"].clone()).collect::<Vec<_>>();
        assert_eq!(texts(&own), texts(&real), "{}", language.name());
    }
    for language in Language::all() {
        assert!(Automaton::of(language).show(Construction::Minimal, Format::Svg).value.is_some());
    }
}

#[test]
fn the_command_draws_and_runs_and_keeps_labels_as_text() {
    let folder = Folder::with(&[("x.l", "%%\n\"<\\\"&\" return a<b>;\n"), ("in.txt", "<\"&")]);
    for (arguments, status) in [
        ("steps -?[0-9]+ --input -12", 0),
        ("steps a*b --input aa", 1),
        ("steps --file x.l --input-file in.txt", 0),
        ("dfa a(", 1),
        ("steps a", 2),
        ("dfa", 2),
        ("dfa a --lang c", 2),
        ("dfa --file x.l -o x.l", 2),
        ("steps a --input a --format svg", 2),
        ("dfa --file x.l -o dfa.svg", 0),
    ] {
        assert_eq!(folder.run(&format!("automaton {arguments}"), "").0, status, "{arguments}");
    }
    assert!(folder.read("dfa.svg").contains(">a&#60;b&#62;<"));
    assert!(folder.run("automaton nfa --file x.l --format dot", "").1.contains(r#"[label="\""];"#));
    assert!(folder.run("automaton dfa [=]+ --format csv", "").1.starts_with("state,kind,'=,"));
}
