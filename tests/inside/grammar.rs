//! The grammar workbench. The figures for the textbook grammars are those in the dragon book.

use std::collections::{BTreeMap, BTreeSet};

use coursec::{DiagnosticFormat, Format, Grammar, Language, Method, Show, Source, TokenRules};
use proptest::prelude::*;
use serde_json::json;

use crate::command_line::Folder;
use crate::common::grammars::{Rules, counts, json, plain_text, random_rules, read};
use crate::common::testdata;

fn text_of(name: &str) -> String {
    std::fs::read_to_string(testdata("grammars").join(name)).unwrap()
}

fn file(name: &str) -> Grammar {
    read(name, &text_of(name))
}

/// The actions of a parse, and its errors.
fn parse(grammar: &Grammar, method: Method, input: &str, tokens: Option<&TokenRules>) -> (Vec<String>, Vec<String>) {
    let steps = grammar.steps(method, &Source::new("input", input.as_bytes()).unwrap(), tokens, Format::Json);
    let rows: Vec<serde_json::Value> = serde_json::from_str(steps.value.as_deref().unwrap_or("[]")).unwrap();
    (
        rows.iter().map(|row| row["action"].as_str().unwrap().to_owned()).collect(),
        steps.diagnostics.iter().map(|each| each.message().to_owned()).collect(),
    )
}

#[test]
fn each_method_has_the_textbooks_states_and_conflicts() {
    let all = |name| [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1].map(|method| counts(&file(name), method));
    assert_eq!(all("expression.txt"), [[12, 2, 0], [12, 0, 0], [12, 0, 0], [22, 0, 0]]);
    assert_eq!(all("assignment.txt"), [[10, 1, 0], [10, 1, 0], [10, 0, 0], [14, 0, 0]]);
    assert_eq!(all("not_lalr.txt")[2..], [[13, 0, 2], [14, 0, 0]]);
    assert_eq!(counts(&file("statements.y"), Method::Lalr)[1..], [0, 0]);
}

#[test]
fn the_slr_table_is_numbered_as_in_the_textbook() {
    let table = json(&file("expression.txt"), Show::Table, Method::Slr);
    assert_eq!(
        table[0],
        json!({"state": 0, "action": {"(": "s4", "id": "s5"}, "goto": {"E": "1", "T": "2", "F": "3"}})
    );
    assert_eq!(table[1]["action"], json!({"+": "s6", "#": "acc"}));
    assert_eq!(table[9]["action"], json!({"+": "r1", "*": "s7", ")": "r1", "#": "r1"}));
}

#[test]
fn first_follow_and_predictions() {
    let grammar = file("predictive.txt");
    let first = json!({"E": ["(", "id"], "E'": ["+", "ε"], "T": ["(", "id"], "T'": ["*", "ε"], "F": ["(", "id"]});
    assert_eq!(json(&grammar, Show::First, Method::Lr1), first);
    assert_eq!(json(&grammar, Show::Follow, Method::Lr1)["F"], json!(["+", "*", ")", "#"]));
    let row = json!({"+": "T' -> ε", "*": "T' -> * F T'", ")": "T' -> ε", "#": "T' -> ε"});
    assert_eq!(json(&grammar, Show::Table, Method::Ll1)[3]["predict"], row);
    assert_eq!(json(&file("productions.txt"), Show::Follow, Method::Lr1)["<item>"], json!([",", "]", "#"]));
}

type Sets = BTreeMap<String, BTreeSet<String>>;

