//! Each operator on each type of number, and each conversion, at the edges of their ranges.

use super::*;

const RELATIONS: [Relation; 6] = [Relation::Eq, Relation::Ne, Relation::Lt, Relation::Le, Relation::Gt, Relation::Ge];

/// Each is cut to the type that it is tried in.
const EDGES: [i64; 12] = [
    0,
    1,
    -1,
    7,
    -128,
    33,
    0x8000,
    0x8000_0000,
    0xffff_ffff,
    i64::MIN,
    0x1234_5678_9abc_def1,
    // As a double it would be halfway between two floats, but it lies just above.
    (1 << 60) + (1 << 36) + 1,
];

const REALS: [f64; 12] =
    [0.0, -0.0, 0.1, -0.99, 100.75, -127.5, 65535.9, -2147483520.0, 4294967040.0, -1.0e15, 9.0e18, 1.8e19];

/// A Rust type that stands for one of HIR's.
trait Native: Copy + PartialOrd + std::fmt::Debug {
    const TYPE: TypeId;

    fn samples() -> Vec<Self>;
    fn bits(self) -> i64;
    /// `None` where there is no result that every machine has to give.
    fn apply(self, op: Operator, right: Self) -> Option<Self>;
    fn negated(self) -> Self;
    fn converted(self, to: TypeId) -> Option<i64>;
}

/// `$fits` says whether a value is in the range of an integer type, from its least and its greatest value.
macro_rules! conversions {
    ($value:expr, $to:expr, $fits:expr) => {
        conversions!($value, $to, $fits, i8, u8, i16, u16, i32, u32, i64, u64)
    };
    ($value:expr, $to:expr, $fits:expr, $($integer:ty),*) => {
        match $to {
            $(<$integer>::TYPE => $fits(<$integer>::MIN as f64, <$integer>::MAX as f64).then(|| ($value as $integer).bits()),)*
            FLOAT => Some(($value as f32).bits()),
            _ => Some(($value as f64).bits()),
        }
    };
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Native for $integer {
            const TYPE: TypeId = TypeId::integer(Self::BITS / 8, Self::MIN != 0);

            fn samples() -> Vec<Self> {
                EDGES.map(|edge| edge as Self).to_vec()
            }

            fn bits(self) -> i64 {
                self as i64
            }

            fn apply(self, op: Operator, right: Self) -> Option<Self> {
                let count = right as u32 % Self::BITS.max(32);
                Some(match op {
                    Operator::Div | Operator::Rem if right == 0 => return None,
                    Operator::Add => self.wrapping_add(right),
                    Operator::Sub => self.wrapping_sub(right),
                    Operator::Mul => self.wrapping_mul(right),
                    Operator::Div => self.wrapping_div(right),
                    Operator::Rem => self.wrapping_rem(right),
                    Operator::And => self & right,
                    Operator::Or => self | right,
                    Operator::Xor => self ^ right,
                    Operator::Shl => self.unbounded_shl(count),
                    Operator::Shr => self.unbounded_shr(count),
                    Operator::Compare(_) => unreachable!(),
                })
            }

            fn negated(self) -> Self {
                self.wrapping_neg()
            }

            fn converted(self, to: TypeId) -> Option<i64> {
                conversions!(self, to, |_, _| true)
            }
        }
    )*};
}
integers!(i8, u8, i16, u16, i32, u32, i64, u64);

macro_rules! reals {
    ($($real:ty, $ty:expr, $bits:ty);*) => {$(
        impl Native for $real {
            const TYPE: TypeId = $ty;

            fn samples() -> Vec<Self> {
                REALS.map(|real| real as Self).to_vec()
            }

            fn bits(self) -> i64 {
                self.to_bits() as $bits as i64
            }

            fn apply(self, op: Operator, right: Self) -> Option<Self> {
                let result = match op {
                    Operator::Add => self + right,
                    Operator::Sub => self - right,
                    Operator::Mul => self * right,
                    _ => self / right,
                };
                // The bits of a NaN differ from machine to machine.
                (!result.is_nan()).then_some(result)
            }

            fn negated(self) -> Self {
                -self
            }

            fn converted(self, to: TypeId) -> Option<i64> {
                conversions!(self, to, |least, greatest| (least..=greatest).contains(&(self as f64).trunc()))
            }
        }
    )*};
}
reals!(f32, FLOAT, i32; f64, DOUBLE, i64);

