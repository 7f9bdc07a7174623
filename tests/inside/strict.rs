//! `run --strict` stops at undefined behaviour, and at nothing else.

use coursec::{Engine, Level, RunOptions};
use rayon::prelude::*;

use crate::command_line::Folder;
use crate::common::random::{self, Kind};
use crate::common::{Program, seeds};

/// Each program has its fault on line 2.
const UNDEFINED: [(&str, &str, &str); 17] = [
    ("p.sy", "int main() { int x;\nreturn x; }", "`x` is read, but was never set"),
    ("p.sy", "int main() { int a[3]; a[0] = 1; a[2] = 1;\nreturn a[1]; }", "`a[1]`"),
    // A variable in a loop is new in each round.
    (
        "p.sy",
        "int main() { int i = 0; while (i < 2) { int x; if (i == 0) x = 1;\nputint(x); i = i + 1; } return 0; }",
        "`x`",
    ),
    ("p.sy", "int a[2], b[2]; int main() { int i = 2;\na[i] = 1; return 0; }", "`a`"),
    ("p.sy", "int a[2][2]; int main() { int i = -1;\nreturn a[0][i]; }", "`a`"),
    ("p.sy", "int f(int p[]) {\nreturn p[3]; }\nint main() { int a[3] = {1, 2, 3}, b[3] = {}; return f(a); }", "`a`"),
    ("p.sy", "int f(int n) { if (n) return 1; }\nint main() { return f(0); }", "the result of `f` is used"),
    ("p.sy", "int main() { int a[2];\nputarray(2, a); return 0; }", "`a[0]`"),
    ("p.c", "int main() { int a[4], *p = a;\np += 5; return 0; }", "`a`"),
    ("p.c", "int *f() { int x = 1; int *p = &x; return p; }\nint main() { return *f(); }", "a call that has ended"),
    ("p.c", "#include <stdlib.h>\nint main() { int *p = malloc(8); *p = 1; free(p); return *p; }", "a freed block"),
    ("p.c", "#include <stdlib.h>\nint main() { int *p = malloc(8); free(p); free(p); }", "freed already"),
    ("p.c", "#include <stdlib.h>\nint main() { int *p = malloc(8); *p = 1; return p[1]; }", "never set"),
    ("p.c", "#include <string.h>\nint main() { char s[3]; strcpy(s, \"abc\"); }", "`s`"),
    ("p.c", "struct P { int x, y; }; int main() { struct P p, q; p.x = 1; q = p;\nreturn q.y; }", "`q.y`"),
    ("p.pl0", "var a(1:3), i; begin i := 4;\na(i) := 1 end.", "4 is outside 1:3 of `a`"),
    ("p.sy", "int f(int n) {\nreturn f(n + 1) + 1; }\nint main() { return f(0); }", "stack overflow"),
];

#[test]
fn each_kind_of_undefined_behaviour_stops_the_run() {
    for (name, text, message) in UNDEFINED {
        let program = Program::new(name, text);
        let (_, complaint, run) = program.run_with(Engine::Strict, Level::O0, RunOptions::default());
        let place = complaint.find("line ").map(|start| &complaint[start..]).unwrap_or_default();
        assert!(run.status == 70 && complaint.contains(message) && place.starts_with("line 2"), "{text}\n{complaint}");
    }
}

#[test]
fn what_only_looks_undefined_runs() {
    for (name, text, status) in [
        ("p.sy", "int g[2]; int main() { int a[3] = {4}; return g[1] + a[2] + a[0]; }", 4),
        ("p.sy", "int f(int n) { if (n) return 1; } int main() { f(0); return f(1); }", 1),
        ("p.sy", "int main() { int x; if (0 && x) return 1; return 2; }", 2),
        ("p.sy", "int f(int n) { if (n == 0) return 0; return f(n - 1) + 1; } int main() { return f(300000) % 7; }", 1),
        ("p.sy", "int a[2][2] = {1, 2, 3, 4}; int main() { int i = 3; return a[0][i]; }", 4),
        ("p.pl0", "var x; procedure p; var y; x := y; call p.", 0),
        ("p.c", "int main() { int a[2] = {3, 4}, *end = a + 2; return end[-1]; }", 4),
        ("p.c", "struct P { int x, y; }; int main() { struct P p, q; p.x = 5; q = p; return q.x; }", 5),
        ("p.c", "#include <stdlib.h>\nint main() { int *p = calloc(2, 4); p = realloc(p, 80); return p[1] + 6; }", 6),
    ] {
        let (_, complaint, run) = Program::new(name, text).run_with(Engine::Strict, Level::O0, RunOptions::default());
        assert_eq!((run.status, complaint.as_str()), (status, ""), "{text}");
    }
}

#[test]
fn random_programs_run_as_on_the_other_machines() {
    seeds(60).into_par_iter().for_each(|seed| {
        let program = random::program(random::language_for_seed(seed), seed, Kind::Strict);
        assert_eq!(program.run(Engine::Strict, Level::O0), program.run(Engine::Mips, Level::O2), "{}", program.name());
    });
}

#[test]
fn the_flag_keeps_what_was_printed_and_takes_only_source() {
    let folder = Folder::with(&[("p.sy", "int main() {\nint x;\nputint(1);\nreturn x;\n}"), ("c.s", "nop")]);
    let (status, output, errors) = folder.run("run p.sy --strict", "");
    assert!(status == 70 && output == "1" && errors.contains("line 4") && errors.contains("`x`"), "{errors}");
    assert_eq!(folder.run("run p.sy", "").0, 0);
    for arguments in ["run c.s --strict", "run p.sy --strict --on mips"] {
        let (status, _, errors) = folder.run(arguments, "");
        assert!(status != 0 && errors.contains("strict"), "{arguments}: {errors}");
    }
}
