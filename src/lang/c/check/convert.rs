//! Values, and the conversions between their types.

use super::Checker;
use crate::hir::{self, ExprKind, Operator, Relation};
use crate::lang::c::ast::ExprId;
use crate::lang::c::types::{Kind, Ty};
use crate::source::{Problem, Span};

/// A checked expression. Its type has no qualifiers, and is never an array or a function.
#[derive(Clone, Copy)]
pub struct Value {
    pub id: hir::ExprId,
    pub ty: Ty,
    pub span: Span,
}

/// What a value is converted for, as if by assignment.
#[derive(Clone, Copy)]
pub enum Purpose {
    Store,
    Result,
    /// With the callee's name, the argument's number, and the parameter's type as it is written.
    Argument(Span, usize, Ty),
}

/// How well a value suits a type.
enum Fit {
    Good,
    /// C forbids it, but gcc converts it all the same. With advice.
    Doubtful(&'static str),
    Bad,
}

impl Checker<'_> {
    /// An integer, or the bits of a float or a double.
    pub(super) fn constant(&mut self, bits: i64, ty: Ty, span: Span) -> Value {
        Value { id: self.hir.expr(ExprKind::Constant(bits), self.types.storage(ty)), ty, span }
    }

    /// For any scalar to any other, and anything to its own type.
    pub(super) fn converted(&mut self, value: Value, to: Ty) -> Value {
        let (ty, storage) = (to.plain(), self.storage(to));
        let mut id = value.id;
        if ty == Ty::BOOL && value.ty != Ty::BOOL {
            id = self.is_not_zero(value);
        }
        // A constant is converted at once, so that `float x = 1.5` needs no double.
        let types = &self.hir.program.types;
        if let ExprKind::Constant(bits) = self.hir.program.exprs[id].kind
            && let (Some(from), Some(to)) = (types.as_number(self.hir.type_of(id)), types.as_number(storage))
            && self.hir.type_of(id) != storage
        {
            return self.constant(from.convert(bits, to), ty, value.span);
        }
        Value { id: self.hir.convert(id, storage), ty, span: value.span }
    }

    pub(super) fn promoted(&mut self, value: Value) -> Value {
        self.converted(value, self.types.promoted(value.ty))
    }

    fn is_not_zero(&mut self, value: Value) -> hir::ExprId {
        let zero = self.constant(0, value.ty, value.span);
        self.hir.binary(Operator::Compare(Relation::Ne), value.id, zero.id)
    }

    /// A word that is zero exactly when the value is.
    pub(super) fn truth(&mut self, value: Value) -> Option<hir::ExprId> {
        if !self.types.is_scalar(value.ty) {
            return self.report_unfit(value, "a number or a pointer");
        }
        let fits_word = !self.types.is_real(value.ty) && self.bytes(value.ty) <= 4;
        Some(if fits_word { value.id } else { self.is_not_zero(value) })
    }

    pub(super) fn require_integer(&mut self, value: Value) -> Option<()> {
        if self.types.as_integer(value.ty).is_some() { Some(()) } else { self.report_unfit(value, "an integer") }
    }

    pub(super) fn require_number(&mut self, value: Value) -> Option<()> {
        if self.types.is_number(value.ty) { Some(()) } else { self.report_unfit(value, "a number") }
    }

    pub(super) fn report_unfit<T>(&mut self, value: Value, needed: &str) -> Option<T> {
        let advice = self.advice_for(value);
        let message = format!("this {}, but {needed} is needed", self.description(value));
        self.error(Problem::TypeMismatch, value.span, message).help = advice.map(str::to_owned);
        None
    }

    /// What follows "this" in a message.
    fn description(&self, value: Value) -> String {
        match self.types.target(value.ty) {
            _ if value.ty == Ty::VOID => "gives no value".to_owned(),
            Some(target) if self.is_array(value) => format!("is an array of {}", self.quoted(target)),
            Some(_) if self.is_function(value) => "is a function".to_owned(),
            _ => format!("has type {}", self.quoted(value.ty)),
        }
    }

