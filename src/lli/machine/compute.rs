//! Arithmetic on every type, for what has no `Op` of its own.

use std::cmp::Ordering;

use crate::lli::types::{Ty, Types, wrapped};
use crate::lli::{Binary, Cast, Predicate};
use crate::machine::Stop;

/// What a register holds. A pointer is an integer of 64 bits.
#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    Integer(u8),
    Float,
    Double,
}

impl Scalar {
    pub fn of(ty: Ty, types: &Types) -> Scalar {
        match ty {
            Ty::FLOAT => Scalar::Float,
            Ty::DOUBLE => Scalar::Double,
            _ => Scalar::Integer(types.bits(ty).unwrap_or(64) as u8),
        }
    }

    fn bits(self) -> u32 {
        match self {
            Scalar::Integer(bits) => bits.into(),
            Scalar::Float => 32,
            Scalar::Double => 64,
        }
    }

    pub fn bytes(self) -> usize {
        self.bits().div_ceil(8) as usize
    }

    /// What a register holds of the value that has these low bits.
    pub fn held(self, bits: i64) -> i64 {
        if self == Scalar::Float { (bits as u32).into() } else { wrapped(bits, self.bits()) }
    }

    fn signed(self, value: i64) -> i64 {
        value << (64 - self.bits()) >> (64 - self.bits())
    }

    fn unsigned(self, value: i64) -> u64 {
        value as u64 & u64::MAX >> (64 - self.bits())
    }

    pub fn real(self, value: i64) -> f64 {
        if self == Scalar::Float { f32::from_bits(value as u32).into() } else { f64::from_bits(value as u64) }
    }

    fn of_real(self, value: f64) -> i64 {
        if self == Scalar::Float { (value as f32).to_bits().into() } else { value.to_bits() as i64 }
    }
}

#[derive(Clone, Copy)]
pub enum Computation {
    Binary(Binary, Scalar),
    Negate(Scalar),
    Compare(Predicate, Scalar),
    Cast(Cast, Scalar, Scalar),
}

impl Computation {
    #[inline]
    pub fn apply(self, a: i64, b: i64) -> Result<i64, Stop> {
        Ok(match self {
            Computation::Binary(op, scalar) => return binary(op, scalar, a, b),
            Computation::Negate(scalar) => scalar.of_real(-scalar.real(a)),
            Computation::Compare(Predicate(holds_for), scalar) => {
                let order = match scalar {
                    Scalar::Integer(_) if holds_for & Predicate::UNSIGNED != 0 => {
                        Some(scalar.unsigned(a).cmp(&scalar.unsigned(b)))
                    }
                    Scalar::Integer(_) => Some(scalar.signed(a).cmp(&scalar.signed(b))),
                    _ => scalar.real(a).partial_cmp(&scalar.real(b)),
                };
                let outcome = match order {
                    Some(Ordering::Less) => Predicate::LESS,
                    Some(Ordering::Equal) => Predicate::EQUAL,
                    Some(Ordering::Greater) => Predicate::GREATER,
                    None => Predicate::UNORDERED,
                };
                (holds_for & outcome != 0).into()
            }
            Computation::Cast(cast, from, to) => match cast {
                Cast::Trunc | Cast::Ptrtoint | Cast::Bitcast => to.held(a),
                Cast::Zext | Cast::Inttoptr => from.unsigned(a) as i64,
                Cast::Sext => from.signed(a),
                Cast::Fptrunc | Cast::Fpext => to.of_real(from.real(a)),
                Cast::Fptosi => to.held(from.real(a) as i64),
                Cast::Fptoui => to.held(from.real(a) as u64 as i64),
                // Going by way of a double would round twice.
                Cast::Sitofp if to == Scalar::Float => to.of_real((from.signed(a) as f32).into()),
                Cast::Uitofp if to == Scalar::Float => to.of_real((from.unsigned(a) as f32).into()),
                Cast::Sitofp => to.of_real(from.signed(a) as f64),
                Cast::Uitofp => to.of_real(from.unsigned(a) as f64),
            },
        })
    }
}

#[inline]
fn binary(op: Binary, scalar: Scalar, a: i64, b: i64) -> Result<i64, Stop> {
    use Binary::*;
    // A float is computed as a double and rounded, which gives the same result.
    let real = |compute: fn(f64, f64) -> f64| Ok(scalar.of_real(compute(scalar.real(a), scalar.real(b))));
    // A count that is too large gives poison. This is what the processors make of it.
    let count = b as u32 % scalar.bits().max(32).next_power_of_two();
    let value = match op {
        Sdiv | Srem | Udiv | Urem if b == 0 => return Err(Stop::division_by_zero()),
        Sdiv | Srem if b == -1 && a == -1 << (scalar.bits() - 1) => {
            return Err(Stop::fault("the smallest integer is divided by -1, which overflows"));
        }
        Add => a.wrapping_add(b),
        Sub => a.wrapping_sub(b),
        Mul => a.wrapping_mul(b),
        Sdiv => a.wrapping_div(b),
        Srem => a.wrapping_rem(b),
        Udiv => scalar.unsigned(a).checked_div(scalar.unsigned(b)).ok_or_else(Stop::division_by_zero)? as i64,
        Urem => scalar.unsigned(a).checked_rem(scalar.unsigned(b)).ok_or_else(Stop::division_by_zero)? as i64,
        Shl => a << count,
        Lshr => (scalar.unsigned(a) >> count) as i64,
        Ashr => scalar.signed(a) >> count,
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        Fadd => return real(|a, b| a + b),
        Fsub => return real(|a, b| a - b),
        Fmul => return real(|a, b| a * b),
        Fdiv => return real(|a, b| a / b),
        Frem => return real(|a, b| a % b),
    };
    Ok(scalar.held(value))
}
