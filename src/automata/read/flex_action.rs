//! Flex's actions are C, which is not run. They are searched for what decides the tokens: `return` and `BEGIN`.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::flex_pattern::control_character;
use crate::automata::rules::{Action, INITIAL, Returned, Switch};

/// These change what is scanned next, in ways that depend on the code around them.
const UNFOLLOWED: [&str; 6] = ["REJECT", "yymore", "yyless", "unput", "input", "yyinput"];
/// How many macros and functions of the file are followed, one within the other.
const DEEPEST_CALL: usize = 3;
/// An action with more tokens than this is not expanded any further.
const LONGEST_EXPANSION: usize = 2_000;

/// A comment, a literal, a word, a line's end, `##`, `::` or any other character.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"/\*(?s:.*?)(?:\*/|\z)|//[^\n]*|'(?:[^'\\\n]|\\.)+'|"(?:[^"\\\n]|\\(?s:.))*"|\w+|\\\n|\n|##|::|\S"#;
    Regex::new(pattern).expect("a valid pattern")
});

/// An action ends with the first line that leaves no brace open. `None` if there is no such line.
pub fn length_of_action(text: &str) -> Option<usize> {
    let mut depth = 0;
    for token in TOKEN.find_iter(text) {
        match token.as_str() {
            "{" => depth += 1,
            "}" => depth -= 1,
            "\n" if depth <= 0 => return Some(token.start()),
            _ => {}
        }
    }
    if depth <= 0 { Some(text.len()) } else { None }
}

fn tokens_with_line_ends(code: &str) -> impl Iterator<Item = &str> {
    let is_remark = |token: &&str| token.starts_with("/*") || token.starts_with("//") || *token == "\\\n";
    TOKEN.find_iter(code).map(|token| token.as_str()).filter(move |token| !is_remark(token))
}

fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphanumeric() || first == '_')
}

/// How many tokens there are from the `opener` that `tokens` start with to the `closer` that matches it.
fn length_of_brackets(tokens: &[impl AsRef<str>], opener: &str, closer: &str) -> Option<usize> {
    if tokens.first()?.as_ref() != opener {
        return None;
    }
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().take(LONGEST_EXPANSION) {
        if token.as_ref() == opener {
            depth += 1;
        } else if token.as_ref() == closer {
            depth -= 1;
        }
        if depth == 0 {
            return Some(index + 1);
        }
    }
    None
}

struct Macro<'a> {
    parameters: Vec<&'a str>,
    body: Vec<&'a str>,
}

/// The C code of a file, outside its actions.
#[derive(Default)]
pub struct Helpers<'a> {
    /// Those that have a `return` or a `BEGIN`.
    macros: FxHashMap<&'a str, Macro<'a>>,
    /// The functions that read input by themselves, as one that skips a comment does.
    readers: FxHashSet<&'a str>,
    /// For each function, the name that its last `return` gives: `IDENTIFIER`, for a lexer of C's `check_type`.
    results: FxHashMap<&'a str, &'a str>,
}

impl<'a> Helpers<'a> {
    pub fn add(&mut self, code: &'a str) {
        let tokens: Vec<&str> = tokens_with_line_ends(code).collect();
        for line in tokens.split(|&token| token == "\n") {
            if let ["#", "define", name, rest @ ..] = line
                && (rest.contains(&"return") || rest.contains(&"BEGIN"))
            {
                let (head, body) = rest.split_at(length_of_brackets(rest, "(", ")").unwrap_or(0));
                let parameters = head.iter().copied().filter(|token| is_word(token)).collect();
                self.macros.insert(name, Macro { parameters, body: body.to_vec() });
            }
        }

        // A function's name is the last word before a `(` outside all braces.
        let (mut depth, mut function) = (0, "");
        for (index, &token) in tokens.iter().enumerate() {
            match (token, &tokens[index + 1..]) {
                ("{", _) => depth += 1,
                ("}", _) => depth -= 1,
                (name, ["(", ..]) if depth == 0 => function = name,
                ("input" | "yyinput", ["(", ..]) => _ = self.readers.insert(function),
                ("return", [name, ";", ..] | ["(", name, ")", ";", ..]) => _ = self.results.insert(function, name),
                _ => {}
            }
        }
    }

    /// For `check_type()` or `keyword(yytext)`, what that function of the file returns last.
    fn result_of(&self, operand: &[String]) -> Option<Returned> {
        let is_part_of_call = |token: &&String| !matches!(token.as_str(), "(" | ")" | "yytext");
        let [function] = operand.iter().filter(is_part_of_call).collect::<Vec<_>>()[..] else { return None };
        let name = self.results.get(function.as_str()).filter(|name| name.contains(char::is_uppercase))?;
        Some(Returned::Named((*name).to_owned()))
    }

