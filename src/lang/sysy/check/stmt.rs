//! Statements.

use rustc_hash::FxHashMap;

use super::Checker;
use super::types::Ty;
use crate::hir::{self, Label, Loop, StmtKind as Hir};
use crate::lang::builder::{Depth, Descend};
use crate::lang::sysy::ast::{ExprId, Scalar, Stmt, StmtId, StmtKind};
use crate::source::{Problem, Span};

/// What the statements of the current function need to know of their surroundings.
#[derive(Default)]
pub struct Body {
    result: Option<Scalar>,
    break_to: Option<Label>,
    continue_to: Option<Label>,
    switch: Option<Switch>,
}

impl Body {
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

impl Checker<'_> {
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
            StmtKind::Block(ref items, _) => {
                let check_items = |checker: &mut Self| checker.items(items);
                Hir::Block(self.descend(Depth::Statement, span, |checker| checker.scoped(check_items))?)
            }
            StmtKind::If(test, yes, no) => self.if_statement(test, yes, no),
            StmtKind::While(test, body) => self.repeated(Some(test), None, body),
            StmtKind::For { start, test, step, body } => {
                let mut all = self.items(start.as_slice());
                let repeated = self.repeated(test, step, body);
                all.push(self.hir.at(span).stmt(repeated));
                Hir::Block(all)
            }
            StmtKind::Switch(value, ref body) => self.switch(value, body, span)?,
            StmtKind::Case(value, ref body) => {
                let label = self.case(value, span);
                self.labelled(label, body, span)?
            }
            StmtKind::Break => self.jump(self.unit.body.break_to, span)?,
            StmtKind::Continue => self.jump(self.unit.body.continue_to, span)?,
            StmtKind::Return(value) => self.return_statement(value, span),
        };
        Some(self.hir.at(span).stmt(checked))
    }

    fn if_statement(&mut self, test: ExprId, yes: StmtId, no: Option<StmtId>) -> Hir {
        let test = self.condition(test);
        let yes = self.governed(yes, Depth::Statement);
        let Some(no) = no else { return Hir::If(test, yes, None) };
        let depth = if let StmtKind::If(..) = self.unit.ast.stmts[no].kind { Depth::Chain } else { Depth::Statement };
        Hir::If(test, yes, Some(self.governed(no, depth)))
    }

    fn repeated(&mut self, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) -> Hir {
        let test = test.map(|test| self.condition(test));
        let step = step.map(|step| self.expression(step).id);
        let (body, next, exit) = self.loop_body(body);
        Hir::Loop(Loop { test, tests_first: true, body, step, next, exit })
    }

    /// Also gives the labels that `continue` and `break` go to.
    fn loop_body(&mut self, body: StmtId) -> (hir::StmtId, Label, Label) {
        let next = self.hir.label();
        let exit = self.hir.label();
        let outer_next = self.unit.body.continue_to;
        let outer_exit = self.unit.body.break_to;
        self.unit.body.continue_to = Some(next);
        self.unit.body.break_to = Some(exit);
        let first_local = self.hir.program.variables.len();
        let body = self.governed(body, Depth::Statement);
        self.hir.note_loop_locals(body, first_local);
        self.unit.body.continue_to = outer_next;
        self.unit.body.break_to = outer_exit;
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
        let ty = self.scalar(&value);
        let exit = self.hir.label();

        // Checking the body collects its cases.
        let outer_switch = self.unit.body.switch.take();
        let outer_exit = self.unit.body.break_to;
        self.unit.body.switch = Some(Switch { ty, cases: FxHashMap::default() });
        self.unit.body.break_to = Some(exit);
        let body = match *body {
            [only] => Some(vec![self.governed(only, Depth::Statement)]),
            _ => self.descend(Depth::Statement, span, |checker| checker.items(body)),
        };
        let Switch { cases, .. } = self.unit.body.switch.take().expect("an inner switch puts the outer one back");
        self.unit.body.switch = outer_switch;
        self.unit.body.break_to = outer_exit;

        let default = cases.get(&None).map_or(exit, |&(label, _)| label);
        let mut cases: Vec<_> = cases.into_iter().filter_map(|(value, (label, _))| Some((value?, label))).collect();
        cases.sort_unstable();
        let mut all = vec![self.hir.at(span).stmt(Hir::Switch { value: value.id, cases, default })];
        all.extend(body?);
        all.push(self.hir.stmt(Hir::Label(exit)));
        Some(Hir::Block(all))
    }

    /// "case" value ":" or "default" ":"
    fn case(&mut self, value: Option<ExprId>, span: Span) -> Label {
        let label = self.hir.label();
        let mut key = None;
        if let Some(value) = value {
            key = self.case_value(value);
            if key.is_none() {
                return label;
            }
        }
        if let Some(switch) = &mut self.unit.body.switch
            && let Some((_, first)) = switch.cases.insert(key, (label, span))
        {
            let what = key.map_or("a `default`".to_owned(), |value| format!("a case for {value}"));
            let error =
                self.hir.diagnostics.error(Problem::RepeatedCase, span, format!("this `switch` has {what} already"));
            error.related(first, "the first is here");
        }
        label
    }

    /// `None` after an error, be it here or in the value of the `switch`, and outside any `switch`.
    fn case_value(&mut self, value: ExprId) -> Option<i32> {
        let value = self.expression(value);
        let ty = self.unit.body.switch.as_ref()?.ty?;
        if !matches!(value.ty, Ty::Scalar(_)) {
            return None;
        }
        let id = self.convert(&value, ty);
        self.constant_bits(id, value.span, "the value of a `case`")
    }

    fn labelled(&mut self, label: Label, body: &[StmtId], span: Span) -> Option<Hir> {
        if self.unit.body.switch.is_none() {
            self.misuse(Problem::OutsideSwitch, span, None, "is not inside a `switch`");
        }
        let body = self.descend(Depth::Chain, span, |checker| checker.items(body))?;
        let mut all = vec![self.hir.at(span).stmt(Hir::Label(label))];
        all.extend(body);
        Some(Hir::Block(all))
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) -> Hir {
        let value = value.map(|value| self.expression(value));
        match (self.unit.body.result, value) {
            (Some(result), Some(value)) => return Hir::Return(Some(self.convert(&value, result))),
            (None, Some(_)) => {
                self.hir.diagnostics.error(Problem::ReturnValue, span, "a `void` function cannot return a value");
            }
            (Some(_), None) if self.unit.dialect.forbids_bare_return => {
                self.hir.diagnostics.error(Problem::ReturnNothing, span, "this function must return a value");
            }
            (Some(_), None) => {
                self.hir.diagnostics.warning(Problem::ReturnNothing, span, "this function should return a value");
            }
            (None, None) => {}
        }
        Hir::Return(None)
    }
}
