//! Splits a line of a `.tokens` file in `grammar/`. The build script uses this file too.

/// The token's name, its terminal, and its pattern, which may be empty.
pub fn columns(line: &str) -> [&str; 3] {
    let (name, rest) = first_column(line);
    let (terminal, pattern) = first_column(rest);
    [name, terminal, pattern]
}

fn first_column(line: &str) -> (&str, &str) {
    let end = match line.strip_prefix('"') {
        Some(quoted) => quoted.find('"').map(|closing| closing + 2),
        None => line.find(char::is_whitespace),
    };
    let (column, rest) = line.split_at(end.unwrap_or(line.len()));
    (column, rest.trim_start())
}