    /// `conditions` are the names of the start conditions.
    pub fn action(&self, code: &str, conditions: &[String]) -> Action {
        let mut tokens: Vec<String> = tokens_with_line_ends(code).map(str::to_owned).collect();
        tokens.retain(|token| token != "\n");
        for _ in 0..DEEPEST_CALL {
            tokens = self.expanded(&tokens);
        }

        let mut action = Action::default();
        let mut outcomes = Vec::new();
        let mut switches = Vec::new();
        for (index, token) in tokens.iter().enumerate().take(LONGEST_EXPANSION) {
            let after = &tokens[index + 1..];
            let operand = after.split(|token| token == ";" || token == "}").next().unwrap_or_default();
            let is_call = after.first().is_some_and(|next| next == "(");
            match token.as_str() {
                "return" => match self.result_of(operand) {
                    Some(result) => {
                        action.unfollowed = Some(format!("calls a function, whose last result, `{result}`, is taken"));
                        outcomes.push(Some(result));
                    }
                    None => outcomes.push(returned(operand)),
                },
                "yyterminate" => outcomes.push(None),
                "BEGIN" => switches.push(condition_in(operand, conditions).map(Switch::Begin)),
                "yy_push_state" => switches.push(condition_in(operand, conditions).map(Switch::Push)),
                "yy_pop_state" => switches.push(Some(Switch::Pop)),
                name if UNFOLLOWED.contains(&name) && (is_call || name == "REJECT") => {
                    action.unfollowed = Some(format!("uses `{name}`, which is not followed"));
                }
                name if is_call && self.readers.contains(&name) => {
                    action.unfollowed = Some(format!("reads on in `{name}`, which is not followed"));
                }
                _ => {}
            }
        }

        // Which of several is reached depends on C. Checks for errors mostly come first, and the usual case last.
        outcomes.dedup();
        switches.dedup();
        if outcomes.len() > 1 || switches.len() > 1 {
            action.unfollowed = Some("can end in several ways, of which the last is taken".to_owned());
        }
        if switches.contains(&None) {
            action.unfollowed = Some("works out a start condition, which is not followed".to_owned());
        }
        action.switch = switches.pop().flatten();
        action.token = outcomes.iter().flatten().next_back().cloned();
        // A scan that ends only on some condition ends on an error.
        action.ends_scan = outcomes == [None] && !tokens.iter().any(|token| token == "if");
        action
    }

    /// With each macro replaced by its body.
    fn expanded(&self, tokens: &[String]) -> Vec<String> {
        let mut result = Vec::new();
        let mut rest = tokens;
        while let Some((token, after)) = rest.split_first() {
            rest = after;
            match self.macros.get(token.as_str()) {
                Some(definition) if result.len() < LONGEST_EXPANSION => {
                    let (arguments, after) = rest.split_at(length_of_brackets(rest, "(", ")").unwrap_or(0));
                    rest = after;
                    definition.expand(arguments, &mut result);
                }
                _ => result.push(token.clone()),
            }
        }
        result
    }
}

impl Macro<'_> {
    /// `arguments` have their parentheses.
    fn expand(&self, arguments: &[String], result: &mut Vec<String>) {
        let inside = arguments.get(1..arguments.len().saturating_sub(1)).unwrap_or_default();
        let arguments: Vec<_> = inside.split(|token| token == ",").collect();
        let mut is_pasted = false;
        for &token in self.body.iter().take(LONGEST_EXPANSION) {
            let argument = self.parameters.iter().position(|&own| own == token).and_then(|index| arguments.get(index));
            let words = argument.map_or(vec![token.to_owned()], |argument| argument.to_vec());
            match result.last_mut() {
                _ if token == "##" => {}
                Some(last) if is_pasted => last.push_str(&words.concat()),
                _ => result.extend(words),
            }
            is_pasted = token == "##";
            if result.len() > LONGEST_EXPANSION {
                return;
            }
        }
    }
}

/// The token that a `return` gives, or `None` if it ends the scan.
fn returned(mut operand: &[String]) -> Option<Returned> {
    while operand.len() > 2 && length_of_brackets(operand, "(", ")") == Some(operand.len()) {
        operand = &operand[1..operand.len() - 1];
    }
    let mut text = String::new();
    for token in operand {
        if is_word(token) && text.ends_with(char::is_alphanumeric) {
            text.push(' ');
        }
        text += token;
    }
    if matches!(text.as_str(), "" | "0" | "EOF" | "YYEOF" | "YY_NULL") {
        return None;
    }
    // A cast may come first.
    if text.ends_with("yytext[0]") || text.ends_with("*yytext") {
        return Some(Returned::FirstCharacter);
    }
    Some(character_literal(&text).map_or(Returned::Named(text), Returned::Character))
}

/// `'+'`, `'\n'` or `'\53'`
pub fn character_literal(text: &str) -> Option<char> {
    let inside = text.strip_prefix('\'')?.strip_suffix('\'')?;
    let byte = match *inside.as_bytes() {
        [b'\\', b'x', _, ..] => u8::from_str_radix(&inside[2..], 16).ok()?,
        [b'\\', b'0'..=b'7', ..] => u8::from_str_radix(&inside[1..], 8).ok()?,
        [b'\\', escaped] => control_character(escaped).unwrap_or(escaped),
        [byte] => byte,
        _ => return None,
    };
    Some(char::from(byte))
}

/// The start condition that `(COMMENT)` names.
fn condition_in(operand: &[String], conditions: &[String]) -> Option<usize> {
    match operand.iter().find(|token| is_word(token))?.as_str() {
        "0" => Some(INITIAL),
        name => conditions.iter().position(|own| own == name),
    }
}
