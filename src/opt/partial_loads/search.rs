//! Finds where the value of a load can come from.
//!
//! A search walks back from the load, and rewrites its address at each join in the terms of the path that it takes. So
//! it also finds what an earlier round of a loop has loaded or stored. Each search is bounded, which keeps the cost
//! linear.

use super::{EdgeId, Object, Plan, Supply};
use crate::ir::{Address, BlockId, Function, Inst, Loops, Op, Operand, Region};
use crate::opt::analysis::{Context, Forms, Frequencies, Linear};

/// In blocks and instructions.
const LONGEST_SEARCH: usize = 200;
/// In instructions.
const SMALL_LOOP: usize = 12;
/// The new loads may run this often for each run of the old one. They may need their addresses computed too.
const WORTHWHILE: f64 = 0.75;
/// A load that first checks its address counts as this many.
const CHECKED_LOAD: f64 = 2.0;

/// What all the searches in one function share.
pub struct Surroundings<'a> {
    function: &'a Function,
    context: Context<'a>,
    loops: &'a Loops,
    forms: Forms,
    frequencies: Frequencies,
}

/// What a stretch of code says of the place that is looked for.
enum Finding {
    /// This value, as a load or a store at this address has shown.
    Holds(Operand, Address),
    /// The place may be written there, or its address is not known before that.
    Barrier,
    Nothing,
}

struct Search<'a> {
    around: &'a Surroundings<'a>,
    address: &'a Address,
    plan: Plan,
    /// The blocks at whose start the value is needed, each with the address there. The first is the load's own.
    entered: Vec<(BlockId, Linear)>,
    steps: usize,
}

impl<'a> Surroundings<'a> {
    pub fn new(function: &'a Function, context: Context<'a>, loops: &'a Loops) -> Surroundings<'a> {
        let (forms, frequencies) = (Forms::new(function, &loops.cfg), Frequencies::new(function, loops));
        Surroundings { function, context, loops, forms, frequencies }
    }

    /// For those of a block's loads that are worth moving.
    pub(super) fn plans_for(&self, block: BlockId) -> impl Iterator<Item = Plan> {
        let insts = self.function.blocks[block].insts.iter().enumerate().take(LONGEST_SEARCH);
        insts.filter_map(move |(index, inst)| {
            let Op::Load(address) = &inst.op else { return None };
            let plan = Plan { block, index, supplies: Vec::new(), crosses_rounds: false };
            Search { around: self, address, plan, entered: Vec::new(), steps: 0 }.run()
        })
    }
}

impl Search<'_> {
    fn run(mut self) -> Option<Plan> {
        let Plan { block, index, .. } = self.plan;
        let place = self.around.forms.of_address(self.address);
        let before = &self.around.function.blocks[block].insts[..index];
        let Finding::Nothing = self.look_through(before, &place) else { return None };
        let new_loads = self.supply_block(block, place, are_quiet(before));
        let is_reused = self.plan.supplies.iter().any(|(_, supply)| matches!(supply, Supply::InHand(..)));
        let own_header = self.around.loops.around(block).next().map(|around| around.header);
        self.plan.crosses_rounds = self.entered.iter().any(|&(block, _)| Some(block) == own_header);
        (is_reused && new_loads <= WORTHWHILE * self.around.frequencies.of(block)).then_some(self.plan)
    }

    /// Plans for the value to be there at the start of a block. Returns how often the loads run that this takes.
    /// `is_due` says that the old load is certain to follow.
    fn supply_block(&mut self, block: BlockId, place: Linear, is_due: bool) -> f64 {
        if let Some((_, planned)) = self.entered.iter().find(|(each, _)| *each == block) {
            return if *planned == place { 0.0 } else { f64::INFINITY };
        }
        let incoming = self.around.loops.cfg.incoming(block);
        self.steps += incoming.len();
        if incoming.is_empty() || self.steps > LONGEST_SEARCH {
            return f64::INFINITY;
        }
        self.entered.push((block, place.clone()));
        incoming.iter().map(|&edge| self.supply_edge(edge, self.translate(&place, block, edge), is_due)).sum()
    }

    /// The same address, before the block's parameters take their arguments.
    fn translate(&self, place: &Linear, block: BlockId, edge: EdgeId) -> Linear {
        let mut translated = Linear::of(Operand::Int(place.constant));
        for &(term, factor) in &place.terms {
            let passed = self.around.function.blocks[block].substitute(term, self.around.function.arguments_on(edge));
            translated.add(&self.around.forms.of(passed), factor);
        }
        translated
    }

