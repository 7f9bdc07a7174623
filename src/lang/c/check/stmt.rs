//! Statements.

use rustc_hash::FxHashMap;

use super::Checker;
use super::convert::Purpose;
use super::switch::Switch;
use crate::hir::{self, Label, Loop, StmtKind as Hir, VarId};
use crate::lang::builder::{Depth, Descend};
use crate::lang::c::ast::{Derivation, ExprId, Stmt, StmtId, StmtKind};
use crate::lang::c::grammar::kind::{EXTERN, STATIC, TYPEDEF};
use crate::lang::c::types::Ty;
use crate::source::{Problem, Span};

/// What the statements and the expressions of the current function need to know of their surroundings.
pub struct Body<'s> {
    pub result: Ty,
    /// Whether the result's type had an error.
    is_faulty: bool,
    pub break_to: Option<Label>,
    continue_to: Option<Label>,
    pub switch: Option<Switch>,
    labels: FxHashMap<&'s str, NamedLabel>,
    /// Whether a list of parameters is being read.
    pub is_in_parameters: bool,
    /// The arrays of variable length, and the `return`s, before which they have to be freed.
    pub arrays_to_free: Vec<VarId>,
    pub returns: Vec<hir::StmtId>,
    /// How many calls the current expression is in. The lists for `...` are kept by that and by their size.
    pub call_depth: u32,
    pub argument_lists: FxHashMap<(u32, u32), VarId>,
}

impl Body<'_> {
    pub fn returning(result: Option<Ty>) -> Self {
        Body {
            result: result.unwrap_or(Ty::INT).plain(),
            is_faulty: result.is_none(),
            break_to: None,
            continue_to: None,
            switch: None,
            labels: FxHashMap::default(),
            is_in_parameters: false,
            arrays_to_free: Vec::new(),
            returns: Vec::new(),
            call_depth: 0,
            argument_lists: FxHashMap::default(),
        }
    }
}

struct NamedLabel {
    label: Label,
    first_mention: Span,
    defined: Option<Span>,
}

impl<'s> Checker<'s> {
    pub(super) fn items(&mut self, items: &[StmtId], out: &mut Vec<hir::StmtId>) {
        for &item in items {
            match self.unit.ast.stmts[item].kind {
                StmtKind::Declaration(declaration) => self.declaration(declaration, out),
                StmtKind::Empty => {}
                StmtKind::Case(..) if self.has_closed_cases() && !out.is_empty() => {
                    out.extend(self.unit.body.break_to.map(|exit| self.hir.stmt(Hir::Goto(exit))));
                    out.push(self.statement(item));
                }
                _ => out.push(self.statement(item)),
            }
        }
    }

    fn block(&mut self, items: &[StmtId]) -> Hir {
        let mut all = Vec::with_capacity(items.len());
        self.items(items, &mut all);
        Hir::Block(all)
    }

    /// The statement that an `if` or a loop governs. A block counts its own level of nesting.
    pub(super) fn governed(&mut self, stmt: StmtId, depth: Depth) -> hir::StmtId {
        let checked = match self.unit.ast.stmts[stmt] {
            Stmt { kind: StmtKind::Block(_), .. } => Some(self.statement(stmt)),
            Stmt { span, .. } => self.descend(depth, span, |checker| checker.statement(stmt)),
        };
        checked.unwrap_or_else(|| self.hir.block(Vec::new()))
    }

    fn statement(&mut self, stmt: StmtId) -> hir::StmtId {
        let Stmt { ref kind, span } = self.unit.ast.stmts[stmt];
        let checked = self.statement_kind(kind, span);
        assert!(checked.is_some() || self.hir.diagnostics.has_errors(), "a statement was dropped without a message");
        let id = self.hir.at(span).stmt(checked.unwrap_or(Hir::Block(Vec::new())));
        if let StmtKind::Return(_) = kind {
            self.unit.body.returns.push(id);
        }
        id
    }

    fn statement_kind(&mut self, kind: &StmtKind, span: Span) -> Option<Hir> {
        Some(match *kind {
            StmtKind::Empty => Hir::Block(Vec::new()),
            StmtKind::Expr(expr) => Hir::Eval(self.effect(expr)?),
            StmtKind::Declaration(_) => unreachable!("the grammar has a declaration only among the items of a block"),
            StmtKind::Block(ref items) => {
                self.descend(Depth::Statement, span, |checker| checker.scoped(|checker| checker.block(items)))?
            }
            StmtKind::If(test, yes, no) => {
                let test = self.condition(test);
                let yes = self.governed(yes, Depth::Statement);
                let no = no.map(|no| match self.unit.ast.stmts[no].kind {
                    StmtKind::If(..) => self.governed(no, Depth::Chain),
                    _ => self.governed(no, Depth::Statement),
                });
                Hir::If(test?, yes, no)
            }
            StmtKind::While(test, body) => self.repeated(Some(test), None, body),
            StmtKind::Do(body, test) => {
                let (body, next, exit) = self.loop_body(body);
                Hir::Loop(Loop { test: Some(self.condition(test)?), tests_first: false, body, step: None, next, exit })
            }
            StmtKind::For { start, test, step, body } => self.scoped(|checker| {
                let mut all = Vec::new();
                checker.check_loop_variables(start);
                checker.items(start.as_slice(), &mut all);
                let repeated = checker.repeated(test, step, body);
                all.push(checker.hir.at(span).stmt(repeated));
                Hir::Block(all)
            }),
            StmtKind::Switch(value, body) => self.switch(value, body, span)?,
            StmtKind::Case(value, body) => {
                let label = self.case(value, span);
                self.labelled(label, body, span)?
            }
            StmtKind::Labelled(body) => {
                let label = self.define_label(span);
                self.labelled(label, body, span)?
            }
            StmtKind::Goto => Hir::Goto(self.named_label(span).label),
            StmtKind::Break => self.jump(self.unit.body.break_to, span)?,
            StmtKind::Continue => self.jump(self.unit.body.continue_to, span)?,
            StmtKind::Return(value) => self.return_statement(value, span)?,
        })
    }

