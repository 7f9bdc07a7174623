//! The reports for programs: JSON and JUnit's XML. Both have an entry for each case at each stage.

use std::fmt::Write;

use coursec::grading::{Judgement, Verdict};
use serde_json::json;

use super::{Row, Shrunk, describe, escaped, shrinking, stages_in};

/// The program that shows this failure in small, if there is one.
fn shrunk_for<'a>(row: &'a Row, judgement: &Judgement) -> Option<&'a Shrunk> {
    row.shrunk.as_ref().filter(|shrunk| shrunk.judgement.stage == judgement.stage)
}

pub fn json_lines(rows: &[Row]) -> String {
    let mut text = String::new();
    for row in rows {
        for judgement in row.all() {
            let mut object = json!({
                "case": row.entry.name,
                "stage": judgement.stage.name(),
                "verdict": judgement.verdict.name(),
                "detail": judgement.detail,
            });
            if let Some((number, line)) = &judgement.line {
                object["line"] = json!(number);
                object["source"] = json!(line);
            }
            if let Some(cost) = judgement.cost {
                object["cost"] = json!(cost.yours);
                object["reference_cost"] = json!(cost.coursec);
            }
            if let Some(shrunk) = shrunk_for(row, judgement) {
                object["shrunk"] = json!({
                    "text": shrunk.case.source.text(),
                    "input": String::from_utf8_lossy(&shrunk.case.input),
                    "detail": shrunk.judgement.detail,
                    "calls": shrunk.calls,
                    "file": row.kept,
                });
            }
            _ = writeln!(text, "{object}");
        }
    }
    text
}

/// A stage is a suite, and a bad test counts as skipped.
pub fn junit(rows: &[Row]) -> String {
    let mut text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"coursec test\">\n".to_owned();
    for stage in stages_in(rows) {
        let mut cases = String::new();
        let (mut tests, mut failures, mut skipped) = (0, 0, 0);
        for row in rows {
            let Some(judgement) = row.all().find(|judgement| judgement.stage == stage) else { continue };
            tests += 1;
            failures += usize::from(judgement.verdict.is_failure());
            skipped += usize::from(judgement.verdict == Verdict::BadTest);
            cases += &test_case(row, judgement);
        }
        let name = stage.name();
        _ = writeln!(
            text,
            r#"  <testsuite name="{name}" tests="{tests}" failures="{failures}" errors="0" skipped="{skipped}">"#
        );
        _ = writeln!(text, "{cases}  </testsuite>");
    }
    text + "</testsuites>\n"
}

fn test_case(row: &Row, judgement: &Judgement) -> String {
    let message = escaped(&judgement.detail);
    let inside = match judgement.verdict {
        Verdict::Pass => String::new(),
        Verdict::BadTest => format!(r#"<skipped message="{message}"/>"#),
        verdict => {
            let mut story = describe(judgement);
            if let Some(shrunk) = shrunk_for(row, judgement) {
                story += &format!("\n{}\n{}", shrinking(row, shrunk), shrunk.case.source.text());
            }
            format!(r#"<failure type="{}" message="{message}">{}</failure>"#, verdict.name(), escaped(&story))
        }
    };
    let (stage, name) = (judgement.stage.name(), escaped(&row.entry.name));
    format!("    <testcase classname=\"{stage}\" name=\"{name}\">{inside}</testcase>\n")
}
