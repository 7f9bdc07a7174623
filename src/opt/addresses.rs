//! Rearranges the sum that makes an address, so that as little of it as possible is computed each time.
//!
//! ```text
//! *(&a + (i + 1) * 400 + (j - 1) * 4)   =>   *((&a + i * 400) + j * 4 + 396)
//! ```
//!
//! Constants go into the instruction's offset, and terms are added from the outermost loop inwards, which
//! leaves partial sums that can be hoisted. Value numbering then shares what is common. Each sum has a bounded
//! number of terms.

use smallvec::SmallVec;

use super::analysis::Origins;
use crate::ir::BinaryOp::{Add, Mul};
use crate::ir::{Function, Loops, Operand};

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
}

pub fn run(function: &mut Function) {
    let loops = Loops::new(function);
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

                // Within one loop level the variables come first: `a[u][v]` and `b[u][v]` can then share their sum.
                let level = |term: Operand| {
                    let mut around = origins.block_of(term).into_iter().flat_map(|block| loops.around(block));
                    around.find(|each| loops.contains(each, id)).map_or(0, |each| each.depth)
                };
                sum.terms.sort_by_cached_key(|&(term, _)| (level(term), term));
                let mut emit = |op, left, right| function.compute(&mut code, inst.line, op, left, right);
                address.base = Operand::Int(0);
                for group in sum.terms.chunk_by(|first, second| level(first.0) == level(second.0)) {
                    let partial = group.iter().fold(Operand::Int(0), |partial, &(term, factor)| {
                        let product = emit(Mul, term, Operand::Int(factor));
                        emit(Add, partial, product)
                    });
                    address.base = emit(Add, address.base, partial);
                }
            }
            code.push(inst);
        }
        function.blocks[id].insts = code;
    }
}
