//! Strength reduction of division: quotient and remainder by a constant, without dividing.
//!
//! ```text
//! q := x / 10   =>   h := x *hi 1717986919;  s := h >> 2;  n := x >> 31;  q := s - n
//! ```
//!
//! The quotient is the upper half of a product with about 2^32 / d, as Granlund and Montgomery showed. The range
//! of `x` decides how precise that factor has to be, and whether a negative `x` needs correcting at all.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::analysis::{Context, Range, Ranges};
use crate::ir::BinaryOp::{self, *};
use crate::ir::Operand::{self, Int};
use crate::ir::{BlockId, Cfg, Dominators, Exit, Function, Inst, Op, Relation, Test, Value};
use crate::target::Costs;

/// What all the uses of a remainder ask of it. The less that is, the less has to be computed.
#[derive(Clone, Copy, Default, PartialEq)]
enum Need {
    #[default]
    Value,
    EqualsZero,
    /// Whether it equals one positive constant or another.
    EqualsPositive,
}

pub fn run(function: &mut Function, context: Context) {
    if !function.insts().any(|inst| matches!(inst.op, Op::Binary(Div | Rem | RemByPositive, _, Int(_)))) {
        return;
    }
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let ranges = Ranges::new(function, &cfg, &dominators);
    let (needs, multiples) = (needs(function), known_multiples(function, &cfg));
    for id in function.blocks.keys() {
        let mut code = Vec::new();
        for (index, mut inst) in std::mem::take(&mut function.blocks[id].insts).into_iter().enumerate() {
            if let (&Op::Binary(op @ (Div | Rem | RemByPositive), dividend, Int(divisor)), Some(result)) =
                (&inst.op, inst.result)
                && divisor != i32::MIN
                && divisor.abs() > 1
            {
                let [range, _] = ranges.at(id, index);
                let range = if range.is_empty() { Range::FULL } else { range };
                let mut division = Division { function, code: &mut code, line: inst.line, dividend, range };
                let is_exact = |&block: &BlockId| dominators.dominates(block, id);
                let is_exact = multiples.get(&(dividend, divisor)).is_some_and(|blocks| blocks.iter().any(is_exact));
                inst.op = if op == Div && is_exact && divisor.count_ones() == 1 {
                    Op::Binary(Shr, dividend, Int(divisor.trailing_zeros() as i32))
                } else if op == Div {
                    Op::Copy(division.signed_quotient(divisor))
                } else {
                    division.cheapest_remainder(divisor.abs(), needs[result], context.target.costs)
                };
            }
            code.push(inst);
        }
        function.blocks[id].insts = code;
    }
}

fn needs(function: &Function) -> SecondaryMap<Value, Need> {
    // How many tests each value has for zero, and for a positive constant.
    let mut tests = SecondaryMap::<Value, [u32; 2]>::new();
    let mut count = |op, left, right| {
        if let (Compare(Relation::Eq | Relation::Ne), Operand::Value(value), Int(constant @ 0..)) = (op, left, right) {
            tests[value][usize::from(constant > 0)] += 1;
        }
    };
    for block in function.blocks.values() {
        for inst in &block.insts {
            if let Op::Binary(op, left, right) = inst.op {
                count(op, left, right);
            }
        }
        if let Exit::Branch(test, _) = block.exit {
            count(test.op, test.left, test.right);
        }
    }
    let mut needs = SecondaryMap::new();
    for (value, &uses) in function.use_counts().iter() {
        needs[value] = match tests[value] {
            [for_zero, _] if for_zero == uses => Need::EqualsZero,
            [_, for_positive] if for_positive == uses => Need::EqualsPositive,
            _ => Need::Value,
        };
    }
    needs
}

/// For a dividend and a divisor, the blocks that are entered only if the remainder is zero.
fn known_multiples(function: &Function, cfg: &Cfg) -> FxHashMap<(Operand, i32), Vec<BlockId>> {
    let definitions = function.binary_definitions();
    let mut multiples = FxHashMap::<_, Vec<_>>::default();
    for &block in &cfg.order {
        if let Some(Test { op: Compare(Relation::Eq), left: Operand::Value(tested), right: Int(0) }) =
            function.entry_test(cfg, block)
            && let Some((Rem, dividend, Int(divisor))) = definitions[tested]
        {
            multiples.entry((dividend, divisor)).or_default().push(block);
        }
    }
    multiples
}

/// The least shift, with its factor, for which `(x * factor) >> (32 + shift)` is `x / divisor` for x up to `largest`.
fn reciprocal(divisor: i32, largest: i64) -> (u64, i32) {
    let attempt = |shift: i32| {
        let power = 1_u128 << (32 + shift);
        let factor = power / divisor as u128 + 1;
        let excess = factor * divisor as u128 - power;
        (excess * (largest as u128) < power).then_some((factor as u64, shift))
    };
    (0..32).find_map(attempt).expect("a shift of 31 is precise enough for any 32-bit number")
}

struct Division<'a> {
    function: &'a mut Function,
    code: &'a mut Vec<Inst>,
    line: u32,
    dividend: Operand,
    range: Range,
}