/// The definitions, applied until nothing changes.
fn naive_sets(rules: &Rules) -> (Sets, Sets) {
    let empty: Sets = rules.iter().map(|(left, _)| (left.clone(), BTreeSet::new())).collect();
    let (mut first, mut follow) = (empty.clone(), empty);
    follow.get_mut("N0").unwrap().insert("#".to_owned());
    fn first_of(symbols: &[String], first: &Sets) -> BTreeSet<String> {
        let Some((head, tail)) = symbols.split_first() else { return ["ε".to_owned()].into() };
        let mut set = first.get(head).cloned().unwrap_or([head.clone()].into());
        if set.remove("ε") {
            set.extend(first_of(tail, first));
        }
        set
    }
    loop {
        let before = (first.clone(), follow.clone());
        for (left, right) in rules {
            first.get_mut(left).unwrap().extend(first_of(right, &before.0));
            for (index, symbol) in right.iter().enumerate() {
                let mut after = first_of(&right[index + 1..], &first);
                if after.remove("ε") {
                    after.extend(follow[left].clone());
                }
                follow.get_mut(symbol).into_iter().for_each(|set| set.extend(after.clone()));
            }
        }
        if before == (first.clone(), follow.clone()) {
            return before;
        }
    }
}

proptest! {
    #![proptest_config(crate::common::fixed_cases(500))]

    #[test]
    fn first_and_follow_are_as_defined(seed: u64) {
        let rules = random_rules(seed);
        let grammar = read("random", &plain_text(&rules));
        let [first, follow] = [Show::First, Show::Follow].map(|what| serde_json::from_value::<Sets>(json(&grammar, what, Method::Lr1)).unwrap());
        prop_assert_eq!((first, follow), naive_sets(&rules));
    }
}

#[test]
fn a_conflict_comes_with_its_items_and_an_input() {
    let grammar = read("if", "S -> if c S | if c S else S | x");
    let expected = json!([{
        "state": 5, "token": "else", "kind": "shift/reduce",
        "items": ["S -> if c S ·", "S -> if c S · else S"], "example": "if c x · else",
    }]);
    assert_eq!(json(&grammar, Show::Conflicts, Method::Lalr)["conflicts"], expected);
    assert_eq!(json(&grammar, Show::Conflicts, Method::Lr1)["conflicts"][0]["example"], "if c if c x · else");
    insta::assert_snapshot!(file("assignment.txt").show(Show::Conflicts, Method::Slr, Format::Text).value.unwrap());
}

#[test]
fn the_built_in_grammars_have_no_conflicts() {
    for language in Language::all().filter(|language| !language.name().starts_with("sysy2")) {
        assert_eq!(counts(&Grammar::of(language), Method::Lr1)[1..], [0, 0], "{}", language.name());
    }
}

#[test]
fn the_steps_of_a_parse() {
    let input = Source::new("input", b"id * id #").unwrap();
    insta::assert_snapshot!(
        "slr",
        file("expression.txt").steps(Method::Slr, &input, None, Format::Text).value.unwrap()
    );
    insta::assert_snapshot!(
        "ll1",
        file("predictive.txt").steps(Method::Ll1, &input, None, Format::Text).value.unwrap()
    );
    let (actions, errors) = parse(&file("expression.txt"), Method::Lr1, "id + )", None);
    assert_eq!(
        (actions.last().unwrap().as_str(), &errors[..]),
        ("error", &["expected `(` or `id`, found `)`".to_owned()][..])
    );
}

#[test]
fn precedence_decides_the_parse() {
    let tokens =
        TokenRules::read(&Source::new("tokens", b"NUMBER [0-9]+\nNAME [a-z]+\ncomment #.*").unwrap()).value.unwrap();
    let operators = |input| {
        let (actions, errors) = parse(&file("statements.y"), Method::Lalr, input, Some(&tokens));
        let operator = |action: &String| action.split_once("expr -> expr ").map(|(_, rest)| rest[..1].to_owned());
        (actions.iter().filter_map(operator).collect::<String>(), errors.len())
    };
    assert_eq!(operators("x=1-2+3^4; # a remark"), ("-^+".to_owned(), 0));
    assert_eq!(operators("x = 1 < 2 < 3;"), (String::new(), 1));
}

#[test]
fn a_parser_that_would_never_end_is_stopped() {
    assert_eq!(
        parse(&file("expression.txt"), Method::Ll1, "id", None).1,
        ["left recursion makes the parser expand for ever"]
    );
    assert_eq!(
        parse(&read("cycle", "S -> A S | b\nA -> ε"), Method::Lr0, "", None).1,
        ["a conflict makes the parser reduce for ever"]
    );
}

