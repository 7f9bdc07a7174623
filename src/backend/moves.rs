//! Copy propagation on registers: removes the moves, reloads and spills that allocation has left without need.
//!
//! ```text
//! $v0 := $s0;  IF $v0 != $a1 GOTO L;  $v0 := #1   =>   IF $s0 != $a1 GOTO L;  $v0 := #1
//! ```
//!
//! The allocator splits the life of a value into pieces, and joins those with moves. Here an instruction reads the
//! original where that is still there (available copies, found forwards), and then a copy that nothing reads goes
//! (live registers, found backwards).

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::ir::{Address, Block, BlockId, Cfg, Exit, Function, Inst, Op, Operand, SlotId, Value};
use crate::target::registers::RegisterSet;

/// What the pass has to be told of a function that has its registers.
pub struct Machine<'a> {
    /// For an instruction that takes its operands in fixed registers, those that it changes.
    pub clobbers: &'a dyn Fn(&Function, &Inst) -> Option<RegisterSet>,
    /// This slot and all later ones hold spills, which nothing else can touch.
    pub first_spill: SlotId,
}

#[derive(Clone, Copy, PartialEq)]
enum Original {
    /// Another register, or a constant.
    Operand(Operand),
    Spill(SlotId),
}

/// Each register here holds the same as its original.
#[derive(Clone, Default, PartialEq)]
struct Copies(Vec<(Value, Original)>);

pub fn run(function: &mut Function, machine: &Machine) {
    let cfg = Cfg::new(function);
    let available = machine.available_copies(function, &cfg);
    for &id in &cfg.order {
        function.blocks[id] = machine.propagate(function, id, &mut at_start(&cfg, &available, id));
    }
    let live = machine.live_registers(function, &cfg);
    for &id in &cfg.order {
        let mut is_idle = vec![false; function.blocks[id].insts.len()];
        machine.live_at_start(function, id, &live, |index| is_idle[index] = true);
        let mut is_idle = is_idle.into_iter();
        function.blocks[id].insts.retain(|_| is_idle.next() == Some(false));
    }
}

fn bit(register: Value) -> RegisterSet {
    1 << register.index()
}

/// What all the predecessors agree on, of those that have been seen.
fn at_start(cfg: &Cfg, at_end: &SecondaryMap<BlockId, Option<Copies>>, block: BlockId) -> Copies {
    let mut seen = cfg.predecessors(block).filter_map(|source| at_end[source].as_ref());
    let mut common = seen.next().cloned().unwrap_or_default();
    for other in seen {
        common.0.retain(|copy| other.0.contains(copy));
    }
    common
}

impl Copies {
    fn forget(&mut self, changed: RegisterSet) {
        let is_changed =
            |original| matches!(original, Original::Operand(Operand::Value(from)) if bit(from) & changed != 0);
        self.0.retain(|&(register, original)| bit(register) & changed == 0 && !is_changed(original));
    }

    fn read_original(&self, operand: &mut Operand) {
        for &(register, original) in &self.0 {
            if let Original::Operand(from @ Operand::Value(_)) = original
                && *operand == register.into()
            {
                return *operand = from;
            }
        }
    }

    /// Whether a copy would change nothing.
    fn has(&self, (register, original): (Value, Original)) -> bool {
        let mirrored = |from| self.0.contains(&(from, Original::Operand(register.into())));
        self.0.contains(&(register, original))
            || matches!(original, Original::Operand(Operand::Value(from)) if from == register || mirrored(from))
    }
}

impl Machine<'_> {
    /// The two places that an instruction makes the same, if it does nothing else.
    fn as_copy(&self, inst: &Inst) -> Option<(Value, Original)> {
        let spill = |address: Address| match address.base {
            Operand::Slot(slot) if slot >= self.first_spill => Some(Original::Spill(slot)),
            _ => None,
        };
        match inst.op {
            Op::Copy(from) => Some((inst.result?, Original::Operand(from))),
            Op::Load(address) => Some((inst.result?, spill(address)?)),
            Op::Store(address, from) => Some((from.value()?, spill(address)?)),
            _ => None,
        }
    }

    fn changed_by(&self, function: &Function, inst: &Inst) -> RegisterSet {
        (self.clobbers)(function, inst).unwrap_or(0) | inst.result.map_or(0, bit)
    }

    /// Moves `copies` past an instruction.
    fn step(&self, function: &Function, inst: &Inst, copies: &mut Copies) {
        let copy = self.as_copy(inst);
        if let (Op::Store(..), Some((_, overwritten))) = (&inst.op, copy) {
            copies.0.retain(|&(_, original)| original != overwritten);
        }
        copies.forget(self.changed_by(function, inst));
        copies.0.extend(copy);
    }

    /// At the end of each block.
    fn available_copies(&self, function: &Function, cfg: &Cfg) -> SecondaryMap<BlockId, Option<Copies>> {
        let mut at_end = SecondaryMap::<BlockId, Option<Copies>>::new();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in &cfg.order {
                let mut copies = at_start(cfg, &at_end, id);
                for inst in &function.blocks[id].insts {
                    self.step(function, inst, &mut copies);
                }
                // The sets only shrink.
                changed |= at_end[id].as_ref().is_none_or(|before| before.0.len() != copies.0.len());
                at_end[id] = Some(copies);
            }
        }
        at_end
    }

    /// The block, reading originals, and without the copies that change nothing.
    fn propagate(&self, function: &Function, id: BlockId, copies: &mut Copies) -> Block {
        let mut block = function.blocks[id].clone();
        block.insts.retain_mut(|inst| {
            if self.as_copy(inst).is_some_and(|copy| copies.has(copy)) {
                return false;
            }
            if (self.clobbers)(function, inst).is_none() {
                inst.op.for_each_operand_mut(|operand| copies.read_original(operand));
            }
            self.step(function, inst, copies);
            true
        });
        // A result has a fixed register.
        if let Exit::Branch(..) = block.exit {
            block.exit.for_each_operand_mut(|operand| copies.read_original(operand));
        }
        block
    }

    /// At the start of each block.
    fn live_registers(&self, function: &Function, cfg: &Cfg) -> SecondaryMap<BlockId, RegisterSet> {
        let mut live = SecondaryMap::new();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in cfg.order.iter().rev() {
                let at_start = self.live_at_start(function, id, &live, |_| {});
                changed |= at_start != live[id];
                live[id] = at_start;
            }
        }
        live
    }

    /// Also gives `found_idle` the index of each copy that nothing reads.
    fn live_at_start(
        &self,
        function: &Function,
        id: BlockId,
        at_starts: &SecondaryMap<BlockId, RegisterSet>,
        mut found_idle: impl FnMut(usize),
    ) -> RegisterSet {
        let block = &function.blocks[id];
        let mut live = block.exit.targets().fold(0, |all, target| all | at_starts[target]);
        live = block.exit.own_operands().filter_map(Operand::value).fold(live, |all, read| all | bit(read));
        for (index, inst) in block.insts.iter().enumerate().rev() {
            if self.as_copy(inst).is_some() && inst.result.is_some_and(|result| live & bit(result) == 0) {
                found_idle(index);
                continue;
            }
            live &= !self.changed_by(function, inst);
            inst.op.for_each_value(|read| live |= bit(read));
        }
        live
    }
}
