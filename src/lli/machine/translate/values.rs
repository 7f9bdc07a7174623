//! The instructions that compute, load, store and call.

use super::Translator;
use crate::lli::machine::compute::{Computation, Scalar};
use crate::lli::machine::library::Routine;
use crate::lli::machine::{Op, Register};
use crate::lli::types::{Ty, Type};
use crate::lli::{Binary, Cast, Constant, GlobalKind, Instruction, Opcode, Operand, Value};
use crate::source::printable_ascii;

impl<'m> Translator<'m, '_> {
    pub(super) fn scalar(&self, ty: Ty) -> Scalar {
        Scalar::of(ty, &self.module.types)
    }

    pub(super) fn instruction(&mut self, instruction: &'m Instruction, before: Option<&Instruction>) {
        let (operands, types) = (&instruction.operands, &self.module.types);
        let d = self.destination(instruction);
        let (from, to) = (self.scalar(operands[0].ty), self.scalar(instruction.ty));
        match instruction.opcode {
            Opcode::Binary(op) if instruction.ty == Ty::I32 => self.on_words(d, op, operands),
            Opcode::Binary(op) => self.compute(d, Computation::Binary(op, to), operands),
            Opcode::Negate => self.compute(d, Computation::Negate(to), operands),
            Opcode::Compare(predicate) => self.compute(d, Computation::Compare(predicate, from), operands),
            // These change nothing in a register.
            Opcode::Cast(Cast::Zext) if from == Scalar::Integer(1) => self.move_to(d, &operands[0]),
            Opcode::Cast(Cast::Sext) if from != Scalar::Integer(1) => self.move_to(d, &operands[0]),
            Opcode::Cast(Cast::Bitcast) if from == to => self.move_to(d, &operands[0]),
            Opcode::Cast(cast) => self.compute(d, Computation::Cast(cast, from, to), operands),
            Opcode::Select => {
                let [test, a, b] = [0, 1, 2].map(|which| self.source(&operands[which], which));
                self.emit(Op::Select { d, test, a, b });
            }
            Opcode::Alloca(_) if instruction.result.is_some_and(|local| self.usages[local].is_variable) => {}
            Opcode::Alloca(ty) => {
                let a = self.source(&operands[0], 1);
                self.emit(Op::Allocate { d, a, bytes: types.bytes(ty) });
            }
            Opcode::Load => self.load(d, instruction, before),
            Opcode::Store => self.store(&operands[0], &operands[1], before),
            Opcode::Element(stepped) => self.element(d, stepped, operands),
            Opcode::Call if types.is_aggregate(instruction.ty) => {
                self.refuse("the machine leaves out functions that return an array or a structure".to_owned());
            }
            Opcode::Call => self.call(d, operands),
            // The edges that lead here have set it.
            Opcode::Phi => {}
            Opcode::Branch | Opcode::Switch | Opcode::Return | Opcode::Unreachable => unreachable!("it ends its block"),
        }
    }

    fn compute(&mut self, d: Register, what: Computation, operands: &'m [Operand]) {
        let a = self.source(&operands[0], 1);
        let b = operands.get(1).map_or(a, |second| self.source(second, 2));
        self.emit(Op::Compute { d, a, b, what });
    }

    fn on_words(&mut self, d: Register, op: Binary, operands: &'m [Operand]) {
        let (mut left, mut right) = (&operands[0], &operands[1]);
        if matches!(op, Binary::Add | Binary::Mul) && left.number().is_some() {
            (left, right) = (right, left);
        }
        let translated = match (op, self.small_constant(right)) {
            (Binary::Add, Some(c)) => Op::AddConstant { d, a: self.source(left, 1), c },
            (Binary::Sub, Some(c)) => Op::AddConstant { d, a: self.source(left, 1), c: c.wrapping_neg() },
            (Binary::Mul, Some(c)) => Op::MultiplyConstant { d, a: self.source(left, 1), c },
            (Binary::Sdiv, Some(c @ 1..)) => Op::DivideConstant { d, a: self.source(left, 1), c },
            (Binary::Srem, Some(c @ 1..)) => Op::RemainderConstant { d, a: self.source(left, 1), c },
            (Binary::Add, None) => Op::Add { d, a: self.source(left, 1), b: self.source(right, 2) },
            (Binary::Sub, None) => Op::Subtract { d, a: self.source(left, 1), b: self.source(right, 2) },
            (Binary::Mul, None) => Op::Multiply { d, a: self.source(left, 1), b: self.source(right, 2) },
            _ => return self.compute(d, Computation::Binary(op, Scalar::Integer(32)), operands),
        };
        self.emit(translated);
    }

    fn is_variable(&self, address: &Operand) -> bool {
        address.local().is_some_and(|local| self.usages[local].is_variable)
    }

    fn load(&mut self, d: Register, load: &'m Instruction, before: Option<&Instruction>) {
        let (address, types) = (&load.operands[0], &self.module.types);
        if self.is_variable(address) {
            return self.move_to(d, address);
        }
        if load.ty == Ty::I32
            && let Some(c) = self.layout.bits(&address.value)
        {
            return self.emit(Op::LoadWordAt { d, c });
        }
        let a = self.source(address, 1);
        if types.is_aggregate(load.ty) {
            return self.load_aggregate(d, a, load);
        } else if load.ty != Ty::I32 {
            return self.emit(Op::Load { d, a, scalar: self.scalar(load.ty) });
        }
        let op = match self.take_indexing(address, before) {
            Some(Op::Index { a, b, .. }) => Op::LoadElement { d, a, b },
            Some(Op::IndexFrom { c, b, .. }) => Op::LoadElementFrom { d, c, b },
            _ => Op::LoadWord { d, a },
        };
        self.emit(op);
    }

    /// Takes back the last `Op` if it has indexed an array of words for this one use, which can then do that itself.
    fn take_indexing(&mut self, address: &Operand, before: Option<&Instruction>) -> Option<Op> {
        let (local, before) = (address.local()?, before?);
        let is_its_op = before.result == Some(local) && self.code.origins.last()?.0 == before.span.start;
        let indexes_words =
            matches!(self.code.ops.last()?, Op::Index { scale: 4, .. } | Op::IndexFrom { scale: 4, .. });
        if !is_its_op || !indexes_words || self.usages[local].count > 1 {
            return None;
        }
        self.code.origins.pop();
        self.code.ops.pop()
    }

    /// Makes a copy on the stack, unless nothing uses it.
    fn load_aggregate(&mut self, d: Register, from: Register, load: &Instruction) {
        if load.result.is_some_and(|local| self.usages[local].count > 0) {
            let (copy, bytes) = (self.scratch(2), self.module.types.bytes(load.ty));
            self.emit(Op::Constant { d: copy, c: 1 });
            self.emit(Op::Allocate { d: copy, a: copy, bytes });
            self.emit(Op::Copy { a: copy, b: from, bytes });
            self.emit(Op::Move { d, a: copy });
        }
    }

    fn store(&mut self, value: &'m Operand, address: &'m Operand, before: Option<&Instruction>) {
        if self.is_variable(address) {
            let variable = self.source(address, 1);
            return self.move_to(variable, value);
        }
        let types = &self.module.types;
        let bytes = types.bytes(value.ty);
        let op = match (&value.value, self.layout.bits(&address.value)) {
            (Value::Constant(Constant::Parts(parts)), _) if parts.is_empty() => {
                Op::Clear { a: self.source(address, 1), bytes }
            }
            _ if types.is_aggregate(value.ty) => {
                Op::Copy { a: self.source(address, 1), b: self.source(value, 2), bytes }
            }
            _ if value.ty != Ty::I32 => {
                Op::Store { a: self.source(address, 1), b: self.source(value, 2), scalar: self.scalar(value.ty) }
            }
            (_, Some(c)) => Op::StoreWordAt { c, b: self.source(value, 2) },
            _ => match (self.take_indexing(address, before), self.small_constant(value)) {
                (Some(Op::Index { a, b, .. }), _) => Op::StoreElement { a, b, value: self.source(value, 0) },
                (Some(Op::IndexFrom { c, b, .. }), Some(value)) => Op::SetElementFrom { c, b, value },
                (Some(Op::IndexFrom { c, b, .. }), None) => Op::StoreElementFrom { c, b, value: self.source(value, 0) },
                (_, Some(c)) => Op::StoreConstantWord { a: self.source(address, 1), c },
                (_, None) => Op::StoreWord { a: self.source(address, 1), b: self.source(value, 2) },
            },
        };
        self.emit(op);
    }

    /// The base, and then each index that is no constant times its scale, and the sum of the others.
    fn element(&mut self, d: Register, stepped: Ty, operands: &'m [Operand]) {
        let types = &self.module.types;
        let mut offset: i64 = 0;
        let mut scaled = Vec::new();
        let mut outer = None;
        for index in &operands[1..] {
            let inner = match (outer.map(|outer| (outer, &types[outer])), index.number()) {
                (None, _) => stepped,
                (Some((_, &Type::Array(_, element))), _) => element,
                (Some((structure, _)), number) => {
                    let (field, more) = types.part(structure, number.unwrap_or_default()).expect("the reader found it");
                    (outer, offset) = (Some(field), offset.wrapping_add(more));
                    continue;
                }
            };
            match index.number() {
                Some(number) => offset = offset.wrapping_add(number.wrapping_mul(types.bytes(inner) as i64)),
                None => scaled.push((index, types.bytes(inner) as i64)),
            }
            outer = Some(inner);
        }

        // Only the last step may write the result, which can share a register with an index.
        let partial = self.scratch(3);
        let mut known = self.layout.bits(&operands[0].value).map(|base| base.wrapping_add(std::mem::take(&mut offset)));
        let mut sum = if known.is_some() { partial } else { self.source(&operands[0], 1) };
        for (position, &(index, scale)) in scaled.iter().enumerate() {
            let b = self.source(index, 2);
            let to = if position + 1 == scaled.len() && offset == 0 { d } else { partial };
            match (known.take().map(|base| (base, u32::try_from(base))), u32::try_from(scale)) {
                (Some((_, Ok(c))), Ok(scale)) => self.emit(Op::IndexFrom { d: to, c, b, scale }),
                (base, _) => {
                    if let Some((c, _)) = base {
                        self.emit(Op::Constant { d: partial, c });
                    }
                    self.emit(Op::Index { d: to, a: sum, b, scale });
                }
            }
            sum = to;
        }
        if let Some(c) = known {
            self.emit(Op::Constant { d, c });
        } else if offset != 0 || sum != d {
            self.emit(Op::Offset { d, a: sum, c: offset });
        }
    }

    /// The callee's window starts above all that this function has used so far.
    fn call(&mut self, d: Register, operands: &'m [Operand]) {
        let first = self.numbered(self.frame_size);
        for (position, argument) in operands[1..].iter().enumerate() {
            let register = self.numbered(self.frame_size + position);
            self.move_to(register, argument);
        }
        let Value::Constant(Constant::Scalar { global: Some(global), .. }) = operands[0].value else {
            let a = self.source(&operands[0], 1);
            return self.emit(Op::CallThrough { d, first, a });
        };
        let callee = &self.module.globals[global];
        if !matches!(callee.kind, GlobalKind::External) {
            return self.emit(Op::Call { d, first, global: global as u32 });
        }
        let Some(routine) = Routine::named(&callee.name, self.module) else {
            return self
                .refuse(format!("`@{}` is only declared, and no library has it", printable_ascii(&callee.name)));
        };
        self.emit(Op::CallLibrary { d, first, count: (operands.len() - 1) as u16, routine });
        // A file may declare `i8 @get_char()`, or `i32 @getchar()`.
        if let Some(Type::Function { result: Ty::I8, .. }) = callee.ty.map(|ty| &self.module.types[ty]) {
            let what = Computation::Cast(Cast::Trunc, Scalar::Integer(32), Scalar::Integer(8));
            self.emit(Op::Compute { d, a: d, b: d, what });
        }
    }
}
