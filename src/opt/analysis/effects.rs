//! What each function may read, write and do, and what its array parameters may point to.
//!
//! The whole program is at hand, so both are exact up to the joins of the call graph. Effects flow from callees
//! to callers, and targets the other way.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::{Address, Call, Cfg, Data, FuncId, Function, GlobalId, Module, Op, Operand, Region, Service, SlotId};

/// A set that gives up, and becomes everything, when it grows large.
#[derive(Clone, PartialEq)]
struct Set<T>(Option<SmallVec<[T; 4]>>);

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set(Some(SmallVec::new()))
    }
}

impl<T: Copy + Ord> Set<T> {
    const EVERYTHING: Self = Set(None);

    fn insert(&mut self, member: T) {
        const LARGEST: usize = 64;
        match self.0.as_mut().map(|members| (members.binary_search(&member), members)) {
            Some((Err(_), members)) if members.len() == LARGEST => self.0 = None,
            Some((Err(position), members)) => members.insert(position, member),
            _ => {}
        }
    }

    fn any(&self, holds: impl FnMut(&T) -> bool) -> bool {
        self.0.as_ref().is_none_or(|members| members.iter().any(holds))
    }

    fn is_empty(&self) -> bool {
        !self.any(|_| true)
    }

    fn add(&mut self, other: &Self, translate: impl Fn(T) -> Option<T>) {
        match &other.0 {
            Some(members) => {
                members.iter().filter_map(|&member| translate(member)).for_each(|member| self.insert(member))
            }
            None => self.0 = None,
        }
    }
}

#[derive(Clone, Default, PartialEq)]
struct Effects {
    /// In the function's own terms, without its own slots.
    reads: Set<Region>,
    writes: Set<Region>,
    uses_console: bool,
    /// Whether it may fault or never return.
    may_stop: bool,
}

const ANY_EFFECTS: Effects =
    Effects { reads: Set::EVERYTHING, writes: Set::EVERYTHING, uses_console: true, may_stop: true };

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Object {
    Global(GlobalId),
    Slot(FuncId, SlotId),
}

pub struct Facts {
    effects: SecondaryMap<FuncId, Effects>,
    /// For each parameter. One that is missing may point anywhere.
    targets: SecondaryMap<FuncId, Vec<Set<Object>>>,
}

/// The region in the caller that a callee's region stands for.
fn in_caller(region: Region, call: &Call) -> Region {
    match region {
        Region::Parameter(index) => call.arguments[index as usize].region.unwrap_or(Region::Unknown),
        other => other,
    }
}

impl Facts {
    /// Any call may do anything.
    pub fn unknown() -> Facts {
        Facts { effects: SecondaryMap::with_default(ANY_EFFECTS), targets: SecondaryMap::new() }
    }

    pub fn of(module: &Module) -> Facts {
        // A cycle of calls that needs more rounds than this is taken to do anything.
        const MOST_ROUNDS: usize = 16;
        let (graph, mut facts) = (module.call_graph(), Facts::unknown());
        for component in &graph.components {
            let is_recursive = graph.is_recursive(component[0]);
            component
                .iter()
                .for_each(|&id| facts.effects[id] = Effects { may_stop: is_recursive, ..Effects::default() });
            let mut round =
                || component.iter().filter(|&&id| facts.update_effects(id, &module.functions[id])).count() == 0;
            if !(0..MOST_ROUNDS).any(|_| round() || !is_recursive) {
                component.iter().for_each(|&id| facts.effects[id] = ANY_EFFECTS);
            }
        }

        for (id, function) in
            module.functions.iter().filter(|(_, function)| !function.is_removed() && !function.is_exported)
        {
            facts.targets[id] = vec![Set::default(); function.parameters().len()];
        }
        for component in graph.components.iter().rev() {
            let is_recursive = graph.is_recursive(component[0]);
            let mut round =
                || component.iter().filter(|&&id| facts.pass_targets_on(id, &module.functions[id])).count() == 0;
            if !(0..MOST_ROUNDS).any(|_| round() || !is_recursive) {
                component.iter().for_each(|&id| facts.targets[id].clear());
                component.iter().for_each(|&id| _ = facts.pass_targets_on(id, &module.functions[id]));
            }
        }
        facts
    }

    /// Returns whether they grew.
    fn update_effects(&mut self, id: FuncId, function: &Function) -> bool {
        if function.is_removed() {
            return false;
        }
        let visible = |region| Some(region).filter(|region| !matches!(region, Region::Slot(_)));
        let mut effects = self.effects[id].clone();
        for inst in function.insts() {
            match &inst.op {
                Op::Load(address) => {
                    visible(address.region).into_iter().for_each(|region| effects.reads.insert(region))
                }
                Op::Store(address, _) => {
                    visible(address.region).into_iter().for_each(|region| effects.writes.insert(region))
                }
                Op::Call(call) => {
                    let callee = &self.effects[call.callee];
                    effects.reads.add(&callee.reads, |region| visible(in_caller(region, call)));
                    effects.writes.add(&callee.writes, |region| visible(in_caller(region, call)));
                    effects.uses_console |= callee.uses_console;
                    effects.may_stop |= callee.may_stop;
                }
                Op::Service(service, _) => {
                    effects.uses_console = true;
                    match service {
                        Service::PrintString => effects.reads.insert(Region::Unknown),
                        Service::ReadLine => effects.writes.insert(Region::Unknown),
                        Service::ReadInt => effects.may_stop = true,
                        _ => {}
                    }
                }
                Op::Guard(..) => effects.may_stop = true,
                Op::Copy(_) | Op::Unary(..) | Op::Binary(..) => {}
            }
        }
        let cfg = Cfg::new(function);
        effects.may_stop |=
            cfg.order.iter().any(|&block| cfg.predecessors(block).any(|source| cfg.is_backward(source, block)));
        std::mem::replace(&mut self.effects[id], effects) != self.effects[id]
    }