    fn check_loop_variables(&mut self, start: Option<StmtId>) {
        let ast = self.unit.ast;
        let Some(&StmtKind::Declaration(declaration)) = start.map(|start| &ast.stmts[start].kind) else { return };
        let declaration = &ast.declarations[declaration];
        let is_function = |&id| matches!(ast.declarators[id].derivations.first(), Some(Derivation::Function { .. }));
        let has_class = declaration.specifiers.iter().any(|each| matches!(each.token, STATIC | EXTERN | TYPEDEF));
        if has_class || declaration.declarators.is_empty() || declaration.declarators.iter().any(is_function) {
            self.error(Problem::BadDeclaration, declaration.span(), "a `for` can declare only ordinary variables");
        }
    }

    fn repeated(&mut self, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) -> Hir {
        let test = test.and_then(|test| self.condition(test));
        let step = step.and_then(|step| self.effect(step));
        let (body, next, exit) = self.loop_body(body);
        Hir::Loop(Loop { test, tests_first: true, body, step, next, exit })
    }

    /// Also gives the labels that `continue` and `break` go to.
    fn loop_body(&mut self, body: StmtId) -> (hir::StmtId, Label, Label) {
        let (next, exit) = (self.hir.label(), self.hir.label());
        let outer_next = self.unit.body.continue_to.replace(next);
        let outer_exit = self.unit.body.break_to.replace(exit);
        let first_local = self.hir.program.variables.len();
        let body = self.governed(body, Depth::Statement);
        self.hir.note_loop_locals(body, first_local);
        self.unit.body.continue_to = outer_next;
        self.unit.body.break_to = outer_exit;
        (body, next, exit)
    }

    fn jump(&mut self, target: Option<Label>, span: Span) -> Option<Hir> {
        target.map(Hir::Goto).or_else(|| self.misuse(Problem::OutsideLoop, span, "is not inside a loop").none())
    }

    fn labelled(&mut self, label: Label, body: StmtId, span: Span) -> Option<Hir> {
        let mut all = vec![self.hir.at(span).stmt(Hir::Label(label))];
        if !matches!(self.unit.ast.stmts[body].kind, StmtKind::Empty) {
            all.push(self.descend(Depth::Chain, span, |checker| checker.statement(body))?);
        }
        Some(Hir::Block(all))
    }

    fn define_label(&mut self, name: Span) -> Label {
        let named = self.named_label(name);
        let label = named.label;
        if let Some(first) = named.defined.replace(name) {
            self.misuse(Problem::Redeclared, name, "is already a label in this function")
                .related(first, "declared here");
        }
        label
    }

    fn named_label(&mut self, name: Span) -> &mut NamedLabel {
        let entry = self.unit.body.labels.entry(self.unit.source.slice(name));
        entry.or_insert_with(|| NamedLabel { label: self.hir.label(), first_mention: name, defined: None })
    }

    pub(super) fn check_labels(&mut self) {
        let undefined = self.unit.body.labels.values().filter(|named| named.defined.is_none());
        let mut mentions: Vec<Span> = undefined.map(|named| named.first_mention).collect();
        mentions.sort_by_key(|span| span.start);
        for span in mentions {
            self.misuse(Problem::UndefinedLabel, span, "is not a label in this function");
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) -> Option<Hir> {
        let value = match value {
            Some(value) => Some(self.value(value)?),
            None => None,
        };
        // Programs for the courses mix `void main` with `return 0;`, and `int main` with `return;`.
        let is_main = self.hir.program.functions[self.hir.function?].name == "main";
        let (problem, message) = match (self.unit.body.result, value) {
            _ if self.unit.body.is_faulty => return None,
            (Ty::VOID, None) => return Some(Hir::Return(None)),
            (Ty::VOID, Some(value)) if value.ty == Ty::VOID => return Some(self.return_after(value.id)),
            (Ty::VOID, Some(_)) => (Problem::ReturnValue, "a `void` function cannot return a value"),
            (_, None) => (Problem::ReturnNothing, "this function must return a value"),
            (result, Some(value)) => {
                return Some(Hir::Return(Some(self.converted_for(Purpose::Result, value, result)?.id)));
            }
        };
        if !is_main {
            return self.error(problem, span, message).none();
        }
        self.warning(problem, span, message).help("the exit status is 0");
        Some(value.map_or(Hir::Return(None), |value| self.return_after(value.id)))
    }

    fn return_after(&mut self, effect: hir::ExprId) -> Hir {
        let (effect, leave) = (self.hir.eval(effect), self.hir.stmt(Hir::Return(None)));
        self.unit.body.returns.push(leave);
        Hir::Block(vec![effect, leave])
    }
}