impl Division<'_> {
    fn emit(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        self.function.compute(self.code, self.line, op, left, right)
    }

    /// `divisor - 1` for a negative dividend and 0 otherwise, so that a shift rounds towards zero.
    fn bias(&mut self, power: i32) -> Operand {
        if self.range.low >= 0 {
            return Int(0);
        }
        let sign = if power == 1 { self.dividend } else { self.emit(Shr, self.dividend, Int(31)) };
        self.emit(ShrUnsigned, sign, Int(32 - power))
    }

    fn signed_quotient(&mut self, divisor: i32) -> Operand {
        let quotient = self.quotient(divisor.abs());
        if divisor > 0 { quotient } else { self.emit(Sub, Int(0), quotient) }
    }

    /// The longest way to a remainder can cost more than the machine's own division.
    fn cheapest_remainder(&mut self, divisor: i32, need: Need, costs: Costs) -> Op {
        let start = self.code.len();
        let remainder = self.remainder(divisor, need);
        let cost: u32 = self.code[start..].iter().map(|inst| costs.of(&inst.op)).sum();
        if cost < costs.divide {
            return Op::Copy(remainder);
        }
        self.code.truncate(start);
        Op::Binary(RemByPositive, self.dividend, Int(divisor))
    }

    /// `divisor` is positive, here and below.
    fn quotient(&mut self, divisor: i32) -> Operand {
        let x = self.dividend;
        if divisor.count_ones() == 1 {
            let power = divisor.trailing_zeros() as i32;
            let bias = self.bias(power);
            let biased = self.emit(Add, x, bias);
            return self.emit(Shr, biased, Int(power));
        }
        let (factor, shift) = reciprocal(divisor, self.range.magnitude());
        if self.range.low >= 0 {
            let high = self.emit(MulHighUnsigned, x, Int(factor as i32));
            return self.emit(ShrUnsigned, high, Int(shift));
        }
        // A factor of 2^31 or more is read as that much less 2^32, which adding x makes up for.
        let high = self.emit(MulHigh, x, Int(factor as i32));
        let high = if (factor as i32) < 0 { self.emit(Add, high, x) } else { high };
        // Shifting rounds down, so a negative quotient is one too small, and its sign is -1.
        let floor = self.emit(Shr, high, Int(shift));
        let sign = self.emit(Shr, x, Int(31));
        self.emit(Sub, floor, sign)
    }

    fn remainder(&mut self, divisor: i32, need: Need) -> Operand {
        let x = self.dividend;
        // A negative dividend keeps its sign, and so is equal to nothing positive.
        if divisor.count_ones() == 1 && need == Need::EqualsPositive && self.range.low < 0 {
            return self.emit(And, x, Int(i32::MIN | (divisor - 1)));
        }
        if divisor.count_ones() == 1 {
            let bias = if need == Need::EqualsZero { Int(0) } else { self.bias(divisor.trailing_zeros() as i32) };
            let biased = self.emit(Add, x, bias);
            let low_bits = self.emit(And, biased, Int(divisor - 1));
            return self.emit(Sub, low_bits, bias);
        }
        // What is less than twice the divisor needs one subtraction at most.
        if self.range.low > -i64::from(divisor) && self.range.high < 2 * i64::from(divisor) && divisor < 1 << 30 {
            let less = self.emit(Sub, x, Int(divisor));
            let sign = self.emit(Shr, less, Int(31));
            let correction = self.emit(And, sign, Int(divisor));
            return self.emit(Add, less, correction);
        }
        let quotient = self.quotient(divisor);
        let multiple = self.emit(Mul, quotient, Int(divisor));
        self.emit(Sub, x, multiple)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::ir::Class;

    /// Runs the code that stands for `x op divisor`, given that `x` lies in `range`.
    fn computed(op: BinaryOp, x: i32, divisor: i32, range: Range) -> i32 {
        let (mut function, mut code) = (Function::default(), Vec::new());
        let dividend = function.new_value(Class::Int);
        let mut division =
            Division { function: &mut function, code: &mut code, line: 0, dividend: dividend.into(), range };
        let result = if op == Div { division.quotient(divisor) } else { division.remainder(divisor, Need::Value) };
        let mut values = SecondaryMap::<Value, i32>::with_default(x);
        for inst in code {
            let Op::Binary(op, left, right) = inst.op else { panic!("only arithmetic is expected") };
            let [left, right] =
                [left, right].map(|operand| operand.bits().unwrap_or_else(|| values[operand.value().unwrap()]));
            values[inst.result.unwrap()] = op.apply(left, right).unwrap();
        }
        values[result.value().unwrap()]
    }

    proptest! {
        #[test]
        fn agrees_with_division(divisor in prop_oneof![2..300, 2..=i32::MAX, (1..31).prop_map(|k| 1 << k)], x: i32, bits in 0_u32..32) {
            let bound: i32 = x >> bits;
            let multiple: i32 = bound / divisor * divisor;
            let tight = Range { low: bound.min(0).into(), high: bound.max(0).into() };
            let samples = [bound, multiple, multiple - multiple.signum(), 0].map(|x| (x, tight));
            for (x, range) in samples.into_iter().chain([x, i32::MIN, i32::MAX, -1].map(|x| (x, Range::FULL))) {
                prop_assert_eq!(computed(Div, x, divisor, range), x / divisor);
                prop_assert_eq!(computed(Rem, x, divisor, range), x % divisor);
            }
        }
    }
}
