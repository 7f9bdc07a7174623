//! Scheduling for coalescing: moves each `i + 1` that a block hands on down past the last use of the old `i`.
//!
//! ```text
//! j := i + 1;  x := *i;  GOTO L(j)   =>   x := *i;  j := i + 1;  GOTO L(j)
//! ```
//!
//! The old value is then dead by the time the new one is made, so that both fit in one register and no copy is needed.

use crate::ir::{BinaryOp, BlockId, Function, Inst, Op, Operand};

/// Each takes a search of the block. More than this would not all be in registers anyway.
const MOST_MOVED: usize = 24;

pub fn run(function: &mut Function) {
    for id in function.blocks.keys() {
        for (new, old) in handed_on(function, id) {
            move_down(&mut function.blocks[id].insts, new, old);
        }
    }
}

/// The arguments that a block passes, each with the parameter that takes it.
fn handed_on(function: &Function, id: BlockId) -> Vec<(Operand, Operand)> {
    let mut exit = &function.blocks[id].exit;
    // The edge back to a loop's header may go through a block of its own.
    if exit.edges().iter().all(|edge| edge.arguments.is_empty()) {
        let mut next_blocks = exit.targets().map(|target| &function.blocks[target]);
        if let Some(through) = next_blocks.find(|next| next.insts.is_empty() && next.exit.edges().len() == 1) {
            exit = &through.exit;
        }
    }
    let pairs =
        exit.edges().iter().flat_map(|edge| edge.arguments.iter().zip(&function.blocks[edge.target].parameters));
    pairs.map(|(&new, &old)| (new, old.into())).take(MOST_MOVED).collect()
}

fn move_down(insts: &mut [Inst], new: Operand, old: Operand) {
    let Some(from) = insts.iter().rposition(|inst| inst.result.map(Operand::Value) == Some(new)) else { return };
    let is_step = matches!(insts[from].op, Op::Binary(BinaryOp::Add | BinaryOp::Sub, ..)) && insts[from].op.uses(old);
    if !is_step {
        return;
    }
    // It cannot pass an instruction that needs it.
    let mut to = from;
    for (index, inst) in insts.iter().enumerate().skip(from + 1) {
        if inst.op.uses(new) {
            break;
        }
        if inst.op.uses(old) {
            to = index;
        }
    }
    insts[from..=to].rotate_left(1);
}
