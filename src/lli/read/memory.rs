//! Reads the instructions that work on memory and addresses.

use super::Reader;
use super::instruction::Parts;
use crate::lli::scan::Token;
use crate::lli::types::{Ty, Type};
use crate::lli::{Constant, Opcode, Operand, Value};

impl Reader<'_> {
    pub(super) fn alloca(&mut self) -> Option<Parts> {
        let span = self.peek().span;
        let ty = self.sized_type()?;
        let mut count = Operand { ty: Ty::I32, value: Value::Constant(Constant::number(1)), span };
        if self.take_comma_before_operand() {
            count = self.typed_operand()?;
            if self.module.types.bits(count.ty).is_none() {
                return self.wrong_type(&count, "an integer").none();
            }
        }
        Some((Opcode::Alloca(ty), vec![count], self.module.types.pointer_to(ty)))
    }

    pub(super) fn load(&mut self) -> Option<Parts> {
        self.take("volatile");
        let ty = self.sized_type()?;
        Some((Opcode::Load, vec![self.next_address(ty)?], ty))
    }

    pub(super) fn store(&mut self) -> Option<Parts> {
        self.take("volatile");
        let value = self.typed_operand()?;
        let address = self.next_address(value.ty)?;
        Some((Opcode::Store, vec![value, address], Ty::VOID))
    }

    /// `, i32* %p`
    fn next_address(&mut self, target: Ty) -> Option<Operand> {
        self.expect(",")?;
        let address = self.typed_operand()?;
        self.require_pointer(&address, target)?;
        Some(address)
    }

    fn require_pointer(&mut self, address: &Operand, target: Ty) -> Option<()> {
        if self.module.types.points_to(address.ty, target) {
            return Some(());
        }
        self.wrong_type(address, &format!("a pointer to {}", self.module.types.quoted(target))).none()
    }

    pub(super) fn element(&mut self, keyword: Token) -> Option<Parts> {
        self.take("inbounds");
        let stepped = self.sized_type()?;
        self.expect(",")?;
        let mut operands = vec![self.typed_operand()?];
        while self.take_comma_before_operand() {
            operands.push(self.typed_operand()?);
        }
        let (ty, _) = self.element_type(keyword, stepped, &operands)?;
        Some((Opcode::Element(stepped), operands, ty))
    }

    /// The type of a `getelementptr`, and the offset that its constant indexes add.
    pub(super) fn element_type(&mut self, keyword: Token, stepped: Ty, operands: &[Operand]) -> Option<(Ty, i64)> {
        let Some((base, indexes)) = operands.split_first() else {
            return self.error(keyword.span, "`getelementptr` needs an address").none();
        };
        self.require_pointer(base, stepped)?;
        // The first index steps over whole objects, as if they lay in an array.
        let mut ty = if indexes.is_empty() { stepped } else { self.module.types.add(Type::Array(0, stepped)) };
        let mut offset: i64 = 0;
        for index in indexes {
            let types = &self.module.types;
            if types.bits(index.ty).is_none() {
                return self.wrong_type(index, "an integer").none();
            }
            let is_structure = matches!(types[ty], Type::Structure { .. });
            let number =
                if is_structure { index.number().filter(|_| index.ty == Ty::I32) } else { index.number().or(Some(0)) };
            let Some((part, more)) = number.and_then(|number| types.part(ty, number)) else {
                let message = format!("{} has no part at this index", types.quoted(ty));
                let advice =
                    if is_structure { "a field's number is an `i32` constant" } else { "there is an index too many" };
                return self.error(index.span, message).help(advice).none();
            };
            (ty, offset) = (part, offset.wrapping_add(more));
        }
        Some((self.module.types.pointer_to(ty), offset))
    }
}