#[test]
fn a_faulty_grammar_is_reported_with_its_line() {
    let mut report = String::new();
    for text in [
        "",
        "E -> a\nE a b",
        "E F -> a",
        "E -> a -> b",
        "Ｅ → ‘a’ ｜ Ｅ Oops",
        "S -> S a",
        "S -> a | B c | (S)\nB -> B b\nC -> Missing",
        "A\n  a\nB\nC\n  c",
        "%%\ns: a;",
        "%token a\n%start x\n%%\ns: a;",
        "%token a\n%%\na: 'x' { if (1) {",
        "%%\n'a' b;",
    ] {
        let source = Source::new("grammar", text.as_bytes()).unwrap();
        for line in coursec::render(&source, &Grammar::read(&source).diagnostics, DiagnosticFormat::Json).lines() {
            let found: serde_json::Value = serde_json::from_str(line).unwrap();
            report += &format!("{text:?}, line {}: {} {}\n", found["line"], found["severity"], found["message"]);
        }
    }
    insta::assert_snapshot!(report);
}

#[test]
fn an_exponential_automaton_is_refused() {
    // After any string of a's, the parser has to know which of them have occurred.
    let others = |own| (0..18).filter(move |&other| other != own).map(move |other| format!(" | a{other} A{own}"));
    let rules: String =
        (0..18).map(|own| format!("S -> A{own}\nA{own} -> b{own}{}\n", others(own).collect::<String>())).collect();
    let refused = read("exponential", &rules).show(Show::Summary, Method::Lr0, Format::Text);
    assert!(refused.value.is_none() && refused.diagnostics[0].message().contains("limit of 100,000 states"));
}

#[test]
fn operators_open_in_a_spreadsheet_as_text() {
    let csv = read("signs", "S -> = | + | - | @ | , | \"a\"\nS -> -1 + x")
        .show(Show::Action, Method::Lr1, Format::Csv)
        .value
        .unwrap();
    assert_eq!(csv.lines().next().unwrap(), "state,'=,'+,'-,'@,\",\",a,'-1,x,#");
}

