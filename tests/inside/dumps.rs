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
    for stage in [Stage::Ast, Stage::Symbols, Stage::Tac, Stage::Pcode] {
        insta::assert_snapshot!(format!("pl0 {stage:?}"), text("p.pl0", PL0, stage));
    }
    insta::assert_snapshot!("pl0 Tree", text("p.pl0", "x := 1 + y.", Stage::Tree));
}

#[test]
fn the_stages_of_a_c_program() {
    for stage in [Stage::Symbols, Stage::Functions, Stage::Quads, Stage::Cfg, Stage::Ssa, Stage::Registers] {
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
