//! Calls, of the program's functions and of the library's.

use smallvec::smallvec;

use super::types::{INT, Ty, Value};
use super::{Checker, Entity};
use crate::hir::{self, ExprKind as Hir, Service, TypeId};
use crate::lang::builder::{Depth, counted};
use crate::lang::sysy::ast::{ExprId, Scalar};
use crate::lang::sysy::dialect::{Family, Provided};
use crate::source::{Problem, Span};

impl Checker<'_> {
    /// name "(" arguments ")"
    pub(super) fn call(&mut self, name: Span, arguments: &[ExprId]) -> Option<(hir::ExprId, Ty)> {
        let found = self.resolve(name);
        if let Some((_, Entity::Provided(Provided::Printf))) = found {
            return self.printf(name, arguments);
        }
        let values: Vec<Value> = arguments.iter().map(|&argument| self.operand(Depth::Expression, argument)).collect();
        match found? {
            (declared, Entity::Function(index)) => {
                let signature = &self.functions[index];
                let parameters = signature.parameters.clone();
                let result = signature.result;
                let arguments = self.arguments(name, declared, &parameters, &values).unwrap_or_default();
                let function = self.functions[index].id;
                Some((self.hir.at(name).call(function, arguments), Ty::of_result(result)))
            }
            (_, Entity::Provided(provided)) => self.call_provided(name, provided, &values),
            (declared, _) => {
                self.misuse(Problem::NotAFunction, name, declared, "is not a function, so it cannot be called");
                None
            }
        }
    }

    fn call_provided(&mut self, name: Span, provided: Provided, values: &[Value]) -> Option<(hir::ExprId, Ty)> {
        let scalar = if let Provided::CharService(_) = provided { Scalar::Byte } else { Scalar::Int };
        let string = Ty::Array(Scalar::Byte, smallvec![0]);
        let parameters = match provided {
            Provided::Service(service) | Provided::CharService(service) => match service {
                Service::PrintInt | Service::PrintChar => vec![Ty::Scalar(scalar)],
                Service::PrintString => vec![string],
                Service::ReadLine => vec![string, INT],
                _ => Vec::new(),
            },
            Provided::Nothing => vec![INT; values.len().min(1)],
            Provided::BitsOfFloat => vec![Ty::Scalar(Scalar::Float)],
            Provided::FloatOfBits => vec![INT],
            _ => Vec::new(),
        };
        let mut arguments = self.arguments(name, None, &parameters, values)?;
        self.hir.at(name);
        Some(match provided {
            Provided::Service(service) | Provided::CharService(service) => {
                // A service takes and gives a character as an `int`.
                if service == Service::PrintChar {
                    arguments[0] = self.hir.convert(arguments[0], TypeId::INT);
                }
                let id = self.hir.service(service, arguments);
                if service.gives_value() {
                    (self.hir.convert(id, scalar.ty()), Ty::Scalar(scalar))
                } else {
                    (id, Ty::Void)
                }
            }
            Provided::GetInt => (self.getint(), INT),
            Provided::BitsOfFloat => (self.hir.int_expr(Hir::Reinterpret(arguments[0])), INT),
            Provided::FloatOfBits => {
                (self.hir.expr(Hir::Reinterpret(arguments[0]), TypeId::FLOAT), Ty::Scalar(Scalar::Float))
            }
            _ => (self.hir.sequence(arguments), Ty::Void),
        })
    }

    fn getint(&mut self) -> hir::ExprId {
        let value = self.hir.service(Service::ReadInt, Vec::new());
        if !self.unit.dialect.getint_drops_line {
            return value;
        }
        let (saving, saved) = self.hir.save(value);
        let steps = vec![saving, self.hir.service(Service::SkipLine, Vec::new()), self.hir.load(saved)];
        self.hir.sequence(steps)
    }

    /// Converts each value to its parameter's type. The course wants a mismatch reported at the callee's name.
    fn arguments(
        &mut self,
        name: Span,
        declared: Option<Span>,
        parameters: &[Ty],
        values: &[Value],
    ) -> Option<Vec<hir::ExprId>> {
        if parameters.len() != values.len() {
            let complaint = format!("takes {}, but is given {}", counted(parameters.len(), "argument"), values.len());
            self.misuse(Problem::ArgumentCount, name, declared, &complaint);
            return None;
        }
        let mut arguments = Vec::with_capacity(values.len());
        for (number, (parameter, value)) in (1..).zip(parameters.iter().zip(values)) {
            let complaint = || format!("takes `{parameter}` as argument {number}, but is given `{}`", value.ty);
            match (parameter, &value.ty) {
                (Ty::Unknown, _) | (_, Ty::Unknown) => arguments.push(value.id),
                (&Ty::Scalar(to), &Ty::Scalar(from)) if self.mixes(from, to) => {
                    arguments.push(self.cast(value.id, parameter))
                }
                (Ty::Array(to, wanted), Ty::Array(from, given)) if to == from && self.accepts_shape(wanted, given) => {
                    if wanted[1..] != given[1..] {
                        let message = format!("`{}` {}", self.text(name), complaint());
                        self.hir.diagnostics.warning(Problem::ArrayShape, value.span, message);
                    } else if value.is_const && declared.is_some() {
                        let message = "the function could change this constant array";
                        self.hir.diagnostics.warning(Problem::ConstArgument, value.span, message);
                    }
                    arguments.push(self.cast(value.id, parameter));
                }
                _ => {
                    let message = format!("`{}` {}", self.text(name), complaint());
                    let error = self.hir.diagnostics.error(Problem::ArgumentType, name, message);
                    error.related(value.span, "this argument");
                    return None;
                }
            }
        }
        Some(arguments)
    }

    fn accepts_shape(&self, wanted: &[u32], given: &[u32]) -> bool {
        match self.unit.dialect.family {
            Family::Course => wanted.len() == given.len(),
            Family::Contest => true,
        }
    }
}
