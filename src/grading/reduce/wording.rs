//! The edits that need only a program's tokens: comments, lists of parameters, constants, literals and names.

use std::ops::Range;

use super::draft::{Edit, start_of_line};
use super::edits::{View, is_name};

/// Deletes whatever lies between tokens, but for white space: first all of a gap, and then its lines one by one.
pub fn comments(view: &View) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut start = 0;
    let end_of_text = view.text.len()..view.text.len();
    for token in view.parts.tokens.iter().chain([&end_of_text]) {
        let gap = &view.text[start..token.start];
        let said = start + (gap.len() - gap.trim_start().len())..start + gap.trim_end().len();
        if !said.is_empty() {
            edits.push(Edit::delete(said));
        }
        let mut line_start = start;
        for (number, line) in gap.split_inclusive('\n').enumerate() {
            let is_whole_line = (number > 0 || start == 0) && line.ends_with('\n');
            if is_whole_line {
                edits.push(Edit::delete_exactly(line_start..line_start + line.len()));
            }
            line_start += line.len();
        }
        start = token.end;
    }
    edits
}

/// The members of the list in brackets that opens at a token, each with one of the separators beside it.
fn members(view: &View, open: usize) -> Vec<Range<usize>> {
    let tokens = &view.parts.tokens;
    let mut separators = vec![open];
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().skip(open + 1) {
        match view.at(token) {
            "(" | "[" => depth += 1,
            ")" | "]" if depth > 0 => depth -= 1,
            "," | ";" if depth == 0 => separators.push(index),
            ")" => {
                separators.push(index);
                break;
            }
            _ => {}
        }
    }
    let mut members = Vec::new();
    for (number, pair) in separators.windows(2).enumerate().filter(|(_, pair)| pair[0] + 1 < pair[1]) {
        let (before, after) = (pair[0], pair[1]);
        members.push(match number {
            0 if separators.len() > 2 => tokens[before + 1].start..tokens[after].end,
            0 => tokens[before + 1].start..tokens[after - 1].end,
            _ => tokens[before].start..tokens[after - 1].end,
        });
    }
    members
}

/// Deletes a parameter together with its argument in each call, and a conversion of a format together with its value.
pub fn parameters(view: &View) -> Vec<Edit> {
    let tokens = &view.parts.tokens;
    let mut edits = Vec::new();
    // Each name that a list follows, with those lists.
    let mut callees: Vec<(&str, Vec<Vec<Range<usize>>>)> = Vec::new();
    for open in (1..tokens.len()).filter(|&index| view.at(&tokens[index]) == "(") {
        let (name, list) = (view.at(&tokens[open - 1]), members(view, open));
        if let Some(format) = tokens.get(open + 1).filter(|first| view.at(first).starts_with('"')) {
            for (conversion, value) in conversions(view, format).into_iter().zip(list.into_iter().skip(1)).rev() {
                edits.push(Edit::delete_exactly(conversion).and(value, ""));
            }
        } else if let Some((_, lists)) = callees.iter_mut().find(|(known, _)| *known == name) {
            lists.push(list);
        } else if is_name(name) {
            callees.push((name, vec![list]));
        }
    }
    for (_, lists) in callees.iter().filter(|(_, lists)| lists.iter().all(|list| list.len() == lists[0].len())) {
        for position in (0..lists[0].len()).rev() {
            let mut edit = Edit::default();
            for list in lists {
                edit = edit.and(list[position].clone(), "");
            }
            edits.push(edit);
        }
    }
    edits
}

/// Puts a constant's number in each place where its name is used. A run shows no value for it, since it is never read.
pub fn constants(view: &View) -> Vec<Edit> {
    let tokens = &view.parts.tokens;
    let mut edits = Vec::new();
    for (index, window) in tokens.windows(4).enumerate() {
        let [name, sign, number, end] = [0, 1, 2, 3].map(|place| view.at(&window[place]));
        let is_set_to_number = sign == "=" && number.parse::<u32>().is_ok() && matches!(end, "," | ";");
        if is_set_to_number && view.text[start_of_line(view.text, window[0].start)..].trim_start().starts_with("const")
        {
            let mut edit = Edit::default();
            for later in tokens[index + 1..].iter().filter(|token| view.at(token) == name) {
                edit = edit.and(later.clone(), number);
            }
            edits.push(edit);
        }
    }
    edits
}

/// Each `%d` or `%5.2lf` in a string.
fn conversions(view: &View, string: &Range<usize>) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut start = None;
    for (offset, byte) in (string.start..).zip(view.at(string).bytes()) {
        start = match (start, byte) {
            (None, b'%') => Some(offset),
            (Some(_), b'0'..=b'9' | b'.' | b'-' | b'l' | b'h') => start,
            (Some(first), _) if byte.is_ascii_alphabetic() => {
                found.push(first..offset + 1);
                None
            }
            _ => None,
        };
    }
    found
}

/// Leaves of a string only its conversions, or else one half.
pub fn texts(view: &View) -> Vec<Edit> {
    let mut edits = Vec::new();
    for string in view.parts.tokens.iter().filter(|token| view.at(token).starts_with('"') && token.len() > 3) {
        let inside = string.start + 1..string.end - 1;
        let kept: Vec<&str> = conversions(view, string).iter().map(|conversion| view.at(conversion)).collect();
        let bare = if kept.is_empty() { "a".to_owned() } else { kept.join(" ") };
        if bare.len() < inside.len() {
            edits.push(Edit::replace(inside.clone(), &bare));
        }
        let middle = view.text.floor_char_boundary(inside.start.midpoint(inside.end));
        // The courses promise that a `%` or a `\` is never cut off from what follows it.
        if kept.is_empty() && middle > inside.start && !view.text[..middle].ends_with(['\\', '%']) {
            edits.push(Edit::delete_exactly(middle..inside.end));
            edits.push(Edit::delete_exactly(inside.start..middle));
        }
    }
    edits
}

/// Cuts a long number down to its first digit.
pub fn numbers(view: &View) -> Vec<Edit> {
    let mut edits = Vec::new();
    for number in view.parts.tokens.iter().rev() {
        let digits = view.at(number);
        if digits.len() > 2 && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            edits.push(Edit::replace(number.clone(), &digits[..1]));
        }
    }
    edits
}

/// Gives each name a letter that is not in use. A keyword is offered one too, and the program is then not valid.
pub fn names(view: &View) -> Vec<Edit> {
    let tokens = &view.parts.tokens;
    let is_used = |letter: &String| tokens.iter().any(|token| view.at(token).eq_ignore_ascii_case(letter));
    let Some(letter) = ('a'..='z').map(String::from).find(|letter| !is_used(letter)) else { return Vec::new() };
    let mut names: Vec<&str> = Vec::new();
    let mut edits = Vec::new();
    for name in tokens.iter().map(|token| view.at(token)) {
        if name.len() > 1 && is_name(name) && !names.contains(&name) {
            names.push(name);
            let mut edit = Edit::default();
            for token in tokens.iter().filter(|token| view.at(token) == name) {
                edit = edit.and(token.clone(), &letter);
            }
            edits.push(edit.known_as(name));
        }
    }
    edits
}