/// The bits of two operands, and of what has to come of them.
type Row = (i64, i64, i64);

/// Has the program compute each row from a table, and a few from constants, which the passes fold. The evaluator of
/// constants computes all too.
fn check_rows(script: &mut Script, ty: TypeId, rows: &[Row], make: impl Fn(&mut Script, ExprId, ExprId) -> ExprId) {
    const FOLDED: usize = 3;
    let lefts = script.table(ty, &rows.iter().map(|row| Constant::Number(row.0)).collect::<Vec<_>>());
    let rights = script.table(ty, &rows.iter().map(|row| Constant::Number(row.1)).collect::<Vec<_>>());
    script.repeat(rows.len(), |script, index| {
        let [left, right] = [lefts, rights].map(|table| {
            let place = script.at(table, index);
            script.load(place)
        });
        let result = make(script, left, right);
        script.print(result);
    });
    let mut folded = Vec::new();
    for &(left, right, expected) in rows {
        let operands = [left, right].map(|bits| script.number(bits, ty));
        let result = make(script, operands[0], operands[1]);
        let what = format!(
            "`{}` of {left:#x} and {right:#x} as {}",
            script.program.label(result),
            script.program.types.name(ty)
        );
        assert_eq!(script.program.evaluate(result), Some(Constant::Number(expected)), "{what}");
        script.expect(&what, expected, script.type_of(result));
        folded.push((result, expected, what));
    }
    for (result, expected, what) in folded.into_iter().rev().step_by(rows.len().div_ceil(FOLDED) + 1) {
        script.print(result);
        script.expect(format!("constant {what}"), expected, script.type_of(result));
    }
}

fn pairs<T: Native>(result: impl Fn(T, T) -> Option<i64>) -> Vec<Row> {
    let all = T::samples().into_iter().flat_map(|left| T::samples().into_iter().map(move |right| (left, right)));
    all.filter_map(|(left, right)| Some((left.bits(), right.bits(), result(left, right)?))).collect()
}

fn singles<T: Native>(result: impl Fn(T) -> Option<i64>) -> Vec<Row> {
    T::samples().into_iter().filter_map(|only| Some((only.bits(), 0, result(only)?))).collect()
}

fn assert_type_computes<T: Native>() {
    use Operator::*;
    assert_runs(|script| {
        for op in [Add, Sub, Mul, Div, Rem, And, Or, Xor, Shl, Shr] {
            if op.on(&script.program.types[T::TYPE]).is_some() {
                let rows = pairs::<T>(|left, right| left.apply(op, right).map(T::bits));
                check_rows(script, T::TYPE, &rows, |script, left, right| script.binary(op, left, right));
            }
        }
        for relation in RELATIONS {
            let rows = pairs::<T>(|left, right| Some(relation.holds(left, right).into()));
            check_rows(script, T::TYPE, &rows, |script, left, right| {
                // As a value, and as a branch.
                let holds = script.binary(Compare(relation), left, right);
                let zero = script.int(0);
                script.int_expr(ExprKind::Conditional(holds, holds, zero))
            });
        }
        let rows = singles::<T>(|only| Some(only.negated().bits()));
        check_rows(script, T::TYPE, &rows, |script, only, _| script.negate(only));
        let integers =
            [1, 2, 4, 8].into_iter().flat_map(|bytes| [true, false].map(|sign| TypeId::integer(bytes, sign)));
        for to in integers.chain([FLOAT, DOUBLE]) {
            let rows = singles::<T>(|only| only.converted(to));
            check_rows(script, T::TYPE, &rows, |script, only, _| script.convert(only, to));
        }
    });
}

