//! The notations in which people write grammars. What each means was worked out from the text.

use coursec::{Grammar, GrammarOptions, Notation, Source};

use crate::command_line::Folder;
use crate::common::grammars::rules_of;

/// The rules, as `S: a S | ; T: b`, and all that the reader said.
fn reading_with(text: &str, options: &GrammarOptions) -> (String, String) {
    let read = Grammar::read_with(&Source::new("grammar", text.as_bytes()).unwrap(), options);
    let said: Vec<&str> = read.diagnostics.iter().map(|each| each.message()).collect();
    let rules = rules_of(read.value.as_ref().unwrap_or_else(|| panic!("{text}\n{said:?}")));
    let mut parts = Vec::new();
    for group in rules.chunk_by(|one, other| one.0 == other.0) {
        let rights: Vec<String> = group.iter().map(|(_, right)| right.join(" ")).collect();
        parts.push(format!("{}: {}", group[0].0, rights.join(" | ")).trim_end().to_owned());
    }
    (parts.join(" ¶ "), said.join("\n"))
}

/// Each row is a text, its rules, and a part of what is said of it. An empty part means that nothing is said.
fn assert_readings(rows: &[(&str, &str, &str)]) {
    for &(text, rules, remark) in rows {
        let (read, said) = reading_with(text, &GrammarOptions::default());
        assert_eq!(read, rules, "{text}\n{said}");
        assert!(said.contains(remark) && (said.is_empty() || !remark.is_empty()), "{text}\n{said}");
    }
}

#[test]
fn the_empty_string() {
    for marker in
        ["$", "@", "#", "empty", "null", "Epsilon", "EPSILON", "lambda", "空", "<empty>", "Є", "~", "^", "?", "e"]
    {
        assert_readings(&[
            (&format!("S -> a S | {marker}"), "S: a S |", "is read as the empty string"),
            (&format!("S->aS|{marker}"), "S: a S |", "is read as the empty string"),
        ]);
    }
    assert_readings(&[
        ("S -> a S | ''", "S: a S |", ""),
        ("S -> a S |", "S: a S |", ""),
        ("S -> A $\nA -> a | $", "S: A $ ¶ A: a | $", "`$` is read as a terminal, since it also stands beside"),
        ("S -> a R a\nR -> = | # | <", "S: a R a ¶ R: = | '#' | <", "if it is the empty string"),
        ("S -> true | false | null", "S: true | false | null", "if it is the empty string"),
        ("S -> a O a\nO -> + | ^", "S: a O a ¶ O: + | ^", "if it is the empty string"),
        ("S -> + | - | = | @", "S: + | - | = | @", "if it is the empty string"),
        ("S -> + | - | $", "S: + | - |", "is read as the empty string"),
        ("S -> c | d | e", "S: c | d | e", "if it is the empty string"),
        ("S -> null S | null | ε", "S: null S | null |", ""),
        ("<s> ::= a <s> | <eps>", "<s>: a <s> |", "is read as the empty string"),
        ("<s> ::= \"a\" <s> | E", "<s>: a <s> |", "is read as the empty string"),
        ("S -> a S | E", "S: a S | E", "`E` has no rule"),
        ("s -> a s EPSILON | EPSILON", "s: a s |", "is read as the empty string"),
        ("S -> a S | KONG", "S: a S |", "is read as the empty string"),
        ("S -> a T S | r\nT -> b T | r", "S: a T S | r ¶ T: b T | r", "`r` is read as a terminal; if it is the empty"),
        ("S -> '$' | a", "S: $ | a", ""),
        ("<s> ::= <empty> ; | <empty>", "<s>: ; |", "is read as the empty string"),
    ]);
}

