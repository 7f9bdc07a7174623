//! The specifiers that start a declaration, such as `static const unsigned long`.

use super::{Checker, Entity};
use crate::lang::builder::{Depth, Descend};
use crate::lang::c::ast::{ExprId, Specifier, SpecifierKind};
use crate::lang::c::grammar::kind::*;
use crate::lang::c::types::{Integer, Real, Ty};
use crate::source::{Problem, Span};
use crate::syntax::Kind;

#[derive(Clone, Copy)]
pub struct Specified {
    /// `None` after an error.
    pub ty: Option<Ty>,
    /// `static`, `extern`, `typedef`, `auto` or `register`.
    pub class: Option<Specifier>,
    /// Whether no type is named, so that it is `int`.
    pub is_implicit: bool,
}

impl Specified {
    pub fn is(&self, class: Kind) -> bool {
        self.class.is_some_and(|own| own.token == class)
    }
}

impl Checker<'_> {
    /// `stands_alone` says that no declarator follows.
    pub(super) fn specifiers(&mut self, all: &[Specifier], stands_alone: bool) -> Specified {
        let mut class: Option<Specifier> = None;
        let mut qualifiers = Ty::VOID;
        let mut of_type = Vec::new();
        for &specifier in all {
            match (specifier.token, specifier.kind) {
                (CONST, _) => qualifiers.is_const = true,
                (VOLATILE, _) => qualifiers.is_volatile = true,
                // These only promise something, or hint at it.
                (RESTRICT | INLINE | NORETURN, _) => {}
                (STATIC | EXTERN | TYPEDEF | AUTO | REGISTER, _) => match class {
                    None => class = Some(specifier),
                    Some(first) => self.report_clash(specifier, first),
                },
                (_, SpecifierKind::Alignment(value)) => self.alignment(value, specifier.span),
                (_, SpecifierKind::Assertion(condition, message)) => _ = self.assertion(condition, message),
                _ => of_type.push(specifier),
            }
        }
        let ty = self.base_type(&of_type, stands_alone).map(|ty| ty.qualified_as(qualifiers));
        Specified { ty, class, is_implicit: of_type.is_empty() }
    }

    /// For a parameter, a member or a cast, which `what` names. They have no storage class.
    pub(super) fn type_specifiers(&mut self, all: &[Specifier], what: &str) -> Option<Ty> {
        let specified = self.specifiers(all, false);
        if let Some(class) = specified.class.filter(|class| class.token != REGISTER || what != "a parameter") {
            self.error(Problem::BadDeclaration, class.span, format!("{what} cannot be `{}`", self.text(class.span)));
        } else if specified.is_implicit {
            self.error(Problem::BadDeclaration, all[0].span, format!("{what} needs a type"));
        }
        specified.ty
    }

    fn report_clash(&mut self, second: Specifier, first: Specifier) {
        let complaint = format!("does not go with the `{}` before it", self.text(first.span));
        let error = self.misuse(Problem::BadDeclaration, second.span, &complaint);
        if matches!(first.token, STRUCT | UNION | ENUM) {
            error.help("is a `;` missing after its closing brace?");
        }
    }

    fn base_type(&mut self, all: &[Specifier], stands_alone: bool) -> Option<Ty> {
        let mut ty = Some(Ty::INT);
        for (index, &specifier) in all.iter().enumerate() {
            let Specifier { kind, token, span } = specifier;
            ty = match kind {
                SpecifierKind::Name if index == 0 => self.named_type(span),
                SpecifierKind::Record(id) if index == 0 => {
                    self.descend(Depth::Statement, span, |this| this.record(id, token == UNION, stands_alone))?
                }
                SpecifierKind::Enum(id) if index == 0 => self.enumeration(id),
                _ => {
                    let keywords = keyword_type(&all[..=index]);
                    if keywords.is_none() {
                        self.report_clash(specifier, all[index - 1]);
                        return None;
                    }
                    keywords
                }
            };
        }
        ty
    }

    fn named_type(&mut self, name: Span) -> Option<Ty> {
        let entity = match self.resolve(name)? {
            Entity::Provided(name) => self.link_from_library(name),
            entity => entity,
        };
        match entity {
            Entity::Type(ty) => Some(ty),
            _ => self.misuse(Problem::NotAType, name, "is not a type").none(),
        }
    }

    /// Each variable is aligned to a word anyway, and no member is moved.
    fn alignment(&mut self, value: ExprId, span: Span) {
        if self.constant_integer(value, "an alignment").is_some() {
            let warning = self.warning(Problem::Unsupported, span, "coursec leaves out packing and aligning");
            warning.help("this has the usual alignment of its type");
        }
    }

    fn assertion(&mut self, condition: ExprId, message: ExprId) -> Option<()> {
        if self.constant_integer(condition, "the condition of `_Static_assert`")? == 0 {
            let text = self.string_bytes(message)?;
            let message = format!("this assertion fails: {}", String::from_utf8_lossy(&text));
            self.error(Problem::FailedAssertion, self.unit.ast.exprs[condition].span, message);
        }
        Some(())
    }
}

/// The type that some keywords name in any order, if they go together.
fn keyword_type(keywords: &[Specifier]) -> Option<Ty> {
    use Integer::*;
    let count = |token| keywords.iter().filter(|each| each.token == token).count();
    let (signs, is_unsigned) = (count(SIGNED) + count(UNSIGNED), count(UNSIGNED) == 1);
    let mut bases =
        keywords.iter().map(|each| each.token).filter(|&each| !matches!(each, SIGNED | UNSIGNED | SHORT | LONG));
    let base = bases.next().unwrap_or(INT);
    if signs > 1 || bases.next().is_some() {
        return None;
    }
    let integer = |signed, unsigned| Some(Ty::integer(if is_unsigned { unsigned } else { signed }));
    match (base, count(SHORT), count(LONG), signs) {
        (VOID, 0, 0, 0) => Some(Ty::VOID),
        (BOOL, 0, 0, 0) => Some(Ty::BOOL),
        (FLOAT, 0, 0, 0) => Some(Ty::FLOAT),
        (DOUBLE, 0, 0, 0) => Some(Ty::DOUBLE),
        (DOUBLE, 0, 1, 0) => Some(Ty::real(Real::LongDouble)),
        (CHAR, 0, 0, 0) => Some(Ty::CHAR),
        (CHAR, 0, 0, _) => integer(SignedChar, UnsignedChar),
        (INT, 1, 0, _) => integer(Short, UnsignedShort),
        (INT, 0, 0, _) => integer(Int, Unsigned),
        (INT, 0, 1, _) => integer(Long, UnsignedLong),
        (INT, 0, 2, _) => integer(LongLong, UnsignedLongLong),
        _ => None,
    }
}
