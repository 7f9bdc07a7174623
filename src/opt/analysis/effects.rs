//! Interprocedural side-effect and points-to analysis: what each function may read, write and do, and what its
//! parameters may point to.
//!
//! The whole program is at hand, so both are exact up to the joins of the call graph. Effects flow from callees
//! to callers, and targets the other way.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::escape::Escapes;
use super::{Origins, all_cycles_end};
use crate::hir::CallGraph;
use crate::ir::{Call, FuncId, Function, GlobalId, Loops, Module, Op, Region, SlotId};

/// Sets are compared pair by pair, so this keeps each question quick.
const LARGEST_SET: usize = 64;
/// A cycle of calls that needs more rounds than this to settle is taken to do anything.
const MOST_ROUNDS: usize = 16;

/// A set that gives up, and becomes everything, when it grows large.
#[derive(Clone, PartialEq)]
pub(super) struct Set<T>(Option<SmallVec<[T; 4]>>);

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set(Some(SmallVec::new()))
    }
}

impl<T: Copy + Ord> Set<T> {
    const EVERYTHING: Self = Set(None);

    fn insert(&mut self, member: T) {
        let Some(members) = &mut self.0 else { return };
        let Err(position) = members.binary_search(&member) else { return };
        if members.len() == LARGEST_SET {
            *self = Set::EVERYTHING;
        } else {
            members.insert(position, member);
        }
    }

    pub fn any(&self, holds: impl FnMut(&T) -> bool) -> bool {
        self.0.as_ref().is_none_or(|members| members.iter().any(holds))
    }

    pub fn is_known(&self) -> bool {
        self.0.is_some()
    }

    pub fn is_empty(&self) -> bool {
        !self.any(|_| true)
    }

