//! What only C has: pointers that go astray, included files, limits on macros and types, and a library.

use std::io::ErrorKind;
use std::path::Path;

use coursec::{Engine, Level, RunOptions, Target};

use crate::common::{Behaviour, LEVELS, Program};
use crate::diagnostics::summary;
use crate::faults::assert_faults;

fn in_main(statements: &str) -> Program {
    Program::new("p.c", &format!("int main(void) {{ {statements} }}"))
}

#[test]
fn a_null_or_wild_pointer_is_a_fault_at_its_line() {
    for statements in [
        "struct node { int key; struct node *next; } *p = NULL;\nreturn p->next->key;",
        "int *p = (int *) 0x30000000;\n*p = 1;",
        "int (*f)(int) = NULL;\nreturn f(1);",
        "char *text = NULL;\nreturn strlen(text);",
        "char *text = NULL;\nprintf(\"%5s\", text);",
        "double *p = NULL;\nsscanf(\"1\", \"%lf\", p);",
        "int *p = malloc(8);\nfor (;;) *p++ = 1;",
        "int *p = (int *) 0x30000000;\nfree(p);",
    ] {
        assert_faults(&in_main(&format!("puts(\"x\"); {statements}")), "x\n", "run-time error at line 2: bad address");
    }
}

#[test]
fn a_misuse_of_the_heap_is_a_fault_at_its_line() {
    for (first, second, message) in [
        ("int *p = malloc(8); free(p);", "free(p);", "this memory has been freed already"),
        (
            "int *p = calloc(8, 4);",
            "p = realloc(p + 2, 99);",
            "this memory has been freed already, or is not from malloc",
        ),
        ("int n = -1;", "int a[n];", "an array has a negative length"),
    ] {
        let program = in_main(&format!("{first}{}{second}", "\n".repeat(11)));
        assert_faults(&program, "", &format!("run-time error at line 12: {message}"));
    }
}

#[test]
fn a_full_heap_gives_null_and_what_is_freed_is_used_again() {
    let text = "void *last, *next; while (next = malloc(1 << 24)) last = next;
                free(last); printf(\"%d %d\", malloc(1 << 24) == last, calloc(1 << 20, 1 << 20) == NULL);";
    in_main(text).assert_prints("1 1");
}

#[test]
fn standard_error_is_kept_apart_and_a_failed_assertion_aborts() {
    let text = "#include <assert.h>\nint main(void) { fprintf(stderr, \"%d!\\n\", 7); puts(\"out\");\nassert(1 > 2); }";
    for engine in [Engine::Pcode, Engine::Mips] {
        let (behaviour, errors, _) = Program::new("p.c", text).run_with(engine, Level::O2, RunOptions::default());
        assert_eq!(behaviour, Behaviour::new(b"out\n", 134));
        assert_eq!(errors, "7!\nline 3: the assertion `1 > 2` fails\n");
    }
}

#[test]
fn a_program_carries_only_what_it_uses() {
    let instructions = |statements: &str, level| {
        let assembly = in_main(statements).build(Target::Mips, level);
        assembly.lines().filter(|line| line.starts_with('\t') && !line.starts_with("\t.")).count()
    };
    for level in LEVELS {
        assert!(instructions("int x = 6; printf(\"%d\\n\", x * 7);", level) < 25);
    }
    let padded = in_main("int x; scanf(\"%d\", &x); printf(\"%5d %s\", x, \"a\");").build(Target::Mips, Level::O0);
    assert!(!padded.contains("$f") && !padded.contains("malloc"), "{padded}");
}

#[test]
fn p_code_has_format_2_only_where_format_1_cannot_do() {
    let has_format_2 = |statements| in_main(statements).build(Target::Pcode, Level::O0).contains("P-code, format 2");
    let old = "int a[2][3] = {1}, x; scanf(\"%d,%d\", &x, &a[1][x]); printf(\"%5d %-4x %u %c %s\", x, x, x, x, \"a\");
               puts(\"b\"); putchar(getchar()); write(read());";
    assert!(!has_format_2(old));
    assert!(has_format_2("long long x = 1; return x << 40 > 0;") && has_format_2("return malloc(1) == NULL;"));
}

fn with_files(text: &str, files: &'static [(&str, &str)]) -> Program {
    let program = Program::new("src/main.c", text);
    let load = |path: &Path| match files.iter().find(|(name, _)| Path::new(name) == path) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None => Err(ErrorKind::NotFound.into()),
    };
    Program { source: program.source.clone().with_loader(load), ..program }
}

#[test]
fn a_file_is_included_from_beside_the_one_that_asks() {
    let files = &[
        ("src/lib/point.h", "#pragma once\n#include \"size.h\"\nstruct point { int at[SIZE]; };"),
        ("src/lib/size.h", "#ifndef SIZE\n#define SIZE 3\n#endif"),
        ("src/size.h", "#error the wrong folder"),
    ];
    let text = "#include \"lib/point.h\"\n#include \"lib\\point.h\"\nint main(void) { write(sizeof(struct point)); }";
    with_files(text, files).assert_prints("12\n");
}

#[test]
fn an_error_in_an_included_file_is_shown_there() {
    let program = with_files("#include \"a.h\"\nint main(void) {}", &[("src/a.h", "\n\nint x = lost;")]);
    let shown = program.explain(&program.check());
    assert!(shown.contains("a.h:3:9") && shown.contains("int x = lost;"), "{shown}");
}

#[test]
fn includes_macros_and_types_stop_at_their_limits() {
    let each = |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let doubling = each(60, &|n| format!("#define M{n} M{0} M{0}\n", n + 1));
    let vanishing = format!("{doubling}#define M60\n");
    let nested_calls = format!("#define F(x) x\nint x = {}1{};", "F(".repeat(2_000), ")".repeat(2_000));
    let branching_types = each(60, &|n| format!("typedef T{n} (*T{})(T{n}, T{n});\n", n + 1));
    for (text, limit) in [
        ("#include \"self.h\"".to_owned(), "200 nested includes"),
        (format!("{doubling}M0"), "32 MiB"),
        (format!("{vanishing}M0"), "32 MiB"),
        (nested_calls, "1000"),
        (format!("int {}p;", "*".repeat(2_000)), "1000 pointers"),
        (format!("typedef int T0;\n{branching_types}"), "100000 parts"),
    ] {
        let program = with_files(&format!("{text}\nint main(void) {{}}"), &[("src/self.h", "#include \"self.h\"")]);
        assert!(summary(&program).contains(limit), "{limit}: {}", summary(&program));
    }
}

#[test]
fn records_may_hold_each_other_to_any_depth() {
    const DEPTH: usize = 3_000;
    let records: String = (0..DEPTH).map(|n| format!("struct s{} {{ struct s{n} in; }};\n", n + 1)).collect();
    let text = format!(
        "struct s0 {{ int x; }};\n{records}int main(void) {{ struct s{DEPTH} a = {{5}}, b = a; write(b{}.x); }}",
        ".in".repeat(DEPTH)
    );
    Program::new("deep.c", &text).assert_prints("5\n");
}
