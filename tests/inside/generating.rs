//! Random programs keep to their edition, use all of it, and have the errors that they say they have.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use coursec::{DiagnosticFormat, Engine, Format, Language, Level, RunOptions, Stage};
use rayon::prelude::*;
use regex::Regex;

use crate::common::random::{self, BEIHANG, Kind};
use crate::common::{Program, seeds};

/// The contest's edition has no year, so it gets one before the others.
const NATIONAL: u16 = 2020;
const ALL: RangeInclusive<u16> = NATIONAL..=2026;

fn editions() -> impl Iterator<Item = (&'static str, u16)> {
    ["sysy-national"].into_iter().chain(BEIHANG).zip(ALL)
}

fn languages() -> impl Iterator<Item = &'static str> {
    editions().map(|(name, _)| name).chain(["c", "pl0", "a"])
}

fn programs(language: &str, count: u64) -> Vec<Program> {
    (0..count).into_par_iter().map(|seed| random::program(language, seed, Kind::Strict)).collect()
}

#[test]
fn only_languages_with_a_generator_have_programs_and_only_beihang_has_faulty_ones() {
    for language in Language::all() {
        let mut options = random::options(1, Kind::Strict);
        let has_generator = languages().any(|name| name == language.name());
        assert_eq!(coursec::generate(language, &options).is_some(), has_generator, "{}", language.name());
        options.faulty = true;
        assert_eq!(coursec::generate(language, &options).is_some(), BEIHANG.contains(&language.name()));
    }
}

#[test]
fn a_seed_always_gives_the_same_program_and_no_other_seed_does() {
    for language in languages() {
        let texts = || -> BTreeSet<String> { programs(language, 20).into_iter().map(|each| each.text).collect() };
        assert_eq!(texts().len(), 20);
        assert_eq!(texts(), texts());
    }
}

/// Runs it as a compiler without an optimiser would have it.
fn assert_clean_and_short(program: &Program, most_instructions: u64) {
    assert_eq!(program.explain(&program.check()), "", "{}", program.text);
    let mut options = RunOptions::default();
    options.max_steps = Some(most_instructions);
    let (behaviour, complaint, _) = program.run_with(Engine::Mips, Level::O0, options);
    assert!(complaint.is_empty() && !behaviour.output.is_empty(), "{}: {complaint}", program.name());
    assert!(program.text.is_ascii() && behaviour.output.is_ascii(), "{}", program.name());
}

#[test]
fn random_programs_get_no_warning_and_end_soon() {
    for language in languages() {
        seeds(40).into_par_iter().for_each(|seed| {
            assert_clean_and_short(&random::program(language, seed, Kind::Strict), 500_000);
        });
    }
}

#[test]
fn a_program_has_about_as_many_lines_as_were_asked_for() {
    let sizes = [(Some(10), 8..=30), (None, 60..=120), (Some(400), 340..=460), (Some(5_000), 4_500..=5_500)];
    for language in ["sysy2022", "sysy2026", "sysy-national", "c", "pl0"] {
        for (lines, wanted) in sizes.clone() {
            let sized = |seed| {
                let mut options = random::options(seed, Kind::Strict);
                options.lines = lines;
                random::generate(language, &options).0
            };
            let mut counts: Vec<usize> = (0..5).map(|seed| sized(seed).text.lines().count()).collect();
            counts.sort();
            assert!(wanted.contains(&counts[2]), "{language}: {counts:?} for {lines:?}");
            assert_clean_and_short(&sized(0), 3_000_000);
        }
    }
}