#[test]
fn arrows_and_lines() {
    assert_readings(&[
        ("E : E + T | T\nT : id", "E: E + T | T ¶ T: id", "`:` is read as the arrow"),
        ("S=aS\nS==", "S: a S | =", "`=` is read as the arrow"),
        ("S => a S\nS => b", "S: a S | b", "`=>` is read as the arrow"),
        ("s ===> a s\ns ===> b", "s: a s | b", "`===>` is read as the arrow"),
        ("s===a s\ns===b", "s: a s | b", "`===` is read as the arrow"),
        ("s=a o\ns=b\no=<\no=>\no===", "s: a o | b ¶ o: < | > | ==", "`=` is read as the arrow"),
        ("S~aS\nS~`", "S: a S |", "`~` is read as the arrow"),
        ("S-aS|b", "S: a S | b", "`-` is read as the arrow"),
        ("S a S\nS O\nO =", "S: a S | O ¶ O: =", "there are no arrows"),
        ("s\n  : id : s\n  | id\n  ;\nt : s ;", "s: id : s | id ¶ t: s", "is read as its end"),
        ("list\n::= id\n    , list\n  | id", "list: id , list | id", ""),
        ("sum:\n  n\n  sum + n\n  sum | n", "sum: n | sum + n | sum | n", "each line under a left side"),
        ("(1) S -> a S\n2. | b\n3)S->c", "S: a S | b | c", ""),
        ("# S = 'a' S\n# S = 'b'", "S: a S | b", "`=` is read as the arrow"),
        ("表达式 Exp → Exp '+' n | n", "Exp: Exp + n | n", ""),
        ("s ::= id -> s | id", "s: id -> s | id", ""),
        ("S -> A b .\nA -> a A .\nA -> .", "S: A b ¶ A: a A |", "the last `.` of each rule"),
        ("S -> a S\n  -> b\n-> c", "S: a S | b | c", ""),
        ("s ::=\n | t\n | s u\nt ::=\n | a\nu ::=\n | b", "s: t | s u ¶ t: a ¶ u: b", "the bar that starts most rules"),
        ("s -> | t s\nt -> | u t\nu -> | a u", "s:  | t s ¶ t:  | u t ¶ u:  | a u", ""),
        ("S -> id = id ;", "S: id = id ;", ""),
    ]);
}

#[test]
fn headers_and_comments() {
    assert_readings(&[
        ("2\nS -> a S\nS -> b", "S: a S | b", "line 1 is skipped"),
        ("Grammar:\nS : a S\nS : b", "S: a S | b", "line 1 is skipped"),
        ("A S\na b\nS\nA -> a\nS -> A b", "A: a ¶ S: A b", "the header names `S`"),
        ("E T F\nn x\nE T x\nT F\nF n", "E: T x ¶ T: F ¶ F: n", "lines 1 to 2 are skipped"),
        ("S A B C\nA a\nB b\nC c", "S: A B C ¶ A: a ¶ B: b ¶ C: c", "there are no arrows"),
        ("start = S\nA -> a\nS -> A b", "A: a ¶ S: A b", "the header names `S`"),
        ("S -> a\n-----\nS -> b\nThat is all", "S: a | b", "this line is no rule"),
        ("S -> S' a // S -> b\nS' -> /* nothing */ | '//' (* or so *)", "S: S' a ¶ S':  | //", ""),
        ("S -> A\nA -> a\n\nS -> b", "S: A ¶ A: a ¶ S: b", "are added to those at the top"),
        ("E -> E // E | n", "E: E // E | n", "`//` is read as a terminal"),
        ("S -> #push id #if = id #store", "S: id = id", "are read as actions"),
        ("s -> #if x | #else | #endif | #define x", "s: #if x | #else | #endif | #define x", ""),
        ("s -> <IF> Name", "s: <IF> Name", ""),
    ]);
}

