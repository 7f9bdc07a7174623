//! Reads types.

use super::Reader;
use crate::limits::{self, deeper};
use crate::lli::scan::Kind;
use crate::lli::types::{Ty, Type};

const WIDEST_INTEGER: u32 = 64;

impl Reader<'_> {
    /// Reads something that may be nested in its own kind.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == limits::TYPE_DEPTH {
            let message = format!("this is past the limit of {} levels of nesting", limits::TYPE_DEPTH);
            return self.error(self.peek().span, message).none();
        }
        self.depth += 1;
        let result = deeper(|| read(self));
        self.depth -= 1;
        result
    }

    /// Any type, even `void`.
    pub(super) fn any_type(&mut self) -> Option<Ty> {
        let mut ty = self.nested(Self::simple_type)?;
        loop {
            let sign = self.peek();
            if self.take("*") {
                if matches!(ty, Ty::VOID | Ty::LABEL) {
                    let message = format!("there is no pointer to {}", self.module.types.quoted(ty));
                    return self.error(sign.span, message).help("write `i8*`").none();
                }
                ty = self.module.types.pointer_to(ty);
            } else if self.upcoming() == "(" {
                ty = self.nested(|this| this.function_type(ty))?;
            } else {
                return Some(ty);
            }
        }
    }

    /// The type of something that can be computed, passed and stored.
    pub(super) fn sized_type(&mut self) -> Option<Ty> {
        let first = self.peek();
        let ty = self.any_type()?;
        if self.module.types.has_size(ty) {
            return Some(ty);
        }
        let message = format!("{} has no size, so no value can have this type", self.module.types.quoted(ty));
        let is_named = self.module.types.is_aggregate(ty);
        let error = self.error(self.span_from(first), message);
        error.help = is_named.then(|| "define each structure before it is used".to_owned());
        None
    }

    pub(super) fn result_type(&mut self) -> Option<Ty> {
        if self.upcoming() == "void" && !matches!(self.text(self.tokens[self.next + 1]), "*" | "(") {
            return self.any_type();
        }
        self.sized_type()
    }

    fn simple_type(&mut self) -> Option<Ty> {
        let (first, text) = (self.peek(), self.upcoming());
        let bits = text.strip_prefix('i').and_then(|digits| digits.parse::<u32>().ok());
        let is_type = matches!(text, "void" | "label" | "float" | "double" | "ptr" | "[" | "{" | "<");
        if !is_type && bits.is_none_or(|bits| bits == 0) && first.kind != Kind::Local {
            let error = self.unexpected("a type");
            error.help =
                matches!(first.kind, Kind::Integer | Kind::Global).then(|| "put the value's type before it".to_owned());
            return None;
        }
        self.advance();
        match (text, bits) {
            (_, Some(bits)) if bits > WIDEST_INTEGER => self.left_out(first.span, "integers of more than 64 bits"),
            (_, Some(bits)) => Some(self.module.types.add(Type::Integer(bits))),
            ("void", _) => Some(Ty::VOID),
            ("label", _) => Some(Ty::LABEL),
            ("float", _) => Some(Ty::FLOAT),
            ("double", _) => Some(Ty::DOUBLE),
            ("ptr", _) => Some(Ty::OPAQUE_POINTER),
            ("[", _) => self.array_type(),
            ("{", _) => self.structure_type(false),
            ("<", _) if self.take("{") => self.structure_type(true),
            ("<", _) => self.left_out(first.span, "vectors"),
            // In a function, a name that is no known type is nearly always a value that lacks its type.
            _ if self.scope.is_open && !self.named_types.contains_key(self.name(first).0) => {
                let message = format!("expected a type, found {}", self.shown(first));
                self.error(first.span, message).help("put the value's type before it").none()
            }
            _ => {
                let (name, types) = (self.name(first).0, &mut self.module.types);
                Some(
                    self.named_types.entry(name).or_insert_with(|| (types.declare_structure(name), Some(first.span))).0,
                )
            }
        }
    }

    fn array_type(&mut self) -> Option<Ty> {
        let number = self.expect_kind(Kind::Integer, "the length of an array")?;
        let Ok(length) = self.text(number).parse() else {
            return self.error(number.span, "an array cannot have this length").none();
        };
        self.expect("x")?;
        let element = self.sized_type()?;
        self.expect("]")?;
        Some(self.module.types.add(Type::Array(length, element)))
    }

    fn structure_type(&mut self, is_packed: bool) -> Option<Ty> {
        let fields = self.list("}", Self::sized_type)?;
        if is_packed {
            self.expect(">")?;
        }
        Some(self.module.types.add(Type::Structure { name: None, fields, is_packed }))
    }

    fn function_type(&mut self, result: Ty) -> Option<Ty> {
        let open = self.advance();
        if result != Ty::VOID && !self.module.types.has_size(result) {
            return self
                .error(open.span, format!("a function cannot return {}", self.module.types.quoted(result)))
                .none();
        }
        let (parameters, is_variadic) = self.parameter_list(Self::sized_type)?;
        Some(self.module.types.add(Type::Function { result, parameters, is_variadic }))
    }

    /// After its `(`. Also gives whether it ends in `...`.
    pub(super) fn parameter_list<T>(
        &mut self,
        mut parameter: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<(Vec<T>, bool)> {
        let mut is_variadic = false;
        let all = self.list(")", |this| {
            if is_variadic {
                return this.unexpected("nothing after `...`").none();
            }
            is_variadic = this.take("...");
            if is_variadic { Some(None) } else { parameter(this).map(Some) }
        })?;
        Some((all.into_iter().flatten().collect(), is_variadic))
    }

    /// `%pair = type { i32, i32 }`
    pub(super) fn type_definition(&mut self) -> Option<()> {
        let token = self.advance();
        if !self.take("=") || !self.take("type") {
            let error = self.error(token.span, "an instruction must be inside a function");
            return error.help("a global's name starts with `@`").none();
        }
        let (name, types) = (self.name(token).0, &mut self.module.types);
        let entry = self.named_types.entry(name).or_insert_with(|| (types.declare_structure(name), Some(token.span)));
        let named = entry.0;
        if entry.1.take().is_none() {
            return self.error(token.span, format!("the type {} is defined twice", self.shown(token))).none();
        } else if self.take("opaque") {
            return Some(());
        } else if !matches!(self.upcoming(), "{" | "<") {
            return self.left_out(token.span, "names for types that are no structures");
        }
        let body = self.simple_type()?;
        self.module.types.define_structure(named, body);
        Some(())
    }
}