/// The courses' grammars, with the editions that have each rule. A rule is a pattern for `dump reductions`, in which
/// `a / b` stands for two rules.
const GRAMMAR: &[(&[RangeInclusive<u16>], &str)] = &[
    (&[2021..=2026], "CompUnit -> (ConstDecl |VarDecl )*(FuncDef )*MainFuncDef"),
    (&[2021..=2026], "MainFuncDef -> INTTK MAINTK LPARENT RPARENT Block"),
    (&[NATIONAL..=NATIONAL], "CompUnit -> (ConstDecl |VarDecl |FuncDef )*FuncDef / .* FuncDef VarDecl .*"),
    (&[ALL], "ConstDecl -> CONSTTK INTTK ConstDef SEMICN / CONSTTK INTTK ConstDef (COMMA ConstDef )+SEMICN"),
    (&[ALL], "VarDecl -> INTTK VarDef SEMICN / INTTK VarDef (COMMA VarDef )+SEMICN"),
    (&[2025..=2026], "VarDecl -> STATICTK INTTK VarDef (COMMA VarDef )*SEMICN"),
    (&[2026..=2026], "VarDecl -> STATICTK CHARTK VarDef (COMMA VarDef )*SEMICN"),
    (&[ALL], "ConstDef -> IDENFR ASSIGN ConstInitVal / IDENFR LBRACK ConstExp RBRACK ASSIGN ConstInitVal"),
    (&[ALL], "VarDef -> IDENFR / IDENFR ASSIGN InitVal"),
    (&[ALL], "VarDef -> IDENFR LBRACK ConstExp RBRACK / IDENFR LBRACK ConstExp RBRACK ASSIGN InitVal"),
    (&[ALL], "ConstInitVal -> ConstExp"),
    (&[ALL], "InitVal -> Exp"),
    (&[ALL], "FuncDef -> FuncType IDENFR LPARENT RPARENT Block / FuncType IDENFR LPARENT FuncFParams RPARENT Block"),
    (&[ALL], "FuncType -> VOIDTK / INTTK"),
    (&[ALL], "FuncFParams -> FuncFParam / FuncFParam( COMMA FuncFParam)+"),
    (&[ALL], "FuncFParam -> INTTK IDENFR / INTTK IDENFR LBRACK RBRACK"),
    // Matrices.
    (&[NATIONAL..=2023], "ConstDef -> IDENFR (LBRACK ConstExp RBRACK ){2}ASSIGN ConstInitVal"),
    (&[NATIONAL..=2023], "VarDef -> IDENFR( LBRACK ConstExp RBRACK){2}( ASSIGN InitVal)?"),
    (&[NATIONAL..=2023], "FuncFParam -> INTTK IDENFR LBRACK RBRACK LBRACK ConstExp RBRACK"),
    (&[NATIONAL..=2023], "LVal -> IDENFR( LBRACK Exp RBRACK){2}"),
    (&[NATIONAL..=2023], "ConstInitVal -> LBRACE ConstInitVal (COMMA ConstInitVal )*RBRACE"),
    (&[NATIONAL..=2023], "InitVal -> LBRACE InitVal (COMMA InitVal )*RBRACE"),
    (&[2024..=2026], "ConstInitVal -> LBRACE ConstExp (COMMA ConstExp )*RBRACE"),
    (&[2024..=2026], "InitVal -> LBRACE Exp (COMMA Exp )*RBRACE"),
    (&[NATIONAL..=NATIONAL, 2024..=2026], "(Const)?InitVal -> LBRACE RBRACE"),
    // The contest's floats and higher ranks.
    (&[NATIONAL..=NATIONAL], "ConstDecl -> CONSTTK FLOATTK ConstDef (COMMA ConstDef )*SEMICN"),
    (&[NATIONAL..=NATIONAL], "VarDecl -> FLOATTK VarDef (COMMA VarDef )*SEMICN"),
    (&[NATIONAL..=NATIONAL], "(FuncType|Number) -> FLOATTK / FLOATCON"),
    (&[NATIONAL..=NATIONAL], "FuncFParam -> FLOATTK IDENFR / FLOATTK IDENFR LBRACK RBRACK.*"),
    (&[NATIONAL..=NATIONAL], "(ConstDef|VarDef|FuncFParam|LVal) -> .*IDENFR( LBRACK( \\w+)? RBRACK){3}.*"),
    // Characters.
    (&[2024..=2024, 2026..=2026], "ConstDecl -> CONSTTK CHARTK ConstDef (COMMA ConstDef )*SEMICN"),
    (&[2024..=2024, 2026..=2026], "VarDecl -> CHARTK VarDef (COMMA VarDef )*SEMICN"),
    (&[2024..=2024, 2026..=2026], "FuncType -> CHARTK"),
    (&[2024..=2024, 2026..=2026], "FuncFParam -> CHARTK IDENFR / CHARTK IDENFR LBRACK RBRACK"),
    (&[2024..=2024, 2026..=2026], "ConstInitVal -> STRCON"),
    (&[2024..=2024, 2026..=2026], "InitVal -> STRCON"),
    (&[2024..=2024], "(PrimaryExp|Character) -> Character / CHRCON"),
    (&[2026..=2026], "Number -> CHA?RCON"),
    (&[2026..=2026], "UnaryExp -> LPARENT INTTK RPARENT UnaryExp / LPARENT CHARTK RPARENT UnaryExp"),
    // Statements.
    (&[ALL], "Block -> LBRACE RBRACE / LBRACE (ConstDecl |VarDecl |Stmt )+RBRACE / .* ConstDecl .*"),
    (&[ALL], "Stmt -> Block / SEMICN / Exp SEMICN / LVal ASSIGN Exp SEMICN"),
    (&[ALL], "Stmt -> IFTK LPARENT Cond RPARENT Stmt / IFTK LPARENT Cond RPARENT Stmt ELSETK Stmt"),
    (&[ALL], "Stmt -> BREAKTK SEMICN / CONTINUETK SEMICN / RETURNTK SEMICN / RETURNTK Exp SEMICN"),
    (&[NATIONAL..=2022, 2026..=2026], "Stmt -> WHILETK LPARENT Cond RPARENT Stmt"),
    (&[2023..=2025], "Stmt -> FORTK LPARENT ForStmt SEMICN Cond SEMICN ForStmt RPARENT Stmt"),
    (&[2023..=2025], "Stmt -> FORTK LPARENT SEMICN Cond SEMICN (ForStmt )?RPARENT Stmt"),
    (&[2023..=2025], "Stmt -> FORTK LPARENT (ForStmt )?SEMICN SEMICN ForStmt RPARENT Stmt"),
    (&[2023..=2025], "Stmt -> FORTK LPARENT ForStmt SEMICN (Cond )?SEMICN RPARENT Stmt"),
    (&[2023..=2025], "Stmt -> FORTK LPARENT SEMICN SEMICN RPARENT Stmt"),
    (&[2023..=2025], "ForStmt -> LVal ASSIGN Exp"),
    (&[2025..=2025], "ForStmt -> LVal ASSIGN Exp( COMMA LVal ASSIGN Exp)+"),
    (&[2026..=2026], "Stmt -> SWITCHTK LPARENT Exp RPARENT LBRACE (CaseStmt )*RBRACE"),
    (&[2026..=2026], "CaseStmt -> CASETK Number COLON / CASETK Number COLON( Stmt)+ / DEFAULTTK COLON( Stmt)*"),
    (&[2021..=2024], "Stmt -> LVal ASSIGN GETINTTK LPARENT RPARENT SEMICN"),
    (&[2024..=2024], "Stmt -> LVal ASSIGN GETCHARTK LPARENT RPARENT SEMICN"),
    (&[2021..=2026], "Stmt -> PRINTFTK LPARENT STRCON RPARENT SEMICN"),
    (&[2021..=2026], "Stmt -> PRINTFTK LPARENT STRCON (COMMA Exp )+RPARENT SEMICN"),
    // Expressions.
    (&[ALL], "Cond -> LOrExp"),
    (&[ALL], "(Const)?Exp -> AddExp"),
    (&[ALL], "LOrExp -> LAndExp / LOrExp OR LAndExp"),
    (&[ALL], "LAndExp -> EqExp / LAndExp AND EqExp"),
    (&[ALL], "EqExp -> RelExp / EqExp EQL RelExp / EqExp NEQ RelExp"),
    (&[ALL], "RelExp -> AddExp / RelExp LSS AddExp / RelExp LEQ AddExp / RelExp GRE AddExp / RelExp GEQ AddExp"),
    (&[ALL], "AddExp -> MulExp / AddExp PLUS MulExp / AddExp MINU MulExp"),
    (&[ALL], "MulExp -> UnaryExp / MulExp MULT UnaryExp / MulExp DIV UnaryExp / MulExp MOD UnaryExp"),
    (&[ALL], "UnaryExp -> PrimaryExp / UnaryOp UnaryExp / IDENFR LPARENT RPARENT / IDENFR LPARENT FuncRParams RPARENT"),
    (&[ALL], "UnaryOp -> PLUS / MINU / NOT"),
    (&[ALL], "FuncRParams -> Exp / Exp( COMMA Exp)+"),
    (&[ALL], "PrimaryExp -> LPARENT Exp RPARENT / LVal / Number"),
    (&[ALL], "LVal -> IDENFR / IDENFR LBRACK Exp RBRACK"),
    (&[ALL], "Number -> INTCON"),
];