    fn advice_for(&self, value: Value) -> Option<&'static str> {
        match self.types[value.ty] {
            Kind::Pointer(_) if self.is_function(value) => Some("put `()` after it to call it"),
            Kind::Pointer(Ty::CHAR) if self.is_array(value) => {
                Some("index it; a character is written in single quotes")
            }
            Kind::Pointer(_) if self.is_array(value) => Some("index it to get an element"),
            Kind::Pointer(_) => Some("`*` before a pointer gives what it points to"),
            Kind::Record(_) => Some("choose one of its members with `.`"),
            Kind::Real(_) => Some("a cast such as `(int)` cuts the fraction off"),
            _ => None,
        }
    }

    /// Whether a pointer comes straight from an array.
    pub(super) fn is_array(&self, value: Value) -> bool {
        let program = &self.hir.program;
        let ExprKind::Convert(inner) = program.exprs[value.id].kind else { return false };
        let whole = program.types.pointee(program.exprs[inner].ty);
        whole.is_some_and(|whole| matches!(program.types[whole], hir::Type::Array(..)))
    }

    fn is_function(&self, value: Value) -> bool {
        matches!(self.hir.program.exprs[value.id].kind, ExprKind::FunctionAddress(_))
    }

    /// A constant 0, or that as a `void *`.
    pub(super) fn is_null(&self, value: Value) -> bool {
        let may_be = self.types.as_integer(value.ty).is_some() || self.types.target(value.ty) == Some(Ty::VOID);
        may_be && self.hir.program.number(value.id) == Some(0)
    }

    /// Whether pointers to the two may meet without a cast.
    pub(super) fn targets_agree(&self, first: Ty, second: Ty) -> bool {
        let (first, second) = (first.plain(), second.plain());
        first == Ty::VOID || second == Ty::VOID || self.types.are_compatible(first, second)
    }

    fn fit(&self, value: Value, to: Ty, purpose: Purpose) -> Fit {
        let types = &self.types;
        let is_integer = |ty| types.as_integer(ty).is_some();
        // The sign of a character hardly matters, and gcc does not speak of it either.
        let is_character = |ty| is_integer(ty) && self.bytes(ty) == 1;
        match (types.target(to), types.target(value.ty)) {
            _ if types.is_number(to) && types.is_number(value.ty) => Fit::Good,
            (Some(wanted), Some(given)) => {
                let are_characters = is_character(wanted) && is_character(given);
                if !are_characters && !self.targets_agree(wanted, given) {
                    Fit::Doubtful("check the `&`s and `*`s, or write a cast if this is meant")
                } else if given.is_const && !wanted.is_const {
                    Fit::Doubtful("what it points to is `const`, and could then be changed")
                } else {
                    Fit::Good
                }
            }
            (Some(_), None) if self.is_null(value) => Fit::Good,
            (Some(_), None) if matches!(purpose, Purpose::Argument(.., written) if types.as_array(written).is_some()) => {
                Fit::Bad
            }
            (Some(_), None) if is_integer(value.ty) => Fit::Doubtful("`&` before a variable gives its address"),
            (None, Some(_)) if to == Ty::BOOL => Fit::Good,
            (None, Some(_)) if self.is_array(value) || self.is_function(value) || !is_integer(to) => Fit::Bad,
            (None, Some(_)) if self.is_null(value) => Fit::Doubtful("`NULL` is for pointers: write 0 or `'\\0'`"),
            (None, Some(_)) => Fit::Doubtful("`*` before a pointer gives what it points to"),
            _ if types.as_record(to).is_some() && to == value.ty => Fit::Good,
            _ => Fit::Bad,
        }
    }

    /// Converts as an assignment does.
    pub(super) fn converted_for(&mut self, purpose: Purpose, value: Value, to: Ty) -> Option<Value> {
        let to = to.plain();
        let fit = self.fit(value, to, purpose);
        if let Fit::Good = fit {
            return Some(self.converted(value, to));
        }
        let (wanted, given) = (self.quoted(to), self.description(value));
        let (problem, message) = match purpose {
            Purpose::Store => (Problem::TypeMismatch, format!("this {given}, but {wanted} is needed")),
            Purpose::Result => (Problem::TypeMismatch, format!("this {given}, but the function returns {wanted}")),
            Purpose::Argument(name, number, written) => {
                let (name, wanted) = (self.text(name), self.quoted(written));
                (Problem::ArgumentType, format!("`{name}` takes {wanted} as argument {number}, but this {given}"))
            }
        };
        if let Fit::Doubtful(advice) = fit {
            self.warning(Problem::PointerMismatch, value.span, message).help(advice);
            return Some(self.converted(value, to));
        }
        let advice = match self.types.target(to) {
            Some(target) if target.plain() == value.ty => Some("`&` before a variable gives its address"),
            None if self.types.is_number(to) || self.types.target(value.ty) == Some(to) => self.advice_for(value),
            _ => None,
        };
        self.error(problem, value.span, message).help = advice.map(str::to_owned);
        None
    }

    /// "(" type ")" value
    pub(super) fn cast(&mut self, value: Value, to: Ty, span: Span) -> Option<Value> {
        let to = to.plain();
        let types = &self.types;
        let mixes_pointer = |pointer, real| types.target(pointer).is_some() && types.is_real(real);
        let are_scalar = types.is_scalar(to) && types.is_scalar(value.ty);
        let is_possible = are_scalar && !mixes_pointer(to, value.ty) && !mixes_pointer(value.ty, to);
        if !is_possible && to != Ty::VOID && to != value.ty {
            let message = format!("this {}, which cannot be cast to {}", self.description(value), self.quoted(to));
            return self.error(Problem::TypeMismatch, value.span, message).none();
        }
        Some(Value { span, ..self.converted(value, to) })
    }

    /// The value of a constant integer expression. `what` names it for the error.
    pub(super) fn constant_integer(&mut self, expr: ExprId, what: &str) -> Option<i64> {
        let value = self.value(expr)?;
        self.require_integer(value)?;
        self.hir.program.number(value.id).or_else(|| self.report_not_constant(value.span, what))
    }

    pub(super) fn report_not_constant<T>(&mut self, span: Span, what: &str) -> Option<T> {
        let error = self.error(Problem::NotConstant, span, format!("{what} must be a constant expression"));
        error.help("that has no variables, no calls, no division by zero and no index out of bounds").none()
    }

    /// Stores a value in a nameless variable by a step that is added to `steps`, unless it is a constant.
    pub(super) fn saved(&mut self, value: Value, steps: &mut Vec<hir::ExprId>) -> Value {
        if self.hir.program.evaluate(value.id).is_some() || value.ty == Ty::VOID {
            return value;
        }
        let (saving, saved) = self.hir.save(value.id);
        steps.push(saving);
        Value { id: self.hir.load(saved), ..value }
    }

    /// A value that comes after some steps.
    pub(super) fn after(&mut self, mut steps: Vec<hir::ExprId>, value: Value) -> Value {
        if steps.is_empty() {
            return value;
        }
        steps.push(value.id);
        Value { id: self.hir.sequence(steps), ..value }
    }

    /// Stands in for what never runs. It is no constant.
    pub(super) fn unevaluated_value(&mut self, ty: Ty) -> hir::ExprId {
        if ty == Ty::VOID {
            return self.hir.sequence(Vec::new());
        }
        let pointer = self.pointer_to(ty);
        let null = self.constant(0, pointer, Span::default());
        self.hir.load(hir::Place::At(null.id))
    }
}
