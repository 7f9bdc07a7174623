//! Expressions, conditions, and the places that can be assigned to.

use super::{Checker, Meaning, Procedure};
use crate::hir::{self, ExprKind as Hir, Place};
use crate::lang::builder::{Depth, Descend};
use crate::lang::pl0::ast::{Expr, ExprId, ExprKind};
use crate::source::{Problem, Span};

impl<'s: 'b, 'b> Checker<'s, 'b> {
    pub(super) fn expression(&mut self, expr: ExprId) -> hir::ExprId {
        let Expr { kind, span } = self.ast.exprs[expr];
        let checked = match kind {
            ExprKind::Number => {
                Hir::Constant(self.hir.number(self.source.slice(span), 10, i32::MAX as u32, span).into())
            }
            // The digits alone would be too large.
            ExprKind::Minus(operand) if self.source.slice(self.ast.exprs[operand].span) == "2147483648" => {
                Hir::Constant(i32::MIN.into())
            }
            ExprKind::Text => unreachable!("the grammar has strings only in `write`"),
            ExprKind::Reference(index) => return self.value(span, index),
            ExprKind::Call(arguments) => {
                let found = self.resolve(span);
                return self.function_call(span, found, &self.ast.arguments[arguments]);
            }
            ExprKind::Parenthesised(inner) => return self.operand(Depth::Expression, inner),
            ExprKind::Plus(operand) => return self.operand(Depth::Chain, operand),
            ExprKind::Minus(operand) => Hir::Negate(self.operand(Depth::Chain, operand)),
            ExprKind::Odd(operand) => Hir::Odd(self.expression(operand)),
            ExprKind::Not(operand) => Hir::Not(self.operand(Depth::Chain, operand)),
            ExprKind::Binary(op, left, right) => {
                Hir::Binary(op, self.operand(Depth::Chain, left), self.expression(right))
            }
            ExprKind::And(left, right) => Hir::And(self.operand(Depth::Chain, left), self.expression(right)),
            ExprKind::Or(left, right) => Hir::Or(self.operand(Depth::Chain, left), self.expression(right)),
            ExprKind::Increment { target, op, postfix } => match self.target(target) {
                Some(place) => Hir::Update { place, op, value: self.hir.int(1), gives_old: postfix },
                None => Hir::Constant(1),
            },
        };
        self.hir.at(span).int_expr(checked)
    }

    pub(super) fn operand(&mut self, depth: Depth, expr: ExprId) -> hir::ExprId {
        let checked = self.descend(depth, self.ast.exprs[expr].span, |checker| checker.expression(expr));
        checked.unwrap_or_else(|| self.hir.int(1))
    }

    fn value(&mut self, name: Span, index: Option<ExprId>) -> hir::ExprId {
        let found = self.resolve(name);
        if let Some((_, Meaning::Constant(value))) = found
            && index.is_none()
        {
            return self.hir.at(name).int(value);
        }
        if let Some((_, Meaning::Procedure(Procedure { is_function: true, .. }))) = found {
            return self.function_call(name, found, index.as_slice());
        }
        match self.place(name, found, index) {
            Some(place) => self.hir.at(name).load(place),
            None => self.hir.int(1),
        }
    }

    /// name "(" arguments ")"
    fn function_call(&mut self, name: Span, found: Option<(Span, Meaning)>, arguments: &[ExprId]) -> hir::ExprId {
        let call = match found {
            Some((declared, Meaning::Array { .. })) => {
                self.misuse(Problem::NotAProcedure, name, declared, "is an array, so it takes exactly one index");
                None
            }
            Some((declared, Meaning::Procedure(Procedure { is_function: false, .. }))) => {
                let complaint = "is a procedure; only a `function` gives a value here";
                self.misuse(Problem::NotAVariable, name, declared, complaint);
                None
            }
            _ => self.call_with(name, found, arguments),
        };
        call.unwrap_or_else(|| self.hir.int(1))
    }

    /// ref = name ["(" expr ")"], where a value is to be stored.
    pub(super) fn target(&mut self, target: ExprId) -> Option<Place> {
        let Expr { kind: ExprKind::Reference(index), span: name } = self.ast.exprs[target] else { return None };
        let found = self.resolve(name);
        self.place(name, found, index)
    }

    fn place(&mut self, name: Span, found: Option<(Span, Meaning)>, index: Option<ExprId>) -> Option<Place> {
        let errors = self.hir.diagnostics.error_count();
        let index = index.map(|index| (self.operand(Depth::Expression, index), self.ast.exprs[index].span));
        let index_is_sound = self.hir.diagnostics.error_count() == errors;
        let (declared, meaning) = found?;
        let (problem, complaint) = match (meaning, index) {
            (Meaning::Variable(variable), None) => return Some(Place::Variable(variable)),
            (Meaning::Array { variable, low, high }, Some((index, span))) => {
                if index_is_sound && let Some(value) = self.hir.program.constant(index) {
                    self.check_constant_index(value, span, declared, (low, high));
                }
                let base = self.hir.at(name).value_of(variable);
                return Some(self.hir.element(base, index, low, Some(high)));
            }
            (Meaning::Array { .. }, None) => (Problem::MissingIndex, "is an array, so it needs an index"),
            (Meaning::Procedure(Procedure { is_function: true, .. }), _) => {
                (Problem::NotAVariable, "is a function, not a variable; it gives its value with `return`")
            }
            (Meaning::Procedure(_), _) => (Problem::NotAVariable, "is a procedure, not a variable"),
            (Meaning::Constant(_), None) => (Problem::AssignToConstant, "is a constant and cannot be changed"),
            (_, Some(_)) => (Problem::NotAnArray, "is not an array, so it takes no index"),
        };
        self.misuse(problem, name, declared, complaint);
        None
    }

    fn check_constant_index(&mut self, index: i32, span: Span, declared: Span, (low, high): (i32, i32)) {
        let (problem, message) = if index == 0 && (low == 1 || self.from_zero.contains(&declared)) {
            self.from_zero.insert(declared);
            (Problem::IndexZero, "the array is declared from 1; because of this index it starts at 0".to_owned())
        } else if !(low..=high).contains(&index) {
            let message = format!("the index {index} is outside {low}:{high}, and stops the program if it is reached");
            (Problem::IndexOutOfBounds, message)
        } else {
            return;
        };
        self.hir.diagnostics.warning(problem, span, message).related(declared, "declared here");
    }
}
