//! The small changes to a function that passes are built from, and tables of where its values come and go.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::{BinaryOp, Block, BlockId, Cfg, Class, Edge, Exit, Function, Inst, Op, Operand, Value, ValueInfo};

impl Block {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        for inst in &self.insts {
            inst.op.for_each_operand(&mut visit);
        }
        self.exit.for_each_operand(visit);
    }

    /// Visits those operands that are values.
    pub fn for_each_value(&self, mut visit: impl FnMut(Value)) {
        self.for_each_operand(|operand| operand.if_value(&mut visit));
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        for inst in &mut self.insts {
            inst.op.for_each_operand_mut(&mut visit);
        }
        self.exit.for_each_operand_mut(visit);
    }

    /// What an operand of this block is when control comes with these arguments.
    pub fn substitute(&self, operand: Operand, arguments: &[Operand]) -> Operand {
        match self.parameters.iter().position(|&parameter| operand == parameter.into()) {
            Some(index) => arguments[index],
            None => operand,
        }
    }

    pub fn defined_values(&self) -> impl Iterator<Item = Value> {
        self.parameters.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }
}

impl Function {
    pub fn new_value(&mut self, class: Class) -> Value {
        self.values.push(ValueInfo { class, is_address: false, variable: None })
    }

    /// Another version of the same variable.
    pub fn new_version(&mut self, of: Value) -> Value {
        self.values.push(self.values[of])
    }

    pub fn new_block(&mut self, exit: Exit, exit_line: u32) -> BlockId {
        self.add_block(Block { label: 0, parameters: Vec::new(), insts: Vec::new(), exit, exit_line })
    }

    pub fn add_block(&mut self, block: Block) -> BlockId {
        self.labels += 1;
        self.blocks.push(Block { label: self.labels, ..block })
    }

    /// Adds `left op right` to `code`, unless its result is plain without it.
    pub fn compute(&mut self, code: &mut Vec<Inst>, line: u32, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        use BinaryOp::*;
        match (op, left, right) {
            (Add | Sub | Mul, Operand::Int(left), Operand::Int(right)) => {
                Operand::Int(op.apply(left, right).expect("only a division has no result"))
            }
            (Add | Sub | Shr | ShrUnsigned, only, Operand::Int(0)) | (Add, Operand::Int(0), only) => only,
            (Mul, only, Operand::Int(1)) | (Mul, Operand::Int(1), only) => only,
            (Mul, _, Operand::Int(0)) | (Mul, Operand::Int(0), _) => Operand::Int(0),
            _ => {
                let result = self.new_value(Class::Int);
                code.push(Inst { result: Some(result), op: Op::Binary(op, left, right), line });
                result.into()
            }
        }
    }

    /// The same, at the end of a block.
    pub fn append(&mut self, block: BlockId, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        let mut code = std::mem::take(&mut self.blocks[block].insts);
        let result = self.compute(&mut code, self.blocks[block].exit_line, op, left, right);
        self.blocks[block].insts = code;
        result
    }

    /// Puts a new, empty block on an edge.
    pub fn split_edge(&mut self, from: BlockId, index: usize) -> BlockId {
        let through = Edge::to(self.blocks.next_key());
        let edge = std::mem::replace(&mut self.blocks[from].exit.edges_mut()[index], through);
        self.new_block(Exit::Jump(edge), self.blocks[from].exit_line)
    }

    /// Copies blocks, and returns the copies in the same order. Edges among them lead to the copies.
    /// The copies assign the same values as the originals, so SSA form has to be repaired afterwards.
    pub fn copy_blocks(&mut self, originals: &[BlockId]) -> Vec<BlockId> {
        let first = self.blocks.len();
        let mut copies = Vec::new();
        for &original in originals {
            let mut block = self.blocks[original].clone();
            for edge in block.exit.edges_mut() {
                if let Some(index) = originals.iter().position(|&each| each == edge.target) {
                    edge.target = BlockId::new(first + index);
                }
            }
            copies.push(self.add_block(block));
        }
        copies
    }

