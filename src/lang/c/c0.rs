//! C0's tokens, and what tells a program in C0 from one in C: its calls of `scanf` and `printf`.

use rustc_hash::FxHashSet;

use super::grammar::{LEXICON, kind::*};
use crate::source::{Diagnostics, Source};
use crate::syntax::{Kind, Scanner, Token};

const KEYWORDS: [Kind; 13] = [CONST, INT, CHAR, VOID, IF, ELSE, WHILE, DO, FOR, SWITCH, CASE, DEFAULT, RETURN];

/// In most years of the course, `WHILE` is `while`.
pub fn find_keywords_in_any_case(source: &Source, tokens: &mut [Token]) {
    for token in tokens.iter_mut().filter(|token| token.kind == IDENTIFIER) {
        let is_spelt = |&keyword: &Kind| LEXICON.spelling(keyword).eq_ignore_ascii_case(source.slice(token.span));
        token.kind = KEYWORDS.into_iter().find(is_spelt).unwrap_or(IDENTIFIER);
    }
}

/// Whether some call makes sense only in C0, and nothing is there that makes sense only in C.
pub fn is_c0(source: &Source) -> bool {
    let text = source.text().to_ascii_lowercase();
    let mut scanner = Scanner::over(&LEXICON, &text);
    let mut ignored = Diagnostics::default();
    let mut tokens: Vec<(Kind, &str)> = Vec::new();
    while let Some(token) = scanner.next(&mut ignored) {
        match (token.kind, tokens.last()) {
            (AMPERSAND | ARROW | STRUCT | TYPEDEF, _) | (_, Some((HASH, _))) => return false,
            (STAR, Some((CHAR | INT | VOID, _))) => return false,
            _ => tokens.push((token.kind, &text[token.span.range()])),
        }
    }
    let arrays: FxHashSet<&str> =
        tokens.windows(2).filter(|pair| pair[1].0 == LBRACKET).map(|pair| pair[0].1).collect();

    let mut has_c0_call = false;
    for (start, pair) in tokens.windows(2).enumerate() {
        let [(_, function @ ("printf" | "scanf")), (LPAREN, _)] = *pair else { continue };
        match (function, &tokens[start + 2..]) {
            ("scanf", [(STRING, _), ..]) => return false,
            (_, [(STRING, format), (COMMA, _), ..]) if has_conversion(format) => return false,
            // A text that ends its own line is C's, even if a value too many follows it.
            (_, [(STRING, text), (next, _), ..]) => has_c0_call |= *next == COMMA && !text.ends_with("\\n\""),
            // A string in the wrong quotes.
            (_, [(CHARACTER, text), ..]) if text.len() > r"'\n'".len() => return false,
            // `printf(text)` and `printf(found ? "yes" : "no")` are C.
            (_, [(IDENTIFIER, name), (RPAREN | COMMA, _), ..]) if arrays.contains(name) => {}
            (_, rest) if !has_c0_call => {
                let mut statement = rest.iter().map(|&(kind, _)| kind).take_while(|&kind| kind != SEMICOLON);
                has_c0_call = !statement.any(|kind| kind == STRING || kind == QUESTION);
            }
            _ => {}
        }
    }
    has_c0_call
}

fn has_conversion(format: &str) -> bool {
    let follows_percent = format.split('%').skip(1);
    let mut letters = follows_percent.map(|rest| rest.trim_start_matches(|each| "-+#.*0123456789hl".contains(each)));
    letters.any(|rest| rest.starts_with(['d', 'i', 'u', 'x', 'o', 'c', 's', 'f', 'e', 'g']))
}
