//! Statements.

use super::returns::Returns;
use super::{Checker, Meaning, Procedure};
use crate::hir::{self, ExprKind as HirExpr, Operator, Place, Relation, Service, StmtKind as Hir};
use crate::lang::builder::{Builder, Depth, Descend, counted};
use crate::lang::pl0::ast::{Expr, ExprId, ExprKind, Stmt, StmtId, StmtKind, Stride};
use crate::source::{Problem, Span};

impl<'s: 'b, 'b> Checker<'s, 'b> {
    /// An empty block stands in for an empty statement, and for one in error.
    pub(super) fn maybe(&mut self, stmt: Option<StmtId>) -> hir::StmtId {
        let checked = stmt.and_then(|stmt| self.statement(stmt));
        checked.unwrap_or_else(|| self.hir.block(Vec::new()))
    }

    /// The statement that an `if` or a loop governs. A `begin` counts its own level of nesting.
    fn body(&mut self, stmt: Option<StmtId>, depth: Depth) -> hir::StmtId {
        let Some(stmt) = stmt else { return self.hir.block(Vec::new()) };
        let checked = match self.ast.stmts[stmt] {
            Stmt { kind: StmtKind::Compound(_), .. } => self.statement(stmt),
            Stmt { span, .. } => self.descend(depth, span, |checker| checker.statement(stmt)).flatten(),
        };
        checked.unwrap_or_else(|| self.hir.block(Vec::new()))
    }

    fn sequence(&mut self, all: &[StmtId], span: Span) -> Option<hir::StmtId> {
        let check_all = |checker: &mut Self| all.iter().filter_map(|&stmt| checker.statement(stmt)).collect();
        let checked = self.descend(Depth::Statement, span, check_all)?;
        Some(self.hir.at(span).block(checked))
    }

    /// `None` after an error.
    fn statement(&mut self, stmt: StmtId) -> Option<hir::StmtId> {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        let checked = match *kind {
            StmtKind::Assign(..) | StmtKind::Increment(_) => Hir::Eval(self.assignment(stmt)?),
            StmtKind::Compound(ref all) => return self.sequence(all, span),
            StmtKind::If(test, yes, no) => self.if_statement(test, yes, no),
            StmtKind::While(test, body) => {
                let test = self.expression(test);
                let body = self.body(body, Depth::Statement);
                return Some(self.hir.at(span).plain_loop(test, true, body, None));
            }
            StmtKind::Repeat(ref all, until) => {
                let body = self.sequence(all, span);
                let until = self.expression(until);
                let test = self.hir.int_expr(HirExpr::Not(until));
                return Some(self.hir.at(span).plain_loop(test, false, body?, None));
            }
            StmtKind::Count { variable, first, stride, last, body } => {
                self.count(span, variable, first, stride, last, body)?
            }
            StmtKind::For { start, test, next, body } => {
                let start = self.maybe(start);
                let test = self.expression(test);
                let next = next.and_then(|next| self.assignment(next));
                let body = self.body(body, Depth::Statement);
                let repeated = self.hir.at(span).plain_loop(test, true, body, next);
                Hir::Block(vec![start, repeated])
            }
            StmtKind::Call(name, ref arguments) => self.call(name, arguments)?,
            StmtKind::Read(ref targets) => Hir::Block(targets.iter().filter_map(|&target| self.read(target)).collect()),
            StmtKind::Write(ref values) => Hir::Block(self.write_all(values)),
            StmtKind::WriteLine(ref values) => self.write_line(values, span)?,
            StmtKind::Return(value) => self.return_statement(value),
        };
        Some(self.hir.at(span).stmt(checked))
    }

    fn if_statement(&mut self, test: ExprId, yes: Option<StmtId>, no: Option<StmtId>) -> Hir {
        let test = self.expression(test);
        let yes = self.body(yes, Depth::Statement);
        let Some(no) = no else { return Hir::If(test, yes, None) };
        let depth = if let StmtKind::If(..) = self.ast.stmts[no].kind { Depth::Chain } else { Depth::Statement };
        Hir::If(test, yes, Some(self.body(Some(no), depth)))
    }

    fn assignment(&mut self, stmt: StmtId) -> Option<hir::ExprId> {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        match *kind {
            StmtKind::Assign(target, op, value) => {
                let place = self.target(target);
                let value = self.expression(value);
                Some(match op {
                    Some(op) => self.hir.at(span).update(place?, op, value, false),
                    None => self.hir.at(span).assign(place?, value),
                })
            }
            StmtKind::Increment(expr) => Some(self.expression(expr)),
            _ => None,
        }
    }

    /// "for" name ":=" first ("to" | "downto" | "step" expr "until") last "do" body
    ///
    /// The step and the last value are worked out once, before the variable is set.
    fn count(
        &mut self,
        span: Span,
        variable: ExprId,
        first: ExprId,
        stride: Stride,
        last: ExprId,
        body: Option<StmtId>,
    ) -> Option<Hir> {
        let counter = self.target(variable);
        let first = self.expression(first);
        let step = match stride {
            Stride::Up => self.hir.int(1),
            Stride::Down => self.hir.int(-1),
            Stride::By(step) => self.expression(step),
        };
        let last = self.expression(last);
        let body = self.body(body, Depth::Statement);
        // The other parts are checked even if the variable is in error.
        let counter = counter?;

        let hir = self.hir.at(span);
        let mut start = Vec::new();
        let first = hir.evaluated_once(first, &mut start);
        let step = hir.evaluated_once(step, &mut start);
        let last = hir.evaluated_once(last, &mut start);
        start.push(hir.assign(counter, first));
        let start = hir.sequence(start);
        let repeated = if let Stride::By(_) = stride {
            stepping_loop(hir, counter, step, last, body)
        } else {
            let labels = (hir.label(), hir.label());
            hir.count_to(counter, last, matches!(stride, Stride::Up), body, labels)
        };
        Some(Hir::Block(vec![hir.eval(start), repeated]))
    }

    /// "call" name ["(" arguments ")"]
    fn call(&mut self, name: Span, arguments: &[ExprId]) -> Option<Hir> {
        let found = self.resolve(name);
        // A variable that is given to a procedure without parameters receives its result.
        if let Some((_, Meaning::Procedure(callee))) = found
            && callee.parameters == 0
            && let &[only] = arguments
            && let Expr { kind: ExprKind::Reference(_), span } = self.ast.exprs[only]
            && !matches!(self.find(self.source.slice(span)), Some((_, Meaning::Constant(_))))
        {
            let place = self.target(only)?;
            self.hir.at(name);
            return Some(self.call_for_result(callee, place));
        }
        self.call_with(name, found, arguments).map(Hir::Eval)
    }

    /// `found` is what the name means.
    pub(super) fn call_with(
        &mut self,
        name: Span,
        found: Option<(Span, Meaning)>,
        arguments: &[ExprId],
    ) -> Option<hir::ExprId> {
        let values = arguments.iter().map(|&argument| self.operand(Depth::Expression, argument)).collect();
        match found? {
            (_, Meaning::Procedure(callee)) if callee.parameters == arguments.len() => {
                return Some(self.hir.at(name).call(callee.function, values));
            }
            (declared, Meaning::Procedure(callee)) => {
                let complaint =
                    format!("takes {}, but is given {}", counted(callee.parameters, "argument"), arguments.len());
                self.misuse(Problem::ArgumentCount, name, declared, &complaint);
            }
            (declared, _) => {
                self.misuse(Problem::NotAProcedure, name, declared, "is not a procedure, so it cannot be called")
            }
        }
        None
    }

    /// The report's `call p(z)`: `z` gets the value that `p` returns, if it returns one.
    fn call_for_result(&mut self, callee: Procedure, place: Place) -> Hir {
        let call = self.hir.call(callee.function, Vec::new());
        match callee.returns {
            Returns::Never => Hir::Eval(call),
            Returns::Always => Hir::Eval(self.hir.assign(place, call)),
            Returns::Sometimes(result) => {
                let value = self.hir.load(Place::Variable(result));
                let assignment = self.hir.assign(place, value);
                Hir::If(call, self.hir.eval(assignment), None)
            }
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>) -> Hir {
        let Some(value) = value else { return Hir::Return(None) };
        let value = self.expression(value);
        let Returns::Sometimes(result) = self.returns else { return Hir::Return(Some(value)) };
        // The value goes to the global, and the result 1 says that there is one.
        let steps = vec![self.hir.assign(Place::Variable(result), value), self.hir.int(1)];
        Hir::Return(Some(self.hir.sequence(steps)))
    }

    fn read(&mut self, target: ExprId) -> Option<hir::StmtId> {
        let place = self.target(target)?;
        let value = self.hir.at(self.ast.exprs[target].span).service(Service::ReadInt, Vec::new());
        let assignment = self.hir.assign(place, value);
        Some(self.hir.eval(assignment))
    }

    fn write_all(&mut self, values: &[ExprId]) -> Vec<hir::StmtId> {
        let mut steps: Vec<_> = values.iter().map(|&value| self.write(value)).collect();
        if let Some(has_written) = self.has_written
            && !values.is_empty()
        {
            steps.push(self.set(has_written, 1));
        }
        steps
    }

    /// Where `writeln` comes from, `write x; writeln` makes one line. Here `write` has ended that line already, so
    /// only a `writeln` with no `write` since the last one prints anything: an empty line.
    fn write_line(&mut self, values: &[ExprId], span: Span) -> Option<Hir> {
        let has_written = self.has_written?;
        let mut steps = self.write_all(values);
        let written = self.hir.at(span).load(Place::Variable(has_written));
        let reset = self.set(has_written, 0);
        let newline = self.hir.print_text(b"\n");
        let empty_line = self.hir.eval(newline);
        steps.push(self.hir.stmt(Hir::If(written, reset, Some(empty_line))));
        Some(Hir::Block(steps))
    }

    fn set(&mut self, variable: hir::VarId, value: i32) -> hir::StmtId {
        let value = self.hir.int(value);
        let assignment = self.hir.assign(Place::Variable(variable), value);
        self.hir.eval(assignment)
    }

    fn write(&mut self, value: ExprId) -> hir::StmtId {
        let printing = match self.ast.exprs[value] {
            Expr { kind: ExprKind::Text, span } => {
                let quoted = self.source.slice(span);
                let line = format!("{}\n", &quoted[1..quoted.len() - 1]);
                self.hir.at(span).print_text(line.as_bytes())
            }
            _ => {
                let value = self.expression(value);
                let steps = vec![self.hir.service(Service::PrintInt, vec![value]), self.hir.print_text(b"\n")];
                self.hir.sequence(steps)
            }
        };
        self.hir.eval(printing)
    }
}

