//! Linear forms: a value as a constant and a sum of multiples of other values.
//!
//! ```text
//! t := i + 1;  u := t * 4;  p := &a + u   =>   p is 4 * i + &a + 4
//! ```
//!
//! Two values with the same terms differ by a constant, however they were computed. All arithmetic wraps.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::BinaryOp::{Add, Mul, Sub};
use crate::ir::{Address, BlockId, Cfg, Function, Inst, Op, Operand, Value};

/// A value with more terms than this is taken as a whole.
const MOST_TERMS: usize = 6;

#[derive(Clone, Default, PartialEq)]
pub struct Linear {
    /// In order, each with its factor, which is not zero.
    pub terms: SmallVec<[(Operand, i32); 3]>,
    pub constant: i32,
}

/// The form of each value of a function in SSA form.
pub struct Forms(SecondaryMap<Value, Option<Linear>>);

impl Linear {
    pub fn of(operand: Operand) -> Linear {
        let mut form = Linear::default();
        form.add_term(operand, 1);
        form
    }

    pub fn add_term(&mut self, term: Operand, factor: i32) {
        if let Operand::Int(constant) = term {
            self.constant = self.constant.wrapping_add(constant.wrapping_mul(factor));
            return;
        }
        match self.terms.binary_search_by_key(&term, |&(each, _)| each) {
            Ok(index) => self.terms[index].1 = self.terms[index].1.wrapping_add(factor),
            Err(index) => self.terms.insert(index, (term, factor)),
        }
        self.terms.retain(|&mut (_, factor)| factor != 0);
    }

    /// Adds `other * factor`.
    pub fn add(&mut self, other: &Linear, factor: i32) {
        self.add_term(Operand::Int(other.constant), factor);
        for &(term, own) in &other.terms {
            self.add_term(term, own.wrapping_mul(factor));
        }
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        let mut difference = self.clone();
        difference.add(other, -1);
        difference
    }

    pub fn factor_of(&self, term: Operand) -> i32 {
        self.terms.iter().find(|&&(each, _)| each == term).map_or(0, |&(_, factor)| factor)
    }

    /// Removes a term, and returns its factor.
    pub fn take(&mut self, term: Operand) -> i32 {
        let factor = self.factor_of(term);
        self.add_term(term, factor.wrapping_neg());
        factor
    }

    pub fn as_constant(&self) -> Option<i32> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Adds the code that computes it, and returns the result.
    pub fn emit(&self, function: &mut Function, code: &mut Vec<Inst>, line: u32) -> Operand {
        let (added, subtracted): (Vec<_>, Vec<_>) = self.terms.iter().partition(|&&(_, factor)| factor > 0);
        // With nothing else to subtract from, the constant comes first.
        let (first, last) = if added.is_empty() { (self.constant, 0) } else { (0, self.constant) };
        let mut total = Operand::Int(first);
        for &(term, factor) in added.into_iter().chain(subtracted) {
            let product = function.compute(code, line, Mul, term, Operand::Int(factor.wrapping_abs()));
            total = function.compute(code, line, if factor > 0 { Add } else { Sub }, total, product);
        }
        function.compute(code, line, Add, total, Operand::Int(last))
    }

    /// The same, at the end of a block.
    pub fn append(&self, function: &mut Function, block: BlockId) -> Operand {
        let mut code = Vec::new();
        let result = self.emit(function, &mut code, function.blocks[block].exit_line);
        function.blocks[block].insts.extend(code);
        result
    }
}

/// The operands of a sum, a difference or a constant multiple, each with its factor.
pub fn linear_parts(op: &Op) -> Option<[(Operand, i32); 2]> {
    match *op {
        Op::Binary(Add, left, right) => Some([(left, 1), (right, 1)]),
        Op::Binary(Sub, left, right) => Some([(left, 1), (right, -1)]),
        Op::Binary(Mul, left, Operand::Int(factor)) => Some([(left, factor), (Operand::Int(0), 0)]),
        _ => None,
    }
}

impl Forms {
    pub fn new(function: &Function, cfg: &Cfg) -> Forms {
        let mut forms = Forms(SecondaryMap::new());
        for inst in cfg.order.iter().flat_map(|&block| &function.blocks[block].insts) {
            let (Some(result), Some(parts)) = (inst.result, linear_parts(&inst.op)) else { continue };
            let mut form = Linear::default();
            for (operand, factor) in parts {
                form.add(&forms.of(operand), factor);
            }
            if form.terms.len() <= MOST_TERMS {
                forms.0[result] = Some(form);
            }
        }
        forms
    }

    pub fn of(&self, operand: Operand) -> Linear {
        operand.value().and_then(|value| self.0[value].clone()).unwrap_or_else(|| Linear::of(operand))
    }

    pub fn of_address(&self, address: &Address) -> Linear {
        let mut form = self.of(address.base);
        form.add_term(Operand::Int(address.offset), 1);
        form
    }
}
