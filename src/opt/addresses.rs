//! Rearranges the sum that makes an address, so that as little of it as possible is computed each time.
//!
//! ```text
//! *(&a + (i + 1) * 400 + (j - 1) * 4)   =>   *((&a + i * 400) + j * 4 + 396)
//! ```
//!
//! Constants go into the instruction's offset, and terms are added from the outermost loop inwards, which
//! leaves partial sums that can be hoisted. Value numbering then shares what is common. Each sum has a bounded
//! number of terms.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::analysis::Origins;
use crate::ir::BinaryOp::{Add, Mul};
use crate::ir::{BlockId, Function, Inst, Loops, Op, Operand};

#[derive(Default)]
struct Sum {
    /// Each with its factor.
    terms: SmallVec<[(Operand, i32); 4]>,
    constant: i32,
}

const DEEPEST: u32 = 8;

impl Sum {
    /// Adds `operand * factor`. A sum of two variables is taken apart only where that multiplies nothing twice.
    fn add(&mut self, origins: &Origins, operand: Operand, factor: i32, depth: u32) {
        let definition = operand.value().and_then(|value| origins.binary[value]).filter(|_| depth < DEEPEST);
        match (operand, definition) {
            (Operand::Int(constant), _) => self.constant = self.constant.wrapping_add(constant.wrapping_mul(factor)),
            (_, Some((Add, left, right))) if factor == 1 || matches!(right, Operand::Int(_)) => {
                self.add(origins, left, factor, depth + 1);
                self.add(origins, right, factor, depth + 1);
            }
            (_, Some((Mul, left, Operand::Int(more)))) => self.add(origins, left, factor.wrapping_mul(more), depth + 1),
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
        self.terms.sort_by_cached_key(|&(term, _)| (level(term), term));
        let mut emit = |op, left, right| function.compute(code, line, op, left, right);
        self.terms.chunk_by(|first, second| level(first.0) == level(second.0)).fold(Operand::Int(0), |total, group| {
            let partial = group.iter().fold(Operand::Int(0), |partial, &(term, factor)| {
                let product = emit(Mul, term, Operand::Int(factor));
                emit(Add, partial, product)
            });
            emit(Add, total, partial)
        })
    }
}

/// Where paths join and each brings an address in the same global, only the part that differs is passed on. The
/// global's offset can then go into the instructions that use it.
fn share_offsets(function: &mut Function, loops: &Loops) {
    let origins = Origins::new(function, loops);
    let is_base: FxHashSet<_> = function.insts().filter_map(|inst| Some(inst.op.address()?.base)).collect();
    for &id in &loops.cfg.order[1..] {
        let incoming = loops.cfg.incoming(id);
        for index in 0..function.blocks[id].parameters.len() {
            let parameter = function.blocks[id].parameters[index];
            if !is_base.contains(&parameter.into()) {
                continue;
            }
            let sum_on = |&(source, edge): &(BlockId, usize)| {
                let mut sum = Sum::default();
                sum.add(&origins, function.blocks[source].exit.edges()[edge].arguments[index], 1, 0);
                sum.terms.contains(&(Operand::Anchor, 1)).then_some(sum)
            };
            let Some(sums) = incoming.iter().map(sum_on).collect::<Option<Vec<_>>>() else { continue };
            let offset = sums[0].constant;
            for (&(source, edge), mut sum) in incoming.iter().zip(sums) {
                sum.terms.push((Operand::Int(sum.constant.wrapping_sub(offset)), 1));
                let (mut code, line) = (Vec::new(), function.blocks[source].exit_line);
                let rest = sum.emit(function, &mut code, line, |term| level(&origins, term, source));
                function.blocks[source].insts.extend(code);
                function.blocks[source].exit.edges_mut()[edge].arguments[index] = rest;
            }
            let rest = function.new_version(parameter);
            let block = &mut function.blocks[id];
            block.parameters[index] = rest;
            block.insts.insert(
                0,
                Inst {
                    result: Some(parameter),
                    op: Op::Binary(Add, rest.into(), Operand::Int(offset)),
                    line: block.exit_line,
                },
            );
        }
    }
}

/// The depth of the innermost loop around `block` in which a term changes.
fn level(origins: &Origins, term: Operand, block: BlockId) -> u32 {
    let mut around = origins.block_of(term).into_iter().flat_map(|home| origins.loops.around(home));
    around.find(|each| origins.loops.contains(each, block)).map_or(0, |each| each.depth)
}

pub fn run(function: &mut Function) {
    let loops = Loops::new(function);
    share_offsets(function, &loops);
    let origins = Origins::new(function, &loops);
    for id in function.blocks.keys() {
        let mut code = Vec::with_capacity(function.blocks[id].insts.len());
        for mut inst in std::mem::take(&mut function.blocks[id].insts) {
            if let Some(address) = inst.op.address_mut() {
                let mut sum = Sum { constant: address.offset, ..Sum::default() };
                sum.add(&origins, address.base, 1, 0);
                // Until a global has its anchor, no offset from it is too large.
                let is_named = |(term, _): &(Operand, i32)| matches!(term, Operand::Global(_) | Operand::Slot(_));
                address.offset =
                    if sum.terms.iter().any(is_named) { sum.constant } else { (sum.constant as i16).into() };
                sum.terms.push((Operand::Int(sum.constant.wrapping_sub(address.offset)), 1));
                address.base = sum.emit(function, &mut code, inst.line, |term| level(&origins, term, id));
            }
            code.push(inst);
        }
        function.blocks[id].insts = code;
    }
}
