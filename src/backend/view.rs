//! A function as the `regalloc2` library sees it: instructions that are nothing but their operands and constraints.

use cranelift_entity::{EntityRef, SecondaryMap};
use regalloc2 as ra;

use super::{Target, Unit};
use crate::ir::{BlockId, Class, Exit, Function, Inst, Loops, Operand, Value};
use crate::opt::Frequencies;
use crate::target::registers::{FIRST_FLOAT, Register, RegisterSet, Registers, as_value, members};

/// Each block has one more instruction for its exit, and the entry has one more at its start, which defines the
/// parameters.
#[derive(Default)]
pub struct View {
    value_count: usize,
    /// Each value's number in the library.
    numbers: SecondaryMap<Value, usize>,
    blocks: Vec<BlockView>,
    insts: Vec<InstView>,
    operands: Vec<ra::Operand>,
}

#[derive(Default)]
struct BlockView {
    insts: std::ops::Range<usize>,
    successors: Vec<ra::Block>,
    predecessors: Vec<ra::Block>,
    parameters: Vec<ra::VReg>,
    arguments: Vec<ra::VReg>,
}

struct InstView {
    operands: std::ops::Range<usize>,
    clobbers: RegisterSet,
    /// How many there are, for an exit.
    successors: Option<usize>,
}

fn library_class(class: Class) -> ra::RegClass {
    if class == Class::Int { ra::RegClass::Int } else { ra::RegClass::Float }
}

/// The library coalesces each argument with its parameter in the order of their numbers, and one merger can rule out
/// another. So the arguments on the busiest edges get the lowest numbers.
fn numbers(function: &Function) -> SecondaryMap<Value, usize> {
    let frequencies = Frequencies::new(function, &Loops::new(function));
    let mut busiest = SecondaryMap::<Value, f64>::new();
    for (id, block) in function.blocks.iter() {
        for value in block.exit.edges().iter().flat_map(|edge| &edge.arguments).filter_map(|argument| argument.value())
        {
            busiest[value] = busiest[value].max(frequencies.of(id));
        }
    }
    let mut values: Vec<_> = function.values.keys().collect();
    values.sort_by(|&first, &second| busiest[second].total_cmp(&busiest[first]));
    let mut numbers = SecondaryMap::with_capacity(values.len());
    for (number, value) in values.into_iter().enumerate() {
        numbers[value] = number;
    }
    numbers
}

fn physical(register: Register) -> ra::PReg {
    let class = if register < FIRST_FLOAT { ra::RegClass::Int } else { ra::RegClass::Float };
    ra::PReg::new((register % FIRST_FLOAT).into(), class)
}

pub fn from_physical(register: ra::PReg) -> Value {
    let first = if register.class() == ra::RegClass::Int { 0 } else { FIRST_FLOAT };
    as_value(first + register.hw_enc() as Register)
}

pub fn physical_set(set: RegisterSet) -> ra::PRegSet {
    let mut converted = ra::PRegSet::empty();
    for register in members(set) {
        converted.add(physical(register));
    }
    converted
}

impl View {
    pub fn of<T: Target>(function: &Function, unit: &Unit<T>) -> View {
        let mut view = View { value_count: function.values.len(), numbers: numbers(function), ..View::default() };
        view.blocks.resize_with(function.blocks.len(), BlockView::default);
        for (id, block) in function.blocks.iter() {
            let first = view.insts.len();
            if id == function.entry() {
                view.add_parameters(function, unit.registers());
            } else {
                view.blocks[id.index()].parameters =
                    block.parameters.iter().map(|&each| view.virtual_register(function, each)).collect();
            }
            for inst in &block.insts {
                view.add_inst(function, unit, inst);
            }
            view.add_exit(function, unit.registers(), id);
            view.blocks[id.index()].insts = first..view.insts.len();
        }
        view
    }

    fn virtual_register(&self, function: &Function, value: Value) -> ra::VReg {
        ra::VReg::new(self.numbers[value], library_class(function.values[value].class))
    }

    pub fn defines_parameters(inst: ra::Inst) -> bool {
        inst.index() == 0
    }

    fn add_parameters(&mut self, function: &Function, registers: &Registers) {
        let classes = function.parameters().iter().map(|&parameter| function.values[parameter].class);
        for (&parameter, register) in function.parameters().iter().zip(registers.assign(classes).flatten()) {
            self.operands
                .push(ra::Operand::reg_fixed_def(self.virtual_register(function, parameter), physical(register)));
        }
        self.end_inst(0, None);
    }