    /// The arguments on one of the edges that [`Cfg::incoming`] lists.
    pub fn arguments_on(&self, (source, index): (BlockId, usize)) -> &[Operand] {
        &self.blocks[source].exit.edges()[index].arguments
    }

    /// Keeps only these blocks, and numbers them in this order.
    pub fn reorder(&mut self, order: &[BlockId]) {
        if order.iter().copied().eq(self.blocks.keys()) {
            return;
        }
        let mut renumbered = vec![self.entry(); self.blocks.len()];
        for (index, old) in order.iter().enumerate() {
            renumbered[old.index()] = BlockId::new(index);
        }
        let mut old: Vec<_> = std::mem::take(&mut self.blocks).into_iter().map(|(_, block)| Some(block)).collect();
        self.blocks = order.iter().filter_map(|block| old[block.index()].take()).collect::<PrimaryMap<_, _>>();
        for edge in self.blocks.values_mut().flat_map(|block| block.exit.edges_mut()) {
            edge.target = renumbered[edge.target.index()];
        }
    }

    /// The blocks that stay keep their order.
    pub fn remove_unreachable_blocks(&mut self) {
        let mut order = Cfg::reverse_postorder(self);
        order.sort_unstable();
        self.reorder(&order);
    }

    /// Sends each edge that leads to a block with nothing but a jump straight on. Not for blocks with parameters.
    pub fn bypass_empty_blocks(&mut self) {
        // Going backwards, a block's successor has been dealt with before it, except around a loop.
        for block in Cfg::reverse_postorder(self).into_iter().rev() {
            for index in 0..self.blocks[block].exit.edges().len() {
                let next = &self.blocks[self.blocks[block].exit.edges()[index].target];
                if let Exit::Jump(onward) = &next.exit
                    && next.parameters.is_empty()
                    && next.insts.is_empty()
                {
                    self.blocks[block].exit.edges_mut()[index] = onward.clone();
                }
            }
        }
        self.remove_unreachable_blocks();
    }

    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::with_capacity(self.values.len());
        for block in self.blocks.values() {
            block.for_each_value(|value| counts[value] += 1);
        }
        counts
    }

    pub fn blocks_with_calls(&self) -> Vec<BlockId> {
        let has_call = |&block: &BlockId| self.blocks[block].insts.iter().any(|inst| inst.op.call().is_some());
        self.blocks.keys().filter(has_call).collect()
    }

    /// In SSA form, the block that defines each value.
    pub fn defining_blocks(&self) -> SecondaryMap<Value, Option<BlockId>> {
        let mut blocks = SecondaryMap::with_capacity(self.values.len());
        for (id, block) in self.blocks.iter() {
            for value in block.defined_values() {
                blocks[value] = Some(id);
            }
        }
        blocks
    }

    /// In SSA form, the operator and operands of each value that a binary operation defines.
    pub fn binary_definitions(&self) -> SecondaryMap<Value, Option<(BinaryOp, Operand, Operand)>> {
        let mut definitions = SecondaryMap::with_capacity(self.values.len());
        for inst in self.insts() {
            if let (Some(result), Op::Binary(op, left, right)) = (inst.result, &inst.op) {
                definitions[result] = Some((*op, *left, *right));
            }
        }
        definitions
    }

    /// Drops the parameters of each block but the entry that `keeps` rejects, and the arguments for them.
    pub fn retain_parameters(&mut self, keeps: impl Fn(Value) -> bool) {
        for block in self.blocks.keys() {
            let mut exit = self.blocks[block].exit.take();
            for edge in exit.edges_mut() {
                let mut parameters = self.blocks[edge.target].parameters.iter();
                edge.arguments.retain(|_| parameters.next().is_some_and(|&parameter| keeps(parameter)));
            }
            self.blocks[block].exit = exit;
        }
        for block in self.blocks.values_mut().skip(1) {
            block.parameters.retain(|&parameter| keeps(parameter));
        }
    }
}
