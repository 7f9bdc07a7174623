//! `#if` and its relatives.

use super::Preprocessor;
use super::texts::Word;
use crate::hir::{Integer, Number, Operator};
use crate::lang::c::ast::{Ast, ExprId, ExprKind, Prefix};
use crate::lang::c::grammar::kind::*;
use crate::lang::c::{literal, parse_alone};
use crate::limits::deeper;
use crate::source::{Diagnostics, Source, Span};

pub struct Condition {
    pub opened: Span,
    /// Whether the lines of the current branch count.
    is_active: bool,
    /// Whether no later branch can.
    is_settled: bool,
    has_else: bool,
}

impl Preprocessor<'_> {
    pub(super) fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_active)
    }

    /// `#if`, `#ifdef` or `#ifndef`. Inside a branch that is left out, its condition is not even looked at.
    pub(super) fn open_conditional(&mut self, directive: &str, span: Span, operands: &[Word]) {
        let was_active = self.is_active();
        let holds = match directive {
            _ if !was_active => false,
            "if" => self.holds(span, operands),
            "ifdef" => self.is_defined(span, operands),
            _ => !self.is_defined(span, operands),
        };
        let is_settled = holds || !was_active;
        self.conditions.push(Condition { opened: span, is_active: holds, is_settled, has_else: false });
    }

    /// `#elif`, `#else` or `#endif`.
    pub(super) fn end_branch(&mut self, directive: &str, span: Span, operands: &[Word]) {
        match self.conditions.last() {
            Some(_) if directive == "endif" => {
                self.conditions.pop();
            }
            Some(&Condition { opened, is_settled, has_else: false, .. }) => {
                let has_else = directive == "else";
                let holds = !is_settled && (has_else || self.holds(span, operands));
                self.conditions.pop();
                self.conditions.push(Condition { opened, is_active: holds, is_settled: is_settled || holds, has_else });
            }
            _ => {
                self.error(span, format!("no `#if` is open for this `#{directive}`"));
            }
        }
    }

    fn is_defined(&mut self, directive: Span, operands: &[Word]) -> bool {
        self.macro_name(directive, operands).is_some_and(|name| self.macros.contains_key(&name))
    }

    /// C's own parser reads the condition, as the initial value of a variable.
    fn holds(&mut self, directive: Span, operands: &[Word]) -> bool {
        self.is_in_condition = true;
        let words = self.with_defined_answered(operands).and_then(|words| self.expand_all(&words));
        self.is_in_condition = false;
        let Some(words) = words else { return false };

        // A name that is no macro counts as 0.
        let texts: Vec<&str> =
            words.iter().map(|&word| if self.is_name(word) { "0" } else { self.text(word) }).collect();
        let source = Source::from_text("", format!("int holds = ({});", texts.join(" ")));
        let value = parse_alone(&source).filter(|ast| ast.declarators.len() == 1).and_then(|ast| {
            let condition = ast.declarators.values().next()?.value?;
            Evaluator { source: &source, ast: &ast }.value(condition, true)
        });
        if value.is_none() {
            self.error(directive, "this directive needs a constant integer expression");
        }
        value.is_some_and(|value| value.bits != 0)
    }

    /// `defined X` and `defined(X)` become 1 or 0.
    fn with_defined_answered(&mut self, mut rest: &[Word]) -> Option<Vec<Word>> {
        let mut words = Vec::new();
        while let Some((&word, after)) = rest.split_first() {
            rest = after;
            if self.text(word) != "defined" {
                words.push(word);
                continue;
            }
            let name = match after {
                [open, name, close, ..] if open.kind == LPAREN && close.kind == RPAREN => {
                    rest = &after[3..];
                    std::slice::from_ref(name)
                }
                _ => {
                    rest = after.get(1..).unwrap_or_default();
                    after
                }
            };
            let name = self.macro_name(word.origin, name)?;
            words.push(self.made(NUMBER, if self.macros.contains_key(&name) { "1" } else { "0" }, word)?);
        }
        Some(words)
    }
}

/// In a condition every integer has 64 bits.
#[derive(Clone, Copy)]
struct Value {
    bits: i64,
    is_signed: bool,
}

fn truth(holds: bool) -> Value {
    Value { bits: holds.into(), is_signed: true }
}

struct Evaluator<'a> {
    source: &'a Source,
    ast: &'a Ast,
}

impl Evaluator<'_> {
    /// An operand that does not count, such as the right one of `0 && …`, may divide by zero.
    fn value(&self, id: ExprId, counts: bool) -> Option<Value> {
        let expr = &self.ast.exprs[id];
        let (text, ignored) = (self.source.slice(expr.span), &mut Diagnostics::default());
        deeper(|| match expr.kind {
            ExprKind::Number => match literal::number(text, expr.span, ignored)? {
                literal::Number::Integer(bits, _) => {
                    Some(Value { bits, is_signed: bits >= 0 && !text.contains(['u', 'U']) })
                }
                literal::Number::Real(..) => None,
            },
            ExprKind::Character => {
                Some(Value { bits: literal::character(text, expr.span, ignored)?.into(), is_signed: true })
            }
            ExprKind::Parenthesised(inner) | ExprKind::Prefix(Prefix::Plus, inner) => self.value(inner, counts),
            ExprKind::Prefix(op, operand) => {
                let value = self.value(operand, counts)?;
                match op {
                    Prefix::Minus => Some(Value { bits: value.bits.wrapping_neg(), ..value }),
                    Prefix::Complement => Some(Value { bits: !value.bits, ..value }),
                    Prefix::Not => Some(truth(value.bits == 0)),
                    _ => None,
                }
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.value(left, counts)?, self.value(right, counts)?);
                let is_signed = left.is_signed && (right.is_signed || matches!(op, Operator::Shl | Operator::Shr));
                let bits = Number::Integer(Integer { bytes: 8, is_signed }).apply(op, left.bits, right.bits);
                Some(Value { bits: if counts { bits? } else { 0 }, is_signed: is_signed || op.is_comparison() })
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let left = self.value(left, counts)?.bits != 0;
                let is_settled = left == matches!(expr.kind, ExprKind::Or(..));
                let right = self.value(right, counts && !is_settled)?.bits != 0;
                Some(truth(if is_settled { left } else { right }))
            }
            ExprKind::Conditional(test, yes, no) => {
                let holds = self.value(test, counts)?.bits != 0;
                let (yes, no) = (self.value(yes, counts && holds)?, self.value(no, counts && !holds)?);
                Some(Value { bits: if holds { yes.bits } else { no.bits }, is_signed: yes.is_signed && no.is_signed })
            }
            _ => None,
        })
    }
}
