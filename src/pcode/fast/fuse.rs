//! Joins an addition to the test that follows it, which saves one dispatch in each round of a loop.
//!
//! The test stays in its place, for the jumps that lead to it.

use super::Kind::*;
use super::Translation;

pub fn loop_ends(mut translation: Translation) -> Translation {
    for index in 1..translation.ops.len() {
        let [sum, test] = &mut translation.ops[index - 1..=index] else { continue };
        if let (IfLtConst, Some(bound)) = (test.kind, test.b.checked_sub(1)) {
            (test.kind, test.b) = (IfLeConst, bound);
        }
        sum.kind = match (sum.kind, test.kind) {
            (Add, IfLt) => AddIfLt,
            (Add, IfLe) => AddIfLe,
            (Add, IfLeConst) => AddIfLeConst,
            (AddConst, IfLt) => AddConstIfLt,
            (AddConst, IfLe) => AddConstIfLe,
            (AddConst, IfLeConst) => AddConstIfLeConst,
            (other, _) => other,
        };
    }
    translation
}
