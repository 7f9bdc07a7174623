//! Reassociation of addresses: rearranges the sum that makes one, so that as little as possible is computed each time.
//!
//! ```text
//! *(&a + (i + 1) * 400 + (j - 1) * 4)   =>   *((&a + i * 400) + j * 4 + 396)
//! ```
//!
//! Constants go into the instruction's offset, and terms are added from the outermost loop inwards, which
//! leaves partial sums that can be hoisted. Value numbering then shares what is common. It assumes only that
//! arithmetic wraps, so that terms can be added in any order.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::analysis::{Context, Origins};
use crate::ir::BinaryOp::{Add, Mul};
use crate::ir::{Address, BlockId, Function, Inst, Loops, Op, Operand};

/// How many definitions deep a sum is taken apart, which bounds its number of terms.
const DEEPEST: u32 = 8;

#[derive(Default)]
struct Sum {
    /// Each with its factor.
    terms: SmallVec<[(Operand, i32); 4]>,
    constant: i32,
}

pub fn run(function: &mut Function, context: Context) {
    let loops = Loops::new(function);
    share_offsets(function, &loops);
    let origins = Origins::new(function, &loops);
    for id in function.blocks.keys() {
        let mut code = Vec::with_capacity(function.blocks[id].insts.len());
        for mut inst in std::mem::take(&mut function.blocks[id].insts) {
            if let Some(address) = inst.op.address_mut()
                && let Some(mut sum) = Sum::of(&origins, address)
            {
                // Until a global has its anchor and a slot its place, no offset from it is too large.
                let is_named = sum.terms.iter().any(|(term, _)| matches!(term, Operand::Global(_) | Operand::Slot(_)));
                address.offset = if is_named { sum.constant } else { context.target.low_part(sum.constant) };
                sum.constant = sum.constant.wrapping_sub(address.offset);
                address.base = sum.emit(function, &mut code, inst.line, |term| level(&origins, term, id));
            }
            code.push(inst);
        }
        function.blocks[id].insts = code;
    }
}

impl Sum {
    /// `None` for a pointer that is stepped several times by one variable, which is cheapest as it stands.
    fn of(origins: &Origins, address: &Address) -> Option<Sum> {
        let mut sum = Sum { constant: address.offset, ..Sum::default() };
        sum.add(origins, address.base, 1, 0);
        let is_repeated = |index: usize| sum.terms[..index].contains(&sum.terms[index]);
        (!(0..sum.terms.len()).any(is_repeated)).then_some(sum)
    }

    /// Adds `operand * factor`. A sum of two variables is taken apart only where that multiplies nothing twice.
    fn add(&mut self, origins: &Origins, operand: Operand, factor: i32, depth: u32) {
        if let Operand::Int(constant) = operand {
            self.constant = self.constant.wrapping_add(constant.wrapping_mul(factor));
            return;
        }
        let definition = if depth < DEEPEST { origins.definition(operand) } else { None };
        match definition {
            Some((Add, left, right)) if factor == 1 || matches!(right, Operand::Int(_)) => {
                self.add(origins, left, factor, depth + 1);
                self.add(origins, right, factor, depth + 1);
            }
            Some((Mul, left, Operand::Int(more))) => self.add(origins, left, factor.wrapping_mul(more), depth + 1),
            _ => self.terms.push((operand, factor)),
        }
    }

    /// Adds up the terms. Within one loop level the variables come first: `a[u][v]` and `b[u][v]` can then share a sum.
    fn emit(
        mut self,
        function: &mut Function,
        code: &mut Vec<Inst>,
        line: u32,
        level: impl Fn(Operand) -> u32,
    ) -> Operand {
        self.terms.push((Operand::Int(self.constant), 1));
        self.terms.sort_by_cached_key(|&(term, _)| (level(term), term));
        let mut total = Operand::Int(0);
        for same_level in self.terms.chunk_by(|first, second| level(first.0) == level(second.0)) {
            let mut partial = Operand::Int(0);
            for &(term, factor) in same_level {
                let product = function.compute(code, line, Mul, term, Operand::Int(factor));
                partial = function.compute(code, line, Add, partial, product);
            }
            total = function.compute(code, line, Add, total, partial);
        }
        total
    }
}

/// The depth of the innermost loop around `block` in which a term changes.
fn level(origins: &Origins, term: Operand, block: BlockId) -> u32 {
    let Some(home) = origins.block_of(term) else { return 0 };
    let around_both = origins.loops.around(home).find(|each| origins.loops.contains(each, block));
    around_both.map_or(0, |each| each.depth)
}

/// Where paths join and each brings an address in the same global, only the part that differs is passed on. The
/// global's offset can then go into the instructions that use it.
fn share_offsets(function: &mut Function, loops: &Loops) {
    let origins = Origins::new(function, loops);
    let bases: FxHashSet<_> = function.insts().filter_map(|inst| Some(inst.op.address()?.base)).collect();
    for &join in &loops.cfg.order[1..] {
        for index in 0..function.blocks[join].parameters.len() {
            if bases.contains(&function.blocks[join].parameters[index].into()) {
                share_offset(function, &origins, join, index);
            }
        }
    }
}

/// `index` is that of a parameter of `join`.
fn share_offset(function: &mut Function, origins: &Origins, join: BlockId, index: usize) {
    let incoming = origins.loops.cfg.incoming(join);
    let mut sums = Vec::new();
    for &edge in incoming {
        let mut sum = Sum::default();
        sum.add(origins, function.arguments_on(edge)[index], 1, 0);
        if !sum.terms.contains(&(Operand::Anchor, 1)) {
            return;
        }
        sums.push(sum);
    }

    // Each edge passes its address less the offset, and the join adds that again.
    let offset = sums[0].constant;
    for (&(source, edge), mut sum) in incoming.iter().zip(sums) {
        sum.constant = sum.constant.wrapping_sub(offset);
        let mut code = Vec::new();
        let rest =
            sum.emit(function, &mut code, function.blocks[source].exit_line, |term| level(origins, term, source));
        function.blocks[source].insts.extend(code);
        function.blocks[source].exit.edges_mut()[edge].arguments[index] = rest;
    }
    let whole = function.blocks[join].parameters[index];
    let rest = function.new_version(whole);
    let block = &mut function.blocks[join];
    block.parameters[index] = rest;
    let op = Op::Binary(Add, rest.into(), Operand::Int(offset));
    block.insts.insert(0, Inst { result: Some(whole), op, line: block.exit_line });
}
