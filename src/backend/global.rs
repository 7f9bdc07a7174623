//! Global register allocation: over a whole function in SSA form, by the `regalloc2` library.
//!
//! The library sees the function through a [`View`], and answers with a register for each operand and the moves that
//! have to go between instructions. Debug builds, and so the tests, have its checker prove each answer.

use cranelift_entity::EntityRef;
use regalloc2 as ra;

use super::notes::{Allocation, Allocations, Step};
use super::view::{View, from_physical, physical_set};
use super::{Target, Unit, layout};
use crate::ir::{Address, Block, Cfg, Class, Exit, Function, Inst, Op, Operand, Slot, SlotId, Value};
use crate::target::registers::{Register, RegisterSet, Registers, of_class};

pub fn allocate<T: Target>(function: &mut Function, unit: &Unit<T>, allocations: &mut Allocations) {
    split_critical_edges(function);
    layout::order_blocks(function);
    let environment = environment(unit.registers());
    let view = View::of(function, unit);
    let output = ra::run(&view, &environment, &ra::RegallocOptions::default())
        .expect("the verified IR meets the allocator's rules");
    if cfg!(debug_assertions) {
        check(&view, &environment, &output);
    }

    let spills = add_spill_slots(function, unit.registers(), &output);
    let mut answer = Answer { view: &view, output: &output, spills, allocations };
    for (id, block) in function.blocks.iter_mut() {
        answer.rewrite(ra::Block::new(id.index()), block);
    }
}

/// The moves for an edge need a block in which nothing else happens.
fn split_critical_edges(function: &mut Function) {
    let cfg = Cfg::new(function);
    for block in function.blocks.keys() {
        let Exit::Branch(_, edges) = function.blocks[block].exit.clone() else { continue };
        for (index, edge) in edges.iter().enumerate() {
            if cfg.incoming(edge.target).len() > 1 || !edge.arguments.is_empty() {
                function.split_edge(block, index);
            }
        }
    }
}

fn environment(registers: &Registers) -> ra::MachineEnv {
    // The library has a third class, for vectors.
    let by_class = |set: RegisterSet| {
        [physical_set(set & of_class(Class::Int)), physical_set(set & of_class(Class::Float)), ra::PRegSet::empty()]
    };
    ra::MachineEnv {
        preferred_regs_by_class: by_class(registers.caller_saved),
        non_preferred_regs_by_class: by_class(registers.callee_saved),
        // It finds a free register to break a cycle of moves. The emitter's scratch registers would not do: a move to a
        // far slot needs one of them for the address.
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    }
}

/// Runs the code on symbols, to show that each operand finds its own value in its register.
fn check(view: &View, environment: &ra::MachineEnv, output: &ra::Output) {
    // The checker keeps what each place holds for each block, which takes minutes for the largest functions.
    const MOST_INSTRUCTIONS: usize = 3_000;
    const MOST_BLOCKS: usize = 400;
    if ra::Function::num_insts(view) <= MOST_INSTRUCTIONS && ra::Function::num_blocks(view) <= MOST_BLOCKS {
        let mut checker = ra::checker::Checker::new(view, environment);
        checker.prepare(output);
        checker.run().expect("the allocation keeps every value");
    }
}

/// The library keeps the two kinds of register in different slots, so each gets the size of what is moved to it.
fn add_spill_slots(function: &mut Function, registers: &Registers, output: &ra::Output) -> Vec<(SlotId, Class)> {
    let mut classes = vec![Class::Int; output.num_spillslots];
    for &(_, ra::Edit::Move { from, to }) in &output.edits {
        if let (Some(register), Some(slot)) = (from.as_reg(), to.as_stack()) {
            classes[slot.index()] = registers.class_of(from_physical(register).index() as Register);
        }
    }
    classes.into_iter().map(|class| (function.slots.push(Slot::of_class(class, None)), class)).collect()
}

/// What the library decided, on its way back into the IR.
struct Answer<'a> {
    view: &'a View,
    output: &'a ra::Output,
    spills: Vec<(SlotId, Class)>,
    allocations: &'a mut Allocations,
}

impl Answer<'_> {
    fn rewrite(&mut self, id: ra::Block, block: &mut Block) {
        let mut originals = std::mem::take(&mut block.insts).into_iter().peekable();
        let mut line = block.exit_line;
        for step in self.output.block_insts_and_edits(self.view, id) {
            // A move belongs to the line of the instruction that it prepares for.
            if let Some(next) = originals.peek() {
                line = next.line;
            }
            match step {
                ra::InstOrEdit::Edit(&ra::Edit::Move { from, to }) => block.insts.push(self.moving(from, to, line)),
                ra::InstOrEdit::Inst(index) if View::defines_parameters(index) => {}
                ra::InstOrEdit::Inst(index) => match originals.next() {
                    Some(inst) => block.insts.push(self.with_registers(inst, index)),
                    None => self.rewrite_exit(&mut block.exit, index),
                },
            }
        }
        block.parameters.clear();
        block.insts.retain(|inst| !matches!(inst.op, Op::Copy(Operand::Value(source)) if Some(source) == inst.result));
    }

    /// A copy, a spill or a reload.
    fn moving(&self, from: ra::Allocation, to: ra::Allocation, line: u32) -> Inst {
        let spill = |place: ra::Allocation| {
            let (slot, class) = self.spills[place.index()];
            Address::in_slot(slot, 0, class)
        };
        match (from.as_reg().map(from_physical), to.as_reg().map(from_physical)) {
            (Some(source), Some(result)) => Inst::copy(result, source.into(), line),
            (Some(source), None) => Inst { result: None, op: Op::Store(spill(to), source.into()), line },
            (None, Some(result)) => Inst { result: Some(result), op: Op::Load(spill(from)), line },
            (None, None) => unreachable!("the allocator moves between slots through a register"),
        }
    }

    /// In the order of the view's operands: those that are read, and then the result.
    fn registers_of(&self, index: ra::Inst) -> impl Iterator<Item = Value> + use<'_> {
        self.output.inst_allocs(index).iter().filter_map(|place| place.as_reg()).map(from_physical)
    }

    fn with_registers(&mut self, mut inst: Inst, index: ra::Inst) -> Inst {
        let before = self.allocations.is_some().then(|| inst.clone());
        {
            let mut registers = self.registers_of(index);
            inst.op.for_each_operand_mut(|operand| replace_value(operand, &mut registers));
            inst.result = registers.next();
        }
        if let (Some(all), Some(before)) = (self.allocations.as_mut(), before) {
            all.push(Allocation { before: Step::Inst(before), after: Step::Inst(inst.clone()), descriptors: None });
        }
        inst
    }

    /// The arguments on its edges have become moves.
    fn rewrite_exit(&self, exit: &mut Exit, index: ra::Inst) {
        for edge in exit.edges_mut() {
            edge.arguments.clear();
        }
        let mut registers = self.registers_of(index);
        exit.for_each_operand_mut(|operand| replace_value(operand, &mut registers));
    }
}

fn replace_value(operand: &mut Operand, registers: &mut impl Iterator<Item = Value>) {
    if let Operand::Value(value) = operand {
        *value = registers.next().expect("each value that is read has a register");
    }
}
