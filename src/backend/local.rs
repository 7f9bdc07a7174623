//! Local register allocation: the textbook's, one basic block at a time. This is what `-O0` uses.
//!
//! Every variable has a home in the frame. A register descriptor says which value each register holds, and an
//! address descriptor says which register each value is in and whether its home is up to date. A result takes
//! the register of an operand that is not needed again, or else a free one, or else that of the value whose next
//! use is furthest away. At the end of a block, the variables go back to their homes.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::notes::{Allocation, Descriptor, Step};
use super::{Allocations, Target, Unit};
use crate::ir::{Address, BlockId, Class, Exit, Function, Inst, Op, Operand, Slot, SlotId, Value};
use crate::target::registers::{Convention, Register, RegisterSet, as_value, members, of_class};

/// The next use of a value that has none in its block.
const NEVER: u32 = u32::MAX;

type Values = smallvec::SmallVec<[Value; 4]>;

/// The address descriptor of a value.
#[derive(Clone, Copy)]
struct Whereabouts {
    register: Option<Register>,
    home: Option<SlotId>,
    home_is_stale: bool,
    /// Whether other blocks may need it.
    outlives_block: bool,
    /// The index of the next instruction in this block that reads it.
    next_use: u32,
}

struct Allocator<'a> {
    function: &'a mut Function,
    temporaries: RegisterSet,
    /// The register descriptors, and the set of registers that hold something.
    contents: [Option<Value>; 64],
    occupied: RegisterSet,
    values: SecondaryMap<Value, Whereabouts>,
    /// What `next_use` becomes at each mention of a value in the rest of the block, the last mention first.
    next_uses: Vec<u32>,
    code: Vec<Inst>,
    line: u32,
}

pub fn allocate<T: Target>(function: &mut Function, unit: &Unit<T>, allocations: &mut Allocations) {
    let mut allocator = Allocator {
        temporaries: unit.registers().temporaries,
        contents: [None; 64],
        occupied: 0,
        values: address_descriptors(function),
        next_uses: Vec::new(),
        code: Vec::new(),
        line: function.line,
        function,
    };
    // The parameters go to their homes first.
    let entry = allocator.function.entry();
    let parameters = std::mem::take(&mut allocator.function.blocks[entry].parameters);
    let classes: Vec<Class> = parameters.iter().map(|&parameter| allocator.function.values[parameter].class).collect();
    for (parameter, register) in parameters.into_iter().zip(unit.registers().assign(classes.into_iter()).flatten()) {
        let home = allocator.home(parameter);
        allocator.push(None, Op::Store(home, as_value(register).into()));
    }
    for block in allocator.function.blocks.keys() {
        allocator.block(block, unit, allocations);
    }
}

fn address_descriptors(function: &Function) -> SecondaryMap<Value, Whereabouts> {
    let unknown =
        Whereabouts { register: None, home: None, home_is_stale: false, outlives_block: false, next_use: NEVER };
    let mut values = SecondaryMap::with_default(unknown);
    values.resize(function.values.len());
    let mut first_block = vec![None; function.values.len()];
    for (id, block) in function.blocks.iter() {
        let mut mention = |value: Value| {
            // A variable may be read in the next round of its own block.
            let is_variable = function.values[value].variable.is_some();
            if is_variable || *first_block[value.index()].get_or_insert(id) != id {
                values[value].outlives_block = true;
            }
        };
        for value in block.defined_values() {
            mention(value);
        }
        block.for_each_value(mention);
    }
    values
}

