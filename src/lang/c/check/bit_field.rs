//! Bit-fields, by shifts and masks. They are read and written a byte at a time, so the order of bytes does not matter.
//!
//! ```c
//! struct { int a : 3, b : 7; } s;   s.b   =>   (int) ((byte0 | byte1 << 8) << 22) >> 25
//! ```

use super::Checker;
use super::convert::Value;
use super::object::Object;
use crate::hir::{self, Bits, ExprKind, Operator, Place, TypeId};
use crate::lang::c::types::Ty;

/// How many bytes a field touches.
fn byte_count(Bits { first, width }: Bits) -> u32 {
    (first + width).div_ceil(8)
}

/// The size of an integer that holds all those bytes.
fn carrier_bytes(bits: Bits) -> u32 {
    if byte_count(bits) > 4 { 8 } else { 4 }
}

/// Each of a field's bytes: its number, and which of its bits are the field's.
pub fn byte_masks(bits: Bits) -> impl Iterator<Item = (u32, u8)> {
    let all = u64::MAX >> (64 - bits.width) << bits.first;
    (0..byte_count(bits)).map(move |number| (number, (all >> (8 * number)) as u8))
}

impl Checker<'_> {
    fn with_constant(&mut self, op: Operator, left: hir::ExprId, right: u32) -> hir::ExprId {
        if right == 0 && matches!(op, Operator::Shl | Operator::Shr) {
            return left;
        }
        let right = self.hir.expr(ExprKind::Constant(right.into()), self.hir.type_of(left));
        self.hir.binary(op, left, right)
    }

    fn byte_of(&mut self, field: Object, number: u32) -> Place {
        let (first, number) = (self.address(field.place), self.hir.int(number as i32));
        self.hir.element(first, number, 0, None)
    }

    /// A field whose values all fit an `int` gives an `int`.
    fn type_of_bits(&self, ty: Ty, bits: Bits) -> Ty {
        let is_signed = self.types.as_integer(ty).is_some_and(|integer| integer.is_signed());
        match bits.width {
            ..32 => Ty::INT,
            32 if is_signed => Ty::INT,
            32 => Ty::UNSIGNED,
            _ => ty.plain(),
        }
    }

    pub(super) fn load_bits(&mut self, field: Object) -> Value {
        let bits = field.bits.expect("it is a bit-field");
        let mut steps = Vec::new();
        let field = if byte_count(bits) > 1 { self.found_once(field, &mut steps) } else { field };
        let carrier = TypeId::integer(carrier_bytes(bits), false);
        let mut gathered = None;
        for number in 0..byte_count(bits) {
            let place = if byte_count(bits) > 1 { self.byte_of(field, number) } else { self.for_access(field) };
            let byte = self.hir.load(place);
            let widened = self.hir.convert(byte, carrier);
            let in_place = self.with_constant(Operator::Shl, widened, 8 * number);
            gathered = Some(gathered.map_or(in_place, |lower| self.hir.binary(Operator::Or, lower, in_place)));
        }

        // Up to the top, and down again, which brings the sign along if there is one.
        let unused_bits = 8 * carrier_bytes(bits) - bits.width;
        let at_top = self.with_constant(Operator::Shl, gathered.expect("it has a byte"), unused_bits - bits.first);
        let is_signed = self.types.as_integer(field.ty).is_some_and(|integer| integer.is_signed());
        let at_top = self.hir.convert(at_top, TypeId::integer(carrier_bytes(bits), is_signed));
        let id = self.with_constant(Operator::Shr, at_top, unused_bits);
        let ty = self.type_of_bits(field.ty, bits);
        let value = Value { id: self.hir.convert(id, self.types.storage(ty)), ty, span: field.span };
        self.after(steps, value)
    }

    /// The field has been [found once](Self::found_once), and the value has the type that the field was declared with.
    pub(super) fn store_bits(&mut self, field: Object, value: Value, steps: &mut Vec<hir::ExprId>) {
        let bits = field.bits.expect("it is a bit-field");
        let widened = self.hir.convert(value.id, TypeId::integer(carrier_bytes(bits), false));
        let in_place = self.with_constant(Operator::Shl, widened, bits.first);
        let in_place = self.hir.evaluated_once(in_place, steps);
        for (number, mask) in byte_masks(bits) {
            let place = self.byte_of(field, number);
            let shifted = self.with_constant(Operator::Shr, in_place, 8 * number);
            let mut byte = self.hir.convert(shifted, TypeId::BYTE);
            if mask != u8::MAX {
                let old = self.hir.load(place);
                let kept = self.with_constant(Operator::And, old, (!mask).into());
                let new = self.with_constant(Operator::And, byte, mask.into());
                byte = self.hir.binary(Operator::Or, kept, new);
            }
            steps.push(self.hir.assign(place, byte));
        }
    }
}
