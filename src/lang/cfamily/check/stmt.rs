//! Statements.

use rustc_hash::FxHashMap;

use super::Checker;
use super::types::Ty;
use crate::hir::{self, Label, Loop, Scalar, StmtKind as Hir};
use crate::lang::builder::{Depth, Descend};
use crate::lang::cfamily::ast::{ExprId, Stmt, StmtId, StmtKind};
use crate::source::{Problem, Span};

/// What the statements of the current function need to know of their surroundings.
#[derive(Default)]
pub struct Body<'s> {
    result: Option<Scalar>,
    break_to: Option<Label>,
    continue_to: Option<Label>,
    switch: Option<Switch>,
    labels: FxHashMap<&'s str, NamedLabel>,
}

impl Body<'_> {
    pub fn returning(result: Option<Scalar>) -> Self {
        Body { result, ..Body::default() }
    }
}

struct Switch {
    /// `None` if its value is in error.
    ty: Option<Scalar>,
    /// `default` has the key `None`.
    cases: FxHashMap<Option<i32>, (Label, Span)>,
}

struct NamedLabel {
    label: Label,
    first_mention: Span,
    defined: Option<Span>,
}

impl<'s> Checker<'s> {
    pub(super) fn items(&mut self, items: &[StmtId]) -> Vec<hir::StmtId> {
        let mut out = Vec::with_capacity(items.len());
        for &item in items {
            match self.unit.ast.stmts[item].kind {
                StmtKind::Declaration(declaration) => self.declaration(declaration, &mut out),
                _ => out.extend(self.statement(item)),
            }
        }
        out
    }

    /// The statement that an `if` or a loop governs. A block counts its own level of nesting.
    fn governed(&mut self, stmt: StmtId, depth: Depth) -> hir::StmtId {
        let checked = match self.unit.ast.stmts[stmt] {
            Stmt { kind: StmtKind::Block(..), .. } => self.statement(stmt),
            Stmt { span, .. } => self.descend(depth, span, |checker| checker.statement(stmt)).flatten(),
        };
        checked.unwrap_or_else(|| self.hir.block(Vec::new()))
    }

    /// `None` if there is nothing to do, or after an error.
    fn statement(&mut self, stmt: StmtId) -> Option<hir::StmtId> {
        let Stmt { ref kind, span } = self.unit.ast.stmts[stmt];
        let checked = match *kind {
            StmtKind::Empty => return None,
            StmtKind::Expr(expr) => Hir::Eval(self.expression(expr).id),
            StmtKind::Declaration(_) => Hir::Block(self.items(&[stmt])),
            StmtKind::Block(ref items, _) => Hir::Block(
                self.descend(Depth::Statement, span, |checker| checker.scoped(|checker| checker.items(items)))?,
            ),
            StmtKind::If(test, yes, no) => {
                let (test, yes) = (self.condition(test), self.governed(yes, Depth::Statement));
                let is_chain = no.is_some_and(|no| matches!(self.unit.ast.stmts[no].kind, StmtKind::If(..)));
                Hir::If(
                    test,
                    yes,
                    no.map(|no| self.governed(no, if is_chain { Depth::Chain } else { Depth::Statement })),
                )
            }
            StmtKind::While(test, body) => self.repeated(Some(test), None, body),
            StmtKind::Do(body, test) => {
                let (body, next, exit) = self.loop_body(body);
                Hir::Loop(Loop { test: Some(self.condition(test)), tests_first: false, body, step: None, next, exit })
            }
            StmtKind::For { start, test, step, body } => {
                let check = |checker: &mut Self| {
                    let mut all = checker.items(start.as_slice());
                    let repeated = checker.repeated(test, step, body);
                    all.push(checker.hir.at(span).stmt(repeated));
                    Hir::Block(all)
                };
                if self.declares_loop_variable(start) { self.scoped(check) } else { check(self) }
            }
            StmtKind::Switch(value, ref body) => self.switch(value, body, span)?,
            StmtKind::Case(value, ref body) => {
                let label = self.case(value, span);
                self.labelled(label, body, span)?
            }
            StmtKind::Labelled(body) => {
                let named = self.named_label(span);
                let (label, first) = (named.label, named.defined.replace(span));
                if let Some(first) = first {
                    self.misuse(Problem::Redeclared, span, Some(first), "is already a label in this function");
                }
                self.labelled(label, &[body], span)?
            }
            StmtKind::Goto => Hir::Goto(self.named_label(span).label),
            StmtKind::Break => self.jump(self.unit.body.break_to, span)?,
            StmtKind::Continue => self.jump(self.unit.body.continue_to, span)?,
            StmtKind::Return(value) => self.return_statement(value, span),
        };
        Some(self.hir.at(span).stmt(checked))
    }

    fn declares_loop_variable(&mut self, start: Option<StmtId>) -> bool {
        let ast = self.unit.ast;
        let Some(&StmtKind::Declaration(declaration)) = start.map(|start| &ast.stmts[start].kind) else { return false };
        let declaration = &ast.declarations[declaration];
        if declaration.ty.is_static
            || declaration.declarators.iter().any(|&each| ast.declarators[each].parameters.is_some())
        {
            self.hir.diagnostics.error(
                Problem::BadDeclaration,
                declaration.ty.span,
                "a `for` can declare only ordinary variables",
            );
        }
        true
    }

