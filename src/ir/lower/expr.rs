//! Expressions become instructions, and conditions become branches, which textbooks call jumping code.

use smallvec::SmallVec;

use super::{Home, Lowering, class_of, element_of};
use crate::hir::{ExprId, ExprKind, Place, Type};
use crate::ir::*;
use crate::limits::deeper;

/// A place whose address has been worked out.
#[derive(Clone, Copy)]
enum Location {
    Value(Value),
    Memory(Address),
}

fn assigns(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::Assign(..) | ExprKind::Update { .. })
}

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
            ExprKind::Binary(op, left, right) if op.is_comparison() => {
                let (left, right) = self.two_values(left, right);
                self.line = expr.line;
                self.branch(Test { op, left, right }, yes, no);
            }
            _ => {
                let value = self.value(id);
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
            self.value(id);
        }
    }

    /// A variable stands for itself as an operand, so it has to be copied if one of `later` could change it.
    fn kept_from(&mut self, operand: Operand, later: &[ExprId]) -> Operand {
        let Operand::Value(value) = operand else { return operand };
        let ValueInfo { class, variable, .. } = self.function.values[value];
        if variable.is_some() && later.iter().any(|&expr| self.program.contains(expr, assigns)) {
            return self.define(Op::Copy(operand), class).into();
        }
        operand
    }

    fn two_values(&mut self, first: ExprId, second: ExprId) -> (Operand, Operand) {
        (self.value_before(first, &[second]), self.value(second))
    }

    fn value_before(&mut self, id: ExprId, later: &[ExprId]) -> Operand {
        let operand = self.value(id);
        self.kept_from(operand, later)
    }

    fn values(&mut self, all: &[ExprId]) -> SmallVec<[Operand; 4]> {
        // Only the last operand that assigns is looked into again, which keeps a long list linear.
        let last_assigning = all.iter().rposition(|&expr| self.program.contains(expr, assigns)).unwrap_or(0);
        let later = |index: usize| if index < last_assigning { &all[last_assigning..=last_assigning] } else { &[] };
        all.iter().enumerate().map(|(index, &expr)| self.value_before(expr, later(index))).collect()
    }

    /// An expression that has no value gives 0.
    pub(super) fn value(&mut self, id: ExprId) -> Operand {
        let expr = &self.program.exprs[id];
        let class = expr.ty.map_or(Class::Int, class_of);
        deeper(|| {
            let op = match expr.kind {
                ExprKind::Constant(bits) => return super::constant(bits, class),
                ExprKind::Address(array) => return self.array_address(array),
                ExprKind::Load(place) => {
                    let location = self.locate(place, &[]);
                    return self.read(location);
                }
                ExprKind::Index { base, index, element, stride, low, high } => {
                    let (base, index) = self.two_values(base, index);
                    self.line = expr.line;
                    let row = self.compute(BinaryOp::Sub, index, Operand::Int(low));
                    if self.checked
                        && let Some(high) = high
                    {
                        // As an unsigned number a negative row is huge, so one comparison checks both bounds.
                        let rows = Operand::Int(high.wrapping_sub(low).wrapping_add(1));
                        let test = Test { op: BinaryOp::CompareUnsigned(Relation::Lt), left: row, right: rows };
                        self.guard(test, Fault::IndexOutOfBounds);
                    }
                    let offset =
                        self.compute(BinaryOp::Mul, row, Operand::Int(stride.wrapping_mul(element.bytes()) as i32));
                    return self.compute(BinaryOp::Add, base, offset);
                }
                ExprKind::Unary(op, operand) => match (op, self.value(operand)) {
                    (UnaryOp::Neg, Operand::Int(value)) => return Operand::Int(value.wrapping_neg()),
                    (UnaryOp::Neg, operand) => Op::Binary(BinaryOp::Sub, Operand::Int(0), operand),
                    (UnaryOp::Odd, operand) => Op::Binary(BinaryOp::And, operand, Operand::Int(1)),
                    (_, operand) => Op::Unary(op, operand),
                },
                ExprKind::Binary(op, left, right) => {
                    let (left, right) = self.two_values(left, right);
                    self.line = expr.line;
                    self.binary(op, left, right)
                }
                ExprKind::Not(operand) => {
                    Op::Binary(BinaryOp::Compare(Relation::Eq), self.value(operand), Operand::Int(0))
                }
                ExprKind::And(..) | ExprKind::Or(..) => {
                    return self.select(id, class, |_, holds| Operand::Int(holds.into()));
                }
                ExprKind::Conditional(test, yes, no) => {
                    return self.select(test, class, |this, holds| this.value(if holds { yes } else { no }));
                }
                ExprKind::Sequence(ref all) => {
                    let Some((&last, others)) = all.split_last() else { return Operand::Int(0) };
                    for &each in others {
                        self.effect(each);
                    }
                    return self.value(last);
                }
                ExprKind::Assign(place, value) => {
                    let location = self.locate(place, &[value]);
                    let value = self.value(value);
                    self.line = expr.line;
                    return self.write(location, value);
                }
                ExprKind::Update { place, op, value, gives_old } => {
                    return self.update(place, op, value, gives_old, expr.line);
                }
                ExprKind::Call(callee, ref arguments) => Op::Call(self.call(callee, arguments)),
                ExprKind::PrintSpaced(value) => {
                    let value = self.value(value);
                    self.emit(Op::Service(Service::PrintChar, [Some(Operand::Int(b' '.into())), None]));
                    Op::Service(Service::PrintInt, [Some(value), None])
                }
                ExprKind::Service(service, ref arguments) => {
                    let values = self.values(arguments);
                    Op::Service(service, [0, 1].map(|index| values.get(index).copied()))
                }
            };
            self.line = expr.line;
            if expr.ty.is_none() {
                self.emit(op);
                return Operand::Int(0);
            }
            self.define(op, class).into()
        })
    }

    fn call(&mut self, callee: FuncId, arguments: &[ExprId]) -> Call {
        Call {
            callee: Callee::Direct(callee),
            arguments: self.values(arguments).into_iter().map(Argument::from).collect(),
        }
    }

    fn guard(&mut self, test: Test, fault: Fault) {
        if test.outcome() != Some(true) {
            self.emit(Op::Guard(test, fault));
        }
    }

    fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Op {
        if op.is_division() && self.checked {
            self.guard(Test::new(Relation::Ne, right, Operand::Int(0)), Fault::DivisionByZero);
        }
        Op::Binary(op, left, right)
    }

    /// The value that `branch` gives for the outcome of `test`.
    fn select(&mut self, test: ExprId, class: Class, branch: impl Fn(&mut Self, bool) -> Operand) -> Operand {
        let result = self.function.new_value(class);
        let arm = |this: &mut Self, holds| {
            let value = branch(this, holds);
            this.assign(result, Op::Copy(value));
        };
        self.choose(test, |this| arm(this, true), |this| arm(this, false));
        result.into()
    }

    fn update(&mut self, place: Place, op: BinaryOp, value: ExprId, gives_old: bool, line: u32) -> Operand {
        let location = self.locate(place, &[value]);
        let old = self.read(location);
        let class = self.function.class_of(old);
        let old = if gives_old { self.define(Op::Copy(old), class).into() } else { self.kept_from(old, &[value]) };
        let value = self.value(value);
        self.line = line;
        let op = self.binary(op, old, value);
        let new = self.define(op, class);
        let new = self.write(location, new.into());
        if gives_old { old } else { new }
    }

    pub(super) fn clear_scalar(&mut self, variable: VarId, class: Class) {
        let location = self.locate(Place::Variable(variable), &[]);
        self.write(location, Operand::zero(class));
    }

    fn locate(&mut self, place: Place, later: &[ExprId]) -> Location {
        match place {
            Place::At(address, element) => Location::Memory(Address {
                base: self.value_before(address, later),
                offset: 0,
                element: element_of(element),
                region: self.region(address),
            }),
            Place::Variable(variable) => match self.home(variable) {
                Home::Value(value) => Location::Value(value),
                Home::Global(global) => Location::Memory(self.cell(global)),
                Home::Slot(_) | Home::Indirect(_) => unreachable!("an array is not loaded or stored whole"),
            },
        }
    }

    fn read(&mut self, location: Location) -> Operand {
        match location {
            Location::Value(value) => value.into(),
            Location::Memory(address) => self.define(Op::Load(address), address.element.class()).into(),
        }
    }

    /// Returns an operand for the value that was written.
    fn write(&mut self, location: Location, value: Operand) -> Operand {
        let variable = match location {
            Location::Value(variable) => variable,
            Location::Memory(address) => {
                self.emit(Op::Store(address, value));
                return value;
            }
        };
        // `x := a + b` needs no temporary in between.
        let is_temporary = value.value().is_some_and(|value| self.function.values[value].variable.is_none());
        match self.code.last_mut() {
            Some(last) if is_temporary && last.result == value.value() => last.result = Some(variable),
            _ => self.assign(variable, Op::Copy(value)),
        }
        variable.into()
    }

    pub(super) fn array_address(&mut self, array: VarId) -> Operand {
        match self.home(array) {
            Home::Slot(slot) => Operand::Slot(slot),
            Home::Global(global) => Operand::Global(global),
            Home::Indirect(cell) => self.define(Op::Load(self.cell(cell)), Class::Int).into(),
            Home::Value(_) => unreachable!("a scalar has no address"),
        }
    }

    /// The array that an address is computed from, for the comments in assembly. The optimiser finds out for itself.
    fn region(&self, mut address: ExprId) -> Region {
        loop {
            match self.program.exprs[address].kind {
                ExprKind::Index { base, .. } => address = base,
                ExprKind::Address(variable) | ExprKind::Load(Place::Variable(variable)) => {
                    return self.region_of_variable(variable);
                }
                _ => return Region::Unknown,
            }
        }
    }

    pub(super) fn region_of_variable(&self, variable: VarId) -> Region {
        match (self.home(variable), self.program.variables[variable].ty) {
            (Home::Slot(slot), _) => Region::Slot(slot),
            (Home::Global(global), Type::Array(..)) => Region::Global(global),
            _ => Region::Unknown,
        }
    }
}
