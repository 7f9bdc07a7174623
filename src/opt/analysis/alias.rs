//! Alias analysis: whether two instructions may touch the same memory, and what else an instruction may do.
//!
//! It builds on the regions that escape analysis found, and assumes that an access stays inside its object.

use super::effects::{Facts, Set, in_caller};
use crate::ir::{Address, Call, Data, FuncId, Function, Op, Operand, Region};
use crate::target::Description;

/// What a pass knows beyond its own function.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub data: &'a Data,
    pub facts: &'a Facts,
    pub target: &'a Description,
    pub id: FuncId,
}

impl Context<'_> {
    pub fn escapes(self, region: Region) -> bool {
        self.facts.escapes.includes(self.id, region)
    }

    pub fn regions_overlap(self, first: Region, second: Region) -> bool {
        use Region::*;
        match (first, second) {
            (Global(_) | Slot(_), Global(_) | Slot(_)) => first == second,
            _ if !self.escapes(first) || !self.escapes(second) => false,
            // A caller cannot know this call's own slots.
            (Slot(_), Parameter(_)) | (Parameter(_), Slot(_)) => false,
            // Otherwise it depends on what the callers pass.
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
        let is_out_of_reach = matches!(region, Region::Slot(_)) && !self.escapes(region);
        !is_out_of_reach && touched.any(|&touched| self.regions_overlap(in_caller(touched, call), region))
    }

    pub fn may_write(self, op: &Op, address: &Address) -> bool {
        match op {
            Op::Store(written, _) => self.may_alias(written, address),
            Op::Call(call) => self.call_touches(call, &self.facts.effects_of(call).writes, address.region),
            Op::Service(service, _) => service.writes_memory() && self.regions_overlap(Region::Unknown, address.region),
            _ => false,
        }
    }

    pub fn may_read(self, op: &Op, address: &Address) -> bool {
        match op {
            Op::Load(read) => self.may_alias(read, address),
            Op::Call(call) => self.call_touches(call, &self.facts.effects_of(call).reads, address.region),
            Op::Service(service, _) => service.reads_memory() && self.regions_overlap(Region::Unknown, address.region),
            _ => false,
        }
    }

    /// Whether a second such call would give the same result and do nothing new.
    pub fn is_repeatable(self, call: &Call) -> bool {
        call.direct().is_some_and(|callee| self.facts.is_pure(callee))
    }

    /// Whether the program may end in an instruction, or never get past it.
    pub fn may_stop(self, op: &Op) -> bool {
        match op {
            Op::Call(call) => self.facts.effects_of(call).may_stop,
            Op::Guard(..) => true,
            Op::Service(service, _) => service.may_stop(),
            _ => false,
        }
    }

    /// Whether a region is certainly the program's own. What a caller in C passes may be read-only.
    pub fn is_writable(self, region: Region) -> bool {
        self.facts.objects(self.id, region).is_known()
    }

    /// Whether an instruction matters only for its result.
    pub fn is_removable(self, op: &Op) -> bool {
        match op {
            Op::Call(call) => {
                let effects = self.facts.effects_of(call);
                effects.writes.is_empty() && !effects.uses_console && !effects.may_stop
            }
            _ => op.is_arithmetic() || matches!(op, Op::Load(_)),
        }
    }

    /// Whether an address is certainly inside its object, so that it can be read at any time.
    pub fn is_safe(self, function: &Function, address: &Address) -> bool {
        let bytes = match (address.base, address.region) {
            (Operand::Global(global), _) => self.data.globals[global].bytes,
            (Operand::Slot(slot), _) => function.slots[slot].bytes,
            // A scalar that does not escape has only one address, however that is written by now.
            (_, Region::Global(global)) => {
                return self.data.globals[global].scalar.is_some() && !self.escapes(address.region);
            }
            _ => return false,
        };
        u32::try_from(address.offset).is_ok_and(|offset| offset + address.element.bytes() <= bytes)
    }
}