    fn repeated(&mut self, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) -> Hir {
        let (test, step) = (test.map(|test| self.condition(test)), step.map(|step| self.expression(step).id));
        let (body, next, exit) = self.loop_body(body);
        Hir::Loop(Loop { test, tests_first: true, body, step, next, exit })
    }

    /// Also gives the labels that `continue` and `break` go to.
    fn loop_body(&mut self, body: StmtId) -> (hir::StmtId, Label, Label) {
        let (next, exit) = (self.hir.label(), self.hir.label());
        let outer = (self.unit.body.continue_to.replace(next), self.unit.body.break_to.replace(exit));
        let body = self.governed(body, Depth::Statement);
        (self.unit.body.continue_to, self.unit.body.break_to) = outer;
        (body, next, exit)
    }

    fn jump(&mut self, target: Option<Label>, span: Span) -> Option<Hir> {
        if target.is_none() {
            self.misuse(Problem::OutsideLoop, span, None, "is not inside a loop");
        }
        target.map(Hir::Goto)
    }

    fn switch(&mut self, value: ExprId, body: &[StmtId], span: Span) -> Option<Hir> {
        let value = self.expression(value);
        let (ty, exit) = (self.scalar(&value), self.hir.label());
        let outer = (
            self.unit.body.switch.replace(Switch { ty, cases: FxHashMap::default() }),
            self.unit.body.break_to.replace(exit),
        );
        let body = match *body {
            [only] => Some(vec![self.governed(only, Depth::Statement)]),
            _ => self.descend(Depth::Statement, span, |checker| checker.items(body)),
        };
        self.unit.body.break_to = outer.1;
        let Switch { cases, .. } = std::mem::replace(&mut self.unit.body.switch, outer.0)?;

        let default = cases.get(&None).map_or(exit, |&(label, _)| label);
        let mut cases: Vec<_> = cases.into_iter().filter_map(|(value, (label, _))| Some((value?, label))).collect();
        cases.sort_unstable();
        let dispatch = self.hir.at(span).stmt(Hir::Switch { value: value.id, cases, default });
        Some(Hir::Block([vec![dispatch], body?, vec![self.hir.stmt(Hir::Label(exit))]].concat()))
    }

    /// "case" value ":" or "default" ":"
    fn case(&mut self, value: Option<ExprId>, span: Span) -> Label {
        let label = self.hir.label();
        let mut key = None;
        if let Some(value) = value {
            let value = self.expression(value);
            let id = match (self.unit.body.switch.as_ref().and_then(|switch| switch.ty), &value.ty) {
                (Some(ty), Ty::Scalar(_)) => self.convert(&value, ty),
                _ => return label,
            };
            key = self.constant_bits(id, value.span, "the value of a `case`");
            if key.is_none() {
                return label;
            }
        }
        if let Some((_, first)) =
            self.unit.body.switch.as_mut().and_then(|switch| switch.cases.insert(key, (label, span)))
        {
            let what = key.map_or("a `default`".to_owned(), |value| format!("a case for {value}"));
            let error =
                self.hir.diagnostics.error(Problem::RepeatedCase, span, format!("this `switch` has {what} already"));
            error.related(first, "the first is here");
        }
        label
    }

    fn labelled(&mut self, label: Label, body: &[StmtId], span: Span) -> Option<Hir> {
        if self.unit.body.switch.is_none() && matches!(self.text(span), "case" | "default") {
            self.misuse(Problem::OutsideSwitch, span, None, "is not inside a `switch`");
        }
        let body = self.descend(Depth::Chain, span, |checker| checker.items(body))?;
        Some(Hir::Block([vec![self.hir.at(span).stmt(Hir::Label(label))], body].concat()))
    }

    fn named_label(&mut self, name: Span) -> &mut NamedLabel {
        let entry = self.unit.body.labels.entry(self.unit.source.slice(name));
        entry.or_insert_with(|| NamedLabel { label: self.hir.label(), first_mention: name, defined: None })
    }

    pub(super) fn check_labels(&mut self) {
        let undefined = self.unit.body.labels.values().filter(|named| named.defined.is_none());
        let mut mentions: Vec<Span> = undefined.map(|named| named.first_mention).collect();
        mentions.sort_by_key(|span| span.start);
        mentions
            .into_iter()
            .for_each(|span| self.misuse(Problem::UndefinedLabel, span, None, "is not a label in this function"));
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) -> Hir {
        let value = value.map(|value| self.expression(value));
        match (self.unit.body.result, value) {
            (Some(result), Some(value)) => return Hir::Return(Some(self.convert(&value, result))),
            (None, Some(_)) => {
                _ = self.hir.diagnostics.error(Problem::ReturnValue, span, "a `void` function cannot return a value")
            }
            (Some(_), None) if self.unit.dialect.forbids_bare_return => {
                _ = self.hir.diagnostics.error(Problem::ReturnNothing, span, "this function must return a value")
            }
            (Some(_), None) => {
                _ = self.hir.diagnostics.warning(Problem::ReturnNothing, span, "this function should return a value")
            }
            (None, None) => {}
        }
        Hir::Return(None)
    }
}
