//! Initialisers: works out which part of a variable each value is for.
//!
//! A list is read with a cursor, which the standard calls the current object: a path from the list's own aggregate down
//! to the part that comes next. A designator sets the path anew, and where braces are left out it grows by itself.
//!
//! ```c
//! struct point line[2] = { 1, 2, [1].y = 4 };   =>   1 at [0].x,  2 at [0].y,  4 at [1].y
//! ```

use std::collections::BTreeMap;

use super::Checker;
use super::convert::{Purpose, Value};
use crate::hir::Bits;
use crate::lang::builder::{Depth, Descend};
use crate::lang::c::ast::{Designated, Designator, Expr, ExprId, ExprKind};
use crate::lang::c::types::{Kind, Length, Ty};
use crate::source::{Problem, Span};

/// A part of the variable.
#[derive(Clone, Copy)]
pub struct Part {
    pub ty: Ty,
    /// In bytes.
    pub offset: u64,
    pub bits: Option<Bits>,
}

/// The values so far, each by the bit at which its part starts. What they do not cover is zero.
pub struct Elements {
    pub values: BTreeMap<u64, (Part, Value)>,
    /// Whether the variable lives as long as the program.
    is_lasting: bool,
}

/// One step of the cursor: an aggregate, and the number of its part that comes next.
struct Level {
    whole: Part,
    next: u64,
}

impl Part {
    fn first_bit(self) -> u64 {
        self.offset.saturating_mul(8).saturating_add(self.bits.map_or(0, |bits| bits.first.into()))
    }
}

