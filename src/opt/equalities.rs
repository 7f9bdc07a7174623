//! Test simplification: of two values that are known to be in order, a branch only asks whether they are equal.
//!
//! ```text
//! i <= n is known;  IF i < n GOTO L   =>   IF i != n GOTO L
//! ```
//!
//! MIPS can branch on that in one instruction, where an ordering of two registers takes two.

use super::analysis::Relations;
use crate::ir::{BinaryOp, BlockId, Exit, Function, Relation, Test};

/// Each branch that can be simpler, with its new test.
pub fn find(function: &Function, relations: &Relations) -> Vec<(BlockId, Test)> {
    let simpler = |id: BlockId| {
        let Exit::Branch(Test { op: BinaryOp::Compare(relation), left, right }, _) = function.blocks[id].exit else {
            return None;
        };
        let (order, equality) = match relation {
            Relation::Lt => (Relation::Le, Relation::Ne),
            Relation::Ge => (Relation::Le, Relation::Eq),
            Relation::Gt => (Relation::Ge, Relation::Ne),
            Relation::Le => (Relation::Ge, Relation::Eq),
            Relation::Eq | Relation::Ne => return None,
        };
        // A constant fits in an ordering, and would need a register here.
        let is_in_order = right.value().is_some()
            && left.value().is_some()
            && relations.decide(Test::new(order, left, right), id) == Some(true);
        is_in_order.then_some((id, Test::new(equality, left, right)))
    };
    function.blocks.keys().filter_map(simpler).collect()
}