#[test]
fn the_command_saves_every_view_and_reports_conflicts_by_its_status() {
    let folder = Folder::with(&[("g.txt", &text_of("assignment.txt")), ("in.txt", "* id = id")]);
    assert_eq!(
        folder.run("grammar all g.txt --input in.txt --format csv -o out", ""),
        (0, String::new(), String::new())
    );
    for name in ["rules", "first", "follow", "states", "action", "goto", "table", "conflicts", "steps", "summary"] {
        assert!(folder.read(&format!("out/{name}.csv")).contains(','), "{name}");
    }
    assert!(folder.run("grammar states g.txt --format dot", "").1.contains(r#""0.I0" -> "0.I1" [label="S"];"#));
    for (arguments, status) in [
        ("conflicts g.txt", 0),
        ("conflicts g.txt --method slr", 1),
        ("summary g.txt --method slr", 0),
        ("summary --lang c", 0),
        ("steps g.txt --input g.txt", 1),
        ("steps g.txt", 2),
        ("states g.txt --method ll1", 2),
        ("rules g.txt --lang c", 2),
        ("rules g.txt -o g.txt", 2),
    ] {
        assert_eq!(folder.run(&format!("grammar {arguments}"), "").0, status, "{arguments}");
    }
}

#[test]
fn a_token_rule_takes_its_longest_match_unless_it_is_lazy() {
    let rules = Source::new(
        "tokens",
        br"op <|<=|=
comment /\*.*?\*/",
    );
    let tokens = TokenRules::read(&rules.unwrap()).value.unwrap();
    let (actions, errors) = parse(&read("one", "S -> op"), Method::Lr1, "/* a */ <= /* b */", Some(&tokens));
    assert_eq!((actions.last().unwrap().as_str(), errors.len()), ("accept", 0));
}

#[test]
fn a_bison_file_parses_with_the_tokens_of_its_flex_file() {
    let scanner = r#"
%{
#define GIVE(token) { count++; return token; }
%}
%x REMARK
%%
[0-9]+       { yylval = atoi(yytext); return (NUMBER); }
[a-z]+       return yy::parser::make_NAME(yytext);
";"          GIVE(';')
[-+^=]       return yytext[0];
"?"          return QUESTION;
"(*"         BEGIN(REMARK);
<REMARK>"*)" BEGIN(INITIAL);
<REMARK>.    ;
"#;
    let tokens = TokenRules::read(&Source::new("x.l", scanner.as_bytes()).unwrap()).value.unwrap();
    let run = |input| parse(&file("statements.y"), Method::Lalr, input, Some(&tokens));
    let (actions, errors) = run("x = 1 (* ? *) + 2;\n");
    assert_eq!((actions.last().unwrap().as_str(), errors.len()), ("accept", 0));
    assert_eq!(actions.iter().filter(|action| action.starts_with("shift")).count(), 6);
    assert_eq!(run("x = ?;").1, ["the scanner returns `QUESTION` for this, which no rule of the grammar has"]);
    assert_eq!(run("x = 1@;").1, ["no rule matches here, so Flex prints this and goes on"]);
}

#[test]
fn a_rule_may_have_the_end_token() {
    let grammar = read("end.y", "%token END 0 A\n%%\ns : A END | 'b' ends 'c' ; ends : END ends | END ;");
    assert_eq!(parse(&grammar, Method::Lalr, "A", None).0.last().unwrap(), "accept");
    assert_eq!(parse(&grammar, Method::Ll1, "A", None).0.last().unwrap(), "accept");
    assert_eq!(parse(&grammar, Method::Lalr, "b", None).0.last().unwrap(), "error");
}

#[test]
fn only_the_expected_conflicts_are_no_error() {
    let errors = |declaration: &str, method| {
        let grammar = read("if.y", &format!("{declaration}\n%%\ns : 'i' s | 'i' s 'e' s | 'x' ;"));
        let diagnostics = grammar.show(Show::Conflicts, method, Format::Text).diagnostics;
        diagnostics.iter().filter(|each| each.is_error()).count()
    };
    assert_eq!([errors("%expect 1", Method::Lalr), errors("%expect 1", Method::Lr1)], [0, 0]);
    assert_eq!([errors("%expect 2", Method::Lalr), errors("%expect 1", Method::Ll1), errors("", Method::Lalr)], [1; 3]);
}

#[test]
fn a_large_automaton_is_drawn_with_every_state_and_transition() {
    let grammar = file("c_minus.txt");
    let states = json(&grammar, Show::States, Method::Lalr);
    let states = states.as_array().unwrap();
    let transitions: usize = states.iter().map(|state| state["transitions"].as_object().unwrap().len()).sum();
    let picture = grammar.show(Show::States, Method::Lalr, Format::Svg).value.unwrap();
    assert!(states.len() > 100 && transitions > 250);
    assert!((0..states.len()).all(|number| picture.contains(&format!(">I{number}<"))));
    assert_eq!(picture.matches("marker-end").count() + picture.matches('⇒').count(), transitions);
}

#[test]
fn too_many_canonical_states_bring_advice() {
    // Each of the brackets that a `T` is in adds a lookahead, and LR(1) keeps every set of those apart.
    let rules: String = (0..17).map(|own| format!("T -> a{own} T B{own}\nB{own} -> b{own} | ε\n")).collect();
    let source = Source::new("sets", format!("{rules}T -> x").as_bytes()).unwrap();
    let grammar = Grammar::read(&source).value.unwrap();
    let refused = grammar.show(Show::Summary, Method::Lr1, Format::Text).diagnostics;
    assert!(coursec::render(&source, &refused, DiagnosticFormat::Plain).contains("--method lalr"));
    assert!(grammar.show(Show::Summary, Method::Lalr, Format::Text).value.is_some());
}