impl Checker<'_> {
    /// Also gives the whole type, if an array has left its length to the list.
    pub(super) fn elements(&mut self, ty: Ty, initialiser: ExprId, is_lasting: bool) -> Option<(Elements, Ty)> {
        let mut elements = Elements { values: BTreeMap::new(), is_lasting };
        let length = self.fill(Part { ty, offset: 0, bits: None }, initialiser, &mut elements)?;
        let Some((element, Length::Missing)) = self.types.as_array(ty) else { return Some((elements, ty)) };
        let Ok(length @ 1..) = i32::try_from(length) else {
            let span = self.unit.ast.exprs[initialiser].span;
            return self.error(Problem::BadLength, span, format!("an array cannot have length {length}")).none();
        };
        Some((elements, self.new_type(Kind::Array(element, Length::Known(length as u32)))))
    }

    pub(super) fn size_in_bits(&self, part: Part) -> u64 {
        part.bits.map_or(self.bytes(part.ty).saturating_mul(8), |bits| bits.width.into())
    }

    /// A later value takes the place of the earlier ones for the same bits.
    fn forget(&self, part: Part, elements: &mut Elements) {
        let (start, end) = (part.first_bit(), part.first_bit().saturating_add(self.size_in_bits(part)));
        while let Some((&overlapping, &(earlier, _))) = elements.values.range(..end).next_back() {
            // Of a record that was given whole, the other members stay.
            let reaches_in = overlapping + self.size_in_bits(earlier) > start && self.types.is_scalar(earlier.ty);
            if overlapping < start && !reaches_in {
                break;
            }
            elements.values.remove(&overlapping);
        }
    }

    fn set(&mut self, part: Part, value: Value, elements: &mut Elements) -> Option<()> {
        let value = self.converted_for(Purpose::Store, value, part.ty)?;
        self.forget(part, elements);
        elements.values.insert(part.first_bit(), (part, value));
        Some(())
    }

    /// Gives one initialiser to the whole of a part. Returns how many elements it has, if the part is an array.
    fn fill(&mut self, part: Part, initialiser: ExprId, elements: &mut Elements) -> Option<u64> {
        let Expr { ref kind, span } = self.unit.ast.exprs[initialiser];
        match *kind {
            ExprKind::Braces(ref list) => {
                self.forget(part, elements);
                self.descend(Depth::Expression, span, |this| this.fill_from_list(part, list, elements))?
            }
            _ if self.takes_string(part.ty, initialiser) => self.fill_from_string(part, initialiser, elements),
            _ if self.types.as_array(part.ty).is_some() => {
                self.error(Problem::BadInitialiser, span, "this array needs a list of values in braces").none()
            }
            _ => {
                let value = self.value_or_list(part, initialiser, elements)?;
                value.map_or(Some(()), |value| self.set(part, value, elements)).map(|()| 1)
            }
        }
    }

    /// As in gcc, `(struct point) {1, 2}` can start a variable that lives as long as the program. That fills the part
    /// at once, and gives no value.
    fn value_or_list(&mut self, part: Part, initialiser: ExprId, elements: &mut Elements) -> Option<Option<Value>> {
        if let ExprKind::CompoundLiteral(ty, list) = self.unit.ast.without_parentheses(initialiser).kind
            && elements.is_lasting
            && self.types.as_record(part.ty).is_some()
            && self.type_name(ty)?.plain() == part.ty.plain()
        {
            return self.fill(part, list, elements).map(|_| None);
        }
        self.value(initialiser).map(Some)
    }

    fn takes_string(&self, ty: Ty, initialiser: ExprId) -> bool {
        let is_character =
            |ty: Ty| self.types.as_integer(ty).is_some() && self.bytes(ty) == 1 && ty.plain() != Ty::BOOL;
        matches!(self.unit.ast.without_parentheses(initialiser).kind, ExprKind::Strings(_))
            && self.types.as_array(ty).is_some_and(|(element, _)| is_character(element))
    }

    fn fill_from_string(&mut self, part: Part, string: ExprId, elements: &mut Elements) -> Option<u64> {
        let (bytes, span) = (self.string_bytes(string)?, self.unit.ast.exprs[string].span);
        let (ty, length) = self.types.as_array(part.ty)?;
        let room = if let Length::Known(room) = length { room as usize } else { usize::MAX };
        if bytes.len() > room {
            let warning =
                self.warning(Problem::BadInitialiser, span, format!("this string does not fit in {room} elements"));
            warning.help("it is cut short, and has no `'\\0'` at its end");
        }
        self.forget(part, elements);
        for (offset, &byte) in (part.offset..).zip(bytes.iter().chain(&[0])).take(room) {
            let character = self.constant((byte as i8).into(), Ty::CHAR, span);
            self.set(Part { ty, offset, bits: None }, character, elements)?;
        }
        Some(bytes.len() as u64 + 1)
    }

    fn fill_from_list(&mut self, whole: Part, list: &[Designated], elements: &mut Elements) -> Option<u64> {
        if let [Designated { ref designators, value }] = *list
            && designators.is_empty()
            && self.takes_string(whole.ty, value)
        {
            return self.fill_from_string(whole, value, elements);
        }
        let mut cursor = vec![Level { whole, next: 0 }];
        let mut length = 0;
        let mut is_sound = true;
        for entry in list {
            let span = self.unit.ast.exprs[entry.value].span;
            let part = match entry.designators[..] {
                [] => self.next_part(&mut cursor).or_else(|| self.report_excess(whole, span))?,
                _ => self.designated_part(&mut cursor, &entry.designators)?,
            };
            length = length.max(cursor[0].next);
            is_sound &= self.fill_first_that_fits(part, entry.value, &mut cursor, elements).is_some();
        }
        is_sound.then_some(length)
    }

    fn report_excess(&mut self, whole: Part, span: Span) -> Option<Part> {
        let room = match self.types.as_array(whole.ty) {
            _ if !self.types.is_scalar(self.innermost(whole.ty)) => format!("{} is full", self.quoted(whole.ty)),
            _ => format!("there is room for {}", self.hir.program.types.cells(self.storage(whole.ty))),
        };
        self.error(Problem::BadInitialiser, span, format!("too many values: {room}")).none()
    }

    /// Where braces are left out, a value goes to the first part of the part, and so on, until it fits.
    fn fill_first_that_fits(
        &mut self,
        mut part: Part,
        initialiser: ExprId,
        cursor: &mut Vec<Level>,
        elements: &mut Elements,
    ) -> Option<()> {
        let is_string = matches!(self.unit.ast.without_parentheses(initialiser).kind, ExprKind::Strings(_));
        let is_list = matches!(self.unit.ast.exprs[initialiser].kind, ExprKind::Braces(_));
        let mut value = None;
        loop {
            if is_list || self.takes_string(part.ty, initialiser) || value.is_none() && self.types.is_scalar(part.ty) {
                return self.fill(part, initialiser, elements).map(|_| ());
            }
            if value.is_none() && !is_string && self.types.as_record(part.ty).is_some() {
                value = self.value_or_list(part, initialiser, elements)?;
                if value.is_none() {
                    return Some(());
                }
            }
            if let Some(value) = value.filter(|value| value.ty == part.ty.plain() || self.types.is_scalar(part.ty)) {
                return self.set(part, value, elements);
            }
            let (outer, span) = (cursor[0].whole, self.unit.ast.exprs[initialiser].span);
            cursor.push(Level { whole: part, next: 0 });
            part = self.next_part(cursor).or_else(|| self.report_excess(outer, span))?;
        }
    }

    /// Moves the cursor on. `None` if the list's own aggregate is full.
    fn next_part(&self, cursor: &mut Vec<Level>) -> Option<Part> {
        loop {
            let is_outermost = cursor.len() == 1;
            let level = cursor.last_mut()?;
            match self.take_part(level, is_outermost) {
                Some(part) => return Some(part),
                None if is_outermost => return None,
                None => _ = cursor.pop(),
            }
        }
    }

    /// Only the variable itself can have a length that is still open.
    fn take_part(&self, level: &mut Level, is_outermost: bool) -> Option<Part> {
        let Part { ty, offset, .. } = level.whole;
        if let Some((element, length)) = self.types.as_array(ty) {
            let has_room = match length {
                Length::Known(length) => level.next < length.into(),
                _ => is_outermost && offset == 0,
            };
            let offset = offset.saturating_add(level.next.saturating_mul(self.bytes(element)));
            level.next += u64::from(has_room);
            return has_room.then_some(Part { ty: element, offset, bits: None });
        }
        let Some(record) = self.types.as_record(ty) else {
            // A number may stand in braces too.
            level.next += 1;
            return (level.next == 1).then_some(level.whole);
        };
        let (members, fields) = (record.members.as_ref()?, self.hir.program.types.fields(self.storage(ty)));
        let is_padding = |number: usize| !members[number].is_named && fields[number].bits.is_some();
        let number = (level.next as usize..members.len()).find(|&number| !is_padding(number))?;
        // One member fills a union.
        level.next = if record.is_union { members.len() } else { number + 1 } as u64;
        let field = &fields[number];
        Some(Part { ty: members[number].ty, offset: offset.saturating_add(field.offset.into()), bits: field.bits })
    }

    fn designated_part(&mut self, cursor: &mut Vec<Level>, designators: &[Designator]) -> Option<Part> {
        let mut part = cursor[0].whole;
        cursor.clear();
        for &designator in designators {
            // A member without a name stands for its own members, so one designator may take several steps.
            let mut has_arrived = false;
            while !has_arrived {
                let next;
                (next, has_arrived) = self.designated_number(part, designator)?;
                cursor.push(Level { whole: part, next });
                part = self.take_part(cursor.last_mut()?, true)?;
            }
        }
        Some(part)
    }

    /// Also gives whether that is the part which the designator names, and not one around it.
    fn designated_number(&mut self, whole: Part, designator: Designator) -> Option<(u64, bool)> {
        match (designator, self.types.as_array(whole.ty)) {
            (Designator::Index(index), Some((_, length))) => {
                let number = self.constant_integer(index, "the index in a designator")?;
                let room = match length {
                    Length::Known(length) => length.into(),
                    _ if whole.offset == 0 => i32::MAX.into(),
                    _ => 0,
                };
                if !(0..room).contains(&number) {
                    let message = format!("{} has no element {number}", self.quoted(whole.ty));
                    return self.error(Problem::BadInitialiser, self.unit.ast.exprs[index].span, message).none();
                }
                Some((number as u64, true))
            }
            (Designator::Member(name), _) if self.types.as_record(whole.ty).is_some() => {
                let number = self.member_number(whole.ty, name)?;
                Some((number.into(), self.types.as_record(whole.ty)?.members.as_ref()?[number as usize].is_named))
            }
            (Designator::Index(index), None) => {
                let message = format!("{} is no array, so it has no elements", self.quoted(whole.ty));
                self.error(Problem::BadInitialiser, self.unit.ast.exprs[index].span, message).none()
            }
            (Designator::Member(name), _) => {
                let message = format!("{} is no structure or union, so it has no members", self.quoted(whole.ty));
                self.error(Problem::BadInitialiser, name, message).none()
            }
        }
    }
}
