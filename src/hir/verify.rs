//! The rules of types in HIR. Debug builds, and so the tests, hold each checker to them.

use super::{ExprId, ExprKind, Function, Operator, Place, Program, Service, StmtId, StmtKind, Type, TypeId};
use crate::limits::deeper;

impl Program {
    /// Only in debug builds, and for a program without errors.
    pub fn assert_well_typed(&self) {
        if !cfg!(debug_assertions) {
            return;
        }
        for (id, expr) in self.exprs.iter() {
            assert!(self.is_well_typed(id), "line {}: `{}` is ill-typed", expr.line, self.label(id));
        }
        for function in self.functions.values() {
            for &stmt in &function.body {
                self.assert_statement(stmt, function);
            }
        }
    }

    fn assert_statement(&self, id: StmtId, function: &Function) {
        let stmt = &self.stmts[id];
        let is_sound = match stmt.kind {
            StmtKind::If(test, ..) | StmtKind::Switch { value: test, .. } => self.can_be_tested(test),
            StmtKind::Loop(repeated) => repeated.test.is_none_or(|test| self.can_be_tested(test)),
            StmtKind::Return(Some(value)) => self.exprs[value].ty == function.result,
            _ => true,
        };
        assert!(is_sound, "line {}: a statement is ill-typed", stmt.line);
        let inner = match stmt.kind {
            StmtKind::Block(ref all) => all.clone(),
            StmtKind::If(_, yes, no) => [yes].into_iter().chain(no).collect(),
            StmtKind::Loop(repeated) => vec![repeated.body],
            _ => Vec::new(),
        };
        for stmt in inner {
            deeper(|| self.assert_statement(stmt, function));
        }
    }

    /// Anything wider than a word, and a float, has to be compared with zero in so many words.
    fn can_be_tested(&self, expr: ExprId) -> bool {
        self.types.as_integer(self.exprs[expr].ty).is_some_and(|integer| integer.bytes <= 4)
    }

    fn is_well_typed(&self, id: ExprId) -> bool {
        let ty = self.exprs[id].ty;
        let of = |operand: ExprId| self.exprs[operand].ty;
        let target = self.types.pointee(ty);
        match self.exprs[id].kind {
            ExprKind::Constant(value) => match self.types.as_integer(ty) {
                Some(integer) => integer.wrap(value) == value,
                None => self.types.is_scalar(ty),
            },
            ExprKind::Load(place) => self.holds(place, ty),
            ExprKind::Assign(place, value) => self.holds(place, ty) && of(value) == ty,
            ExprKind::Update { place, op, value, gives_old } => {
                let is_step = matches!(op, Operator::Add | Operator::Sub) && self.types.as_integer(ty).is_some();
                self.holds(place, ty) && self.can_update(ty, op, of(value)) && (is_step || !gives_old)
            }
            ExprKind::Address(variable) => target == Some(self.variables[variable].ty),
            ExprKind::FunctionAddress(function) => {
                let function = &self.functions[function];
                let parameters = function.parameters.iter().map(|&each| self.variables[each].ty).collect();
                target
                    .is_some_and(|target| self.types[target] == Type::Function { result: function.result, parameters })
            }
            ExprKind::Index { base, index, .. } => target.is_some() && of(base) == ty && of(index) == TypeId::INT,
            ExprKind::Field(base, index) => {
                self.types.field_through(of(base), index).is_some_and(|field| Some(field.ty) == target)
            }
            ExprKind::Convert(operand) => self.can_convert(of(operand), ty),
            ExprKind::Reinterpret(operand) => {
                matches!((of(operand), ty), (TypeId::INT, TypeId::FLOAT) | (TypeId::FLOAT, TypeId::INT))
            }
            ExprKind::Negate(operand) => of(operand) == ty && self.is_number(ty),
            ExprKind::Odd(operand) => of(operand) == TypeId::INT && ty == TypeId::INT,
            ExprKind::Binary(op, left, right) => {
                let result = if op.is_comparison() { TypeId::INT } else { of(left) };
                of(left) == of(right) && op.on(&self.types[of(left)]).is_some() && ty == result
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                self.can_be_tested(left) && self.can_be_tested(right) && ty == TypeId::INT
            }
            ExprKind::Not(operand) => self.can_be_tested(operand) && ty == TypeId::INT,
            ExprKind::Conditional(test, yes, no) => self.can_be_tested(test) && of(yes) == ty && of(no) == ty,
            ExprKind::Sequence(ref all) => ty == all.last().map_or(TypeId::VOID, |&last| of(last)),
            ExprKind::Call(callee, ref arguments) => {
                let callee = &self.functions[callee];
                let parameters = callee.parameters.iter().map(|&each| self.variables[each].ty);
                ty == callee.result && arguments.iter().map(|&each| of(each)).eq(parameters)
            }
            ExprKind::CallIndirect(callee, ref arguments) => {
                let called =
                    Type::Function { result: ty, parameters: arguments.iter().map(|&each| of(each)).collect() };
                self.types.pointee(of(callee)).is_some_and(|function| self.types[function] == called)
            }
            ExprKind::Service(service, ref arguments) => {
                let gives_right_type = match service {
                    Service::Allocate => target.is_some(),
                    _ => (ty == TypeId::INT) == service.gives_value(),
                };
                self.suits_service(service, arguments) && gives_right_type
            }
            ExprKind::PrintSpaced(value) => of(value) == TypeId::INT && ty == TypeId::VOID,
        }
    }

    fn is_number(&self, ty: TypeId) -> bool {
        matches!(self.types[ty], Type::Integer(_) | Type::Float | Type::Double)
    }

    /// An array is not loaded or stored whole.
    fn holds(&self, place: Place, ty: TypeId) -> bool {
        let found = match place {
            Place::Variable(variable) => Some(self.variables[variable].ty),
            Place::At(address) => self.types.pointee(self.exprs[address].ty),
        };
        found == Some(ty) && (self.types.is_scalar(ty) || matches!(self.types[ty], Type::Record(_)))
    }

    fn can_update(&self, place: TypeId, op: Operator, value: TypeId) -> bool {
        if self.types.pointee(place).is_some() {
            return matches!(op, Operator::Add | Operator::Sub) && value == TypeId::INT;
        }
        self.is_number(place) && !op.is_comparison() && op.on(&self.types[value]).is_some()
    }

    /// A pointer converts to and from pointers and integers, and anything can be thrown away.
    fn can_convert(&self, from: TypeId, to: TypeId) -> bool {
        let are_whole = self.types.as_integer(from).is_some() && self.types.as_integer(to).is_some();
        to == TypeId::VOID || are_whole || self.is_number(from) && self.is_number(to)
    }

    fn suits_service(&self, service: Service, arguments: &[ExprId]) -> bool {
        let is_int = |argument: ExprId| self.exprs[argument].ty == TypeId::INT;
        let is_string = |argument: ExprId| {
            self.types.pointee(self.exprs[argument].ty).is_some_and(|element| self.types.bytes(element) == 1)
        };
        match (service, arguments) {
            (Service::PrintString, &[string]) => is_string(string),
            (Service::ReadLine, &[string, size]) => is_string(string) && is_int(size),
            (Service::PrintString | Service::ReadLine, _) => false,
            _ => arguments.len() == service.argument_count() && arguments.iter().all(|&argument| is_int(argument)),
        }
    }
}