/// A loop that adds `step` to `counter` until that is beyond `last`. A step that wraps around ends it too, or a
/// loop up to the largest integer would never end.
fn stepping_loop(
    hir: &mut Builder,
    counter: Place,
    step: hir::ExprId,
    last: hir::ExprId,
    body: hir::StmtId,
) -> hir::StmtId {
    let current = hir.load(counter);
    let zero = hir.int(0);
    let rises = hir.binary(Operator::Compare(Relation::Ge), step, zero);
    let previous = hir.binary(Operator::Sub, current, step);
    let is_within = in_order(hir, rises, current, last);
    let has_not_wrapped = in_order(hir, rises, previous, current);
    let goes_on = hir.int_expr(HirExpr::And(is_within, has_not_wrapped));
    let advance = hir.update(counter, Operator::Add, step, false);
    let repeated = hir.plain_loop(goes_on, false, body, Some(advance));
    hir.stmt(Hir::If(is_within, repeated, None))
}

/// `left <= right` if the loop rises, and `left >= right` if it falls.
fn in_order(hir: &mut Builder, rises: hir::ExprId, left: hir::ExprId, right: hir::ExprId) -> hir::ExprId {
    let up = hir.binary(Operator::Compare(Relation::Le), left, right);
    let down = hir.binary(Operator::Compare(Relation::Ge), left, right);
    match hir.program.constant(rises) {
        Some(0) => down,
        Some(_) => up,
        None => hir.int_expr(HirExpr::Conditional(rises, up, down)),
    }
}
