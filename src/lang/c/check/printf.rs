//! `printf` and its relatives. `printf("%d\n", x)` becomes two services of the machine, and a conversion with more to
//! it a call into `printf.c`.

use super::Checker;
use super::convert::{Purpose, Value};
use super::expr::Use;
use super::format::{Amount, Conversion, Format, Piece};
use crate::hir::{self, ExprKind as Hir, Service};
use crate::lang::c::ast::{ExprId, ExprKind};
use crate::lang::c::types::{Integer, Ty};
use crate::source::{Problem, Span};

/// As `printf.c` takes a precision that is not given.
const NO_PRECISION: i32 = -1;

impl Checker<'_> {
    pub(super) fn printf(&mut self, usage: Use, name: &str, span: Span, mut arguments: &[ExprId]) -> Option<Value> {
        let mut name = name;
        if name == "fprintf" && arguments.len() > 1 && self.is_name(arguments[0], "stdout") {
            (name, arguments) = ("printf", &arguments[1..]);
        }
        // The arguments before the format say where to write.
        let (start, leading) = match name {
            "printf" => ("start_writing", 0),
            "fprintf" => ("start_writing_stream", 1),
            "sprintf" => ("start_writing_string", 1),
            _ => ("start_writing_bounded", 2),
        };
        if arguments.len() <= leading {
            return self.report_argument_count(span, None, leading + 1, true, arguments.len());
        }
        let destination = self.values(&arguments[..leading]);
        let format = self.format(span, arguments[leading], leading + 1, false);
        let values = self.values(&arguments[leading + 1..]);
        let (destination, format, values) = (destination?, format?, values?);
        self.hir.at(span);

        let mut steps = Vec::new();
        let is_plain = name == "printf" && usage != Use::Value;
        let start = if is_plain { None } else { Some(self.start_call(start, span, &destination, &mut steps)?) };
        let printing = match format {
            Format::Pieces(pieces) => self.print_pieces(span, pieces, values, is_plain, &mut steps)?,
            Format::Computed(format) => self.print_computed(format, &values, &mut steps)?,
        };
        steps.extend(start.into_iter().chain(printing));
        if !is_plain {
            steps.push(self.call_library("finish_writing", Vec::new()));
        } else if usage == Use::AnyValue {
            steps.push(self.hir.int(0));
        }
        let ty = if is_plain && usage == Use::Nothing { Ty::VOID } else { Ty::INT };
        Some(Value { id: self.hir.sequence(steps), ty, span })
    }

    /// Whether an expression is this name of the library.
    pub(super) fn is_name(&self, expr: ExprId, name: &str) -> bool {
        let expr = self.unit.ast.without_parentheses(expr);
        matches!(expr.kind, ExprKind::Name) && self.text(expr.span) == name && self.unit.scopes.get(name).is_none()
    }

    /// A call that says where to write or read. Its arguments are evaluated by `steps`, and it is to come after those.
    pub(super) fn start_call(
        &mut self,
        function: &str,
        span: Span,
        values: &[Value],
        steps: &mut Vec<hir::ExprId>,
    ) -> Option<hir::ExprId> {
        let super::Entity::Function(index) = self.link_from_library(function) else { return None };
        let signature = self.types.signature(self.functions[index].ty)?;
        let mut arguments = Vec::new();
        for (number, (parameter, &value)) in (1..).zip(signature.parameters.iter().flatten().zip(values)) {
            let value = self.converted_for(Purpose::Argument(span, number, parameter.ty), value, parameter.ty)?;
            arguments.push(self.saved(value, steps).id);
        }
        Some(self.call_library(function, arguments))
    }

    /// The code that prints reals is large, so it is passed along only if a value could need it.
    fn print_computed(
        &mut self,
        format: Value,
        values: &[Value],
        steps: &mut Vec<hir::ExprId>,
    ) -> Option<Vec<hir::ExprId>> {
        let format = self.saved(format, steps);
        let list = self.argument_list(values)?;
        let (saving, list) = self.hir.save(list);
        steps.push(saving);
        let has_real = values.iter().any(|value| self.types.is_real(value.ty));
        let function = if has_real { "write_formatted" } else { "write_formatted_without_reals" };
        let arguments = vec![format.id, self.hir.load(list)];
        Some(vec![self.call_library(function, arguments)])
    }

    /// Every argument is evaluated before any text is printed, by `steps` where that could show.
    fn print_pieces(
        &mut self,
        span: Span,
        pieces: Vec<Piece>,
        mut values: Vec<Value>,
        is_plain: bool,
        steps: &mut Vec<hir::ExprId>,
    ) -> Option<Vec<hir::ExprId>> {
        let takes = |piece: &Piece| match piece {
            Piece::Conversion(each) => {
                1 + [each.width, each.precision].iter().filter(|&&it| it == Amount::Star).count()
            }
            Piece::Text(_) => 0,
        };
        self.check_count(span, pieces.iter().map(takes).sum(), values.len())?;
        if let Some(&nothing) = values.iter().find(|value| value.ty == Ty::VOID) {
            return self.report_unfit(nothing, "a value");
        }
        let is_one_leading_value = values.len() == 1 && matches!(pieces.first(), Some(Piece::Conversion(_)));
        if !is_plain || !is_one_leading_value && values.iter().any(|&value| self.may_show(value)) {
            for value in &mut values {
                *value = self.saved(*value, steps);
            }
        }

        let mut values = values.into_iter();
        let mut printing = Vec::new();
        for piece in pieces {
            printing.push(match piece {
                Piece::Text(text) if is_plain => Some(self.hir.print_text(&text)),
                Piece::Text(text) => Some(self.put_text(text, span)),
                Piece::Conversion(conversion) => self.print_value(&conversion, &mut values, is_plain),
            });
        }
        printing.into_iter().collect()
    }

    /// Whether evaluating it can print, change something or fault.
    fn may_show(&self, value: Value) -> bool {
        self.hir.program.contains(value.id, |kind| match kind {
            Hir::Binary(op, ..) => op.is_division(),
            _ => matches!(
                kind,
                Hir::Call(..) | Hir::CallIndirect(..) | Hir::Service(..) | Hir::Assign(..) | Hir::Update { .. }
            ),
        })
    }

    fn put_text(&mut self, text: Vec<u8>, span: Span) -> hir::ExprId {
        if let [only] = text[..] {
            let character = self.hir.int(only.into());
            return self.call_library("put", vec![character]);
        }
        let string = self.string(text, span);
        let start = self.pointer_into(string, Ty::CHAR);
        self.call_library("put_text", vec![start.id])
    }

    fn amount(&mut self, amount: Amount, missing: i32, values: &mut dyn Iterator<Item = Value>) -> Option<hir::ExprId> {
        Some(match amount {
            Amount::Missing => self.hir.int(missing),
            Amount::Given(amount) => self.hir.int(amount),
            Amount::Star => {
                let value = values.next()?;
                self.require_integer(value)?;
                self.converted(value, Ty::INT).id
            }
        })
    }

    fn print_value(
        &mut self,
        conversion: &Conversion,
        values: &mut dyn Iterator<Item = Value>,
        is_plain: bool,
    ) -> Option<hir::ExprId> {
        let width = self.amount(conversion.width, 0, values);
        let precision = self.amount(conversion.precision, NO_PRECISION, values);
        let value = self.printed_value(conversion, values.next()?)?;
        let is_bare =
            conversion.flags == 0 && (conversion.width, conversion.precision) == (Amount::Missing, Amount::Missing);
        let function = match conversion.letter {
            b'd' | b'i' if is_plain && is_bare && value.ty == Ty::INT => {
                return Some(self.hir.service(Service::PrintInt, vec![value.id]));
            }
            b'c' if is_plain && is_bare => return Some(self.hir.service(Service::PrintChar, vec![value.id])),
            b's' if is_plain && is_bare => return Some(self.hir.service(Service::PrintString, vec![value.id])),
            b'c' if is_bare => return Some(self.call_library("put", vec![value.id])),
            b's' if is_bare => return Some(self.call_library("put_text", vec![value.id])),
            b'c' => "print_character",
            b's' => "print_string",
            b'p' => "print_pointer",
            b'f' | b'F' => "print_fixed",
            _ if conversion.is_real() => "print_real",
            _ if conversion.bytes == 8 => "print_long",
            _ => "print_integer",
        };
        let style = self.hir.int(conversion.flags + i32::from(conversion.letter));
        Some(self.call_library(function, vec![value.id, style, width?, precision?]))
    }

    /// A value in the type that its conversion prints.
    fn printed_value(&mut self, conversion: &Conversion, value: Value) -> Option<Value> {
        let (is_pointer, is_real) = (self.types.target(value.ty).is_some(), self.types.is_real(value.ty));
        let is_word = !is_pointer && !is_real && self.bytes(value.ty) <= 4;
        let (noun, ty, is_possible, suits) = match conversion.letter {
            b's' => {
                let is_text = self.types.target(value.ty).is_some_and(|target| self.bytes(self.innermost(target)) <= 1);
                ("a string", self.text_type(), is_pointer, is_text)
            }
            b'p' => ("a pointer", Ty::INT, !is_real, is_pointer),
            _ if conversion.is_real() => ("a `double`", Ty::DOUBLE, !is_pointer, is_real),
            b'c' => ("a character", Ty::INT, true, is_word),
            _ if conversion.bytes == 8 => ("a `long long`", Ty::LONG_LONG, true, !is_word && !is_real && !is_pointer),
            _ => ("an `int`", Ty::INT, true, is_word),
        };
        let message = format!("`{}` prints {noun}, but this has type {}", conversion.text, self.quoted(value.ty));
        let better = if is_pointer { Some("%p") } else { self.conversion_for(value.ty, false) };
        let advice = better.map(|better| format!("`{better}` prints that"));
        if !is_possible || !self.types.is_scalar(value.ty) {
            self.error(Problem::TypeMismatch, value.span, message).help = advice;
            return None;
        }
        if !suits {
            self.warning(Problem::FormatConversion, value.span, message).help = advice;
        }
        // `%hhd` and `%hx` print only the low bytes.
        let value = match (conversion.bytes, b"di".contains(&conversion.letter)) {
            _ if ty != Ty::INT => value,
            (1, true) => self.converted(value, Ty::CHAR),
            (1, false) => self.converted(value, Ty::integer(Integer::UnsignedChar)),
            (2, true) => self.converted(value, Ty::integer(Integer::Short)),
            (2, false) => self.converted(value, Ty::integer(Integer::UnsignedShort)),
            _ => value,
        };
        Some(self.converted(value, ty))
    }

    /// What an array is made of, through all of its dimensions.
    pub(super) fn innermost(&self, mut ty: Ty) -> Ty {
        while let Some((element, _)) = self.types.as_array(ty) {
            ty = element;
        }
        ty
    }
}
