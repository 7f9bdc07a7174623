//! Global value numbering, which eliminates common subexpressions: computes each once, in its simplest form.
//!
//! ```text
//! a := x + 1;  b := a + 2;  c := x + 3;  IF b == c GOTO L   =>   a := x + 1;  b := x + 3;  GOTO L
//! ```
//!
//! One walk down the dominator tree looks each expression up in a hash table. It also drops copies, and tests
//! whose outcome an earlier test has settled.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::algebra::{Expression, Rewrite, rewrite};
use super::analysis::Context;
use crate::ir::{
    Address, BinaryOp, BlockId, Cfg, Dominators, Exit, Function, Inst, Op, Operand, Relation, Test, Value, fold,
};

struct Numbering<'a> {
    context: Context<'a>,
    dominators: &'a Dominators,
    replacements: SecondaryMap<Value, Option<Operand>>,
    definitions: SecondaryMap<Value, Option<Expression>>,
    /// An entry counts only in the blocks that its own block dominates.
    computed: FxHashMap<Op, (Value, BlockId)>,
    outcomes: FxHashMap<Test, (bool, BlockId)>,
    block: BlockId,
}

pub fn run(function: &mut Function, context: Context) {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let mut numbering = Numbering {
        context,
        dominators: &dominators,
        replacements: SecondaryMap::with_capacity(function.values.len()),
        definitions: SecondaryMap::with_capacity(function.values.len()),
        computed: FxHashMap::with_capacity_and_hasher(function.size(), Default::default()),
        outcomes: FxHashMap::default(),
        block: function.entry(),
    };
    let mut cut_edges = false;
    for &id in &dominators.preorder {
        numbering.block = id;
        if let Some(test) = function.entry_test(&cfg, id) {
            numbering.learn(test);
        }
        let mut insts = std::mem::take(&mut function.blocks[id].insts);
        insts.retain_mut(|inst| numbering.keeps(inst));
        let block = &mut function.blocks[id];
        block.insts = insts;
        block.exit.for_each_operand_mut(|operand| numbering.replace(operand));
        if let Exit::Branch(test, _) = &mut block.exit
            && let Some(outcome) = numbering.simplify_test(test)
        {
            block.exit.settle(outcome);
            cut_edges = true;
        }
    }
    if cut_edges {
        function.remove_unreachable_blocks();
    }
}

/// Writes an integer test with `<` or `==` alone, so that its other spellings are found too.
/// Also gives the outcome of that form for which the test holds.
fn canonical(test: Test) -> (Test, bool) {
    match test.op {
        BinaryOp::Compare(relation) | BinaryOp::CompareUnsigned(relation) => match relation {
            Relation::Eq | Relation::Lt => (test, true),
            Relation::Gt | Relation::Le => canonical(test.mirrored()),
            Relation::Ne | Relation::Ge => (test.when(false).expect("an integer test has an opposite"), false),
        },
        _ => (test, true),
    }
}

impl Numbering<'_> {
    fn replace(&self, operand: &mut Operand) {
        if let Operand::Value(value) = *operand
            && let Some(replacement) = self.replacements[value]
        {
            *operand = replacement;
        }
    }

    fn definition(&self, operand: Operand) -> Option<Expression> {
        self.definitions[operand.value()?]
    }

    fn learn(&mut self, test: Test) {
        let (test, outcome) = canonical(test);
        self.outcomes.insert(test, (outcome, self.block));
    }

    fn known_outcome(&self, test: Test) -> Option<bool> {
        let (test, wanted) = canonical(test);
        let &(outcome, learnt_in) = self.outcomes.get(&test)?;
        self.dominators.dominates(learnt_in, self.block).then_some(outcome == wanted)
    }

    /// An operand that is the expression's value, or else its simplest form.
    fn simplify(&self, mut expression: Expression) -> Result<Operand, Expression> {
        while let Some(step) = rewrite(expression, |operand| self.definition(operand)) {
            match step {
                Rewrite::Operand(operand) => return Ok(operand),
                Rewrite::Expression(op, left, right) => expression = (op, left, right),
            }
        }
        let (op, left, right) = expression;
        if op.is_comparison()
            && let Some(outcome) = self.known_outcome(Test { op, left, right })
        {
            return Ok(Operand::Int(outcome.into()));
        }
        Err(expression)
    }

    /// Returns the outcome if it is known.
    fn simplify_test(&self, test: &mut Test) -> Option<bool> {
        let (op, left, right) = match self.simplify((test.op, test.left, test.right)) {
            Ok(Operand::Int(outcome)) => return Some(outcome != 0),
            // `c != 0` came out as `c`, which is itself a comparison.
            Ok(comparison) => self.definition(comparison)?,
            Err(simplest) => simplest,
        };
        *test = Test { op, left, right };
        self.known_outcome(*test)
    }

    /// Moves a constant that was added to the base into the offset.
    fn simplify_address(&self, address: &mut Address) {
        if let Some((BinaryOp::Add, base, Operand::Int(more))) = self.definition(address.base) {
            let offset = address.offset.wrapping_add(more);
            if self.context.target.fits_offset(offset) || matches!(base, Operand::Global(_) | Operand::Slot(_)) {
                address.base = base;
                address.offset = offset;
            }
        }
    }

    fn constant_at(&self, address: &Address) -> Option<Operand> {
        let Operand::Global(global) = address.base else { return None };
        let global = &self.context.data.globals[global];
        if !global.is_constant {
            return None;
        }
        global.initial_at(address.offset, address.element)
    }

    /// Simplifies an instruction, and returns whether it is still needed.
    fn keeps(&mut self, inst: &mut Inst) -> bool {
        inst.op.for_each_operand_mut(|operand| self.replace(operand));
        if let Some(address) = inst.op.address_mut() {
            self.simplify_address(address);
        }
        if let Op::Guard(test, _) = &mut inst.op {
            let always_holds = self.simplify_test(test) == Some(true);
            self.learn(*test);
            return !always_holds;
        }
        let Some(result) = inst.result else { return true };
        let same = match inst.op {
            Op::Copy(source) => Some(source),
            Op::Unary(op, operand) => fold::unary(op, operand),
            Op::Binary(op, left, right) => match self.simplify((op, left, right)) {
                Ok(operand) => Some(operand),
                Err(simplest @ (op, left, right)) => {
                    inst.op = Op::Binary(op, left, right);
                    self.definitions[result] = Some(simplest);
                    None
                }
            },
            Op::Load(ref address) => match self.constant_at(address) {
                None => return true,
                known => known,
            },
            Op::Call(ref call) if self.context.is_repeatable(call) => None,
            _ => return true,
        };
        self.replacements[result] = same.or_else(|| self.earlier_result(&inst.op, result));
        self.replacements[result].is_none()
    }

    /// The value of the same computation in a block that dominates this one. If there is none, `result` is that from now.
    fn earlier_result(&mut self, op: &Op, result: Value) -> Option<Operand> {
        let (value, block) = self.computed.entry(op.clone()).or_insert((result, self.block));
        if *value != result && self.dominators.dominates(*block, self.block) {
            return Some((*value).into());
        }
        *value = result;
        *block = self.block;
        None
    }
}
