//! `switch`, and the `case`s that its body has anywhere in it.

use rustc_hash::FxHashMap;

use super::Checker;
use super::convert::Value;
use crate::hir::{self, Label, Operator, Relation, StmtKind as Hir};
use crate::lang::builder::Depth;
use crate::lang::c::ast::{ExprId, StmtId};
use crate::lang::c::types::Ty;
use crate::source::{Problem, Span};

pub struct Switch {
    /// `None` if its value is in error.
    ty: Option<Ty>,
    /// `default` has the key `None`.
    cases: FxHashMap<Option<i64>, (Label, Span)>,
}

impl Checker<'_> {
    pub(super) fn switch(&mut self, value: ExprId, body: StmtId, span: Span) -> Option<Hir> {
        let value = self.value(value).filter(|&value| self.require_integer(value).is_some());
        let value = value.map(|value| self.promoted(value));
        let exit = self.hir.label();

        // Checking the body collects its cases.
        let own = Switch { ty: value.map(|value| value.ty), cases: FxHashMap::default() };
        let outer_switch = self.unit.body.switch.replace(own);
        let outer_exit = self.unit.body.break_to.replace(exit);
        let body = self.governed(body, Depth::Statement);
        let Switch { cases, .. } = std::mem::replace(&mut self.unit.body.switch, outer_switch)?;
        self.unit.body.break_to = outer_exit;

        let default = cases.get(&None).map_or(exit, |&(label, _)| label);
        let cases = cases.into_iter().filter_map(|(value, (label, _))| Some((value?, label))).collect();
        self.hir.at(span);
        let mut all = self.dispatch(value?, cases, default);
        all.extend([body, self.hir.stmt(Hir::Label(exit))]);
        Some(Hir::Block(all))
    }

    /// HIR has a statement for a value of one word. A longer one is compared with each case in turn.
    fn dispatch(&mut self, value: Value, mut cases: Vec<(i64, Label)>, default: Label) -> Vec<hir::StmtId> {
        if self.bytes(value.ty) <= 4 {
            let mut cases: Vec<_> = cases.into_iter().map(|(bits, label)| (bits as i32, label)).collect();
            cases.sort_unstable();
            return vec![self.hir.stmt(Hir::Switch { value: value.id, cases, default })];
        }
        cases.sort_unstable();
        let (saving, saved) = self.hir.save(value.id);
        let mut all = vec![self.hir.eval(saving)];
        for (bits, label) in cases {
            let (found, wanted) = (self.hir.load(saved), self.constant(bits, value.ty, value.span));
            let test = self.hir.binary(Operator::Compare(Relation::Eq), found, wanted.id);
            let jump = self.hir.stmt(Hir::Goto(label));
            all.push(self.hir.stmt(Hir::If(test, jump, None)));
        }
        all.push(self.hir.stmt(Hir::Goto(default)));
        all
    }

    /// "case" value ":" or "default" ":"
    pub(super) fn case(&mut self, value: Option<ExprId>, span: Span) -> Label {
        let label = self.hir.label();
        let key = value.map(|value| self.case_value(value));
        let Some(switch) = &mut self.unit.body.switch else {
            self.misuse(Problem::OutsideSwitch, span, "is not inside a `switch`");
            return label;
        };
        if key != Some(None)
            && let Some((_, first)) = switch.cases.insert(key.flatten(), (label, span))
        {
            let what = key.flatten().map_or("a `default`".to_owned(), |value| format!("a case for {value}"));
            let error = self.error(Problem::RepeatedCase, span, format!("this `switch` has {what} already"));
            error.related(first, "the first is here");
        }
        label
    }

    /// `None` after an error, be it here or in the value of the `switch`, and outside any `switch`.
    fn case_value(&mut self, value: ExprId) -> Option<i64> {
        let bits = self.constant_integer(value, "the value of a `case`")?;
        let ty = self.unit.body.switch.as_ref()?.ty?;
        Some(self.hir.program.types.as_integer(self.storage(ty))?.wrap(bits))
    }
}
