//! The verifier: checks that a function is well-formed. Debug builds, and so the tests, run it after every pass.

use cranelift_entity::SecondaryMap;

use super::{Block, BlockId, Cfg, Class, Dominators, Exit, Function, Inst, Op, Operand, Test, Value, fold};

/// What may be assumed of a function's values.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// A value may be assigned many times, as a variable is.
    Plain,
    Ssa,
    /// A value is a machine register, which may hold a float or a double.
    Allocated,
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
        let mut outcome = Classes { function, form }.check(block);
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

/// The rules of types: each operand and each result has the class that its place asks for.
struct Classes<'a> {
    function: &'a Function,
    form: Form,
}

impl Classes<'_> {
    fn check(&self, block: &Block) -> Result<(), &'static str> {
        if !block.insts.iter().all(|inst| self.agree_in(inst)) {
            return Err("an operand or a result has the wrong class");
        }
        for edge in block.exit.edges() {
            let parameters = &self.function.blocks[edge.target].parameters;
            let suits = |(&argument, &parameter)| self.is(argument, self.function.class_of(Operand::Value(parameter)));
            if edge.arguments.len() != parameters.len() || !edge.arguments.iter().zip(parameters).all(suits) {
                return Err("an edge has the wrong arguments");
            }
        }
        match (&block.exit, self.function.result) {
            (Exit::Return(None), None) | (Exit::Jump(_), _) => Ok(()),
            (&Exit::Return(Some(value)), Some(class)) if self.is(value, class) => Ok(()),
            (Exit::Return(_), _) => Err("the wrong result"),
            (&Exit::Branch(test, _), _) if self.compares(test) => Ok(()),
            (Exit::Branch(..), _) => Err("a branch does not compare"),
        }
    }

    fn is(&self, operand: Operand, wanted: Class) -> bool {
        let found = self.function.class_of(operand);
        if self.form == Form::Allocated { found.is_floating() == wanted.is_floating() } else { found == wanted }
    }

    fn compares(&self, Test { op, left, right }: Test) -> bool {
        let (taken, _) = fold::binary_classes(op);
        op.is_comparison() && self.is(left, taken) && self.is(right, taken)
    }

    fn agree_in(&self, inst: &Inst) -> bool {
        let gives = |class| inst.result.is_some_and(|result| self.is(result.into(), class));
        match inst.op {
            Op::Copy(source) => gives(self.function.class_of(source)),
            Op::Unary(op, operand) => {
                let (taken, given) = fold::unary_classes(op);
                self.is(operand, taken) && gives(given)
            }
            Op::Binary(op, left, right) => {
                let (taken, given) = fold::binary_classes(op);
                self.is(left, taken) && self.is(right, taken) && gives(given)
            }
            Op::Load(address) => self.is(address.base, Class::Int) && gives(address.element.class()),
            Op::Store(address, value) => self.is(address.base, Class::Int) && self.is(value, address.element.class()),
            Op::Guard(test, _) => self.compares(test),
            Op::Call(_) | Op::Service(..) => true,
        }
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
