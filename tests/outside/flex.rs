//! The scanner that Flex generates finds the same tokens.

use std::collections::BTreeSet;

use coursec::{Automaton, Format, Source};
use fastrand::Rng;
use rayon::prelude::*;
use regex::Regex;

use crate::common::{files_in, seeds};
use crate::tools::Scratch;

/// A line for each token: its name, and the length of its text. The scanner's own actions run.
fn flex_tokens(rules: &str, input: &str) -> String {
    let returned = Regex::new(r"return ([A-Z][A-Z_0-9]*)").unwrap();
    let names: BTreeSet<&str> = returned.captures_iter(rules).map(|found| found.get(1).unwrap().as_str()).collect();
    let names: Vec<&str> = names.into_iter().collect();
    let file = format!(
        r#"%option noyywrap
%{{
#define ECHO
enum {{ BEFORE_THE_FIRST = 256, {} }};
const char *names[] = {{ "{}" }};
%}}
{rules}
%%
int main(void) {{
    for (int token; (token = yylex()) != 0;) {{
        int length = yytext[0] ? yyleng : 0;
        if (token > 256) printf("%s %d\n", names[token - 257], length);
        else if (token == '\n') printf("'\\n' %d\n", length);
        else printf("'%c' %d\n", token, length);
    }}
}}
"#,
        names.join(", "),
        names.join("\", \"")
    );
    let scratch = Scratch::with(&[("scanner.l", &file)]);
    scratch.require(&["flex", "scanner.l"]);
    scratch.require(&["gcc", "-w", "lex.yy.c", "-o", "scanner"]);
    String::from_utf8(scratch.run(&["./scanner"], input.as_bytes()).stdout).unwrap()
}

fn own_tokens(rules: &str, input: &str) -> String {
    let automaton = Automaton::of_rules(&Source::new("scanner.l", rules.as_bytes()).unwrap());
    let automaton = automaton.value.unwrap_or_else(|| panic!("{:?}\n{rules}", automaton.diagnostics));
    let steps = automaton.steps(&Source::new("input", input.as_bytes()).unwrap(), Format::Json).value.unwrap();
    let steps: Vec<serde_json::Value> = serde_json::from_str(&steps).unwrap();
    let line =
        |step: &serde_json::Value| Some(format!("{} {}\n", step["token"].as_str()?, step["text"].as_str()?.len()));
    steps.iter().filter_map(line).collect()
}

#[test]
fn scanners_with_each_feature() {
    let scanners = files_in("scanners").into_iter().filter(|path| path.extension().unwrap() == "l");
    for path in scanners {
        let [rules, input] =
            [path.clone(), path.with_extension("in")].map(|path| std::fs::read_to_string(path).unwrap());
        let expected = flex_tokens(&rules, &input);
        assert!(expected.lines().count() > 10);
        assert_eq!(own_tokens(&rules, &input), expected, "{}", path.display());
    }
}

fn random_pattern(random: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return ["a", "b", "c", "[ab]", "[^a]", ".", "\"ab\"", r"\n"][random.usize(..8)].to_owned();
    }
    let (first, second) = (random_pattern(random, depth - 1), random_pattern(random, depth - 1));
    match random.usize(..7) {
        0 | 1 => format!("{first}{second}"),
        2 => format!("({first}|{second})"),
        3 => format!("({first})*{second}"),
        4 => format!("({first})+"),
        5 => format!("{first}({second})?"),
        _ => format!("({first}){{1,2}}"),
    }
}

#[test]
fn random_scanners() {
    seeds(30).into_par_iter().for_each(|seed| {
        let random = &mut Rng::with_seed(seed);
        let mut rules = String::from("%%\n");
        for number in 0..6 {
            let (start, context) = (["", "", "", "^"][random.usize(..4)], ["", "", "", "$", "/bc"][random.usize(..5)]);
            let depth = random.usize(..4);
            rules += &format!("{start}{}{context} return T{number};\n", random_pattern(random, depth));
        }
        let input: String = (0..300).map(|_| ['a', 'a', 'b', 'b', 'c', '\n'][random.usize(..6)]).collect();
        assert_eq!(own_tokens(&rules, &input), flex_tokens(&rules, &input), "{rules}");
    });
}
