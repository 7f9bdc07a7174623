//! The views of each stage.

use coursec::{Format, Level, Stage};

use crate::common::{Program, for_each_case};

pub const STAGES: [Stage; 14] = {
    use Stage::*;
    [Tokens, Reductions, Tree, Syntax, Ast, Symbols, Functions, Tac, Quads, Cfg, Ssa, Passes, Registers, Pcode]
};

fn text(name: &str, source: &str, stage: Stage) -> String {
    Program::new(name, source).dump(stage, Format::Text, Level::O0)
}

#[test]
fn every_stage_of_every_program_is_valid_json() {
    for_each_case("", |program, _| {
        for stage in STAGES {
            let rows: Vec<serde_json::Value> =
                serde_json::from_str(&program.dump(stage, Format::Json, Level::O2)).unwrap();
            assert!(!rows.is_empty() || stage == Stage::Symbols, "{stage:?} of {}", program.name());
        }
    });
}

#[test]
fn pl0_tokens_have_their_class_line_and_column() {
    let expected = "VAR:K,(1,1)\nmod:I,(1,5)\n;:D,(1,8)\nmod:I,(2,6)\n:=:O,(2,9)\n7:C,(2,11)\nmod:K,(2,13)\n2:C,(2,17)\n.:D,(2,18)\n";
    assert_eq!(text("t.pl0", "VAR mod;\n{ é }mod:=7 mod 2.", Stage::Tokens), expected);
    assert_eq!(text("t.pl0", "x @", Stage::Tokens), "x:I,(1,1)\n@:T,(1,3)\n");
}

#[test]
fn pl0_reductions_are_the_reports() {
    let expected = "\
CDefine -> IDENTIFIER = INTEGER_VAL
ConstDef -> CDefine
ConstDec -> const ConstDef SEMI
ProceHead -> procedure IDENTIFIER SEMI
ReturnS -> return IDENTIFIER
Statements -> ReturnS
SubPro -> Statement
ProDec -> ProceHead SubPro SEMI
DeclarePart -> ConstDec ProDec
Factor -> INTEGER_VAL
Term -> Factor
Expr -> MINUS Term
Condition -> ODD Expr
CallS -> call IDENTIFIER
Statements -> CallS
CondiStm -> IF Condition THEN Statement
Statements -> CondiStm
ComStates -> Statement SEMI
ComplexStm -> _BEGIN_ ComStates END
Statements -> ComplexStm
SubPro -> DeclarePart Statement
Program -> SubPro DOT
";
    assert_eq!(
        text("r.pl0", "const c = 1; procedure p; return c; begin if odd -1 then call p; end.", Stage::Reductions),
        expected
    );
}

const PL0: &str = "const n = 2;\nvar a(1:3), x;\nprocedure p(k);\nvar y;\nbegin y := k * n; if y > x then a(k) := y end;\nbegin read(x); call p(x); write(a(1)) end.";
const C: &str = "int g[2][3];\nint f(int v[], int n) { int s = 0; while (n > 0) s += v[--n]; return s; }\nint main() { return f(g[1], 3); }";

#[test]
fn the_stages_of_a_pl0_program() {
    for stage in [Stage::Ast, Stage::Symbols, Stage::Hir, Stage::Tac, Stage::Pcode] {
        insta::assert_snapshot!(format!("pl0 {stage:?}"), text("p.pl0", PL0, stage));
    }
    insta::assert_snapshot!("pl0 Tree", text("p.pl0", "x := 1 + y.", Stage::Tree));
}

#[test]
fn the_stages_of_a_c_program() {
    for stage in [Stage::Symbols, Stage::Functions, Stage::Hir, Stage::Quads, Stage::Cfg, Stage::Ssa, Stage::Registers]
    {
        insta::assert_snapshot!(format!("c {stage:?}"), text("p.c", C, stage));
    }
}

