//! Finds the statements that call a procedure as Pascal does, without `call`.
//!
//! The parser would take each for a broken assignment. With the word put in, it goes on as if it had been there.

use rustc_hash::FxHashSet;

use super::grammar::kind::*;
use crate::source::{Diagnostics, Problem, Source, Span};
use crate::syntax::Token;

/// If there are any, reports them, and gives the tokens with an empty `call` before each.
pub fn mended(source: &Source, tokens: &[Token], diagnostics: &mut Diagnostics) -> Option<Vec<Token>> {
    let mut procedures = FxHashSet::default();
    let mut open_parentheses = 0;
    let mut mended = Vec::new();
    // How many of the tokens are in `mended` already.
    let mut copied = 0;
    for index in 1..tokens.len() {
        let (previous, token) = (tokens[index - 1], tokens[index]);
        let name = source.slice(token.span);
        match (previous.kind, token.kind) {
            (_, SL_PAREN) => open_parentheses += 1,
            (_, SR_PAREN) => open_parentheses -= 1,
            (PROCEDURE | FUNCTION, IDENTIFIER) => {
                procedures.insert(name.to_ascii_lowercase());
            }
            (SEMI | _BEGIN_ | THEN | ELSE | DO | REPEAT, IDENTIFIER)
                if open_parentheses == 0
                    && is_rest_of_call(&tokens[index + 1..])
                    && procedures.contains(&name.to_ascii_lowercase()) =>
            {
                let message = format!("`{name}` is a procedure, and a statement calls one only with `call`");
                diagnostics.error(Problem::Syntax, token.span, message).help(format!("write `call {name}`"));
                mended.extend(&tokens[copied..index]);
                mended.push(Token { kind: CALL, span: Span { start: token.span.start, end: token.span.start } });
                copied = index;
            }
            _ => {}
        }
    }
    if mended.is_empty() {
        return None;
    }
    mended.extend(&tokens[copied..]);
    Some(mended)
}

/// Whether the tokens after a name are at most a list in parentheses, and then the statement ends.
fn is_rest_of_call(tokens: &[Token]) -> bool {
    let mut open_parentheses = 0;
    for token in tokens {
        match token.kind {
            SL_PAREN => open_parentheses += 1,
            SR_PAREN => open_parentheses -= 1,
            SEMI | SEMI_ELSE | END | ELSE | UNTIL | DOT => break,
            _ if open_parentheses > 0 => {}
            _ => return false,
        }
    }
    open_parentheses == 0
}
