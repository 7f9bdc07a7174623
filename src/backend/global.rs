//! Register allocation over a whole function in SSA form, by the `regalloc2` library.

use cranelift_entity::EntityRef;
use regalloc2 as ra;

use super::notes::{Allocation, Step};
use super::{Allocations, Target, Unit, layout};
use crate::ir::{Address, Cfg, Class, Exit, Function, Inst, Op, Operand, Slot, Value};
use crate::target::registers::{FIRST_FLOAT, Register, RegisterSet, as_value, class_of, members};

/// The function as the library sees it. Each block has one more instruction for its exit, and the entry has one
/// more at its start, which defines the parameters.
#[derive(Default)]
struct View {
    value_count: usize,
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
    successors: Option<usize>,
}

fn library_class(class: Class) -> ra::RegClass {
    if class == Class::Int { ra::RegClass::Int } else { ra::RegClass::Float }
}

fn physical(register: Register) -> ra::PReg {
    ra::PReg::new((register % FIRST_FLOAT).into(), library_class(class_of(register)))
}

fn from_physical(register: ra::PReg) -> Value {
    as_value(register.hw_enc() as Register + if register.class() == ra::RegClass::Int { 0 } else { FIRST_FLOAT })
}

fn physical_set(set: RegisterSet) -> ra::PRegSet {
    members(set).map(physical).fold(ra::PRegSet::empty(), ra::PRegSet::with)
}

pub fn allocate<T: Target>(function: &mut Function, unit: &Unit<T>, allocations: &mut Allocations) {
    let cfg = Cfg::new(function);
    for block in function.blocks.keys() {
        if let Exit::Branch(_, edges) = &function.blocks[block].exit {
            let needs_block =
                edges.each_ref().map(|edge| cfg.incoming(edge.target).len() > 1 || !edge.arguments.is_empty());
            (0..2).filter(|&index| needs_block[index]).for_each(|index| _ = function.split_edge(block, index));
        }
    }
    layout::order_blocks(function, false);

    let integers = (1 << FIRST_FLOAT) - 1;
    let by_class =
        |set: RegisterSet| [physical_set(set & integers), physical_set(set & !integers), ra::PRegSet::empty()];
    let environment = ra::MachineEnv {
        preferred_regs_by_class: by_class(T::REGISTERS.caller_saved),
        non_preferred_regs_by_class: by_class(T::REGISTERS.callee_saved),
        // It finds a free register to break a cycle of moves. The emitter's scratch registers would not do: a move to a
        // far slot needs one of them for the address.
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    };
    let view = View::of(function, unit);
    let output = ra::run(&view, &environment, &ra::RegallocOptions::default())
        .expect("the verified IR meets the allocator's rules");
    rewrite(function, &view, &output, allocations);
}

impl View {
    fn of<T: Target>(function: &Function, unit: &Unit<T>) -> View {
        let vreg = |value: Value| ra::VReg::new(value.index(), library_class(function.values[value].class));
        let mut view = View { value_count: function.values.len(), ..View::default() };
        view.blocks.resize_with(function.blocks.len(), BlockView::default);
        for (id, block) in function.blocks.iter() {
            let first = view.insts.len();
            if id == function.entry() {
                let registers = T::REGISTERS
                    .assign(block.parameters.iter().map(|&parameter| function.values[parameter].class))
                    .flatten();
                let defined = block.parameters.iter().zip(registers);
                view.operands.extend(
                    defined
                        .map(|(&parameter, register)| ra::Operand::reg_fixed_def(vreg(parameter), physical(register))),
                );
                view.end_inst(0, None);
            } else {
                view.blocks[id.index()].parameters = block.parameters.iter().copied().map(vreg).collect();
            }
            for inst in &block.insts {
                let convention = unit.convention(function, inst);
                let mut fixed = convention.iter().flat_map(|convention| &convention.arguments);
                inst.op.for_each_operand(|operand| match (operand.value().map(vreg), fixed.next()) {
                    (Some(value), Some(&register)) => {
                        view.operands.push(ra::Operand::reg_fixed_use(value, physical(register)))
                    }
                    (Some(value), None) => view.operands.push(ra::Operand::reg_use(value)),
                    (None, _) => {}
                });
                let mut clobbers =
                    convention.as_ref().map_or(0, |convention| convention.clobbers & T::REGISTERS.caller_saved);
                view.operands.extend(inst.result.map(vreg).map(|result| match &convention {
                    Some(convention) => {
                        clobbers &= !(1 << convention.result);
                        ra::Operand::reg_fixed_def(result, physical(convention.result))
                    }
                    None => ra::Operand::reg_def(result),
                }));
                view.end_inst(clobbers, None);
            }
            view.operands.extend(block.exit.own_operands().filter_map(Operand::value).map(|value| match block.exit {
                Exit::Return(_) => ra::Operand::reg_fixed_use(
                    vreg(value),
                    physical(T::REGISTERS.results[function.values[value].class as usize]),
                ),
                _ => ra::Operand::reg_use(vreg(value)),
            }));
            view.end_inst(0, Some(block.exit.edges().len()));

            block
                .exit
                .targets()
                .for_each(|target| view.blocks[target.index()].predecessors.push(ra::Block::new(id.index())));
            let own = &mut view.blocks[id.index()];
            own.insts = first..view.insts.len();
            own.successors = block.exit.targets().map(|target| ra::Block::new(target.index())).collect();
            own.arguments = block
                .exit
                .edges()
                .iter()
                .flat_map(|edge| &edge.arguments)
                .filter_map(|argument| argument.value())
                .map(vreg)
                .collect();
        }
        view
    }

