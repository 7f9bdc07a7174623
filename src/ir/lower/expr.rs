//! Expressions become instructions, and conditions become branches, which textbooks call jumping code.

use super::long::Long;
use super::storage::Home;
use super::{Held, Lowering, Shape, number};
use crate::hir::{ExprId, ExprKind, Operator, Place, TypeId};
use crate::ir::*;
use crate::limits::deeper;

impl Lowering<'_> {
    /// Goes to `yes` if the expression is not zero, and otherwise to `no`.
    pub(super) fn condition(&mut self, id: ExprId, yes: BlockId, no: BlockId) {
        let expr = &self.program.exprs[id];
        deeper(|| match expr.kind {
            ExprKind::Constant(value) => self.jump(if value != 0 { yes } else { no }),
            ExprKind::Not(inner) => self.condition(inner, no, yes),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let undecided = self.new_block();
                match expr.kind {
                    ExprKind::And(..) => self.condition(left, undecided, no),
                    _ => self.condition(left, yes, undecided),
                }
                self.start(undecided);
                self.condition(right, yes, no);
            }
            ExprKind::Binary(op @ Operator::Compare(_), left, right) if self.shape(self.ty(left)) != Shape::Long => {
                let op = self.primitive(op, self.ty(left));
                let (left, right) = self.evaluate_both(left, right);
                self.line = expr.line;
                self.branch(Test { op, left: left.one(), right: right.one() }, yes, no);
            }
            _ => {
                let value = self.evaluate(id).one();
                self.branch(Test::new(Relation::Ne, value, Operand::Int(0)), yes, no);
            }
        });
    }

    /// Evaluates an expression whose value is not needed.
    pub(super) fn effect(&mut self, id: ExprId) {
        let expr = &self.program.exprs[id];
        if let ExprKind::Update { place, op, value, .. } = expr.kind {
            // So that `i++` keeps no copy of the old value.
            self.update(place, op, value, false, expr.line);
        } else {
            self.evaluate(id);
        }
    }

    fn ty(&self, id: ExprId) -> TypeId {
        self.program.exprs[id].ty
    }

    fn primitive(&self, op: Operator, ty: TypeId) -> BinaryOp {
        op.on(&self.program.types[ty]).expect("the checker has seen that the type has this operator")
    }

    pub(super) fn may_assign(&self, id: ExprId) -> bool {
        self.program.contains(id, |kind| matches!(kind, ExprKind::Assign(..) | ExprKind::Update { .. }))
    }

    /// A variable stands for itself as an operand, so it has to be copied if one of `later` could change it.
    fn kept_from(&mut self, held: Held, later: &[ExprId]) -> Held {
        let is_variable =
            |operand: Operand| operand.value().is_some_and(|value| self.function.values[value].variable.is_some());
        let has_variable = match held {
            Held::One(operand) => is_variable(operand),
            Held::Long(long) => is_variable(long.low) || is_variable(long.high),
            Held::Record(_) | Held::Nothing => false,
        };
        if has_variable && later.iter().any(|&expr| self.may_assign(expr)) { self.copied(held) } else { held }
    }

    fn copied(&mut self, held: Held) -> Held {
        let mut copy = |operand| Operand::Value(self.define(Op::Copy(operand), self.function.class_of(operand)));
        match held {
            Held::Long(long) => Held::Long(Long { low: copy(long.low), high: copy(long.high) }),
            _ => Held::One(copy(held.one())),
        }
    }

    pub(super) fn evaluate_before(&mut self, id: ExprId, later: &[ExprId]) -> Held {
        let held = self.evaluate(id);
        self.kept_from(held, later)
    }

    fn evaluate_both(&mut self, first: ExprId, second: ExprId) -> (Held, Held) {
        (self.evaluate_before(first, &[second]), self.evaluate(second))
    }

    /// What is emitted next belongs to the line of the expression that this is the operand of.
    fn operand_of(&mut self, operand: ExprId, line: u32) -> Held {
        let held = self.evaluate(operand);
        self.line = line;
        held
    }

    pub(super) fn evaluate(&mut self, id: ExprId) -> Held {
        let (ty, line) = (self.program.exprs[id].ty, self.program.exprs[id].line);
        deeper(|| match self.program.exprs[id].kind {
            ExprKind::Constant(bits) => match self.shape(ty) {
                Shape::One(element) => Held::One(number(bits, element.class())),
                _ => Held::Long(Long::constant(bits)),
            },
            ExprKind::Address(variable) => Held::One(self.address_of(self.home(variable))),
            ExprKind::FunctionAddress(function) => Held::One(Operand::Function(function)),
            ExprKind::Load(place) => {
                let location = self.locate(place, &[]);
                self.read(location, ty)
            }
            ExprKind::Index { base, index, low, high } => {
                let (base, index) = self.evaluate_both(base, index);
                self.line = line;
                let row = self.checked_row(index.one(), low, high);
                Held::One(self.moved(base.one(), ty, BinaryOp::Add, row))
            }
            ExprKind::Field(base, index) => {
                let field = self.program.types.field_through(self.ty(base), index).expect("the checker found it");
                let base = self.operand_of(base, line).one();
                Held::One(self.compute(BinaryOp::Add, base, Operand::Int(field.offset as i32)))
            }
            ExprKind::Convert(operand) if ty == TypeId::VOID => {
                self.effect(operand);
                Held::Nothing
            }
            ExprKind::Convert(operand) => {
                let held = self.evaluate(operand);
                self.convert(held, self.ty(operand), ty)
            }
            ExprKind::Reinterpret(operand) => {
                let operand = self.operand_of(operand, line).one();
                Held::One(
                    self.unary(if ty == TypeId::FLOAT { UnaryOp::BitsFloat } else { UnaryOp::FloatBits }, operand),
                )
            }
            ExprKind::Negate(operand) => {
                let operand = self.operand_of(operand, line);
                self.negate(operand, ty)
            }
            ExprKind::Odd(operand) => {
                let operand = self.operand_of(operand, line).one();
                Held::One(self.binary(BinaryOp::And, operand, Operand::Int(1)))
            }
            ExprKind::Not(operand) => {
                let operand = self.operand_of(operand, line).one();
                Held::One(self.binary(BinaryOp::Compare(Relation::Eq), operand, Operand::Int(0)))
            }
            ExprKind::Binary(op, left, right) => {
                let (first, second) = self.evaluate_both(left, right);
                self.line = line;
                self.arithmetic(op, self.ty(left), first, second)
            }
            ExprKind::And(..) | ExprKind::Or(..) => {
                self.select(id, ty, |_, holds| Held::One(Operand::Int(holds.into())))
            }
            ExprKind::Conditional(test, yes, no) => {
                self.select(test, ty, |this, holds| this.evaluate(if holds { yes } else { no }))
            }
            ExprKind::Sequence(ref all) => {
                let Some((&last, others)) = all.split_last() else { return Held::Nothing };
                for &each in others {
                    self.effect(each);
                }
                self.evaluate(last)
            }
            ExprKind::Assign(place, value) => {
                let location = self.locate(place, &[value]);
                let value = self.operand_of(value, line);
                self.write(location, ty, value)
            }
            ExprKind::Update { place, op, value, gives_old } => self.update(place, op, value, gives_old, line),
            ExprKind::Call(..) | ExprKind::CallIndirect(..) => self.call(id),
            ExprKind::PrintSpaced(value) => {
                let value = self.evaluate(value).one();
                self.emit(Op::Service(Service::PrintChar, [Some(Operand::Int(b' '.into())), None]));
                self.line = line;
                self.perform(Op::Service(Service::PrintInt, [Some(value), None]), ty)
            }
            ExprKind::Service(service, ref arguments) => {
                let operands = self.arguments(arguments);
                self.line = line;
                self.perform(Op::Service(service, [0, 1].map(|index| operands.get(index).copied())), ty)
            }
        })
    }

    /// The index, counted from 0.
    fn checked_row(&mut self, index: Operand, low: i32, high: Option<i32>) -> Operand {
        let row = self.compute(BinaryOp::Sub, index, Operand::Int(low));
        if let Some(high) = high {
            // As an unsigned number a negative row is huge, so one comparison checks both bounds.
            let rows = Operand::Int(high.wrapping_sub(low).wrapping_add(1));
            self.guard(
                Test { op: BinaryOp::CompareUnsigned(Relation::Lt), left: row, right: rows },
                Fault::IndexOutOfBounds,
            );
        }
        row
    }

    /// A pointer of type `ty`, `count` elements further on or back.
    fn moved(&mut self, pointer: Operand, ty: TypeId, direction: BinaryOp, count: Operand) -> Operand {
        let element = self.program.types.pointee(ty).expect("it is a pointer");
        let offset = self.compute(BinaryOp::Mul, count, Operand::Int(self.program.types.bytes(element) as i32));
        self.compute(direction, pointer, offset)
    }

    fn negate(&mut self, operand: Held, ty: TypeId) -> Held {
        match operand {
            Held::Long(long) => Held::Long(self.subtract_long(Long::constant(0), long)),
            _ if ty == TypeId::FLOAT => Held::One(self.unary(UnaryOp::FloatNeg, operand.one())),
            _ if ty == TypeId::DOUBLE => Held::One(self.unary(UnaryOp::DoubleNeg, operand.one())),
            _ => {
                let negative = self.compute(BinaryOp::Sub, Operand::Int(0), operand.one());
                Held::One(self.wrapped(negative, ty))
            }
        }
    }

    /// `ty` is that of the operands.
    fn arithmetic(&mut self, op: Operator, ty: TypeId, left: Held, right: Held) -> Held {
        if let Some(integer) = self.program.types.as_integer(ty)
            && integer.bytes == 8
        {
            return self.long_arithmetic(op, integer.is_signed, left.long(), right.long());
        }
        let primitive = self.primitive(op, ty);
        if primitive.is_division() {
            self.guard(Test::new(Relation::Ne, right.one(), Operand::Int(0)), Fault::DivisionByZero);
        }
        let result = self.binary(primitive, left.one(), right.one());
        Held::One(if op.is_comparison() { result } else { self.wrapped(result, ty) })
    }

    /// The value that `branch` gives for the outcome of `test`.
    fn select(&mut self, test: ExprId, ty: TypeId, branch: impl Fn(&mut Self, bool) -> Held) -> Held {
        let result = self.new_values(ty, None);
        let arm = |this: &mut Self, holds| match (result, branch(this, holds)) {
            (Home::Value(to) | Home::At(to), Held::One(from) | Held::Record(from)) => this.assign(to, Op::Copy(from)),
            (Home::Pair([low, high]), Held::Long(long)) => {
                this.assign(low, Op::Copy(long.low));
                this.assign(high, Op::Copy(long.high));
            }
            _ => {}
        };
        self.choose(test, |this| arm(this, true), |this| arm(this, false));
        if ty == TypeId::VOID {
            return Held::Nothing;
        }
        let location = self.location_of(result, ty);
        self.read(location, ty)
    }

    fn update(&mut self, place: Place, op: Operator, value: ExprId, gives_old: bool, line: u32) -> Held {
        let (ty, computed_in) = (self.program.type_of(place), self.ty(value));
        let location = self.locate(place, &[value]);
        let old = self.read(location, ty);
        let old = if gives_old { self.copied(old) } else { self.kept_from(old, &[value]) };
        let value = self.operand_of(value, line);
        let new = if self.program.types.pointee(ty).is_some() {
            Held::One(self.moved(old.one(), ty, op.on_integers(false), value.one()))
        } else {
            let left = self.convert(old, ty, computed_in);
            let result = self.arithmetic(op, computed_in, left, value);
            self.convert(result, computed_in, ty)
        };
        // `p += 0` gives the old value itself, which the write must not take over.
        let new = if gives_old && matches!((new, old), (Held::One(new), Held::One(old)) if new == old) {
            self.copied(new)
        } else {
            new
        };
        let new = self.write(location, ty, new);
        if gives_old { old } else { new }
    }
}
