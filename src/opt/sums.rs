//! Reassociation of sums: collects like terms, and adds up those that a loop does not change before the others.
//!
//! ```text
//! s := a + b;  t := a - s;  u := t + b;  r := u - s   =>   r := 0 - a - b
//! L: t := x + m;  r := t + n                          =>   L: t := m + n;  r := x + t
//! ```
//!
//! A sum takes in the instructions of its block whose results only it needs, and is rewritten if that makes it
//! cheaper. It assumes only that arithmetic wraps.

use rustc_hash::FxHashMap;

use super::analysis::{Context, Linear, Origins, linear_parts};
use crate::ir::{BlockId, Function, Inst, Loops, Value};

/// How many instructions before a sum are searched for its parts, which keeps the pass linear.
const LONGEST_SEARCH: usize = 48;

type UseCounts = cranelift_entity::SecondaryMap<Value, u32>;

/// A sum as a whole: its value, and the indexes of the instructions that only it needs, with its own.
struct Tree {
    form: Linear,
    indexes: Vec<usize>,
}

pub fn run(function: &mut Function, context: Context) {
    let loops = Loops::new(function);
    let (origins, uses) = (Origins::new(function, &loops), function.use_counts());
    for block in function.blocks.keys() {
        let insts = std::mem::take(&mut function.blocks[block].insts);
        let mut is_replaced = vec![false; insts.len()];
        // Going backwards, a whole sum is met before its parts.
        let mut reversed = Vec::with_capacity(insts.len());
        for (index, inst) in insts.iter().enumerate().rev() {
            if is_replaced[index] {
                continue;
            }
            let tree = Tree::ending_at(&insts, index, &uses);
            let old_cost = tree.indexes.iter().map(|&part| context.target.costs.of(&insts[part].op)).sum();
            if tree.indexes.len() > 1
                && let Some(code) = tree.cheaper_code(function, context, &origins, block, inst, old_cost)
            {
                for &part in &tree.indexes {
                    is_replaced[part] = true;
                }
                reversed.extend(code.into_iter().rev());
            } else {
                reversed.push(inst.clone());
            }
        }
        reversed.reverse();
        function.blocks[block].insts = reversed;
    }
}

impl Tree {
    fn ending_at(insts: &[Inst], last: usize, uses: &UseCounts) -> Tree {
        let mut tree = Tree { form: Linear::default(), indexes: Vec::new() };
        let (Some(sum), Some(_)) = (insts[last].result, linear_parts(&insts[last].op)) else { return tree };
        tree.form = Linear::of(sum.into());
        // How many of each value's uses are in the tree.
        let mut inside = FxHashMap::from_iter([(sum, uses[sum])]);
        for (index, inst) in insts[..=last].iter().enumerate().rev().take(LONGEST_SEARCH) {
            let (Some(result), Some(parts)) = (inst.result, linear_parts(&inst.op)) else { continue };
            if inside.get(&result) != Some(&uses[result]) {
                continue;
            }
            let factor = tree.form.take(result.into());
            for (operand, own) in parts {
                tree.form.add_term(operand, own.wrapping_mul(factor));
                operand.if_value(|value| *inside.entry(value).or_default() += 1);
            }
            tree.indexes.push(index);
        }
        tree
    }

    /// What can be hoisted costs nothing.
    fn cheaper_code(
        &self,
        function: &mut Function,
        context: Context,
        origins: &Origins,
        block: BlockId,
        sum: &Inst,
        old_cost: u32,
    ) -> Option<Vec<Inst>> {
        let mut code = Vec::new();
        let mut varying = self.form.clone();
        if let Some(around) = origins.loops.around(block).next() {
            let mut invariant = self.form.clone();
            invariant.terms.retain(|&mut (term, _)| origins.is_invariant(term, around));
            varying = varying.minus(&invariant);
            varying.add_term(invariant.emit(function, &mut code, sum.line), 1);
        }
        let hoistable = code.len();
        let total = varying.emit(function, &mut code, sum.line);
        let cost: u32 = code[hoistable..].iter().map(|inst| context.target.costs.of(&inst.op)).sum();
        code.push(Inst::copy(sum.result?, total, sum.line));
        (cost < old_cost).then_some(code)
    }
}
