//! The report for a terminal. What matters most comes last, where it stays in sight.

use std::fmt::Write;

use coursec::grading::Judgement;

use super::{Row, cost_cells, mean_cost, printable, shrinking, tally};

/// Of the random programs that fail, so many are shown. The shrunk ones say more.
const MOST_RANDOM_SHOWN: usize = 3;

fn describe_at(stages: &str, judgement: &Judgement) -> String {
    let mut text = format!("  {stages}: {}: {}\n", judgement.verdict.name(), judgement.detail);
    if let Some((number, line)) = &judgement.line {
        _ = writeln!(text, "  {number:>4} | {line}");
    }
    text
}

pub fn describe(judgement: &Judgement) -> String {
    printable(&describe_at(judgement.stage.name(), judgement))
}

pub fn report(rows: &[Row]) -> String {
    let mut text = costs(rows);
    let mut unshown = Vec::new();
    let mut random_shown = 0;
    for row in rows.iter().filter(|row| !row.findings().is_empty() && row.shrunk.is_none()) {
        if row.entry.seed.is_some() {
            random_shown += 1;
            if random_shown > MOST_RANDOM_SHOWN {
                unshown.push(row.entry.name.as_str());
                continue;
            }
        }
        _ = writeln!(text, "{}", row.entry.name);
        for (stages, judgement) in row.findings() {
            text += &describe_at(&stages, judgement);
        }
        text += "\n";
    }
    if !unshown.is_empty() {
        _ = writeln!(text, "also failing: {}\n", unshown.join(" "));
    }
    for row in rows {
        text += &shrunk_program(row);
    }
    if let Some(sentence) = mean_cost(rows) {
        _ = writeln!(text, "{sentence}");
    }
    _ = writeln!(text, "{}", tally(rows));
    printable(&text)
}

/// The line that the failure is about is marked.
fn shrunk_program(row: &Row) -> String {
    let Some(shrunk) = &row.shrunk else { return String::new() };
    let mut text = format!("{}\n", shrinking(row, shrunk));
    let marked = shrunk.judgement.line.as_ref().map(|&(number, _)| number);
    for (number, line) in (1..).zip(shrunk.case.source.text().lines()) {
        _ = writeln!(text, "  {} {number:>2} | {line}", if marked == Some(number) { '>' } else { ' ' });
    }
    if !shrunk.case.input.is_empty() {
        _ = writeln!(text, "  input: {}", shrunk.case.input.escape_ascii());
    }
    text + &describe(&Judgement { line: None, ..shrunk.judgement.clone() }) + "\n"
}

/// A random program's cost is of no interest by itself, and counts only in the mean.
fn costs(rows: &[Row]) -> String {
    let given = rows.iter().filter(|row| row.entry.seed.is_none());
    let mut table: Vec<_> = given.filter_map(|row| Some((row.entry.name.as_str(), cost_cells(row.cost()?)))).collect();
    if table.is_empty() {
        return String::new();
    }
    table.insert(0, ("case", ["your cost", "coursec -O2", "ratio"].map(String::from)));
    let mut text = String::new();
    for (name, [yours, coursec, ratio]) in table {
        _ = writeln!(text, "{yours:>12} {coursec:>12} {ratio:>7}  {name}");
    }
    text + "\n"
}
