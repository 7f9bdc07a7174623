//! Calls of subprograms, and of the built-in `put`, `put_line` and `get`.

use super::types::{Base, Ty};
use super::{Checker, Entity};
use crate::hir::{self, ExprKind as Hir, FuncId, Service};
use crate::lang::a::ast::{Expr, ExprId, ExprKind};
use crate::lang::builder::{Depth, counted};
use crate::source::{Problem, Span};

impl Checker<'_> {
    pub(super) fn call_statement(&mut self, call: ExprId) -> Option<hir::ExprId> {
        let Expr { ref kind, span } = self.ast.exprs[call];
        let ExprKind::Name(arguments) = kind else {
            let error = self.hir.diagnostics.error(Problem::NotAProcedure, span, "this element is not given a value");
            error.help("write `:=` and a value after it");
            return None;
        };
        let arguments = arguments.as_deref().unwrap_or_default();
        let (declared, entity) = self.resolve(span)?;
        let mut steps = Vec::new();
        match (&entity, arguments) {
            (Entity::Subprogram { function, parameters, .. }, _) => {
                return Some(self.call(span, declared, *function, parameters, arguments));
            }
            (Entity::Put { .. }, &[only]) => steps.extend(self.put(only)),
            (Entity::Put { ends_line: true }, []) => {}
            (Entity::Get, &[only]) => steps.extend(self.get(only)),
            (Entity::Put { .. } | Entity::Get, _) => {
                let complaint = format!("takes 1 argument, but is given {}", arguments.len());
                self.misuse(Problem::ArgumentCount, span, None, &complaint);
            }
            _ => self.misuse(Problem::NotAProcedure, span, declared, "is not a procedure, so it cannot be called"),
        }
        if let Entity::Put { ends_line: true } = entity {
            steps.push(self.hir.at(span).print_text(b"\n"));
        }
        Some(self.hir.sequence(steps))
    }

    pub(super) fn call(
        &mut self,
        name: Span,
        declared: Option<Span>,
        function: FuncId,
        parameters: &[Ty],
        arguments: &[ExprId],
    ) -> hir::ExprId {
        let values: Vec<_> = arguments.iter().map(|&argument| self.operand(Depth::Expression, argument)).collect();
        if parameters.len() != values.len() {
            let complaint = format!("takes {}, but is given {}", counted(parameters.len(), "argument"), values.len());
            self.misuse(Problem::ArgumentCount, name, declared, &complaint);
            return self.hir.at(name).call(function, Vec::new());
        }
        let mut ids = Vec::new();
        for (parameter, value) in parameters.iter().zip(&values) {
            if parameter.dimensions.is_empty() {
                ids.push(self.convert(value, parameter.base));
                continue;
            }
            if !parameter.accepts_array(&value.ty) {
                self.mismatch(value, &format!("`{parameter:#}`"));
            }
            ids.push(value.id);
        }
        self.hir.at(name).call(function, ids)
    }

    fn put(&mut self, argument: ExprId) -> Option<hir::ExprId> {
        if let Expr { kind: ExprKind::Text, span } = self.ast.exprs[argument] {
            let quoted = self.source.slice(span);
            // Inside a string, a quote is written twice.
            let text = quoted[1..quoted.len() - 1].replace("\"\"", "\"");
            return Some(self.hir.at(span).print_text(text.as_bytes()));
        }
        let value = self.expression(argument);
        if value.is(Base::Boolean) {
            let yes = self.hir.print_text(b"true");
            let no = self.hir.print_text(b"false");
            return Some(self.hir.expr(Hir::Conditional(value.id, yes, no), hir::TypeId::VOID));
        }
        match self.number(&value) {
            Base::Float => Some(self.hir.call_library("print_decimal", vec![value.id])),
            Base::Integer => Some(self.hir.service(Service::PrintInt, vec![value.id])),
            _ => None,
        }
    }

    fn get(&mut self, argument: ExprId) -> Option<hir::ExprId> {
        let (place, base) = self.target(argument)?;
        let value = match base {
            Base::Float => self.hir.call_library("getfloat", Vec::new()),
            Base::Integer => self.hir.service(Service::ReadInt, Vec::new()),
            _ => {
                let span = self.ast.exprs[argument].span;
                self.hir.diagnostics.error(Problem::TypeMismatch, span, "`get` reads only numbers");
                return None;
            }
        };
        Some(self.hir.assign(place, value))
    }
}
