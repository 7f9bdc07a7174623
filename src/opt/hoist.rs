//! Loop-invariant code motion: what is the same in every round is computed once, before the loop.
//!
//! ```text
//! L: t := n * 4;  x := x + t;  GOTO L   =>   t := n * 4;  L: x := x + t;  GOTO L
//! ```
//!
//! Inner loops go first, so code can move out through several. What could fault moves only if it was certain to
//! run. It assumes that a division by zero does not fault by itself: a guard does that. Each hoisted value takes a
//! register for the whole loop, so their number is limited.

use cranelift_entity::SecondaryMap;

use super::analysis::Context;
use crate::ir::{BlockId, Function, Inst, Loop, Loops, Op, Operand, Value};
use crate::target::Share;

/// A load is checked against each write of the loop, so in a loop with more than this it stays.
const MOST_WRITES: usize = 200;
/// The rest is for the loop's own variables and temporaries.
const REGISTERS: Share = Share { of_all: 60, of_saved: 67 };
/// Past this many hoisted instructions each counts as taking a register, which bounds their number.
const LONGEST_CHAIN: usize = 64;

/// The block that defines each value. It is kept up to date as code moves.
type Homes = SecondaryMap<Value, Option<BlockId>>;

pub fn run(function: &mut Function, context: Context) {
    let loops = super::flow::with_preheaders(function);
    if loops.all.is_empty() {
        return;
    }
    let mut homes = function.defining_blocks();
    for each in loops.inner_first() {
        hoist_from(function, context, &loops, each, &mut homes);
    }
}

/// What decides whether an invariant instruction may leave its loop.
struct Surroundings<'a> {
    context: Context<'a>,
    /// The instructions of the loop that may write to memory, up to one more than `MOST_WRITES`.
    writes: Vec<Op>,
    has_calls: bool,
    /// Whether each round that is completed runs the instruction.
    every_round: bool,
    /// Whether the first round is sure to get as far as the instruction, having done nothing that can be seen.
    is_certain: bool,
}

impl Surroundings<'_> {
    fn allow(&self, function: &Function, op: &Op) -> bool {
        let will_run = self.is_certain && self.every_round;
        // A saved register is too dear for what only some rounds need.
        let pays = self.every_round || !self.has_calls;
        match op {
            Op::Binary(op, ..) if op.is_division() => self.every_round,
            Op::Copy(_) | Op::Unary(..) | Op::Binary(..) => pays,
            Op::Load(address) => {
                let may_load = will_run || pays && self.context.is_safe(function, address);
                may_load
                    && self.writes.len() <= MOST_WRITES
                    && !self.writes.iter().any(|write| self.context.may_write(write, address))
            }
            Op::Call(call) => will_run && self.context.is_repeatable(call),
            Op::Guard(..) => will_run,
            Op::Store(..) | Op::Service(..) => false,
        }
    }
}

fn hoist_from(function: &mut Function, context: Context, loops: &Loops, of: &Loop, homes: &mut Homes) {
    let effects = of.insts(function).map(|inst| &inst.op).filter(|op| !context.is_removable(op));
    let writes = effects.take(MOST_WRITES + 1).cloned().collect();
    let has_calls = of.has_calls(function);
    let mut around = Surroundings { context, writes, has_calls, every_round: true, is_certain: true };
    let mut free_registers = context.target.registers_for(REGISTERS, has_calls);
    let mut hoisted: Vec<Inst> = Vec::new();
    for &block in &of.blocks {
        around.every_round = loops.runs_every_round(of, block);
        // What is still in an inner loop could not leave even that.
        let is_own_block = loops.innermost[block] == Some(of.id);
        let mut kept = Vec::with_capacity(function.blocks[block].insts.len());
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            let moves = free_registers > 0
                && is_own_block
                && is_invariant(&inst, loops, of, homes)
                && around.allow(function, &inst.op);
            if !moves {
                if !matches!(inst.op, Op::Store(..)) && !context.is_removable(&inst.op) {
                    around.is_certain = false;
                }
                kept.push(inst);
                continue;
            }
            // A value that is computed from a hoisted one usually takes over its register.
            if !uses_result_of(&inst, &hoisted) || hoisted.len() > LONGEST_CHAIN {
                free_registers -= 1;
            }
            if let Some(result) = inst.result {
                homes[result] = Some(of.preheader);
            }
            hoisted.push(inst);
        }
        function.blocks[block].insts = kept;
        // After a way out, a way back or a way into an inner loop, the first round may get no further.
        for target in function.blocks[block].exit.targets() {
            if loops.innermost[target] != Some(of.id) || loops.cfg.is_backward(block, target) {
                around.is_certain = false;
            }
        }
    }
    function.blocks[of.preheader].insts.extend(hoisted);
}

fn is_invariant(inst: &Inst, loops: &Loops, of: &Loop, homes: &Homes) -> bool {
    inst.op.all_operands(|operand| match operand {
        Operand::Value(value) => homes[value].is_none_or(|home| !loops.contains(of, home)),
        _ => true,
    })
}

fn uses_result_of(inst: &Inst, earlier: &[Inst]) -> bool {
    earlier.iter().filter_map(|each| each.result).any(|result| inst.op.uses(result.into()))
}
