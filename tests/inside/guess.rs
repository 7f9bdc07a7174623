//! A file whose name does not settle its language is read in the one that fits it best.

use coursec::Options;

use crate::common::{Behaviour, Program, files_in};

fn guess(name: &str, text: &str) -> &'static str {
    coursec::language_of(&Program::new(name, text).source, &Options::default())
        .map_or("none", |language| language.name())
}

#[test]
fn a_faulty_program_goes_to_the_language_that_it_shows_signs_of() {
    for (expected, text) in [
        ("c", "int twice(int); int main() { return twice(lost); } int twice(int n) { return 2 * n; }"),
        ("c", "void main(void) { int x; x = input(); println(x + y); }"),
        ("c", "struct point { int x; }; int main() { struct point p; p.x = 1; return 0; }"),
        ("c0", "const char c = 'a'; void main() { int n; scanf(n); printf(\"n is \", n); }"),
        ("c", "main() { int n; scanf(\"%d\", &n); }"),
        ("c", "int main() { float half = 0.5; printf(\"%f\", half); return 0; }"),
        ("c", "int main() { int i; for (i = 0; i < 3; i++) printf(\"%d\", i) return 0; }"),
        ("sysy", "int main() { int i; i = getint(); i++; return 0; }"),
        ("sysy", "int main() { char c = 'a'; c = lost; return 0 }"),
        ("sysy", "int last() { } int main() { printf(\"%d\", last()); return 0; }"),
        ("sysy", "int main() { if (1 & 2) printf(\"%d\"); return 0; }"),
        ("mjava", "main() { int i; i++; println(i); }"),
        ("mjava", "main() { int i; println(i); }"),
        ("mjava", "final int n = 1; main() { n = 2 }"),
        ("pl0", "var x; begin x := 1 x := 2 end."),
        ("a", "procedure main is begin x := 1 end;"),
        ("none", "Dear reader,"),
    ] {
        assert_eq!(guess("testfile.txt", text), expected, "{text}");
    }
}

#[test]
fn the_guess_is_named_after_an_error() {
    let explain = |name, text| {
        let program = Program::new(name, text);
        program.explain(&program.check())
    };
    assert!(explain("t.cm", "void main(void) { lost(); }").contains("note: t.cm: read as C, which fits it best"));
    assert_eq!(explain("t.cm", "void main(void) { }"), "");
    assert!(!explain("t.c", "void main(void) { lost(); }").contains("read as"));
}

#[test]
fn a_c_file_is_sysy_only_where_that_fits_better() {
    let program = Program::new("peking.c", "int main() { putint(getint() + 1); return 3; }").with_input("4");
    program.assert_everywhere(&Behaviour::new(b"5", 3));
    assert!(program.explain(&program.check()).contains("read as SysY"));
    assert_eq!(guess("t.c", "int main() { putint(lost); return 0; }"), "sysy");
    // SysY lets this pass with a warning, but nothing in it is foreign to C.
    assert_eq!(guess("t.c", "int main() { return; }"), "c");
    assert_eq!(guess("t.c", "#include <stdio.h>\nint main() { float x = 1; return 0; }"), "c");
    for path in files_in("errors").into_iter().filter(|path| path.extension().unwrap() == "c") {
        assert_eq!(guess("t.c", &std::fs::read_to_string(&path).unwrap()), "c", "{}", path.display());
    }
}
