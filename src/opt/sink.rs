//! Code sinking: moves arithmetic down to the one block that uses it, so that the other paths do not compute it.
//!
//! ```text
//! t := i + 1;  IF x == 0 GOTO L;  last := t   =>   IF x == 0 GOTO L;  t := i + 1;  last := t
//! ```
//!
//! Nothing moves into a loop. An instruction with two variable operands moves by one block at most, since keeping
//! both would take a register more than keeping the result.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Function, Inst, Loops, Value};

/// The blocks that use a value.
#[derive(Clone, Copy, Default, PartialEq)]
enum Users {
    #[default]
    None,
    Only(BlockId),
    Several,
}

impl Users {
    fn add(&mut self, block: BlockId) {
        let is_only = *self == Users::None || *self == Users::Only(block);
        *self = if is_only { Users::Only(block) } else { Users::Several };
    }
}

pub fn run(function: &mut Function) {
    let loops = Loops::new(function);
    let mut users = SecondaryMap::<Value, Users>::with_capacity(function.values.len());
    // Backwards, every use is seen before its definition. So a block's arrivals are in reverse.
    let mut arrivals = SecondaryMap::<BlockId, Vec<Inst>>::new();
    for &id in loops.cfg.order.iter().rev() {
        function.blocks[id].exit.for_each_value(|value| users[value].add(id));
        let mut kept = Vec::new();
        for inst in std::mem::take(&mut function.blocks[id].insts).into_iter().rev() {
            let home = match inst.result.map(|result| users[result]) {
                Some(Users::Only(target)) if may_sink(&inst, &loops, id, target) => target,
                _ => id,
            };
            inst.op.for_each_value(|value| users[value].add(home));
            if home == id { kept.push(inst) } else { arrivals[home].push(inst) }
        }
        kept.reverse();
        function.blocks[id].insts = kept;
    }
    for (id, arrived) in arrivals.iter_mut() {
        function.blocks[id].insts.splice(..0, arrived.drain(..).rev());
    }
}

fn may_sink(inst: &Inst, loops: &Loops, from: BlockId, to: BlockId) -> bool {
    let &[(predecessor, _)] = loops.cfg.incoming(to) else { return false };
    let enters_loop = loops.around(to).next().is_some_and(|around| !loops.contains(around, from));
    let mut variables = 0;
    inst.op.for_each_value(|_| variables += 1);
    inst.op.is_arithmetic() && !enters_loop && (variables < 2 || predecessor == from)
}
