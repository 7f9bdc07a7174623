//! Section anchors: writes the address of each global as the target will: a shared base and a constant.
//!
//! ```text
//! p := &a + i;  q := &b + i   =>   p := (&globals + 40) + i;  q := (&globals + 440) + i
//! ```
//!
//! The passes that follow then see that one register serves both arrays.

use cranelift_entity::SecondaryMap;

use crate::ir::{BinaryOp, Function, GlobalId, Operand};

/// The base and the offset of each global that has them.
#[derive(Default)]
pub struct Anchors(pub SecondaryMap<GlobalId, Option<(Operand, i32)>>);

impl Anchors {
    pub fn of(&self, operand: Operand) -> Option<(Operand, i32)> {
        if let Operand::Global(global) = operand { self.0[global] } else { None }
    }

    pub(super) fn apply(&self, function: &mut Function) {
        for id in function.blocks.keys() {
            let mut code = Vec::with_capacity(function.blocks[id].insts.len());
            let rewrite = |function: &mut Function, code: &mut Vec<_>, line, operand: &mut Operand| {
                if let Some((base, offset)) = self.of(*operand) {
                    *operand = function.compute(code, line, BinaryOp::Add, base, Operand::Int(offset));
                }
            };
            for mut inst in std::mem::take(&mut function.blocks[id].insts) {
                inst.op.for_each_operand_mut(|operand| rewrite(function, &mut code, inst.line, operand));
                code.push(inst);
            }
            let mut exit = function.blocks[id].exit.take();
            let line = function.blocks[id].exit_line;
            exit.for_each_operand_mut(|operand| rewrite(function, &mut code, line, operand));
            function.blocks[id].insts = code;
            function.blocks[id].exit = exit;
        }
    }
}
