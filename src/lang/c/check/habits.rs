//! The input and output of the courses' C-like languages, as far as `courses.c` cannot express it.

use super::Checker;
use super::convert::Value;
use super::expr::Use;
use crate::hir::{self, Service};
use crate::lang::c::Dialect;
use crate::lang::c::ast::{ExprId, ExprKind, Prefix};
use crate::lang::c::types::Ty;
use crate::source::Span;

impl Checker<'_> {
    fn is_string(&self, expr: ExprId) -> bool {
        matches!(self.unit.ast.without_parentheses(expr).kind, ExprKind::Strings(_))
    }

    /// A call of any function of the library but the `printf`s and `scanf`s.
    pub(super) fn call_by_habit(&mut self, usage: Use, name: &str, span: Span, arguments: &[ExprId]) -> Option<Value> {
        match (name, arguments) {
            // A service knows its line, for the fault if the input has no number.
            ("read" | "input", []) => {
                Some(Value { id: self.hir.at(span).service(Service::ReadInt, Vec::new()), ty: Ty::INT, span })
            }
            ("write" | "output" | "println", &[text]) if self.is_string(text) => {
                let printing = self.print_line(text, span)?;
                let zero = self.constant(0, Ty::INT, span);
                Some(self.after(vec![printing], zero))
            }
            ("puts", &[text]) if self.is_string(text) && usage == Use::Nothing => {
                Some(Value { id: self.print_line(text, span)?, ty: Ty::VOID, span })
            }
            _ => self.call_in_library(name, span, arguments),
        }
    }

    fn print_line(&mut self, string: ExprId, span: Span) -> Option<hir::ExprId> {
        let mut text: Vec<u8> = self.string_bytes(string)?.into_iter().take_while(|&byte| byte != 0).collect();
        text.push(b'\n');
        Some(self.hir.at(span).print_text(&text))
    }

    /// Whether a call of `printf` or `scanf` has one of C0's forms, in C0.
    pub(super) fn is_c0_call(&self, name: &str, arguments: &[ExprId]) -> bool {
        let is_address = |expr| matches!(self.unit.ast.exprs[expr].kind, ExprKind::Prefix(Prefix::AddressOf, _));
        match (name, arguments) {
            _ if self.dialect != Dialect::C0 => false,
            ("printf", [_]) => true,
            ("printf", &[text, _]) => self.is_string(text),
            ("scanf", &[first, ..]) => !self.is_string(first) && !is_address(first),
            _ => false,
        }
    }

    /// C0 has no `break`: control leaves its `switch` after one case. A program that has one means C's `switch`.
    pub(super) fn has_closed_cases(&self) -> bool {
        self.dialect == Dialect::C0 && !self.unit.ast.has_break
    }

    pub(super) fn c0_call(&mut self, name: &str, span: Span, arguments: &[ExprId]) -> Option<Value> {
        let steps = match *arguments {
            _ if name == "scanf" => {
                let steps: Vec<_> = arguments.iter().map(|&target| self.c0_read(target, span)).collect();
                steps.into_iter().collect::<Option<_>>()?
            }
            [text] if self.is_string(text) => vec![self.print_line(text, span)?],
            [value] => self.c0_print(Vec::new(), value, span)?,
            _ => {
                let text = self.string_bytes(arguments[0])?;
                self.c0_print(text, arguments[1], span)?
            }
        };
        let id = self.hir.sequence(steps);
        Some(Value { id: self.hir.convert(id, hir::TypeId::VOID), ty: Ty::VOID, span })
    }

    fn c0_read(&mut self, target: ExprId, span: Span) -> Option<hir::ExprId> {
        let target = self.target(target)?;
        self.hir.at(span);
        let value = match target.ty.plain() {
            Ty::CHAR => Value { id: self.call_library("read_visible_character", Vec::new()), ty: Ty::INT, span },
            ty if self.types.is_real(ty) => {
                Value { id: self.call_library("read_real", Vec::new()), ty: Ty::DOUBLE, span }
            }
            _ => Value { id: self.hir.service(Service::ReadInt, Vec::new()), ty: Ty::INT, span },
        };
        self.assignment(Use::Nothing, None, target, value, span).map(|stored| stored.id)
    }

    /// A `char` or a character constant is printed as a character. With any operator or in parentheses, it is a number.
    fn c0_print(&mut self, text: Vec<u8>, expr: ExprId, span: Span) -> Option<Vec<hir::ExprId>> {
        let mut value = self.value(expr)?;
        self.require_number(value)?;
        let is_character = match self.unit.ast.exprs[expr].kind {
            ExprKind::Character => true,
            ExprKind::Parenthesised(_) => false,
            _ => value.ty == Ty::CHAR,
        };
        self.hir.at(span);
        let mut steps = Vec::new();
        if !text.is_empty() {
            value = self.saved(value, &mut steps);
            steps.push(self.hir.print_text(&text));
        }
        if self.types.is_real(value.ty) {
            steps.push(self.call_library("outputFloat", vec![value.id]));
            return Some(steps);
        }
        let value = self.converted(value, Ty::INT);
        steps.push(self.hir.service(if is_character { Service::PrintChar } else { Service::PrintInt }, vec![value.id]));
        steps.push(self.hir.print_text(b"\n"));
        Some(steps)
    }
}