    /// Adds what `translate` makes of the members of `other`.
    fn add(&mut self, other: &Self, translate: impl Fn(T) -> Option<T>) {
        let Some(members) = &other.0 else {
            *self = Set::EVERYTHING;
            return;
        };
        for member in members.iter().filter_map(|&member| translate(member)) {
            self.insert(member);
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Effects {
    /// In the function's own terms, without its own slots.
    pub reads: Set<Region>,
    pub writes: Set<Region>,
    pub uses_console: bool,
    /// Whether it may fault or never return.
    pub may_stop: bool,
}

static ANY_EFFECTS: Effects =
    Effects { reads: Set::EVERYTHING, writes: Set::EVERYTHING, uses_console: true, may_stop: true };

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Object {
    Global(GlobalId),
    Slot(FuncId, SlotId),
}

/// A pass that moves code between functions, or changes their parameters, outdates these and the regions in the code.
pub struct Facts {
    pub escapes: Escapes,
    effects: SecondaryMap<FuncId, Effects>,
    /// For each parameter. One that is missing may point anywhere.
    targets: SecondaryMap<FuncId, Vec<Set<Object>>>,
}

/// The region in the caller that a callee's region stands for.
pub(super) fn in_caller(region: Region, call: &Call) -> Region {
    match region {
        Region::Parameter(index) => call.arguments[index as usize].region.unwrap_or(Region::Unknown),
        other => other,
    }
}

fn may_loop_for_ever(function: &Function) -> bool {
    let loops = Loops::new(function);
    !all_cycles_end(function, &Origins::new(function, &loops), &loops.cfg.order)
}

/// Iterates to a fixed point: `update` says whether a function's facts grew. Returns whether that point was reached.
fn settles(component: &[FuncId], is_recursive: bool, mut update: impl FnMut(FuncId) -> bool) -> bool {
    for _ in 0..MOST_ROUNDS {
        let mut grew = false;
        for &id in component {
            grew |= update(id);
        }
        if !grew || !is_recursive {
            return true;
        }
    }
    false
}

impl Facts {
    /// Any address may point anywhere, and any call may do anything.
    pub fn unknown() -> Facts {
        let effects = SecondaryMap::with_default(ANY_EFFECTS.clone());
        Facts { escapes: Escapes::of_everything(), effects, targets: SecondaryMap::new() }
    }

    /// Addresses are followed within each function, but any call may still do anything.
    pub fn of_addresses(module: &mut Module) -> Facts {
        Facts { escapes: Escapes::find(module), ..Facts::unknown() }
    }

    pub fn of(module: &mut Module) -> Facts {
        let graph = module.call_graph();
        let mut facts = Facts::of_addresses(module);
        facts.find_effects(module, &graph);
        facts.find_targets(module, &graph);
        facts
    }

    /// Whether a function's result depends on its arguments alone, and it does nothing else but perhaps stop.
    pub fn is_pure(&self, function: FuncId) -> bool {
        let effects = &self.effects[function];
        effects.reads.is_empty() && effects.writes.is_empty() && !effects.uses_console
    }

    pub(super) fn effects_of(&self, call: &Call) -> &Effects {
        call.direct().map_or(&ANY_EFFECTS, |callee| &self.effects[callee])
    }

    /// Callees come first.
    fn find_effects(&mut self, module: &Module, graph: &CallGraph) {
        for component in &graph.components {
            let is_recursive = graph.is_recursive(component[0]);
            for &id in component {
                self.effects[id] = Effects { may_stop: is_recursive, ..Effects::default() };
            }
            if !settles(component, is_recursive, |id| self.update_effects(id, &module.functions[id])) {
                for &id in component {
                    self.effects[id] = ANY_EFFECTS.clone();
                }
            }
        }
    }

    /// Callers come first.
    fn find_targets(&mut self, module: &Module, graph: &CallGraph) {
        for (id, function) in module.functions.iter() {
            if !function.is_removed() && !function.has_unseen_callers() {
                self.targets[id] = vec![Set::default(); function.parameters().len()];
            }
        }
        for component in graph.components.iter().rev() {
            let is_recursive = graph.is_recursive(component[0]);
            if settles(component, is_recursive, |id| self.pass_targets_on(id, &module.functions[id])) {
                continue;
            }
            // Their parameters may now point anywhere, which their callees have to hear of too.
            for &id in component {
                self.targets[id].clear();
            }
            for &id in component {
                self.pass_targets_on(id, &module.functions[id]);
            }
        }
    }

    /// Returns whether they grew.
    fn update_effects(&mut self, id: FuncId, function: &Function) -> bool {
        if function.is_removed() {
            return false;
        }
        // A function's own slots are nothing to its callers.
        let visible = |region| Some(region).filter(|region| !matches!(region, Region::Slot(_)));
        let mut effects = self.effects[id].clone();
        for inst in function.insts() {
            match &inst.op {
                Op::Load(address) | Op::Store(address, _) if visible(address.region).is_none() => {}
                Op::Load(address) => effects.reads.insert(address.region),
                Op::Store(address, _) => effects.writes.insert(address.region),
                Op::Call(call) => {
                    let callee = self.effects_of(call);
                    effects.reads.add(&callee.reads, |region| visible(in_caller(region, call)));
                    effects.writes.add(&callee.writes, |region| visible(in_caller(region, call)));
                    effects.uses_console |= callee.uses_console;
                    effects.may_stop |= callee.may_stop;
                }
                Op::Service(service, _) => {
                    effects.uses_console = true;
                    effects.may_stop |= service.may_stop();
                    if service.reads_memory() {
                        effects.reads.insert(Region::Unknown);
                    }
                    if service.writes_memory() {
                        effects.writes.insert(Region::Unknown);
                    }
                }
                Op::Guard(..) => effects.may_stop = true,
                Op::Copy(_) | Op::Unary(..) | Op::Binary(..) => {}
            }
        }
        effects.may_stop = effects.may_stop || may_loop_for_ever(function);
        let grew = effects != self.effects[id];
        self.effects[id] = effects;
        grew
    }

    /// Adds what a function passes to its callees' targets. Returns whether any grew.
    fn pass_targets_on(&mut self, id: FuncId, function: &Function) -> bool {
        let mut grew = false;
        for call in function.calls() {
            let Some(callee) = call.direct() else { continue };
            for (index, argument) in call.arguments.iter().enumerate() {
                let Some(passed) = argument.region.map(|region| self.objects(id, region)) else { continue };
                if let Some(targets) = self.targets[callee].get_mut(index) {
                    let before = targets.clone();
                    targets.add(&passed, Some);
                    grew |= *targets != before;
                }
            }
        }
        grew
    }

    /// What a region of a function may be.
    pub(super) fn objects(&self, function: FuncId, region: Region) -> Set<Object> {
        let only = |object| Set(Some(SmallVec::from_elem(object, 1)));
        match region {
            Region::Global(global) => only(Object::Global(global)),
            Region::Slot(slot) => only(Object::Slot(function, slot)),
            Region::Parameter(index) => self.targets[function].get(index as usize).cloned().unwrap_or(Set::EVERYTHING),
            Region::Unknown => Set::EVERYTHING,
        }
    }
}
