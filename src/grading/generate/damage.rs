//! Errors of spelling and syntax, planted in a finished program, and the list of all its errors.
//!
//! A token is taken away only where what is left cannot be read in another way, as the course promises.

use super::Generator;
use super::faults::MARK;
use super::rules::Family;

/// The chance of each error in a line that can have it, in percent. The fewer such lines, the higher it is.
const LONE_OPERATOR: i64 = 30;
const BAD_FORMAT: i64 = 3;
const NO_SEMICOLON: i64 = 1;
const NO_PARENTHESIS: i64 = 2;
const NO_BRACKET: i64 = 4;

impl Generator {
    /// Gives the program without its marks, and the course's `error.txt`. There is at least one error.
    pub(super) fn finish_faulty(&mut self, program: &str) -> (String, String) {
        let mut lines: Vec<String> = program.lines().map(str::to_owned).collect();
        // This ends, since there is always a line such as `int main() {` to damage.
        loop {
            for index in 0..lines.len() - 1 {
                if !lines[index].contains(MARK)
                    && let Some((line, letter)) = self.damaged(&lines[index], lines[index + 1].trim_start())
                {
                    lines[index] = format!("{line}{MARK}{letter}");
                }
            }
            if lines.iter().any(|line| line.contains(MARK)) {
                break;
            }
        }

        let (mut text, mut errors) = (String::new(), String::new());
        for (index, line) in lines.iter().enumerate() {
            let (code, letter) = line.split_once(MARK).unwrap_or((line, ""));
            text += &format!("{code}\n");
            if !letter.is_empty() {
                errors += &format!("{} {letter}\n", index + 1);
            }
        }
        (text, errors)
    }

    /// Now and then, the line with one error, and its letter. `next` is the line after it.
    fn damaged(&mut self, line: &str, next: &str) -> Option<(String, char)> {
        let code = line.trim_start();
        // Comments have no errors, and the header of a `for` has only `h`.
        if code.starts_with(['/', '*', '#']) || code.starts_with("for (") {
            return None;
        }
        let is_since_2024 = matches!(self.rules.family, Family::Beihang(2024..));
        if is_since_2024
            && let Some(position) = line.find(" && ").or(line.find(" || "))
            && self.chance(LONE_OPERATOR)
        {
            Some((without(line, position + 1), 'a'))
        } else if !is_since_2024 && self.chance(BAD_FORMAT) {
            let (before, after) = line.split_once("printf(\"")?;
            let bad = self.pick(&["#", "$", "&", "'", "\\t", "$ #"]);
            Some((format!("{before}printf(\"{bad}{after}"), 'a'))
        } else if self.chance(NO_SEMICOLON) {
            Some((without_semicolon(line, next)?, 'i'))
        } else if self.chance(NO_PARENTHESIS) {
            Some((without_parenthesis(line, is_since_2024)?, 'j'))
        } else if self.chance(NO_BRACKET) {
            Some((without_bracket(line)?, 'k'))
        } else {
            None
        }
    }
}

fn without(line: &str, position: usize) -> String {
    format!("{}{}", &line[..position], &line[position + 1..])
}

fn without_semicolon(line: &str, next: &str) -> Option<String> {
    let rest = line.strip_suffix(';')?;
    let is_clear = match rest.trim_start() {
        "" => false,
        // Anything else might be its value.
        "return" => next.starts_with('}'),
        // A sign or a parenthesis would carry the expression on.
        _ => next.starts_with(|first: char| first.is_ascii_alphabetic() || first == '}'),
    };
    is_clear.then(|| rest.to_owned())
}

/// Takes the `)` at the end of a statement or a header. Before 2024 the course lists no error for one that only groups.
fn without_parenthesis(line: &str, may_group: bool) -> Option<String> {
    let close = line.strip_suffix(");").or(line.strip_suffix(") {"))?.len();
    let (mut open, mut depth) = (close, 1);
    while depth > 0 {
        open = line[..open].rfind(['(', ')'])?;
        depth += if line[open..].starts_with('(') { -1 } else { 1 };
    }
    let follows_name = line[..open].ends_with(|last: char| last.is_ascii_alphanumeric() || last == '_');
    (may_group || follows_name || line.ends_with('{')).then(|| without(line, close))
}

/// Takes a `]` before something that no index can hold.
fn without_bracket(line: &str) -> Option<String> {
    // A string may have brackets of its own.
    let code = line.split('"').next()?;
    let position = code.find("] = ").or(code.find("];")).or(code.find("], ")).or(code.find("]) {"))?;
    Some(without(line, position))
}
