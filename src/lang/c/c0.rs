//! Tells C0 from C, by its calls of `scanf` and `printf`.

use super::grammar::{LEXICON, kind::*};
use crate::source::{Diagnostics, Source};
use crate::syntax::{Kind, Scanner};

/// Whether some call makes sense only in C0, and nothing is there that C0 lacks.
pub fn is_c0(source: &Source) -> bool {
    if !source.text().contains("printf") && !source.text().contains("scanf") {
        return false;
    }
    let mut scanner = Scanner::new(&LEXICON, source);
    let mut ignored = Diagnostics::default();
    let mut tokens: Vec<(Kind, &str)> = Vec::new();
    while let Some(token) = scanner.next(&mut ignored) {
        tokens.push((token.kind, source.slice(token.span)));
    }
    // `printf(text)` is C, so an argument that is a name counts only if no `char` array has that name.
    let is_text = |name| {
        tokens.windows(3).any(|three| matches!(three, [(CHAR | COMMA, _), (_, each), (LBRACKET, _)] if *each == name))
    };
    let has_char_arrays = tokens.windows(3).any(|three| matches!(three, [(CHAR, _), _, (LBRACKET, _)]));
    let mut has_c0_call = false;
    for start in 0..tokens.len() {
        match tokens[start..] {
            [(HASH | AMPERSAND | ARROW | STRUCT | TYPEDEF, _), _, ..] | [(CHAR | INT | VOID, _), (STAR, _), ..] => {
                return false;
            }
            [(_, "scanf"), (LPAREN, _), (STRING, _), ..] => return false,
            [(_, "printf"), (LPAREN, _), (STRING, text), (COMMA, _), ..] if has_conversion(text) => return false,
            [(_, "printf"), (LPAREN, _), (STRING, text), (next, _), ..] => {
                has_c0_call |= next == COMMA && !text.ends_with("\\n\"");
            }
            [(_, "printf"), (LPAREN, _), (IDENTIFIER, name), (RPAREN | COMMA, _), ..] if !has_c0_call => {
                has_c0_call = !(has_char_arrays && is_text(name));
            }
            [(_, "printf"), (LPAREN, _), ref rest @ ..] if !has_c0_call => {
                // `printf(found ? "yes" : "no")` is C too.
                has_c0_call = rest.iter().take_while(|(kind, _)| *kind != SEMICOLON).all(|(kind, _)| *kind != STRING);
            }
            [(_, "scanf"), (LPAREN, _), (IDENTIFIER, _), ..] => has_c0_call = true,
            _ => {}
        }
    }
    has_c0_call
}

fn has_conversion(format: &str) -> bool {
    let follows_percent = format.split('%').skip(1);
    let mut letters = follows_percent.map(|rest| rest.trim_start_matches(|each| "-+#.*0123456789hl".contains(each)));
    letters.any(|rest| rest.starts_with(['d', 'i', 'u', 'x', 'X', 'o', 'c', 's', 'f', 'e', 'g']))
}
