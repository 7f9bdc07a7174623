//! Statements.

use super::returns::Returns;
use super::{Checker, Meaning, Procedure};
use crate::hir::{self, BinaryOp, ExprKind as HirExpr, Place, Relation, Service, StmtKind as Hir};
use crate::lang::builder::{Builder, Depth, Descend, counted};
use crate::lang::pl0::ast::{Expr, ExprId, ExprKind, Stmt, StmtId, StmtKind, Stride};
use crate::source::{Problem, Span};

impl<'s: 'b, 'b> Checker<'s, 'b> {
    pub(super) fn maybe(&mut self, stmt: Option<StmtId>) -> hir::StmtId {
        stmt.and_then(|stmt| self.statement(stmt)).unwrap_or_else(|| self.hir.block(Vec::new()))
    }

    /// The statement that an `if` or a loop governs. A `begin` counts its own level of nesting.
    fn body(&mut self, stmt: Option<StmtId>, depth: Depth) -> hir::StmtId {
        let checked = stmt.and_then(|stmt| match self.ast.stmts[stmt] {
            Stmt { kind: StmtKind::Compound(_), .. } => self.statement(stmt),
            Stmt { span, .. } => self.descend(depth, span, |checker| checker.statement(stmt))?,
        });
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
            StmtKind::If(test, yes, no) => {
                let (test, yes) = (self.expression(test), self.body(yes, Depth::Statement));
                let is_chain = no.is_some_and(|no| matches!(self.ast.stmts[no].kind, StmtKind::If(..)));
                Hir::If(test, yes, no.map(|_| self.body(no, if is_chain { Depth::Chain } else { Depth::Statement })))
            }
            StmtKind::While(test, body) => {
                let (test, body) = (self.expression(test), self.body(body, Depth::Statement));
                return Some(self.hir.at(span).plain_loop(test, true, body, None));
            }
            StmtKind::Repeat(ref all, until) => {
                let (body, until) = (self.sequence(all, span), self.expression(until));
                let test = self.hir.int_expr(HirExpr::Not(until));
                return Some(self.hir.at(span).plain_loop(test, false, body?, None));
            }
            StmtKind::Count { variable, first, stride, last, body } => {
                self.count(span, variable, first, stride, last, body)?
            }
            StmtKind::For { start, test, next, body } => {
                let (start, test) = (self.maybe(start), self.expression(test));
                let (next, body) = (next.and_then(|next| self.assignment(next)), self.body(body, Depth::Statement));
                Hir::Block(vec![start, self.hir.at(span).plain_loop(test, true, body, next)])
            }
            StmtKind::Call(name, ref arguments) => self.call(name, arguments)?,
            StmtKind::Read(ref targets) => Hir::Block(targets.iter().filter_map(|&target| self.read(target)).collect()),
            StmtKind::Write(ref values) => Hir::Block(self.write_all(values)),
            StmtKind::WriteLine(ref values) => self.write_line(values, span)?,
            StmtKind::Return(value) => self.return_statement(value),
        };
        Some(self.hir.at(span).stmt(checked))
    }

    fn assignment(&mut self, stmt: StmtId) -> Option<hir::ExprId> {
        let Stmt { ref kind, span } = self.ast.stmts[stmt];
        match *kind {
            StmtKind::Assign(target, op, value) => {
                let (place, value) = (self.target(target), self.expression(value));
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
        let (counter, first) = (self.target(variable), self.expression(first));
        let step = match stride {
            Stride::Up => self.hir.int(1),
            Stride::Down => self.hir.int(-1),
            Stride::By(step) => self.expression(step),
        };
        let (last, body) = (self.expression(last), self.body(body, Depth::Statement));
        let (counter, hir) = (counter?, self.hir.at(span));

        let mut start = Vec::new();
        let [first, step, last] = [first, step, last].map(|value| hir.evaluated_once(value, &mut start));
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
        if let (Some((_, Meaning::Procedure(callee @ Procedure { parameters: 0, .. }))), &[only]) = (found, arguments)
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
        let value = value.map(|value| self.expression(value));
        Hir::Return(match (self.returns, value) {
            (Returns::Sometimes(result), Some(value)) => {
                let steps = vec![self.hir.assign(Place::Variable(result), value), self.hir.int(1)];
                Some(self.hir.sequence(steps))
            }
            _ => value,
        })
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
        let (has_written, mut steps) = (self.has_written?, self.write_all(values));
        let written = self.hir.at(span).load(Place::Variable(has_written));
        let (reset, newline) = (self.set(has_written, 0), self.hir.print_text(b"\n"));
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
                self.hir.at(span).print_text(format!("{}\n", &quoted[1..quoted.len() - 1]).as_bytes())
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
    let (current, zero) = (hir.load(counter), hir.int(0));
    let rises = hir.binary(BinaryOp::Compare(Relation::Ge), step, zero);
    // `left <= right` if the loop rises, and `left >= right` if it falls.
    let in_order = |hir: &mut Builder, left, right| {
        let [up, down] = [Relation::Le, Relation::Ge].map(|to| hir.binary(BinaryOp::Compare(to), left, right));
        match hir.program.constant(rises) {
            Some(0) => down,
            Some(_) => up,
            None => hir.int_expr(HirExpr::Conditional(rises, up, down)),
        }
    };
    let previous = hir.binary(BinaryOp::Sub, current, step);
    let (is_within, has_not_wrapped) = (in_order(hir, current, last), in_order(hir, previous, current));
    let (goes_on, advance) =
        (hir.int_expr(HirExpr::And(is_within, has_not_wrapped)), hir.update(counter, BinaryOp::Add, step, false));
    let repeated = hir.plain_loop(goes_on, false, body, Some(advance));
    hir.stmt(Hir::If(is_within, repeated, None))
}