    /// Adds what a function passes to its callees' targets. Returns whether any grew.
    fn pass_targets_on(&mut self, id: FuncId, function: &Function) -> bool {
        let mut grew = false;
        for call in function.calls() {
            for (index, argument) in call.arguments.iter().enumerate() {
                let Some(passed) = argument.region.map(|region| self.objects(id, region)) else { continue };
                if let Some(targets) = self.targets[call.callee].get_mut(index) {
                    let before = targets.clone();
                    targets.add(&passed, Some);
                    grew |= *targets != before;
                }
            }
        }
        grew
    }

    fn objects(&self, function: FuncId, region: Region) -> Set<Object> {
        let only = |object| Set(Some(SmallVec::from_elem(object, 1)));
        match region {
            Region::Global(global) => only(Object::Global(global)),
            Region::Slot(slot) => only(Object::Slot(function, slot)),
            Region::Parameter(index) => self.targets[function].get(index as usize).cloned().unwrap_or(Set::EVERYTHING),
            Region::Unknown => Set::EVERYTHING,
        }
    }
}

/// The facts, as seen from inside one function.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub data: &'a Data,
    pub facts: &'a Facts,
    pub id: FuncId,
}

impl Context<'_> {
    pub fn regions_overlap(self, first: Region, second: Region) -> bool {
        use Region::*;
        match (first, second) {
            (Global(_) | Slot(_), Global(_) | Slot(_)) => first == second,
            // Nothing points to a scalar, and a caller cannot know this call's own slots.
            (Global(global), _) | (_, Global(global)) if self.data.globals[global].length.is_none() => false,
            (Slot(_), Parameter(_)) | (Parameter(_), Slot(_)) => false,
            _ => {
                let others = self.facts.objects(self.id, second);
                first == second || self.facts.objects(self.id, first).any(|object| others.any(|other| other == object))
            }
        }
    }

    pub fn may_alias(self, first: &Address, second: &Address) -> bool {
        let ends_before = |low: &Address, high: &Address| {
            i64::from(low.offset) + i64::from(low.element.bytes()) <= high.offset.into()
        };
        let are_apart = first.base == second.base && (ends_before(first, second) || ends_before(second, first));
        !are_apart && self.regions_overlap(first.region, second.region)
    }

    fn call_touches(self, call: &Call, touched: &Set<Region>, region: Region) -> bool {
        touched.any(|&touched| self.regions_overlap(in_caller(touched, call), region))
    }

    pub fn may_write(self, op: &Op, address: &Address) -> bool {
        match op {
            Op::Store(written, _) => self.may_alias(written, address),
            Op::Call(call) => self.call_touches(call, &self.facts.effects[call.callee].writes, address.region),
            Op::Service(Service::ReadLine, _) => self.regions_overlap(Region::Unknown, address.region),
            _ => false,
        }
    }

    pub fn may_read(self, op: &Op, address: &Address) -> bool {
        match op {
            Op::Load(read) => self.may_alias(read, address),
            Op::Call(call) => self.call_touches(call, &self.facts.effects[call.callee].reads, address.region),
            Op::Service(Service::PrintString, _) => self.regions_overlap(Region::Unknown, address.region),
            _ => false,
        }
    }

    /// Whether a second such call would give the same result and do nothing new.
    pub fn is_repeatable(self, call: &Call) -> bool {
        let effects = &self.facts.effects[call.callee];
        effects.reads.is_empty() && effects.writes.is_empty() && !effects.uses_console
    }

    /// Whether the program may end in an instruction, or never get past it.
    pub fn may_stop(self, op: &Op) -> bool {
        match op {
            Op::Call(call) => self.facts.effects[call.callee].may_stop,
            Op::Guard(..) | Op::Service(Service::ReadInt, _) => true,
            _ => false,
        }
    }

    /// Whether a region is certainly the program's own. What a caller in C passes may be read-only.
    pub fn is_writable(self, region: Region) -> bool {
        self.facts.objects(self.id, region) != Set::EVERYTHING
    }

    /// Whether an instruction matters only for its result.
    pub fn is_removable(self, op: &Op) -> bool {
        match op {
            Op::Call(call) => {
                let effects = &self.facts.effects[call.callee];
                effects.writes.is_empty() && !effects.uses_console && !effects.may_stop
            }
            _ => op.is_arithmetic() || matches!(op, Op::Load(_)),
        }
    }

    /// Whether an address is certainly inside its object, so that it can be read at any time.
    pub fn is_safe(self, function: &Function, address: &Address) -> bool {
        let bytes = match (address.base, address.region) {
            (Operand::Global(global), _) => self.data.globals[global].bytes(),
            (Operand::Slot(slot), _) => function.slots[slot].bytes,
            (_, Region::Global(global)) => return self.data.globals[global].length.is_none(),
            _ => return false,
        };
        u32::try_from(address.offset).is_ok_and(|offset| offset < bytes)
    }
}