#[test]
fn symbols_that_touch() {
    assert_readings(&[
        ("E->TE’\nE’->+TE’|ε\nT->id|(E)", "E: T E' ¶ E': + T E' | ¶ T: id | ( E )", "each character is a symbol"),
        ("E->E-E1|E1\nE1->a", "E: E - E1 | E1 ¶ E1: a", "each character is a symbol"),
        ("S -> aSb | ab | c D\nD -> d", "S: a S b | a b | c D ¶ D: d", "`aSb` is read as `a S b`"),
        ("@->S\nS->aS|b", "@: S ¶ S: a S | b", "each character is a symbol"),
        ("<s> -> <(><s><)> | x", "<s>: <(> <s> <)> | x", ""),
        ("<s> ::= '<s>' | x", "<s>: '<s>' | x", "this is in quotes"),
        (r#"s ::= "\"a\"" "\" "b""#, r#"s: \"a\" \ b"#, ""),
        ("S -> IF E THEN S | ab\nE -> b", "S: IF E THEN S | ab ¶ E: b", ""),
        (
            "stmt -> id:=expr; | f(expr)\nexpr -> -1",
            "stmt: id := expr ; | f ( expr ) ¶ expr: -1",
            "is read as `id := expr ;`",
        ),
        ("if-stmt -> if else-part\nelse-part -> x", "if-stmt: if else-part ¶ else-part: x", ""),
        ("<s> ::= <a b><s>;|y(<a b>)\n<a b> ::= <|<=", "<s>: <a b> <s> ; | y ( <a b> ) ¶ <a b>: < | <=", ""),
        ("＜s＞ ::= ‘(‘＜s＞’)’｜x", "<s>: ( <s> ) | x", "are read as ASCII"),
        ("S -> '+' S | \"+\" | + a", "S: + S | + | + a", ""),
        ("D -> 0 | ... | 3 | 'x'..'z'", "D: 0 | 1 | 2 | 3 | x | y | z", "all those between them"),
    ]);
}

#[test]
fn ebnf() {
    const READ: &str = "this is read as EBNF";
    const LITERAL: &str = "are read as terminals; if they are EBNF";
    assert_readings(&[
        (
            "l ::= i { \",\" i }\ni ::= [ \"-\" ] \"n\"",
            "l: i l_rep1 ¶ l_rep1: , i l_rep1 | ¶ i: i_opt1 n ¶ i_opt1: - |",
            READ,
        ),
        (
            "s ::= ('a' | 'b')+ 'c'?",
            "s: s_group1 s_rep2 s_opt3 ¶ s_group1: a | b ¶ s_rep2: s_group1 s_rep2 | ¶ s_opt3: c |",
            READ,
        ),
        ("s ::= x* '(' ( x x ) ')' x*", "s: s_rep1 ( x x ) s_rep1 ¶ s_rep1: x s_rep1 |", READ),
        ("s = 'a', {\n  'b'\n  | 'c'\n};", "s: a s_rep1 ¶ s_rep1: b s_rep1 | c s_rep1 |", "commas are read"),
        (
            "<e> ::= [+|-]n{+n}|(<e>)",
            "<e>: <e_opt1> n <e_rep2> | ( <e> ) ¶ <e_opt1>: + | - | ¶ <e_rep2>: + n <e_rep2> |",
            READ,
        ),
        ("<e> ::= <e>+<e> | <e> * <e> | ( <e> ) | n", "<e>: <e> + <e> | <e> * <e> | ( <e> ) | n", ""),
        ("<b> -> { <l> }\n<l> -> <b> <l> | ε", "<b>: { <l> } ¶ <l>: <b> <l> |", LITERAL),
        ("s\n::= IF c\n[ELSE s]\nEND \";\"", "s: IF c s_opt1 END ; ¶ s_opt1: ELSE s |", "going on with the rule above"),
        ("s = a,b,c,d,e,f,s\ns = a,b,c,d,e", "s: a b c d e f s | a b c d e", "commas are read"),
        ("call -> f args_opt\nargs -> x", "call: f args_opt ¶ args: x ¶ args_opt: args |", "an optional `args`"),
        ("s = t, t, s | t;\nt = 'a' | 'b';", "s: t t s | t ¶ t: a | b", "commas are read"),
        ("s -> 'do' { s } | x ;\ns -> y", "s: do { s } | x ; | y", LITERAL),
        ("e -> n { + n }", "e: n { + n }", LITERAL),
        ("r -> [ r ] | r '|' r | a", "r: [ r ] | r | r | a", LITERAL),
    ]);
}

#[test]
fn a_start_symbol_in_the_middle_of_many_rules() {
    let chain: String = (0..10).map(|own| format!("n{own} -> n{} | digit\n", own + 1)).collect();
    let (_, said) = reading_with(&format!("digit -> 0\n{chain}"), &GrammarOptions::default());
    assert_eq!(said, "`n0` leads to most rules, so it is the start symbol; --start chooses another");
}

#[test]
fn each_guess_can_be_overridden() {
    let reading = |text, set: fn(&mut GrammarOptions)| {
        let mut options = GrammarOptions::default();
        set(&mut options);
        reading_with(text, &options).0
    };
    assert_eq!(reading("S -> a S | $", |options| options.empty = Some("ε".to_owned())), "S: a S | $");
    assert_eq!(reading("S->aS|nix|$", |options| options.empty = Some("nix".to_owned())), "S: a S |  | $");
    assert_eq!(
        reading("S -> aSb ;\nS -> [ 'c' ] ;", |options| options.notation = Some(Notation::Words)),
        "S: aSb ; | [ c ] ;"
    );
    assert_eq!(reading("S -> ab | cd", |options| options.notation = Some(Notation::Letters)), "S: a b | c d");
    assert_eq!(
        reading("e -> n { x }", |options| options.notation = Some(Notation::Ebnf)),
        "e: n e_rep1 ¶ e_rep1: x e_rep1 |"
    );

    let folder = Folder::with(&[("g.txt", "A -> ab | x\nS -> A c")]);
    let (status, printed, said) = folder.run("grammar rules g.txt --start S --empty x --notation letters", "");
    assert_eq!((status, &printed[..], &said[..]), (0, "(0) S' -> S\n(1) A -> a b\n(2) A -> ε\n(3) S -> A c\n", ""));
    assert_eq!(folder.run("grammar rules g.txt --start B", "").0, 2);
}

#[test]
fn a_text_that_is_no_grammar_is_refused() {
    for text in ["Dear reader,\nthis is no grammar.", "int main() {\n  return 0;\n}", "E F -> a\nE -> b"] {
        assert!(Grammar::read(&Source::new("text", text.as_bytes()).unwrap()).value.is_none(), "{text}");
    }
}
