//! Moves each `i + 1` that a block hands on down to its first use.
//!
//! The old `i` is then dead by the time the new one is made, so that both fit in one register and no copy is needed.

use crate::ir::{BinaryOp, Function, Op, Operand};

pub fn run(function: &mut Function) {
    const MOST_MOVED: usize = 24;
    for id in function.blocks.keys() {
        let mut exit = &function.blocks[id].exit;
        // The edge back to a loop's header may go through a block of its own.
        let through = exit
            .targets()
            .map(|target| &function.blocks[target])
            .find(|next| next.insts.is_empty() && next.exit.edges().len() == 1);
        if let (Some(through), true) = (through, exit.edges().iter().all(|edge| edge.arguments.is_empty())) {
            exit = &through.exit;
        }
        let handed_on =
            exit.edges().iter().flat_map(|edge| edge.arguments.iter().zip(&function.blocks[edge.target].parameters));
        let pairs: Vec<(Operand, Operand)> = handed_on.map(|(&new, &old)| (new, old.into())).take(MOST_MOVED).collect();
        let insts = &mut function.blocks[id].insts;
        for (new, old) in pairs {
            let Some(from) = insts.iter().rposition(|inst| inst.result.map(Operand::Value) == Some(new)) else {
                continue;
            };
            if matches!(insts[from].op, Op::Binary(BinaryOp::Add | BinaryOp::Sub, left, right) if left == old || right == old)
            {
                let does_not_use = |op: &Op, value: Operand| op.all_operands(|operand| operand != value);
                let free = insts[from + 1..].iter().take_while(|inst| does_not_use(&inst.op, new)).count();
                let last_use_of_old =
                    insts[from..=from + free].iter().rposition(|inst| !does_not_use(&inst.op, old)).unwrap_or(0);
                insts[from..=from + last_use_of_old].rotate_left(1);
            }
        }
    }
}