#[test]
fn the_passes_dump_shows_what_each_pass_changed() {
    let passes =
        Program::new("p.c", "int main() { int x = 6; return x * 7; }").dump(Stage::Passes, Format::Text, Level::O1);
    assert!(passes.contains("=== propagate: main\n") && passes.contains("\n+RETURN #42\n"), "{passes}");
}

#[test]
fn a_dot_label_keeps_the_users_text_as_text() {
    let dot = Program::new("d.c", r#"int main() { puts("\"]; x [label=&lt;\\N"); }"#).dump(
        Stage::Tree,
        Format::Dot,
        Level::O0,
    );
    assert!(dot.starts_with("digraph") && dot.contains(r#"[label="\"\\\"]; x [label=&amp;lt;\\\\N\""];"#), "{dot}");
}

/// The nonterminals of a SysY syntax dump, with `.` for each token.
fn outline(language: &str, source: &str) -> String {
    let dump = Program::new("s.sy", source).in_language(language).dump(Stage::Syntax, Format::Text, Level::O0);
    let line = |line: &str| line.strip_prefix('<').map_or(".".to_owned(), |name| name.trim_end_matches('>').to_owned());
    let outline = dump.lines().map(line).collect::<Vec<_>>().join(" ");
    outline.replace("Number PrimaryExp UnaryExp MulExp AddExp", "number")
}

#[test]
fn list_elements_have_their_own_initval_only_up_to_2023() {
    let source = "int a[1] = {2}; int main() {}";
    let end = "VarDef . VarDecl . . . . . . Block MainFuncDef CompUnit";
    assert_eq!(
        outline("sysy2023", source),
        format!(". . . . number ConstExp . . . . number Exp InitVal . InitVal {end}")
    );
    assert_eq!(outline("sysy2024", source), format!(". . . . number ConstExp . . . . number Exp . InitVal {end}"));
}

#[test]
fn the_syntax_of_2026_has_cases_casts_and_characters_as_numbers() {
    let source = "char f() { switch (1) { case 'a': ; default: } return (char) 'b'; }";
    let switch = ". . . number Exp . . . . Number . . Stmt CaseStmt . . CaseStmt . Stmt";
    let cast = ". . . . . Number PrimaryExp UnaryExp UnaryExp MulExp AddExp Exp . Stmt";
    assert_eq!(outline("sysy2026", source), format!(". FuncType . . . . {switch} {cast} . Block FuncDef CompUnit"));
}

#[test]
fn each_edition_has_only_its_own_keywords() {
    for (language, expected) in [
        ("sysy2021", "WHILETK IDENFR IDENFR GETINTTK IDENFR IDENFR CHRCON MAINTK"),
        ("sysy2023", "IDENFR FORTK IDENFR GETINTTK IDENFR IDENFR CHRCON MAINTK"),
        ("sysy2024", "IDENFR FORTK CHARTK GETINTTK IDENFR IDENFR CHRCON MAINTK"),
        ("sysy2025", "IDENFR FORTK IDENFR IDENFR STATICTK IDENFR CHRCON MAINTK"),
        ("sysy2026", "WHILETK IDENFR CHARTK IDENFR STATICTK SWITCHTK CHARCON MAINTK"),
        ("sysy-national", "WHILETK IDENFR IDENFR IDENFR IDENFR IDENFR CHRCON IDENFR"),
    ] {
        let program = Program::new("k.sy", "while for char getint static switch 'c' main").in_language(language);
        let tokens = program.dump(Stage::Tokens, Format::Text, Level::O0);
        assert_eq!(tokens.lines().map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn sysy_symbols_are_listed_by_scope() {
    let source = "const char c = 'c'; void f(int a[]) { {} { static char s[2]; } int b; } int g; int main() { int x; return 0; }";
    let symbols = Program::new("s.sy", source).in_language("sysy2026").dump(Stage::Symbols, Format::Text, Level::O0);
    assert_eq!(symbols, "1 c ConstChar\n1 f VoidFunc\n1 g Int\n2 a IntArray\n2 b Int\n4 s StaticCharArray\n5 x Int\n");
}

/// The dump, and the codes of its errors and of its warnings.
fn faulty(program: &Program, stage: Stage) -> (String, Vec<String>, Vec<String>) {
    let dumped = coursec::dump(&program.source, stage, Format::Text, &program.options(Level::O0));
    let codes = |is_error: bool| {
        let chosen = dumped.diagnostics.iter().filter(|each| each.is_error() == is_error);
        chosen.map(|each| each.code().to_owned()).collect()
    };
    (dumped.value.clone().unwrap_or_default(), codes(true), codes(false))
}

#[test]
fn the_reductions_of_a_faulty_program_are_the_first_of_the_mended_one() {
    let mended = text("m.pl0", "var x; begin x := 1; x := 2; write(x) end.", Stage::Reductions);
    for text in [
        "var x; begin x := 1; x := ; write(x) end.",
        "var x; begin x := 1; x := @; write(x) end.",
        "var x; begin x := 1; x := 2\nwrite(x) end.",
    ] {
        let (shown, errors, _) = faulty(&Program::new("f.pl0", text), Stage::Reductions);
        assert!(mended.starts_with(&shown) && shown.contains("ComStates -> Statement SEMI\n"), "{text}\n{shown}");
        assert!(!shown.contains("WriteS") && errors.len() == 1, "{text}\n{shown}");
    }
    assert_eq!(faulty(&Program::new("f.pl0", ") x := 1."), Stage::Reductions).0, "");
}

#[test]
fn the_tree_of_a_faulty_program_is_what_the_parser_had_built() {
    let (shown, errors, _) = faulty(&Program::new("f.pl0", "var x; x := * ) 2."), Stage::Tree);
    assert!(
        shown.starts_with("unfinished\n") && shown.contains("IdentiDef") && shown.trim_end().ends_with(":="),
        "{shown}"
    );
    assert_eq!(errors, ["syntax"]);
    // A missing `;` is put in, so both trees are whole.
    for stage in [Stage::Tree, Stage::Ast] {
        let (shown, errors, _) = faulty(&Program::new("f.c", "int main() { return 7 }"), stage);
        assert_eq!(
            (shown, errors),
            (text("m.c", "int main() { return 7; }", stage), vec!["missing-semicolon".to_owned()])
        );
    }
}

#[test]
fn symbols_and_trees_are_shown_beside_a_semantic_error() {
    for (name, text) in [
        ("f.pl0", "var kept; lost := 1."),
        ("f.sy", "int kept; int main() { return lost; }"),
        ("f.c", "int kept; int main() { return lost; }"),
        ("f.a", "kept : integer; procedure main is begin lost := 1; end;"),
        ("f.mjava", "int kept; main() { lost = 1; }"),
    ] {
        let (shown, errors, _) = faulty(&Program::new(name, text), Stage::Symbols);
        assert!(shown.contains("kept") && errors == ["undeclared"], "{name}: {shown}");
        for stage in [Stage::Tree, Stage::Ast] {
            let (shown, errors, warnings) = faulty(&Program::new(name, text), stage);
            assert!(shown.contains("lost") && errors.is_empty() && warnings[0] == "undeclared", "{name}: {shown}");
        }
    }
}

#[test]
fn a_fault_without_a_letter_does_not_fail_a_course_dump() {
    let program =
        Program::new("s.sy", "int n;\nint main() { static int s = n; int a[n]; return 0; }").in_language("sysy2025");
    let (shown, errors, warnings) = faulty(&program, Stage::Symbols);
    assert!(shown.starts_with("1 n Int\n2 s StaticInt\n2 a ") && errors.is_empty(), "{shown}");
    assert_eq!(warnings, ["not-constant", "not-constant"]);
    assert_eq!(faulty(&program, Stage::Tac).1, warnings);
    assert!(shown.ends_with("2 a IntArray\n"), "{shown}");
}
