//! Checks that a function is well-formed SSA. Debug builds, and so the tests, run it after every pass.

use cranelift_entity::SecondaryMap;

use super::{BinaryOp, BlockId, Cfg, Class, Dominators, Exit, Function, Inst, Op, Operand, UnaryOp, Value};

pub fn verify(function: &Function) -> Result<(), String> {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let require = |holds: bool, block: BlockId, what: &str| match holds {
        true => Ok(()),
        false => Err(format!("{what} in block L{}", function.blocks[block].label)),
    };
    require(cfg.order.len() == function.blocks.len(), function.entry(), "a block cannot be reached from the entry")?;
    require(cfg.incoming(function.entry()).is_empty(), function.entry(), "an edge leads to the entry")?;

    let mut defined_in = SecondaryMap::<Value, Option<BlockId>>::new();
    for &id in &dominators.preorder {
        let block = &function.blocks[id];
        let is_available = |defined_in: &SecondaryMap<Value, Option<BlockId>>, operand: Operand| {
            operand.value().is_none_or(|value| defined_in[value].is_some_and(|home| dominators.dominates(home, id)))
        };
        for &parameter in &block.parameters {
            require(defined_in[parameter].replace(id).is_none(), id, "a value is defined twice")?;
        }
        for inst in &block.insts {
            require(
                inst.op.all_operands(|operand| is_available(&defined_in, operand)),
                id,
                "a use comes before its definition",
            )?;
            require(classes_agree(function, inst), id, "an integer and a float are confused")?;
            require(
                inst.result.is_none_or(|result| defined_in[result].replace(id).is_none()),
                id,
                "a value is defined twice",
            )?;
        }
        let mut available = true;
        block.exit.for_each_operand(|operand| available &= is_available(&defined_in, operand));
        require(available, id, "a use comes before its definition")?;
        for edge in block.exit.edges() {
            let wanted =
                function.blocks[edge.target].parameters.iter().map(|&parameter| function.values[parameter].class);
            require(
                edge.arguments.iter().map(|&argument| function.class_of(argument)).eq(wanted),
                id,
                "an edge has the wrong arguments",
            )?;
        }
        match block.exit {
            Exit::Return(value) => {
                require(value.map(|value| function.class_of(value)) == function.result, id, "the wrong result")?
            }
            Exit::Branch(test, _) => require(test.op.is_comparison(), id, "a branch does not compare")?,
            Exit::Jump(_) => {}
        }
    }
    Ok(())
}

fn classes_agree(function: &Function, inst: &Inst) -> bool {
    let is_float = |operand: Operand| function.class_of(operand) == Class::Float;
    let gives = |float: bool| inst.result.is_some_and(|result| is_float(result.into()) == float);
    match inst.op {
        Op::Copy(source) => gives(is_float(source)),
        Op::Unary(op, operand) => {
            gives(op.gives_float())
                && is_float(operand) == matches!(op, UnaryOp::FloatNeg | UnaryOp::ToInt | UnaryOp::FloatBits)
        }
        Op::Binary(op, ..) => {
            let takes_floats = op.gives_float() || matches!(op, BinaryOp::CompareFloat(_));
            gives(op.gives_float()) && inst.op.all_operands(|operand| is_float(operand) == takes_floats)
        }
        Op::Load(address) => !is_float(address.base) && gives(Class::from(address.element) == Class::Float),
        Op::Store(address, value) => !is_float(address.base) && function.class_of(value) == address.element.into(),
        Op::Call(_) | Op::Service(..) | Op::Guard(..) => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Edge;

    #[test]
    fn a_value_from_one_branch_cannot_be_used_after_the_join() {
        let mut function = Function { result: Some(Class::Int), ..Function::default() };
        let value = function.new_value(Class::Int);
        let [entry, side, join] = [(); 3].map(|()| function.new_block(Exit::Return(Some(value.into())), 0));
        function.blocks[side].insts.push(Inst { result: Some(value), op: Op::Copy(Operand::Int(1)), line: 0 });
        function.blocks[side].exit = Exit::Jump(Edge::to(join));
        function.blocks[entry].exit = Exit::Jump(Edge::to(side));
        assert_eq!(verify(&function), Ok(()));

        let test = crate::ir::Test::new(crate::ir::Relation::Eq, Operand::Int(0), Operand::Int(1));
        function.blocks[entry].exit = Exit::Branch(test, [Edge::to(side), Edge::to(join)]);
        assert_eq!(verify(&function), Err("a use comes before its definition in block L3".to_owned()));
    }
}
