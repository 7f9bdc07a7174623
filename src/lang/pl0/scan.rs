//! The few lexical rules of PL/0 that depend on context.

use super::grammar::{LEXICON, kind::*};
use crate::source::{Diagnostics, Problem, Source};
use crate::syntax::{Kind, Scanner, Token};

pub fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Vec<Token> {
    let mut scanner = Scanner::new(&LEXICON, source);
    let mut tokens: Vec<Token> = Vec::new();
    let mut context = Context::default();
    while let Some(token) = scanner.next(diagnostics) {
        if source.slice(token.span) == "#" && !context.takes_not_equal() {
            skip_comment(source, &mut scanner, token);
            continue;
        }
        if token.kind == ELSE
            && let Some(previous) = tokens.last_mut()
            && previous.kind == SEMI
        {
            previous.kind = SEMI_ELSE;
        }
        context.pass(token.kind);
        tokens.push(token);
        // A dot inside `begin … end` is a slip, such as `1.5`, and the rest of the program still counts.
        if token.kind == DOT && context.open_blocks <= 0 {
            warn_of_trailing_text(source, scanner, diagnostics);
            break;
        }
    }
    tokens
}

/// A comment runs from `hash` to the end of its line.
fn skip_comment(source: &Source, scanner: &mut Scanner, hash: Token) {
    let line = source.line_of(hash.span.start);
    scanner.seek(source.line_span(line).end);
}

fn warn_of_trailing_text(source: &Source, mut scanner: Scanner, diagnostics: &mut Diagnostics) {
    while let Some(token) = scanner.next(&mut Diagnostics::default()) {
        if source.slice(token.span) != "#" {
            let message = "the program ends at its final dot, so this is ignored";
            diagnostics.warning(Problem::TextAfterEnd, token.span, message);
            return;
        }
        skip_comment(source, &mut scanner, token);
    }
}

/// Enough of the parse to tell `#` as not-equal from `#` as the start of a comment.
#[derive(Default)]
struct Context {
    in_condition: bool,
    /// In `for (start; condition; next)`, the condition follows the next `;`.
    in_for_start: bool,
    previous: Option<Kind>,
    open_blocks: i32,
}

impl Context {
    fn takes_not_equal(&self) -> bool {
        self.in_condition && self.previous.is_some_and(ends_operand)
    }

    fn pass(&mut self, kind: Kind) {
        match kind {
            _BEGIN_ => self.open_blocks += 1,
            END => {
                self.open_blocks -= 1;
                self.in_condition = false;
            }
            IF | WHILE | UNTIL => self.in_condition = true,
            SL_PAREN if self.previous == Some(FOR) => self.in_for_start = true,
            SEMI => {
                self.in_condition = self.in_for_start;
                self.in_for_start = false;
            }
            THEN | DO | ASSIGN => self.in_condition = false,
            _ => {}
        }
        self.previous = Some(kind);
    }
}

fn ends_operand(kind: Kind) -> bool {
    match kind {
        IDENTIFIER | INTEGER_VAL | SR_PAREN | R_BRACKET | INCREMENT | DECREMENT => true,
        // These may be names too, but in a condition an operand is more likely to follow them.
        AND | OR | NOT | UNTIL => false,
        _ => readings(kind).contains(&IDENTIFIER),
    }
}

/// Words that are not Wirth's stay usable as names, and three tokens play two parts in the grammar.
pub fn readings(kind: Kind) -> &'static [Kind] {
    macro_rules! or_a_name {
        ($($word:ident)*) => {
            match kind {
                WRITE => &[WRITE, WRITE_EXPR, IDENTIFIER],
                RETURN => &[RETURN, RETURN_EXPR, IDENTIFIER],
                SEMI_ELSE => &[SEMI, SEMI_ELSE],
                $($word => &[$word, IDENTIFIER],)*
                _ => &[],
            }
        };
    }
    or_a_name!(ELSE REPEAT UNTIL READ PROGRAM INT_WORD INTEGER FOR TO DOWNTO STEP IN OUT MOD DIV AND OR NOT FUNCTION SKIP WRITELN)
}
