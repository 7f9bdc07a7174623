//! The verifier: checks that a function is well-formed. Debug builds, and so the tests, run it after every pass.

use cranelift_entity::SecondaryMap;

use super::{BinaryOp, Block, BlockId, Cfg, Class, Dominators, Exit, Function, Inst, Op, Operand, UnaryOp, Value};

/// What may be assumed of a function's values.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// A value may be assigned many times, as a variable or a machine register is.
    Plain,
    Ssa,
}

/// Only in debug builds. `pass` has just run on the function called `name`.
pub fn assert_well_formed(function: &Function, form: Form, pass: &str, name: &str) {
    if cfg!(debug_assertions)
        && !function.is_removed()
        && let Err(complaint) = verify(function, form)
    {
        panic!("after the pass `{pass}` on `{name}`: {complaint}");
    }
}

/// The error says what is wrong, and where.
fn verify(function: &Function, form: Form) -> Result<(), String> {
    let cfg = Cfg::new(function);
    if cfg.order.len() != function.blocks.len() {
        return Err("a block cannot be reached from the entry".to_owned());
    }
    if !cfg.incoming(function.entry()).is_empty() {
        return Err("an edge leads to the entry".to_owned());
    }
    let dominators = Dominators::new(&cfg);
    let mut defined_in = SecondaryMap::new();
    for &id in &dominators.preorder {
        let block = &function.blocks[id];
        let mut outcome = check_classes(function, block);
        if form == Form::Ssa {
            outcome = outcome.and_then(|()| check_definitions(block, id, &dominators, &mut defined_in));
        }
        outcome.map_err(|what| format!("{what} in block L{}", block.label))?;
    }
    Ok(())
}

/// The rules of SSA form: each value has one definition, and that dominates its uses.
fn check_definitions(
    block: &Block,
    id: BlockId,
    dominators: &Dominators,
    defined_in: &mut SecondaryMap<Value, Option<BlockId>>,
) -> Result<(), &'static str> {
    const TOO_EARLY: &str = "a use comes before its definition";
    let is_available = |defined_in: &SecondaryMap<Value, Option<BlockId>>, operand: Operand| match operand {
        Operand::Value(value) => defined_in[value].is_some_and(|home| dominators.dominates(home, id)),
        _ => true,
    };
    let define = |defined_in: &mut SecondaryMap<Value, Option<BlockId>>, value: Value| {
        if defined_in[value].is_some() {
            return Err("a value is defined twice");
        }
        defined_in[value] = Some(id);
        Ok(())
    };
    for &parameter in &block.parameters {
        define(defined_in, parameter)?;
    }
    for inst in &block.insts {
        if !inst.op.all_operands(|operand| is_available(defined_in, operand)) {
            return Err(TOO_EARLY);
        }
        if let Some(result) = inst.result {
            define(defined_in, result)?;
        }
    }
    let mut all_available = true;
    block.exit.for_each_operand(|operand| all_available &= is_available(defined_in, operand));
    if all_available { Ok(()) } else { Err(TOO_EARLY) }
}

fn check_classes(function: &Function, block: &Block) -> Result<(), &'static str> {
    if !block.insts.iter().all(|inst| classes_agree(function, inst)) {
        return Err("an integer and a float are confused");
    }
    for edge in block.exit.edges() {
        let wanted = function.blocks[edge.target].parameters.iter().map(|&parameter| function.values[parameter].class);
        let given = edge.arguments.iter().map(|&argument| function.class_of(argument));
        if !given.eq(wanted) {
            return Err("an edge has the wrong arguments");
        }
    }
    match block.exit {
        Exit::Return(value) if value.map(|value| function.class_of(value)) != function.result => {
            Err("the wrong result")
        }
        Exit::Branch(test, _) if !test.op.is_comparison() => Err("a branch does not compare"),
        _ => Ok(()),
    }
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
        Op::Load(address) => !is_float(address.base) && gives(address.element.class() == Class::Float),
        Op::Store(address, value) => !is_float(address.base) && function.class_of(value) == address.element.class(),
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
        assert_eq!(verify(&function, Form::Ssa), Ok(()));

        let test = crate::ir::Test::new(crate::ir::Relation::Eq, Operand::Int(0), Operand::Int(1));
        function.blocks[entry].exit = Exit::Branch(test, [Edge::to(side), Edge::to(join)]);
        assert_eq!(verify(&function, Form::Ssa), Err("a use comes before its definition in block L3".to_owned()));
    }
}