    fn add_inst<T: Target>(&mut self, function: &Function, unit: &Unit<T>, inst: &Inst) {
        let result = inst.result.map(|result| self.virtual_register(function, result));
        let Some(convention) = unit.convention(function, inst) else {
            inst.op.for_each_value(|value| {
                self.operands.push(ra::Operand::reg_use(self.virtual_register(function, value)))
            });
            self.operands.extend(result.map(ra::Operand::reg_def));
            return self.end_inst(0, None);
        };
        // A constant takes its turn among the registers too, and the emitter loads it there.
        let mut fixed = convention.arguments.iter();
        inst.op.for_each_operand(|operand| {
            let register = *fixed.next().expect("legalisation left only the arguments that have registers");
            if let Operand::Value(value) = operand {
                self.operands
                    .push(ra::Operand::reg_fixed_use(self.virtual_register(function, value), physical(register)));
            }
        });
        let mut clobbers = convention.clobbers & unit.registers().caller_saved;
        if let Some(result) = result {
            self.operands.push(ra::Operand::reg_fixed_def(result, physical(convention.result)));
            // The library does not allow a register to be both defined and clobbered.
            clobbers &= !(1 << convention.result);
        }
        self.end_inst(clobbers, None);
    }

    fn add_exit(&mut self, function: &Function, registers: &Registers, id: BlockId) {
        let exit = &function.blocks[id].exit;
        for value in exit.own_operands().filter_map(Operand::value) {
            let used = self.virtual_register(function, value);
            self.operands.push(match exit {
                Exit::Return(_) => {
                    ra::Operand::reg_fixed_use(used, physical(registers.result(function.values[value].class)))
                }
                _ => ra::Operand::reg_use(used),
            });
        }
        self.end_inst(0, Some(exit.edges().len()));

        for edge in exit.edges() {
            self.blocks[edge.target.index()].predecessors.push(ra::Block::new(id.index()));
            self.blocks[id.index()].successors.push(ra::Block::new(edge.target.index()));
            for value in edge.arguments.iter().filter_map(|argument| argument.value()) {
                let argument = self.virtual_register(function, value);
                self.blocks[id.index()].arguments.push(argument);
            }
        }
    }

    fn end_inst(&mut self, clobbers: RegisterSet, successors: Option<usize>) {
        let start = self.insts.last().map_or(0, |last| last.operands.end);
        self.insts.push(InstView { operands: start..self.operands.len(), clobbers, successors });
    }
}

impl ra::Function for View {
    fn num_insts(&self) -> usize {
        self.insts.len()
    }

    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }

    fn entry_block(&self) -> ra::Block {
        ra::Block::new(0)
    }

    fn block_insns(&self, block: ra::Block) -> ra::InstRange {
        let insts = &self.blocks[block.index()].insts;
        ra::InstRange::new(ra::Inst::new(insts.start), ra::Inst::new(insts.end))
    }

    fn block_succs(&self, block: ra::Block) -> &[ra::Block] {
        &self.blocks[block.index()].successors
    }

    fn block_preds(&self, block: ra::Block) -> &[ra::Block] {
        &self.blocks[block.index()].predecessors
    }

    fn block_params(&self, block: ra::Block) -> &[ra::VReg] {
        &self.blocks[block.index()].parameters
    }

    fn is_ret(&self, inst: ra::Inst) -> bool {
        self.insts[inst.index()].successors == Some(0)
    }

    fn is_branch(&self, inst: ra::Inst) -> bool {
        self.insts[inst.index()].successors > Some(0)
    }

    /// Only a jump has arguments, so there is one list for each block.
    fn branch_blockparams(&self, block: ra::Block, _: ra::Inst, _: usize) -> &[ra::VReg] {
        &self.blocks[block.index()].arguments
    }

    fn inst_operands(&self, inst: ra::Inst) -> &[ra::Operand] {
        &self.operands[self.insts[inst.index()].operands.clone()]
    }

    fn inst_clobbers(&self, inst: ra::Inst) -> ra::PRegSet {
        physical_set(self.insts[inst.index()].clobbers)
    }

    fn num_vregs(&self) -> usize {
        self.value_count
    }

    fn spillslot_size(&self, _: ra::RegClass) -> usize {
        1
    }
}
