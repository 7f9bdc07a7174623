//! `scanf` and its relatives, as a chain of calls into `scanf.c` that stops at the first to fail.
//!
//! ```c
//! scanf("%d,%d", &a, &b)   =>   scan_decimal() == 1 ? (a = scanned, scan_literal(',') == 1 ? … : 1) : what it gave
//! ```

use super::Checker;
use super::convert::Value;
use super::expr::Use;
use super::format::{Amount, Conversion, Format, Piece};
use super::object::{Object, Operand};
use crate::hir::{self, ExprKind as Hir, Operator, Place, Relation, TypeId};
use crate::lang::c::ast::{ExprId, ExprKind, Prefix};
use crate::lang::c::types::{Integer, Ty};
use crate::source::{Problem, Span};

/// What `scanf` does for one conversion, or for one character of its format.
struct Step {
    /// Gives 1 if the input matches, 0 if it does not, and -1 at its end.
    attempt: hir::ExprId,
    /// What to do if it matches.
    store: Option<hir::ExprId>,
    /// How many values were read before this step.
    values_before: i32,
}

impl Checker<'_> {
    /// Gives the number of values read, or -1 if the input ended before the first.
    pub(super) fn scanf(&mut self, name: &str, span: Span, arguments: &[ExprId]) -> Option<Value> {
        let leading = usize::from(name != "scanf");
        if arguments.len() <= leading {
            return self.report_argument_count(span, None, leading + 1, true, arguments.len());
        }
        let origin = if name == "fscanf" && self.is_name(arguments[0], "stdin") { &[] } else { &arguments[..leading] };
        let origin = self.values(origin);
        let format = self.format(span, arguments[leading], leading + 1, true);
        let targets: Vec<_> = arguments[leading + 1..].iter().map(|&argument| self.scan_target(argument)).collect();
        let (origin, format, targets) = (origin?, format?, targets.into_iter().collect::<Option<Vec<_>>>()?);
        self.hir.at(span);

        let mut steps = Vec::new();
        let function = if name == "sscanf" { "start_reading" } else { "start_reading_stream" };
        let start = if origin.is_empty() { None } else { Some(self.start_call(function, span, &origin, &mut steps)?) };
        let mut count = match format {
            Format::Pieces(pieces) => self.scan_pieces(span, pieces, &targets, &mut steps)?,
            Format::Computed(format) => self.scan_computed(format, &targets, &mut steps)?,
        };
        if let Some(start) = start {
            steps.push(start);
            count = self.call_library("finish_reading", vec![count]);
        }
        Some(self.after(steps, Value { id: count, ty: Ty::INT, span }))
    }

    /// What an argument points to. The address of a variable is not taken, so that it can stay in a register.
    fn scan_target(&mut self, argument: ExprId) -> Option<Object> {
        let expr = self.unit.ast.without_parentheses(argument);
        let pointer = match expr.kind {
            ExprKind::Prefix(Prefix::AddressOf, operand) => match self.operand(operand)? {
                Operand::Object(object @ Object { place: Place::Variable(_), .. }) => return self.writable(object),
                operand => self.address_of(operand, expr.span)?,
            },
            _ => self.value(argument)?,
        };
        let Some(ty) = self.types.target(pointer.ty) else {
            let error = self.error(Problem::ArgumentType, expr.span, "`scanf` needs the address of a variable");
            return error.help("write `&` before it").none();
        };
        self.writable(Object::new(Place::At(pointer.id), ty, pointer.span))
    }

    fn writable(&mut self, object: Object) -> Option<Object> {
        if object.ty.is_const {
            return self
                .error(Problem::AssignToConstant, object.span, "this is constant and cannot be read into")
                .none();
        }
        Some(object)
    }

    fn scan_computed(
        &mut self,
        format: Value,
        targets: &[Object],
        steps: &mut Vec<hir::ExprId>,
    ) -> Option<hir::ExprId> {
        let format = self.saved(format, steps);
        let pointers: Vec<_> = targets.iter().map(|&target| self.pointer_into(target, Ty::VOID)).collect();
        let list = self.argument_list(&pointers)?;
        let (saving, list) = self.hir.save(list);
        steps.push(saving);
        let arguments = vec![format.id, self.hir.load(list)];
        Some(self.call_library("read_formatted", arguments))
    }

    /// The arguments are evaluated by `steps`, before anything is read.
    fn scan_pieces(
        &mut self,
        span: Span,
        pieces: Vec<Piece>,
        targets: &[Object],
        steps: &mut Vec<hir::ExprId>,
    ) -> Option<hir::ExprId> {
        let wanted = pieces.iter().filter(|piece| matches!(piece, Piece::Conversion(each) if each.is_stored)).count();
        self.check_count(span, wanted, targets.len())?;
        let targets: Vec<_> = targets.iter().map(|&target| self.found_once(target, steps)).collect();

        let mut chain = Vec::new();
        let mut count = 0;
        for piece in pieces {
            match piece {
                Piece::Conversion(conversion) => {
                    let target = conversion.is_stored.then(|| targets[count as usize]);
                    let (attempt, store) = self.scan_value(&conversion, target, span);
                    chain.push(Step { attempt, store, values_before: count });
                    count += i32::from(conversion.is_stored);
                }
                Piece::Text(text) => {
                    for byte in text {
                        let wanted = self.hir.int(byte.into());
                        let attempt = self.call_library("scan_literal", vec![wanted]);
                        chain.push(Step { attempt, store: None, values_before: count });
                    }
                }
            }
        }
        Some(self.chained_steps(chain, count))
    }

    /// The call that reads, and what stores its result.
    fn scan_value(
        &mut self,
        conversion: &Conversion,
        target: Option<Object>,
        span: Span,
    ) -> (hir::ExprId, Option<hir::ExprId>) {
        let width = self.hir.int(if let Amount::Given(width) = conversion.width { width } else { 0 });
        let is_bare = conversion.width == Amount::Missing;
        let integer = Ty::integer(match conversion.bytes {
            1 => Integer::Char,
            2 => Integer::Short,
            4 => Integer::Int,
            _ => Integer::LongLong,
        });
        let (function, arguments, result, ty) = match conversion.letter {
            b'd' if is_bare && conversion.bytes <= 4 => ("scan_decimal", vec![], "scanned", integer),
            b'c' if is_bare => ("scan_character", vec![], "scanned", Ty::CHAR),
            b'c' | b's' | b'[' => return (self.scan_text(conversion, target, width, span), None),
            _ if conversion.is_real() => {
                let (ty, is_float) = if conversion.is_long { (Ty::DOUBLE, 0) } else { (Ty::FLOAT, 1) };
                ("scan_real", vec![width, self.hir.int(is_float)], "scanned_real", ty)
            }
            letter => ("scan_integer", vec![width, self.hir.int(letter.into())], "scanned_long", integer),
        };
        let attempt = self.call_library(function, arguments);
        let store = target.map(|target| {
            let target = self.as_stored(conversion, target, ty);
            let value = self.library_value(result);
            let id = self.hir.convert(value, self.types.storage(target.ty));
            self.store(Use::Nothing, target, Value { id, ty: target.ty, span }).id
        });
        (attempt, store)
    }

    /// The target as an object that takes a value of type `ty`. Whatever else it is, C stores just that.
    fn as_stored(&mut self, conversion: &Conversion, target: Object, ty: Ty) -> Object {
        let is_same_kind = self.types.is_number(target.ty) && self.types.is_real(target.ty) == self.types.is_real(ty);
        if is_same_kind && self.bytes(target.ty) == self.bytes(ty) {
            return target;
        }
        let innermost = self.innermost(target.ty).plain();
        if innermost != ty && innermost != Ty::VOID && conversion.letter != b'p' {
            self.warn_of_target(conversion, target, &self.quoted(ty));
        }
        let pointer = self.pointer_into(target, ty);
        Object::new(Place::At(pointer.id), ty, target.span)
    }

    fn warn_of_target(&mut self, conversion: &Conversion, target: Object, noun: &str) {
        let message = format!("`{}` stores {noun}, but this has type {}", conversion.text, self.quoted(target.ty));
        let advice = match self.conversion_for(target.ty, true) {
            _ if self.types.target(target.ty).is_some() => {
                Some("it is a pointer already: leave out the `&`".to_owned())
            }
            better => better.map(|better| format!("`{better}` reads that")),
        };
        self.warning(Problem::FormatConversion, target.span, message).help = advice;
    }

    fn scan_text(
        &mut self,
        conversion: &Conversion,
        target: Option<Object>,
        width: hir::ExprId,
        span: Span,
    ) -> hir::ExprId {
        let room = match target {
            Some(target) => {
                if self.bytes(self.innermost(target.ty)) > 1 {
                    self.warn_of_target(conversion, target, "characters");
                }
                self.pointer_into(target, Ty::CHAR).id
            }
            None => self.hir.constant(0, TypeId::INT),
        };
        match conversion.letter {
            b'c' => self.call_library("scan_characters", vec![room, width]),
            b's' => self.call_library("scan_word", vec![room, width]),
            _ => {
                let set = self.string(conversion.set.clone(), span);
                let set = self.pointer_into(set, Ty::CHAR);
                self.call_library("scan_set", vec![room, width, set.id])
            }
        }
    }

    /// Each step becomes `attempt == 1 ? (store, later steps) : values so far`, so the last is built first.
    fn chained_steps(&mut self, chain: Vec<Step>, count: i32) -> hir::ExprId {
        let mut result = self.hir.int(count);
        for Step { attempt, store, values_before } in chain.into_iter().rev() {
            let (outcome, stop) = if values_before == 0 {
                let (saving, saved) = self.hir.save(attempt);
                (saving, self.hir.load(saved))
            } else {
                (attempt, self.hir.int(values_before))
            };
            let one = self.hir.int(1);
            let matched = self.hir.binary(Operator::Compare(Relation::Eq), outcome, one);
            let go_on = self.hir.sequence(store.into_iter().chain([result]).collect());
            result = self.hir.int_expr(Hir::Conditional(matched, go_on, stop));
        }
        result
    }
}
