//! Removes a load whose value is already in hand, from an earlier load or store of the same place.
//!
//! ```text
//! *p := x;  y := *p   =>   *p := x;  y := x
//! ```
//!
//! Each block starts with what its dominator knew, less what may be written on the way from there. Both the
//! table and that search are bounded, which keeps the cost linear.

use cranelift_entity::SecondaryMap;

use super::analysis::Context;
use crate::ir::{Address, BlockId, Cfg, Dominators, Function, Op, Operand, Scalar};

type Known = Vec<(Address, Operand)>;

const MOST_KNOWN: usize = 24;
const LONGEST_SEARCH: usize = 400;

pub fn run(function: &mut Function, context: Context) {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let mut at_exit = SecondaryMap::<BlockId, Known>::new();
    let mut searched_for = SecondaryMap::<BlockId, Option<BlockId>>::new();
    for &id in &dominators.preorder {
        let mut known = dominators.parent(id).map_or_else(Vec::new, |parent| at_exit[parent].clone());
        let (mut pending, mut steps): (Vec<_>, _) = (cfg.predecessors(id).take(LONGEST_SEARCH + 1).collect(), 0);
        while let Some(between) = pending.pop().filter(|_| !known.is_empty()) {
            steps += 1;
            if Some(between) != dominators.parent(id) && searched_for[between].replace(id) != Some(id) {
                steps += function.blocks[between].insts.len();
                function.blocks[between]
                    .insts
                    .iter()
                    .take(LONGEST_SEARCH)
                    .for_each(|inst| forget(&mut known, &inst.op, context));
                pending.extend(cfg.predecessors(between).take(LONGEST_SEARCH + 1));
            }
            if steps > LONGEST_SEARCH {
                known.clear();
            }
        }

        for inst in &mut function.blocks[id].insts {
            forget(&mut known, &inst.op, context);
            let learnt = match (&inst.op, inst.result) {
                (&Op::Load(address), Some(result)) => match known.iter().find(|(place, _)| *place == address) {
                    Some(&(_, value)) => {
                        inst.op = Op::Copy(value);
                        continue;
                    }
                    None => (address, result.into()),
                },
                (&Op::Store(address, value), _) if address.element != Scalar::Byte => (address, value),
                _ => continue,
            };
            if known.len() == MOST_KNOWN {
                known.remove(0);
            }
            known.push(learnt);
        }
        at_exit[id] = known;
    }
}

fn forget(known: &mut Known, op: &Op, context: Context) {
    match op {
        // Holding a value across a call costs a saved register, which is dearer than loading it again.
        Op::Call(_) => known.retain(|(place, value)| value.value().is_none() && !context.may_write(op, place)),
        Op::Store(..) | Op::Service(..) => known.retain(|(place, _)| !context.may_write(op, place)),
        _ => {}
    }
}