    fn supply_edge(&mut self, edge @ (source, _): EdgeId, place: Linear, is_due: bool) -> f64 {
        let (price, supply) = match self.object(&place) {
            _ if is_due || self.is_known_to_be_good(source, &place) => (1.0, Supply::LoadFrom(place.clone())),
            Some(object) => (CHECKED_LOAD, Supply::LoadIfInside(place.clone(), object)),
            None => (f64::INFINITY, Supply::LoadFrom(place.clone())),
        };
        let load_here = price * self.around.frequencies.of_edge(self.around.function, self.around.loops, edge);
        let block = &self.around.function.blocks[source];
        match self.look_through(&block.insts, &place) {
            Finding::Holds(value, address) => {
                self.plan.supplies.push((edge, Supply::InHand(value, address)));
                return 0.0;
            }
            Finding::Nothing if self.may_pass_through(source, &supply) => {
                let (supplied, entered) = (self.plan.supplies.len(), self.entered.len());
                let leads_there =
                    block.exit.edges().len() == 1 || place == self.entered[0].1 && self.all_ways_lead_to_load(source);
                let further_back = self.supply_block(source, place, is_due && leads_there && are_quiet(&block.insts));
                if further_back < load_here {
                    return further_back;
                }
                self.plan.supplies.truncate(supplied);
                self.entered.truncate(entered);
            }
            Finding::Nothing | Finding::Barrier => {}
        }
        self.plan.supplies.push((edge, supply));
        load_here
    }

    /// Whether the search may go on above a block, or has to end with `supply`.
    fn may_pass_through(&self, block: BlockId, supply: &Supply) -> bool {
        let Surroundings { function, loops, .. } = *self.around;
        let own = loops.innermost[self.plan.block];
        match loops.around(block).next() {
            _ if loops.innermost[block] == own => true,
            // The value takes a register in the other loop, which only a small one has to spare.
            Some(other) if !loops.contains(other, self.plan.block) => {
                own.is_some() && other.parent == own && other.height == 0 && other.size(function) <= SMALL_LOOP
            }
            // In front of the load's own loop, a plain load is cheap enough.
            _ => matches!(supply, Supply::LoadIfInside(..)),
        }
    }

    /// Whether the address is the load's own, and lies inside its object or has been loaded from already.
    fn is_known_to_be_good(&self, block: BlockId, place: &Linear) -> bool {
        *place == self.entered[0].1
            && (self.around.context.is_safe(self.around.function, self.address)
                || self.around.loops.dominators.dominates(self.plan.block, block))
    }

    /// Whether every path from the end of a block comes quietly to the load's block.
    fn all_ways_lead_to_load(&mut self, from: BlockId) -> bool {
        let mut pending = vec![from];
        let mut seen = Vec::new();
        while let Some(source) = pending.pop() {
            let exit = &self.around.function.blocks[source].exit;
            if exit.edges().is_empty() || exit.targets().any(|target| self.around.loops.cfg.is_backward(source, target))
            {
                return false;
            }
            for target in exit.targets().filter(|&target| target != self.plan.block) {
                let insts = &self.around.function.blocks[target].insts;
                self.steps += insts.len() + 1;
                if self.steps > LONGEST_SEARCH || !are_quiet(insts) {
                    return false;
                }
                if !seen.contains(&target) {
                    seen.push(target);
                    pending.push(target);
                }
            }
        }
        true
    }

    /// The object that the load reads, if `place` is that and a whole number of elements, and so is aligned.
    fn object(&self, place: &Linear) -> Option<Object> {
        let object = match self.address.region {
            Region::Global(global) => (Operand::Global(global), self.around.context.data.globals[global].bytes),
            Region::Slot(slot) => (Operand::Slot(slot), self.around.function.slots[slot].bytes),
            Region::Parameter(_) | Region::Unknown => return None,
        };
        let size = self.address.element.bytes();
        let is_aligned = |&(term, factor): &(Operand, i32)| term == object.0 || factor % size as i32 == 0;
        let is_element =
            place.factor_of(object.0) == 1 && place.terms.iter().all(is_aligned) && place.constant % size as i32 == 0;
        (is_element && object.1 >= size).then_some(object)
    }

    /// Backwards.
    fn look_through(&mut self, insts: &[Inst], place: &Linear) -> Finding {
        for inst in insts.iter().rev() {
            self.steps += 1;
            let makes_address = inst.result.is_some_and(|result| place.factor_of(result.into()) != 0);
            if makes_address || self.steps > LONGEST_SEARCH {
                return Finding::Barrier;
            }
            match self.finding_in(inst, place) {
                Finding::Nothing => {}
                finding => return finding,
            }
        }
        Finding::Nothing
    }

    fn finding_in(&self, inst: &Inst, place: &Linear) -> Finding {
        let wanted = self.address;
        let Some(touched) = inst.op.address() else {
            let is_barrier = inst.op.call().is_some() || self.around.context.may_write(&inst.op, wanted);
            return if is_barrier { Finding::Barrier } else { Finding::Nothing };
        };
        if !self.around.context.regions_overlap(touched.region, wanted.region) {
            return Finding::Nothing;
        }
        let distance = self.around.forms.of_address(touched).minus(place).as_constant();
        let is_same = distance == Some(0) && touched.element == wanted.element;
        let overlapping = 1 - touched.element.bytes() as i32..wanted.element.bytes() as i32;
        match (&inst.op, inst.result) {
            (Op::Load(_), Some(result)) if is_same => Finding::Holds(result.into(), *touched),
            (&Op::Store(_, value), _) if is_same && !wanted.element.is_narrow() => Finding::Holds(value, *touched),
            (Op::Store(..), _) if distance.is_none_or(|distance| overlapping.contains(&distance)) => Finding::Barrier,
            _ => Finding::Nothing,
        }
    }
}

fn are_quiet(insts: &[Inst]) -> bool {
    insts.iter().all(|inst| inst.op.is_quiet())
}
