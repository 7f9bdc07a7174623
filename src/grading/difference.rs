//! Compares two texts as the courses' graders do, and says where they first differ.

/// How much of a line is quoted, and how much of that comes before the difference.
const QUOTED_CHARACTERS: usize = 60;
const CHARACTERS_BEFORE: usize = 20;

/// A text's lines, without carriage returns, white space at their ends, and blank lines at the end of all.
pub fn lines_of(bytes: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(bytes).replace('\r', "");
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    text.trim_ascii_end().lines().map(|line| line.trim_ascii_end().to_owned()).collect()
}

pub struct Difference {
    /// Both count from 0, and the column is in characters.
    pub row: usize,
    pub column: usize,
    /// `None` where a text has ended.
    pub expected: Option<String>,
    pub found: Option<String>,
}

impl Difference {
    pub fn between(expected: &[String], found: &[String]) -> Option<Difference> {
        let row = (0..expected.len().max(found.len())).find(|&row| expected.get(row) != found.get(row))?;
        let (expected, found) = (expected.get(row).cloned(), found.get(row).cloned());
        let column = match (&expected, &found) {
            (Some(one), Some(other)) => one.chars().zip(other.chars()).take_while(|(a, b)| a == b).count(),
            _ => 0,
        };
        Some(Difference { row, column, expected, found })
    }

    /// `what` names the text: "the output".
    pub fn describe(&self, what: &str) -> String {
        let skipped = self.column.saturating_sub(CHARACTERS_BEFORE);
        let longest = [&self.expected, &self.found].into_iter().flatten().map(|line| line.chars().count()).max();
        let skipped = if longest > Some(QUOTED_CHARACTERS) { skipped } else { 0 };
        let show = |line: &Option<String>| match line.as_deref() {
            None => "nothing more".to_owned(),
            Some("") => "an empty line".to_owned(),
            Some(line) => format!("`{}`", excerpt(line, skipped, QUOTED_CHARACTERS)),
        };
        format!("line {} of {what}: expected {}, found {}", self.row + 1, show(&self.expected), show(&self.found))
    }
}

/// A part of a line, in which no character can steer a terminal.
pub fn excerpt(line: &str, skipped: usize, most: usize) -> String {
    let mut shown = if skipped > 0 { "...".to_owned() } else { String::new() };
    let mut rest = line.chars().skip(skipped);
    for character in rest.by_ref().take(most) {
        match character {
            '\t' => shown.push(' '),
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    if rest.next().is_some() {
        shown += "...";
    }
    shown
}
