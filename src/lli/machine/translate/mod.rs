//! Translates each function for the register machine, block by block.

mod control;
mod values;

use super::memory::Layout;
use super::plan::{Usage, plan};
use super::{Code, Op, Refusal, Register, Run, Target};
use crate::lli::dominance::postorder;
use crate::lli::{Function, GlobalKind, Instruction, Module, Opcode, Operand, Value};

/// Each frame has this many registers for constants and for what an instruction needs on its way.
const SCRATCH_REGISTERS: usize = 4;

pub fn translate<'m>(module: &'m Module, layout: &mut Layout<'m>, counts_steps: bool) -> Result<Code<'m>, Refusal> {
    let mut code = Code { entries: vec![None; module.globals.len()], ..Code::default() };
    for (index, global) in module.globals.iter().enumerate() {
        let GlobalKind::Function(function) = &global.kind else { continue };
        code.entries[index] = Some(code.ops.len() as Target);
        let mut blocks = postorder(function);
        blocks.sort_unstable();
        let mut translator = Translator {
            module,
            layout,
            code: &mut code,
            function,
            index,
            usages: plan(function, &blocks, &module.types),
            registers: vec![None; function.locals.len()],
            free: Vec::new(),
            frame_size: function.parameter_count + SCRATCH_REGISTERS,
            labels: vec![0; function.blocks.len()],
            offset: 0,
            refusal: None,
        };
        translator.function(&blocks, counts_steps);
        if let Some(refusal) = translator.refusal {
            return Err(refusal);
        }
    }
    Ok(code)
}

struct Translator<'m, 't> {
    module: &'m Module,
    layout: &'t mut Layout<'m>,
    code: &'t mut Code<'m>,
    function: &'m Function,
    /// Of the function, among the globals.
    index: usize,
    usages: Vec<Usage>,
    registers: Vec<Option<Register>>,
    /// Those whose values have been used up.
    free: Vec<Register>,
    frame_size: usize,
    /// Where each block starts, and then each edge that has moves of its own.
    labels: Vec<Target>,
    /// Where the current instruction is in the text.
    offset: u32,
    refusal: Option<Refusal>,
}

impl<'m> Translator<'m, '_> {
    fn function(&mut self, blocks: &[usize], counts_steps: bool) {
        let (first_op, first_switch) = (self.code.ops.len(), self.code.switches.len());
        for parameter in 0..self.function.parameter_count {
            self.registers[parameter] = Some(self.numbered(parameter));
        }
        // What outlives its block has a register to itself.
        let results =
            blocks.iter().flat_map(|&block| &self.function.blocks[block].instructions).filter_map(|each| each.result);
        for local in results {
            if self.usages[local].last_in_block.is_none() {
                self.registers[local] = Some(self.new_register());
            }
        }
        for &block in blocks {
            self.labels[block] = self.code.ops.len() as Target;
            self.block(block, counts_steps);
        }
        self.resolve_labels(first_op, first_switch);
    }

    fn block(&mut self, block: usize, counts_steps: bool) {
        let mut index = 0;
        let instructions = &self.function.blocks[block].instructions;
        for run in instructions.split_inclusive(|instruction| instruction.opcode == Opcode::Call) {
            self.offset = run[0].span.start;
            if counts_steps {
                self.emit(Op::Count { run: self.code.runs.len() as u32 });
                self.code.runs.push(Run { function: self.index, instructions: run });
            }
            for instruction in run {
                self.offset = instruction.span.start;
                self.release_operands(instruction, index);
                if instruction.opcode.is_terminator() {
                    self.terminator(block);
                } else if !self.is_part_of_branch(instructions, index) {
                    self.instruction(instruction, index.checked_sub(1).map(|before| &instructions[before]));
                }
                index += 1;
            }
        }
    }

    /// Each `Op` reads before it writes, so the result may take the register of an operand.
    fn release_operands(&mut self, instruction: &Instruction, index: usize) {
        for local in instruction.operands.iter().filter_map(Operand::local) {
            let usage = &mut self.usages[local];
            if usage.last_in_block == Some(index) && usage.shares.is_none() {
                // It may be an operand twice.
                usage.last_in_block = None;
                self.free.extend(self.registers[local]);
            }
        }
    }

    fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.origins.push((self.offset, self.index));
    }

    fn refuse(&mut self, message: String) {
        self.refusal.get_or_insert((Some(self.offset), message));
    }

    fn numbered(&mut self, number: usize) -> Register {
        Register::try_from(number).unwrap_or_else(|_| {
            self.refuse("this function is past the limit of 65,000 values that outlive their blocks".to_owned());
            0
        })
    }

    fn new_register(&mut self) -> Register {
        self.frame_size += 1;
        self.numbered(self.frame_size - 1)
    }

    fn scratch(&mut self, which: usize) -> Register {
        self.numbered(self.function.parameter_count + which)
    }

    /// The register for an instruction's result.
    fn destination(&mut self, instruction: &Instruction) -> Register {
        let Some(local) = instruction.result.filter(|&local| self.usages[local].count > 0) else {
            return self.scratch(0);
        };
        let own = self.registers[self.usages[local].shares.unwrap_or(local)];
        let register = own.or_else(|| self.free.pop()).unwrap_or_else(|| self.new_register());
        self.registers[local] = Some(register);
        register
    }

    /// The register that holds an operand. A constant is put into the scratch register `which`.
    fn source(&mut self, operand: &'m Operand, which: usize) -> Register {
        if let Some(local) = operand.local() {
            return self.registers[local].expect("a definition dominates its uses");
        }
        let d = self.scratch(which);
        self.move_to(d, operand);
        d
    }

    fn move_to(&mut self, d: Register, operand: &'m Operand) {
        let Value::Constant(constant) = &operand.value else {
            let a = self.source(operand, 0);
            if a != d {
                self.emit(Op::Move { d, a });
            }
            return;
        };
        match self.layout.bits(&operand.value).map_or_else(|| self.layout.place(operand.ty, constant), Ok) {
            Ok(c) => self.emit(Op::Constant { d, c }),
            Err(message) => self.refuse(message),
        }
    }

    /// An operand that is a constant of at most 32 bits.
    fn small_constant(&self, operand: &Operand) -> Option<i32> {
        self.layout.bits(&operand.value)?.try_into().ok()
    }
}