fn reductions(language: &str) -> BTreeSet<String> {
    let of_one = |program: &Program| -> BTreeSet<String> {
        program.dump(Stage::Reductions, Format::Text, Level::O0).lines().map(str::to_owned).collect()
    };
    programs(language, 150).par_iter().flat_map_iter(of_one).collect()
}

#[test]
fn the_programs_of_an_edition_use_each_of_its_productions_and_no_other() {
    for (language, year) in editions() {
        let used = reductions(language);
        let mut foreign = used.clone();
        for (_, rules) in GRAMMAR.iter().filter(|(years, _)| years.iter().any(|range| range.contains(&year))) {
            let (left, alternatives) = rules.split_once(" -> ").unwrap();
            for right in alternatives.split(" / ") {
                let rule = Regex::new(&format!("^{left} -> {right}$")).unwrap();
                assert!(used.iter().any(|line| rule.is_match(line)), "{language} never uses {rule}");
                foreign.retain(|line| !rule.is_match(line));
            }
        }
        assert!(foreign.is_empty(), "{language} does not have {foreign:?}");
    }
}

#[test]
fn pl0_programs_use_wirths_statements_and_none_of_the_dialects() {
    let used = reductions("pl0");
    let symbols: BTreeSet<&str> = used.iter().flat_map(|line| line.split(' ').skip(2)).collect();
    let expected = "Array ArrayIndex ASSIGN AssignStm _BEGIN_ call CallS CDefine CMP COLON COMMA ComplexStm ComStates \
        CondiStm Condition const ConstDec ConstDef DeclarePart DIVIDE DO DOT ELSE END EQUAL Expr Factor GREATER \
        GREATER_EQUAL IdentiDef Identifier IDENTIFIER IdentiObject IF INdex_Index INTEGER_VAL LESS LESS_EQUAL MINUS \
        NOTEQUAL ODD PLUS procedure ProceHead ProDec RconObj Rcontent read ReadS SEMI SL_PAREN SR_PAREN Statement \
        SubPro Term THEN TIMES var VarDec VarObj WconObj Wcontent WHILE WhileStm write WriteS , =";
    assert_eq!(symbols, expected.split_whitespace().collect());
}

