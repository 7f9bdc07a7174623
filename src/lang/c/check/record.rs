//! Structures, unions and enumerations, and the tags that name them.

use rustc_hash::FxHashMap;

use super::symbols::Room;
use super::{Checker, Entity};
use crate::hir;
use crate::lang::c::ast::{self, DeclId, Declarator, EnumId, Enumerator, ExprId, SpecifierKind, Tagged};
use crate::lang::c::grammar::kind::ASSERTION;
use crate::lang::c::types::{Integer, Kind, Length, Member, Ty};
use crate::limits;
use crate::source::{Problem, Span};

#[derive(Clone, Copy)]
pub struct Tag {
    pub ty: Ty,
    /// Whether its definition has begun.
    is_defined: bool,
}

/// A member, while its record is being defined.
struct Declared {
    /// Empty if it has none.
    name: Span,
    ty: Ty,
    width: Option<u32>,
}

impl Checker<'_> {
    /// The type that a tag means here, or else one from `declare`. With `is_new`, it hides any outside this scope.
    fn tagged(
        &mut self,
        keyword: &str,
        span: Span,
        (is_new, is_definition): (bool, bool),
        declare: impl FnOnce(&mut Self) -> Ty,
    ) -> Option<Ty> {
        let name = self.text(span);
        let found = if is_new { self.unit.tags.innermost(name) } else { self.unit.tags.get(name) };
        let Some((first, &Tag { ty, is_defined })) = found else {
            let ty = if is_new { None } else { self.tag_from_library(name) }.unwrap_or_else(|| declare(self));
            _ = self.unit.tags.declare(name, span, Tag { ty, is_defined: is_definition });
            return Some(ty);
        };
        let complaint = if !self.types.spelling(ty).starts_with(keyword) {
            format!("is the tag of {} already", self.quoted(ty))
        } else if is_defined && is_definition {
            "is defined twice".to_owned()
        } else {
            self.unit.tags.get_mut(name)?.is_defined |= is_definition;
            return Some(ty);
        };
        self.misuse(Problem::Redeclared, span, &complaint).related(first, "first declared here").none()
    }

    /// `struct tag;` by itself declares a new type, as a definition does.
    pub(super) fn record(&mut self, id: ast::RecordId, is_union: bool, stands_alone: bool) -> Option<Ty> {
        let Tagged { tag, ref parts } = self.unit.ast.records[id];
        let name = tag.map(|tag| self.text(tag));
        let declare = |this: &mut Self| this.types.declare_record(is_union, name, &mut this.hir.program.types);
        let keyword = if is_union { "union" } else { "struct" };
        let ty = match tag {
            Some(tag) => self.tagged(keyword, tag, (parts.is_some() || stands_alone, parts.is_some()), declare)?,
            None => declare(self),
        };
        if let Some(parts) = parts {
            let mut members = Vec::new();
            for &declaration in parts {
                self.members(declaration, &mut members);
            }
            self.define_record(ty, is_union, &members);
            self.list_members(ty, name, &members);
        }
        Some(ty)
    }

    fn members(&mut self, declaration: DeclId, out: &mut Vec<Declared>) {
        let ast = self.unit.ast;
        let ast::Declaration { specifiers, declarators } = &ast.declarations[declaration];
        if specifiers[0].token == ASSERTION {
            self.specifiers(specifiers, true);
            return;
        }
        let base = self.type_specifiers(specifiers, "a member");
        // The members of a record without a tag or a name count as those of the record around it.
        let is_anonymous =
            |each: &ast::Specifier| matches!(each.kind, SpecifierKind::Record(id) if ast.records[id].tag.is_none());
        if declarators.is_empty() && specifiers.iter().any(is_anonymous) {
            out.extend(base.map(|ty| Declared { name: specifiers[0].span.after(), ty, width: None }));
        }
        for declarator in declarators.iter().map(|&id| &ast.declarators[id]) {
            // A faulty member passes for an `int`, so that it is not missed later.
            let ty = base.and_then(|base| self.member_type(base, declarator)).unwrap_or(Ty::INT);
            let width = declarator.value.and_then(|width| self.width(ty, width, declarator.name));
            out.push(Declared { name: declarator.name, ty, width });
        }
    }

    fn member_type(&mut self, base: Ty, declarator: &Declarator) -> Option<Ty> {
        let name = declarator.name;
        let ty = self.derive(base, declarator)?;
        if self.types.signature(ty).is_some() {
            let error = self.misuse(Problem::BadDeclaration, name, "is a function, so it cannot be a member");
            return error.help("a pointer to a function can, as in `int (*name)(int)`").none();
        }
        if self.types.is_variably_modified(ty) {
            return self.misuse(Problem::BadLength, name, "is a member, so its length must be a constant").none();
        }
        if self.types.as_array(ty).is_none() {
            self.require_complete(ty, name)?;
        }
        Some(ty)
    }

    fn width(&mut self, ty: Ty, width: ExprId, name: Span) -> Option<u32> {
        let span = self.unit.ast.exprs[width].span;
        let Some(integer) = self.types.as_integer(ty) else {
            let message = format!("a bit-field needs an integer type, and not {}", self.quoted(ty));
            return self.error(Problem::BadDeclaration, span, message).none();
        };
        let width = self.constant_integer(width, "the width of a bit-field")?;
        let least = if name.is_empty() { 0 } else { 1 };
        let most = if integer == Integer::Bool { 1 } else { 8 * i64::from(integer.bytes()) };
        if !(least..=most).contains(&width) {
            let message = format!("this bit-field can have from {least} to {most} bits, and not {width}");
            return self.error(Problem::BadDeclaration, span, message).none();
        }
        Some(width as u32)
    }

    fn define_record(&mut self, ty: Ty, is_union: bool, members: &[Declared]) {
        let mut numbers = FxHashMap::default();
        let mut has_const_member = false;
        for (number, member) in members.iter().enumerate() {
            // Only the last of several in a structure may go on beyond it.
            let may_be_flexible = !is_union && number > 0 && number + 1 == members.len();
            if !may_be_flexible && matches!(self.types[member.ty], Kind::Array(_, Length::Missing)) {
                self.error(Problem::BadLength, member.name, "a length of this array is missing");
            }
            let inner = self.types.as_record(member.ty);
            has_const_member |= member.ty.is_const || inner.is_some_and(|inner| inner.has_const_member);
            let mut names: Vec<String> = match inner {
                _ if !member.name.is_empty() => vec![self.text(member.name).to_owned()],
                Some(anonymous) => anonymous.numbers.keys().cloned().collect(),
                None => Vec::new(),
            };
            names.sort_unstable();
            for name in names {
                if let Some(first) = numbers.insert(name.clone(), number as u32) {
                    let error =
                        self.error(Problem::Redeclared, member.name, format!("there is a member `{name}` already"));
                    error.related(members[first as usize].name, "first declared here");
                }
            }
        }

        let as_stored =
            |each: &Declared| hir::Member { name: self.text(each.name), ty: self.storage(each.ty), width: each.width };
        let fields: Vec<_> = members.iter().map(as_stored).collect();
        self.hir.program.types.define_record(self.storage(ty), &fields, is_union);
        if let Some(last) = members.last() {
            self.check_size(ty, last.name);
        }
        let Kind::Record(record) = self.types[ty] else { unreachable!("only a record has members") };
        let record = &mut self.types.records[record];
        record.members =
            Some(members.iter().map(|each| Member { ty: each.ty, is_named: !each.name.is_empty() }).collect());
        record.numbers = numbers;
        record.has_const_member = has_const_member;
    }

    /// A size has to fit an `int`, even if no variable has the type.
    pub(super) fn check_size(&mut self, ty: Ty, span: Span) -> Option<()> {
        if self.bytes(ty) > limits::LINKED_DATA_BYTES {
            let message = "this type is past the limit of 1 GiB of data, and of 1.75 GiB on PowerPC";
            return self.error(Problem::TooLarge, span, message).none();
        }
        Some(())
    }

    fn list_members(&mut self, ty: Ty, tag: Option<&str>, members: &[Declared]) {
        if self.symbols.is_none() {
            return;
        }
        for (number, member) in members.iter().enumerate().filter(|(_, member)| !member.name.is_empty()) {
            let offset = self.hir.program.types.fields(self.storage(ty))[number].offset;
            let name = format!("{}.{}", tag.unwrap_or_default(), self.text(member.name));
            let width = member.width.map(|width| format!(" : {width}")).unwrap_or_default();
            let room = Room::Member { size: self.bytes(member.ty), offset };
            self.list_as(&name, member.name, room, |this| this.types.spelling(member.ty) + &width);
        }
    }

    pub(super) fn enumeration(&mut self, id: EnumId) -> Option<Ty> {
        let Tagged { tag, ref parts } = self.unit.ast.enums[id];
        let mut is_signed = false;
        let mut next = 0;
        for enumerator in parts.iter().flatten() {
            let value = self.enumerator(enumerator, next);
            is_signed |= value < 0;
            next = value.wrapping_add(1);
        }
        let name = tag.map_or("{...}", |tag| self.text(tag));
        let declare = |this: &mut Self| {
            this.enum_count += 1;
            this.new_type(Kind::Enum { tag: name.into(), serial: this.enum_count, is_signed })
        };
        match tag {
            Some(tag) => self.tagged("enum", tag, (parts.is_some(), parts.is_some()), declare),
            None => Some(declare(self)),
        }
    }

    fn enumerator(&mut self, &Enumerator { name, value }: &Enumerator, next: i32) -> i32 {
        let value = value.and_then(|value| self.constant_integer(value, "the value of an enumerator"));
        if value.is_some_and(|value| !(i32::MIN.into()..=u32::MAX.into()).contains(&value)) {
            self.misuse(Problem::NumberTooLarge, name, "has a value that does not fit in an `int`");
        }
        let value = value.map_or(next, |value| value as i32);
        if self.declare(name, Entity::Enumerator(value)).is_some() {
            self.list_symbol(name, Room::None, |_| format!("enumerator {value}"));
        }
        value
    }
}
