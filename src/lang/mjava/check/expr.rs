//! Expressions.

use super::{Checker, Meaning};
use crate::hir::{self, ExprKind as Hir, Place, TypeId};
use crate::lang::builder::{Depth, Descend, counted};
use crate::lang::mjava::ast::{Expr, ExprId, ExprKind};
use crate::source::{Problem, Span};

impl Checker<'_> {
    pub(super) fn expression(&mut self, expr: ExprId) -> hir::ExprId {
        let Expr { ref kind, span } = self.ast.exprs[expr];
        let checked = match *kind {
            ExprKind::Number => {
                Hir::Constant(self.hir.number(self.source.slice(span), 10, i32::MAX as u32, span).into())
            }
            // The digits alone would be too large.
            ExprKind::Minus(operand) if self.source.slice(self.ast.exprs[operand].span) == "2147483648" => {
                Hir::Constant(i32::MIN.into())
            }
            ExprKind::Text => unreachable!("the grammar has strings only in `print`"),
            ExprKind::Reference(index) => match (self.resolve(span), index) {
                (Some((_, Meaning::Constant(value))), None) => Hir::Constant(value.into()),
                (found, _) => match self.place(span, found, index) {
                    Some(place) => Hir::Load(place),
                    None => Hir::Constant(1),
                },
            },
            ExprKind::Call(_) => return self.call(expr, true),
            ExprKind::Parenthesised(inner) => return self.operand(Depth::Expression, inner),
            ExprKind::Minus(operand) => Hir::Negate(self.expression(operand)),
            ExprKind::Not(operand) => Hir::Not(self.operand(Depth::Chain, operand)),
            ExprKind::Binary(op, left, right) => {
                Hir::Binary(op, self.operand(Depth::Chain, left), self.expression(right))
            }
            ExprKind::And(left, right) => Hir::And(self.operand(Depth::Chain, left), self.expression(right)),
            ExprKind::Or(left, right) => Hir::Or(self.operand(Depth::Chain, left), self.expression(right)),
            ExprKind::ChainedComparison => {
                let message = "each comparison needs its own parentheses";
                let error = self.hir.diagnostics.error(Problem::ChainedComparison, span, message);
                error.help("`||` binds like `+` and `&&` like `*`, so write `(x < 10) || (y < 20)`");
                Hir::Constant(1)
            }
        };
        self.hir.at(span).int_expr(checked)
    }

    fn operand(&mut self, depth: Depth, expr: ExprId) -> hir::ExprId {
        let checked = self.descend(depth, self.ast.exprs[expr].span, |checker| checker.expression(expr));
        checked.unwrap_or_else(|| self.hir.int(1))
    }

    fn resolve(&mut self, span: Span) -> Option<(Span, Meaning)> {
        let name = self.source.slice(span);
        let found = self.scopes.get(name).map(|(declared, meaning)| (declared, *meaning));
        if found.is_none() {
            self.scopes.undeclared(name, span, ["print", "println", "while", "return"], self.hir.diagnostics);
        }
        found
    }

    pub(super) fn target(&mut self, target: ExprId) -> Option<Place> {
        let Expr { kind: ExprKind::Reference(index), span } = self.ast.exprs[target] else { return None };
        match (self.resolve(span), index) {
            (Some((declared, Meaning::Constant(_) | Meaning::Variable { is_final: true, .. })), None) => {
                self.misuse(Problem::AssignToConstant, span, Some(declared), "is final and cannot be changed");
                None
            }
            (found, _) => self.place(span, found, index),
        }
    }

    fn place(&mut self, name: Span, found: Option<(Span, Meaning)>, index: Option<ExprId>) -> Option<Place> {
        let index = index.map(|index| self.operand(Depth::Expression, index));
        let (declared, meaning) = found?;
        let (problem, complaint) = match (meaning, index) {
            (Meaning::Variable { variable, .. }, None) => return Some(Place::Variable(variable)),
            (Meaning::Array(array, length), Some(index)) => {
                let base = self.hir.at(name).value_of(array);
                let high = Some(length.saturating_sub(1));
                return Some(self.hir.element(base, index, 0, high));
            }
            (Meaning::Array(..), None) => (Problem::MissingIndex, "is an array, so it needs an index"),
            (Meaning::Function(..), _) => (Problem::NotAVariable, "is a function, not a variable"),
            _ => (Problem::NotAnArray, "is not an array, so it takes no index"),
        };
        self.misuse(problem, name, Some(declared), complaint);
        None
    }

    pub(super) fn call(&mut self, call: ExprId, needs_value: bool) -> hir::ExprId {
        let Expr { kind: ExprKind::Call(ref arguments), span } = self.ast.exprs[call] else {
            unreachable!("this is a call")
        };
        let found = self.resolve(span);
        let values = arguments.iter().map(|&each| self.operand(Depth::Expression, each)).collect();
        match found {
            Some((declared, Meaning::Function(_, count))) if count != arguments.len() => {
                let complaint = format!("takes {}, but is given {}", counted(count, "argument"), arguments.len());
                self.misuse(Problem::ArgumentCount, span, Some(declared), &complaint);
            }
            Some((declared, Meaning::Function(callee, _)))
                if needs_value && !self.hir.program.functions[callee].has_result() =>
            {
                self.misuse(Problem::TypeMismatch, span, Some(declared), "has no result, but a number is needed");
            }
            Some((_, Meaning::Function(callee, _))) => return self.hir.at(span).call(callee, values),
            Some((declared, _)) => {
                self.misuse(Problem::NotAFunction, span, Some(declared), "is not a function, so it cannot be called")
            }
            None => {}
        }
        self.hir.int(1)
    }

    /// One item of a `print`.
    pub(super) fn printing(&mut self, item: ExprId) -> hir::ExprId {
        let Expr { kind: ExprKind::Text, span } = self.ast.exprs[item] else {
            let value = self.expression(item);
            return self.hir.expr(Hir::PrintSpaced(value), TypeId::VOID);
        };
        let quoted = self.source.slice(span);
        let text = unescape(&quoted[1..quoted.len() - 1]);
        self.hir.at(span).print_text(text.as_bytes())
    }
}

/// Works out `\n` and `\t`. After a backslash, any other character stands for itself.
fn unescape(written: &str) -> String {
    let mut characters = written.chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        if character != '\\' {
            text.push(character);
            continue;
        }
        match characters.next() {
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some(other) => text.push(other),
            None => text.push('\\'),
        }
    }
    text
}