#[test]
fn the_programs_have_the_shapes_that_students_get_wrong() {
    let shapes = [
        (ALL, "a comment to the end of the line", r"(?m)^ *//"),
        (ALL, "a comment of several lines", r"(?m)^ */\*$"),
        (ALL, "a chain of differences", r"\w - \w+ - \w"),
        (ALL, "a quotient in a product", r"\w / \w+ \* \w"),
        (ALL, "a division after a division", r"\w / -?\d+ [/%] "),
        (ALL, "a negative power of two as a divisor", r"[/%] -(4|8|16)\b"),
        (ALL, "a comparison in a comparison", r"\w <=? \w+ [=!]= \w"),
        (ALL, "a chain of signs", r"-\+-"),
        (NATIONAL..=NATIONAL, "a doubled sign", r"[(=] ?- -\w"),
        (ALL, "the smallest integer", r"-2147483647 - 1\b"),
        (ALL, "a dangling else", r"if .*\)\n +if .*\)\n.*\n +else\n"),
        (ALL, "a call behind a short circuit", r"(&&|\|\|) f\d+\("),
        (ALL, "a call as an argument", r"f\d+\((\w+, )*f\d+\("),
        (ALL, "more than eight parameters", r"f\d+\((\w+ \w+, ){8}"),
        (ALL, "a recursion", r"f\d+\(depth\d+ - 1"),
        (ALL, "a swap", r"int t\d+ = s\d+;"),
        (ALL, "a constant in a length", r"(int|char) \w+\[[^\]]*K\d"),
        (ALL, "a jump in an inner loop", r"(?m)^ {8}(for|while) .*\n( {12}.*\n)* {16}(break|continue);"),
        (NATIONAL..=2023, "a row as an argument", r"f\d+\(.*\bm\d+\[\w+\][,)]"),
        (2024..=2026, "a short list", r"\[[4-9]\] = \{[^,]+\}"),
        (2024..=2024, "a value too large for a char", r"'m' \+ 256"),
    ];
    for (language, year) in editions() {
        let all: String = programs(language, 150).into_iter().map(|program| program.text).collect();
        for (_, shape, pattern) in shapes.iter().filter(|shape| shape.0.contains(&year)) {
            assert!(Regex::new(pattern).unwrap().is_match(&all), "{language} never has {shape}");
        }
    }
}

