//! Expressions, by a walk over their trees.
//!
//! A value that was never set is a fault where the program reads it. Only the run-time library may pass one on, since
//! `memcpy` and `qsort` copy such bytes in good faith. There it is a fault to compute with it.

use super::memory::{self, Address};
use super::{Machine, NOTHING, Role, Value};
use crate::hir::{ExprId, ExprKind, FuncId, Integer, Number, Operator, Place, TypeId};
use crate::limits::deeper;
use crate::machine::Stop;

impl Machine<'_, '_> {
    /// Evaluates an expression whose value is not used, and so may be missing.
    pub(super) fn effect(&mut self, id: ExprId) -> Result<(), Stop> {
        deeper(|| self.evaluate(id))?;
        Ok(())
    }

    pub(super) fn value(&mut self, id: ExprId) -> Result<Value, Stop> {
        match deeper(|| self.evaluate(id))? {
            Value::Unset(origin) if self.program.exprs[id].line > 0 => Err(self.never_set(origin)),
            value => Ok(value),
        }
    }

    pub(super) fn number(&mut self, id: ExprId) -> Result<i64, Stop> {
        let value = deeper(|| self.evaluate(id))?;
        self.bits_of(&value)
    }

    pub(super) fn bits_of(&self, value: &Value) -> Result<i64, Stop> {
        match *value {
            Value::Number(bits) => Ok(bits),
            Value::Unset(origin) => Err(self.never_set(origin)),
            Value::Record(_) => unreachable!("the checker lets no record stand for a number"),
        }
    }

    pub(super) fn holds(&mut self, test: ExprId) -> Result<bool, Stop> {
        Ok(self.number(test)? != 0)
    }

    fn arithmetic_of(&self, id: ExprId) -> Number {
        self.program.types.as_number(self.program.exprs[id].ty).expect("it is a number or a pointer")
    }

    fn evaluate(&mut self, id: ExprId) -> Result<Value, Stop> {
        let program = self.program;
        let expr = &program.exprs[id];
        self.line = expr.line;
        let bits = match expr.kind {
            ExprKind::Constant(bits) => bits,
            ExprKind::Load(place) => {
                let found = self.locate(place)?;
                let value = self.load(found, expr.ty)?;
                self.observe(Role::Read, place, &value, id);
                return Ok(value);
            }
            ExprKind::Assign(place, value) => {
                let found = self.locate(place)?;
                let value = self.value(value)?;
                self.line = expr.line;
                self.observe(Role::Stored, place, &value, id);
                self.store(found, expr.ty, value.clone())?;
                return Ok(value);
            }
            ExprKind::Update { place, op, value, gives_old } => self.update(id, place, op, value, gives_old)?,
            ExprKind::Address(variable) => self.address_of(variable).into(),
            ExprKind::FunctionAddress(function) => memory::address_of_function(function).into(),
            ExprKind::Index { base, index, low, high } => self.element(base, index, low, high)?.into(),
            ExprKind::Field(base, index) => self.field(base, index)?.into(),
            ExprKind::Convert(operand) if expr.ty == TypeId::VOID => return self.effect(operand).map(|()| NOTHING),
            ExprKind::Convert(operand) => match self.value(operand)? {
                Value::Number(bits) => {
                    let converted = self.arithmetic_of(operand).convert(bits, self.arithmetic_of(id));
                    self.observations.has_overflowed |= expr.ty == TypeId::BYTE && converted > i8::MAX.into();
                    converted
                }
                other => return Ok(other),
            },
            ExprKind::Reinterpret(operand) => self.number(operand)?,
            ExprKind::Negate(operand) => {
                let value = self.number(operand)?;
                self.note_overflow(self.arithmetic_of(id), Operator::Sub, 0, value);
                self.arithmetic_of(id).negate(value)
            }
            ExprKind::Odd(operand) => self.number(operand)? & 1,
            ExprKind::Binary(op, left, right) => {
                let operands = (self.number(left)?, self.number(right)?);
                self.line = expr.line;
                self.apply(self.arithmetic_of(left), op, operands)?
            }
            ExprKind::And(left, right) => (self.holds(left)? && self.holds(right)?).into(),
            ExprKind::Or(left, right) => (self.holds(left)? || self.holds(right)?).into(),
            ExprKind::Not(operand) => (!self.holds(operand)?).into(),
            ExprKind::Conditional(test, yes, no) => {
                let chosen = if self.holds(test)? { yes } else { no };
                return deeper(|| self.evaluate(chosen));
            }
            ExprKind::Sequence(ref all) => {
                let mut last = NOTHING;
                for &each in all {
                    last = deeper(|| self.evaluate(each))?;
                }
                return Ok(last);
            }
            ExprKind::Call(..) | ExprKind::CallIndirect(..) => return self.evaluate_call(id),
            ExprKind::Service(service, ref arguments) => self.serve(service, arguments)?,
            ExprKind::PrintSpaced(operand) => {
                let value = self.number(operand)?;
                self.print(format!(" {value}").as_bytes())?;
                return Ok(NOTHING);
            }
        };
        Ok(Value::Number(bits))
    }