    fn end_inst(&mut self, clobbers: RegisterSet, successors: Option<usize>) {
        let start = self.insts.last().map_or(0, |last| last.operands.end);
        self.insts.push(InstView { operands: start..self.operands.len(), clobbers, successors });
    }
}

fn rewrite(function: &mut Function, view: &View, output: &ra::Output, allocations: &mut Allocations) {
    let spills: Vec<_> =
        (0..output.num_spillslots).map(|_| function.slots.push(Slot { bytes: 4, variable: None })).collect();
    let spill = |place: ra::Allocation, register: ra::PReg| {
        Address::in_slot(
            spills[place.index()],
            0,
            if register.class() == ra::RegClass::Int { Class::Int } else { Class::Float },
        )
    };
    for (id, block) in function.blocks.iter_mut() {
        let mut originals = std::mem::take(&mut block.insts).into_iter().peekable();
        let (mut line, last) = (block.exit_line, view.blocks[id.index()].insts.end - 1);
        for step in output.block_insts_and_edits(view, ra::Block::new(id.index())) {
            line = originals.peek().map_or(line, |next| next.line);
            match step {
                ra::InstOrEdit::Edit(&ra::Edit::Move { from, to }) => {
                    block.insts.push(match (from.as_reg(), to.as_reg()) {
                        (Some(from), Some(to)) => {
                            Inst { result: Some(from_physical(to)), op: Op::Copy(from_physical(from).into()), line }
                        }
                        (Some(from), None) => {
                            Inst { result: None, op: Op::Store(spill(to, from), from_physical(from).into()), line }
                        }
                        (None, Some(to)) => {
                            Inst { result: Some(from_physical(to)), op: Op::Load(spill(from, to)), line }
                        }
                        (None, None) => unreachable!("the allocator moves between slots through a register"),
                    })
                }
                ra::InstOrEdit::Inst(index) if index.index() == 0 => {}
                ra::InstOrEdit::Inst(index) => {
                    let mut registers =
                        output.inst_allocs(index).iter().filter_map(|place| place.as_reg()).map(from_physical);
                    let mut replace = |operand: &mut Operand| {
                        *operand = operand.value().and_then(|_| registers.next()).map_or(*operand, Operand::Value)
                    };
                    if let Some(mut inst) = originals.next_if(|_| index.index() < last) {
                        let before = allocations.is_some().then(|| inst.clone());
                        inst.op.for_each_operand_mut(&mut replace);
                        inst.result = registers.next();
                        if let (Some(all), Some(before)) = (allocations.as_mut(), before) {
                            all.push(Allocation {
                                before: Step::Inst(before),
                                after: Step::Inst(inst.clone()),
                                descriptors: None,
                            });
                        }
                        block.insts.push(inst);
                    } else {
                        block.exit.edges_mut().iter_mut().for_each(|edge| edge.arguments.clear());
                        block.exit.for_each_operand_mut(replace);
                    }
                }
            }
        }
        block.parameters.clear();
        block.insts.retain(|inst| !matches!(inst.op, Op::Copy(Operand::Value(source)) if Some(source) == inst.result));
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
