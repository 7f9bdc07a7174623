//! The four formats of `test`.

use super::{Desk, Run};

/// Both the name and what it prints would be markup, or steer a terminal, if they were not escaped.
const NAME: &str = "t/2&'é.sy";
const WRONG: &str =
    "int main() {\n    int n = -7;\n    printf(\"<b>&%d\\n\", n / 2); // \"]]>\x1b[2J\n    return 0;\n}\n";
const RIGHT: &str = "int main() {\n    printf(\"%d\\n\", 7);\n    return 0;\n}\n";
const UNDEFINED: &str = "int a[2];\nint main() {\n    int i = 2;\n    printf(\"%d\", a[i]);\n    return 0;\n}\n";

fn report(format: &str) -> Run {
    let desk = Desk::with(&[("t/1.sy", RIGHT), (NAME, WRONG), ("t/3.sy", UNDEFINED)]);
    let arguments = format!("test t --lang sysy2025 --stage llvm --stage syntax --format {format}");
    let mut run = desk.run(&arguments, &desk.stand_in("halving-shifts"));
    assert!(run.status == 1 && run.errors.is_empty() && !run.output.contains('\x1b'), "{}{}", run.output, run.errors);
    run.output = run.output.replace("t\\\\", "t/").replace("t\\", "t/");
    run
}

#[test]
fn the_terminal_json_and_junit_tell_the_same() {
    let reports = ["human", "json", "junit"].map(|format| report(format).output);
    insta::assert_snapshot!(reports.join("\n"));
}

#[test]
fn the_page_keeps_the_users_text_as_text() {
    let page = report("html").output;
    assert!(page.contains("3 cases (syntax, llvm): 1 pass, 1 wrong, 1 bad-test") && page.contains("t/2&amp;'é.sy"));
    assert!(page.contains("&lt;b&gt;&amp;-3") && !page.contains("<b>&") && !page.contains("<script"), "{page}");
}

#[test]
fn mips_that_passes_has_its_cost_beside_coursecs() {
    let code = "li $a0, 49\nli $t0, 7\ndiv $a0, $t0\nmflo $a0\nli $v0, 1\nsyscall";
    let desk = Desk::with(&[("p.sy", RIGHT), ("code", code)]);
    let compiler = desk.stand_in(&format!("copies:{}", desk.path("code").display()));
    // A division weighs 100 in 2021 and 15 in 2025, and each of the other five weighs 1.
    for (edition, cost) in [("sysy2021", 105.0), ("sysy2025", 20.0)] {
        let arguments = format!("test p.sy --lang {edition} --stage mips");
        let row = &desk.run(&format!("{arguments} --format json"), &compiler).rows()[0];
        let reference = row["reference_cost"].as_f64().unwrap();
        assert!(row["cost"] == cost && (1.0..20.0).contains(&reference), "{row}");
        let output = desk.run(&arguments, &compiler).output;
        assert!(output.contains(&format!("{:.2}  p.sy", cost / reference)), "{output}");
    }
}
