//! Rows under named columns.

use serde_json::Value;

pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
    /// The source line behind each row, if they have one. Only JSON shows it.
    lines: Vec<u32>,
    /// How a course writes one row. Without it, rows are printed as aligned columns under a heading.
    course_line: Option<fn(&[String]) -> String>,
    /// What to print as JSON, where that is not one object for each row.
    json: Option<Value>,
    /// What to print as text, where that is not one line for each row.
    text: Option<String>,
}

impl Table {
    pub fn new(columns: &[&str]) -> Table {
        Table {
            columns: columns.iter().map(|&column| column.to_owned()).collect(),
            rows: Vec::new(),
            lines: Vec::new(),
            course_line: None,
            json: None,
            text: None,
        }
    }

    pub fn with_course_line(columns: &[&str], line: fn(&[String]) -> String) -> Table {
        Table { course_line: Some(line), ..Table::new(columns) }
    }

    pub fn with_json(self, json: Value) -> Table {
        Table { json: Some(json), ..self }
    }

    pub fn with_text(self, text: String) -> Table {
        Table { text: Some(text), ..self }
    }

    /// `Value::Null` is a cell that does not apply, and an array is a string of symbols.
    pub fn push(&mut self, row: impl Into<Vec<Value>>) {
        self.rows.push(row.into());
    }

    pub fn push_at(&mut self, line: u32, row: impl Into<Vec<Value>>) {
        self.lines.push(line);
        self.push(row);
    }

    pub fn text(self) -> String {
        if let Some(text) = self.text {
            return text;
        }
        let rows =
            self.rows.into_iter().map(|row| row.into_iter().map(|cell| cell_text(cell, "-")).collect::<Vec<_>>());
        if let Some(line) = self.course_line {
            return rows.map(|row| line(&row) + "\n").collect();
        }
        let mut with_heading = vec![self.columns];
        with_heading.extend(rows);
        aligned(&with_heading)
    }

    pub(super) fn json(self) -> String {
        match self.json {
            Some(Value::Array(elements)) => super::json_array(elements.into_iter()),
            Some(other) => format!("{other:#}\n"),
            None => super::json_array(self.rows.into_iter().enumerate().map(|(number, row)| {
                let line = self.lines.get(number).map(|&line| ("line", line.into()));
                self.columns.iter().map(String::as_str).zip(row).chain(line).collect()
            })),
        }
    }

    pub(super) fn csv(self) -> String {
        const BYTE_ORDER_MARK: char = '\u{feff}';
        let heading = self.columns.into_iter().map(Value::String).collect();
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in std::iter::once(heading).chain(self.rows) {
            writer
                .write_record(row.into_iter().map(csv_field))
                .expect("rows are equally long, and memory can be written");
        }
        let bytes = writer.into_inner().expect("memory can be written");
        let text = String::from_utf8(bytes).expect("every field was a string");
        // Without a byte-order mark, Excel reads `ε` in the local code page.
        if text.is_ascii() { text } else { format!("{BYTE_ORDER_MARK}{text}") }
    }
}

/// Pads the cells of each column to the same width.
fn aligned(rows: &[Vec<String>]) -> String {
    // One long cell should not push the rest of every row out of sight.
    const WIDEST_PADDING: usize = 60;
    let mut widths = vec![0; rows[0].len()];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            let wanted = cell.chars().count().min(WIDEST_PADDING);
            *width = usize::max(*width, wanted);
        }
    }
    let mut text = String::new();
    for row in rows {
        let line: String = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect();
        text += line.trim_end();
        text.push('\n');
    }
    text
}

/// A spreadsheet takes text such as `+ T` for a formula, unless an apostrophe comes first.
fn csv_field(cell: Value) -> String {
    let is_number = cell.is_number();
    let text = cell_text(cell, "");
    if !is_number && text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text }
}

fn cell_text(cell: Value, absent: &str) -> String {
    match cell {
        Value::String(text) => text,
        Value::Null => absent.to_owned(),
        Value::Array(symbols) if symbols.is_empty() => "ε".to_owned(),
        Value::Array(symbols) => {
            symbols.into_iter().map(|symbol| cell_text(symbol, absent)).collect::<Vec<_>>().join(" ")
        }
        other => other.to_string(),
    }
}
