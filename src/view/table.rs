//! Rows under named columns.

use serde_json::Value;

pub struct Table {
    columns: &'static [&'static str],
    rows: Vec<Vec<Value>>,
    /// How a course writes one row. Without it, rows are printed as aligned columns under a heading.
    course_line: Option<fn(&[String]) -> String>,
}

impl Table {
    pub fn new(columns: &'static [&'static str]) -> Table {
        Table { columns, rows: Vec::new(), course_line: None }
    }

    pub fn with_course_line(columns: &'static [&'static str], line: fn(&[String]) -> String) -> Table {
        Table { course_line: Some(line), ..Table::new(columns) }
    }

    /// `Value::Null` is an empty cell.
    pub fn push(&mut self, row: impl Into<Vec<Value>>) {
        self.rows.push(row.into());
    }

    pub(super) fn text(self) -> String {
        const WIDEST_PADDING: usize = 40;
        let rows = self.rows.into_iter().map(|row| row.into_iter().map(cell_text).collect::<Vec<_>>());
        if let Some(line) = self.course_line {
            return rows.map(|row| line(&row) + "\n").collect();
        }
        let heading = self.columns.iter().map(|column| (*column).to_owned()).collect();
        let rows: Vec<Vec<String>> = std::iter::once(heading).chain(rows).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.columns.len()).map(|column| width(column).min(WIDEST_PADDING)).collect();
        let line = |row: &Vec<String>| -> String {
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect()
        };
        rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }

    pub(super) fn json(self) -> String {
        super::json_array(self.rows.into_iter().map(|row| self.columns.iter().copied().zip(row).collect()))
    }
}

fn cell_text(cell: Value) -> String {
    match cell {
        Value::String(text) => text,
        Value::Null => "-".to_owned(),
        other => other.to_string(),
    }
}
