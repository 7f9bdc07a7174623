//! Scanning. All editions share one scanner, and each then adapts the tokens to its own keywords.

use super::editions::{Edition, OPTIONAL_KEYWORDS};
use super::grammar::{LEXICON, kind};
use crate::source::{Diagnostics, Problem, Source, Span};
use crate::syntax::{Scanner, Token};

/// A low guess, so that the tokens are not copied as their vector grows.
const BYTES_FOR_A_TOKEN: usize = 2;

/// The keywords of every edition are keywords here. `has_own_strings` is [`Edition::has_own_strings`].
pub fn tokens(source: &Source, has_own_strings: bool, diagnostics: &mut Diagnostics) -> Vec<Token> {
    let mut scanner = Scanner::new(&LEXICON, source);
    let mut tokens = Vec::with_capacity(source.text().len() / BYTES_FOR_A_TOKEN);
    loop {
        if has_own_strings && let Some(string) = string_without_escapes(&mut scanner, source) {
            tokens.push(string);
        } else if let Some(token) = scanner.next(diagnostics) {
            tokens.push(token);
        } else {
            return tokens;
        }
    }
}

impl Edition {
    /// Without a backslash before a quote, the scanner's own rule ends each string at the same place.
    pub(super) fn has_own_strings(&self, source: &Source) -> bool {
        self.dialect.restricts_formats && source.text().contains("\\\"")
    }

    /// Turns the keywords of other editions into names, and reports each `&` and `|`.
    pub(super) fn adapt(&self, tokens: &mut [Token], source: &Source, diagnostics: &mut Diagnostics) {
        let mut is_name = [false; 256];
        for keyword in OPTIONAL_KEYWORDS {
            is_name[usize::from(keyword.0)] = !self.keywords.contains(&keyword);
        }
        for token in tokens {
            if is_name[usize::from(token.kind.0)] {
                token.kind = kind::IDENFR;
            } else if matches!(token.kind, kind::AND | kind::OR) && token.span.range().len() == 1 {
                let operator = source.slice(token.span);
                let error =
                    diagnostics.error(Problem::LoneOperator, token.span, format!("SysY has no operator `{operator}`"));
                error.help(format!("write `{operator}{operator}`"));
            }
        }
    }
}

/// Up to 2023 a string ends at its next quote, even after a backslash: `"\"` is whole, with a forbidden character.
fn string_without_escapes(scanner: &mut Scanner, source: &Source) -> Option<Token> {
    let rest = scanner.rest().trim_ascii_start();
    let inside = rest.strip_prefix('"')?;
    let end = inside.find(['"', '\n'])?;
    if !inside[end..].starts_with('"') {
        return None;
    }
    // With both quotes.
    let length = end + 2;
    let start = source.text().len() - rest.len();
    scanner.seek((start + length) as u32);
    Some(Token { kind: kind::STRCON, span: Span::new(start, start + length) })
}
