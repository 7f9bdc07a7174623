//! The report as one HTML file, without scripts or links to other files.

use std::fmt::Write;

use coursec::grading::{Case, Judgement, Verdict};

use super::{Row, cost_cells, escaped, mean_cost, shrinking, stages_in, tally};

const STYLE: &str = "
:root { color-scheme: light dark }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h2 { border-bottom: 1px solid #8886; margin-top: 2rem }
h3 { margin: 1.5rem 0 .3rem; overflow-wrap: anywhere }
p { margin: .4rem 0; overflow-wrap: anywhere }
pre, code { font: 13px/1.4 ui-monospace, Consolas, monospace }
pre { background: #8881; padding: .5rem; margin: .4rem 0; overflow-x: auto }
mark { background: #f904; color: inherit }
summary { cursor: pointer }
.wide { overflow-x: auto }
table { border-collapse: collapse }
th, td { padding: .15rem .7rem; border-bottom: 1px solid #8883; text-align: left; white-space: nowrap }
td:first-child { white-space: normal; overflow-wrap: anywhere; min-width: 12rem }
.number { text-align: right; font-variant-numeric: tabular-nums }
.pass { color: light-dark(#17692e, #6fd08a) }
.failure { color: light-dark(#b3261e, #ff8f87); font-weight: 600 }
.bad-test { color: light-dark(#8a5a00, #e8b957) }
";

/// A longer program is left out, to keep the file small.
const MOST_SOURCE_BYTES: usize = 100_000;

fn class_of(verdict: Verdict) -> &'static str {
    if verdict.is_failure() { "failure" } else { verdict.name() }
}

/// Sets what stands in backquotes as code.
fn sentence(text: &str) -> String {
    let mut html = String::new();
    for (number, piece) in text.split('`').enumerate() {
        let piece = escaped(piece);
        html += &if number % 2 == 1 { format!("<code>{piece}</code>") } else { piece };
    }
    html
}

fn finding(stages: &str, judgement: &Judgement) -> String {
    let (class, verdict) = (class_of(judgement.verdict), judgement.verdict.name());
    format!("<p>{stages}: <span class=\"{class}\">{verdict}</span>: {}</p>\n", sentence(&judgement.detail))
}

/// The program with its lines' numbers, and its input.
fn listing(case: &Case, judgement: &Judgement) -> String {
    let marked = judgement.line.as_ref().map(|&(number, _)| number);
    let mut html = "<pre>".to_owned();
    for (number, line) in (1..).zip(case.source.text().lines()) {
        let line = format!("{number:>4}  {}", escaped(line));
        _ = if marked == Some(number) { writeln!(html, "<mark>{line}</mark>") } else { writeln!(html, "{line}") };
    }
    html += "</pre>\n";
    if !case.input.is_empty() && case.input.len() <= MOST_SOURCE_BYTES {
        _ = writeln!(
            html,
            "<p>Its input:</p><pre>{}</pre>",
            escaped(&String::from_utf8_lossy(&case.input).replace('\r', ""))
        );
    }
    html
}

fn section(title: &str, body: String) -> String {
    if body.is_empty() { body } else { format!("<h2>{title}</h2>\n{body}") }
}

fn shrunk_programs(rows: &[Row]) -> String {
    let mut html = String::new();
    for row in rows {
        let Some(shrunk) = &row.shrunk else { continue };
        _ = writeln!(html, "<h3>{}</h3>", escaped(&shrinking(row, shrunk)));
        html += &finding(shrunk.judgement.stage.name(), &shrunk.judgement);
        html += &listing(&shrunk.case, &shrunk.judgement);
    }
    html
}

fn findings(rows: &[Row]) -> String {
    let mut html = String::new();
    for (number, row) in rows.iter().enumerate() {
        let findings = row.findings();
        let Some(&(_, first)) = findings.first() else { continue };
        _ = writeln!(html, "<h3 id=\"case{number}\">{}</h3>", escaped(&row.entry.name));
        for (stages, judgement) in &findings {
            html += &finding(stages, judgement);
            if let Some((number, line)) = &judgement.line {
                _ = writeln!(html, "<pre>{number:>4}  {}</pre>", escaped(line));
            }
        }
        if row.entry.text.len() <= MOST_SOURCE_BYTES {
            _ = writeln!(html, "<details><summary>The program</summary>{}</details>", listing(&row.entry.case, first));
        }
    }
    html
}

fn table(rows: &[Row]) -> String {
    let stages = stages_in(rows);
    let mut html = "<div class=\"wide\"><table>\n<tr><th>case".to_owned();
    for stage in &stages {
        html += &format!("<th>{}", stage.name());
    }
    if rows.iter().any(|row| row.cost().is_some()) {
        html += r#"<th class="number">your cost<th class="number">coursec -O2<th class="number">ratio"#;
    }
    for (number, row) in rows.iter().enumerate() {
        let name = escaped(&row.entry.name);
        let has_section = !row.findings().is_empty();
        html += &if has_section {
            format!("\n<tr><td><a href=\"#case{number}\">{name}</a>")
        } else {
            format!("\n<tr><td>{name}")
        };
        for &stage in &stages {
            html += &match row.all().find(|judgement| judgement.stage == stage) {
                Some(judgement) => {
                    format!("<td class=\"{}\">{}", class_of(judgement.verdict), judgement.verdict.name())
                }
                None => "<td>".to_owned(),
            };
        }
        for cell in row.cost().map(cost_cells).into_iter().flatten() {
            html += &format!("<td class=\"number\">{cell}");
        }
    }
    html + "\n</table></div>\n"
}

pub fn report(rows: &[Row]) -> String {
    let mut summary = tally(rows);
    if let Some(cost) = mean_cost(rows) {
        summary += &format!("; {cost}");
    }
    let shrunk = section("Shrunk programs", shrunk_programs(rows));
    let (table, findings) = (section("Cases", table(rows)), section("Findings", findings(rows)));
    format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width\"><title>coursec test</title><style>{STYLE}</style>\n\
         <h1>coursec test</h1>\n<p>{summary}.</p>\n{shrunk}{table}{findings}</html>\n"
    )
}
