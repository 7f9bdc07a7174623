//! Moves arithmetic down to the one block that uses it, so that the other paths do not compute it.
//!
//! ```text
//! t := i + 1;  IF x == 0 GOTO L;  last := t   =>   IF x == 0 GOTO L;  t := i + 1;  last := t
//! ```
//!
//! Nothing moves into a loop. An instruction with two variable operands moves by one block at most, since keeping
//! both would take a register more than keeping the result.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, Function, Inst, Loops, Operand, Value};

#[derive(Clone, Copy, Default, PartialEq)]
enum Users {
    #[default]
    None,
    Only(BlockId),
    Several,
}

pub fn run(function: &mut Function) {
    let loops = Loops::new(function);
    let mut users = SecondaryMap::<Value, Users>::with_capacity(function.values.len());
    let note = |users: &mut SecondaryMap<Value, Users>, operand: Operand, block| {
        if let Some(value) = operand.value() {
            let is_only = users[value] == Users::None || users[value] == Users::Only(block);
            users[value] = if is_only { Users::Only(block) } else { Users::Several };
        }
    };
    // Backwards, every use is seen before its definition. So a block's arrivals are in reverse.
    let mut arrivals = SecondaryMap::<BlockId, Vec<Inst>>::new();
    for &id in loops.cfg.order.iter().rev() {
        function.blocks[id].exit.for_each_operand(|operand| note(&mut users, operand, id));
        let mut kept = Vec::new();
        for inst in std::mem::take(&mut function.blocks[id].insts).into_iter().rev() {
            let mut variables = 0;
            inst.op.for_each_operand(|operand| variables += usize::from(operand.value().is_some()));
            let may_take = |target: BlockId| {
                loops.innermost[target].is_none_or(|around| loops.contains(&loops.all[around], id))
                    && matches!(loops.cfg.incoming(target), &[(source, _)] if variables < 2 || source == id)
            };
            let home = match inst.result.map(|result| users[result]) {
                Some(Users::Only(target)) if inst.op.is_arithmetic() && may_take(target) => target,
                _ => id,
            };
            inst.op.for_each_operand(|operand| note(&mut users, operand, home));
            if home == id { kept.push(inst) } else { arrivals[home].push(inst) }
        }
        kept.reverse();
        function.blocks[id].insts = kept;
    }
    for (id, arrived) in arrivals.iter_mut() {
        function.blocks[id].insts.splice(..0, arrived.drain(..).rev());
    }
}