#[test]
fn an_inner_variable_sometimes_has_the_name_of_a_global() {
    let declared = |pattern: &str, text: &str| -> BTreeSet<String> {
        Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
    };
    let shadows = |program: &Program| {
        !declared(r"(?m)^int (\w+) =", &program.text).is_disjoint(&declared(r"(?m)^ +int (\w+) =", &program.text))
    };
    assert!(programs("sysy2023", 40).iter().any(shadows));
}

/// The course sets these limits on its tests, and the checker lets a breach pass.
#[test]
fn beihangs_programs_keep_to_the_limits_that_the_grammar_does_not_show() {
    let literals = Regex::new(r#"(?s)"(\\.|[^"\\])*"|'(\\.|[^'\\])'|//[^\n]*|/\*.*?\*/"#).unwrap();
    let formats = Regex::new(r#"printf\("(.*)""#).unwrap();
    let plain_format = Regex::new(r"^(%d|\\n|[ !(-\[\]-~])*$").unwrap();
    let doubled_unary = Regex::new(r"!!|--|\+\+|[^\w\])] (- -|\+ \+)|[(\[](- -|\+ \+)").unwrap();
    let (negation, head) = (Regex::new(r"![^=]").unwrap(), Regex::new(r"\b(if|while|for) \(").unwrap());
    let constant_element = Regex::new(r"(?m)^(const|int|char) .*[\[=].*K\d+\[.*;").unwrap();
    for (language, year) in editions().skip(1) {
        for program in programs(language, 100) {
            let code = literals.replace_all(&program.text, "0");
            for line in code.lines() {
                assert!(!doubled_unary.is_match(line), "{line}");
                assert!(!negation.is_match(line) || head.is_match(line), "{line}");
            }
            assert!(code.ends_with("return 0;\n}\n"), "{code}");
            assert!(year != 2024 || !constant_element.is_match(&code), "{code}");
            if year != 2024 && year != 2026 {
                assert!(formats.captures_iter(&program.text).all(|found| plain_format.is_match(&found[1])));
                let input = String::from_utf8_lossy(&program.input);
                assert!(input.lines().all(|line| line.parse::<i32>().is_ok()), "{input}");
            }
        }
    }
}

#[test]
fn the_checker_finds_exactly_the_errors_that_were_planted_at_random() {
    for (language, year) in editions().skip(1) {
        let planted = |seed| {
            let mut options = random::options(seed, Kind::Strict);
            options.faulty = true;
            let (program, made) = random::generate(language, &options);
            let found = coursec::render(&program.source, &program.check(), DiagnosticFormat::Course);
            assert_eq!(found, made.errors, "{}\n{}", program.name(), program.text);
            assert!(!made.errors.is_empty(), "{}", program.name());
            made.errors
        };
        let all: String = seeds(300).into_par_iter().map(planted).collect();
        let letters: BTreeSet<char> = all.chars().filter(char::is_ascii_alphabetic).collect();
        let last = if year == 2026 { 'n' } else { 'm' };
        assert_eq!(letters, ('a'..=last).collect(), "{language}");
    }
}
