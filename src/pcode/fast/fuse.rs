//! Superinstructions: joins an addition to the test that follows it, which saves one dispatch in each round of a loop.
//!
//! The test stays in its place, for the jumps that lead to it.

use super::Kind::*;
use super::Op;

pub fn loop_ends(ops: &mut [Op]) {
    for index in 1..ops.len() {
        // `i < 10` becomes `i <= 9`, so that one superinstruction serves both.
        let test = &mut ops[index];
        if test.kind == IfLtConst && test.b > i32::MIN {
            test.kind = IfLeConst;
            test.b -= 1;
        }
        ops[index - 1].kind = match (ops[index - 1].kind, ops[index].kind) {
            (Add, IfLt) => AddIfLt,
            (Add, IfLe) => AddIfLe,
            (Add, IfLeConst) => AddIfLeConst,
            (AddConst, IfLt) => AddConstIfLt,
            (AddConst, IfLe) => AddConstIfLe,
            (AddConst, IfLeConst) => AddConstIfLeConst,
            (other, _) => other,
        };
    }
}
