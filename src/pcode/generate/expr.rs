//! Expressions, in postfix order: the operands, and then what is done with them.

use cranelift_entity::EntityRef;

use super::{Addressing, Generator, Target};
use crate::hir::{
    BinaryOp, ExprId, ExprKind, Integer, Number, Operator, Relation, Service, TypeId, UnaryOp, double, float,
};
use crate::limits::deeper;
use crate::pcode::Instruction;
use crate::pcode::Mnemonic::*;
use crate::pcode::operations::Operation;
use crate::pcode::typed::Typed;

const NEWLINE: i64 = b'\n' as i64;
/// Flipping this bit negates a float.
const FLOAT_SIGN_BIT: i32 = i32::MIN;
const WORD: Number = Number::Integer(Integer::WORD);

impl Generator<'_> {
    /// Evaluates an expression and leaves nothing on the stack.
    pub(super) fn effect(&mut self, id: ExprId) {
        let expr = &self.program.exprs[id];
        deeper(|| match expr.kind {
            ExprKind::Sequence(ref all) => {
                for &each in all {
                    self.effect(each);
                }
            }
            ExprKind::Conditional(test, yes, no) => self.choose(test, |this| this.effect(yes), |this| this.effect(no)),
            ExprKind::Assign(place, value) => self.assign(place, None, value, expr.line, false),
            ExprKind::Update { place, op, value, .. } => self.assign(place, Some(op), value, expr.line, false),
            _ => {
                self.value(id);
                if self.cells(expr.ty) > 0 {
                    self.drop(self.cells(expr.ty));
                }
            }
        });
    }

    /// Evaluates an expression and leaves its value, if it has one, on the stack.
    pub(super) fn value(&mut self, id: ExprId) {
        let expr = &self.program.exprs[id];
        deeper(|| match expr.kind {
            ExprKind::And(..) | ExprKind::Or(..) => {
                self.choose(id, |this| this.emit(Lit, 0, 1), |this| this.emit(Lit, 0, 0))
            }
            ExprKind::Conditional(test, yes, no) => self.choose(test, |this| this.value(yes), |this| this.value(no)),
            ExprKind::Sequence(ref all) => {
                if let Some((&last, others)) = all.split_last() {
                    for &each in others {
                        self.effect(each);
                    }
                    self.value(last);
                }
            }
            ExprKind::Convert(operand) if expr.ty == TypeId::VOID => self.effect(operand),
            ExprKind::Convert(operand) => {
                self.value(operand);
                self.convert(self.ty(operand), expr.ty);
            }
            ExprKind::Load(place) => self.load(place, expr.line),
            ExprKind::Assign(place, value) => self.assign(place, None, value, expr.line, true),
            ExprKind::Update { place, op, value, gives_old } => {
                self.assign(place, Some(op), value, expr.line, true);
                // `i++` gets the old value back by undoing the step.
                if gives_old {
                    let undo = if op == Operator::Add { Operator::Sub } else { Operator::Add };
                    self.update(expr.ty, undo, value, expr.line);
                }
            }
            ExprKind::Service(Service::PrintChar, ref all)
                if matches!(self.program.exprs[all[0]].kind, ExprKind::Constant(NEWLINE)) =>
            {
                self.operate(Operation::Newline);
            }
            _ => {
                self.program.for_each_operand(id, |operand| self.value(operand));
                self.line = expr.line;
                self.apply(&expr.kind, expr.ty);
            }
        });
    }

    /// Replaces the top, which has the type `ty`, with `top op value` in the same type.
    pub(super) fn update(&mut self, ty: TypeId, op: Operator, value: ExprId, line: u32) {
        let computed_in = self.ty(value);
        let is_pointer = self.program.types.pointee(ty).is_some();
        self.convert(ty, computed_in);
        self.value(value);
        self.line = line;
        if is_pointer {
            self.scale(ty);
        }
        self.apply_operator(op, computed_in);
        self.convert(computed_in, ty);
    }

    /// Turns a count of what `pointer` points to into a distance between addresses.
    fn scale(&mut self, pointer: TypeId) {
        let types = &self.program.types;
        let stride = self.addressing.stride(types, types.pointee(pointer).expect("it is a pointer"));
        if stride != 1 {
            self.operate_with(BinaryOp::Mul, stride);
        }
    }

    pub(super) fn constant(&mut self, bits: i64, ty: TypeId) {
        match ty {
            TypeId::FLOAT => self.emit_named(Lit, 0, bits as i32, &format!("{:?}", float(bits as i32))),
            TypeId::DOUBLE => self.emit_named(Lit, 0, bits as i32, &format!("{:?}", double(bits))),
            _ => self.emit(Lit, 0, bits as i32),
        }
        if self.cells(ty) == 2 {
            self.emit(Lit, 0, (bits >> 32) as i32);
        }
    }

    fn typed(&mut self, operation: Typed) {
        let Instruction { mnemonic, level, operand } = operation.instruction();
        self.emit_named(mnemonic, level, operand, &operation.name());
    }

    /// The type that the machine computes in. A narrow integer fills a word.
    fn on_stack(&self, ty: TypeId) -> Number {
        match self.program.types.as_number(ty).expect("it is a number or a pointer") {
            Number::Integer(integer) if Integer::WORD.includes(integer) => WORD,
            number => number,
        }
    }

    /// Brings a word back into the range of a narrow type.
    fn wrap(&mut self, ty: TypeId) {
        let Some(Integer { bytes: bytes @ (1 | 2), is_signed }) = self.program.types.as_integer(ty) else { return };
        let unused_bits = 32 - 8 * bytes as i32;
        if is_signed {
            self.operate_with(BinaryOp::Shl, unused_bits);
            self.operate_with(BinaryOp::Shr, unused_bits);
        } else {
            self.operate_with(BinaryOp::And, (u32::MAX >> unused_bits) as i32);
        }
    }

    fn apply_operator(&mut self, op: Operator, operands: TypeId) {
        let primitive = op.on(&self.program.types[operands]).expect("the checker has seen that the type has it");
        if self.cells(operands) == 1 && Operation::Binary(primitive).exists() {
            self.operate(Operation::Binary(primitive));
        } else {
            self.typed(Typed::Binary(self.on_stack(operands), op));
        }
        if !op.is_comparison() {
            self.wrap(operands);
        }
    }

    fn convert(&mut self, from: TypeId, to: TypeId) {
        match (self.on_stack(from), self.on_stack(to)) {
            (from, to) if from == to => {}
            (Number::Integer(from), Number::Integer(to)) if from.bytes == to.bytes => {}
            (Number::Float, WORD) => self.operate(Operation::Unary(UnaryOp::ToInt)),
            (WORD, Number::Float) => self.operate(Operation::Unary(UnaryOp::ToFloat)),
            (from, to) => self.typed(Typed::Convert(from, to)),
        }
        let [from_integer, to_integer] = [from, to].map(|ty| self.program.types.as_integer(ty));
        if !from_integer.zip(to_integer).is_some_and(|(from, to)| to.includes(from)) {
            self.wrap(to);
        }
    }

    /// The instructions of an expression whose operands are on the stack.
    fn apply(&mut self, kind: &ExprKind, ty: TypeId) {
        match *kind {
            ExprKind::Constant(bits) => self.constant(bits, ty),
            ExprKind::PrintSpaced(_) => {
                self.emit(Lit, 0, b' '.into());
                self.operate(Operation::Service(Service::PrintChar));
                self.operate(Operation::Service(Service::PrintInt));
            }
            ExprKind::Address(variable) => self.address(variable),
            ExprKind::FunctionAddress(function) => {
                self.function_literals.push(self.code.instructions.len());
                self.emit_named(Lit, 0, function.index() as Target, &self.program.functions[function].name);
            }
            // base + (index - low) * stride
            ExprKind::Index { low, high, .. } => {
                if self.checked
                    && let Some(high) = high
                {
                    self.emit(Chk, low, high);
                }
                if low != 0 {
                    self.operate_with(BinaryOp::Sub, low);
                }
                self.scale(ty);
                self.operate(Operation::Binary(BinaryOp::Add));
            }
            ExprKind::Field(base, index) => {
                let field = self.program.types.field_through(self.ty(base), index).expect("the checker found it");
                if field.offset != 0 {
                    self.emit_named(Lit, 0, field.offset as i32, &field.name);
                    self.operate(Operation::Binary(BinaryOp::Add));
                }
            }
            // A cell holds a float as its bits already.
            ExprKind::Reinterpret(_) => {}
            ExprKind::Negate(_) if ty == TypeId::FLOAT => self.operate_with(BinaryOp::Xor, FLOAT_SIGN_BIT),
            ExprKind::Negate(_) if self.cells(ty) == 2 => self.typed(Typed::Negate(self.on_stack(ty))),
            ExprKind::Negate(_) => {
                self.operate(Operation::Unary(UnaryOp::Neg));
                self.wrap(ty);
            }
            ExprKind::Odd(_) => self.operate(Operation::Unary(UnaryOp::Odd)),
            ExprKind::Binary(op, left, _) => self.apply_operator(op, self.ty(left)),
            ExprKind::Not(_) => self.operate_with(BinaryOp::Compare(Relation::Eq), 0),
            ExprKind::Call(callee, _) => {
                // The callee's static link is the frame of the block that declares it.
                let declared_level = self.frames.level[callee] - 1;
                let levels_out = self.frames.level[self.function] - declared_level;
                self.emit_named(Cal, levels_out, callee.index() as Target, &self.program.functions[callee].name);
            }
            ExprKind::CallIndirect(_, ref arguments) => {
                self.emit(Cai, 0, arguments.iter().map(|&argument| self.cells(self.ty(argument))).sum());
            }
            ExprKind::Service(service, _) => self.service(service),
            _ => unreachable!("`value` handles the expressions that order their own operands"),
        }
    }

    fn service(&mut self, service: Service) {
        match service {
            Service::PrintText(text) => self.emit(Prs, 0, text.index() as i32),
            Service::PrintString if self.addressing == Addressing::Bytes => self.operate(Operation::PrintBytes),
            Service::Exit => self.emit(Hlt, 0, 0),
            // This code does everything in order anyway.
            Service::Barrier => {}
            _ => self.operate(Operation::Service(service)),
        }
    }
}
