//! Reads operands and constants, each of a type that is known already.

use super::Reader;
use super::instruction::CASTS;
use crate::lli::scan::{Kind, Token, unescaped};
use crate::lli::types::{Ty, Type, wrapped};
use crate::lli::{Cast, Constant, Operand, Value};

impl Reader<'_> {
    /// A type and a value.
    pub(super) fn typed_operand(&mut self) -> Option<Operand> {
        let ty = self.sized_type()?;
        self.operand(ty)
    }

    pub(super) fn operand(&mut self, ty: Ty) -> Option<Operand> {
        let first = self.peek();
        let value = if first.kind == Kind::Local {
            self.advance();
            Value::Local(self.local(first))
        } else {
            Value::Constant(self.constant(ty)?)
        };
        Some(Operand { ty, value, span: self.span_from(first) })
    }

    fn typed_constant(&mut self) -> Option<Operand> {
        let ty = self.sized_type()?;
        let first = self.peek();
        Some(Operand { ty, value: Value::Constant(self.constant(ty)?), span: self.span_from(first) })
    }

    fn unfit<T>(&mut self, token: Token, ty: Ty, advice: &str) -> Option<T> {
        let error = self
            .error(token.span, format!("{} cannot have the type {}", self.shown(token), self.module.types.quoted(ty)));
        error.help = (!advice.is_empty()).then(|| advice.to_owned());
        None
    }

    pub(super) fn constant(&mut self, ty: Ty) -> Option<Constant> {
        let (first, text) = (self.peek(), self.upcoming());
        let types = &self.module.types;
        let (is_pointer, is_aggregate) = (types.is_pointer(ty), types.is_aggregate(ty));
        let starts_constant = matches!(first.kind, Kind::Integer | Kind::Real | Kind::Global)
            || matches!(
                text,
                "zeroinitializer"
                    | "undef"
                    | "poison"
                    | "null"
                    | "true"
                    | "false"
                    | "c"
                    | "["
                    | "{"
                    | "<"
                    | "getelementptr"
            )
            || CASTS.iter().any(|(name, _)| *name == text);
        if !starts_constant {
            let error = self.unexpected(if first.kind == Kind::Local { "a constant" } else { "a value" });
            if text.starts_with('i') && text[1..].parse::<u32>().is_ok() {
                error.help("the type is not written again here");
            }
            return None;
        }
        self.advance();
        match (first.kind, text) {
            (Kind::Integer, _) => self.integer(first, ty),
            (Kind::Real, _) => self.real(first, ty),
            (Kind::Global, _) if is_pointer => {
                let global = self.global(first);
                self.module.global_uses.push((global, ty, first.span));
                Some(Constant::Scalar { bits: 0, global: Some(global) })
            }
            (Kind::Global, _) => self.unfit(first, ty, "the name of a global is its address: `load` its value"),
            (_, "zeroinitializer" | "undef" | "poison") if is_aggregate => Some(Constant::Parts(Vec::new())),
            (_, "zeroinitializer" | "undef" | "poison") => Some(Constant::number(0)),
            (_, "null") if is_pointer => Some(Constant::number(0)),
            (_, "true" | "false") if ty == Ty::I1 => Some(Constant::number((text == "true").into())),
            (_, "null" | "true" | "false") => self.unfit(first, ty, ""),
            (_, "c") => self.string(ty),
            (_, "[" | "{" | "<") => self.nested(|this| this.aggregate(first, ty)),
            _ => self.nested(|this| this.expression(first, ty)),
        }
    }

    /// LLVM keeps the low bits of a number that is too large.
    fn integer(&mut self, token: Token, ty: Ty) -> Option<Constant> {
        let Some(bits) = self.module.types.bits(ty) else {
            let advice = match self.module.types[ty] {
                Type::Pointer(_) => "the null pointer is `null`",
                Type::Float | Type::Double => "write it with a point, as in `1.0`",
                _ => "all zeros are `zeroinitializer`",
            };
            return self.unfit(token, ty, advice);
        };
        let text = self.text(token);
        let digits = text.trim_start_matches('-').bytes();
        let size = digits.fold(0_i64, |value, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()));
        Some(Constant::number(wrapped(if text.starts_with('-') { size.wrapping_neg() } else { size }, bits)))
    }

    fn real(&mut self, token: Token, ty: Ty) -> Option<Constant> {
        let text = self.text(token);
        let value = match text.strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16).ok().map(f64::from_bits),
            None => text.parse().ok(),
        };
        match (value, ty) {
            (Some(value), Ty::DOUBLE) => Some(Constant::number(value.to_bits() as i64)),
            (Some(value), Ty::FLOAT) if f64::from(value as f32) == value || value.is_nan() => {
                Some(Constant::number((value as f32).to_bits().into()))
            }
            (Some(value), Ty::FLOAT) => {
                let exact = f64::from(value as f32).to_bits();
                self.unfit(token, ty, &format!("a `float` must be written exactly: the nearest is `0x{exact:016X}`"))
            }
            _ => self.unfit(token, ty, if text.starts_with("0x") { "an integer is written in decimal" } else { "" }),
        }
    }

    fn string(&mut self, ty: Ty) -> Option<Constant> {
        let token = self.expect_kind(Kind::Text, "a string")?;
        let bytes = unescaped(self.text(token));
        if self.module.types[ty] == Type::Array(bytes.len() as u64, Ty::I8) {
            return Some(Constant::Bytes(bytes));
        }
        let message =
            format!("this string has the type `[{} x i8]`, and not {}", bytes.len(), self.module.types.quoted(ty));
        self.error(token.span, message)
            .help("count its bytes: a newline is written `\\0A`, and the final zero `\\00`")
            .none()
    }

    fn aggregate(&mut self, open: Token, ty: Ty) -> Option<Constant> {
        let (length, closer) = match (self.text(open), &self.module.types[ty]) {
            ("[", &Type::Array(length, _)) => (length, "]"),
            (opener @ ("{" | "<"), Type::Structure { fields, is_packed, .. }) if *is_packed == (opener == "<") => {
                (fields.len() as u64, "}")
            }
            _ => return self.unfit(open, ty, ""),
        };
        let is_packed = self.text(open) == "<";
        if is_packed {
            self.expect("{")?;
        }
        let items = self.list(closer, Self::typed_constant)?;
        if is_packed {
            self.expect(">")?;
        }
        if items.len() as u64 != length {
            let message =
                format!("{} has {length} parts, but this list has {}", self.module.types.quoted(ty), items.len());
            return self.error(open.span, message).help("list each one, even the zeros").none();
        }
        let mut parts = Vec::new();
        for (index, item) in (0..).zip(items) {
            let (part, offset) = self.module.types.part(ty, index)?;
            self.require_type(&item, part)?;
            match item.value {
                Value::Constant(Constant::Scalar { bits: 0, global: None }) | Value::Local(_) => {}
                Value::Constant(constant) => parts.push((part, offset as u64, constant)),
            }
        }
        Some(Constant::Parts(parts))
    }

    /// `getelementptr (…)` or a cast, as an operand.
    fn expression(&mut self, opcode: Token, ty: Ty) -> Option<Constant> {
        let cast = CASTS.iter().find(|(name, _)| *name == self.text(opcode)).map(|&(_, cast)| cast);
        if cast.is_none() {
            self.take("inbounds");
        }
        self.expect("(")?;
        let (base, found, offset) = if let Some(cast) = cast {
            let base = self.typed_constant()?;
            let to = self.cast_target(cast, &base)?;
            let keeps_bits = self.module.types.is_pointer(base.ty) || self.module.types.is_pointer(to);
            if !keeps_bits || cast == Cast::Ptrtoint && self.module.types.bytes(to) < 8 {
                return self.left_out(opcode.span, "arithmetic in constants");
            }
            self.expect(")")?;
            (base, to, 0)
        } else {
            let stepped = self.sized_type()?;
            self.expect(",")?;
            let mut operands = self.list(")", Self::typed_constant)?;
            let (found, offset) = self.element_type(opcode, stepped, &operands)?;
            (operands.swap_remove(0), found, offset)
        };
        let whole = Operand { ty: found, span: self.span_from(opcode), ..base };
        self.require_type(&whole, ty)?;
        let Value::Constant(Constant::Scalar { bits, global }) = whole.value else { unreachable!("it is an address") };
        Some(Constant::Scalar { bits: bits.wrapping_add(offset), global })
    }

    pub(super) fn require_type(&mut self, operand: &Operand, wanted: Ty) -> Option<()> {
        if operand.ty == wanted { Some(()) } else { self.wrong_type(operand, &self.module.types.quoted(wanted)).none() }
    }

    pub(super) fn wrong_type(&mut self, operand: &Operand, wanted: &str) -> &mut crate::source::Diagnostic {
        self.error(
            operand.span,
            format!("this has the type {}, but {wanted} is needed", self.module.types.quoted(operand.ty)),
        )
    }
}