macro_rules! tests {
    ($($test:ident: $native:ty),*) => {$(
        #[test]
        fn $test() {
            assert_type_computes::<$native>();
        }
    )*};
}
tests!(signed_8: i8, unsigned_8: u8, signed_16: i16, unsigned_16: u16, signed_32: i32, unsigned_32: u32);
tests!(signed_64: i64, unsigned_64: u64, floats: f32, doubles: f64);

#[test]
fn nothing_holds_of_a_nan_but_that_it_is_unequal() {
    assert_runs(|script| {
        for relation in RELATIONS {
            let rows = [(f64::NAN.bits(), 1_f64.bits(), (relation == Relation::Ne).into())];
            check_rows(script, DOUBLE, &rows, |script, left, right| {
                script.binary(Operator::Compare(relation), left, right)
            });
        }
    });
}

#[test]
fn an_update_computes_in_the_type_of_its_value() {
    assert_runs(|script| {
        // char c = 100;  c += 100;  c *= 1.5;  c++
        let small = Place::Variable(script.variable(CHAR));
        script.set_int(small, 100);
        let (hundred, factor, one) = (script.int(100), script.double(1.5), script.int(1));
        for (op, value, gives_old, expected) in
            [(Operator::Add, hundred, false, -56), (Operator::Mul, factor, false, -84), (Operator::Add, one, true, -84)]
        {
            let update = script.update(small, op, value, gives_old);
            script.check(update, expected);
        }
        script.check_at(small, -83);

        // long long x = 0xffffffff;  x++;  x + (x <<= 8), from left to right
        let long = Place::Variable(script.variable(LONG));
        let (start, one, eight) = (script.number(0xffff_ffff, LONG), script.number(1, LONG), script.number(8, LONG));
        script.set(long, start);
        let step = script.update(long, Operator::Add, one, true);
        script.check(step, 0xffff_ffff);
        let (before, shift) = (script.load(long), script.update(long, Operator::Shl, eight, false));
        let sum = script.binary(Operator::Add, before, shift);
        script.check(sum, (1 << 32) + (1 << 40));
    });
}

/// More doubles, floats and longs than there are registers, passed to a function and kept across its call of itself.
#[test]
fn many_values_of_each_class_survive_a_call() {
    const COUNT: usize = 48;
    let types: Vec<_> = [DOUBLE, FLOAT, LONG, DOUBLE].into_iter().cycle().take(COUNT).collect();
    assert_runs(|script| {
        let sum = script.function(&[&[INT], &types[..]].concat(), DOUBLE, |script, itself, parameters| {
            // depth ? sum(depth - 1, the same) : 0, and then each parameter times its number
            let (depth, one, zero) = (script.value_of(parameters[0]), script.int(1), script.double(0.0));
            let mut arguments: Vec<_> = parameters.iter().map(|&each| script.value_of(each)).collect();
            arguments[0] = script.binary(Operator::Sub, depth, one);
            let deeper = script.call(itself, arguments.clone());
            let mut total = script.expr(ExprKind::Conditional(depth, deeper, zero), DOUBLE);
            for (number, &argument) in arguments.iter().enumerate().skip(1) {
                let (value, weight) = (script.convert(argument, DOUBLE), script.double(number as f64));
                let product = script.binary(Operator::Mul, value, weight);
                total = script.binary(Operator::Add, total, product);
            }
            Some(total)
        });
        // A function whose address is taken keeps all its parameters.
        let pointer = script.function_address(sum);
        let mut arguments = vec![script.int(2)];
        let mut once = 0.0;
        for (number, &ty) in (1..).zip(&types) {
            let value = f64::from(number) * if ty == FLOAT { 0.5 } else { 4294967297.0 };
            once += value * f64::from(number);
            let value = script.double(value);
            arguments.push(script.convert(value, ty));
        }
        let call = script.expr(ExprKind::CallIndirect(pointer, arguments.into()), DOUBLE);
        script.check(call, (3.0 * once).bits());
    });
}
