//! Whether a procedure hands back a value. PL/0 does not declare it, so it is read off the body.

use super::{Checker, INTEGER};
use crate::hir::{TypeId, VarId};
use crate::lang::pl0::ast::{Ast, StmtId, StmtKind};
use crate::limits::deeper;
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum Returns {
    Never,
    Always,
    /// The function's result tells whether there is a value, and this global holds it.
    Sometimes(VarId),
}

impl Returns {
    pub fn result(self) -> TypeId {
        match self {
            Returns::Never => TypeId::VOID,
            Returns::Always | Returns::Sometimes(_) => INTEGER,
        }
    }
}

impl Checker<'_, '_> {
    pub(super) fn how_it_returns(&mut self, name: &str, span: Span, body: Option<StmtId>) -> Returns {
        let is_bare_return = |kind: &StmtKind| matches!(kind, StmtKind::Return(None));
        if !ever_gives_value(self.ast, body) {
            Returns::Never
        } else if ends_in_return(self.ast, body) && !contains(self.ast, body, is_bare_return) {
            Returns::Always
        } else {
            Returns::Sometimes(self.hir.global(&format!("{name}.result"), span, INTEGER))
        }
    }
}

pub fn ever_gives_value(ast: &Ast, body: Option<StmtId>) -> bool {
    contains(ast, body, |kind| matches!(kind, StmtKind::Return(Some(_))))
}

/// Whether a statement is empty or only a `return`.
pub fn does_nothing(ast: &Ast, body: Option<StmtId>) -> bool {
    !contains(ast, body, |kind| !matches!(kind, StmtKind::Compound(_) | StmtKind::Return(_)))
}

fn contains(ast: &Ast, body: Option<StmtId>, wanted: impl Fn(&StmtKind) -> bool) -> bool {
    let mut pending = Vec::from_iter(body);
    while let Some(stmt) = pending.pop() {
        if wanted(&ast.stmts[stmt].kind) {
            return true;
        }
        pending.extend(ast.inner_statements(stmt));
    }
    false
}

fn ends_in_return(ast: &Ast, stmt: Option<StmtId>) -> bool {
    deeper(|| match stmt.map(|stmt| &ast.stmts[stmt].kind) {
        Some(StmtKind::Return(_)) => true,
        Some(StmtKind::Compound(all)) => ends_in_return(ast, all.last().copied()),
        Some(&StmtKind::If(_, yes, no)) => ends_in_return(ast, yes) && ends_in_return(ast, no),
        _ => false,
    })
}