impl Allocator<'_> {
    fn push(&mut self, result: Option<Register>, op: Op) {
        self.code.push(Inst { result: result.map(as_value), op, line: self.line });
    }

    fn home(&mut self, value: Value) -> Address {
        let info = self.function.values[value];
        let slot = self.values[value]
            .home
            .get_or_insert_with(|| self.function.slots.push(Slot::of_class(info.class, info.variable)));
        Address::in_slot(*slot, 0, info.class)
    }

    fn block<T: Target>(&mut self, id: BlockId, unit: &Unit<T>, allocations: &mut Allocations) {
        let insts = std::mem::take(&mut self.function.blocks[id].insts);
        let mut exit = self.function.blocks[id].exit.take();
        self.code.reserve(2 * insts.len() + 4);
        self.find_next_uses(&insts, &exit);
        for mut inst in insts {
            self.line = inst.line;
            let before = allocations.is_some().then(|| (Step::Inst(inst.clone()), self.contents.to_vec()));
            match unit.convention(self.function, &inst) {
                Some(convention) => self.call(&mut inst, &convention),
                None => self.ordinary(&mut inst),
            }
            if let (Some(all), Some((before, held))) = (allocations.as_mut(), before) {
                all.push(self.allocation(before, Step::Inst(inst), &held));
            }
        }

        self.line = self.function.blocks[id].exit_line;
        let before = allocations.is_some().then(|| (Step::Exit(exit.clone(), self.line), self.contents.to_vec()));
        match &mut exit {
            Exit::Return(None) => {}
            Exit::Return(Some(value)) => self.pass(value, unit.registers().result(self.function.class_of(*value))),
            _ => {
                let mut in_use = 0;
                exit.for_each_operand_mut(|operand| self.fetch(operand, &mut in_use));
                for register in members(self.occupied) {
                    self.save(register);
                }
            }
        }
        if let (Some(all), Some((before, held))) = (allocations.as_mut(), before) {
            self.release_dead(self.occupied);
            all.push(self.allocation(before, Step::Exit(exit.clone(), self.line), &held));
        }
        // The next block may be entered from elsewhere, so it starts with empty registers.
        for register in members(self.occupied) {
            self.release(register);
        }
        let block = &mut self.function.blocks[id];
        block.insts = std::mem::take(&mut self.code);
        block.exit = exit;
    }

    /// The descriptors are those of the values in registers, and of the live ones that the step used or put out of one.
    /// `held` is what the registers had before it.
    fn allocation(&self, before: Step, after: Step, held: &[Option<Value>]) -> Allocation {
        let mut descriptors: Vec<Descriptor> = Vec::new();
        let displaced = held.iter().flatten().copied();
        for value in self.contents.iter().flatten().copied().chain(before.values()).chain(displaced) {
            let Whereabouts { register, home_is_stale, .. } = self.values[value];
            let is_listed = descriptors.iter().any(|each| each.value == value);
            if !is_listed && (register.is_some() || self.is_needed(value)) {
                descriptors.push(Descriptor { value, register, is_in_memory: !home_is_stale });
            }
        }
        Allocation { before, after, descriptors: Some(descriptors) }
    }

    /// The backward scan that gives the next-use information.
    fn find_next_uses(&mut self, insts: &[Inst], exit: &Exit) {
        for value in exit.own_operands().filter_map(Operand::value).collect::<Values>().into_iter().rev() {
            self.note_mention(value, insts.len() as u32);
        }
        for (index, inst) in insts.iter().enumerate().rev() {
            // Before an assignment, the old content has no further use.
            if let Some(result) = inst.result {
                self.note_mention(result, NEVER);
            }
            let mut read = Values::new();
            inst.op.for_each_value(|value| read.push(value));
            for &value in read.iter().rev() {
                self.note_mention(value, index as u32);
            }
        }
    }

    /// Going backwards, `next_use` is what holds just before this mention.
    fn note_mention(&mut self, value: Value, next_use: u32) {
        self.next_uses.push(self.values[value].next_use);
        self.values[value].next_use = next_use;
    }

    /// Going forwards, takes up what holds just after it.
    fn passed_mention(&mut self, value: Value) {
        self.values[value].next_use = self.next_uses.pop().expect("the backward scan saw every mention");
    }

    fn is_needed(&self, value: Value) -> bool {
        self.values[value].outlives_block || self.values[value].next_use != NEVER
    }

    fn ordinary(&mut self, inst: &mut Inst) {
        let mut in_use = 0;
        inst.op.for_each_operand_mut(|operand| self.fetch(operand, &mut in_use));
        self.release_dead(in_use);
        inst.result = inst.result.map(|result| as_value(self.receive(result)));
        self.code.push(inst.clone());
    }

    fn call(&mut self, inst: &mut Inst, convention: &Convention) {
        let mut registers = convention.arguments.iter();
        inst.op.for_each_operand_mut(|operand| {
            self.pass(operand, *registers.next().expect("legalisation left only the arguments that have registers"));
        });
        self.release_dead(self.occupied);
        for register in members(self.occupied & convention.clobbers) {
            self.evict(register);
        }
        self.code.push(Inst { result: inst.result.map(|_| as_value(convention.result)), ..inst.clone() });
        if let Some(result) = inst.result {
            let register = self.receive(result);
            inst.result = Some(as_value(register));
            if self.is_needed(result) {
                self.push(Some(register), Op::Copy(as_value(convention.result).into()));
            }
        }
    }

    /// Puts an operand in a given register, which is not one of the temporaries.
    fn pass(&mut self, operand: &mut Operand, register: Register) {
        let Operand::Value(value) = *operand else { return };
        let load = match self.values[value].register {
            Some(from) => Op::Copy(as_value(from).into()),
            None => Op::Load(self.home(value)),
        };
        self.push(Some(register), load);
        self.passed_mention(value);
        *operand = as_value(register).into();
    }

    /// Makes sure that an operand is in a register, and adds that to `in_use`.
    fn fetch(&mut self, operand: &mut Operand, in_use: &mut RegisterSet) {
        let Operand::Value(value) = *operand else { return };
        let register = match self.values[value].register {
            Some(register) => register,
            None => {
                let register = self.take_register(value, *in_use);
                let home = self.home(value);
                self.push(Some(register), Op::Load(home));
                register
            }
        };
        *in_use |= 1 << register;
        self.passed_mention(value);
        *operand = as_value(register).into();
    }

    /// The register for a result.
    fn receive(&mut self, value: Value) -> Register {
        self.passed_mention(value);
        let register = self.values[value].register.unwrap_or_else(|| self.take_register(value, 0));
        self.values[value].home_is_stale = true;
        register
    }

    /// The textbook's `getreg`.
    fn take_register(&mut self, value: Value, in_use: RegisterSet) -> Register {
        let candidates = self.temporaries & of_class(self.function.values[value].class) & !in_use;
        // The best to give up is needed last, and among those, needs no store.
        let can_wait = |&register: &Register| {
            self.contents[usize::from(register)]
                .map(|held| (self.values[held].next_use, !self.values[held].home_is_stale))
        };
        let free = members(candidates & !self.occupied).next();
        let register = free.or_else(|| members(candidates).max_by_key(can_wait));
        let register = register.expect("an instruction has fewer operands than there are temporaries");
        self.evict(register);
        self.contents[usize::from(register)] = Some(value);
        self.values[value].register = Some(register);
        self.occupied |= 1 << register;
        register
    }

    fn release_dead(&mut self, among: RegisterSet) {
        for register in members(among) {
            if self.contents[usize::from(register)].is_some_and(|held| !self.is_needed(held)) {
                self.release(register);
            }
        }
    }

    /// Brings the home of what a register holds up to date, if that is still needed.
    fn save(&mut self, register: Register) {
        if let Some(held) = self.contents[usize::from(register)]
            && self.values[held].home_is_stale
            && self.is_needed(held)
        {
            let home = self.home(held);
            self.push(None, Op::Store(home, as_value(register).into()));
            self.values[held].home_is_stale = false;
        }
    }

    fn evict(&mut self, register: Register) {
        self.save(register);
        self.release(register);
    }

    fn release(&mut self, register: Register) {
        if let Some(held) = self.contents[usize::from(register)].take() {
            self.values[held].register = None;
            self.values[held].home_is_stale = false;
        }
        self.occupied &= !(1 << register);
    }
}