    fn evaluate_call(&mut self, id: ExprId) -> Result<Value, Stop> {
        let program = self.program;
        let expr = &program.exprs[id];
        let (callee, arguments) = match expr.kind {
            ExprKind::Call(callee, ref arguments) => (callee, arguments),
            ExprKind::CallIndirect(pointer, ref arguments) => {
                let address = self.number(pointer)? as Address;
                let callee = memory::function_at(program, address);
                let callee = callee.ok_or_else(|| Stop::bad_pointer(address, "no function starts there"))?;
                self.check_signature(callee, arguments, expr.ty)?;
                (callee, arguments)
            }
            _ => unreachable!("it is a call"),
        };
        let mut values = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            values.push(self.value(argument)?);
        }
        self.line = expr.line;
        let result = self.call(callee, values)?;
        if let (TypeId::INT, &Value::Number(bits)) = (expr.ty, &result) {
            self.observations.note_value(Role::Read, expr.line, &program.functions[callee].name, bits);
        }
        Ok(result)
    }

    /// A cast can make a pointer to one function pass for a pointer to quite another.
    fn check_signature(&self, callee: FuncId, arguments: &[ExprId], result: TypeId) -> Result<(), Stop> {
        let (program, types) = (self.program, &self.program.types);
        let function = &program.functions[callee];
        let agree = |given: TypeId, wanted: TypeId| {
            given == wanted
                || types.is_scalar(given) && types.is_scalar(wanted) && types.bytes(given) == types.bytes(wanted)
        };
        let mut pairs = arguments.iter().zip(&function.parameters);
        if arguments.len() == function.parameters.len()
            && pairs.all(|(&given, &wanted)| agree(program.exprs[given].ty, program.variables[wanted].ty))
            && (result == TypeId::VOID || agree(result, function.result))
        {
            return Ok(());
        }
        Err(Stop::fault(format!("`{}` is called through a pointer to another type of function", function.name)))
    }

    fn apply(&mut self, number: Number, op: Operator, (left, right): (i64, i64)) -> Result<i64, Stop> {
        self.note_overflow(number, op, left, right);
        number.apply(op, left, right).ok_or_else(Stop::division_by_zero)
    }

    fn note_overflow(&mut self, number: Number, op: Operator, left: i64, right: i64) {
        if number != Number::Integer(Integer::WORD) || self.line == 0 {
            return;
        }
        let exact = match op {
            Operator::Add => left.wrapping_add(right),
            Operator::Sub => left.wrapping_sub(right),
            Operator::Mul => left.wrapping_mul(right),
            Operator::Div | Operator::Rem if right == -1 => left.wrapping_neg(),
            _ => return,
        };
        if i32::try_from(exact).is_err() {
            self.observations.has_overflowed = true;
        }
    }

    fn update(&mut self, id: ExprId, place: Place, op: Operator, value: ExprId, gives_old: bool) -> Result<i64, Stop> {
        let program = self.program;
        let expr = &program.exprs[id];
        let found = self.locate(place)?;
        let old = self.load(found, expr.ty)?;
        let old = self.bits_of(&old)?;
        let operand = self.number(value)?;
        self.line = expr.line;
        let new = if let Some(target) = program.types.pointee(expr.ty) {
            let count = if op == Operator::Add { operand } else { -operand };
            self.memory.moved(program, old as Address, count, program.types.bytes(target))?.into()
        } else {
            let (own, computed_in) = (self.arithmetic_of(id), self.arithmetic_of(value));
            let result = self.apply(computed_in, op, (own.convert(old, computed_in), operand))?;
            computed_in.convert(result, own)
        };
        self.store(found, expr.ty, Value::Number(new))?;
        Ok(if gives_old { old } else { new })
    }
}
