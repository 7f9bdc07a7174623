//! Redundant-load elimination: removes a load whose value is in hand, from an earlier load or store of the same place.
//!
//! ```text
//! *p := x;  y := *p   =>   *p := x;  y := x
//! ```
//!
//! A store of what its place holds already goes too. Each block starts with what its dominator knew, less what may be
//! written on the way from there. Both the table and that search are bounded, which keeps the cost linear. It assumes
//! that only the program changes memory.

use cranelift_entity::SecondaryMap;

use super::analysis::Context;
use crate::ir::{Address, BlockId, Cfg, Dominators, Function, Inst, Op, Operand};

/// Places and what they hold, the oldest first.
type Known = Vec<(Address, Operand)>;

/// Holding more values than there are registers would gain nothing.
const MOST_KNOWN: usize = 24;
/// In blocks and instructions. After a longer way from the dominator, nothing is taken to be known.
const LONGEST_SEARCH: usize = 400;

pub fn run(function: &mut Function, context: Context) {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let mut at_exit = SecondaryMap::<BlockId, Known>::new();
    let mut search = Search { cfg: &cfg, context, seen_from: SecondaryMap::new() };
    for &id in &dominators.preorder {
        let mut known = Known::new();
        if let Some(dominator) = dominators.parent(id) {
            known = at_exit[dominator].clone();
            search.forget_writes_between(function, dominator, id, &mut known);
        }
        function.blocks[id].insts.retain_mut(|inst| {
            if matches!(inst.op, Op::Store(address, value) if known.contains(&(address, value))) {
                return false;
            }
            forget(&mut known, &inst.op, context);
            reuse_or_learn(&mut known, inst);
            true
        });
        at_exit[id] = known;
    }
}

struct Search<'a> {
    cfg: &'a Cfg,
    context: Context<'a>,
    /// For each block, the start of the last search that came to it.
    seen_from: SecondaryMap<BlockId, Option<BlockId>>,
}

impl Search<'_> {
    /// Walks back from `block` to its dominator, along every path.
    fn forget_writes_between(&mut self, function: &Function, dominator: BlockId, block: BlockId, known: &mut Known) {
        let mut pending: Vec<_> = self.cfg.predecessors(block).take(LONGEST_SEARCH + 1).collect();
        let mut steps = 0;
        while !known.is_empty()
            && let Some(between) = pending.pop()
        {
            steps += 1;
            if between != dominator && self.seen_from[between] != Some(block) {
                self.seen_from[between] = Some(block);
                let insts = &function.blocks[between].insts;
                steps += insts.len();
                for inst in insts.iter().take(LONGEST_SEARCH) {
                    forget(known, &inst.op, self.context);
                }
                pending.extend(self.cfg.predecessors(between).take(LONGEST_SEARCH + 1));
            }
            if steps > LONGEST_SEARCH {
                known.clear();
            }
        }
    }
}

fn forget(known: &mut Known, op: &Op, context: Context) {
    match op {
        // Holding a value across a call costs a saved register, which is dearer than loading it again.
        Op::Call(_) => known.retain(|(place, value)| value.value().is_none() && !context.may_write(op, place)),
        // Two words are the same or apart, and either way one that holds the stored value still does.
        &Op::Store(written, stored) if written.element.bytes() == 4 => known.retain(|&(place, value)| {
            value == stored && place.element == written.element || !context.may_write(op, &place)
        }),
        Op::Store(..) | Op::Service(..) => known.retain(|(place, _)| !context.may_write(op, place)),
        _ => {}
    }
}

fn reuse_or_learn(known: &mut Known, inst: &mut Inst) {
    let learnt = match (&inst.op, inst.result) {
        (&Op::Load(address), Some(result)) => {
            if let Some(&(_, value)) = known.iter().find(|(place, _)| *place == address) {
                inst.op = Op::Copy(value);
                return;
            }
            (address, result.into())
        }
        (&Op::Store(address, value), _) if !address.element.is_narrow() => (address, value),
        _ => return,
    };
    if known.len() == MOST_KNOWN {
        known.remove(0);
    }
    known.push(learnt);
}
