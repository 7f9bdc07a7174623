//! Tail merging: what every path into a join computes alike is computed once, in the join.
//!
//! ```text
//! A: j := i + 1;  GOTO C;  B: k := i + 1;  GOTO C;  C: n := PHI(A: j, B: k)   =>   C: n := i + 1
//! ```
//!
//! A `while` loop with `continue` steps its counter in several places. After this it has one step, and so is seen to
//! count.

use crate::ir::{BinaryOp, Function, Inst, Loops, Op, Operand};

pub fn run(function: &mut Function) {
    // This gives the ways back to a loop's header a join of their own.
    let loops = Loops::normalised(function);
    let mut definitions = function.binary_definitions();
    for &join in &loops.cfg.order[1..] {
        if loops.cfg.predecessors(join).any(|source| loops.cfg.is_backward(source, join)) {
            continue;
        }
        for index in 0..function.blocks[join].parameters.len() {
            let arguments = loops.cfg.incoming(join).iter().map(|&edge| function.arguments_on(edge)[index]);
            let mut brought = arguments.map(|argument| argument.value().and_then(|value| definitions[value]));
            // The paths may need their results for themselves too, so only what is cheap is done again.
            let Some(Some(step @ (BinaryOp::Add, left, right @ Operand::Int(_)))) = brought.next() else { continue };
            if !brought.all(|other| other == Some(step)) {
                continue;
            }
            // Dead-code elimination removes the parameter, which nothing uses now.
            let result = function.blocks[join].parameters[index];
            function.blocks[join].parameters[index] = function.new_version(result);
            let block = &mut function.blocks[join];
            let op = Op::Binary(BinaryOp::Add, left, right);
            block.insts.insert(0, Inst { result: Some(result), op, line: block.exit_line });
            definitions[result] = Some(step);
        }
    }
}
