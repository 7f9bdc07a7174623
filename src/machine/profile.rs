//! Where the cost of a run went: a flat profile by function and by line.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Value, json};

use super::statistics::PROFILE_YEAR;
use super::{Class, Location, Statistics};
use crate::source::{Source, printable_ascii};

/// A person is shown this many functions, and as many lines.
const ROWS_SHOWN: usize = 10;

#[derive(Clone, Debug)]
struct Row {
    /// For a line, its number. It is 0 for the run-time library.
    line: Option<u32>,
    /// A function's name, or a line's text.
    label: String,
    statistics: Statistics,
}

/// The costliest functions and lines of a run. It prints as two small tables.
#[derive(Clone, Debug)]
pub struct Profile {
    total: Statistics,
    functions: Vec<Row>,
    lines: Vec<Row>,
}

impl Profile {
    /// `file` is what the user gave. If that `is_compiled`, it is the source of the code that ran.
    pub(crate) fn new(
        costs: Vec<(Location, Class, u64)>,
        total: &Statistics,
        file: &Source,
        is_compiled: bool,
    ) -> Profile {
        let mut functions: BTreeMap<String, Statistics> = BTreeMap::new();
        let mut lines: BTreeMap<u32, Statistics> = BTreeMap::new();
        for (Location { source_line, code_line, function }, class, count) in costs {
            let line = if is_compiled { source_line } else { code_line };
            functions.entry(function.unwrap_or_default()).or_insert_with(|| total.emptied()).add(class, count);
            lines.entry(line).or_insert_with(|| total.emptied()).add(class, count);
        }
        let function = |(name, statistics): (String, _)| Row { line: None, label: printable_ascii(&name), statistics };
        let line = |(line, statistics)| {
            let label = if line == 0 { "(the run-time library)".to_owned() } else { file.excerpt(line) };
            Row { line: Some(line), label, statistics }
        };
        let [functions, lines] = [functions.into_iter().map(function).collect(), lines.into_iter().map(line).collect()]
            .map(|mut rows: Vec<Row>| {
                rows.sort_by_key(|row| Reverse(row.statistics.tenths()));
                rows
            });
        Profile { total: total.clone(), functions, lines }
    }

    /// One JSON object on one line, with every function and every line that ran.
    pub fn to_json(&self) -> String {
        let object = |row: &Row| {
            let (cost, instructions) = (row.statistics.tenths() as f64 / 10.0, row.statistics.instructions());
            match row.line {
                Some(line) => json!({"line": line, "text": row.label, "cost": cost, "instructions": instructions}),
                None => json!({"name": row.label, "cost": cost, "instructions": instructions}),
            }
        };
        let [functions, lines] = [&self.functions, &self.lines].map(|rows| rows.iter().map(object).collect::<Value>());
        json!({"functions": functions, "lines": lines}).to_string()
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let cost = if self.total.is_priced() { format!("cost in {PROFILE_YEAR}") } else { "cost".to_owned() };
        for (start, heading, rows) in [("", "function", &self.functions), ("\n\n", "line", &self.lines)] {
            write!(out, "{start} share {cost:>14} {:>14}  {heading}", "instructions")?;
            for Row { line, label, statistics } in rows.iter().take(ROWS_SHOWN) {
                let share = 100.0 * statistics.tenths() as f64 / self.total.tenths() as f64;
                let number = line.filter(|&line| line > 0).map(|line| format!("{line}: ")).unwrap_or_default();
                let (cost, instructions) = (statistics.tenths() / 10, statistics.instructions());
                write!(out, "\n{share:>5.1}% {cost:>14} {instructions:>14}  {number}{label}")?;
            }
        }
        Ok(())
    }
}
